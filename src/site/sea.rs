//! Telling the sea, whose surface is at 0 m, from land and lakes below sea level.
//!
//! Some elevation models give the sea floor and some give nothing at sea. The land cover settles
//! most cells; the rest are judged by the region of low ground or water that they belong to.

use rayon::prelude::*;

use super::legend::{ByCode, Classified, LandKind};
use super::regions::{Region, mark, neighbours, regions};
use super::share_in_words;
use crate::error::Result;
use crate::geometry::{LonLat, Raster};
use crate::progress::Progress;

/// No polder lies this low, so lower ground is the sea floor, a mine or one of [`DEPRESSIONS`].
const BELOW_POLDERS_M: f32 = -12.0;
/// A coast lies within a pixel or two of where its map draws it, which on a cliff is this high.
const HIGHEST_COAST_M: f32 = 100.0;
/// How far apart two maps may draw one coast.
pub const COAST_MISMATCH_M: f64 = 200.0;

/// West, south, east and north, in degrees, round the basins that lie lower than any polder.
const DEPRESSIONS: [[f64; 4]; 15] = [
    [35.15, 30.4, 35.8, 33.1],      // Dead Sea and Jordan valley
    [44.0, 36.3, 59.0, 50.5],       // Caspian, Karagiye and Akjagaya
    [24.3, 28.5, 31.2, 30.6],       // Qattara, Siwa and Faiyum
    [88.0, 42.3, 90.5, 43.2],       // Turpan
    [39.8, 13.0, 41.1, 14.65],      // Danakil
    [42.2, 11.55, 42.5, 11.8],      // Assal
    [-117.4, 35.7, -116.5, 36.9],   // Death Valley
    [-116.4, 32.2, -115.2, 33.8],   // Salton
    [-68.8, -49.8, -68.0, -49.3],   // San Julián
    [-65.8, -40.7, -64.9, -40.1],   // Gualicho
    [-64.1, -42.72, -63.7, -42.35], // Valdés
    [136.4, -29.6, 138.2, -27.6],   // Eyre
    [5.7, 33.6, 8.2, 34.7],         // Melrhir and Gharsa
    [-72.0, 18.3, -71.3, 18.6],     // Enriquillo
    [-12.95, 27.5, -12.7, 27.8],    // Tah
];

/// What is known about the sea besides the heights.
pub struct Evidence<'a> {
    pub land_cover: Option<&'a Classified>,
    /// Cells for which the elevation service has no tile.
    pub beyond_tiles: Option<&'a Raster<bool>>,
    /// Whether the elevation model is known to give the sea floor.
    pub has_bathymetry: bool,
    pub site: LonLat,
}

/// The evidence, a cell at a time.
struct SeaEvidence<'a> {
    heights: &'a Raster<f32>,
    evidence: &'a Evidence<'a>,
    kinds: Option<(ByCode<LandKind>, &'a [u16])>,
}

/// Sets the sea to 0 m. Returns where it is, and what the user should know about that.
pub fn level_the_sea(
    orography: &mut Raster<f32>,
    evidence: &Evidence,
    progress: &Progress,
) -> Result<(Raster<bool>, Vec<String>)> {
    // Most sites are wholly known and above sea level, which is far quicker to see than the rest.
    let is_dry = |heights: &[f32]| heights.iter().fold(true, |dry, &height| dry & (height > 0.0));
    let is_called_sea = |land: &Classified| {
        let kinds = ByCode::kinds(land.legend);
        land.codes.values.chunk_by(u16::eq).any(|run| kinds.get(run[0]) == Some(LandKind::Sea))
    };
    if orography.values.par_chunks(1 << 16).all(is_dry)
        && !evidence.land_cover.is_some_and(is_called_sea)
    {
        return Ok((Raster::filled(orography.grid, false), Vec::new()));
    }
    let kinds =
        evidence.land_cover.map(|land| (ByCode::kinds(land.legend), &land.codes.values[..]));
    let evidence = SeaEvidence { heights: orography, evidence, kinds };
    let (sea, guessed) = evidence.find_sea(progress)?;
    let warnings = evidence.doubts(&sea, guessed, progress)?;
    for (height, _) in orography.values.iter_mut().zip(&sea.values).filter(|(_, is_sea)| **is_sea) {
        *height = 0.0;
    }
    Ok((sea, warnings))
}

impl SeaEvidence<'_> {
    fn kind(&self, index: usize) -> Option<LandKind> {
        self.kinds.as_ref().and_then(|(kinds, codes)| kinds.get(codes[index]))
    }

    fn has_no_tile(&self, index: usize) -> bool {
        self.evidence.beyond_tiles.is_some_and(|beyond| beyond.values[index])
    }

    /// Water, or ground of no class, that is not known to lie above sea level.
    fn may_be_sea(&self, index: usize) -> bool {
        let height = self.heights.values[index];
        let is_wet = || {
            self.kind(index)
                .map_or(height < 0.0, |kind| matches!(kind, LandKind::Sea | LandKind::Water))
        };
        (height <= 0.0 || height.is_nan()) && (self.has_no_tile(index) || is_wet())
    }

    /// The sea, and how many of its cells are only guessed.
    fn find_sea(&self, progress: &Progress) -> Result<(Raster<bool>, usize)> {
        let Raster { grid, values: heights } = self.heights;
        let LonLat { lon_deg, lat_deg } = self.evidence.site;
        let in_depression = (DEPRESSIONS.into_iter()).any(|[west, south, east, north]| {
            (west..=east).contains(&lon_deg) && (south..=north).contains(&lat_deg)
        });
        let (mut sea, mut guessed) = (Raster::filled(*grid, false), 0);
        let marked = mark(*grid, progress, |index| self.may_be_sea(index))?;
        for region in regions(*grid, marked, progress) {
            let region = region?;
            let may_run_to_sea = region.is_open && !in_depression;
            let is_called_sea =
                |index| self.has_no_tile(index) || self.kind(index) == Some(LandKind::Sea);
            let is_water = |index: usize| self.kind(index).is_some() && !heights[index].is_nan();
            let is_known = region.indices().any(is_called_sea)
                || (may_run_to_sea
                    && region.indices().any(is_water)
                    && !self.lies_in_a_basin(&region));
            // Where nothing says water, only a model with a sea floor gives reason to lift the ground.
            let is_deep =
                |index: usize| self.kind(index).is_none() && heights[index] < BELOW_POLDERS_M;
            if is_known
                || (self.evidence.has_bathymetry && may_run_to_sea && region.indices().any(is_deep))
            {
                guessed += if is_known { 0 } else { region.cells.len() };
                region.indices().for_each(|index| sea.values[index] = true);
            }
        }
        Ok((sea, guessed))
    }

    /// Whether the land round a body of water lies far below sea level, as in a desert basin. A mere
    /// fringe of such land is the sea floor, showing where two maps disagree about the coast.
    fn lies_in_a_basin(&self, water: &Region) -> bool {
        let Raster { grid, values: heights } = self.heights;
        let is_sunken =
            |&index: &usize| heights[index] < BELOW_POLDERS_M && !self.may_be_sea(index);
        let shore = || {
            water
                .indices()
                .flat_map(|index| neighbours(*grid, index))
                .filter(|&index| !self.may_be_sea(index))
        };
        let length = shore().count();
        let fringe = length as f64 * (COAST_MISMATCH_M / grid.cell_m).max(1.0);
        2 * shore().filter(is_sunken).count() > length
            && (0..heights.len()).filter(is_sunken).count() as f64 > fringe
    }

    fn doubts(
        &self,
        sea: &Raster<bool>,
        guessed: usize,
        progress: &Progress,
    ) -> Result<Vec<String>> {
        let lowest_unremarked_m = if self.evidence.has_bathymetry { -1.0 } else { BELOW_POLDERS_M };
        let [mut low, mut unmapped, mut drowned, mut high] = [0; 4];
        for (index, (&height, &is_sea)) in self.heights.values.iter().zip(&sea.values).enumerate() {
            progress.check()?;
            match (is_sea, self.kind(index)) {
                (false, None) if height < lowest_unremarked_m => low += 1,
                (false, Some(LandKind::Sea)) if height > HIGHEST_COAST_M => high += 1,
                (true, Some(LandKind::Open | LandKind::BuiltUp | LandKind::Forest)) => drowned += 1,
                (true, _) if height.is_nan() && !self.has_no_tile(index) => unmapped += 1,
                _ => {}
            }
        }
        let doubts = [
            (
                guessed,
                "lies deep below sea level with no land cover, and is taken to be sea at 0 m; if it is land, choose a land cover",
            ),
            (
                low,
                "lies below sea level with no land cover, and keeps its height; if it is the sea floor, choose a land cover",
            ),
            (unmapped, "has no elevation but is sea by the land cover, and is set to 0 m"),
            (
                drowned,
                "is land by the land cover, but is taken to be sea because the elevation service has no tile there; choose another site.elevation",
            ),
            (
                high,
                "is sea by the land cover, but lies over 100 m high; the land cover may be missing there, and with it any forest",
            ),
        ];
        // A few such cells lie along any coast.
        let cells = sea.values.len();
        Ok((doubts.into_iter().filter(|&(count, _)| count * 1000 > cells))
            .map(|(count, doubt)| format!("{} of the mesh {doubt}", share_in_words(count, cells)))
            .collect())
    }
}

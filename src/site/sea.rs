//! Telling the sea, whose surface is at 0 m, from land and lakes below sea level.
//!
//! Some elevation models give the sea floor and some give nothing at sea. The land cover settles
//! most cells; the rest are judged by the region of low ground or water that they belong to.

use super::legend::{ByCode, Cover};
use super::rasters::Classified;
use super::regions::{Region, neighbours, regions};
use super::share_in_words;
use crate::geometry::{LonLat, Raster};

/// No polder lies this low, so lower ground is the sea floor, a mine or one of [`DEPRESSIONS`].
const BELOW_POLDERS_M: f32 = -12.0;
/// A coast lies within a pixel or two of where its map draws it, which on a cliff is this high.
const HIGHEST_COAST_M: f32 = 100.0;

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

/// Sets the sea to 0 m. Returns where it is, and what the user should know about that.
pub fn level_the_sea(
    orography: &mut Raster<f32>,
    evidence: &Evidence,
) -> (Raster<bool>, Vec<String>) {
    let grid = orography.grid;
    let covers = evidence.land_cover.map(|land| (ByCode::covers(land.legend), &land.codes.values));
    let cover = |index: usize| covers.as_ref().and_then(|(covers, codes)| covers.get(codes[index]));
    let has_no_tile =
        |index: usize| evidence.beyond_tiles.is_some_and(|beyond| beyond.values[index]);
    let is_said_to_be_sea = |index| has_no_tile(index) || cover(index) == Some(Cover::Sea);
    let heights = &orography.values;

    // Water, or ground of no class, that is not known to lie above sea level.
    let may_be_sea = heights.iter().enumerate().map(|(index, &height)| {
        (height <= 0.0 || height.is_nan())
            && match cover(index) {
                _ if has_no_tile(index) => true,
                Some(cover) => matches!(cover, Cover::Sea | Cover::Water),
                None => height < 0.0,
            }
    });
    let in_depression = DEPRESSIONS.iter().any(|[west, south, east, north]| {
        (west..=east).contains(&&evidence.site.lon_deg)
            && (south..=north).contains(&&evidence.site.lat_deg)
    });
    let mut sea = Raster::filled(grid, false);
    let mut guessed = 0;
    for region in regions(grid, may_be_sea.collect()) {
        let may_run_to_sea = region.is_open && !in_depression;
        let is_water = |index| cover(index).is_some() && !heights[index].is_nan();
        let is_known = region.indices().any(is_said_to_be_sea)
            || (may_run_to_sea
                && region.indices().any(is_water)
                && !has_sunken_shore(&region, orography));
        // Where nothing says water, only a model with a sea floor gives reason to lift the ground.
        let is_guessed = evidence.has_bathymetry
            && may_run_to_sea
            && region
                .indices()
                .any(|index| cover(index).is_none() && heights[index] < BELOW_POLDERS_M);
        if is_known || is_guessed {
            guessed += if is_known { 0 } else { region.cells.len() };
            region.indices().for_each(|index| sea.values[index] = true);
        }
    }

    let count =
        |test: &dyn Fn(usize) -> bool| (0..heights.len()).filter(|&index| test(index)).count();
    let has_sea = sea.values.contains(&true);
    let count_at_sea = |test: &dyn Fn(usize) -> bool| if has_sea { count(test) } else { 0 };
    let is_doubtful = |index: usize| {
        let depth_m = if evidence.has_bathymetry { -1.0 } else { BELOW_POLDERS_M };
        heights[index] < depth_m && !sea.values[index] && cover(index).is_none()
    };
    let doubts = [
        (
            guessed,
            "lies deep below sea level with no land cover, and is taken to be sea at 0 m; if it is land, choose a land cover",
        ),
        (
            heights
                .iter()
                .enumerate()
                .filter(|&(index, &height)| height < 0.0 && is_doubtful(index))
                .count(),
            "lies below sea level with no land cover, and keeps its height; if it is the sea floor, choose a land cover",
        ),
        (
            count_at_sea(&|index| {
                sea.values[index] && heights[index].is_nan() && !has_no_tile(index)
            }),
            "has no elevation but is sea by the land cover, and is set to 0 m",
        ),
        (
            count_at_sea(&|index| {
                has_no_tile(index) && matches!(cover(index), Some(Cover::Open | Cover::Forest))
            }),
            "is land by the land cover, but is taken to be sea because the elevation service has no tile there; choose another site.elevation",
        ),
        (
            (heights.iter().enumerate())
                .filter(|&(index, &height)| {
                    height > HIGHEST_COAST_M && cover(index) == Some(Cover::Sea)
                })
                .count(),
            "is sea by the land cover, but lies over 100 m high; the land cover may be missing there, and with it any forest",
        ),
    ];
    let warnings = (doubts.into_iter().filter(|&(cells, _)| cells * 1000 > heights.len()))
        .map(|(cells, doubt)| {
            format!("{} of the mesh {doubt}", share_in_words(cells, heights.len()))
        })
        .collect();
    if has_sea {
        for (height, _) in
            orography.values.iter_mut().zip(&sea.values).filter(|(_, is_sea)| **is_sea)
        {
            *height = 0.0;
        }
    }
    (sea, warnings)
}

/// Whether most of the land round a body of water lies far below sea level, as round a lake in a
/// desert basin.
fn has_sunken_shore(water: &Region, orography: &Raster<f32>) -> bool {
    let mut inside = water.cells.clone();
    inside.sort_unstable();
    let (mut shore, mut sunken) = (0, 0);
    for index in water.indices().flat_map(|index| neighbours(orography.grid, index)) {
        if inside.binary_search(&(index as u32)).is_err() {
            shore += 1;
            sunken += usize::from(orography.values[index] < BELOW_POLDERS_M);
        }
    }
    2 * sunken > shore
}

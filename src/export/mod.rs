//! Handing a plan over: to the instruments, to other programs and to people. One file per format.
//!
//! The same plan gives the same bytes: nothing here holds the time or an absolute path.

mod basis;
mod e_wind_lidar;
mod folder;
mod geotiff;
mod gpx;
pub mod html;
mod instruments;
mod kmz;
mod layers_alone;
mod lookup;
mod map;
mod memory_file;
mod part;
mod picture;
mod plan_json;
mod pointing;
mod qgis;
mod report;
pub mod svg;
#[cfg(test)]
mod tests;
pub mod text;
mod xml;
mod yaml;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use basis::Basis;
pub use folder::OutputFolder;
use kmz::Drape;
pub use layers_alone::write_layers;
pub use part::Part;
pub use pointing::write_calibration;

use crate::cartography::{LayerKind, MapLayer, Symbology};
use crate::error::{Error, Result};
use crate::plan::{Analysis, Plan, imagery};
use crate::progress::Progress;
use crate::site::{DataSource, Network, Picture};

const PLAN_FILE: &str = "plan.json";
const IMAGERY_FILE: &str = "layers/imagery.tif";
const MAP_WIDTH_PX: u32 = 1350;

/// What an export put in its folder.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Written {
    /// Relative to the folder, in order of name.
    pub files: Vec<PathBuf>,
    /// About the files. The plan's own warnings are not repeated.
    pub warnings: Vec<String>,
}

/// What the QGIS project and the KMZ need of a layer once its values are written and dropped.
struct StyledLayer {
    kind: LayerKind,
    symbology: Symbology,
    /// Empty unless a KMZ is wanted.
    overlay_png: Vec<u8>,
}

/// Writes the chosen parts of a plan, with the base map where its terms allow.
pub fn write(
    plan: &Plan,
    parts: &BTreeSet<Part>,
    network: &Network,
    folder: &Path,
    progress: &Progress,
) -> Result<Written> {
    let wanted = parts.contains(&Part::Layers) || parts.contains(&Part::Qgis);
    let imagery = if wanted {
        imagery(&plan.analysis.project, &plan.analysis.site, network, progress)?
    } else {
        None
    };
    write_plan(plan, parts, imagery.as_ref(), folder, progress)
}

/// Writes plan.json and the chosen `parts` in the place of any earlier export in `folder`.
///
/// `imagery` goes with the layers. The caller passes it only where its terms allow.
fn write_plan(
    plan: &Plan,
    parts: &BTreeSet<Part>,
    imagery: Option<&Picture>,
    folder: &Path,
    progress: &Progress,
) -> Result<Written> {
    let shows_something = |picture: &&Picture| picture.image.pixels().any(|pixel| pixel[3] > 0);
    let output = OutputFolder::open(folder, folder::PLAN)?;
    let export = Export { plan, parts, imagery: imagery.filter(shows_something), output, progress };
    let mut own_warnings = Vec::new();
    if export.wants(Part::Instruments) {
        own_warnings.extend(instruments::warnings(plan));
    }
    export.write(&[plan.warnings(), own_warnings.clone()].concat())?;

    progress.check()?;
    let Analysis { project, site, cover, .. } = &plan.analysis;
    let mut written = export.output.commit_on(Basis::of(project, site, &cover.turbines)?)?;
    written.warnings.splice(0..0, own_warnings);
    // This one depends on the network, so it stays out of the files.
    let gaps = imagery.and_then(|picture| picture.note.as_ref());
    written.warnings.extend(gaps.map(|note| format!("Imagery: {note}.")));
    Ok(written)
}

/// The report's map as a PNG, with `layer` over the relief.
pub fn map_png(plan: &Plan, layer: Option<&MapLayer>, width_px: u32) -> Result<Vec<u8>> {
    map::rasterise(&map::Atlas::new(plan).plan_map(layer)?, width_px)
}

/// One run of [`write_plan`].
struct Export<'a> {
    plan: &'a Plan,
    parts: &'a BTreeSet<Part>,
    imagery: Option<&'a Picture>,
    output: OutputFolder,
    progress: &'a Progress,
}

impl Export<'_> {
    /// The QGIS project cannot do without the layers.
    fn wants(&self, part: Part) -> bool {
        self.parts.contains(&part) || (part == Part::Layers && self.parts.contains(&Part::Qgis))
    }

    fn imagery(&self) -> Option<&Picture> {
        self.imagery.filter(|_| self.wants(Part::Layers))
    }

    /// The data that the exported files were made from.
    fn sources(&self) -> Vec<DataSource> {
        let imagery = self.imagery().map(|picture| DataSource {
            role: "imagery",
            name: "Base map".into(),
            tiles: Vec::new(),
            credit: picture.credit.clone(),
        });
        self.plan.analysis.site.sources.iter().cloned().chain(imagery).collect()
    }

    fn write(&self, warnings: &[String]) -> Result<()> {
        type Job<'a> = (bool, &'a (dyn Fn() -> Result<()> + Sync));
        let Self { plan, output, progress, .. } = self;
        // The longest come first, so that no thread is left with one at the end.
        let jobs: [Job; 8] = [
            (self.wants(Part::Report), &|| self.write_report(warnings)),
            (true, &|| self.write_rasters()),
            (true, &|| self.write_imagery()),
            (self.wants(Part::Qgis), &|| {
                output.write(qgis::GEOPACKAGE_FILE, qgis::geopackage::file(plan)?)
            }),
            (true, &|| {
                output.write(PLAN_FILE, plan_json::document(plan, warnings, &self.sources())?)
            }),
            (self.wants(Part::Instruments), &|| instruments::write(plan, output)),
            (self.wants(Part::EWindLidar), &|| e_wind_lidar::write(plan, output)),
            (self.wants(Part::GoogleEarth), &|| output.write("lidars.gpx", gpx::document(plan)?)),
        ];
        progress.begin("Writing the files", (jobs.len() + LayerKind::all().len()) as u64)?;
        each_in_parallel(&jobs, |&(wanted, job)| {
            progress.check()?;
            if wanted {
                job()?;
            }
            progress.advance(1)
        })
        .map(drop)
    }

    fn write_report(&self, warnings: &[String]) -> Result<()> {
        let atlas = map::Atlas::new(self.plan);
        let map = atlas.plan_map(None)?;
        let (page, picture) = rayon::join(
            || report::page(self.plan, &atlas, &map, warnings, &self.sources()),
            || map::rasterise(&map, MAP_WIDTH_PX),
        );
        self.output.write("report.html", page?)?;
        self.output.write("map.png", picture?)
    }

    fn write_imagery(&self) -> Result<()> {
        let Some(picture) = self.imagery() else { return Ok(()) };
        let tiff = geotiff::imagery(picture, &self.plan.analysis.site.crs, self.progress)?;
        self.output.write(IMAGERY_FILE, tiff)
    }

    /// The layers, and then the files that list them.
    fn write_rasters(&self) -> Result<()> {
        let Self { plan, output, progress, .. } = self;
        let drape =
            self.wants(Part::GoogleEarth).then(|| Drape::new(&plan.analysis)).transpose()?;
        let any = drape.is_some() || self.wants(Part::Layers) || self.wants(Part::PerPointLayers);
        let layers = each_in_parallel(&LayerKind::all(), |&kind| {
            let layer = any.then(|| MapLayer::of_plan(kind, plan)).flatten();
            let styled = layer.map(|layer| self.write_layer(layer, drape.as_ref())).transpose()?;
            progress.advance(1)?;
            Ok(styled)
        })?;
        let layers: Vec<StyledLayer> = layers.into_iter().flatten().collect();
        if self.wants(Part::Qgis) {
            output.write(
                qgis::PROJECT_FILE,
                qgis::project(plan, &layers, self.imagery().is_some())?,
            )?;
        }
        if let Some(drape) = &drape {
            output.write("campaign.kmz", kmz::archive(plan, drape, &layers)?)?;
        }
        Ok(())
    }

    fn write_layer(&self, layer: MapLayer, drape: Option<&Drape>) -> Result<StyledLayer> {
        let Self { plan, output, progress, .. } = self;
        let crs = &plan.analysis.site.crs;
        let write_styled = |name: String, tiff, style| {
            output.write(&name, tiff)?;
            output.write(&geotiff::style_name(&name), style)
        };
        if self.wants(Part::Layers) {
            let tiff = geotiff::layer(&layer, crs, progress)?;
            let style = qgis::raster_style::qml(&layer.symbology)?;
            write_styled(geotiff::file_name(layer.kind), tiff, style)?;
        }
        let names: Vec<String> = plan.analysis.points().iter().map(|it| it.name.clone()).collect();
        let per_point = self.wants(Part::PerPointLayers) && !names.is_empty();
        if let Some(sets) = layer.sets.as_ref().filter(|_| per_point) {
            let tiff = geotiff::per_point(sets, &names, crs, progress)?;
            let style = qgis::raster_style::per_point_qml()?;
            write_styled(geotiff::per_point_file_name(layer.kind), tiff, style)?;
        }
        let overlay_png = drape.map(|drape| drape.png(&layer)).transpose()?.unwrap_or_default();
        Ok(StyledLayer { kind: layer.kind, symbology: layer.symbology, overlay_png })
    }
}

/// Gives each item a task of its own, as they are few and uneven. The error is the first in order.
fn each_in_parallel<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R> + Sync + Send,
) -> Result<Vec<R>> {
    items.par_iter().with_max_len(1).map(work).collect::<Vec<_>>().into_iter().collect()
}

/// A failure of a library that writes only to memory, so that no file of the user's is to blame.
pub fn cannot_encode(cause: impl std::fmt::Display) -> Error {
    let cure = "check that there is memory to spare, and that GDAL is fully installed";
    Error::new(format!("a file of the export cannot be made: {cause}"), cure)
}

//! Writing some layers into a folder that may hold other layers, or a whole plan.
//!
//! What is there stays if it is still true, and is set aside if it is not. Nothing is deleted.

use std::collections::BTreeSet;
use std::path::Path;

use super::basis::Basis;
use super::folder::{self, OutputFolder};
use super::{PLAN_FILE, Written, each_in_parallel, geotiff};
use crate::cartography::{LayerKind, MapLayer};
use crate::error::Result;
use crate::plan::{Ground, Planner};
use crate::progress::Progress;
use crate::project::Project;

/// Writes `layers` of `project`. `planner` computes those that are in the folder already, where
/// only that can tell whether they are still true.
pub fn write_layers(
    layers: &[MapLayer],
    per_point: bool,
    (planner, project, ground): (&mut Planner, &Project, &Ground),
    folder: &Path,
    progress: &Progress,
) -> Result<Written> {
    let output = OutputFolder::open(folder, folder::PLAN)?;
    progress.begin("Writing the layers", layers.len() as u64)?;
    let write = |layer: &MapLayer| {
        for (name, tiff) in files(layer, per_point, ground, progress)? {
            output.write(&name, tiff)?;
        }
        progress.advance(1)
    };
    let (written, basis) = rayon::join(
        || each_in_parallel(layers, write),
        || Basis::of(project, &ground.site, &ground.cover.turbines),
    );
    let basis = written.and(basis)?;

    let mut stale = output.in_doubt(basis);
    for kind in LayerKind::all() {
        let names = [geotiff::file_name(kind), geotiff::per_point_file_name(kind)];
        let [counts, bands] =
            names.each_ref().map(|name| stale.contains(name) && !output.has(name));
        if counts || bands {
            let layer = recomputed(kind, (planner, project, ground), progress)?;
            let files = layer.map(|layer| files(&layer, bands, ground, progress)).transpose()?;
            for (name, tiff) in files.into_iter().flatten() {
                if output.had(&name, &tiff) {
                    stale.remove(&name);
                }
            }
        }
        // A style is as true as its layer.
        for name in names.iter().filter(|name| !stale.contains(*name)).cloned().collect::<Vec<_>>()
        {
            stale.remove(&geotiff::style_name(&name));
        }
    }
    progress.check()?;
    set_aside_and_commit(output, &stale, basis)
}

/// The layer's GeoTIFFs, with their names.
fn files(
    layer: &MapLayer,
    per_point: bool,
    ground: &Ground,
    progress: &Progress,
) -> Result<Vec<(String, Vec<u8>)>> {
    let crs = &ground.site.crs;
    let mut files = vec![(geotiff::file_name(layer.kind), geotiff::layer(layer, crs, progress)?)];
    if let Some(sets) = layer.sets.as_ref().filter(|sets| per_point && !sets.masks.is_empty()) {
        let names: Vec<String> =
            ground.cover.points.iter().map(|point| point.name.clone()).collect();
        let bands = geotiff::per_point(sets, &names, crs, progress)?;
        files.push((geotiff::per_point_file_name(layer.kind), bands));
    }
    Ok(files)
}

/// `None` if the project no longer gives this layer. Nobody asked for it, so that is no failure.
fn recomputed(
    kind: LayerKind,
    (planner, project, ground): (&mut Planner, &Project, &Ground),
    progress: &Progress,
) -> Result<Option<MapLayer>> {
    MapLayer::compute(kind, planner, project, ground, progress).or_else(|error| {
        log::warn!("the earlier {} layer cannot be confirmed: {error}", kind.name());
        if error.is_cancelled() { Err(error) } else { Ok(None) }
    })
}

fn set_aside_and_commit(
    output: OutputFolder,
    stale: &BTreeSet<String>,
    basis: Basis,
) -> Result<Written> {
    let (names, what) = if stale.contains(PLAN_FILE) {
        // With all its layers, so that its QGIS project still opens.
        (
            output.earlier_names(),
            "The plan in this folder does not match the project as it is now".to_owned(),
        )
    } else {
        let names = stale.iter().map(String::as_str).collect::<Vec<_>>().join(", ");
        (stale.clone(), format!("These files were out of date: {names}"))
    };
    let aside = (!stale.is_empty()).then(|| output.copy_aside(&names)).transpose()?;
    let mut written = output.commit_without(stale, basis)?;
    written.warnings.extend(aside.map(|aside| format!("{what}. Nothing is deleted: see {aside}.")));
    Ok(written)
}

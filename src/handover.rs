//! The two jobs that join planning with the base map, the same in the window and on the command
//! line: exporting a plan, and filling the cache for the field.

use std::collections::BTreeSet;
use std::path::Path;

use crate::error::Result;
use crate::export::{self, Part, Written};
use crate::plan::{Plan, Planner};
use crate::progress::Progress;
use crate::project::Project;
use crate::site::{self, Network, Picture, Site};

/// The longer side of the exported imagery. It bounds the number of tiles asked of a free service.
const IMAGERY_PX: f64 = 2048.0;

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
    export::write_plan(plan, parts, imagery.as_ref(), folder, progress)
}

/// Downloads all that the project needs. Returns that in a sentence, and a note if part of the base map is missing.
pub fn fetch(
    planner: &mut Planner,
    project: &Project,
    progress: &Progress,
) -> Result<(String, Option<String>)> {
    let ground = planner.ground(project, progress)?;
    let note = imagery(project, &ground.site, planner.network(), progress)?
        .and_then(|picture| picture.note);
    let names: Vec<&str> = ground.site.sources.iter().map(|source| source.name.as_str()).collect();
    Ok((format!("Ready for offline use: {}.", names.join(", ")), note))
}

/// The base map over the whole mesh; `None` unless it may be stored and passed on.
fn imagery(
    project: &Project,
    site: &Site,
    network: &Network,
    progress: &Progress,
) -> Result<Option<Picture>> {
    let settings = &project.site;
    if !site::may_export(&settings.base_map) {
        return Ok(None);
    }
    let bounds = site.grid().bounds();
    let px_per_m = IMAGERY_PX / bounds.width_m().max(bounds.height_m());
    let size_px =
        [bounds.width_m(), bounds.height_m()].map(|side_m| (side_m * px_per_m).ceil() as u32);
    site::render_base_map(
        &settings.base_map,
        settings.data_crs.as_deref(),
        &site.crs,
        bounds,
        size_px,
        network,
        progress,
    )
    .map(Some)
}

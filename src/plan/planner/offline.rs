//! The base map for the exports, and filling the cache for the field.

use super::Planner;
use crate::error::Result;
use crate::progress::Progress;
use crate::project::Project;
use crate::site::{self, Network, Picture, Site};

/// The longer side of the exported imagery. It bounds the number of tiles asked of a free service.
const IMAGERY_PX: f64 = 2048.0;

impl Planner {
    /// Downloads all that the project needs. Returns that in a sentence, and a note if part of the base map is missing.
    pub fn fetch(
        &mut self,
        project: &Project,
        progress: &Progress,
    ) -> Result<(String, Option<String>)> {
        let ground = self.ground(project, progress)?;
        let note = imagery(project, &ground.site, &self.network, progress)?
            .and_then(|picture| picture.note);
        let names: Vec<&str> =
            ground.site.sources.iter().map(|source| source.name.as_str()).collect();
        Ok((format!("Ready for offline use: {}.", names.join(", ")), note))
    }
}

/// The base map over the whole mesh; `None` unless it may be stored and passed on.
pub fn imagery(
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

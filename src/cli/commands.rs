//! What each command does.

use std::path::Path;

use super::Output;
use super::console::{say, warn, with_progress};
use crate::cartography::{LayerKind, MapLayer};
use crate::error::{Error, Result};
use crate::export::{self, Part};
use crate::input::Layout;
use crate::plan::Planner;
use crate::progress::Progress;
use crate::project::{Project, ProjectFile, Turbines};
use crate::site::Network;

pub fn demo(folder: &Path) -> Result<()> {
    let project = crate::demo::write(folder)?;
    say(&format!(
        "Wrote {0}. Open it with `cpt {0}`, or plan it with `cpt plan {0} --out DIR`.",
        project.display()
    ));
    Ok(())
}

pub fn new(
    layout_file: &Path,
    out: &Path,
    crs: Option<String>,
    hub_height_m: Option<f64>,
) -> Result<()> {
    if out.symlink_metadata().is_ok() {
        return Err(
            Error::new("the file exists already", "choose another name, or delete it").in_file(out)
        );
    }
    let file = std::path::absolute(layout_file)
        .map_err(|source| Error::io("find", layout_file, &source))?;
    let mut project =
        Project::for_layout(Turbines { file: Some(file), crs, hub_height_m, list: Vec::new() });
    project.check().map_err(|error| error.in_file(layout_file))?;
    let layout = Layout::load(&project.turbines, None)?;
    project.crs = Some(layout.crs.definition().into());
    ProjectFile::save(&project, out, None)?;
    warn(&layout.warnings);
    say(&format!(
        "Wrote {} for {} turbines, working in {}.",
        out.display(),
        layout.turbines.len(),
        layout.crs.name()
    ));
    Ok(())
}

/// Opens a project and works on it, pointing any error at the project's line.
pub fn with_project<T>(
    path: &Path,
    work: impl FnOnce(&mut Planner, &Project, &Progress) -> Result<T>,
) -> Result<T> {
    let (file, project) = ProjectFile::open(path)?;
    let mut planner = Planner::new(Network::from_env());
    with_progress(|progress| work(&mut planner, &project, progress))
        .map_err(|error| file.locate(error))
}

pub fn plan(output: &Output) -> Result<()> {
    let parts = Part::ALL
        .into_iter()
        .filter(|&part| output.per_point || part != Part::PerPointLayers)
        .collect();
    let (plan, written) = with_project(&output.project, |planner, project, progress| {
        let plan = planner.plan(project, progress)?;
        let written = export::write(&plan, &parts, planner.network(), &output.out, progress)?;
        Ok((plan, written))
    })?;
    let warnings = plan.warnings();
    warn(
        warnings
            .iter()
            .chain(written.warnings.iter().filter(|warning| !warnings.contains(warning))),
    );
    say(&plan.summary());
    say(&format!("Wrote {} files to {}.", written.files.len(), output.out.display()));
    Ok(())
}

pub fn layers(output: &Output, only: &[LayerKind]) -> Result<()> {
    let (ground, written) = with_project(&output.project, |planner, project, progress| {
        let ground = planner.ground(project, progress)?;
        let mut layers = Vec::new();
        for kind in LayerKind::all() {
            let named = only.contains(&kind);
            if named || (only.is_empty() && !kind.needs_lidar()) {
                match MapLayer::compute(kind, planner, project, &ground, progress)? {
                    None if named => return Err(missing_layer(kind)),
                    layer => layers.extend(layer),
                }
            }
        }
        let source = (planner, project, &ground);
        let written =
            export::write_layers(&layers, output.per_point, source, &output.out, progress)?;
        Ok((ground, written))
    })?;
    warn(ground.warnings.iter().chain(&written.warnings));
    let grid = ground.site.grid();
    say(&format!(
        "{} points on a mesh of {} by {} cells. Wrote {} files to {}.",
        ground.cover.points.len(),
        grid.columns,
        grid.rows,
        written.files.len(),
        output.out.join("layers").display()
    ));
    Ok(())
}

fn missing_layer(kind: LayerKind) -> Error {
    let cure = if kind.needs_lidar() {
        "place a lidar, or run `cpt plan`"
    } else {
        "switch its limit on, such as limits.eye_safe_height"
    };
    Error::new(format!("the project has no {} layer", kind.name()), cure)
}

pub fn fetch(path: &Path) -> Result<()> {
    let (ready, note) = with_project(path, Planner::fetch)?;
    warn(&note);
    say(&ready);
    Ok(())
}

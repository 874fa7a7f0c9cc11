//! `cpt check`, and the demo's invented logs.

use std::path::{Path, PathBuf};

use super::commands::with_project;
use super::console::{say, warn};
use crate::check::invented::{self, Size};
use crate::check::{self, Outcome};
use crate::error::{Error, Result};
use crate::files::folder_of;
use crate::project::ProjectFile;

/// The demo with its lidars placed and given their invented logs.
const RUNNING_DEMO: &str = "invented_campaign.toml";

#[derive(clap::Args)]
pub struct Arguments {
    /// The project file, whose lidars name their logs as `data`
    project: PathBuf,
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(Arguments { project, out }: &Arguments) -> Result<()> {
    let (outcome, written) = with_project(project, |planner, project, progress| {
        check::require_data(project)?;
        let outcome = check::check(&planner.plan(project, progress)?, progress)?;
        let written = check::write(&outcome, out, progress)?;
        Ok((outcome, written))
    })?;
    warn(outcome.warnings.iter().chain(&written.warnings));
    say(&summary(&outcome));
    say(&format!("Wrote {} files to {}.", written.files.len(), out.display()));
    Ok(())
}

fn summary(outcome: &Outcome) -> String {
    let mut text = outcome.overview() + "\n";
    for finding in &outcome.findings {
        text += &format!("\n{}\n  {}\n  {}\n", finding.heading(), finding.evidence, finding.cure);
    }
    let planned_m = outcome.plan.analysis.project.limits.range_m;
    for lidar in &outcome.lidars {
        if let Some(r80) = lidar.signal().r80() {
            text +=
                &format!("\nThe R80 of {} is {r80}; the plan's is {planned_m:.0} m.", lidar.name());
        }
    }
    outcome.notes.iter().fold(text, |text, note| text + "\n" + note)
}

/// Writes the demo, and beside it a copy whose lidars have logs to check.
pub fn demo(folder: &Path) -> Result<()> {
    let demo = crate::demo::write(folder)?;
    let path = folder_of(&demo).join(RUNNING_DEMO);
    if path.symlink_metadata().is_ok() {
        let cure = "check it as it is, choose another folder, or delete it";
        return Err(Error::new("the file exists already", cure).in_file(&path));
    }
    let folder =
        std::path::absolute(folder).map_err(|source| Error::io("find", folder, &source))?;
    let project = with_project(&demo, |planner, project, progress| {
        invented::running(planner, project, Size::DEMO, &folder, progress)
    })?;
    ProjectFile::save(&project, &path, None)?;
    say(&format!(
        "Wrote {0}, whose lidars have four hours of invented logs. One beam is blocked: find it \
         with `cpt check {0} --out DIR`.",
        path.display()
    ));
    Ok(())
}

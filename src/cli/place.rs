//! `cpt place`: writes what the search finds into the project.

use std::path::{Path, PathBuf};

use super::commands::with_project;
use super::console::{say, warn, with_progress};
use crate::error::{Error, Result};
use crate::plan::{self, Planner};
use crate::project::{Project, ProjectFile};
use crate::site::Network;

#[derive(clap::Args)]
pub struct Place {
    /// The project file
    project: PathBuf,
    /// Write nothing, and show what loosening each limit would gain
    #[arg(long)]
    what_if: bool,
}

pub fn run(Place { project, what_if }: &Place) -> Result<()> {
    if *what_if { show_loosenings(project) } else { place(project) }
}

fn place(path: &Path) -> Result<()> {
    let (file, project) = ProjectFile::open(path)?;
    let plan =
        with_progress(|progress| Planner::new(Network::from_env()).place(&project, progress))
            .map_err(|error| file.locate(error))?;
    let mut placed = Project::clone(&plan.analysis.project);
    let ending = if placed != project {
        if file.changed_on_disk() {
            let problem = "it was changed during the search, so nothing was written";
            return Err(Error::new(problem, "run the command again").in_file(path));
        }
        // Coordinates mean nothing in another system, so the default one is written down.
        placed.crs.get_or_insert_with(|| plan.analysis.site.crs.definition().into());
        ProjectFile::save(&placed, path, Some(&file))?;
        format!("Wrote the design into {}.", path.display())
    } else if plan.search.is_some() {
        format!("The search found nothing better, so {} is unchanged.", path.display())
    } else {
        format!(
            "The lidars are given and the points are fixed, so {} is unchanged. Remove its [[lidars]] to \
             search again, or give measurement.radius and placement.move_points to fit the points.",
            path.display()
        )
    };
    warn(&plan.warnings());
    say(&plan.summary());
    say(&ending);
    Ok(())
}

fn show_loosenings(path: &Path) -> Result<()> {
    let loosenings = with_project(path, |planner, project, progress| {
        plan::loosenings(project, planner.network(), progress)
    })?;
    if loosenings.is_empty() {
        say("A new search would measure no more turbines with any one limit loosened by a step.");
    }
    for loosening in loosenings {
        say(&format!("{} ({})", loosening.in_words(), loosening.key));
    }
    Ok(())
}

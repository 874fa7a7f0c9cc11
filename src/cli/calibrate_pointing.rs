//! `cpt calibrate pointing`.

use std::path::PathBuf;

use super::console::{say, warn, with_progress};
use crate::error::{Error, Result};
use crate::export;
use crate::plan::Planner;
use crate::pointing_calibration::{Calibration, Observations, Station};
use crate::project::ProjectFile;
use crate::site::Network;
use crate::words::counted;

#[derive(clap::Args)]
pub struct Arguments {
    /// The project file
    project: PathBuf,
    /// The lidar's name in the project
    #[arg(long, value_name = "NAME")]
    lidar: String,
    /// A table with name, x, y, z, and the azimuth and elevation that the lidar showed; range,
    /// uncertainty and scan (a log in which to find the angles) are optional
    #[arg(long, value_name = "FILE")]
    targets: PathBuf,
    /// The folder to write calibration.json and report.html to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Put the fitted angles in the project, keeping its comments
    #[arg(long)]
    write: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (file, mut project) = ProjectFile::open(&arguments.project)?;
    let (calibration, written) = with_progress(|progress| {
        let analysis = Planner::new(Network::from_env()).analysis(&project, progress)?;
        let station = Station::named(&arguments.lidar, &analysis)?;
        let observations = Observations::read(&arguments.targets, &station, progress)?;
        let calibration = Calibration::of(&station, &observations)?;
        let written = export::write_calibration(&calibration, &analysis, &arguments.out)?;
        Ok((calibration, written))
    })
    .map_err(|error| file.locate(error))?;

    warn(calibration.warnings.iter().chain(&written.warnings));
    for (title, value) in calibration.summary() {
        say(&format!("{title:<18}{value}"));
    }
    say(&format!("Wrote {} to {}.", counted(written.files.len(), "file"), arguments.out.display()));
    if !arguments.write {
        say("Add --write to put the angles in the project.");
        return Ok(());
    }
    if file.changed_on_disk() {
        let problem = "the project was changed meanwhile, so the angles are not put in it";
        return Err(Error::new(problem, "run the command again").in_file(file.path()));
    }
    calibration.apply_to(&mut project);
    ProjectFile::save(&project, file.path(), Some(&file))?;
    say(&format!(
        "Put the angles in {}. Export the plan again to correct the instrument files.",
        file.path().display()
    ));
    Ok(())
}

//! `cpt convert`.

use std::path::PathBuf;

use super::commands::with_project;
use super::console::{say, warn, with_progress};
use crate::error::Result;
use crate::input::Layout;
use crate::measured::{self, Installation, Reading};
use crate::plan::Planner;
use crate::progress::Progress;
use crate::project::{Lidar, Project, Quantity, Setting};

#[derive(clap::Args)]
pub struct Convert {
    /// One lidar's files or folders: WindScanner, Halo, Galion, WindCube or e-WindLidar
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The NetCDF file to write
    #[arg(long, value_name = "FILE.nc")]
    out: PathBuf,
    /// The project with the lidar's position, pointing and metadata
    #[arg(long, requires = "lidar")]
    project: Option<PathBuf>,
    /// The lidar's name in the project
    #[arg(long, value_name = "NAME", requires = "project")]
    lidar: Option<String>,
    #[command(flatten)]
    reading: ReadingOptions,
}

/// What logs do not say. Each option overrides the project's key of the same name.
#[derive(clap::Args)]
pub struct ReadingOptions {
    /// Seconds to add to the lidar's clock to get UTC
    #[arg(long, value_name = "S", allow_negative_numbers = true, value_parser = number_for(Lidar::CLOCK_OFFSET))]
    pub clock_offset: Option<f64>,
    /// Which way a positive radial speed points in the logs, if not as is usual for their format
    #[arg(long, value_name = "WAY", value_parser = ["away", "towards"])]
    positive_speed: Option<String>,
    /// The metres between range gates, for Galion logs and for Halo logs with overlapping gates
    #[arg(long, value_name = "M", value_parser = number_for(Lidar::GATE_SPACING))]
    gate_spacing: Option<f64>,
}

impl ReadingOptions {
    pub fn over(&self, given: Reading) -> Reading {
        let positive_towards = self.positive_speed.as_ref().map(|way| way == "towards");
        Reading {
            clock_offset_s: self.clock_offset.unwrap_or(given.clock_offset_s),
            positive_towards: positive_towards.or(given.positive_towards),
            gate_spacing_m: self.gate_spacing.or(given.gate_spacing_m),
        }
    }
}

/// A parser of an option's number, with the bounds of a setting.
pub fn number_for(setting: Setting) -> impl Fn(&str) -> std::result::Result<f64, String> + Clone {
    number_within(setting.quantity.unwrap_or(Quantity::COORDINATE))
}

pub fn number_within(
    quantity: Quantity,
) -> impl Fn(&str) -> std::result::Result<f64, String> + Clone {
    let (least, most) = (quantity.min, quantity.max);
    move |text| {
        let number = text.parse().ok().filter(|number| (least..=most).contains(number));
        number.ok_or_else(|| format!("give a number from {least} to {most}"))
    }
}

pub fn run(Convert { paths, out, project, lidar, reading }: &Convert) -> Result<()> {
    let converted = match project.as_ref().zip(lidar.as_ref()) {
        Some((project, name)) => with_project(project, |planner, project, progress| {
            let installation = installation(project, name, planner, progress)?;
            let reading = reading.over(Reading::of(installation.lidar));
            measured::convert(paths, &reading, Some(&installation), out, progress)
        }),
        None => with_progress(|progress| {
            measured::convert(paths, &reading.over(Reading::default()), None, out, progress)
        }),
    }?;
    warn(&converted.account.warnings);
    say(&converted.summary());
    say(&format!("Wrote {}.", out.display()));
    Ok(())
}

/// Needs the terrain only if the lidar has no surveyed altitude.
fn installation<'a>(
    project: &'a Project,
    name: &str,
    planner: &mut Planner,
    progress: &Progress,
) -> Result<Installation<'a>> {
    let lidar = &project.lidars[project.lidar_index(name)?];
    let (position, crs) = match lidar.z {
        Some(z) => {
            (lidar.xy().with_z(z), Layout::load(&project.turbines, project.crs.as_deref())?.crs)
        }
        None => {
            let analysis = planner.analysis(project, progress)?;
            (analysis.scene().stand(lidar)?.position, analysis.site.crs.clone())
        }
    };
    Ok(Installation { project, lidar, position, crs })
}

//! Invented logs for any plan: for the demo, the tests and the benchmark.

mod air;
mod lidar;

use std::path::{Path, PathBuf};

use rayon::prelude::*;

pub use air::Air;
pub use lidar::InventedLidar;

use crate::error::{Error, Result};
use crate::export::text::file_stems;
use crate::files::write_atomically;
use crate::measured::{PERIOD_S, utc, write_wind_scanner_row};
use crate::plan::{Plan, Planner, System};
use crate::progress::Progress;
use crate::project::{Paths, Project};

/// 2026-03-01 at 06:00 UTC.
pub const START_S: f64 = 1_772_344_800.0;
pub const FOLDER: &str = "invented_logs";
/// The file that says, beside the lidars' folders, that they are invented.
const LABEL_FILE: &str = "INVENTED.txt";
const LABEL: &str = "These logs were invented by cpt, to show how it checks a campaign. No lidar \
                     measured them.\nOne beam is blocked: see whether the check finds it.\n";
const AIR: Air =
    Air { seed: 2026, speed_mps: 8.0, direction_deg: 245.0, changeable: 1.0, gusts: 0.2 };

/// How much to invent.
#[derive(Debug, Clone, Copy)]
pub struct Size {
    /// Of ten minutes, a file each.
    pub periods: u32,
    pub gates: u16,
}

impl Size {
    /// Four hours, in about 10 MB for each lidar.
    pub const DEMO: Self = Self { periods: 24, gates: 50 };
}

/// Where the invented logs of each lidar are, by its name.
#[derive(Debug, Clone, PartialEq)]
pub struct InventedLogs(Vec<(String, PathBuf)>);

impl InventedLogs {
    /// Writes WindScanner logs for a plan's lidars into `folder`, with one beam blocked. The folder
    /// must be new, empty or hold invented logs, which are replaced.
    pub fn write(plan: &Plan, size: Size, folder: &Path, progress: &Progress) -> Result<Self> {
        let working =
            plan.design.systems.iter().filter(|system| !system.trajectory.stops.is_empty());
        let members: Vec<(&System, usize)> = working
            .flat_map(|system| (0..system.lidars.len()).map(move |place| (system, place)))
            .collect();
        if members.is_empty() {
            return Err(Error::new("no lidar measures a point", "place the lidars first"));
        }
        let names: Vec<&str> =
            members.iter().map(|&(system, place)| &*system.lidars[place].name).collect();
        let folders: Vec<PathBuf> =
            file_stems(&names).iter().map(|stem| folder.join(format!("{stem}_logs"))).collect();
        clear(folder, &folders)?;
        progress.begin("Inventing logs", members.len() as u64 * u64::from(size.periods))?;
        for (index, (&(system, place), folder)) in members.iter().zip(&folders).enumerate() {
            let mut lidar = InventedLidar::new(plan, system, place, AIR, size.gates)?;
            (lidar.dropouts, lidar.spikes) = (0.02, 0.002);
            // No two lidars are equally strong.
            lidar.range_m *= 1.0 + 0.12 * place as f64;
            if let Some((stop, range_m)) = lowest_place(plan, system, place).filter(|_| index == 0)
            {
                lidar.stares[stop].hard_target_m = Some(range_m);
            }
            (0..size.periods).into_par_iter().try_for_each(|period| {
                write_period(&lidar, period, folder)?;
                progress.advance(1)
            })?;
        }
        Ok(Self(names.into_iter().map(String::from).zip(folders).collect()))
    }

    /// Makes them the `data` of the project's lidars that have none.
    pub fn give_to(&self, project: &mut Project) {
        for lidar in project.lidars.iter_mut().filter(|lidar| lidar.data.is_none()) {
            let own = self.0.iter().find(|(name, _)| *name == lidar.name);
            lidar.data = own.map(|(_, folder)| Paths(vec![folder.clone()]));
        }
    }
}

/// The project as a running campaign: with lidars placed for its points, and invented logs for
/// them under `parent`.
pub fn running(
    planner: &mut Planner,
    project: &Project,
    size: Size,
    parent: &Path,
    progress: &Progress,
) -> Result<Project> {
    let mut project = project.clone();
    // Moving the points too would take far longer, and shows nothing more of the check.
    project.placement.move_points = false;
    let plan = planner.place(&project, progress)?;
    let mut project = Project::clone(&plan.analysis.project);
    InventedLogs::write(&plan, size, &parent.join(FOLDER), progress)?.give_to(&mut project);
    Ok(project)
}

/// Whether a lidar's folder, or a file in it, is labelled as invented.
pub fn is_labelled(path: &Path) -> bool {
    path.ancestors().take(3).any(|folder| folder.join(LABEL_FILE).is_file())
}

/// Labels `folder`, and takes the logs of an earlier invention out of the lidars' folders in it.
fn clear(folder: &Path, lidars: &[PathBuf]) -> Result<()> {
    let label = folder.join(LABEL_FILE);
    if !label.is_file() && folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        let problem = "the folder holds files that cpt did not invent";
        return Err(Error::new(problem, "choose another folder").in_file(folder));
    }
    write_atomically(&label, LABEL.as_bytes())?;
    let entries = lidars.iter().filter_map(|lidar| lidar.read_dir().ok()).flatten().flatten();
    for entry in
        entries.filter(|entry| entry.file_name().to_string_lossy().starts_with("invented_"))
    {
        let path = entry.path();
        std::fs::remove_file(&path).map_err(|source| Error::io("replace", &path, &source))?;
    }
    Ok(())
}

/// Where a tree is likeliest: the stop and the range at which a lidar's beams pass lowest, away
/// from their ends.
fn lowest_place(plan: &Plan, system: &System, place: usize) -> Option<(usize, f64)> {
    let (analysis, lidar) = (&plan.analysis, &system.lidars[place]);
    let places = system.measured().enumerate().flat_map(|(stop, (point, verdict))| {
        let range_m = verdict.sightings[place].beam.range_m;
        let profile = analysis.scene().profile(lidar, analysis.points()[point].position);
        let middle_m = (0.2 * range_m).max(300.0)..0.8 * range_m;
        let samples =
            profile.samples.into_iter().filter(move |sample| middle_m.contains(&sample.distance_m));
        samples.map(move |sample| (stop, sample.distance_m, sample.beam_z - sample.ground_z))
    });
    places.min_by(|a, b| a.2.total_cmp(&b.2)).map(|(stop, range_m, _)| (stop, range_m))
}

/// A WindScanner names each file after the end of its ten minutes.
fn write_period(lidar: &InventedLidar, period: u32, folder: &Path) -> Result<()> {
    let [from_s, to_s] = [period, period + 1].map(|period| START_S + f64::from(period) * PERIOD_S);
    let mut text = String::new();
    for (number, ray) in lidar.rays(from_s..to_s) {
        write_wind_scanner_row(&mut text, number, &ray);
    }
    let stamp: String = utc(to_s).chars().filter(char::is_ascii_digit).collect();
    let path = folder.join(format!("invented_{stamp}_wind.txt"));
    // Nothing is lost with such a file, so it is not worth waiting for the disk.
    std::fs::create_dir_all(folder)
        .and_then(|()| std::fs::write(&path, text))
        .map_err(|source| Error::io("write", &path, &source))
}

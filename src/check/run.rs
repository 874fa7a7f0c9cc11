//! From a plan and its lidars' `data` to an outcome.

use super::invented;
use super::outcome::Outcome;
use super::pass::SystemRecord;
use super::record::LidarRecord;
use super::wording::joined_with_and;
use crate::error::{Error, Result};
use crate::measured::{Logs, Reading};
use crate::plan::{Plan, System};
use crate::progress::Progress;
use crate::project::{Paths, Project, entry_key};

/// Refuses a project with nothing to check, before any time is spent on planning it.
pub fn require_data(project: &Project) -> Result<()> {
    if project.lidars.iter().any(|lidar| lidar.data.as_ref().is_some_and(|data| !data.0.is_empty()))
    {
        return Ok(());
    }
    Err(if project.lidars.is_empty() {
        Error::new("no lidar is placed", "enter the lidars where they stand, each with its `data`")
            .of_setting("lidars")
    } else {
        Error::new("no lidar has logs", "name each lidar's folder, as in data = \"ws1_logs\"")
            .of_setting(entry_key("lidars", 0) + ".data")
    })
}

/// Reads every lidar's logs once, and holds them against the plan.
pub fn check(plan: &Plan, progress: &Progress) -> Result<Outcome> {
    let project = &plan.analysis.project;
    require_data(project)?;
    let (mut notes, mut warnings, mut surveyed) = (Vec::new(), Vec::new(), Vec::new());
    for system in &plan.design.systems {
        let logs = open_logs(project, system, progress)?;
        let has_none = |&place: &usize| logs.iter().all(|(has, _)| *has != place);
        let without: Vec<&str> = (0..system.lidars.len())
            .filter(has_none)
            .map(|place| &*system.lidars[place].name)
            .collect();
        if !without.is_empty() {
            let lost = if logs.len() < 2 { ", so its system gives no wind" } else { "" };
            notes.push(format!("There are no logs of {}{lost}.", joined_with_and(&without)));
        } else if system.lidars.len() == 1 {
            let name = &system.lidars[0].name;
            notes.push(format!(
                "{name} measures alone: it gives radial speeds, but no wind vector."
            ));
        }
        if logs.is_empty() {
            continue;
        }
        if system.trajectory.stops.is_empty() {
            let number = system.number;
            warnings.push(format!(
                "System {number} has no point in the plan, so its logs were not read."
            ));
        } else {
            surveyed.push((system, logs));
        }
    }
    if surveyed.is_empty() {
        return Err(Error::new(
            "the plan gives the lidars that have logs no point to measure",
            "run `cpt plan` to see why, and widen the limits to what the lidars really do",
        )
        .of_setting("limits"));
    }

    let bytes = surveyed.iter().flat_map(|(_, logs)| logs).map(|(_, logs)| logs.bytes()).sum();
    progress.begin("Checking the logs", bytes)?;
    let records = surveyed.iter().map(|(system, logs)| read(plan, system, logs, progress));
    let mut outcome = Outcome::of(plan, records.collect::<Result<_>>()?);
    for lidar in &outcome.lidars {
        let named = |warning| format!("{}: {warning}", lidar.name());
        warnings.extend(lidar.account.warnings.iter().map(named));
    }
    outcome.notes.splice(..0, notes);
    outcome.notes.extend(unplanned(plan));
    let mut paths =
        project.lidars.iter().filter_map(|lidar| lidar.data.as_ref()).flat_map(|data| &data.0);
    Ok(Outcome { warnings, invented: paths.any(|path| invented::is_labelled(path)), ..outcome })
}

/// The logs of each lidar of a system that has some, with its place in the system.
fn open_logs(
    project: &Project,
    system: &System,
    progress: &Progress,
) -> Result<Vec<(usize, Logs)>> {
    let open = |(place, lidar): (usize, &crate::placement::Lidar)| {
        let index = project.lidars.iter().position(|placed| placed.name == lidar.name)?;
        let placed = &project.lidars[index];
        let Paths(paths) = placed.data.as_ref().filter(|Paths(paths)| !paths.is_empty())?;
        let logs = Logs::open(paths, &Reading::of(placed), progress)
            .map_err(|error| error.of_setting(entry_key("lidars", index) + ".data"));
        Some(logs.map(|logs| (place, logs)))
    };
    system.lidars.iter().enumerate().filter_map(open).collect()
}

fn read(
    plan: &Plan,
    system: &System,
    logs: &[(usize, Logs)],
    progress: &Progress,
) -> Result<SystemRecord> {
    let record = |(place, logs): &(usize, Logs)| {
        let mut record = LidarRecord::new(plan, system, *place, logs.make())?;
        let on_grid = logs.gps_position().map(|place| plan.analysis.site.crs.xy(place));
        record.gps_position = on_grid.and_then(|place| {
            place
                .inspect_err(|error| log::warn!("a lidar's GPS position was not used: {error}"))
                .ok()
        });
        Ok(record)
    };
    let lidars = logs.iter().map(record).collect::<Result<_>>()?;
    let mut streams: Vec<_> = logs.iter().map(|(_, logs)| logs.rays(progress)).collect();
    let mut record = SystemRecord::read(&plan.analysis, system, lidars, &mut streams)?;
    for (lidar, stream) in record.lidars.iter_mut().zip(streams) {
        lidar.account = stream.account();
    }
    Ok(record)
}

fn unplanned(plan: &Plan) -> Option<String> {
    let points = plan.analysis.points().iter().enumerate();
    let left_out: Vec<&str> = points
        .filter(|&(index, _)| plan.design.system_of(index).is_none())
        .map(|(_, point)| point.name.as_str())
        .collect();
    (!left_out.is_empty())
        .then(|| format!("The plan does not measure {}.", joined_with_and(&left_out)))
}

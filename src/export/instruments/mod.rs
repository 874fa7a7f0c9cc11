//! The files that tell the lidars where to point.

mod beam_table;
mod motion_program;
pub mod range_gates;
mod scenario;
mod step_stare;
mod target_list;

use super::OutputFolder;
use super::text::file_stems;
use crate::error::{Error, Result};
use crate::geometry::Beam;
use crate::placement::Lidar;
use crate::plan::{Plan, System};
use crate::pointing_calibration::TargetSurvey;
use crate::project::{Model, Project};

/// One lidar's part in its system's tour.
pub struct Schedule<'a> {
    pub project: &'a Project,
    pub system: &'a System,
    pub lidar: &'a Lidar,
    /// The start of the names of its files.
    pub stem: String,
    /// Never empty.
    pub stares: Vec<Stare<'a>>,
}

/// One stop of a tour, as one lidar sees it.
pub struct Stare<'a> {
    pub point: &'a str,
    /// The move that arrives here.
    pub move_ms: u64,
    /// With the angles that the lidar must show.
    pub beam: Beam,
}

impl<'a> Schedule<'a> {
    /// Of every lidar that has something to measure.
    pub fn all(plan: &'a Plan) -> Vec<Self> {
        let points = plan.analysis.points();
        let of_system = |system: &'a System| {
            let names: Vec<&str> = system.lidars.iter().map(|lidar| lidar.name.as_str()).collect();
            let lidars = system.lidars.iter().zip(file_stems(&names)).enumerate();
            lidars.map(move |(index, (lidar, stem))| {
                let stares = system.trajectory.stops.iter().map(|stop| Stare {
                    point: &points[stop.point].name,
                    move_ms: stop.move_ms,
                    beam: stop.beams[index],
                });
                let project = &plan.analysis.project;
                Self { project, system, lidar, stem, stares: stares.collect() }
            })
        };
        working_systems(plan).flat_map(of_system).collect()
    }

    /// This lidar's file that ends in `suffix`.
    pub fn file_name(&self, suffix: &str) -> String {
        system_file_name(self.system, &format!("{}_{suffix}", self.stem))
    }

    /// What the angles of its files mean, as a sentence in ASCII.
    pub fn angles_in_words(&self) -> String {
        let north = self.project.instrument.north.title();
        let pointing = self.lidar.pointing;
        let zero = match pointing.heading_offset_deg {
            0.0 => north.to_owned(),
            offset_deg => format!("the lidar's heading, {offset_deg} deg clockwise from {north}"),
        };
        let azimuth = format!("Azimuth is in degrees clockwise from {zero}.");
        if pointing.is_level() {
            return azimuth;
        }
        format!(
            "{azimuth} The angles allow for an elevation offset of {} deg, and tilts of {} north and {} east.",
            pointing.elevation_offset_deg, pointing.tilt_north_deg, pointing.tilt_east_deg
        )
    }
}

fn working_systems(plan: &Plan) -> impl Iterator<Item = &System> {
    plan.design.systems.iter().filter(|system| !system.trajectory.stops.is_empty())
}

fn system_file_name(system: &System, name: &str) -> String {
    format!("system-{}/{name}", system.number)
}

fn is_windscanner(plan: &Plan) -> bool {
    plan.analysis.project.instrument.model == Model::Windscanner
}

pub fn write(plan: &Plan, output: &OutputFolder) -> Result<()> {
    for system in working_systems(plan) {
        let name = |name| system_file_name(system, name);
        output.write(&name("beams.csv"), beam_table::csv(&plan.analysis, system)?)?;
        if is_windscanner(plan) {
            let scenario = scenario::Scenario::new(&plan.analysis, system)?;
            output.write(&name("measurement_scenario.xml"), scenario.xml()?)?;
            output.write(&name("measurement_scenario.yaml"), scenario.yaml()?)?;
        }
    }
    let schedules = Schedule::all(plan);
    for system in schedules.chunk_by(|a, b| a.system.number == b.system.number) {
        for schedule in system {
            let write = |suffix: &str, text| output.write(&schedule.file_name(suffix), text);
            write(&format!("{}.txt", step_stare::SCAN), step_stare::halo(schedule))?;
            write(&format!("{}.dss", step_stare::SCAN), step_stare::daily_schedule(schedule))?;
            write("galion.txt", step_stare::galion(schedule))?;
            let survey =
                TargetSurvey::of(plan.analysis.scene(), schedule.lidar, &schedule.project.targets);
            if let Some(targets) = target_list::csv(&survey)? {
                output.write(&schedule.file_name("targets.csv"), targets)?;
            }
            if is_windscanner(plan) {
                write("motion.pmc", motion_program::text(schedule, system)?)?;
                write("range_gates.txt", range_gates::text(schedule)?)?;
            }
        }
    }
    Ok(())
}

/// What the operator of the project's instrument must know about its files.
pub fn warnings(plan: &Plan) -> Vec<String> {
    let schedules = Schedule::all(plan);
    match plan.analysis.project.instrument.model {
        Model::Windscanner => (schedules.iter().filter_map(motion_program::warning))
            .chain(scenario::warning(&plan.analysis, &schedules))
            .collect(),
        Model::Halo => step_stare::warnings(&schedules),
        Model::Custom => Vec::new(),
    }
}

/// The WindScanner's `LidarMode` and pulse rate in Hz.
fn windscanner_mode(project: &Project) -> Result<(&'static str, u32)> {
    project.instrument.windscanner_mode().ok_or_else(|| {
        let problem = format!("a WindScanner has no pulse of {} ns", project.instrument.pulse_ns);
        Error::new(problem, "choose 100, 200 or 400").of_setting("instrument.pulse_ns")
    })
}

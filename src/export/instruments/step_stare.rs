//! Step-stare files for the Halo StreamLine and the Galion, and the Halo's daily schedule.
//!
//! A Halo runs its file once for each start. So the file holds as many whole cycles as fit in ten
//! minutes, and the schedule starts all lidars of a system together every ten minutes.

use super::Schedule;
use crate::export::text::{rounded, rounded_azimuth};
use crate::trajectory::{PERIOD_MS, Trajectory, Turn};

/// The name of a Halo's scan, after the lidar's. Its file ends in `.txt`, its schedule in `.dss`.
pub const SCAN: &str = "halo";
/// A real unit logged its first ray 3 s after its start time.
const START_MS: u64 = 5000;
const DAY_MS: u64 = 86_400_000;

/// A line per beam: azimuth and elevation, seven characters each, with nothing between.
pub fn halo(schedule: &Schedule) -> String {
    let beams = schedule.stares.iter().map(|stare| stare.beam);
    let cycle: String = beams
        .map(|beam| format!("{}{}\r\n", field(beam.azimuth_deg), field(beam.elevation_deg)))
        .collect();
    cycle.repeat(cycles(&schedule.system.trajectory) as usize)
}

pub fn galion(schedule: &Schedule) -> String {
    let beams = halo(schedule);
    format!("{}\r\n1\r\n{beams}", beams.lines().count())
}

/// A line per start: the time, the scan, a factor on the pulses per ray, step-stare, and the focus.
pub fn daily_schedule(schedule: &Schedule) -> String {
    let period_ms = period_ms(&schedule.system.trajectory);
    let starts_min = (0..(DAY_MS / period_ms).max(1)).map(|start| start * period_ms / 60_000);
    let stem = &schedule.stem;
    starts_min
        .map(|at| format!("{:02}{:02}00\t{stem}_{SCAN}\t1\tS\t7\r\n", at / 60, at % 60))
        .collect()
}

/// In one run of the file.
fn cycles(tour: &Trajectory) -> u64 {
    tour.samples_per_10_min().max(1)
}

/// From one start to the next: ten minutes, unless a single cycle is longer.
fn period_ms(tour: &Trajectory) -> u64 {
    tour.cycle_ms().next_multiple_of(PERIOD_MS).max(PERIOD_MS)
}

/// How long a lidar takes for its file. It does not wait for a partner with a wider turn.
fn run_ms(schedule: &Schedule) -> u64 {
    let (tour, instrument) = (&schedule.system.trajectory, &schedule.project.instrument);
    let beams = || schedule.stares.iter().map(|stare| stare.beam);
    let turns =
        beams().zip(beams().cycle().skip(1)).map(|(from, to)| Turn::between(from, to, instrument));
    cycles(tour) * turns.map(|turn| turn.least_ms(instrument) + tour.dwell_ms).sum::<u64>()
}

fn field(angle_deg: f64) -> String {
    format!("{:07.3}", rounded_azimuth(angle_deg, 3))
}

pub fn warnings(schedules: &[Schedule]) -> Vec<String> {
    let systems = schedules.chunk_by(|a, b| a.system.number == b.system.number);
    (schedules.iter().filter_map(downwards))
        .chain(schedules.iter().filter_map(no_time_to_spare))
        .chain(systems.filter_map(drift))
        .collect()
}

fn downwards(schedule: &Schedule) -> Option<String> {
    schedule.stares.iter().any(|stare| rounded(stare.beam.elevation_deg, 3) < 0.0).then(|| {
        format!(
            "Lidar {} has beams below the horizontal, which its Halo and Galion files give \
             modulo 360 (-1° as 359.000); how the instrument takes these is not documented, so \
             try them first.",
            schedule.lidar.name
        )
    })
}

fn no_time_to_spare(schedule: &Schedule) -> Option<String> {
    let spare_ms = period_ms(&schedule.system.trajectory).saturating_sub(run_ms(schedule));
    (spare_ms < START_MS).then(|| {
        format!(
            "The Halo file of {} ends only {:.1} s before its next start, so the lidar may miss \
             that start; time one run, and raise instrument.overhead_ms if it takes too long.",
            schedule.lidar.name,
            spare_ms as f64 / 1e3
        )
    })
}

fn drift(system: &[Schedule]) -> Option<String> {
    let [first, _, ..] = system else { return None };
    let runs_ms = || system.iter().map(run_ms);
    let apart_s = (runs_ms().max()? - runs_ms().min()?) as f64 / 1e3;
    Some(format!(
        "Halo and Galion files hold no clock, so the lidars of system {} drift apart, by about \
         {apart_s:.0} s in each run. The .dss schedules restart them together: set their clocks \
         alike, and match their data by time.",
        first.system.number
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_has_seven_characters_from_0_up_to_360() {
        let fields = [39.8061, -1.25, 359.9996, -0.0001].map(field);
        assert_eq!(fields, ["039.806", "358.750", "000.000", "000.000"]);
    }
}

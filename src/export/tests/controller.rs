//! Runs motion programs as a Turbo PMAC would, by its reference manual.
//!
//! A move lasts TA + max(TA, TM) and peaks at its length over max(TA, TM). A feed rate takes the
//! place of TM. PSET renames the present position.

use super::*;
use crate::geometry::turn_deg;
use crate::project::Instrument;

/// What a controller does from the parked position, through two cycles, and back.
#[derive(Debug, Default)]
pub struct Run {
    pub moves: Vec<Move>,
    pub triggers: Vec<u64>,
}

#[derive(Debug)]
pub struct Move {
    /// The real angles of the head at the end, however the program has renamed them.
    pub aim_deg: [f64; 2],
    turn_deg: [f64; 2],
    ramp_s: f64,
    /// max(TA, TM).
    flat_s: f64,
    /// When the timer lets the program go on. `None` for a move that no timer runs alongside.
    arrival_ms: Option<u64>,
    timer_ms: Option<u64>,
}

impl Run {
    /// Without the lead-in, which is the harder case.
    pub fn of(program: &str) -> Self {
        let between = |line: &str, from: &str, to: char| -> Option<f64> {
            line.split_once(from)?.1.split(to).next()?.parse().ok()
        };
        let (head, rest) = program.split_once("IF(P1005=1)").unwrap();
        let (_, rest) = rest.split_once("\nENDIF").unwrap();
        let (start, rest) = rest.split_once("WHILE(P1001!=-1999)").unwrap();
        let (cycle, end) = rest.split_once("\nENDWHILE").unwrap();
        let parked_deg = between(&end[end.find("\nX").unwrap()..], "X", 'Y').unwrap();

        let (mut run, mut at_deg, mut bias_deg) = (Self::default(), [parked_deg, 0.0], 0.0);
        let (mut ramp_ms, mut time_ms, mut feed_dps) = (f64::NAN, f64::NAN, None);
        let (mut clock_ms, mut timer_ms) = (0, None);
        let lines =
            [head, start, cycle, cycle, end].into_iter().flat_map(str::lines).map(str::trim);
        for line in lines.filter(|line| !line.starts_with(';')) {
            if line.starts_with("I5111=") {
                timer_ms = between(line, "(", ')').map(|ms| ms as u64);
            } else if line == "WHILE(I5111>0)" {
                clock_ms += timer_ms.take().unwrap_or(0);
            } else if let Some(renamed_deg) = between(line, "PSET X", ' ') {
                bias_deg = at_deg[0] - renamed_deg;
            } else if line.starts_with('X') {
                let plain = line.replace(['(', ')'], "");
                let [x, y] =
                    [("X", 'Y'), ("Y", ' ')].map(|(from, to)| between(&plain, from, to).unwrap());
                let aim_deg = [x + bias_deg, y];
                let turn_deg = [0, 1].map(|axis| (aim_deg[axis] - at_deg[axis]).abs());
                let flat_ms =
                    feed_dps.map_or(time_ms, |dps: f64| 1e3 * turn_deg[0].hypot(turn_deg[1]) / dps);
                let (ramp_s, flat_s) = (ramp_ms / 1e3, flat_ms.max(ramp_ms) / 1e3);
                let arrival_ms = timer_ms.map(|ms| clock_ms + ms);
                run.moves.push(Move { aim_deg, turn_deg, ramp_s, flat_s, arrival_ms, timer_ms });
                at_deg = aim_deg;
            }
            ramp_ms = between(line, "TA(", ')').unwrap_or(ramp_ms);
            if let Some(ms) = between(line, "TM(", ')') {
                (time_ms, feed_dps) = (ms, None);
            }
            feed_dps = line.strip_prefix('F').and_then(|rate| rate.parse().ok()).or(feed_dps);
            run.triggers.extend(between(line, "#3j^", '"').map(|count| count as u64));
        }
        run
    }

    /// The moves of the two cycles.
    pub fn cycles(&self) -> &[Move] {
        &self.moves[1..self.moves.len() - 1]
    }

    /// Programs give angles to 0.01°, so a turn may be that much longer than planned.
    fn check_limits(&self, instrument: &Instrument) {
        let axes = [instrument.azimuth_axis(), instrument.elevation_axis()];
        for step in &self.moves {
            for (turn_deg, limits) in step.turn_deg.into_iter().zip(axes) {
                let speed_dps = (turn_deg - 0.0101) / step.flat_s;
                assert!(speed_dps <= limits.speed_dps, "{speed_dps}°/s in {step:?}");
                assert!(speed_dps / step.ramp_s <= limits.acceleration_dps2, "{step:?}");
            }
            if let Some(timer_ms @ 2..) = step.timer_ms {
                assert!(
                    (1e3 * (step.ramp_s + step.flat_s) - timer_ms as f64).abs() < 1e-6,
                    "{step:?}"
                );
            }
        }
    }
}

/// Runs every program of the first system. Each must keep the limits, have the plan's angles and
/// times, and arrive at each point with the others. Returns the first lidar's run.
pub fn check_programs(exported: &Exported) -> Run {
    let (system, instrument) =
        (&exported.plan.design.systems[0], exported.plan.analysis.project.instrument);
    let stops = &system.trajectory.stops;
    let mut runs = Vec::new();
    for (index, lidar) in system.lidars.iter().enumerate() {
        let program = exported.text(&format!("system-1/{}_motion.pmc", lidar.name));
        assert!(program.is_ascii());
        let run = Run::of(&program);
        run.check_limits(&instrument);
        assert_eq!((run.cycles().len(), run.triggers.len()), (2 * stops.len(), 2 * stops.len()));
        for (step, stop) in run.cycles().iter().zip(stops.iter().cycle()) {
            assert!(turn_deg(step.aim_deg[0], stop.beams[index].azimuth_deg).abs() < 0.0051);
            assert!((step.aim_deg[1] - stop.beams[index].elevation_deg).abs() < 0.0051);
            assert_eq!(step.timer_ms, Some(stop.move_ms));
        }
        runs.push(run);
    }
    let arrivals_ms =
        |run: &Run| run.moves.iter().filter_map(|it| it.arrival_ms).collect::<Vec<_>>();
    let first_ms = arrivals_ms(&runs[0]);
    assert_eq!(first_ms[1 + stops.len()] - first_ms[1], system.trajectory.cycle_ms());
    assert!(runs.iter().all(|run| arrivals_ms(run) == first_ms));
    runs.swap_remove(0)
}

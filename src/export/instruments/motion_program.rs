//! The WindScanner's motion program: program 1983 of its Turbo PMAC controller.
//!
//! The numbered variables are those that the instrument's client software reads and sets.

use super::{Schedule, Stare};
use crate::error::Result;
use crate::export::text::{ascii_word, rounded};
use crate::project::Instrument;
use crate::trajectory::Turn;

/// Set to zero at the end, for whatever program runs next.
const CLEARED: [&str; 14] = [
    "P1000", "P1001", "P1002", "P1003", "P1004", "P1005", "P1007", "P1008", "P1010", "P1011",
    "P1013", "P1015", "M372", "M1000",
];

/// The feed rate to the parked position, unless the head is slower.
const PARKING_DPS: f64 = 30.0;

/// `system` holds the schedules of all lidars that measure with this one, and its own.
pub fn text(schedule: &Schedule, system: &[Schedule]) -> Result<String> {
    let instrument = &schedule.project.instrument;
    let (_, pulse_rate_hz) = super::windscanner_mode(schedule.project)?;
    let track = Track::of(schedule);
    let moves = track.moves(schedule);
    let mut program = Program::default();

    let peak_dps = |turn_deg: fn(Turn) -> f64| {
        moves.iter().map(|step| step.peak_dps(turn_deg(step.turn))).fold(0.0, f64::max)
    };
    program.lines([
        format!("; Step-stare program for lidar {}, written by cpt", schedule.stem),
        // The controller takes lines of limited length.
        format!("; {}", schedule.angles_in_words().replace(". ", ".\n; ")),
        format!(
            "; Top speeds in a cycle, deg/s: azimuth {:.1}, elevation {:.1}, motor 2 (their sum) {:.1}",
            peak_dps(|turn| turn.azimuth_deg),
            peak_dps(|turn| turn.elevation_deg),
            peak_dps(|turn| turn.azimuth_deg + turn.elevation_deg),
        ),
    ]);
    program.lines(["CLOSE", "END GATHER", "DELETE GATHER", "DELETE TRACE", ""]);
    program.line("OPEN PROG 1983 CLEAR");
    program.lines(["P1000=1", "P1001=-3000", "P1004=1", "P1007=1", "I5187=1", "I5192=1"]);
    program.lines(["P1015=0", "P1983=0", "P1988=0", "M372=0", "M1000=0", "I5188=0"]);
    program.line(format!("I322={}", pulse_rate_hz / 1000));
    program.lines(["CMD\"#3HMZ\"", "#1->-8192X", "#2->8192X+8192Y", ""]);

    if let Some(first) = moves.first() {
        program.lead_in(first.aim_deg, instrument);
        let starts =
            system.iter().filter_map(|it| Some(Track::of(it).start(it)?.least_ms(instrument)));
        let (start_ms, turn) =
            (starts.max().unwrap_or(0), track.start(schedule).unwrap_or(first.turn));
        program.line("; From the parked position to the first stop, in step with the other lidars");
        program.move_to(&Move::new(first.aim_deg, turn, start_ms, instrument));
    }
    program.line("P1000=2");
    program.repeat("P1001!=-1999", |program| {
        for (number, (step, stare)) in (1..).zip(moves.iter().zip(&schedule.stares)) {
            program.line(format!("; Stop {number}: {}", ascii_word(stare.point)));
            program.move_to(step);
            program.stare(instrument.accumulation_ms, pulse_rate_hz);
        }
        if let Some(last) = moves.last().filter(|_| track.winding_deg != 0.0) {
            program.line("; The tour winds a full turn: rename this position, so that the next");
            program.line("; cycle carries on round instead of turning back");
            program.line(format!(
                "PSET X{:.2} Y{:.2}",
                rounded(last.aim_deg[0] - track.winding_deg, 2),
                rounded(last.aim_deg[1], 2)
            ));
        }
        program.line("; The client asks to stop");
        program.only_if("P1001=-78", |program| program.lines(["CMD\"#3j/\"", "P1001=-1999"]));
    });

    program.lines(["", "CMD\"#3j/\""]);
    let top_speeds_dps =
        [instrument.azimuth_axis(), instrument.elevation_axis()].map(|it| it.speed_dps);
    program.feed(top_speeds_dps.into_iter().fold(PARKING_DPS, f64::min), instrument);
    program.line(format!("X{}Y0", rounded(parking_azimuth_deg(instrument), 2)));
    program.wait_until_in_position();
    program.lines(CLEARED.map(|variable| format!("{variable}=0")));
    program.line("CLOSE");
    Ok(program.text)
}

pub fn warning(schedule: &Schedule) -> Option<String> {
    (Track::of(schedule).winding_deg != 0.0).then(|| {
        format!(
            "The head of {} turns a full circle in every cycle, so its motion program resets the \
             azimuth with PSET: watch the first cycles, or set instrument.azimuth_range if the \
             head cannot turn endlessly.",
            schedule.lidar.name
        )
    })
}

/// Zero, unless that lies beyond the end stops.
fn parking_azimuth_deg(instrument: &Instrument) -> f64 {
    let first_stop_deg = instrument.azimuth_range_deg.map_or(0.0, |[first, _]| first);
    instrument.head_azimuth_deg(0.0).unwrap_or(first_stop_deg)
}

/// Azimuths for the controller, whose X axis is a line and not a circle: told 350 and then 10, it
/// would turn 340° back in the time planned for 20° ahead.
#[derive(Debug, PartialEq)]
struct Track {
    azimuths_deg: Vec<f64>,
    /// How far the head has turned after a whole cycle: a multiple of 360.
    winding_deg: f64,
}

impl Track {
    fn of(schedule: &Schedule) -> Self {
        let azimuths_deg = schedule.stares.iter().map(|stare| stare.beam.azimuth_deg);
        Self::new(azimuths_deg.collect(), &schedule.project.instrument)
    }

    fn new(mut azimuths_deg: Vec<f64>, instrument: &Instrument) -> Self {
        if instrument.azimuth_range_deg.is_some() {
            for azimuth_deg in &mut azimuths_deg {
                *azimuth_deg = instrument.head_azimuth_deg(*azimuth_deg).unwrap_or(*azimuth_deg);
            }
            return Self { azimuths_deg, winding_deg: 0.0 };
        }

        let plain_deg = azimuths_deg.clone();
        let mut winding_deg = 0.0;
        for (index, azimuth_deg) in azimuths_deg.iter_mut().enumerate() {
            *azimuth_deg += winding_deg;
            let step_deg = plain_deg[(index + 1) % plain_deg.len()] - plain_deg[index];
            // Half a turn is as long either way, so it takes the way that does not cross north.
            if step_deg.abs() > 180.0 {
                winding_deg -= 360.0_f64.copysign(step_deg);
            }
        }
        // Round zero, where the head parks, rather than round 360.
        if azimuths_deg.iter().any(|&azimuth_deg| azimuth_deg >= 360.0) {
            azimuths_deg.iter_mut().for_each(|azimuth_deg| *azimuth_deg -= 360.0);
        }
        Self { azimuths_deg, winding_deg }
    }

    /// The turn from the parked position to the first stop.
    fn start(&self, schedule: &Schedule) -> Option<Turn> {
        Some(Turn {
            azimuth_deg: self.azimuths_deg.first()?
                - parking_azimuth_deg(&schedule.project.instrument),
            elevation_deg: schedule.stares.first()?.beam.elevation_deg,
        })
    }

    /// The move that arrives at each stop.
    fn moves(&self, schedule: &Schedule) -> Vec<Move> {
        let aims = || {
            let stares = self.azimuths_deg.iter().zip(&schedule.stares);
            stares.map(|(&azimuth_deg, stare)| [azimuth_deg, stare.beam.elevation_deg])
        };
        let before_first = aims().next_back().map(|[x, y]| [x - self.winding_deg, y]);
        let legs = before_first.into_iter().chain(aims()).zip(aims());
        let timed = |((from, to), stare): (([f64; 2], [f64; 2]), &Stare)| {
            let turn = Turn { azimuth_deg: to[0] - from[0], elevation_deg: to[1] - from[1] };
            Move::new(to, turn, stare.move_ms, &schedule.project.instrument)
        };
        legs.zip(&schedule.stares).map(timed).collect()
    }
}

/// A trapezoid of speed. The controller takes TA + max(TA, TM) for it.
struct Move {
    /// Azimuth and elevation.
    aim_deg: [f64; 2],
    turn: Turn,
    whole_ms: u64,
    /// TA.
    ramp_ms: f64,
    /// TM: from the start to where braking begins.
    unbraked_ms: f64,
}

impl Move {
    fn new(aim_deg: [f64; 2], turn: Turn, whole_ms: u64, instrument: &Instrument) -> Self {
        // Rounded up, which is gentler. The controller divides by it, even for a move of no length.
        let ramp_ms = rounded(turn.ramp_ms(whole_ms, instrument) + 0.0049, 2).max(0.5);
        let unbraked_ms = rounded(whole_ms as f64 - ramp_ms, 2).max(ramp_ms);
        Self { aim_deg, turn, whole_ms, ramp_ms, unbraked_ms }
    }

    fn peak_dps(&self, turn_deg: f64) -> f64 {
        1e3 * turn_deg.abs() / self.unbraked_ms
    }
}

#[derive(Default)]
struct Program {
    text: String,
    depth: usize,
}

impl Program {
    /// Ten seconds in which to reach the first point, if the client asks for them.
    fn lead_in(&mut self, aim_deg: [f64; 2], instrument: &Instrument) {
        // With this ramp, any feed rate up to the top speed keeps to the acceleration.
        self.ramp_up_to(instrument.azimuth_axis().speed_dps, instrument);
        self.only_if("P1005=1", |program| {
            program.start_timer(10_000);
            program.repeat("I5111>0", |program| {
                program.only_if("P1004=1", |program| {
                    program.only_if("P1008=0", |program| {
                        program.line("F(P1011)");
                        program.aim(aim_deg);
                    });
                });
                program.line("P1004=0");
            });
        });
    }

    /// The timer runs alongside the move, so that every lidar of a system arrives in step.
    fn move_to(&mut self, step: &Move) {
        self.start_timer(step.whole_ms);
        self.line(format!("TA({})TM({})", step.ramp_ms, step.unbraked_ms));
        self.aim(step.aim_deg);
        self.wait_while("I5111>0");
        self.wait_until_in_position();
    }

    /// Motor 3 emits a laser trigger for each count that it is jogged.
    fn stare(&mut self, accumulation_ms: u32, pulse_rate_hz: u32) {
        let triggers = u64::from(pulse_rate_hz) * u64::from(accumulation_ms) / 1000;
        self.line(format!("CMD\"#3j^{triggers}\""));
        self.start_timer(accumulation_ms);
        self.wait_while("I5111>0");
        self.wait_while("M333=0");
        self.line("DWELL1");
        // The client holds back the lidar that has run ahead of its partners.
        self.only_if("P1983>0", |program| {
            program.start_timer("P1983");
            program.wait_while("I5111>0");
            program.lines(["P1984=P1983", "P1988=P1988+1", "P1983=0"]);
        });
    }

    /// Makes the next move one at a set speed, instead of in a set time.
    fn feed(&mut self, speed_dps: f64, instrument: &Instrument) {
        self.ramp_up_to(speed_dps, instrument);
        self.line(format!("F{speed_dps}"));
    }

    fn ramp_up_to(&mut self, speed_dps: f64, instrument: &Instrument) {
        let (azimuth, elevation) = (instrument.azimuth_axis(), instrument.elevation_axis());
        let acceleration_dps2 = azimuth.acceleration_dps2.min(elevation.acceleration_dps2);
        self.line(format!("TA({})", (1e3 * speed_dps / acceleration_dps2).ceil()));
    }

    fn aim(&mut self, [azimuth_deg, elevation_deg]: [f64; 2]) {
        self.line(format!("X({:.2})Y({:.2})", rounded(azimuth_deg, 2), rounded(elevation_deg, 2)));
    }

    fn start_timer(&mut self, ms: impl std::fmt::Display) {
        self.line(format!("I5111=({ms})*8388608/I10"));
    }

    fn wait_until_in_position(&mut self) {
        self.wait_while("M133=0 OR M233=0");
    }

    fn wait_while(&mut self, condition: &str) {
        self.repeat(condition, |_| {});
    }

    fn repeat(&mut self, condition: &str, body: impl FnOnce(&mut Self)) {
        self.block("WHILE", condition, body);
    }

    fn only_if(&mut self, condition: &str, body: impl FnOnce(&mut Self)) {
        self.block("IF", condition, body);
    }

    fn block(&mut self, keyword: &str, condition: &str, body: impl FnOnce(&mut Self)) {
        self.line(format!("{keyword}({condition})"));
        self.depth += 1;
        body(self);
        self.depth -= 1;
        self.line(format!("END{keyword}"));
    }

    fn lines(&mut self, lines: impl IntoIterator<Item = impl AsRef<str>>) {
        lines.into_iter().for_each(|line| self.line(line));
    }

    fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend(std::iter::repeat_n("    ", self.depth).chain([line.as_ref(), "\n"]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn track(azimuths_deg: &[f64], azimuth_range_deg: Option<[f64; 2]>) -> (Vec<f64>, f64) {
        let instrument = Instrument { azimuth_range_deg, ..Instrument::default() };
        let track = Track::new(azimuths_deg.to_vec(), &instrument);
        (track.azimuths_deg, track.winding_deg)
    }

    #[test]
    fn azimuths_stay_plain_unless_the_short_way_crosses_north() {
        assert_eq!(track(&[200.0, 350.0, 270.0], None), (vec![200.0, 350.0, 270.0], 0.0));
        assert_eq!(track(&[90.0, 270.0], None), (vec![90.0, 270.0], 0.0));
        assert_eq!(track(&[350.0, 10.0, 30.0], None), (vec![-10.0, 10.0, 30.0], 0.0));
        assert_eq!(track(&[10.0, 350.0], None), (vec![10.0, -10.0], 0.0));
    }

    #[test]
    fn a_tour_round_the_lidar_winds_a_full_turn() {
        assert_eq!(track(&[0.0, 120.0, 240.0], None), (vec![0.0, 120.0, 240.0], 360.0));
        assert_eq!(track(&[120.0, 0.0, 240.0], None), (vec![120.0, 0.0, -120.0], -360.0));
    }

    #[test]
    fn a_wide_turn_cruises_and_a_narrow_one_does_not() {
        let times_ms = |azimuth_deg, whole_ms| {
            let turn = Turn { azimuth_deg, elevation_deg: 0.0 };
            let step = Move::new([0.0; 2], turn, whole_ms, &Instrument::default());
            [step.ramp_ms, step.unbraked_ms]
        };
        assert_eq!(times_ms(100.0, 2500), [500.0, 2000.0]);
        assert_eq!(times_ms(-3.0, 2500), [500.0, 2000.0]);
        assert_eq!(times_ms(16.0, 801), [400.5, 400.5]);
        assert_eq!(times_ms(0.0, 0), [0.5, 0.5]);
    }

    #[test]
    fn a_head_with_end_stops_stays_between_them() {
        assert_eq!(track(&[350.0, 10.0], Some([0.0, 360.0])), (vec![350.0, 10.0], 0.0));
        assert_eq!(track(&[230.0, 130.0], Some([-135.0, 135.0])), (vec![-130.0, 130.0], 0.0));
        let parked = |azimuth_range_deg| {
            parking_azimuth_deg(&Instrument { azimuth_range_deg, ..Instrument::default() })
        };
        assert_eq!(
            [None, Some([90.0, 270.0]), Some([200.0, 400.0])].map(parked),
            [0.0, 90.0, 360.0]
        );
    }
}

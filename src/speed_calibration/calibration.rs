//! The result of a calibration, and what the user should know about it.

use super::budget::{COVERAGE_FACTOR, SpeedBudget};
use super::clock::ClockMatch;
use super::filters::{Period, Selection, WindFrom};
use super::fit::{BIN_WIDTH_MPS, BeamDirection, Gain, Line, MIN_PERIODS_IN_BIN, Projection};
use super::mast::MastRecord;
use super::method::Method;
use super::request::SpeedRequest;
use super::stare::Stare;
use crate::export::text::rounded;
use crate::geometry::{Beam, turn_deg};
use crate::measured::Spread;
use crate::project::InputUncertainty;
use crate::words::{counted, listed};

/// The published calibrations all have more than 0.9998, and gains within 1 %.
const FAIR_R_SQUARED: f64 = 0.98;
const FAIR_GAIN_ERROR: f64 = 0.05;

#[derive(Debug, Clone)]
pub struct SpeedCalibration {
    pub request: SpeedRequest,
    pub lidar: String,
    /// As the lidar showed it, with the range of the gate.
    pub shown_beam: Beam,
    /// Which of the mast's columns was read as what.
    pub mast_columns: String,
    pub clock: ClockMatch,
    pub selection: Selection,
    pub projection: Projection,
    /// This and the gain's are standard uncertainties from the scatter alone.
    pub direction_uncertainty_deg: f64,
    /// The lidar's speed over the reference.
    pub gain: f64,
    pub gain_uncertainty: f64,
    /// Through the periods, and not forced through zero.
    pub line: Line,
    /// By speed. There are at least two.
    pub bins: Vec<Bin>,
    /// The centre and the count of each that is left out, within the speeds of the filter.
    pub thin_bins: Vec<(f64, usize)>,
    pub warnings: Vec<String>,
}

/// The means of the periods whose reference speed is near `centre_mps`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bin {
    pub centre_mps: f64,
    pub periods: usize,
    pub reference_mps: f64,
    pub lidar_mps: f64,
    pub budget: SpeedBudget,
    /// Of the lidar's speed once it is divided by the gain.
    pub expanded_uncertainty_mps: f64,
}

impl Bin {
    pub fn expanded_percent(&self) -> f64 {
        100.0 * self.expanded_uncertainty_mps / self.reference_mps
    }
}

pub(super) struct Sources<'a> {
    pub stare: &'a Stare,
    pub mast: &'a MastRecord,
    pub clock: ClockMatch,
}

impl SpeedCalibration {
    pub(super) fn of(
        request: SpeedRequest,
        sources: &Sources,
        selection: Selection,
        direction: &BeamDirection,
        gain: Gain,
    ) -> Self {
        let projection = direction.projection;
        let method = Method {
            beam_direction_deg: request.method.beam_direction_deg.max(direction.uncertainty_deg),
            gain_percent: request.method.gain_percent.max(100.0 * gain.uncertainty),
            ..request.method
        };
        let bin = |(&number, members): (&u32, &Vec<usize>)| {
            let mean = |value: &dyn Fn(&Period) -> f64| {
                members
                    .iter()
                    .map(|&index| value(&selection.periods[index]))
                    .collect::<Spread>()
                    .mean()
            };
            let part = |part: fn(SpeedBudget) -> f64| {
                mean(&|it| part(SpeedBudget::of(it, projection, gain.value, &method)))
            };
            Bin {
                centre_mps: f64::from(number) * BIN_WIDTH_MPS,
                periods: members.len(),
                reference_mps: mean(&|it| projection.speeds_mps(it)[0]),
                lidar_mps: mean(&|it| projection.speeds_mps(it)[1]),
                budget: SpeedBudget {
                    cup_mps: part(|it| it.cup_mps),
                    position_mps: part(|it| it.position_mps),
                    angles_mps: part(|it| it.angles_mps),
                    gain_mps: part(|it| it.gain_mps),
                },
                expanded_uncertainty_mps: part(SpeedBudget::expanded_mps),
            }
        };
        let bins =
            gain.bins.iter().map(bin).filter(|bin| bin.periods >= MIN_PERIODS_IN_BIN).collect();
        let wanted = (method.min_speed_mps / BIN_WIDTH_MPS).ceil() as u32
            ..=(method.max_speed_mps / BIN_WIDTH_MPS) as u32;
        let count = |number: u32| {
            (f64::from(number) * BIN_WIDTH_MPS, gain.bins.get(&number).map_or(0, Vec::len))
        };

        let mut calibration = Self {
            request,
            lidar: sources.stare.lidar.clone(),
            shown_beam: sources.stare.beam,
            mast_columns: sources.mast.description.clone(),
            clock: sources.clock.clone(),
            line: projection.line(&selection.periods),
            selection,
            projection,
            direction_uncertainty_deg: direction.uncertainty_deg,
            gain: gain.value,
            gain_uncertainty: gain.uncertainty,
            bins,
            thin_bins: wanted
                .map(count)
                .filter(|(_, periods)| *periods < MIN_PERIODS_IN_BIN)
                .collect(),
            warnings: [&sources.stare.warnings[..], &sources.mast.warnings].concat(),
        };
        calibration.warnings.splice(..0, calibration.doubts(direction.from));
        calibration
    }

    fn doubts(&self, from: WindFrom) -> Vec<String> {
        let mut doubts = Vec::new();
        if let Some(difference) = self.clock.difference() {
            let done = if self.request.keeps_clock {
                "but the offset that was given is kept"
            } else {
                "and this is corrected"
            };
            doubts.push(format!(
                "{difference}, {done}; check both time zones, and whether the mast's times are \
                 starts or ends"
            ));
        }
        if !self.thin_bins.is_empty() {
            doubts.push(format!(
                "{} too thin, with fewer than {MIN_PERIODS_IN_BIN} periods, and left out: {}; the calibration does not cover those speeds",
                if self.thin_bins.len() == 1 { "1 bin is".into() } else { format!("{} bins are", self.thin_bins.len()) },
                listed(self.thin_bins.iter().map(|(centre_mps, _)| format!("{centre_mps} m/s")))
            ));
        }
        if self.line.r_squared < FAIR_R_SQUARED || (self.gain - 1.0).abs() > FAIR_GAIN_ERROR {
            doubts.push(format!(
                "the lidar follows the mast poorly (gain {:.3}, R² {:.3}); check the range, the columns and their units, and whether the cup is in a wake or iced",
                self.gain, self.line.r_squared
            ));
        }
        let azimuth_deg = self.request.pointing.true_beam(self.shown_beam).azimuth_deg;
        if turn_deg(azimuth_deg, self.projection.direction_deg).abs() > 150.0 {
            doubts.push(format!(
                "the beam's direction is about opposite to the lidar's own azimuth of {azimuth_deg:.1}°; if that is from north, check the sign of the radial speeds and the vane"
            ));
        }
        if from == WindFrom::Behind && self.request.wind_from.is_none() {
            doubts.push("little wind came from ahead of the lidar, so the wind from behind it is used; check that the cup is clear of the mast on that side".into());
        }
        doubts
    }

    /// All that was added to the lidar's clock to match the mast's.
    pub fn clock_offset_s(&self) -> f64 {
        self.request.reading.clock_offset_s + self.clock.applied_s
    }

    /// `others` with the two terms of the radial speed fitted to the bins. No other part of cpt
    /// divides by the gain, so its distance from 1 counts as a further uncertainty.
    pub fn as_input_uncertainty(&self, others: InputUncertainty) -> InputUncertainty {
        let standard = |bin: &Bin| {
            let uncorrected_mps = (self.gain - 1.0) * bin.reference_mps;
            [
                bin.reference_mps,
                (bin.expanded_uncertainty_mps / COVERAGE_FACTOR).hypot(uncorrected_mps),
            ]
        };
        let line = Line::through(self.bins.iter().map(standard));
        let (radial_speed_mps, gain) =
            (rounded(line.offset.clamp(0.0, 10.0), 4), rounded(line.slope.clamp(0.0, 1.0), 5));
        InputUncertainty { radial_speed_mps, gain, ..others }
    }

    /// The main results, each with its title. Uncertainties are expanded.
    pub fn summary(&self) -> Vec<(&'static str, String)> {
        let at = |bin: Option<&Bin>| {
            bin.map_or(String::new(), |bin| {
                format!("{:.2} % at {:.1} m/s", bin.expanded_percent(), bin.reference_mps)
            })
        };
        let (gain_error, direction_error_deg) = (
            COVERAGE_FACTOR * self.gain_uncertainty,
            COVERAGE_FACTOR * self.direction_uncertainty_deg,
        );
        vec![
            ("Gain", format!("{:.4} ± {gain_error:.4}", self.gain)),
            (
                "Beam direction",
                format!("{:.2}° ± {direction_error_deg:.2}°", self.projection.direction_deg),
            ),
            ("U in lowest bin", at(self.bins.first())),
            ("U in highest bin", at(self.bins.last())),
            (
                "Periods",
                format!("{} in {}", self.selection.periods.len(), counted(self.bins.len(), "bin")),
            ),
            ("R²", format!("{:.4}", self.line.r_squared)),
            ("Clock offset", format!("{} s", self.clock_offset_s())),
        ]
    }
}

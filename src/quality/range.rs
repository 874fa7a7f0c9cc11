//! An instrument's range in clear air, by the figure of merit of the 2016 draft of ISO 28902-2.

use crate::project::{Instrument, Limits};

const LIGHT_SPEED_MPS: f64 = 299_792_458.0;
/// The rule of thumb for range is stated for accumulation times up to this.
const LONGEST_ACCUMULATION_MS: u32 = 1000;

/// η · E\[mJ\] · T\[ns\] · D\[m\]² · √(pulses accumulated); `None` if the laser is not described.
pub fn figure_of_merit(instrument: &Instrument) -> Option<f64> {
    let laser = instrument.laser?;
    let pulses = f64::from(instrument.accumulation_ms) / 1000.0 * laser.pulse_rate_hz;
    let pulse = laser.efficiency * laser.pulse_energy_mj * f64::from(instrument.pulse_ns);
    Some(pulse * laser.aperture_m.powi(2) * pulses.sqrt())
}

/// The range in clear air: the one given, else the laser's, else the planning range.
pub fn nominal_range_m(instrument: &Instrument, limits: &Limits) -> f64 {
    instrument.nominal_range_m.or_else(|| laser_range_m(instrument)).unwrap_or(limits.range_m)
}

/// The square root of the figure of merit in km, but no farther than an echo can come from before
/// the next pulse leaves.
fn laser_range_m(instrument: &Instrument) -> Option<f64> {
    let accumulation_ms = instrument.accumulation_ms.min(LONGEST_ACCUMULATION_MS);
    let merit = figure_of_merit(&Instrument { accumulation_ms, ..*instrument })?;
    let unambiguous_m = LIGHT_SPEED_MPS / (2.0 * instrument.laser?.pulse_rate_hz);
    Some((1000.0 * merit.sqrt()).min(unambiguous_m))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::Laser;

    fn lidar(
        pulse_energy_mj: f64,
        pulse_ns: u32,
        aperture_m: f64,
        pulse_rate_hz: f64,
    ) -> Instrument {
        let laser = Laser { efficiency: 0.5, pulse_energy_mj, aperture_m, pulse_rate_hz };
        Instrument { pulse_ns, laser: Some(laser), ..Instrument::default() }
    }

    #[test]
    fn the_drafts_three_examples_round_to_its_figures() {
        let examples = [
            lidar(0.2, 800, 0.12, 10e3),
            lidar(0.1, 400, 0.06, 20e3),
            lidar(2.0, 300, 0.12, 750.0),
        ];
        let figures = examples.map(|example| figure_of_merit(&example).unwrap().round());
        assert_eq!(figures, [115.0, 10.0, 118.0]);
    }

    #[test]
    fn the_range_is_the_given_one_else_the_lasers_else_the_planning_range() {
        let range = |instrument| nominal_range_m(&instrument, &Limits::default()).round();
        let strong = lidar(0.2, 800, 0.12, 10e3);
        assert_eq!(range(Instrument::default()), 3000.0);
        assert_eq!(range(strong), 10_733.0);
        assert_eq!(range(Instrument { accumulation_ms: 4000, ..strong }), 10_733.0);
        assert_eq!(range(Instrument { nominal_range_m: Some(5000.0), ..strong }), 5000.0);
    }

    #[test]
    fn the_pulse_rate_caps_the_range() {
        let range = |rate_hz| nominal_range_m(&lidar(2.0, 800, 0.12, rate_hz), &Limits::default());
        assert_eq!([10e3, 40e3].map(|rate_hz| range(rate_hz).round()), [14_990.0, 3747.0]);
    }
}

//! What the charts of a calibration show, for the window and the report alike.

use super::calibration::SpeedCalibration;
use crate::geometry::turn_deg;

/// More dots than this make a page slow and show no more.
const MAX_DOTS: usize = 3000;

pub struct SpeedChart {
    pub title: &'static str,
    pub caption: &'static str,
    /// What follows a number on each axis.
    pub units: [&'static str; 2],
    /// Between the ticks of a narrow chart.
    pub x_step: f64,
    pub dots: Vec<[f64; 2]>,
    pub line: Vec<[f64; 2]>,
}

impl SpeedChart {
    pub fn all(calibration: &SpeedCalibration) -> [Self; 6] {
        let SpeedCalibration { selection, projection, gain, bins, clock, .. } = calibration;
        let speeds: Vec<[f64; 2]> =
            thinned(&selection.periods).map(|it| projection.speeds_mps(it)).collect();
        let ends_mps =
            [bins.first(), bins.last()].into_iter().flatten().map(|bin| bin.reference_mps);
        let bin_errors =
            bins.iter().map(|bin| [bin.reference_mps, bin.lidar_mps - bin.reference_mps]);
        let uncertainties: Vec<[f64; 2]> =
            bins.iter().map(|bin| [bin.reference_mps, bin.expanded_percent()]).collect();
        let amplitude = gain * projection.elevation_deg.to_radians().cos();
        let share = |it: &super::filters::Period| {
            [
                turn_deg(projection.direction_deg, it.mast.direction_deg),
                -it.radial_mps / it.mast.speed_mps,
            ]
        };
        let cosine = (-60..=60)
            .map(|step| f64::from(3 * step))
            .map(|deg| [deg, amplitude * deg.to_radians().cos()]);
        [
            Self {
                title: "Lidar against reference",
                caption: "The lidar's speed against the reference, and the line of the gain.",
                units: [" m/s", " m/s"],
                x_step: 4.0,
                line: ends_mps.map(|speed_mps| [speed_mps, gain * speed_mps]).collect(),
                dots: speeds.clone(),
            },
            Self {
                title: "Lidar less reference",
                caption: "The lidar's speed less the reference: each period, and the mean of each bin.",
                units: [" m/s", " m/s"],
                x_step: 4.0,
                dots: speeds
                    .iter()
                    .map(|&[reference, lidar]| [reference, lidar - reference])
                    .collect(),
                line: bin_errors.collect(),
            },
            Self {
                title: "Expanded uncertainty",
                caption: "The expanded uncertainty (k = 2) in each bin.",
                units: [" m/s", " %"],
                x_step: 4.0,
                dots: uncertainties.clone(),
                line: uncertainties,
            },
            Self {
                title: "Share along the beam",
                caption: "The speed towards the lidar over the cup's, against the wind's angle to the beam.",
                units: ["°", ""],
                x_step: 90.0,
                dots: thinned(&selection.from_all_directions).map(share).collect(),
                line: cosine.collect(),
            },
            Self {
                title: "Residuals if the beam is turned",
                caption: "The sum of squared residuals in m²/s², if the beam's direction were turned.",
                units: ["°", ""],
                x_step: 0.5,
                dots: projection.residual_curve(&selection.periods),
                line: Vec::new(),
            },
            Self {
                title: "Match if the clock is shifted",
                caption: "How well the lidar follows the mast (R²), against the hours added to its clock.",
                units: [" h", ""],
                x_step: 6.0,
                dots: Vec::new(),
                line: clock.curve.iter().map(|&[shift_s, fit]| [shift_s / 3600.0, fit]).collect(),
            },
        ]
    }
}

fn thinned<T>(items: &[T]) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len().div_ceil(MAX_DOTS).max(1))
}

//! Weighted least squares of the exact rotation, by Gauss and Newton's method.

use super::{Observation, Parameter, USUAL_UNCERTAINTY_DEG};
use crate::error::{Error, Result};
use crate::geometry::{Beam, Curvature, Pointing, turn_deg};
use crate::placement::Lidar;
use crate::statistics::median;

/// A real pointing settles in three or four.
const MOST_STEPS: usize = 12;
const SETTLED_DEG: f64 = 1e-8;
/// For the derivatives.
const NUDGE_DEG: f64 = 1e-5;
/// Where a lidar can get an echo, seen from above.
const DISTANCES_M: std::ops::RangeInclusive<f64> = 1.0..=50_000.0;

/// The true direction of a target, and the one that the lidar showed.
#[derive(Debug, Clone, Copy)]
pub struct Pair {
    /// With its azimuth from the project's north.
    pub true_beam: Beam,
    pub shown: Beam,
    pub uncertainty_deg: f64,
    /// Whether the user gave the uncertainty.
    pub is_stated: bool,
}

impl Pair {
    pub fn of(lidar: &Lidar, curvature: Curvature, observation: &Observation) -> Result<Self> {
        let Observation { ref name, position, azimuth_deg, elevation_deg, .. } = *observation;
        let distance_m = lidar.position.xy().distance_m(position.xy());
        if !DISTANCES_M.contains(&distance_m) {
            return Err(Error::new(
                format!("target {name} is {distance_m:.0} m from lidar {}", lidar.name),
                "check that its x and y are in the project's working system",
            ));
        }
        let true_beam =
            Beam::between(lidar.position, position, curvature).turned(-lidar.north_azimuth_deg);
        Ok(Self {
            true_beam,
            shown: Beam { azimuth_deg, elevation_deg, ..true_beam },
            uncertainty_deg: observation.uncertainty_deg.unwrap_or(USUAL_UNCERTAINTY_DEG),
            is_stated: observation.uncertainty_deg.is_some(),
        })
    }

    /// Shown less predicted, in azimuth and in elevation.
    pub fn residuals_deg(&self, pointing: Pointing) -> [f64; 2] {
        let predicted = pointing.shown_beam(self.true_beam);
        [
            turn_deg(predicted.azimuth_deg, self.shown.azimuth_deg),
            self.shown.elevation_deg - predicted.elevation_deg,
        ]
    }

    /// The residuals as angles on the sky, in units of their uncertainty.
    fn misses(&self, pointing: Pointing) -> [f64; 2] {
        let [azimuth_deg, elevation_deg] = self.residuals_deg(pointing);
        let across_deg = azimuth_deg * self.true_beam.elevation_deg.to_radians().cos();
        [across_deg / self.uncertainty_deg, elevation_deg / self.uncertainty_deg]
    }
}

/// How well each parameter is known beforehand, as a standard uncertainty. At 0 it is held.
#[derive(Debug, Clone, Copy)]
pub struct Priors([f64; 4]);

impl Priors {
    pub fn holding(held: &[Parameter]) -> Self {
        Self(Parameter::ALL.map(|it| if held.contains(&it) { 0.0 } else { f64::INFINITY }))
    }

    /// With these, any target gives a solution.
    pub fn tilts_within(tilt_deg: f64) -> Self {
        Self(Parameter::ALL.map(|it| if it.is_tilt() { tilt_deg } else { f64::INFINITY }))
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Fit {
    pub pointing: Pointing,
    /// The sum of the squared residuals, each in units of its uncertainty.
    pub chi_squared: f64,
    /// The number of observed angles, less the number of values that they settle.
    pub freedom: f64,
    variances: [f64; 4],
}

impl Fit {
    /// `expected` has the values that the priors lie round. Its heading may be anything.
    pub fn of(pairs: &[Pair], expected: Pointing, Priors(priors_deg): Priors) -> Self {
        let mut pointing = Pointing { heading_offset_deg: rough_heading_deg(pairs), ..expected };
        let mut covariance = [[0.0; 4]; 4];
        for _ in 0..MOST_STEPS {
            let (mut normal, mut pull) = normal_equations(pairs, pointing, priors_deg);
            for (row, parameter) in Parameter::ALL.into_iter().enumerate() {
                // A held parameter's row is empty: any weight keeps it where it is.
                let weight = if priors_deg[row] == 0.0 { 1.0 } else { priors_deg[row].powi(-2) };
                normal[row][row] += weight;
                pull[row] += weight * (parameter.of(expected) - parameter.of(pointing));
            }
            covariance = inverse(normal);
            let steps_deg = covariance.map(|row| (0..4).map(|at| row[at] * pull[at]).sum::<f64>());
            for (parameter, step_deg) in Parameter::ALL.into_iter().zip(steps_deg) {
                pointing = parameter.changed(pointing, step_deg);
            }
            if steps_deg.iter().all(|step_deg| step_deg.abs() < SETTLED_DEG) {
                break;
            }
        }
        pointing.heading_offset_deg = turn_deg(0.0, pointing.heading_offset_deg);

        let variances = [0, 1, 2, 3].map(|at| covariance[at][at]);
        let settled = (variances.iter().zip(priors_deg))
            .map(|(variance, prior_deg)| (1.0 - variance / prior_deg.powi(2)).max(0.0));
        let misses = pairs.iter().flat_map(|pair| pair.misses(pointing));
        Self {
            pointing,
            chi_squared: misses.map(|miss| miss * miss).sum(),
            freedom: (2.0 * pairs.len() as f64 - settled.sum::<f64>()).round(),
            variances,
        }
    }

    pub fn uncertainty_deg(&self, parameter: Parameter) -> f64 {
        self.variances[parameter as usize].sqrt()
    }
}

/// The middle one of the headings that the targets give singly, which no stray target disturbs.
fn rough_heading_deg(pairs: &[Pair]) -> f64 {
    let headings =
        || pairs.iter().map(|it| turn_deg(it.shown.azimuth_deg, it.true_beam.azimuth_deg));
    let sum = |part: fn(f64) -> f64| headings().map(|deg| part(deg.to_radians())).sum::<f64>();
    let mean_deg = sum(f64::sin).atan2(sum(f64::cos)).to_degrees();
    mean_deg + median(headings().map(|deg| turn_deg(mean_deg, deg))).unwrap_or(0.0)
}

/// JᵀJ and Jᵀr of the misses.
fn normal_equations(
    pairs: &[Pair],
    pointing: Pointing,
    priors_deg: [f64; 4],
) -> ([[f64; 4]; 4], [f64; 4]) {
    let (mut normal, mut pull) = ([[0.0; 4]; 4], [0.0; 4]);
    for pair in pairs {
        let misses = pair.misses(pointing);
        let nudged = Parameter::ALL.map(|it| {
            let is_held = priors_deg[it as usize] == 0.0;
            if is_held { misses } else { pair.misses(it.changed(pointing, NUDGE_DEG)) }
        });
        for (angle, miss) in misses.into_iter().enumerate() {
            let slopes = nudged.map(|nudged| (miss - nudged[angle]) / NUDGE_DEG);
            for row in 0..4 {
                pull[row] += slopes[row] * miss;
                (0..4).for_each(|column| normal[row][column] += slopes[row] * slopes[column]);
            }
        }
    }
    (normal, pull)
}

/// Of a positive definite matrix, which needs no pivoting.
fn inverse(mut matrix: [[f64; 4]; 4]) -> [[f64; 4]; 4] {
    for pivot in 0..4 {
        let scale = 1.0 / std::mem::replace(&mut matrix[pivot][pivot], 1.0);
        matrix[pivot] = matrix[pivot].map(|value| value * scale);
        for row in (0..4).filter(|&row| row != pivot) {
            let factor = std::mem::take(&mut matrix[row][pivot]);
            matrix[row] =
                [0, 1, 2, 3].map(|column| matrix[row][column] - factor * matrix[pivot][column]);
        }
    }
    matrix
}

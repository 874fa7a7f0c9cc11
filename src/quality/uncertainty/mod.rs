//! First-order propagation of uncertainty (GUM) from radial speeds to the horizontal wind.
//!
//! A beam at azimuth a and elevation e measures cos e · (u sin a + v cos a) + w sin e, and u and v
//! are the least-squares solution with w taken as zero. Over wind directions it is the variances
//! that are averaged, so a result is the standard uncertainty of a sample drawn from the rose.

#[cfg(test)]
mod tests;

use std::array;
use std::f64::consts::PI;

use super::Reconstruction;
use super::beam_vector::{BeamVector, Vector, unit};
use crate::geometry::Beam;
use crate::input::WindRose;
use crate::project::{InputUncertainty, Wind};

/// The step between the directions of a polar plot, and of a wind from all directions alike.
const STEP_DEG: u32 = 5;
/// The gradient of a power law has no bound at the ground.
const MIN_HEIGHT_M: f64 = 1.0;

/// Standard uncertainties of the horizontal wind at a point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Uncertainty {
    pub speed_mps: f64,
    pub direction_deg: f64,
    pub budget: Budget,
}

/// What each source adds to the speed uncertainty. They add in squares.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Budget {
    pub radial_speed_mps: f64,
    pub pointing_mps: f64,
    pub range_mps: f64,
    pub vertical_wind_mps: f64,
}

/// The wind and the instrument's errors, ready to judge any two or three beams.
#[derive(Debug, Clone, PartialEq)]
pub struct UncertaintyModel {
    wind_speed_mps: f64,
    shear: f64,
    errors: InputUncertainty,
    convergence_deg: f64,
    directions: Vec<Direction>,
}

/// A wind direction and its weight. Opposite winds have the same uncertainty, so no sign matters.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Direction {
    along: Vector,
    weight: f64,
}

/// How the errors of one beam reach the wind vector.
struct Sensitivity {
    /// The beam's horizontal direction.
    heading: Vector,
    /// The change of the wind vector for 1 m/s more radial speed.
    wind_per_radial: Vector,
    sin_elevation: f64,
    /// The radial speed of a wind along `heading`.
    radial_mps: f64,
    /// The error of radial speed that the azimuth's causes in a wind across `heading`.
    by_azimuth_mps: f64,
    /// The errors that the elevation's and the range's cause in a wind along `heading`.
    by_elevation_mps: f64,
    by_range_mps: f64,
}

impl UncertaintyModel {
    /// Wind directions are from true north and beams from grid north; `convergence_deg` is the true
    /// azimuth of grid north. A sector of the rose counts as wind from its centre.
    pub fn new(
        wind: &Wind,
        errors: &InputUncertainty,
        rose: Option<&WindRose>,
        convergence_deg: f64,
    ) -> Self {
        let from = |true_deg: f64, weight| Direction::new(true_deg - convergence_deg, weight);
        let mut directions: Vec<Direction> = match (wind.direction_deg, rose) {
            (Some(direction_deg), _) => vec![from(direction_deg, 1.0)],
            (None, Some(rose)) => rose.sectors().map(|(deg, share)| from(deg, share)).collect(),
            (None, None) => (0..180)
                .step_by(STEP_DEG as usize)
                .map(|deg| from(f64::from(deg), f64::from(STEP_DEG) / 180.0))
                .collect(),
        };
        if errors.gain == 0.0 && directions.len() > 5 {
            directions = five_that_stand_for(&directions);
        }
        Self {
            wind_speed_mps: wind.speed_mps,
            shear: wind.shear,
            errors: *errors,
            convergence_deg,
            directions,
        }
    }

    /// The uncertainty where two or three beams meet, `height_m` above ground. One beam, or
    /// parallel ones, give no wind vector.
    pub fn estimate(&self, beams: &[Beam], height_m: f64) -> Option<Uncertainty> {
        self.estimate_over(&self.directions, beams, height_m)
    }

    /// As [`Self::estimate`], for one wind: its speed, and where it comes from by true north.
    pub fn at(
        &self,
        speed_mps: f64,
        from_true_deg: f64,
        beams: &[Beam],
        height_m: f64,
    ) -> Option<Uncertainty> {
        let direction = Direction::new(from_true_deg - self.convergence_deg, 1.0);
        let model = Self { wind_speed_mps: speed_mps, directions: Vec::new(), ..*self };
        model.estimate_over(&[direction], beams, height_m)
    }

    /// The `speed_mps` of [`Self::estimate`], at a fraction of its cost.
    pub fn speed_mps(&self, beams: &[BeamVector], height_m: f64) -> Option<f64> {
        self.variances(&self.directions, beams, height_m, |along| along).map(total)
    }

    /// The uncertainty for each true wind direction, every 5° from north.
    pub fn polar(&self, beams: &[Beam], height_m: f64) -> Vec<(f64, Uncertainty)> {
        let at =
            |true_deg| Some((true_deg, self.at(self.wind_speed_mps, true_deg, beams, height_m)?));
        (0..360).step_by(STEP_DEG as usize).map(f64::from).filter_map(at).collect()
    }

    fn estimate_over(
        &self,
        directions: &[Direction],
        beams: &[Beam],
        height_m: f64,
    ) -> Option<Uncertainty> {
        let beams: &[BeamVector] = &beams.iter().map(|&beam| beam.into()).collect::<Vec<_>>();
        let along = self.variances(directions, beams, height_m, |along| along)?;
        let across = self.variances(directions, beams, height_m, right_of)?;
        let [radial_speed_mps, pointing_mps, range_mps, vertical_wind_mps] = along.map(f64::sqrt);
        Some(Uncertainty {
            speed_mps: total(along),
            direction_deg: (total(across) / self.wind_speed_mps).to_degrees(),
            budget: Budget { radial_speed_mps, pointing_mps, range_mps, vertical_wind_mps },
        })
    }

    /// The variance from each source, in the order of [`Budget`], of one component of the wind.
    /// `component` gives that component's direction from the wind's.
    fn variances(
        &self,
        directions: &[Direction],
        beams: &[BeamVector],
        height_m: f64,
        component: impl Fn(Vector) -> Vector,
    ) -> Option<[f64; 4]> {
        Some(match *beams {
            [a, b] => self.propagate(directions, &self.sensitivities([a, b], height_m)?, component),
            [a, b, c] => {
                self.propagate(directions, &self.sensitivities([a, b, c], height_m)?, component)
            }
            _ => return None,
        })
    }

    fn sensitivities<const N: usize>(
        &self,
        beams: [BeamVector; N],
        height_m: f64,
    ) -> Option<[Sensitivity; N]> {
        let Reconstruction { wind_per_radial } = Reconstruction::of_vectors(&beams)?;
        let speed_mps = self.wind_speed_mps;
        let gradient_per_m = self.shear / height_m.max(MIN_HEIGHT_M);
        Some(array::from_fn(|i| {
            let BeamVector { heading, sin_elevation: sin, cos_elevation: cos, range_m } = beams[i];
            let radial_mps = speed_mps * cos;
            let radial_per_rise = radial_mps * gradient_per_m;
            Sensitivity {
                heading,
                wind_per_radial: wind_per_radial[i],
                sin_elevation: sin,
                radial_mps,
                by_azimuth_mps: radial_mps * self.errors.azimuth_deg.to_radians(),
                by_elevation_mps: (radial_per_rise * range_m * cos - speed_mps * sin)
                    * self.errors.elevation_deg.to_radians(),
                by_range_mps: radial_per_rise * sin * self.errors.range_m,
            }
        }))
    }

    fn propagate<const N: usize>(
        &self,
        directions: &[Direction],
        beams: &[Sensitivity; N],
        component: impl Fn(Vector) -> Vector,
    ) -> [f64; 4] {
        let InputUncertainty { radial_speed_mps, gain, correlation, vertical_wind_mps, .. } =
            self.errors;
        let mut variances = [0.0; 4];
        for &Direction { along, weight } in directions {
            let [mut own, mut shared, mut pointing, mut range, mut vertical] = [0.0; 5];
            for beam in beams {
                let effect = dot(component(along), beam.wind_per_radial);
                let (cos, sin) = (dot(along, beam.heading), dot(along, right_of(beam.heading)));
                let radial = effect * (radial_speed_mps + gain * (beam.radial_mps * cos).abs());
                own += radial * radial;
                shared += radial;
                pointing += (effect * sin * beam.by_azimuth_mps).powi(2)
                    + (effect * cos * beam.by_elevation_mps).powi(2);
                range += (effect * cos * beam.by_range_mps).powi(2);
                // All beams see the same vertical wind, so its effects add before they are squared.
                vertical += effect * beam.sin_elevation * vertical_wind_mps;
            }
            let radial = (1.0 - correlation) * own + correlation * shared * shared;
            for (sum, variance) in
                variances.iter_mut().zip([radial, pointing, range, vertical * vertical])
            {
                *sum += weight * variance;
            }
        }
        // Negative weights can round a variance of zero to just below it.
        variances.map(|variance| variance.max(0.0))
    }
}

impl Direction {
    fn new(grid_deg: f64, weight: f64) -> Self {
        Self { along: unit(grid_deg), weight }
    }
}

/// Five directions that give exactly the same mean as `directions`, provided there is no gain.
///
/// The variance is then a sum of 1, sin 2θ, cos 2θ, sin 4θ and cos 4θ, which five values fix. Each
/// weight is the mean of that value's interpolating (Dirichlet) kernel, and may be negative.
fn five_that_stand_for(directions: &[Direction]) -> Vec<Direction> {
    let node = |node_rad: f64| {
        let share = |&Direction { along: [east, north], weight }: &Direction| {
            let apart = east.atan2(north) - node_rad;
            weight * (1.0 + 2.0 * (2.0 * apart).cos() + 2.0 * (4.0 * apart).cos()) / 5.0
        };
        Direction::new(node_rad.to_degrees(), directions.iter().map(share).sum())
    };
    (0..5).map(|k| node(f64::from(k) * PI / 5.0)).collect()
}

fn total(variances: [f64; 4]) -> f64 {
    variances.iter().sum::<f64>().sqrt()
}

fn right_of([east, north]: Vector) -> Vector {
    [north, -east]
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

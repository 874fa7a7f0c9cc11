//! Invented observations, made with rotation matrices that owe nothing to the product's geometry.

mod fit;
mod scans;
mod tables;

use super::*;
use crate::geometry::{Xy, Xyz};

const TRUTH: Pointing = Pointing {
    heading_offset_deg: -137.4,
    elevation_offset_deg: 0.21,
    tilt_north_deg: -0.34,
    tilt_east_deg: 0.47,
};

/// A lidar at the origin whose pointing is not known.
fn lidar() -> Lidar {
    Lidar {
        name: "ws1".into(),
        position: Xyz::default(),
        mount_height_m: None,
        convergence_deg: 0.0,
        north_azimuth_deg: 0.0,
        pointing: Pointing::default(),
        access_distance_m: None,
    }
}

/// The angles that a lidar with `truth` shows for a direction, by Rodrigues' formula.
fn shown_deg(truth: Pointing, azimuth_deg: f64, elevation_deg: f64) -> [f64; 2] {
    let (azimuth, elevation) = (azimuth_deg.to_radians(), elevation_deg.to_radians());
    let v = [elevation.cos() * azimuth.sin(), elevation.cos() * azimuth.cos(), elevation.sin()];
    let tilt_deg = truth.tilt_north_deg.hypot(truth.tilt_east_deg).max(1e-300);
    let k = [truth.tilt_north_deg / tilt_deg, -truth.tilt_east_deg / tilt_deg, 0.0];
    let (sin, cos) = (-tilt_deg.to_radians()).sin_cos();
    let cross = [k[1] * v[2], -k[0] * v[2], k[0] * v[1] - k[1] * v[0]];
    let along = k[0] * v[0] + k[1] * v[1];
    let [east, north, up] =
        [0, 1, 2].map(|i| v[i] * cos + cross[i] * sin + k[i] * along * (1.0 - cos));
    [
        (east.atan2(north).to_degrees() - truth.heading_offset_deg).rem_euclid(360.0),
        up.asin().to_degrees() - truth.elevation_offset_deg,
    ]
}

/// A target 1 km out over flat ground, seen with no error.
fn observed(truth: Pointing, azimuth_deg: f64, elevation_deg: f64) -> Observation {
    let (east, north) = azimuth_deg.to_radians().sin_cos();
    let [shown_azimuth_deg, shown_elevation_deg] = shown_deg(truth, azimuth_deg, elevation_deg);
    Observation {
        name: format!("at {azimuth_deg:.0}"),
        position: Xy::new(1e3 * east, 1e3 * north).with_z(1e3 * elevation_deg.to_radians().tan()),
        azimuth_deg: shown_azimuth_deg,
        elevation_deg: shown_elevation_deg,
        range_m: None,
        uncertainty_deg: Some(0.02),
    }
}

/// A standard normal number, by Box and Muller.
fn normal(random: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (std::f64::consts::TAU * random.f64()).cos()
}

fn errors_deg(calibration: &Calibration) -> [Option<f64>; 4] {
    Parameter::ALL.map(|it| Some(turn_deg(it.of(TRUTH), calibration.fitted_deg(it)?.0).abs()))
}

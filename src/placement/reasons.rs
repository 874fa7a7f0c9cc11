//! Why a point is missed, in words and numbers.

use std::fmt;

use super::{Fault, Lidar, Miss, Pinch, Sighting, Verdict};
use crate::site::Surface;

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::TooFar { range_m, limit_m } => {
                write!(f, "range {} m > {limit_m} m", apart(range_m, limit_m, 0))
            }
            Self::TooNear { range_m, limit_m } => {
                write!(f, "range {} m < {limit_m} m", apart(range_m, limit_m, 0))
            }
            Self::TooSteep { elevation_deg, limit_deg } if elevation_deg < 0.0 => {
                write!(f, "elevation -{}° < -{limit_deg}°", apart(-elevation_deg, limit_deg, 1))
            }
            Self::TooSteep { elevation_deg, limit_deg } => {
                write!(f, "elevation {}° > {limit_deg}°", apart(elevation_deg, limit_deg, 1))
            }
            Self::BeyondEndStops { azimuth_deg } => {
                write!(f, "azimuth {azimuth_deg:.1}° is beyond the head's end stops")
            }
            Self::UnknownGround { distance_m } => {
                write!(f, "crosses unknown ground {distance_m:.0} m out")
            }
            Self::Blocked(pinch) => {
                write!(f, "blocked by {} {}", pinch.obstruction(), shortfall(pinch))
            }
            Self::Clearance(pinch) => {
                write!(f, "inside the clearance over {} {}", pinch.obstruction(), shortfall(pinch))
            }
            Self::EyeSafety(pinch) => write!(f, "under the eye-safe height {}", shortfall(pinch)),
        }
    }
}

impl Pinch {
    /// What lies under the beam here, to follow "blocked by" or "over".
    pub fn obstruction(&self) -> &'static str {
        match self.surface {
            Surface::Ground => "terrain",
            Surface::Water => "water",
            Surface::Forest => "forest",
            Surface::BuiltUp => "buildings",
            Surface::Obstacle => "an obstacle",
        }
    }
}

fn shortfall(pinch: Pinch) -> String {
    format!("{:.0} m out, {} m too low", pinch.distance_m, apart(pinch.room_m.abs(), 0.0, 1))
}

/// `value` with as many decimals as tell it from `limit`, so that no reason reads "5.0° > 5°".
fn apart(value: f64, limit: f64, fewest_decimals: usize) -> String {
    let differs = |decimals: &usize| format!("{value:.decimals$}") != format!("{limit:.decimals$}");
    let decimals = (fewest_decimals..4).find(differs).unwrap_or(4);
    format!("{value:.decimals$}")
}

impl Sighting {
    /// Every fault, and the mount that would cure them; empty if the lidar reaches the point.
    pub fn reason(&self) -> String {
        let faults: Vec<String> = self.faults.iter().map(Fault::to_string).collect();
        let cure = self.mount_needed_m.map(|mount_m| format!(" (needs a {mount_m:.1} m mount)"));
        faults.join("; ") + &cure.unwrap_or_default()
    }
}

impl Verdict {
    /// Why the system of `lidars` misses the point: a line for each lidar at fault, or one for the
    /// pair. Empty if it can measure the point.
    pub fn reasons(&self, lidars: &[Lidar]) -> Vec<String> {
        match self.miss {
            None => Vec::new(),
            Some(Miss::NotReached) => (lidars.iter().zip(&self.sightings))
                .filter(|(_, sighting)| !sighting.reaches())
                .map(|(lidar, sighting)| format!("{}: {}", lidar.name, sighting.reason()))
                .collect(),
            Some(Miss::PoorIntersection { angle_deg, limit_deg }) => {
                vec![format!("beams cross at {}° < {limit_deg}°", apart(angle_deg, limit_deg, 0))]
            }
            Some(Miss::TooUncertain { speed_mps, limit_mps }) => {
                vec![format!(
                    "uncertainty {} m/s > {limit_mps} m/s",
                    apart(speed_mps, limit_mps, 2)
                )]
            }
        }
    }
}

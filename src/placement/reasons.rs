//! Why a point is missed, in words and numbers.

use std::fmt;

use super::{Fault, Lidar, Miss, Pinch, Sighting, Verdict};
use crate::layers::Breach;
use crate::site::Surface;

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Beyond(Breach { figure, value, limit, unit, decimals }) => {
                let sign = if value < limit { '<' } else { '>' };
                write!(f, "{figure} {}{unit} {sign} {limit}{unit}", apart(value, limit, decimals))
            }
            Self::BeyondEndStops { azimuth_deg } => {
                write!(f, "azimuth {azimuth_deg:.1}° is beyond the head's end stops")
            }
            Self::UnknownGround { distance_m } => {
                write!(f, "crosses unknown ground {distance_m:.0} m out")
            }
            Self::TooLow(screen, pinch) => {
                write!(f, "{} {}", screen.failure(pinch.obstruction()), shortfall(pinch))
            }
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
    let depth_m = apart(pinch.room_m.abs(), 0.0, 1);
    match pinch.distance_m {
        0.0 => format!("where it stands, {depth_m} m too low"),
        distance_m => format!("{distance_m:.0} m out, {depth_m} m too low"),
    }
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
                vec![format!(
                    "beams intersect at {}° < {limit_deg}°",
                    apart(angle_deg, limit_deg, 0)
                )]
            }
            Some(Miss::TooUncertain { speed_mps, limit_mps }) => {
                vec![format!(
                    "uncertainty {} m/s > {limit_mps} m/s",
                    apart(speed_mps, limit_mps, 2)
                )]
            }
            Some(Miss::Fragile(shift)) => {
                vec![format!("lost if {} (placement.tolerance)", shift.in_words(lidars))]
            }
        }
    }
}

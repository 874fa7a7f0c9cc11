//! The ground under a beam, for drawing.

use super::beneath::Beneath;
use super::{Lidar, Scene};
use crate::geometry::{Xy, Xyz};
use crate::layers::{Rules, Screen};
use crate::project::MAX_RANGE_M;

/// Fine data is thinned to about this many samples.
const MOST_SAMPLES: usize = 3000;

/// A beam and what lies under it, at the very places where the beam is judged.
#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    /// From the lidar to the point, both included.
    pub samples: Vec<Sample>,
}

/// One place along a beam. Heights are above sea level, and NaN where the ground is unknown.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sample {
    /// The horizontal distance from the lidar.
    pub distance_m: f64,
    pub position: Xy,
    pub ground_z: f64,
    /// Ground + canopy.
    pub top_z: f64,
    pub beam_z: f64,
    /// The lowest that the clearance margin allows, where it applies.
    pub clearance_z: Option<f64>,
    /// The lowest that the eye-safe height allows, where it applies.
    pub eye_safe_z: Option<f64>,
}

impl Scene<'_> {
    pub fn profile(&self, lidar: &Lidar, point: Xyz) -> Profile {
        let line = self.sight_line(lidar, point);
        let screens: Vec<Screen> = self.rules().flat_map(Rules::screens).collect();
        let end = |at: Xyz, distance_m| {
            let ground_z = self.site.ground_z(at.xy()).unwrap_or(f64::NAN);
            let canopy_m = match self.site.canopy_m(at.xy()) {
                0.0 if !self.site.is_finer_than_mesh() => self.site.canopy.bilinear(at.xy()),
                canopy_m => Some(canopy_m),
            };
            Sample {
                distance_m,
                position: at.xy(),
                ground_z,
                top_z: ground_z + canopy_m.unwrap_or(0.0),
                beam_z: at.z,
                clearance_z: None,
                eye_safe_z: None,
            }
        };
        let sample = |place: Beneath| {
            let Beneath { distance_m, position, ground_z, top_z, beam_z, .. } = place;
            let top_of = |is_wanted: fn(&&Screen) -> bool| {
                place.top_of(*screens.iter().find(is_wanted)?, self.site)
            };
            let clearance_z = top_of(|screen| matches!(screen, Screen::Clearance(_)));
            let eye_safe_z = top_of(|screen| matches!(screen, Screen::EyeSafety(_)));
            Sample { distance_m, position, ground_z, top_z, beam_z, clearance_z, eye_safe_z }
        };

        let mut between = Vec::new();
        // A lidar typed into another county would need millions of samples of nothing.
        if line.length_m() <= 2.0 * MAX_RANGE_M {
            between.extend(self.beneath(line, |_| true).filter(|at| at.share > 0.0).map(sample));
        }
        between.sort_by(|a, b| a.distance_m.total_cmp(&b.distance_m));
        let mut samples = vec![end(line.lidar, 0.0)];
        samples.append(&mut between);
        samples.push(end(point, line.length_m()));
        Profile { samples }.thinned(MOST_SAMPLES)
    }
}

impl Profile {
    /// Both ends, and of `most` stretches between them the sample with least room, so that no
    /// obstacle is thinned away. Unknown ground counts as least.
    pub fn thinned(&self, most: usize) -> Self {
        let [first, inner @ .., last] = &self.samples[..] else { return self.clone() };
        let room_m = |sample: &Sample| (sample.beam_z - sample.top_z).max(f64::MIN);
        let stretches = inner.chunks(inner.len().div_ceil(most).max(1));
        let tightest =
            stretches.filter_map(|it| it.iter().min_by(|a, b| room_m(a).total_cmp(&room_m(b))));
        Self { samples: std::iter::once(first).chain(tightest).chain([last]).copied().collect() }
    }
}

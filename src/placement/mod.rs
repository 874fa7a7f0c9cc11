//! Phase 3: judging placed lidars, and finding the best places.

mod beneath;
mod cells;
mod fit;
mod judge;
mod pair;
mod partner;
mod profile;
mod reasons;
mod room;
pub mod search;
mod stance;
#[cfg(test)]
mod tests;

pub use fit::PointFit;
pub use profile::{Profile, Sample};
pub use room::RoomToMove;
pub use stance::{Shift, Stance};

use crate::geometry::{Beam, Pointing, Xy, Xyz};
use crate::layers::{Breach, Screen};
use crate::points::{Point, Turbine};
use crate::project::{Instrument, Limits, Placement};
use crate::quality::{Uncertainty, UncertaintyModel};
use crate::site::{Site, Surface};

/// Everything that decides what a lidar can measure, apart from where it stands.
#[derive(Debug, Clone, Copy)]
pub struct Scene<'a> {
    pub site: &'a Site,
    pub points: &'a [Point],
    pub turbines: &'a [Turbine],
    pub limits: &'a Limits,
    pub placement: &'a Placement,
    pub instrument: &'a Instrument,
    pub uncertainty: &'a UncertaintyModel,
}

/// How much is measured. The derived order is the ranking of designs: turbines, then points.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tally {
    pub turbines: usize,
    pub points: usize,
}

impl Tally {
    pub fn of<'a>(points: impl IntoIterator<Item = &'a Point>) -> Self {
        points.into_iter().fold(Self::default(), |sum, point| Self {
            turbines: sum.turbines + point.turbines.len(),
            points: sum.points + 1,
        })
    }
}

/// A lidar on the site.
#[derive(Debug, Clone, PartialEq)]
pub struct Lidar {
    pub name: String,
    /// Of the beam's origin.
    pub position: Xyz,
    /// Of the beam's origin above the ground; `None` where the ground is unknown.
    pub mount_height_m: Option<f64>,
    /// The meridian convergence here: the true azimuth of grid north.
    pub convergence_deg: f64,
    /// The grid azimuth of the project's north.
    pub north_azimuth_deg: f64,
    /// Counted from the project's north.
    pub pointing: Pointing,
    /// To the nearest road or power line, if the project has any.
    pub access_distance_m: Option<f64>,
}

impl Lidar {
    /// The angles that this lidar must show to send a beam whose azimuth is from grid north.
    pub fn shown_beam(&self, beam: Beam) -> Beam {
        self.pointing.shown_beam(beam.turned(-self.north_azimuth_deg))
    }

    /// Where the beam goes, with its azimuth from grid north, when this lidar shows these angles.
    pub fn grid_beam(&self, shown: Beam) -> Beam {
        self.pointing.true_beam(shown).turned(self.north_azimuth_deg)
    }
}

/// One lidar's view of one point.
#[derive(Debug, Clone, PartialEq)]
pub struct Sighting {
    /// With its azimuth from grid north.
    pub beam: Beam,
    /// Empty if the lidar reaches the point.
    pub faults: Vec<Fault>,
    /// Where the beam has least room, not counting the ground at the lidar's feet. `None` if it
    /// crosses no known ground or is out of range.
    pub tightest: Option<Pinch>,
    /// The lowest mount from which the lidar would reach the point, where height would cure it.
    pub mount_needed_m: Option<f64>,
}

impl Sighting {
    pub fn reaches(&self) -> bool {
        self.faults.is_empty()
    }
}

/// A place under a beam, and the room there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pinch {
    pub position: Xy,
    /// The horizontal distance from the lidar.
    pub distance_m: f64,
    /// Negative where the beam is too low.
    pub room_m: f64,
    pub surface: Surface,
}

/// Why a lidar does not reach a point. Its `Display` says so with the numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fault {
    Beyond(Breach),
    /// The head cannot turn to this azimuth of its own.
    BeyondEndStops {
        azimuth_deg: f64,
    },
    UnknownGround {
        distance_m: f64,
    },
    /// The room is counted from the top of that screen.
    TooLow(Screen, Pinch),
}

/// What a system makes of one point.
#[derive(Debug, Clone, PartialEq)]
pub struct Verdict {
    /// In the order of the lidars.
    pub sightings: Vec<Sighting>,
    /// The best intersection angle of two of the beams; `None` for a single lidar.
    pub intersection_deg: Option<f64>,
    /// `None` for a single lidar, which gets no wind vector, and for parallel beams.
    pub uncertainty: Option<Uncertainty>,
    /// `None` if the system can measure the point.
    pub miss: Option<Miss>,
}

/// Why a system cannot measure a point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Miss {
    /// A sighting has the fault.
    NotReached,
    PoorIntersection {
        angle_deg: f64,
        limit_deg: f64,
    },
    TooUncertain {
        speed_mps: f64,
        limit_mps: f64,
    },
    /// It is measured, but not with this shift, which is within the tolerance.
    Fragile(Shift),
}

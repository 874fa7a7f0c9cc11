//! The four angles that make up a pointing.

use crate::geometry::Pointing;
use crate::project::Lidar;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    HeadingOffset,
    ElevationOffset,
    TiltNorth,
    TiltEast,
}

impl Parameter {
    pub const ALL: [Self; 4] =
        [Self::HeadingOffset, Self::ElevationOffset, Self::TiltNorth, Self::TiltEast];

    /// In the project file and in calibration.json.
    pub fn key(self) -> &'static str {
        self.description().key
    }

    pub fn title(self) -> &'static str {
        self.description().label
    }

    pub fn of(self, mut pointing: Pointing) -> f64 {
        *self.within(&mut pointing)
    }

    pub(super) fn changed(self, mut pointing: Pointing, by_deg: f64) -> Pointing {
        *self.within(&mut pointing) += by_deg;
        pointing
    }

    pub(super) fn is_tilt(self) -> bool {
        matches!(self, Self::TiltNorth | Self::TiltEast)
    }

    pub(super) fn setting(self, lidar: &mut Lidar) -> &mut Option<f64> {
        match self {
            Self::HeadingOffset => &mut lidar.heading_offset_deg,
            Self::ElevationOffset => &mut lidar.elevation_offset_deg,
            Self::TiltNorth => &mut lidar.tilt_north_deg,
            Self::TiltEast => &mut lidar.tilt_east_deg,
        }
    }

    fn description(self) -> crate::project::Setting {
        match self {
            Self::HeadingOffset => Lidar::HEADING_OFFSET,
            Self::ElevationOffset => Lidar::ELEVATION_OFFSET,
            Self::TiltNorth => Lidar::TILT_NORTH,
            Self::TiltEast => Lidar::TILT_EAST,
        }
    }

    fn within(self, pointing: &mut Pointing) -> &mut f64 {
        match self {
            Self::HeadingOffset => &mut pointing.heading_offset_deg,
            Self::ElevationOffset => &mut pointing.elevation_offset_deg,
            Self::TiltNorth => &mut pointing.tilt_north_deg,
            Self::TiltEast => &mut pointing.tilt_east_deg,
        }
    }
}

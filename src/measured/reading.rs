//! What the user knows of a lidar that its logs do not say.

use crate::project::{Lidar, PositiveSpeed};

/// How to read one lidar's logs. What is left out follows the format.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Reading {
    /// To add to the lidar's clock to get UTC.
    pub clock_offset_s: f64,
    /// Whether a positive speed in the logs is towards the lidar.
    pub positive_towards: Option<bool>,
    /// For the logs that number their gates and give no ranges.
    pub gate_spacing_m: Option<f64>,
}

impl Reading {
    pub fn of(lidar: &Lidar) -> Self {
        Self {
            clock_offset_s: lidar.clock_offset_s.unwrap_or(0.0),
            positive_towards: lidar.positive_speed.map(|way| way == PositiveSpeed::Towards),
            gate_spacing_m: lidar.gate_spacing_m,
        }
    }

    /// What is left to do for a converted file, so that a project can name it in place of its logs.
    pub(super) fn after(&self, applied: &Self) -> Self {
        let is_clock_set = self.clock_offset_s == applied.clock_offset_s;
        Self {
            clock_offset_s: if is_clock_set { 0.0 } else { self.clock_offset_s },
            positive_towards: self
                .positive_towards
                .filter(|&way| Some(way) != applied.positive_towards),
            gate_spacing_m: None,
        }
    }
}

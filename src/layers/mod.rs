//! Phase 2: from which cells a lidar reaches each point.

mod constraint;
mod formulas;
mod lanes;
mod mask;
mod point_sets;
mod rules;
mod sight_line;
mod sweep;
#[cfg(test)]
mod tests;
mod window;

use std::collections::BTreeMap;

pub use constraint::{Constraint, LayerNames};
pub use mask::{Mask, set_bits};
pub use point_sets::{PointSets, check_size};
pub use rules::{Breach, Rules, Screen};
pub use sight_line::{Crossing, SightLine};

use crate::site::Site;

/// The constraint layers.
#[derive(Debug, Clone, PartialEq)]
pub struct Layers {
    /// Of each constraint that is switched on.
    pub passing: BTreeMap<Constraint, PointSets>,
    /// All of those together, and empty where no lidar may stand.
    pub combined: PointSets,
}

impl Layers {
    pub fn new(site: &Site, passing: BTreeMap<Constraint, PointSets>) -> Self {
        let combined = PointSets::combined(site, &passing.values().collect::<Vec<_>>());
        Self { passing, combined }
    }

    /// Every layer at once, with nothing kept from earlier work.
    #[cfg(test)]
    pub fn compute(
        site: &Site,
        points: &[crate::geometry::Xyz],
        limits: &crate::project::Limits,
        mount_height_m: f64,
        progress: &crate::progress::Progress,
    ) -> crate::Result<Self> {
        check_size(site.grid(), points.len(), limits.range_m)?;
        let mut passing = BTreeMap::new();
        for constraint in Constraint::ALL {
            if let Some(rules) = Rules::new(constraint, limits, mount_height_m) {
                passing.insert(constraint, PointSets::passing(&rules, site, points, progress)?);
            }
        }
        Ok(Self::new(site, passing))
    }
}

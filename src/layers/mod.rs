//! Phase 2: from which cells a lidar reaches each point.

mod chunk;
mod formulas;
mod mask;
mod point_sets;
mod rules;
mod sight_line;
mod sweep;
#[cfg(test)]
mod tests;
mod window;

pub use mask::Mask;
pub use point_sets::{PointSets, check_size};
pub use rules::{Constraint, Rules};
pub use sight_line::{Crossing, SightLine};

/// The constraint layers.
#[derive(Debug, Clone, PartialEq)]
pub struct Layers {
    pub range: PointSets,
    pub elevation_angle: PointSets,
    /// With the clearance margin, where one is set.
    pub line_of_sight: PointSets,
    /// Only with an eye-safe height.
    pub eye_safety: Option<PointSets>,
    /// All of the above, and empty where no lidar may stand.
    pub combined: PointSets,
}

#[cfg(test)]
impl Layers {
    /// Every layer at once, with nothing kept from earlier work.
    pub fn compute(
        site: &crate::site::Site,
        points: &[crate::geometry::Xyz],
        limits: &crate::project::Limits,
        mount_height_m: f64,
        progress: &crate::progress::Progress,
    ) -> crate::Result<Self> {
        check_size(site.grid(), points.len(), limits.range_m)?;
        let layer = |test| {
            let rules = Rules::new(test, limits, mount_height_m);
            rules.map(|rules| PointSets::passing(&rules, site, points, progress)).transpose()
        };
        let required = |test| {
            layer(test)?.ok_or_else(|| crate::Error::new("a layer has no rules", "set its limit"))
        };
        let range = required(Constraint::Range)?;
        let elevation_angle = required(Constraint::ElevationAngle)?;
        let line_of_sight = required(Constraint::LineOfSight)?;
        let eye_safety = layer(Constraint::EyeSafety)?;
        let mut all = vec![&range, &elevation_angle, &line_of_sight];
        all.extend(&eye_safety);
        let combined = PointSets::combined(site, &all);
        Ok(Self { range, elevation_angle, line_of_sight, eye_safety, combined })
    }
}

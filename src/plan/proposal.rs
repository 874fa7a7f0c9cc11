//! A design that a search found, what it can promise, and how it gets into a project.

use super::Design;
use crate::placement::Tally;
use crate::placement::search::Found;
use crate::project::{Alternative, Lidar, OwnPoint, Project};
use crate::site::Site;

/// A design that a search found.
#[derive(Debug, Clone)]
pub struct Proposal {
    pub lidars: Vec<Lidar>,
    /// All the project's points; `None` if they stay as they are.
    pub points: Option<Vec<OwnPoint>>,
    pub design: Design,
    pub search: Search,
    /// The points that `points` replace.
    pub(super) replaced: Vec<OwnPoint>,
}

/// What a search can promise. Its lidars stand at the centres of cells, where the layers and the
/// settings of `[placement]` allow them.
#[derive(Debug, Clone, PartialEq)]
pub struct Search {
    /// Whether no design measures more: of these points if they are fixed, or else with any points.
    pub proven: bool,
    /// No better design, in the same sense, measures more turbines.
    pub most_turbines: usize,
    pub scope: Scope,
    /// Whether the site has finer data than its mesh. A cell that the mesh's layers rule out was not
    /// tried on that, so a proof or a bound that rests on the layers does not cover it.
    pub has_finer_data: bool,
    /// What the first system measures, the first two, and so on.
    pub growth: Vec<Tally>,
}

/// What a search was free to choose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(
    clippy::enum_variant_names,
    reason = "a search is about lidars too, so `Fixed` would mislead"
)]
pub enum Scope {
    /// The lidars.
    FixedPoints,
    /// The lidars and the points.
    MovingPoints {
        /// How many were tried for the points.
        positions: usize,
        /// With points at those, no design measures more.
        most_turbines: usize,
    },
    /// The points.
    FittedPoints,
}

impl Proposal {
    /// Makes it the project's design.
    pub fn apply_to(&self, project: &mut Project) {
        // Designs that the user kept stay with the points that they were made for.
        if self.points.as_ref().is_some_and(|points| *points != self.replaced) {
            let kept = project.alternatives.iter_mut().filter(|design| design.points.is_empty());
            kept.for_each(|design| design.points.clone_from(&self.replaced));
        }
        adopt(&self.to_alternative(String::new()), project);
        if self.search.scope == Scope::FittedPoints {
            project.placement.move_points = true;
        } else if self.lidars.len() == 1 {
            project.placement.single_lidar = true;
        }
    }

    pub fn to_alternative(&self, name: String) -> Alternative {
        Alternative {
            name,
            lidars: self.lidars.clone(),
            points: self.points.clone().unwrap_or_default(),
        }
    }

    pub(super) fn measures_something(&self) -> bool {
        self.search.growth.iter().any(|tally| tally.points > 0)
    }
}

/// Makes a design that was kept the project's own, with its points if it has any.
pub fn adopt(design: &Alternative, project: &mut Project) {
    project.lidars.clone_from(&design.lidars);
    if !design.points.is_empty() {
        project.measurement.automatic = false;
        project.measurement.points.clone_from(&design.points);
    }
}

impl Search {
    pub(super) fn of_fixed_points(design: &Design, found: &Found, site: &Site) -> Self {
        let most_turbines = found.most_turbines.max(design.tally().turbines);
        Self {
            proven: found.proven,
            most_turbines,
            scope: Scope::FixedPoints,
            has_finer_data: site.is_finer_than_mesh(),
            growth: design.growth(),
        }
    }

    /// `most_turbines` holds wherever the points lie.
    pub(super) fn of_moving_points(
        design: &Design,
        mut scope: Scope,
        most_turbines: usize,
        site: &Site,
    ) -> Self {
        let turbines = design.tally().turbines;
        if let Scope::MovingPoints { most_turbines: there, .. } = &mut scope {
            // The fit tries more positions than the search, and so may pass its bound.
            *there = (*there).min(most_turbines).max(turbines);
        }
        let (proven, most_turbines) = (turbines >= most_turbines, most_turbines.max(turbines));
        Self {
            proven,
            most_turbines,
            scope,
            has_finer_data: site.is_finer_than_mesh(),
            growth: design.growth(),
        }
    }

    /// Those that the design measures.
    pub fn turbines(&self) -> usize {
        self.growth.last().map_or(0, |tally| tally.turbines)
    }
}

//! Phase 2, tracing only what is new.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Ground, Planner};
use crate::error::Result;
use crate::geometry::Xyz;
use crate::layers::{Constraint, Layers, PointSets, Rules};
use crate::plan::memo::Same;
use crate::progress::Progress;
use crate::project::Project;
use crate::site::Site;

pub(super) type LayerInputs = (Same<Site>, Vec<Xyz>, Vec<Rules>);

/// One layer's masks, with the point that each belongs to.
#[derive(Debug)]
pub(super) struct Traced {
    inputs: (Same<Site>, Rules),
    points: Vec<Xyz>,
    sets: PointSets,
}

impl Planner {
    /// Every constraint layer.
    pub fn layers(
        &mut self,
        project: &Project,
        ground: &Ground,
        progress: &Progress,
    ) -> Result<Arc<Layers>> {
        let mut passing = BTreeMap::new();
        for constraint in Constraint::ALL {
            if let Some(sets) = self.passing(constraint, project, ground, progress)? {
                passing.insert(constraint, sets);
            }
        }
        let rules =
            passing.keys().filter_map(|&constraint| rules_of(constraint, project)).collect();
        let inputs = (Same::as_this(&ground.site), ground.positions(), rules);
        self.layers.get(inputs, || Ok(Layers::new(&ground.site, passing)))
    }

    /// One constraint layer, or `None` if it is off. Only points that are new to it are traced.
    pub fn passing(
        &mut self,
        constraint: Constraint,
        project: &Project,
        ground: &Ground,
        progress: &Progress,
    ) -> Result<Option<PointSets>> {
        let Some(rules) = rules_of(constraint, project) else { return Ok(None) };
        let inputs = (Same::as_this(&ground.site), rules);
        let earlier = self.traced.get(&constraint).filter(|earlier| earlier.inputs == inputs);
        let known = |point: &Xyz| {
            let Traced { points, sets, .. } = earlier?;
            Some(sets.masks[points.iter().position(|known| known == point)?].clone())
        };
        let points = ground.positions();
        let new_points: Vec<Xyz> =
            points.iter().filter(|point| known(point).is_none()).copied().collect();
        let mut new_masks = match new_points.as_slice() {
            [] => Vec::new(),
            new_points => PointSets::passing(&rules, &ground.site, new_points, progress)?.masks,
        }
        .into_iter();
        let masks =
            points.iter().filter_map(|point| known(point).or_else(|| new_masks.next())).collect();
        let sets = PointSets { grid: ground.site.grid(), masks };
        self.traced.insert(constraint, Traced { inputs, points, sets: sets.clone() });
        Ok(Some(sets))
    }
}

fn rules_of(constraint: Constraint, project: &Project) -> Option<Rules> {
    Rules::new(constraint, &project.limits, project.instrument.mount_height_m)
}

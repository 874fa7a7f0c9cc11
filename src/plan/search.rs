//! Searches for lidars, the same for the window and for the command line.

use super::{Analysis, Design, PartnerLayers, Plan, Planner, Search, lidars_at};
use crate::error::Result;
use crate::placement::search;
use crate::progress::Progress;
use crate::project::{Lidar, Placement, Project};

/// What a search for lidar positions looks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// As many pairs as `placement.systems` says.
    Systems,
    /// So many of the best pairs that really differ.
    Choices(usize),
    /// For the lidar at this index.
    Partner(usize),
    Single,
}

/// A design that a search found.
#[derive(Debug, Clone)]
pub struct Candidate {
    pub lidars: Vec<Lidar>,
    pub design: Design,
    pub search: Search,
}

impl Planner {
    /// All four phases. Where the project has no lidars, the best places are found.
    pub fn plan(&mut self, project: &Project, progress: &Progress) -> Result<Plan> {
        project.check_instrument_can_run()?;
        let analysis = self.analysis(project, progress)?;
        let mut plan = if project.lidars.is_empty() {
            self.plan_by_search(analysis, progress)?
        } else {
            self.judge(analysis, &project.lidars, progress)?
        };
        plan.partner = plan.design.lidars().next().map(|first| {
            let scene = plan.analysis.scene();
            let sets = scene.partner_sets(&plan.analysis.layers.combined, first);
            PartnerLayers { uncertainty_mps: scene.partner_uncertainty(&sets, first), sets }
        });
        Ok(plan)
    }

    fn plan_by_search(&mut self, analysis: Analysis, progress: &Progress) -> Result<Plan> {
        let Placement { systems, choices, .. } = analysis.project.placement;
        let best = analysis.search(Goal::Systems, progress)?.into_iter().next();
        let further = if systems == 1 && choices > 1 {
            analysis.search(Goal::Choices(choices as usize), progress)?
        } else {
            Vec::new()
        };
        let mut plan =
            self.judge(analysis, best.as_ref().map_or(&[], |best| &best.lidars), progress)?;
        let named = |(rank, found): (usize, Candidate)| Design {
            name: format!("Found {rank}"),
            ..found.design
        };
        plan.alternatives.extend((1..).zip(further).skip(1).map(named));
        if best.is_none() {
            plan.design
                .warnings
                .push("No pair of places can measure any point within the limits.".into());
        }
        plan.search =
            Some(best.map_or(Search { proven: true, growth: Vec::new() }, |best| best.search));
        Ok(plan)
    }
}

impl Analysis {
    /// The designs that meet a goal, best first. There is none if no place measures any point.
    pub fn search(&self, goal: Goal, progress: &Progress) -> Result<Vec<Candidate>> {
        let (scene, combined, project) = (self.scene(), &self.layers.combined, &self.project);
        let Placement { systems, separation_m, .. } = project.placement;
        let pinned = if let Goal::Partner(index) = goal { project.lidars.get(index) } else { None };
        let all_found = match (goal, pinned) {
            (Goal::Partner(_), None) => Vec::new(),
            (Goal::Partner(_), Some(pinned)) => {
                vec![search::best_partner(&scene, combined, &scene.stand(pinned)?, progress)?]
            }
            (Goal::Choices(count), _) => {
                search::choices(&scene, combined, count, separation_m, progress)?
            }
            (Goal::Single, _) => vec![search::best_single(&scene, combined, progress)?],
            (Goal::Systems, _) => {
                vec![search::best_systems(&scene, combined, systems as usize, progress)?]
            }
        };
        let candidate = |found: search::Found| {
            let lidars = match pinned {
                None => lidars_at(&found.systems),
                Some(pinned) => with_partner(&project.lidars, pinned, &found),
            };
            let design =
                Design::judge(self, "lidars", &lidars, project.trajectory.order, progress)?;
            Ok(Candidate {
                lidars,
                design,
                search: Search { proven: found.proven, growth: found.growth },
            })
        };
        all_found.into_iter().filter(|found| !found.systems.is_empty()).map(candidate).collect()
    }
}

/// `lidars` with the partner of `pinned` moved to the place found, or added there.
fn with_partner(lidars: &[Lidar], pinned: &Lidar, found: &search::Found) -> Vec<Lidar> {
    let mut lidars = lidars.to_vec();
    for &place in found.systems.iter().flatten() {
        match lidars
            .iter()
            .position(|lidar| lidar.system == pinned.system && lidar.name != pinned.name)
        {
            Some(old) => lidars[old] = Lidar::new(lidars[old].name.clone(), place, pinned.system),
            None => lidars.push(Lidar::new(Lidar::free_name(&lidars), place, pinned.system)),
        }
    }
    lidars
}

//! Searches for lidars and their points, the same for the window and for the command line.

use std::cmp::Reverse;

use super::{Analysis, Design, PartnerLayers, Plan, Planner, Proposal, Scope, Search};
use crate::error::{Error, Result};
use crate::geometry::Xy;
use crate::placement::search::{self, Found, Reach, Thoroughness};
use crate::points::Movable;
use crate::progress::Progress;
use crate::project::{Lidar, Placement, Project};

/// What a search looks for. With `placement.move_points`, it chooses the points too.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// As many pairs as `placement.systems` says.
    Best,
    /// So many of the best pairs that really differ.
    Choices(usize),
    /// For the lidar at this index.
    Partner(usize),
    Single,
    /// Only the points, for the lidars as they stand.
    FitPoints,
}

impl Goal {
    /// What a project asks for by itself; `None` if it leaves nothing to find.
    pub fn of(project: &Project) -> Option<Self> {
        let Placement { systems, choices, move_points, .. } = project.placement;
        match project.lidars.is_empty() {
            false => move_points.then_some(Self::FitPoints),
            true if systems == 1 && choices > 1 => Some(Self::Choices(choices as usize)),
            true => Some(Self::Best),
        }
    }
}

impl Planner {
    /// All four phases. A project with no lidars is planned as [`Self::place`] would leave it.
    pub fn plan(&mut self, project: &Project, progress: &Progress) -> Result<Plan> {
        project.check_instrument_can_run()?;
        let mut plan = if project.lidars.is_empty() {
            self.place(project, progress)?
        } else {
            let analysis = self.analysis(project, progress)?;
            self.judge(analysis, &project.lidars, progress)?
        };
        if let Some(first) = plan.design.lidars().next() {
            let scene = plan.analysis.scene();
            let sets = scene.partner_sets(&plan.analysis.layers.combined, first, progress)?;
            let uncertainty_mps = scene.partner_uncertainty(&sets, first, progress)?;
            plan.partner = Some(PartnerLayers { sets, uncertainty_mps });
        }
        Ok(plan)
    }

    /// Runs the search that a project asks for, and plans the project with the result in it. That
    /// project is in the plan's analysis.
    pub fn place(&mut self, project: &Project, progress: &Progress) -> Result<Plan> {
        let analysis = self.analysis(project, progress)?;
        let goal = Goal::of(project)
            .filter(|&goal| goal != Goal::FitPoints || analysis.movable().is_some());
        let proposals =
            goal.map(|goal| analysis.propose(goal, Thoroughness::Full, progress)).transpose()?;
        let mut proposals = proposals.into_iter().flatten();
        let (best, mut placed) = (proposals.next(), project.clone());
        if let Some(best) = best.as_ref().filter(|best| best.measures_something()) {
            best.apply_to(&mut placed);
        }
        let is_taken = |name: &String| project.alternatives.iter().any(|other| other.name == *name);
        let names = (2..).map(|rank| format!("Found {rank}")).filter(|name| !is_taken(name));
        placed
            .alternatives
            .extend(proposals.zip(names).map(|(further, name)| further.to_alternative(name)));

        let analysis = self.analysis(&placed, progress)?;
        let mut plan = self.judge(analysis, &placed.lidars, progress)?;
        if placed.lidars.is_empty() {
            plan.design
                .warnings
                .push("No pair of places can measure any point within the limits.".into());
        }
        plan.search = best.map(|best| best.search);
        Ok(plan)
    }
}

impl Analysis {
    /// The designs that meet a goal, best first. There is none if no place measures any point.
    pub fn search(&self, goal: Goal, progress: &Progress) -> Result<Vec<Proposal>> {
        let mut proposals = self.propose(goal, Thoroughness::Full, progress)?;
        proposals.retain(Proposal::measures_something);
        Ok(proposals)
    }

    /// As [`Self::search`], but where nothing can be measured there is one proposal that says so.
    pub(super) fn propose(
        &self,
        goal: Goal,
        thoroughness: Thoroughness,
        progress: &Progress,
    ) -> Result<Vec<Proposal>> {
        let movable = self.movable();
        if goal == Goal::FitPoints {
            let movable = movable.ok_or_else(|| {
                Error::new(
                    "no point is free to move",
                    "give a radius, and let the points follow from the turbines",
                )
                .of_setting("measurement.radius")
            })?;
            let (lidars, scope) = (&self.project.lidars, Scope::FittedPoints);
            let most_turbines = self.most_turbines_anywhere(&movable, goal, progress)?;
            let (points, design) =
                self.fitted_or_present(&movable, lidars, thoroughness, progress)?;
            let search = Search::of_moving_points(&design, scope, most_turbines, &self.site);
            return Ok(vec![Proposal {
                lidars: lidars.clone(),
                points: Some(points),
                design,
                search,
                replaced: self.own_points(),
            }]);
        }
        match movable.filter(|_| self.project.placement.move_points) {
            Some(movable) => {
                self.propose_with_moving_points(&movable, goal, thoroughness, progress)
            }
            None => self.propose_with_fixed_points(goal, thoroughness, progress),
        }
    }

    fn propose_with_fixed_points(
        &self,
        goal: Goal,
        thoroughness: Thoroughness,
        progress: &Progress,
    ) -> Result<Vec<Proposal>> {
        let scene = self.scene();
        let reach = Reach::of_fixed_points(&scene, &self.layers.combined, progress)?;
        let proposal = |found: Found| {
            let lidars = self.lidars_of(goal, &found);
            let design =
                Design::judge(self, "lidars", &lidars, self.order(thoroughness), progress)?;
            let search = Search::of_fixed_points(&design, &found, &self.site);
            Ok(Proposal { lidars, points: None, design, search, replaced: Vec::new() })
        };
        self.find(&reach, goal, thoroughness, progress)?.into_iter().map(proposal).collect()
    }

    fn propose_with_moving_points(
        &self,
        movable: &Movable,
        goal: Goal,
        thoroughness: Thoroughness,
        progress: &Progress,
    ) -> Result<Vec<Proposal>> {
        let scene = self.scene();
        let reach = Reach::of_moving_points(&scene, movable, progress)?;
        let all_found = self.find(&reach, goal, thoroughness, progress)?;
        let most_turbines = self.most_turbines_anywhere(movable, goal, progress)?;
        let proposal = |lidars: Vec<Lidar>, found: &Found| {
            let (points, design) =
                self.fitted_or_present(movable, &lidars, thoroughness, progress)?;
            let scope = Scope::MovingPoints {
                positions: reach.positions,
                most_turbines: found.most_turbines,
            };
            let search = Search::of_moving_points(&design, scope, most_turbines, &self.site);
            Ok(Proposal {
                lidars,
                points: Some(points),
                design,
                search,
                replaced: self.own_points(),
            })
        };
        let mut proposals = (all_found.iter())
            .map(|found| proposal(self.lidars_of(goal, found), found))
            .collect::<Result<Vec<_>>>()?;
        let merit = |proposal: &Proposal| proposal.design.merit(&self.project.placement.required);
        proposals.sort_by_key(|proposal| Reverse(merit(proposal)));

        // The search among many points may run out of work, or promise a height that the fit cannot
        // keep. It must still not do worse than the one among the present points.
        if let (Some(best), Some(found)) = (proposals.first_mut(), all_found.first())
            && !best.search.proven
        {
            let goal = if let Goal::Choices(_) = goal { Goal::Choices(1) } else { goal };
            let fixed =
                self.propose_with_fixed_points(goal, thoroughness, progress)?.into_iter().next();
            if let Some(fixed) = fixed.filter(|fixed| merit(fixed) > merit(best)) {
                let rival = proposal(fixed.lidars, found)?;
                if merit(&rival) > merit(best) {
                    *best = rival;
                }
            }
        }
        Ok(proposals)
    }

    /// The places for a goal: at least one [`Found`], which may be empty.
    fn find(
        &self,
        reach: &Reach,
        goal: Goal,
        thoroughness: Thoroughness,
        progress: &Progress,
    ) -> Result<Vec<Found>> {
        let Placement { systems, separation_m, .. } = self.project.placement;
        Ok(match goal {
            Goal::Best => {
                vec![search::best_systems(reach, systems as usize, thoroughness, progress)?]
            }
            Goal::Choices(count) => {
                search::choices(reach, count, separation_m, thoroughness, progress)?
            }
            Goal::Single => vec![search::best_single(reach, progress)?],
            Goal::Partner(index) => match self.project.lidars.get(index) {
                Some(first) => vec![search::best_partner(
                    reach,
                    &self.scene().stand(first)?,
                    thoroughness,
                    progress,
                )?],
                None => Vec::new(),
            },
            Goal::FitPoints => Vec::new(),
        })
    }

    /// All the lidars of a project that takes what was found; none if that is nothing.
    fn lidars_of(&self, goal: Goal, found: &Found) -> Vec<Lidar> {
        let Goal::Partner(first) = goal else { return self.lidars_at(&found.systems) };
        let Some(&place) = found.systems.iter().flatten().next() else { return Vec::new() };
        let mut lidars = self.project.lidars.clone();
        let system = lidars[first].system;
        match self.partner_of(first) {
            Some(old) => lidars[old] = self.lidar_at(lidars[old].name.clone(), place, system),
            None => lidars.push(self.lidar_at(Lidar::free_name(&lidars), place, system)),
        }
        lidars
    }

    /// The index of the lidar that a new partner replaces.
    fn partner_of(&self, first: usize) -> Option<usize> {
        let lidars = &self.project.lidars;
        (0..lidars.len())
            .find(|&other| other != first && lidars[other].system == lidars[first].system)
    }

    fn most_turbines_anywhere(
        &self,
        movable: &Movable,
        goal: Goal,
        progress: &Progress,
    ) -> Result<usize> {
        let mut placed = self.project.lidars.clone();
        let unplaced = match goal {
            Goal::Best => self.project.placement.systems as usize,
            Goal::Choices(_) | Goal::Single => 1,
            Goal::Partner(_) | Goal::FitPoints => 0,
        };
        if unplaced > 0 {
            placed.clear();
        } else if let Goal::Partner(first) = goal
            && let Some(old) = (first < placed.len()).then(|| self.partner_of(first)).flatten()
        {
            placed.remove(old);
        }
        let systems = self.systems_of(&placed)?;
        search::most_turbines_anywhere(&self.scene(), movable, &systems, unplaced, progress)
    }

    /// Lidars for the places that a search found, named ws1, ws2, … and numbered by system.
    fn lidars_at(&self, systems: &[Vec<Xy>]) -> Vec<Lidar> {
        let mut lidars = Vec::new();
        for (system, places) in (1..).zip(systems) {
            for &place in places {
                lidars.push(self.lidar_at(Lidar::free_name(&lidars), place, system));
            }
        }
        lidars
    }

    fn lidar_at(&self, name: String, place: Xy, system: u32) -> Lidar {
        let planned = (self.project.placement.tolerance_m > 0.0).then_some(place);
        Lidar { planned, ..Lidar::new(name, place, system) }
    }
}

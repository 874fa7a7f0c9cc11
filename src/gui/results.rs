//! The computed side of the open project, kept up to date in the background.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use eframe::egui::Context;

use super::worker::{Derived, Outdated};
use crate::error::{Error, Result};
use crate::plan::{Analysis, Design, Plan, Planner, Same};
use crate::progress::Progress;
use crate::project::{Lidar, Order, Project};
use crate::site::Network;

/// A survey and a design that belong together: the design's indices are the survey's points.
#[derive(Debug, Clone)]
pub struct Shown {
    pub analysis: Arc<Analysis>,
    pub design: Arc<Design>,
}

/// The planner, for whichever worker needs it.
#[derive(Clone)]
pub struct SharedPlanner(Arc<Mutex<Planner>>);

impl SharedPlanner {
    pub fn lock(&self) -> MutexGuard<'_, Planner> {
        // A planner only remembers finished stages, so it is sound after a panic.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Three steps, each quicker to redo than it is to wait for the next: the analysis; the lidars judged
/// with a quick tour, which follows a drag; and the plan proper.
pub struct Results {
    pub planner: SharedPlanner,
    analysis: Derived<Project, Arc<Analysis>>,
    quick: Derived<(Same<Analysis>, Vec<Lidar>), Shown>,
    refined: Derived<(Same<Analysis>, Arc<Project>), Arc<Plan>>,
    /// The newest results. With `error`, or while work runs, they are of an earlier project.
    pub shown: Option<Shown>,
    /// Only once it is of the project as it is now.
    pub plan: Option<Arc<Plan>>,
    /// Why the project as it is now cannot be planned.
    pub error: Option<Error>,
}

impl Results {
    pub fn new(context: &Context, network: Network) -> Self {
        Self {
            planner: SharedPlanner(Arc::new(Mutex::new(Planner::new(network)))),
            analysis: Derived::new(context, Outdated::Cancel),
            quick: Derived::new(context, Outdated::Finish),
            refined: Derived::new(context, Outdated::Cancel),
            shown: None,
            plan: None,
            error: None,
        }
    }

    pub fn follow(&mut self, project: &Arc<Project>, dragging: bool) {
        (self.plan, self.error) = match self.catch_up(project, dragging) {
            Ok(plan) => (plan, None),
            Err(error) => (None, Some(error)),
        };
        if self.plan.is_none() && (dragging || self.error.is_some()) {
            self.refined.abandon();
        }
    }

    fn catch_up(&mut self, project: &Arc<Project>, dragging: bool) -> Result<Option<Arc<Plan>>> {
        let surveyed = self.analysis.follow(analysis_settings(project), || {
            let (planner, settings) = (self.planner.clone(), analysis_settings(project));
            move |progress: &Progress| planner.lock().analysis(&settings, progress).map(Arc::new)
        });
        let Some(analysis) = self.analysis.value().cloned() else { return surveyed.map(|_| None) };

        self.quick.follow((Same::as_this(&analysis), project.lidars.clone()), || {
            let (analysis, lidars) = (analysis.clone(), project.lidars.clone());
            move |progress: &Progress| {
                // The plan proper reports what is wrong with a lidar; until then the map shows none.
                let design = Design::judge(&analysis, "lidars", &lidars, Order::Nearest, progress)
                    .unwrap_or_default();
                Ok(Shown { analysis, design: Arc::new(design) })
            }
        })?;
        let same_lidars = |plan: &&Arc<Plan>| {
            plan.analysis.project.lidars == project.lidars && plan.analysis.is_of(&analysis)
        };
        self.shown = match self.refined.value().filter(same_lidars) {
            Some(plan) => {
                Some(Shown { analysis: analysis.clone(), design: Arc::new(plan.design.clone()) })
            }
            None => self.quick.value().cloned(),
        };
        if !surveyed? || dragging {
            self.refined.abandon();
            return Ok(None);
        }

        let refined = self.refined.follow((Same::as_this(&analysis), project.clone()), || {
            let (planner, project) = (self.planner.clone(), project.clone());
            move |progress: &Progress| {
                project.check()?;
                project.check_instrument_can_run()?;
                let analysis = Analysis { project: project.clone(), ..Analysis::clone(&analysis) };
                planner.lock().judge(analysis, &project.lidars, progress).map(Arc::new)
            }
        })?;
        let plan = self.refined.value().filter(|_| refined).cloned();
        if let (Some(plan), Some(analysis)) = (&plan, self.analysis.value()) {
            self.shown =
                Some(Shown { analysis: analysis.clone(), design: Arc::new(plan.design.clone()) });
        }
        Ok(plan)
    }

    /// The alternatives as last judged on the analysis that is shown.
    pub fn alternatives(&self) -> &[Design] {
        let matches = |plan: &&Arc<Plan>| {
            self.shown.as_ref().is_some_and(|shown| plan.analysis.is_of(&shown.analysis))
        };
        self.refined.value().filter(matches).map_or(&[], |plan| &plan.alternatives)
    }

    /// Tries again after Cancel or a failure, and reads data files that have changed.
    pub fn refresh(&mut self) {
        self.analysis.refresh();
        self.refined.refresh();
    }

    pub fn running(&self) -> Option<&Progress> {
        self.analysis.running().or(self.refined.running())
    }
}

/// The project without what cannot change its analysis.
pub fn analysis_settings(project: &Project) -> Project {
    let blank = Project::default();
    let mut settings = Project {
        name: blank.name,
        trajectory: blank.trajectory,
        metadata: blank.metadata,
        lidars: blank.lidars,
        alternatives: blank.alternatives,
        ..project.clone()
    };
    settings.site.base_map = blank.site.base_map;
    settings
}

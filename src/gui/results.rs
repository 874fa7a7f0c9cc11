//! The computed side of the open project, kept up to date in the background.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use eframe::egui::Context;

use super::worker::{Derived, Outdated};
use crate::error::{Error, Result};
use crate::plan::{Design, Plan, Planner, Same, Survey};
use crate::progress::Progress;
use crate::project::{Lidar, Order, Project};
use crate::site::Network;

/// A survey and a design that belong together: the design's indices are the survey's points.
#[derive(Debug, Clone)]
pub struct Shown {
    pub survey: Arc<Survey>,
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

/// Three steps, each quicker to redo than it is to wait for the next: the survey; the lidars judged
/// with a quick tour, which follows a drag; and the plan proper.
pub struct Results {
    pub planner: SharedPlanner,
    survey: Derived<Project, Arc<Survey>>,
    quick: Derived<(Same<Survey>, Vec<Lidar>), Shown>,
    refined: Derived<(Same<Survey>, Arc<Project>), Arc<Plan>>,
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
            survey: Derived::new(context, Outdated::Cancel),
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
        let surveyed = self.survey.follow(survey_settings(project), || {
            let (planner, settings) = (self.planner.clone(), survey_settings(project));
            move |progress: &Progress| planner.lock().survey(&settings, progress).map(Arc::new)
        });
        let Some(survey) = self.survey.value().cloned() else { return surveyed.map(|_| None) };

        self.quick.follow((Same::as_this(&survey), project.lidars.clone()), || {
            let (survey, lidars) = (survey.clone(), project.lidars.clone());
            move |progress: &Progress| {
                // The plan proper reports what is wrong with a lidar; until then the map shows none.
                let design = Design::judge(&survey, "lidars", &lidars, Order::Nearest, progress)
                    .unwrap_or_default();
                Ok(Shown { survey, design: Arc::new(design) })
            }
        })?;
        let same_lidars = |plan: &&Arc<Plan>| {
            plan.survey.project.lidars == project.lidars && plan.survey.is_of(&survey)
        };
        self.shown = match self.refined.value().filter(same_lidars) {
            Some(plan) => {
                Some(Shown { survey: survey.clone(), design: Arc::new(plan.design.clone()) })
            }
            None => self.quick.value().cloned(),
        };
        if !surveyed? || dragging {
            self.refined.abandon();
            return Ok(None);
        }

        let refined = self.refined.follow((Same::as_this(&survey), project.clone()), || {
            let (planner, project) = (self.planner.clone(), project.clone());
            move |progress: &Progress| {
                project.check()?;
                project.check_instrument_can_run()?;
                let survey = Survey { project: project.clone(), ..Survey::clone(&survey) };
                planner.lock().judge(survey, &project.lidars, progress).map(Arc::new)
            }
        })?;
        let plan = self.refined.value().filter(|_| refined).cloned();
        if let (Some(plan), Some(survey)) = (&plan, self.survey.value()) {
            self.shown =
                Some(Shown { survey: survey.clone(), design: Arc::new(plan.design.clone()) });
        }
        Ok(plan)
    }

    /// The alternatives as last judged on the survey that is shown.
    pub fn alternatives(&self) -> &[Design] {
        let matches = |plan: &&Arc<Plan>| {
            self.shown.as_ref().is_some_and(|shown| plan.survey.is_of(&shown.survey))
        };
        self.refined.value().filter(matches).map_or(&[], |plan| &plan.alternatives)
    }

    /// Tries again after Cancel or a failure, and reads data files that have changed.
    pub fn refresh(&mut self) {
        self.survey.refresh();
        self.refined.refresh();
    }

    pub fn running(&self) -> Option<&Progress> {
        self.survey.running().or(self.refined.running())
    }
}

/// The project without what cannot change its survey.
pub fn survey_settings(project: &Project) -> Project {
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

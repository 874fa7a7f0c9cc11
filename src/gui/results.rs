//! The computed side of the open project, kept up to date in the background.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use eframe::egui::Context;

use super::watch::FileWatch;
use super::worker::{Derived, Outdated};
use crate::cartography::look::trapezia;
use crate::error::{Error, Result};
use crate::geometry::Xy;
use crate::input::Layout;
use crate::placement::RoomToMove;
use crate::plan::{Analysis, Design, Plan, Planner, Same};
use crate::progress::Progress;
use crate::project::{Lidar, Order, Project, Turbines};
use crate::site::Network;

/// An analysis and a design that belong together: the design's indices are the analysis's points.
#[derive(Debug, Clone)]
pub struct Shown {
    pub analysis: Arc<Analysis>,
    pub design: Arc<Design>,
}

/// The plan proper, and what the panels take from it.
struct Refined {
    plan: Arc<Plan>,
    shown: Shown,
    room_pieces: Vec<Vec<[Xy; 4]>>,
}

/// The planner, for whichever worker needs it.
#[derive(Clone)]
pub struct SharedPlanner {
    planner: Arc<Mutex<Planner>>,
    /// The window never waits for the planner, so it leaves the forgetting to the next worker.
    must_forget: Arc<AtomicBool>,
}

impl SharedPlanner {
    pub fn lock(&self) -> MutexGuard<'_, Planner> {
        // A planner only remembers finished stages, so it is sound after a panic.
        let mut planner = self.planner.lock().unwrap_or_else(PoisonError::into_inner);
        if self.must_forget.swap(false, SeqCst) {
            planner.forget();
        }
        planner
    }
}

/// Which state of the data files a result comes from. It changes when a file does, and with F5.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DataVersion(u64);

/// Three steps, each quicker to redo than it is to wait for the next: the analysis; the lidars judged
/// with a quick tour, which follows a drag; and the plan proper.
pub struct Results {
    pub planner: SharedPlanner,
    pub watch: FileWatch,
    refreshes: u64,
    layout: Derived<(Turbines, Option<String>, DataVersion), Layout>,
    analysis: Derived<(Project, DataVersion), Arc<Analysis>>,
    quick: Derived<(Same<Analysis>, Vec<Lidar>), Shown>,
    refined: Derived<(Same<Analysis>, Arc<Project>), Refined>,
    /// The newest results. With `error`, or while work runs, they are of an earlier project.
    pub shown: Option<Shown>,
    /// Only once it is of the project as it is now.
    pub plan: Option<Arc<Plan>>,
    /// Why the project as it is now cannot be planned.
    pub error: Option<Error>,
}

impl Results {
    pub fn new(context: &Context, network: Network) -> Self {
        let planner = Arc::new(Mutex::new(Planner::new(network)));
        Self {
            planner: SharedPlanner { planner, must_forget: Arc::default() },
            watch: FileWatch::new(context),
            refreshes: 0,
            layout: Derived::new(context, Outdated::Finish),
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
        if self.shown.is_none() {
            let inputs = (project.turbines.clone(), project.crs.clone(), self.data_version());
            self.layout.latest(inputs, || {
                let project = project.clone();
                move |_: &Progress| Layout::load(&project.turbines, project.crs.as_deref())
            });
        }
    }

    fn catch_up(&mut self, project: &Arc<Project>, dragging: bool) -> Result<Option<Arc<Plan>>> {
        let inputs = (analysis_settings(project), self.data_version());
        let analysed = self.analysis.follow(inputs, || {
            let (planner, watch) = (self.planner.clone(), self.watch.clone());
            let settings = analysis_settings(project);
            move |progress: &Progress| {
                watch.begin(Planner::watched_files(&settings));
                planner.lock().analysis(&settings, progress).map(Arc::new)
            }
        });
        let Some(analysis) = self.analysis.value().cloned() else { return analysed.map(|_| None) };

        self.quick.follow((Same::as_this(&analysis), project.lidars.clone()), || {
            let (analysis, lidars) = (analysis.clone(), project.lidars.clone());
            move |progress: &Progress| Ok(quick_look(analysis, &lidars, progress))
        })?;
        let refined = self.refined.value().filter(|Refined { plan, shown, .. }| {
            plan.analysis.project.lidars == project.lidars && shown.analysis.is_of(&analysis)
        });
        self.shown = match refined {
            Some(Refined { shown, .. }) => {
                Some(Shown { analysis: analysis.clone(), ..shown.clone() })
            }
            None => self.quick.value().cloned(),
        };
        if !analysed? || dragging {
            self.refined.abandon();
            return Ok(None);
        }

        let is_refined =
            self.refined.follow((Same::as_this(&analysis), project.clone()), || {
                let (planner, project) = (self.planner.clone(), project.clone());
                move |progress: &Progress| {
                    project.check()?;
                    project.check_instrument_can_run()?;
                    let whole = Analysis { project: project.clone(), ..Analysis::clone(&analysis) };
                    let plan = planner.lock().judge(whole, &project.lidars, progress)?;
                    let design = Arc::new(plan.design.clone());
                    let room_pieces =
                        plan.rooms.iter().map(|room| trapezia(&room.ground)).collect();
                    Ok(Refined {
                        plan: Arc::new(plan),
                        shown: Shown { analysis, design },
                        room_pieces,
                    })
                }
            })?;
        let Some(Refined { plan, shown, .. }) = self.refined.value().filter(|_| is_refined) else {
            return Ok(None);
        };
        self.shown = Some(shown.clone());
        Ok(Some(plan.clone()))
    }

    /// Each with the pieces that it is painted in. Only those of the project as it is now.
    pub fn rooms(&self) -> impl Iterator<Item = (&RoomToMove, &Vec<[Xy; 4]>)> {
        let current = self.refined.value().filter(|_| self.plan.is_some());
        current.into_iter().flat_map(|refined| refined.plan.rooms.iter().zip(&refined.room_pieces))
    }

    pub fn room_of(&self, lidar: &str) -> Option<&RoomToMove> {
        self.plan.as_ref()?.rooms.iter().find(|room| room.lidar == lidar)
    }

    /// The turbines, for as long as there is no terrain to show them on.
    pub fn bare_layout(&self) -> Option<&Layout> {
        self.layout.value()
    }

    /// The alternatives as last judged on the analysis that is shown.
    pub fn alternatives(&self) -> &[Design] {
        let matches = |plan: &&Arc<Plan>| {
            self.shown.as_ref().is_some_and(|shown| plan.analysis.is_of(&shown.analysis))
        };
        let plan = self.refined.value().map(|refined| &refined.plan);
        plan.filter(matches).map_or(&[], |plan| &plan.alternatives)
    }

    pub fn data_version(&self) -> DataVersion {
        DataVersion(self.refreshes + self.watch.changes())
    }

    /// Forgets all that was read or computed, and so also tries again after Cancel or a failure.
    pub fn refresh(&mut self) {
        self.planner.must_forget.store(true, SeqCst);
        self.refreshes += 1;
    }

    /// Whether what is shown will soon be replaced, because a setting or a file has changed.
    pub fn is_outdated(&self) -> bool {
        self.analysis.running().is_some()
    }

    pub fn running(&self) -> Option<&Progress> {
        self.analysis.running().or(self.refined.running())
    }
}

fn quick_look(analysis: Arc<Analysis>, lidars: &[Lidar], progress: &Progress) -> Shown {
    let design = Design::judge(&analysis, "lidars", lidars, Order::Nearest, progress);
    // The plan proper can still fetch the ground under a lidar, or else shows this error.
    let design = design.inspect_err(|error| log::debug!("No quick look: {error}"));
    Shown { design: Arc::new(design.unwrap_or_default()), analysis }
}

/// The project without what cannot change its analysis.
pub fn analysis_settings(project: &Project) -> Project {
    let blank = Project::default();
    let mut settings = Project {
        name: blank.name,
        trajectory: blank.trajectory,
        checking: blank.checking,
        metadata: blank.metadata,
        lidars: blank.lidars,
        alternatives: blank.alternatives,
        targets: blank.targets,
        ..project.clone()
    };
    settings.site.base_map = blank.site.base_map;
    settings
}

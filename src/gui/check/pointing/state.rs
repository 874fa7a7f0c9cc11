//! What the pointing panel keeps between frames, and the job that calibrates.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Weak};

use crate::error::{Error, Result};
use crate::gui::editor::Editor;
use crate::gui::results::analysis_settings;
use crate::gui::view::Tab;
use crate::plan::{Analysis, Plan};
use crate::pointing_calibration::{Calibration, Observations, Station, TargetSurvey, position_of};
use crate::progress::Progress;
use crate::project::Project;

#[derive(Default)]
pub struct State {
    /// The name of the lidar that is shown; empty if the project has none.
    pub lidar: String,
    /// The index of the target that is being edited.
    pub target: Option<usize>,
    /// What each lidar of that plan sees.
    surveys: (Weak<Plan>, Vec<TargetSurvey>),
    /// By lidar.
    outcomes: BTreeMap<String, Outcome>,
}

/// Where a lidar's observations come from.
#[derive(Clone, Default)]
pub struct Sources {
    pub table: Option<PathBuf>,
    /// By target. A scan takes the place of the table's row.
    pub scans: BTreeMap<String, Vec<PathBuf>>,
}

#[derive(Clone)]
pub struct Outcome {
    pub calibration: Calibration,
    /// With the project as it was then.
    pub analysis: Analysis,
    sources: Sources,
}

impl State {
    /// Catches up with the project and its plan.
    pub fn follow(&mut self, editor: &Editor<'_>) {
        let mut names = editor.project.lidars.iter().map(|lidar| &lidar.name);
        if !names.clone().any(|name| *name == self.lidar) {
            self.lidar = names.next().cloned().unwrap_or_default();
        }
        match &editor.results.plan {
            Some(plan) if self.surveys.0.ptr_eq(&Arc::downgrade(plan)) => {}
            Some(plan) => {
                self.surveys =
                    (Arc::downgrade(plan), TargetSurvey::all(&plan.analysis, &plan.design))
            }
            None => self.surveys = Default::default(),
        }
    }

    pub fn survey(&self) -> Option<&TargetSurvey> {
        self.surveys.1.iter().find(|survey| survey.lidar == self.lidar)
    }

    pub fn outcome(&self) -> Option<&Outcome> {
        self.outcomes.get(&self.lidar)
    }

    pub fn sources(&self) -> Sources {
        self.outcome().map(|outcome| outcome.sources.clone()).unwrap_or_default()
    }

    pub fn forget_outcome(&mut self) {
        self.outcomes.remove(&self.lidar);
    }
}

impl Outcome {
    /// Whether `project` would give this result, be it in the project by now or not.
    pub fn is_of(&self, project: &Project) -> bool {
        let inputs = |project: &Project| {
            let mut project = project.clone();
            self.calibration.apply_to(&mut project);
            let lidar =
                project.lidars.iter().find(|it| it.name == self.calibration.lidar.name).cloned();
            let is_used = |name: &String| {
                self.calibration.residuals.iter().any(|it| it.observation.name == *name)
            };
            project.targets.retain(|target| is_used(&target.name));
            (analysis_settings(&project), lidar, project.targets)
        };
        inputs(project) == inputs(&self.analysis.project)
    }
}

/// Starts the calibration. If it fails, the lidar keeps its earlier sources and result.
pub fn calibrate(editor: &mut Editor<'_>, lidar: String, mut sources: Sources) {
    let targets = &editor.project.targets;
    sources.scans.retain(|name, _| targets.iter().any(|target| target.name == *name));
    editor.start_job(
        move |planner, project, progress| {
            let analysis = planner.lock().analysis(project, progress)?;
            let station = Station::named(&lidar, &analysis)?;
            let calibration = Calibration::of(&station, &sources.read(&station, progress)?)?;
            Ok(Outcome { calibration, analysis, sources })
        },
        |editor, outcome| {
            editor.view.show_tab(Tab::Check);
            editor.with_state(|state: &mut State, _| {
                state.target = None;
                state.outcomes.insert(outcome.calibration.lidar.name.clone(), outcome);
            });
        },
    );
}

impl Sources {
    fn read(&self, station: &Station, progress: &Progress) -> Result<Observations> {
        let table = self.table.as_ref().map(|table| Observations::read(table, station, progress));
        let mut observations = table.transpose()?.unwrap_or_default();
        observations.list.retain(|observation| !self.scans.contains_key(&observation.name));
        for target in &station.analysis.project.targets {
            let Some(logs) = self.scans.get(&target.name) else { continue };
            let position = position_of(target, &station.analysis.site).ok_or_else(|| {
                Error::new(
                    format!("the ground under {} is unknown", target.name),
                    "give its surveyed altitude",
                )
            })?;
            observations.add_scan((&target.name, position), logs, station, progress)?;
        }
        Ok(observations)
    }
}

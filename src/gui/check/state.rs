//! What the step keeps between frames, and the work that fills it.

use std::path::PathBuf;
use std::sync::Arc;

use crate::check::invented::{self, InventedLogs, Size};
use crate::check::plots::{Graph, Subject};
use crate::check::{self, Outcome};
use crate::error::Result;
use crate::gui::editor::Editor;
use crate::gui::results::SharedPlanner;
use crate::gui::view::Tab;
use crate::plan::Plan;
use crate::progress::Progress;
use crate::project::Project;
use crate::words::counted;

/// The parts of the step. Each has its own panel, and its own plots below the map.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Task {
    #[default]
    Campaign,
    Pointing,
    Speed,
}

impl Task {
    pub const TITLES: &[(Self, &str)] =
        &[(Self::Campaign, "Campaign"), (Self::Pointing, "Pointing"), (Self::Speed, "Speed")];
}

#[derive(Default)]
pub struct CheckState {
    pub task: Task,
    pub outcome: Option<Arc<Outcome>>,
    pub subject: Subject,
    /// The last graph drawn, with its subject and the index of its point.
    pub drawn: Option<((Subject, Option<usize>), Graph)>,
}

pub fn outcome(editor: &Editor<'_>) -> Option<Arc<Outcome>> {
    editor.view.state::<CheckState>()?.outcome.clone()
}

/// Whether the project is still the one that was checked.
pub fn is_current(outcome: &Outcome, project: &Project) -> bool {
    *outcome.plan.analysis.project == *project
}

/// The planner is let go before the logs are read, so that the map keeps following edits.
fn plan(planner: &SharedPlanner, project: &Project, progress: &Progress) -> Result<Plan> {
    planner.lock().plan(project, progress)
}

pub fn start_check(editor: &mut Editor<'_>) {
    let work = |planner: &SharedPlanner, project: &Project, progress: &Progress| {
        check::require_data(project)?;
        check::check(&plan(planner, project, progress)?, progress)
    };
    editor.start_job(work, |editor, outcome| {
        // The colours of a layer would be taken for those of the beams.
        editor.view.layer = None;
        editor.view.show_tab(Tab::Check);
        editor.with_state(|state: &mut CheckState, _| {
            (state.outcome, state.drawn) = (Some(Arc::new(outcome)), None);
            state.task = Task::Campaign;
        });
    });
}

/// Invents logs in a folder of their own within `parent`, and checks them.
pub fn start_inventing(editor: &mut Editor<'_>, parent: PathBuf) {
    let folder =
        if invented::is_labelled(&parent) { parent } else { parent.join(invented::FOLDER) };
    let work = move |planner: &SharedPlanner, project: &Project, progress: &Progress| {
        InventedLogs::write(&plan(planner, project, progress)?, Size::DEMO, &folder, progress)
    };
    editor.start_job(work, |editor, logs| {
        logs.give_to(editor.project);
        start_check(editor);
    });
}

pub fn start_saving(editor: &mut Editor<'_>, outcome: Arc<Outcome>, folder: PathBuf) {
    let shown = folder.display().to_string();
    editor.start_job(
        move |_, _, progress| check::write(&outcome, &folder, progress),
        move |editor, written| {
            let wrote = format!("Wrote {} to {shown}.", counted(written.files.len(), "file"));
            editor.say([&[wrote], written.warnings.as_slice()].concat().join(" "));
        },
    );
}

//! Step 7: holding what the lidars measured against the plan.

mod findings;
mod graphs;
mod pointing;
mod sources;
mod speed;
mod state;

use eframe::egui::Ui;

pub use sources::dropped;
use state::{CheckState, Task};

use super::editor::Editor;
use super::form::Form;
use super::page::Page;
use super::results::Shown;

pub const PAGE: Page = Page {
    title: "Check",
    explanation: "Whether the lidars measure what was planned.",
    keys: &["check", "targets"],
    glance: |editor| {
        let outcome = editor.view.state::<CheckState>()?.outcome.as_ref()?;
        let is_current = state::is_current(outcome, editor.project);
        Some(if is_current { outcome.verdict().to_lowercase() } else { "out of date".into() })
    },
    show,
};

fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let task = editor.with_state(|state: &mut CheckState, _| {
        if form.is_at_fault("targets") {
            state.task = Task::Pointing;
        } else if form.is_at_fault("check") {
            state.task = Task::Campaign;
        }
        form.ui.horizontal(|ui| {
            for &(task, title) in Task::TITLES {
                ui.selectable_value(&mut state.task, task, title);
            }
        });
        state.task
    });
    match task {
        Task::Campaign => campaign(form, editor),
        Task::Pointing => pointing::show(form, editor),
        Task::Speed => speed::show(form, editor),
    }
}

fn campaign(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let outcome = state::outcome(editor);
    sources::show(form, editor);
    if let Some(outcome) = &outcome {
        findings::show(form, editor, outcome);
    }
    sources::settings(form, editor, outcome.as_deref());
}

pub fn tab(ui: &mut Ui, _: &Shown, editor: &mut Editor<'_>) {
    match editor.view.state::<CheckState>().map(|state| state.task).unwrap_or_default() {
        Task::Campaign => graphs::show(ui, editor),
        Task::Pointing => pointing::tab(ui, editor),
        Task::Speed => speed::tab(ui, editor),
    }
}

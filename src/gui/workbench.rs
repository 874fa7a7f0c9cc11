//! An open project: the arrangement of its panels, and the jobs that the user starts on it.

use std::path::PathBuf;
use std::time::Duration;

use eframe::egui::{self, Context, Frame, Key, Panel, ProgressBar, RichText, Ui};

use super::command::Command;
use super::document::Document;
use super::editor::{Editor, Requests, Sequel};
use super::map::Map;
use super::overlay::Overlay;
use super::results::Results;
use super::view::{Step, Tool, View};
use super::worker::Worker;
use super::{details, steps, theme};
use crate::plan::Same;
use crate::progress::Progress;
use crate::project::Project;
use crate::site::Network;

pub struct Workbench {
    pub document: Document,
    pub results: Results,
    pub view: View,
    pub map: Map,
    job: Worker<Sequel>,
    requests: Requests,
    /// Whether the step of the present error has been opened, which happens once.
    error_shown: bool,
}

impl Workbench {
    pub fn new(context: &Context, network: &Network, document: Document) -> Self {
        Self {
            view: View::of(document.project()),
            results: Results::new(context, network.clone()),
            map: Map::new(context, network.clone()),
            job: Worker::new(context),
            requests: Requests::default(),
            document,
            error_shown: false,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, commands: &mut Vec<Command>, keys_free: bool) {
        let running = self.job.running().or(self.results.running()).cloned();
        self.view.overlay = Overlay::default();
        let draft = self.draft(commands, |editor, map| {
            Panel::bottom("status")
                .show(ui, |ui| status_bar(ui, &map.cursor_readout, running.as_ref()));
            Panel::left("steps")
                .default_size(330.0)
                .size_range(300.0..=480.0)
                .show(ui, |ui| steps::show(ui, editor));
            details::show(ui, editor);
            egui::CentralPanel::default().frame(Frame::NONE).show(ui, |ui| map.show(ui, editor));
            if keys_free && !ui.ctx().text_edit_focused() {
                keys(ui, editor);
            }
        });
        let typing = ui.memory(|memory| memory.focused()).filter(|_| ui.ctx().text_edit_focused());
        self.view.is_typing = typing.is_some();
        self.document.commit(draft, ui.ctx().dragged_id().or(typing));
    }

    /// One undoable edit that no panel makes.
    pub fn edit(&mut self, commands: &mut Vec<Command>, edit: impl FnOnce(&mut Editor<'_>)) {
        let draft = self.draft(commands, |editor, _| edit(editor));
        self.document.commit(draft, None);
    }

    /// The project as `edit` leaves it.
    fn draft(
        &mut self,
        commands: &mut Vec<Command>,
        edit: impl FnOnce(&mut Editor<'_>, &mut Map),
    ) -> Project {
        let (before, busy) = (&**self.document.project(), self.is_busy());
        let mut draft = before.clone();
        let mut editor = Editor {
            project: &mut draft,
            results: &self.results,
            view: &mut self.view,
            commands,
            busy,
            requests: &mut self.requests,
        };
        edit(&mut editor, &mut self.map);
        if editor.project != before && before.crs.is_none() {
            editor.pin_working_system();
        }
        draft
    }

    pub fn start_requested_job(&mut self) {
        let Some(job) = self.requests.job.take() else { return };
        let (planner, project) = (self.results.planner.clone(), self.document.project().clone());
        self.job.start(move |progress| job(&planner, &project, progress));
    }

    /// Hands the user's choice to the panel that opened the file dialog.
    pub fn use_paths(&mut self, paths: Vec<PathBuf>, commands: &mut Vec<Command>) {
        if let Some(then) = self.requests.use_of_paths.take() {
            self.edit(commands, |editor| then(editor, paths));
        }
    }

    /// Collects finished work, and starts what the last edits call for.
    pub fn keep_up(&mut self, context: &Context, commands: &mut Vec<Command>) {
        match self.job.take_result() {
            Some(Ok(sequel)) => {
                self.edit(commands, sequel);
                context.request_repaint();
            }
            Some(Err(error)) if !error.is_cancelled() => commands.push(Command::Report(error)),
            Some(Err(_)) | None => {}
        }

        let design = |results: &Results| results.shown.as_ref().map(|it| Same::as_this(&it.design));
        let shown_before = design(&self.results);
        let settled_before = (self.results.plan.is_some(), self.results.error.is_some());
        self.results.follow(self.document.project(), self.map.is_dragging());
        if shown_before != design(&self.results)
            || settled_before != (self.results.plan.is_some(), self.results.error.is_some())
        {
            context.request_repaint();
        }
        let step_at_fault = self.results.error.as_ref().and_then(Step::at_fault);
        if !std::mem::replace(&mut self.error_shown, step_at_fault.is_some())
            && self.results.shown.is_none()
        {
            self.view.step = step_at_fault.or(self.view.step);
        }
        if self.job.running().or(self.results.running()).is_some() {
            context.request_repaint_after(Duration::from_millis(100));
        }
    }

    /// Whether a job is running, so that no other can start.
    pub fn is_busy(&self) -> bool {
        self.job.running().is_some()
    }

    #[cfg(test)]
    pub fn is_settled(&self) -> bool {
        let computed = self.results.plan.is_some() || self.results.error.is_some();
        computed && !self.is_busy() && !self.map.is_working()
    }
}

fn keys(ui: &Ui, editor: &mut Editor<'_>) {
    let pressed = |key| ui.input(|input| input.key_pressed(key) && !input.modifiers.command);
    let drawing = matches!(editor.view.tool, Tool::Draw { .. });
    if pressed(Key::Escape) && editor.view.tool == Tool::Select {
        editor.view.selection = None;
    } else if pressed(Key::Escape) {
        editor.view.tool = Tool::Select;
    } else if pressed(Key::Enter) && drawing {
        editor.finish_drawing();
    } else if pressed(Key::Delete) {
        editor.delete_selection();
    } else if pressed(Key::L) {
        editor.view.tool = Tool::Lidar;
    } else if pressed(Key::F) {
        editor.view.camera = None;
    }
    let numbers = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7];
    if let Some((step, _)) = Step::ALL.into_iter().zip(numbers).find(|&(_, key)| pressed(key)) {
        editor.open_step(step);
    }
}

fn status_bar(ui: &mut Ui, readout: &str, running: Option<&Progress>) {
    egui::Sides::new().shrink_left().truncate().show(
        ui,
        |ui| ui.label(RichText::new(readout).size(theme::SMALL_TEXT)),
        |ui| {
            // Work that has not begun a stage is too quick to mention.
            let Some((progress, status)) = running.map(|progress| (progress, progress.status()))
            else {
                return;
            };
            if status.stage.is_empty() {
                return;
            }
            if ui.small_button("Cancel").clicked() {
                progress.cancel();
            }
            match status.share {
                Some(share) => {
                    ui.add(ProgressBar::new(share).desired_width(140.0).desired_height(8.0))
                }
                None => ui.spinner(),
            };
            ui.label(RichText::new(status.stage).size(theme::SMALL_TEXT));
        },
    );
}

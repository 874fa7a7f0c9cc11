//! The application: what is open, and the one place where commands are carried out.

use std::path::{Path, PathBuf};
use std::time::Duration;

use eframe::egui::{Context, Event, RawInput, Ui, ViewportCommand};

use super::cache::CacheDialog;
use super::command::{Command, LayoutSource, Pick};
use super::dialogs::{Dialog, FilePicker, Import, Log, Notice, Question};
use super::document::{Document, Origin};
use super::edits::{relink, replace_layout};
use super::storage::{Preferences, RecoverySlot, Storage, Unsaved};
use super::typing::Typing;
use super::view::{Step, Tool};
use super::workbench::Workbench;
use super::{check, form, menu, start, theme};
use crate::error::{Error, Result};
use crate::files::folder_of;
use crate::project::{Project, ProjectFile};
use crate::site::Network;

/// The radius of a new campaign, which suits terrain that is not very complex.
const USUAL_RADIUS_M: f64 = 500.0;
/// Unsaved work is copied at most this often.
const RECOVERY_INTERVAL_S: f64 = 1.0;

pub struct App {
    network: Network,
    storage: Storage,
    preferences: Preferences,
    pub workbench: Option<Workbench>,
    dialog: Option<Dialog>,
    picker: FilePicker,
    typing: Typing,
    notice: Option<Notice>,
    pub commands: Vec<Command>,
    /// What to do once the user has chosen a file and the project is saved in it.
    after_saving: Option<Command>,
    lost_work: Vec<(RecoverySlot, Unsaved)>,
    recovery: Option<RecoverySlot>,
    recovery_due_s: f64,
    title: String,
    quitting: bool,
}

impl App {
    pub fn new(
        context: &Context,
        network: Network,
        storage: Storage,
        first: Option<Command>,
    ) -> Self {
        let preferences = storage.preferences();
        theme::install(context);
        theme::choose(context, preferences.dark);
        let lost_work = storage.lost_work();
        Self {
            network: network.for_the_window(),
            preferences,
            workbench: None,
            dialog: None,
            picker: FilePicker::default(),
            typing: Typing::new(context),
            notice: None,
            commands: Vec::from_iter(first),
            after_saving: None,
            lost_work,
            recovery: None,
            recovery_due_s: 0.0,
            title: String::new(),
            quitting: false,
            storage,
        }
    }

    /// Turns what happened to the window itself into commands.
    fn listen(&mut self, context: &Context, keys_free: bool) {
        let typing = context.text_edit_focused();
        context.input(|input| {
            let dropped = input
                .raw
                .dropped_files
                .iter()
                .map(|file| file.path().to_owned())
                .collect::<Vec<_>>();
            match (dropped.as_slice(), &self.workbench) {
                ([], _) => {}
                ([first, ..], Some(open))
                    if first.is_dir()
                        || open.view.step == Some(Step::Check) && !is_project(first) =>
                {
                    self.commands.push(Command::UseMeasured(dropped))
                }
                ([_, _, ..], Some(_)) => {
                    self.dialog = Some(Dialog::Question(Question::UseOf(dropped)))
                }
                ([file, ..], _) => self.commands.push(Command::OpenFile(file.clone())),
            }
            for event in &input.events {
                match event {
                    Event::Paste(rows) if keys_free && !typing => {
                        let (source, replace) =
                            (LayoutSource::Pasted(rows.clone()), self.workbench.is_some());
                        self.commands.push(Command::Import { source, replace });
                    }
                    Event::WindowFocused(true) => self.look_at_the_disk(),
                    _ => {}
                }
            }
        });
        if context.input(|input| input.viewport().close_requested()) && !self.quitting {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.commands.push(Command::Quit);
        }
    }

    /// The user comes back from another program, where they may have edited the project.
    fn look_at_the_disk(&mut self) {
        let Some(workbench) = &self.workbench else { return };
        if workbench.document.file().is_some_and(ProjectFile::changed_on_disk) {
            self.notice = Some(Notice::ChangedOnDisk);
        }
    }

    fn carry_out(&mut self, context: &Context, command: Command) -> Result<()> {
        if command.closes_project()
            && self.workbench.as_ref().is_some_and(|open| open.document.is_unsaved())
        {
            self.dialog = Some(Dialog::Question(Question::SaveBefore(command)));
            return Ok(());
        }
        let command = if let Command::Regardless(command) = command { *command } else { command };
        match command {
            Command::Pick(pick) => self.picker.open(pick, self.home_folder()),
            Command::OpenFile(file) => self.open_file(file),
            Command::OpenProject(file) => {
                let (opened, project) = ProjectFile::open(&file)?;
                self.open(context, Document::new(project, Origin::File(opened)));
                self.remember(&file)?;
            }
            Command::OpenDemo => {
                let (opened, project) = ProjectFile::open(&self.storage.demo()?)?;
                self.open(context, Document::new(project, Origin::Demo(opened)));
            }
            Command::Import { source, replace } => {
                let open = self
                    .workbench
                    .as_ref()
                    .filter(|_| replace)
                    .map(|open| &**open.document.project());
                self.dialog = Some(Dialog::Import(Box::new(Import::new(context, source, open))));
            }
            Command::NewCampaign { name, turbines, crs } => {
                let mut project =
                    Project { name, turbines, crs: Some(crs), ..Project::recommended() };
                project.measurement.radius_m = Some(USUAL_RADIUS_M);
                let view = &mut self.open(context, Document::new(project, Origin::New)).view;
                (view.step, view.tool) = (Some(Step::Site), Tool::Select);
            }
            Command::Recover(index) if index < self.lost_work.len() => self.recover(context, index),
            Command::DiscardLost(index) if index < self.lost_work.len() => {
                self.lost_work.remove(index).0.discard()
            }
            Command::Say(text) => self.notice = Some(Notice::Message(text)),
            Command::Report(error) => return Err(error),
            Command::ShowCache => {
                self.dialog = Some(Dialog::Cache(CacheDialog::new(context, &self.network)));
            }
            Command::ShowLog => self.dialog = Some(Dialog::Log(Log::read()?)),
            Command::Close => self.close(),
            Command::Quit => {
                self.close();
                self.quitting = true;
                context.send_viewport_cmd(ViewportCommand::Close);
            }
            Command::SetDark(dark) => {
                self.preferences.dark = dark;
                theme::choose(context, dark);
                self.storage.keep_preferences(&self.preferences)?;
            }
            command => self.carry_out_on_project(command)?,
        }
        Ok(())
    }

    fn carry_out_on_project(&mut self, command: Command) -> Result<()> {
        let Some(workbench) = &mut self.workbench else { return Ok(()) };
        let is_busy = workbench.is_busy();
        let document = &mut workbench.document;
        match command {
            Command::SaveThen(next) => self.save(Some(*next)),
            Command::Save => self.save(None),
            Command::SaveAs(file) => {
                let next = self.after_saving.take();
                document.save(&file)?;
                self.notice = None;
                self.commands.extend(next);
                self.remember(&file)?;
            }
            Command::Revert => {
                self.notice = None;
                document.reload()?;
            }
            Command::Undo => document.undo(),
            Command::Redo => document.redo(),
            Command::ReplaceLayout(turbines) => {
                document.edit(|project| replace_layout(project, turbines));
                workbench.view.camera = None;
            }
            Command::UseFile(role, files) => {
                document.edit(|project| role.assign(project, files));
                workbench.view.step = Some(Step::Site);
            }
            Command::Relink(missing, found) => {
                document.edit(|project| relink(project, &missing, &found))
            }
            Command::StartJob if is_busy => {
                return Err(Error::new("other work is still running", "wait for it, or cancel it"));
            }
            Command::StartJob => workbench.start_requested_job(),
            Command::Picked(paths) => workbench.use_paths(paths, &mut self.commands),
            Command::UseMeasured(paths) => workbench.edit(&mut self.commands, |editor| {
                editor.open_step(Step::Check);
                check::dropped(editor, paths);
            }),
            Command::Search(goal) => workbench.edit(&mut self.commands, |it| it.search(goal)),
            Command::Fetch => workbench.edit(&mut self.commands, |it| it.fetch()),
            Command::Export(folder) => workbench.edit(&mut self.commands, |it| it.export(folder)),
            Command::SaveMap(file) => {
                let layer = workbench.map.layer();
                workbench.edit(&mut self.commands, |it| it.save_map(file, layer));
            }
            Command::Refresh => workbench.results.refresh(),
            _ => {}
        }
        Ok(())
    }

    fn save(&mut self, next: Option<Command>) {
        self.after_saving = next;
        match self.workbench.as_ref().and_then(|open| open.document.file()) {
            None => self.commands.push(Command::Pick(Pick::SaveAs)),
            Some(file) if file.changed_on_disk() => {
                self.dialog = Some(Dialog::Question(Question::Overwrite(file.path().to_owned())));
            }
            Some(file) => self.commands.push(Command::SaveAs(file.path().to_owned())),
        }
    }

    fn open_file(&mut self, file: PathBuf) {
        if is_project(&file) {
            self.commands.push(Command::OpenProject(file));
        } else if self.workbench.is_some() {
            self.dialog = Some(Dialog::Question(Question::UseOf(vec![file])));
        } else {
            self.commands
                .push(Command::Import { source: LayoutSource::File(file), replace: false });
        }
    }

    fn open(&mut self, context: &Context, document: Document) -> &mut Workbench {
        self.close();
        self.workbench.insert(Workbench::new(context, &self.network, document))
    }

    fn close(&mut self) {
        (self.workbench, self.notice) = (None, None);
        self.recovery.take().into_iter().for_each(RecoverySlot::discard);
    }

    /// Opens lost work as an edit of its file, so that Undo shows what was saved.
    fn recover(&mut self, context: &Context, index: usize) {
        let (slot, Unsaved { project, file }) = self.lost_work.remove(index);
        let opened =
            file.map(|file| ProjectFile::open(&file)).transpose().unwrap_or_else(|error| {
                self.commands.push(Command::Report(error));
                None
            });
        let document = match opened {
            None => Document::new(project, Origin::New),
            Some((file, saved)) => {
                let mut document = Document::new(saved, Origin::File(file));
                document.commit(project, None);
                document
            }
        };
        self.open(context, document);
        self.recovery = Some(slot);
    }

    fn remember(&mut self, project: &Path) -> Result<()> {
        self.preferences.remember(project);
        self.storage.keep_preferences(&self.preferences)
    }

    /// Where the file dialog starts.
    fn home_folder(&self) -> Option<PathBuf> {
        let document = &self.workbench.as_ref()?.document;
        let file = match document.origin() {
            Origin::File(file) => file.path(),
            Origin::New => document.project().turbines.file.as_deref()?,
            Origin::Demo(_) => return None,
        };
        Some(folder_of(file).to_owned())
    }

    fn keep_recovery_copy(&mut self, context: &Context) -> Result<()> {
        let Some(document) = self
            .workbench
            .as_ref()
            .map(|open| &open.document)
            .filter(|document| document.is_unsaved())
        else {
            self.recovery.take().into_iter().for_each(RecoverySlot::discard);
            return Ok(());
        };
        let now_s = context.input(|input| input.time);
        if self.recovery.as_ref().is_some_and(|slot| slot.holds(document.project()))
            || self.recovery_due_s.is_infinite()
        {
            return Ok(());
        }
        if now_s < self.recovery_due_s {
            context.request_repaint_after(Duration::from_secs_f64(self.recovery_due_s - now_s));
            return Ok(());
        }
        // A folder that cannot be written is reported once, not every second.
        self.recovery_due_s = f64::INFINITY;
        let slot = self.recovery.take().map_or_else(|| self.storage.new_recovery_slot(), Ok)?;
        self.recovery
            .insert(slot)
            .keep(document.project(), document.file().map(ProjectFile::path))?;
        self.recovery_due_s = now_s + RECOVERY_INTERVAL_S;
        Ok(())
    }

    fn show_title(&mut self, context: &Context) {
        let title =
            self.workbench.as_ref().map_or("cpt".into(), |Workbench { document, .. }| {
                format!(
                    "{}{} - cpt",
                    if document.is_unsaved() { "* " } else { "" },
                    document.project().name
                )
            });
        if std::mem::replace(&mut self.title, title.clone()) != title {
            context.send_viewport_cmd(ViewportCommand::Title(title));
        }
    }
}

impl eframe::App for App {
    fn raw_input_hook(&mut self, context: &Context, input: &mut RawInput) {
        self.typing.pace(context, input);
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        let context = &ui.ctx().clone();
        let keys_free = self.dialog.is_none() && !self.picker.is_open();
        if keys_free && self.commands.is_empty() {
            self.after_saving = None;
        }
        self.typing.leave_field_if_awaited(context);
        self.listen(context, keys_free);
        menu::show(ui, self.workbench.as_ref(), &self.preferences, keys_free, &mut self.commands);
        self.notice.take_if(|notice| !notice.show(ui, &mut self.commands));
        start::offer_lost_work(
            ui,
            self.lost_work.iter().map(|(_, unsaved)| unsaved),
            &mut self.commands,
        );
        match &mut self.workbench {
            Some(workbench) => workbench.show(ui, &mut self.commands, keys_free),
            None => start::show(ui, &self.preferences.recent, &mut self.commands),
        }
        self.dialog.take_if(|dialog| !dialog.show(context, &mut self.commands));
        self.picker.show(context, frame, &mut self.commands);

        if let Some(error) = form::take_refusal(context) {
            // Whatever was waiting for that number would go ahead without it.
            self.commands.retain(|_| !self.typing.is_awaited());
            self.commands.push(Command::Report(error));
        }
        let delayed = self.typing.delays_commands(context, keys_free && !self.commands.is_empty());
        while !delayed && !self.commands.is_empty() {
            let command = self.commands.remove(0);
            if let Err(error) = self.carry_out(context, command) {
                log::warn!("{error}");
                self.notice = Some(Notice::Failure(error));
            }
            context.request_repaint();
        }
        if let Some(workbench) = &mut self.workbench {
            workbench.keep_up(context, &mut self.commands);
        }
        if let Err(error) = self.keep_recovery_copy(context) {
            self.commands.push(Command::Report(error));
        }
        if !self.commands.is_empty() {
            context.request_repaint();
        }
        self.show_title(context);
    }
}

fn is_project(file: &Path) -> bool {
    file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

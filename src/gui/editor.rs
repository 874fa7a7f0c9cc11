//! What every panel of the workbench works with.

use std::any::Any;
use std::path::PathBuf;

use eframe::egui::{Button, Context, Response, Ui};

use super::command::{Command, Pick, Wanted};
use super::results::{Results, SharedPlanner, Shown};
use super::role::DataRole;
use super::view::{Step, Tab, Tool, View};
use crate::cartography::LayerKind;
use crate::error::{Error, Result};
use crate::placement::Lidar;
use crate::plan::System;
use crate::progress::Progress;
use crate::project::Project;
use crate::site;
use crate::trajectory::{Stop, Trajectory};

/// One frame's draft of the project, beside the results that have been computed so far.
pub struct Editor<'a> {
    /// Whatever is changed here becomes an undoable edit at the frame's end.
    pub project: &'a mut Project,
    pub results: &'a Results,
    pub view: &'a mut View,
    pub commands: &'a mut Vec<Command>,
    /// Whether a search, an export or a download is running, so that no other can start.
    pub busy: bool,
    pub requests: &'a mut Requests,
}

/// What panels have asked for, until the command that goes with it is carried out.
#[derive(Default)]
pub struct Requests {
    pub job: Option<Job>,
    pub use_of_paths: Option<UseOfPaths>,
}

/// Work for another thread, which returns what to do with its result.
pub type Job = Box<dyn FnOnce(&SharedPlanner, &Project, &Progress) -> Result<Sequel> + Send>;
pub type Sequel = Box<dyn FnOnce(&mut Editor<'_>) + Send>;
type UseOfPaths = Box<dyn FnOnce(&mut Editor<'_>, Vec<PathBuf>)>;

/// An instant of a tour.
pub struct Moment {
    /// Since the cycle began.
    pub time_ms: f64,
    /// The index of the stop that the heads are turning to, or resting on.
    pub stop: usize,
    /// How much of that move is done.
    pub share: f32,
}

impl<'a> Editor<'a> {
    pub fn shown(&self) -> Option<&'a Shown> {
        self.results.shown.as_ref()
    }

    /// Lends a panel what it keeps between frames. Calls for one type must not be nested.
    pub fn with_state<T: Any + Default, R>(
        &mut self,
        panel: impl FnOnce(&mut T, &mut Self) -> R,
    ) -> R {
        let mut state = self.view.take_state::<T>().unwrap_or_default();
        let result = panel(&mut state, self);
        self.view.keep_state(state);
        result
    }

    /// Has `work` done in the background, on the project as it is at the end of this frame.
    /// The user may have edited the project again by the time `then` gets the result.
    pub fn start_job<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&SharedPlanner, &Project, &Progress) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Editor<'_>, T) + Send + 'static,
    ) {
        self.requests.job = Some(Box::new(|planner, project, progress| {
            let result = work(planner, project, progress)?;
            Ok(Box::new(|editor| then(editor, result)))
        }));
        self.commands.push(Command::StartJob);
    }

    /// Opens the file dialog. `then` is called only if the user chooses something.
    pub fn pick(
        &mut self,
        title: &str,
        wanted: Wanted,
        then: impl FnOnce(&mut Editor<'_>, Vec<PathBuf>) + 'static,
    ) {
        self.requests.use_of_paths = Some(Box::new(then));
        self.commands.push(Command::Pick(Pick::Paths { title: title.into(), wanted }));
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.commands.push(Command::Say(text.into()));
    }

    pub fn report(&mut self, error: Error) {
        self.commands.push(Command::Report(error));
    }

    /// The project's lidar at `index` as it was last judged: its system, and its place in that.
    pub fn judged(&self, index: usize) -> Option<(&'a System, usize)> {
        let name = &self.project.lidars.get(index)?.name;
        let place_in = |system: &'a System| {
            Some((system, system.lidars.iter().position(|lidar| lidar.name == *name)?))
        };
        self.shown()?.design.systems.iter().find_map(place_in)
    }

    /// Coordinates mean nothing in another system, so the usual one is written into the project.
    pub fn pin_working_system(&mut self) {
        if let (None, Some(shown)) = (&self.project.crs, self.shown()) {
            self.project.crs = Some(shown.analysis.site.crs.definition().into());
        }
    }

    /// Whether what a system reaches counts as measured: a lidar that waits for its partner
    /// measures nothing yet.
    pub fn counts(&self, system: &System) -> bool {
        self.shown().is_some_and(|shown| !shown.analysis.lacks_a_partner(system))
    }

    /// The index in the project of a lidar that has been judged.
    pub fn index_of(&self, lidar: &Lidar) -> Option<usize> {
        self.project.lidars.iter().position(|placed| placed.name == lidar.name)
    }

    /// The index of the selected point among those shown.
    pub fn selected_point(&self) -> Option<usize> {
        let name = self.view.point()?;
        self.shown()?.analysis.points().iter().position(|point| point.name == name)
    }

    /// The layers that this project has now.
    pub fn layers(&self) -> Vec<LayerKind> {
        let Some(Shown { analysis, design }) = self.shown() else { return Vec::new() };
        LayerKind::all()
            .into_iter()
            .filter(|kind| kind.exists(analysis, !design.systems.is_empty()))
            .collect()
    }

    /// The layer to show: the chosen one, or the combined layer while there is no such layer.
    pub fn layer(&self) -> Option<LayerKind> {
        self.view
            .layer
            .map(|kind| if self.layers().contains(&kind) { kind } else { LayerKind::Combined })
    }

    /// Opens a step with the tool and the table that go with it.
    pub fn open_step(&mut self, step: Step) {
        self.view.step = Some(step);
        match step {
            // A click there is meant for a turbine or a point, not for a lidar on top of it.
            Step::Site | Step::Points => self.view.tool = Tool::Select,
            Step::Lidars if self.project.lidars.is_empty() => self.view.tool = Tool::Lidar,
            Step::Trajectory => self.view.show_tab(Tab::Trajectory),
            Step::Check => {
                self.view.tool = Tool::Select;
                self.view.show_tab(Tab::Check);
            }
            Step::Layers | Step::Lidars | Step::Export => {}
        }
    }

    /// A button that takes up a tool, or puts it down.
    pub fn tool_button(&mut self, ui: &mut Ui, tool: Tool, title: &str) -> Response {
        let in_hand = self.view.tool == tool;
        let button = ui.add_enabled(self.shown().is_some(), Button::new(title).selected(in_hand));
        if button.clicked() {
            self.view.tool = if in_hand { Tool::Select } else { tool };
        }
        button
    }

    pub fn pick_file(&mut self, role: DataRole) {
        self.commands.push(Command::Pick(Pick::Data(role)));
    }

    /// The tile server that the project names, unless the user has agreed to contact it.
    pub fn untrusted_host(&self) -> Option<String> {
        site::base_map_host(&self.project.site.base_map)
            .filter(|host| self.view.trusted_host.as_ref() != Some(host))
    }

    /// Where playback has come to in a tour. While it plays, the window keeps drawing.
    pub fn playback(&self, context: &Context, tour: &Trajectory) -> Option<Moment> {
        let since_s = self.view.playing_since_s?;
        context.request_repaint();
        let time_ms = (context.input(|input| input.time) - since_s) * 1e3 % tour.cycle_ms() as f64;
        let mut start_ms = 0.0;
        tour.stops.iter().enumerate().find_map(|(stop, Stop { move_ms, .. })| {
            let share = ((time_ms - start_ms) / *move_ms as f64).min(1.0) as f32;
            start_ms += (move_ms + tour.dwell_ms) as f64;
            (time_ms < start_ms).then_some(Moment { time_ms, stop, share })
        })
    }
}

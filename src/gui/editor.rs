//! What every panel of the workbench works with.

use eframe::egui::{Button, Context, Response, Ui};

use super::command::{Command, Pick};
use super::results::{Results, Shown, analysis_settings};
use super::role::DataRole;
use super::view::{Compared, Step, Tab, Tool, View};
use crate::cartography::LayerKind;
use crate::placement::Lidar;
use crate::plan::{Candidate, System};
use crate::project::{self, Project};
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
}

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

    /// The project's lidar at `index` as it was last judged: its system, and its place in that.
    pub fn judged(&self, index: usize) -> Option<(&'a System, usize)> {
        let name = &self.project.lidars.get(index)?.name;
        let place_in = |system: &'a System| {
            Some((system, system.lidars.iter().position(|lidar| lidar.name == *name)?))
        };
        self.shown()?.design.systems.iter().find_map(place_in)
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

    /// The name and the lidars of the design that is chosen in the comparison.
    pub fn compared(&self) -> Option<(String, &[project::Lidar])> {
        match self.view.compared? {
            Compared::Alternative(index) => self
                .project
                .alternatives
                .get(index)
                .map(|kept| (kept.name.clone(), kept.lidars.as_slice())),
            Compared::Candidate(index) => self
                .candidates()
                .get(index)
                .map(|found| (format!("Found {}", index + 1), found.lidars.as_slice())),
        }
    }

    /// What the last search found, unless an edit has outdated it.
    pub fn candidates(&self) -> &[Candidate] {
        let found = self
            .view
            .found
            .as_ref()
            .filter(|found| found.settings == analysis_settings(self.project));
        found.map_or(&[], |found| &found.candidates)
    }
}

//! How the user is looking at the project. None of this is saved or undone.

use std::any::{Any, TypeId};
use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use super::camera::Camera;
use super::overlay::Overlay;
use super::results::{DataVersion, analysis_settings};
use crate::cartography::LayerKind;
use crate::cartography::look::LAYER_OPACITY;
use crate::export::{Part, Written};
use crate::geometry::{Bounds, Xy};
use crate::plan::Proposal;
use crate::project::{AreaKind, Project};

pub struct View {
    pub step: Option<Step>,
    pub tab: Tab,
    pub details_open: bool,
    pub tool: Tool,
    /// Whether a field held half-typed text when the panels were last drawn.
    pub is_typing: bool,
    pub selection: Option<Selection>,
    /// The index of the lidar whose partner layer is shown: the one selected last.
    pub anchor: usize,
    /// The system that the next lidar joins.
    pub system: u32,
    pub layer: Option<LayerKind>,
    pub opacity: f32,
    pub legend_open: bool,
    pub contours: bool,
    pub range_rings: bool,
    /// `None` zooms to fit.
    pub camera: Option<Camera>,
    /// What the map is to zoom to, once.
    pub wanted_bounds: Option<Bounds>,
    /// The beam whose profile is on show.
    pub profiled: Option<Selection>,
    /// The place under the pointer in the beam profile.
    pub profile_cursor: Option<Xy>,
    /// The window's clock when playback began.
    pub playing_since_s: Option<f64>,
    pub found: Option<Found>,
    pub compared: Option<Compared>,
    pub parts: BTreeSet<Part>,
    pub exported: Option<Exported>,
    /// The tile server that the user has typed or agreed to.
    pub trusted_host: Option<String>,
    /// Emptied each frame, for the open step to fill.
    pub overlay: Overlay,
    /// The last click with [`Tool::Mark`], until the panel that offered the tool takes it.
    pub marked_place: Option<Xy>,
    /// What panels keep between frames, each under a type of its own.
    states: HashMap<TypeId, Box<dyn Any>>,
}

impl View {
    pub fn of(project: &Project) -> Self {
        let placing = project.lidars.is_empty();
        Self {
            step: Some(Step::Lidars),
            tab: Tab::Points,
            details_open: true,
            tool: if placing { Tool::Lidar } else { Tool::Select },
            is_typing: false,
            selection: None,
            anchor: 0,
            system: project.lidars.last().map_or(1, |lidar| lidar.system),
            layer: match project.lidars.len() {
                0 => Some(LayerKind::Combined),
                1 => Some(LayerKind::IntersectionAngle),
                _ => None,
            },
            opacity: LAYER_OPACITY as f32,
            legend_open: true,
            contours: false,
            range_rings: true,
            camera: None,
            wanted_bounds: None,
            profiled: None,
            profile_cursor: None,
            playing_since_s: None,
            found: None,
            compared: None,
            parts: Part::ALL.into_iter().filter(|&part| part != Part::PerPointLayers).collect(),
            exported: None,
            trusted_host: None,
            overlay: Overlay::default(),
            marked_place: None,
            states: HashMap::new(),
        }
    }

    pub fn state<T: Any>(&self) -> Option<&T> {
        self.states.get(&TypeId::of::<T>())?.downcast_ref()
    }

    pub fn take_state<T: Any>(&mut self) -> Option<Box<T>> {
        self.states.remove(&TypeId::of::<T>())?.downcast().ok()
    }

    pub fn keep_state<T: Any>(&mut self, state: Box<T>) {
        self.states.insert(TypeId::of::<T>(), state);
    }

    /// Selects a lidar and shows the layer for its partner.
    pub fn select_lidar(&mut self, index: usize) {
        (self.selection, self.anchor) = (Some(Selection::Lidar(index)), index);
        if self.step == Some(Step::Check) {
            return;
        }
        self.step = Some(Step::Lidars);
        if !self.layer.is_some_and(LayerKind::needs_lidar) {
            self.layer = Some(LayerKind::IntersectionAngle);
        }
    }

    /// Shows a design that has just been put on the map, with nothing to distract from it.
    pub fn show_design(&mut self) {
        (self.selection, self.tool, self.layer, self.camera) = (None, Tool::Select, None, None);
    }

    pub fn show_tab(&mut self, tab: Tab) {
        (self.tab, self.details_open) = (tab, true);
    }

    pub fn shows_tour(&self) -> bool {
        self.step == Some(Step::Trajectory) || (self.tab == Tab::Trajectory && self.details_open)
    }

    /// The selected point, or that of the selected beam.
    pub fn point(&self) -> Option<&str> {
        match &self.selection {
            Some(Selection::Point(point) | Selection::Beam { point, .. }) => Some(point),
            _ => None,
        }
    }
}

/// A page of the panel on the left.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Site,
    Points,
    Layers,
    Lidars,
    Trajectory,
    Export,
    Check,
}

/// What a click on the map does.
#[derive(Debug, Clone, PartialEq)]
pub enum Tool {
    Select,
    Lidar,
    Point,
    Mast,
    /// Gives one place to a panel.
    Mark,
    /// With the corners clicked so far.
    Draw {
        kind: AreaKind,
        closed: bool,
        corners: Vec<Xy>,
    },
}

/// Points go by name, since their order is computed; the rest by their index in the project.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Selection {
    Lidar(usize),
    Point(String),
    Beam { lidar: usize, point: String },
    Turbine(usize),
    Mast(usize),
    Area(usize),
}

/// A page of the panel below the map.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tab {
    Points,
    Profile,
    Trajectory,
    Designs,
    Uncertainty,
    Availability,
    Check,
    Warnings,
}

/// What a search depends on. Its result holds only while this stays the same.
#[derive(Debug, Clone, PartialEq)]
pub struct Basis {
    settings: Project,
    data: DataVersion,
}

impl Basis {
    /// It leaves out whatever a search's result sets.
    pub fn of(project: &Project, data: DataVersion) -> Self {
        let mut settings = analysis_settings(project);
        settings.measurement.points.retain(|point| !point.found);
        (settings.measurement.automatic, settings.placement.single_lidar) = (true, false);
        Self { settings, data }
    }
}

/// What the last search found.
#[derive(Debug, Clone)]
pub struct Found {
    pub basis: Basis,
    /// Best first.
    pub proposals: Vec<Proposal>,
}

/// A row of the comparison other than the current design, shown on the map beside it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Compared {
    Alternative(usize),
    Proposal(usize),
}

/// The last export.
#[derive(Debug)]
pub struct Exported {
    pub project: Project,
    pub data: DataVersion,
    pub folder: PathBuf,
    pub written: Written,
}

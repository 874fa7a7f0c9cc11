//! What a step adds to the map and to the beam profile, for one frame.

use std::collections::BTreeMap;

use eframe::egui::Color32;

use crate::geometry::Xy;

/// Lidars and points go by name.
#[derive(Debug, Default)]
pub struct Overlay {
    beams: BTreeMap<String, BTreeMap<String, Color32>>,
    points: BTreeMap<String, Color32>,
    pub marks: Vec<(Xy, String)>,
    pub beam_marks: Vec<BeamMark>,
    /// Where a lidar would stand if the user agreed.
    pub trial_lidar: Option<Xy>,
    pub legend: Vec<(Color32, String)>,
}

/// A place in the profile of one beam.
#[derive(Debug)]
pub struct BeamMark {
    pub lidar: String,
    pub point: String,
    pub distance_m: f64,
    pub z: f64,
    pub label: String,
}

impl Overlay {
    pub fn colour_beam(&mut self, lidar: &str, point: &str, colour: Color32) {
        self.beams.entry(lidar.into()).or_default().insert(point.into(), colour);
    }

    pub fn colour_point(&mut self, point: &str, colour: Color32) {
        self.points.insert(point.into(), colour);
    }

    /// Puts a target's sign on the map.
    pub fn mark(&mut self, place: Xy, label: impl Into<String>) {
        self.marks.push((place, label.into()));
    }

    /// Puts a target's sign in a profile, `distance_m` along the ground and `z` above the sea.
    pub fn mark_on_beam(
        &mut self,
        lidar: &str,
        point: &str,
        distance_m: f64,
        z: f64,
        label: impl Into<String>,
    ) {
        let (lidar, point, label) = (lidar.into(), point.into(), label.into());
        self.beam_marks.push(BeamMark { lidar, point, distance_m, z, label });
    }

    /// Says in the legend what a colour means.
    pub fn explain(&mut self, colour: Color32, meaning: impl Into<String>) {
        self.legend.push((colour, meaning.into()));
    }

    pub fn beam_colour(&self, lidar: &str, point: &str) -> Option<Color32> {
        self.beams.get(lidar)?.get(point).copied()
    }

    pub fn point_colour(&self, point: &str) -> Option<Color32> {
        self.points.get(point).copied()
    }
}

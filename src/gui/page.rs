//! A step of the panel on the left, and the rows that several steps have.

use eframe::egui::Ui;

use super::editor::Editor;
use super::form::Form;
use super::view::Selection;
use crate::geometry::Xy;
use crate::project::Lidar;

/// What a step's file provides.
pub struct Page {
    pub title: &'static str,
    pub explanation: &'static str,
    /// The beginnings of the keys that it edits.
    pub keys: &'static [&'static str],
    /// Its result in a few words.
    pub glance: fn(&Editor<'_>) -> Option<String>,
    pub show: fn(&mut Form<'_>, &mut Editor<'_>),
}

/// Easting and northing of a feature. Returns where the user moved it to.
pub fn position(form: &mut Form<'_>, key: &str, mut at: Xy) -> Option<Xy> {
    let east = form.number(Lidar::X.of(key), &mut at.x);
    let north = form.number(Lidar::Y.of(key), &mut at.y);
    (east.changed() || north.changed()).then_some(at)
}

pub fn delete_button(ui: &mut Ui, editor: &mut Editor<'_>, feature: Selection) {
    if ui.button("Delete").clicked() {
        editor.view.selection = Some(feature);
        editor.delete_selection();
    }
}

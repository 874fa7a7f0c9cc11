//! Step 7: holding what the lidars measured against the plan.

use std::path::PathBuf;

use eframe::egui::Ui;

use super::editor::Editor;
use super::page::Page;
use super::plot::empty;
use super::results::Shown;

pub const PAGE: Page = Page {
    title: "Check",
    explanation: "Whether the lidars measure what was planned.",
    keys: &["check"],
    glance: |_| None,
    show: |_, _| {},
};

pub fn tab(ui: &mut Ui, _: &Shown, _: &mut Editor<'_>) {
    empty(ui, "No measured data has been checked.");
}

pub fn dropped(_: &mut Editor<'_>, _: Vec<PathBuf>) {}

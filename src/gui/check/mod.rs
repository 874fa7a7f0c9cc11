//! Step 7: holding what the lidars measured against the plan.

mod pointing;

use std::path::PathBuf;

use eframe::egui::Ui;

use super::editor::Editor;
use super::page::Page;
use super::results::Shown;

pub const PAGE: Page = Page {
    title: "Check",
    explanation: "Whether the lidars measure what was planned.",
    keys: &["check", "targets"],
    glance: |_| None,
    show: pointing::show,
};

pub fn tab(ui: &mut Ui, _: &Shown, editor: &mut Editor<'_>) {
    pointing::tab(ui, editor);
}

pub fn dropped(_: &mut Editor<'_>, _: Vec<PathBuf>) {}

//! The screen with no project open, and the offer of work lost in a crash.

use std::path::PathBuf;

use eframe::egui::{Button, CentralPanel, Id, Label, RichText, ScrollArea, Ui, vec2};

use super::command::{Command, Pick};
use super::dialogs::notice_bar;
use super::form::file_names;
use super::storage::Unsaved;
use super::theme::{self, hint};
use crate::files::folder_of;

const WIDTH: f32 = 420.0;

pub fn show(ui: &mut Ui, recent: &[PathBuf], commands: &mut Vec<Command>) {
    CentralPanel::default().show(ui, |ui| {
        let top = ((ui.available_height() - 380.0 - 28.0 * recent.len() as f32) * 0.4).max(0.0);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.add_space(top);
            ui.horizontal(|ui| {
                ui.add_space((ui.available_width() - WIDTH).max(0.0) / 2.0);
                ui.vertical(|ui| {
                    ui.set_width(WIDTH);
                    choices(ui, commands);
                    recent_projects(ui, recent, commands);
                });
            });
        });
    });
}

fn choices(ui: &mut Ui, commands: &mut Vec<Command>) {
    ui.label(RichText::new("cpt").size(44.0).strong());
    ui.label(RichText::new("Plan a wind measurement campaign with scanning lidars.").size(16.0));
    ui.add_space(18.0);
    let choices = [
        (
            theme::primary("New campaign from a layout…"),
            "A table or GIS file of turbines is all it takes.",
            Command::Pick(Pick::Layout { replace: false }),
        ),
        (
            Button::new("Open the demo"),
            "An invented farm on real terrain. It needs no network.",
            Command::OpenDemo,
        ),
        (
            Button::new("Open a project…"),
            "You can also drop a file here, or paste rows from a spreadsheet.",
            Command::Pick(Pick::Project),
        ),
    ];
    for (button, explanation, command) in choices {
        if ui.add_sized(vec2(WIDTH, 36.0), button).clicked() {
            commands.push(command);
        }
        ui.label(hint(explanation));
        ui.add_space(10.0);
    }
}

fn recent_projects(ui: &mut Ui, recent: &[PathBuf], commands: &mut Vec<Command>) {
    if !recent.is_empty() {
        ui.add_space(8.0);
        ui.strong("Recent projects");
    }
    for project in recent {
        ui.horizontal(|ui| {
            if ui.link(file_names(&[project])).clicked() {
                commands.push(Command::OpenProject(project.clone()));
            }
            ui.add(Label::new(hint(folder_of(project).display().to_string())).truncate());
        });
    }
}

pub fn offer_lost_work<'a>(
    ui: &mut Ui,
    lost: impl Iterator<Item = &'a Unsaved>,
    commands: &mut Vec<Command>,
) {
    for (index, unsaved) in lost.enumerate() {
        let text =
            format!("cpt closed unexpectedly with unsaved work on \"{}\".", unsaved.project.name);
        notice_bar(ui, Id::new(("lost work", index)), text, ui.visuals().warn_fg_color, |ui| {
            if ui.button("Discard").clicked() {
                commands.push(Command::DiscardLost(index));
            }
            if ui.add(theme::primary("Recover")).clicked() {
                commands.push(Command::Recover(index));
            }
        });
    }
}

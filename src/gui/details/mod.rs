//! The panel below the map: tables and plots.

mod designs;
mod points;
mod profile;
mod quality;
mod trajectory;

use eframe::egui::{Align, Layout, Panel, RichText, ScrollArea, Ui};

use super::check;
use super::editor::Editor;
use super::plot::empty;
use super::results::Shown;
use super::view::Tab;

pub fn show(ui: &mut Ui, editor: &mut Editor<'_>) {
    (editor.view.profiled, editor.view.profile_cursor) = (None, None);
    if !editor.view.shows_tour() {
        editor.view.playing_since_s = None;
    }
    let Some(shown) = editor.shown() else { return };
    if !editor.view.details_open {
        Panel::bottom("folded details").show(ui, |ui| tabs(ui, shown, editor));
        return;
    }
    let height = ui.available_height();
    let panel = Panel::bottom("details").resizable(true).default_size((height * 0.3).max(200.0));
    panel.size_range(150.0..=(height * 0.7).max(150.0)).show(ui, |ui| {
        tabs(ui, shown, editor);
        match editor.view.tab {
            Tab::Points => points::show(ui, shown, editor),
            Tab::Profile => profile::show(ui, shown, editor),
            Tab::Trajectory => trajectory::show(ui, shown, editor),
            Tab::Designs => designs::show(ui, shown, editor),
            Tab::Uncertainty => quality::uncertainty(ui, shown, editor),
            Tab::Availability => quality::availability(ui, shown, editor),
            Tab::Check => check::tab(ui, shown, editor),
            Tab::Warnings => warnings(ui, shown),
        }
        ui.expand_to_include_rect(ui.max_rect());
    });
}

fn tabs(ui: &mut Ui, Shown { analysis, design }: &Shown, editor: &mut Editor<'_>) {
    let warnings = match analysis.warnings.len() + design.warnings.len() {
        0 => RichText::new("Warnings"),
        count => RichText::new(format!("Warnings ({count})")).color(ui.visuals().warn_fg_color),
    };
    let titles = [
        (Tab::Points, "Points".into()),
        (Tab::Profile, "Beam profile".into()),
        (Tab::Trajectory, "Trajectory".into()),
        (Tab::Designs, "Designs".into()),
        (Tab::Uncertainty, "Uncertainty".into()),
        (Tab::Availability, "Availability".into()),
        (Tab::Check, "Measured".into()),
        (Tab::Warnings, warnings),
    ];
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let view = &mut *editor.view;
        for (tab, title) in titles {
            if ui.selectable_label(view.details_open && view.tab == tab, title).clicked() {
                view.show_tab(tab);
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if view.details_open && ui.small_button("Hide").clicked() {
                view.details_open = false;
            }
        });
    });
}

fn warnings(ui: &mut Ui, Shown { analysis, design }: &Shown) {
    let mut warnings = analysis.warnings.iter().chain(&design.warnings).peekable();
    if warnings.peek().is_none() {
        return empty(ui, "There are no warnings.");
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for warning in warnings {
            ui.label(format!("•  {warning}"));
        }
    });
}

//! The panel below the map: tables and plots.

mod designs;
mod points;
mod profile;
mod quality;
mod trajectory;

use eframe::egui::{Align, Layout, Panel, RichText, ScrollArea, Ui};
use egui_plot::{GridInput, GridMark, HoverPosition, Plot};

use super::editor::Editor;
use super::results::Shown;
use super::theme::hint;
use super::view::Tab;
use crate::cartography::round_step;

pub fn show(ui: &mut Ui, editor: &mut Editor<'_>) {
    editor.view.marked = None;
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

/// Says how to fill a page that has nothing to show.
fn empty(ui: &mut Ui, text: &str) {
    ui.centered_and_justified(|ui| ui.label(hint(text).size(14.0)));
}

/// A plot that always shows all its data, and leaves the wheel alone. Its axes carry their units.
fn still_plot<'a>(ui: &Ui, id: &str, x_unit: &'a str, y_unit: &'a str) -> Plot<'a> {
    // Only lines that have room for a label, where egui_plot would draw three grids on each other.
    let marks = |room_pt: f64| {
        move |GridInput { bounds: (min, max), base_step_size }| {
            let step_size = round_step(2.5 * room_pt * base_step_size);
            let steps = (min / step_size).ceil() as i64..=(max / step_size).floor() as i64;
            steps
                .take(100)
                .map(|step| GridMark { value: step as f64 * step_size, step_size })
                .collect()
        }
    };
    let label = |value: f64, unit: &str| format!("{}{unit}", (value * 1e3).round() / 1e3);
    let plot = Plot::new(id)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_drag(false)
        .allow_boxed_zoom(false);
    (plot.allow_axis_zoom_drag(false).min_size([0.0, 0.0].into()).y_axis_min_width(46.0))
        .grid_spacing(1.0..=2.0)
        .grid_color(ui.visuals().widgets.noninteractive.bg_stroke.color.gamma_multiply(0.6))
        .x_grid_spacer(marks(70.0))
        .y_grid_spacer(marks(24.0))
        .x_axis_formatter(move |mark, _| label(mark.value, x_unit))
        .y_axis_formatter(move |mark, _| label(mark.value, y_unit))
}

fn hovered_x(hover: &HoverPosition<'_>) -> f64 {
    let (HoverPosition::NearDataPoint { position, .. } | HoverPosition::Elsewhere { position }) =
        hover;
    position.x
}

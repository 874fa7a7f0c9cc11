//! What the plots below the map share.

use eframe::egui::Ui;
use egui_plot::{GridInput, GridMark, HoverPosition, Plot};

use super::theme::hint;
use crate::cartography::round_step;

/// Says how to fill a page that has nothing to show.
pub fn empty(ui: &mut Ui, text: &str) {
    ui.centered_and_justified(|ui| ui.label(hint(text).size(14.0)));
}

/// A plot that always shows all its data, and leaves the wheel alone. Its axes carry their units.
pub fn still_plot<'a>(ui: &Ui, id: &str, x_unit: &'a str, y_unit: &'a str) -> Plot<'a> {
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

pub fn hovered_x(hover: &HoverPosition<'_>) -> f64 {
    let (HoverPosition::NearDataPoint { position, .. } | HoverPosition::Elsewhere { position }) =
        hover;
    position.x
}

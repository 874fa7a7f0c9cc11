//! The tab below the map: signal, availability and wind, of the selected point or of all.

use eframe::egui::{ComboBox, Panel, ScrollArea, Ui};
use egui_plot::{Corner, HoverPosition, Legend, Line, LineStyle, Points};

use super::state::{CheckState, outcome};
use crate::check::Outcome;
use crate::check::plots::{Graph, Stroke, Subject};
use crate::check::wording::percent;
use crate::gui::editor::Editor;
use crate::gui::plot::{empty, still_plot};
use crate::gui::theme::{self, hint};
use crate::gui::view::Selection;

/// The room that is kept for the legend, to the right of the curves.
const LEGEND_PT: f32 = 130.0;

pub fn show(ui: &mut Ui, editor: &mut Editor<'_>) {
    let Some(outcome) = outcome(editor) else {
        return empty(
            ui,
            "Check the lidars' logs in step 7, and their signal and wind appear here.",
        );
    };
    editor.with_state(|state: &mut CheckState, editor| {
        let choices =
            Panel::left("graphs").resizable(false).exact_size(200.0).show_separator_line(false);
        choices.show(ui, |ui| {
            ScrollArea::vertical().min_scrolled_height(20.0).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                point_menu(ui, editor, &outcome);
                for subject in Subject::ALL {
                    ui.selectable_value(&mut state.subject, subject, subject.title());
                }
            });
        });
        let point = editor.view.point().and_then(|name| outcome.point(name));
        let wanted = (state.subject, point.map(|point| point.index));
        state.drawn.take_if(|(drawn, _)| *drawn != wanted);
        let (_, graph) =
            state.drawn.get_or_insert_with(|| (wanted, wanted.0.graph(&outcome, point)));
        draw(ui, graph);
    });
}

fn point_menu(ui: &mut Ui, editor: &mut Editor<'_>, outcome: &Outcome) {
    const ALL: &str = "All points";
    let selected =
        editor.view.point().and_then(|name| outcome.point(name)).map(|point| &*point.name);
    ComboBox::from_id_salt("point").width(170.0).selected_text(selected.unwrap_or(ALL)).show_ui(
        ui,
        |ui| {
            if ui.selectable_label(selected.is_none(), ALL).clicked() {
                editor.view.selection = None;
            }
            for point in &outcome.points {
                let label = format!("{}: {}", point.name, percent(point.availability));
                if ui.selectable_label(selected == Some(&point.name), label).clicked() {
                    editor.view.selection = Some(Selection::Point(point.name.clone()));
                }
            }
        },
    );
}

fn draw(ui: &mut Ui, graph: &Graph) {
    let Some([from, to]) = graph.x_span().filter(|_| !graph.is_empty()) else {
        return empty(ui, &format!("{}: there is nothing to show.", graph.title));
    };
    let beside_the_legend = (ui.available_width() - LEGEND_PT).max(LEGEND_PT);
    ui.label(hint(&graph.title));
    let plot = still_plot(ui, &graph.title, "", graph.y_unit)
        .legend(Legend::default().position(Corner::RightTop).follow_insertion_order(true))
        .include_x(to + (to - from) * f64::from(LEGEND_PT / beside_the_legend))
        .include_y(graph.y_span[0])
        .include_y(graph.y_span[1])
        .x_axis_formatter(|mark, _| graph.x.label(mark.value))
        .label_formatter(|hover| {
            let HoverPosition::NearDataPoint { position, .. } = hover else { return None };
            Some(format!("{:.1}{} at {}", position.y, graph.y_unit, graph.x.label(position.x)))
        });
    plot.show(ui, |plot| {
        for curve in &graph.curves {
            let (name, colour) = (curve.name.as_str(), theme::rgb(curve.rgb));
            let line = |run: &[[f64; 2]]| Line::new(name, run.to_vec()).color(colour);
            let dots = |values: Vec<[f64; 2]>| Points::new(name, values).radius(2.0).color(colour);
            match curve.stroke {
                Stroke::Line => {
                    curve.runs().for_each(|run| plot.line(line(run).width(2.0)));
                    plot.points(dots(curve.lone_values().collect()));
                }
                Stroke::Dots => plot.points(dots(curve.values.clone())),
                Stroke::Guide => plot.line(line(&curve.values).style(LineStyle::dashed_dense())),
            }
        }
    });
}

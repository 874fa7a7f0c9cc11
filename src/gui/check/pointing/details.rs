//! Below the map: the targets as a lidar should see them, and as it did.

use eframe::egui::{Panel, Ui};
use egui_plot::{HLine, Line, Points};

use super::state::State;
use crate::export::text::rounded_azimuth;
use crate::gui::editor::Editor;
use crate::gui::plot::{empty, still_plot};
use crate::gui::table::{Column, Row, figure, table};
use crate::gui::theme::{self, hint};
use crate::pointing_calibration::{
    Calibration, Residual, TargetSurvey, USUAL_UNCERTAINTY_DEG, Visibility,
};
use crate::project::Target;

pub fn tab(ui: &mut Ui, editor: &mut Editor<'_>) {
    editor.with_state(|state: &mut State, editor| {
        state.follow(editor);
        let targets = &editor.project.targets;
        let calibration =
            state.outcome().filter(|it| it.is_of(editor.project)).map(|it| &it.calibration);
        if let Some(calibration) = calibration {
            let panel = Panel::right("pointing charts").resizable(false).show_separator_line(false);
            panel.exact_size(0.45 * ui.available_width()).show(ui, |ui| charts(ui, calibration));
        } else if targets.is_empty() {
            return empty(ui, "Mark hard targets on the map, or open a table of observed angles.");
        }
        let clicked = match calibration {
            Some(calibration) => residuals(ui, calibration, targets, state.target),
            None => views(ui, state.survey(), targets, state.target),
        };
        state.target = clicked.or(state.target);
    });
}

/// Returns the index of the target that was clicked.
fn views(
    ui: &mut Ui,
    survey: Option<&TargetSurvey>,
    targets: &[Target],
    selected: Option<usize>,
) -> Option<usize> {
    let columns = [
        Column::text("Target", 120.0),
        Column::number("Azimuth", 80.0),
        Column::number("Elevation", 80.0),
        Column::number("Range", 80.0),
        Column::rest(survey.map_or_else(String::new, |survey| format!("From {}", survey.lidar))),
    ];
    table(ui, "targets", &columns, targets.len(), |ui, index| {
        let name = &targets[index].name;
        let view =
            survey.and_then(|survey| survey.views.get(index)).filter(|view| view.target == *name);
        let beam = view.and_then(|view| view.shown);
        let cells = vec![
            name.clone(),
            figure(beam.map(|beam| rounded_azimuth(beam.azimuth_deg, 2)), 2, "°"),
            figure(beam.map(|beam| beam.elevation_deg), 2, "°"),
            figure(beam.map(|beam| beam.range_m), 0, " m"),
            view.map(|view| view.visibility.in_words()).unwrap_or_default(),
        ];
        let is_in_sight = view.is_some_and(|view| view.visibility == Visibility::InSight);
        let colour = if is_in_sight { theme::good(ui) } else { ui.visuals().warn_fg_color };
        Row { cells, selected: selected == Some(index), colour: Some(colour) }
    })
}

/// The observed targets, and then the project's others. Returns the index of the one clicked.
fn residuals(
    ui: &mut Ui,
    calibration: &Calibration,
    targets: &[Target],
    selected: Option<usize>,
) -> Option<usize> {
    let mut rows: Vec<(&str, Option<&Residual>)> =
        calibration.residuals.iter().map(|it| (it.observation.name.as_str(), Some(it))).collect();
    let unseen = targets.iter().filter(|target| rows.iter().all(|(name, _)| *name != target.name));
    rows.extend(unseen.map(|target| (target.name.as_str(), None)).collect::<Vec<_>>());
    let target_in = |row: usize| targets.iter().position(|target| target.name == rows[row].0);
    let columns = [
        Column::text("Residuals of", 104.0),
        Column::number("Azimuth", 76.0),
        Column::number("Elevation", 76.0),
        Column::number("Range", 66.0),
        Column::text("", 104.0),
    ];
    let clicked = table(ui, "residuals", &columns, rows.len(), |ui, row| {
        let (name, residual) = rows[row];
        let (verdict, colour) = match residual.map(|it| it.fits) {
            Some(true) => ("Used", theme::good(ui)),
            Some(false) => ("Does not fit", ui.visuals().warn_fg_color),
            None => ("Not observed", ui.visuals().weak_text_color()),
        };
        let cells = vec![
            name.to_owned(),
            figure(residual.map(|it| it.azimuth_deg), 3, "°"),
            figure(residual.map(|it| it.elevation_deg), 3, "°"),
            figure(residual.and_then(|it| it.range_m), 1, " m"),
            verdict.to_owned(),
        ];
        Row {
            cells,
            selected: selected.is_some() && selected == target_in(row),
            colour: Some(colour),
        }
    });
    target_in(clicked?)
}

fn charts(ui: &mut Ui, calibration: &Calibration) {
    let azimuth_residual = |it: &Residual| [it.true_beam.azimuth_deg, it.azimuth_deg];
    ui.columns_const(|[left, right]| {
        let curve = calibration.elevation_curve().collect();
        chart(left, "True less shown elevation", calibration, curve, Residual::elevation_error);
        chart(right, "Azimuth residual", calibration, Vec::new(), azimuth_residual);
    });
}

/// Against the true azimuth.
fn chart(
    ui: &mut Ui,
    title: &str,
    calibration: &Calibration,
    fit: Vec<[f64; 2]>,
    spot: fn(&Residual) -> [f64; 2],
) {
    ui.label(hint(title));
    let visuals = ui.visuals();
    let (line, ink, warning, quiet) = (
        visuals.hyperlink_color,
        visuals.text_color(),
        visuals.warn_fg_color,
        visuals.weak_text_color(),
    );
    let plot = still_plot(ui, title, "°", "°").include_x(0.0).include_x(360.0);
    plot.include_y(-USUAL_UNCERTAINTY_DEG).include_y(USUAL_UNCERTAINTY_DEG).show(ui, |plot| {
        plot.hline(HLine::new("", 0.0).color(quiet));
        plot.line(Line::new("Fit", fit).width(2.0).color(line));
        for residual in &calibration.residuals {
            let colour = if residual.fits { ink } else { warning };
            plot.points(
                Points::new(&residual.observation.name, vec![spot(residual)])
                    .radius(3.5)
                    .color(colour),
            );
        }
    });
}

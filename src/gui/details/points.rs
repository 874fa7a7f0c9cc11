//! The table of points: what becomes of each, and why.

use eframe::egui::{Frame, Panel, Ui};

use crate::gui::editor::Editor;
use crate::gui::results::Shown;
use crate::gui::table::{Column, Row, figure, table};
use crate::gui::theme;
use crate::gui::view::Selection;

pub fn show(ui: &mut Ui, shown: &Shown, editor: &mut Editor<'_>) {
    let Shown { analysis, design } = shown;
    // The table has room for only the start of the reasons.
    let reasons = editor.selected_point().map(|point| analysis.why_missed(design, point));
    if let Some(reasons) = reasons.filter(|reasons| !reasons.is_empty()) {
        Panel::bottom("reasons").frame(Frame::NONE.inner_margin(4)).show(ui, |ui| {
            ui.colored_label(ui.visuals().warn_fg_color, reasons.join(" · "));
        });
    }
    let with_availability = analysis.climate.availability.is_some();
    let mut columns = vec![
        Column::text("Point", 60.0),
        Column::text("Turbines", 110.0),
        Column::number("Height", 56.0),
        Column::number("Intersection", 84.0),
        Column::number("Uncertainty", 88.0),
    ];
    // With no radius, every point stands at its turbine.
    let with_offsets = analysis.project.measurement.radius_m.is_some();
    if with_offsets {
        let offsets =
            [Column::number("Farthest turbine", 108.0), Column::number("Height difference", 114.0)];
        columns.splice(3..3, offsets);
    }
    if with_availability {
        columns.extend([Column::number("Available", 72.0), Column::number("Valid / 10 min", 96.0)]);
    }
    columns.push(Column::rest("Result"));

    let off =
        editor.project.measurement.points.iter().filter(|point| point.off).map(|point| &point.name);
    let names: Vec<&String> =
        analysis.points().iter().map(|point| &point.name).chain(off).collect();
    // What is missed comes first, as it is what needs the user.
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_by_cached_key(|&index| {
        (index >= analysis.points().len(), design.system_of(index).is_some())
    });
    let clicked = table(ui, "points", &columns, names.len(), |ui, row| {
        let index = order[row];
        let selected = editor.view.point() == Some(names[index]);
        let Some(point) = analysis.points().get(index) else {
            let mut cells = vec![String::new(); columns.len()];
            (cells[0], cells[columns.len() - 1]) = (names[index].clone(), "Switched off".into());
            return Row { cells, selected, colour: Some(ui.visuals().weak_text_color()) };
        };
        let system = design.system_of(index);
        let verdict = system.map(|system| &system.verdicts[index]);
        let turbines: Vec<&str> = point
            .turbines
            .iter()
            .map(|&turbine| analysis.cover.turbines[turbine].name.as_str())
            .collect();
        let mut cells = vec![
            format!("{}{}", point.name, if point.required { " *" } else { "" }),
            turbines.join(", "),
            figure(Some(point.height_m), 0, " m"),
            figure(verdict.and_then(|verdict| verdict.intersection_deg), 0, "°"),
            figure(verdict.and_then(|verdict| Some(verdict.uncertainty?.speed_mps)), 3, " m/s"),
        ];
        if with_offsets {
            let offsets = analysis.cover.offsets(point);
            let metres = [
                offsets.as_ref().map(|offsets| offsets.distance_m),
                offsets.as_ref().map(|offsets| offsets.height_difference_m),
            ];
            cells.splice(3..3, metres.map(|metres| figure(metres, 0, " m")));
        }
        if with_availability {
            let share = verdict.and_then(|verdict| analysis.availability(verdict));
            let samples = share
                .zip(system)
                .map(|(share, system)| share * system.trajectory.samples_per_10_min() as f64);
            cells.extend([
                figure(share.map(|share| share * 100.0), 0, " %"),
                figure(samples, 1, ""),
            ]);
        }
        let reasons = analysis.why_missed(design, index);
        let (result, colour) = match system {
            Some(system) if system.lidars.len() == 1 => (
                format!("Reached by {} alone: no wind vector", system.lidars[0].name),
                if editor.counts(system) {
                    theme::good(ui)
                } else {
                    ui.visuals().weak_text_color()
                },
            ),
            Some(system) if design.systems.len() > 1 => {
                (format!("Measured by system {}", system.number), theme::good(ui))
            }
            Some(_) => ("Measured".into(), theme::good(ui)),
            None if reasons.is_empty() => {
                ("Waiting for lidars".into(), ui.visuals().weak_text_color())
            }
            None => (reasons.join(" · "), ui.visuals().warn_fg_color),
        };
        cells.push(result);
        Row { cells, selected, colour: Some(colour) }
    });
    if let Some(name) = clicked.map(|row| names[order[row]].clone()) {
        editor.view.selection =
            (editor.view.point() != Some(&name)).then_some(Selection::Point(name));
    }
}

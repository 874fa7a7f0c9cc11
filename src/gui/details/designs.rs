//! The comparison of designs: the present one, the alternatives kept, and what a search found.

use eframe::egui::{Button, TextEdit, Ui};

use crate::gui::editor::Editor;
use crate::gui::results::Shown;
use crate::gui::table::{Column, Row, figure, table};
use crate::gui::theme::{self, hint};
use crate::gui::view::{Compared, Tool};
use crate::plan::Design;

pub fn show(ui: &mut Ui, shown: &Shown, editor: &mut Editor<'_>) {
    ui.horizontal(|ui| actions(ui, editor));

    let mut rows: Vec<(Option<Compared>, String, &Design, &str)> =
        vec![(None, "On the map".into(), &shown.design, "")];
    let kept = editor.project.alternatives.iter().zip(editor.results.alternatives()).enumerate();
    rows.extend(kept.map(|(index, (kept, design))| {
        (Some(Compared::Alternative(index)), kept.name.clone(), design, "kept")
    }));
    let candidates = editor.candidates();
    for (index, found) in candidates
        .iter()
        .enumerate()
        .filter(|(_, found)| candidates.len() > 1 || found.lidars != editor.project.lidars)
    {
        let claim = match (index, found.search.proven) {
            (0, true) => "proven best",
            (_, true) => "proven next best",
            (_, false) => "best found",
        };
        rows.push((
            Some(Compared::Candidate(index)),
            format!("Found {}", index + 1),
            &found.design,
            claim,
        ));
    }

    let columns = [
        Column::text("Design", 110.0),
        Column::number("Lidars", 52.0),
        Column::number("Turbines", 68.0),
        Column::number("Points", 54.0),
        Column::number("Worst intersection", 104.0),
        Column::number("Steepest", 70.0),
        Column::number("Clearance", 78.0),
        Column::number("Uncertainty", 88.0),
        Column::number("Cycle", 60.0),
        Column::text("", 130.0),
    ];
    let clicked = table(ui, "designs", &columns, rows.len(), |ui, index| {
        let (which, name, design, note) = &rows[index];
        let figures = design.figures(shown.analysis.points());
        let cells = vec![
            name.clone(),
            design.lidars().count().to_string(),
            figures.measured.turbines.to_string(),
            figures.measured.points.to_string(),
            figure(figures.worst_intersection_deg, 0, "°"),
            figure(figures.steepest_elevation_deg, 1, "°"),
            figure(figures.least_clearance_m, 1, " m"),
            figure(figures.mean_uncertainty_mps, 3, " m/s"),
            figure(figures.cycle_ms.map(|cycle_ms| cycle_ms as f64 / 1e3), 1, " s"),
            (*note).into(),
        ];
        Row {
            cells,
            selected: which.is_some() && *which == editor.view.compared,
            colour: Some(ui.visuals().weak_text_color()),
        }
    });
    if let Some(which) = clicked.map(|index| rows[index].0) {
        editor.view.compared = which;
    }
}

fn actions(ui: &mut Ui, editor: &mut Editor<'_>) {
    let (Some(which), Some(lidars)) =
        (editor.view.compared, editor.compared().map(|(_, lidars)| lidars.to_vec()))
    else {
        if ui
            .add_enabled(
                !editor.project.lidars.is_empty(),
                Button::new("Keep the design on the map"),
            )
            .clicked()
        {
            editor.view.compared =
                Some(Compared::Alternative(editor.keep_alternative(editor.project.lidars.clone())));
        }
        ui.label(hint(
            "Alternatives are saved with the project, and go into the report and the GPS file.",
        ));
        return;
    };
    if ui.add(theme::primary("Adopt")).on_hover_text("Puts these lidars on the map").clicked() {
        (editor.project.lidars, editor.view.selection, editor.view.tool) =
            (lidars.clone(), None, Tool::Select);
    }
    match which {
        Compared::Candidate(_) => {
            if ui
                .button("Keep")
                .on_hover_text("Saves it with the project as an alternative")
                .clicked()
            {
                editor.keep_alternative(lidars);
            }
        }
        Compared::Alternative(index) => {
            let label = ui.label("Called");
            ui.add(
                TextEdit::singleline(&mut editor.project.alternatives[index].name)
                    .desired_width(160.0),
            )
            .labelled_by(label.id);
            if ui.button("Remove").clicked() {
                editor.project.alternatives.remove(index);
                editor.view.compared = None;
            }
        }
    }
    ui.label(hint("Its lidars are the white triangles on the map."));
}

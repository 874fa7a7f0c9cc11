//! The comparison of designs: the present one, the alternatives kept, and what a search found.

use eframe::egui::{Button, TextEdit, Ui};

use crate::gui::editor::Editor;
use crate::gui::results::Shown;
use crate::gui::table::{Column, Row, figure, table};
use crate::gui::theme::{self, hint};
use crate::gui::view::Compared;
use crate::plan::{self, Design};

pub fn show(ui: &mut Ui, shown: &Shown, editor: &mut Editor<'_>) {
    ui.horizontal(|ui| actions(ui, editor));

    let mut rows: Vec<(Option<Compared>, String, &Design, String)> =
        vec![(None, "On the map".into(), &shown.design, String::new())];
    let kept = editor.project.alternatives.iter().zip(editor.results.alternatives()).enumerate();
    rows.extend(kept.map(|(index, (kept, design))| {
        (Some(Compared::Alternative(index)), kept.name.clone(), design, "kept".into())
    }));
    let proposals = editor.proposals();
    for (index, found) in proposals.iter().enumerate() {
        if proposals.len() == 1 && editor.is_on_the_map(found) {
            rows[0].3 = found.search.claim();
        } else {
            let claim = if index == 0 { found.search.claim() } else { String::new() };
            let name = format!("Found {}", index + 1);
            rows.push((Some(Compared::Proposal(index)), name, &found.design, claim));
        }
    }

    let columns = [
        Column::text("Design", 88.0),
        Column::number("Lidars", 52.0),
        Column::number("Turbines", 64.0),
        Column::number("Points", 50.0),
        Column::number("Farthest turbine", 106.0),
        Column::number("Worst intersection", 120.0),
        Column::number("Steepest", 66.0),
        Column::number("Clearance", 72.0),
        Column::number("Uncertainty", 84.0),
        Column::number("Cycle", 54.0),
        Column::text("", 168.0),
    ];
    let clicked = table(ui, "designs", &columns, rows.len(), |ui, index| {
        let (which, name, design, note) = &rows[index];
        let figures = design.figures();
        let cells = vec![
            name.clone(),
            design.lidars().count().to_string(),
            figures.measured.turbines.to_string(),
            figures.measured.points.to_string(),
            figure(figures.farthest_turbine_m, 0, " m"),
            figure(figures.worst_intersection_deg, 0, "°"),
            figure(figures.steepest_elevation_deg, 1, "°"),
            figure(figures.least_clearance_m, 1, " m"),
            figure(figures.mean_uncertainty_mps, 3, " m/s"),
            figure(figures.cycle_ms.map(|cycle_ms| cycle_ms as f64 / 1e3), 1, " s"),
            note.clone(),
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
    let Some(which) = editor.view.compared.filter(|_| editor.compared().is_some()) else {
        let has_design = !editor.project.lidars.is_empty();
        if ui.add_enabled(has_design, Button::new("Keep the design on the map")).clicked() {
            editor.keep_present_design();
        }
        ui.label(hint(
            "Alternatives are saved with the project, and go into the report and the GPS file.",
        ));
        return;
    };
    let adopt = ui.add(theme::primary("Adopt")).on_hover_text("Puts this design on the map");
    match which {
        Compared::Proposal(index) => {
            let keep =
                ui.button("Keep").on_hover_text("Saves it with the project as an alternative");
            if adopt.clicked() {
                editor.proposals()[index].clone().apply_to(editor.project);
            } else if keep.clicked() {
                let kept = editor.proposals()[index].to_alternative(editor.free_design_name());
                editor.project.alternatives.push(kept);
            }
        }
        Compared::Alternative(index) => {
            let label = ui.label("Called");
            let name = TextEdit::singleline(&mut editor.project.alternatives[index].name);
            ui.add(name.desired_width(160.0)).labelled_by(label.id);
            if adopt.clicked() {
                plan::adopt(&editor.project.alternatives[index].clone(), editor.project);
            }
            if ui.button("Remove").clicked() {
                editor.project.alternatives.remove(index);
                editor.view.compared = None;
            }
        }
    }
    if adopt.clicked() {
        editor.view.show_design();
    }
    ui.label(hint("Its lidars are the white triangles on the map."));
}

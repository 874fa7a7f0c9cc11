//! Marking hard targets, and calibrating a lidar's pointing from them.

mod details;
mod state;

use eframe::egui::Button;

pub use details::tab;
use state::{Outcome, Sources, State};

use crate::export;
use crate::gui::command::Wanted;
use crate::gui::editor::Editor;
use crate::gui::form::{Form, file_names};
use crate::gui::page::position;
use crate::gui::theme;
use crate::gui::view::Tool;
use crate::project::{Target, entry_key, free_name};
use crate::words::sentence;

/// Of a target that has just been marked.
const FIRST_HEIGHT_M: f64 = 20.0;

pub fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    editor.with_state(|state: &mut State, editor| {
        state.follow(editor);
        targets(form, editor, state);
        if editor.project.lidars.is_empty() {
            return form.hint("Place a lidar to see which targets it sees, and to calibrate it.");
        }
        let names = editor.project.lidars.iter().map(|it| (it.name.clone(), it.name.as_str()));
        form.choice("Lidar to calibrate", &mut state.lidar, &names.collect::<Vec<_>>());
        match state.survey().filter(|_| state.outcome().is_none()) {
            Some(survey) if survey.is_well_spread() => form.hint(survey.in_words()),
            Some(survey) => form.caution(survey.in_words()),
            None => {}
        }
        sources(form, editor, state);
        match state.outcome() {
            Some(outcome) if outcome.is_of(editor.project) => result(form, editor, outcome),
            Some(_) => {
                form.caution("The project has changed since the calibration. Calibrate again.")
            }
            None => {}
        }
    });
}

fn targets(form: &mut Form<'_>, editor: &mut Editor<'_>, state: &mut State) {
    editor
        .tool_button(form.ui, Tool::Mark, "Mark a target")
        .on_hover_text("A mast, a tower or a pole that gives the lidar an echo");
    let targets = &mut editor.project.targets;
    if let Some(place) = editor.view.marked_place.take().map(|place| place.rounded()) {
        let name = free_name("Target ", |name| targets.iter().any(|it| it.name == name));
        targets.push(Target {
            name,
            x: place.x,
            y: place.y,
            height_m: Some(FIRST_HEIGHT_M),
            z: None,
        });
        state.target = Some(targets.len() - 1);
    }
    for target in &*targets {
        editor.view.overlay.mark(target.xy(), &target.name);
    }
    let at_fault = (0..targets.len()).find(|&index| form.is_at_fault(&entry_key("targets", index)));
    match at_fault.or(state.target).filter(|&index| index < targets.len()) {
        Some(index) => form.card(|form| target(form, editor, state, index)),
        None if targets.is_empty() => {
            form.hint("Mark five or more targets, spread round the lidar.")
        }
        None => form.hint("Select a target in the table to edit it."),
    }
}

fn target(
    form: &mut Form<'_>,
    editor: &mut Editor<'_>,
    state: &mut State,
    index: usize,
) -> Option<()> {
    let (key, targets) = (entry_key("targets", index), &mut editor.project.targets);
    let mut target = targets.get(index)?.clone();
    form.name(Target::NAME.of(&key), &mut target.name, |name| {
        targets.iter().any(|it| it.name == name)
    });
    if let Some(place) = position(form, &key, target.xy()) {
        (target.x, target.y) = (place.x, place.y);
    }
    if target.z.is_none() {
        form.number(Target::HEIGHT.of(&key), target.height_m.get_or_insert(FIRST_HEIGHT_M));
    }
    let ground_m = editor.shown()?.analysis.site.orography.bilinear(target.xy()).unwrap_or(0.0);
    let first_z = (ground_m + target.height_m.unwrap_or(0.0)).round();
    form.optional(Target::Z.of(&key), &mut target.z, first_z);
    if target.z.is_none() {
        target.height_m.get_or_insert(FIRST_HEIGHT_M);
    }
    let name = target.name.clone();
    editor.project.targets[index] = target;

    form.ui.horizontal(|ui| {
        let scan = ui.add_enabled(
            !editor.busy && !state.lidar.is_empty(),
            Button::new("Find it in a scan…"),
        );
        if scan.on_hover_text("The log of a small scan round this target").clicked() {
            let (lidar, mut sources) = (state.lidar.clone(), state.sources());
            editor.pick("Choose the log of the scan", Wanted::Files, move |editor, logs| {
                sources.scans.insert(name, logs);
                state::calibrate(editor, lidar, sources);
            });
        }
        if ui.button("Delete").clicked() {
            editor.project.targets.remove(index);
            state.target = None;
        }
    });
    Some(())
}

fn sources(form: &mut Form<'_>, editor: &mut Editor<'_>, state: &mut State) {
    let (lidar, sources) = (state.lidar.clone(), state.sources());
    if let Some(table) = &sources.table {
        form.fact("Observed angles", file_names(&[table]));
    }
    for (target, logs) in &sources.scans {
        form.fact(&format!("Scan of {target}"), file_names(logs));
    }
    form.ui.horizontal_wrapped(|ui| {
        let choose = ui.add_enabled(!editor.busy, Button::new("Open observed angles…"));
        if choose.on_hover_text("A table with name, x, y, z, azimuth and elevation").clicked() {
            return editor.pick(
                "Choose the table of targets",
                Wanted::File,
                move |editor, files| {
                    state::calibrate(
                        editor,
                        lidar,
                        Sources { table: files.into_iter().next(), ..sources },
                    );
                },
            );
        }
        if state.outcome().is_some() {
            if ui.add_enabled(!editor.busy, Button::new("Calibrate again")).clicked() {
                state::calibrate(editor, lidar, sources);
            }
            if ui.button("Clear").clicked() {
                state.forget_outcome();
            }
        }
    });
}

fn result(form: &mut Form<'_>, editor: &mut Editor<'_>, outcome: &Outcome) {
    let calibration = &outcome.calibration;
    for (title, value) in calibration.summary() {
        form.fact(title, value);
    }
    for warning in &calibration.warnings {
        form.caution(sentence(warning));
    }
    form.ui.horizontal_wrapped(|ui| {
        let is_new = !calibration.is_applied_to(editor.project);
        if ui.add_enabled(is_new, theme::primary("Use this pointing")).clicked() {
            calibration.apply_to(editor.project);
            editor.say(
                "The pointing is in the project. Export again to correct the instrument files.",
            );
        }
        if ui.add_enabled(!editor.busy, Button::new("Write the pointing report…")).clicked() {
            let outcome = outcome.clone();
            editor.pick(
                "Choose a folder for the report",
                Wanted::Folder,
                move |editor, folders| {
                    let Some(folder) = folders.into_iter().next() else { return };
                    editor.start_job(
                        move |_, _, _| {
                            let written = export::write_calibration(
                                &outcome.calibration,
                                &outcome.analysis,
                                &folder,
                            )?;
                            let wrote = format!(
                                "Wrote report.html and calibration.json to {}.",
                                folder.display()
                            );
                            Ok([vec![wrote], written.warnings].concat().join(" "))
                        },
                        |editor, message| editor.say(message),
                    );
                },
            );
        }
    });
}

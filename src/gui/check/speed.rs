//! Calibrating a lidar's radial speed against a mast.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{Button, Ui};
use egui_plot::{GridInput, GridMark, Line, Points};

use crate::gui::command::Wanted;
use crate::gui::editor::Editor;
use crate::gui::form::{Form, file_names};
use crate::gui::plot::{empty, still_plot};
use crate::gui::theme::{self, hint};
use crate::gui::view::Tab;
use crate::measured::Reading;
use crate::project::{Choice, Project, Quantity};
use crate::speed_calibration::{
    MastTime, Method, SpeedCalibration, SpeedChart, SpeedRequest, WindFrom,
};
use crate::words::{counted, sentence};

/// So many charts stand side by side.
const CHARTS_IN_A_ROW: usize = 3;

#[derive(Default)]
struct State {
    /// The project's lidar whose pointing and way of logging apply.
    lidar: Option<String>,
    request: SpeedRequest,
    outcome: Option<Arc<Outcome>>,
    /// The index of the first chart that is shown.
    first_chart: usize,
}

struct Outcome {
    calibration: SpeedCalibration,
    charts: [SpeedChart; 6],
}

impl State {
    fn follow(&mut self, project: &Project) {
        let lidar = project.lidars.iter().find(|it| Some(&it.name) == self.lidar.as_ref());
        self.lidar = lidar.map(|lidar| lidar.name.clone());
        self.request.reading = lidar.map(Reading::of).unwrap_or_default();
        self.request.pointing = lidar.map(|lidar| lidar.pointing()).unwrap_or_default();
    }

    /// Only if it is of the inputs as they are now.
    fn current(&self) -> Option<&Arc<Outcome>> {
        self.outcome.as_ref().filter(|outcome| outcome.calibration.request == self.request)
    }
}

pub fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    editor.with_state(|state: &mut State, editor| {
        state.follow(editor.project);
        sources(form, editor, state);
        calibrate_button(form, editor, &state.request);
        match state.current() {
            Some(outcome) => result(form, editor, outcome),
            None if state.outcome.is_some() => {
                form.caution("The inputs have changed. Calibrate again.")
            }
            None => {}
        }
        details(form, &mut state.request);
    });
}

fn sources(form: &mut Form<'_>, editor: &mut Editor<'_>, state: &mut State) {
    let request = &mut state.request;
    let title = |paths: &[PathBuf]| match paths {
        [] => "Choose…".to_owned(),
        [only] if only.as_os_str().is_empty() => "Choose…".to_owned(),
        paths => file_names(paths),
    };
    form.menu("Lidar's logs", &title(&request.logs), |ui| {
        for (entry, wanted) in [("A folder…", Wanted::Folder), ("Files…", Wanted::Files)] {
            if ui.selectable_label(false, entry).clicked() {
                ui.close();
                editor.pick(
                    "Choose the logs of the stare past the mast",
                    wanted,
                    |editor, paths| {
                        editor.with_state(|state: &mut State, _| state.request.logs = paths);
                    },
                );
            }
        }
    });
    form.menu("Mast record", &title(std::slice::from_ref(&request.mast)), |ui| {
        if ui.selectable_label(false, "A table…").clicked() {
            ui.close();
            editor.pick("Choose the mast's 10-minute means", Wanted::File, |editor, mut paths| {
                editor.with_state(|state: &mut State, _| {
                    state.request.mast = paths.pop().unwrap_or_default()
                });
            });
        }
    });
    form.amount("Range to the mast", &mut request.aim.range_m, Quantity::DISTANCE);
    let named = editor.project.lidars.iter().map(|it| (Some(it.name.clone()), it.name.as_str()));
    let lidars: Vec<_> = [(None, "No lidar")].into_iter().chain(named).collect();
    form.choice("Pointing and clock of", &mut state.lidar, &lidars);
}

fn calibrate_button(form: &mut Form<'_>, editor: &mut Editor<'_>, request: &SpeedRequest) {
    let is_complete = !request.logs.is_empty()
        && !request.mast.as_os_str().is_empty()
        && request.aim.range_m > 0.0;
    if form
        .ui
        .add_enabled(is_complete && !editor.busy, theme::primary("Calibrate the speed"))
        .clicked()
    {
        let request = request.clone();
        editor.start_job(
            move |_, _, progress| {
                let calibration = request.calibrate(progress)?;
                Ok(Outcome { charts: SpeedChart::all(&calibration), calibration })
            },
            |editor, outcome| {
                editor.view.show_tab(Tab::Check);
                editor.with_state(|state: &mut State, _| state.outcome = Some(Arc::new(outcome)));
            },
        );
    }
    if !is_complete {
        form.hint("Let the lidar stare past a mast's cup for some weeks. Then give both records and the range.");
    }
}

fn result(form: &mut Form<'_>, editor: &mut Editor<'_>, outcome: &Arc<Outcome>) {
    let warnings = &outcome.calibration.warnings;
    if !warnings.is_empty() {
        form.caution(format!("See the {} below the result.", counted(warnings.len(), "warning")));
    }
    for (title, value) in outcome.calibration.summary() {
        form.fact(title, value);
    }
    let offered = outcome.calibration.as_input_uncertainty(editor.project.uncertainty);
    form.fact(
        "To plan with",
        format!("{:.3} m/s + {:.2} %", offered.radial_speed_mps, 100.0 * offered.gain),
    );
    form.ui.horizontal_wrapped(|ui| {
        let is_new = offered != editor.project.uncertainty;
        if ui.add_enabled(is_new, Button::new("Plan with this uncertainty")).clicked() {
            editor.project.uncertainty = offered;
            editor.say("The uncertainty of the radial speed is in the project.");
        }
        if ui.add_enabled(!editor.busy, Button::new("Write the speed report…")).clicked() {
            let outcome = Arc::clone(outcome);
            editor.pick("Choose a folder for the report", Wanted::Folder, |editor, folders| {
                if let Some(folder) = folders.into_iter().next() {
                    start_writing(editor, outcome, folder);
                }
            });
        }
    });
    for warning in warnings {
        form.caution(sentence(warning));
    }
}

fn start_writing(editor: &mut Editor<'_>, outcome: Arc<Outcome>, folder: PathBuf) {
    let write = move |_: &_, _: &_, _: &_| {
        let written = outcome.calibration.write(&folder)?;
        let wrote =
            format!("Wrote {} to {}.", counted(written.files.len(), "file"), folder.display());
        Ok([vec![wrote], written.warnings].concat().join(" "))
    };
    editor.start_job(write, |editor, message| editor.say(message));
}

fn details(form: &mut Form<'_>, request: &mut SpeedRequest) {
    form.fold("Beam and columns", &[], |form| {
        let aim = &mut request.aim;
        let mut angles_deg = aim.azimuth_deg.zip(aim.elevation_deg);
        form.switch("The logs have several beams", &mut angles_deg, (0.0, 0.0));
        if let Some((azimuth_deg, elevation_deg)) = &mut angles_deg {
            form.amount("Azimuth shown", azimuth_deg, Quantity::AZIMUTH);
            form.amount("Elevation shown", elevation_deg, Quantity::AZIMUTH);
        }
        (aim.azimuth_deg, aim.elevation_deg) = angles_deg.unzip();
        let ends = WindFrom::OPTIONS.iter().map(|&(end, title)| (Some(end), title));
        let ends: Vec<_> = [(None, "As it blew")].into_iter().chain(ends).collect();
        form.choice("Wind from", &mut request.wind_from, &ends);
        form.choice("Mast's times", &mut request.mast_time, MastTime::OPTIONS);
        let columns = &mut request.columns;
        for (label, column) in [
            ("Time column", &mut columns.time),
            ("Speed column", &mut columns.speed),
            ("Direction column", &mut columns.direction),
            ("Inflow column", &mut columns.inflow),
        ] {
            form.text_or(label, column, "Found by its title");
        }
        form.ui.checkbox(&mut request.keeps_clock, "Keep the clocks as they are");
    });
    for group in [Method::FILTERS, Method::UNCERTAINTIES] {
        form.fold(group, &[], |form| {
            for (setting, value) in request.method.settings_mut() {
                if setting.table == group {
                    form.number(setting, value);
                }
            }
        });
    }
}

pub fn tab(ui: &mut Ui, editor: &mut Editor<'_>) {
    editor.with_state(|state: &mut State, _| {
        let Some(outcome) = state.current().cloned() else {
            return empty(ui, "Calibrate the speed to see how the lidar follows the mast.");
        };
        ui.horizontal(|ui| {
            ui.selectable_value(&mut state.first_chart, 0, "Gain and uncertainty");
            ui.selectable_value(&mut state.first_chart, CHARTS_IN_A_ROW, "Direction and clock");
        });
        ui.columns(CHARTS_IN_A_ROW, |columns| {
            for (ui, shown) in columns.iter_mut().zip(&outcome.charts[state.first_chart..]) {
                chart(ui, shown);
            }
        });
    });
}

fn chart(ui: &mut Ui, SpeedChart { title, caption, units, x_step, dots, line }: &SpeedChart) {
    ui.label(hint(*title)).on_hover_text(*caption);
    let (accent, ink) = (ui.visuals().hyperlink_color, ui.visuals().strong_text_color());
    let radius = if dots.len() > 100 { 1.2 } else { 2.5 };
    let ticks = |GridInput { bounds: (min, max), .. }| {
        let steps = (min / x_step).ceil() as i32..=(max / x_step).floor() as i32;
        steps.map(|step| GridMark { value: f64::from(step) * x_step, step_size: *x_step }).collect()
    };
    still_plot(ui, title, units[0], units[1]).x_grid_spacer(ticks).show(ui, |plot| {
        plot.points(Points::new("", dots.clone()).color(accent).radius(radius));
        plot.line(Line::new("", line.clone()).color(ink));
    });
}

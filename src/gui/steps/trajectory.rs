//! Step 5: the instrument, the order of the points, and what the data will be worth.

use eframe::egui::Button;

use crate::gui::editor::Editor;
use crate::gui::form::Form;
use crate::gui::page::Page;
use crate::plan::tour_in_words;
use crate::project::{
    Choice, InputUncertainty, Instrument, Laser, Model, North, Order, Quantity, Setting,
    Trajectory, Wind,
};
use crate::quality::{figure_of_merit, nominal_range_m};

pub(super) const PAGE: Page = Page {
    title: "Trajectory",
    explanation: "The order of the points, and the time that they take.",
    keys: &["trajectory", "instrument", "wind", "uncertainty"],
    glance: |editor| {
        let shown = editor.shown()?;
        let cycle_ms = shown.design.figures().cycle_ms?;
        Some(format!("{:.1} s a cycle", cycle_ms as f64 / 1e3))
    },
    show,
};

fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let instrument = &mut editor.project.instrument;
    form.choice(Instrument::MODEL, &mut instrument.model, Model::OPTIONS);
    let accumulation = form.number(Instrument::ACCUMULATION, &mut instrument.accumulation_ms);
    if accumulation.dragged() {
        instrument.accumulation_ms = instrument.accumulation_ms.next_multiple_of(100);
    }
    form.choice(Trajectory::ORDER, &mut editor.project.trajectory.order, Order::OPTIONS);

    let systems = editor.shown().into_iter().flat_map(|shown| &shown.design.systems);
    let mut has_tour = false;
    for system in systems.filter(|system| !system.trajectory.stops.is_empty()) {
        form.hint(format!("System {}: {}.", system.number, tour_in_words(&system.trajectory)));
        has_tour = true;
    }
    let playing = editor.view.playing_since_s.is_some();
    if form
        .ui
        .add_enabled(
            has_tour,
            Button::new(if playing { "Stop" } else { "Play on the map" }).selected(playing),
        )
        .clicked()
    {
        editor.view.playing_since_s = (!playing).then(|| form.ui.input(|input| input.time));
    }

    let range_m = editor.project.limits.range_m;
    let instrument = &mut editor.project.instrument;
    form.fold(
        "Scanner head",
        &[
            "instrument.max_speed",
            "instrument.max_acc",
            "instrument.max_elev",
            "instrument.azimuth",
        ],
        |form| head(form, instrument),
    );
    form.fold(
        "Pulse and gates",
        &["instrument.pulse", "instrument.fft", "instrument.max_gate"],
        |form| gates(form, instrument, range_m),
    );
    form.fold("Wind and uncertainty", &["wind", "uncertainty"], |form| uncertainty(form, editor));
    form.fold("Range in clear air", &["instrument.laser", "instrument.nominal"], |form| {
        availability(form, editor)
    });
}

fn head(form: &mut Form<'_>, instrument: &mut Instrument) {
    let preset = Instrument { model: instrument.model, ..Instrument::default() };
    let usual = preset.azimuth_axis();
    form.number_or(Instrument::MAX_SPEED, &mut instrument.max_speed_dps, usual.speed_dps);
    form.number_or(
        Instrument::MAX_ACCELERATION,
        &mut instrument.max_acceleration_dps2,
        usual.acceleration_dps2,
    );
    let usual = Instrument {
        max_elevation_speed_dps: None,
        max_elevation_acceleration_dps2: None,
        ..*instrument
    }
    .elevation_axis();
    form.number_or(
        Instrument::MAX_ELEVATION_SPEED,
        &mut instrument.max_elevation_speed_dps,
        usual.speed_dps,
    );
    let acceleration = &mut instrument.max_elevation_acceleration_dps2;
    form.number_or(Instrument::MAX_ELEVATION_ACCELERATION, acceleration, usual.acceleration_dps2);
    form.number_or(
        Instrument::OVERHEAD,
        &mut instrument.overhead_ms,
        preset.overhead_per_point_ms(),
    );
    form.choice(Instrument::NORTH, &mut instrument.north, North::OPTIONS);

    form.switch("The head has end stops", &mut instrument.azimuth_range_deg, [0.0, 360.0]);
    if let Some([first, last]) = &mut instrument.azimuth_range_deg {
        form.amount("From azimuth", first, Quantity::AZIMUTH);
        form.amount(
            Setting { label: "To azimuth", ..Instrument::AZIMUTH_RANGE },
            last,
            Quantity::new("°", -360.0..=720.0, 0.1),
        );
    }
}

fn gates(form: &mut Form<'_>, instrument: &mut Instrument, range_m: f64) {
    if instrument.model == Model::Windscanner {
        form.choice(
            Instrument::PULSE,
            &mut instrument.pulse_ns,
            &[(100, "100 ns"), (200, "200 ns"), (400, "400 ns")],
        );
    } else {
        form.number(Instrument::PULSE, &mut instrument.pulse_ns);
    }
    form.choice(
        Instrument::FFT_SIZE,
        &mut instrument.fft_size,
        &[(32, "32"), (64, "64"), (128, "128"), (256, "256"), (512, "512"), (1024, "1024")],
    );
    let usual_m = Instrument { max_gate_range_m: None, ..*instrument }.last_gate_m(range_m);
    form.number_or(Instrument::MAX_GATE_RANGE, &mut instrument.max_gate_range_m, usual_m);
}

fn uncertainty(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let (wind, inputs) = (&mut editor.project.wind, &mut editor.project.uncertainty);
    form.optional(Wind::DIRECTION, &mut wind.direction_deg, 270.0);
    form.number(Wind::SPEED, &mut wind.speed_mps);
    form.number(Wind::SHEAR, &mut wind.shear);

    form.hint("Standard uncertainties of the inputs:");
    let presets = [
        (InputUncertainty::default(), "Default"),
        (InputUncertainty::default().field_calibrated(), "Field calibration"),
    ];
    form.choice("Preset", inputs, &presets);
    form.number(InputUncertainty::RADIAL_SPEED, &mut inputs.radial_speed_mps);
    form.number(InputUncertainty::GAIN, &mut inputs.gain);
    form.number(InputUncertainty::CORRELATION, &mut inputs.correlation);
    form.number(InputUncertainty::AZIMUTH, &mut inputs.azimuth_deg);
    form.number(InputUncertainty::ELEVATION, &mut inputs.elevation_deg);
    form.number(InputUncertainty::RANGE, &mut inputs.range_m);
    form.number(InputUncertainty::VERTICAL_WIND, &mut inputs.vertical_wind_mps);
}

fn availability(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let project = &mut *editor.project;
    let instrument = &mut project.instrument;
    form.number(Instrument::WAVELENGTH, &mut instrument.wavelength_nm);
    let usual_m =
        nominal_range_m(&Instrument { nominal_range_m: None, ..*instrument }, &project.limits)
            .round();
    form.optional(Instrument::NOMINAL_RANGE, &mut instrument.nominal_range_m, usual_m);

    let example =
        Laser { efficiency: 0.5, pulse_energy_mj: 0.1, aperture_m: 0.1, pulse_rate_hz: 10_000.0 };
    form.switch("Estimate it from the laser", &mut instrument.laser, example);
    if let Some(laser) = &mut instrument.laser {
        form.number(Laser::EFFICIENCY, &mut laser.efficiency);
        form.number(Laser::PULSE_ENERGY, &mut laser.pulse_energy_mj);
        form.number(Laser::APERTURE, &mut laser.aperture_m);
        form.number(Laser::PULSE_RATE, &mut laser.pulse_rate_hz);
    }
    if let Some(merit) = figure_of_merit(instrument) {
        form.hint(format!("Figure of merit {merit:.0}: about {usual_m} m in clear air."));
    }
}

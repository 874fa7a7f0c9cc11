//! Step 5: the instrument, the order of the points, and what the data will be worth.

use eframe::egui::Button;

use super::Page;
use crate::gui::editor::Editor;
use crate::gui::form::{Form, Scale, file_names};
use crate::gui::role::DataRole;
use crate::plan::tour_in_words;
use crate::project::{InputUncertainty, Instrument, Laser, Model, North, Order, VisibilityUnit};
use crate::quality::{figure_of_merit, nominal_range_m};

const SPEED: Scale = Scale::new(" °/s", 0.01..=100_000.0, 0.2);
const ACCELERATION: Scale = Scale::new(" °/s²", 0.01..=100_000.0, 0.5);

pub(super) const PAGE: Page = Page {
    title: "Trajectory",
    explanation: "The fastest order, with the heads in step.",
    keys: &["trajectory", "instrument", "wind", "uncertainty"],
    glance: |editor| {
        let shown = editor.shown()?;
        let cycle_ms = shown.design.figures(shown.analysis.points()).cycle_ms?;
        Some(format!("{:.1} s a cycle", cycle_ms as f64 / 1e3))
    },
    show,
};

fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let instrument = &mut editor.project.instrument;
    let models =
        [Model::Windscanner, Model::Halo, Model::Custom].map(|model| (model, model.title()));
    form.choice("Instrument", "instrument.model", &mut instrument.model, &models);
    let accumulation = form.number(
        "Accumulation",
        "instrument.accumulation_ms",
        &mut instrument.accumulation_ms,
        Scale::new(" ms", 1.0..=600_000.0, 10.0),
    );
    if accumulation.dragged() {
        instrument.accumulation_ms = instrument.accumulation_ms.next_multiple_of(100);
    }
    let orders = [
        (Order::Optimal, "Fastest"),
        (Order::Nearest, "Nearest (paper)"),
        (Order::Given, "As listed"),
    ];
    form.choice("Order", "trajectory.order", &mut editor.project.trajectory.order, &orders);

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
    form.fold("Wind and uncertainty", &["wind.rose", "uncertainty"], |form| {
        uncertainty(form, editor)
    });
    form.fold(
        "Range and availability",
        &["wind.visibility", "instrument.laser", "instrument.nominal"],
        |form| availability(form, editor),
    );
}

fn head(form: &mut Form<'_>, instrument: &mut Instrument) {
    let preset = Instrument { model: instrument.model, ..Instrument::default() };
    let usual = preset.azimuth_axis();
    form.number_or(
        "Speed",
        "instrument.max_speed",
        &mut instrument.max_speed_dps,
        usual.speed_dps,
        SPEED,
    );
    form.number_or(
        "Acceleration",
        "instrument.max_acceleration",
        &mut instrument.max_acceleration_dps2,
        usual.acceleration_dps2,
        ACCELERATION,
    );
    let usual = Instrument {
        max_elevation_speed_dps: None,
        max_elevation_acceleration_dps2: None,
        ..*instrument
    }
    .elevation_axis();
    form.number_or(
        "Elevation speed",
        "instrument.max_elevation_speed",
        &mut instrument.max_elevation_speed_dps,
        usual.speed_dps,
        SPEED,
    );
    let acceleration = &mut instrument.max_elevation_acceleration_dps2;
    form.number_or(
        "Elevation acceleration",
        "instrument.max_elevation_acceleration",
        acceleration,
        usual.acceleration_dps2,
        ACCELERATION,
    );
    form.number_or(
        "Overhead per point",
        "instrument.overhead_ms",
        &mut instrument.overhead_ms,
        preset.overhead_per_point_ms(),
        Scale::new(" ms", 0.0..=600_000.0, 5.0),
    );
    form.choice(
        "Azimuth from",
        "instrument.north",
        &mut instrument.north,
        &[(North::Grid, "Grid north"), (North::True, "True north")],
    );

    form.switch("The head has end stops", &mut instrument.azimuth_range_deg, [0.0, 360.0]);
    if let Some([first, last]) = &mut instrument.azimuth_range_deg {
        form.number("From azimuth", "", first, Scale::AZIMUTH);
        form.number(
            "To azimuth",
            "instrument.azimuth_range",
            last,
            Scale::new("°", -360.0..=720.0, 0.1),
        );
    }
}

fn gates(form: &mut Form<'_>, instrument: &mut Instrument, range_m: f64) {
    if instrument.model == Model::Windscanner {
        form.choice(
            "Pulse",
            "instrument.pulse_ns",
            &mut instrument.pulse_ns,
            &[(100, "100 ns"), (200, "200 ns"), (400, "400 ns")],
        );
    } else {
        form.number(
            "Pulse",
            "instrument.pulse_ns",
            &mut instrument.pulse_ns,
            Scale::new(" ns", 1.0..=10_000.0, 1.0),
        );
    }
    form.choice(
        "FFT size",
        "instrument.fft_size",
        &mut instrument.fft_size,
        &[(32, "32"), (64, "64"), (128, "128"), (256, "256"), (512, "512"), (1024, "1024")],
    );
    let usual_m = Instrument { max_gate_range_m: None, ..*instrument }.last_gate_m(range_m);
    form.number_or(
        "Last gate",
        "instrument.max_gate_range",
        &mut instrument.max_gate_range_m,
        usual_m,
        Scale::DISTANCE,
    );
}

fn uncertainty(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    if form
        .file("Wind rose", "wind.rose", &mut editor.project.wind.rose, |files| file_names(&files.0))
    {
        editor.pick_file(DataRole::WindRose);
    }
    let (wind, inputs) = (&mut editor.project.wind, &mut editor.project.uncertainty);
    form.optional(
        "One direction only",
        "wind.direction",
        &mut wind.direction_deg,
        270.0,
        Scale::AZIMUTH,
    );
    form.number(
        "Wind speed",
        "wind.speed",
        &mut wind.speed_mps,
        Scale::new(" m/s", 0.1..=100.0, 0.05),
    );
    form.number("Shear exponent", "wind.shear", &mut wind.shear, Scale::new("", -1.0..=2.0, 0.002));

    form.hint("Standard uncertainties of the inputs:");
    let presets = [
        (InputUncertainty::default(), "Default"),
        (InputUncertainty::default().field_calibrated(), "Field calibration"),
    ];
    form.choice("Preset", "", inputs, &presets);
    let (speed, angle, share) = (
        Scale::new(" m/s", 0.0..=10.0, 0.001),
        Scale::new("°", 0.0..=10.0, 0.002),
        Scale::new("", 0.0..=1.0, 0.001),
    );
    form.number(
        "Radial speed",
        "uncertainty.radial_speed",
        &mut inputs.radial_speed_mps,
        speed.clone(),
    );
    form.number("Gain", "uncertainty.gain", &mut inputs.gain, share.clone());
    form.number("Correlation", "uncertainty.correlation", &mut inputs.correlation, share);
    form.number("Azimuth", "uncertainty.azimuth", &mut inputs.azimuth_deg, angle.clone());
    form.number("Elevation", "uncertainty.elevation", &mut inputs.elevation_deg, angle);
    form.number("Range", "uncertainty.range", &mut inputs.range_m, Scale::ABOVE_GROUND);
    form.number("Vertical wind", "uncertainty.vertical_wind", &mut inputs.vertical_wind_mps, speed);
}

fn availability(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    if form.file(
        "Visibility record",
        "wind.visibility",
        &mut editor.project.wind.visibility,
        |file| file_names(&[file]),
    ) {
        editor.pick_file(DataRole::Visibility);
    }
    let project = &mut *editor.project;
    let instrument = &mut project.instrument;
    let units = [
        (None, "As the file says"),
        (Some(VisibilityUnit::M), "Metres"),
        (Some(VisibilityUnit::Km), "Kilometres"),
        (Some(VisibilityUnit::Miles), "Miles"),
    ];
    form.choice("Its unit", "wind.visibility_unit", &mut project.wind.visibility_unit, &units);
    form.number(
        "Wavelength",
        "instrument.wavelength_nm",
        &mut instrument.wavelength_nm,
        Scale::new(" nm", 200.0..=12_000.0, 1.0),
    );
    let usual_m =
        nominal_range_m(&Instrument { nominal_range_m: None, ..*instrument }, &project.limits)
            .round();
    form.optional(
        "Clear-air range",
        "instrument.nominal_range",
        &mut instrument.nominal_range_m,
        usual_m,
        Scale::new(" m", 1.0..=100_000.0, 5.0),
    );

    let example =
        Laser { efficiency: 0.5, pulse_energy_mj: 0.1, aperture_m: 0.1, pulse_rate_hz: 10_000.0 };
    form.switch("Estimate it from the laser", &mut instrument.laser, example);
    if let Some(laser) = &mut instrument.laser {
        form.number(
            "Efficiency",
            "instrument.laser.efficiency",
            &mut laser.efficiency,
            Scale::new("", 0.001..=1.0, 0.002),
        );
        form.number(
            "Pulse energy",
            "instrument.laser.pulse_energy_mj",
            &mut laser.pulse_energy_mj,
            Scale::new(" mJ", 0.0001..=1000.0, 0.001),
        );
        form.number(
            "Aperture",
            "instrument.laser.aperture",
            &mut laser.aperture_m,
            Scale::new(" m", 0.001..=2.0, 0.001),
        );
        form.number(
            "Pulse rate",
            "instrument.laser.pulse_rate_hz",
            &mut laser.pulse_rate_hz,
            Scale::new(" Hz", 1.0..=1e6, 50.0),
        );
    }
    if let Some(merit) = figure_of_merit(instrument) {
        form.hint(format!("Figure of merit {merit:.0}: about {usual_m} m in clear air."));
    }
}

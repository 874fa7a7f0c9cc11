//! The trajectory of one system: its table, and each head's azimuth against time.

use eframe::egui::{Panel, Ui};
use egui_plot::{Line, LineStyle, VLine};

use crate::cartography::ink;
use crate::geometry::turn_deg;
use crate::gui::editor::Editor;
use crate::gui::plot::{empty, still_plot};
use crate::gui::results::Shown;
use crate::gui::table::{Column, Row, figure, table};
use crate::gui::theme::{hint, rgb};
use crate::gui::view::Selection;
use crate::plan::System;
use crate::project::Instrument;

pub fn show(ui: &mut Ui, shown: &Shown, editor: &mut Editor<'_>) {
    let moving: Vec<&System> =
        shown.design.systems.iter().filter(|system| !system.trajectory.stops.is_empty()).collect();
    let Some(system) =
        moving.iter().find(|system| system.number == editor.view.system).or(moving.first())
    else {
        return empty(ui, "There is a trajectory once the lidars measure a point.");
    };
    if moving.len() > 1 {
        ui.horizontal(|ui| {
            for other in moving.iter().filter(|other| {
                ui.selectable_label(
                    other.number == system.number,
                    format!("System {}", other.number),
                )
                .clicked()
            }) {
                editor.view.system = other.number;
            }
        });
    }
    let width = (ui.available_width() - 184.0 - 212.0 * system.lidars.len() as f32).max(240.0);
    Panel::right("azimuths")
        .resizable(false)
        .exact_size(width)
        .show_separator_line(false)
        .show(ui, |ui| azimuths(ui, system, editor));
    stops(ui, system, shown, editor);
}

fn stops(ui: &mut Ui, system: &System, shown: &Shown, editor: &mut Editor<'_>) {
    let mut columns = vec![
        Column::number("No.", 36.0),
        Column::text("Point", 64.0),
        Column::number("Move", 70.0),
    ];
    for lidar in &system.lidars {
        columns.extend([
            Column::number(format!("{} azimuth", lidar.name), 92.0),
            Column::number("elev.", 54.0),
            Column::number("range", 66.0),
        ]);
    }
    let stops = &system.trajectory.stops;
    let name = |index: usize| &shown.analysis.points()[stops[index].point].name;
    let playing = editor.playback(ui.ctx(), &system.trajectory).map(|moment| moment.stop);
    let clicked = table(ui, "stops", &columns, stops.len(), |_, index| {
        let mut cells = vec![
            (index + 1).to_string(),
            name(index).clone(),
            format!("{} ms", stops[index].move_ms),
        ];
        for beam in &stops[index].beams {
            cells.extend([
                figure(Some(beam.azimuth_deg), 2, "°"),
                figure(Some(beam.elevation_deg), 2, "°"),
                figure(Some(beam.range_m), 0, " m"),
            ]);
        }
        Row {
            cells,
            selected: playing
                .map_or(editor.view.point() == Some(name(index)), |stop| stop == index),
            colour: None,
        }
    });
    if let Some(index) = clicked {
        editor.view.selection = Some(Selection::Point(name(index).clone()));
    }
}

fn azimuths(ui: &mut Ui, system: &System, editor: &Editor<'_>) {
    let instrument = &editor.project.instrument;
    let colour =
        |place: usize| rgb(ink::lidar(editor.index_of(&system.lidars[place]).unwrap_or(place)));
    let styles = [
        (LineStyle::Solid, "—"),
        (LineStyle::dashed_dense(), "- -"),
        (LineStyle::dotted_dense(), "···"),
    ];
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.label(hint(format!("Azimuth from {}", instrument.north.title())));
        for ((place, lidar), (_, dashes)) in system.lidars.iter().enumerate().zip(styles) {
            ui.colored_label(colour(place), dashes);
            ui.label(hint(&lidar.name));
        }
    });
    let moment = editor.playback(ui.ctx(), &system.trajectory);
    let plot = still_plot(ui, "azimuth", " s", "°")
        .y_axis_formatter(|mark, _| format!("{}°", mark.value.rem_euclid(360.0)));
    plot.show_x(false).show_y(false).show(ui, |plot| {
        for ((place, lidar), (style, _)) in system.lidars.iter().enumerate().zip(styles) {
            plot.line(
                Line::new(&lidar.name, course(system, place, instrument))
                    .color(colour(place))
                    .style(style)
                    .width(2.0),
            );
        }
        moment.iter().for_each(|moment| plot.vline(VLine::new("", moment.time_ms / 1e3)));
    });
}

/// Seconds and azimuth through one cycle, unbroken where the head passes north.
fn course(system: &System, lidar: usize, instrument: &Instrument) -> Vec<[f64; 2]> {
    let tour = &system.trajectory;
    let on_head = |azimuth_deg| instrument.head_azimuth_deg(azimuth_deg).unwrap_or(azimuth_deg);
    let mut azimuth_deg =
        tour.stops.last().map_or(0.0, |last| on_head(last.beams[lidar].azimuth_deg));
    let (mut time_ms, mut course) = (0, vec![[0.0, azimuth_deg]]);
    for stop in &tour.stops {
        let target_deg = on_head(stop.beams[lidar].azimuth_deg);
        azimuth_deg = if instrument.azimuth_range_deg.is_some() {
            target_deg
        } else {
            azimuth_deg + turn_deg(azimuth_deg, target_deg)
        };
        for duration_ms in [stop.move_ms, tour.dwell_ms] {
            time_ms += duration_ms;
            course.push([time_ms as f64 / 1e3, azimuth_deg]);
        }
    }
    course
}

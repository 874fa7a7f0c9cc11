//! How good the data will be: the uncertainty of each point, and the availability against range.

use eframe::egui::{Align2, FontId, Panel, ScrollArea, Sense, Shape, Stroke, Ui, Vec2, vec2};
use egui_plot::{HLine, Line, LineStyle, VLine};

use crate::geometry::Beam;
use crate::gui::editor::Editor;
use crate::gui::plot::{empty, hovered_x, still_plot};
use crate::gui::results::Shown;
use crate::gui::role::DataRole;
use crate::gui::table::{Column, Row, figure, table};
use crate::gui::theme::{self, hint};
use crate::gui::view::Selection;
use crate::placement::Verdict;
use crate::project::MAX_RANGE_M;
use crate::quality::{Availability, Budget, Uncertainty};

pub fn uncertainty(ui: &mut Ui, Shown { analysis, design }: &Shown, editor: &mut Editor<'_>) {
    let measured = design.systems.iter().flat_map(|system| system.measured());
    let mut rows: Vec<(usize, &Verdict, Uncertainty)> = measured
        .filter_map(|(point, verdict)| Some((point, verdict, verdict.uncertainty?)))
        .collect();
    rows.sort_by_key(|(point, ..)| *point);
    let selected = editor.selected_point();
    let Some(&(point, verdict, _)) =
        rows.iter().find(|(point, ..)| selected == Some(*point)).or(rows.first())
    else {
        return empty(
            ui,
            "There is an uncertainty once two lidars measure a point. A single lidar gives no wind vector.",
        );
    };

    Panel::right("polar").resizable(false).exact_size(330.0).show_separator_line(false).show(
        ui,
        |ui| {
            let beams: Vec<Beam> = verdict.sightings.iter().map(|sighting| sighting.beam).collect();
            let point = &analysis.points()[point];
            polar(ui, &point.name, &analysis.climate.uncertainty.polar(&beams, point.height_m));
        },
    );
    if analysis.climate.rose.is_none() && editor.project.wind.direction_deg.is_none() {
        ui.horizontal(|ui| {
            ui.label(hint("All wind directions count the same."));
            if ui.small_button("Choose a wind rose…").clicked() {
                editor.pick_file(DataRole::WindRose);
            }
        });
    }
    let titles = ["Speed, m/s", "from radial", "pointing", "range", "vertical", "Direction"];
    let columns: Vec<Column> = [Column::text("Point", 70.0)]
        .into_iter()
        .chain(titles.map(|title| Column::number(title, 84.0)))
        .collect();
    let name = |index: usize| &analysis.points()[rows[index].0].name;
    let clicked = table(ui, "uncertainty", &columns, rows.len(), |_, index| {
        let Uncertainty { speed_mps, direction_deg, budget } = rows[index].2;
        let Budget { radial_speed_mps, pointing_mps, range_mps, vertical_wind_mps } = budget;
        let speeds = [speed_mps, radial_speed_mps, pointing_mps, range_mps, vertical_wind_mps]
            .map(|mps| figure(Some(mps), 3, ""));
        let cells = [name(index).clone()]
            .into_iter()
            .chain(speeds)
            .chain([figure(Some(direction_deg), 2, "°")])
            .collect();
        Row { cells, selected: rows[index].0 == point, colour: None }
    });
    if let Some(index) = clicked {
        editor.view.selection = Some(Selection::Point(name(index).clone()));
    }
}

/// The speed uncertainty against the direction that the wind comes from.
fn polar(ui: &mut Ui, point: &str, by_direction: &[(f64, Uncertainty)]) {
    let (rect, _) = ui.allocate_exact_size(ui.available_size(), Sense::hover());
    let (painter, visuals, font) = (ui.painter(), ui.visuals(), FontId::proportional(11.5));
    let radius = (rect.height() / 2.0 - 16.0).clamp(10.0, 80.0);
    let centre = rect.left_center() + vec2(radius + 18.0, 0.0);
    let towards = |direction_deg: f64, share: f64| {
        centre + radius * share as f32 * Vec2::angled((direction_deg - 90.0).to_radians() as f32)
    };
    let speeds = || by_direction.iter().map(|(_, uncertainty)| uncertainty.speed_mps);
    let (least, most) =
        (speeds().fold(f64::INFINITY, f64::min), speeds().fold(f64::MIN_POSITIVE, f64::max));

    let grid = Stroke::new(1.0, visuals.widgets.noninteractive.bg_stroke.color);
    painter.extend([0.5, 1.0].map(|share| Shape::circle_stroke(centre, radius * share, grid)));
    for (direction_deg, name) in [(0.0, "N"), (90.0, "E"), (180.0, "S"), (270.0, "W")] {
        painter.line_segment([centre, towards(direction_deg, 1.0)], grid);
        painter.text(
            towards(direction_deg, 1.0 + 9.0 / f64::from(radius)),
            Align2::CENTER_CENTER,
            name,
            font.clone(),
            visuals.weak_text_color(),
        );
    }
    let curve = by_direction
        .iter()
        .map(|(direction_deg, uncertainty)| towards(*direction_deg, uncertainty.speed_mps / most));
    painter.add(Shape::closed_line(curve.collect(), Stroke::new(2.0, visuals.hyperlink_color)));
    let caption = format!(
        "{point}: standard\nuncertainty of speed\nby wind direction\n\nLeast {least:.3} m/s\nOuter ring {most:.3} m/s"
    );
    painter.text(
        centre + vec2(radius + 24.0, 0.0),
        Align2::LEFT_CENTER,
        caption,
        FontId::proportional(12.0),
        visuals.text_color(),
    );
}

pub fn availability(ui: &mut Ui, shown: &Shown, editor: &mut Editor<'_>) {
    let Some(availability) = &shown.analysis.climate.availability else {
        ui.add_space(ui.available_height() * 0.25);
        ui.vertical_centered(|ui| {
            ui.label(hint("With a record of visibility from a nearby airport, cpt estimates how often each beam returns data.").size(14.0));
            if ui.button("Choose a visibility record…").clicked() {
                editor.pick_file(DataRole::Visibility);
            }
        });
        return;
    };
    let r80_m = (availability.r80_m() / 10.0).floor() * 10.0;
    Panel::right("r80").resizable(false).exact_size(360.0).show_separator_line(false).show(ui, |ui| {
        ui.label(format!("R80 is about {r80_m} m: the range reached 80 % of the time, for {:.0} m in clear air.", availability.nominal_range_m));
        let usable = r80_m > editor.project.limits.min_range_m && r80_m != editor.project.limits.range_m;
        if ui.add_enabled(usable, theme::primary("Plan with this range")).clicked() {
            // The clear-air range defaults to the planning range, and must not shrink with it.
            let instrument = &mut editor.project.instrument;
            if instrument.laser.is_none() {
                instrument.nominal_range_m = Some(availability.nominal_range_m);
            }
            editor.project.limits.range_m = r80_m.min(MAX_RANGE_M);
        }
        ScrollArea::vertical().min_scrolled_height(20.0).show(ui, |ui| ui.label(hint(Availability::ASSUMPTION)));
    });
    let (line, quiet) = (ui.visuals().hyperlink_color, ui.visuals().weak_text_color());
    let plot = still_plot(ui, "availability", " m", " %")
        .include_y(0.0)
        .include_y(100.0)
        .label_formatter(|hover| {
            let range_m = hovered_x(hover);
            (range_m > 0.0).then(|| {
                format!("{:.0} % at {range_m:.0} m", 100.0 * availability.share_at(range_m))
            })
        });
    plot.show(ui, |plot| {
        let curve: Vec<[f64; 2]> = availability
            .curve()
            .into_iter()
            .map(|[range_m, share]| [range_m, 100.0 * share])
            .collect();
        plot.line(Line::new("Availability", curve).width(2.0).color(line));
        plot.hline(HLine::new("", 80.0).style(LineStyle::dashed_dense()).color(quiet));
        plot.vline(VLine::new("", r80_m).style(LineStyle::dashed_dense()).color(quiet));
    });
}

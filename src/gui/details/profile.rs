//! The profile of the selected beam.

use std::sync::Arc;

use eframe::egui::{Align2, Color32, Label, RichText, Ui};
use egui_plot::{Corner, FilledArea, Legend, Line, LineStyle, MarkerShape, PlotUi, Points, Text};

use crate::cartography::ink;
use crate::geometry::Xyz;
use crate::gui::editor::Editor;
use crate::gui::plot::{empty, hovered_x, still_plot};
use crate::gui::results::Shown;
use crate::gui::theme::{self, rgb};
use crate::gui::view::Selection;
use crate::gui::worker::{Derived, Outdated};
use crate::placement::{Lidar, Profile, Sample, Sighting};
use crate::plan::{Analysis, Same};
use crate::progress::Progress;

const GROUND: Color32 = Color32::from_rgb(158, 136, 108);
const EYE_SAFE: Color32 = Color32::from_rgb(150, 100, 230);
const CANOPY: Color32 = Color32::from_rgb(72, 142, 82);

pub fn show(ui: &mut Ui, shown: &Shown, editor: &mut Editor<'_>) {
    let Some((chosen, point_index)) = beam_to_show(shown, editor) else {
        return empty(ui, "Place a lidar to see the ground under its beams.");
    };
    let Some((system, place)) = editor.judged(chosen) else { return };
    let (lidar, sighting) = (&system.lidars[place], &system.verdicts[point_index].sightings[place]);
    let point = &shown.analysis.points()[point_index];
    editor.view.profiled = Some(Selection::Beam { lidar: chosen, point: point.name.clone() });

    ui.horizontal(|ui| {
        if editor.selected_point().is_none() {
            ui.label(theme::hint("Tightest beam:"))
                .on_hover_text("Click a point or a beam for another");
        }
        for (index, other) in editor.project.lidars.iter().enumerate() {
            if ui
                .selectable_label(index == chosen, format!("{} to {}", other.name, point.name))
                .clicked()
            {
                editor.view.selection =
                    Some(Selection::Beam { lidar: index, point: point.name.clone() });
            }
        }
        let colour = if sighting.reaches() { theme::good(ui) } else { ui.visuals().warn_fg_color };
        if shown.analysis.site.is_finer_than_mesh() {
            ui.label(theme::hint("Fine data:"))
                .on_hover_text("Judged and drawn on the source's own pixels");
        }
        ui.add(Label::new(RichText::new(verdict(sighting)).color(colour)).truncate());
    });

    let traced = trace(ui, editor, &shown.analysis, (lidar, point.position), sighting);
    let Some((profile, sighting)) = traced.as_deref() else { return };
    let nearest = |distance_m: f64| {
        profile.samples.iter().min_by(|a, b| {
            (a.distance_m - distance_m).abs().total_cmp(&(b.distance_m - distance_m).abs())
        })
    };
    let legend_share = f64::from(150.0 / (ui.available_width() - 200.0).max(150.0));
    let plot = still_plot(ui, "profile", " m", " m")
        .legend(
            Legend::default()
                .position(Corner::RightTop)
                .background_alpha(0.8)
                .follow_insertion_order(true),
        )
        .set_margin_fraction([0.01, 0.06].into())
        .include_x((1.0 + legend_share) * sighting.beam.range_m)
        .show_y(false)
        .label_formatter(|hover| {
            let at = nearest(hovered_x(hover))?;
            Some(format!(
                "{:.0} m out\nground {:.0} m\nclearance {:.1} m",
                at.distance_m,
                at.ground_z,
                at.beam_z - at.top_z
            ))
        });
    let colours = (rgb(ink::lidar(chosen)), ui.visuals().strong_text_color());
    let pointer = plot.show(ui, |plot| {
        draw(plot, profile, sighting, colours);
        let marks = editor.view.overlay.beam_marks.iter();
        for mark in marks.filter(|mark| mark.lidar == lidar.name && mark.point == point.name) {
            let (at, colour) = ([mark.distance_m, mark.z], rgb(ink::TARGET));
            plot.points(Points::new("", at).shape(MarkerShape::Cross).radius(7.0).color(colour));
            let label = RichText::new(format!("  {}", mark.label)).color(colours.1);
            plot.text(Text::new("", at.into(), label).anchor(Align2::LEFT_BOTTOM));
        }
        plot.pointer_coordinate().filter(|_| plot.response().hovered())
    });
    editor.view.profile_cursor =
        pointer.inner.and_then(|pointer| nearest(pointer.x)).map(|sample| sample.position);
}

/// The newest profile, with what was judged of its beam. Fine data takes too long for a frame.
fn trace(
    ui: &Ui,
    editor: &mut Editor<'_>,
    analysis: &Arc<Analysis>,
    (lidar, point): (&Lidar, Xyz),
    sighting: &Sighting,
) -> Option<Arc<(Profile, Sighting)>> {
    editor.with_state(|traced: &mut Option<Derived<_, _>>, _| {
        let traced = traced.get_or_insert_with(|| Derived::new(ui.ctx(), Outdated::Finish));
        let newest = traced.latest((Same::as_this(analysis), lidar.clone(), point), || {
            let (analysis, lidar, sighting) = (analysis.clone(), lidar.clone(), sighting.clone());
            move |_: &Progress| Ok(Arc::new((analysis.scene().profile(&lidar, point), sighting)))
        });
        newest.cloned()
    })
}

/// The indices of a lidar in the project and of a point: the selected beam, else the one most worth
/// seeing. That is the tightest of those to the selected point, or of all that measure.
fn beam_to_show(shown: &Shown, editor: &Editor<'_>) -> Option<(usize, usize)> {
    let selected = editor.selected_point();
    if let Some((Selection::Beam { lidar, .. }, point)) =
        editor.view.selection.as_ref().zip(selected)
    {
        return Some((*lidar, point));
    }
    let mut beams = Vec::new();
    for system in &shown.design.systems {
        let is_wanted = |point: usize| match (selected, shown.design.system_of(point)) {
            (Some(selected), _) if point != selected => false,
            (_, Some(owner)) => owner.number == system.number,
            (_, None) => selected.is_some() || system.trajectory.stops.is_empty(),
        };
        for (point, verdict) in system.verdicts.iter().enumerate().filter(|(it, _)| is_wanted(*it))
        {
            for (lidar, seen) in system.lidars.iter().zip(&verdict.sightings) {
                let room_m = seen.tightest.map_or(f64::INFINITY, |pinch| pinch.room_m);
                beams
                    .extend(editor.index_of(lidar).map(|it| (seen.reaches(), room_m, (it, point))));
            }
        }
    }
    let worst = beams.into_iter().min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    worst.map(|(.., beam)| beam)
}

fn verdict(sighting: &Sighting) -> String {
    let beam = format!("{:.0} m at {:.1}°", sighting.beam.range_m, sighting.beam.elevation_deg);
    match sighting.tightest {
        _ if !sighting.reaches() => sighting.reason(),
        Some(pinch) => format!(
            "{beam}; least clearance {:.1} m over {}, {:.0} m out",
            pinch.room_m,
            pinch.obstruction(),
            pinch.distance_m
        ),
        None => beam,
    }
}

fn draw(
    plot: &mut PlotUi<'_>,
    profile: &Profile,
    sighting: &Sighting,
    (beam_colour, text_colour): (Color32, Color32),
) {
    let samples = &profile.samples;
    let floor_z = samples
        .iter()
        .map(|sample| sample.ground_z.min(sample.beam_z))
        .fold(f64::INFINITY, f64::min)
        - 10.0;
    // Unknown ground is a gap, never a line drawn across it.
    for known in samples.split(|sample| sample.top_z.is_nan()).filter(|known| known.len() > 1) {
        let column = |value: fn(&Sample) -> f64| known.iter().map(value).collect::<Vec<f64>>();
        let (distances, ground) =
            (column(|sample| sample.distance_m), column(|sample| sample.ground_z));
        plot.add(
            FilledArea::new("Ground", &distances, &vec![floor_z; known.len()], &ground)
                .fill_color(GROUND)
                .allow_hover(false),
        );
        if known.iter().any(|sample| sample.top_z > sample.ground_z) {
            plot.add(
                FilledArea::new("Canopy", &distances, &ground, &column(|sample| sample.top_z))
                    .fill_color(CANOPY)
                    .allow_hover(false),
            );
        }
    }
    let mut margin = |name: &str, floor: fn(&Sample) -> Option<f64>, style, colour: Color32| {
        for run in samples
            .split(|sample| floor(sample).is_none_or(f64::is_nan))
            .filter(|run| run.len() > 1)
        {
            let path: Vec<[f64; 2]> =
                run.iter().filter_map(|sample| Some([sample.distance_m, floor(sample)?])).collect();
            plot.line(Line::new(name, path).style(style).color(colour).allow_hover(false));
        }
    };
    margin("Clearance margin", |sample| sample.clearance_z, LineStyle::dashed_dense(), text_colour);
    margin("Eye-safe height", |sample| sample.eye_safe_z, LineStyle::dotted_dense(), EYE_SAFE);

    let beam: Vec<[f64; 2]> =
        samples.iter().map(|sample| [sample.distance_m, sample.beam_z]).collect();
    for (end, shape) in [(beam.first(), MarkerShape::Up), (beam.last(), MarkerShape::Circle)] {
        plot.points(
            Points::new("", Vec::from_iter(end.copied()))
                .shape(shape)
                .radius(5.5)
                .color(beam_colour)
                .allow_hover(false),
        );
    }
    plot.line(Line::new("Beam", beam).width(2.2).color(beam_colour).allow_hover(false));
    if let Some(at) = sighting
        .tightest
        .and_then(|pinch| samples.iter().find(|sample| sample.distance_m == pinch.distance_m))
    {
        let (gap, colour) =
            (vec![[at.distance_m, at.top_z], [at.distance_m, at.beam_z]], rgb(ink::MISSED));
        plot.line(
            Line::new("Least clearance", gap.clone()).width(2.0).color(colour).allow_hover(false),
        );
        plot.points(
            Points::new("Least clearance", gap).radius(3.0).color(colour).allow_hover(false),
        );
    }
}

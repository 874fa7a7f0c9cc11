//! Step 4: placing lidars, or having them found.

use eframe::egui::{Button, Response, Ui};

use super::{coordinates, loosening};
use crate::cartography::{LayerKind, look};
use crate::gui::command::Command;
use crate::gui::editor::Editor;
use crate::gui::form::Form;
use crate::gui::page::{Page, delete_button, position};
use crate::gui::theme;
use crate::gui::view::{Selection, Tool};
use crate::plan::Goal;
use crate::project::{Lidar, Placement, entry_key};
use crate::words::counted;

pub(super) const PAGE: Page = Page {
    title: "Lidars",
    explanation: "Two lidars measure where their beams cross.",
    keys: &["lidars", "alternatives", "placement"],
    glance: |editor| {
        let shown = editor.shown()?;
        let measured = shown.analysis.counted(&shown.design).points;
        Some(match editor.project.lidars.len() {
            0 => "none placed".into(),
            placed => format!("{placed} placed · {} measured", counted(measured, "point")),
        })
    },
    show,
};

fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let title = match editor.project.placement.systems {
        1 => "Find the best pair".into(),
        systems => format!("Find {systems} pairs"),
    };
    form.ui.horizontal(|ui| {
        search_button(ui, editor, theme::primary(&title), Goal::Best);
        search_button(ui, editor, Button::new("Five best designs"), Goal::Choices(5));
    });
    if let Some(found) = editor.proposals().first().filter(|found| editor.is_on_the_map(found)) {
        form.hint(found.search.in_words());
    }
    list(form, editor);
    let mut systems = editor.shown().into_iter().flat_map(|shown| &shown.design.systems);
    if systems.any(|system| system.lidars.len() == 1) {
        form.flag(Placement::SINGLE_LIDAR, &mut editor.project.placement.single_lidar);
    }
    form.ui.horizontal_wrapped(|ui| additions(ui, editor));
    coordinates::question(form, editor);
    loosening::show(form, editor);

    let keys = ["placement.s", "placement.t", "placement.move"];
    form.fold("Search", &keys, |form| {
        let placement = &mut editor.project.placement;
        form.flag(Placement::MOVE_POINTS, &mut placement.move_points);
        form.number(Placement::TOLERANCE, &mut placement.tolerance_m);
        form.number(Placement::TURBINE_DISTANCE, &mut placement.turbine_distance_m);
        form.number(Placement::SYSTEMS, &mut placement.systems);
        form.number(Placement::SEPARATION, &mut placement.separation_m);
        search_button(form.ui, editor, Button::new("Find the best single lidar"), Goal::Single);
    });
}

fn search_button(ui: &mut Ui, editor: &mut Editor<'_>, button: Button<'_>, goal: Goal) -> Response {
    let button = ui.add_enabled(!editor.busy && editor.shown().is_some(), button);
    if button.clicked() {
        editor.commands.push(Command::Search(goal));
    }
    button
}

fn list(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let several_systems =
        editor.project.lidars.iter().any(|lidar| lidar.system != editor.project.lidars[0].system);
    for index in 0..editor.project.lidars.len() {
        let Some(lidar) = editor.project.lidars.get(index) else { break };
        let (key, selected) =
            (entry_key("lidars", index), editor.view.selection == Some(Selection::Lidar(index)));
        let system =
            if several_systems { format!("system {} · ", lidar.system) } else { String::new() };
        let reach = editor.judged(index).map(|(system, place)| {
            let reached =
                system.verdicts.iter().filter(|verdict| verdict.sightings[place].reaches()).count();
            format!("reaches {reached} of {}", system.verdicts.len())
        });
        let room =
            editor.results.room_of(&lidar.name).map(|room| format!(" · room {}", room.in_words()));
        let row = Button::new(&lidar.name)
            .right_text(theme::hint(
                system + &reach.unwrap_or_default() + &room.unwrap_or_default(),
            ))
            .selected(selected)
            .truncate();
        if form.ui.add_sized([form.ui.available_width(), 24.0], row).clicked() {
            editor.view.select_lidar(index);
            editor.view.selection.take_if(|_| selected);
        }
        if selected || form.is_at_fault(&key) {
            form.card(|form| lidar_card(form, editor, index, &key));
        }
    }
}

fn lidar_card(form: &mut Form<'_>, editor: &mut Editor<'_>, index: usize, key: &str) -> Option<()> {
    let usual_mount_m = editor.project.instrument.mount_height_m;
    let judged = editor.judged(index).map(|(system, place)| &system.lidars[place]);
    let taken: Vec<String> = editor.project.lidars.iter().map(|lidar| lidar.name.clone()).collect();
    let lidar = editor.project.lidars.get_mut(index)?;
    form.name(Lidar::NAME.of(key), &mut lidar.name, |name| taken.iter().any(|other| other == name));
    // Typed coordinates come from a survey, as z does, so unlike a drag they leave it alone.
    if let Some(place) = position(form, key, lidar.xy()) {
        (lidar.x, lidar.y) = (place.x, place.y);
    }
    if lidar.z.is_none() {
        form.number_or(Lidar::MOUNT_HEIGHT.of(key), &mut lidar.mount_height_m, usual_mount_m);
    }
    let z = judged.map_or(0.0, |judged| (judged.position.z * 10.0).round() / 10.0);
    form.optional(Lidar::Z.of(key), &mut lidar.z, z);
    form.fold("Pointing and system", &[], |form| {
        form.number_or(Lidar::HEADING_OFFSET.of(key), &mut lidar.heading_offset_deg, 0.0);
        form.number_or(Lidar::ELEVATION_OFFSET.of(key), &mut lidar.elevation_offset_deg, 0.0);
        form.number_or(Lidar::TILT_NORTH.of(key), &mut lidar.tilt_north_deg, 0.0);
        form.number_or(Lidar::TILT_EAST.of(key), &mut lidar.tilt_east_deg, 0.0);
        form.number(Lidar::SYSTEM.of(key), &mut lidar.system);
    });

    if let Some((judged, shown)) = judged.zip(editor.shown()) {
        let (site, place) = (&shown.analysis.site, judged.position.xy());
        let facts = [
            site.crs.lon_lat(place).ok().map(|at| at.to_string()),
            Some(format!("beam at {:.1} m", judged.position.z)),
            judged
                .access_distance_m
                .map(|distance_m| format!("{distance_m:.0} m from a road or power line")),
        ];
        form.hint(facts.into_iter().flatten().collect::<Vec<_>>().join(" · "));
        if let Some(exclusion) = shown.analysis.exclusion_at(place) {
            form.caution(format!("On excluded ground: {exclusion}."));
        }
    }
    if let Some(room) = judged.and_then(|judged| editor.results.room_of(&judged.name))
        && let Some(bounds) = look::close_up(room)
    {
        form.ui.horizontal(|ui| {
            ui.label(theme::hint(format!("Room to move: {}", room.in_words())))
                .on_hover_text("The ground from which it still measures all its points");
            if ui.small_button("Zoom to it").clicked() {
                (editor.view.wanted_bounds, editor.view.layer) = (Some(bounds), None);
            }
        });
    }
    form.ui.horizontal(|ui| {
        search_button(ui, editor, Button::new("Find its best partner"), Goal::Partner(index));
        delete_button(ui, editor, Selection::Lidar(index));
    });
    Some(())
}

fn additions(ui: &mut Ui, editor: &mut Editor<'_>) {
    coordinates::button(ui, editor);
    let Some(last_system) = editor.project.lidars.iter().map(|lidar| lidar.system).max() else {
        return;
    };
    if ui
        .button("Add a system")
        .on_hover_text("Place another pair, for the points that are left")
        .clicked()
    {
        (editor.view.system, editor.view.tool, editor.view.selection) =
            (last_system + 1, Tool::Lidar, None);
        editor.view.layer = Some(LayerKind::Combined);
    }
    if editor.project.measurement.radius_m.is_some() {
        search_button(ui, editor, Button::new("Fit the points"), Goal::FitPoints)
            .on_hover_text("The lidars stay. The points move to where they measure most turbines.");
    }
    if ui.button("Keep as an alternative").clicked() {
        editor.keep_present_design();
    }
}

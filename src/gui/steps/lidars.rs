//! Step 4: placing lidars, or having them found.

use eframe::egui::{Button, Ui};

use super::{Page, delete_button, position};
use crate::cartography::LayerKind;
use crate::gui::command::{Command, Goal};
use crate::gui::desk::Desk;
use crate::gui::form::{Form, Scale};
use crate::gui::theme;
use crate::gui::view::{Compared, Selection, Tab, Tool};
use crate::project::entry_key;
use crate::words::counted;

pub(super) const PAGE: Page = Page {
    title: "Lidars",
    explanation: "Two lidars measure where their beams cross.",
    keys: &["lidars", "alternatives", "placement"],
    glance: |desk| {
        let shown = desk.shown()?;
        let measured = shown.design.figures(shown.survey.points()).measured.points;
        Some(match desk.project.lidars.len() {
            0 => "none placed".into(),
            placed => format!("{placed} placed · {} measured", counted(measured, "point")),
        })
    },
    show,
};

fn show(form: &mut Form<'_>, desk: &mut Desk<'_>) {
    let title = match desk.project.placement.systems {
        1 => "Find the best pair".into(),
        systems => format!("Find {systems} pairs"),
    };
    form.ui.horizontal(|ui| {
        search_button(ui, desk, theme::primary(&title), Goal::Systems);
        search_button(ui, desk, Button::new("Five best designs"), Goal::Choices);
    });
    if let Some(found) =
        desk.candidates().first().filter(|found| found.lidars == desk.project.lidars)
    {
        form.hint(format!("These were {}.", found.search.in_words()));
    }
    list(form, desk);
    form.ui.horizontal_wrapped(|ui| additions(ui, desk));

    form.fold("Search", &["placement.s"], |form| {
        let placement = &mut desk.project.placement;
        form.number(
            "Pairs to find",
            "placement.systems",
            &mut placement.systems,
            Scale::new("", 1.0..=50.0, 0.05),
        );
        form.number(
            "Designs differ by",
            "placement.separation",
            &mut placement.separation_m,
            Scale::DISTANCE,
        );
        search_button(form.ui, desk, Button::new("Find the best single lidar"), Goal::Single);
    });
}

fn search_button(ui: &mut Ui, desk: &mut Desk<'_>, button: Button<'_>, goal: Goal) {
    if ui.add_enabled(!desk.busy && desk.shown().is_some(), button).clicked() {
        desk.commands.push(Command::Search(goal));
    }
}

fn list(form: &mut Form<'_>, desk: &mut Desk<'_>) {
    let several_systems =
        desk.project.lidars.iter().any(|lidar| lidar.system != desk.project.lidars[0].system);
    for index in 0..desk.project.lidars.len() {
        let Some(lidar) = desk.project.lidars.get(index) else { break };
        let (key, selected) =
            (entry_key("lidars", index), desk.view.selection == Some(Selection::Lidar(index)));
        let system =
            if several_systems { format!("system {} · ", lidar.system) } else { String::new() };
        let reach = desk.judged(index).map(|(system, place)| {
            let reached =
                system.verdicts.iter().filter(|verdict| verdict.sightings[place].reaches()).count();
            format!("reaches {reached} of {}", system.verdicts.len())
        });
        let row = Button::new(&lidar.name)
            .right_text(theme::hint(system + &reach.unwrap_or_default()))
            .selected(selected)
            .truncate();
        if form.ui.add_sized([form.ui.available_width(), 24.0], row).clicked() {
            desk.view.select_lidar(index);
            desk.view.selection.take_if(|_| selected);
        }
        if selected || form.is_at_fault(&key) {
            form.card(|form| lidar_card(form, desk, index, &key));
        }
    }
}

fn lidar_card(form: &mut Form<'_>, desk: &mut Desk<'_>, index: usize, key: &str) -> Option<()> {
    let usual_mount_m = desk.project.instrument.mount_height_m;
    let judged = desk.judged(index).map(|(system, place)| &system.lidars[place]);
    let taken: Vec<String> = desk.project.lidars.iter().map(|lidar| lidar.name.clone()).collect();
    let lidar = desk.project.lidars.get_mut(index)?;
    form.name("Name", &format!("{key}.name"), &mut lidar.name, |name| {
        taken.iter().any(|other| other == name)
    });
    // Typed coordinates come from a survey, as z does, so unlike a drag they leave it alone.
    if let Some(place) = position(form, key, lidar.xy()) {
        (lidar.x, lidar.y) = (place.x, place.y);
    }
    if lidar.z.is_none() {
        form.number_or(
            "Mount height",
            &format!("{key}.mount_height"),
            &mut lidar.mount_height_m,
            usual_mount_m,
            Scale::ABOVE_GROUND,
        );
    }
    let z = judged.map_or(0.0, |judged| (judged.position.z * 10.0).round() / 10.0);
    form.optional("Surveyed altitude", &format!("{key}.z"), &mut lidar.z, z, Scale::ABOVE_SEA);
    form.fold("Heading and system", &[], |form| {
        form.number_or(
            "Heading offset",
            &format!("{key}.heading_offset"),
            &mut lidar.heading_offset_deg,
            0.0,
            Scale::AZIMUTH,
        );
        form.number(
            "System",
            &format!("{key}.system"),
            &mut lidar.system,
            Scale::new("", 1.0..=999.0, 0.05),
        );
    });

    if let Some((judged, shown)) = judged.zip(desk.shown()) {
        let (site, place) = (&shown.survey.site, judged.position.xy());
        let facts = [
            site.crs.lon_lat(place).ok().map(|at| at.to_string()),
            Some(format!("beam at {:.1} m", judged.position.z)),
            judged
                .access_distance_m
                .map(|distance_m| format!("{distance_m:.0} m from a road or power line")),
        ];
        form.hint(facts.into_iter().flatten().collect::<Vec<_>>().join(" · "));
        if let Some(exclusion) = shown.survey.exclusion_at(place) {
            form.caution(format!("On excluded ground: {exclusion}."));
        }
    }
    form.ui.horizontal(|ui| {
        search_button(ui, desk, Button::new("Find its best partner"), Goal::Partner(index));
        delete_button(ui, desk, Selection::Lidar(index));
    });
    Some(())
}

fn additions(ui: &mut Ui, desk: &mut Desk<'_>) {
    if let Some(camera) = desk.view.camera
        && ui
            .button("Type coordinates")
            .on_hover_text("Adds a lidar at the middle of the map, to edit")
            .clicked()
    {
        desk.add_lidar(camera.centre.rounded());
    }
    let Some(last_system) = desk.project.lidars.iter().map(|lidar| lidar.system).max() else {
        return;
    };
    if ui
        .button("Add a system")
        .on_hover_text("Place another pair, for the points that are left")
        .clicked()
    {
        (desk.view.system, desk.view.tool, desk.view.selection) =
            (last_system + 1, Tool::Lidar, None);
        desk.view.layer = Some(LayerKind::Combined);
    }
    if ui.button("Keep as an alternative").clicked() {
        desk.view.compared =
            Some(Compared::Alternative(desk.keep_alternative(desk.project.lidars.clone())));
        desk.view.show_tab(Tab::Designs);
    }
}

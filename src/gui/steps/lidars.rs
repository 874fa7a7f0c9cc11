//! Step 4: placing lidars, or having them found.

use eframe::egui::{Button, Ui};

use super::coordinates;
use crate::cartography::LayerKind;
use crate::gui::command::Command;
use crate::gui::editor::Editor;
use crate::gui::form::Form;
use crate::gui::page::{Page, delete_button, position};
use crate::gui::theme;
use crate::gui::view::{Compared, Selection, Tab, Tool};
use crate::plan::Goal;
use crate::project::{Lidar, Placement, entry_key};
use crate::words::counted;

pub(super) const PAGE: Page = Page {
    title: "Lidars",
    explanation: "Two lidars measure where their beams cross.",
    keys: &["lidars", "alternatives", "placement"],
    glance: |editor| {
        let shown = editor.shown()?;
        let measured = shown.design.figures(shown.analysis.points()).measured.points;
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
    if let Some(found) =
        editor.candidates().first().filter(|found| found.lidars == editor.project.lidars)
    {
        form.hint(found.search.in_words());
    }
    list(form, editor);
    form.ui.horizontal_wrapped(|ui| additions(ui, editor));
    coordinates::question(form, editor);

    form.fold("Search", &["placement.s"], |form| {
        let placement = &mut editor.project.placement;
        form.number(Placement::SYSTEMS, &mut placement.systems);
        form.number(Placement::SEPARATION, &mut placement.separation_m);
        search_button(form.ui, editor, Button::new("Find the best single lidar"), Goal::Single);
    });
}

fn search_button(ui: &mut Ui, editor: &mut Editor<'_>, button: Button<'_>, goal: Goal) {
    if ui.add_enabled(!editor.busy && editor.shown().is_some(), button).clicked() {
        editor.commands.push(Command::Search(goal));
    }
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
        let row = Button::new(&lidar.name)
            .right_text(theme::hint(system + &reach.unwrap_or_default()))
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
    form.fold("Heading and system", &[], |form| {
        form.number_or(Lidar::HEADING_OFFSET.of(key), &mut lidar.heading_offset_deg, 0.0);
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
    if ui.button("Keep as an alternative").clicked() {
        editor.view.compared =
            Some(Compared::Alternative(editor.keep_alternative(editor.project.lidars.clone())));
        editor.view.show_tab(Tab::Designs);
    }
}

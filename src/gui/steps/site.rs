//! Step 1: the layout, the terrain and the land cover.

use eframe::egui::{Align, Button, Checkbox, DragValue, Key, Label, Layout, TextEdit};

use super::{areas, climate};
use crate::gui::command::{Command, Pick};
use crate::gui::editor::Editor;
use crate::gui::form::{Form, file_names};
use crate::gui::page::{Page, delete_button, position};
use crate::gui::role::DataRole;
use crate::gui::site_choices::band_row;
use crate::gui::view::Selection;
use crate::project::{
    BaseMap, Choice, ClassRule, ElevationSource, LandCoverSource, Legend, Project, Site, Turbine,
    Turbines, entry_key,
};
use crate::site::{self, Class, Theme};
use crate::words::counted;

pub(super) const PAGE: Page = Page {
    title: "Site",
    explanation: "The turbines, and the ground they stand on.",
    keys: &["site", "turbines", "crs", "wind.rose", "wind.visibility"],
    glance: |editor| {
        let analysis = &editor.shown()?.analysis;
        Some(format!(
            "{} · {} m mesh",
            counted(analysis.cover.turbines.len(), "turbine"),
            analysis.site.grid().cell_m
        ))
    },
    show,
};

fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    if let Some(Selection::Turbine(index)) = editor.view.selection {
        form.card(|form| turbine(form, editor, index));
    }
    layout(form, editor);
    sources(form, editor);
    base_map(form, editor);
    let site = &mut editor.project.site;
    form.number(Site::RESOLUTION, &mut site.resolution_m);
    form.number(Site::FOREST_HEIGHT, &mut site.forest_height_m);
    form.hint(Site::FOREST_HEIGHT.help);
    form.optional(Site::BUILT_HEIGHT, &mut site.built_height_m, 10.0);

    climate::show(form, editor);

    form.fold("Areas and obstacles", &["site.areas"], |form| areas::show(form, editor));
    form.fold("Slope and access", &["site.max_", "site.access"], |form| {
        slope_and_access(form, editor)
    });
    form.fold("Canopy and classes", &["site.canopy", "site.classes"], |form| classes(form, editor));
    form.fold(
        "Systems and units",
        &["crs", "turbines.crs", "site.data_crs", "site.elevation_unit"],
        |form| systems(form, editor),
    );
    let fetch = form.ui.add_enabled(!editor.busy, Button::new("Prepare for offline use"));
    if fetch
        .on_hover_text("Downloads what this project needs, so that it opens in the field")
        .clicked()
    {
        editor.commands.push(Command::Fetch);
    }
}

fn turbine(form: &mut Form<'_>, editor: &mut Editor<'_>, index: usize) -> Option<()> {
    let mut edited = editor.turbine(index)?.clone();
    let (key, standing) =
        (entry_key("turbines.list", index), &editor.shown()?.analysis.cover.turbines);
    form.name(Turbine::NAME.of(&key), &mut edited.name, |name| {
        standing.iter().any(|other| other.name == name)
    });
    let moved_to = position(form, &key, edited.xy());
    let mut hub_height_m = edited
        .hub_height_m
        .filter(|_| edited.z.is_none())
        .or(standing.get(index).map(|turbine| turbine.hub_height_m))?;
    if form.number(Turbine::HUB_HEIGHT.of(&key), &mut hub_height_m).changed() {
        (edited.hub_height_m, edited.z) = (Some(hub_height_m), None);
    }
    if editor.turbine(index) != Some(&edited) {
        *editor.turbines_mut()?.get_mut(index)? = edited;
    }
    moved_to.and_then(|place| editor.move_to(&Selection::Turbine(index), place));
    delete_button(form.ui, editor, Selection::Turbine(index));
    Some(())
}

fn layout(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let asked_for = form.is_at_fault("turbines.hub_height");
    let turbines = &mut editor.project.turbines;
    let current =
        turbines.file.as_ref().map_or("In the project".into(), |file| file_names(&[file]));
    form.menu(Turbines::FILE, &current, |ui| {
        if ui.selectable_label(false, "Import another layout…").clicked() {
            editor.commands.push(Command::Pick(Pick::Layout { replace: true }));
        }
    });
    if turbines.hub_height_m.is_some() || asked_for {
        form.optional(Turbines::HUB_HEIGHT, &mut turbines.hub_height_m, 100.0);
    }
}

fn sources(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let elevation = &mut editor.project.site.elevation;
    let own = if let ElevationSource::Files(files) = elevation {
        file_names(files)
    } else {
        String::new()
    };
    if form.source(Site::ELEVATION, elevation, &ElevationSource::PUBLIC, &own) {
        editor.pick_file(DataRole::Elevation);
    }
    band_row(form, editor, Theme::Elevation);

    let land_cover = &mut editor.project.site.land_cover;
    let own = if let LandCoverSource::Files(files) = land_cover {
        file_names(files)
    } else {
        String::new()
    };
    if form.source(Site::LAND_COVER, land_cover, &LandCoverSource::PUBLIC, &own) {
        editor.pick_file(DataRole::LandCover);
    }
    band_row(form, editor, Theme::LandCover);
    if editor.project.site.land_cover == LandCoverSource::None {
        form.caution(match editor.project.site.canopy {
            Some(_) => "With no land cover, lidars may be placed on water.",
            None => "With no land cover, forest casts no shadow, and lidars may be placed in it or on water.",
        });
    }
    if !own.is_empty() {
        // Choosing CORINE differs from leaving it: it settles the doubt about the legend.
        let chosen = Legend::OPTIONS.iter().map(|&(legend, title)| (Some(legend), title));
        let options: Vec<_> = [(None, "CORINE, assumed")].into_iter().chain(chosen).collect();
        form.choice(Site::LEGEND, &mut editor.project.site.legend, &options);
    }
}

fn base_map(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let base_map = &mut editor.project.site.base_map;
    let address =
        if let BaseMap::Xyz(address) = base_map { address.clone() } else { "https://".into() };
    let own =
        if let BaseMap::Orthophoto(file) = base_map { file_names(&[file]) } else { String::new() };
    let public = [&BaseMap::PUBLIC[..], &[(BaseMap::Xyz(address), "Own tile address")]].concat();
    let choose = form.source(Site::BASE_MAP, base_map, &public, &own);
    if let BaseMap::Xyz(address) = base_map {
        // The host is trusted once the address is finished, so no half-typed name is ever contacted.
        let field = form.ui.add(TextEdit::singleline(address).desired_width(f32::INFINITY));
        form.hint("Such as https://host/{z}/{x}/{y}.png. Enter connects.");
        if field.lost_focus() && form.ui.input(|input| input.key_pressed(Key::Enter)) {
            editor.view.trusted_host = site::base_map_host(base_map);
        }
    }
    if choose {
        editor.pick_file(DataRole::Orthophoto);
    }
}

fn slope_and_access(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let site = &mut editor.project.site;
    form.optional(Site::MAX_SLOPE, &mut site.max_slope_deg, 15.0);
    let choose = form.file(Site::ACCESS, &mut site.access, |file| file_names(&[file]));
    if site.access.is_some() {
        form.optional(Site::MAX_ACCESS_DISTANCE, &mut site.max_access_distance_m, 500.0);
    } else {
        site.max_access_distance_m = None;
    }
    if choose {
        editor.pick_file(DataRole::Access);
    }
}

fn classes(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    if form.file(Site::CANOPY, &mut editor.project.site.canopy, |file| file_names(&[file])) {
        editor.pick_file(DataRole::Canopy);
    }
    band_row(form, editor, Theme::Canopy);
    if editor.project.site.canopy.is_some() {
        form.stated_choice(Site::CANOPY_UNIT, &mut editor.project.site.canopy_unit);
    }
    let Some(cover) = editor.shown().and_then(|shown| shown.analysis.site.land_cover.as_ref())
    else {
        return;
    };
    form.hint("The classes on this site: canopy height, and whether lidars are excluded.");
    let rules = &mut editor.project.site.classes;
    for &Class { code, name, canopy_m, excluded, .. } in &cover.classes {
        let index = rules.iter().position(|rule| rule.code == code);
        let before =
            index.map_or(ClassRule { code, height_m: None, excluded: None }, |index| rules[index]);
        let (mut rule, mut height_m, mut excluded) = (
            before,
            before.height_m.unwrap_or(canopy_m.into()),
            before.excluded.unwrap_or(excluded),
        );
        form.ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui
                    .add(Checkbox::without_text(&mut excluded))
                    .on_hover_text("No lidar may stand here")
                    .changed()
                {
                    rule.excluded = Some(excluded);
                }
                let field = DragValue::new(&mut height_m)
                    .suffix(" m")
                    .range(0.0..=150.0)
                    .speed(0.1)
                    .max_decimals(1);
                if ui
                    .add_sized(
                        [56.0, 20.0],
                        field.clamp_existing_to_range(false).update_while_editing(false),
                    )
                    .changed()
                {
                    rule.height_m = Some(height_m);
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(Label::new(format!("{code} {name}")).truncate())
                });
            });
        });
        match index {
            Some(index) => rules[index] = rule,
            None => rules.extend((rule != before).then_some(rule)),
        }
    }
    if !rules.is_empty() && form.ui.button("Use the legend's values").clicked() {
        rules.clear();
    }
}

fn systems(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    let shown = editor.shown();
    let project = &mut *editor.project;
    // Lidars, points and areas are in the working system, so it is fixed once there are any.
    let own_places = [
        project.lidars.len(),
        project.alternatives.len(),
        project.site.areas.len(),
        project.measurement.points.len(),
        project.measurement.masts.len(),
    ];
    if (own_places == [0; 5] && project.turbines.file.is_some()) || form.is_at_fault("crs") {
        form.text_or(Project::CRS, &mut project.crs, "UTM");
    } else {
        form.fact(Project::CRS.label, project.crs.clone().unwrap_or_else(|| "UTM".into()));
    }
    form.text_or(Turbines::CRS, &mut project.turbines.crs, "As the file says");
    form.text_or(Site::DATA_CRS, &mut project.site.data_crs, "As the files say");
    form.stated_choice(Site::ELEVATION_UNIT, &mut project.site.elevation_unit);
    if let Some(analysis) = shown.map(|shown| &shown.analysis) {
        form.hint(format!(
            "The site is at {}. Grid north is {:+.2}° from true north.",
            analysis.centre, analysis.convergence_deg
        ));
    }
}

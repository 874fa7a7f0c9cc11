//! Part of step 1: what the planner knows better than the satellite.

use crate::gui::editor::Editor;
use crate::gui::form::{Form, file_names};
use crate::gui::page::delete_button;
use crate::gui::role::DataRole;
use crate::gui::view::{Selection, Tool};
use crate::project::{Area, AreaKind, entry_key};

pub fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    form.ui.horizontal(|ui| {
        ui.menu_button("Draw…", |ui| {
            let outlines = AreaKind::ALL.map(|kind| (kind, true, kind.title()));
            for (kind, closed, title) in outlines.into_iter().chain([(
                AreaKind::Obstacle,
                false,
                "Tree line, power line or tower",
            )]) {
                if ui.button(title).clicked() {
                    editor.view.tool = Tool::Draw { kind, closed, corners: Vec::new() };
                }
            }
        });
        ui.menu_button("Load a file…", |ui| {
            for kind in AreaKind::ALL.into_iter().filter(|kind| ui.button(kind.title()).clicked()) {
                editor.pick_file(DataRole::Area(kind));
            }
        });
    });
    for index in 0..editor.project.site.areas.len() {
        let Some(area) = editor.project.site.areas.get(index) else { break };
        let (key, this) = (entry_key("site.areas", index), Selection::Area(index));
        let selected = editor.view.selection.as_ref() == Some(&this);
        if form.ui.selectable_label(selected, title(area)).clicked() {
            editor.view.selection = (!selected).then_some(this.clone());
        }
        if selected || form.is_at_fault(&key) {
            form.card(|form| {
                settings(form, &key, editor.project.site.areas.get_mut(index)?);
                delete_button(form.ui, editor, this);
                Some(())
            });
        }
    }
}

fn title(area: &Area) -> String {
    let name = area.name.clone().or_else(|| area.file.as_ref().map(|file| file_names(&[file])));
    name.map_or(area.kind.title().into(), |name| format!("{}: {name}", area.kind.title()))
}

fn settings(form: &mut Form<'_>, key: &str, area: &mut Area) {
    form.text_or(Area::NAME.of(key), &mut area.name, "");
    if area.kind == AreaKind::Obstacle {
        form.number_or(Area::HEIGHT.of(key), &mut area.height_m, 0.0);
        if area.file.is_some() {
            form.text_or(Area::HEIGHT_FIELD.of(key), &mut area.height_field, "None");
        }
    }
    form.optional(Area::BUFFER.of(key), &mut area.buffer_m, 50.0);
}

//! Step 6: handing the plan over.

use eframe::egui::{Button, Label, RichText, ScrollArea};

use crate::export::Part;
use crate::gui::command::{Command, Pick};
use crate::gui::editor::Editor;
use crate::gui::form::Form;
use crate::gui::page::Page;
use crate::gui::theme::{self, SMALL_TEXT};
use crate::gui::view::Exported;
use crate::project::{Metadata, Project};
use crate::words::counted;

pub(super) const PAGE: Page = Page {
    title: "Export",
    explanation: "Files for the instruments, QGIS and the site visit.",
    keys: &["metadata", "name"],
    glance: |editor| {
        let exported = editor.view.exported.as_ref()?;
        Some(if is_current(exported, editor) {
            counted(exported.written.files.len(), "file") + " written"
        } else {
            "out of date".into()
        })
    },
    show,
};

fn show(form: &mut Form<'_>, editor: &mut Editor<'_>) {
    form.text(Project::NAME, &mut editor.project.name);
    for part in Part::ALL {
        let mut chosen = editor.view.parts.contains(&part);
        if form.ui.checkbox(&mut chosen, part.title()).on_hover_text(part.description()).changed()
            && !editor.view.parts.remove(&part)
        {
            editor.view.parts.insert(part);
        }
    }
    form.fold("For the report", &["metadata"], |form| {
        let metadata = &mut editor.project.metadata;
        let fields = [
            (Metadata::DESCRIPTION, &mut metadata.description),
            (Metadata::CREATOR, &mut metadata.creator),
            (Metadata::PUBLISHER, &mut metadata.publisher),
            (Metadata::CONTRIBUTOR, &mut metadata.contributor),
            (Metadata::DATE, &mut metadata.date),
            (Metadata::IDENTIFIER, &mut metadata.identifier),
            (Metadata::RIGHTS, &mut metadata.rights),
            (Metadata::FUNDING, &mut metadata.funding),
        ];
        for (setting, value) in fields {
            form.text(setting, value);
        }
    });
    if editor.project.lidars.is_empty() {
        form.hint("No lidar is placed, so the export will find the best places.");
    }
    let ready = !editor.busy && editor.results.error.is_none();
    form.ui.horizontal(|ui| {
        for (button, pick) in [
            (theme::primary("Export to a folder…"), Pick::ExportFolder),
            (Button::new("Save the map…"), Pick::MapPicture),
        ] {
            if ui.add_enabled(ready, button).clicked() {
                editor.commands.push(Command::Pick(pick));
            }
        }
    });
    if let Some(exported) = &editor.view.exported {
        let outdated = !is_current(exported, editor);
        form.card(|form| {
            written(form, exported, outdated);
            let again = form.ui.add_enabled(ready, Button::new("Export there again"));
            again.clicked().then(|| editor.commands.push(Command::Export(exported.folder.clone())))
        });
    }
}

fn is_current(exported: &Exported, editor: &Editor<'_>) -> bool {
    exported.project == *editor.project && exported.data == editor.results.data_version()
}

fn written(form: &mut Form<'_>, Exported { folder, written, .. }: &Exported, outdated: bool) {
    form.ui.colored_label(
        theme::good(form.ui),
        format!("Wrote {} to", counted(written.files.len(), "file")),
    );
    form.ui.add(
        Label::new(RichText::new(folder.display().to_string()).size(SMALL_TEXT)).selectable(true),
    );
    if outdated {
        form.caution("The project or its data has changed since.");
    }
    written.warnings.iter().for_each(|warning| form.caution(warning));
    ScrollArea::vertical()
        .max_height(96.0)
        .min_scrolled_height(96.0)
        .auto_shrink([false, true])
        .show(form.ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for file in &written.files {
                ui.add(Label::new(theme::hint(file.display().to_string())).truncate());
            }
        });
}

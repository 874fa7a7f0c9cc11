//! The file dialog. It is drawn by egui, because a native one answers "cancelled" on a desktop that
//! has no portal.

use std::path::PathBuf;

use eframe::egui::{Align2, Context};
use egui_file_dialog::{DialogState, FileDialog};

use crate::gui::command::{Command, LayoutSource, Pick, Wanted};
use crate::gui::form::file_names;

#[derive(Default)]
pub struct FilePicker {
    open: Option<(Pick, FileDialog)>,
    /// The folder of the last choice.
    last_folder: Option<PathBuf>,
}

impl FilePicker {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn open(&mut self, pick: Pick, project_folder: Option<PathBuf>) {
        let mut dialog = FileDialog::new()
            .anchor(Align2::CENTER_CENTER, [0.0, 0.0])
            .default_size([760.0, 440.0])
            .show_search(false);
        if let Some(folder) = project_folder.or_else(|| self.last_folder.clone()) {
            dialog = dialog.initial_directory(folder);
        }
        let saving = |dialog: FileDialog, title, kind, extension, name| {
            dialog
                .title(title)
                .add_save_extension(kind, extension)
                .default_save_extension(kind)
                .default_file_name(name)
        };
        let mut dialog = match &pick {
            Pick::Project => dialog
                .title("Open a project")
                .add_file_filter_extensions("Projects", vec!["toml"])
                .default_file_filter("Projects"),
            Pick::Layout { .. } => dialog.title("Choose a layout"),
            Pick::SaveAs => saving(dialog, "Save the project", "Project", "toml", "campaign.toml"),
            Pick::MapPicture => saving(dialog, "Save the map", "PNG picture", "png", "map.png"),
            Pick::ExportFolder => dialog.title("Choose a folder to export to"),
            Pick::Paths { title, .. } => dialog.title(title),
            Pick::Data(role) => dialog.title(role.title()),
            Pick::Missing(file) => dialog.title(&format!("Where is {}?", file_names(&[file]))),
        };
        match &pick {
            Pick::SaveAs | Pick::MapPicture => dialog.save_file(),
            Pick::ExportFolder => {
                dialog.labels_mut().open_button = "Export here".into();
                dialog.pick_directory();
            }
            Pick::Data(role) if role.takes_several_files() => dialog.pick_multiple(),
            Pick::Paths { wanted: Wanted::Files, .. } => dialog.pick_multiple(),
            Pick::Paths { wanted: Wanted::Folder, .. } => dialog.pick_directory(),
            _ => dialog.pick_file(),
        }
        self.open = Some((pick, dialog));
    }

    pub fn show(&mut self, context: &Context, commands: &mut Vec<Command>) {
        let Some((pick, mut dialog)) = self.open.take() else { return };
        // The dialog writes the chosen name in the colour of the selection, which is too faint for text.
        let style = context.global_style();
        context.global_style_mut(|style| {
            style.visuals.selection.bg_fill = style.visuals.hyperlink_color;
            style.visuals.selection.stroke.color = style.visuals.extreme_bg_color;
        });
        dialog.update(context);
        context.set_global_style(style);

        let files = match dialog.state() {
            DialogState::Open => return self.open = Some((pick, dialog)),
            DialogState::Picked(file) => vec![file.clone()],
            DialogState::PickedMultiple(files) => files.clone(),
            DialogState::Closed | DialogState::Cancelled => return,
        };
        let Some(file) = files.first().cloned() else { return };
        self.last_folder = file.parent().map(PathBuf::from);
        commands.push(match pick {
            Pick::Project => Command::OpenProject(file),
            Pick::Layout { replace } => {
                Command::Import { source: LayoutSource::File(file), replace }
            }
            Pick::SaveAs => Command::SaveAs(file),
            Pick::ExportFolder => Command::Export(file),
            Pick::MapPicture => Command::SaveMap(file),
            Pick::Data(role) => Command::UseFile(role, files),
            Pick::Paths { .. } => Command::Picked(files),
            Pick::Missing(missing) => Command::Relink(missing, file),
        });
    }
}

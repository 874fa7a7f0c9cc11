//! The file dialog that egui draws.

use std::path::PathBuf;

use eframe::egui::{Align2, Context};
use egui_file_dialog::{DialogState, FileDialog};

use super::question::{Answer, FileKind, Question};
use crate::gui::command::Wanted;

pub struct Dialog(FileDialog);

impl Dialog {
    pub fn new(Question { title, answer, kind, folder }: Question) -> Self {
        let mut dialog = FileDialog::new()
            .title(&title)
            .anchor(Align2::CENTER_CENTER, [0.0, 0.0])
            .default_size([760.0, 440.0])
            .show_search(false);
        if let Some(folder) = folder {
            dialog = dialog.initial_directory(folder);
        }
        if let Some(FileKind { name, extension }) = kind {
            dialog = match answer {
                Answer::Existing(_) => dialog
                    .add_file_filter_extensions(name, vec![extension])
                    .default_file_filter(name),
                Answer::NewFile(_) => {
                    dialog.add_save_extension(name, extension).default_save_extension(name)
                }
            };
        }
        match answer {
            Answer::Existing(Wanted::File) => dialog.pick_file(),
            Answer::Existing(Wanted::Files) => dialog.pick_multiple(),
            Answer::Existing(Wanted::Folder) => {
                dialog.labels_mut().open_button = "Choose this folder".into();
                dialog.pick_directory();
            }
            Answer::NewFile(name) => {
                dialog = dialog.default_file_name(name);
                dialog.save_file();
            }
        }
        Self(dialog)
    }

    /// The chosen paths once the dialog has closed. There are none if it was cancelled.
    pub fn show(&mut self, context: &Context, _: &eframe::Frame) -> Option<Vec<PathBuf>> {
        // The dialog writes the chosen name in the colour of the selection, which is too faint for text.
        let style = context.global_style();
        context.global_style_mut(|style| {
            style.visuals.selection.bg_fill = style.visuals.hyperlink_color;
            style.visuals.selection.stroke.color = style.visuals.extreme_bg_color;
        });
        self.0.update(context);
        context.set_global_style(style);

        match self.0.state() {
            DialogState::Open => None,
            DialogState::Picked(file) => Some(vec![file.clone()]),
            DialogState::PickedMultiple(files) => Some(files.clone()),
            DialogState::Closed | DialogState::Cancelled => Some(Vec::new()),
        }
    }
}

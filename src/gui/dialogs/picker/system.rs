//! Windows' own file dialog. The tests cannot click in it, so they use the drawn one.

use std::path::PathBuf;

use eframe::egui::Context;

use super::question::{Answer, Question};
use crate::gui::command::Wanted;

pub struct Dialog(Question);

impl Dialog {
    pub fn new(question: Question) -> Self {
        Self(question)
    }

    /// Waits for the chosen paths, with the window disabled. There are none if it was cancelled.
    pub fn show(&mut self, context: &Context, window: &eframe::Frame) -> Option<Vec<PathBuf>> {
        let Question { title, answer, kind, folder } = &self.0;
        let mut dialog = rfd::FileDialog::new().set_parent(window).set_title(title);
        if let Some(folder) = folder {
            dialog = dialog.set_directory(folder);
        }
        if let Some(kind) = kind {
            dialog = dialog.add_filter(kind.name, &[kind.extension]);
        }
        let paths = match *answer {
            Answer::Existing(Wanted::File) => Vec::from_iter(dialog.pick_file()),
            Answer::Existing(Wanted::Files) => dialog.pick_files().unwrap_or_default(),
            Answer::Existing(Wanted::Folder) => Vec::from_iter(dialog.pick_folder()),
            Answer::NewFile(name) => Vec::from_iter(dialog.set_file_name(name).save_file()),
        };
        context.request_repaint();
        Some(paths)
    }
}

//! The end of the log file, for a user to send with a question.

use std::path::Path;

use eframe::egui::{Context, Label, RichText, ScrollArea};

use crate::error::{Error, Result};
use crate::files::read_limited;
use crate::gui::theme::{self, hint, modal};
use crate::logging;

const MOST_LINES: usize = 300;

pub struct Log {
    file: &'static Path,
    last_lines: String,
}

impl Log {
    pub fn read() -> Result<Self> {
        let file = logging::file().ok_or_else(|| {
            Error::new("no log file could be written", "start cpt with --verbose in a terminal")
        })?;
        let bytes = read_limited(file)?;
        let text = String::from_utf8_lossy(&bytes);
        let start = text.rmatch_indices('\n').nth(MOST_LINES).map_or(0, |(end, _)| end + 1);
        Ok(Self { file, last_lines: text[start..].trim_end().to_owned() })
    }

    /// Returns whether it stays open.
    pub fn show(&self, context: &Context) -> bool {
        let modal = modal(context, "log").show(context, |ui| {
            ui.set_width(760.0);
            ui.label(RichText::new("What cpt has done").size(16.0).strong());
            ui.label(hint(
                "Send this file when you report a problem. It names your files and places.",
            ));
            let file = self.file.display().to_string();
            ui.add(Label::new(&file).selectable(true));
            ui.separator();
            let lines = ScrollArea::vertical().max_height(320.0).min_scrolled_height(320.0);
            lines.auto_shrink(false).stick_to_bottom(true).show(ui, |ui| {
                let text = RichText::new(&self.last_lines).monospace().size(11.5);
                ui.add(Label::new(text).selectable(true));
            });
            ui.separator();
            ui.horizontal(|ui| {
                if ui.add(theme::primary("Copy these lines")).clicked() {
                    context.copy_text(self.last_lines.clone());
                }
                if ui.button("Copy the file's path").clicked() {
                    context.copy_text(file);
                }
                if ui.button("Close").clicked() {
                    ui.close();
                }
            });
        });
        !modal.should_close()
    }
}

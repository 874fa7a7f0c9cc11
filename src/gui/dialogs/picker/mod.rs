//! Choosing files. Windows shows its own dialog. Elsewhere egui draws one, because a native one
//! answers "cancelled" on a desktop that has no portal.

#[cfg(any(not(windows), test))]
mod drawn;
mod question;
#[cfg(all(windows, not(test)))]
mod system;

use std::path::PathBuf;

use eframe::egui::Context;

#[cfg(any(not(windows), test))]
use self::drawn::Dialog;
use self::question::Question;
#[cfg(all(windows, not(test)))]
use self::system::Dialog;
use crate::gui::command::{Command, LayoutSource, Pick};

#[derive(Default)]
pub struct FilePicker {
    open: Option<(Pick, Dialog)>,
    /// The folder of the last choice.
    last_folder: Option<PathBuf>,
}

impl FilePicker {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn open(&mut self, pick: Pick, project_folder: Option<PathBuf>) {
        let folder = project_folder.or_else(|| self.last_folder.clone());
        let dialog = Dialog::new(Question::new(&pick, folder));
        self.open = Some((pick, dialog));
    }

    pub fn show(&mut self, context: &Context, window: &eframe::Frame, commands: &mut Vec<Command>) {
        let Some((pick, mut dialog)) = self.open.take() else { return };
        let Some(files) = dialog.show(context, window) else {
            return self.open = Some((pick, dialog));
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

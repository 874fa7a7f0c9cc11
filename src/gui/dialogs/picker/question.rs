//! What a file dialog asks, whoever draws it.

use std::path::PathBuf;

use crate::gui::command::{Pick, Wanted};
use crate::gui::form::file_names;

pub struct Question {
    pub title: String,
    pub answer: Answer,
    /// The only kind of file that is listed.
    pub kind: Option<FileKind>,
    /// Where to start.
    pub folder: Option<PathBuf>,
}

#[derive(Clone, Copy)]
pub enum Answer {
    Existing(Wanted),
    /// A file to write, and the name that is offered for it.
    NewFile(&'static str),
}

#[derive(Clone, Copy)]
pub struct FileKind {
    pub name: &'static str,
    pub extension: &'static str,
}

const PROJECT: FileKind = FileKind { name: "Project", extension: "toml" };
const PICTURE: FileKind = FileKind { name: "PNG picture", extension: "png" };

impl Question {
    pub fn new(pick: &Pick, folder: Option<PathBuf>) -> Self {
        use Answer::{Existing, NewFile};
        use Wanted::{File, Files, Folder};
        let (title, answer, kind) = match pick {
            Pick::Project => ("Open a project".into(), Existing(File), Some(PROJECT)),
            Pick::Layout { .. } => ("Choose a layout".into(), Existing(File), None),
            Pick::SaveAs => ("Save the project".into(), NewFile("campaign.toml"), Some(PROJECT)),
            Pick::MapPicture => ("Save the map".into(), NewFile("map.png"), Some(PICTURE)),
            Pick::ExportFolder => ("Choose a folder to export to".into(), Existing(Folder), None),
            Pick::Paths { title, wanted } => (title.clone(), Existing(*wanted), None),
            Pick::Data(role) => {
                let wanted = if role.takes_several_files() { Files } else { File };
                (role.title().into(), Existing(wanted), None)
            }
            Pick::Missing(file) => {
                (format!("Where is {}?", file_names(&[file])), Existing(File), None)
            }
        };
        Self { title, answer, kind, folder }
    }
}

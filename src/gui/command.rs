//! What a panel can ask for besides an edit.

use std::path::PathBuf;

use super::role::DataRole;
use crate::error::Error;
use crate::plan::Goal;
use crate::project::Turbines;

#[derive(Debug, Clone, PartialEq)]
pub enum Command {
    /// Opens the file dialog; the choice comes back as another command.
    Pick(Pick),
    /// A project, a layout or a data file: whatever was dropped or named.
    OpenFile(PathBuf),
    OpenProject(PathBuf),
    OpenDemo,
    /// Opens the import dialog, for a new campaign or to replace the layout of this one.
    Import {
        source: LayoutSource,
        replace: bool,
    },
    /// Starts a campaign from a layout, in the given working system.
    NewCampaign {
        name: String,
        turbines: Turbines,
        crs: String,
    },
    ReplaceLayout(Turbines),
    /// Opens, or gives up, the lost work at this index.
    Recover(usize),
    DiscardLost(usize),
    /// Saves to the project's file, asking for one if need be.
    Save,
    SaveAs(PathBuf),
    /// Takes the project from its file again.
    Revert,
    /// Carries out a command that closes the project, without asking about unsaved work.
    Regardless(Box<Command>),
    /// Saves, and then carries it out.
    SaveThen(Box<Command>),
    Close,
    Quit,
    Undo,
    Redo,
    UseFile(DataRole, Vec<PathBuf>),
    /// Puts the second file in the place of the first, which has gone missing.
    Relink(PathBuf, PathBuf),
    /// The answer to [`Pick::Paths`].
    Picked(Vec<PathBuf>),
    /// Hands dropped files or folders to the Check step.
    UseMeasured(Vec<PathBuf>),
    /// Starts the job that a panel has asked for.
    StartJob,
    /// A line under the menu.
    Say(String),
    Report(Error),
    Search(Goal),
    Fetch,
    Export(PathBuf),
    SaveMap(PathBuf),
    ShowCache,
    ShowLog,
    /// Forgets all that was read or computed, and starts again.
    Refresh,
    /// `None` follows the system.
    SetDark(Option<bool>),
}

impl Command {
    /// Whether unsaved work would be lost.
    pub fn closes_project(&self) -> bool {
        matches!(
            self,
            Self::OpenProject(_)
                | Self::OpenDemo
                | Self::NewCampaign { .. }
                | Self::Recover(_)
                | Self::Close
                | Self::Quit
        )
    }
}

/// What the user is choosing a file for.
#[derive(Debug, Clone, PartialEq)]
pub enum Pick {
    Project,
    Layout {
        replace: bool,
    },
    SaveAs,
    ExportFolder,
    MapPicture,
    Data(DataRole),
    /// In place of this one.
    Missing(PathBuf),
    /// For the panel that asked.
    Paths {
        title: String,
        wanted: Wanted,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    File,
    Files,
    Folder,
}

#[derive(Debug, Clone, PartialEq)]
pub enum LayoutSource {
    File(PathBuf),
    Pasted(String),
}

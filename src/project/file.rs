//! A project's file on disk: opening it, and saving it without losing what others wrote.

use std::path::{Path, PathBuf};

use super::{Project, read, write};
use crate::error::{Error, Result};
use crate::files::{folder_of, read_limited, write_atomically};

const TEMPLATE: &str = include_str!("template.toml");

/// Where a project lives, and its text as last read or written.
#[derive(Debug, Clone, PartialEq)]
pub struct ProjectFile {
    path: PathBuf,
    text: String,
}

impl ProjectFile {
    /// Reads and validates a project. Its data files are not touched, so they may be missing.
    pub fn open(path: &Path) -> Result<(Self, Project)> {
        let text = read::decode(&read_limited(path)?).map_err(|error| error.in_file(path))?;
        let file = Self { path: path.to_owned(), text };
        let mut project = read::parse(&file.text).map_err(|error| file.locate(error))?;
        project.check().map_err(|error| file.locate(error))?;
        let folder = absolute_folder(path)?;
        project.paths_mut().into_iter().for_each(|data| *data = folder.join(portable(data)));
        Ok((file, project))
    }

    /// Writes `project` to `path` in one step. It keeps the comments and the arrangement of
    /// `previous`, the file that the project came from; a new project gets explanatory comments.
    pub fn save(project: &Project, path: &Path, previous: Option<&Self>) -> Result<Self> {
        project.check()?;
        let old_text = previous.map_or(TEMPLATE, |file| &file.text);
        let written = read::parse(old_text)?;
        let folder = absolute_folder(path)?;

        let mut portable_project = project.clone();
        let spellings = written.paths();
        for data in portable_project.paths_mut() {
            let spelling =
                spellings.iter().find(|spelling| folder.join(portable(spelling)) == *data);
            *data = spelling.cloned().unwrap_or_else(|| relative(data, &folder));
        }
        let text = write::updated(old_text, &written, &portable_project)
            .map_err(|error| error.in_file(path))?;
        // Through a symbolic link, the file behind it is the one to replace.
        write_atomically(
            &path.canonicalize().unwrap_or_else(|_| path.to_owned()),
            text.as_bytes(),
        )?;
        Ok(Self { path: path.to_owned(), text })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether something else has written to the file since it was opened or saved.
    pub fn changed_on_disk(&self) -> bool {
        read_limited(&self.path).is_ok_and(|bytes| read::decode(&bytes).as_ref() != Ok(&self.text))
    }

    /// Points an error that names no other file at this one, and at the line of its setting.
    pub fn locate(&self, error: Error) -> Error {
        if error.file().is_some() || error.is_cancelled() {
            return error;
        }
        match error.setting().and_then(|setting| read::line_of(&self.text, setting)) {
            Some(line) => error.in_file(&self.path).at(format!("line {line}")),
            None => error.in_file(&self.path),
        }
    }
}

fn absolute_folder(file: &Path) -> Result<PathBuf> {
    std::path::absolute(folder_of(file)).map_err(|source| Error::io("find", file, &source))
}

/// A path as typed on any system: backslashes separate folders too.
fn portable(written: &Path) -> PathBuf {
    written.to_string_lossy().replace('\\', "/").into()
}

/// The way from `folder` to `file`, with forward slashes; `file` itself if they share only the root,
/// for then they will not be moved together.
fn relative(file: &Path, folder: &Path) -> PathBuf {
    // ".." climbs real folders, so links must be resolved before counting them.
    let real = |path: &Path| {
        let resolved =
            |known: &Path| Some(known.canonicalize().ok()?.join(path.strip_prefix(known).ok()?));
        path.ancestors().find_map(resolved).unwrap_or_else(|| path.to_owned())
    };
    let (real_file, folder) =
        (real(folder_of(file)).join(file.file_name().unwrap_or_default()), real(folder));
    let shared =
        folder.ancestors().filter(|ancestor| ancestor.parent().is_some()).enumerate().find_map(
            |(climbs, ancestor)| {
                Some(Path::new(&"../".repeat(climbs)).join(real_file.strip_prefix(ancestor).ok()?))
            },
        );
    // On Windows a real path starts with `\\?\`, which a project file should not hold.
    let alone = if cfg!(windows) { portable(file) } else { real_file.clone() };
    shared.map_or(alone, |path| portable(&path))
}

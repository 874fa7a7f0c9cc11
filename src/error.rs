//! The one error type: what is wrong, where, and what cures it.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::words::sentence;

/// A result whose failure is an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// A failure that can be shown to the user as it is: it names the file, the place and the cure.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, Default, PartialEq, Eq)]
struct Details {
    file: Option<PathBuf>,
    place: Option<String>,
    setting: Option<String>,
    problem: String,
    cure: String,
    cancelled: bool,
}

impl Error {
    /// `problem` and `cure` are clauses in lower case, with no full stop.
    pub(crate) fn new(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self(Box::new(Details { problem: problem.into(), cure: cure.into(), ..Details::default() }))
    }

    pub(crate) fn cancelled() -> Self {
        let mut error = Self::new("the work was cancelled", "start it again to finish it");
        error.0.cancelled = true;
        error
    }

    /// A failure to `action` ("read", "write") `path`, with the cure that fits its kind.
    pub(crate) fn io(action: &str, path: &Path, source: &std::io::Error) -> Self {
        use std::io::ErrorKind as Kind;
        let cure = match source.kind() {
            Kind::NotFound => "check the path",
            Kind::PermissionDenied | Kind::ReadOnlyFilesystem => {
                "choose another place, or change the permissions"
            }
            Kind::StorageFull | Kind::QuotaExceeded | Kind::FileTooLarge => {
                "free some space, or choose another disk"
            }
            Kind::IsADirectory => "name a file, not a folder",
            Kind::NotADirectory | Kind::AlreadyExists => {
                "move what is in the way, or choose another place"
            }
            _ => "check the path and that no other program holds it",
        };
        Self::new(format!("cannot {action} it: {source}"), cure).in_file(path)
    }

    /// Names the file at fault, unless a caller closer to the cause already has.
    #[must_use]
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    /// Names the place in the file, such as "line 4", unless it is already named.
    #[must_use]
    pub(crate) fn at(mut self, place: impl Into<String>) -> Self {
        self.0.place.get_or_insert_with(|| place.into());
        self
    }

    /// Names the project key to change, such as `limits.range` or `lidars[1].x`, unless it is
    /// already named. The window shows the error beside that setting.
    #[must_use]
    pub(crate) fn of_setting(mut self, key: impl Into<String>) -> Self {
        self.0.setting.get_or_insert_with(|| key.into());
        self
    }

    /// Tells what failed because of this, adds a further cure, and blames another setting. The cause
    /// and its own cure stay.
    #[must_use]
    pub(crate) fn during(mut self, failure: &str, cure: &str, setting: String) -> Self {
        self.0.problem = format!("{failure}: {}", self.0.problem);
        self.0.cure = format!("{}, {cure}", self.0.cure);
        self.0.setting = Some(setting);
        self
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    pub(crate) fn setting(&self) -> Option<&str> {
        self.0.setting.as_deref()
    }

    /// The problem and the cure, for where the setting at fault is in plain sight.
    pub(crate) fn advice(&self) -> String {
        let Details { file, place, problem, cure, .. } = &*self.0;
        let name = file
            .as_deref()
            .and_then(Path::file_name)
            .map(|name| name.to_string_lossy().into_owned());
        let whereabouts =
            [name, place.clone()].into_iter().flatten().collect::<Vec<_>>().join(", ");
        if whereabouts.is_empty() {
            sentence(&format!("{problem}; {cure}"))
        } else {
            format!("{whereabouts}: {problem}; {cure}.")
        }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.0.cancelled
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, place, setting, problem, cure, .. } = &*self.0;
        let file = file.as_ref().map(|file| file.display().to_string());
        let whereabouts: Vec<&str> =
            [&file, place, setting].into_iter().filter_map(Option::as_deref).collect();
        if !whereabouts.is_empty() {
            write!(f, "{}: ", whereabouts.join(", "))?;
        }
        write!(f, "{problem}; {cure}")
    }
}

impl std::error::Error for Error {}

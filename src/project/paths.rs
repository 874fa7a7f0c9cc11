//! One file or several, as a value of the project file.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::Value;
use super::setting::ToValue;

/// One file or several: a string or a list in the project file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "OneOrMany", into = "OneOrMany")]
pub struct Paths(pub Vec<PathBuf>);

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a name or a file in quotes, or a list of files")]
enum OneOrMany {
    One(PathBuf),
    Many(Vec<PathBuf>),
}

impl From<OneOrMany> for Paths {
    fn from(written: OneOrMany) -> Self {
        match written {
            OneOrMany::One(path) => Self(vec![path]),
            OneOrMany::Many(paths) => Self(paths),
        }
    }
}

impl From<Paths> for OneOrMany {
    fn from(Paths(paths): Paths) -> Self {
        match <[PathBuf; 1]>::try_from(paths) {
            Ok([path]) => Self::One(path),
            Err(paths) => Self::Many(paths),
        }
    }
}

impl ToValue for Paths {
    fn to_value(&self) -> Value {
        self.0.to_value()
    }
}

impl Paths {
    pub(super) fn of_keyword(keyword: &str) -> Self {
        Self(vec![keyword.into()])
    }

    /// The only entry in lower case, to compare with the names of public sources.
    pub(super) fn keyword(&self) -> Option<String> {
        let [only] = self.0.as_slice() else { return None };
        Some(only.to_str()?.to_lowercase())
    }
}

//! What a file holds, once it is unpacked.

use std::path::{Path, PathBuf};

use super::file_names::{extension, file_name};
use super::text::quoted;
use super::title::Title;
use super::{archive, unread_formats};
use crate::error::{Error, Result};
use crate::files::{MAX_FILE_BYTES, read_limited};
use crate::words::listed;

/// Files that come with the data in an archive, by their names and by their extensions.
const ABOUT_THE_DATA: &str = "metadat* readme liesmich license licence lizenz terms citation";
const NOT_DATA: [&str; 9] = ["html", "htm", "pdf", "md", "doc", "docx", "png", "jpg", "db"];

/// The bytes of a file, or of a file inside it.
#[derive(Debug, Clone, PartialEq)]
pub struct Contents {
    /// The file's own path, or `wind.zip/mast.csv` for one in an archive.
    pub path: PathBuf,
    /// In lower case, and without that of the packing: `csv` for `mast.csv.gz`.
    pub extension: String,
    pub bytes: Vec<u8>,
}

impl Contents {
    /// Reads a file, or the only file of data in an archive.
    pub fn open(path: &Path) -> Result<Self> {
        <[Self; 1]>::try_from(Self::open_all(path)?).map(|[only]| only).map_err(|several| {
            let names = listed(several.iter().map(|member| quoted(&file_name(&member.path))));
            let problem = format!("the archive holds {} files: {names}", several.len());
            Error::new(problem, "unpack it, and name the one to read").in_file(path)
        })
    }

    /// Reads a file, or each file of data in an archive: at least one. A file of a known kind that
    /// is not read is refused by its name.
    pub fn open_all(path: &Path) -> Result<Vec<Self>> {
        let file = Self::new(path.to_owned(), read_limited(path)?)?;
        if !file.is_archive().map_err(|error| error.in_file(path))? {
            return Ok(vec![file]);
        }
        file.members().map_err(|error| error.in_file(path))
    }

    fn new(path: PathBuf, bytes: Vec<u8>) -> Result<Self> {
        let unpacked = archive::unpack_stream(&bytes).map_err(|error| error.in_file(&path))?;
        let extension = match extension(&path).as_str() {
            "gz" | "7z" | "lzma" if unpacked.is_some() => extension(&path.with_extension("")),
            own => own.to_owned(),
        };
        let bytes = unpacked.unwrap_or(bytes);
        unread_formats::refuse(&extension, &bytes).map_err(|error| error.in_file(&path))?;
        Ok(Self { path, extension, bytes })
    }

    /// A workbook is a zip archive too, but is read whole.
    fn is_archive(&self) -> Result<bool> {
        let is_of_workbook = |name: &String| name.starts_with("xl/") || name == "content.xml";
        Ok(archive::is_zip(&self.bytes) && !archive::names(&self.bytes)?.iter().any(is_of_workbook))
    }

    fn members(&self) -> Result<Vec<Self>> {
        let (mut members, mut room) = (Vec::new(), MAX_FILE_BYTES as usize);
        archive::unpack(&self.bytes, |name, bytes| {
            let own_name = name.rsplit(['/', '\\']).next().unwrap_or(name);
            if bytes.is_empty() || !is_data(own_name) {
                return Ok(());
            }
            // Each may be packed again.
            let member = Self::new(self.path.join(own_name), bytes.to_vec())?;
            room = room.checked_sub(member.bytes.len()).ok_or_else(archive::too_large)?;
            members.push(member);
            Ok(())
        })?;
        if members.is_empty() {
            return Err(Error::new("the archive holds no data", "check that it is the right file"));
        }
        Ok(members)
    }
}

fn is_data(name: &str) -> bool {
    !name.starts_with('.')
        && !NOT_DATA.contains(&extension(Path::new(name)).as_str())
        && !Title::new(name).has(ABOUT_THE_DATA)
}

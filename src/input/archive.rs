//! Zip archives, which xlsx and KMZ files are too, unpacked within the size limit.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::error::{Error, Result};
use crate::files::MAX_FILE_BYTES;

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// Calls `visit` with the name and the contents of each file. The sizes that an archive declares
/// can lie, so it is the bytes that are counted.
pub fn unpack(bytes: &[u8], mut visit: impl FnMut(&str, &[u8]) -> Result<()>) -> Result<()> {
    let damaged = |error: io::Error| {
        Error::new(format!("cannot unpack it: {error}"), "save it again, with no password")
    };
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(error.into()))?;
    let mut room = MAX_FILE_BYTES;
    let mut contents = Vec::new();
    for index in 0..archive.len() {
        let file = archive.by_index(index).map_err(|error| damaged(error.into()))?;
        let name = String::from_utf8_lossy(file.name_raw()).into_owned();
        contents.clear();
        let size = file.take(room + 1).read_to_end(&mut contents).map_err(damaged)?;
        room = room.checked_sub(size as u64).ok_or_else(|| {
            Error::new(
                format!("it unpacks to more than the limit of {} MB", MAX_FILE_BYTES / 1_000_000),
                "save just the part that is needed in a file of its own",
            )
        })?;
        visit(&name, &contents)?;
    }
    Ok(())
}

//! Zip archives, which xlsx, ods and KMZ files are too, and packed streams, within the size limit.

use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;
use lzma_rust2::LzmaReader;
use zip::ZipArchive;

use crate::error::{Error, Result};
use crate::files::MAX_FILE_BYTES;

/// An LZMA stream says how much memory it wants.
const LZMA_MEMORY_KB: u32 = 100_000;

pub fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The names of the files in a zip archive, which is not unpacked for it.
pub fn names(bytes: &[u8]) -> Result<Vec<String>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let count = archive.len();
    let name = |index| {
        let file = archive.by_index_raw(index).map_err(damaged)?;
        Ok(String::from_utf8_lossy(file.name_raw()).into_owned())
    };
    (0..count).map(name).collect()
}

/// Calls `visit` with the name and the contents of each file. The sizes that an archive declares
/// can lie, so it is the bytes that are counted.
pub fn unpack(bytes: &[u8], mut visit: impl FnMut(&str, &[u8]) -> Result<()>) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = MAX_FILE_BYTES;
    for index in 0..archive.len() {
        let file = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(file.name_raw()).into_owned();
        let contents = read_within(file, room)?;
        room -= contents.len() as u64;
        visit(&name, &contents)?;
    }
    Ok(())
}

/// What a gzip or a bare LZMA stream holds; `None` if it is neither. A Windcube's ".7z" files are
/// such LZMA streams.
pub fn unpack_stream(bytes: &[u8]) -> Result<Option<Vec<u8>>> {
    match bytes {
        [0x1f, 0x8b, ..] => read_within(MultiGzDecoder::new(bytes), MAX_FILE_BYTES).map(Some),
        [0x5d, 0, 0, ..] => {
            let stream = LzmaReader::new_mem_limit(bytes, LZMA_MEMORY_KB, None).map_err(damaged)?;
            read_within(stream, MAX_FILE_BYTES).map(Some)
        }
        _ => Ok(None),
    }
}

fn read_within(packed: impl Read, room: u64) -> Result<Vec<u8>> {
    let mut contents = Vec::new();
    if packed.take(room + 1).read_to_end(&mut contents).map_err(damaged)? as u64 > room {
        return Err(too_large());
    }
    Ok(contents)
}

pub fn too_large() -> Error {
    Error::new(
        format!("it unpacks to more than the limit of {} MB", MAX_FILE_BYTES / 1_000_000),
        "save just the part that is needed in a file of its own",
    )
}

fn damaged(error: impl Into<io::Error>) -> Error {
    Error::new(format!("cannot unpack it: {}", error.into()), "save it again, with no password")
}

/// An archive of these files, for the tests of its readers.
#[cfg(test)]
pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        io::Write::write_all(&mut archive, contents).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

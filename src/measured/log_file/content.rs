//! The bytes of a log, which may be packed.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use netcdf_reader::{FileStorage, NcFile, NcOpenOptions};

use crate::error::{Error, Result};
use crate::measured::formats::damaged_netcdf;

/// The most that is taken for an LZMA dictionary, a packed NetCDF file or a read from one.
const MAX_BUFFER_BYTES: u32 = 250_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Packing {
    Gzip,
    /// A bare stream, as in the files that a Windcube calls .7z.
    Lzma,
}

pub struct Content<'a> {
    path: &'a Path,
    file: File,
    bytes: u64,
    packing: Option<Packing>,
}

impl<'a> Content<'a> {
    pub fn open(path: &'a Path) -> Result<Self> {
        let failed = |source| Error::io("read", path, &source);
        let file = File::open(path).map_err(failed)?;
        let bytes = file.metadata().map_err(failed)?.len();
        let mut content = Self { path, file, bytes, packing: None };
        content.packing = match content.read(0..6)?[..] {
            [0x1f, 0x8b, ..] => Some(Packing::Gzip),
            [0x5d, 0, 0, ..] => Some(Packing::Lzma),
            [b'P', b'K', 3, 4, ..] | [b'7', b'z', 0xbc, ..] | [0xfd, b'7', b'z', ..] => {
                return Err(Error::new("this is an archive", "unpack it first"));
            }
            _ => None,
        };
        Ok(content)
    }

    /// On the disk, when the file was opened.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    pub fn is_packed(&self) -> bool {
        self.packing.is_some()
    }

    /// What an LZMA header or a gzip trailer says. The trailer of a cut file is any number.
    pub fn stated_unpacked_bytes(&self) -> Result<Option<u64>> {
        let (at, count) = match self.packing {
            Some(Packing::Lzma) => (5, 8),
            Some(Packing::Gzip) => (self.bytes.saturating_sub(4), 4),
            None => return Ok(None),
        };
        let (mut file, mut digits) = (&self.file, [0; 8]);
        let read =
            file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(&mut digits[..count]));
        read.map_err(|source| self.failed(&source))?;
        // No log packs to a fiftieth.
        Ok(Some(u64::from_le_bytes(digits)).filter(|&stated| stated / 50 < self.bytes))
    }

    /// Less than `span` where the content ends before it.
    pub fn read(&self, span: Range<u64>) -> Result<Vec<u8>> {
        Ok(self.read_to_break(span)?.0)
    }

    /// Also says whether a packed stream broke off, or goes on beyond `span`.
    pub fn read_to_break(&self, span: Range<u64>) -> Result<(Vec<u8>, bool)> {
        let wanted = span.end.saturating_sub(span.start);
        let mut bytes = Vec::with_capacity(wanted.min(self.bytes) as usize);
        let outcome =
            self.reader_from(span.start).and_then(|r| r.take(wanted).read_to_end(&mut bytes));
        match outcome {
            Ok(count) => Ok((bytes, self.is_packed() && count as u64 == wanted)),
            Err(_) if self.is_packed() && !bytes.is_empty() => Ok((bytes, true)),
            Err(source) => Err(self.failed(&source)),
        }
    }

    /// The number, from 1, of the line that holds the byte `at`.
    pub fn line_at(&self, at: u64) -> Result<usize> {
        let count = || -> io::Result<usize> {
            let mut reader = BufReader::with_capacity(1 << 16, self.reader_from(0)?.take(at));
            let mut line = 1;
            while let buffer @ [_, ..] = reader.fill_buf()? {
                let length = buffer.len();
                line += memchr::memchr_iter(b'\n', buffer).count();
                reader.consume(length);
            }
            Ok(line)
        };
        count().map_err(|source| self.failed(&source))
    }

    /// The file is not mapped into memory: a copy that is still arriving may change its length.
    pub fn netcdf(&self) -> Result<NcFile> {
        let max_read_bytes = MAX_BUFFER_BYTES as usize;
        let options =
            NcOpenOptions { max_read_bytes, max_chunk_bytes: max_read_bytes, ..Default::default() };
        let opened = if self.is_packed() {
            NcFile::from_owner(self.read(0..MAX_BUFFER_BYTES.into())?, options)
        } else {
            let storage = FileStorage::open(self.path).map_err(damaged_netcdf)?;
            NcFile::from_storage_with_options(Arc::new(storage), options)
        };
        opened.map_err(damaged_netcdf)
    }

    fn reader_from(&self, at: u64) -> io::Result<Box<dyn Read + '_>> {
        let mut file = &self.file;
        file.seek(SeekFrom::Start(if self.is_packed() { 0 } else { at }))?;
        let mut reader: Box<dyn Read> = match self.packing {
            None => return Ok(Box::new(file)),
            Some(Packing::Gzip) => Box::new(flate2::read::MultiGzDecoder::new(file)),
            Some(Packing::Lzma) => {
                let (packed, limit_kb) = (BufReader::new(file), MAX_BUFFER_BYTES / 1024);
                let mut reader = lzma_rust2::LzmaReader::new_mem_limit(packed, limit_kb, None)?;
                reader.set_defer_errors(true);
                Box::new(reader)
            }
        };
        io::copy(&mut reader.by_ref().take(at), &mut io::sink())?;
        Ok(reader)
    }

    fn failed(&self, source: &io::Error) -> Error {
        if self.is_packed() {
            Error::new(format!("it cannot be unpacked ({source})"), "copy it from the lidar again")
        } else {
            Error::io("read", self.path, source)
        }
    }
}

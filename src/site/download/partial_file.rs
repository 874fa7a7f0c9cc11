//! A local copy of just those bytes of a remote file that are needed.
//!
//! The copy is a sparse scratch file of the remote file's size. The cache holds each range that was
//! ever downloaded as `<file size>_<start>_<end>_<checksum>.part`, in a folder for the file.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::cache::{numbered_files, numbered_name, store};
use super::http::Body;
use super::{Download, Failure, Request, Service};
use crate::error::{Error, Result};

/// The first request; a cloud-optimised file's directories fit in it.
const HEAD_BYTES: u64 = 1 << 16;
const LARGEST_FILE_BYTES: u64 = 4_000_000_000;
/// Longer ranges are asked for in pieces, so that a cut connection loses little.
const LONGEST_REQUEST_BYTES: u64 = 8 << 20;

/// A remote file being copied.
pub struct PartialFile<'a> {
    download: &'a Download<'a>,
    service: Service,
    tile: &'a str,
    url: String,
    folder: PathBuf,
    size: u64,
    copy: File,
    copy_path: &'a Path,
    /// The ranges in the copy, by their start.
    held: Vec<Range<u64>>,
    /// Those of them that are not in the cache yet.
    fresh: Vec<Range<u64>>,
    /// The cached parts that are not in the copy yet, with their checksums.
    cached: Vec<(Range<u64>, u32, PathBuf)>,
    /// Whether the server turned out to have another version of the file.
    is_outdated: bool,
}

impl<'a> PartialFile<'a> {
    /// `None` if the service has no such file.
    pub fn open(
        download: &'a Download,
        service: Service,
        tile: &'a str,
        url: String,
        copy_path: &'a Path,
    ) -> Result<Option<Self>> {
        let folder = download.network.folder(service).join(tile);
        let parts = numbered_files::<4>(&folder, ".part");
        let (size, head) = match parts.first() {
            Some(([size, ..], _)) => (*size as u64, None),
            None => {
                let request = Request { range: Some(0..HEAD_BYTES), ..Request::new(url.clone()) };
                let Some(head) = download.request_tile(service, tile, request)? else {
                    return Ok(None);
                };
                (head.file_size, Some(head))
            }
        };
        let cached = (parts.into_iter().filter(|([of_size, ..], _)| *of_size as u64 == size))
            .map(|([_, start, end, checksum], path)| {
                (start as u64..end as u64, checksum as u32, path)
            })
            .collect();
        let copy = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(true)
            .open(copy_path)
            .map_err(|source| Error::io("write", copy_path, &source))?;
        let mut file = Self {
            download,
            service,
            tile,
            url,
            folder,
            size,
            copy,
            copy_path,
            held: Vec::new(),
            fresh: Vec::new(),
            cached,
            is_outdated: false,
        };
        if size > LARGEST_FILE_BYTES {
            return Err(file.unusable("the file is far larger than a tile"));
        }
        file.copy.set_len(size).map_err(|source| file.scratch_failed(&source))?;
        head.map_or(Ok(()), |head| file.take_in(&head))?;
        Ok(Some(file))
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn has_fresh_bytes(&self) -> bool {
        !self.fresh.is_empty()
    }

    /// Brings `range` into the copy, from the cache where it can.
    pub fn require(&mut self, range: Range<u64>) -> Result<()> {
        if range.end > self.size {
            return Err(self.unusable("the file is cut short"));
        }
        while let Some(gap) = self.first_gap(range.clone()) {
            if let Some(index) = self.cached.iter().position(|(part, ..)| part.contains(&gap.start))
            {
                self.load_cached(index)?;
                continue;
            }
            let next_cached =
                self.cached.iter().map(|(part, ..)| part.start).filter(|&start| start > gap.start);
            // Small needs come in runs, so a request takes in what follows too.
            let wanted =
                gap.end.clamp(gap.start + HEAD_BYTES / 4, gap.start + LONGEST_REQUEST_BYTES);
            self.fetch(gap.start..next_cached.fold(wanted.min(self.size), u64::min))?;
        }
        Ok(())
    }

    pub fn read(&mut self, range: Range<u64>) -> Result<Vec<u8>> {
        self.require(range.clone())?;
        let mut bytes = vec![0; (range.end - range.start) as usize];
        let read = self
            .copy
            .seek(SeekFrom::Start(range.start))
            .and_then(|_| self.copy.read_exact(&mut bytes));
        read.map_err(|source| self.scratch_failed(&source))?;
        Ok(bytes)
    }

    /// Puts what was downloaded into the cache. Call it once the copy has proved readable.
    pub fn keep(mut self) -> Result<()> {
        for range in std::mem::take(&mut self.fresh) {
            let bytes = self.read(range.clone())?;
            let numbers = [self.size, range.start, range.end, crc32fast::hash(&bytes).into()];
            store(
                &self.folder.join(numbered_name(numbers.map(|number| number as i64), ".part")),
                &bytes,
            )?;
        }
        Ok(())
    }

    /// Empties the file's cache if the server has another version, and tells whether it did.
    pub fn forget_if_outdated(&self) -> bool {
        self.is_outdated && fs::remove_dir_all(&self.folder).is_ok()
    }

    pub fn failed(&self, failure: &Failure) -> Error {
        self.download.error(self.service, &format!("tile {}", self.tile), failure)
    }

    pub fn unusable(&self, fault: &str) -> Error {
        self.failed(&Failure::Unusable(fault.into()))
    }

    fn first_gap(&self, Range { mut start, end }: Range<u64>) -> Option<Range<u64>> {
        for held in &self.held {
            if held.start > start {
                return (start < end).then(|| start..end.min(held.start));
            }
            start = start.max(held.end);
        }
        (start < end).then_some(start..end)
    }

    fn load_cached(&mut self, index: usize) -> Result<()> {
        let (range, checksum, path) = self.cached.swap_remove(index);
        match fs::read(&path) {
            Ok(bytes) if crc32fast::hash(&bytes) == checksum => self.write(range.start, &bytes),
            _ => {
                log::warn!("{} is damaged, and is downloaded again", path.display());
                if let Err(error) = fs::remove_file(&path) {
                    log::warn!("cannot remove it: {error}");
                }
                Ok(())
            }
        }
    }

    fn fetch(&mut self, range: Range<u64>) -> Result<()> {
        let request = Request { range: Some(range.clone()), ..Request::new(self.url.clone()) };
        let answer = self.download.request(self.service, &format!("tile {}", self.tile), &request);
        match answer.map_err(|failure| self.failed(&failure))? {
            Some(body) if body.file_size == self.size => {
                if !(body.start..body.start + body.bytes.len() as u64).contains(&range.start) {
                    return Err(self.failed(&Failure::Unusable(
                        "the server sent other bytes than were asked for".into(),
                    )));
                }
                self.take_in(&body)
            }
            Some(body) if body.start == 0 && body.bytes.trim_ascii_start().starts_with(b"<") => {
                Err(self.failed(&Failure::wrong_content(&body.bytes, "a GeoTIFF")))
            }
            Some(body) => {
                // Parts of two versions of a file must never be mixed.
                let is_range = body.bytes.len() as u64 != body.file_size;
                self.is_outdated =
                    is_range || matches!(body.bytes.first_chunk(), Some(b"II" | b"MM"));
                Err(self.unusable("the file changed while it was being read"))
            }
            None => {
                Err(self.failed(&Failure::Unusable("the server no longer has the file".into())))
            }
        }
    }

    fn take_in(&mut self, body: &Body) -> Result<()> {
        self.fresh.push(body.start..body.start + body.bytes.len() as u64);
        self.write(body.start, &body.bytes)
    }

    fn write(&mut self, start: u64, bytes: &[u8]) -> Result<()> {
        let written =
            self.copy.seek(SeekFrom::Start(start)).and_then(|_| self.copy.write_all(bytes));
        written.map_err(|source| self.scratch_failed(&source))?;
        let place = self.held.partition_point(|held| held.start < start);
        self.held.insert(place, start..start + bytes.len() as u64);
        Ok(())
    }

    fn scratch_failed(&self, source: &io::Error) -> Error {
        Error::io("write", self.copy_path, source)
    }
}

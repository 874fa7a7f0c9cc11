//! One file: recognised by its content, cut into pieces, and read a piece at a time.

mod content;
mod text_pieces;

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use content::Content;

use super::account::Fault;
use super::formats::{self, ArrayFormat, Facts, Format, GpsFix, Parsed, TextFormat};
use super::make::Make;
use super::reading::Reading;
use crate::error::{Error, Result};
use crate::input::file_name;

/// Holds the header of every text format, and the first rays.
const HEAD_BYTES: u64 = 32_000;
/// About what packing saves of a log.
const PACKING_RATIO: u64 = 8;

/// A part of a file that is small enough to parse at once.
#[derive(Debug, Clone)]
pub struct Piece {
    pub path: Arc<Path>,
    pub is_first: bool,
    /// When its earliest ray ends, as far as the survey saw.
    pub earliest_s: f64,
    /// On the disk.
    pub bytes: u64,
    /// Bytes of text, or rays of a NetCDF file. What is written after the survey is not in it.
    span: Range<u64>,
    is_text: bool,
    is_packed: bool,
    /// A moment close to its start, on the lidar's clock, for the logs that give only the hour.
    near_s: Option<f64>,
}

impl Piece {
    /// About how much memory it takes to read.
    pub fn weight(&self) -> u64 {
        if self.is_packed { self.bytes * PACKING_RATIO } else { self.bytes }
    }

    pub fn read(&self, reading: &Reading) -> Result<Parsed> {
        let changed = || Error::new("it changed while it was read", "read the logs again");
        LogFile::open(&self.path, reading)?.ok_or_else(changed)?.read(&self.span, self.near_s)
    }

    /// The file and the line or the ray, for a fault that [`Self::read`] found `at`.
    pub fn place(&self, at: u64) -> String {
        let name = file_name(&self.path);
        if !self.is_text {
            return format!("{name}, ray {}", at + 1);
        }
        match Content::open(&self.path).and_then(|content| content.line_at(at)) {
            Ok(line) => format!("{name}, line {line}"),
            Err(_) => format!("{name}, byte {at}"),
        }
    }
}

pub struct LogFile<'a> {
    path: &'a Path,
    reading: Reading,
    content: Content<'a>,
    format: Format,
    facts: Facts,
}

impl<'a> LogFile<'a> {
    /// `None` for a companion of a log, which has no rays.
    pub fn open(path: &'a Path, reading: &Reading) -> Result<Option<Self>> {
        let content = Content::open(path)?;
        let head = content.read(0..HEAD_BYTES)?;
        let recognised = if formats::is_netcdf(&head) {
            Some(formats::recognise_netcdf(content.netcdf()?, reading)?)
        } else {
            formats::recognise_text(&head, reading)?
        };
        let Some((format, facts)) = recognised else { return Ok(None) };
        let reading = facts.applied.as_ref().map_or(reading.clone(), |done| reading.after(done));
        Ok(Some(Self { path, reading, content, format, facts }))
    }

    pub fn into_facts(self) -> Facts {
        self.facts
    }

    /// Fails if there is no ray at all.
    pub fn pieces(&self) -> Result<Vec<Piece>> {
        let mut pieces = match &self.format {
            Format::Text(format) => self.text_pieces(format.as_ref())?,
            Format::Arrays(format) => self.array_pieces(format.as_ref())?,
        };
        // A piece with no ray is read beside its neighbour, to have its faults counted.
        let mut known_s = pieces.iter().map(|piece| piece.earliest_s).find(|s| s.is_finite());
        for (index, piece) in pieces.iter_mut().enumerate() {
            known_s = Some(piece.earliest_s).filter(|s| s.is_finite()).or(known_s);
            piece.earliest_s = known_s.unwrap_or_default();
            piece.is_first = index == 0;
        }
        let empty = || {
            Error::new("there is no whole and readable ray in it", "copy it from the lidar again")
        };
        known_s.map(|_| pieces).ok_or_else(empty)
    }

    fn array_pieces(&self, format: &dyn ArrayFormat) -> Result<Vec<Piece>> {
        let spans = format.spans();
        let rays = spans.last().map_or(1, |span| span.end);
        let piece = |span: Range<u64>| {
            let share = (span.end - span.start) as f64 / rays as f64;
            let earliest_s = format.earliest_s(&span)? + self.reading.clock_offset_s;
            Ok(self.piece(span, (share * self.content.bytes() as f64) as u64, earliest_s))
        };
        spans.into_iter().map(piece).collect()
    }

    fn piece(&self, span: Range<u64>, bytes: u64, earliest_s: f64) -> Piece {
        Piece {
            path: self.path.into(),
            is_first: false,
            earliest_s,
            bytes,
            span,
            is_text: matches!(self.format, Format::Text(_)),
            is_packed: self.content.is_packed(),
            near_s: None,
        }
    }

    /// The rays in the model's terms: in UTC, and positive away.
    fn read(&self, span: &Range<u64>, near_s: Option<f64>) -> Result<Parsed> {
        let mut parsed = match &self.format {
            Format::Text(format) => self.parse(format.as_ref(), span.clone(), near_s)?,
            Format::Arrays(format) => format.read(span)?,
        };
        let is_flipped = self.reading.positive_towards.unwrap_or(self.facts.positive_towards);
        // Rounded, so that a ray has the same time in a log and in a file converted from it.
        let in_utc = |time_s: f64| ((time_s + self.reading.clock_offset_s) * 1e4).round() / 1e4;
        for ray in &mut parsed.rays {
            (ray.start_s, ray.end_s) = (in_utc(ray.start_s), in_utc(ray.end_s));
            if is_flipped {
                ray.gates.iter_mut().for_each(|gate| gate.speed_mps = -gate.speed_mps);
            }
        }
        Ok(parsed)
    }

    fn parse(
        &self,
        format: &dyn TextFormat,
        span: Range<u64>,
        near_s: Option<f64>,
    ) -> Result<Parsed> {
        let (text, is_broken) = self.content.read_to_break(span.clone())?;
        let mut parsed = format.parse(&text, near_s);
        if is_broken && parsed.faults.is_empty() {
            parsed.faults.push((Fault::CutShort, text.len() as u64));
        }
        parsed.faults.iter_mut().for_each(|(_, at)| *at += span.start);
        Ok(parsed)
    }

    /// From the system file beside a WindScanner's wind file, if there is one.
    pub fn gps_fix(&self) -> Option<GpsFix> {
        (self.facts.make == Make::WindScanner).then_some(())?;
        let system = self.path.with_file_name(formats::system_file_name(&file_name(self.path))?);
        let system_head = Content::open(&system).ok()?.read(0..HEAD_BYTES / 8).ok()?;
        formats::gps_fix(&self.content.read(0..HEAD_BYTES).ok()?, &system_head)
    }
}

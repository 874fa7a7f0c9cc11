//! Cuts a text log into pieces between its rays, and learns from the ends of each when it starts.

use std::ops::Range;

use super::{LogFile, Piece};
use crate::error::{Error, Result};
use crate::measured::formats::{Line, TextFormat, lines};

/// Small in tests, so that their small files have several pieces.
const PIECE_BYTES: u64 = if cfg!(test) { 200_000 } else { 4_000_000 };
/// The first look at an end of a piece. It grows until it holds a ray.
const WINDOW_BYTES: u64 = 6_000;
/// No ray is so long; and with no start of a ray in so much text, it is cut anywhere.
const MAX_RAY_BYTES: u64 = 2_000_000;
/// A packed file cannot be read in pieces. This is about three days of a profiler's samples.
const MAX_UNPACKED_BYTES: u64 = 250_000_000;

impl LogFile<'_> {
    pub(super) fn text_pieces(&self, format: &dyn TextFormat) -> Result<Vec<Piece>> {
        let (mut start, end) = (format.header_bytes(), self.content.bytes());
        if self.content.is_packed() {
            return Ok(vec![self.packed_piece(format)?]);
        }
        let (mut pieces, mut near_s) = (Vec::new(), None);
        while start < end {
            let span = start..self.ray_start_from(format, start + PIECE_BYTES)?;
            let (earliest_s, last_s) = self.earliest_and_last_s(format, &span, near_s)?;
            let earliest_s = earliest_s + self.reading.clock_offset_s;
            pieces.push(Piece { near_s, ..self.piece(span.clone(), span.end - start, earliest_s) });
            (start, near_s) = (span.end, last_s.or(near_s));
        }
        Ok(pieces)
    }

    fn packed_piece(&self, format: &dyn TextFormat) -> Result<Piece> {
        if self.content.stated_unpacked_bytes()?.is_some_and(|bytes| bytes > MAX_UNPACKED_BYTES) {
            let problem = format!("it unpacks to more than {} MB", MAX_UNPACKED_BYTES / 1_000_000);
            return Err(Error::new(problem, "unpack it first"));
        }
        let span = format.header_bytes()..MAX_UNPACKED_BYTES;
        let first_s = self.times_at_end(format, &span, End::First, None)?;
        Ok(self.piece(span, self.content.bytes(), earliest(&first_s) + self.reading.clock_offset_s))
    }

    /// The first start of a ray after `from`, or the end of the file.
    fn ray_start_from(&self, format: &dyn TextFormat, from: u64) -> Result<u64> {
        let end = self.content.bytes();
        for window in [WINDOW_BYTES, 30 * WINDOW_BYTES, MAX_RAY_BYTES] {
            if from + window >= end {
                return Ok(end);
            }
            let text = self.content.read(from..from + window)?;
            let starts_ray = |line: &Line| line.is_ended && format.starts_ray(line.text);
            // The first line began before the window.
            if let Some(line) = lines(&text).skip(1).find(starts_ray) {
                return Ok(from + line.at);
            }
        }
        Ok(from)
    }

    /// The earliest is infinite if there is no ray.
    fn earliest_and_last_s(
        &self,
        format: &dyn TextFormat,
        span: &Range<u64>,
        near_s: Option<f64>,
    ) -> Result<(f64, Option<f64>)> {
        let mut times_s = self.times_at_end(format, span, End::First, near_s)?;
        times_s.extend(self.times_at_end(format, span, End::Last, times_s.first().copied())?);
        // Where the ends show that the clock went back, the earliest ray may be anywhere.
        if earliest(&times_s) < times_s.first().copied().unwrap_or_default() {
            times_s = self.times_s(format, span.clone(), near_s)?;
        }
        Ok((earliest(&times_s), times_s.last().copied()))
    }

    /// The times of a few rays at one end of `span`.
    fn times_at_end(
        &self,
        format: &dyn TextFormat,
        span: &Range<u64>,
        end: End,
        near_s: Option<f64>,
    ) -> Result<Vec<f64>> {
        let mut window = WINDOW_BYTES;
        loop {
            let part = match end {
                End::First => span.start..span.end.min(span.start + window),
                End::Last => span.start.max(span.end.saturating_sub(window))..span.end,
            };
            let times_s = self.times_s(format, part.clone(), near_s)?;
            // A ray that the window cuts may be misread, so it takes one more to be sure.
            if part == *span {
                return Ok(times_s);
            } else if times_s.len() > 1 {
                return Ok(times_s[usize::from(matches!(end, End::Last))..].to_vec());
            }
            window *= 4;
        }
    }

    fn times_s(
        &self,
        format: &dyn TextFormat,
        part: Range<u64>,
        near_s: Option<f64>,
    ) -> Result<Vec<f64>> {
        Ok(self.parse(format, part, near_s)?.rays.iter().map(|ray| ray.end_s).collect())
    }
}

#[derive(Clone, Copy)]
enum End {
    First,
    Last,
}

fn earliest(times_s: &[f64]) -> f64 {
    times_s.iter().copied().fold(f64::INFINITY, f64::min)
}

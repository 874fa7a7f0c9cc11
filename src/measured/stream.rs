//! Merges the pieces of many files into one stream of rays.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::account::{Account, Fault, Omissions};
use super::log_file::Piece;
use super::ray::Ray;
use super::reading::Reading;
use crate::error::Result;
use crate::input::file_name;
use crate::progress::Progress;

/// So much text is parsed at once. It does not depend on the threads, so neither does the result.
const BATCH_BYTES: u64 = if cfg!(test) { 500_000 } else { 16_000_000 };
/// A ray waits for those of later pieces that are up to so much out of order.
const HOLD_BACK_S: f64 = 900.0;
/// By so much a ray may begin before the last has ended, through rounding.
const OVERLAP_S: f64 = 0.1;

/// The rays of one lidar, by their end times. The only error is that the work was cancelled.
pub struct Rays<'a> {
    unread: &'a [Piece],
    reading: &'a Reading,
    progress: Progress,
    /// In order.
    waiting: VecDeque<(Ray, &'a Piece)>,
    /// The end of the last ray that was handed out, and where it came from.
    last: Option<(f64, &'a Piece)>,
    account: Account,
    omissions: Omissions,
}

impl<'a> Rays<'a> {
    /// `pieces` are in the order of their earliest rays.
    pub(super) fn new(
        pieces: &'a [Piece],
        reading: &'a Reading,
        account: Account,
        omissions: Omissions,
        progress: &Progress,
    ) -> Self {
        let (progress, waiting) = (progress.clone(), VecDeque::new());
        Self { unread: pieces, reading, progress, waiting, last: None, account, omissions }
    }

    /// Of the rays so far.
    pub fn account(&self) -> Account {
        let mut account = self.account.clone();
        account.left_out = self.omissions.rays_left_out();
        account.warnings.extend(self.omissions.warnings());
        account
    }

    /// Whether no piece that is still unread can have a ray before the first that waits.
    fn is_first_settled(&self) -> bool {
        match (self.unread.first(), self.waiting.front()) {
            (None, _) => true,
            (Some(_), None) => false,
            (Some(next), Some((ray, _))) => ray.end_s < next.earliest_s - HOLD_BACK_S,
        }
    }

    fn read_batch(&mut self) -> Result<()> {
        let mut weight = 0;
        let has_room = |piece: &&Piece| {
            let had_room = weight < BATCH_BYTES;
            weight += piece.weight();
            had_room
        };
        let (batch, rest) = self.unread.split_at(self.unread.iter().take_while(has_room).count());
        self.unread = rest;
        let (reading, progress) = (self.reading, &self.progress);
        let read = |piece: &Piece| progress.advance(piece.bytes).map(|()| piece.read(reading));
        let outcomes: Vec<_> = batch.par_iter().map(read).collect::<Result<_>>()?;

        for (piece, outcome) in batch.iter().zip(outcomes) {
            let parsed = match outcome {
                Ok(parsed) => parsed,
                Err(error) => {
                    self.omissions.refuse(error.in_file(&piece.path));
                    continue;
                }
            };
            for (fault, at) in parsed.faults {
                self.omissions.add(fault, || piece.place(at));
            }
            for ray in parsed.rays {
                if self.last.is_some_and(|(last_s, _)| ray.end_s <= last_s) {
                    self.omissions.add(Fault::Late, || file_name(&piece.path));
                } else {
                    self.waiting.push_back((ray, piece));
                }
            }
        }
        self.sort_and_drop_copies();
        Ok(())
    }

    fn sort_and_drop_copies(&mut self) {
        let key = |ray: &Ray| [ray.end_s, ray.azimuth_deg, ray.elevation_deg];
        let mut waiting = Vec::from(std::mem::take(&mut self.waiting));
        // The longer of two copies comes first, since the other may be cut.
        waiting.sort_by(|(a, _), (b, _)| {
            let by_key = key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal);
            by_key.then(b.gates.len().cmp(&a.gates.len()))
        });
        waiting.dedup_by(|(ray, piece), (kept, kept_piece)| {
            if key(ray) != key(kept) {
                return false;
            }
            if speeds(ray).zip(speeds(kept)).all(|(one, other)| one == other) {
                self.account.repeated += 1;
                return true;
            }
            // A file with times to the second may well have two rays in one.
            let is_contradicted = piece.path != kept_piece.path;
            if is_contradicted {
                self.omissions.add(Fault::Contradicted, || file_name(&piece.path));
            }
            is_contradicted
        });
        self.waiting = waiting.into();
    }
}

fn speeds(ray: &Ray) -> impl Iterator<Item = f32> {
    ray.gates.iter().map(|gate| gate.speed_mps).filter(|speed_mps| !speed_mps.is_nan())
}

impl Iterator for Rays<'_> {
    type Item = Result<Ray>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.is_first_settled() {
            if let Err(cancelled) = self.read_batch() {
                self.unread = &[];
                self.waiting.clear();
                return Some(Err(cancelled));
            }
        }
        let (ray, piece) = self.waiting.pop_front()?;
        if let Some((last_s, last_piece)) = self.last.replace((ray.end_s, piece))
            && ray.start_s < last_s - OVERLAP_S
            && piece.path != last_piece.path
        {
            self.omissions.add(Fault::Overlapping, || file_name(&piece.path));
        }
        self.account.rays += 1;
        Some(Ok(ray))
    }
}

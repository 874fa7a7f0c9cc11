//! The directions in which a lidar looked most often, whatever the plan says.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::check::planned::{Aim, ON_BEAM_DEG};

/// A sweeping scan has no end of directions, so beyond this many the rarest are forgotten.
const MOST_CELLS: usize = 4096;
const CELL_DEG: f64 = ON_BEAM_DEG / 2.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Direction {
    pub aim: Aim,
    pub rays: u64,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Directions(BTreeMap<[i32; 2], Direction>);

impl Directions {
    pub fn add(&mut self, aim: Aim) {
        if self.0.len() >= MOST_CELLS {
            let mut cells: Vec<_> = std::mem::take(&mut self.0).into_iter().collect();
            cells.sort_by_key(|(_, direction)| Reverse(direction.rays));
            self.0.extend(cells.into_iter().take(MOST_CELLS / 2));
        }
        let cell = [aim.azimuth_deg, aim.elevation_deg].map(|deg| (deg / CELL_DEG).round() as i32);
        self.0.entry(cell).or_insert(Direction { aim, rays: 0 }).rays += 1;
    }

    /// The most frequent first, each with the rays that a head's jitter spreads round it.
    pub fn frequent(&self) -> Vec<Direction> {
        let mut cells: Vec<Direction> = self.0.values().copied().collect();
        cells.sort_by_key(|cell| Reverse(cell.rays));
        let mut merged: Vec<Direction> = Vec::new();
        for cell in cells {
            match merged.iter_mut().find(|kept| kept.aim.apart_deg(cell.aim) < 0.75 * ON_BEAM_DEG) {
                Some(kept) => kept.rays += cell.rays,
                None => merged.push(cell),
            }
        }
        merged.sort_by_key(|direction| Reverse(direction.rays));
        merged
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stare_outlasts_a_sweep_through_more_directions_than_are_kept() {
        let mut directions = Directions::default();
        for step in 0..10_000 {
            directions.add(Aim::new(f64::from(step % 100), f64::from(step / 100) * 0.5 + 10.0));
            directions.add(Aim::new(if step % 2 == 0 { 359.98 } else { 0.02 }, 2.0));
            assert!(directions.0.len() <= MOST_CELLS);
        }
        assert_eq!(directions.frequent()[0].rays, 10_000);
    }
}

//! Iterated local search: reverse or shift stretches of the tour while that saves time, then kick
//! it and try again.

use super::PairMatrix;
use crate::error::Result;
use crate::progress::Progress;

/// A new move joins a stop only to one of its nearest so many.
const NEIGHBOURS: usize = 10;
const KICKS_PER_STOP: usize = 100;
const MAX_KICKS: usize = 40_000;
/// The longest stretch that a kick moves.
const KICK_STOPS: usize = 30;

/// A tour of four or more stops that is no slower than `start`.
pub fn improve(
    times_ms: &PairMatrix<i64>,
    start: Vec<usize>,
    progress: &Progress,
) -> Result<Vec<usize>> {
    let count = start.len();
    let mut neighbours = times_ms.neighbours(|ms| ms);
    neighbours.iter_mut().for_each(|nearest| nearest.truncate(NEIGHBOURS));
    let mut best = Tour { times_ms, neighbours: &neighbours, stops: start, places: vec![0; count] };
    best.note_places(0..count);
    best.descend((0..count).collect());

    let kicks = (KICKS_PER_STOP * count).min(MAX_KICKS);
    progress.begin("Shortening the tour", kicks as u64)?;
    let mut rng = fastrand::Rng::with_seed(0);
    for _ in 0..kicks {
        progress.advance(1)?;
        let mut trial = best.clone();
        let (cost_ms, disturbed) = trial.kick(&mut rng);
        if trial.descend(disturbed) >= cost_ms {
            best = trial;
        }
    }
    Ok(best.stops)
}

#[derive(Clone)]
struct Tour<'a> {
    times_ms: &'a PairMatrix<i64>,
    neighbours: &'a [Vec<usize>],
    stops: Vec<usize>,
    /// The inverse of `stops`.
    places: Vec<usize>,
}

impl Tour<'_> {
    fn note_places(&mut self, places: std::ops::Range<usize>) {
        places.for_each(|place| self.places[self.stops[place]] = place);
    }

    fn next(&self, stop: usize, forwards: bool) -> usize {
        let (place, last) = (self.places[stop], self.stops.len() - 1);
        self.stops[match forwards {
            true if place == last => 0,
            true => place + 1,
            false => place.checked_sub(1).unwrap_or(last),
        }]
    }

    /// Replaces the moves a–b and c–d, which run the same way round, by a–c and b–d.
    fn exchange(&mut self, [a, b, c, d]: [usize; 4]) {
        let (a, c) = if self.next(a, true) == b { (a, c) } else { (b, d) };
        let (a, c) = (self.places[a], self.places[c]);
        let between = a.min(c) + 1..a.max(c) + 1;
        self.stops[between.clone()].reverse();
        self.note_places(between);
    }

    /// Turns three neighbouring stretches ABC into CBA, which no single exchange undoes. Returns
    /// the time that costs and the stops at the cuts.
    fn kick(&mut self, rng: &mut fastrand::Rng) -> (i64, Vec<usize>) {
        let count = self.stops.len();
        let [a, b, c] = [(); 3].map(|()| rng.usize(1..=((count - 1) / 3).min(KICK_STOPS)));
        self.stops.rotate_left(rng.usize(..count));
        let cuts = |tour: &Self, cuts: [usize; 4]| {
            cuts.map(|place| (tour.stops[(place + count - 1) % count], tour.stops[place]))
        };
        let old = cuts(self, [0, a, a + b, a + b + c]);
        self.stops[..a + b + c].rotate_right(c);
        self.stops[c..a + b + c].rotate_right(b);
        self.note_places(0..count);
        let new = cuts(self, [0, c, c + b, a + b + c]);
        let time_ms =
            |legs: [(usize, usize); 4]| legs.map(|leg| self.times_ms[leg]).iter().sum::<i64>();
        (time_ms(new) - time_ms(old), old.into_iter().flat_map(<[usize; 2]>::from).collect())
    }

    /// Improves round the `pending` stops, and round those it disturbs. Returns the time saved.
    fn descend(&mut self, mut pending: Vec<usize>) -> i64 {
        let mut saved_ms = 0;
        while let Some(stop) = pending.pop() {
            let change = self.improvement(stop, true).or_else(|| self.improvement(stop, false));
            if let Some((gain_ms, exchanges)) = change {
                saved_ms += gain_ms;
                for exchange in exchanges {
                    self.exchange(exchange);
                    pending.retain(|stop| !exchange.contains(stop));
                    pending.extend(exchange);
                }
            }
        }
        saved_ms
    }

    /// The first change of two or three moves that saves time and drops the move out of `a`: its
    /// gain, and the exchanges that make it. These are the first steps of Lin and Kernighan's search.
    fn improvement(&self, a: usize, forwards: bool) -> Option<(i64, Vec<[usize; 4]>)> {
        let ms = |from, to| self.times_ms[(from, to)];
        let b = self.next(a, forwards);
        for &d in self.neighbours[b].iter().take_while(|&&d| ms(b, d) < ms(a, b)) {
            let c = self.next(d, !forwards);
            if c == b {
                continue;
            }
            // After the first exchange the tour runs a, c … b, d.
            let open_ms = ms(a, b) - ms(b, d) + ms(c, d);
            if open_ms > ms(a, c) {
                return Some((open_ms - ms(a, c), vec![[a, b, c, d]]));
            }
            for &f in self.neighbours[c].iter().take_while(|&&f| ms(c, f) < open_ms) {
                let is_reversed = self.steps(b, f, forwards) <= self.steps(b, c, forwards);
                let e = self.next(f, is_reversed == forwards);
                let gain_ms = open_ms - ms(c, f) + ms(e, f) - ms(a, e);
                if gain_ms > 0 && f != a && f != d && e != c {
                    return Some((gain_ms, vec![[a, b, c, d], [a, c, e, f]]));
                }
            }
        }
        None
    }

    fn steps(&self, from: usize, to: usize, forwards: bool) -> usize {
        let (from, to) = if forwards { (from, to) } else { (to, from) };
        let (from, to) = (self.places[from], self.places[to]);
        if to >= from { to - from } else { to + self.stops.len() - from }
    }
}

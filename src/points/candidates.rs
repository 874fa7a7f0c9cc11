//! The discs among which a cover is chosen.

use std::collections::{BTreeMap, HashSet};
use std::f64::consts::TAU;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::{TOLERANCE_M, circle};
use crate::geometry::Xy;

/// The most that the squares of the turbines' neighbour counts may add up to, which is what
/// listing every disc costs.
const LISTING_BUDGET: usize = 40_000_000;
/// Centres of the lattice per radius.
const LATTICE_STEPS: i64 = 6;
/// The most turbines in a sample.
const MAX_SAMPLE: usize = 2_000;

/// A centre and some turbines within the radius of it.
#[derive(Debug, Clone)]
pub struct Disc {
    pub centre: Xy,
    /// Ascending.
    pub members: Vec<usize>,
}

/// Every disc that a minimum cover could need; `None` if the turbines crowd too closely to list
/// them.
///
/// A disc can be moved until a turbine lies on its rim. Swung round that turbine, it gains and
/// loses neighbours, and only the places between a gain and a loss are worth keeping. They hold
/// the same turbines as the best of the discs through pairs.
pub fn complete(positions: &[Xy], radius_m: f64) -> Option<Vec<Disc>> {
    let entry =
        |(index, &position): (usize, &Xy)| GeomWithData::new(<[f64; 2]>::from(position), index);
    let tree = RTree::bulk_load(positions.iter().enumerate().map(entry).collect());
    let reach_m = 2.0 * radius_m + TOLERANCE_M;
    let mut budget = LISTING_BUDGET;
    let mut neighbourhoods = Vec::new();
    for &pivot in positions {
        let near = tree.locate_within_distance(pivot.into(), reach_m * reach_m);
        let mut near: Vec<usize> = near.map(|entry| entry.data).collect();
        budget = budget.checked_sub(near.len() * near.len())?;
        near.sort_unstable();
        neighbourhoods.push(near);
    }

    let mut discs = Vec::new();
    for (&pivot, near) in positions.iter().zip(&neighbourhoods) {
        for centre in fullest_centres(pivot, near.iter().map(|&n| positions[n]), radius_m) {
            let inside =
                |&n: &usize| positions[n].distance_m(centre) <= radius_m + 2.0 * TOLERANCE_M;
            discs.push(Disc { centre, members: near.iter().copied().filter(inside).collect() });
        }
    }
    Some(distinct(discs))
}

/// The centres, one radius from `pivot`, at which the disc is about to lose a neighbour after
/// gaining one; the pivot itself if it has no neighbours elsewhere.
fn fullest_centres(pivot: Xy, neighbours: impl Iterator<Item = Xy>, radius_m: f64) -> Vec<Xy> {
    let mut events: Vec<(f64, bool)> = Vec::new();
    for neighbour in neighbours {
        let distance_m = pivot.distance_m(neighbour);
        if distance_m > TOLERANCE_M {
            // The law of cosines, for a neighbour that may lie the tolerance outside the rim.
            let slack = TOLERANCE_M * (2.0 * radius_m + TOLERANCE_M);
            let cosine = (distance_m * distance_m - slack) / (2.0 * distance_m * radius_m);
            let half = cosine.clamp(-1.0, 1.0).acos();
            let bearing = (neighbour.y - pivot.y).atan2(neighbour.x - pivot.x);
            events.push(((bearing - half).rem_euclid(TAU), false));
            events.push(((bearing + half).rem_euclid(TAU), true));
        }
    }
    events.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let Some(&(first_angle, first_leaves)) = events.first() else { return vec![pivot] };
    events.push((first_angle + TAU, first_leaves));
    let peaks = events.windows(2).filter(|pair| !pair[0].1 && pair[1].1);
    let centre = |pair: &[(f64, bool)]| {
        let (sin, cos) = pair[0].0.midpoint(pair[1].0).sin_cos();
        Xy::new(pivot.x + radius_m * cos, pivot.y + radius_m * sin)
    };
    peaks.map(centre).collect()
}

/// Discs on a square lattice through the middle of the farm: about a hundred per turbine, however
/// the turbines crowd.
pub fn lattice(positions: &[Xy], radius_m: f64) -> Vec<Disc> {
    let origin = circle::enclosing_centre(positions.to_vec());
    let step_m = radius_m / LATTICE_STEPS as f64;
    let mut discs = BTreeMap::new();
    for (index, &position) in positions.iter().enumerate() {
        let around = |offset_m: f64| {
            let nearest = i64::from((offset_m / step_m).round() as i32);
            nearest - LATTICE_STEPS..=nearest + LATTICE_STEPS
        };
        for row in around(position.y - origin.y) {
            for column in around(position.x - origin.x) {
                let centre =
                    Xy::new(origin.x + column as f64 * step_m, origin.y + row as f64 * step_m);
                if centre.distance_m(position) <= radius_m + TOLERANCE_M {
                    let empty = || Disc { centre, members: Vec::new() };
                    discs.entry((row, column)).or_insert_with(empty).members.push(index);
                }
            }
        }
    }
    discs.into_values().collect()
}

/// The first disc of each set of members, without the empty one.
pub fn distinct(mut discs: Vec<Disc>) -> Vec<Disc> {
    let mut seen = HashSet::new();
    discs.retain(|disc| !disc.members.is_empty() && seen.insert(disc.members.clone()));
    discs
}

/// Indices of turbines, each the farthest from all before it, so that any first few spread over
/// the whole farm.
pub fn spread_sample(positions: &[Xy]) -> Vec<usize> {
    let mut gaps_m = vec![f64::INFINITY; positions.len()];
    let mut sample = Vec::new();
    while sample.len() < MAX_SAMPLE
        && let Some(next) = (0..gaps_m.len()).max_by(|&a, &b| gaps_m[a].total_cmp(&gaps_m[b]))
        && gaps_m[next] > 0.0
    {
        sample.push(next);
        for (gap_m, position) in gaps_m.iter_mut().zip(positions) {
            *gap_m = gap_m.min(position.distance_m(positions[next]));
        }
    }
    sample
}

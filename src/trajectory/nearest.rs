//! The nearest-neighbour rule: go next to the point that needs the smallest turn.

use rayon::prelude::*;

use super::PairMatrix;

/// The quickest of the tours that the rule gives from each start.
pub fn from_every_start(turns_deg: &PairMatrix<f64>, times_ms: &PairMatrix<i64>) -> Vec<usize> {
    // Turns are never negative, so their bits sort as they do.
    let neighbours = turns_deg.neighbours(f64::to_bits);
    (0..neighbours.len())
        .into_par_iter()
        .map(|start| from_start(start, &neighbours))
        .min_by_key(|sequence| (times_ms.round_trip(sequence), sequence[0]))
        .unwrap_or_default()
}

fn from_start(start: usize, neighbours: &[Vec<usize>]) -> Vec<usize> {
    let mut visited = vec![false; neighbours.len()];
    std::iter::successors(Some(start), |&here| {
        visited[here] = true;
        neighbours[here].iter().copied().find(|&next| !visited[next])
    })
    .collect()
}

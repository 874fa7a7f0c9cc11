//! A value for every pair of stops.

use std::ops::Index;

/// A square, symmetric matrix.
#[derive(Debug, Clone)]
pub struct PairMatrix<T> {
    size: usize,
    values: Vec<T>,
}

impl<T: Copy + Default> PairMatrix<T> {
    /// Asks `value` once for each pair of different stops; the diagonal keeps the default.
    pub fn symmetric(size: usize, value: impl Fn(usize, usize) -> T) -> Self {
        let mut matrix = Self { size, values: vec![T::default(); size * size] };
        for from in 0..size {
            for to in 0..from {
                matrix.set(from, to, value(from, to));
            }
        }
        matrix
    }

    fn set(&mut self, from: usize, to: usize, value: T) {
        self.values[from * self.size + to] = value;
        self.values[to * self.size + from] = value;
    }

    pub fn row(&self, from: usize) -> &[T] {
        &self.values[from * self.size..][..self.size]
    }

    /// For each stop, the others from the lowest value up; equals keep their order.
    pub fn neighbours<K: Ord>(&self, key: impl Fn(T) -> K) -> Vec<Vec<usize>> {
        let of = |from| {
            let row = self.row(from);
            let mut others: Vec<usize> = (0..self.size).filter(|&to| to != from).collect();
            others.sort_by_key(|&to| key(row[to]));
            others
        };
        (0..self.size).map(of).collect()
    }
}

impl PairMatrix<i64> {
    /// The sum over a closed tour.
    pub fn round_trip(&self, sequence: &[usize]) -> i64 {
        legs(sequence).map(|leg| self[leg]).sum()
    }
}

impl<T> Index<(usize, usize)> for PairMatrix<T> {
    type Output = T;

    fn index(&self, (from, to): (usize, usize)) -> &T {
        &self.values[from * self.size + to]
    }
}

/// The moves of a closed tour, starting with the one that arrives at its first stop.
pub fn legs(sequence: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    sequence.last().into_iter().chain(sequence).copied().zip(sequence.iter().copied())
}

//! A set of cells, at one bit each.

use std::ops::Range;

use crate::geometry::Cell;

/// A set of cells within a window of the mesh, so that its size follows the range and not the farm.
///
/// Bit `b` of word `w` is column `64·w + b` in every mask, so masks combine word by word.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Mask {
    rows: Range<usize>,
    word_columns: Range<usize>,
    words: Vec<u64>,
}

impl Mask {
    /// The empty set, with room for the given rows and columns.
    pub fn empty(rows: Range<usize>, columns: Range<usize>) -> Self {
        let word_columns = columns.start / 64..columns.end.div_ceil(64);
        Self { words: vec![0; rows.len() * word_columns.len()], rows, word_columns }
    }

    fn word_index(&self, row: usize, word_column: usize) -> Option<usize> {
        (self.rows.contains(&row) && self.word_columns.contains(&word_column)).then(|| {
            (row - self.rows.start) * self.word_columns.len() + word_column
                - self.word_columns.start
        })
    }

    /// Columns `64·word_column` and up of a row; zero outside the window.
    pub fn word(&self, row: usize, word_column: usize) -> u64 {
        self.word_index(row, word_column).map_or(0, |index| self.words[index])
    }

    /// The first word column of the window, and a row's words from there; none outside the window.
    pub(super) fn row(&self, row: usize) -> (usize, &[u64]) {
        let first = self.word_columns.start;
        let index = self.word_index(row, first);
        (first, index.map_or(&[], |index| &self.words[index..][..self.word_columns.len()]))
    }

    pub fn contains(&self, cell: Cell) -> bool {
        self.word(cell.row, cell.column / 64) >> (cell.column % 64) & 1 == 1
    }

    /// Adds a cell of the window.
    pub fn insert(&mut self, cell: Cell) {
        self.insert_bits(cell, 1);
    }

    /// Adds the cells from `first` eastwards whose bits are set. They must lie within one word.
    #[inline]
    pub(super) fn insert_bits(&mut self, first: Cell, bits: u64) {
        if let Some(index) = self.word_index(first.row, first.column / 64) {
            self.words[index] |= bits << (first.column % 64);
        }
    }

    /// Adds the cells of `other` that lie in the window.
    pub(super) fn insert_all(&mut self, other: &Self) {
        self.update_words(|row, word_column, word| word | other.word(row, word_column));
    }

    /// Adds the cells of `other` that lie in the window once its rows are taken as columns.
    pub(super) fn insert_transposed(&mut self, other: &Self) {
        for word_column in self.word_columns.clone() {
            for word_row in other.word_columns.clone() {
                let mut block =
                    std::array::from_fn(|bit| other.word(64 * word_column + bit, word_row));
                if block == [0; 64] {
                    continue;
                }
                transpose(&mut block);
                for (row, word) in (64 * word_row..).zip(block) {
                    self.insert_bits(Cell { row, column: 64 * word_column }, word);
                }
            }
        }
    }

    /// Removes the cells that are not in `other`.
    pub(super) fn intersect(&mut self, other: &Self) {
        self.update_words(|row, word_column, word| word & other.word(row, word_column));
    }

    /// The cells of the set, in row-major order.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        let width = self.word_columns.len();
        self.words.iter().enumerate().flat_map(move |(index, &word)| {
            let row = self.rows.start + index / width;
            let first_column = 64 * (self.word_columns.start + index % width);
            set_bits(word).map(move |bit| Cell { row, column: first_column + bit })
        })
    }

    /// The cells of the set that `keep` accepts.
    pub fn filtered(&self, keep: impl Fn(Cell) -> bool) -> Self {
        let mut mask = self.clone();
        mask.update_words(|row, word_column, word| {
            set_bits(word).fold(0, |kept, bit| {
                kept | u64::from(keep(Cell { row, column: 64 * word_column + bit })) << bit
            })
        });
        mask
    }

    /// Replaces each word by a function of its row, word column and value.
    pub(super) fn update_words(&mut self, mut update: impl FnMut(usize, usize, u64) -> u64) {
        let width = self.word_columns.len().max(1);
        for (row, words) in self.rows.clone().zip(self.words.chunks_mut(width)) {
            for (word_column, word) in self.word_columns.clone().zip(words) {
                *word = update(row, word_column, *word);
            }
        }
    }
}

/// Mirrors a square of bits in its diagonal, by swapping ever smaller off-diagonal squares.
fn transpose(block: &mut [u64; 64]) {
    let mut low_halves = u64::MAX;
    for size in [32, 16, 8, 4, 2, 1] {
        low_halves ^= low_halves << size;
        for rows in block.chunks_exact_mut(2 * size) {
            let (upper, lower) = rows.split_at_mut(size);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = (*upper >> size ^ *lower) & low_halves;
                *upper ^= difference << size;
                *lower ^= difference;
            }
        }
    }
}

/// The positions of a word's ones, lowest first.
#[inline]
pub(super) fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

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
        if let Some(index) = self.word_index(cell.row, cell.column / 64) {
            self.words[index] |= 1 << (cell.column % 64);
        }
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
        self.map_words(|row, word_column, word| {
            set_bits(word).fold(0, |kept, bit| {
                kept | u64::from(keep(Cell { row, column: 64 * word_column + bit })) << bit
            })
        })
    }

    /// A mask of the same window, from the row, word column and value of each of this one's words.
    pub(super) fn map_words(&self, mut convert: impl FnMut(usize, usize, u64) -> u64) -> Self {
        let mut mask = self.clone();
        let width = self.word_columns.len().max(1);
        for (row, words) in self.rows.clone().zip(mask.words.chunks_mut(width)) {
            for (word_column, word) in self.word_columns.clone().zip(words) {
                *word = convert(row, word_column, *word);
            }
        }
        mask
    }
}

/// The positions of a word's ones, lowest first.
pub(super) fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

/// The word whose bits, lowest first, are the first 64 flags.
#[inline(always)]
pub(super) fn word_of(flags: impl Iterator<Item = bool>) -> u64 {
    flags.zip(0..64).fold(0, |word, (flag, bit)| word | u64::from(flag) << bit)
}

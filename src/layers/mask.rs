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
            std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| Cell {
                    row,
                    column: first_column + rest.trailing_zeros() as usize,
                })
        })
    }
}

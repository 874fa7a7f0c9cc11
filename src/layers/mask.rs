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

    #[inline]
    fn word_index(&self, row: usize, word_column: usize) -> Option<usize> {
        (self.rows.contains(&row) && self.word_columns.contains(&word_column)).then(|| {
            (row - self.rows.start) * self.word_columns.len() + word_column
                - self.word_columns.start
        })
    }

    /// Columns `64·word_column` and up of a row; zero outside the window.
    #[inline]
    pub fn word(&self, row: usize, word_column: usize) -> u64 {
        self.word_index(row, word_column).map_or(0, |index| self.words[index])
    }

    /// Where a row's words are; an empty range for a row outside the window.
    #[inline]
    fn row_indices(&self, row: usize) -> Range<usize> {
        let first = self.word_index(row, self.word_columns.start);
        first.map_or(0..0, |first| first..first + self.word_columns.len())
    }

    /// The first word column of the window, and a row's words from there.
    #[inline]
    pub(super) fn row(&self, row: usize) -> (usize, &[u64]) {
        (self.word_columns.start, &self.words[self.row_indices(row)])
    }

    #[inline]
    pub(super) fn row_mut(&mut self, row: usize) -> MaskRow<'_> {
        let indices = self.row_indices(row);
        MaskRow { first_word_column: self.word_columns.start, words: &mut self.words[indices] }
    }

    #[inline]
    pub fn contains(&self, cell: Cell) -> bool {
        self.word(cell.row, cell.column / 64) >> (cell.column % 64) & 1 == 1
    }

    /// Adds a cell of the window.
    pub fn insert(&mut self, cell: Cell) {
        self.row_mut(cell.row).insert(cell.column, 1);
    }

    /// Adds the cells of `other` that lie in the window.
    pub fn insert_all(&mut self, other: &Self) {
        for row in other.rows.clone() {
            let (first, words) = other.row(row);
            let mut row = self.row_mut(row);
            (first..)
                .zip(words)
                .for_each(|(word_column, &word)| row.insert(64 * word_column, word));
        }
    }

    /// Adds the cells of `other` that lie in the window once its rows are taken as columns.
    pub(super) fn insert_transposed(&mut self, other: &Self) {
        for word_column in other.rows.start / 64..other.rows.end.div_ceil(64) {
            let mut blocks = vec![[0; 64]; other.word_columns.len()];
            for bit in 0..64 {
                let (_, words) = other.row(64 * word_column + bit);
                blocks.iter_mut().zip(words).for_each(|(block, &word)| block[bit] = word);
            }
            for (word_row, block) in other.word_columns.clone().zip(&mut blocks) {
                if *block != [0; 64] {
                    transpose(block);
                    for (row, &word) in (64 * word_row..).zip(&*block) {
                        self.row_mut(row).insert(64 * word_column, word);
                    }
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

/// A row of a [`Mask`], to add cells to.
pub(super) struct MaskRow<'a> {
    first_word_column: usize,
    words: &'a mut [u64],
}

impl MaskRow<'_> {
    /// Adds the cells from `column` on whose bits are set, if they are in the window. They must lie
    /// within one word.
    #[inline]
    pub fn insert(&mut self, column: usize, bits: u64) {
        if let Some(word) = self.words.get_mut((column / 64).wrapping_sub(self.first_word_column)) {
            *word |= bits << (column % 64);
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
pub fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}

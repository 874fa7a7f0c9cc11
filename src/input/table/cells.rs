//! Rows of text cells, before anything is known of what they mean.

use std::ops::Range;

use crate::input::degrees::Degrees;
use crate::input::{number, text};

/// Cells to the right of these are dropped.
pub const MAX_COLUMNS: usize = 1000;
/// A small workbook can repeat a long text, or a far column, a million times.
const MAX_BYTES_AND_CELLS: usize = 100_000_000;

/// The rows that have something in them. All cells share one string, so that a record of millions
/// takes little more room than its file.
#[derive(Debug, Default)]
pub struct Cells {
    /// Of a workbook's sheet; `None` for text.
    pub sheet_name: Option<String>,
    /// Of the fields in text; a space stands for runs of white space.
    pub separator: Option<u8>,
    /// Whether there were more rows than there was room for.
    pub is_cut_short: bool,
    text: String,
    cell_ends: Vec<u32>,
    /// The number of each in its file, and its cells.
    rows: Vec<(u32, Range<u32>)>,
}

/// A row of [`Cells`].
#[derive(Debug, Clone, Copy)]
pub struct Row<'a> {
    all: &'a Cells,
    index: usize,
}

impl Cells {
    /// Adds a row unless it is blank or a rule, and says whether there is room for more.
    pub fn push(
        &mut self,
        number: u32,
        cells: impl IntoIterator<Item: AsRef<str>>,
        max_rows: usize,
    ) -> bool {
        let (start, first_cell) = (self.text.len(), self.cell_ends.len());
        for cell in cells.into_iter().take(MAX_COLUMNS) {
            self.text.push_str(&text::tidy(cell.as_ref()));
            self.cell_ends.push(self.text.len() as u32);
            self.is_cut_short |= self.text.len() + self.cell_ends.len() > MAX_BYTES_AND_CELLS;
            if self.is_cut_short {
                return false;
            }
        }
        let added = &self.text[start..];
        if added.starts_with("```") || added.bytes().all(|byte| b"-=:*_+ ".contains(&byte)) {
            self.text.truncate(start);
            self.cell_ends.truncate(first_cell);
        } else {
            self.rows.push((number, first_cell as u32..self.cell_ends.len() as u32));
        }
        self.is_cut_short = self.rows.len() > max_rows;
        !self.is_cut_short
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        (0..self.rows.len()).map(|index| Row { all: self, index })
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Row) -> bool) {
        let mut kept = self.rows().map(&mut keep).collect::<Vec<_>>().into_iter();
        self.rows.retain(|_| kept.next() == Some(true));
    }
}

impl<'a> Row<'a> {
    /// Among all the rows.
    pub fn index(self) -> usize {
        self.index
    }

    /// Where the user finds it.
    pub fn place(self) -> String {
        let number = self.all.rows[self.index].0;
        match &self.all.sheet_name {
            Some(name) => format!("sheet {}, row {number}", text::quoted(name)),
            None => format!("line {number}"),
        }
    }

    /// The number of cells, empty ones included.
    pub fn width(self) -> usize {
        self.all.rows[self.index].1.len()
    }

    /// Empty beyond the row's end.
    pub fn cell(self, column: usize) -> &'a str {
        let Cells { text, cell_ends, rows, .. } = self.all;
        rows[self.index].1.clone().nth(column).map_or("", |cell| {
            let start = cell.checked_sub(1).map_or(0, |before| cell_ends[before as usize]);
            &text[start as usize..cell_ends[cell as usize] as usize]
        })
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.width()).map(move |column| self.cell(column))
    }

    pub fn filled(self) -> impl Iterator<Item = &'a str> {
        self.cells().filter(|cell| !cell.is_empty())
    }

    /// The cells that hold a number or an angle.
    pub fn numbers(self) -> impl Iterator<Item = &'a str> {
        self.filled().filter(|cell| is_number(cell))
    }

    pub fn has_number(self, column: usize) -> bool {
        is_number(self.cell(column))
    }

    /// Whether no cell holds a number.
    pub fn is_text(self) -> bool {
        self.numbers().next().is_none()
    }
}

fn is_number(cell: &str) -> bool {
    number::roughly(cell).is_some() || Degrees::parse(cell).is_some_and(|angle| angle.is_marked)
}

//! The one table reader: text or a workbook, with its header found among whatever surrounds it.

mod cells;
mod delimited;
mod header;
mod workbook;

use std::path::Path;

use cells::Cells;
pub use cells::Row;
pub use header::MAX_PREAMBLE_ROWS;

use super::contents::Contents;
use super::text::{Text, quoted};
pub use super::title::Title;
use crate::error::{Error, Result};
use crate::words::listed;

const SUMMARIES: &str = "total totals totaux subtotal grandtotal sum summe gesamt somme suma soma \
    ialt average mean mittel mittelwert moyenne promedio media gennemsnit";

/// What a reader looks for in a table.
#[derive(Debug, Clone, Copy)]
pub struct Expected {
    /// Whether a row with these titles is the header.
    pub is_header: fn(&[Title]) -> bool,
    /// Reading stops after so many rows.
    pub max_rows: usize,
}

/// Rows of data, and the titles of their columns.
#[derive(Debug)]
pub struct Table {
    /// One per column; empty where it has no title.
    pub header: Vec<String>,
    /// The lines above the header, with tabs between their cells.
    pub preamble: Vec<String>,
    pub guessed_encoding: Option<&'static str>,
    pub warnings: Vec<String>,
    body: Cells,
}

impl Table {
    /// Reads text or a workbook, which may be packed.
    pub fn open(path: &Path, expected: Expected) -> Result<Self> {
        let Contents { path, bytes, .. } = Contents::open(path)?;
        Self::from_bytes(&bytes, expected).map_err(|error| error.in_file(&path))
    }

    pub fn from_bytes(bytes: &[u8], expected: Expected) -> Result<Self> {
        if !workbook::is_workbook(bytes) {
            return Self::from_text(&Text::decode(bytes)?, expected);
        }
        let has_header = |sheet: &Cells| header::by_titles(sheet, expected.is_header).is_some();
        let mut sheets = workbook::read(bytes, expected.max_rows, has_header)?.into_iter();
        let mut table = Self::from_cells(sheets.next().unwrap_or_default(), expected)?;
        if let (Some(read), Some(other)) =
            (&table.body.sheet_name, sheets.next().and_then(|other| other.sheet_name))
        {
            let (read, other) = (quoted(read), quoted(&other));
            table.warnings.push(format!(
                "the sheet {read} was read and {other} was not; move the right one to the front"
            ));
        }
        Ok(table)
    }

    pub fn from_text(text: &Text, expected: Expected) -> Result<Self> {
        if is_markup(&text.text) {
            let problem = "this is XML, HTML or JSON of a kind that cannot be read here";
            return Err(Error::new(problem, "export the data as CSV or xlsx"));
        }
        let table = Self::from_cells(delimited::read(&text.text, expected.max_rows)?, expected)?;
        Ok(Self { guessed_encoding: text.guessed_encoding, ..table })
    }

    fn from_cells(mut cells: Cells, expected: Expected) -> Result<Self> {
        let (header_row, mut first_data) = match header::by_titles(&cells, expected.is_header) {
            Some(row) => (Some(row), row.index() + 1),
            None => header::by_shape(&cells),
        };
        let given: Vec<String> =
            header_row.iter().flat_map(|row| row.cells()).map(String::from).collect();
        let mut header = given.clone();
        let above = cells.rows().take(header_row.map_or(first_data, Row::index));
        if let Some(groups) = above.clone().next_back()
            && groups.is_text()
            && groups.filled().count() > 1
        {
            header::complete_from_above(&mut header, groups);
        }
        let mut header_rows = vec![given.clone()];
        for belongs in [header::is_units, header::is_processing] {
            if let Some(below) = cells.rows().nth(first_data).filter(|&row| belongs(row)) {
                header::complete_from_below(&mut header, below);
                header_rows.push(below.cells().map(String::from).collect());
                first_data += 1;
            }
        }
        let preamble = above.map(|row| row.cells().collect::<Vec<_>>().join("\t")).collect();

        let first_label = cells
            .rows()
            .nth(first_data)
            .and_then(|row| row.filled().next())
            .unwrap_or_default()
            .to_owned();
        let pattern = |row: Row| (0..row.width()).map(|i| row.has_number(i)).collect::<Vec<_>>();
        let first_pattern = cells.rows().nth(first_data).map(pattern);
        let mut left_out = Vec::new();
        cells.retain(|row| {
            let is_data = row.index() >= first_data
                && !is_remark(row, &first_label)
                && !header_rows.iter().any(|titles| row.cells().eq(titles));
            // A station's position above the header is no loss.
            if !is_data
                && row.numbers().count() > 1
                && row.filled().count() + 1 >= given.len()
                && (row.index() >= first_data || Some(pattern(row)) == first_pattern)
            {
                left_out.push(row.place());
            }
            is_data
        });
        let mut warnings = Vec::new();
        if !left_out.is_empty() {
            warnings
                .push(format!("left out as a heading, a comment or a total: {}", listed(left_out)));
        }
        check_widths(&cells, given.len())?;
        let Some(width) = cells.rows().map(Row::width).max() else {
            return Err(Error::new("there are no rows of data", "check that it is the right file"));
        };
        header.resize(width.max(header.len()), String::new());
        Ok(Self { header, preamble, guessed_encoding: None, warnings, body: cells })
    }

    pub fn titles(&self) -> Vec<Title> {
        self.header.iter().map(|title| Title::new(title)).collect()
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        self.body.rows()
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows().map(move |row| row.cell(column))
    }

    /// The column that a user names by its title, or by its number from 1.
    pub fn find_column(&self, name: &str) -> Result<usize> {
        let (name, columns) = (name.trim(), 0..self.header.len());
        let titled = |fits: &dyn Fn(&str) -> bool| self.header.iter().position(|own| fits(own));
        let without_unit = |title: &str| {
            title.split(" (").next().is_some_and(|own| own.eq_ignore_ascii_case(name))
        };
        let numbered =
            || name.parse::<usize>().ok()?.checked_sub(1).filter(|i| columns.contains(i));
        titled(&|title| title == name)
            .or_else(|| titled(&without_unit))
            .or_else(numbered)
            .ok_or_else(|| {
                Error::new(
                    format!("there is no column {} among {}", quoted(name), self.column_names()),
                    "name one of them, or leave the setting out",
                )
            })
    }

    /// The first few, for a message.
    pub fn column_names(&self) -> String {
        listed((0..self.header.len()).map(|column| column_name(&self.header, column)))
    }

    /// Leaves out the rows that turn out to be no data.
    pub fn retain(&mut self, keep: impl FnMut(Row) -> bool) {
        self.body.retain(keep);
    }

    /// Whether there were more rows than were read.
    pub fn is_cut_short(&self) -> bool {
        self.body.is_cut_short
    }
}

/// What the user calls a column: its title, or else its number.
pub fn column_name(header: &[String], column: usize) -> String {
    match header.get(column).filter(|title| !title.is_empty()) {
        Some(title) => format!("column {}", quoted(title)),
        None => format!("column {}", column + 1),
    }
}

/// But `<NAME>` can be a title, and "<5" a class of speeds.
fn is_markup(text: &str) -> bool {
    let (start, end) = (text.trim_start(), text.trim_end());
    let last_line = end.lines().next_back().unwrap_or_default();
    start.starts_with('<')
        && end.ends_with('>')
        && (last_line.contains("</") || end.ends_with("/>"))
        || start.starts_with(['{', '[']) && end.ends_with(['}', ']']) && text.contains("\":")
}

/// A comment, or a total below the data. But "#1" is a turbine, and a label that the `first` row of
/// data has too is a farm or its owner.
fn is_remark(row: Row, first: &str) -> bool {
    let label = row.filled().next().unwrap_or_default();
    let is_comment = match label.strip_prefix('#') {
        Some(rest) => row.is_text() || rest.starts_with(' ') && rest.trim().parse::<u32>().is_err(),
        None => label.starts_with("//"),
    };
    is_comment
        || label != first
            && !label.contains(char::is_numeric)
            && Title::new(label).is(SUMMARIES, "")
}

/// Refuses a row whose cells have slid sideways, which could put a wrong number under a title.
fn check_widths(cells: &Cells, titles: usize) -> Result<()> {
    let (Some(separator), 1..) = (cells.separator, titles) else { return Ok(()) };
    let has_slid = |row: &Row| match separator {
        b' ' => row.width() != titles && row.numbers().count() > 1,
        b',' => row.cells().skip(titles).any(|cell| !cell.is_empty()) && !row.is_text(),
        _ => false,
    };
    cells.rows().find(has_slid).map_or(Ok(()), |row| {
        let problem = format!("the row has {} cells but the header has {titles}", row.width());
        let cure = "put quotation marks round cells that hold the separator, such as a decimal comma, or separate cells with semicolons";
        Err(Error::new(problem, cure).at(row.place()))
    })
}

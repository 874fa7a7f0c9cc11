//! Text split into cells, at whichever separator it uses.

use super::cells::Cells;
use crate::error::{Error, Result};
use crate::input::number;

const SAMPLE_BYTES: usize = 200_000;
const SAMPLE_ROWS: usize = 300;
const LONGEST_LINE_BYTES: usize = 1_000_000;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Separator {
    Byte(u8),
    /// Two or more spaces, as between aligned columns whose cells may hold one.
    Gap,
    Space,
}

pub fn read(text: &str, max_rows: usize) -> Result<Cells> {
    if text.as_bytes().chunks_exact(LONGEST_LINE_BYTES).any(|stretch| !stretch.contains(&b'\n')) {
        return Err(Error::new(
            "a line is far too long to be a row of a table",
            "check that it is the right file",
        ));
    }
    match split(text, separator_of(text), max_rows) {
        (cells, None) => Ok(cells),
        (_, Some(line)) => Err(Error::new(
            "a quotation mark opens here and swallows the rows below",
            "close it, or remove it",
        )
        .at(format!("line {line}"))),
    }
}

/// The separator that leaves most digits in cells that are numbers. Commas and spaces also occur
/// within numbers and names, so they come last and must win clearly.
fn separator_of(text: &str) -> Separator {
    use Separator::{Byte, Gap, Space};
    let sample = &sample_of(text);
    let score = |separator| {
        let (cells, _) = split(sample, separator, 2 * SAMPLE_ROWS);
        let rows = cells.rows().filter(|row| row.width() > 1);
        let digits = rows.clone().flat_map(|row| row.numbers()).flat_map(str::chars);
        // A table may have no numbers at all, but any line of prose has spaces.
        let split_rows = if matches!(separator, Byte(_)) { rows.count() } else { 0 };
        (4 * digits.filter(|c| c.is_numeric()).count() + split_rows) as f64
    };
    let mut best = (Byte(b'\t'), 0.0);
    for separator in [Byte(b'\t'), Byte(b';'), Byte(b'|'), Byte(b','), Gap, Space] {
        let margin = if matches!((best.0, separator), (Byte(_), Space | Gap)) { 2.0 } else { 1.25 };
        let score = score(separator);
        if score > margin * best.1 {
            best = (separator, score);
        }
    }
    best.0
}

/// The first lines and the last, since a long preamble need not use the separator of the data.
fn sample_of(text: &str) -> String {
    let head = text[..text.floor_char_boundary(SAMPLE_BYTES)].split_inclusive('\n');
    let (head, rest) = text.split_at(head.take(SAMPLE_ROWS).map(str::len).sum());
    let tail = rest[rest.floor_char_boundary(rest.len().saturating_sub(SAMPLE_BYTES))..]
        .split_inclusive('\n');
    let tail_bytes: usize = tail.rev().take(SAMPLE_ROWS).map(str::len).sum();
    [head, &rest[rest.len() - tail_bytes..]].concat()
}

/// Also gives the line of the first quotation mark that was left open.
fn split(text: &str, separator: Separator, max_rows: usize) -> (Cells, Option<u64>) {
    let mut cells = Cells::default();
    let Separator::Byte(byte) = separator else {
        cells.separator = Some(b' ');
        for (number, line) in (1..).zip(text.lines()) {
            if !cells.push(number, split_at_spaces(line, separator), max_rows) {
                break;
            }
        }
        return (cells, None);
    };
    cells.separator = Some(byte);
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(byte)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut open_quote = None;
    // Valid text with any number of fields gives the reader nothing to fail on.
    while let (Ok(true), Some(start)) = (reader.read_record(&mut record), record.position()) {
        let blank_lines = text.bytes().skip(start.byte() as usize).take_while(|&b| b == b'\n');
        let line = start.line() + blank_lines.count() as u64;
        if record.iter().any(|cell| holds_rows(cell, byte)) {
            open_quote.get_or_insert(line);
        }
        if !cells.push(line as u32, record.iter().map(unquoted), max_rows) {
            break;
        }
    }
    (cells, open_quote)
}

fn holds_rows(cell: &str, separator: u8) -> bool {
    let is_row =
        |line: &str| line.split(char::from(separator)).filter_map(number::roughly).count() > 1;
    cell.lines().skip(1).any(is_row)
}

/// The reader leaves the quotation marks of a cell that starts with a space.
fn unquoted(cell: &str) -> &str {
    let inner =
        cell.strip_prefix(' ').and_then(|cell| cell.trim().strip_prefix('"')?.strip_suffix('"'));
    inner.unwrap_or(cell)
}

/// A cell in quotation marks keeps its spaces, and a unit in brackets stays with its title.
fn split_at_spaces(line: &str, separator: Separator) -> impl Iterator<Item = &str> {
    let mut rest = line.trim().trim_start_matches("# ");
    std::iter::from_fn(move || {
        let ends_cell = |&(at, space): &(usize, &str)| {
            let after = &rest[at + 1..];
            let is_gap = space == "\t" || after.starts_with([' ', '\t']);
            is_gap || separator == Separator::Space && !after.starts_with(['(', '['])
        };
        let quoted = rest.strip_prefix('"').and_then(|quoted| quoted.split_once('"'));
        let (cell, after) = quoted.unwrap_or_else(|| {
            let end = rest.match_indices([' ', '\t']).find(ends_cell);
            rest.split_at(end.map_or(rest.len(), |(at, _)| at))
        });
        let is_last = rest.is_empty();
        rest = after.trim_start();
        (!is_last).then_some(cell)
    })
}

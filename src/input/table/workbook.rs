//! The sheets of an xlsx, xls or ods workbook.

use std::fmt::Display;
use std::io::Cursor;

use calamine::{
    Data, Ods, Range, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx, XlsxError,
};
use quick_xml::events::{BytesStart, Event};

use super::cells::{Cells, MAX_COLUMNS};
use crate::error::{Error, Result};
use crate::input::{archive, number};

/// Of an xls or ods workbook, which is held in memory whole, with the empty cells between others.
const MAX_CELLS: usize = 5_000_000;
const MAX_REPEATED_BYTES: usize = 200_000_000;

type Source<'a> = Cursor<&'a [u8]>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    archive::is_zip(bytes) || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The visible sheets, in order, up to the second that is `wanted`: one to read, and one to warn of.
/// If none is wanted, the first with a row of numbers.
pub fn read(bytes: &[u8], max_rows: usize, wanted: impl Fn(&Cells) -> bool) -> Result<Vec<Cells>> {
    let source = Cursor::new(bytes);
    if !archive::is_zip(bytes) {
        let mut options = XlsOptions::default();
        options.max_cells = MAX_CELLS;
        // calamine 0.40 indexes past the end of some damaged records.
        let opened = crate::logging::unless_it_panics(|| Xls::new_with_options(source, options));
        let workbook = opened.ok_or_else(|| unreadable("it is damaged"))?.map_err(unreadable)?;
        return choose(workbook, wanted, |xls, name| read_range(xls, name, max_rows));
    }
    let mut is_ods = false;
    archive::unpack(bytes, |name, xml| {
        is_ods |= name == "content.xml";
        if name == "content.xml" { check_ods_size(xml) } else { Ok(()) }
    })?;
    if is_ods {
        let workbook = Ods::new(source).map_err(unreadable)?;
        return choose(workbook, wanted, |ods, name| read_range(ods, name, max_rows));
    }
    let workbook = Xlsx::new(source).map_err(unreadable)?;
    choose(workbook, wanted, |xlsx, name| read_cells(xlsx, name, max_rows).map_err(unreadable))
}

fn choose<'a, W: Reader<Source<'a>>>(
    mut workbook: W,
    wanted: impl Fn(&Cells) -> bool,
    read_sheet: impl Fn(&mut W, &str) -> Result<Cells>,
) -> Result<Vec<Cells>> {
    let (mut found, mut fallback) = (Vec::new(), None);
    for about in workbook.sheets_metadata().to_vec() {
        if about.visible != SheetVisible::Visible
            || about.typ != SheetType::WorkSheet
            || found.len() > 1
        {
            continue;
        }
        let mut sheet = read_sheet(&mut workbook, &about.name)?;
        sheet.sheet_name = Some(about.name);
        if wanted(&sheet) {
            found.push(sheet);
        } else if fallback.is_none() && sheet.rows().any(|row| row.numbers().count() > 1) {
            fallback = Some(sheet);
        }
    }
    Ok(if found.is_empty() { Vec::from_iter(fallback) } else { found })
}

/// Reads cell by cell: calamine's ranges are dense, and one far cell would fill the memory.
fn read_cells(
    workbook: &mut Xlsx<Source>,
    name: &str,
    max_rows: usize,
) -> std::result::Result<Cells, XlsxError> {
    let mut reader = workbook.worksheet_cells_reader(name)?;
    let mut sheet = Cells::default();
    let (mut current, mut cells) = (0_u32, Vec::new());
    while let Some(cell) = reader.next_cell()? {
        let (row, column) = cell.get_position();
        if row != current && !sheet.push(current.saturating_add(1), cells.drain(..), max_rows) {
            return Ok(sheet);
        }
        current = row;
        let (column, text) = (column as usize, text_of(&cell.get_value().clone().into()));
        if column < MAX_COLUMNS && !text.is_empty() {
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text;
        }
    }
    sheet.push(current.saturating_add(1), cells, max_rows);
    Ok(sheet)
}

fn read_range<'a, W: Reader<Source<'a>, Error: Display>>(
    workbook: &mut W,
    name: &str,
    max_rows: usize,
) -> Result<Cells> {
    let range: Range<Data> = workbook.worksheet_range(name).map_err(unreadable)?;
    let (top, left) = range.start().unwrap_or_default();
    let mut sheet = Cells::default();
    for (number, row) in (top.saturating_add(1)..u32::MAX).zip(range.rows()) {
        let width = row.iter().rposition(|value| *value != Data::Empty).map_or(0, |last| last + 1);
        let margin = std::iter::repeat_n(String::new(), left as usize);
        if !sheet.push(number, margin.chain(row[..width].iter().map(text_of)), max_rows) {
            break;
        }
    }
    Ok(sheet)
}

/// In ods a few bytes can repeat a cell over a whole sheet, and calamine would make every copy.
fn check_ods_size(xml: &[u8]) -> Result<()> {
    let xml = String::from_utf8_lossy(xml);
    let mut reader = quick_xml::Reader::from_str(&xml);
    let repeats = |tag: &BytesStart, key: &str| {
        let count = tag.try_get_attribute(key).ok().flatten();
        count.and_then(|count| count.value.parse().ok()).map_or(1, |count: u32| count as usize)
    };
    // The sheets are counted as if each stood below the one before.
    let (mut rows_above, mut bottom, mut right, mut bytes) = (0, 0, 0, 0_usize);
    let (mut row, mut row_repeats, mut column) = (0, 1, 0);
    loop {
        let start = reader.buffer_position();
        let (tag, has_content) = match reader.read_event().map_err(unreadable)? {
            Event::Eof => return Ok(()),
            Event::Start(tag) => (tag, true),
            Event::Empty(tag) => (tag, false),
            _ => continue,
        };
        match tag.name().0 {
            "table:table" => (rows_above, row) = (bottom, 0),
            "table:table-row" => {
                row_repeats = repeats(&tag, "table:number-rows-repeated");
                (row, column) = (row + row_repeats, 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let copies = repeats(&tag, "table:number-columns-repeated");
                column += copies;
                if has_content {
                    reader.read_to_end(tag.name()).map_err(unreadable)?;
                }
                if has_content || tag.contains("office:") || tag.contains("table:formula") {
                    (bottom, right) = (rows_above + row, column.max(right));
                    let size = (reader.buffer_position() - start) as usize;
                    bytes = size
                        .saturating_mul(copies.saturating_mul(row_repeats))
                        .saturating_add(bytes);
                }
            }
            _ => {}
        }
        if bottom.saturating_mul(right) > MAX_CELLS || bytes > MAX_REPEATED_BYTES {
            return Err(unreadable("it has too many cells"));
        }
    }
}

fn unreadable(error: impl Display) -> Error {
    Error::new(
        format!("cannot read it as a workbook: {error}"),
        "save it as xlsx or CSV, with no password",
    )
}

fn text_of(value: &Data) -> String {
    match value {
        Data::Float(value) => number::unambiguous(*value),
        // Not its serial number, which would pass for a coordinate.
        Data::DateTime(date) if (0.0..3e6).contains(&date.as_f64()) => {
            let (year, month, day, hour, minute, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
        }
        // Excel's own limit for a cell.
        Data::String(text) => text.chars().take(32_767).collect(),
        other => other.to_string(),
    }
}

//! What records of wind and of visibility share: long tables with gaps in them.

use super::number::decimal;
use super::table::{Expected, Row, Table, Title};
use super::text::quoted;
use crate::error::{Error, Result};
use crate::words::listed;

/// Ten years of one-minute values.
const MAX_ROWS: usize = 5_300_000;
/// Words that make a column a statistic or a flag of the quantity, and not the quantity.
pub const NOT_THE_VALUE: &str = "std* sd stdev sigma dev deviation dispersion min* max* gust* boe boen rafale* \
    flag* quality qc qn status code indicator ind count error* offset vertical vert source uncert*";
const FREQUENCY: &str =
    "freq* frecuencia haufigkeit* haeufigkeit* hyppighed frekvens czestosc share";
/// Words for a frequency only when they stand alone: "RH (pct)" is none.
const SHARE: &str = "percent percentage pct fraction proportion anteil occurrence* occurence*";
/// Words for a weight that no logger's channel has.
pub const WEIGHT: &str =
    "weight weights gewicht gewichtung poids peso vaegt prob probab* wahrscheinlichkeit*";
pub const COUNT: &str = "count counts hours hrs duration dauer stunden anzahl heures horas timer samples records observations obs";
const TIME: &str =
    "time timestamp date datetime datum zeit zeitstempel year yy yyyy yr jahr fecha hour";
const MISSING: &str = "nan na null none nil missing calm";

pub fn read_table(bytes: &[u8], is_header: fn(&[Title]) -> bool) -> Result<Table> {
    let table = Table::from_bytes(bytes, Expected { is_header, max_rows: MAX_ROWS })?;
    if table.is_cut_short() {
        return Err(Error::new("the record is too long to read", "keep fewer rows or columns"));
    }
    Ok(table)
}

/// Counts the rows that gave nothing, to tell the user.
#[derive(Default)]
pub struct Gaps {
    count: usize,
    first: Option<String>,
}

impl Gaps {
    pub fn add(&mut self, row: Row, cell: &str) {
        self.count += 1;
        self.first.get_or_insert_with(|| format!("{} in {}", quoted(cell), row.place()));
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// A warning if there were gaps, and an error if there was nothing else. `what` is what a row
    /// should have held.
    pub fn report(self, used: usize, what: &str) -> Result<Option<String>> {
        let first = self.first.map(|first| format!(", such as {first}")).unwrap_or_default();
        if used == 0 {
            return Err(Error::new(
                format!("no row has a usable {what}{first}"),
                "check the column and its unit",
            ));
        }
        let (count, all) = (self.count, self.count + used);
        Ok((count > 0).then(|| {
            format!("{count} of {all} rows were left out for having no usable {what}{first}")
        }))
    }
}

/// A series needs its rows to be of one shape. This leaves out a footer of statistics, the header
/// of a second file that was joined on, and a last line that was cut short; and it refuses rows that
/// the header does not fit. `value` is the column to be read.
pub fn keep_rows_of_one_shape(table: &mut Table, value: usize) -> Result<()> {
    let has_digit = |cell: &str| cell.contains(char::is_numeric);
    let is_numbered = value > 0 && is_usual(table, |row| has_digit(row.cell(0)));
    let is_labelled = |row: Row| {
        let label = row.cell(0);
        label.len() > 1 && !has_digit(label) && !Title::new(label).is(MISSING, "")
    };
    let (all, is_whole) = (table.rows().len(), |row: Row| row.width() == table.header.len());
    let is_cut_short = |last: &Row| {
        last.width() == value + 1
            && !is_whole(*last)
            && all > 2
            && table.rows().take(all - 1).all(is_whole)
    };
    let cut_short = table.rows().next_back().filter(is_cut_short).map(Row::index);
    let mut odd = Vec::new();
    table.retain(|row| {
        let is_odd = is_numbered && is_labelled(row) || cut_short == Some(row.index());
        odd.extend(is_odd.then(|| row.place()));
        !is_odd
    });
    if !odd.is_empty() {
        let (count, places) = (odd.len(), listed(odd));
        table.warnings.push(format!(
            "{count} of {all} rows were left out for being unlike the others: {places}"
        ));
    }

    let Some(titles) =
        table.header.iter().rposition(|title| !title.is_empty()).map(|last| last + 1)
    else {
        return Ok(());
    };
    let first = table.rows().next().map(Row::place).unwrap_or_default();
    if is_usual(table, |row| row.filled().count() > 2 * titles) {
        let problem = format!("the rows have far more cells than the {titles} titles above them");
        return Err(
            Error::new(problem, "put a title over each column, right above the data").at(first)
        );
    }
    if is_usual(table, |row| row.has_number(titles)) {
        table.warnings.push(format!(
            "the rows have more numbers than the {titles} titles above them; check that each title is over its own column"
        ));
    }
    Ok(())
}

/// Whether the rows follow each other in time, as against being classes or cases.
pub fn has_times(table: &Table) -> bool {
    let is_time = |cell: &str| {
        let marks = |mark: char| {
            cell.split(mark).skip(1).filter(|part| part.starts_with(char::is_numeric)).count()
        };
        let is_stamp = cell.len() >= 8 && cell.parse::<u64>().is_ok();
        cell.starts_with(char::is_numeric)
            && (is_stamp
                || marks(':') > 0
                || ['-', '/', '.'].into_iter().any(|mark| marks(mark) > 1) && !cell.contains(" - "))
    };
    // "Time (h)" can be how long each class lasts.
    let counts_up = |column| table.column(column).take(1000).filter_map(decimal).is_sorted();
    let titles = table.titles();
    let is_titled =
        (0..titles.len()).any(|i| titles[i].is(TIME, "valid utc local") && counts_up(i));
    is_titled || table.rows().next().is_some_and(|row| row.cells().any(is_time))
}

/// Whether a title says that its column holds a frequency or a weight for each row.
pub fn is_weight(title: &Title) -> bool {
    (title.has(FREQUENCY) || title.has(WEIGHT) || title.is(SHARE, "of time the"))
        && !title.has("cum* kum* exceed* hz grid netz* energy energie* power precip* rain cloud*")
}

/// Whether more than half of some rows from all over the table pass.
fn is_usual(table: &Table, test: impl Fn(Row) -> bool) -> bool {
    let sample = table.rows().step_by(table.rows().len().div_ceil(1000).max(1));
    2 * sample.clone().filter(|&row| test(row)).count() > sample.count()
}

//! How a record of wind or visibility was read, and how else it could be.

use super::table::{Row, Table};

/// A column is offered if it has a value in so many rows from the top or the bottom.
const SAMPLE_ROWS: usize = 200;

/// What was taken from a file, to show to the user.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Reading {
    /// Such as "time series" or "WAsP wind atlas".
    pub form: &'static str,
    /// Such as `column "WD80"`; two for the components of the wind.
    pub columns: Vec<String>,
    pub unit: Option<String>,
    /// The columns of frequencies or weights.
    pub weights: Option<String>,
    /// The class that was taken from an atlas.
    pub roughness_m: Option<f64>,
    pub rows: Option<RowsRead>,
    pub choices: Offered,
}

/// What a file offers.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Offered {
    pub columns: Vec<ColumnChoice>,
    /// Ascending, as are the roughnesses.
    pub heights_m: Vec<f64>,
    pub roughnesses_m: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ColumnChoice {
    /// What the project stores: the title, or the number where the title would not tell.
    pub key: String,
    pub label: String,
}

/// Which rows of a table counted.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct RowsRead {
    pub used: usize,
    pub all: usize,
    /// Where the first and the last are; `None` for several files.
    pub span: Option<[String; 2]>,
}

impl Reading {
    /// Such as `time series, column "WD80" in degrees, 8 of 9 rows (line 2 to line 10)`.
    pub fn words(&self) -> String {
        let unit = self.unit.as_ref().map(|unit| format!(" in {unit}")).unwrap_or_default();
        let parts = [
            Some(self.form.to_owned()),
            (!self.columns.is_empty()).then(|| self.columns.join(" and ") + &unit),
            self.weights.as_ref().map(|weights| format!("weighted by {weights}")),
            self.roughness_m.map(|roughness_m| format!("roughness {roughness_m} m")),
            self.rows.as_ref().map(RowsRead::words),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

impl RowsRead {
    /// `used` of the table's rows.
    pub fn of(table: &Table, used: usize) -> Self {
        let mut rows = table.rows();
        let ends = rows.clone().next().zip(rows.next_back());
        Self {
            used,
            all: table.rows().len(),
            span: ends.map(|ends| <[_; 2]>::from(ends).map(Row::place)),
        }
    }

    pub fn words(&self) -> String {
        let span = self.span.as_ref().map(|[first, last]| format!(" ({first} to {last})"));
        format!("{} of {} rows{}", self.used, self.all, span.unwrap_or_default())
    }
}

impl ColumnChoice {
    /// The columns of a table that are not empty.
    pub fn all(table: &Table) -> Vec<Self> {
        let has_values = |&(column, _): &(usize, &String)| {
            let ends = table.rows().take(SAMPLE_ROWS).chain(table.rows().rev().take(SAMPLE_ROWS));
            ends.map(|row| row.cell(column)).any(|cell| !cell.is_empty())
        };
        let choice = |(column, title): (usize, &String)| {
            let number = (column + 1).to_string();
            match table.header.iter().filter(|other| *other == title).count() {
                _ if title.is_empty() => Self { label: format!("Column {number}"), key: number },
                1 => Self { key: title.clone(), label: title.clone() },
                _ => Self { label: format!("{title}, column {number}"), key: number },
            }
        };
        table.header.iter().enumerate().filter(has_values).map(choice).collect()
    }
}

/// Each value once, ascending.
pub fn distinct(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

//! A table of frequencies with the directions along one side, and classes of speed along the other.

use super::compass::Compass;
use super::sectors::{Sectors, frequency, refuse_shares_within_sectors};
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::input::number::decimal;
use crate::input::reading::RowsRead;
use crate::input::record::is_weight;
use crate::input::table::{Table, Title};
use crate::input::text::quoted;

const FORM: &str = "frequency table";
const MAX_ROWS: usize = 1000;
/// What the label of a class of speeds may say besides its numbers.
const OF_A_CLASS: &str = "m s ms mps kt kts kn knots km h kmh mph bft ws v u wind speed bin class percent \
    freq* to bis a under over above below and or more less than gt lt ge le inf";
/// The lowest class starts no higher than this, which tells classes from heights.
const FIRST_CLASS: f64 = 6.0;

/// The cells of a row or a column, with their places.
type Line<'a> = Vec<(&'a str, String)>;

/// `None` if the table is of another shape.
pub fn read(table: &Table) -> Result<Option<Tally>> {
    if table.rows().len() > MAX_ROWS || table.header.len() > 400 {
        return Ok(None);
    }
    // Labels that are numbers pass for a first row of data.
    let has_titles = table.header.iter().any(|title| !title.is_empty());
    let titles = table.header.iter().map(|title| (title.as_str(), "the header".to_owned()));
    let cells = table
        .rows()
        .map(|row| (0..table.header.len()).map(|i| (row.cell(i), row.place())).collect());
    let rows: Vec<Line> = has_titles.then(|| titles.collect()).into_iter().chain(cells).collect();
    let columns: Vec<Line> =
        (0..table.header.len()).map(|i| rows.iter().map(|row| row[i].clone()).collect()).collect();
    let tally = match by_speed_class(&rows, true, has_titles)? {
        Some(tally) => Some(tally),
        None => by_speed_class(&columns, false, false)?,
    };
    Ok(tally.map(|mut tally| {
        tally.reading.rows = Some(RowsRead::of(table, table.rows().len()));
        tally
    }))
}

/// Each of `lines` after the first is a direction's. Unless the labels are known to be titles, the
/// first must be a corner, or they may be a direction's too.
fn by_speed_class(lines: &[Line], are_rows: bool, has_titles: bool) -> Result<Option<Tally>> {
    let Some((labels, lines)) = lines.split_first() else { return Ok(None) };
    let labels: Vec<&str> = labels.iter().map(|&(label, _)| label).collect();
    if !has_titles
        && labels.first().is_none_or(|corner| Compass::ENGLISH.sector_deg(corner).is_some())
    {
        return Ok(None);
    }
    let starts = classes(&labels, usize::from(!has_titles));
    let are_classes = starts.len() > 1
        && starts.iter().any(|&(_, start)| start <= FIRST_CLASS)
        && (has_titles || starts.is_sorted_by(|a, b| a.1 <= b.1));
    let overall = (usize::from(!are_rows)..labels.len())
        .find(|&i| class_start(labels[i]).is_none() && is_weight(&Title::new(labels[i])));
    let (summed, weights): (Vec<usize>, _) = match overall {
        // A column of frequencies is read as in any other table.
        Some(_) if are_rows => return Ok(None),
        Some(row) => (vec![row], format!("row {}", quoted(labels[row]))),
        None if are_classes => {
            (starts.iter().map(|&(i, _)| i).collect(), format!("{} classes of speed", starts.len()))
        }
        None => return Ok(None),
    };
    let Some((sectors, lines)) = (0..labels.len())
        .filter(|axis| !summed.contains(axis))
        .take(8)
        .find_map(|axis| sectors_along(lines, axis))
    else {
        return Ok(None);
    };
    let value = |(cell, place): &(&str, String)| {
        frequency(cell).or(matches!(*cell, "" | "-").then_some(0.0)).ok_or_else(|| {
            Error::new(format!("{} is not a frequency", quoted(cell)), "give a number from 0")
                .at(place)
        })
    };
    let sum = |line: &&Line| summed.iter().map(|&i| value(&line[i])).sum();
    let sums: Vec<f64> = lines.iter().map(sum).collect::<Result<_>>()?;
    if summed.len() > 1 {
        refuse_shares_within_sectors(&sums)?;
    }
    let mut tally = sectors.tally(FORM, &sums)?;
    tally.reading.weights = Some(weights);
    Ok(Some(tally))
}

/// The lines with a direction in the cell at `axis`, if they go round the compass. A line of totals
/// or of calms has none.
fn sectors_along<'a>(lines: &'a [Line<'a>], axis: usize) -> Option<(Sectors, Vec<&'a Line<'a>>)> {
    let compass = Compass::of(lines.iter().map(|line| line[axis].0)).ok()?;
    let (directions_deg, with_direction): (Vec<f64>, Vec<_>) =
        lines.iter().filter_map(|line| Some((compass.sector_deg(line[axis].0)?, line))).unzip();
    let sectors =
        Sectors::of(&directions_deg).filter(|_| lines.len() <= with_direction.len() + 4)?;
    Some((sectors, with_direction))
}

/// The labels that are classes of speed, with where each starts. The open classes at both ends are
/// worded in any language, and are known by their neighbours.
fn classes(labels: &[&str], first: usize) -> Vec<(usize, f64)> {
    let is_plain =
        |i: usize| i >= first && labels.get(i).is_some_and(|label| class_start(label).is_some());
    let is_class = |&i: &usize| is_plain(i) || is_plain(i.wrapping_sub(1)) || is_plain(i + 1);
    (first..labels.len())
        .filter(is_class)
        .filter_map(|i| Some((i, first_number(labels[i])?)))
        .collect()
}

/// The first number in a label such as `5-10 m/s`, `<2,5` or `ws_12`.
fn class_start(label: &str) -> Option<f64> {
    let title = Title::new(label);
    let is_height = title.has("m") && !title.has("s");
    let says_more =
        title.words().any(|word| word.parse::<u32>().is_err() && !Title::new(word).has(OF_A_CLASS));
    first_number(label).filter(|_| !is_height && !says_more)
}

fn first_number(label: &str) -> Option<f64> {
    let digits = label.trim_start_matches(|c: char| !c.is_ascii_digit());
    let number = digits.split(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').next()?;
    decimal(number.trim_end_matches(['.', ',']))
}

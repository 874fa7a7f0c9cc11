//! Heights as text, one point on each line.

use std::path::Path;

use gdal::Dataset;

use super::KnownHeights;
use super::text_lines::TextLines;
use crate::error::{Error, Result};
use crate::geometry::{Crs, Xy};
use crate::site::bands::{BandChoice, WantedBand};

pub const EXTENSIONS: [&str; 5] = ["xyz", "csv", "txt", "dat", "pts"];
const HEADER_CURE: &str = "give the file a first line that names its columns x, y and z";

/// Whether GDAL, which reads regular grids of any size, has misread the file. It takes the first
/// three columns unless it knows all three names, and it takes sorted points with round coordinates
/// for a grid that is almost empty.
pub fn is_misread_as_a_grid(file: &Path, dataset: &Dataset) -> Result<bool> {
    /// A line with three coordinates is shorter than this.
    const LINE_BYTES: f64 = 50.0;
    if dataset.driver().short_name() != "XYZ" {
        return Ok(false);
    }
    let is_known_to_gdal = |choice: &BandChoice| {
        let name = choice.title.to_lowercase();
        name == "z" || name == "height" || name.starts_with("alt")
    };
    let has_other_columns = |Columns { x, y, names, .. }: Columns| {
        (x, y, names.len()) != (0, 1, 1) && !names.iter().any(is_known_to_gdal)
    };
    if Columns::read(&mut TextLines::open(file)?).is_ok_and(has_other_columns) {
        return Ok(true);
    }
    let bytes = file.metadata().map_err(|source| Error::io("read", file, &source))?.len() as f64;
    let (columns, rows) = dataset.raster_size();
    let pixels = columns as f64 * rows as f64;
    // Only a file with a good part of its grid can be this large, and it need not be counted.
    if bytes > pixels * LINE_BYTES / 4.0 && pixels > 1e6 {
        return Ok(false);
    }
    let (mut lines, mut count) = (TextLines::open(file)?, 0.0);
    while lines.filled_line()?.is_some() {
        count += 1.0;
    }
    Ok(count * 4.0 < pixels)
}

/// What the first line says about the columns.
struct Columns {
    x: usize,
    y: usize,
    /// The columns that may hold the height.
    others: Vec<usize>,
    names: Vec<BandChoice>,
    is_in_degrees: bool,
    /// The first line, if it is a point already.
    first_point: Option<String>,
}

pub fn height_choices(file: &Path) -> Result<Vec<BandChoice>> {
    Ok(Columns::read(&mut TextLines::open(file)?)?.names)
}

pub fn read(file: &Path, wanted: WantedBand, heights: &mut KnownHeights) -> Result<()> {
    let mut lines = TextLines::open(file)?;
    let mut columns = Columns::read(&mut lines)?;
    let z = columns.others[wanted.among(&columns.names, "column")?];
    let crs = match heights.reader {
        reader if columns.is_in_degrees && !reader.default_crs.is_geographic() => Crs::wgs84(),
        reader => reader.default_crs.clone(),
    };
    let first = heights.vertices.len();
    while let Some(line) =
        columns.first_point.take().map_or_else(|| data_line(&mut lines), |line| Ok(Some(line)))?
    {
        let cells = cells(&line);
        let value = |column: usize| cells.get(column).and_then(|cell| number(cell));
        let (Some(x), Some(y), true) =
            (value(columns.x), value(columns.y), cells.len() == columns.others.len() + 2)
        else {
            return Err(lines
                .error("this is not a point like those before it", "correct or remove the line"));
        };
        let point = Xy::new(x, y).with_z(value(z).unwrap_or(f64::NAN));
        heights.add(&[point], &crs).map_err(|error| lines.locate(error))?;
    }
    heights.join_points_along_contours(first);
    Ok(())
}

impl Columns {
    fn read(lines: &mut TextLines) -> Result<Self> {
        const MOST_TITLE_LINES: usize = 20;
        for _ in 0..MOST_TITLE_LINES {
            let Some(line) = data_line(lines)? else { break };
            let cells = cells(&line);
            if let Some(columns) = Self::named(&cells) {
                return Ok(columns);
            }
            if cells.iter().filter(|cell| number(cell).is_some()).count() < 3 {
                continue;
            }
            if cells.len() > 3 {
                let problem = format!("it has {} columns, and none is named x or y", cells.len());
                return Err(lines.error(problem, HEADER_CURE));
            }
            let (others, names) = (vec![2], vec![BandChoice::named("z")]);
            let first_point = Some(line);
            return Ok(Self { x: 0, y: 1, others, names, is_in_degrees: false, first_point });
        }
        let problem = "this is neither a raster nor a list of points with x, y and z";
        Err(Error::new(problem, "check that it is the right file, and that it is whole"))
    }

    /// `None` unless the cells are a header.
    fn named(cells: &[&str]) -> Option<Self> {
        let find = |letter: &str, starts: [&str; 2]| {
            cells.iter().map(|cell| cell.to_lowercase()).position(|name| {
                let word = name.split(|letter: char| !letter.is_alphabetic()).next();
                word == Some(letter) || starts.iter().any(|start| name.starts_with(start))
            })
        };
        let (x, y) = (find("x", ["east", "lon"])?, find("y", ["north", "lat"])?);
        let others: Vec<usize> =
            (0..cells.len()).filter(|&column| column != x && column != y).collect();
        let names = others.iter().map(|&column| BandChoice::named(cells[column])).collect();
        let is_in_degrees = cells[x].to_lowercase().starts_with("lon");
        Some(Self { x, y, others, names, is_in_degrees, first_point: None })
    }
}

impl KnownHeights<'_> {
    /// Many programs write contours as a list of their vertices. If the points from `first` on
    /// look like that, this joins them again, so that they leave no terraces.
    fn join_points_along_contours(&mut self, first: usize) {
        let points = &self.vertices[first..];
        let level_steps: Vec<(usize, f64)> = (first..)
            .zip(points.array_windows())
            .filter(|(_, [from, to])| from.z == to.z && from.xy() != to.xy())
            .map(|(index, [from, to])| (index, from.xy().distance_m(to.xy())))
            .collect();
        let is_all_level = points.iter().all(|point| point.z == points[0].z);
        if level_steps.len() * 10 < points.len() * 9 || is_all_level {
            return;
        }
        let mut lengths_m: Vec<f64> = level_steps.iter().map(|&(_, length_m)| length_m).collect();
        let middle = lengths_m.len() / 2;
        // A longer step is a jump to another line of the same height.
        let longest_m = 5.0 * *lengths_m.select_nth_unstable_by(middle, f64::total_cmp).1;
        let steps = level_steps.into_iter().filter(|&(_, length_m)| length_m <= longest_m);
        self.segments.extend(steps.map(|(index, _)| [index, index + 1]));
    }
}

/// The next line that is neither a comment nor an empty row of a spreadsheet.
fn data_line(lines: &mut TextLines) -> Result<Option<String>> {
    let is_comment = |line: &str| {
        let spreadsheet_errors = ["#N/A", "#VALUE", "#REF", "#DIV", "#NUM", "#NAME", "#NULL"];
        line.starts_with(['#', '%', '>'])
            && !spreadsheet_errors.iter().any(|error| line.starts_with(error))
    };
    loop {
        match lines.filled_line()? {
            Some(line) if is_comment(&line) || line.trim_matches([',', ';', ' ']).is_empty() => {}
            other => return Ok(other),
        }
    }
}

/// A comma separates cells only where nothing else does, and is else a decimal comma.
fn cells(line: &str) -> Vec<&str> {
    let by_spaces = || line.split_whitespace().collect::<Vec<_>>();
    let is_number = |word: &&str| number(word).is_some() && !word.ends_with(',');
    let cells = match [';', '\t', ','].into_iter().find(|&mark| line.contains(mark)) {
        Some(',') if by_spaces().len() > 2 && by_spaces().iter().all(is_number) => by_spaces(),
        Some(mark) => line.split(mark).collect(),
        None => by_spaces(),
    };
    cells.into_iter().map(|cell| cell.trim().trim_matches('"')).collect()
}

fn number(cell: &str) -> Option<f64> {
    cell.parse().or_else(|_| cell.replace(',', ".").parse()).ok()
}

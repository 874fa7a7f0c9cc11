//! WAsP's `.map` files, in their text form.
//!
//! Line 1 is a title. Lines 2 and 3 each give one position in the map's own units and in metres.
//! Line 4 gives a factor and an offset for heights. Then each line of the map has a header, which
//! ends in its number of vertices, and that many pairs of coordinates:
//!
//! | Header | Line |
//! |---|---|
//! | `height count` | A contour |
//! | `left right count` | A change of roughness |
//! | `left right height count` | Both |
//!
//! GDAL's driver is not used: it takes all lines to be of the first one's kind, and real maps mix
//! them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::KnownHeights;
use super::text_lines::TextLines;
use crate::error::{Error, Result};
use crate::geometry::{Crs, Xy};
use crate::site::datasets::extension;
use crate::site::file_name;

const CURE: &str = "save it again from the Map Editor, as a text (ASCII) map";

/// PCRaster's grids have the same extension.
pub fn is_one(file: &Path) -> bool {
    let mut start = [0; 9];
    let mut read = || File::open(file).and_then(|mut file| file.read_exact(&mut start));
    extension(file) == "map" && file.is_file() && !(read().is_ok() && start == *b"RUU CROSS")
}

pub fn read(file: &Path, heights: &mut KnownHeights) -> Result<()> {
    let mut lines = TextLines::open(file)?;
    let title = lines.line()?.unwrap_or_default();
    let crs = system(&title, file, heights)?;
    let in_metres = similarity(exactly(&mut lines)?, exactly(&mut lines)?)
        .ok_or_else(|| lines.error("the map's two fixed points are the same", CURE))?;
    let [factor, offset] = exactly(&mut lines)?;
    if factor == 0.0 {
        return Err(lines.error("the factor for heights is 0", CURE));
    }
    let mut has_contour = false;
    while let Some(header) = numbers(&mut lines)? {
        let (height, count) = match header[..] {
            [height, count] | [_, _, height, count] => (Some(height), count),
            [count] | [_, _, count] => (None, count),
            _ => return Err(lines.error("this is not the header of a line", CURE)),
        };
        let coordinates = coordinates(&mut lines, count)?;
        if let Some(z) = height.map(|height| factor * (height + offset)) {
            let vertex = |&[x, y]: &[f64; 2]| in_metres(x, y).with_z(z);
            let line: Vec<_> = coordinates.as_chunks().0.iter().map(vertex).collect();
            heights.add(&line, &crs).map_err(|error| lines.locate(error))?;
            has_contour = true;
        }
    }
    if has_contour {
        Ok(())
    } else {
        Err(Error::new(
            "this map has roughness lines at most",
            "name the map with the height contours",
        ))
    }
}

/// GDAL and PyWAsP write a PROJ string as the title. The Map Editor writes its own names after a
/// bar, such as `UTM Z32 WGS-8`, which do not say enough to be followed.
fn system(title: &str, file: &Path, heights: &mut KnownHeights) -> Result<Crs> {
    let mut fields = title.split('|').map(str::trim);
    if let Some(definition) = fields.next().filter(|first| first.starts_with("+proj=")) {
        return Crs::parse(definition).map_err(|error| error.at("line 1"));
    }
    let crs = heights.reader.default_crs;
    let named = fields.next().unwrap_or_default();
    let zone = crs.epsg().filter(|code| matches!(code / 100, 326 | 327)).map(|code| code % 100);
    let digits = named.split(|letter: char| !letter.is_ascii_digit());
    let agrees =
        named.contains("WGS") && digits.filter_map(|word| word.parse().ok()).next() == zone;
    if !(named.is_empty()
        || named.starts_with("UnKn")
        || agrees
        || heights.reader.is_default_chosen)
    {
        heights.warnings.push(format!(
            "{} calls its system {named:?}, and is read as {crs}; set site.data_crs to confirm or correct that",
            file_name(file)
        ));
    }
    Ok(crs.clone())
}

/// The shift, turn and scale that take two positions in the map's units to theirs in metres.
fn similarity(first: [f64; 4], second: [f64; 4]) -> Option<impl Fn(f64, f64) -> Xy> {
    let [dx, dy, east, north] = [0, 1, 2, 3].map(|index| second[index] - first[index]);
    let square = dx * dx + dy * dy;
    let (cos, sin) = ((east * dx + north * dy) / square, (north * dx - east * dy) / square);
    (cos.hypot(sin) > 0.0).then_some(move |x: f64, y: f64| {
        let (x, y) = (x - first[0], y - first[1]);
        Xy::new(first[2] + cos * x - sin * y, first[3] + sin * x + cos * y)
    })
}

/// Those of `count` vertices, over any number of lines.
fn coordinates(lines: &mut TextLines, count: f64) -> Result<Vec<f64>> {
    if count < 0.0 || count.fract() != 0.0 {
        return Err(lines.error(format!("{count} is not a number of vertices"), CURE));
    }
    let mut coordinates = Vec::new();
    while (coordinates.len() as f64) < 2.0 * count {
        let more = numbers(lines)?;
        coordinates
            .extend(more.ok_or_else(|| lines.error("the map is cut short", "copy it again"))?);
    }
    if coordinates.len() as f64 > 2.0 * count {
        return Err(lines.error("this line has more vertices than its header says", CURE));
    }
    Ok(coordinates)
}

fn exactly<const N: usize>(lines: &mut TextLines) -> Result<[f64; N]> {
    let found = numbers(lines)?.unwrap_or_default().try_into();
    found.map_err(|_| lines.error(format!("a WAsP map has {N} numbers here"), CURE))
}

/// Those of the next line that has any.
fn numbers(lines: &mut TextLines) -> Result<Option<Vec<f64>>> {
    let Some(line) = lines.filled_line()? else { return Ok(None) };
    let words = line.split([' ', '\t', ',']).filter(|word| !word.is_empty());
    let number = |word: &str| {
        let number = word.parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| {
            lines.error(format!("{:?} is not a number", format!("{word:.20}")), CURE)
        })
    };
    words.map(number).collect::<Result<_>>().map(Some)
}

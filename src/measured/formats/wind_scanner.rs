//! The text files of a WindScanner: a wind file with a row for each ray, and a system file beside it.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::format::{Facts, Format, Parsed, TextFormat};
use super::text::{Fields, Line, lines};
use crate::geometry::LonLat;
use crate::measured::account::Fault;
use crate::measured::make::Make;
use crate::measured::ray::{Gate, Ray};
use crate::measured::time::from_calendar;

/// The rows count seconds from 1904.
const UNIX_EPOCH_S: f64 = 2_082_844_800.0;
/// How many lines may be damaged at the start of a file that is still recognised.
const TELLING_LINES: usize = 10;

struct WindFile;

pub fn is_it(head: &[u8]) -> bool {
    let is_row =
        |line: Line| line.text.contains(&b';') && Start::read(&mut Fields(line.text)).is_some();
    lines(head).take(TELLING_LINES).any(is_row)
}

/// Whether it is a system file or a scanner file, both with a row id and a fixed number of fields.
pub fn is_companion(head: &[u8]) -> bool {
    let is_row = |line: Line| {
        let fields: Vec<&[u8]> = line.text.split(|&byte| byte == b';').collect();
        let is_id = |field: &[u8]| !field.is_empty() && field.iter().all(u8::is_ascii_digit);
        match fields[..] {
            [id, date, _, _, _, _, _, _, _, _] => is_id(id) && matches!(date.len(), 0 | 6),
            [id, _, _, counter] => is_id(id) && is_id(counter),
            _ => false,
        }
    };
    lines(head).take(2).all(is_row)
}

pub fn open() -> (Format, Facts) {
    (Format::Text(Box::new(WindFile)), Facts::of(Make::WindScanner, None))
}

/// What comes before the angles in a row.
struct Start {
    /// Of the rows in the scanner file, which the system file refers to as well.
    ids: [f64; 2],
    times_s: [f64; 2],
}

impl Start {
    /// The usual form has two more counters before it than the short form.
    fn read(fields: &mut Fields) -> Option<Self> {
        let mut pair = || Some([fields.number::<f64>()?, fields.number()?]);
        let is_times = |pair: &[f64; 2]| pair.iter().all(|&time_s| time_s >= UNIX_EPOCH_S);
        let (mut ids, mut times_s) = (pair()?, pair()?);
        if !is_times(&times_s) {
            (ids, times_s) = (times_s, pair().filter(is_times)?);
        }
        Some(Self { ids, times_s: times_s.map(|time_s| time_s - UNIX_EPOCH_S) })
    }
}

impl TextFormat for WindFile {
    fn header_bytes(&self) -> u64 {
        0
    }

    fn parse(&self, text: &[u8], _: Option<f64>) -> Parsed {
        let (mut rows, mut previous, mut gates) = (Vec::new(), Line::default(), 0);
        for line in lines(text) {
            let is_whole = line.looks_whole(previous.text);
            let ray = if is_whole { ray(line.text, gates) } else { Err(Fault::CutShort) };
            (previous, gates) = (line, ray.as_ref().map_or(gates, |ray| ray.gates.len()));
            rows.push((line.at, ray));
        }
        mark_cut_between_gates(&mut rows);
        let mut parsed = Parsed::default();
        rows.into_iter().for_each(|(at, ray)| parsed.add(at, ray));
        parsed
    }
}

/// A row that is cut between two gates and then ended reads well. But beams may differ in their
/// gates, so it is known only by having the first gates of the row before it, in a number of its own.
fn mark_cut_between_gates(rows: &mut [(u64, Result<Ray, Fault>)]) {
    let mut rows_with = BTreeMap::<usize, usize>::new();
    for ray in rows.iter().filter_map(|(_, ray)| ray.as_ref().ok()) {
        *rows_with.entry(ray.gates.len()).or_default() += 1;
    }
    for index in 1..rows.len() {
        if let (Ok(before), Ok(own)) = (&rows[index - 1].1, &rows[index].1)
            && own.gates.len() < before.gates.len()
            && rows_with[&own.gates.len()] == 1
            && rows_with[&before.gates.len()] > 1
            && own.gates.iter().zip(&before.gates).all(|(a, b)| a.range_m == b.range_m)
        {
            rows[index].1 = Err(Fault::CutShort);
        }
    }
}

fn ray(row: &[u8], likely_gates: usize) -> Result<Ray, Fault> {
    let mut fields = Fields(row);
    let mut read = || {
        let [start_s, end_s] = Start::read(&mut fields)?.times_s;
        let (azimuth_deg, elevation_deg) = (fields.number()?, fields.number()?);
        let mut gates = Vec::with_capacity(likely_gates);
        while gates.is_empty() || !fields.is_empty() {
            let gate = Gate::new(fields.number()?, fields.number()?, fields.number()?);
            gates.push(Gate { width_mps: fields.number()?, ..gate });
        }
        Some(Ray { start_s, end_s, azimuth_deg, elevation_deg, gates, winds: Vec::new() })
    };
    read().ok_or_else(|| if fields.is_empty() { Fault::CutShort } else { Fault::Unreadable })
}

/// Appends a row in the usual form, for invented logs.
pub fn write_wind_scanner_row(out: &mut String, counter: u64, ray: &Ray) {
    let (start_s, end_s) = (ray.start_s + UNIX_EPOCH_S, ray.end_s + UNIX_EPOCH_S);
    let (first_id, last_id) = (50 * counter, 50 * counter + 49);
    // Writing to a string cannot fail.
    let _ = write!(out, "0;{counter};{first_id};{last_id};{start_s:.3};{end_s:.3}");
    let _ = write!(out, ";{:.3};{:.3}", ray.azimuth_deg, ray.elevation_deg);
    for Gate { range_m, speed_mps, cnr_db, width_mps, .. } in &ray.gates {
        let _ = write!(out, ";{range_m};{speed_mps:.3};{cnr_db:.3};{:.3}", width_mps.max(0.0));
    }
    out.push('\n');
}

/// What a WindScanner's GPS receiver says.
#[derive(Debug, Clone, Copy)]
pub struct GpsFix {
    pub position: LonLat,
    /// Its time less that of the wind file.
    pub clock_lead_s: f64,
}

pub fn system_file_name(wind_file_name: &str) -> Option<String> {
    let (start, end) = wind_file_name.rsplit_once("wind")?;
    Some(format!("{start}system{end}"))
}

/// From the first row of a system file that was written during one of the wind file's rays.
pub fn gps_fix(wind: &[u8], system: &[u8]) -> Option<GpsFix> {
    let starts: Vec<Start> =
        lines(wind).filter_map(|line| Start::read(&mut Fields(line.text))).collect();
    lines(system).filter(|line| line.is_ended).find_map(|line| {
        let row = str::from_utf8(line.text).ok().filter(|row| row.is_ascii())?;
        let [id, date, clock, lat, lon, ..] = row.split(';').collect::<Vec<_>>()[..] else {
            return None;
        };
        let (id, date) = (id.parse::<f64>().ok()?, date.parse::<u32>().ok()?);
        let clock = format!("{}:{}:{}", clock.get(..2)?, clock.get(2..4)?, clock.get(4..)?);
        let gps_s = from_calendar(2000 + date % 100, date / 100 % 100, date / 10_000, &clock)?;
        let Start { ids: [first, last], times_s: [start_s, end_s] } =
            starts.iter().find(|start| (start.ids[0]..start.ids[1]).contains(&id))?;
        let own_s = start_s + (end_s - start_s) * (id - first) / (last - first);
        let position = LonLat { lon_deg: degrees(lon)?, lat_deg: degrees(lat)? };
        Some(GpsFix { position, clock_lead_s: gps_s - own_s }).filter(|_| own_s.is_finite())
    })
}

/// `512125.3674N` is degrees, minutes and seconds, though it looks like NMEA's degrees and minutes.
fn degrees(field: &str) -> Option<f64> {
    let (digits, side) = field.split_at_checked(field.len().checked_sub(1)?)?;
    let packed: f64 = digits.parse().ok()?;
    let degrees =
        (packed / 1e4).floor() + (packed / 100.0 % 100.0).floor() / 60.0 + packed % 100.0 / 3600.0;
    match side {
        _ if !(0.0..=180.0).contains(&degrees) => None,
        "N" | "E" => Some(degrees),
        "S" | "W" => Some(-degrees),
        _ => None,
    }
}

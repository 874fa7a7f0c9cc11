//! The .hpl files of a Halo StreamLine: a line for each ray, and below it a line for each gate.

use super::format::{Facts, Format, Parsed, TextFormat};
use super::text::{Fields, Header, Line, lines, number, snr_db};
use crate::error::{Error, Result};
use crate::measured::account::Fault;
use crate::measured::make::Make;
use crate::measured::ray::{Gate, Ray};
use crate::measured::reading::Reading;
use crate::measured::time::{DAY_S, parse_time};

const MAX_GATES: f64 = 30_000.0;
const HOUR_S: f64 = 3600.0;

struct Hpl {
    header_bytes: u64,
    start_s: f64,
    gates: usize,
    first_range_m: f64,
    spacing_m: f64,
}

/// A count of rows, and then rows of height, direction and speed.
pub fn is_wind_profile(head: &[u8]) -> bool {
    let count = |line: Line| {
        let mut fields = Fields(line.text);
        std::iter::from_fn(|| fields.number::<f64>()).count()
    };
    lines(head).take(3).map(count).eq([1, 3, 3])
}

pub fn open(head: &[u8], reading: &Reading) -> Result<(Format, Facts)> {
    let damaged = |what: &str| {
        Error::new(format!("this Halo file's header has no {what}"), "copy it from the lidar again")
    };
    let (header, header_bytes) =
        Header::of(head, |line| line.starts_with(b"****")).ok_or_else(|| damaged("end"))?;
    let positive = |key: &str, most: f64| {
        let value = header.number(key).filter(|&value| value > 0.0 && value <= most);
        value.ok_or_else(|| damaged(&format!("usable \"{key}\"")))
    };
    let start_s = header.value("Start time").and_then(parse_time);
    let start_s = start_s.ok_or_else(|| damaged("usable \"Start time\""))?;
    let gates = positive("Number of gates", MAX_GATES)?.ceil() as usize;
    let length_m = positive("Range gate length", 1000.0)?;

    let mut facts = Facts::of(Make::Halo, header.value("System ID"));
    let spacing_m =
        if let Some(spacing_m) = reading.gate_spacing_m.or_else(|| stated_spacing_m(&header)) {
            spacing_m
        } else if header.value("Scan type").is_some_and(|scan| scan.contains("overlapping")) {
            // The header's formula is that for gates that do not overlap.
            let spacing_m = length_m / positive("Gate length (pts)", 1000.0)?;
            facts.assumptions.push(format!(
                "the gates overlap, and the logs do not say by how much: they are taken to be \
             {spacing_m} m apart; set gate_spacing if they are not"
            ));
            spacing_m
        } else {
            length_m
        };
    let format = Hpl { header_bytes, start_s, gates, first_range_m: length_m / 2.0, spacing_m };
    Ok((Format::Text(Box::new(format)), facts))
}

/// From a formula that ends as `Gate length / 2 + (range gate x 3)`.
fn stated_spacing_m(header: &Header) -> Option<f64> {
    let (_, factor) = header.0.iter().find_map(|line| line.split_once("(range gate x"))?;
    number(factor.trim_matches([' ', ')']).as_bytes()).filter(|&spacing_m: &f64| spacing_m > 0.0)
}

/// Where the parser is between two lines.
enum State {
    BetweenRays,
    /// In the ray whose line is at this byte.
    InRay(u64, Ray),
    /// In the rest of a ray that has been counted as left out.
    Skipping,
}

impl TextFormat for Hpl {
    fn header_bytes(&self) -> u64 {
        self.header_bytes
    }

    /// A decimal hour, where a gate's line has a whole number.
    fn starts_ray(&self, line: &[u8]) -> bool {
        matches!(line.iter().find(|byte| !byte.is_ascii_digit()), Some(b'.' | b','))
    }

    fn parse(&self, text: &[u8], near_s: Option<f64>) -> Parsed {
        let mut calendar = Calendar::new(self.start_s, near_s);
        let (mut parsed, mut state, mut previous) =
            (Parsed::default(), State::BetweenRays, &[][..]);
        for line in lines(text) {
            if self.starts_ray(line.text) {
                if let State::InRay(at, _) = state {
                    parsed.add(at, Err(Fault::CutShort));
                }
                state = self.ray(line.text, &mut calendar).map_or_else(
                    || {
                        parsed.add(line.at, Err(Fault::Unreadable));
                        State::Skipping
                    },
                    |ray| State::InRay(line.at, ray),
                );
                continue;
            }
            match &mut state {
                State::Skipping => {}
                State::BetweenRays => {
                    parsed.add(line.at, Err(Fault::NoRayLine));
                    state = State::Skipping;
                }
                State::InRay(at, ray) => match self.gate(line, previous, ray.gates.len()) {
                    Ok(gate) => {
                        ray.gates.push(gate);
                        if ray.gates.len() == self.gates {
                            parsed.add(*at, Ok(std::mem::take(ray)));
                            state = State::BetweenRays;
                        }
                    }
                    Err(fault) => {
                        parsed.add(line.at, Err(fault));
                        state = State::Skipping;
                    }
                },
            }
            previous = line.text;
        }
        if let State::InRay(at, _) = state {
            parsed.add(at, Err(Fault::CutShort));
        }
        parsed
    }
}

impl Hpl {
    fn ray(&self, line: &[u8], calendar: &mut Calendar) -> Option<Ray> {
        let mut fields = Fields(line);
        let hours = fields.number().filter(|hours| (0.0..=48.0).contains(hours))?;
        let (azimuth_deg, elevation_deg) = (fields.number()?, fields.number()?);
        let (end_s, gates) = (calendar.date(hours), Vec::with_capacity(self.gates));
        Some(Ray { start_s: end_s, end_s, azimuth_deg, elevation_deg, gates, winds: Vec::new() })
    }

    fn gate(&self, line: Line, previous: &[u8], index: usize) -> std::result::Result<Gate, Fault> {
        if !line.looks_whole(previous) {
            return Err(Fault::CutShort);
        }
        let mut fields = Fields(line.text);
        let mut read = || {
            fields.number().filter(|&own: &f32| own == index as f32)?;
            let range_m = self.first_range_m + index as f64 * self.spacing_m;
            let gate = Gate::new(range_m as f32, fields.number()?, snr_db(fields.number()?));
            // The backscatter is not needed, but shows that the number before it is whole. The
            // header does not always list the width.
            Some(fields.word()).filter(|backscatter| !backscatter.is_empty())?;
            let width_mps = if fields.is_empty() { f32::NAN } else { fields.number()? };
            fields.is_empty().then_some(Gate { width_mps, ..gate })
        };
        read().ok_or(Fault::Unreadable)
    }
}

/// Finds the day of rays that give only the hour. A first ray may be just before the header's
/// start, and so before midnight.
struct Calendar {
    start_s: f64,
    /// Follows the rays, but not a single one that is far off.
    near_s: f64,
    last_s: f64,
}

impl Calendar {
    fn new(start_s: f64, near_s: Option<f64>) -> Self {
        let near_s = near_s.unwrap_or(start_s);
        Self { start_s, near_s, last_s: near_s }
    }

    fn date(&mut self, hours: f64) -> f64 {
        let mut time_s = hours * HOUR_S + ((self.near_s - hours * HOUR_S) / DAY_S).round() * DAY_S;
        // Only a pause of more than half a day leads so far back.
        if time_s < self.start_s - 2.0 * HOUR_S {
            time_s += DAY_S;
        }
        if (time_s - self.last_s).abs() < 2.0 * HOUR_S {
            self.near_s = time_s;
        }
        self.last_s = time_s;
        time_s
    }
}

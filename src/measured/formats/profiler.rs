//! The files of a Windcube profiler: its single rays (.rtd) and its means (.sta).
//!
//! A row of means becomes a vertical ray that lasts the whole interval, with the vertical wind as
//! its radial speed. Both kinds count a speed towards the lidar as positive.

use super::format::{Facts, Format, Parsed, TextFormat};
use super::text::{Header, lines, number};
use crate::error::{Error, Result};
use crate::input::WindcubeColumns;
use crate::measured::account::Fault;
use crate::measured::make::Make;
use crate::measured::ray::{Gate, OwnWind, Ray};
use crate::measured::time::{interval_s, parse_time, zone_lead_s};

/// From the vertical. Newer firmware does not state it, but its speeds show it.
const USUAL_SCAN_ANGLE_DEG: f64 = 28.0;

struct Rows {
    header_bytes: u64,
    zone_lead_s: f64,
    kind: Kind,
    heights: Vec<Height>,
    /// A row that has fewer fields is cut.
    width: usize,
}

enum Kind {
    Samples { position: usize, scan_angle_deg: f64, cnr_threshold_db: f32 },
    Means { interval_s: f64 },
}

/// The columns of one height.
struct Height {
    height_m: f64,
    /// The speed, the CNR and the width.
    gate: [Option<usize>; 3],
    /// In the order of [`OwnWind`].
    wind: [Option<usize>; 4],
}

pub fn open(head: &[u8]) -> Result<(Format, Facts)> {
    let damaged = |what: &str| {
        let problem = format!("this Windcube file's header has no {what}");
        Error::new(problem, "name a .rtd or .sta file as the Windcube wrote it")
    };
    let is_titles = |line: &[u8]| {
        (line.starts_with(b"Timestamp") || line.starts_with(b"Date")) && line.contains(&b'\t')
    };
    let (mut header, header_bytes) =
        Header::of(head, is_titles).ok_or_else(|| damaged("titles"))?;
    let titles = header.0.pop().unwrap_or_default();
    let titles: Vec<String> = titles.split('\t').map(|title| title.trim().into()).collect();
    let mut facts = Facts::of(Make::WindcubeProfiler, header.value("ID System"));
    facts.positive_towards = true;

    let zone = header.value("timezone").unwrap_or_default();
    let zone_lead_s = zone_lead_s(zone).ok_or_else(|| damaged("usable timezone"))?;
    if zone_lead_s != 0.0 {
        facts
            .assumptions
            .push(format!("the logs say that they are in {zone}, and are turned into UTC"));
    }
    let kind = match titles.iter().position(|title| title.eq_ignore_ascii_case("position")) {
        Some(position) => samples(position, &header, &mut facts),
        None => means(&head[header_bytes as usize..], &titles[0], &mut facts),
    };
    let heights = heights(&WindcubeColumns::new(&header.0, &titles)?, &kind);
    if heights.iter().any(|height| height.gate[1].is_none()) {
        return Err(damaged("CNR for every height"));
    }
    let rows = Rows { header_bytes, zone_lead_s, kind, heights, width: titles.len() };
    Ok((Format::Text(Box::new(rows)), facts))
}

fn samples(position: usize, header: &Header, facts: &mut Facts) -> Kind {
    if let Some(offset_deg) = header.number("DirectionOffset").filter(|&offset| offset != 0.0) {
        facts.assumptions.push(format!(
            "the Windcube has a direction offset of {offset_deg}°, which is not added to the \
             azimuths of its beams"
        ));
    }
    let stated_deg =
        header.number("ScanAngle").filter(|angle_deg| (1.0..=60.0).contains(angle_deg));
    let cnr_threshold_db = header.number("CNRThreshold").unwrap_or(f64::NEG_INFINITY) as f32;
    Kind::Samples {
        position,
        scan_angle_deg: stated_deg.unwrap_or(USUAL_SCAN_ANGLE_DEG),
        cnr_threshold_db,
    }
}

fn means(first_rows: &[u8], time_title: &str, facts: &mut Facts) -> Kind {
    facts.holds_means = true;
    if !time_title.contains("end") {
        let assumption = "the logs do not say which end of an interval their time is: it is taken \
                          to be the end; set clock_offset if it is the start";
        facts.assumptions.push(assumption.into());
    }
    let time_s = |line: super::Line| time_of(line.text.split(|&byte| byte == b'\t').next()?);
    Kind::Means {
        interval_s: interval_s(&lines(first_rows).filter_map(time_s).collect::<Vec<_>>()),
    }
}

/// The titles are those of version 1 and of later versions.
fn heights(columns: &WindcubeColumns, kind: &Kind) -> Vec<Height> {
    let (gate, wind) = match kind {
        Kind::Samples { .. } => (
            ["rws radialwindspeed", "cnr", "rwsd rswd radialwindspeeddispersion"],
            ["vh windspeed", "azi azim winddirection", "", ""],
        ),
        Kind::Means { .. } => (
            ["wm zwind", "cnrm cnr", "spectralbroadening spectralbroedening doppspectbroad"],
            [
                "vhm windspeed",
                "azim winddirection",
                "dvh windspeeddispersion",
                "avail dataavailability",
            ],
        ),
    };
    let height = |&height_m: &f64| {
        let column = |titles| columns.column(height_m, titles);
        Height { height_m, gate: gate.map(column), wind: wind.map(column) }
    };
    columns.heights_m.iter().map(height).collect()
}

fn time_of(field: &[u8]) -> Option<f64> {
    parse_time(str::from_utf8(field).ok()?)
}

impl TextFormat for Rows {
    fn header_bytes(&self) -> u64 {
        self.header_bytes
    }

    fn parse(&self, text: &[u8], _: Option<f64>) -> Parsed {
        let (mut parsed, mut fields, mut previous) = (Parsed::default(), Vec::new(), &[][..]);
        for line in lines(text) {
            fields.clear();
            fields.extend(line.text.split(|&byte| byte == b'\t'));
            let ray = if fields.len() < self.width || !line.looks_whole(previous) {
                Err(Fault::CutShort)
            } else {
                self.ray(&fields).filter(|_| fields.len() == self.width).ok_or(Fault::Unreadable)
            };
            parsed.add(line.at, ray);
            previous = line.text;
        }
        parsed
    }
}

impl Rows {
    fn ray(&self, fields: &[&[u8]]) -> Option<Ray> {
        let end_s = time_of(fields[0])? - self.zone_lead_s;
        let (duration_s, azimuth_deg, elevation_deg, threshold_db) = match self.kind {
            Kind::Means { interval_s } => (interval_s, 0.0, 90.0, f32::NEG_INFINITY),
            Kind::Samples { position, scan_angle_deg, cnr_threshold_db } => {
                match fields[position] {
                    b"V" => (0.0, 0.0, 90.0, cnr_threshold_db),
                    azimuth => (0.0, number(azimuth)?, 90.0 - scan_angle_deg, cnr_threshold_db),
                }
            }
        };
        let range_per_height = 1.0 / f64::sin(elevation_deg.to_radians());
        let value = |column: Option<usize>| column.map_or(Some(f32::NAN), |at| number(fields[at]));
        let mut ray = Ray {
            start_s: end_s - duration_s,
            end_s,
            azimuth_deg,
            elevation_deg,
            ..Ray::default()
        };
        ray.gates.reserve_exact(self.heights.len());
        ray.winds.reserve_exact(self.heights.len());
        for Height { height_m, gate, wind } in &self.heights {
            let ([speed, cnr, width], [wind_speed, direction, std, availability]) =
                (gate.map(value), wind.map(value));
            let gate = Gate::new((height_m * range_per_height) as f32, speed?, cnr?);
            ray.gates.push(Gate {
                width_mps: width?,
                rejected: gate.cnr_db < threshold_db,
                ..gate
            });
            ray.winds.push(OwnWind {
                speed_mps: wind_speed?,
                direction_deg: direction?,
                speed_std_mps: std?,
                availability_percent: availability?,
            });
        }
        Some(ray)
    }
}

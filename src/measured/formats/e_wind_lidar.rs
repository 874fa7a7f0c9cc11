//! e-WindLidar NetCDF, as `cpt convert` writes it and as Lidaco does.

use super::format::{Facts, Format};
use super::sweeps::{Clock, Names, Sweep, Sweeps, Timing};
use super::variables::Variables;
use crate::error::{Error, Result};
use crate::measured::make::Make;
use crate::measured::reading::Reading;
use crate::measured::time::{interval_s, parse_time};

const NAMES: Names = Names {
    azimuth: "azimuth_angle",
    elevation: "elevation_angle",
    speed: "VEL",
    cnr: "CNR",
    width: "WIDTH",
    status: "VEL_status",
    wind_speed: "WS",
    wind_direction: "DIR",
    wind_status: "",
};
/// Lidaco's name for the vertical speed in a profiler's means.
const VERTICAL_SPEED: &str = "w";

/// Attributes that only `cpt convert` writes.
pub const APPLIED_CLOCK_OFFSET: &str = "applied_clock_offset";
pub const APPLIED_POSITIVE_SPEED: &str = "applied_positive_speed";
pub const HOLDS_MEANS: &str = "holds_means";

pub fn is_it(root: &Variables) -> bool {
    root.has(NAMES.speed) || root.has(NAMES.wind_speed) && root.has(VERTICAL_SPEED)
}

pub fn open(root: &Variables, reading: &Reading) -> Result<(Format, Facts)> {
    let make = root.attribute("product_name").map(|name| Make::named(&name));
    let serial = root.attribute("serial_number");
    let mut facts = Facts::of(make.unwrap_or_default(), serial.as_deref());
    facts.holds_means = root.attribute(HOLDS_MEANS).map_or(root.has("WSstd"), |so| so == "yes");
    facts.applied = applied(root);
    let names = if root.has(NAMES.speed) {
        root.require(NAMES.azimuth).and(root.require(NAMES.elevation))?;
        NAMES
    } else {
        Names { speed: VERTICAL_SPEED, ..NAMES }
    };

    let is_by_lidaco = matches!(root.require("time")?.dtype(), netcdf_reader::NcType::String);
    let duration_s = root.attribute("accumulation_time").and_then(|text| text.parse().ok());
    let mut timing = Timing::Start { duration_s: duration_s.unwrap_or(0.0) };
    let clock = if is_by_lidaco {
        check_lidaco(root)?;
        let time_s = |text: &String| parse_time(text).unwrap_or(f64::NAN);
        let times_s: Vec<f64> = root.texts("time")?.iter().map(time_s).collect();
        if facts.holds_means {
            timing = Timing::End { duration_s: interval_s(&times_s) };
        } else {
            let warning = "Lidaco keeps only each ray's start, cut to the second, so its end may be \
                           some seconds off; use the lidar's own files if you have them";
            facts.assumptions.push(warning.into());
        }
        Clock::Listed(times_s)
    } else {
        Clock::from_units(&root.units("time").unwrap_or_default())?
    };

    let (positive_towards, doubt) = sign(root, is_by_lidaco);
    facts.positive_towards = positive_towards;
    facts
        .assumptions
        .extend(doubt.filter(|_| reading.positive_towards.is_none()).map(String::from));
    let sweep = Sweep::new(root.clone(), names, clock, timing)?;
    Ok((Format::Arrays(Box::new(Sweeps(vec![sweep]))), facts))
}

fn applied(root: &Variables) -> Option<Reading> {
    let way = root.attribute(APPLIED_POSITIVE_SPEED).filter(|way| !way.is_empty());
    Some(Reading {
        clock_offset_s: root.attribute(APPLIED_CLOCK_OFFSET)?.parse().ok()?,
        positive_towards: way.map(|way| way == "towards"),
        gate_spacing_m: None,
    })
}

/// Whether positive is towards the lidar, and why that may be wrong.
fn sign(root: &Variables, is_by_lidaco: bool) -> (bool, Option<&'static str>) {
    let is_profiler =
        root.attribute("lidar_scanning_type").is_some_and(|kind| kind.contains("vertical"));
    match root.attribute("flow_direction_encoding").as_deref() {
        Some("0") => (false, None),
        Some("1") if is_profiler || !is_by_lidaco => (true, None),
        Some("1") => (
            false,
            Some(
                "flow_direction_encoding says that positive is towards the lidar, but Lidaco's \
                 settings say so of data where it is away: it is taken to be away; set \
                 positive_speed if it is towards it",
            ),
        ),
        _ => (
            false,
            Some(
                "there is no flow_direction_encoding of 0 or 1: positive is taken to be away from \
                 the lidar; set positive_speed if it is towards it",
            ),
        ),
    }
}

/// Refuses what Lidaco is known to convert wrongly.
fn check_lidaco(root: &Variables) -> Result<()> {
    let first = |name| root.values(name, &(0..1));
    let (range, azimuth, elevation) =
        (first("range")?, first(NAMES.azimuth)?, first(NAMES.elevation)?);
    let problem = if (1..4).all(|gate| range.at(0, gate) == range.at(0, 0)) {
        "Lidaco gave all gates the same range, as it does for a Galion"
    } else if azimuth.at(0, 0) == range.at(0, 0)
        && elevation.at(0, 0) == first(NAMES.speed)?.at(0, 0)
    {
        "Lidaco took the first gate for the angles, as it does in a WindScanner's short rows"
    } else {
        return Ok(());
    };
    Err(Error::new(problem, "use the lidar's own files"))
}

//! The NetCDF files of a WindCube Scan, as it writes them or after NCAR's RadxConvert.

use super::format::{Facts, Format};
use super::sweeps::{Clock, Names, Sweep, Sweeps, Timing};
use super::variables::Variables;
use crate::error::Result;
use crate::measured::make::Make;

const NAMES: Names = Names {
    azimuth: "azimuth",
    elevation: "elevation",
    speed: "radial_wind_speed",
    cnr: "cnr",
    width: "doppler_spectrum_width",
    status: "radial_wind_speed_status",
    wind_speed: "horizontal_wind_speed",
    wind_direction: "wind_direction",
    wind_status: "wind_speed_status",
};

pub fn is_it(root: &Variables) -> bool {
    root.has("sweep_group_name") || root.has(NAMES.speed)
}

pub fn open(root: &Variables) -> Result<(Format, Facts)> {
    let groups = if root.has(NAMES.speed) {
        vec![root.clone()]
    } else {
        root.texts("sweep_group_name")?.iter().map(|name| root.group(name)).collect()
    };
    let sweeps = groups.into_iter().map(|group| sweep(root, group)).collect::<Result<_>>()?;
    let serial = root.attribute("instrument_name");
    let facts = Facts::of(Make::WindcubeScan, serial.as_deref());
    Ok((Format::Arrays(Box::new(Sweeps(sweeps))), facts))
}

fn sweep(root: &Variables, group: Variables) -> Result<Sweep> {
    for name in ["time", NAMES.azimuth, NAMES.elevation] {
        group.require(name)?;
    }
    // The units may name a variable in place of a date. Newer files have it in the root.
    let mut units = group.units("time").unwrap_or_default();
    if let Some(holder) = [&group, root].into_iter().find(|holder| holder.has("time_reference")) {
        units = units.replace("time_reference", &holder.texts("time_reference")?.concat());
    }
    let duration_s = group.values("ray_accumulation_time", &(0..1))?.at(0, 0).max(0.0) / 1000.0;
    Sweep::new(group, NAMES, Clock::from_units(&units)?, Timing::End { duration_s })
}

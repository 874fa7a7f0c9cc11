//! Refusing settings that make no sense, before any work is done.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;

use super::{
    Area, AreaKind, BaseMap, ElevationSource, FORMAT, Instrument, LandCoverSource, Lidar,
    MAX_LIDARS_PER_SYSTEM, MAX_POINTS, MAX_RANGE_M, MAX_TURBINES, Model, Project, entry_key,
};
use crate::error::{Error, Result};
use crate::geometry::{Crs, Xy};

const COORDINATE: RangeInclusive<f64> = -1e8..=1e8;
const ABOVE_SEA_M: RangeInclusive<f64> = -500.0..=20_000.0;
const ABOVE_GROUND_M: RangeInclusive<f64> = 0.0..=1000.0;
const DISTANCE_M: RangeInclusive<f64> = 0.0..=100_000.0;
const AZIMUTH_DEG: RangeInclusive<f64> = -360.0..=360.0;

/// A table of the project file, to name its keys in errors.
struct Table(String);

impl Table {
    fn named(name: &str) -> Self {
        Self(format!("{name}."))
    }

    fn entry(list: &str, index: usize) -> Self {
        Self::named(&entry_key(list, index))
    }

    fn require(
        &self,
        key: &str,
        holds: bool,
        problem: impl Into<String>,
        cure: impl Into<String>,
    ) -> Result<()> {
        if holds {
            Ok(())
        } else {
            Err(Error::new(problem, cure).of_setting(format!("{}{key}", self.0)))
        }
    }

    /// Passes a value that is left out.
    fn within(
        &self,
        key: &str,
        value: impl Into<Option<f64>>,
        allowed: RangeInclusive<f64>,
    ) -> Result<()> {
        let Some(value) = value.into().filter(|value| !allowed.contains(value)) else {
            return Ok(());
        };
        let cure = format!("give a number from {} to {}", allowed.start(), allowed.end());
        self.require(key, false, format!("{value} is out of bounds"), cure)
    }

    fn position(&self, Xy { x, y }: Xy) -> Result<()> {
        self.within("x", x, COORDINATE)?;
        self.within("y", y, COORDINATE)
    }

    fn crs(&self, key: &str, text: Option<&String>) -> Result<()> {
        let Some(text) = text else { return Ok(()) };
        Crs::parse(text).map(drop).map_err(|error| error.of_setting(format!("{}{key}", self.0)))
    }

    fn at_most(&self, key: &str, count: usize, limit: usize) -> Result<()> {
        let problem = format!("{count} entries are more than the limit of {limit}");
        self.require(key, count <= limit, problem, "split the campaign")
    }
}

fn distinct_names<'a>(list: &str, names: impl Iterator<Item = &'a String>) -> Result<()> {
    let mut seen = HashSet::new();
    names.enumerate().try_for_each(|(index, name)| {
        let table = Table::entry(list, index);
        table.require("name", !name.trim().is_empty(), "the name is empty", "give it one")?;
        table.require("name", seen.insert(name), format!("{name:?} is used twice"), "rename one")
    })
}

impl Project {
    /// The first setting that is wrong whatever the site and the instrument.
    pub fn check(&self) -> Result<()> {
        let top = Table(String::new());
        top.require(
            "format",
            self.format == FORMAT,
            "there is no such format",
            format!("write format = {FORMAT}"),
        )?;
        top.crs("crs", self.crs.as_ref())?;
        self.check_layout()?;
        self.check_site()?;
        self.check_limits()?;
        self.instrument.check()?;
        self.check_quality()?;

        let placement = Table::named("placement");
        placement.within("systems", f64::from(self.placement.systems), 1.0..=50.0)?;
        placement.within("choices", f64::from(self.placement.choices), 1.0..=20.0)?;
        placement.within("separation", self.placement.separation_m, DISTANCE_M)?;
        check_lidars("lidars", &self.lidars)?;
        top.at_most("alternatives", self.alternatives.len(), 100)?;
        distinct_names(
            "alternatives",
            self.alternatives.iter().map(|alternative| &alternative.name),
        )?;
        self.alternatives.iter().enumerate().try_for_each(|(index, alternative)| {
            check_lidars(&(entry_key("alternatives", index) + ".lidars"), &alternative.lidars)
        })
    }

    fn check_layout(&self) -> Result<()> {
        let (turbines, table) = (&self.turbines, Table::named("turbines"));
        let one_source = turbines.file.is_none() || turbines.list.is_empty();
        table.require(
            "file",
            one_source,
            "the turbines are given both as a file and as a list",
            "keep one",
        )?;
        table.crs("crs", turbines.crs.as_ref())?;
        table.within("hub_height", turbines.hub_height_m, 1.0..=1000.0)?;
        table.at_most("list", turbines.list.len(), MAX_TURBINES)?;
        for (index, turbine) in turbines.list.iter().enumerate() {
            let table = Table::entry("turbines.list", index);
            table.position(turbine.xy())?;
            table.within("hub_height", turbine.hub_height_m, 1.0..=1000.0)?;
            table.within("z", turbine.z, ABOVE_SEA_M)?;
        }

        let (measurement, table) = (&self.measurement, Table::named("measurement"));
        table.within("radius", measurement.radius_m, 1.0..=100_000.0)?;
        table.within(
            "max_height_difference",
            measurement.max_height_difference_m,
            0.0..=10_000.0,
        )?;
        table.at_most("points", measurement.points.len(), MAX_POINTS)?;
        table.at_most("masts", measurement.masts.len(), MAX_POINTS)?;
        distinct_names("measurement.masts", measurement.masts.iter().map(|mast| &mast.name))?;
        for (index, mast) in measurement.masts.iter().enumerate() {
            let table = Table::entry("measurement.masts", index);
            table.position(mast.xy())?;
            table.within("radius", mast.radius_m, DISTANCE_M)?;
        }
        distinct_names("measurement.points", measurement.points.iter().map(|point| &point.name))?;
        measurement.points.iter().enumerate().try_for_each(|(index, point)| {
            let table = Table::entry("measurement.points", index);
            table.position(point.xy())?;
            let has_height = point.height_m.or(point.z).is_some();
            table.require(
                "name",
                has_height,
                "the point has no height",
                "give height (above ground) or z (above sea)",
            )?;
            table.within("height", point.height_m, 0.1..=10_000.0)?;
            table.within("z", point.z, ABOVE_SEA_M)
        })
    }

    fn check_site(&self) -> Result<()> {
        let (site, table) = (&self.site, Table::named("site"));
        let (no_file, cure) = ("the list of files is empty", "name a file or a public source");
        table.require(
            "elevation",
            site.elevation != ElevationSource::Files(Vec::new()),
            no_file,
            cure,
        )?;
        table.require(
            "land_cover",
            site.land_cover != LandCoverSource::Files(Vec::new()),
            no_file,
            cure,
        )?;
        table.crs("data_crs", site.data_crs.as_ref())?;
        table.within("resolution", site.resolution_m, 0.1..=2000.0)?;
        table.within("forest_height", site.forest_height_m, 0.0..=150.0)?;
        table.within("max_slope", site.max_slope_deg, 0.0..=90.0)?;
        table.within("max_access_distance", site.max_access_distance_m, DISTANCE_M)?;
        let has_access = site.max_access_distance_m.is_none() || site.access.is_some();
        table.require(
            "max_access_distance",
            has_access,
            "there is nothing to measure it from",
            "give site.access, a file of roads or power lines",
        )?;
        if let BaseMap::Xyz(address) = &site.base_map {
            let is_template = address.starts_with("http")
                && ["{z}", "{x}", "y}"].iter().all(|part| address.contains(part));
            table.require(
                "base_map",
                is_template,
                "this is not a tile address",
                "give one like https://host/{z}/{x}/{y}.png",
            )?;
        }
        for (index, class) in site.classes.iter().enumerate() {
            Table::entry("site.classes", index).within("height", class.height_m, ABOVE_GROUND_M)?;
        }
        site.areas
            .iter()
            .enumerate()
            .try_for_each(|(index, area)| check_area(&Table::entry("site.areas", index), area))
    }

    fn check_limits(&self) -> Result<()> {
        let (limits, table) = (&self.limits, Table::named("limits"));
        table.within("range", limits.range_m, 1.0..=MAX_RANGE_M)?;
        table.within("min_range", limits.min_range_m, 0.0..=MAX_RANGE_M)?;
        let problem =
            format!("{} m is not below the range of {} m", limits.min_range_m, limits.range_m);
        table.require(
            "min_range",
            limits.min_range_m < limits.range_m,
            problem,
            "lower it, or raise limits.range",
        )?;
        table.within("max_elevation", limits.max_elevation_deg, 0.0..=90.0)?;
        table.within("min_intersection", limits.min_intersection_deg, 0.0..=90.0)?;
        table.within("clearance", limits.clearance_m, ABOVE_GROUND_M)?;
        table.within("eye_safe_height", limits.eye_safe_height_m, ABOVE_GROUND_M)?;
        table.within("fence_radius", limits.fence_radius_m, 0.0..=MAX_RANGE_M)?;
        table.within("max_uncertainty", limits.max_uncertainty_mps, 0.001..=100.0)
    }

    fn check_quality(&self) -> Result<()> {
        let (wind, table) = (&self.wind, Table::named("wind"));
        table.within("speed", wind.speed_mps, 0.1..=100.0)?;
        table.within("direction", wind.direction_deg, AZIMUTH_DEG)?;
        table.within("shear", wind.shear, -1.0..=2.0)?;
        let has_files = wind.rose.as_ref().is_none_or(|files| !files.0.is_empty());
        table.require(
            "rose",
            has_files,
            "the list of files is empty",
            "name a file, or leave the key out",
        )?;

        let (inputs, table) = (&self.uncertainty, Table::named("uncertainty"));
        table.within("radial_speed", inputs.radial_speed_mps, 0.0..=10.0)?;
        table.within("gain", inputs.gain, 0.0..=1.0)?;
        table.within("correlation", inputs.correlation, 0.0..=1.0)?;
        table.within("azimuth", inputs.azimuth_deg, 0.0..=10.0)?;
        table.within("elevation", inputs.elevation_deg, 0.0..=10.0)?;
        table.within("range", inputs.range_m, 0.0..=1000.0)?;
        table.within("vertical_wind", inputs.vertical_wind_mps, 0.0..=10.0)
    }

    /// The first setting that the chosen instrument cannot run. Layers can be made without this.
    pub fn check_instrument_can_run(&self) -> Result<()> {
        let (instrument, table) = (&self.instrument, Table::named("instrument"));
        if instrument.model == Model::Windscanner {
            let Instrument { pulse_ns, accumulation_ms, .. } = *instrument;
            let problem = format!("a WindScanner has no {pulse_ns} ns pulse");
            table.require(
                "pulse_ns",
                instrument.windscanner_mode().is_some(),
                problem,
                "choose 100, 200 or 400",
            )?;
            let problem = format!("a WindScanner cannot accumulate for {accumulation_ms} ms");
            table.require(
                "accumulation_ms",
                accumulation_ms % 100 == 0,
                problem,
                "give a multiple of 100",
            )?;
        }
        let range_m = self.limits.range_m;
        let last_gate_m = instrument.last_gate_m(range_m);
        let problem =
            format!("the last gate at {last_gate_m} m is short of the range of {range_m} m");
        table.require(
            "max_gate_range",
            last_gate_m >= range_m,
            problem,
            "raise it, or leave it out",
        )?;
        match instrument.unambiguous_range_m().filter(|&limit_m| last_gate_m > limit_m) {
            None => Ok(()),
            Some(limit_m) => {
                let problem = format!(
                    "a gate at {last_gate_m} m lies beyond the instrument's unambiguous range"
                );
                let cure = format!(
                    "give at most {} m, or choose a pulse or instrument.model with a lower pulse rate",
                    limit_m.floor()
                );
                let key =
                    if range_m > limit_m { "limits.range" } else { "instrument.max_gate_range" };
                Err(Error::new(problem, cure).of_setting(key))
            }
        }
    }
}

impl Instrument {
    fn check(&self) -> Result<()> {
        const RATE: RangeInclusive<f64> = 0.01..=100_000.0;
        let table = Table::named("instrument");
        table.within("mount_height", self.mount_height_m, ABOVE_GROUND_M)?;
        table.within("max_speed", self.max_speed_dps, RATE)?;
        table.within("max_acceleration", self.max_acceleration_dps2, RATE)?;
        table.within("max_elevation_speed", self.max_elevation_speed_dps, RATE)?;
        table.within("max_elevation_acceleration", self.max_elevation_acceleration_dps2, RATE)?;
        if let Some([first, last]) = self.azimuth_range_deg {
            let is_range = AZIMUTH_DEG.contains(&first) && first < last && last <= first + 360.0;
            let cure =
                "give the lower stop first and the other at most 360 above it, such as [-135, 135]";
            table.require(
                "azimuth_range",
                is_range,
                format!("[{first}, {last}] are not end stops"),
                cure,
            )?;
        }
        table.within("accumulation_ms", f64::from(self.accumulation_ms), 1.0..=600_000.0)?;
        table.within("overhead_ms", self.overhead_ms.map(f64::from), 0.0..=600_000.0)?;
        table.within("pulse_ns", f64::from(self.pulse_ns), 1.0..=10_000.0)?;
        let is_fft_size = self.fft_size.is_power_of_two() && (16..=4096).contains(&self.fft_size);
        table.require(
            "fft_size",
            is_fft_size,
            format!("{} is not an FFT size", self.fft_size),
            "give a power of two from 16 to 4096",
        )?;
        table.within("max_gate_range", self.max_gate_range_m, 1.0..=MAX_RANGE_M)?;
        table.within("wavelength_nm", self.wavelength_nm, 200.0..=12_000.0)?;
        table.within("nominal_range", self.nominal_range_m, 1.0..=100_000.0)?;
        let Some(laser) = self.laser else { return Ok(()) };
        let table = Table::named("instrument.laser");
        table.within("efficiency", laser.efficiency, 0.001..=1.0)?;
        table.within("pulse_energy_mj", laser.pulse_energy_mj, 0.0001..=1000.0)?;
        table.within("aperture", laser.aperture_m, 0.001..=2.0)?;
        table.within("pulse_rate_hz", laser.pulse_rate_hz, 1.0..=1e6)
    }
}

fn check_area(table: &Table, area: &Area) -> Result<()> {
    let shapes = [area.file.is_some(), area.polygon.is_some(), area.line.is_some()];
    let one_shape = shapes.into_iter().filter(|&given| given).count() == 1;
    table.require(
        "kind",
        one_shape,
        "the area needs one shape",
        "give exactly one of file, polygon and line",
    )?;
    for (key, corners, fewest) in [("polygon", &area.polygon, 3), ("line", &area.line, 1)] {
        let Some(corners) = corners else { continue };
        table.require(
            key,
            corners.len() >= fewest,
            "there are too few positions",
            format!("give at least {fewest}"),
        )?;
        corners
            .iter()
            .flat_map(|corner| [corner.x, corner.y])
            .try_for_each(|value| table.within(key, value, COORDINATE))?;
    }
    let has_height =
        area.height_m.is_some() || (area.file.is_some() && area.height_field.is_some());
    let cure = "give height, or height_field for a file";
    table.require(
        "kind",
        has_height || area.kind != AreaKind::Obstacle,
        "the obstacle has no height",
        cure,
    )?;
    table.within("height", area.height_m, ABOVE_GROUND_M)?;
    table.within("buffer", area.buffer_m, DISTANCE_M)
}

fn check_lidars(list: &str, lidars: &[Lidar]) -> Result<()> {
    Table(String::new()).at_most(list, lidars.len(), 150)?;
    distinct_names(list, lidars.iter().map(|lidar| &lidar.name))?;
    let mut members = BTreeMap::<u32, usize>::new();
    lidars.iter().enumerate().try_for_each(|(index, lidar)| {
        let table = Table::entry(list, index);
        table.position(lidar.xy())?;
        table.within("z", lidar.z, ABOVE_SEA_M)?;
        table.within("mount_height", lidar.mount_height_m, ABOVE_GROUND_M)?;
        table.within("heading_offset", lidar.heading_offset_deg, AZIMUTH_DEG)?;
        table.within("system", f64::from(lidar.system), 1.0..=999.0)?;
        let count = *members.entry(lidar.system).and_modify(|count| *count += 1).or_insert(1);
        let problem =
            format!("system {} has more than {MAX_LIDARS_PER_SYSTEM} lidars", lidar.system);
        table.require(
            "name",
            count <= MAX_LIDARS_PER_SYSTEM,
            problem,
            "give this lidar another system number",
        )
    })
}

//! Refusing settings that make no sense, before any work is done.

use std::collections::{BTreeMap, HashSet};

use super::{
    Area, AreaKind, BaseMap, Checking, ElevationSource, FORMAT, Instrument, LandCoverSource, Lidar,
    Limits, MAX_LIDARS_PER_SYSTEM, MAX_POINTS, MAX_TURBINES, Model, OwnPoint, Project, Quantity,
    Section, Setting, Site, Turbines, Value, Wind, entry_key,
};
use crate::error::{Error, Result};
use crate::geometry::Crs;

const MAX_LIDARS: usize = 150;
const MAX_ALTERNATIVES: usize = 100;
const NO_FILES: &str = "the list of files is empty";

impl Setting {
    /// Blames this setting, unless what it must satisfy `holds`.
    fn require(
        &self,
        holds: bool,
        problem: impl Into<String>,
        cure: impl Into<String>,
    ) -> Result<()> {
        if holds { Ok(()) } else { Err(Error::new(problem, cure).of_setting(self.path())) }
    }

    fn require_within(&self, quantity: Quantity, value: f64) -> Result<()> {
        if quantity.allowed().contains(&value) {
            return Ok(());
        }
        let cure = format!("give a number from {} to {}", quantity.min, quantity.max);
        self.require(false, format!("{value} is out of bounds"), cure)
    }

    fn require_crs(&self, text: Option<&String>) -> Result<()> {
        let Some(text) = text else { return Ok(()) };
        Crs::parse(text).map(drop).map_err(|error| error.of_setting(self.path()))
    }
}

/// Holds every number to the bounds in its description.
fn check_numbers(settings: impl IntoIterator<Item = (Setting, Value)>) -> Result<()> {
    settings.into_iter().try_for_each(|(setting, value)| match (setting.quantity, value) {
        (Some(quantity), Value::Number(number)) => setting.require_within(quantity, number),
        _ => Ok(()),
    })
}

/// Checks a list's length and its entries' numbers, and whatever `more` asks of an entry and its key.
fn check_list<'a, T: Section>(
    list: &str,
    entries: &'a [T],
    limit: usize,
    mut more: impl FnMut(&'a T, &str) -> Result<()>,
) -> Result<()> {
    if entries.len() > limit {
        let problem = format!("{} entries are more than the limit of {limit}", entries.len());
        return Err(Error::new(problem, "split the campaign").of_setting(list));
    }
    entries.iter().enumerate().try_for_each(|(index, entry)| {
        let key = entry_key(list, index);
        check_numbers(
            entry.settings().into_iter().map(|(setting, value)| (setting.of(&key), value)),
        )?;
        more(entry, &key)
    })
}

/// The names that a list has had so far.
#[derive(Default)]
struct Names<'a>(HashSet<&'a str>);

impl<'a> Names<'a> {
    fn add(&mut self, name: &'a str, entry: &str) -> Result<()> {
        let setting = Project::NAME.of(entry);
        setting.require(!name.trim().is_empty(), "the name is empty", "give it one")?;
        setting.require(self.0.insert(name), format!("{name:?} is used twice"), "rename one")
    }
}

impl Project {
    /// The first setting that is wrong whatever the site and the instrument.
    pub fn check(&self) -> Result<()> {
        if self.format != FORMAT {
            let cure = format!("write format = {FORMAT}");
            return Err(Error::new("there is no such format", cure).of_setting("format"));
        }
        Self::CRS.require_crs(self.crs.as_ref())?;
        self.tables().iter().try_for_each(|table| check_numbers(table.settings()))?;
        self.check_layout()?;
        self.site.check()?;
        self.instrument.check()?;

        let Limits { min_range_m, range_m, .. } = self.limits;
        let problem = format!("{min_range_m} m is not below the range of {range_m} m");
        Limits::MIN_RANGE.require(
            min_range_m < range_m,
            problem,
            "lower it, or raise limits.range",
        )?;
        let has_files = self.wind.rose.as_ref().is_none_or(|files| !files.0.is_empty());
        Wind::ROSE.require(has_files, NO_FILES, "name a file, or leave the key out")?;
        if let Some((min_db, max_db)) = self.checking.min_cnr_db.zip(self.checking.max_cnr_db) {
            let problem = format!("{min_db} dB is not below the highest CNR of {max_db} dB");
            Checking::MIN_CNR.require(
                min_db < max_db,
                problem,
                "lower it, or raise check.max_cnr",
            )?;
        }

        check_lidars("lidars", &self.lidars)?;
        let mut names = Names::default();
        check_list("alternatives", &self.alternatives, MAX_ALTERNATIVES, |alternative, key| {
            names.add(&alternative.name, key)?;
            check_lidars(&format!("{key}.lidars"), &alternative.lidars)?;
            check_points(&format!("{key}.points"), &alternative.points)
        })?;
        let mut names = Names::default();
        check_list("targets", &self.targets, MAX_POINTS, |target, key| {
            names.add(&target.name, key)?;
            require_height(key, "target", target.height_m.or(target.z))
        })
    }

    fn check_layout(&self) -> Result<()> {
        let Self { turbines, measurement, .. } = self;
        let one_source = turbines.file.is_none() || turbines.list.is_empty();
        let problem = "the turbines are given both as a file and as a list";
        Turbines::FILE.require(one_source, problem, "keep one")?;
        Turbines::CRS.require_crs(turbines.crs.as_ref())?;
        check_list("turbines.list", &turbines.list, MAX_TURBINES, |_, _| Ok(()))?;
        let mut names = Names::default();
        check_list("measurement.masts", &measurement.masts, MAX_POINTS, |mast, key| {
            names.add(&mast.name, key)
        })?;
        check_points("measurement.points", &measurement.points)
    }

    /// The first setting that the chosen instrument cannot run. Layers can be made without this.
    pub fn check_instrument_can_run(&self) -> Result<()> {
        let instrument = &self.instrument;
        if instrument.model == Model::Windscanner {
            let Instrument { pulse_ns, accumulation_ms, .. } = *instrument;
            let problem = format!("a WindScanner has no {pulse_ns} ns pulse");
            Instrument::PULSE.require(
                instrument.windscanner_mode().is_some(),
                problem,
                "choose 100, 200 or 400",
            )?;
            let problem = format!("a WindScanner cannot accumulate for {accumulation_ms} ms");
            Instrument::ACCUMULATION.require(
                accumulation_ms % 100 == 0,
                problem,
                "give a multiple of 100",
            )?;
        }
        let range_m = self.limits.range_m;
        let last_gate_m = instrument.last_gate_m(range_m);
        let problem =
            format!("the last gate at {last_gate_m} m is short of the range of {range_m} m");
        Instrument::MAX_GATE_RANGE.require(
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
                let setting =
                    if range_m > limit_m { Limits::RANGE } else { Instrument::MAX_GATE_RANGE };
                setting.require(false, problem, cure)
            }
        }
    }
}

impl Site {
    fn check(&self) -> Result<()> {
        let cure = "name a file or a public source";
        Self::ELEVATION.require(
            self.elevation != ElevationSource::Files(Vec::new()),
            NO_FILES,
            cure,
        )?;
        Self::LAND_COVER.require(
            self.land_cover != LandCoverSource::Files(Vec::new()),
            NO_FILES,
            cure,
        )?;
        Self::DATA_CRS.require_crs(self.data_crs.as_ref())?;
        Self::MAX_ACCESS_DISTANCE.require(
            self.max_access_distance_m.is_none() || self.access.is_some(),
            "there is nothing to measure it from",
            "give site.access, a file of roads or power lines",
        )?;
        if let BaseMap::Xyz(address) = &self.base_map {
            let is_template = address.starts_with("http")
                && ["{z}", "{x}", "y}"].iter().all(|part| address.contains(part));
            let cure = "give one like https://host/{z}/{x}/{y}.png";
            Self::BASE_MAP.require(is_template, "this is not a tile address", cure)?;
        }
        check_list("site.classes", &self.classes, usize::MAX, |_, _| Ok(()))?;
        check_list("site.areas", &self.areas, usize::MAX, Area::check)
    }
}

impl Instrument {
    fn check(&self) -> Result<()> {
        if let Some([first, last]) = self.azimuth_range_deg {
            Self::AZIMUTH_RANGE.require(
                Quantity::AZIMUTH.allowed().contains(&first)
                    && first < last
                    && last <= first + 360.0,
                format!("[{first}, {last}] are not end stops"),
                "give the lower stop first and the other at most 360 above it, such as [-135, 135]",
            )?;
        }
        let problem = format!("{} is not an FFT size", self.fft_size);
        Self::FFT_SIZE.require(self.fft_size.is_power_of_two(), problem, "give a power of two")
    }
}

impl Area {
    fn check(&self, key: &str) -> Result<()> {
        let shapes = [self.file.is_some(), self.polygon.is_some(), self.line.is_some()];
        let one_shape = shapes.into_iter().filter(|&given| given).count() == 1;
        let cure = "give exactly one of file, polygon and line";
        Self::KIND.of(key).require(one_shape, "the area needs one shape", cure)?;
        for (setting, corners, fewest) in
            [(Self::POLYGON, &self.polygon, 3), (Self::LINE, &self.line, 1)]
        {
            let Some(corners) = corners else { continue };
            let (setting, cure) = (setting.of(key), format!("give at least {fewest}"));
            setting.require(corners.len() >= fewest, "there are too few positions", cure)?;
            (corners.iter().flat_map(|corner| [corner.x, corner.y]))
                .try_for_each(|value| setting.require_within(Quantity::COORDINATE, value))?;
        }
        let has_height =
            self.height_m.is_some() || (self.file.is_some() && self.height_field.is_some());
        Self::KIND.of(key).require(
            has_height || self.kind != AreaKind::Obstacle,
            "the obstacle has no height",
            "give height, or height_field for a file",
        )
    }
}

fn check_points(list: &str, points: &[OwnPoint]) -> Result<()> {
    let mut names = Names::default();
    check_list(list, points, MAX_POINTS, |point, key| {
        names.add(&point.name, key)?;
        require_height(key, "point", point.height_m.or(point.z))
    })
}

fn require_height(entry: &str, noun: &str, height_or_z: Option<f64>) -> Result<()> {
    let (problem, cure) =
        (format!("the {noun} has no height"), "give height (above ground) or z (above sea)");
    Project::NAME.of(entry).require(height_or_z.is_some(), problem, cure)
}

fn check_lidars(list: &str, lidars: &[Lidar]) -> Result<()> {
    let (mut names, mut members) = (Names::default(), BTreeMap::<u32, usize>::new());
    check_list(list, lidars, MAX_LIDARS, |lidar, key| {
        names.add(&lidar.name, key)?;
        let has_files = lidar.data.as_ref().is_none_or(|files| !files.0.is_empty());
        Lidar::DATA.of(key).require(has_files, NO_FILES, "name a folder, or leave the key out")?;
        let count = *members.entry(lidar.system).and_modify(|count| *count += 1).or_insert(1);
        Lidar::NAME.of(key).require(
            count <= MAX_LIDARS_PER_SYSTEM,
            format!("system {} has more than {MAX_LIDARS_PER_SYSTEM} lidars", lidar.system),
            "give this lidar another system number",
        )
    })
}

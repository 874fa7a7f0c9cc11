//! The wind resource of a windIO plant, and the wind rose of an IEA Wind Task 37 case study.

use serde_norway::Value;

use super::heights::nearest;
use super::request::Request;
use super::sectors::{Sectors, refuse_shares_within_sectors};
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::input::contents::Contents;
use crate::input::reading::{RowsRead, distinct};
use crate::input::text::quoted;
use crate::input::yaml::{Node, Yaml, text};

/// From a resource, a site or a whole system.
const RESOURCE: [&str; 3] =
    ["wind_resource", "energy_resource.wind_resource", "site.energy_resource.wind_resource"];
const DIRECTION: &str = "wind_direction";

/// An array with named dimensions, or a plain list.
struct Variable {
    data: Value,
    dims: Vec<String>,
}

/// One number of a variable, with its index along the directions.
type Entry = (usize, Option<f64>);

pub fn read(contents: &Contents, request: Request) -> Result<Tally> {
    let (mut yaml, root) = Yaml::open(contents)?;
    if let Some(inflow) = yaml.get(&root, "definitions.wind_inflow.properties")? {
        let centres = numbers(&mut yaml, &inflow, &["direction.bins"])?;
        let frequencies =
            numbers(&mut yaml, &inflow, &["direction.frequency", "probability.default"])?;
        return tally("IEA37 wind rose", &centres, &frequencies);
    }
    let resource =
        yaml.get_any(&root, &RESOURCE)?.or(root.value.get(DIRECTION).map(|_| root.clone()));
    let resource = resource.ok_or_else(|| missing("wind_resource"))?;
    read_resource(&mut yaml, &resource, request).map_err(|error| error.in_file(&resource.file))
}

fn read_resource(yaml: &mut Yaml, resource: &Node, request: Request) -> Result<Tally> {
    let heights_m = match yaml.get(resource, "height")? {
        Some(_) => numbers(yaml, resource, &["height.data", "height"])?,
        None => Vec::new(),
    };
    let level =
        nearest(heights_m.iter().enumerate().map(|(i, &m)| (i, Some(m))), request.height_m());
    let at = level.map_or(0, |(index, _)| index);
    let shares = match Variable::get(yaml, resource, "sector_probability", DIRECTION)? {
        None => Variable::get(yaml, resource, "probability", DIRECTION)?,
        found => found,
    };
    let (mut tally, read) = match shares {
        Some(shares) => {
            let centres = numbers(yaml, resource, &["wind_direction.data", DIRECTION])?;
            (by_sector(&centres, &shares, at)?, shares)
        }
        None if resource.value.get("time").is_some() => {
            let directions = Variable::get(yaml, resource, DIRECTION, "time")?
                .ok_or_else(|| missing(DIRECTION))?;
            let speeds = Variable::get(yaml, resource, "wind_speed", "time")?;
            let speeds = speeds
                .filter(|speeds| speeds.dims == directions.dims)
                .map(|speeds| speeds.entries(at));
            (in_time(&directions.entries(at), &speeds.unwrap_or_default()), directions)
        }
        None => return Err(missing("sector_probability")),
    };
    if let Some(place) =
        read.dims.iter().find(|dim| ["x", "y", "wind_turbine"].contains(&dim.as_str()))
    {
        tally.warnings.push(format!(
            "the wind differs along {}; the rose is the mean of all places",
            quoted(place)
        ));
    }
    tally.height_m =
        yaml.get(resource, "reference_height")?.and_then(|height| height.value.as_f64());
    if read.dims.iter().any(|dim| dim == "height") {
        tally.height_m = level.ok_or_else(|| missing("height"))?.1;
        tally.reading.choices.heights_m = distinct(heights_m);
    }
    Ok(tally)
}

fn by_sector(centres_deg: &[f64], shares: &Variable, level: usize) -> Result<Tally> {
    let mut sums = vec![0.0; centres_deg.len()];
    let entries = shares.entries(level);
    let fits = shares.dims.iter().any(|dim| dim == DIRECTION)
        && !entries.is_empty()
        && entries.len().is_multiple_of(sums.len().max(1));
    for &(sector, share) in &entries {
        match (sums.get_mut(sector), share) {
            (Some(sum), Some(share @ 0.0..)) if fits => *sum += share,
            _ => return Err(mismatch()),
        }
    }
    if shares.dims.iter().any(|dim| dim == "wind_speed") {
        refuse_shares_within_sectors(&sums)?;
    }
    let total: f64 = sums.iter().sum();
    if shares.dims.iter().any(|dim| ![DIRECTION, "wind_speed", "height"].contains(&dim.as_str()))
        && total > 0.0
    {
        sums.iter_mut().for_each(|sum| *sum /= total);
    }
    tally("windIO resource", centres_deg, &sums)
}

fn in_time(directions: &[Entry], speeds: &[Entry]) -> Tally {
    let mut tally = Tally::empty("windIO time series");
    let mut gaps = 0;
    for (i, &(_, direction)) in directions.iter().enumerate() {
        match (direction, speeds.get(i)) {
            (_, Some((_, Some(0.0)))) => {}
            (Some(deg @ 0.0..=360.5), _) => tally.count(deg, 1.0),
            _ => gaps += 1,
        }
    }
    let all = directions.len();
    tally
        .warnings
        .extend((gaps > 0).then(|| {
            format!("{gaps} of {all} times were left out for having no usable direction")
        }));
    tally.reading.rows = tally.observations.map(|used| RowsRead { used, all, span: None });
    tally
}

fn tally(form: &'static str, centres_deg: &[f64], frequencies: &[f64]) -> Result<Tally> {
    if centres_deg.len() != frequencies.len() || frequencies.iter().any(|&share| share < 0.0) {
        return Err(mismatch());
    }
    if let Some(sectors) = Sectors::of(centres_deg) {
        return sectors.tally(form, frequencies);
    }
    // A study may look at a few directions only.
    let mut tally = Tally { observations: None, ..Tally::empty(form) };
    centres_deg.iter().zip(frequencies).for_each(|(&deg, &share)| tally.count(deg, share));
    tally.warnings.push(
        "the directions are not evenly spaced, so they were counted in twelve sectors".into(),
    );
    Ok(tally)
}

impl Variable {
    /// A plain list lies along `usual_dim`.
    fn get(yaml: &mut Yaml, resource: &Node, key: &str, usual_dim: &str) -> Result<Option<Self>> {
        let Some(node) = yaml.get(resource, key)? else { return Ok(None) };
        Ok(Some(match yaml.get(&node, "data")? {
            Some(data) => {
                let dims = Some(yaml.list(&node, "dims")?).filter(|dims| !dims.is_empty());
                Self { data: data.value, dims: dims.unwrap_or_else(|| vec![usual_dim.into()]) }
            }
            None => Self { data: node.value, dims: vec![usual_dim.into()] },
        }))
    }

    /// Those at index `level` of the heights.
    fn entries(&self, level: usize) -> Vec<Entry> {
        let mut parts = vec![(0, &self.data)];
        for dim in &self.dims {
            let mut inner = Vec::new();
            for (sector, part) in parts {
                let items = part
                    .as_sequence()
                    .map_or(std::slice::from_ref(part), Vec::as_slice)
                    .iter()
                    .enumerate();
                let items = items.filter(|&(i, _)| dim != "height" || i == level);
                inner.extend(
                    items.map(|(i, item)| (if dim == DIRECTION { i } else { sector }, item)),
                );
            }
            parts = inner;
        }
        parts.into_iter().map(|(sector, value)| (sector, number(value))).collect()
    }
}

/// The list at the first of `paths` that has one.
fn numbers(yaml: &mut Yaml, node: &Node, paths: &[&str]) -> Result<Vec<f64>> {
    let list = yaml.get_any(node, paths)?.ok_or_else(|| missing(paths[paths.len() - 1]))?;
    let items = list.value.as_sequence().map_or(std::slice::from_ref(&list.value), Vec::as_slice);
    let read = |item| {
        number(item).ok_or_else(|| {
            Error::new(format!("{} is not a number", quoted(&text(item))), "correct it")
                .at(paths[paths.len() - 1])
        })
    };
    items.iter().map(read).collect()
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok()).filter(|number| number.is_finite())
}

fn mismatch() -> Error {
    Error::new(
        "the probabilities do not match the wind directions",
        "give a number from 0 for each direction",
    )
}

fn missing(key: &str) -> Error {
    Error::new(
        format!("there is no {} in it", quoted(key)),
        "name a windIO energy resource, site or system file, or an IEA37 wind rose",
    )
}

//! A checksum of what an export was made from, which tells later whether it is still true.

use std::hash::Hash;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::Result;
use crate::files::read_limited;
use crate::points::Turbine;
use crate::project::Project;
use crate::site::Site;

/// Keys about measured data, which change nothing in a plan.
const AFTER_THE_PLAN: [&str; 5] =
    ["check", "data", "clock_offset", "positive_speed", "gate_spacing"];

/// Of the program's version, the settings and the data. It is the same wherever the files lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Basis(u32);

impl Basis {
    pub fn of(project: &Project, site: &Site, turbines: &[Turbine]) -> Result<Self> {
        let mut sum = crc32fast::Hasher::new();
        let settings = serde_json::to_value(project).map_err(super::cannot_encode)?;
        add_settings(&mut sum, &settings);
        let wind = settings["wind"].as_object().into_iter().flat_map(|wind| wind.values());
        for record in
            wind.filter_map(Value::as_str).map(Path::new).filter(|path| path.is_absolute())
        {
            // Layers need no record, so it may be missing.
            read_limited(record).ok().hash(&mut sum);
        }

        let (version, crs) = (env!("CARGO_PKG_VERSION"), site.crs.definition());
        format!("{version} {crs} {:?} {turbines:?} {:?}", site.grid(), site.access).hash(&mut sum);
        add_cells(&mut sum, &site.orography.values, f32::to_le_bytes);
        add_cells(&mut sum, &site.canopy.values, f32::to_le_bytes);
        add_cells(&mut sum, &site.exclusion.values, |cell| [u8::from(cell.is_some())]);
        if let Some(land_cover) = &site.land_cover {
            add_cells(&mut sum, &land_cover.codes.values, u16::to_le_bytes);
        }
        Ok(Self(sum.finalize()))
    }
}

fn add_settings(sum: &mut crc32fast::Hasher, settings: &Value) {
    match settings {
        Value::Object(keys) => {
            for (key, value) in
                keys.iter().filter(|(key, _)| !AFTER_THE_PLAN.contains(&key.as_str()))
            {
                key.hash(sum);
                add_settings(sum, value);
            }
        }
        Value::Array(items) => items.iter().for_each(|item| add_settings(sum, item)),
        Value::String(path) if Path::new(path).is_absolute() => {
            Path::new(path).file_name().hash(sum)
        }
        value => value.to_string().hash(sum),
    }
}

fn add_cells<T: Copy, const BYTES: usize>(
    sum: &mut crc32fast::Hasher,
    cells: &[T],
    bytes_of: impl Fn(T) -> [u8; BYTES],
) {
    // The checksum is quick only on long runs of bytes.
    for run in cells.chunks(4096) {
        sum.update(run.iter().copied().map(&bytes_of).collect::<Vec<_>>().as_flattened());
    }
}

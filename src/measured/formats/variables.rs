//! The variables of one group of a NetCDF file, read a run of rays at a time.

use std::fmt::Display;
use std::ops::Range;
use std::rc::Rc;

use netcdf_reader::{NcAttrValue, NcFile, NcSliceInfo, NcSliceInfoElem, NcVariable};

use crate::error::{Error, Result};

/// What NetCDF puts where nothing was written, if the variable names no fill value.
const UNWRITTEN: f64 = 9.9e36;

pub fn damaged_netcdf(cause: impl Display) -> Error {
    let problem = format!("this NetCDF file is damaged or not yet finished ({cause})");
    Error::new(problem, "copy it again")
}

#[derive(Clone)]
pub struct Variables {
    file: Rc<NcFile>,
    /// Empty, or with a slash at its end.
    group: String,
}

/// The values of a variable for a run of rays, whichever of the two dimensions it has.
pub struct Values {
    values: Vec<f64>,
    ray_step: usize,
    gate_step: usize,
}

impl Values {
    /// NaN where a value, or the whole variable, is missing.
    pub fn at(&self, ray: usize, gate: usize) -> f64 {
        let value = self.values.get(ray * self.ray_step + gate * self.gate_step);
        value.copied().filter(|value| value.abs() < UNWRITTEN).unwrap_or(f64::NAN)
    }
}

impl Variables {
    pub fn root(file: NcFile) -> Result<Self> {
        file.root_group().map_err(damaged_netcdf)?;
        Ok(Self { file: Rc::new(file), group: String::new() })
    }

    pub fn group(&self, name: &str) -> Self {
        Self { file: Rc::clone(&self.file), group: format!("{name}/") }
    }

    fn path(&self, name: &str) -> String {
        format!("{}{name}", self.group)
    }

    pub fn get(&self, name: &str) -> Option<&NcVariable> {
        self.file.variable(&self.path(name)).ok()
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn require(&self, name: &str) -> Result<&NcVariable> {
        self.get(name).ok_or_else(|| {
            let problem = format!("this NetCDF file lacks the variable {}", self.path(name));
            Error::new(problem, "name the file as the lidar or the converter wrote it")
        })
    }

    /// An attribute of the whole file, as text.
    pub fn attribute(&self, name: &str) -> Option<String> {
        as_text(&self.file.global_attribute(name).ok()?.value)
    }

    pub fn units(&self, name: &str) -> Option<String> {
        as_text(&self.get(name)?.attribute("units")?.value)
    }

    pub fn texts(&self, name: &str) -> Result<Vec<String>> {
        self.file.read_variable_as_strings(&self.path(name)).map_err(damaged_netcdf)
    }

    /// `rays` are indices along the dimension `time`.
    pub fn values(&self, name: &str, rays: &Range<u64>) -> Result<Values> {
        let mut values = Values { values: Vec::new(), ray_step: 0, gate_step: 0 };
        let Some(variable) = self.get(name) else { return Ok(values) };
        if variable.ndim() > 2 {
            return Err(damaged_netcdf(format!("{name} has more than two dimensions")));
        }
        let (mut selections, mut step) = (Vec::new(), 1);
        for dimension in variable.dimensions().iter().rev() {
            let is_time = dimension.name.rsplit('/').next() == Some("time");
            let Range { start, end } = if is_time { rays.clone() } else { 0..dimension.size };
            *(if is_time { &mut values.ray_step } else { &mut values.gate_step }) = step;
            step = step.saturating_mul((end - start) as usize);
            selections.insert(0, NcSliceInfoElem::Slice { start, end, step: 1 });
        }
        let (file, path) = (&self.file, self.path(name));
        let array = if selections.is_empty() {
            file.read_variable_unpacked_masked(&path)
        } else {
            file.read_variable_slice_unpacked_masked(&path, &NcSliceInfo { selections })
        };
        let array = array.map_err(damaged_netcdf)?;
        // Its own iterator is many times slower than a slice's.
        values.values = array.as_slice().map_or_else(|| array.iter().copied().collect(), Vec::from);
        Ok(values)
    }
}

fn as_text(value: &NcAttrValue) -> Option<String> {
    let text = value.as_string().or_else(|| value.as_f64().map(|number| number.to_string()))?;
    Some(text.trim_matches(['\0', ' ']).to_owned())
}

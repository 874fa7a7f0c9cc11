//! What every format gives.

use std::ops::Range;

use crate::error::Result;
use crate::geometry::wrap_azimuth_deg;
use crate::measured::account::Fault;
use crate::measured::make::Make;
use crate::measured::ray::Ray;
use crate::measured::reading::Reading;

/// A file's header, understood.
pub enum Format {
    Text(Box<dyn TextFormat>),
    Arrays(Box<dyn ArrayFormat>),
}

pub trait TextFormat {
    fn header_bytes(&self) -> u64;

    /// Whether a file may be cut before this line.
    fn starts_ray(&self, _line: &[u8]) -> bool {
        true
    }

    /// Any part of the text after the header. `near_s` is a moment close to the part's start, if it
    /// is not the first.
    fn parse(&self, text: &[u8], near_s: Option<f64>) -> Parsed;
}

pub trait ArrayFormat {
    /// All the rays' indices, in runs that are small enough to read at once.
    fn spans(&self) -> Vec<Range<u64>>;

    /// When the earliest ray ends. Infinite if none has a time.
    fn earliest_s(&self, span: &Range<u64>) -> Result<f64>;

    fn read(&self, span: &Range<u64>) -> Result<Parsed>;
}

/// What holds for a whole file.
#[derive(Debug, Clone, Default)]
pub struct Facts {
    pub make: Make,
    pub serial: Option<String>,
    pub positive_towards: bool,
    /// Whether each ray is a profiler's mean over some minutes.
    pub holds_means: bool,
    /// For a file that `cpt convert` wrote, how its logs were read.
    pub applied: Option<Reading>,
    /// What the file does not say, and what was taken for it. They name no file, so that a thousand
    /// files give one warning.
    pub assumptions: Vec<String>,
}

impl Facts {
    pub fn of(make: Make, serial: Option<&str>) -> Self {
        let serial = serial.filter(|serial| !serial.is_empty()).map(String::from);
        Self { make, serial, ..Self::default() }
    }

    pub fn may_be_of_one_lidar_with(&self, other: &Self) -> bool {
        let serials = self.serial.as_ref().zip(other.serial.as_ref());
        self.make == other.make && serials.is_none_or(|(one, other)| one == other)
    }

    /// "the Halo StreamLine 46", "a WindScanner".
    pub fn lidar(&self) -> String {
        match &self.serial {
            Some(serial) => format!("the {} {serial}", self.make.name()),
            None => format!("a {}", self.make.name()),
        }
    }
}

#[derive(Debug, Default)]
pub struct Parsed {
    pub rays: Vec<Ray>,
    /// One for each ray that is left out, with its byte in a text or its index in an array.
    pub faults: Vec<(Fault, u64)>,
}

impl Parsed {
    /// Every ray comes through here, so none is impossible and all azimuths are wrapped.
    pub fn add(&mut self, at: u64, ray: std::result::Result<Ray, Fault>) {
        match ray {
            Ok(ray) if ray.is_possible() => {
                let azimuth_deg = wrap_azimuth_deg(ray.azimuth_deg);
                self.rays.push(Ray { azimuth_deg, elevation_deg: ray.elevation_deg + 0.0, ..ray });
            }
            Ok(_) => self.faults.push((Fault::Impossible, at)),
            Err(fault) => self.faults.push((fault, at)),
        }
    }
}

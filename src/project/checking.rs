//! `[check]`: which measured values count.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::Quantity;
use super::setting::describe;
use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Checking {
    #[serde(rename = "min_cnr")]
    pub min_cnr_db: Option<f64>,
    #[serde(rename = "max_cnr")]
    pub max_cnr_db: Option<f64>,
    pub min_samples: u32,
}

const CNR: Quantity = Quantity::new("dB", -100.0..=100.0, 0.1);

describe! {
    Checking in "check";
    MIN_CNR(min_cnr_db) "min_cnr", "Lowest CNR", [CNR],
        "A weaker signal is noise. If not set, it depends on the instrument.";
    MAX_CNR(max_cnr_db) "max_cnr", "Highest CNR", [CNR],
        "A stronger signal is a hard target or cloud. If not set, it depends on the instrument.";
    MIN_SAMPLES(min_samples) "min_samples", "Fewest samples", [Quantity::new("", 1.0..=10_000.0, 0.1)],
        "A 10-minute mean needs this many.";
}

impl Default for Checking {
    fn default() -> Self {
        Self { min_cnr_db: None, max_cnr_db: None, min_samples: 10 }
    }
}

impl Checking {
    /// The CNR at which a value counts, for an instrument whose window is usually `usual_db`.
    pub fn cnr_window_db(&self, usual_db: &RangeInclusive<f64>) -> Result<RangeInclusive<f64>> {
        let lowest_db = self.min_cnr_db.unwrap_or(*usual_db.start());
        let highest_db = self.max_cnr_db.unwrap_or(*usual_db.end());
        if lowest_db < highest_db {
            return Ok(lowest_db..=highest_db);
        }
        let key = if self.min_cnr_db.is_some() { "check.min_cnr" } else { "check.max_cnr" };
        let problem = format!("no CNR lies between {lowest_db} dB and {highest_db} dB");
        Err(Error::new(problem, "set min_cnr below max_cnr").of_setting(key))
    }
}

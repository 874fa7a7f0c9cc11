//! `[check]`: which measured values count.

use serde::{Deserialize, Serialize};

use super::Quantity;
use super::setting::describe;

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

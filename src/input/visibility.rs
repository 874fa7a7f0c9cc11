//! A record of visibility, as airport and weather archives export it.

use std::collections::BTreeMap;

/// How often each visibility was observed.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct VisibilityRecord {
    /// The number of observations at each visibility, in whole metres.
    pub counts: BTreeMap<u32, usize>,
    pub warnings: Vec<String>,
}

impl VisibilityRecord {
    pub fn observations(&self) -> usize {
        self.counts.values().sum()
    }
}

//! What the project wants from a wind file.

use crate::project::Wind;

/// Open farmland, and the second of WAsP's standard classes.
const USUAL_ROUGHNESS_M: f64 = 0.03;

/// The user's choices, and what stands in for those not made.
#[derive(Debug, Clone, Copy)]
pub struct Request<'a> {
    pub wind: &'a Wind,
    pub hub_height_m: f64,
    /// Whether another height may stand in for one that has no data.
    pub may_change_height: bool,
}

impl Request<'_> {
    /// Of several heights, the one nearest this is taken.
    pub fn height_m(self) -> f64 {
        self.wind.rose_height_m.unwrap_or(self.hub_height_m)
    }

    pub fn roughness_m(self) -> f64 {
        self.wind.rose_roughness_m.unwrap_or(USUAL_ROUGHNESS_M)
    }
}

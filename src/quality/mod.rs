//! How good the data will be: uncertainty, range and availability.

/// Standard uncertainties of the horizontal wind at a point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Uncertainty {
    pub speed_mps: f64,
    pub direction_deg: f64,
    pub budget: Budget,
}

/// What each source adds to the speed uncertainty. They add in squares.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Budget {
    pub radial_speed_mps: f64,
    pub pointing_mps: f64,
    pub range_mps: f64,
    pub vertical_wind_mps: f64,
}

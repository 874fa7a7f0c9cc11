//! How good the data will be: uncertainty, range and availability.

mod availability;
mod range;
mod uncertainty;

pub use availability::Availability;
pub use range::{figure_of_merit, nominal_range_m};
pub use uncertainty::{Budget, Uncertainty, UncertaintyModel};

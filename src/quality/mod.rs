//! How good the data will be: uncertainty, range and availability.

mod availability;
mod beam_vector;
mod range;
mod reconstruction;
mod uncertainty;

pub use availability::Availability;
pub use beam_vector::{BeamVector, Vector};
pub use range::{figure_of_merit, nominal_range_m};
pub use reconstruction::Reconstruction;
pub use uncertainty::{Budget, Uncertainty, UncertaintyModel};

//! Runs the phases for a project, recomputing only what an edit touched.

mod outcome;

pub use outcome::{Climate, Design, Figures, PartnerLayers, Plan, Search, Survey, System};

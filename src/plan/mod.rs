//! Runs the phases for a project, recomputing only what an edit touched.

mod design;
mod outcome;
mod summary;

pub use design::lidars_at;
pub use outcome::{Climate, Design, Figures, PartnerLayers, Plan, Search, Survey, System};
pub use summary::{cover_in_words, tour_in_words};

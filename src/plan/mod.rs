//! Runs the phases for a project, recomputing only what an edit touched.

mod design;
mod memo;
mod outcome;
mod planner;
mod search;
mod summary;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

pub use design::lidars_at;
pub use memo::{Same, Stamps};
pub use outcome::{Analysis, Climate, Design, Figures, PartnerLayers, Plan, Search, System};
pub use planner::{Ground, Planner, imagery};
pub use search::{Candidate, Goal};
pub use summary::{cover_in_words, tour_in_words};

//! Runs the phases for a project, recomputing only what an edit touched.

mod design;
mod fitting;
mod loosening;
mod memo;
mod outcome;
mod planner;
mod proposal;
mod search;
mod summary;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod warnings;

pub use loosening::{Loosening, loosenings};
pub use memo::{Same, Stamps};
pub use outcome::{Analysis, Climate, Design, Figures, PartnerLayers, Plan, System};
pub use planner::{Ground, Planner, imagery};
pub use proposal::{Proposal, Scope, Search, adopt};
pub use search::Goal;
pub use summary::{cover_in_words, tour_in_words};

pub use crate::placement::RoomToMove;

/// Fewer samples than this do not make a sound ten-minute mean.
const FEWEST_SAMPLES: u64 = 10;

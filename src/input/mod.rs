//! Layouts, and records of wind and visibility, in the forms that people have them.

mod visibility;
mod wind;

pub use visibility::VisibilityRecord;
pub use wind::WindRose;

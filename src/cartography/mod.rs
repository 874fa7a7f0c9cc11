//! How a layer looks, the same in the window and in every export.

mod contours;
pub mod ink;
mod kind;
mod layer;
pub mod look;
mod relief;
mod steps;
mod symbology;

pub use contours::{Contours, contours};
pub use kind::{LayerKind, SiteLayer};
pub use layer::{MapLayer, Values};
pub use relief::{ReliefKey, relief_key, shaded_relief};
pub use steps::{round_step, ticks};
pub use symbology::{Ramp, Rgba, Swatch, Symbology};

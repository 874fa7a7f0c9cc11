//! Plans wind measurement campaigns with scanning lidars.

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
mod cartography;
mod demo;
mod error;
mod export;
mod files;
mod geometry;
mod input;
mod layers;
mod placement;
mod plan;
mod points;
mod progress;
mod project;
mod quality;
mod site;
#[cfg(test)]
mod testing;
mod trajectory;

pub use error::{Error, Result};

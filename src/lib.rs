//! Plans wind measurement campaigns with scanning lidars.
//!
//! The library does what `cpt plan` does: it takes a project file through the four phases, and
//! writes the exports. The project file and `plan.json` are the interfaces for details.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let folder = tempfile::tempdir()?;
//! let project = cpt::write_demo(folder.path())?;
//!
//! let campaign = cpt::Campaign::plan(project)?;
//! println!("{}", campaign.summary());
//!
//! let files = campaign.export(folder.path().join("plan"))?;
//! assert!(files.contains(&"plan.json".into()));
//! # Ok(())
//! # }
//! ```

#[cfg(test)]
mod architecture;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
mod campaign;
mod cartography;
mod check;
mod cli;
mod demo;
mod error;
mod export;
mod files;
mod geometry;
mod gui;
mod input;
mod layers;
mod logging;
mod measured;
mod placement;
mod plan;
mod pointing_calibration;
mod points;
mod progress;
mod project;
mod quality;
mod site;
mod speed_calibration;
mod statistics;
#[cfg(test)]
mod testing;
mod trajectory;
mod words;

pub use campaign::{Campaign, write_demo};
pub use cli::run_command_line;
pub use error::{Error, Result};

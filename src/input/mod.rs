//! Layouts, and records of wind and visibility, in the forms that people have them.
//!
//! What can be read in one way is read, however it is spelt. What had to be guessed or left out
//! gives a warning, and what could mean two things an error.

mod archive;
mod crs_search;
mod degrees;
#[cfg(test)]
mod fuzz;
mod land;
mod layout;
mod number;
mod record;
mod table;
mod text;
mod visibility;
mod wind;

use std::path::Path;

pub use crs_search::{CrsMatch, search_crs};
pub use land::is_land;
pub use layout::{Columns, Draft, Layout};
pub use visibility::VisibilityRecord;
pub use wind::WindRose;

/// In lower case; empty if there is none.
fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Without its folder, because warnings and captions go into the exports.
fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn name_file(warnings: &mut [String], path: &Path) {
    for warning in warnings {
        *warning = format!("{}: {warning}", file_name(path));
    }
}

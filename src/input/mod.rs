//! Layouts, and records of wind and visibility, in the forms that people have them.
//!
//! What can be read in one way is read, however it is spelt. What had to be guessed or left out
//! gives a warning, and what could mean two things an error.

mod archive;
mod budget;
mod contents;
mod crs_search;
mod degrees;
mod file_names;
#[cfg(test)]
pub mod fuzz;
mod includes;
mod land;
mod layout;
mod number;
mod reading;
mod record;
mod table;
mod text;
mod title;
mod unread_formats;
mod visibility;
mod wind;
mod yaml;

pub use crs_search::{CrsMatch, search_crs};
pub use degrees::{Axis, Degrees};
pub use file_names::file_name;
pub use includes::with_includes;
pub use land::is_land;
pub use layout::{Columns, Layout, RawLayout};
pub use number::{Notation, decimal};
pub use reading::{ColumnChoice, Reading};
pub use record::Gaps;
pub use table::{Expected, Row, Table, Title, column_name};
pub use text::quoted;
pub use visibility::VisibilityRecord;
pub use wind::{WindColumn, WindQuantity, WindRose, WindTable, WindcubeColumns};

//! Turbine layouts.
//!
//! Every format is first read into a [`RawLayout`]: rows of text, and a guess at what the columns hold.
//! The window lets the user correct the guess; from there on all formats take the same way.

mod columns;
mod crs_names;
mod features;
mod geojson;
mod heights;
mod place;
mod raw;
mod studies;
#[cfg(test)]
mod tests;
mod turbines;
mod vector;
mod windio;

pub use columns::Columns;
pub use raw::RawLayout;

use crate::error::{Error, Result};
use crate::geometry::{Crs, Xy};
use crate::project::{MAX_TURBINES, Turbine, Turbines, entry_key};
use place::Unplaced;

/// The turbines of a campaign, checked and in the working system.
#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    /// The working system.
    pub crs: Crs,
    /// Each has a name of its own, and a hub height or `z`.
    pub turbines: Vec<Turbine>,
    pub warnings: Vec<String>,
}

impl Layout {
    /// Reads the inline list, or else the file. The working system is by default the UTM zone of
    /// the layout's centre. A campaign with no turbines must name one.
    pub fn load(turbines: &Turbines, working_crs: Option<&str>) -> Result<Self> {
        let given = parse_setting(turbines.crs.as_deref(), "turbines.crs")?;
        let working = parse_setting(working_crs, "crs")?;
        match (&turbines.file, &turbines.list[..], working) {
            (Some(file), [], _) => {
                let mut raw = RawLayout::open(file)?;
                let crs = raw.settle(given, turbines.hub_height_m.is_some());
                raw.layout(crs.as_ref(), turbines.hub_height_m, working_crs)
            }
            (None, [], Some(crs)) => {
                if crs.is_geographic() {
                    crs.check_as_working_system(Xy::default())?;
                }
                Ok(Self { crs, turbines: Vec::new(), warnings: Vec::new() })
            }
            (None, [], None) => Err(Error::new(
                "the project has no turbines",
                "name a layout file, or set crs to plan for points of your own",
            )
            .of_setting("turbines.file")),
            (_, list, _) if list.len() > MAX_TURBINES => Err(too_many("turbines.list")),
            (_, list, working) => Unplaced {
                crs: given.or_else(|| working.clone()).ok_or_else(|| no_crs("the list"))?,
                turbines: list.to_vec(),
                places: (0..list.len()).map(|i| entry_key("turbines.list", i)).collect(),
                axes_are_named: true,
                warnings: Vec::new(),
            }
            .place(turbines.hub_height_m, working),
        }
    }
}

fn parse_setting(crs: Option<&str>, key: &str) -> Result<Option<Crs>> {
    crs.map(Crs::parse).transpose().map_err(|error| error.of_setting(key))
}

const GIVE_CRS: &str = "with crs under [turbines] or with --crs";

fn no_crs(source: &str) -> Error {
    Error::new(
        format!("{source} does not say which coordinate system it is in"),
        format!("name the system {GIVE_CRS}, such as EPSG:32630"),
    )
    .of_setting("turbines.crs")
}

fn too_many(key: &str) -> Error {
    Error::new(
        format!("there are more than {MAX_TURBINES} turbines, which is the limit"),
        "keep only those of this campaign",
    )
    .of_setting(key)
}

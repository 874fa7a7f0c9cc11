//! Turbine layouts.
//!
//! Every format is first read into a [`RawLayout`]: rows of text, and a guess at what the columns hold.
//! The window lets the user correct the guess; from there on all formats take the same way.

mod columns;
mod crs_names;
mod errors;
mod features;
mod geojson;
mod heights;
mod kml_data;
mod place;
mod raw;
mod studies;
#[cfg(test)]
mod tests;
mod turbines;
mod vector;
mod windio;

use std::sync::Arc;

pub use columns::Columns;
pub use place::Layout;
pub use raw::RawLayout;

use super::file_names::name_file;
use crate::error::{Error, Result};
use crate::geometry::{Crs, Xy};
use crate::project::{MAX_TURBINES, Turbines, entry_key};
use errors::{no_crs, too_many};
use place::Unplaced;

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
                let read =
                    |raw: &RawLayout| raw.layout(crs.as_ref(), turbines.hub_height_m, working_crs);
                let layout = read(&raw)?;
                // A Z that cannot be read as hubs leaves no doubt.
                let with_z_as_hub = heights::with_z_as_hub(raw).and_then(|raw| read(&raw).ok());
                Ok(Self { with_z_as_hub: with_z_as_hub.map(Arc::new), ..layout })
            }
            (None, [], Some(crs)) => {
                if crs.is_geographic() {
                    crs.check_as_working_system(Xy::default())?;
                }
                Ok(Self { crs, turbines: Vec::new(), warnings: Vec::new(), with_z_as_hub: None })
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

impl RawLayout {
    /// The turbines in the chosen columns. `crs` overrides what the file says, and the working
    /// system stands in for both. `hub_height_m` is for turbines that give no height.
    pub fn layout(
        &self,
        crs: Option<&Crs>,
        hub_height_m: Option<f64>,
        working_crs: Option<&str>,
    ) -> Result<Layout> {
        let working = parse_setting(working_crs, "crs")?;
        let layout = turbines::read(self, crs.or(self.crs.as_ref()), working.as_ref())
            .and_then(|mut unplaced| {
                unplaced.warnings.extend(heights::doubts(self, &unplaced.turbines, hub_height_m));
                unplaced.place(hub_height_m, working)
            })
            .map_err(
                |error| if hub_height_m.is_none() { heights::explain(self, error) } else { error },
            );
        let Some(file) = &self.file else { return layout };
        let mut layout = layout.map_err(|error| {
            // The working system is the project's choice, and no fault of this file.
            if error.setting() == Some("crs") { error } else { error.in_file(file) }
        })?;
        name_file(&mut layout.warnings, file);
        Ok(layout)
    }
}

fn parse_setting(crs: Option<&str>, key: &str) -> Result<Option<Crs>> {
    crs.map(Crs::parse).transpose().map_err(|error| error.of_setting(key))
}

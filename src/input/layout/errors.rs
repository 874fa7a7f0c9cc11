//! The refusals that several readers of layouts share.

use crate::error::Error;
use crate::project::MAX_TURBINES;

pub const GIVE_CRS: &str = "with crs under [turbines] or with --crs";

pub fn no_crs(source: &str) -> Error {
    Error::new(
        format!("{source} does not say which coordinate system it is in"),
        format!("name the system {GIVE_CRS}, such as EPSG:32630"),
    )
    .of_setting("turbines.crs")
}

pub fn too_many(key: &str) -> Error {
    Error::new(
        format!("there are more than {MAX_TURBINES} turbines, which is the limit"),
        "keep only those of this campaign",
    )
    .of_setting(key)
}

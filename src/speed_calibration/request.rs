//! What the user asks for.

use std::path::PathBuf;

use super::filters::WindFrom;
use super::mast::{MastColumns, MastTime};
use super::method::Method;
use super::stare::Aim;
use crate::geometry::Pointing;
use crate::measured::Reading;

/// What to calibrate, and how.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SpeedRequest {
    pub logs: Vec<PathBuf>,
    pub reading: Reading,
    /// If so, a better clock offset than that of `reading` is only reported.
    pub keeps_clock: bool,
    pub aim: Aim,
    pub pointing: Pointing,
    pub mast: PathBuf,
    pub columns: MastColumns,
    pub mast_time: MastTime,
    /// `None` to choose by the wind that there was.
    pub wind_from: Option<WindFrom>,
    pub method: Method,
}

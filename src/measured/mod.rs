//! What lidars log, read into one model: rays in time order, with one sign and in UTC.
//!
//! [`Logs::open`] finds the files and learns from the ends of each when it starts. [`Logs::rays`]
//! then parses them a batch at a time, so that a year takes no more memory than a day.

mod account;
mod convert;
mod formats;
mod log_file;
mod logs;
mod make;
pub mod netcdf;
mod ray;
mod reading;
mod search;
mod statistics;
mod stream;
#[cfg(test)]
mod tests;
mod time;

pub use account::Account;
pub use convert::{Installation, convert};
pub use formats::write_wind_scanner_row;
pub use logs::Logs;
pub use make::Make;
pub use ray::{Gate, Ray};
pub use reading::Reading;
pub use statistics::{PERIOD_S, Spread, WindSum, period_start_s};
pub use time::{interval_s, parse_time, utc};

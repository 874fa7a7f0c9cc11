//! What is kept of a lidar's rays as they pass: sums, and a few numbers for each ten minutes.

mod beam;
mod directions;
mod echoes;
mod lidar;
mod signal;
mod timing;

pub use beam::{BeamRecord, RadialPeriod, USABLE_GATE_M, Visit, Visits};
pub use directions::Direction;
pub use echoes::{NEAR_FIELD_M, Reflector};
pub use lidar::LidarRecord;
pub use signal::R80;
pub use timing::{Routine, Stretch, total_s};

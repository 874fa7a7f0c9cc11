//! The colours of what is drawn over the layers. Lidars and points take theirs from Okabe and Ito's
//! colour-blind-safe set.

use crate::project::AreaKind;

pub const TURBINE: [u8; 3] = [255, 255, 255];
pub const POINT: [u8; 3] = [52, 70, 110];
pub const TARGET: [u8; 3] = [200, 30, 30];
pub const MEASURED: [u8; 3] = [0, 158, 115];
pub const MISSED: [u8; 3] = [213, 94, 0];
pub const TRAJECTORY: [u8; 3] = [20, 20, 20];
const LIDARS: [[u8; 3]; 4] = [[230, 159, 0], [86, 180, 233], [204, 121, 167], [240, 228, 66]];

pub fn area(kind: AreaKind) -> [u8; 3] {
    match kind {
        AreaKind::NoGo => [200, 30, 30],
        AreaKind::Allowed => [0, 114, 178],
        AreaKind::Clearing => [120, 200, 80],
        AreaKind::Obstacle => [70, 45, 30],
    }
}

/// Of a design's lidar and its beams, by its place among all the design's lidars.
pub fn lidar(index: usize) -> [u8; 3] {
    LIDARS[index % LIDARS.len()]
}

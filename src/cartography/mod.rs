//! How a layer looks, the same in the window and in every export.

mod contours;
mod kind;
mod layer;
pub mod look;
mod relief;
mod symbology;

pub use contours::{Contours, contours};
pub use kind::{LayerKind, SiteLayer};
pub use layer::{MapLayer, Values};
pub use relief::{ReliefKey, relief_key, shaded_relief};
pub use symbology::{Ramp, Rgba, Swatch, Symbology};

/// The colours of what is drawn over the layers. Lidars and points take theirs from Okabe and Ito's colour-blind-safe set.
pub mod ink {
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
}

/// The largest of 1, 2 or 5 times a power of ten that is at most `length`: for scale bars and ticks.
pub fn round_step(length: f64) -> f64 {
    let decade = 10_f64.powf(length.log10().floor());
    [5.0, 2.0].into_iter().map(|step| step * decade).find(|&step| step <= length).unwrap_or(decade)
}

/// The multiples of `step` from `min` to `max`.
pub fn ticks(min: f64, max: f64, step: f64) -> impl Iterator<Item = f64> {
    ((min / step).ceil() as i64..=(max / step).floor() as i64).map(move |tick| tick as f64 * step)
}

//! A coarse map of the world's land, to show and check where a farm lands with no network.

use std::io::Cursor;
use std::sync::LazyLock;

use crate::geometry::{LonLat, wrap_azimuth_deg};

const CELLS_PER_DEG: f64 = 10.0;
const COLUMNS: usize = 3600;

/// A bit per cell from 180° W and 90° N, set where any land touches the cell. It stays packed as in
/// the PNG, because unpacking it would slow every start.
static MASK: LazyLock<Option<Vec<u8>>> = LazyLock::new(|| {
    let png = Cursor::new(include_bytes!("../../assets/world-land.png"));
    let mut reader = png::Decoder::new(png).read_info().ok()?;
    let mut bits = vec![0; reader.output_buffer_size()?];
    reader.next_frame(&mut bits).ok()?;
    Some(bits)
});

/// Whether there is land within about 10 km. Lakes count as land.
pub fn is_land(position: LonLat) -> bool {
    let column = (wrap_azimuth_deg(position.lon_deg + 180.0) * CELLS_PER_DEG) as usize;
    let row = ((90.0 - position.lat_deg).min(180.0) * CELLS_PER_DEG) as usize;
    let byte = MASK.as_ref().and_then(|bits| bits.get((row * COLUMNS + column) / 8));
    byte.is_some_and(|byte| byte >> (7 - column % 8) & 1 == 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn continents_and_islands_are_land_and_oceans_are_not() {
        let at = |(lon_deg, lat_deg)| is_land(LonLat { lon_deg, lat_deg });
        let (kassel, kohala, sao_tome, pole) =
            ((9.2, 51.3), (-155.85, 20.26), (6.6, 0.25), (0.0, -89.0));
        let either_side_of_180 = [(179.5, -16.5), (-179.0, 67.0), (179.0, 67.0)];
        for land in [kassel, kohala, sao_tome, pole].into_iter().chain(either_side_of_180) {
            assert!(at(land), "{land:?}");
        }
        for sea in [(0.0, 0.0), (2.0, 55.0), (-30.0, -16.5), (0.0, 67.0), (0.0, 90.0)] {
            assert!(!at(sea), "{sea:?}");
        }
    }
}

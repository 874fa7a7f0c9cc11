//! A coarse map of the world's land, to show and check where a farm lands with no network.

use std::sync::LazyLock;

use image::{GrayImage, ImageFormat};

use crate::geometry::{LonLat, wrap_azimuth_deg};

/// Cells of a tenth of a degree from 180° W and 90° N; not zero where any land touches the cell.
static MASK: LazyLock<GrayImage> = LazyLock::new(|| {
    let png = include_bytes!("../../assets/world-land.png");
    image::load_from_memory_with_format(png, ImageFormat::Png).unwrap_or_default().into_luma8()
});

/// Whether there is land within about 10 km. Lakes count as land.
pub fn is_land(position: LonLat) -> bool {
    let cells_per_deg = f64::from(MASK.width()) / 360.0;
    let column = wrap_azimuth_deg(position.lon_deg + 180.0) * cells_per_deg;
    let row = (90.0 - position.lat_deg) * cells_per_deg;
    MASK.get_pixel_checked(column as u32, row as u32).is_some_and(|cell| cell.0 != [0])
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

//! A small map of the world, to show at a glance where a layout lands.

use eframe::egui::{Color32, ColorImage, Context, Stroke, TextureHandle, TextureOptions, Ui, vec2};

use crate::cartography::ink;
use crate::geometry::{LonLat, turn_deg};
use crate::gui::theme::rgb;
use crate::input::is_land;

const SIZE_PX: [usize; 2] = [360, 240];
/// From the top of the map to its bottom: enough to know the country by its coasts.
const SPAN_DEG: f64 = 30.0;

/// The land round one place.
pub struct Whereabouts {
    texture: TextureHandle,
}

impl Whereabouts {
    pub fn new(context: &Context, centre: LonLat) -> Self {
        let [width, height] = SIZE_PX;
        let (lat_per_px, stretch) =
            (SPAN_DEG / height as f64, centre.lat_deg.to_radians().cos().max(0.3));
        let colour = |index: usize| {
            let (east_px, north_px) = (
                (index % width) as f64 - width as f64 / 2.0,
                height as f64 / 2.0 - (index / width) as f64,
            );
            let lon_deg = turn_deg(0.0, centre.lon_deg + east_px * lat_per_px / stretch);
            let lat_deg = (centre.lat_deg + north_px * lat_per_px).clamp(-90.0, 90.0);
            rgb(if is_land(LonLat { lon_deg, lat_deg }) {
                [232, 226, 210]
            } else {
                [160, 196, 222]
            })
        };
        let image = ColorImage::new(SIZE_PX, (0..width * height).map(colour).collect());
        Self { texture: context.load_texture("whereabouts", image, TextureOptions::LINEAR) }
    }

    pub fn show(&self, ui: &mut Ui) {
        let rect = ui.horizontal(|ui| ui.image((self.texture.id(), vec2(240.0, 160.0))).rect).inner;
        ui.painter().circle(rect.center(), 4.0, rgb(ink::MISSED), Stroke::new(1.5, Color32::WHITE));
    }
}

//! What the map knows about the place under the pointer.

use eframe::egui::{Color32, FontId, Painter, Rect, vec2};

use super::backdrop::DrawnLayer;
use crate::cartography::Symbology;
use crate::geometry::Xy;
use crate::gui::camera::Viewport;
use crate::plan::Analysis;

/// What a lidar under the pointer would reach.
pub struct Probe {
    pub at: Xy,
    /// Indices of points.
    pub reached: Vec<usize>,
    /// A line or two to show beside the pointer.
    words: String,
}

impl Probe {
    pub fn new(analysis: &Analysis, drawn: Option<&DrawnLayer>, at: Xy) -> Self {
        let (site, combined) = (&analysis.site, &analysis.layers.combined);
        let Some(cell) = site.grid().cell_at(at) else {
            return Self { at, reached: Vec::new(), words: "Out of range of every point".into() };
        };
        if let Some(exclusion) = analysis.exclusion_at(at) {
            return Self { at, reached: Vec::new(), words: format!("Excluded: {exclusion}") };
        }
        let reached: Vec<usize> = combined.at(cell).collect();
        let mut words = format!("Reaches {} of {} points", reached.len(), analysis.points().len());
        if let Some(DrawnLayer { partner_sets: Some(sets), anchor: Some(anchor), .. }) = drawn
            && sets.grid == combined.grid
        {
            words += &format!("\nMeasures {} with {anchor}", sets.at(cell).count());
        }
        Self { at, reached, words }
    }

    pub fn paint_words(&self, painter: &Painter, viewport: &Viewport) {
        let galley =
            painter.layout_no_wrap(self.words.clone(), FontId::proportional(13.0), Color32::WHITE);
        let furthest = viewport.rect.max - galley.size() - vec2(6.0, 4.0);
        let corner = (viewport.screen(self.at) + vec2(18.0, 12.0)).min(furthest);
        let plate = Rect::from_min_size(corner, galley.size()).expand2(vec2(5.0, 2.0));
        painter.rect_filled(plate, 3.0, Color32::from_black_alpha(215));
        painter.galley(corner, galley, Color32::WHITE);
    }
}

/// The position in both systems, the ground, the land cover and the layer's value.
pub fn readout(analysis: &Analysis, drawn: Option<&DrawnLayer>, at: Xy) -> String {
    let site = &analysis.site;
    let value = drawn.and_then(|DrawnLayer { layer, .. }| {
        let Symbology::Ramp(ramp) = &layer.symbology else { return None };
        let value = layer.value(layer.grid().cell_at(at)?)?;
        Some(format!("{}: {value:.*} {}", layer.kind.title(), ramp.decimals, ramp.unit))
    });
    let parts = [
        Some(format!("{at} ({})", site.crs)),
        site.crs.lon_lat(at).ok().map(|lon_lat| lon_lat.to_string()),
        site.orography.bilinear(at).map(|ground_m| format!("Ground {ground_m:.0} m")),
        site.land_cover
            .as_ref()
            .and_then(|cover| cover.class_at(at))
            .map(|class| class.name.to_owned()),
        value,
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("   ·   ")
}

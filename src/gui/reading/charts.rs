//! A rose and a distribution, small enough for a side panel.

use eframe::egui::{
    Align2, FontId, Mesh, Rect, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, WidgetType, pos2, vec2,
};

use crate::gui::theme::{ACCENT, SMALL_TEXT};
use crate::input::{VisibilityRecord, WindRose};

const ROSE_RADIUS: f32 = 44.0;
/// Room for a line of small text.
const LINE: f32 = 15.0;
const BAR_HEIGHT: f32 = 40.0;
/// Where each class of visibility starts, in km.
const CLASSES: [(u32, &str); 6] =
    [(0, "< 1"), (1, "1–2"), (2, "2–5"), (5, "5–10"), (10, "10–20"), (20, "≥ 20 km")];

/// With true north up. The longest petal reaches the ring.
pub fn rose(ui: &mut Ui, rose: &WindRose) {
    let size = vec2(2.0 * ROSE_RADIUS + 4.0, 2.0 * ROSE_RADIUS + LINE + 2.0);
    let (response, painter) = ui.allocate_painter(size, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Image, true, "Chart of the wind rose"));
    let centre = response.rect.center_bottom() - vec2(0.0, ROSE_RADIUS + 2.0);
    let (faint, font) = (ui.visuals().weak_text_color(), FontId::proportional(SMALL_TEXT));
    painter.circle_stroke(centre, ROSE_RADIUS, Stroke::new(0.5, faint));
    painter.text(response.rect.center_top(), Align2::CENTER_TOP, "N", font, faint);

    let (most, half_deg) = (rose.main_sector().1, 0.9 * 180.0 / rose.shares.len() as f64);
    for (centre_deg, share) in rose.sectors() {
        let length = ROSE_RADIUS * (share / most) as f32;
        let rim = (-2..=2).map(|step| {
            let azimuth_deg = centre_deg + half_deg * f64::from(step) / 2.0;
            centre + length * Vec2::angled((azimuth_deg - 90.0).to_radians() as f32)
        });
        // Smoothing would draw a spike at the tip of a thin polygon, so this is a bare mesh.
        let mut petal = Mesh::default();
        [centre]
            .into_iter()
            .chain(rim.clone())
            .for_each(|corner| petal.colored_vertex(corner, ACCENT));
        (1..5).for_each(|corner| petal.add_triangle(0, corner, corner + 1));
        painter.add(petal);
        for corner in [rim.clone().next(), rim.clone().next_back()].into_iter().flatten() {
            painter.line_segment([centre, corner], Stroke::new(0.7, ACCENT));
        }
        painter.add(Shape::line(rim.collect(), Stroke::new(0.7, ACCENT)));
    }
}

/// The share of the observations in each class.
pub fn visibility(ui: &mut Ui, record: &VisibilityRecord) {
    let size = vec2(ui.available_width(), BAR_HEIGHT + 2.0 * LINE);
    let (response, painter) = ui.allocate_painter(size, Sense::hover());
    response
        .widget_info(|| WidgetInfo::labeled(WidgetType::Image, true, "Chart of the visibility"));
    let (faint, font) = (ui.visuals().weak_text_color(), FontId::proportional(SMALL_TEXT - 1.5));
    let shares = shares_by_class(record);
    let most = shares.into_iter().fold(f32::MIN_POSITIVE, f32::max);
    let (width, base) = (size.x / CLASSES.len() as f32, response.rect.bottom() - LINE);
    for (i, ((_, label), share)) in CLASSES.into_iter().zip(shares).enumerate() {
        let (x, top) =
            (response.rect.left() + (i as f32 + 0.5) * width, base - BAR_HEIGHT * share / most);
        painter.rect_filled(
            Rect::from_x_y_ranges(x - 0.4 * width..=x + 0.4 * width, top..=base),
            0,
            ACCENT,
        );
        let percent = format!("{:.0} %", 100.0 * share);
        painter.text(
            pos2(x, top),
            Align2::CENTER_BOTTOM,
            percent,
            font.clone(),
            ui.visuals().text_color(),
        );
        painter.text(pos2(x, base + 1.0), Align2::CENTER_TOP, label, font.clone(), faint);
    }
    painter.hline(response.rect.x_range(), base, Stroke::new(0.5, faint));
}

fn shares_by_class(record: &VisibilityRecord) -> [f32; CLASSES.len()] {
    let mut counts = [0; CLASSES.len()];
    for (&seen_m, count) in &record.counts {
        counts[CLASSES.partition_point(|&(from_km, _)| 1000 * from_km <= seen_m) - 1] += count;
    }
    counts.map(|count| count as f32 / record.observations().max(1) as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_holds_its_lower_edge() {
        let counts = [(0, 1), (999, 1), (1000, 1), (19_999, 1), (20_000, 4)].into();
        let record = VisibilityRecord { counts, ..VisibilityRecord::default() };
        assert_eq!(shares_by_class(&record), [0.25, 0.125, 0.0, 0.0, 0.125, 0.5]);
    }
}

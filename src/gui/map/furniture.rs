//! The scale bar, the north arrow, the wind rose and the credits.

use eframe::egui::{Align2, FontId, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};

use super::camera::Viewport;
use super::symbols::{DARK, LIGHT};
use crate::cartography::round_step;
use crate::gui::theme::ACCENT;
use crate::input::WindRose;
use crate::plan::Analysis;

const MARGIN: f32 = 8.0;

pub fn paint(
    painter: &Painter,
    viewport: &Viewport,
    analysis: &Analysis,
    base_map_words: &[String],
) {
    let rect = viewport.rect;
    let scale = scale_bar(painter, viewport);
    let arrow = north_arrow(painter, scale.left_top() - vec2(0.0, 4.0));
    if let Some(rose) = &analysis.climate.rose {
        wind_rose(painter, arrow.left_top() - vec2(0.0, 4.0), rose, analysis.convergence_deg);
    }
    let credits: Vec<&str> =
        base_map_words.iter().map(String::as_str).chain(analysis.credits()).collect();
    if !credits.is_empty() {
        let width = rect.right() - scale.right() - 3.0 * MARGIN;
        let galley = painter.layout(credits.join(" · "), FontId::proportional(10.5), DARK, width);
        let place =
            Align2::RIGHT_BOTTOM.anchor_size(rect.right_bottom() - vec2(4.0, 2.0), galley.size());
        plate(painter, place.expand2(vec2(4.0, 2.0)));
        painter.galley(place.min, galley, DARK);
    }
}

fn plate(painter: &Painter, rect: Rect) -> Rect {
    painter.rect_filled(rect, 3.0, LIGHT.gamma_multiply(0.82));
    rect
}

fn scale_bar(painter: &Painter, viewport: &Viewport) -> Rect {
    let length_m = round_step(130.0 * viewport.camera.m_per_pt);
    let size = vec2(viewport.length_pt(length_m) + 16.0, 30.0);
    let rect = plate(
        painter,
        Align2::LEFT_BOTTOM.anchor_size(viewport.rect.left_bottom() + vec2(MARGIN, -MARGIN), size),
    );
    let (left, right) =
        (rect.left_bottom() + vec2(8.0, -6.0), rect.right_bottom() + vec2(-8.0, -6.0));
    painter.line(
        vec![left - vec2(0.0, 6.0), left, right, right - vec2(0.0, 6.0)],
        Stroke::new(1.6, DARK),
    );
    let text = if length_m >= 1000.0 {
        format!("{} km", length_m / 1000.0)
    } else {
        format!("{length_m} m")
    };
    painter.text(
        rect.center_top() + vec2(0.0, 4.0),
        Align2::CENTER_TOP,
        text,
        FontId::proportional(12.0),
        DARK,
    );
    rect
}

fn north_arrow(painter: &Painter, left_bottom: Pos2) -> Rect {
    let rect = plate(painter, Align2::LEFT_BOTTOM.anchor_size(left_bottom, vec2(42.0, 40.0)));
    let tip = rect.center_top() + vec2(0.0, 5.0);
    let blade = |side: f32| vec![tip, tip + vec2(6.0 * side, 18.0), tip + vec2(0.0, 13.0)];
    painter.add(Shape::convex_polygon(blade(-1.0), DARK, Stroke::NONE));
    painter.add(Shape::convex_polygon(blade(1.0), DARK.gamma_multiply(0.45), Stroke::NONE));
    painter.text(
        rect.center_bottom() - vec2(0.0, 2.0),
        Align2::CENTER_BOTTOM,
        "Grid N",
        FontId::proportional(11.0),
        DARK,
    );
    rect
}

/// Each petal points to where the wind comes from.
fn wind_rose(painter: &Painter, left_bottom: Pos2, rose: &WindRose, convergence_deg: f64) {
    const RADIUS: f32 = 38.0;
    let rect = plate(
        painter,
        Align2::LEFT_BOTTOM
            .anchor_size(left_bottom, vec2(2.0 * RADIUS + 14.0, 2.0 * RADIUS + 26.0)),
    );
    let centre = rect.center_top() + vec2(0.0, RADIUS + 6.0);
    let (largest, sector_deg) =
        (rose.shares.iter().copied().fold(0.0, f64::max), 360.0 / rose.shares.len() as f64);
    painter.circle_stroke(centre, RADIUS, Stroke::new(0.6, DARK));
    for (sector, share) in rose.shares.iter().enumerate().filter(|(_, share)| **share > 0.0) {
        let edge = |side: f64| {
            let grid_azimuth_deg = (sector as f64 + side) * sector_deg - convergence_deg;
            centre
                + RADIUS
                    * (share / largest) as f32
                    * Vec2::angled((grid_azimuth_deg - 90.0).to_radians() as f32)
        };
        painter.add(Shape::convex_polygon(
            vec![centre, edge(-0.42), edge(0.0), edge(0.42)],
            ACCENT,
            Stroke::NONE,
        ));
    }
    let caption = format!("Wind, ring {:.0} %", largest * 100.0);
    painter.text(
        rect.center_bottom() - vec2(0.0, 3.0),
        Align2::CENTER_BOTTOM,
        caption,
        FontId::proportional(11.0),
        DARK,
    );
}

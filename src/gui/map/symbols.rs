//! The map's symbols. Each has its own shape, so that none depends on colour, and a casing, so that
//! it shows on any ground. The map is light in both themes, so these do not follow the theme.

use eframe::egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2, vec2};

use crate::cartography::ink;
use crate::gui::theme::rgb;

pub const DARK: Color32 = Color32::from_rgb(22, 25, 30);
pub const LIGHT: Color32 = Color32::WHITE;
pub const ACCESS: Color32 = Color32::from_gray(70);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Symbol {
    /// Three blades.
    Turbine,
    /// A triangle.
    Lidar(Color32),
    /// A lidar of a design under comparison: a white triangle.
    Ghost,
    /// A diamond, while there is no lidar to judge it by.
    Point,
    /// A disc.
    Measured(Color32),
    /// A cross.
    Missed,
    /// A small pale diamond.
    Off,
    /// A square.
    Mast,
}

impl Symbol {
    pub fn paint(self, painter: &Painter, at: Pos2) {
        let outline = Stroke::new(1.4, DARK);
        let corners = |count: usize, radius: f32| -> Vec<Pos2> {
            let turn = |corner| std::f32::consts::TAU * (corner as f32 / count as f32 - 0.25);
            (0..count).map(|corner| at + radius * Vec2::angled(turn(corner))).collect()
        };
        let polygon = |count, radius, fill| {
            painter.add(Shape::convex_polygon(
                corners(count, radius),
                fill,
                Stroke::new(4.0, LIGHT),
            ));
            painter.add(Shape::convex_polygon(corners(count, radius), fill, outline));
        };
        let strokes = |tips: Vec<Pos2>, passes: [Stroke; 2]| {
            painter.extend(passes.into_iter().flat_map(|pass| {
                tips.iter().map(move |&tip| Shape::line_segment([at, tip], pass))
            }));
        };
        match self {
            Self::Turbine => strokes(
                corners(3, 6.5),
                [Stroke::new(3.6, DARK), Stroke::new(1.7, rgb(ink::TURBINE))],
            ),
            Self::Lidar(colour) => polygon(3, 10.0, colour),
            Self::Ghost => polygon(3, 9.0, LIGHT),
            Self::Point => polygon(4, 6.5, DARK),
            Self::Off => polygon(4, 5.0, Color32::LIGHT_GRAY),
            Self::Measured(colour) => {
                painter.circle_filled(at, 7.5, LIGHT);
                painter.circle(at, 5.0, colour, outline);
            }
            Self::Missed => {
                let tips = [vec2(5.5, 5.5), vec2(-5.5, 5.5), vec2(-5.5, -5.5), vec2(5.5, -5.5)]
                    .map(|tip| at + tip);
                strokes(
                    tips.to_vec(),
                    [Stroke::new(6.5, LIGHT), Stroke::new(3.5, rgb(ink::MISSED))],
                );
            }
            Self::Mast => {
                painter.rect(
                    Rect::from_center_size(at, Vec2::splat(10.0)),
                    0.0,
                    LIGHT,
                    outline,
                    StrokeKind::Middle,
                );
                painter.circle_filled(at, 1.8, DARK);
            }
        }
    }
}

/// A ring round a symbol that is selected, under the pointer, or reached from there.
pub fn ring(painter: &Painter, at: Pos2, radius: f32) {
    painter.circle_stroke(at, radius - 1.0, Stroke::new(4.0, DARK));
    painter.circle_stroke(at, radius, Stroke::new(2.0, LIGHT));
}

/// The ground that a point or a mast represents.
pub fn disc(painter: &Painter, centre: Pos2, radius: f32) {
    painter.circle(
        centre,
        radius,
        LIGHT.gamma_multiply(0.10),
        Stroke::new(2.2, Color32::from_black_alpha(90)),
    );
    painter.circle_stroke(centre, radius + 0.6, Stroke::new(1.0, LIGHT));
}

/// A line with a casing; dashed with dashes and gaps of `dash_pt`, if given.
pub fn line(
    painter: &Painter,
    path: &[Pos2],
    stroke: Stroke,
    casing: Color32,
    dash_pt: Option<f32>,
) {
    let length_pt: f32 = path.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
    for pass in [Stroke::new(stroke.width + 1.2, casing), stroke] {
        // Zoomed far in, a path is miles long, and nearly all its dashes would be off the screen.
        match dash_pt.filter(|dash_pt| length_pt < 4000.0 * dash_pt) {
            Some(dash_pt) => painter.extend(Shape::dashed_line(path, pass, dash_pt, dash_pt)),
            None => painter
                .extend(path.windows(2).map(|ends| Shape::line_segment([ends[0], ends[1]], pass))),
        }
    }
}

pub fn circle_path(centre: Pos2, radius: f32) -> Vec<Pos2> {
    const SIDES: u8 = 180;
    (0..=SIDES)
        .map(|side| {
            centre
                + radius * Vec2::angled(std::f32::consts::TAU * f32::from(side) / f32::from(SIDES))
        })
        .collect()
}

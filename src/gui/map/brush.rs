//! Paints the shapes of [`crate::cartography::look`]. The map is light in both themes.

use eframe::egui::{self, Align2, Color32, FontId, Mesh, Painter, Pos2, Rect, Stroke, Vec2, vec2};

use crate::cartography::Rgba;
use crate::cartography::look::{Anchor, HALO, INK, Line, Pen, Shape, Spot, polar};
use crate::gui::theme::rgba;

/// Zoomed far in, a line is miles long, and nearly all its dashes would be off the screen.
const MOST_DASHES: f32 = 4000.0;

#[derive(Clone, Copy)]
pub struct Brush<'a> {
    pub painter: &'a Painter,
    /// Where the spot (0, 0) lies on the screen.
    pub origin: Pos2,
}

impl Brush<'_> {
    pub fn screen(&self, [x, y]: Spot) -> Pos2 {
        self.origin + vec2(x as f32, y as f32)
    }

    pub fn shapes(&self, shapes: impl IntoIterator<Item = Shape>) {
        let rim_of = |rim: Option<Pen>| rim.map_or(Stroke::NONE, stroke);
        for shape in shapes {
            match shape {
                Shape::Path { spots, pen } => self.path(&spots, pen),
                Shape::Polygon { corners, fill, rim } => {
                    let corners = corners.into_iter().map(|spot| self.screen(spot)).collect();
                    self.painter.add(egui::Shape::convex_polygon(corners, rgba(fill), rim_of(rim)));
                }
                Shape::Circle { centre, radius, fill, rim } => {
                    self.painter.circle(
                        self.screen(centre),
                        radius as f32,
                        rgba(fill),
                        rim_of(rim),
                    );
                }
                Shape::Text { at, anchor, size, words } => self.text(at, anchor, size, words),
            }
        }
    }

    pub fn line(&self, spots: &[Spot], line: Line) {
        line.pens().into_iter().for_each(|pen| self.path(spots, pen));
    }

    pub fn path(&self, spots: &[Spot], pen: Pen) {
        let path: Vec<Pos2> = spots.iter().map(|&spot| self.screen(spot)).collect();
        let length: f32 = path.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
        match pen.dash.map(|dash| dash as f32).filter(|dash| length < MOST_DASHES * dash) {
            Some(dash) => {
                self.painter.extend(egui::Shape::dashed_line(&path, stroke(pen), dash, dash))
            }
            None => {
                let view = self.painter.clip_rect();
                let segments = path.windows(2).map(|ends| [ends[0], ends[1]]);
                let in_view = segments.filter(|&[a, b]| view.intersects(Rect::from_two_pos(a, b)));
                self.painter
                    .extend(in_view.map(|ends| egui::Shape::line_segment(ends, stroke(pen))));
            }
        }
    }

    /// Fills pieces that meet, with no seams between them.
    pub fn fill(&self, pieces: impl Iterator<Item = [Spot; 4]>, colour: Rgba) {
        let mut mesh = Mesh::default();
        for corners in pieces {
            let first = mesh.vertices.len() as u32;
            corners
                .into_iter()
                .for_each(|spot| mesh.colored_vertex(self.screen(spot), rgba(colour)));
            mesh.add_triangle(first, first + 1, first + 2);
            mesh.add_triangle(first, first + 2, first + 3);
        }
        self.painter.add(mesh);
    }

    /// A ring round a sign that is selected, under the pointer, or reached from there.
    pub fn ring(&self, centre: Spot, radius: f32) {
        let centre = self.screen(centre);
        self.painter.circle_stroke(centre, radius - 1.0, Stroke::new(4.0, Color32::WHITE));
        self.painter.circle_stroke(centre, radius, Stroke::new(2.0, rgba(INK)));
    }

    pub fn text_width(&self, words: &str, size: f64) -> f64 {
        let font = FontId::proportional(size as f32);
        self.painter.layout_no_wrap(words.into(), font, Color32::PLACEHOLDER).size().x.into()
    }

    fn text(&self, at: Spot, anchor: Anchor, size: f64, words: String) {
        let font = FontId::proportional(size as f32);
        let galley = self.painter.layout_no_wrap(words, font, Color32::PLACEHOLDER);
        let align = match anchor {
            Anchor::Start => Align2::LEFT_CENTER,
            Anchor::Middle => Align2::CENTER_CENTER,
            Anchor::End => Align2::RIGHT_CENTER,
        };
        let corner = align.anchor_size(self.screen(at), galley.size()).min.round();
        // egui cannot outline text, so the halo is the text itself, shifted all round. The font is
        // thin, and is drawn twice to hold its own against the map.
        let halo = (0..8).map(|step| {
            let [x, y] = polar([0.0; 2], HALO.width / 2.0, 45.0 * f64::from(step));
            (vec2(x as f32, y as f32), HALO.colour)
        });
        for (shift, colour) in halo.chain([(Vec2::ZERO, INK); 2]) {
            self.painter.galley(corner + shift, galley.clone(), rgba(colour));
        }
    }
}

pub fn stroke(pen: Pen) -> Stroke {
    Stroke::new(pen.width as f32, rgba(pen.colour))
}

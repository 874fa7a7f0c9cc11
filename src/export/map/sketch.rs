//! One map as it is put together, with its legend.

use maud::{Markup, html};

use super::draw;
use super::embed::{self, Edges};
use super::legend::Legend;
use crate::cartography::MapLayer;
use crate::cartography::look::{Frame, LAYER_OPACITY, Labeller, Line, Sign};
use crate::error::Result;
use crate::export::svg::{self, MUTED, Px};
use crate::geometry::Xy;

/// A map in the making.
pub struct Sketch {
    pub frame: Frame,
    /// From the bottom up.
    pub marks: Vec<Markup>,
    pub labeller: Labeller,
    pub legend: Legend,
}

impl Sketch {
    pub fn drape(&mut self, layer: &MapLayer) -> Result<()> {
        let colour = |cell| {
            let [r, g, b, a] = layer.value(cell).map_or([0; 4], |it| layer.symbology.colour(it));
            [r, g, b, (f64::from(a) * LAYER_OPACITY) as u8]
        };
        self.marks.push(embed::image(&self.frame, layer.grid(), Edges::Sharp, colour)?);
        Ok(())
    }

    /// Draws lines and explains them, if there are any.
    pub fn lines(&mut self, label: &str, data: String, line: Line) {
        if !data.is_empty() {
            self.marks.push(draw::lines(&data, line));
            self.legend.add_line(label, line);
        }
    }

    pub fn sign(&mut self, sign: Sign, place: Xy) {
        let spot = self.frame.spot(place);
        self.marks.push(draw::shapes(sign.shapes(spot)));
        self.labeller.reserve(spot, [sign.radius(); 2]);
    }

    /// Draws a sign at each place and explains it, if there are any.
    pub fn signs(&mut self, sign: Sign, places: impl Iterator<Item = Xy>) {
        if places.map(|place| self.sign(sign, place)).count() > 0 {
            self.legend.add(sign.title(), |spot| draw::shapes(sign.shapes(spot)));
        }
    }

    pub fn name(&mut self, name: &str, place: Xy, sign: Sign) {
        let label = self.labeller.place(name, sign, self.frame.spot(place), svg::text_width);
        self.marks.push(draw::shapes(label));
    }

    pub fn finish(self, title: &str) -> Markup {
        let [width, height] = self.frame.size;
        let (legend, bottom) = self.legend.finish();
        let content = html! {
            rect width=(Px(width)) height=(Px(height)) fill="#eceeef" {}
            @for mark in self.marks { (mark) }
            // Paper over what runs off the foot of the map: far cheaper to draw than a clip.
            rect y=(Px(height)) width=(Px(width)) height=(Px(bottom - height + 1.0)) fill="#fff" {}
            rect x="0.5" y="0.5" width=(Px(width - 1.0)) height=(Px(height - 1.0)) fill="none"
                stroke=(MUTED) {}
            (legend)
        };
        svg::drawing([width, bottom], title, &content)
    }
}

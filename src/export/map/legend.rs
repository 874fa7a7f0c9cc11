//! The key under a map. Its entries flow from left to right, line after line.

use maud::{Markup, html};

use super::draw;
use crate::cartography::look::Line;
use crate::cartography::{MapLayer, Ramp, Symbology};
use crate::export::picture::{hex, ramp_label};
use crate::export::svg::{Anchor, INK, MUTED, Px, Spot, path, text, text_width};

const TEXT_SIZE: f64 = 13.0;
const NOTE_SIZE: f64 = 10.5;
const LINE_HEIGHT: f64 = 23.0;
const SIGN_WIDTH: f64 = 26.0;
const GAP: f64 = 18.0;
const MARGIN: f64 = 4.0;

pub struct Legend {
    width: f64,
    /// The left end of the next entry, at half its height.
    cursor: Spot,
    entries: Vec<Markup>,
}

impl Legend {
    /// An empty legend under a map of this size.
    pub fn under([width, height]: Spot) -> Self {
        Self { width, cursor: [MARGIN, height + 18.0], entries: Vec::new() }
    }

    /// `sign` draws itself round a spot.
    pub fn add(&mut self, label: &str, sign: impl FnOnce(Spot) -> Markup) {
        let [x, y] = self.claim(SIGN_WIDTH + 4.0 + text_width(label, TEXT_SIZE));
        self.entries.push(sign([x + SIGN_WIDTH / 2.0, y]));
        self.entries.push(text([x + SIGN_WIDTH + 4.0, y], Anchor::Start, TEXT_SIZE, INK, label));
    }

    pub fn add_line(&mut self, label: &str, line: Line) {
        self.add(label, |[x, y]| draw::lines(&path([[x - 12.0, y], [x + 12.0, y]]), line));
    }

    /// The colours of a layer as they show on the map, where it has this `opacity`.
    pub fn add_layer(&mut self, layer: &MapLayer, opacity: f64) {
        match &layer.symbology {
            Symbology::Ramp(ramp) => self.add_ramp(ramp, opacity),
            Symbology::Classes(swatches) => {
                for swatch in swatches.iter().filter(|swatch| swatch.colour[3] > 0) {
                    self.add(&swatch.label, |spot| {
                        html! { g opacity=(opacity) { (draw::patch(spot, &swatch.colour)) } }
                    });
                }
            }
        }
    }

    fn add_ramp(&mut self, ramp: &Ramp, opacity: f64) {
        const BAR_WIDTH: f64 = 144.0;
        let [low, high] = [ramp.min, ramp.max].map(|value| ramp_label(ramp, value));
        if low == high {
            let colour = ramp.colour(ramp.max);
            return self
                .add(&high, |at| html! { g opacity=(opacity) { (draw::patch(at, &colour)) } });
        }
        let low_width = text_width(&low, TEXT_SIZE) + 6.0;
        let [x, y] = self.claim(low_width + BAR_WIDTH + 6.0 + text_width(&high, TEXT_SIZE));
        let left = x + low_width;
        self.entries.push(html! {
            (text([left - 6.0, y], Anchor::End, TEXT_SIZE, INK, &low))
            g opacity=(opacity) {
                // Each step runs on under the next, which leaves no seam between them.
                @for step in 0..24_u8 {
                    @let offset = BAR_WIDTH * f64::from(step) / 24.0;
                    rect x=(Px(left + offset)) y=(Px(y - 6.0)) width=(Px(BAR_WIDTH - offset))
                        height="12" fill=(hex(&ramp.at_share(f32::from(step) / 23.0))) {}
                }
            }
            (text([left + BAR_WIDTH + 6.0, y], Anchor::Start, TEXT_SIZE, INK, &high))
        });
    }

    /// A line of its own that says what follows.
    pub fn add_heading(&mut self, words: &str) {
        self.start_line(LINE_HEIGHT);
        let spot = self.claim(text_width(words, TEXT_SIZE));
        self.entries.push(text(spot, Anchor::Start, TEXT_SIZE, INK, words));
    }

    /// Small print, wrapped at its spaces.
    pub fn add_note(&mut self, note: &str) {
        self.start_line(20.0);
        let mut words = note.split(' ').peekable();
        while let Some(first) = words.next() {
            let mut line = first.to_owned();
            let room = self.width - 2.0 * MARGIN;
            while let Some(word) =
                words.next_if(|word| text_width(&format!("{line} {word}"), NOTE_SIZE) <= room)
            {
                line = format!("{line} {word}");
            }
            self.start_line(14.0);
            let spot = self.claim(room);
            self.entries.push(text(spot, Anchor::Start, NOTE_SIZE, MUTED, &line));
        }
    }

    /// The drawing, and how far down the page it ends.
    pub fn finish(self) -> (Markup, f64) {
        (html! { @for entry in self.entries { (entry) } }, self.cursor[1] + 13.0)
    }

    fn claim(&mut self, width: f64) -> Spot {
        if self.cursor[0] + width > self.width {
            self.start_line(LINE_HEIGHT);
        }
        let spot = self.cursor;
        self.cursor[0] += width + GAP;
        spot
    }

    /// Moves down by `step`, unless the line is still empty.
    fn start_line(&mut self, step: f64) {
        if self.cursor[0] > MARGIN {
            self.cursor = [MARGIN, self.cursor[1] + step];
        }
    }
}

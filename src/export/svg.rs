//! What the maps and the charts share in drawing SVG. Positions are on the page, with y down.

use std::fmt::{self, Write};

use maud::{Markup, Render, html};

use super::text::{printable, rounded};
use crate::cartography::look::furniture::petals;
pub use crate::cartography::look::{Anchor, Spot, polar};
pub use crate::cartography::ticks;
use crate::input::WindRose;

pub const INK: &str = "#1d2730";
pub const MUTED: &str = "#5b6770";
pub const RULE: &str = "#d5dade";
pub const ACCENT: &str = "#0072b2";
pub const WARNING: &str = "#d55e00";
/// Of the numbers on a chart's axes.
pub const TICK_SIZE: f64 = 10.0;
const FONTS: &str = "Helvetica, Arial, sans-serif";

/// A length on the page, written as short as the eye allows.
#[derive(Clone, Copy)]
pub struct Px(pub f64);

impl fmt::Display for Px {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        rounded(self.0, 1).fmt(f)
    }
}

impl Render for Px {
    fn render_to(&self, buffer: &mut String) {
        buffer.push_str(&self.to_string());
    }
}

/// A drawing that stands alone or within HTML.
pub fn drawing([width, height]: Spot, title: &str, content: &Markup) -> Markup {
    html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (Px(width)) " " (Px(height)) }
            role="img" aria-label=(printable(title)) font-family=(FONTS) { (content) }
    }
}

/// Path data for a line through `spots`. It breaks where one is not finite.
pub fn path(spots: impl IntoIterator<Item = Spot>) -> String {
    let (mut data, mut command) = (String::new(), 'M');
    for [x, y] in spots {
        if x.is_finite() && y.is_finite() {
            // Writing to a string cannot fail.
            let _ = write!(data, "{command}{} {}", Px(x), Px(y));
            command = 'L';
        } else {
            command = 'M';
        }
    }
    data
}

pub fn stroke(data: &str, colour: &str, width: f64) -> Markup {
    html! { path d=(data) fill="none" stroke=(colour) stroke-width=(width) {} }
}

pub fn dashed(data: &str, colour: &str, width: f64) -> Markup {
    let dashes = format!("{} {}", Px(4.0 * width), Px(3.0 * width));
    html! { g stroke-dasharray=(dashes) { (stroke(data, colour, width)) } }
}

/// One line of text, centred in height on its position.
pub fn text([x, y]: Spot, anchor: Anchor, size: f64, colour: &str, words: &str) -> Markup {
    let anchor = match anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    html! {
        text x=(Px(x)) y=(Px(y + 0.35 * size)) font-size=(size) text-anchor=(anchor) fill=(colour) {
            (printable(words))
        }
    }
}

/// About how wide `words` are in a sans-serif font, erring on the wide side.
pub fn text_width(words: &str, size: f64) -> f64 {
    let em = |c: char| match c {
        ' ' | 'i' | 'j' | 'l' | 't' | 'f' | 'r' | '.' | ',' | ';' | ':' | '(' | ')' | '-' => 0.32,
        'm' | 'w' | 'M' | 'W' => 0.86,
        'A'..='Z' => 0.68,
        '\u{2e80}'.. => 1.0,
        _ => 0.56,
    };
    size * words.chars().map(em).sum::<f64>()
}

/// A petal for each sector, towards where the wind comes from. The longest is `radius`.
pub fn rose_petals(rose: &WindRose, centre: Spot, radius: f64) -> Markup {
    let petals: String = petals(rose, centre, radius, 0.0).map(|it| path(it) + "Z").collect();
    html! { path d=(petals) fill=(ACCENT) fill-opacity="0.8" {} }
}

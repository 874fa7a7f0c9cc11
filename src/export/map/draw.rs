//! The shapes of [`crate::cartography::look`] as SVG.

use maud::{Markup, html};

use crate::cartography::Rgba;
use crate::cartography::look::{HALO, INK, Line, Pen, Shape, Spot};
use crate::export::picture::hex;
use crate::export::svg::{Px, path, text};

pub fn shapes(shapes: impl IntoIterator<Item = Shape>) -> Markup {
    html! { @for it in shapes { (shape(it)) } }
}

fn shape(shape: Shape) -> Markup {
    match shape {
        Shape::Path { spots, pen } => {
            stroked(Some(pen), &html! { path d=(path(spots)) fill="none" {} })
        }
        Shape::Polygon { corners, fill, rim } => stroked(rim, &area(&(path(corners) + "Z"), fill)),
        Shape::Circle { centre: [x, y], radius, fill, rim } => {
            let circle = html! {
                circle cx=(Px(x)) cy=(Px(y)) r=(Px(radius)) fill=(hex(&fill))
                    fill-opacity=[opacity(fill)] {}
            };
            stroked(rim, &circle)
        }
        Shape::Text { at, anchor, size, words } => {
            let text = text(at, anchor, size, &hex(&INK), &words);
            stroked(Some(HALO), &html! { g paint-order="stroke" { (text) } })
        }
    }
}

/// Any number of lines of one kind, given as path data.
pub fn lines(data: &str, line: Line) -> Markup {
    html! { @for pen in line.pens() { (stroked(Some(pen), &html! { path d=(data) fill="none" {} })) } }
}

/// What closed path data encloses.
pub fn area(data: &str, fill: Rgba) -> Markup {
    html! { path d=(data) fill=(hex(&fill)) fill-opacity=[opacity(fill)] fill-rule="evenodd" {} }
}

/// A colour in a legend.
pub fn patch([x, y]: Spot, colour: &[u8]) -> Markup {
    html! { rect x=(Px(x - 9.0)) y=(Px(y - 6.0)) width="18" height="12" fill=(hex(colour)) {} }
}

fn stroked(pen: Option<Pen>, content: &Markup) -> Markup {
    let Some(Pen { colour, width, dash }) = pen else { return content.clone() };
    html! {
        g stroke=(hex(&colour)) stroke-opacity=[opacity(colour)] stroke-width=(format!("{width:.2}"))
            stroke-dasharray=[dash] stroke-linejoin="round" { (content) }
    }
}

fn opacity([.., opacity]: Rgba) -> Option<String> {
    (opacity < 255).then(|| format!("{:.2}", f64::from(opacity) / 255.0))
}

//! What tells the reader where and how large: coordinates, scale bar, north arrow and wind rose.

use maud::{Markup, html};

use super::frame::Frame;
use super::labels::{Labeller, haloed};
use crate::cartography::round_step;
use crate::export::svg::{self, Anchor, INK, MUTED, Px, Spot, path, stroke, text};
use crate::geometry::{Bounds, Xy};
use crate::input::WindRose;

/// Eastings along the top edge and northings down the left.
pub fn coordinates(frame: &Frame) -> Markup {
    let (Bounds { min, max }, [width, height]) = (frame.bounds, frame.size);
    let step_m = round_step(frame.bounds.width_m() / 3.5);
    let eastings = svg::ticks(min.x, max.x, step_m).map(|m| (m, frame.spot(Xy::new(m, 0.0))[0]));
    let northings = svg::ticks(min.y, max.y, step_m).map(|m| (m, frame.spot(Xy::new(0.0, m))[1]));
    let label = |spot, anchor, words: String| haloed(&text(spot, anchor, 11.0, INK, &words));
    html! {
        @for (metres, x) in eastings.filter(|(_, x)| (40.0..width - 70.0).contains(x)) {
            (stroke(&path([[x, 0.0], [x, 7.0]]), INK, 1.0))
            (label([x, 16.0], Anchor::Middle, format!("{metres:.0} E")))
        }
        @for (metres, y) in northings.filter(|(_, y)| (35.0..height - 55.0).contains(y)) {
            (stroke(&path([[0.0, y], [7.0, y]]), INK, 1.0))
            (label([10.0, y], Anchor::Start, format!("{metres:.0} N")))
        }
    }
}

pub fn scale_bar(frame: &Frame, labeller: &mut Labeller) -> Markup {
    let length_m = round_step(frame.bounds.width_m() / 4.5);
    let (left, y, length) = (18.0, frame.size[1] - 18.0, frame.px(length_m));
    labeller.reserve([left + length / 2.0, y - 7.0], [length / 2.0 + 4.0, 15.0]);
    let words =
        if length_m < 1000.0 { format!("{length_m} m") } else { format!("{} km", length_m / 1e3) };
    let bar = path([[left, y - 6.0], [left, y], [left + length, y], [left + length, y - 6.0]]);
    html! {
        (stroke(&bar, "#fff", 4.5))
        (stroke(&bar, INK, 1.8))
        (haloed(&text([left + length / 2.0, y - 12.0], Anchor::Middle, 13.0, INK, &words)))
    }
}

pub fn north_arrow(frame: &Frame, labeller: &mut Labeller) -> Markup {
    let (x, y) = (frame.size[0] - 32.0, 16.0);
    labeller.reserve([x, y + 22.0], [24.0, 26.0]);
    let arrow = path([[x, y], [x + 8.0, y + 28.0], [x, y + 22.0], [x - 8.0, y + 28.0]]);
    html! {
        path d={ (arrow) "Z" } fill=(INK) stroke="#fff" {}
        (haloed(&text([x, y + 39.0], Anchor::Middle, 12.0, INK, "Grid N")))
    }
}

/// In the lower right corner, turned from true north to the map's.
pub fn wind_rose(
    rose: &WindRose,
    convergence_deg: f64,
    frame: &Frame,
    labeller: &mut Labeller,
) -> Markup {
    const RADIUS: f64 = 50.0;
    let centre @ [x, y]: Spot = frame.size.map(|side| side - RADIUS - 14.0);
    labeller.reserve(centre, [RADIUS; 2]);
    html! {
        circle cx=(Px(x)) cy=(Px(y)) r=(RADIUS) fill="#fff" fill-opacity="0.8" stroke=(MUTED)
            stroke-width="0.6" {}
        g transform={ "rotate(" (Px(-convergence_deg)) " " (Px(x)) " " (Px(y)) ")" } {
            (svg::rose_petals(rose, centre, RADIUS - 5.0))
        }
        (haloed(&text([x, y - RADIUS - 9.0], Anchor::Middle, 12.0, INK, "Wind from")))
    }
}

//! The beams from above, coloured by how they do, with the hard targets.

use maud::{Markup, html};

use crate::check::outcome::Outcome;
use crate::export::svg::{self, Anchor, INK, Px, Spot, path, stroke};
use crate::export::text::printable;
use crate::geometry::{Bounds, Xy};

const SIZE: Spot = [680.0, 300.0];
const MARGIN: f64 = 24.0;
const LABEL_SIZE: f64 = 9.0;

pub fn css([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub fn beams(outcome: &Outcome) -> Option<Markup> {
    let place = |point: usize| outcome.plan.analysis.points()[point].position.xy();
    let lidars = outcome.lidars.iter().map(|lidar| lidar.lidar.position.xy());
    let bounds =
        Bounds::around(lidars.chain(outcome.points.iter().map(|point| place(point.index))))?;
    let room = SIZE.map(|side| side - 2.0 * MARGIN);
    let per_m = (room[0] / bounds.width_m().max(1.0)).min(room[1] / bounds.height_m().max(1.0));
    let centre = bounds.centre();
    let spot = |at: Xy| {
        [SIZE[0] / 2.0 + (at.x - centre.x) * per_m, SIZE[1] / 2.0 - (at.y - centre.y) * per_m]
    };
    let label = |[x, y]: Spot, words: &str| {
        svg::text([x + 7.0, y - 6.0], Anchor::Start, LABEL_SIZE, INK, &printable(words))
    };
    let content = html! {
        @for lidar in &outcome.lidars {
            @for beam in &lidar.beams {
                @let ends = [lidar.lidar.position.xy(), place(beam.planned.point)].map(spot);
                (stroke(&path(ends), &css(outcome.beam_health(lidar, beam).rgb()), 1.2))
            }
        }
        @for lidar in &outcome.lidars {
            @let [x, y] = spot(lidar.lidar.position.xy());
            rect x=(Px(x - 4.0)) y=(Px(y - 4.0)) width="8" height="8" fill=(INK) {}
            (label([x, y], lidar.name()))
        }
        @for point in &outcome.points {
            @let [x, y] = spot(place(point.index));
            circle cx=(Px(x)) cy=(Px(y)) r="4" fill=(css(outcome.point_health(point).rgb())) stroke="#fff" {}
            (label([x, y], &point.name))
        }
        @for target in outcome.findings.iter().filter_map(|finding| finding.target()) {
            @let [x, y] = spot(target.position.xy());
            @for side in [-4.0, 4.0] { (stroke(&path([[x - 4.0, y - side], [x + 4.0, y + side]]), INK, 1.8)) }
        }
    };
    Some(svg::drawing(SIZE, "The beams from above", &content))
}

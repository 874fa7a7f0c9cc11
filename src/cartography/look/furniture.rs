//! What tells the reader where and how large: coordinates, scale bar, north arrow and wind rose.
//! Each keeps the labels off its place.

use super::frame::Frame;
use super::labels::Labeller;
use super::shape::{Anchor, INK, Pen, Shape, Spot, WHITE, polar};
use crate::cartography::{round_step, ticks};
use crate::geometry::{Bounds, Xy};
use crate::input::WindRose;

const PETAL: [u8; 4] = [0, 114, 178, 204];

/// All of it. The `rose` is turned by `convergence_deg`, from true north to the map's.
pub fn all(
    frame: &Frame,
    rose: Option<&WindRose>,
    convergence_deg: f64,
    labeller: &mut Labeller,
) -> Vec<Shape> {
    let mut shapes = coordinates(frame, labeller);
    shapes.extend(north_arrow(frame, labeller));
    shapes.extend(scale_bar(frame, labeller));
    shapes.extend(rose.into_iter().flat_map(|it| wind_rose(it, convergence_deg, frame, labeller)));
    shapes
}

fn text(at: Spot, size: f64, words: impl Into<String>) -> Shape {
    Shape::Text { at, anchor: Anchor::Middle, size, words: words.into() }
}

/// Eastings along the top edge and northings down the left.
fn coordinates(frame: &Frame, labeller: &mut Labeller) -> Vec<Shape> {
    let (Bounds { min, max }, [width, height]) = (frame.bounds, frame.size);
    let step_m = round_step(frame.bounds.width_m() / 3.0).max(1.0);
    let tick = |from, to| Shape::Path { spots: vec![from, to], pen: Pen::new(INK, 1.0) };
    let mut shapes = Vec::new();
    for easting in ticks(min.x, max.x, step_m) {
        let [x, _] = frame.spot(Xy::new(easting, 0.0));
        if (40.0..width - 85.0).contains(&x) {
            labeller.reserve([x, 12.0], [28.0, 12.0]);
            shapes.push(tick([x, 0.0], [x, 7.0]));
            shapes.push(text([x, 16.0], 11.0, format!("{easting:.0} E")));
        }
    }
    for northing in ticks(min.y, max.y, step_m) {
        let [_, y] = frame.spot(Xy::new(0.0, northing));
        if (35.0..height - 55.0).contains(&y) {
            labeller.reserve([35.0, y], [35.0, 7.0]);
            shapes.push(tick([0.0, y], [7.0, y]));
            let words = format!("{northing:.0} N");
            shapes.push(Shape::Text { at: [10.0, y], anchor: Anchor::Start, size: 11.0, words });
        }
    }
    shapes
}

/// In the lower left corner.
pub fn scale_bar(frame: &Frame, labeller: &mut Labeller) -> Vec<Shape> {
    let length_m = round_step(frame.bounds.width_m() / 4.5);
    let (left, y, length) = (18.0, frame.size[1] - 18.0, frame.px(length_m));
    labeller.reserve([left + length / 2.0, y - 7.0], [length / 2.0 + 4.0, 15.0]);
    let words =
        if length_m < 1000.0 { format!("{length_m} m") } else { format!("{} km", length_m / 1e3) };
    let spots = vec![[left, y - 6.0], [left, y], [left + length, y], [left + length, y - 6.0]];
    vec![
        Shape::Path { spots: spots.clone(), pen: Pen::new(WHITE, 4.5) },
        Shape::Path { spots, pen: Pen::new(INK, 1.8) },
        text([left + length / 2.0, y - 12.0], 13.0, words),
    ]
}

/// In the upper right corner.
fn north_arrow(frame: &Frame, labeller: &mut Labeller) -> Vec<Shape> {
    let (x, y) = (frame.size[0] - 32.0, 16.0);
    labeller.reserve([x, y + 22.0], [24.0, 26.0]);
    let corners = vec![[x, y], [x + 8.0, y + 28.0], [x, y + 22.0], [x - 8.0, y + 28.0]];
    vec![
        Shape::Polygon { corners, fill: INK, rim: Some(Pen::new(WHITE, 1.0)) },
        text([x, y + 39.0], 12.0, "Grid N"),
    ]
}

/// In the lower right corner.
fn wind_rose(
    rose: &WindRose,
    convergence_deg: f64,
    frame: &Frame,
    labeller: &mut Labeller,
) -> Vec<Shape> {
    let radius = (frame.size[1] / 10.0).clamp(30.0, 50.0);
    let centre @ [x, y] = frame.size.map(|side| side - radius - 14.0);
    labeller.reserve([x, y - 8.0], [radius, radius + 8.0]);
    let rim = Some(Pen::new(INK, 0.5));
    let mut shapes = vec![Shape::Circle { centre, radius, fill: [255, 255, 255, 204], rim }];
    let petals = petals(rose, centre, radius - 5.0, -convergence_deg);
    shapes.extend(petals.map(|corners| Shape::Polygon { corners, fill: PETAL, rim: None }));
    shapes.push(text([x, y - radius - 9.0], 12.0, "Wind from"));
    shapes
}

/// The outline of each sector, towards where its wind comes from. The longest reaches `radius`,
/// and true north lies `north_deg` clockwise from up.
pub fn petals(
    rose: &WindRose,
    centre: Spot,
    radius: f64,
    north_deg: f64,
) -> impl Iterator<Item = Vec<Spot>> {
    let most = rose.shares.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let half_deg = 0.88 * 180.0 / rose.shares.len() as f64;
    rose.sectors().filter(|&(_, share)| share > 0.0).map(move |(from_deg, share)| {
        let rim = (-2..=2).map(|step| north_deg + from_deg + half_deg * f64::from(step) / 2.0);
        let rim = rim.map(|angle_deg| polar(centre, radius * share / most, angle_deg));
        std::iter::once(centre).chain(rim).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scale_bar_is_as_long_as_it_says() {
        // Ten metres to a point.
        let frame = Frame::around(Bounds::at(Xy::default()).grown(4500.0), [900.0, 900.0]);
        let bar = scale_bar(&frame, &mut Labeller::new(frame.size));
        let [_, Shape::Path { spots, .. }, Shape::Text { words, .. }] = bar.as_slice() else {
            panic!("{bar:?}")
        };
        assert_eq!((words.as_str(), spots[2][0] - spots[1][0]), ("2 km", 200.0));
    }
}

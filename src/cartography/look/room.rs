//! A lidar's room to move: ground of any shape, with holes, in the lidar's colour.

use geo::{LinesIter, MultiPolygon};

use super::shape::with_opacity;
use crate::cartography::symbology::Rgba;
use crate::geometry::{Bounds, Xy};
use crate::placement::RoomToMove;

pub const ROOM_TITLE: &str = "Room to move";

pub fn room_fill(colour: [u8; 3]) -> Rgba {
    with_opacity(colour, 0.4)
}

/// The closed edges of the ground and of its holes.
pub fn room_outlines(room: &RoomToMove) -> impl Iterator<Item = impl Iterator<Item = Xy>> {
    let rings =
        room.ground.iter().flat_map(|it| std::iter::once(it.exterior()).chain(it.interiors()));
    rings.map(|ring| ring.coords().map(|corner| Xy::new(corner.x, corner.y)))
}

/// The room, and enough round it to find the way there. `None` if there is no room.
pub fn close_up(room: &RoomToMove) -> Option<Bounds> {
    let bounds = Bounds::around(room_outlines(room).flatten())?;
    Some(bounds.grown((0.25 * bounds.width_m().max(bounds.height_m())).max(120.0)))
}

/// The ground in level strips, for a painter that fills only convex shapes.
pub fn trapezia(ground: &MultiPolygon) -> Vec<[Xy; 4]> {
    let mut levels: Vec<f64> = ground.lines_iter().map(|edge| edge.start.y).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    let mut trapezia = Vec::new();
    for (&south, &north) in levels.iter().zip(levels.iter().skip(1)) {
        let spans = |edge: &geo::Line| {
            edge.start.y.min(edge.end.y) <= south && edge.start.y.max(edge.end.y) >= north
        };
        let ends = |edge: geo::Line| {
            [south, north]
                .map(|y| Xy::new(edge.start.x + (y - edge.start.y) / edge.dy() * edge.dx(), y))
        };
        let mut sides: Vec<[Xy; 2]> = ground.lines_iter().filter(spans).map(ends).collect();
        sides.sort_by(|a, b| (a[0].x + a[1].x).total_cmp(&(b[0].x + b[1].x)));
        let pairs = sides.as_chunks().0.iter();
        trapezia.extend(pairs.map(|[west, east]| [west[0], east[0], east[1], west[1]]));
    }
    trapezia
}

#[cfg(test)]
mod tests {
    use geo::{Area, polygon};

    use super::*;

    #[test]
    fn the_strips_cover_the_ground_and_not_its_hole() {
        let ground = MultiPolygon(vec![polygon!(
            exterior: [(x: 0., y: 0.), (x: 90., y: 10.), (x: 80., y: 70.), (x: 40., y: 45.), (x: 5., y: 80.)],
            interiors: [[(x: 20., y: 15.), (x: 20., y: 30.), (x: 50., y: 30.)]],
        )]);
        let area = |[a, b, c, d]: [Xy; 4]| (b.x - a.x + c.x - d.x) / 2.0 * (d.y - a.y);
        let covered: f64 = trapezia(&ground).into_iter().map(area).sum();
        assert!((covered - ground.unsigned_area()).abs() < 1e-9, "{covered}");
    }
}

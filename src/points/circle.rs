//! The smallest enclosing circle, by Welzl's algorithm in its iterative form: linear expected time.

use crate::geometry::Xy;

#[derive(Clone, Copy)]
struct Circle {
    centre: Xy,
    radius_m: f64,
}

impl Circle {
    fn on_diameter(a: Xy, b: Xy) -> Self {
        Self { centre: a.towards(b, 0.5), radius_m: a.distance_m(b) / 2.0 }
    }

    /// `None` for positions in a line.
    fn through(a: Xy, b: Xy, c: Xy) -> Option<Self> {
        let (bx, by, cx, cy) = (b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y);
        let (b2, c2, area) = (bx * bx + by * by, cx * cx + cy * cy, 2.0 * (bx * cy - by * cx));
        let centre = Xy::new(a.x + (cy * b2 - by * c2) / area, a.y + (bx * c2 - cx * b2) / area);
        let radius_m = centre.distance_m(a);
        radius_m.is_finite().then_some(Self { centre, radius_m })
    }

    fn holds(self, position: Xy) -> bool {
        self.centre.distance_m(position) <= self.radius_m + super::TOLERANCE_M / 10.0
    }
}

/// The centre of the smallest circle that holds every position.
pub fn enclosing_centre(mut positions: Vec<Xy>) -> Xy {
    // A layout lists its turbines row by row, which is the algorithm's worst order.
    fastrand::Rng::with_seed(0).shuffle(&mut positions);
    let first = positions.first().copied().unwrap_or_default();
    let mut circle = Circle::on_diameter(first, first);
    for (i, &a) in positions.iter().enumerate() {
        if circle.holds(a) {
            continue;
        }
        circle = Circle::on_diameter(a, a);
        for (j, &b) in positions[..i].iter().enumerate() {
            if circle.holds(b) {
                continue;
            }
            circle = Circle::on_diameter(a, b);
            for &c in &positions[..j] {
                if !circle.holds(c) {
                    circle = Circle::through(a, b, c).unwrap_or(circle);
                }
            }
        }
    }
    circle.centre
}

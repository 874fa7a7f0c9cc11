//! Names beside their signs, placed so that none covers another.

use super::shape::{Anchor, Shape, Spot};
use super::signs::Sign;

const MOST_CHARS: usize = 24;
/// Between a sign and its name: close if there is room.
const GAPS: [f64; 2] = [1.5, 9.0];
/// Right, left, above, below, then the corners.
const SIDES: [Spot; 8] = [
    [1.0, 0.0],
    [-1.0, 0.0],
    [0.0, -1.0],
    [0.0, 1.0],
    [1.0, -0.7],
    [-1.0, -0.7],
    [1.0, 0.7],
    [-1.0, 0.7],
];

/// A rectangle of the page.
#[derive(Clone, Copy)]
struct Patch {
    centre: Spot,
    half: Spot,
}

impl Patch {
    fn overlaps(&self, other: &Self) -> bool {
        [0, 1].into_iter().all(|axis| {
            (self.centre[axis] - other.centre[axis]).abs() < self.half[axis] + other.half[axis]
        })
    }

    fn lies_within(&self, size: Spot) -> bool {
        [0, 1].into_iter().all(|axis| {
            (self.half[axis]..=size[axis] - self.half[axis]).contains(&self.centre[axis])
        })
    }
}

/// Places labels first come, first served. One that finds no room is left out, unless it is a lidar's.
pub struct Labeller {
    size: Spot,
    taken: Vec<Patch>,
}

impl Labeller {
    pub fn new(size: Spot) -> Self {
        Self { size, taken: Vec::new() }
    }

    /// Keeps labels off the rectangle that reaches `half` each way from `centre`.
    pub fn reserve(&mut self, centre: Spot, half: Spot) {
        self.taken.push(Patch { centre, half });
    }

    /// The name of the `sign` at `spot`. `width_of` measures a text of a given size.
    pub fn place(
        &mut self,
        name: &str,
        sign: Sign,
        spot: Spot,
        width_of: impl FnOnce(&str, f64) -> f64,
    ) -> Option<Shape> {
        let words = match name.char_indices().nth(MOST_CHARS) {
            Some((end, _)) => format!("{}…", &name[..end]),
            None => name.to_owned(),
        };
        let size = sign.text_size();
        let half = [width_of(&words, size) / 2.0 + 1.0, size * 0.55];
        let beside = |gap: f64| {
            SIDES.map(|side| Patch {
                centre: [0, 1].map(|i| spot[i] + side[i] * (sign.radius() + gap + half[i])),
                half,
            })
        };
        let mut on_page = GAPS.into_iter().flat_map(beside).filter(|it| it.lies_within(self.size));
        let forced = on_page.clone().next().filter(|_| matches!(sign, Sign::Lidar(_)));
        let patch =
            on_page.find(|it| !self.taken.iter().any(|taken| taken.overlaps(it))).or(forced)?;
        self.taken.push(patch);
        Some(Shape::Text { at: patch.centre, anchor: Anchor::Middle, size, words })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_labels_never_overlap_or_leave_the_page() {
        let mut labeller = Labeller::new([200.0, 100.0]);
        for number in 0..40 {
            labeller.place("P10", Sign::Point, [f64::from(number) * 5.0, 50.0], |_, _| 22.0);
        }
        let placed = &labeller.taken;
        assert!((5..40).contains(&placed.len()), "{}", placed.len());
        for (index, patch) in placed.iter().enumerate() {
            assert!(patch.lies_within([200.0, 100.0]));
            assert!(!placed[..index].iter().any(|earlier| earlier.overlaps(patch)));
        }
    }
}

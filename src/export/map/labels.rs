//! Names beside their symbols, placed so that none covers another.

use maud::{Markup, html};

use crate::export::svg::{Anchor, INK, Spot, text, text_width};

const MOST_CHARS: usize = 24;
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

/// Places labels first come, first served. One that finds no room is left out.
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

    /// The label of a symbol that reaches `radius` from `spot`.
    pub fn place(&mut self, name: &str, spot: Spot, radius: f64, size: f64) -> Markup {
        let name = match name.char_indices().nth(MOST_CHARS) {
            Some((end, _)) => format!("{}…", &name[..end]),
            None => name.to_owned(),
        };
        let half = [text_width(&name, size) / 2.0 + 1.0, size * 0.55];
        let beside = |side: Spot| Patch {
            centre: [0, 1].map(|axis| spot[axis] + side[axis] * (radius + 1.5 + half[axis])),
            half,
        };
        let free = SIDES.into_iter().map(beside).find(|patch| {
            patch.lies_within(self.size) && !self.taken.iter().any(|taken| taken.overlaps(patch))
        });
        let Some(patch) = free else { return html! {} };
        self.taken.push(patch);
        haloed(&text(patch.centre, Anchor::Middle, size, INK, &name))
    }
}

/// Text with a white rim, readable over any ground.
pub fn haloed(text: &Markup) -> Markup {
    html! {
        g stroke="#fff" stroke-opacity="0.85" stroke-width="3" stroke-linejoin="round"
            paint-order="stroke" { (text) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_labels_never_overlap_or_leave_the_page() {
        let mut labeller = Labeller::new([200.0, 100.0]);
        for number in 0..40 {
            labeller.place("P10", [f64::from(number) * 5.0, 50.0], 4.0, 12.0);
        }
        let placed = &labeller.taken;
        assert!((5..40).contains(&placed.len()), "{}", placed.len());
        for (index, patch) in placed.iter().enumerate() {
            assert!(patch.lies_within([200.0, 100.0]));
            assert!(!placed[..index].iter().any(|earlier| earlier.overlaps(patch)));
        }
    }
}

//! Rectangles of a source's pixels, and their values.

use std::ops::Range;

/// A position this near a pixel's side, in pixels, is on it.
const SIDE_TOLERANCE: f64 = 0.01;

/// A rectangle of pixels.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Window {
    pub columns: Range<i64>,
    pub rows: Range<i64>,
}

impl Window {
    /// The pixels that lie within `margin` pixels of an extent given in pixel coordinates.
    pub fn around([min, max]: [[f64; 2]; 2], margin: [f64; 2]) -> Self {
        // Far beyond any raster, yet safe to add and subtract.
        let whole = |pixel: f64| pixel.floor().clamp(-1e12, 1e12) as i64;
        let [columns, rows] =
            [0, 1].map(|axis| whole(min[axis] - margin[axis])..whole(max[axis] + margin[axis]) + 1);
        Self { columns, rows }
    }

    pub fn size(&self) -> (usize, usize) {
        let length = |range: &Range<i64>| (range.end - range.start) as usize;
        (length(&self.columns), length(&self.rows))
    }

    pub fn corner(&self) -> (isize, isize) {
        (self.columns.start as isize, self.rows.start as isize)
    }

    pub fn overlap(&self, other: &Self) -> Option<Self> {
        let shared = |a: &Range<i64>, b: &Range<i64>| {
            Some(a.start.max(b.start)..a.end.min(b.end)).filter(|range| !range.is_empty())
        };
        Some(Self {
            columns: shared(&self.columns, &other.columns)?,
            rows: shared(&self.rows, &other.rows)?,
        })
    }

    /// The smallest window that holds both.
    pub fn hull(self, other: Self) -> Self {
        let both = |a: Range<i64>, b: Range<i64>| a.start.min(b.start)..a.end.max(b.end);
        Self { columns: both(self.columns, other.columns), rows: both(self.rows, other.rows) }
    }

    /// Parts of at most this size, in row-major order.
    pub fn split(self, [width, height]: [i64; 2]) -> impl Iterator<Item = Self> {
        let parts = |range: Range<i64>, length: i64| {
            let end = range.end;
            range.step_by(length as usize).map(move |start| start..(start + length).min(end))
        };
        parts(self.rows, height).flat_map(move |rows| {
            parts(self.columns.clone(), width)
                .map(move |columns| Self { columns, rows: rows.clone() })
        })
    }

    /// The place of a pixel among the window's values.
    fn index(&self, column: i64, row: i64) -> usize {
        (row - self.rows.start) as usize * self.size().0 + (column - self.columns.start) as usize
    }

    /// For each row that two windows share, its places among the values of each.
    fn shared_rows(&self, other: &Self) -> impl Iterator<Item = [Range<usize>; 2]> {
        self.overlap(other).into_iter().flat_map(move |Self { columns, rows }| {
            rows.map(move |row| {
                [self, other].map(|of| of.index(columns.start, row)..of.index(columns.end, row))
            })
        })
    }

    pub fn shifted(&self, [columns, rows]: [i64; 2]) -> Self {
        Self {
            columns: self.columns.start + columns..self.columns.end + columns,
            rows: self.rows.start + rows..self.rows.end + rows,
        }
    }
}

/// Source values in a window; NaN where there is none.
#[derive(Debug)]
pub struct Pixels {
    window: Window,
    columns: usize,
    values: Vec<f32>,
}

/// The box that a cell takes in, in pixel coordinates: pixel `n` runs from `n` to `n + 1`.
#[derive(Debug, Clone, Copy)]
pub struct Footprint {
    pub centre: [f64; 2],
    /// Half the box's size; half a pixel unless the mesh is coarser than the source.
    pub reach: [f64; 2],
}

impl Pixels {
    pub fn unknown(window: Window) -> Self {
        let (columns, rows) = window.size();
        Self { window, columns, values: vec![f32::NAN; columns * rows] }
    }

    /// Takes the values of another window wherever there is none yet.
    pub fn fill_gaps(&mut self, other: &Window, values: &[f32]) {
        for [own, theirs] in self.window.shared_rows(other) {
            for (known, &offered) in self.values[own].iter_mut().zip(&values[theirs]) {
                *known = if known.is_nan() { offered } else { *known };
            }
        }
    }

    /// Writes the pixels that another window shares into its values.
    pub fn copy_to(&self, other: &Window, values: &mut [f32]) {
        for [own, theirs] in self.window.shared_rows(other) {
            values[theirs].copy_from_slice(&self.values[own]);
        }
    }

    #[cfg(test)]
    pub fn values(&self) -> &[f32] {
        &self.values
    }

    /// `count` pixels of a row, if the window holds them all.
    pub fn run(&self, [column, row]: [i64; 2], count: usize) -> Option<&[f32]> {
        let Window { columns, rows } = &self.window;
        let is_inside =
            rows.contains(&row) && columns.start <= column && column + count as i64 <= columns.end;
        is_inside.then(|| &self.values[self.window.index(column, row)..][..count])
    }

    /// `position` counted from the window's corner.
    #[inline]
    fn local(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [x - self.window.columns.start as f64, y - self.window.rows.start as f64]
    }

    #[inline]
    pub fn nearest(&self, position: [f64; 2]) -> Option<f32> {
        let [x, y] = self.local(position);
        let (column, row) = (x as u32 as usize, y as u32 as usize);
        let is_inside = x >= 0.0 && y >= 0.0 && column < self.columns;
        self.values
            .get(row * self.columns + column)
            .copied()
            .filter(|value| is_inside && !value.is_nan())
    }

    /// The pixel that holds the position, or the highest of those on whose side it lies.
    #[inline]
    pub fn highest_touching(&self, [x, y]: [f64; 2]) -> Option<f32> {
        let (west, east) = (x - SIDE_TOLERANCE, x + SIDE_TOLERANCE);
        let (north, south) = (y - SIDE_TOLERANCE, y + SIDE_TOLERANCE);
        let at = |x, y| self.nearest([x, y]).unwrap_or(f32::NAN);
        let highest =
            at(west, north).max(at(east, north)).max(at(west, south)).max(at(east, south));
        (!highest.is_nan()).then_some(highest)
    }

    /// `None` unless all four pixels are known.
    #[inline]
    pub fn bilinear(&self, position: [f64; 2]) -> Option<f32> {
        let [x, y] = self.local(position).map(|pixels| pixels - 0.5);
        let (column, row) = (x as u32, y as u32);
        if !(x >= 0.0 && y >= 0.0 && column as usize + 1 < self.columns) {
            return None;
        }
        let start = row as usize * self.columns + column as usize;
        let square = self.values.get(start..start + self.columns + 2)?;
        let between = |a: f64, b: f64, share: f64| a + share * (b - a);
        let along =
            |at: usize| between(square[at].into(), square[at + 1].into(), x - f64::from(column));
        let value = between(along(0), along(self.columns), y - f64::from(row));
        (!value.is_nan()).then_some(value as f32)
    }

    /// The one value under the footprint, if there is only one.
    pub fn uniform(&self, Footprint { centre, reach }: Footprint) -> Option<f32> {
        let (value, [x, y]) = (self.nearest(centre)?, self.local(centre));
        let columns = (x - reach[0]) as usize..((x + reach[0]) as usize + 1).min(self.columns);
        let rows = (y - reach[1]) as usize..((y + reach[1]) as usize + 1).min(self.window.size().1);
        let is_uniform = |row: usize| {
            self.values[row * self.columns..][columns.clone()]
                .iter()
                .fold(true, |all, &other| all & (other == value))
        };
        rows.into_iter().all(is_uniform).then_some(value)
    }

    /// Calls `visit` with each known pixel under the footprint and its share of it. Returns whether
    /// there was an unknown one too.
    pub fn for_each_under(
        &self,
        Footprint { centre, reach }: Footprint,
        mut visit: impl FnMut(f32, f64),
    ) -> bool {
        let mut has_void = false;
        let centre = self.local(centre);
        let shares = |axis: usize, count: usize| {
            let (from, to) = (centre[axis] - reach[axis], centre[axis] + reach[axis]);
            (from as usize..(to.ceil() as usize).min(count))
                .map(move |pixel| {
                    (pixel, (to.min(pixel as f64 + 1.0) - from.max(pixel as f64)) / (to - from))
                })
                // Rounding must not draw in the neighbours of a box that ends on a pixel's edge.
                .filter(|&(_, share)| share > 1e-8)
        };
        for (row, row_share) in shares(1, self.window.size().1) {
            for (column, column_share) in shares(0, self.columns) {
                let value = self.values[row * self.columns + column];
                if value.is_nan() {
                    has_void = true;
                } else {
                    visit(value, row_share * column_share);
                }
            }
        }
        has_void
    }
}

impl Footprint {
    #[inline]
    pub fn is_one_pixel(&self) -> bool {
        self.reach == [0.5; 2]
    }
}

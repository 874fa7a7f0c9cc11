//! How the source pixels round a cell become the cell's value.

use super::LandCover;
use super::sheet::Window;

/// Source values in a window; NaN where there is none.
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

/// One cell's value in the making. Sources are offered in order of preference.
pub trait Kernel: Copy + Default + Send {
    type Value: Copy + Send + Sync;

    fn gather(&mut self, pixels: &Pixels, footprint: Footprint);
    /// Offers the known value of a pixel that is the cell itself.
    fn take(&mut self, value: f32);
    fn value(&self) -> Self::Value;
}

impl Pixels {
    pub fn unknown(window: Window) -> Self {
        let (columns, rows) = window.size();
        Self { window, columns, values: vec![f32::NAN; columns * rows] }
    }

    /// Takes the values of a part of the window wherever there is none yet.
    pub fn fill_gaps(&mut self, part: &Window, values: &[f32]) {
        for (row, line) in part.rows.clone().zip(values.chunks(part.size().0)) {
            let start = self.index(part.columns.start, row);
            for (known, &offered) in self.values[start..].iter_mut().zip(line) {
                *known = if known.is_nan() { offered } else { *known };
            }
        }
    }

    /// `count` pixels of a row, if the window holds them all.
    pub fn run(&self, [column, row]: [i64; 2], count: usize) -> Option<&[f32]> {
        let Window { columns, rows } = &self.window;
        let is_inside =
            rows.contains(&row) && columns.start <= column && column + count as i64 <= columns.end;
        is_inside.then(|| &self.values[self.index(column, row)..][..count])
    }

    fn index(&self, column: i64, row: i64) -> usize {
        (row - self.window.rows.start) as usize * self.columns
            + (column - self.window.columns.start) as usize
    }

    /// `position` counted from the window's corner.
    #[inline]
    fn local(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [x - self.window.columns.start as f64, y - self.window.rows.start as f64]
    }

    #[inline]
    fn nearest(&self, position: [f64; 2]) -> Option<f32> {
        let [x, y] = self.local(position);
        let (column, row) = (x as u32 as usize, y as u32 as usize);
        let is_inside = x >= 0.0 && y >= 0.0 && column < self.columns;
        self.values
            .get(row * self.columns + column)
            .copied()
            .filter(|value| is_inside && !value.is_nan())
    }

    /// `None` unless all four pixels are known.
    #[inline]
    fn bilinear(&self, position: [f64; 2]) -> Option<f32> {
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
    fn uniform(&self, Footprint { centre, reach }: Footprint) -> Option<f32> {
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
    fn for_each_under(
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
    fn is_one_pixel(&self) -> bool {
        self.reach == [0.5; 2]
    }
}

/// The mean under the footprint, which for a footprint of one pixel is bilinear interpolation.
///
/// The first source that knows the whole footprint decides. Failing that, the parts are pooled, so
/// tiles of different pixel sizes still meet smoothly.
#[derive(Debug, Clone, Copy, Default)]
pub struct Mean {
    sum: f32,
    share: f32,
    centre_is_known: bool,
    is_whole: bool,
    is_beside_void: bool,
}

impl Mean {
    #[inline]
    fn whole(sum: f32) -> Self {
        Self { sum, share: 1.0, centre_is_known: true, is_whole: true, is_beside_void: false }
    }
}

impl Kernel for Mean {
    /// The mean, and whether it is only an estimate because a void was left out of it.
    type Value = (f32, bool);

    #[inline]
    fn gather(&mut self, pixels: &Pixels, footprint: Footprint) {
        if self.is_whole {
            return;
        }
        if footprint.is_one_pixel()
            && let Some(value) = pixels.bilinear(footprint.centre)
        {
            *self = Self::whole(value);
            return;
        }
        let (mut sum, mut share) = (0.0, 0.0);
        let has_void = pixels.for_each_under(footprint, |value, part| {
            sum += f64::from(value) * part;
            share += part;
        });
        if share > 1.0 - 1e-6 {
            *self = Self::whole((sum / share) as f32);
        } else {
            self.sum += sum as f32;
            self.share += share as f32;
            self.is_beside_void |= has_void && footprint.is_one_pixel();
            self.centre_is_known |= pixels.nearest(footprint.centre).is_some();
        }
    }

    #[inline]
    fn take(&mut self, value: f32) {
        if !self.is_whole {
            *self = Self::whole(value);
        }
    }

    #[inline]
    fn value(&self) -> Self::Value {
        let is_known = self.centre_is_known || self.share > 0.5;
        (if is_known { self.sum / self.share } else { f32::NAN }, self.is_beside_void)
    }
}

/// The class at the cell's centre, or the commonest one when coarsening.
#[derive(Debug, Clone, Copy, Default)]
pub struct Majority(Option<u16>);

impl Majority {
    /// Stands for every value that is not a whole number of 16 bits, and so is in no legend.
    pub const NOT_A_CODE: u16 = LandCover::NO_DATA - 1;

    #[inline]
    fn code(value: f32) -> u16 {
        let code = (value + 0.5) as u16;
        if (f32::from(code) - value).abs() < 1e-3 { code } else { Self::NOT_A_CODE }
    }
}

impl Kernel for Majority {
    type Value = u16;

    #[inline]
    fn gather(&mut self, pixels: &Pixels, footprint: Footprint) {
        if self.0.is_some() {
            return;
        }
        if footprint.is_one_pixel() {
            self.0 = pixels.nearest(footprint.centre).map(Self::code);
            return;
        }
        // Most cells lie inside one patch, and need no count.
        if let Some(value) = pixels.uniform(footprint) {
            self.0 = Some(Self::code(value));
            return;
        }
        // A raster with more classes than this under one cell is not land cover.
        let (mut tally, mut classes) = ([(0, 0.0); 16], 0);
        pixels.for_each_under(footprint, |value, share| {
            let code = Self::code(value);
            let place =
                tally[..classes].iter().position(|&(known, _)| known == code).unwrap_or(classes);
            if let Some(entry) = tally.get_mut(place) {
                *entry = (code, entry.1 + share);
                classes = classes.max(place + 1);
            }
        });
        self.0 = tally[..classes].iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|&(code, _)| code);
    }

    #[inline]
    fn take(&mut self, value: f32) {
        self.0.get_or_insert(Self::code(value));
    }

    #[inline]
    fn value(&self) -> u16 {
        self.0.unwrap_or(LandCover::NO_DATA)
    }
}

/// The value at the cell's centre, or the highest when coarsening: a mean would fell a row of trees.
#[derive(Debug, Clone, Copy, Default)]
pub struct Highest(Option<f32>);

impl Kernel for Highest {
    type Value = f32;

    fn gather(&mut self, pixels: &Pixels, footprint: Footprint) {
        if footprint.is_one_pixel() {
            self.0 = self.0.or_else(|| pixels.nearest(footprint.centre));
        } else {
            pixels.for_each_under(footprint, |value, _| {
                self.0 = Some(value.max(self.0.unwrap_or(value)))
            });
        }
    }

    fn take(&mut self, value: f32) {
        self.0.get_or_insert(value);
    }

    fn value(&self) -> f32 {
        self.0.map_or(f32::NAN, |height| height.max(0.0))
    }
}

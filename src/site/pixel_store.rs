//! A copy of a source's pixels, of any size, in bounded memory.
//!
//! The pixels are kept in small tiles. Those that do not fit in memory go to a nameless temporary
//! file, which the system caches and removes. Since it is a copy, later changes to the user's file
//! cannot alter a result, and no thread waits for GDAL.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

use super::pixels::{Pixels, Window};
use crate::error::{Error, Result};

/// The side of a tile, which then fills one page of 4 kB.
pub const TILE_SIDE: i64 = 32;
const TILE_PIXELS: usize = (TILE_SIDE * TILE_SIDE) as usize;
const TILE_BYTES: usize = TILE_PIXELS * size_of::<f32>();
/// The columns and rows that are read from the source at once: about 50 ms of work.
const BATCH: [i64; 2] = [256 * TILE_SIDE, 8 * TILE_SIDE];

#[derive(Debug)]
pub struct PixelStore {
    window: Window,
    /// In row-major order, from the window's corner.
    tiles: Vec<Tile>,
    /// The first of the numbered tiles. The rest are in `on_disk`.
    in_memory: Vec<[f32; TILE_PIXELS]>,
    on_disk: Option<Mutex<File>>,
}

#[derive(Debug, Clone, Copy)]
struct Tile {
    /// NaN if no pixel is known.
    highest: f32,
    /// `None` if every pixel is `highest`.
    number: Option<u32>,
}

impl PixelStore {
    /// Copies `window`, which `read` gives a part at a time. Takes what it uses from `spare_bytes`.
    pub fn copy(
        window: Window,
        spare_bytes: &mut usize,
        mut read: impl FnMut(&Window) -> Result<Option<Pixels>>,
    ) -> Result<Self> {
        let (columns, rows) = window.size();
        let [across, down] = [columns, rows].map(|count| count.div_ceil(TILE_SIDE as usize));
        let tiles = vec![Tile { highest: f32::NAN, number: None }; across * down];
        let mut store = Self { window, tiles, in_memory: Vec::new(), on_disk: None };
        let mut count = 0;
        for batch in store.window.clone().split(BATCH) {
            let Some(pixels) = read(&batch)? else { continue };
            let mut overflow = Vec::new();
            for part in batch.split([TILE_SIDE; 2]) {
                let mut values = [f32::NAN; TILE_PIXELS];
                pixels.copy_to(&square_at(&part), &mut values);
                let highest = values.into_iter().fold(f32::NAN, f32::max);
                let is_level = highest.is_nan() || values.iter().all(|&value| value == highest);
                let index = store.index(&part);
                store.tiles[index] = Tile { highest, number: (!is_level).then_some(count) };
                if is_level {
                    continue;
                }
                count += 1;
                match spare_bytes.checked_sub(TILE_BYTES) {
                    Some(left) => {
                        *spare_bytes = left;
                        store.in_memory.push(values);
                    }
                    None => overflow.extend(values.into_iter().flat_map(f32::to_ne_bytes)),
                }
            }
            store.append_on_disk(&overflow).map_err(|source| disk_error("write", &source))?;
        }
        Ok(store)
    }

    fn append_on_disk(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        let file = match &mut self.on_disk {
            Some(file) => file,
            none => none.insert(Mutex::new(tempfile::tempfile()?)),
        };
        file.get_mut().unwrap_or_else(PoisonError::into_inner).write_all(bytes)
    }

    /// The pixels of `wanted` that the store has; `None` if it has none.
    pub fn read(&self, wanted: &Window) -> Result<Option<Pixels>> {
        let Some(window) = wanted.overlap(&self.window) else { return Ok(None) };
        let mut pixels = Pixels::unknown(window.clone());
        for square in self.squares_over(&window) {
            let Tile { highest, number } = self.tiles[self.index(&square)];
            let Some(number) = number.map(|number| number as usize) else {
                pixels.fill_gaps(&square, &[highest; TILE_PIXELS]);
                continue;
            };
            match self.in_memory.get(number) {
                Some(values) => pixels.fill_gaps(&square, values),
                None => {
                    let values = self.read_on_disk(number - self.in_memory.len());
                    pixels
                        .fill_gaps(&square, &values.map_err(|source| disk_error("read", &source))?);
                }
            }
        }
        Ok(Some(pixels))
    }

    fn read_on_disk(&self, number: usize) -> io::Result<[f32; TILE_PIXELS]> {
        let file = self.on_disk.as_ref().ok_or(io::ErrorKind::NotFound)?;
        let mut bytes = [[0; 4]; TILE_PIXELS];
        let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(number as u64 * TILE_BYTES as u64))?;
        file.read_exact(bytes.as_flattened_mut())?;
        Ok(bytes.map(f32::from_ne_bytes))
    }

    /// No pixel of `wanted` is higher; NaN if none is known. It reads no pixel.
    pub fn ceiling(&self, wanted: &Window) -> f32 {
        let Some(window) = wanted.overlap(&self.window) else { return f32::NAN };
        let tiles = self.squares_over(&window).map(|square| self.tiles[self.index(&square)]);
        tiles.map(|tile| tile.highest).fold(f32::NAN, f32::max)
    }

    /// The whole squares of the tiles under a part of the store.
    fn squares_over(&self, part: &Window) -> impl Iterator<Item = Window> + use<> {
        let align = |pixel: i64, first: i64| pixel - (pixel - first) % TILE_SIDE;
        let aligned = Window {
            columns: align(part.columns.start, self.window.columns.start)..part.columns.end,
            rows: align(part.rows.start, self.window.rows.start)..part.rows.end,
        };
        aligned.split([TILE_SIDE; 2]).map(|part| square_at(&part))
    }

    /// The place in `tiles` of the tile that holds the corner of `part`.
    fn index(&self, part: &Window) -> usize {
        let across = self.window.size().0.div_ceil(TILE_SIDE as usize);
        let column = (part.columns.start - self.window.columns.start) / TILE_SIDE;
        let row = (part.rows.start - self.window.rows.start) / TILE_SIDE;
        row as usize * across + column as usize
    }
}

/// The square of one tile, from the corner of `part`.
fn square_at(part: &Window) -> Window {
    Window { columns: 0..TILE_SIDE, rows: 0..TILE_SIDE }
        .shifted([part.columns.start, part.rows.start])
}

fn disk_error(action: &str, source: &io::Error) -> Error {
    Error::new(
        format!("cannot {action} a temporary copy of the raster's pixels: {source}"),
        "free some space in this folder, or use a raster with larger pixels",
    )
    .in_file(&std::env::temp_dir())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Varied pixels, with a level band and an unknown one that fill whole tiles.
    fn source(window: &Window) -> Pixels {
        let value = |column: i64, row: i64| match row {
            40..110 => 7.0,
            150..220 => f32::NAN,
            _ => (column * 1000 + row) as f32,
        };
        let rows = window.rows.clone();
        let values: Vec<f32> =
            rows.flat_map(|row| window.columns.clone().map(move |x| value(x, row))).collect();
        let mut pixels = Pixels::unknown(window.clone());
        pixels.fill_gaps(window, &values);
        pixels
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(40))]

        #[test]
        fn any_window_comes_back_as_it_was_from_memory_or_from_disk(
            column in -20..80_i64, row in -10..280_i64, side in 1..90_i64, spare_tiles in 0..40_usize
        ) {
            let whole = Window { columns: -20..83, rows: -10..290 };
            let mut spare_bytes = spare_tiles * TILE_BYTES;
            let store =
                PixelStore::copy(whole.clone(), &mut spare_bytes, |part| Ok(Some(source(part)))).unwrap();
            prop_assert!(store.in_memory.len() <= spare_tiles);

            let wanted = Window { columns: column..column + side, rows: row..row + side };
            let expected = source(&wanted.overlap(&whole).unwrap());
            let found = store.read(&wanted).unwrap().unwrap();
            prop_assert_eq!(format!("{found:?}"), format!("{expected:?}"));
            let ceiling = store.ceiling(&wanted);
            prop_assert!(found.values().iter().all(|&value| value.is_nan() || value <= ceiling));
        }
    }
}

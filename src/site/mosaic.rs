//! Putting any number of source rasters on the mesh, a block at a time, so that memory follows
//! the mesh and not the sources.

use gdal::{GeoTransform, GeoTransformEx};
use rayon::prelude::*;

use super::kernels::{Footprint, Kernel, Pixels};
use super::sheet::{Quantity, Sheet, Window};
use super::warp::{Warp, WarpRow};
use crate::error::Result;
use crate::geometry::{Cell, Crs, Grid, Raster, Xy};
use crate::progress::Progress;

/// The side of a block, in cells and in source pixels, at most.
const BLOCK_CELLS: f64 = 512.0;
const BLOCK_PIXELS: f64 = 1536.0;
/// A mesh coarsens a source when each cell holds at least this many pixels.
const COARSENING_PIXELS: f64 = 2.0;
/// No cell takes in more pixels than this along an axis, however fine the source.
const WIDEST_FOOTPRINT: f64 = 2048.0;

/// Sheets whose pixels lie on one lattice, read as one raster so that they meet without a seam.
struct Mosaic<'a> {
    crs: &'a Crs,
    pixel_from_map: GeoTransform,
    /// From the working system to the lattice.
    warp: Warp,
    /// Half the width and height, in pixels, of what one cell takes in.
    reach: [f64; 2],
    /// Each sheet with the place of its first pixel.
    sheets: Vec<(&'a Sheet, [i64; 2])>,
}

/// The sheets' values on the mesh. Where sheets overlap, the first that has a value gives it.
pub fn resample<K: Kernel>(
    sheets: &[Sheet],
    quantity: Quantity,
    crs: &Crs,
    grid: Grid,
    progress: &Progress,
) -> Result<Raster<K::Value>> {
    let mosaics = arrange(sheets, crs, grid);
    let widest = mosaics.iter().flat_map(|mosaic| mosaic.reach).fold(0.5, f64::max) * 2.0;
    let side = (BLOCK_PIXELS / widest).clamp(1.0, BLOCK_CELLS) as usize;
    let mut raster = Raster::par_filled(grid, K::default().value());
    let mut unused: Option<(Cell, Grid, Vec<Patch>)> = None;
    let corners = (0..grid.rows)
        .step_by(side)
        .flat_map(|row| (0..grid.columns).step_by(side).map(move |column| Cell { row, column }));
    for corner @ Cell { row, column } in corners {
        progress.check()?;
        let block = Grid {
            north_west: Xy::new(
                grid.north_west.x + column as f64 * grid.cell_m,
                grid.north_west.y - row as f64 * grid.cell_m,
            ),
            columns: side.min(grid.columns - column),
            rows: side.min(grid.rows - row),
            ..grid
        };
        // GDAL's handles stay on this thread, which reads a block while the others resample the last.
        let patches = rayon::in_place_scope(|scope| {
            if let Some((corner, block, patches)) = unused.take() {
                let raster = &mut raster;
                scope.spawn(move |_| fill::<K>(raster, corner, block, &patches));
            }
            mosaics
                .iter()
                .filter_map(|mosaic| mosaic.patch(block, quantity).transpose())
                .collect::<Result<_>>()
        })?;
        unused = Some((corner, block, patches));
    }
    if let Some((corner, block, patches)) = unused {
        fill::<K>(&mut raster, corner, block, &patches);
    }
    Ok(raster)
}

/// Gives their values to the cells of the `block` whose first cell is `corner`.
fn fill<K: Kernel>(raster: &mut Raster<K::Value>, corner: Cell, block: Grid, patches: &[Patch]) {
    let columns = raster.grid.columns;
    let lines = raster.values[corner.row * columns..].par_chunks_mut(columns);
    lines.take(block.rows).enumerate().with_min_len(16).for_each_init(
        Vec::new,
        |kernels, (row, line)| {
            kernels.clear();
            kernels.resize(block.columns, K::default());
            patches.iter().for_each(|patch| patch.gather(row, kernels));
            for (value, kernel) in line[corner.column..].iter_mut().zip(kernels) {
                *value = kernel.value();
            }
        },
    );
}

/// The windows of `sheet` that cover the mesh, with everything that [`resample`] reads round it.
pub fn windows_on_mesh(sheet: &Sheet, crs: &Crs, grid: Grid) -> Vec<Window> {
    let mosaics = arrange(std::slice::from_ref(sheet), crs, grid);
    let windows = mosaics.iter().flat_map(|mosaic| {
        let window = mosaic.window(grid);
        mosaic.sheets.iter().filter_map(move |(sheet, [column, row])| {
            window.as_ref()?.shifted([-column, -row]).overlap(&sheet.whole())
        })
    });
    windows.collect()
}

/// Groups the sheets that touch the mesh by lattice, keeping their order.
fn arrange<'a>(sheets: &'a [Sheet], crs: &Crs, grid: Grid) -> Vec<Mosaic<'a>> {
    let mut mosaics: Vec<Mosaic> = Vec::new();
    for run in sheets.chunk_by(|a, b| a.crs == b.crs) {
        let warp = Warp::new(crs, &run[0].crs, grid.bounds());
        // A sheet in degrees also lies a turn to the east and west, where the mesh may meet it.
        let turns: &[f64] = if run[0].crs.is_geographic() { &[0.0, -360.0, 360.0] } else { &[0.0] };
        for (sheet, turn) in
            run.iter().flat_map(|sheet| turns.iter().map(move |turn| (sheet, turn)))
        {
            let mut map_from_pixel = sheet.map_from_pixel;
            map_from_pixel[0] += turn;
            let Some(own) = Mosaic::new(sheet, &map_from_pixel, &warp, grid) else { continue };
            let joined = mosaics.last_mut().and_then(|last| {
                let place = last.place_of(sheet, &map_from_pixel)?;
                last.sheets.push((sheet, place));
                Some(())
            });
            if joined.is_none() {
                mosaics.push(own);
            }
        }
    }
    mosaics
}

/// A mosaic's pixels under one block of the mesh.
struct Patch<'a> {
    pixels: Pixels,
    warp: &'a Warp,
    reach: [f64; 2],
    block: Grid,
    /// Of each column, among the warp's nodes.
    places: Vec<(usize, f64)>,
}

impl Patch<'_> {
    fn gather<K: Kernel>(&self, row: usize, kernels: &mut [K]) {
        let warp = self.warp.row(self.block.centre(Cell { row, column: 0 }).y);
        let gather = |kernel: &mut K, place| {
            kernel.gather(
                &self.pixels,
                Footprint { centre: warp.at_place(place), reach: self.reach },
            );
        };
        let cells = kernels.iter_mut().zip(&self.places);
        match self.coinciding_pixels(&warp) {
            Some(values) => cells.zip(values).for_each(|((kernel, &place), &value)| {
                if value.is_nan() { gather(kernel, place) } else { kernel.take(value) }
            }),
            None => cells.for_each(|(kernel, &place)| gather(kernel, place)),
        }
    }

    /// The pixels of a row, if they are its very cells, as in a raster made for this mesh.
    fn coinciding_pixels(&self, warp: &WarpRow) -> Option<&[f32]> {
        let count = self.places.len();
        let first = warp.at_place(self.places[0]).map(f64::floor);
        let coincides = |column: usize| {
            let [x, y] = warp.at_place(self.places[column]);
            (x - column as f64 - first[0] - 0.5).abs() < 1e-7 && (y - first[1] - 0.5).abs() < 1e-7
        };
        (self.reach == [0.5; 2] && [0, count / 2, count - 1].into_iter().all(coincides))
            .then(|| self.pixels.run(first.map(|pixel| pixel as i64), count))?
    }
}

impl<'a> Mosaic<'a> {
    /// `None` if the sheet is off the mesh.
    fn new(
        sheet: &'a Sheet,
        map_from_pixel: &GeoTransform,
        to_map: &Warp,
        grid: Grid,
    ) -> Option<Self> {
        let pixel_from_map = map_from_pixel.invert().ok()?;
        let warp = to_map.then(|[x, y]| pixel_from_map.apply(x, y).into());
        let spans = warp.rates(grid.bounds().centre()).map(|rate| rate * grid.cell_m);
        let is_coarsening = spans[0] * spans[1] >= COARSENING_PIXELS;
        let reach = spans
            .map(|span| if is_coarsening { span.clamp(1.0, WIDEST_FOOTPRINT) / 2.0 } else { 0.5 });
        let mosaic =
            Self { crs: &sheet.crs, pixel_from_map, warp, reach, sheets: vec![(sheet, [0, 0])] };
        mosaic.window(grid)?.overlap(&sheet.whole()).map(|_| mosaic)
    }

    /// Where a sheet's first pixel falls, if all its pixels fall on this lattice.
    fn place_of(&self, sheet: &Sheet, map_from_pixel: &GeoTransform) -> Option<[i64; 2]> {
        let on_lattice = |column: f64, row: f64| {
            let (x, y) = map_from_pixel.apply(column, row);
            let (there_column, there_row) = self.pixel_from_map.apply(x, y);
            [there_column - column, there_row - row]
        };
        let place = on_lattice(0.0, 0.0).map(f64::round);
        let (columns, rows) = sheet.dataset.raster_size();
        let fits = [(0, 0), (columns, 0), (0, rows)].into_iter().all(|(column, row)| {
            let corner = on_lattice(column as f64, row as f64);
            (corner[0] - place[0]).abs() < 1e-3 && (corner[1] - place[1]).abs() < 1e-3
        });
        (fits && sheet.crs == *self.crs).then(|| place.map(|pixels| pixels as i64))
    }

    /// The pixels that the cells of `grid` take in, and one more all round.
    fn window(&self, grid: Grid) -> Option<Window> {
        let centres = grid.bounds().grown(-grid.cell_m / 2.0);
        Some(Window::around(self.warp.extent(centres)?, self.reach.map(|reach| reach + 1.0)))
    }

    /// `None` if the mosaic has no pixels under `block`.
    fn patch(&self, block: Grid, quantity: Quantity) -> Result<Option<Patch<'_>>> {
        let Some(pixels) = self.read(block, quantity)? else { return Ok(None) };
        let first_row = self.warp.row(block.centre(Cell::default()).y);
        let place = |column| first_row.place(block.centre(Cell { row: 0, column }).x);
        let places = (0..block.columns).map(place).collect();
        Ok(Some(Patch { pixels, warp: &self.warp, reach: self.reach, block, places }))
    }

    fn read(&self, block: Grid, quantity: Quantity) -> Result<Option<Pixels>> {
        let Some(wanted) = self.window(block) else { return Ok(None) };
        let parts: Vec<_> = (self.sheets.iter())
            .filter_map(|&(sheet, place)| {
                Some((sheet, place, wanted.overlap(&sheet.whole().shifted(place))?))
            })
            .collect();
        let hull = parts.iter().map(|(.., part)| part.clone()).reduce(|a, b| Window {
            columns: a.columns.start.min(b.columns.start)..a.columns.end.max(b.columns.end),
            rows: a.rows.start.min(b.rows.start)..a.rows.end.max(b.rows.end),
        });
        let Some(mut pixels) = hull.map(Pixels::unknown) else { return Ok(None) };
        for (sheet, [column, row], part) in parts {
            pixels.fill_gaps(&part, &sheet.read(&part.shifted([-column, -row]), quantity)?);
        }
        Ok(Some(pixels))
    }
}

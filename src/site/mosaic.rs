//! Putting any number of source rasters on the mesh, a block at a time, so that memory follows
//! the mesh and not the sources.
//!
//! GDAL's warper (3.6) was measured on a 30 m model of the Eifel, warped to 10 m. It takes each file
//! by itself, which leaves a seam of up to 2.4 m between two tiles. Its usual approximation is off
//! by up to 1.9 m. Within one file and with exact transforms, the two agree within 2 cm.

use gdal::{GeoTransform, GeoTransformEx};
use rayon::prelude::*;

use super::fine_source::{FineSource, Lattice};
use super::kernels::Kernel;
use super::pixel_store::PixelStore;
use super::pixels::{Footprint, Pixels, Window};
use super::source_raster::{Content, SourceRaster};
use super::warp::{Warp, WarpRow};
use crate::error::{Error, Result};
use crate::geometry::{Cell, Crs, Grid, Raster, Xy};
use crate::progress::Progress;

/// The side of a block, in cells and in source pixels, at most.
const BLOCK_CELLS: f64 = 512.0;
const BLOCK_PIXELS: f64 = 1536.0;
/// A mesh coarsens a source when each cell holds at least this many pixels.
const COARSENING_PIXELS: f64 = 2.0;
/// No cell takes in more pixels than this along an axis, however fine the source.
const WIDEST_FOOTPRINT: f64 = 2048.0;
/// Of the pixels that are kept of one source, this many bytes stay in memory.
const KEPT_IN_MEMORY: usize = 128 << 20;
/// The most pixels that are kept of one lattice: 16 GB on disk, or 32 km square at 0.5 m.
const MOST_KEPT_PIXELS: f64 = 4e9;

/// Rasters whose pixels lie on one lattice, read as one raster so that they meet without a seam.
struct Mosaic<'a> {
    crs: &'a Crs,
    pixel_from_map: GeoTransform,
    /// From the working system to the lattice.
    warp: Warp,
    /// Half the width and height, in pixels, of what one cell takes in.
    reach: [f64; 2],
    /// Each raster with the place of its first pixel.
    rasters: Vec<(&'a SourceRaster, [i64; 2])>,
}

/// A source on the mesh.
pub struct Resampled<T> {
    pub raster: Raster<T>,
    /// The indices of the cells whose value is only an estimate, beside a void, in order.
    pub estimates: Vec<usize>,
    /// The pixels of heights that the mesh coarsens.
    pub fine: Option<FineSource>,
}

/// The rasters' values on the mesh. Where rasters overlap, the first that has a value gives it.
pub fn resample<K: Kernel>(
    rasters: &[SourceRaster],
    content: Content,
    crs: &Crs,
    grid: Grid,
    progress: &Progress,
) -> Result<Resampled<K::Value>> {
    let mosaics = arrange(rasters, crs, grid);
    let kept = keep_pixels::<K>(&mosaics, content, grid, progress)?;
    let widest = mosaics.iter().flat_map(|mosaic| mosaic.reach).fold(0.5, f64::max) * 2.0;
    let side = (BLOCK_PIXELS / widest).clamp(1.0, BLOCK_CELLS) as usize;
    let mut raster = Raster::par_filled(grid, K::default().value());
    let mut estimates = Vec::new();
    let mut unused: Option<(Cell, Grid, Vec<Patch>)> = None;
    let corners = (0..grid.rows)
        .step_by(side)
        .flat_map(|row| (0..grid.columns).step_by(side).map(move |column| Cell { row, column }));
    for corner in corners {
        progress.check()?;
        let block = block_from(grid, corner, side);
        // GDAL's handles stay on this thread, which reads a block while the others resample the last.
        let patches = rayon::in_place_scope(|scope| {
            if let Some((corner, block, patches)) = unused.take() {
                let (raster, estimates) = (&mut raster, &mut estimates);
                scope.spawn(move |_| estimates.extend(fill::<K>(raster, corner, block, &patches)));
            }
            let stores = (0..).map(|index| kept.get(index).map(|lattice| &lattice.store));
            (mosaics.iter().zip(stores))
                .filter_map(|(mosaic, store)| mosaic.patch(block, content, store).transpose())
                .collect::<Result<_>>()
        })?;
        unused = Some((corner, block, patches));
    }
    if let Some((corner, block, patches)) = unused {
        estimates.extend(fill::<K>(&mut raster, corner, block, &patches));
    }
    estimates.sort_unstable();
    Ok(Resampled { raster, estimates, fine: (!kept.is_empty()).then_some(FineSource(kept)) })
}

/// The part of `grid` that starts at `corner`, of at most `side` cells each way.
pub fn block_from(grid: Grid, Cell { row, column }: Cell, side: usize) -> Grid {
    Grid {
        north_west: Xy::new(
            grid.north_west.x + column as f64 * grid.cell_m,
            grid.north_west.y - row as f64 * grid.cell_m,
        ),
        columns: side.min(grid.columns - column),
        rows: side.min(grid.rows - row),
        ..grid
    }
}

/// Copies the mosaics of heights that the mesh coarsens, with those that come before them.
fn keep_pixels<K: Kernel>(
    mosaics: &[Mosaic],
    content: Content,
    grid: Grid,
    progress: &Progress,
) -> Result<Vec<Lattice>> {
    let last = mosaics.iter().rposition(Mosaic::is_coarsened);
    let Some((shape, last)) = K::PIXEL_SHAPE.zip(last) else { return Ok(Vec::new()) };
    let mut spare_bytes = KEPT_IN_MEMORY;
    let keep = |mosaic: &Mosaic| {
        let window = mosaic.window(grid).and_then(|wanted| mosaic.hull_within(&wanted));
        let window = window.unwrap_or(Window { columns: 0..0, rows: 0..0 });
        let pixels = window.size().0 as f64 * window.size().1 as f64;
        if pixels > MOST_KEPT_PIXELS {
            let problem = format!(
                "the raster has {:.0} billion pixels on the mesh, more than the limit of 4 billion",
                (pixels / 1e9).ceil()
            );
            let cure = "make a copy with larger pixels that keeps the highest value of each";
            return Err(Error::new(problem, cure).in_file(&mosaic.rasters[0].0.path));
        }
        let store = PixelStore::copy(window, &mut spare_bytes, |part| {
            progress.check()?;
            mosaic.read(part, content)
        })?;
        let [columns_per_m, rows_per_m] = mosaic.warp.rates(grid.bounds().centre());
        let pixel_m = columns_per_m.max(rows_per_m).recip();
        Ok(Lattice { store, warp: mosaic.warp.clone(), pixel_m, shape: shape(pixel_m) })
    };
    mosaics[..=last].iter().map(keep).collect()
}

/// Gives their values to the cells of the `block` whose first cell is `corner`. Returns the indices
/// of those that are only estimates.
fn fill<K: Kernel>(
    raster: &mut Raster<K::Value>,
    corner: Cell,
    block: Grid,
    patches: &[Patch],
) -> Vec<usize> {
    let columns = raster.grid.columns;
    let lines = raster.values[corner.row * columns..].par_chunks_mut(columns);
    let fill_line = |kernels: &mut Vec<K>, (row, line): (usize, &mut [K::Value])| {
        kernels.clear();
        kernels.resize(block.columns, K::default());
        patches.iter().for_each(|patch| patch.gather(row, kernels));
        for (value, kernel) in line[corner.column..].iter_mut().zip(&*kernels) {
            *value = kernel.value();
        }
        let indices = (corner.row + row) * columns + corner.column..;
        let estimates = kernels.iter().zip(indices).filter(|(kernel, _)| kernel.is_estimate());
        estimates.map(|(_, index)| index).collect::<Vec<_>>()
    };
    let lines = lines.take(block.rows).enumerate().with_min_len(16);
    lines.map_init(Vec::new, fill_line).flatten_iter().collect()
}

/// The windows of `raster` that cover the mesh, with everything that [`resample`] reads round it.
pub fn windows_on_mesh(raster: &SourceRaster, crs: &Crs, grid: Grid) -> Vec<Window> {
    let mosaics = arrange(std::slice::from_ref(raster), crs, grid);
    let windows = mosaics.iter().flat_map(|mosaic| {
        let window = mosaic.window(grid);
        mosaic.rasters.iter().filter_map(move |(raster, [column, row])| {
            window.as_ref()?.shifted([-column, -row]).overlap(&raster.whole())
        })
    });
    windows.collect()
}

/// Groups the rasters that touch the mesh by lattice, keeping their order.
fn arrange<'a>(rasters: &'a [SourceRaster], crs: &Crs, grid: Grid) -> Vec<Mosaic<'a>> {
    let mut mosaics: Vec<Mosaic> = Vec::new();
    for run in rasters.chunk_by(|a, b| a.crs == b.crs) {
        let warp = Warp::new(crs, &run[0].crs, grid.bounds());
        // A raster in degrees also lies a turn to the east and west, where the mesh may meet it.
        let turns: &[f64] = if run[0].crs.is_geographic() { &[0.0, -360.0, 360.0] } else { &[0.0] };
        for (raster, turn) in
            run.iter().flat_map(|raster| turns.iter().map(move |turn| (raster, turn)))
        {
            let mut map_from_pixel = raster.map_from_pixel;
            map_from_pixel[0] += turn;
            let Some(own) = Mosaic::new(raster, &map_from_pixel, &warp, grid) else { continue };
            let joined = mosaics.last_mut().and_then(|last| {
                let place = last.place_of(raster, &map_from_pixel)?;
                last.rasters.push((raster, place));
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
    /// `None` if the raster is off the mesh.
    fn new(
        raster: &'a SourceRaster,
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
            Self { crs: &raster.crs, pixel_from_map, warp, reach, rasters: vec![(raster, [0, 0])] };
        mosaic.window(grid)?.overlap(&raster.whole()).map(|_| mosaic)
    }

    /// Where a raster's first pixel falls, if all its pixels fall on this lattice.
    fn place_of(&self, raster: &SourceRaster, map_from_pixel: &GeoTransform) -> Option<[i64; 2]> {
        let on_lattice = |column: f64, row: f64| {
            let (x, y) = map_from_pixel.apply(column, row);
            let (there_column, there_row) = self.pixel_from_map.apply(x, y);
            [there_column - column, there_row - row]
        };
        let place = on_lattice(0.0, 0.0).map(f64::round);
        let (columns, rows) = raster.dataset.raster_size();
        let fits = [(0, 0), (columns, 0), (0, rows)].into_iter().all(|(column, row)| {
            let corner = on_lattice(column as f64, row as f64);
            (corner[0] - place[0]).abs() < 1e-3 && (corner[1] - place[1]).abs() < 1e-3
        });
        (fits && raster.crs == *self.crs).then(|| place.map(|pixels| pixels as i64))
    }

    /// The pixels that the cells of `grid` take in, and one more all round.
    fn window(&self, grid: Grid) -> Option<Window> {
        let centres = grid.bounds().grown(-grid.cell_m / 2.0);
        Some(Window::around(self.warp.extent(centres)?, self.reach.map(|reach| reach + 1.0)))
    }

    fn is_coarsened(&self) -> bool {
        self.reach != [0.5; 2]
    }

    /// `None` if the mosaic has no pixels under `block`. A `store` saves reading them again.
    fn patch(
        &self,
        block: Grid,
        content: Content,
        store: Option<&PixelStore>,
    ) -> Result<Option<Patch<'_>>> {
        let Some(wanted) = self.window(block) else { return Ok(None) };
        let pixels = match store.filter(|_| self.is_coarsened()) {
            Some(store) => store.read(&wanted)?,
            None => self.read(&wanted, content)?,
        };
        let Some(pixels) = pixels else { return Ok(None) };
        let first_row = self.warp.row(block.centre(Cell::default()).y);
        let place = |column| first_row.place(block.centre(Cell { row: 0, column }).x);
        let places = (0..block.columns).map(place).collect();
        Ok(Some(Patch { pixels, warp: &self.warp, reach: self.reach, block, places }))
    }

    /// Each raster that has pixels in `wanted`, with its place and those pixels.
    fn parts(&self, wanted: &Window) -> impl Iterator<Item = (&SourceRaster, [i64; 2], Window)> {
        self.rasters.iter().filter_map(|&(raster, place)| {
            Some((raster, place, wanted.overlap(&raster.whole().shifted(place))?))
        })
    }

    fn hull_within(&self, wanted: &Window) -> Option<Window> {
        self.parts(wanted).map(|(.., part)| part).reduce(Window::hull)
    }

    fn read(&self, wanted: &Window, content: Content) -> Result<Option<Pixels>> {
        let Some(mut pixels) = self.hull_within(wanted).map(Pixels::unknown) else {
            return Ok(None);
        };
        for (raster, [column, row], part) in self.parts(wanted) {
            pixels.fill_gaps(&part, &raster.read(&part.shifted([-column, -row]), content)?);
        }
        Ok(Some(pixels))
    }
}

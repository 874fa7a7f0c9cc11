//! Terrain from contour lines and scattered points.
//!
//! They are joined by a constrained Delaunay triangulation, which passes through every given
//! height. [`terraces`] then removes its level triangles, and [`outline`] those beyond the data.
//! GDAL's gridding is not used: it knows no lines, so it cuts across contours and leaves terraces.

mod features;
mod outline;
mod surface;
mod terraces;
mod text_lines;
pub mod wasp_map;
pub mod xyz;

use std::path::{Path, PathBuf};

pub use features::height_choices;

use super::source_raster::{POSSIBLE_ELEVATIONS_M, SourceRaster, is_in_feet, unit_warning};
use super::vector::ShapeReader;
use super::{file_name, share_in_words};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Crs, Grid, Xy, Xyz};
use crate::project::HeightUnit;

/// Heights this far outside the mesh still shape it.
const MARGIN_M: f64 = 5000.0;
/// Their triangles take about 1 GB.
const MOST_VERTICES: usize = 5_000_000;
/// Heights of exactly 0 are missing values, if all others are above this.
const FAR_ABOVE_THE_SEA_M: f64 = 100.0;

/// The heights near a mesh, gathered from one file or several.
pub struct KnownHeights<'a> {
    /// The first file, to name in messages.
    file: PathBuf,
    grid: Grid,
    unit: Option<HeightUnit>,
    reader: ShapeReader<'a>,
    /// In the working system.
    vertices: Vec<Xyz>,
    /// Pairs of indices into `vertices`.
    segments: Vec<[usize; 2]>,
    /// The first position, as it was written, with the system that it was read in.
    sample: Option<(Xy, Crs)>,
    /// How many lines and points had no height, or an impossible one.
    without_height: usize,
    warnings: Vec<String>,
}

impl<'a> KnownHeights<'a> {
    pub fn new(file: &Path, grid: Grid, unit: Option<HeightUnit>, reader: ShapeReader<'a>) -> Self {
        Self {
            file: file.into(),
            grid,
            unit,
            reader,
            vertices: Vec::new(),
            segments: Vec::new(),
            sample: None,
            without_height: 0,
            warnings: Vec::new(),
        }
    }

    fn near(&self) -> Bounds {
        self.grid.bounds().grown(MARGIN_M)
    }

    /// Adds a line, or a single point, with positions in `crs` and heights in the file's unit.
    fn add(&mut self, line: &[Xyz], crs: &Crs) -> Result<()> {
        self.reader.progress.check()?;
        let Some(first) = line.first() else { return Ok(()) };
        self.sample.get_or_insert_with(|| (first.xy(), crs.clone()));
        let unit_m = self.unit.map_or(1.0, HeightUnit::in_metres);
        let is_possible = |at: &Xyz| POSSIBLE_ELEVATIONS_M.contains(&((at.z * unit_m) as f32));
        if line.iter().any(|at| at.z == -9999.0 || !is_possible(at)) {
            self.without_height += 1;
            return Ok(());
        }
        let convert = |at: &Xyz| {
            if !(at.x.abs() < 1e9 && at.y.abs() < 1e9) {
                return Err(Error::new(
                    "a coordinate is not a position on a map",
                    "repair the file",
                ));
            }
            Ok(Xy::from(crs.transform([at.x, at.y], self.reader.crs)?).with_z(at.z * unit_m))
        };
        let line = line.iter().map(convert).collect::<Result<Vec<_>>>()?;
        self.keep_near_parts(&line);
        if self.vertices.len() > MOST_VERTICES {
            let problem = "it has more than 5 million heights near the site";
            return Err(Error::new(problem, "thin them, or make a raster of them in a GIS"));
        }
        Ok(())
    }

    fn keep_near_parts(&mut self, line: &[Xyz]) {
        let near = self.near();
        if let [point] = line {
            self.vertices.extend(near.contains(point.xy()).then_some(*point));
        }
        let mut continues = false;
        for &[from, to] in line.array_windows().filter(|[from, to]| from.xy() != to.xy()) {
            let is_near = Bounds::around([from.xy(), to.xy()]).and_then(|own| overlap(own, near));
            if is_near.is_some() {
                self.vertices.extend((!continues).then_some(from));
                self.vertices.push(to);
                self.segments.push([self.vertices.len() - 2, self.vertices.len() - 1]);
            }
            continues = is_near.is_some();
        }
    }

    /// The surface through the heights, as finely as they warrant.
    pub fn into_raster(mut self, warnings: &mut Vec<String>) -> Result<SourceRaster> {
        let name = file_name(&self.file);
        self.leave_out_zeros(&name);
        if self.without_height > 0 {
            warnings.push(format!(
                "{name}: {} of its lines and points have no usable height, and are left out",
                self.without_height
            ));
        }
        if self.unit.is_none() && self.sample.as_ref().is_some_and(|(_, crs)| is_in_feet(crs)) {
            warnings.push(unit_warning(&name));
        }
        warnings.append(&mut self.warnings);

        let (progress, segments) = (self.reader.progress, self.segments.len());
        let extent = Bounds::around(self.vertices.iter().map(|at| at.xy()));
        let Some(bounds) = extent.and_then(|extent| overlap(extent, self.grid.bounds())) else {
            return Err(self.off_the_site());
        };
        let built = surface::triangulate(self.vertices, self.segments, progress);
        let (mut triangles, crossing) = built.map_err(|error| error.in_file(&self.file))?;
        if crossing * 200 > segments {
            warnings.push(format!(
                "{name}: {} of its lines cross others, which contours never do; check that it holds only contours",
                share_in_words(crossing, segments)
            ));
        }
        let pixel_m = surface::pixel_m(&triangles, bounds, self.grid.cell_m);
        let longest_m = outline::longest_edge_m(&triangles);
        terraces::remove(&mut triangles, progress)?;
        let is_beyond = outline::beyond_the_data(&triangles, longest_m, progress)?;
        let heights =
            surface::sample(&triangles, &is_beyond, Grid::covering(bounds, pixel_m)?, progress)?;
        SourceRaster::in_memory(heights, self.reader.crs, &self.file)
    }

    /// A drawing's frame, text and roads lie at 0, and would dig trenches through the hills.
    fn leave_out_zeros(&mut self, name: &str) {
        let heights = || self.vertices.iter().map(|at| at.z);
        let lowest_other_m = heights().filter(|&z| z != 0.0).reduce(f64::min).unwrap_or(0.0);
        if lowest_other_m <= FAR_ABOVE_THE_SEA_M || heights().all(|z| z != 0.0) {
            return;
        }
        self.warnings.push(format!(
            "{name}: some heights are exactly 0 while the rest start at {lowest_other_m:.0} m, so they are left out as missing"
        ));
        let mut numbers = 0..;
        let indices: Vec<Option<usize>> =
            heights().map(|z| if z == 0.0 { None } else { numbers.next() }).collect();
        let renumbered = |&[from, to]: &[usize; 2]| Some([indices[from]?, indices[to]?]);
        self.segments = self.segments.iter().filter_map(renumbered).collect();
        self.vertices.retain(|at| at.z != 0.0);
    }

    fn off_the_site(&self) -> Error {
        if self.vertices.is_empty() && self.without_height > 0 {
            let cure = "check site.elevation_band and site.elevation_unit";
            return Error::new("its lines and points have no usable height", cure)
                .in_file(&self.file);
        }
        let site = self.grid.bounds().centre();
        let problem = format!("it has no height at the site ({site} in {})", self.reader.crs);
        let cure = match &self.sample {
            Some((first, crs)) => format!(
                "it starts at {first}, read as {crs}: if it states no system, give the right one as site.data_crs"
            ),
            None => "name a file that covers the site".into(),
        };
        Error::new(problem, cure).in_file(&self.file)
    }
}

fn overlap(a: Bounds, b: Bounds) -> Option<Bounds> {
    let min = Xy::new(a.min.x.max(b.min.x), a.min.y.max(b.min.y));
    let max = Xy::new(a.max.x.min(b.max.x), a.max.y.min(b.max.y));
    (min.x <= max.x && min.y <= max.y).then_some(Bounds { min, max })
}

//! The triangles through the known heights, and their heights on a grid.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use spade::handles::{DirectedEdgeHandle, FaceHandle, InnerTag};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::error::{Error, Result};
use crate::geometry::{Bounds, Grid, Raster, Xy, Xyz};
use crate::progress::Progress;
use crate::site::burn::cells_inside;

/// The grid is finer than the mesh only as far as this many pixels allow.
const MOST_PIXELS: f64 = 16e6;

/// Contour lines are its constraint edges.
pub type Triangles = ConstrainedDelaunayTriangulation<Vertex>;
pub type Triangle<'a> = FaceHandle<'a, InnerTag, Vertex, (), CdtEdge<()>, ()>;
pub type Edge<'a> = DirectedEdgeHandle<'a, Vertex, (), CdtEdge<()>, ()>;

#[derive(Debug, Clone, Copy)]
pub struct Vertex(pub Xyz);

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        point(self.0.xy())
    }
}

pub fn point(Xy { x, y }: Xy) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(x, y))
}

pub fn xy(Point2 { x, y }: Point2<f64>) -> Xy {
    Xy::new(x, y)
}

/// The height of a triangle whose corners all have the same.
pub fn level_of(triangle: Triangle) -> Option<f64> {
    let [a, b, c] = triangle.vertices().map(|vertex| vertex.data().0.z);
    (a == b && b == c).then_some(a)
}

/// The triangles, and how many segments were left out because they cross another.
pub fn triangulate(
    vertices: Vec<Xyz>,
    segments: Vec<[usize; 2]>,
    progress: &Progress,
) -> Result<(Triangles, usize)> {
    // The library cannot be interrupted, so it runs on a thread that Cancel can abandon.
    let (sender, outcome) = mpsc::channel();
    let work = move || {
        let (vertices, mut crossing) = (vertices.into_iter().map(Vertex).collect(), 0);
        let built = Triangles::try_bulk_load_cdt(vertices, segments, |_| crossing += 1);
        sender.send(built.map(|triangles| (triangles, crossing))).is_ok()
    };
    let failed = |reason: &dyn std::fmt::Display| {
        let problem = format!("no surface can be laid through its heights ({reason})");
        Error::new(problem, "check the file, or make a raster of it in a GIS")
    };
    std::thread::Builder::new().spawn(work).map_err(|error| failed(&error))?;
    loop {
        match outcome.recv_timeout(Duration::from_millis(25)) {
            Ok(Ok((triangles, _))) if triangles.num_inner_faces() == 0 => {
                return Err(failed(&"they lie on one line"));
            }
            Ok(built) => return built.map_err(|error| failed(&error)),
            Err(RecvTimeoutError::Timeout) => progress.check()?,
            Err(RecvTimeoutError::Disconnected) => return Err(failed(&"the triangulation failed")),
        }
    }
}

/// The length that a `share` of the triangles do not exceed.
pub fn triangle_size_m(triangles: &Triangles, share: f64) -> f64 {
    let longest = |triangle: Triangle| {
        triangle.adjacent_edges().map(|edge| edge.length_2()).into_iter().fold(0.0, f64::max)
    };
    let stride = (triangles.num_inner_faces() / 50_000) | 1;
    let mut squares: Vec<f64> = triangles.inner_faces().step_by(stride).map(longest).collect();
    squares.sort_by(f64::total_cmp);
    squares.get((share * squares.len() as f64) as usize).map_or(0.0, |square| square.sqrt())
}

/// A whole fraction of the mesh's cell, so that detail finer than the mesh reaches the beams.
pub fn pixel_m(triangles: &Triangles, bounds: Bounds, cell_m: f64) -> f64 {
    let finest_m = (bounds.width_m() * bounds.height_m() / MOST_PIXELS).sqrt().max(0.1);
    let wanted_m = (triangle_size_m(triangles, 0.5) / 2.0).max(finest_m);
    cell_m / (cell_m / wanted_m).floor().max(1.0)
}

/// The surface at the centres of `grid`. `is_beyond` goes by the triangles' indices.
pub fn sample(
    triangles: &Triangles,
    is_beyond: &[bool],
    grid: Grid,
    progress: &Progress,
) -> Result<Raster<f32>> {
    let mut heights = Raster::filled(grid, f32::NAN);
    for triangle in triangles.inner_faces().filter(|triangle| !is_beyond[triangle.index()]) {
        progress.check()?;
        let [a, b, c] = triangle.vertices().map(|vertex| vertex.data().0);
        // Each edge runs southwards in both of its triangles, so that rounding leaves no gap.
        let edge = |(from, to): (Xyz, Xyz)| {
            let (from, to) = if from.y > to.y { (from, to) } else { (to, from) };
            geo::Line::new(from.xy(), to.xy())
        };
        let (lowest, highest) = (a.z.min(b.z).min(c.z), a.z.max(b.z).max(c.z));
        cells_inside(grid, [(a, b), (b, c), (c, a)].into_iter().map(edge), |cell| {
            let [_, of_b, of_c] = triangle.barycentric_interpolation(point(grid.centre(cell)));
            let z = a.z + of_b * (b.z - a.z) + of_c * (c.z - a.z);
            // The weights of a sliver are inexact.
            heights[cell] = z.max(lowest).min(highest) as f32;
        });
    }
    Ok(heights)
}

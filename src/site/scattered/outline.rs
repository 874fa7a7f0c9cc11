//! Where the data end. A triangulation fills the convex hull, bays and missing map sheets included.

use spade::Triangulation;

use super::surface::{Edge, Triangle, Triangles, level_of, triangle_size_m};
use crate::error::Result;
use crate::progress::Progress;

/// An edge that is longer than this bridges a gap in the data.
pub fn longest_edge_m(triangles: &Triangles) -> f64 {
    4.0 * triangle_size_m(triangles, 0.95)
}

/// For each triangle's index, whether its heights are a mere guess.
///
/// Among points, these are the long triangles. Among contours, they are peeled off from the hull:
/// level ones, which lie beyond the last contour, and long ones that join only the ends of lines.
pub fn beyond_the_data(
    triangles: &Triangles,
    longest_m: f64,
    progress: &Progress,
) -> Result<Vec<bool>> {
    let is_long = |edge: &Edge| edge.length_2() > longest_m * longest_m;
    let mut is_beyond = vec![false; triangles.num_all_faces()];
    if triangles.num_constraints() == 0 {
        for triangle in triangles.inner_faces() {
            progress.check()?;
            is_beyond[triangle.index()] = triangle.adjacent_edges().iter().any(is_long);
        }
        return Ok(is_beyond);
    }
    let is_on_a_contour =
        |triangle: Triangle| triangle.adjacent_edges().into_iter().any(Edge::is_constraint_edge);
    let mut entries: Vec<Edge> = triangles.convex_hull().map(|edge| edge.rev()).collect();
    while let Some(entry) = entries.pop() {
        progress.check()?;
        let Some(triangle) = entry.face().as_inner() else { continue };
        let is_a_guess = match level_of(triangle) {
            // Beyond the coast lies the sea, which is level indeed.
            Some(z) => z != 0.0,
            None => is_long(&entry) && !is_on_a_contour(triangle),
        };
        if is_a_guess && !entry.is_constraint_edge() && !is_beyond[triangle.index()] {
            is_beyond[triangle.index()] = true;
            entries.extend([entry.next().rev(), entry.prev().rev()]);
        }
    }
    Ok(is_beyond)
}

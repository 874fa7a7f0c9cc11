//! Removing the level triangles that form wherever a contour bends or closes.
//!
//! ```text
//!   100 m  ________________             a, b and c halve the edges that join the 100 m contour
//!         /   |     |     |             to itself. They get heights that fall evenly from the
//!    tip (    c     b     a    * 110 m  next contour to the tip, so the spur has a crest.
//!         \___|_____|_____|
//! ```
//!
//! A closed contour on a hill first gets a summit. One round a hollow stays level: it may be a
//! lake, and a guessed pit would promise clearance that is not there.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use spade::{PositionInTriangulation, Triangulation};

use super::surface::{Edge, Triangle, Triangles, Vertex, level_of, point, xy};
use crate::error::{Error, Result};
use crate::geometry::{Xy, Xyz};
use crate::progress::Progress;
use crate::statistics::median;

/// No vertex is added nearer to a contour than this.
const NEAREST_M: f64 = 0.05;

pub fn remove(triangles: &mut Triangles, progress: &Progress) -> Result<()> {
    if triangles.num_constraints() == 0 {
        return Ok(());
    }
    for find in [summits, crests] {
        for vertex in find(triangles, progress)? {
            progress.check()?;
            triangles.insert(Vertex(vertex)).map_err(|error| {
                Error::new(format!("a contour cannot be used ({error})"), "repair the file")
            })?;
        }
    }
    Ok(())
}

/// The level triangle on the left of an edge.
fn level_triangle(edge: Edge<'_>) -> Option<Triangle<'_>> {
    edge.face().as_inner().filter(|&triangle| level_of(triangle).is_some())
}

/// The vertex that faces an edge on its left.
fn facing(edge: Edge) -> Option<Xyz> {
    edge.opposite_vertex().map(|vertex| vertex.data().0)
}

fn middle(edge: Edge) -> Xy {
    xy(edge.center())
}

/// A top for each level area that is enclosed by its contour, with lower ground around it.
fn summits(triangles: &Triangles, progress: &Progress) -> Result<Vec<Xyz>> {
    let mut is_seen = vec![false; triangles.num_all_faces()];
    let mut summits = Vec::new();
    for first in triangles.inner_faces() {
        progress.check()?;
        let Some(level_z) = level_of(first).filter(|_| !is_seen[first.index()]) else { continue };
        is_seen[first.index()] = true;
        let (mut area, mut rim, mut visited) = (vec![first], Vec::new(), 0);
        while let Some(&triangle) = area.get(visited) {
            visited += 1;
            for outwards in triangle.adjacent_edges().map(|edge| edge.rev()) {
                match level_triangle(outwards).filter(|_| !outwards.is_constraint_edge()) {
                    Some(next) if std::mem::replace(&mut is_seen[next.index()], true) => {}
                    Some(next) => area.push(next),
                    None => rim.push(outwards),
                }
            }
        }
        if rim.iter().all(|edge| edge.is_constraint_edge()) {
            summits.extend(summit(triangles, area, &rim, level_z));
        }
    }
    Ok(summits)
}

/// The slope outside the rim continues inwards, ever gentler, and never reaches the next level.
fn summit(triangles: &Triangles, area: Vec<Triangle>, rim: &[Edge], level_z: f64) -> Option<Xyz> {
    let outside = rim.iter().filter_map(|&edge| Some((middle(edge), facing(edge)?)));
    let (lower, higher): (Vec<_>, Vec<_>) =
        outside.filter(|(_, there)| there.z != level_z).partition(|(_, there)| there.z < level_z);
    if lower.is_empty() || !higher.is_empty() {
        return None;
    }
    let interval_m = median(lower.iter().map(|(_, there)| level_z - there.z))?;
    let spacing_m = median(lower.iter().map(|(here, there)| here.distance_m(there.xy())))?;

    let top = innermost(triangles, area)?;
    let to_rim = rim.iter().map(|edge| edge.distance_2(point(top)));
    let radius_m = to_rim.fold(f64::INFINITY, f64::min).sqrt();
    let rise_m = interval_m * radius_m / (radius_m + spacing_m);
    (radius_m > NEAREST_M).then(|| top.with_z(level_z + rise_m))
}

/// The centre of the largest empty circle in an area, or else the middle of a large triangle.
fn innermost(triangles: &Triangles, mut area: Vec<Triangle>) -> Option<Xy> {
    const MOST_TRIED: usize = 32;
    let members: HashSet<usize> = area.iter().map(|triangle| triangle.index()).collect();
    let is_inside = |position| match triangles.locate(position) {
        PositionInTriangulation::OnFace(triangle) => members.contains(&triangle.index()),
        PositionInTriangulation::OnEdge(edge) => {
            members.contains(&triangles.directed_edge(edge).face().index())
        }
        _ => false,
    };
    area.sort_by(|a, b| b.area().total_cmp(&a.area()));
    let circles = area.iter().take(MOST_TRIED).map(|triangle| triangle.circumcircle());
    let largest = circles
        .filter(|&(centre, square)| square < 1e12 && is_inside(centre))
        .max_by(|a, b| a.1.total_cmp(&b.1));
    Some(xy(largest.map_or(area.first()?.center(), |(centre, _)| centre)))
}

/// A node of the trees that grow from the next level into the level triangles.
struct Node<'a> {
    /// It has the level triangle that lies ahead on its left.
    edge: Edge<'a>,
    /// `None` for a root, which follows a vertex of the next level.
    parent: Option<usize>,
    /// Of that vertex.
    root_z: f64,
    /// From the parent, or from that vertex.
    step_m: f64,
    /// To the farthest tip beyond it.
    ahead_m: f64,
}

/// Vertices along the crests of spurs and the floors of valleys.
fn crests(triangles: &Triangles, progress: &Progress) -> Result<Vec<Xyz>> {
    let mut nodes = grow_trees(triangles, progress)?;
    for index in (0..nodes.len()).rev() {
        let Node { parent, step_m, ahead_m, .. } = nodes[index];
        if let Some(parent) = parent {
            nodes[parent].ahead_m = nodes[parent].ahead_m.max(step_m + ahead_m);
        }
    }
    let (mut heights, mut vertices) = (Vec::<f64>::new(), Vec::new());
    for Node { edge, parent, root_z, step_m, ahead_m } in nodes {
        let level_z = edge.from().data().0.z;
        let behind_z = parent.map_or(root_z, |parent| heights[parent]);
        let z = level_z + (behind_z - level_z) * ahead_m / (ahead_m + step_m);
        heights.push(z);
        vertices.extend((to_contour_m(edge) > NEAREST_M).then(|| middle(edge).with_z(z)));
    }
    Ok(vertices)
}

/// Dijkstra's search from all the roots at once. Each node comes after its parent.
fn grow_trees<'a>(triangles: &'a Triangles, progress: &Progress) -> Result<Vec<Node<'a>>> {
    let leads_in = |edge: Edge| !edge.is_constraint_edge() && level_triangle(edge).is_some();
    let node = |edge: Edge<'a>, parent, from: Xy, root_z| {
        let step_m = from.distance_m(middle(edge));
        Node { edge, parent, root_z, step_m, ahead_m: to_contour_m(edge) }
    };
    // The queue holds whole millimetres, which can be ordered, and places in `offers`.
    let millimetres = |node: &Node| (node.step_m * 1e3) as u64;
    let (mut offers, mut queue) = (Vec::new(), BinaryHeap::new());
    for edge in triangles.directed_edges().filter(|&edge| leads_in(edge)) {
        progress.check()?;
        if let Some(root) = facing(edge.rev()).filter(|root| root.z != edge.from().data().0.z) {
            let root = node(edge, None, root.xy(), root.z);
            queue.push(Reverse((millimetres(&root), offers.len())));
            offers.push(Some(root));
        }
    }
    let mut is_taken = vec![false; triangles.num_undirected_edges()];
    let mut nodes = Vec::new();
    while let Some(Reverse((distance_mm, offer))) = queue.pop() {
        progress.check()?;
        let Some(taken) = offers[offer].take() else { continue };
        if std::mem::replace(&mut is_taken[taken.edge.as_undirected().index()], true) {
            continue;
        }
        let onwards = [taken.edge.next().rev(), taken.edge.prev().rev()];
        for edge in onwards.into_iter().filter(|&edge| leads_in(edge)) {
            let child = node(edge, Some(nodes.len()), middle(taken.edge), taken.root_z);
            queue.push(Reverse((distance_mm + millimetres(&child), offers.len())));
            offers.push(Some(child));
        }
        nodes.push(taken);
    }
    Ok(nodes)
}

/// From the middle of an edge to its ends, or to a contour along its two triangles.
fn to_contour_m(edge: Edge) -> f64 {
    let sides = [edge.next(), edge.prev(), edge.rev().next(), edge.rev().prev()];
    let contours = sides.into_iter().filter(|side| side.is_constraint_edge());
    contours.map(|side| side.distance_2(edge.center())).fold(edge.length_2() / 4.0, f64::min).sqrt()
}

//! The shortest tour, by branch and bound on Held and Karp's 1-trees.
//!
//! A 1-tree is a spanning tree of all stops but the first, and two moves from that one. Every tour
//! is one, so the lightest is a lower bound. A penalty on each stop adds the same to every tour,
//! and is tuned until the lightest 1-tree is as nearly a tour as it can be.

use super::PairMatrix;
use crate::error::Result;
use crate::progress::Progress;

/// No proof is tried for more stops.
const MAX_STOPS: usize = 150;
/// In moves sorted: about a second.
const BUDGET: u64 = 20_000_000;
/// Rounding errors stay far below this.
const EPSILON_MS: f64 = 1e-4;

/// The best tour found, no slower than `start`, and whether none is quicker.
pub fn prove(
    times_ms: &PairMatrix<i64>,
    start: Vec<usize>,
    progress: &Progress,
) -> Result<(Vec<usize>, bool)> {
    let count = start.len();
    if count > MAX_STOPS {
        return Ok((start, false));
    }
    progress.begin("Proving the tour", BUDGET)?;
    let pairs = (0..count).flat_map(|b| (0..b).map(move |a| (a, b)));
    let edge =
        |(a, b)| Edge { ends: [a, b], ms: times_ms[(a, b)] as f64, weight: 0.0, forced: false };
    let root = Branch { edges: pairs.map(edge).collect(), penalties: vec![0.0; count] };

    let mut best = start;
    let mut work = 0;
    let mut pending = vec![(root, Ascent::FIRST)];
    while let Some((mut branch, ascent)) = pending.pop() {
        if work > BUDGET {
            return Ok((best, false));
        }
        // Times are whole milliseconds, so a better tour is at least one shorter.
        let ceiling_ms = (times_ms.round_trip(&best) - 1) as f64 + EPSILON_MS;
        let before = work;
        let tree = branch.ascend(ascent, ceiling_ms, &mut work);
        progress.advance(work - before)?;
        let Some(tree) = tree else { continue };
        branch.drop_hopeless_edges(&tree, ceiling_ms);
        match tree.edge_to_branch_on() {
            None => best = tree.into_tour(),
            Some(ends) => {
                let children = [false, true].map(|taken| branch.with(ends, taken));
                pending.extend(children.into_iter().flatten().map(|child| (child, Ascent::LATER)));
            }
        }
    }
    Ok((best, true))
}

#[derive(Clone, Copy)]
struct Edge {
    /// Ascending.
    ends: [usize; 2],
    ms: f64,
    /// With the penalties; minus infinity for an edge that is forced.
    weight: f64,
    forced: bool,
}

/// The tours that take all the forced edges, and no edge that is not listed.
#[derive(Clone)]
struct Branch {
    edges: Vec<Edge>,
    penalties: Vec<f64>,
}

/// How long the penalties are tuned.
#[derive(Clone, Copy)]
struct Ascent {
    /// The step halves after this many trees without a better bound.
    patience: u32,
    halvings: u32,
}

impl Ascent {
    const FIRST: Self = Self { patience: 30, halvings: 12 };
    const LATER: Self = Self { patience: 6, halvings: 4 };
}

struct OneTree {
    bound_ms: f64,
    edges: Vec<Edge>,
    degrees: Vec<u32>,
    /// Kruskal's forest: each stop's parent, and the weight of the edge that joined them.
    links: Vec<Option<(usize, f64)>>,
}

impl Branch {
    /// Tunes the penalties by subgradient steps and returns the best tree; `None` if the branch
    /// holds no tour under the ceiling.
    fn ascend(&mut self, ascent: Ascent, ceiling_ms: f64, work: &mut u64) -> Option<OneTree> {
        let mut best = (f64::NEG_INFINITY, self.penalties.clone());
        let mut direction = vec![0.0; self.penalties.len()];
        let (mut halvings, mut stalled) = (0, 0);
        while halvings < ascent.halvings && *work <= BUDGET {
            *work += self.edges.len() as u64;
            let tree = self.lightest_tree().filter(|tree| tree.bound_ms <= ceiling_ms)?;
            if tree.degrees.iter().all(|&degree| degree == 2) {
                return Some(tree);
            }
            stalled += 1;
            if tree.bound_ms > best.0 {
                if tree.bound_ms > best.0 + 0.01 * (ceiling_ms - tree.bound_ms) {
                    stalled = 0;
                }
                best = (tree.bound_ms, self.penalties.clone());
            }
            if stalled >= ascent.patience {
                (halvings, stalled) = (halvings + 1, 0);
            }
            // Some of the last direction damps the zigzag.
            for (part, &degree) in direction.iter_mut().zip(&tree.degrees) {
                *part = 0.7 * *part + 0.3 * (f64::from(degree) - 2.0);
            }
            let length_squared: f64 = direction.iter().map(|part| part * part).sum();
            let gap_ms = ceiling_ms + 1.0 - best.0;
            let step = 0.5_f64.powi(halvings as i32) * gap_ms / length_squared.max(1.0);
            self.penalties
                .iter_mut()
                .zip(&direction)
                .for_each(|(penalty, part)| *penalty += step * part);
        }
        self.penalties = best.1;
        self.lightest_tree()
    }

    /// By Kruskal's algorithm; `None` if the edges do not make one.
    fn lightest_tree(&mut self) -> Option<OneTree> {
        let count = self.penalties.len();
        let penalised =
            |edge: &Edge| edge.ms + self.penalties[edge.ends[0]] + self.penalties[edge.ends[1]];
        for edge in &mut self.edges {
            edge.weight = if edge.forced { f64::NEG_INFINITY } else { penalised(edge) };
        }
        self.edges.sort_by(|a, b| a.weight.total_cmp(&b.weight));

        let mut tree = OneTree {
            bound_ms: -2.0 * self.penalties.iter().sum::<f64>(),
            edges: Vec::with_capacity(count),
            degrees: vec![0; count],
            links: vec![None; count],
        };
        let mut sizes = vec![1; count];
        for edge in &self.edges {
            if edge.ends[0] == 0 {
                if tree.degrees[0] == 2 {
                    continue;
                }
            } else {
                let [a, b] = edge.ends.map(|stop| tree.root(stop));
                if a == b {
                    continue;
                }
                let (small, large) = if sizes[a] < sizes[b] { (a, b) } else { (b, a) };
                tree.links[small] = Some((large, edge.weight));
                sizes[large] += sizes[small];
            }
            tree.bound_ms += penalised(edge);
            edge.ends.iter().for_each(|&stop| tree.degrees[stop] += 1);
            tree.edges.push(*edge);
            if tree.edges.len() == count {
                return Some(tree);
            }
        }
        None
    }

    /// Drops the edges that would lift the bound over the ceiling if they were taken.
    fn drop_hopeless_edges(&mut self, tree: &OneTree, ceiling_ms: f64) {
        let from_first = tree.edges.iter().filter(|edge| edge.ends[0] == 0);
        let from_first = from_first.map(|edge| edge.weight).fold(f64::NEG_INFINITY, f64::max);
        self.edges.retain(|edge| {
            let replaced =
                if edge.ends[0] == 0 { from_first } else { tree.heaviest_between(edge.ends) };
            edge.forced || tree.bound_ms + edge.weight - replaced <= ceiling_ms
        });
    }

    /// The branch with one edge taken or left out, and what follows from two edges per stop;
    /// `None` if no tour can do that.
    fn with(&self, ends: [usize; 2], taken: bool) -> Option<Self> {
        let mut child = self.clone();
        child.edges.retain_mut(|edge| {
            edge.forced |= edge.ends == ends;
            taken || edge.ends != ends
        });
        loop {
            let (mut listed, mut forced) =
                (vec![0; self.penalties.len()], vec![0; self.penalties.len()]);
            for edge in &child.edges {
                for stop in edge.ends {
                    listed[stop] += 1;
                    forced[stop] += u32::from(edge.forced);
                }
            }
            if listed.iter().any(|&count| count < 2) || forced.iter().any(|&count| count > 2) {
                return None;
            }
            let mut changed = false;
            child.edges.retain_mut(|edge| {
                let spare = !edge.forced && edge.ends.iter().any(|&stop| forced[stop] == 2);
                let needed = !edge.forced && edge.ends.iter().any(|&stop| listed[stop] == 2);
                changed |= spare || needed;
                edge.forced |= needed;
                !spare
            });
            if !changed {
                return Some(child);
            }
        }
    }
}

impl OneTree {
    fn root(&self, mut stop: usize) -> usize {
        while let Some((parent, _)) = self.links[stop] {
            stop = parent;
        }
        stop
    }

    /// The heaviest edge on the tree's path between two stops, which is the one that joined them.
    fn heaviest_between(&self, [mut a, mut b]: [usize; 2]) -> f64 {
        let mut heaviest = f64::NEG_INFINITY;
        // Links only get heavier towards the root, so climbing the lighter never overshoots by
        // more than an equal weight.
        while a != b {
            let weight = |stop: usize| self.links[stop].map_or(f64::INFINITY, |(_, weight)| weight);
            let lower = if weight(a) <= weight(b) { &mut a } else { &mut b };
            let Some(link) = self.links[*lower] else { break };
            (*lower, heaviest) = link;
        }
        heaviest
    }

    /// The heaviest free edge at a stop with most edges; `None` if the tree is a tour.
    fn edge_to_branch_on(&self) -> Option<[usize; 2]> {
        let crowding = |edge: &&Edge| self.degrees[edge.ends[0]].max(self.degrees[edge.ends[1]]);
        let free = self.edges.iter().filter(|edge| !edge.forced && crowding(edge) > 2);
        free.max_by_key(crowding).map(|edge| edge.ends)
    }

    fn into_tour(mut self) -> Vec<usize> {
        let mut tour = vec![0];
        while self.edges.len() > 1
            && let Some(&here) = tour.last()
            && let Some(index) = self.edges.iter().position(|edge| edge.ends.contains(&here))
        {
            let [a, b] = self.edges.swap_remove(index).ends;
            tour.push(if a == here { b } else { a });
        }
        tour
    }
}

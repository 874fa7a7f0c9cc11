//! Points that move: which turbines a search may give other points, and where those may lie.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::f64::consts::{PI, TAU};

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::candidates::{self, Disc};
use super::discs::Farm;
use super::set_cover::{Effort, SetCover};
use super::{Cover, Point, TOLERANCE_M};
use crate::error::Result;
use crate::geometry::{Raster, Xy};
use crate::progress::Progress;
use crate::project::{MAX_POINTS, Measurement, OwnPoint};

/// The rings of positions round a turbine, the most useful first: each with its share of the
/// radius, its count of positions, and how far it is turned, in steps between them.
const RINGS: [(f64, usize, f64); 7] = [
    (0.0, 1, 0.0),
    (1.0, 4, 0.0),
    (1.0, 4, 0.5),
    (0.5, 8, 0.0),
    (1.0, 8, 0.5),
    (0.75, 16, 0.5),
    (1.0, 16, 0.5),
];
/// After the rings, so many positions are spread evenly over the disc.
const SPREAD: usize = 100;
/// Hubs whose heights differ by less are of one kind.
const SAME_HEIGHT_M: f64 = 0.01;

/// The turbines whose points a search may choose. Turbines are named by their index in the cover.
pub struct Movable<'a> {
    /// The points that stay: the user's own, and those that are required by their own name.
    pub kept: Vec<Point>,
    /// The other points, as they are now.
    pub present: Vec<Point>,
    /// The turbines that no mast and no kept point represents, ascending.
    pub free: Vec<usize>,
    required: HashSet<usize>,
    required_names: &'a [String],
    cover: &'a Cover,
    measurement: &'a Measurement,
    /// Of all the turbines.
    farm: Farm<'a>,
    tree: RTree<GeomWithData<[f64; 2], usize>>,
}

impl<'a> Movable<'a> {
    /// `None` if no point can move: there is no radius, or all points are the user's own.
    pub fn of(
        cover: &'a Cover,
        measurement: &'a Measurement,
        required: &'a [String],
        ground: &'a Raster<f32>,
    ) -> Option<Self> {
        let radius_m = measurement.radius_m?;
        if !measurement.automatic && !measurement.points.iter().any(|point| point.found) {
            return None;
        }
        let own = || measurement.points.iter().filter(|point| !point.found);
        let stays = |point: &Point| {
            required.contains(&point.name) || own().any(|own| own.name == point.name)
        };
        let (kept, present): (Vec<Point>, _) = cover.points.iter().cloned().partition(stays);
        let taken: HashSet<usize> =
            kept.iter().flat_map(|point| &point.turbines).copied().collect();
        let switched_off: HashSet<&String> = own()
            .filter(|own| own.off && !measurement.automatic)
            .flat_map(|own| &own.turbines)
            .collect();
        let free: Vec<usize> = (cover.turbines.iter().enumerate())
            .filter(|(index, turbine)| {
                turbine.mast.is_none()
                    && !taken.contains(index)
                    && !switched_off.contains(&turbine.name)
            })
            .map(|(index, _)| index)
            .collect();

        let is_required = |&index: &usize| {
            let name = &cover.turbines[index].name;
            required.contains(name) && kept.iter().all(|point| point.name != *name)
        };
        let entry =
            |&index: &usize| GeomWithData::new(cover.turbines[index].position.xy().into(), index);
        (!free.is_empty()).then_some(Self {
            required: free.iter().copied().filter(is_required).collect(),
            required_names: required,
            tree: RTree::bulk_load(free.iter().map(entry).collect()),
            farm: Farm {
                hubs: cover.turbines.iter().collect(),
                radius_m,
                max_height_difference_m: measurement.max_height_difference_m,
                ground,
            },
            kept,
            present,
            free,
            cover,
            measurement,
        })
    }

    pub fn radius_m(&self) -> f64 {
        self.farm.radius_m
    }

    pub fn is_required(&self, turbine: usize) -> bool {
        self.required.contains(&turbine)
    }

    /// The place that is nearest to the farthest of the turbines.
    pub fn middle(&self, turbines: &[usize]) -> Xy {
        self.farm.middle(turbines)
    }

    /// From a place to each of the turbines.
    pub fn distances_m(&self, place: Xy, turbines: &[usize]) -> impl Iterator<Item = f64> {
        turbines.iter().map(move |&turbine| self.farm.hubs[turbine].position.xy().distance_m(place))
    }

    /// The point for just these turbines at a place, at their mean hub height above its ground.
    /// `None` if it may not represent them all.
    pub fn point_at(&self, place: Xy, turbines: &[usize]) -> Option<Point> {
        let hubs = || turbines.iter().map(|&turbine| self.farm.hubs[turbine]);
        let height_m = hubs().map(|hub| hub.hub_height_m).sum::<f64>() / turbines.len() as f64;
        let position = place.with_z(self.farm.ground.bilinear(place)? + height_m);
        let limit_m = self.farm.max_height_difference_m.unwrap_or(f64::INFINITY) + TOLERANCE_M;
        let may = !turbines.is_empty()
            && self.distances_m(place, turbines).all(|m| m <= self.radius_m() + TOLERANCE_M)
            && hubs().all(|hub| (hub.position.z - position.z).abs() <= limit_m);
        may.then(|| Point {
            name: String::new(),
            position,
            height_m,
            turbines: turbines.to_vec(),
            required: turbines.iter().any(|&turbine| self.is_required(turbine)),
        })
    }

    /// Points to choose from, each with all the turbines that it could represent: the present ones,
    /// one amid each largest group of turbines, and up to `per_turbine` round each turbine. Those
    /// for a greater `per_turbine` include those for a smaller. Only places that are `wanted` count.
    pub fn candidates(&self, per_turbine: usize, wanted: impl Fn(Xy) -> bool + Sync) -> Vec<Point> {
        let positions = self.farm.positions(self.free.iter().copied());
        let groups = (per_turbine > 1).then(|| candidates::complete(&positions, self.radius_m()));
        let mut groups: Vec<Vec<usize>> = (groups.into_iter().flatten().flatten())
            .map(|disc| disc.members.iter().map(|&member| self.free[member]).collect())
            .collect();
        groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
        groups.truncate(2 * self.free.len());

        let amid = groups.iter().map(|group| (self.tidy_middle(group), group[0]));
        let present = self
            .present
            .iter()
            .filter_map(|point| Some((point.position.xy(), *point.turbines.first()?)));
        // A metre inside the rim, so that rounding cannot put a position beyond it.
        let rim_m = (self.radius_m() - 1.0).max(0.0);
        let round = (self.free.iter().zip(&positions)).flat_map(|(&turbine, &Xy { x, y })| {
            let place = move |[east, north]: [f64; 2]| Xy::new(x + east * rim_m, y + north * rim_m);
            pattern().take(per_turbine).map(move |offset| (place(offset).rounded(), turbine))
        });
        let places: Vec<(Xy, usize)> = present.chain(amid).chain(round).collect();
        let points = (places.into_par_iter().filter(|&(place, _)| wanted(place)))
            .flat_map_iter(|(place, turbine)| self.points_near(place, turbine));
        let mut points: Vec<Point> = points.collect();
        let mut seen = HashSet::new();
        points.retain(|point| {
            seen.insert((
                point.position.x.to_bits(),
                point.position.y.to_bits(),
                point.turbines.clone(),
            ))
        });
        points
    }

    /// To the whole metre, if the radius allows.
    fn tidy_middle(&self, turbines: &[usize]) -> Xy {
        let middle = self.middle(turbines);
        self.point_at(middle.rounded(), turbines).map_or(middle, |point| point.position.xy())
    }

    /// At one place, the point for all the turbines round it, and that for those with the hub height
    /// of `turbine`. The second keeps its height if it loses some of them to another point.
    fn points_near(&self, place: Xy, turbine: usize) -> impl Iterator<Item = Point> {
        let near =
            self.tree.locate_within_distance(place.into(), (self.radius_m() + TOLERANCE_M).powi(2));
        let all: BTreeSet<usize> = near.map(|entry| entry.data).collect();
        let height_m = |turbine: usize| self.farm.hubs[turbine].hub_height_m;
        let is_alike = |&other: &usize| (height_m(other) - height_m(turbine)).abs() < SAME_HEIGHT_M;
        let alike: Vec<usize> = all.iter().copied().filter(is_alike).collect();
        let mixed = (alike.len() < all.len()).then(|| all.into_iter().collect());
        mixed.into_iter().chain([alike]).filter_map(move |members| {
            let mut disc = Disc { centre: place, members };
            self.farm.shed_outliers(&mut disc);
            self.point_at(place, &disc.members)
        })
    }

    /// The indices of few of the points that together represent every turbine that any of them does.
    pub fn fewest_of(points: &[&Point], progress: &Progress) -> Result<Vec<usize>> {
        let mut seen = HashSet::new();
        let distinct: Vec<usize> =
            (0..points.len()).filter(|&p| seen.insert(&points[p].turbines)).collect();
        let turbines: BTreeSet<usize> = seen.into_iter().flatten().copied().collect();
        let elements: HashMap<usize, usize> = turbines.into_iter().zip(0..).collect();
        let sets =
            distinct.iter().map(|&p| points[p].turbines.iter().map(|t| elements[t]).collect());
        let problem = SetCover::new(elements.len(), sets);
        let chosen = problem.minimum(&problem.greedy(), Effort::BRIEF, progress)?.sets;
        Ok(chosen.into_iter().map(|set| distinct[set]).collect())
    }

    /// The fewest points for the free turbines that `chosen` leaves out, wherever the lidars stand.
    pub fn points_for_the_rest(&self, chosen: &[Point], progress: &Progress) -> Result<Vec<Point>> {
        let taken: HashSet<&usize> = chosen.iter().flat_map(|point| &point.turbines).collect();
        let rest: Vec<usize> = self.free.iter().filter(|t| !taken.contains(t)).copied().collect();
        let farm = Farm { hubs: rest.iter().map(|&t| self.farm.hubs[t]).collect(), ..self.farm };
        let (groups, _) = farm.cover(self.measurement.method, MAX_POINTS, progress)?;
        let point = |group: &Disc| {
            let turbines: Vec<usize> = group.members.iter().map(|&member| rest[member]).collect();
            let tidy = self.point_at(group.centre.rounded(), &turbines);
            let (position, height_m) = farm.point_of(group)?;
            Ok(tidy.unwrap_or(Point {
                name: String::new(),
                position,
                height_m,
                turbines,
                required: false,
            }))
        };
        groups.iter().map(point).collect()
    }

    /// The project's list of points with `points` in place of the present ones. They are numbered in
    /// the order of their turbines.
    pub fn as_own_points(&self, mut points: Vec<Point>) -> Vec<OwnPoint> {
        let is_kept =
            |own: &OwnPoint| !own.found || self.kept.iter().any(|point| point.name == own.name);
        let mut staying = self.cover.as_own_points(self.measurement);
        staying.retain(is_kept);
        points.sort_by_key(|point| point.turbines.first().copied());
        let free_names = (1..).map(|number| format!("P{number}")).filter(|name| {
            !self.required_names.contains(name) && staying.iter().all(|own| own.name != *name)
        });
        let moved = points.into_iter().zip(free_names);
        let moved = moved.map(|(point, name)| self.cover.as_found_point(&Point { name, ..point }));
        [moved.collect(), staying].concat()
    }
}

/// East and north of a turbine, as shares of the radius.
fn pattern() -> impl Iterator<Item = [f64; 2]> {
    let rings = RINGS.into_iter().flat_map(|(share, count, turn)| {
        (0..count).map(move |step| (share, (step as f64 + turn) * TAU / count as f64))
    });
    // Vogel's spiral, as in the head of a sunflower.
    let golden_angle = PI * (3.0 - 5_f64.sqrt());
    let spread = (0..SPREAD).map(move |step| {
        (((step as f64 + 0.5) / SPREAD as f64).sqrt(), step as f64 * golden_angle)
    });
    rings.chain(spread).map(|(share, angle)| [share * angle.sin(), share * angle.cos()])
}

//! Covers against known minima and an exhaustive search, and the refusals.

use proptest::prelude::*;

use super::*;
use crate::geometry::{Bounds, Grid, Xy};
use crate::project::{CoverMethod, Mast, OwnPoint};
use crate::testing::{fixture, reference_data, seeded};

fn layout(places: impl IntoIterator<Item = (f64, f64)>) -> Vec<project::Turbine> {
    let turbine = |((x, y), number): ((f64, f64), u32)| project::Turbine {
        name: format!("T{number}"),
        x,
        y,
        hub_height_m: Some(80.0),
        z: None,
    };
    places.into_iter().zip(1..).map(turbine).collect()
}

fn scattered(seed: u64, count: usize, side_m: f64) -> Vec<project::Turbine> {
    let mut rng = fastrand::Rng::with_seed(seed);
    layout((0..count).map(|_| (500_000.0 + rng.f64() * side_m, 6e6 + rng.f64() * side_m)))
}

/// From a table with x and y in its second and third columns.
fn read_layout(path: &std::path::Path) -> Vec<project::Turbine> {
    let number = |line: &str, column| line.split(',').nth(column).unwrap().parse().unwrap();
    let text = std::fs::read_to_string(path).unwrap();
    layout(text.lines().skip(1).map(|line| (number(line, 1), number(line, 2))))
}

fn ground(turbines: &[project::Turbine], height: impl Fn(Xy) -> f64) -> Raster<f32> {
    let bounds = Bounds::around(turbines.iter().map(project::Turbine::xy)).unwrap();
    let grid = Grid::covering(bounds.grown(2_000.0), 100.0).unwrap();
    Raster::from_fn(grid, |cell| height(grid.centre(cell)) as f32)
}

fn with_radius(radius_m: f64) -> Measurement {
    Measurement { radius_m: Some(radius_m), ..Measurement::default() }
}

fn own(name: &str, x: f64, y: f64) -> OwnPoint {
    let name = name.to_owned();
    OwnPoint {
        name,
        x,
        y,
        height_m: Some(60.0),
        z: None,
        turbines: Vec::new(),
        off: false,
        found: false,
    }
}

/// On level ground at 200 m.
fn plan(turbines: &[project::Turbine], measurement: &Measurement) -> Result<Cover> {
    cover(turbines, measurement, &[], &ground(turbines, |_| 200.0), &Progress::default())
}

fn summary(cover: &Cover) -> Vec<(&str, Vec<usize>)> {
    cover.points.iter().map(|point| (point.name.as_str(), point.turbines.clone())).collect()
}

/// Checks that every turbine has one point within the radius.
fn checked_proof(cover: &Cover, radius_m: f64) -> CoverProof {
    let mut represented = Vec::new();
    for point in &cover.points {
        for &index in &point.turbines {
            let distance_m = cover.turbines[index].position.xy().distance_m(point.position.xy());
            assert!(distance_m <= radius_m + 1e-5, "{distance_m} m from {point:?}");
            represented.push(index);
        }
    }
    represented.sort_unstable();
    assert!(represented.into_iter().eq(0..cover.turbines.len()));
    let proof = cover.proof.unwrap();
    assert_eq!(proof.discs, cover.points.len());
    assert!(proof.lower_bound <= proof.discs && proof.discs <= proof.greedy_discs, "{proof:?}");
    proof
}

fn proven_minimum(turbines: &[project::Turbine], radius_m: f64) -> usize {
    let proof = checked_proof(&plan(turbines, &with_radius(radius_m)).unwrap(), radius_m);
    assert!(proof.is_proven(), "{proof:?}");
    proof.discs
}

/// The fewest of the bit sets that hold `count` elements, by a dynamic programme over subsets.
pub(super) fn fewest(count: usize, sets: &[usize]) -> usize {
    let mut needed = vec![0; 1 << count];
    for open in 1..1_usize << count {
        let useful = sets.iter().filter(|&&set| set >> open.trailing_zeros() & 1 == 1);
        needed[open] = 1 + useful.map(|set| needed[open & !set]).min().unwrap();
    }
    needed[(1 << count) - 1]
}

/// What the discs on each turbine and through each pair hold, as bit sets.
fn discs_through_pairs(places: &[Xy], radius_m: f64) -> Vec<usize> {
    let mut centres = places.to_vec();
    for (&a, &b) in places.iter().flat_map(|a| places.iter().map(move |b| (a, b))) {
        let (middle, apart_m) = (a.towards(b, 0.5), a.distance_m(b));
        if apart_m > 0.0 && apart_m <= 2.0 * radius_m {
            let out = (radius_m.powi(2) - apart_m.powi(2) / 4.0).sqrt() / apart_m;
            centres.push(Xy::new(middle.x - out * (b.y - a.y), middle.y + out * (b.x - a.x)));
        }
    }
    let holds = |centre: Xy, index: usize| centre.distance_m(places[index]) <= radius_m + 1e-7;
    let bits =
        |centre| (0..places.len()).map(|index| usize::from(holds(centre, index)) << index).sum();
    centres.into_iter().map(bits).collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    /// A coarse lattice makes duplicates, lines and pairs exactly a diameter apart common.
    #[test]
    fn the_cover_is_as_small_as_an_exhaustive_search_finds(
        steps in prop::collection::vec((0..9, 0..9), 1..14), radius in 1..7,
    ) {
        let metres = |step: i32| f64::from(step) * 100.0;
        let turbines = layout(steps.iter().map(|&(x, y)| (5e5 + metres(x), 6e6 + metres(y))));
        let places: Vec<Xy> = turbines.iter().map(project::Turbine::xy).collect();
        let radius_m = metres(radius) / 2.0;
        let expected = fewest(places.len(), &discs_through_pairs(&places, radius_m));
        prop_assert_eq!(proven_minimum(&turbines, radius_m), expected);
    }

    #[test]
    fn no_hub_is_farther_above_or_below_its_point_than_allowed(seed: u64, limit_m in 0.0..40.0, mixed: bool) {
        let mut turbines = scattered(seed, 12, 1_500.0);
        turbines.iter_mut().step_by(3).filter(|_| mixed).for_each(|t| t.hub_height_m = Some(120.0));
        let hills = ground(&turbines, |Xy { x, y }| 50.0 * (x / 300.0).sin() + 30.0 * (y / 200.0).cos());
        let measurement = Measurement { max_height_difference_m: Some(limit_m), ..with_radius(500.0) };
        let cover = cover(&turbines, &measurement, &[], &hills, &Progress::default())?;
        prop_assert!(checked_proof(&cover, 500.0).lower_bound >= proven_minimum(&turbines, 500.0));
        for point in &cover.points {
            let rise_m = |&index: &usize| (cover.turbines[index].position.z - point.position.z).abs();
            prop_assert!(point.turbines.iter().map(rise_m).all(|rise_m| rise_m <= limit_m + 1e-5));
        }
    }
}

#[test]
fn the_scottish_farm_needs_its_known_minima() {
    let turbines = read_layout(&fixture("paper/scotland_trajectory.csv"));
    assert_eq!(
        [300.0, 500.0, 750.0].map(|radius_m| proven_minimum(&turbines, radius_m)),
        [6, 4, 2]
    );
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn the_italian_farm_needs_its_known_minima() {
    let turbines = read_layout(&reference_data("sites/italy_turbines.csv"));
    assert_eq!(
        [300.0, 500.0, 1e3].map(|radius_m| proven_minimum(&turbines, radius_m)),
        [18, 12, 7]
    );
}

#[test]
fn the_greedy_method_stays_selectable() {
    // The fullest disc takes the four in the middle and strands both ends.
    let turbines = layout([0.0, 900.0, 950.0, 1_050.0, 1_100.0, 2_000.0].map(|x| (x, 0.0)));
    let greedy =
        plan(&turbines, &Measurement { method: CoverMethod::Greedy, ..with_radius(500.0) });
    let exact = plan(&turbines, &with_radius(500.0));
    let proofs = [greedy, exact].map(|cover| checked_proof(&cover.unwrap(), 500.0));
    assert_eq!(
        proofs.map(|p| (p.discs, p.greedy_discs, p.is_proven())),
        [(3, 3, false), (2, 3, true)]
    );
}

#[test]
fn a_farm_of_150_turbines_is_proven() {
    assert!(proven_minimum(&scattered(1, 150, 5_000.0), 500.0) > 10);
}

#[test]
fn a_point_lies_in_the_middle_of_its_turbines_at_their_mean_hub_height() {
    let mut turbines = layout([(0.0, 0.0), (600.0, 0.0), (300.0, 400.0), (290.0, 10.0)]);
    turbines[0].hub_height_m = Some(100.0);
    turbines[1].z = Some(160.0);
    let slope = ground(&turbines, |place| place.x / 10.0);
    let cover = cover(&turbines, &with_radius(500.0), &[], &slope, &Progress::default()).unwrap();
    let [Point { position, height_m, .. }] = cover.points[..] else { panic!("{cover:?}") };
    assert!(position.xy().distance_m(Xy::new(300.0, 87.5)) < 1e-9);
    assert!((height_m - 90.0).abs() < 1e-9 && (position.z - 120.0).abs() < 1e-9);
}

#[test]
fn a_huge_radius_over_ten_thousand_turbines_gives_one_point() {
    assert_eq!(proven_minimum(&scattered(1, 10_000, 20_000.0), 1e6), 1);
}

#[test]
fn a_farm_too_crowded_to_list_still_gets_a_cover_and_a_bound() {
    let corner = |seed: u64| {
        let shift = move |t: project::Turbine| (t.x + seed as f64 * 1_500.0, t.y);
        scattered(seed, 400, 300.0).into_iter().map(shift)
    };
    assert_eq!(proven_minimum(&layout((0..3).flat_map(corner)), 500.0), 3);
}

#[test]
fn more_than_a_thousand_points_are_refused() {
    let turbines = scattered(1, 10_000, 40_000.0);
    for measurement in [Measurement::default(), with_radius(100.0), with_radius(550.0)] {
        assert_eq!(
            plan(&turbines, &measurement).unwrap_err().setting(),
            Some("measurement.radius")
        );
    }
}

#[test]
fn masts_relieve_their_turbines_and_derived_names_avoid_the_users() {
    let turbines = layout([(0.0, 0.0), (300.0, 0.0), (2_000.0, 0.0), (4_000.0, 0.0)]);
    let mut measurement = Measurement {
        masts: vec![Mast { name: "M".into(), x: 0.0, y: 400.0, radius_m: None }],
        points: vec![own("P1", 2_000.0, 0.0), OwnPoint { off: true, ..own("P3", 0.0, 0.0) }],
        ..with_radius(500.0)
    };
    let cover = plan(&turbines, &measurement).unwrap();
    assert_eq!(summary(&cover), [("P2", vec![2]), ("P4", vec![3]), ("P1", vec![])]);
    assert_eq!(cover.turbines[1].mast.as_deref(), Some("M"));

    (measurement.masts[0].radius_m, measurement.points) = (Some(5_000.0), Vec::new());
    assert_eq!(plan(&turbines, &measurement).unwrap().points, []);
}

#[test]
fn own_points_take_the_turbines_that_they_name_and_then_the_nearest() {
    let turbines = layout([(0.0, 0.0), (100.0, 0.0), (400.0, 0.0), (1_500.0, 0.0)]);
    let keeps = OwnPoint { turbines: vec!["T2".into(), "T4".into()], ..own("B", 400.5, 0.0) };
    let points = vec![own("A", 0.0, 0.0), keeps];
    let mut measurement = Measurement { automatic: false, points, ..with_radius(500.0) };
    let cover = plan(&turbines, &measurement).unwrap();
    assert_eq!(summary(&cover), [("A", vec![0]), ("B", vec![1, 2])]);
    assert_eq!((cover.proof, &cover.warnings[0][..]), (None, "no measurement point represents T4"));

    measurement.radius_m = None;
    assert_eq!(summary(&plan(&turbines, &measurement).unwrap()), [("A", vec![0]), ("B", vec![2])]);
}

#[test]
fn a_point_is_required_by_its_own_name_or_a_turbines() {
    let turbines = layout([(0.0, 0.0), (100.0, 0.0), (2_000.0, 0.0), (4_000.0, 0.0)]);
    let require = |names: &[&str]| {
        let names: Vec<String> = names.iter().map(|&name| name.into()).collect();
        cover(
            &turbines,
            &with_radius(500.0),
            &names,
            &ground(&turbines, |_| 0.0),
            &Progress::default(),
        )
    };
    let points = require(&["T2", "P3"]).unwrap().points;
    assert!(points.iter().map(|point| point.required).eq([true, false, true]));
    assert_eq!(require(&["T9"]).unwrap_err().setting(), Some("placement.required"));
}

#[test]
fn a_z_is_kept_exactly_unless_it_is_a_hub_or_ground_height_in_disguise() {
    let with_z = |z| {
        let turbine = project::Turbine { z: Some(z), ..layout([(0.0, 0.0)]).remove(0) };
        plan(&[turbine], &Measurement::default())
    };
    let point = with_z(287.3).unwrap().points.remove(0);
    assert_eq!((point.name.as_str(), point.position.z), ("T1", 287.3));
    assert!(with_z(80.0).unwrap_err().to_string().contains("may be a hub height"));
    assert!(with_z(203.0).unwrap_err().to_string().contains("may be the height of the ground"));
    assert!(with_z(210.0).unwrap().warnings[0].contains("T1"));
}

#[test]
fn points_that_cannot_be_are_refused_by_their_setting() {
    let turbines = layout([(0.0, 0.0)]);
    for (point, setting) in [
        (OwnPoint { z: Some(199.0), ..own("A", 0.0, 0.0) }, "measurement.points[1].z"),
        (OwnPoint { height_m: Some(-1.0), ..own("A", 0.0, 0.0) }, "measurement.points[1].height"),
        (own("A", 9e3, 0.0), "site.elevation"),
        (own("T1", 50.0, 0.0), "measurement.points"),
    ] {
        let measurement = Measurement { points: vec![point], ..Measurement::default() };
        assert_eq!(plan(&turbines, &measurement).unwrap_err().setting(), Some(setting));
    }
    let void = ground(&turbines, |_| f64::NAN);
    let error = cover(&turbines, &Measurement::default(), &[], &void, &Progress::default());
    assert!(error.unwrap_err().to_string().contains("unknown under turbine T1"));
}

//! Tours against the paper's tables, logged instrument angles and an exhaustive search.

use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::geometry::{Pointing, Xy, turn_deg};
use crate::project::Model;
use crate::testing::{fixture, reference_data, seeded};

const SCOTLAND: [[f64; 3]; 2] = [[100.0, -1600.5, 350.0], [1600.0, -600.5, 318.0]];
const ITALY: [[f64; 3]; 2] = [[-910.7, -639.1, 227.0], [1602.5, 110.9, 278.0]];

fn lidar([x, y, z]: [f64; 3]) -> Lidar {
    Lidar {
        name: String::new(),
        position: Xyz { x, y, z },
        mount_height_m: None,
        convergence_deg: 0.0,
        north_azimuth_deg: 0.0,
        pointing: Pointing::default(),
        access_distance_m: None,
    }
}

fn plan(lidars: &[Lidar], points: &[Xyz], instrument: &Instrument, order: Order) -> Trajectory {
    let targets: Vec<_> = points.iter().copied().enumerate().collect();
    tour(lidars, &targets, instrument, Curvature::FLAT, order, &Progress::default()).unwrap()
}

/// The points of a table whose first column is a label, and the rest of each row.
fn table(path: &Path) -> (Vec<Xyz>, Vec<Vec<f64>>) {
    let row = |line: &str| {
        let row: Vec<f64> = line.split(',').skip(1).map(|text| text.parse().unwrap()).collect();
        (Xyz { x: row[0], y: row[1], z: row[2] }, row[3..].to_vec())
    };
    std::fs::read_to_string(path).unwrap().lines().skip(1).map(row).unzip()
}

/// A target 1 km from a lidar at the origin.
fn towards(azimuth_deg: f64, elevation_deg: f64) -> Xyz {
    let (east, north) = azimuth_deg.to_radians().sin_cos();
    Xy::new(1e3 * east, 1e3 * north).with_z(1e3 * elevation_deg.to_radians().tan())
}

fn scattered(seed: u64, count: usize) -> Vec<Xyz> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut metres = |span: f64| (rng.f64() - 0.5) * span;
    (0..count).map(|_| Xyz { x: metres(3e3), y: metres(3e3), z: 350.0 + metres(80.0) }).collect()
}

/// By Bellman's dynamic programme over subsets.
fn shortest_ms(times_ms: &PairMatrix<i64>) -> i64 {
    let count = times_ms.row(0).len();
    let mut best = vec![vec![i64::MAX / 2; count]; 1 << count];
    best[1][0] = 0;
    for seen in 1..1 << count {
        for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
            if seen >> to & 1 == 0 {
                let via = best[seen][from] + times_ms[(from, to)];
                best[seen | 1 << to][to] = best[seen | 1 << to][to].min(via);
            }
        }
    }
    (0..count).map(|last| best[(1 << count) - 1][last] + times_ms[(last, 0)]).min().unwrap()
}

#[test]
fn the_papers_angles_and_times_are_reproduced_and_improved_on() {
    for (name, lidars, printed_ms, optimal_ms) in
        [("scotland", SCOTLAND, 13_951, 13_485), ("italy", ITALY, 13_431, 11_460)]
    {
        let (points, rows) = table(&fixture(&format!("paper/{name}_trajectory.csv")));
        let in_order = |order| plan(&lidars.map(lidar), &points, &Instrument::default(), order);
        let given = in_order(Order::Given);
        assert!(rows.len() >= 7 && given.stops.len() == rows.len());
        for (stop, row) in given.stops.iter().zip(&rows) {
            for (beam, printed) in stop.beams.iter().zip(row.chunks(2)) {
                assert!(turn_deg(beam.azimuth_deg, printed[0]).abs() < 0.011, "{name}: {stop:?}");
                assert!((beam.elevation_deg - printed[1]).abs() < 0.011, "{name}: {stop:?}");
            }
        }
        assert!(given.motion_ms().abs_diff(printed_ms) <= 2, "{name}: {}", given.motion_ms());
        assert!(!given.proven);

        let optimal = in_order(Order::Optimal);
        assert!(optimal.motion_ms().abs_diff(optimal_ms) <= 2, "{name}: {}", optimal.motion_ms());
        assert!(optimal.proven);
        assert_eq!(optimal.nearest_motion_ms, in_order(Order::Nearest).motion_ms());
    }
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn the_beams_logged_at_kassel_are_reproduced() {
    let lidars = [[510_686.85, 5_687_916.63, 287.4], [511_044.39, 5_689_538.29, 277.7]];
    let (points, rows) = table(&reference_data("sites/kassel_beams.csv"));
    let given = plan(&lidars.map(lidar), &points, &Instrument::default(), Order::Given);
    assert_eq!((given.stops.len(), rows.len()), (12, 12));
    for (stop, row) in given.stops.iter().zip(&rows) {
        for (beam, logged) in stop.beams.iter().zip(row.chunks(3)) {
            assert!(turn_deg(beam.azimuth_deg, logged[0]).abs() < 0.011, "{stop:?}");
            assert!((beam.elevation_deg - logged[1]).abs() < 0.011, "{stop:?}");
            assert!((beam.range_m - logged[2]).abs() < 1.0, "{stop:?}");
        }
    }
}

#[test]
fn a_move_takes_as_long_as_the_slower_axis_on_the_way_that_the_head_can_go() {
    let move_ms = |instrument: Instrument, from, to| {
        plan(&[lidar([0.0; 3])], &[from, to], &instrument, Order::Optimal).stops[1].move_ms
    };
    let (usual, west, east) = (Instrument::default(), towards(352.0, 0.0), towards(8.0, 0.0));
    let stops = |range| Instrument { azimuth_range_deg: Some(range), ..usual };
    // 2·√(16 / 100), and 344 / 50 + 50 / 100.
    assert_eq!(move_ms(usual, west, east), 800);
    assert_eq!(move_ms(stops([-90.0, 90.0]), west, east), 800);
    assert_eq!(move_ms(stops([0.0, 360.0]), west, east), 7_380);
    // 4 / 2 + 2 / 100.
    let slow_tilt = Instrument { max_elevation_speed_dps: Some(2.0), ..usual };
    assert_eq!(
        move_ms(Instrument { model: Model::Custom, ..slow_tilt }, west, towards(8.0, 4.0)),
        2_020
    );
    // A WindScanner's axes share their ramps, and the azimuth needs 0.08 s to reach 16° in 2 s.
    assert_eq!(move_ms(slow_tilt, west, towards(8.0, 4.0)), 2_080);
}

#[test]
fn azimuths_and_end_stops_count_from_the_instruments_zero() {
    let pointing = Pointing { heading_offset_deg: 88.0, ..Pointing::default() };
    let turned = Lidar { north_azimuth_deg: 2.0, pointing, ..lidar([0.0; 3]) };
    let instrument = Instrument { azimuth_range_deg: Some([0.0, 360.0]), ..Instrument::default() };
    let trajectory =
        plan(&[turned], &[towards(352.0, 0.0), towards(8.0, 0.0)], &instrument, Order::Given);
    assert!((trajectory.stops[1].beams[0].azimuth_deg - 278.0).abs() < 1e-9);
    assert_eq!(trajectory.motion_ms(), 1_600);
}

#[test]
fn the_smallest_tours_are_proven_in_every_order() {
    let instrument = Instrument { overhead_ms: Some(200), ..Instrument::default() };
    let points = [towards(0.0, 0.0), towards(25.0, 0.0)];
    for order in [Order::Given, Order::Nearest, Order::Optimal] {
        let of = |count: usize| plan(&[lidar([0.0; 3])], &points[..count], &instrument, order);
        let cycles = [0, 1, 2].map(|count| (of(count).cycle_ms(), of(count).proven));
        assert_eq!(cycles, [(0, true), (1_200, true), (4_400, true)]);
    }
}

#[test]
fn the_papers_rule_takes_the_best_start() {
    // From 10° the rule doubles back to 9° and 0°, and must then cross everything to 12°.
    let points = [10.0, 9.0, 12.0, 0.0, 28.0].map(|azimuth_deg| towards(azimuth_deg, 0.0));
    let nearest = plan(&[lidar([0.0; 3])], &points, &Instrument::default(), Order::Nearest);
    // In order of azimuth: turns of 9°, 1°, 2°, 16° and 28°.
    assert_eq!(nearest.motion_ms(), 600 + 200 + 283 + 800 + 1_060);
}

#[test]
fn sixty_points_are_proven() {
    let optimal =
        plan(&SCOTLAND.map(lidar), &scattered(1, 60), &Instrument::default(), Order::Optimal);
    assert!(optimal.proven && optimal.motion_ms() < optimal.nearest_motion_ms);
}

#[test]
fn a_tour_too_long_to_prove_says_so() {
    let optimal =
        plan(&SCOTLAND.map(lidar), &scattered(1, 151), &Instrument::default(), Order::Optimal);
    assert!(!optimal.proven && optimal.motion_ms() < optimal.nearest_motion_ms);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_optimal_tour_visits_every_point_once_in_the_least_time(
        seed: u64, count in 4..11_usize, lidars in 1..3_usize, shape in 0..3, stops: bool,
    ) {
        let mut points = scattered(seed, count);
        match shape {
            0 => points.iter_mut().for_each(|point| (point.y, point.z) = (0.0, 350.0)),
            1 => points.copy_within(..2, 2),
            _ => {}
        }
        let instrument = Instrument { azimuth_range_deg: stops.then_some([0.0, 360.0]), ..Instrument::default() };
        let lidars = &SCOTLAND.map(lidar)[..lidars];
        let optimal = plan(lidars, &points, &instrument, Order::Optimal);
        let times_ms = PairMatrix::symmetric(count, |a, b| {
            plan(lidars, &[points[a], points[b]], &instrument, Order::Given).stops[0].move_ms as i64
        });
        let mut visited: Vec<usize> = optimal.stops.iter().map(|stop| stop.point).collect();
        prop_assert_eq!(times_ms.round_trip(&visited), shortest_ms(&times_ms));
        prop_assert_eq!(optimal.motion_ms() as i64, shortest_ms(&times_ms));
        prop_assert!(optimal.proven && optimal.motion_ms() <= optimal.nearest_motion_ms);
        visited.sort_unstable();
        prop_assert!(visited.into_iter().eq(0..count));
    }

    #[test]
    fn branching_alone_finds_the_shortest_tour_of_any_table(seed: u64, count in 4..13_usize, span in 2..2000_i64) {
        let pair_seed = |a: usize, b: usize| seed ^ (a * 1009 + b * 9176) as u64;
        let times_ms = PairMatrix::symmetric(count, |a, b| fastrand::Rng::with_seed(pair_seed(a, b)).i64(0..span));
        let (found, proven) = held_karp::prove(&times_ms, (0..count).collect(), &Progress::default())?;
        prop_assert!(proven && found.len() == count);
        prop_assert_eq!(times_ms.round_trip(&found), shortest_ms(&times_ms));
    }
}

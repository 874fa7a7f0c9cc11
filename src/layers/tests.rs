//! Every comparison here is exact, cell for cell, unless it states a tolerance. Each mask is
//! computed with every instruction set that the processor has.

use std::sync::Arc;

use proptest::prelude::*;

use super::lanes::every_level;
use super::*;
use crate::geometry::{Beam, Cell, Grid, Raster, Xy, Xyz};
use crate::progress::Progress;
use crate::project::Limits;
use crate::site::{Exclusion, Site, Surface};
use crate::testing::seeded;

const MOUNT_M: f64 = 2.0;

fn grid(rows: usize, columns: usize, cell_m: f64) -> Grid {
    Grid { north_west: Xy::new(17_000.0 * cell_m, 200_000.0 * cell_m), cell_m, columns, rows }
}

fn cell(row: usize, column: usize) -> Cell {
    Cell { row, column }
}

fn plain(size: usize, cell_m: f64) -> Site {
    Site::bare(Raster::filled(grid(size, size, cell_m), 0.0))
}

fn plant(site: &mut Site, cell: Cell, height_m: f32) {
    site.canopy[cell] = height_m;
    site.topography[cell] = site.orography[cell] + height_m;
}

fn flat_earth() -> Limits {
    Limits { earth_curvature: false, ..Limits::default() }
}

fn mask(test: Constraint, site: &Site, point: Xyz, limits: &Limits, mount_m: f64) -> Arc<Mask> {
    let rules = Rules::new(test, limits, mount_m).unwrap();
    every_level::agreed(|| {
        PointSets::passing(&rules, site, &[point], &Progress::default()).unwrap().masks.remove(0)
    })
}

fn seen(site: &Site, point: Xyz, limits: &Limits) -> Arc<Mask> {
    mask(Constraint::LineOfSight, site, point, limits, MOUNT_M)
}

/// A test as the method states it, for a lidar placed at the cell's centre.
fn passes(
    test: Constraint,
    site: &Site,
    cell: Cell,
    point: Xyz,
    limits: &Limits,
    mount_m: f64,
) -> bool {
    let lidar = site.grid().centre(cell).with_z(f64::from(site.orography[cell]) + mount_m);
    let beam = Beam::between(lidar, point, limits.curvature());
    let line = SightLine { lidar, point, curvature: limits.curvature() };
    let in_range = !lidar.z.is_nan() && line.length_m() <= limits.range_m;
    let mut beyond_fence =
        line.crossings(site.grid()).filter(|crossing| crossing.distance_m > limits.fence_radius_m);
    match test {
        Constraint::Range => limits.min_range_m <= beam.range_m && beam.range_m <= limits.range_m,
        Constraint::ElevationAngle => beam.elevation_deg.abs() <= limits.max_elevation_deg,
        Constraint::LineOfSight => {
            in_range
                && line.crossings(site.grid()).all(|at| at.beam_z > at.value(&site.topography))
                && limits.clearance_m.is_none_or(|clearance_m| {
                    beyond_fence.all(|at| at.beam_z >= at.value(&site.topography) + clearance_m)
                })
        }
        Constraint::EyeSafety => {
            in_range
                && beyond_fence
                    .filter(|at| site.surface.at(at.position) != Some(Surface::Water))
                    .all(|at| {
                        at.beam_z >= at.value(&site.orography) + limits.eye_safe_height_m.unwrap()
                    })
        }
    }
}

/// A random site with everything that is hard for the layers, and settings to go with it.
struct Case {
    site: Site,
    point: Xyz,
    limits: Limits,
    mount_m: f64,
}

impl Case {
    fn new(seed: u64, largest: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let random = &mut random;
        let cell_m = one_of(random, [1.0, 10.0, 10.0, 30.0, 100.0, 7.3]);
        let grid = grid(random.usize(1..=largest), random.usize(1..=largest), cell_m);
        let site = Self::site(random, grid);

        // Whole and half cells give ties, and tiny shifts put a row right in front of the point.
        let mut place = |count: usize| {
            let anywhere = random.f64() - 0.5;
            let shift = one_of(
                random,
                [0.0, 0.0, 0.5, 1e-10, -1e-8, 1e-5, -2e-3, anywhere, anywhere, anywhere],
            );
            (random.usize(..count) as f64 + 0.5 + shift) * cell_m
        };
        let xy =
            Xy::new(grid.north_west.x + place(grid.columns), grid.north_west.y - place(grid.rows));
        let ground_z = site.orography.bilinear(xy).unwrap_or(500.0).round();
        let point =
            xy.with_z(ground_z + one_of(random, [-1.0, 0.0, 0.5, 3.0, 3.0, 10.0, 10.0]) * cell_m);
        let limits = Limits {
            range_m: (random.usize(..largest * 3 / 2) as f64 + one_of(random, [0.0, 0.4])) * cell_m,
            min_range_m: one_of(random, [0.0, 5.0]) * cell_m,
            max_elevation_deg: one_of(random, [0.0, 5.0, 20.0, 45.0, 90.0]),
            earth_curvature: random.bool(),
            clearance_m: one_of(random, [None, None, Some(0.0), Some(2.0), Some(5.0)]),
            eye_safe_height_m: Some(one_of(random, [0.0, 2.0, 3.0, 10.0])),
            fence_radius_m: one_of(random, [0.0, 0.3, 1.0, 3.33, 5.0, 10.0, 27.0, 1e6]) * cell_m,
            ..Limits::default()
        };
        Self { site, point, limits, mount_m: one_of(random, [0.0, 2.0, 2.0, 30.0]) }
    }

    fn site(random: &mut fastrand::Rng, grid: Grid) -> Site {
        let relief_m = one_of(random, [0.0, 0.3, 2.0, 6.0]) * grid.cell_m;
        let noise_m = one_of(random, [0.0, 0.0, 0.02, 0.3]) * grid.cell_m;
        let (base_z, in_whole_metres) = (one_of(random, [-400.0, 0.0, 4000.0]), random.bool());
        let [hills, forests, lakes, voids] =
            [0.25, 0.6, 0.3, 0.4].map(|roughness| waves(random, roughness));
        let [forest_level, lake_level, void_level] =
            [(); 3].map(|()| one_of(random, [0.3, 1.2, 9.0]));
        let speckle = one_of(random, [0.0, 0.0, 0.002]);
        let mut site = Site::bare(Raster::from_fn(grid, |cell| {
            let z = base_z + relief_m * hills(cell) + noise_m * random.f64();
            let is_void = voids(cell) > void_level + 1.0 || random.f64() < speckle;
            (if is_void {
                f64::NAN
            } else if in_whole_metres {
                z.round()
            } else {
                z
            }) as f32
        }));
        for cell in grid.cells() {
            if lakes(cell) > lake_level {
                site.surface[cell] = Surface::Water;
            } else if forests(cell) > forest_level || random.f64() < speckle {
                plant(&mut site, cell, 20.0);
            }
        }
        site
    }

    fn wrong_cells(&self, test: Constraint) -> Vec<Cell> {
        let Self { site, point, limits, mount_m } = self;
        let mask = mask(test, site, *point, limits, *mount_m);
        assert!(mask.cells().all(|cell| cell.column < site.grid().columns));
        site.grid()
            .cells()
            .filter(|&cell| {
                mask.contains(cell) != passes(test, site, cell, *point, limits, *mount_m)
            })
            .collect()
    }
}

fn one_of<T: Copy, const N: usize>(random: &mut fastrand::Rng, options: [T; N]) -> T {
    options[random.usize(..N)]
}

/// A smooth random field between about −2 and 2, of up to `roughness` radians per cell.
fn waves(random: &mut fastrand::Rng, roughness: f64) -> impl Fn(Cell) -> f64 + use<> {
    let waves = [(); 5].map(|()| [(); 3].map(|()| 2.0 * random.f64() - 1.0));
    move |cell| {
        let wave = |[down, along, phase]: [f64; 3]| {
            (roughness * (down * cell.row as f64 + along * cell.column as f64) + 3.0 * phase).sin()
        };
        0.6 * waves.into_iter().map(wave).sum::<f64>()
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn line_of_sight_equals_the_exact_sight_line(seed: u64) {
        prop_assert_eq!(Case::new(seed, 90).wrong_cells(Constraint::LineOfSight), []);
    }

    #[test]
    fn eye_safety_equals_the_exact_sight_line(seed: u64) {
        prop_assert_eq!(Case::new(seed, 90).wrong_cells(Constraint::EyeSafety), []);
    }

    #[test]
    fn range_and_elevation_angle_equal_their_formulas(seed: u64) {
        let case = Case::new(seed, 70);
        prop_assert_eq!(case.wrong_cells(Constraint::Range), []);
        prop_assert_eq!(case.wrong_cells(Constraint::ElevationAngle), []);
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn the_sweep_stays_exact_over_hundreds_of_rows(seed: u64) {
        let case = Case::new(seed, 400);
        prop_assert_eq!(case.wrong_cells(Constraint::LineOfSight), []);
        prop_assert_eq!(case.wrong_cells(Constraint::EyeSafety), []);
    }
}

#[test]
fn the_view_from_above_a_lone_peak_has_its_eightfold_symmetry() {
    let site = Site::bare(Raster::from_fn(grid(81, 81, 30.0), |Cell { row, column }| {
        let squared_distance = row.abs_diff(40).pow(2) + column.abs_diff(40).pow(2);
        300.0 * (squared_distance as f32 / -90.0).exp()
    }));
    let seen = seen(&site, site.grid().centre(cell(40, 40)).with_z(315.0), &Limits::default());
    assert!(
        seen.contains(cell(40, 42)) && !seen.contains(cell(40, 55)) && seen.contains(cell(40, 80))
    );
    for Cell { row, column } in seen.cells() {
        assert!(seen.contains(cell(column, row)) && seen.contains(cell(80 - row, column)));
    }
}

#[test]
fn a_point_inside_the_canopy_is_seen_from_its_eight_neighbours_only() {
    let mut site = plain(9, 30.0);
    site.grid().cells().for_each(|cell| plant(&mut site, cell, 20.0));
    let seen = seen(&site, site.grid().centre(cell(4, 4)).with_z(10.0), &Limits::default());
    let neighbourhood = (3..=5).flat_map(|row| (3..=5).map(move |column| cell(row, column)));
    assert!(seen.cells().eq(neighbourhood));
}

#[test]
fn a_diagonal_beam_slips_between_two_towers_but_not_through_one() {
    let mut site = plain(9, 30.0);
    let point = site.grid().centre(cell(4, 4)).with_z(10.0);
    for tower in [cell(5, 6), cell(6, 5), cell(2, 2)] {
        plant(&mut site, tower, 500.0);
    }
    let seen = seen(&site, point, &Limits::default());
    assert!(seen.contains(cell(8, 8)) && !seen.contains(cell(8, 7)) && !seen.contains(cell(7, 8)));
    assert!(seen.contains(cell(2, 2)) && !seen.contains(cell(1, 1)));
}

#[test]
fn a_wall_casts_the_shadow_of_similar_triangles_from_a_point_off_the_centre() {
    let mut site = plain(60, 10.0);
    (0..60).for_each(|row| plant(&mut site, cell(row, 20), 26.0));
    let centre = site.grid().centre(cell(30, 10));
    // The wall's top is 24 m below the point and the lidars are 48 m below it, so the shadow ends
    // twice as far from the point as the wall.
    for (east_m, first_seen) in [(-4.0, 31), (4.0, 30)] {
        let seen =
            seen(&site, Xy::new(centre.x + east_m, centre.y + 3.0).with_z(50.0), &flat_earth());
        let mut off_the_wall = site.grid().cells().filter(|cell| cell.column != 20);
        assert!(
            off_the_wall.all(|cell| seen.contains(cell) != (21..first_seen).contains(&cell.column))
        );
    }
}

#[test]
fn a_point_below_a_plateau_is_seen_from_its_rim_only() {
    let site =
        Site::bare(Raster::from_fn(
            grid(1, 40, 10.0),
            |cell| if cell.column < 20 { 0.0 } else { 100.0 },
        ));
    // From 200 m out and 50 m down, a lidar 2 m high sees past the rim until it is 8 m back.
    let seen = seen(&site, site.grid().centre(cell(0, 0)).with_z(50.0), &flat_earth());
    assert!(seen.cells().map(|cell| cell.column).eq(0..=20));
}

#[test]
fn unknown_ground_holds_no_lidar_and_blocks_the_beams_that_touch_it() {
    let mut heights = Raster::filled(grid(9, 9, 30.0), 0.0);
    heights[cell(4, 6)] = f32::NAN;
    let site = Site::bare(heights);
    let limits =
        Limits { max_elevation_deg: 90.0, eye_safe_height_m: Some(1.0), ..Limits::default() };
    let point = site.grid().centre(cell(4, 4)).with_z(100.0);
    let layers = Layers::compute(&site, &[point], &limits, MOUNT_M, &Progress::default()).unwrap();
    for layer in [
        &layers.passing[&Constraint::Range],
        &layers.passing[&Constraint::ElevationAngle],
        &layers.passing[&Constraint::LineOfSight],
        &layers.passing[&Constraint::EyeSafety],
    ] {
        assert_eq!((layer.at(cell(4, 6)).count(), layer.at(cell(4, 5)).count()), (0, 1));
    }
    let seen_in_last_column = (0..9)
        .filter(|&row| layers.passing[&Constraint::LineOfSight].masks[0].contains(cell(row, 8)));
    assert!(seen_in_last_column.eq([0, 1, 2, 6, 7, 8]));
}

#[test]
fn the_sea_hides_a_low_point_beyond_the_sum_of_the_two_horizon_distances() {
    let site = Site::bare(Raster::filled(grid(3, 500, 30.0), 0.0));
    let point = site.grid().centre(cell(1, 0)).with_z(1.5);
    let limits = Limits { range_m: 15_000.0, ..Limits::default() };
    let farthest_m = |limits| {
        30.0 * seen(&site, point, limits).cells().map(|cell| cell.column).max().unwrap() as f64
    };
    // √(2·R·h / (1 − 0.13)) is 4,687 m for the point and 5,412 m for the lidar. Tolerance: a cell.
    assert!((farthest_m(&limits) - 10_099.0).abs() < 30.0);
    assert_eq!(farthest_m(&Limits { earth_curvature: false, ..limits }), 14_970.0);
}

#[test]
fn margins_start_strictly_beyond_the_fence_and_eye_safety_spares_water() {
    let mut site = Site::bare(Raster::filled(grid(1, 100, 10.0), 0.0));
    let point = site.grid().centre(cell(0, 0)).with_z(12.0);
    let limits = Limits { clearance_m: Some(4.5), eye_safe_height_m: Some(4.5), ..flat_earth() };
    let last_column = |test, site: &Site| {
        mask(test, site, point, &limits, MOUNT_M).cells().last().unwrap().column
    };
    // The beam climbs 10 m in all, and must have climbed 2.5 m at the first crossing beyond the
    // fence, 110 m out: it may be 440 m long.
    assert_eq!(
        (last_column(Constraint::LineOfSight, &site), last_column(Constraint::EyeSafety, &site)),
        (44, 44)
    );
    // With the sea from column 60 on, the first land is at 590 m, which serves beams of 786 m.
    (60..100).for_each(|column| site.surface[cell(0, column)] = Surface::Water);
    let safe = mask(Constraint::EyeSafety, &site, point, &limits, MOUNT_M);
    assert!(safe.cells().map(|cell| cell.column).eq((0..=44).chain(79..100)));
    assert_eq!(last_column(Constraint::LineOfSight, &site), 44);
}

#[test]
fn a_point_off_the_mesh_is_reached_but_never_seen_across_the_gap() {
    let site = plain(9, 30.0);
    let corner = site.grid().north_west;
    let points = [100.0, 1e7].map(|west_m| Xy::new(corner.x - west_m, corner.y - 45.0).with_z(5.0));
    let layers =
        Layers::compute(&site, &points, &Limits::default(), MOUNT_M, &Progress::default()).unwrap();
    assert!(layers.passing[&Constraint::Range].counts().values.iter().all(|&count| count == 1));
    assert!(
        layers.passing[&Constraint::LineOfSight].counts().values.iter().all(|&count| count == 0)
    );
}

#[test]
fn combined_counts_hold_for_more_points_than_a_byte_counts() {
    let mut site = Site::bare(Raster::from_fn(grid(12, 150, 10.0), |cell| {
        (cell.column % 37 * cell.row) as f32 / 40.0
    }));
    site.exclusion[cell(5, 70)] = Some(Exclusion::NoGoArea);
    let points: Vec<Xyz> =
        (0..600).map(|n| site.grid().centre(cell(n % 12, 40 + n / 8)).with_z(25.0)).collect();
    let limits = Limits {
        range_m: 600.0,
        max_elevation_deg: 15.0,
        eye_safe_height_m: Some(4.0),
        ..Limits::default()
    };
    let combined =
        Layers::compute(&site, &points, &limits, MOUNT_M, &Progress::default()).unwrap().combined;
    let counts = every_level::agreed(|| combined.counts());
    assert_eq!(counts, Raster::from_fn(site.grid(), |cell| combined.at(cell).count() as u16));
    assert!(counts[cell(5, 71)] > 255 && counts[cell(5, 70)] == 0);
    for cell in (0..150).map(|column| cell(7, column)) {
        let tests = [
            Constraint::Range,
            Constraint::ElevationAngle,
            Constraint::LineOfSight,
            Constraint::EyeSafety,
        ];
        let reached = |&n: &usize| {
            tests.iter().all(|&test| passes(test, &site, cell, points[n], &limits, MOUNT_M))
        };
        assert!(combined.at(cell).eq((0..600).filter(reached)));
    }
}

#[test]
fn filtering_a_mask_keeps_just_the_accepted_cells() {
    let mut mask = Mask::empty(3..9, 60..200);
    [cell(3, 63), cell(3, 64), cell(8, 199), cell(9, 70)]
        .into_iter()
        .for_each(|cell| mask.insert(cell));
    assert!(mask.filtered(|cell| cell.column != 64).cells().eq([cell(3, 63), cell(8, 199)]));
}

#[test]
fn rules_change_only_with_the_settings_that_their_test_reads() {
    let changed_tests = |changed: Limits| {
        let tests = [
            Constraint::Range,
            Constraint::ElevationAngle,
            Constraint::LineOfSight,
            Constraint::EyeSafety,
        ]
        .into_iter();
        tests
            .filter(|&test| {
                Rules::new(test, &changed, 2.0) != Rules::new(test, &Limits::default(), 2.0)
            })
            .collect::<Vec<_>>()
    };
    let default = Limits::default();
    assert_eq!(
        changed_tests(Limits { fence_radius_m: 1.0, min_intersection_deg: 1.0, ..default }),
        []
    );
    assert_eq!(
        changed_tests(Limits { range_m: 1e3, ..default }),
        [Constraint::Range, Constraint::LineOfSight]
    );
    assert_eq!(changed_tests(flat_earth()), [Constraint::ElevationAngle, Constraint::LineOfSight]);
    assert_eq!(
        changed_tests(Limits { clearance_m: Some(1.0), ..default }),
        [Constraint::LineOfSight]
    );
    assert_eq!(
        changed_tests(Limits { eye_safe_height_m: Some(1.0), ..default }),
        [Constraint::EyeSafety]
    );
}

#[test]
fn layers_too_large_for_memory_are_refused_with_settings_that_fit() {
    let error = check_size(grid(8000, 8000, 2.0), 1000, 6000.0).unwrap_err().to_string();
    assert!(
        error.contains("30.5 GB")
            && error.contains("to 6 m or more")
            && error.contains("131 points"),
        "{error}"
    );
    assert!(check_size(grid(2667, 2667, 6.0), 1000, 6000.0).is_ok());
    assert!(check_size(grid(8000, 8000, 2.0), 131, 6000.0).is_ok());
}

#[test]
fn cancelled_work_fails() {
    let (site, progress) = (plain(9, 30.0), Progress::default());
    progress.cancel();
    let point = site.grid().centre(cell(4, 4)).with_z(100.0);
    assert!(
        Layers::compute(&site, &[point], &Limits::default(), MOUNT_M, &progress)
            .unwrap_err()
            .is_cancelled()
    );
}

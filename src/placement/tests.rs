use proptest::prelude::*;

use super::*;
use crate::geometry::{Bounds, Grid, Raster};
use crate::layers::Layers;
use crate::progress::Progress;
use crate::project::{self, North, Project};

/// On the central meridian of the test site's zone.
const ORIGIN: Xy = Xy::new(500_000.0, 6_000_000.0);

fn at(east_m: f64, north_m: f64) -> Xy {
    Xy::new(ORIGIN.x + east_m, ORIGIN.y + north_m)
}

struct Stage {
    site: Site,
    points: Vec<Point>,
    project: Project,
    uncertainty: UncertaintyModel,
}

impl Stage {
    /// One point 50 m above the origin, on ground given by its offset from there.
    fn new(cell_m: f64, ground: impl Fn(f64, f64) -> f64) -> Self {
        let grid = Grid::covering(Bounds::at(ORIGIN).grown(1500.0), cell_m).unwrap();
        let orography = Raster::from_fn(grid, |cell| {
            let Xy { x, y } = grid.centre(cell);
            ground(x - ORIGIN.x, y - ORIGIN.y) as f32
        });
        let mut project = Project::default();
        project.limits.range_m = 1400.0;
        project.limits.earth_curvature = false;
        let position = ORIGIN.with_z(ground(0.0, 0.0) + 50.0);
        Self {
            site: Site::bare(orography),
            points: vec![Point {
                name: "P1".into(),
                position,
                height_m: 50.0,
                turbines: vec![0],
                required: false,
            }],
            uncertainty: UncertaintyModel::new(&project.wind, &project.uncertainty, None, 0.0),
            project,
        }
    }

    fn flat() -> Self {
        Self::new(20.0, |_, _| 0.0)
    }

    fn scene(&self) -> Scene<'_> {
        let Self { site, points, project, uncertainty } = self;
        Scene {
            site,
            points,
            turbines: &[],
            placement: &project.placement,
            limits: &project.limits,
            instrument: &project.instrument,
            uncertainty,
        }
    }

    /// Covers the column of cells whose centres lie `east_m` from the origin.
    fn cover_column(&mut self, east_m: f64, surface: Surface, height_m: f32) {
        let grid = self.site.grid();
        for cell in grid.cells().filter(|&cell| grid.centre(cell).x == ORIGIN.x + east_m) {
            self.site.canopy[cell] = height_m;
            self.site.topography[cell] += height_m;
            self.site.surface[cell] = surface;
        }
    }

    fn reasons(&self, places: &[Xy]) -> Vec<String> {
        let stand = |(number, &place)| {
            self.scene().stand(&project::Lidar::new(format!("L{}", number + 1), place, 1)).unwrap()
        };
        let lidars: Vec<Lidar> = places.iter().enumerate().map(stand).collect();
        self.scene().judge(&lidars)[0].reasons(&lidars)
    }
}

#[test]
fn a_blocked_beam_names_the_forest_the_distance_the_depth_and_the_mount_that_clears_it() {
    // 250 m out the beam is at 2 + 48 / 4 = 14 m, so 20 m of forest needs 6 / (3/4) = 8 m more mount.
    let mut stage = Stage::flat();
    stage.cover_column(-750.0, Surface::Forest, 20.0);
    assert_eq!(
        stage.reasons(&[at(-1000.0, 0.0)]),
        ["L1: blocked by forest 250 m out, 6.0 m too low (needs a 10.1 m mount)"]
    );
}

#[test]
fn a_vertical_beam_intersects_nothing() {
    let mut stage = Stage::flat();
    let (under, east) = (at(10.0, 10.0), at(1010.0, 10.0));
    stage.points[0].position = under.with_z(100.0);
    stage.project.limits.max_elevation_deg = 90.0;
    assert_eq!(stage.reasons(&[under, east]), ["beams intersect at 0° < 30°"]);
    assert_eq!(stage.reasons(&[under, east, at(10.0, 1010.0)]), [""; 0]);

    let (scene, points) = (stage.scene(), [stage.points[0].position]);
    let layers = Layers::compute(scene.site, &points, scene.limits, 2.0, &Progress::default());
    let combined = layers.unwrap().combined;
    let cell = |place| combined.grid.cell_at(place).unwrap();
    let partners = |first| {
        scene
            .partner_sets(&combined, &scene.lidar_at(first).unwrap(), &Progress::default())
            .unwrap()
    };
    assert_eq!(combined.counts()[cell(under)], 1);
    assert_eq!(partners(east).counts()[cell(under)], 0);
    assert_eq!(partners(under).counts()[cell(east)], 0);
}

#[test]
fn each_limit_gives_its_own_reason() {
    let mut stage = Stage::flat();
    assert_eq!(stage.reasons(&[at(1450.0, 0.0)]), ["L1: range 1451 m > 1400 m"]);
    // atan(48 / 450) = 6.09°, and 450 · tan 5° = 39.4 m leaves 10.6 m for the mount.
    assert_eq!(
        stage.reasons(&[at(450.0, 0.0)]),
        ["L1: elevation 6.1° > 5° (needs a 10.7 m mount)"]
    );
    assert_eq!(
        stage.reasons(&[at(1000.0, 0.0), at(1000.0, 404.0)]),
        ["beams intersect at 22° < 30°"]
    );
    assert_eq!(stage.reasons(&[ORIGIN]), ["L1: range 48 m < 50 m; elevation 90.0° > 5°"]);
    assert_eq!(stage.reasons(&[at(1000.0, 0.0), at(1000.0, 0.0)]), ["beams intersect at 0° < 30°"]);

    let square = [at(1000.0, 0.0), at(0.0, 1000.0)];
    assert_eq!(stage.reasons(&square), [""; 0]);
    stage.project.limits.max_uncertainty_mps = Some(0.05);
    assert!(stage.reasons(&square)[0].ends_with("m/s > 0.05 m/s"));
    stage.project.instrument.azimuth_range_deg = Some([-100.0, 100.0]);
    assert_eq!(stage.reasons(&square), ["L2: azimuth 180.0° is beyond the head's end stops"]);
}

#[test]
fn a_value_just_past_its_limit_is_shown_with_enough_decimals() {
    let fault = Fault::Beyond(Breach {
        figure: "elevation",
        value: -5.004,
        limit: -5.0,
        unit: "°",
        decimals: 1,
    });
    assert_eq!(fault.to_string(), "elevation -5.004° < -5°");
}

#[test]
fn three_lidars_must_all_reach_but_only_two_need_intersect_well() {
    let stage = Stage::flat();
    assert_eq!(stage.reasons(&[at(1000.0, 0.0), at(1000.0, 50.0), at(0.0, 1000.0)]), [""; 0]);
    assert_eq!(stage.reasons(&[at(1000.0, 0.0), at(0.0, 1000.0), at(0.0, -1450.0)]).len(), 1);
}

#[test]
fn margins_apply_beyond_the_fence_and_eye_safety_only_on_land() {
    // The first crossing beyond the fence is 110 m out, where the beam is at 2 + 48 · 0.11 = 7.28 m.
    let mut stage = Stage::flat();
    let lidar = [at(-1000.0, 0.0)];
    stage.project.limits.clearance_m = Some(7.2);
    assert_eq!(stage.reasons(&lidar), [""; 0]);
    stage.project.limits.eye_safe_height_m = Some(8.0);
    assert_eq!(
        stage.reasons(&lidar),
        ["L1: under the eye-safe height 110 m out, 0.7 m too low (needs a 2.9 m mount)"]
    );
    stage.cover_column(-890.0, Surface::Water, 0.0);
    assert_eq!(stage.reasons(&lidar), [""; 0]);
}

#[test]
fn no_beam_crosses_unknown_ground_and_no_lidar_stands_on_it() {
    let stage = Stage::new(20.0, |east_m, _| if east_m == -510.0 { f64::NAN } else { 0.0 });
    assert_eq!(stage.reasons(&[at(-1000.0, 0.0)]), ["L1: crosses unknown ground 490 m out"]);
    assert!(stage.scene().lidar_at(at(-510.0, 0.0)).unwrap_err().to_string().contains("unknown"));
}

#[test]
fn true_north_and_the_heading_offset_turn_the_instruments_azimuth() {
    let mut stage = Stage::flat();
    stage.project.instrument.north = North::True;
    // 100 km east of the meridian at 54.1° N: 1.53° of longitude, times sin(latitude), is 1.24°.
    let mut far_east = project::Lidar::new("L1".into(), at(100_000.0, 0.0), 1);
    (far_east.z, far_east.heading_offset_deg) = (Some(0.0), Some(10.0));
    let lidar = stage.scene().stand(&far_east).unwrap();
    let east = crate::geometry::Beam { azimuth_deg: 90.0, elevation_deg: 0.0, range_m: 1.0 };
    assert!((lidar.shown_beam(east).azimuth_deg - 81.24).abs() < 0.01);
}

#[test]
fn a_narrow_belt_that_the_mesh_averages_away_blocks_the_beam_and_shows_in_the_profile() {
    // A belt 6 m wide and 22 m high, 250 m out, where the beam is at 14 m. Its cells average 4.4 m.
    let mut stage =
        Stage::new(30.0, |east_m, _| if (-765.0..-735.0).contains(&east_m) { 4.4 } else { 0.0 });
    let lidar = [at(-1000.0, 0.0)];
    assert_eq!(stage.reasons(&lidar), [""; 0]);

    let grid =
        Grid::covering(Bounds { min: at(-1100.0, -40.0), max: at(100.0, 40.0) }, 1.0).unwrap();
    let in_belt = |cell| (-753.0..-747.0).contains(&(grid.centre(cell).x - ORIGIN.x));
    stage.site = stage
        .site
        .with_fine_elevation(&Raster::from_fn(grid, |cell| if in_belt(cell) { 22.0 } else { 0.0 }));
    let reasons = stage.reasons(&lidar);
    assert!(
        reasons[0].starts_with("L1: blocked by terrain 24") && reasons[0].contains("8.1 m too low"),
        "{reasons:?}"
    );
    let (scene, point) = (stage.scene(), stage.points[0].position);
    let lidar = scene.lidar_at(lidar[0]).unwrap();
    assert_eq!(scene.room_m(&lidar, point), None);
    let tops_z = scene.profile(&lidar, point).samples.into_iter().map(|sample| sample.top_z);
    assert_eq!(tops_z.fold(0.0, f64::max), 22.0);
}

#[test]
fn a_shift_names_the_lidar_and_the_direction_that_lose_a_point() {
    // The range is 1400 m, so the second lidar has 19 m to spare.
    let stage = Stage::flat();
    let scene = stage.scene();
    let lidars = [at(1000.0, 0.0), at(0.0, -1380.0)].map(|place| scene.lidar_at(place).unwrap());
    let losing = |distance_m| {
        let stances = lidars.each_ref().map(|lidar| scene.stance(lidar, distance_m));
        scene.losing_shift(&stances.each_ref(), &stage.points[0])
    };
    assert_eq!(losing(19.0), None);
    assert_eq!(losing(20.0), Some(Shift { lidar: 1, distance_m: 20.0, direction: "south" }));
}

#[test]
fn the_room_to_move_is_the_connected_ground_from_which_the_judge_measures_the_point() {
    use geo::{Area, Contains};

    let mut stage = Stage::new(50.0, |x, y| 12.0 * (x / 170.0).sin() * (y / 230.0).cos());
    let pond = stage.site.grid().cell_at(at(25.0, -875.0)).unwrap();
    stage.site.exclusion[pond] = Some(crate::site::Exclusion::LandCover);
    let scene = stage.scene();
    let mut system =
        [at(-925.0, 25.0), at(25.0, -725.0)].map(|place| scene.lidar_at(place).unwrap());
    system[0].position.z = 40.0;
    let room = scene.room_to_move(&system, 1, &[0], None, &Progress::default()).unwrap();
    assert!(room.is_complete && room.area_m2 > 1e5 && room.ground.unsigned_area() == room.area_m2);

    let grid = stage.site.grid();
    let is_inside = |cell| room.ground.contains(&geo::Coord::from(grid.centre(cell)));
    for cell in grid.cells() {
        let pair = [system[0].clone(), scene.lidar_at(grid.centre(cell)).unwrap()];
        let serves = cell != pond && scene.judge(&pair)[0].miss.is_none();
        let is_beside = cells::neighbours(grid, cell, 1).into_iter().flatten().any(is_inside);
        assert_eq!(is_inside(cell), serves && is_beside, "{cell:?}");
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(6))]

    #[test]
    fn the_quick_questions_get_the_answers_of_the_full_sighting(seed: u64, is_fine: bool, with_margins: bool) {
        let ground = |x: f64, y: f64| 9.0 * (x / 70.0).sin() * (y / 90.0).cos();
        let mut stage = Stage::new(60.0, ground);
        if is_fine {
            let grid = Grid::covering(Bounds::at(ORIGIN).grown(1500.0), 10.0).unwrap();
            let fine = |cell| ground(grid.centre(cell).x - ORIGIN.x, grid.centre(cell).y - ORIGIN.y) as f32;
            stage.site = stage.site.with_fine_elevation(&Raster::from_fn(grid, fine));
        }
        let limits = &mut stage.project.limits;
        (limits.clearance_m, limits.eye_safe_height_m) = (with_margins.then_some(2.0), with_margins.then_some(3.0));
        let (scene, point, mut rng) = (stage.scene(), stage.points[0].position, fastrand::Rng::with_seed(seed));
        let mut reached = 0;
        for _ in 0..100 {
            let lidar = scene.lidar_at(at(2400.0 * rng.f64() - 1200.0, 2400.0 * rng.f64() - 1200.0)).unwrap();
            let full = scene.sight(&lidar, point);
            prop_assert_eq!(scene.reaches(&lidar, point), full.reaches());
            let room_m = full.tightest.filter(|_| full.reaches()).map(|pinch| pinch.room_m.min(10.0));
            prop_assert_eq!(scene.room_m(&lidar, point), room_m);
            reached += usize::from(full.reaches());
        }
        prop_assert!((5..95).contains(&reached));
    }

    #[test]
    fn the_partner_layer_says_what_judging_a_lidar_in_each_cell_says(
        phase in 0.0..6.0_f64,
        first_azimuth in 0.0..std::f64::consts::TAU,
        with_margins: bool,
    ) {
        let mut stage = Stage::new(100.0, |x, y| 9.0 * (x / 170.0 + phase).sin() * (y / 230.0).cos());
        stage.project.limits.earth_curvature = true;
        if with_margins {
            stage.project.limits.clearance_m = Some(2.0);
            stage.project.limits.eye_safe_height_m = Some(3.0);
            stage.project.limits.max_uncertainty_mps = Some(0.14);
        }
        let scene = stage.scene();
        let positions = [stage.points[0].position];
        let layers = Layers::compute(&stage.site, &positions, scene.limits, 2.0, &Progress::default()).unwrap();
        let mut first = scene.lidar_at(at(900.0 * first_azimuth.sin(), 900.0 * first_azimuth.cos())).unwrap();
        first.position.z = 30.0;

        let sets = scene.partner_sets(&layers.combined, &first, &Progress::default()).unwrap();
        let uncertainty = scene.partner_uncertainty(&sets, &first, &Progress::default()).unwrap();
        prop_assert!(sets.masks[0].cells().count() > 10);
        for cell in sets.grid.cells() {
            let partner = scene.lidar_at(sets.grid.centre(cell)).unwrap();
            let verdict = &scene.judge(&[first.clone(), partner])[0];
            prop_assert_eq!(sets.masks[0].contains(cell), verdict.miss.is_none(), "{:?}", cell);
            match verdict.uncertainty.filter(|_| verdict.miss.is_none()) {
                Some(judged) => prop_assert!((f64::from(uncertainty[cell]) - judged.speed_mps).abs() < 1e-6),
                None => prop_assert!(uncertainty[cell].is_nan()),
            }
        }
    }
}

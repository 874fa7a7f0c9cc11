//! Sources that are finer than the mesh.

use proptest::prelude::*;

use super::{Scene, at};
use crate::geometry::{Bounds, Crs, Grid, Raster, Xy};
use crate::project::{self, Area, AreaKind, ElevationSource};
use crate::site::section::Spot;
use crate::site::test_files::*;
use crate::site::{Exclusion, Site};

/// Checks on the way that the spots are in order, and that none is above its stretch's ceiling.
pub fn spots(site: &Site, from: Xy, to: Xy) -> Vec<Spot> {
    let mut all = Vec::new();
    for stretch in site.stretches(from, to) {
        let spots = stretch.spots();
        let is_below = |spot: &Spot| spot.top_z <= stretch.highest_z + 1e-9;
        assert!(stretch.highest_z == f64::INFINITY || spots.iter().all(is_below), "{spots:?}");
        all.extend(spots);
    }
    assert!(all.is_sorted_by_key(|spot| spot.share));
    all
}

fn highest_z(site: &Site, from: Xy, to: Xy) -> f64 {
    spots(site, from, to).iter().map(|spot| spot.top_z).fold(f64::NAN, f64::max)
}

/// A shelter belt from south to north, 6 m wide and 18 m high.
fn belt(east: f64, _north: f64) -> f64 {
    if (102.0..108.0).contains(&east) { 18.0 } else { 0.0 }
}

#[test]
fn a_shelter_belt_keeps_its_height_and_width_and_no_lidar_stands_on_it() {
    let scene = Scene::new();
    let surface = scene.raster("surface.tif", 2.0, |east, north| 100.0 + belt(east, north));
    let site = scene.mesh.site(&terrain([surface])).unwrap();
    assert!(site.is_finer_than_mesh());
    assert!((site.orography.at(at(105.0, 15.0)).unwrap() - 103.6).abs() < 1e-3);

    let section = spots(&site, at(0.0, 7.0), at(400.0, 7.0));
    let on_belt = section.iter().filter(|spot| spot.top_z == 118.0);
    let east_m: Vec<f64> = on_belt.map(|spot| (spot.share * 400.0).round()).collect();
    assert_eq!(east_m, [102.0, 104.0, 105.0, 106.0, 108.0]);
    assert_eq!(site.ground_z(at(95.0, 15.0)), Some(100.0));

    assert_eq!(site.exclusion.at(at(95.0, 15.0)), Some(Some(Exclusion::TreeOrRoof)));
    assert_eq!(site.exclusion_at(at(103.0, 15.0)), Some(Exclusion::TreeOrRoof));
    assert_eq!(site.exclusion_at(at(95.0, 15.0)), None);
}

#[test]
fn ridges_and_cliff_tops_are_ground() {
    let scene = Scene::new();
    let ridge_and_cliff = |east: f64, north: f64| {
        500.0 - 0.8 * (east - 15.0).abs() - if north < 10.0 { 40.0 } else { 0.0 }
    };
    let site = scene.mesh.site(&terrain([scene.raster("a.tif", 2.0, ridge_and_cliff)])).unwrap();
    assert!(site.exclusion.values.iter().all(Option::is_none));
}

#[test]
fn a_source_as_coarse_as_the_mesh_is_not_kept() {
    let scene = Scene::new();
    let site = scene.mesh.site(&scene.ground(|east, _| 100.0 + east / 10.0)).unwrap();
    assert!(!site.is_finer_than_mesh());
    assert_eq!(site.ground_z(at(20.0, 0.0)), site.orography.bilinear(at(20.0, 0.0)));
    assert!((site.slope_deg(at(20.0, 0.0)).unwrap() - 5.7106).abs() < 1e-3);
}

#[test]
fn a_fine_canopy_shows_its_gaps_and_yields_to_clearings_and_obstacles() {
    let scene = Scene::new();
    let area = |kind, south: f64, height_m| Area {
        kind,
        name: None,
        file: None,
        polygon: Some(vec![
            at(90.0, south),
            at(150.0, south),
            at(150.0, south + 90.0),
            at(90.0, south + 90.0),
        ]),
        line: None,
        height_m,
        height_field: None,
        buffer_m: None,
    };
    let settings = project::Site {
        canopy: Some(scene.raster("trees.tif", 3.0, belt)),
        areas: vec![
            area(AreaKind::Clearing, 90.0, None),
            area(AreaKind::Obstacle, 300.0, Some(9.0)),
        ],
        ..scene.ground(|_, _| 100.0)
    };
    let site = scene.mesh.site(&settings).unwrap();
    assert_eq!([103.0, 95.0].map(|east| site.canopy_m(at(east, 0.0))), [18.0, 0.0]);
    assert_eq!(highest_z(&site, at(0.0, 0.0), at(400.0, 0.0)), 118.0);
    assert_eq!(highest_z(&site, at(95.0, -300.0), at(95.0, 0.0)), 100.0);
    assert_eq!(highest_z(&site, at(0.0, 130.0), at(400.0, 130.0)), 100.0);
    assert_eq!(highest_z(&site, at(112.0, 340.0), at(400.0, 340.0)), 109.0);
}

#[test]
fn a_scan_in_another_system_is_walked_there_and_a_coarse_model_serves_beyond_it() {
    let scene = Scene::new();
    let (crs, other) = (&scene.mesh.crs, Crs::from_epsg(32631));
    let [x, y] = crs.transform(at(0.0, 0.0).into(), &other).unwrap();
    let mast = [x + 20.5, y + 30.5];
    let scan = Layout::new(&other, [x - 100.0, y + 100.0], 1.0, (200, 200)).write(
        scene.path("scan.tif"),
        |x, y| {
            if (x - mast[0]).hypot(y - mast[1]) < 0.1 { 140.0_f32 } else { 100.0 }
        },
    );
    let coarse = scene.raster("coarse.tif", 30.0, |_, _| 99.0);
    let elevation = ElevationSource::Files(vec![scan, coarse]);
    let site = scene.mesh.site(&project::Site { elevation, ..terrain([]) }).unwrap();

    let [x, y] = other.transform(mast, crs).unwrap();
    let passing = |aside_m| {
        highest_z(&site, Xy::new(x - 500.0, y + aside_m), Xy::new(x + 500.0, y + aside_m))
    };
    assert_eq!([0.0, 0.4, 0.7, -0.7].map(passing), [140.0, 140.0, 100.0, 100.0]);
    assert_eq!(site.ground_z(at(400.0, 0.0)), Some(99.0));
    assert!(spots(&site, at(0.0, 0.0), at(900.0, 0.0)).last().unwrap().top_z.is_nan());
}

proptest! {
    #![proptest_config(crate::testing::seeded(30))]

    #[test]
    fn the_highest_spot_is_the_highest_pixel_that_the_line_meets(
        seed: u64, ends in prop::array::uniform4(-59.0..59.0_f64)
    ) {
        use geo::Intersects;
        let bounds = Bounds::at(Xy::default()).grown(60.0);
        let mut random = fastrand::Rng::with_seed(seed);
        let fine = Raster::from_fn(Grid::covering(bounds, 1.0).unwrap(), |_| 30.0 * random.f32());
        let mesh = Raster::filled(Grid::covering(bounds, 30.0).unwrap(), 15.0);
        let site = Site::bare(mesh).with_fine_elevation(&fine);

        let (from, to) = (Xy::new(ends[0], ends[1]), Xy::new(ends[2], ends[3]));
        let highest_within = |half_m: f64| {
            let met = fine.grid.cells().filter(|&cell| {
                let Bounds { min, max } = Bounds::at(fine.grid.centre(cell)).grown(half_m);
                geo::Rect::new(min, max).intersects(&geo::Line::new(from, to))
            });
            met.map(|cell| f64::from(fine[cell])).fold(0.0, f64::max)
        };
        let found = highest_z(&site, from, to);
        prop_assert!((highest_within(0.5)..=highest_within(0.511)).contains(&found));
    }
}

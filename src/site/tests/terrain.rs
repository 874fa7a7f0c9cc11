use std::fs;
use std::io::Write;

use proptest::prelude::*;

use super::{CENTRE, Scene, at};
use crate::geometry::{Bounds, Crs, Grid};
use crate::progress::Progress;
use crate::project::{self, HeightUnit};
use crate::site::test_files::*;
use crate::site::{Exclusion, Network, RasterSettings, Rasters, Site};

/// Bilinear interpolation and averaging both leave a plane as it is.
fn plane(x: f64, y: f64) -> f64 {
    500.0 + 0.3 * (x - CENTRE.x) - 0.2 * (y - CENTRE.y)
}

fn assert_is_the_plane(scene: &Scene, settings: &project::Site, tolerance_m: f64) {
    let error_m =
        scene.mesh.worst_error_m(&scene.mesh.site(settings).unwrap(), &scene.mesh.crs, plane);
    assert!(error_m < tolerance_m, "{error_m} m");
}

proptest! {
    #![proptest_config(crate::testing::seeded(12))]

    #[test]
    fn a_plane_survives_any_pixel_size_rotation_and_mirroring(
        pixel_m in 8.0..120.0_f64, turn in 0.0..std::f64::consts::TAU, is_mirrored: bool
    ) {
        let scene = Scene::new();
        let side = (2400.0 / pixel_m) as usize;
        let (sin, cos) = f64::sin_cos(turn);
        let flip = if is_mirrored { pixel_m } else { -pixel_m };
        let [a, b, c, d] = [pixel_m * cos, -flip * sin, pixel_m * sin, flip * cos];
        let half = side as f64 / 2.0;
        let map_from_pixel = [CENTRE.x - half * (a + b), a, b, CENTRE.y - half * (c + d), c, d];
        let layout = Layout { map_from_pixel, size: (side, side), ..scene.layout(30.0) };
        // An average of flat pixels is off by up to a sixteenth of the rise across one.
        let tolerance_m = if pixel_m < 21.3 { pixel_m * 0.5 / 16.0 } else { 0.001 };
        assert_is_the_plane(&scene, &terrain([layout.write(scene.path("a.tif"), plane)]), tolerance_m);
    }
}

#[test]
fn a_raster_already_on_the_mesh_is_copied_exactly() {
    let scene = Scene::new();
    let rough = |east: f64, north: f64| f64::from(((east * north).sin() * 300.0 + 400.0) as f32);
    let site = scene.mesh.site(&scene.ground(rough)).unwrap();
    let expected = |x, y| rough(x - CENTRE.x, y - CENTRE.y);
    assert!(scene.mesh.worst_error_m(&site, &scene.mesh.crs, expected) < 1e-6);
    assert_eq!((&site.topography, site.warnings.len()), (&site.orography, 0));
}

#[test]
fn coarsening_takes_the_mean_of_each_cell() {
    let scene = Scene::new();
    let spike_at_centres = |east: f64, north: f64| {
        f64::from(east.rem_euclid(30.0) == 15.0 && north.rem_euclid(30.0) == 15.0) * 90.0
    };
    let site = scene.mesh.site(&terrain([scene.raster("a.tif", 10.0, spike_at_centres)])).unwrap();
    assert!(scene.mesh.worst_error_m(&site, &scene.mesh.crs, |_, _| 10.0) < 1e-4);
}

#[test]
fn tiles_meet_without_a_seam_and_the_first_listed_wins() {
    let scene = Scene::new();
    let tile = |name: &str, west_m: f64, pixel_m: f64, value: fn(f64, f64) -> f64| {
        let size = ((900.0 / pixel_m) as usize, (1800.0 / pixel_m) as usize);
        Layout::new(&scene.mesh.crs, at(west_m, 900.0).into(), pixel_m, size)
            .write(scene.path(name), value)
    };
    let (west, east) = (tile("w.tif", -893.0, 90.0, plane), tile("e.tif", 7.0, 90.0, plane));
    let beneath = scene.raster("beneath.tif", 100.0, |_, _| 0.0);
    assert_is_the_plane(&scene, &terrain([east, west.clone(), beneath]), 0.001);
    // Pixels of another size blend with no gap, though not exactly: within half a pixel's rise.
    assert_is_the_plane(&scene, &terrain([west, tile("fine.tif", 7.0, 45.0, plane)]), 0.3 * 22.5);
}

#[test]
fn srtm_tiles_are_read_bare_zipped_or_gzipped() {
    let scene = Scene::new();
    let height = |lon: f64, lat: f64| {
        ((lon + 3.0) * 2400.0 + (lat - 55.0) * 1200.0).clamp(-500.0, 4000.0) + 1000.0
    };
    let mesh = Mesh::around([-3.0, 55.5], 1000.0, 30.0);
    let (west, east) = (hgt([-4.0, 55.0], height), hgt([-3.0, 55.0], height));
    fs::write(scene.path("N55W004.hgt"), &west).unwrap();
    fs::write(scene.path("N55W003.hgt.gz"), gzip(&east)).unwrap();
    for name in ["N55W003.hgt.zip", "download.zip"] {
        let mut archive = zip::ZipWriter::new(fs::File::create(scene.path(name)).unwrap());
        archive.start_file("N55W003.hgt", zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&east).unwrap();
        archive.finish().unwrap();
    }
    for name in ["N55W003.hgt.gz", "N55W003.hgt.zip", "download.zip"] {
        let site = mesh.site(&terrain([scene.path("N55W004.hgt"), scene.path(name)])).unwrap();
        assert!(mesh.worst_error_m(&site, &Crs::wgs84(), height) < 0.01, "{name}");
    }
    assert_eq!(fs::read_dir(scene.folder.path()).unwrap().count(), 4, "a side file was written");
}

#[test]
fn a_global_raster_wraps_round_the_antimeridian_and_may_run_from_0_to_360() {
    let scene = Scene::new();
    let height = |lon: f64, _| 1000.0 * (lon + 45.0).to_radians().sin();
    for (west, site_lon) in [(-180.0, 179.999), (0.0, -70.0), (0.0, 0.001)] {
        let file = Layout::new(&Crs::wgs84(), [west, -15.0], 0.25, (1440, 12))
            .write(scene.path("a.tif"), height);
        let mesh = Mesh::around([site_lon, -16.5], 3000.0, 100.0);
        assert!(
            mesh.worst_error_m(&mesh.site(&terrain([file])).unwrap(), &Crs::wgs84(), height) < 0.01
        );
    }
}

#[test]
fn a_surfer_grid_takes_its_system_from_the_project_and_its_blanks_are_voids() {
    let scene = Scene::new();
    let surfer = |offset_m: f64| {
        let posts = (0..31 * 31).map(|index| {
            let post = at(f64::from(index % 31 - 15) * 50.0, f64::from(index / 31 - 15) * 50.0);
            if post == CENTRE { "1.70141e38".into() } else { plane(post.x, post.y).to_string() }
        });
        let (min, max) = (at(offset_m - 750.0, -750.0), at(offset_m + 750.0, 750.0));
        let posts = posts.collect::<Vec<String>>().join("\n");
        scene.text(
            "wasp.grd",
            &format!("DSAA\n31 31\n{} {}\n{} {}\n0 1000\n{posts}\n", min.x, max.x, min.y, max.y),
        )
    };

    assert_is_the_plane(&scene, &terrain([surfer(0.0)]), 0.001);
    assert_warns(&scene.mesh.site(&terrain([surfer(0.0)])).unwrap(), "1 small void");

    let mut elsewhere = terrain([surfer(1e6)]);
    assert_fails(scene.mesh.site(&elsewhere), "site.elevation", "site.data_crs");
    elsewhere.data_crs = Some("+proj=tmerc +lon_0=-3 +k=0.9996 +x_0=1500000 +datum=WGS84".into());
    assert_is_the_plane(&scene, &elsewhere, 0.001);
}

#[test]
fn heights_in_feet_or_stored_with_a_scale_become_metres() {
    let scene = Scene::new();
    let in_feet = |x, y| plane(x, y) / 0.3048;
    let mut settings = terrain([scene.layout(30.0).write(scene.path("a.tif"), in_feet)]);
    settings.elevation_unit = Some(HeightUnit::Ft);
    assert_is_the_plane(&scene, &settings, 0.001);

    let tags = |inner: &str| {
        scene.text(
            "a.tif.aux.xml",
            &format!("<PAMDataset><PAMRasterBand band=\"1\">{inner}</PAMRasterBand></PAMDataset>"),
        )
    };
    settings.elevation_unit = None;
    tags("<UnitType>ft</UnitType>");
    assert_is_the_plane(&scene, &settings, 0.001);
    tags("<Scale>0.3048</Scale>");
    assert_is_the_plane(&scene, &settings, 0.001);
}

#[test]
fn a_raster_mapped_in_feet_asks_for_the_unit_of_its_heights() {
    let scene = Scene::new();
    let (tennessee, mesh) = (Crs::from_epsg(2274), Mesh::around([-84.2, 36.3], 300.0, 30.0));
    let corner =
        mesh.crs.transform(mesh.grid.bounds().grown(300.0).min.into(), &tennessee).unwrap();
    let layout = Layout::new(&tennessee, [corner[0], corner[1] + 4000.0], 100.0, (40, 40));
    assert_warns(
        &mesh.site(&terrain([layout.write(scene.path("a.tif"), |_, _| 2000.0)])).unwrap(),
        "site.elevation_unit",
    );
}

#[test]
fn missing_ground_is_unknown_and_excluded_never_zero() {
    let scene = Scene::new();
    for marker in [f64::NAN, -32768.0, -9999.0] {
        let site = scene
            .mesh
            .site(&scene.ground(|east, _| if east > 300.0 { marker } else { -5.0 }))
            .unwrap();
        assert_eq!(site.orography.at(at(285.0, 15.0)), Some(-5.0));
        assert!(site.topography.at(at(315.0, 15.0)).unwrap().is_nan());
        assert_eq!(site.exclusion_at(at(315.0, 15.0)), Some(Exclusion::UnknownGround));
        assert_warns(&site, "unknown in 25.0 %");
    }
}

#[test]
fn bad_rasters_are_refused_by_name() {
    let scene = Scene::new();
    let whole =
        fs::read(scene.raster("whole.tif", 10.0, |east, north| east * north / 1e3)).unwrap();
    fs::write(scene.path("cut.tif"), &whole[..whole.len() / 2]).unwrap();
    fs::write(scene.path("N54W003.hgt"), [0; 1_000_000]).unwrap();
    let far = Layout::new(&Crs::wgs84(), [10.0, 50.0], 0.1, (10, 10))
        .write(scene.path("far.tif"), |_, _| 1.0);
    for (file, words) in [
        (scene.path("absent.tif"), "check the path"),
        (scene.path("cut.tif"), "cut short"),
        (scene.path("N54W003.hgt"), "is whole"),
        (scene.text("notes.tif", "hello"), "cannot open"),
        (scene.text("bare.pgm", "P5 2 2 255 abcd"), "where it lies"),
        (scene.raster("void.tif", 90.0, |_, _| f64::NAN), "no usable value"),
        (far, "lies off this raster, whose centre is at 49.50000° N, 10.50000° E"),
    ] {
        let outcome = scene.mesh.site(&terrain([file.clone()]));
        assert_eq!(outcome.as_ref().err().and_then(|error| error.file()), Some(&*file));
        assert_fails(outcome, "site.elevation", words);
    }
}

#[test]
fn values_depend_neither_on_the_threads_nor_on_the_extent_of_the_mesh() {
    let scene = Scene::new();
    let hills = |lon: f64, lat: f64| 300.0 + 200.0 * (lon * 400.0).sin() * (lat * 700.0).cos();
    let file = Layout::new(&Crs::wgs84(), [-3.1, 54.2], 0.001, (250, 120))
        .write(scene.path("a.tif"), hills);
    let (settings, progress) = (terrain([file]), Progress::default());
    let wide = Grid::covering(Bounds::at(CENTRE).grown(3000.0), 10.0).unwrap();
    let load = |threads, grid| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let crs = &scene.mesh.crs;
        pool.install(|| {
            Rasters::load(&RasterSettings::of(&settings), crs, grid, &Network::offline(), &progress)
        })
        .unwrap()
    };
    let rasters = load(3, wide);
    assert_eq!(rasters.orography, load(1, wide).orography);

    let part = Grid::covering(Bounds::at(at(2000.0, -2100.0)).grown(300.0), 10.0).unwrap();
    let (cropped, alone) =
        (Site::build(&rasters, &settings, MOUNT_M, part, &progress).unwrap(), load(1, part));
    assert!(
        part.cells().all(|cell| (cropped.orography[cell] - alone.orography[cell]).abs() < 1e-4)
    );
    assert!(Site::build(&alone, &settings, MOUNT_M, wide, &progress).is_err());
}

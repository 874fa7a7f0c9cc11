use super::{Scene, at};
use crate::project::{self, ClassRule, LandCoverSource, Legend};
use crate::site::test_files::*;
use crate::site::{Exclusion, Site, Surface};

/// Canopy, surface and exclusion, so many metres east of the centre.
fn cell(site: &Site, east_m: f64) -> (f32, Surface, Option<Exclusion>) {
    let position = at(east_m, 15.0);
    assert_eq!(
        site.topography.at(position),
        Some(site.orography.at(position).unwrap() + site.canopy.at(position).unwrap())
    );
    (
        site.canopy.at(position).unwrap(),
        site.surface.at(position).unwrap(),
        site.exclusion_at(position),
    )
}

/// Three bands of codes, from west to east.
fn bands(codes: [f64; 3]) -> impl Fn(f64, f64) -> f64 {
    move |east, _| codes[usize::from(east > -210.0) + usize::from(east > 210.0)]
}

#[test]
fn forest_and_water_are_found_in_every_legend() {
    let scene = Scene::new();
    for (legend, codes) in [
        (None, [24.0, 18.0, 41.0]),
        (None, [312.0, 231.0, 512.0]),
        (Some(Legend::WorldCover), [10.0, 30.0, 80.0]),
        (Some(Legend::Glc2000), [4.0, 13.0, 20.0]),
    ] {
        let site = scene.mesh.site(&scene.covered(legend, bands(codes))).unwrap();
        assert_eq!(cell(&site, -400.0), (20.0, Surface::Forest, Some(Exclusion::LandCover)));
        assert_eq!(cell(&site, 15.0), (0.0, Surface::Ground, None));
        assert_eq!(cell(&site, 400.0), (0.0, Surface::Water, Some(Exclusion::LandCover)));
        assert_eq!((site.land_cover.unwrap().classes.len(), site.warnings), (3, vec![]));
    }
}

#[test]
fn a_coarser_mesh_takes_the_commonest_class_not_the_central_one() {
    let scene = Scene::new();
    let code = |east: f64, _| if east.rem_euclid(30.0) == 15.0 { 30.0 } else { 10.0 };
    let site = scene.mesh.site(&scene.covered(Some(Legend::WorldCover), code)).unwrap();
    assert!(site.canopy.values.iter().all(|&height| height == 20.0));
}

#[test]
fn values_outside_the_legend_are_open_ground_and_counted() {
    let scene = Scene::new();
    let site = scene.mesh.site(&scene.covered(None, bands([77.0, -128.0, 23.5]))).unwrap();
    assert!(site.exclusion.values.iter().all(Option::is_none));
    assert_warns(
        &site,
        "65.0 % of the mesh (1040 cells) has land cover values unknown to the CORINE legend (77, fractions)",
    );
    assert_warns(&site, "does not fit this legend");
    assert_warns(&site, "no data in 35.0 %");
}

#[test]
fn a_file_that_also_fits_another_legend_asks_for_one() {
    let scene = Scene::new();
    let codes = [10.0, 30.0, 40.0];
    assert_warns(
        &scene.mesh.site(&scene.covered(None, bands(codes))).unwrap(),
        "also fit WorldCover",
    );
    assert_eq!(
        scene.mesh.site(&scene.covered(Some(Legend::Corine), bands(codes))).unwrap().warnings,
        [""; 0]
    );
}

#[test]
fn rules_change_a_class_and_a_canopy_raster_overrides_them() {
    let scene = Scene::new();
    let rule = |code, height_m, excluded| ClassRule { code, height_m, excluded };
    let mut settings = scene.covered(None, bands([24.0, 18.0, 77.0]));
    settings.forest_height_m = 25.0;
    settings.classes = vec![
        rule(312, None, Some(false)),
        rule(77, Some(3.0), Some(true)),
        rule(99, None, Some(true)),
    ];
    let site = scene.mesh.site(&settings).unwrap();
    assert_eq!(cell(&site, -400.0), (25.0, Surface::Forest, None));
    assert_eq!(cell(&site, 400.0), (3.0, Surface::Forest, Some(Exclusion::LandCover)));
    assert_eq!(site.warnings.len(), 1);
    assert_warns(&site, "class 99");

    // Felled in the far west, one thin row of trees, and no value elsewhere.
    let height = |east: f64, _| match east {
        ..-450.0 => 0.0,
        0.0..30.0 => f64::from(east < 5.0) * 14.0,
        _ => 255.0,
    };
    settings.canopy = Some(scene.raster("canopy.tif", 5.0, height));
    let site = scene.mesh.site(&settings).unwrap();
    assert_eq!([-500.0, -400.0, 15.0].map(|east_m| cell(&site, east_m).0), [0.0, 25.0, 14.0]);
    assert_eq!(
        site.sources.iter().map(|source| &*source.name).collect::<Vec<_>>(),
        ["ground.tif", "cover.tif", "canopy.tif"]
    );
}

#[test]
fn known_sea_is_at_zero_while_low_land_and_its_lakes_keep_their_height() {
    let scene = Scene::new();
    let site = |heights, codes| {
        let covered = scene.covered(Some(Legend::WorldCover), bands(codes));
        scene
            .mesh
            .site(&project::Site { elevation: scene.ground(bands(heights)).elevation, ..covered })
            .unwrap()
    };
    let heights = |site: &Site| {
        [-400.0, 15.0, 400.0].map(|east_m| site.orography.at(at(east_m, 15.0)).unwrap())
    };

    let polder = site([-40.0, -8.0, -4.0], [0.0, 80.0, 40.0]);
    assert_eq!(heights(&polder), [0.0, 0.0, -4.0]);
    assert_eq!([-400.0, 400.0].map(|east_m| cell(&polder, east_m).2), [Some(Exclusion::Sea), None]);
    assert_eq!(heights(&site([-30.0, -3.0, 15.0], [80.0, 80.0, 30.0])), [0.0, 0.0, 15.0]);
    assert_eq!(
        heights(&site([-420.0, -410.0, -380.0], [80.0, 60.0, 60.0])),
        [-420.0, -410.0, -380.0]
    );

    let no_data_at_sea = site([f64::NAN, 5.0, f64::NAN], [0.0, 30.0, 30.0]);
    assert!(heights(&no_data_at_sea)[0] == 0.0 && heights(&no_data_at_sea)[2].is_nan());
    assert_warns(&no_data_at_sea, "is sea by the land cover");
    assert_warns(&site([300.0; 3], [0.0, 30.0, 30.0]), "the land cover may be missing");
}

#[test]
fn worldcovers_no_data_is_the_sea_which_a_rule_can_open() {
    let scene = Scene::new();
    let file = scene.path("sea.tif");
    scene
        .layout(10.0)
        .create(&file, &[], |_, _| 0_u8)
        .rasterband(1)
        .unwrap()
        .set_no_data_value(Some(0.0))
        .unwrap();
    let mut settings = project::Site {
        land_cover: LandCoverSource::Files(vec![file]),
        ..scene.ground(|_, _| 0.0)
    };
    assert_fails(scene.mesh.site(&settings), "site.land_cover", "no usable value");
    settings.legend = Some(Legend::WorldCover);
    assert_eq!(
        cell(&scene.mesh.site(&settings).unwrap(), 0.0),
        (0.0, Surface::Water, Some(Exclusion::Sea))
    );
    settings.classes = vec![ClassRule { code: 0, height_m: None, excluded: Some(false) }];
    assert_eq!(cell(&scene.mesh.site(&settings).unwrap(), 0.0), (0.0, Surface::Water, None));
}

#[test]
fn built_up_land_is_open_ground_until_it_is_given_a_height() {
    let scene = Scene::new();
    let (town, field) = (at(100.0, 0.0), at(-100.0, 0.0));
    let legends =
        [(Legend::Corine, 112, 211), (Legend::WorldCover, 50, 30), (Legend::Glc2000, 22, 13)];
    for (legend, built, open) in legends {
        let mut settings =
            scene.covered(Some(legend), |east, _| f64::from(if east > 0.0 { built } else { open }));
        let state = |settings: &project::Site, place| {
            let site = scene.mesh.site(settings).unwrap();
            assert_eq!(site.canopy_m(place), 0.0);
            (site.is_built_up(place), site.canopy.at(place).unwrap(), site.exclusion_at(place))
        };
        assert_eq!(state(&settings, town), (true, 0.0, None));
        settings.built_height_m = Some(10.0);
        assert_eq!(state(&settings, town), (true, 10.0, Some(Exclusion::LandCover)));
        assert_eq!(state(&settings, field), (false, 0.0, None));
        // A canopy raster that finds no tree in the town leaves its houses standing.
        for pixel_m in [10.0, 30.0] {
            settings.canopy = Some(scene.raster("trees.tif", pixel_m, |_, _| 0.0));
            assert_eq!(state(&settings, town).1, 10.0);
        }
    }
}

#[test]
fn no_lidar_is_placed_under_trees_that_are_higher_than_its_mount() {
    let scene = Scene::new();
    let trees = scene.raster("trees.tif", 30.0, |east, _| if east > 0.0 { 11.0 } else { 1.5 });
    let settings = project::Site { canopy: Some(trees), ..scene.ground(|_, _| 100.0) };
    let site = scene.mesh.site(&settings).unwrap();
    assert_eq!(site.exclusion.at(at(100.0, 0.0)), Some(Some(Exclusion::UnderCanopy)));
    assert_eq!(site.exclusion.at(at(-100.0, 0.0)), Some(None));
    assert_eq!(site.canopy_m(at(100.0, 0.0)), 11.0);
}

#[test]
fn a_legend_that_fits_better_is_named_even_if_one_was_chosen() {
    let scene = Scene::new();
    let site = |legend, codes| scene.mesh.site(&scene.covered(legend, bands(codes))).unwrap();
    let nlcd = [42.0, 52.0, 11.0];
    assert_warns(&site(None, nlcd), "fit NLCD better");
    assert_warns(&site(Some(Legend::WorldCover), nlcd), "fit NLCD better");
    assert_warns(&site(None, [42.0, 31.0, 11.0]), "also fit NLCD");
    let right = site(Some(Legend::Nlcd), nlcd);
    let surfaces = [-400.0, 15.0, 400.0].map(|east_m| cell(&right, east_m).1);
    assert_eq!(
        (surfaces, right.warnings),
        ([Surface::Forest, Surface::Ground, Surface::Water], vec![])
    );
}

#[test]
fn polygons_give_the_class_in_the_attribute_that_is_chosen_or_plainly_right() {
    let scene = Scene::new();
    let settings = |attribute: &str, band: Option<&str>| {
        let feature = |code: &str, west: f64| {
            let corners = [
                (west, -900.0),
                (west + 900.0, -900.0),
                (west + 900.0, 900.0),
                (west, 900.0),
                (west, -900.0),
            ];
            let ring = corners.map(|(east, north)| <[f64; 2]>::from(at(east, north)));
            serde_json::json!({"type": "Feature", "properties": {"id": 1, "remark": "x", attribute: code},
                "geometry": {"type": "Polygon", "coordinates": [ring]}})
        };
        let features = [feature("312", -900.0), feature("231", 0.0)];
        let text = serde_json::json!({"type": "FeatureCollection", "features": features});
        project::Site {
            land_cover: LandCoverSource::Files(vec![
                scene.text("cover.geojson", &text.to_string()),
            ]),
            land_cover_band: band.map(|name| project::Band::Name(name.into())),
            ..scene.ground(|_, _| 100.0)
        }
    };
    for (attribute, band) in [("Code_18", None), ("klasse", Some("klasse"))] {
        let site = scene.mesh.site(&settings(attribute, band)).unwrap();
        assert_eq!([-15.0, 15.0].map(|east_m| cell(&site, east_m).0), [20.0, 0.0]);
        assert_eq!(site.warnings, [""; 0]);
    }
    let key = "site.land_cover_band";
    assert_fails(scene.mesh.site(&settings("klasse", None)), key, "id, remark, klasse");
    assert_fails(
        scene.mesh.site(&settings("klasse", Some("remark"))),
        key,
        "not the number of a class",
    );
}

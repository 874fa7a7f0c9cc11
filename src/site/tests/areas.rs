use std::path::PathBuf;

use gdal::vector::{Geometry, LayerAccess, LayerOptions};
use proptest::prelude::*;
use serde_json::{Value, json};

use super::{Scene, at};
use crate::geometry::Xy;
use crate::project::{self, Area, AreaKind, Legend};
use crate::site::test_files::*;
use crate::site::{Exclusion, Site, Surface};

fn area(kind: AreaKind) -> Area {
    Area {
        kind,
        name: None,
        file: None,
        polygon: None,
        line: None,
        height_m: None,
        height_field: None,
        buffer_m: None,
    }
}

fn square(east_m: f64, north_m: f64, half_m: f64) -> Vec<Xy> {
    let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0)];
    corners.map(|(x, y)| at(east_m + x * half_m, north_m + y * half_m)).into()
}

fn count(site: &Site, exclusion: Exclusion) -> usize {
    site.exclusion.values.iter().filter(|&&found| found == Some(exclusion)).count()
}

impl Scene {
    fn site_with(&self, areas: impl IntoIterator<Item = Area>) -> crate::Result<Site> {
        self.mesh.site(&project::Site {
            areas: areas.into_iter().collect(),
            ..self.ground(|_, _| 100.0)
        })
    }

    /// Features given as geometry and height.
    fn geojson(&self, features: &[(Value, Value)]) -> Option<PathBuf> {
        let features: Vec<_> = (features.iter())
            .map(|(geometry, height)| json!({"type": "Feature", "geometry": geometry, "properties": {"Height": height}}))
            .collect();
        Some(self.text(
            "shapes.geojson",
            &json!({"type": "FeatureCollection", "features": features}).to_string(),
        ))
    }

    fn vector(&self, driver: &str, name: &str, shapes: &[String]) -> Option<PathBuf> {
        crate::site::init_gdal();
        let driver = gdal::DriverManager::get_driver_by_name(driver).unwrap();
        let mut dataset = driver.create_vector_only(self.path(name)).unwrap();
        let system = self.mesh.crs.spatial_ref().unwrap();
        let mut layer = dataset
            .create_layer(LayerOptions { name: "shapes", srs: Some(&system), ..Default::default() })
            .unwrap();
        for shape in shapes {
            layer.create_feature(Geometry::from_wkt(shape).unwrap()).unwrap();
        }
        Some(self.path(name))
    }
}

fn wkt(positions: &[Xy], z: &str) -> String {
    positions.iter().map(|Xy { x, y }| format!("{x} {y}{z}")).collect::<Vec<_>>().join(",")
}

#[test]
fn no_go_areas_win_over_allowed_ones_and_outlines_count_exactly() {
    let site = Scene::new()
        .site_with([
            Area { polygon: Some(square(0.0, 0.0, 70.0)), ..area(AreaKind::NoGo) },
            Area { polygon: Some(square(0.0, 0.0, 290.0)), ..area(AreaKind::Allowed) },
            Area { polygon: Some(square(500.0, 500.0, 4.0)), ..area(AreaKind::Allowed) },
        ])
        .unwrap();
    assert_eq!(
        (count(&site, Exclusion::NoGoArea), count(&site, Exclusion::OutsideAllowedAreas)),
        (16, 1600 - 400 - 1)
    );
    let expected = [Some(Exclusion::NoGoArea), None, None, Some(Exclusion::OutsideAllowedAreas)];
    assert_eq!(
        [69.0, 71.0, 289.0, 291.0].map(|east_m| site.exclusion_at(at(east_m, 5.0))),
        expected
    );
}

#[test]
fn a_clearing_opens_the_forest_and_an_obstacle_may_stand_in_it() {
    let scene = Scene::new();
    let mut settings = scene.covered(Some(Legend::WorldCover), |_, _| 10.0);
    settings.areas = vec![
        Area {
            polygon: Some(square(0.0, 0.0, 30.0)),
            height_m: Some(8.0),
            ..area(AreaKind::Obstacle)
        },
        Area { polygon: Some(square(0.0, 0.0, 150.0)), ..area(AreaKind::Clearing) },
    ];
    let site = scene.mesh.site(&settings).unwrap();
    assert_eq!(
        [15.0, 45.0, 165.0].map(|east_m| site.topography.at(at(east_m, 15.0)).unwrap()),
        [108.0, 100.0, 120.0]
    );
    assert_eq!((count(&site, Exclusion::Obstacle), count(&site, Exclusion::LandCover)), (4, 1500));
    assert_eq!(site.surface.at(at(15.0, 15.0)), Some(Surface::Obstacle));
}

proptest! {
    #![proptest_config(crate::testing::seeded(16))]

    #[test]
    fn no_path_crosses_a_thin_obstacle_without_meeting_its_full_height(
        west in -500.0..500.0, east in -500.0..500.0, is_polygon: bool, tower in (-500.0..500.0, -500.0..500.0)
    ) {
        let scene = Scene::new();
        let mut wall = Area { height_m: Some(12.0), ..area(AreaKind::Obstacle) };
        let ends = vec![at(-700.0, west), at(700.0, east)];
        if is_polygon {
            wall.polygon = Some([ends, vec![at(700.0, east + 0.5)]].concat());
        } else {
            wall.line = Some(ends);
        }
        let site = scene.site_with([wall]).unwrap();
        // Raised centres joined by their edges from side to side leave no way round or between.
        let raised = site.canopy.values.iter().map(|&height| height == 12.0).collect();
let progress = crate::progress::Progress::default();
        let walls: Vec<_> = crate::site::regions::regions(site.grid(), raised, &progress).flatten().collect();
        prop_assert_eq!(walls.len(), 1);
        prop_assert!([0, 39].iter().all(|&side| walls[0].indices().any(|index| index % 40 == side)));

        let tower = at(tower.0, tower.1);
        let site = scene.site_with([Area { line: Some(vec![tower]), height_m: Some(90.0), ..area(AreaKind::Obstacle) }]);
        prop_assert_eq!(site.unwrap().canopy.bilinear(tower), Some(90.0));
    }
}

#[test]
fn a_buffer_grows_a_point_into_a_disc() {
    let site = Scene::new()
        .site_with([Area {
            line: Some(vec![at(0.0, 0.0)]),
            buffer_m: Some(400.0),
            ..area(AreaKind::NoGo)
        }])
        .unwrap();
    for cell in site.grid().cells() {
        let distance_m = site.grid().centre(cell).distance_m(at(0.0, 0.0));
        assert!(
            (distance_m - 400.0).abs() < 3.0
                || site.exclusion[cell].is_some() == (distance_m < 400.0)
        );
    }
}

#[test]
fn shapes_are_read_from_any_format_with_holes_heights_and_curves() {
    let scene = Scene::new();
    let no_go = |file| {
        count(
            &scene.site_with([Area { file, ..area(AreaKind::NoGo) }]).unwrap(),
            Exclusion::NoGoArea,
        )
    };
    let ring = |half_m| wkt(&square(0.0, 0.0, half_m), " 5");
    let frame = [format!("MULTIPOLYGON Z ((({}),({})))", ring(150.0), ring(60.0))];
    for (driver, name) in [
        ("GPKG", "a.gpkg"),
        ("ESRI Shapefile", "a.shp"),
        ("KML", "a.kml"),
        ("GML", "a.gml"),
        ("GeoJSON", "a.json"),
    ] {
        assert_eq!(no_go(scene.vector(driver, name, &frame)), 100 - 16, "{driver}");
    }
    assert_eq!(
        no_go(scene.vector("DXF", "a.dxf", &[format!("LINESTRING ({})", ring(150.0))])),
        100
    );
    let circle = format!(
        "CURVEPOLYGON (CIRCULARSTRING ({}))",
        wkt(&[at(-60.0, 0.0), at(60.0, 0.0), at(-60.0, 0.0)], "")
    );
    assert_eq!(no_go(scene.vector("GPKG", "circle.gpkg", &[circle])), 12);
    assert_eq!(no_go(Some(scene.text("a.csv", "name,Easting,Northing\nwell,501010,6000010\n"))), 1);
}

#[test]
fn obstacles_take_their_heights_from_an_attribute() {
    let scene = Scene::new();
    let point = |east_m| json!({"type": "Point", "coordinates": at(east_m, 15.0)});
    let mut features = vec![
        (point(15.0), json!("12,5 m")),
        (point(105.0), json!(null)),
        (json!(null), json!("3")),
    ];
    let masts = |features: &[_], field: &str, height_m| {
        let file = scene.geojson(features);
        scene.site_with([Area {
            file,
            height_m,
            height_field: Some(field.into()),
            ..area(AreaKind::Obstacle)
        }])
    };
    let site = masts(&features, "height", Some(7.0)).unwrap();
    assert_eq!(
        [15.0, 45.0, 105.0].map(|east_m| site.canopy.at(at(east_m, 15.0)).unwrap()),
        [12.5, 0.0, 7.0]
    );
    assert_fails(
        masts(&features, "height", None),
        "site.areas[1]",
        "feature 1, site.areas[1]: the obstacle has no height",
    );
    assert_fails(masts(&features, "top", Some(7.0)), "site.areas[1]", "(Height)");
    features.push((point(200.0), json!("tall")));
    assert_fails(masts(&features, "height", Some(7.0)), "site.areas[1]", "\"tall\" is not");
}

#[test]
fn a_damaged_file_is_an_error_and_an_area_off_the_mesh_a_warning() {
    let scene = Scene::new();
    let shapes = [-300.0, 0.0, 300.0]
        .map(|east_m| format!("POLYGON (({}))", wkt(&square(east_m, 0.0, 60.0), "")));
    let file = scene.vector("ESRI Shapefile", "a.shp", &shapes);
    std::fs::File::options().write(true).open(scene.path("a.shp")).unwrap().set_len(420).unwrap();
    assert_fails(
        scene.site_with([Area { file, ..area(AreaKind::NoGo) }]),
        "site.areas[1]",
        "cut short",
    );

    let far = Area {
        name: Some("Lease".into()),
        polygon: Some(square(9000.0, 0.0, 60.0)),
        ..area(AreaKind::Allowed)
    };
    let site = scene.site_with([far]).unwrap();
    assert_warns(&site, "the allowed area \"Lease\" has no shape on the mesh");
    assert_eq!(site.exclusion_at(at(0.0, 0.0)), Some(Exclusion::OutsideAllowedAreas));
}

#[test]
fn ground_steeper_than_the_limit_is_excluded_up_to_the_edge_of_the_mesh() {
    let scene = Scene::new();
    let ground = scene
        .ground(|east, north| 500.0 + 10.0_f64.to_radians().tan() * (0.6 * east + 0.8 * north));
    let steep = |limit| {
        count(
            &scene
                .mesh
                .site(&project::Site { max_slope_deg: Some(limit), ..ground.clone() })
                .unwrap(),
            Exclusion::Slope,
        )
    };
    assert_eq!((steep(9.99), steep(10.01)), (1600, 0));
}

#[test]
fn ground_far_from_roads_is_excluded_even_if_the_road_is_off_the_mesh() {
    let scene = Scene::new();
    let in_degrees =
        |position| scene.mesh.crs.lon_lat(position).map(|at| [at.lon_deg, at.lat_deg]).unwrap();
    let road = json!({"type": "LineString", "coordinates": [in_degrees(at(-700.0, -900.0)), in_degrees(at(-700.0, 900.0))]});
    let substation = json!({"type": "Point", "coordinates": in_degrees(at(400.0, 100.0))});
    let access = scene.geojson(&[(road, json!(null)), (substation, json!(null))]);
    let settings =
        project::Site { access, max_access_distance_m: Some(250.0), ..scene.ground(|_, _| 100.0) };
    let site = scene.mesh.site(&settings).unwrap();
    for cell in site.grid().cells() {
        let centre = site.grid().centre(cell);
        let expected_m = (centre.x - at(-700.0, 0.0).x).min(centre.distance_m(at(400.0, 100.0)));
        assert!((site.access_distance_m(centre).unwrap() - expected_m).abs() < 0.01);
        assert_eq!(site.exclusion[cell], (expected_m > 250.0).then_some(Exclusion::FarFromAccess));
    }
    assert_eq!(scene.site_with([]).unwrap().access_distance_m(at(0.0, 0.0)), None);
}

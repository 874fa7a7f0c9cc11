//! Terrain from contours and points, against the surfaces that they were taken from.

use std::f64::consts::TAU;
use std::fmt::Write;

use proptest::prelude::*;
use serde_json::{Value, json};

use super::{CENTRE, Scene, at};
use crate::geometry::{Crs, Xy};
use crate::project::{self, Band, HeightUnit};
use crate::site::Site;
use crate::site::test_files::*;

const HEADER: &str = "A hill\n0 0 0 0\n1 0 1 0\n1 0\n";

/// An oval hill of 207 m, whose crest falls by 1 in 20 to the east and to the west.
fn hill(x: f64, y: f64) -> f64 {
    207.0 - ((x - CENTRE.x) / 20.0).hypot((y - CENTRE.y) / 5.0)
}

/// Its contours, every 10 m from 200 m down to `lowest`.
fn contours(lowest: u32) -> Vec<(f64, Vec<Xy>)> {
    let ring = |level: u32| {
        let drop_m = 207.0 - f64::from(level);
        let vertex = |step: u32| {
            let (sin, cos) = (f64::from(step % 180) / 180.0 * TAU).sin_cos();
            at(20.0 * drop_m * cos, 5.0 * drop_m * sin)
        };
        (f64::from(level), (0..=180).map(vertex).collect())
    };
    (lowest..=200).step_by(10).map(ring).collect()
}

fn wasp_map(header: &str, contours: &[(f64, Vec<Xy>)]) -> String {
    // A roughness line comes first, and every other contour is one too.
    let mut text = format!("{header}0.03 0.5 2\n1 2 3 4\n");
    for (index, (z, line)) in contours.iter().enumerate() {
        writeln!(text, "{}{z} {}", ["", "0.03 0.0 "][index % 2], line.len()).unwrap();
        for vertices in line.chunks(3) {
            vertices.iter().for_each(|at| write!(text, " {} {}", at.x, at.y).unwrap());
            text += "\r\n";
        }
    }
    text
}

fn site(scene: &Scene, name: &str, text: &str) -> crate::Result<Site> {
    scene.mesh.site(&terrain([scene.text(name, text)]))
}

#[track_caller]
fn assert_is_the_hill(scene: &Scene, site: &Site) {
    // The summit is a guess: 5 m above its contour where the truth is 7 m.
    let error_m = scene.mesh.worst_error_m(site, &scene.mesh.crs, hill);
    assert!(error_m < 2.5, "{error_m} m");
    // A plain triangulation is level along two thirds of the crest.
    let crest: Vec<f64> =
        (1..29).map(|step| site.ground_z(at(20.0 * f64::from(step), 0.0)).unwrap()).collect();
    assert!(crest.array_windows().all(|[higher, lower]| higher - lower > 0.3), "{crest:?}");
    assert_eq!(site.warnings, [""; 0]);
}

#[test]
fn a_wasp_map_gives_its_hill_with_no_terraces() {
    let scene = Scene::new();
    let text = wasp_map(HEADER, &contours(60));
    assert_is_the_hill(&scene, &site(&scene, "hill.map", &text).unwrap());
}

#[test]
fn a_maps_fixed_points_height_scale_and_system_are_followed() {
    let scene = Scene::new();
    // In kilometres from the centre, turned by a right angle, with heights halved less 5.
    let own = |at: &Xy| Xy::new((at.y - CENTRE.y) / 1e3, (CENTRE.x - at.x) / 1e3);
    let turned: Vec<_> = contours(60)
        .iter()
        .map(|(z, line)| (z / 2.0 - 5.0, line.iter().map(own).collect()))
        .collect();
    let Xy { x, y } = CENTRE;
    let header =
        format!("+proj=utm +zone=30 +datum=WGS84\n0 0 {x} {y}\n1 0 {x} {}\n2 5\n", y + 1e3);
    let file = scene.text("hill.MAP", &wasp_map(&header, &turned));
    let settings = project::Site { data_crs: Some("EPSG:4326".into()), ..terrain([file]) };
    assert_is_the_hill(&scene, &scene.mesh.site(&settings).unwrap());

    let titled =
        |title| site(&scene, "a.map", &wasp_map(&HEADER.replace("A hill", title), &contours(60)));
    assert_warns(&titled("+ a | UTM Z30 ED50 | WME").unwrap(), "calls its system \"UTM Z30 ED50\"");
    assert_eq!(titled("+ a | UTM Z30 WGS-8| WME").unwrap().warnings, [""; 0]);
}

#[test]
fn a_faulty_map_is_refused_with_the_place_and_the_cure() {
    let scene = Scene::new();
    for (body, words) in [
        ("10 3\n1 1 2 2\n", "line 6: the map is cut short"),
        ("10 1\n1 1 2 2\n", "more vertices"),
        ("10 2\n1 1 2 x\n", "\"x\" is not a number"),
        ("10 1e18\n1 1\n", "cut short"),
        ("10 -1\n", "not a number of vertices"),
        ("0.03 0.4 2\n1 1 2 2\n", "roughness lines"),
        ("10 3\n1 1 2 2 5 1\n", "site.data_crs"),
        ("10 2\n501000 6000000 501100 6000100\n", "on one line"),
        ("10 2\n\0\0", "not plain text"),
    ] {
        let error = site(&scene, "a.map", &format!("{HEADER}{body}")).unwrap_err();
        assert!(error.to_string().replace(", site.elevation", "").contains(words), "{error}");
    }
    assert_fails(site(&scene, "a.map", ""), "site.elevation", "4 numbers here");
}

fn geojson(shape: impl Fn(f64, &[Xy]) -> (Value, Vec<Value>)) -> String {
    let feature = |(z, line): &(f64, Vec<Xy>)| {
        let (properties, coordinates) = shape(*z, line);
        json!({"type": "Feature", "properties": properties, "geometry": {"type": "LineString", "coordinates": coordinates}})
    };
    let features: Vec<_> = contours(60).iter().map(feature).collect();
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

#[test]
fn other_contours_take_their_heights_from_an_attribute_or_from_their_vertices() {
    let scene = Scene::new();
    let in_degrees = |line: &[Xy]| {
        let convert =
            |at: &Xy| json!(scene.mesh.crs.transform((*at).into(), &Crs::wgs84()).unwrap());
        line.iter().map(convert).collect()
    };
    let named = geojson(|z, line| (json!({"ID": 1, "ELEV": z}), in_degrees(line)));
    assert_is_the_hill(&scene, &site(&scene, "a.geojson", &named).unwrap());
    let raised = geojson(|z, line| {
        (json!({"ID": 1}), line.iter().map(|at| json!([at.x, at.y, z])).collect())
    });
    assert_is_the_hill(&scene, &site(&scene, "a.geojson", &raised).unwrap());

    let in_feet = geojson(|z, line| (json!({"H_FT": z / 0.3048}), in_degrees(line)));
    assert_fails(site(&scene, "a.geojson", &in_feet), "site.elevation_band", "H_FT");
    let settings = project::Site {
        elevation_band: Some(Band::Name("H_FT".into())),
        elevation_unit: Some(HeightUnit::Ft),
        ..terrain([scene.path("a.geojson")])
    };
    assert_is_the_hill(&scene, &scene.mesh.site(&settings).unwrap());
}

#[test]
fn contours_written_as_points_or_split_over_files_make_the_same_hill() {
    let (scene, all) = (Scene::new(), contours(60));
    let points = all
        .iter()
        .flat_map(|(z, line)| line.iter().map(move |at| format!("{} {} {z}\n", at.x, at.y)));
    assert_is_the_hill(&scene, &site(&scene, "a.xyz", &points.collect::<String>()).unwrap());
    let files = [("low.map", &all[..9]), ("high.map", &all[9..])]
        .map(|(name, part)| scene.text(name, &wasp_map(HEADER, part)));
    assert_is_the_hill(&scene, &scene.mesh.site(&terrain(files)).unwrap());
}

#[test]
fn ground_beyond_the_last_contour_is_unknown_and_a_frame_at_zero_is_left_out() {
    let (scene, mut lines) = (Scene::new(), contours(160));
    lines.push((0.0, vec![at(-900.0, -900.0), at(900.0, -900.0), at(900.0, 900.0)]));
    let site = site(&scene, "a.map", &wasp_map(HEADER, &lines)).unwrap();
    assert!(site.ground_z(at(0.0, 200.0)).is_some() && site.ground_z(at(0.0, 280.0)).is_none());
    assert_warns(&site, "the elevation is unknown");
    assert_warns(&site, "exactly 0");
}

#[test]
fn a_hollow_inside_its_last_contour_stays_level() {
    let scene = Scene::new();
    let hollow: Vec<_> = contours(60).into_iter().map(|(z, line)| (400.0 - z, line)).collect();
    let site = site(&scene, "a.map", &wasp_map(HEADER, &hollow)).unwrap();
    assert_eq!(site.orography.at(at(15.0, 15.0)), Some(200.0));
}

fn plane(x: f64, y: f64) -> f64 {
    500.0 + 0.3 * (x - CENTRE.x) - 0.2 * (y - CENTRE.y)
}

/// Random points on the plane, within 900 m of the centre.
fn points(seed: u64) -> impl Iterator<Item = [f64; 3]> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..700).map(move |_| {
        let Xy { x, y } = at(1800.0 * (random.f64() - 0.5), 1800.0 * (random.f64() - 0.5));
        [x, y, plane(x, y)]
    })
}

#[test]
fn a_corner_that_the_survey_left_out_is_unknown() {
    let scene = Scene::new();
    let surveyed = (0..6).flat_map(points).filter(|&[x, y, _]| x < CENTRE.x || y < CENTRE.y);
    let text: String = surveyed.map(|[x, y, z]| format!("{x} {y} {z}\n")).collect();
    let site = site(&scene, "a.xyz", &text).unwrap();
    assert!(
        site.ground_z(at(300.0, 300.0)).is_none() && site.ground_z(at(-300.0, 300.0)).is_some()
    );
}

#[test]
fn a_regular_grid_with_further_columns_gives_its_elevation_and_not_its_third_column() {
    let scene = Scene::new();
    let rows = scene.layout(100.0).sample(|x, y| format!("{x},{y},19.8,{}\n", plane(x, y)));
    let site = site(&scene, "a.csv", &format!("x,y,slope,elev\n{}", rows.concat())).unwrap();
    assert!(scene.mesh.worst_error_m(&site, &scene.mesh.crs, plane) < 0.001);
}

#[test]
fn points_whose_columns_cannot_be_told_are_refused() {
    let scene = Scene::new();
    assert_fails(site(&scene, "a.txt", "1 501000 6000000 10\n"), "site.elevation", "4 columns");
    assert_fails(
        site(&scene, "a.csv", "x,y,a,b\n1,2,3,4\n7,1,3,4\n2,9,1,1"),
        "site.elevation_band",
        "a, b",
    );
    assert_fails(site(&scene, "a.xyz", "1 2 3\n9 1 4\n4 5\n"), "site.elevation", "line 3");
    assert_fails(site(&scene, "a.csv", "1,2,3\r\n#N/A,1,4\r\n"), "site.elevation", "line 2");
    assert_fails(
        site(&scene, "a.csv", "x,y,z\n1,2,\n9,1,\n"),
        "site.elevation",
        "no usable height",
    );
}

#[test]
fn points_are_read_under_a_title_in_utf_16_and_with_any_line_ends() {
    let scene = Scene::new();
    let rows: String = points(1).map(|[x, y, z]| format!("{y};{x};{z}\r")).collect();
    let text = format!("\u{feff}Survey of 2026;;\rY;X;Z\r{rows};;\r");
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(scene.path("a.txt"), bytes).unwrap();
    let site = scene.mesh.site(&terrain([scene.path("a.txt")])).unwrap();
    assert!(scene.mesh.worst_error_m(&site, &scene.mesh.crs, plane) < 0.001);
}

/// Writes one point as a line.
type Spelling = fn([f64; 3]) -> String;

proptest! {
    #![proptest_config(crate::testing::seeded(12))]

    #[test]
    fn scattered_points_on_a_plane_give_that_plane_however_they_are_written(seed: u64) {
        let spellings: [(_, Spelling); 4] = [
            ("# a survey\n", |[x, y, z]| format!("{x}  {y} {z}\n")),
            ("\u{feff}Name,Northing,Easting,Elevation\r\n", |[x, y, z]| format!("P 1, {y}, {x}, {z}\r\n")),
            ("X;Y;Z\n", |[x, y, z]| format!("{x};{y};{z}\n").replace('.', ",")),
            ("", |[x, y, z]| format!("{x} {y} {z}\n").replace('.', ",")),
        ];
        let ((header, line), scene) = (spellings[seed as usize % 4], Scene::new());
        let text = header.to_owned() + &points(seed).map(line).collect::<String>();
        let site = site(&scene, "survey.csv", &text).unwrap();
        prop_assert!(scene.mesh.worst_error_m(&site, &scene.mesh.crs, plane) < 0.001);
    }

    #[test]
    fn tangled_lines_give_an_error_or_ground_within_their_heights(
        lines in prop::collection::vec((1..5_u32, prop::collection::vec((-4..5_i32, -4..5_i32), 1..9)), 1..12)
    ) {
        let vertex = |&(east, north): &(i32, i32)| at(150.0 * f64::from(east), 150.0 * f64::from(north));
        let lines: Vec<_> =
            lines.iter().map(|(level, line)| (f64::from(level * 10), line.iter().map(vertex).collect())).collect();
        match site(&Scene::new(), "a.map", &wasp_map(HEADER, &lines)) {
            Ok(site) => prop_assert!(site.orography.values.iter().all(|z| z.is_nan() || (10.0..70.0).contains(z))),
            Err(error) => prop_assert!(!error.to_string().contains("triangulation failed"), "{}", error),
        }
    }
}

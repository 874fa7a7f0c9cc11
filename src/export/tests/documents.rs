use std::io::Read;

use gdal::Dataset;
use gdal::vector::LayerAccess;

use super::*;
use crate::geometry::{LonLat, Xy};

const AWKWARD: [&str; 5] = ["../x", "A<&>\"'", "=1+1", "Ærø 1", "]]></script>-->"];

/// A field of every feature of a layer, as GDAL reads it.
pub fn column(path: &Path, layer: &str, field: &str) -> Vec<String> {
    let dataset = Dataset::open(path).unwrap();
    let mut layer = dataset.layer_by_name(layer).unwrap();
    let field = layer.defn().field_index(field).unwrap();
    layer.features().map(|it| it.field_as_string(field).unwrap().unwrap_or_default()).collect()
}

fn unzipped(exported: &Exported, name: &str) -> Vec<u8> {
    let kmz = fs::File::open(exported.path("campaign.kmz")).unwrap();
    let mut content = Vec::new();
    zip::ZipArchive::new(kmz).unwrap().by_name(name).unwrap().read_to_end(&mut content).unwrap();
    content
}

pub fn kml(exported: &Exported) -> String {
    String::from_utf8(unzipped(exported, "doc.kml")).unwrap()
}

#[test]
fn plan_json_keeps_the_contract_at_full_precision() {
    let exported = Exported::new(&Sample::new(), &[]);
    let json = exported.json();
    assert_eq!((&json["format"], &json["crs"]), (&1.into(), &"EPSG:32630".into()));
    assert_eq!(
        (&json["turbines"][0]["x"], &json["points"][0]["z"]),
        (&529_900.0.into(), &180.0.into())
    );
    assert_eq!(json["points"][4]["turbines"], Value::from(["T5"]));
    assert!(
        json["points"][4]["reasons"][0].as_str().unwrap().starts_with("ws1: blocked by terrain")
    );

    let system = &json["systems"][0];
    assert_eq!(system["lidars"][0]["reaches"], Value::from(["T1", "T2", "T3", "T4"]));
    let stops = system["trajectory"].as_array().unwrap();
    let motion_ms: u64 = stops.iter().map(|stop| stop["move_ms"].as_u64().unwrap()).sum();
    assert_eq!(
        (&system["motion_ms"], &system["cycle_ms"]),
        (&motion_ms.into(), &(motion_ms + 4000).into())
    );
    assert_eq!(system["samples_per_10_min"], 600_000 / (motion_ms + 4000));

    let first = &stops[0];
    let range_m = (100.0_f64.powi(2) + 1800.0_f64.powi(2) + 78.0_f64.powi(2)).sqrt();
    assert!((first["beams"][0]["range"].as_f64().unwrap() - range_m).abs() < 1e-9);
    let parts = first["uncertainty_budget"].as_object().unwrap().values();
    let total_mps = parts.map(|part| part.as_f64().unwrap().powi(2)).sum::<f64>().sqrt();
    assert!((first["speed_uncertainty"].as_f64().unwrap() - total_mps).abs() < 1e-12);
    assert_eq!(first["uncertainty_polar"]["speed"].as_array().unwrap().len(), 72);
}

#[test]
fn a_rose_a_visibility_record_and_margins_reach_the_plan_the_report_and_the_layers() {
    let mut sample = Sample::new();
    let (rose, record) =
        (sample.folder.path().join("wind.csv"), sample.folder.path().join("v.csv"));
    fs::write(&rose, format!("speed,direction\n{}", "8,270\n9,180\n7,265\n".repeat(40))).unwrap();
    fs::write(&record, format!("visibility_km\n{}", "20\n20\n20\n0.1\n".repeat(40))).unwrap();
    sample.project.wind.rose = Some(crate::project::Paths(vec![rose]));
    sample.project.wind.visibility = Some(record);
    sample.project.limits.eye_safe_height_m = Some(3.0);
    let exported = Exported::new(&sample, &[Part::Layers, Part::Report]);

    let json = exported.json();
    let (system, stop) = (&json["systems"][0], &json["systems"][0]["trajectory"][0]);
    assert_eq!(stop["availability"], 0.75);
    assert_eq!(
        stop["valid_samples_per_10_min"],
        0.75 * system["samples_per_10_min"].as_f64().unwrap()
    );
    assert!(json["wind"]["rose"]["shares"].is_array() && json["limits"]["eye_safe_height"] == 3.0);
    assert!(exported.path("layers/eye_safety.tif").exists());
    let report = exported.text("report.html");
    for words in ["Wind from", "weighted by the wind rose", "R80", "no field data", "Eye-safe"] {
        assert!(report.contains(words), "{words}");
    }
}

#[test]
fn the_report_stands_alone_and_has_every_beam_and_every_miss() {
    let report = Exported::new(&with_alternative(), &[Part::Report]).text("report.html");
    assert!(report.contains("2 lidars measure the wind at 4 of 5 points, representing 4 of 5"));
    assert!(report.contains("ws1: blocked by terrain") && report.contains("<td>West</td>"));
    for (lidar, point) in ["ws1", "ws2"].iter().flat_map(|it| (1..=5).map(move |point| (it, point)))
    {
        assert!(report.contains(&format!("aria-label=\"{lidar} to T{point}\"")));
    }
    assert_eq!(report.matches("href=").count(), report.matches("href=\"data:").count());
    assert!(!report.contains("src=") && !report.contains("url("));
    assert!(!report.split(|c: char| !c.is_ascii_alphanumeric()).any(|word| word == "NaN"));
}

#[test]
fn the_qgis_project_names_only_files_and_tables_that_exist() {
    let mut sample = with_alternative();
    sample.project.measurement.radius_m = Some(100.0);
    let exported = Exported::new(&sample, &[Part::Qgis]);
    let project = exported.text("campaign.qgs");
    let project = Document::parse(&project).unwrap();
    let mut features = Vec::new();
    for source in texts(&project, "datasource") {
        let (file, table) = source.split_once("|layername=").unwrap_or((source, ""));
        let dataset = Dataset::open(exported.path(file.strip_prefix("./").unwrap())).unwrap();
        if !table.is_empty() {
            features
                .push(format!("{table} {}", dataset.layer_by_name(table).unwrap().feature_count()));
        }
    }
    let expected = "lidars 2, alternatives 2, points 5, turbines 5, trajectory 4, beams 8, room_to_move 2, discs 5";
    assert_eq!(features.join(", "), expected);
}

#[test]
fn waypoints_and_beams_land_where_the_lidars_stand() {
    let exported = Exported::new(&with_alternative(), &[Part::GoogleEarth]);
    let on_grid =
        |lon_deg, lat_deg| exported.plan.analysis.site.crs.xy(LonLat { lon_deg, lat_deg });
    let gpx = exported.path("lidars.gpx");
    assert_eq!(column(&gpx, "waypoints", "name"), ["ws1", "ws2", "West: ws1", "West: ws2"]);
    let dataset = Dataset::open(&gpx).unwrap();
    let mut waypoints = dataset.layer_by_name("waypoints").unwrap();
    let (lon, lat, _) = waypoints.features().nth(2).unwrap().geometry().unwrap().get_point(0);
    assert!(on_grid(lon, lat).unwrap().distance_m(Sample::at(-900.0, -1500.0)) < 0.02);

    let kml = kml(&exported);
    let kml = Document::parse(&kml).unwrap();
    let beam = tagged(&kml, "LineString").next().unwrap().last_element_child().unwrap();
    let ends: Vec<f64> =
        beam.text().unwrap().split([',', ' ']).map(|it| it.parse().unwrap()).collect();
    assert!(on_grid(ends[3], ends[4]).unwrap().distance_m(Sample::at(-100.0, 300.0)) < 0.02);
    assert_eq!((ends[2], ends[5]), (102.0, 180.0));
}

#[test]
fn an_overlay_shows_each_cell_at_its_longitude_and_latitude() {
    let exported = Exported::new(&Sample::new(), &[Part::GoogleEarth]);
    let kml = kml(&exported);
    let kml = Document::parse(&kml).unwrap();
    let [north, south, east, west] =
        ["north", "south", "east", "west"].map(|it| texts(&kml, it)[0].parse::<f64>().unwrap());
    let overlay = unzipped(&exported, "layers/combined.png");
    let overlay = image::load_from_memory(&overlay).unwrap().to_rgba8();
    let colours = MapLayer::of_plan(LayerKind::Combined, &exported.plan).unwrap().colours();

    let wrong = overlay.enumerate_pixels().filter(|&(x, y, pixel)| {
        let lon_deg = west + (f64::from(x) + 0.5) / f64::from(overlay.width()) * (east - west);
        let lat_deg = north - (f64::from(y) + 0.5) / f64::from(overlay.height()) * (north - south);
        let at: Xy = exported.plan.analysis.site.crs.xy(LonLat { lon_deg, lat_deg }).unwrap();
        colours.at(at).unwrap_or_default() != pixel.0
    });
    // Only a pixel whose centre lies on the edge of a cell may differ.
    assert!(wrong.count() < overlay.pixels().len() / 1000);
}

#[test]
fn awkward_names_stay_text_in_every_format() {
    let mut sample = Sample::new();
    sample.project.name = "</title><script>\u{7}".into();
    (sample.project.turbines.list.iter_mut().zip(AWKWARD))
        .for_each(|(it, name)| it.name = name.into());
    let lidar_names = ["../Ø\"; X(9)", "../ø\"; x(9)"];
    sample.project.lidars.iter_mut().zip(lidar_names).for_each(|(it, name)| it.name = name.into());
    let exported = Exported::new(&sample, &Part::ALL);

    for name in exported.names() {
        match name.rsplit('.').next().unwrap() {
            "xml" | "gpx" | "qgs" | "qml" => drop(Document::parse(&exported.text(name)).unwrap()),
            "html" => assert!(!exported.text(name).contains("script>")),
            "pmc" => {
                assert!(exported.text(name).is_ascii() && !exported.text(name).contains("(9)"))
            }
            _ => {}
        }
    }
    let programs: Vec<_> = exported.names().into_iter().filter(|it| it.ends_with("pmc")).collect();
    assert_eq!(programs, ["system-1/O_X_9_motion.pmc", "system-1/o_x_9-2_motion.pmc"]);

    assert_eq!(column(&exported.path("campaign.gpkg"), "points", "name"), AWKWARD);
    assert_eq!(column(&exported.path("lidars.gpx"), "waypoints", "name"), lidar_names);
    let kml = kml(&exported);
    let kml = Document::parse(&kml).unwrap();
    assert!(AWKWARD.iter().all(|name| texts(&kml, "name").contains(name)));
    let descriptions = texts(&kml, "description");
    assert!(descriptions.len() > 5 && descriptions.iter().all(|html| !html.contains("script>")));
    let xml = exported.text("system-1/measurement_scenario.xml");
    assert_eq!(texts(&Document::parse(&xml).unwrap(), "lidar_id"), lidar_names);
    let yaml = exported.text("system-1/measurement_scenario.yaml");
    let yaml: Value = serde_norway::from_str(&yaml).unwrap();
    assert_eq!(yaml["measurement_scenarios"][0]["lidar_ids"], Value::from(lidar_names));
    let in_table = column(&exported.path("system-1/beams.csv"), "beams", "point");
    let in_table: BTreeSet<&str> = in_table.iter().map(String::as_str).collect();
    assert_eq!(in_table, ["../x", "A<&>\"'", "'=1+1", "Ærø 1"].into());
}

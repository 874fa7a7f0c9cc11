//! What a search promises, what its points cost, and the room that its lidars have.

use gdal::Dataset;
use gdal::vector::LayerAccess;
use geo::{Area, Contains, LineString, Polygon};

use super::documents::{column, kml};
use super::*;
use crate::geometry::{LonLat, Xy};
use crate::project::OwnPoint;

const DOCUMENTS: [Part; 3] = [Part::Qgis, Part::GoogleEarth, Part::Report];

#[test]
fn every_document_says_what_is_proven_and_how_far_each_point_is_from_its_turbines() {
    let mut sample = Sample::new();
    sample.project.lidars.clear();
    (sample.project.measurement.radius_m, sample.project.placement.move_points) =
        (Some(400.0), true);
    sample.project.turbines.list[1].hub_height_m = Some(120.0);
    let exported = Exported::new(&sample, &DOCUMENTS);
    let json = exported.json();
    let placement = &json["placement"];
    assert_eq!((&placement["proven"], &placement["upper_bound"]), (&true.into(), &5.into()));
    let statement = placement["statement"].as_str().unwrap();
    for text in [exported.text("report.html"), exported.text("campaign.qgs"), kml(&exported)] {
        assert!(statement.contains("proven best") && text.contains(statement));
    }

    let (points, turbines) =
        (json["points"].as_array().unwrap(), json["turbines"].as_array().unwrap());
    let in_table = column(&exported.path("campaign.gpkg"), "points", "farthest_turbine_distance");
    assert!(points.len() >= 2 && in_table.len() == points.len());
    for (point, in_table) in points.iter().zip(in_table) {
        let own = || {
            turbines.iter().filter(|it| point["turbines"].as_array().unwrap().contains(&it["name"]))
        };
        let apart = |turbine: &Value, axis| {
            (turbine[axis].as_f64().unwrap() - point[axis].as_f64().unwrap()).abs()
        };
        let distance_m = own().map(|it| apart(it, "x").hypot(apart(it, "y"))).fold(0.0, f64::max);
        let height_m = own().map(|it| apart(it, "z")).fold(0.0, f64::max);
        assert!((point["farthest_turbine_distance"].as_f64().unwrap() - distance_m).abs() < 1e-6);
        assert!((point["greatest_height_difference"].as_f64().unwrap() - height_m).abs() < 1e-6);
        assert!((in_table.parse::<f64>().unwrap() - distance_m).abs() < 1e-6);
    }
    assert!(
        exported.text("report.html").contains("Farthest turbine")
            && kml(&exported).contains("below the hubs")
    );
}

#[test]
fn the_room_to_move_has_the_same_area_in_every_file_and_holds_its_lidar() {
    let exported = Exported::new(&Sample::new(), &DOCUMENTS);
    let (json, kml) = (exported.json(), kml(&exported));
    let kml = Document::parse(&kml).unwrap();
    let dataset = Dataset::open(exported.path("campaign.gpkg")).unwrap();
    let mut table = dataset.layer_by_name("room_to_move").unwrap();
    let in_table: Vec<f64> = table.features().map(|it| it.geometry().unwrap().area()).collect();
    let ring = |text: &str| -> LineString {
        let corner = |triple: &str| {
            let numbers: Vec<f64> = triple.split(',').map(|it| it.parse().unwrap()).collect();
            exported
                .plan
                .analysis
                .site
                .crs
                .xy(LonLat { lon_deg: numbers[0], lat_deg: numbers[1] })
                .unwrap()
        };
        text.split(' ').map(corner).collect()
    };
    let polygon = |node: Node| {
        let rings = node.descendants().filter(|it| it.has_tag_name("coordinates"));
        let mut rings = rings.map(|it| ring(it.text().unwrap()));
        Polygon::new(rings.next().unwrap(), rings.collect())
    };
    let in_kml: Vec<geo::MultiPolygon> = tagged(&kml, "MultiGeometry")
        .map(|it| it.children().filter(Node::is_element).map(polygon).collect())
        .collect();

    assert_eq!((in_table.len(), in_kml.len()), (2, 2));
    for (index, lidar) in exported.plan.design.lidars().enumerate() {
        let area_m2 = json["room_to_move"][index]["area"].as_f64().unwrap();
        assert!(area_m2 > 1e4 && (in_table[index] - area_m2).abs() < 1.0);
        assert!((in_kml[index].unsigned_area() / area_m2 - 1.0).abs() < 1e-4);
        assert!(in_kml[index].contains(&geo::Coord::from(lidar.position.xy())));
        let caption = format!("{}: </b>{:.1} ha", lidar.name, area_m2 / 1e4);
        assert!(exported.text("report.html").contains(&caption), "{caption}");
    }
}

#[test]
fn an_alternative_with_its_own_points_is_described_by_them() {
    let mut sample = with_alternative();
    sample.project.measurement.radius_m = Some(400.0);
    let Xy { x, y } = Sample::at(400.0, -200.0);
    let point = serde_json::json!({ "name": "Own", "x": x, "y": y, "height": 80.0, "turbines": ["T3", "T4"] });
    sample.project.alternatives[0].points =
        vec![serde_json::from_value::<OwnPoint>(point).unwrap()];
    let exported = Exported::new(&sample, &DOCUMENTS);
    let alternative = &exported.json()["alternatives"][0];
    assert_eq!(
        alternative["summary"]["measured"],
        serde_json::json!({ "turbines": 2, "points": 1 })
    );
    assert_eq!(alternative["systems"][0]["measures"], Value::from(["Own"]));
    assert_eq!(alternative["systems"][0]["lidars"][0]["reaches"], Value::from(["Own"]));
    assert_eq!(alternative["points"][0]["farthest_turbine"], "T3");
    assert_eq!(column(&exported.path("campaign.gpkg"), "alternative_points", "name"), ["Own"]);
    assert!(exported.text("campaign.qgs").contains("layername=alternative_points"));
    assert!(kml(&exported).contains("<name>Own</name>"));
    assert!(exported.text("report.html").contains("Google Earth files: West."));
}

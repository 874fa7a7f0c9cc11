//! Workbooks, GIS files and windIO.

use std::net::TcpListener;
use std::path::PathBuf;

use gdal::vector::{
    Feature, Geometry, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType,
};

use super::*;

/// Has GDAL write the ridge, with a Z that must not be taken for a height.
fn write_ridge(
    folder: &Path,
    driver: &str,
    extension: &str,
    epsg: u32,
    options: &[&str],
) -> PathBuf {
    let (path, crs) = (folder.join("ridge").with_extension(extension), Crs::from_epsg(epsg));
    let driver = gdal::DriverManager::get_driver_by_name(driver).unwrap();
    let mut dataset = driver.create_vector_only(&path).unwrap();
    let (srs, ty) = (crs.spatial_ref().unwrap(), OGRwkbGeometryType::wkbPoint25D);
    let layer = LayerOptions { name: "ridge", srs: Some(&srs), ty, options: Some(options) };
    let layer = dataset.create_layer(layer).unwrap();
    layer
        .create_defn_fields(&[
            ("name", OGRFieldType::OFTString),
            ("hub_height", OGRFieldType::OFTReal),
        ])
        .unwrap();
    for (name, x, y, hub_height_m) in RIDGE {
        let [x, y] = Crs::from_epsg(32630).transform([x, y], &crs).unwrap();
        let mut feature = Feature::new(layer.defn()).unwrap();
        feature.set_geometry(Geometry::from_wkt(&format!("POINT Z ({x} {y} 0)")).unwrap()).unwrap();
        feature.set_field_string(feature.field_index("name").unwrap(), name).unwrap();
        feature.set_field_double(feature.field_index("hub_height").unwrap(), hub_height_m).unwrap();
        feature.create(&layer).unwrap();
    }
    path
}

#[test]
fn every_format_gives_the_same_farm() {
    assert_is_the_ridge(load(&fixture("layouts/ridge.xlsx"), UTM, None), "xlsx");
    for name in ["ridge.geojson", "windio/system.yaml", "windio/farm.yaml"] {
        assert_is_the_ridge(load(&fixture("layouts").join(name), None, None), name);
    }
    let folder = tempfile::tempdir().unwrap();
    for (driver, extension, epsg, options) in [
        ("ESRI Shapefile", "shp", 32630, &["ENCODING=UTF-8"][..]),
        ("GPKG", "gpkg", 25830, &[]),
        ("GeoJSON", "json", 32630, &[]),
        ("LIBKML", "kml", 4326, &[]),
        ("LIBKML", "kmz", 4326, &[]),
    ] {
        let path = write_ridge(folder.path(), driver, extension, epsg, options);
        assert_is_the_ridge(load(&path, None, None), extension);
    }
    let parts = ["shp", "shx", "dbf", "prj", "cpg"].map(|kind| {
        (
            format!("../ridge.{kind}"),
            fs::read(folder.path().join("ridge").with_extension(kind)).unwrap(),
        )
    });
    let archive = zipped(&parts.each_ref().map(|(name, bytes)| (name.as_str(), &bytes[..])));
    assert_is_the_ridge(load_bytes("ridge.zip", archive, None, None), "zip");
}

#[test]
fn a_shapefile_that_is_cut_short_is_refused() {
    for part in ["shp", "dbf"] {
        let folder = tempfile::tempdir().unwrap();
        let path = write_ridge(folder.path(), "ESRI Shapefile", "shp", 32630, &[]);
        let bytes = fs::read(path.with_extension(part)).unwrap();
        fs::write(path.with_extension(part), &bytes[..bytes.len() - 20]).unwrap();
        assert_refused(load(&path, None, None), "feature 3: the file is damaged");
    }
}

#[test]
fn gpx_waypoints_are_turbines_and_their_elevation_is_no_height() {
    let gpx = r#"<?xml version="1.0"?><gpx version="1.1" creator="test">
        <wpt lat="55.8" lon="-2.4"><ele>270</ele><name>A</name></wpt>
        <trk><trkseg><trkpt lat="55.7" lon="-2.4"/></trkseg></trk></gpx>"#;
    let turbines = load_bytes("farm.gpx", gpx, None, Some(80.0)).unwrap().turbines;
    assert_eq!((turbines.len(), turbines[0].name.as_str(), turbines[0].z), (1, "A", None));
}

#[test]
fn of_several_layers_the_one_named_for_turbines_is_taken() {
    let folder = |name, lon| {
        format!(
            "<Folder><name>{name}</name><Placemark><name>{name} 1</name><Point><coordinates>{lon},55.8</coordinates></Point></Placemark><Placemark/></Folder>"
        )
    };
    let kml = format!(
        r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{}{}</Document></kml>"#,
        folder("Masts", -2.41),
        folder("Turbines", -2.4)
    );
    let layout =
        assert_warned(load_bytes("farm.kml", kml, None, Some(80.0)), "those in \"Turbines\"");
    assert_eq!((layout.turbines.len(), layout.turbines[0].name.as_str()), (1, "Turbines 1"));
}

#[test]
fn the_files_own_system_wins_over_the_setting() {
    let layout = load(&fixture("layouts/ridge.geojson"), Some("EPSG:27700"), None);
    assert_is_the_ridge(Ok(assert_warned(layout, "EPSG:27700 was not used")), "GeoJSON");
}

#[test]
fn no_layout_contacts_an_address_that_it_names() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let url = format!("http://{}/farm", server.local_addr().unwrap());
    let linked = format!(
        r#"{{"type":"Point","coordinates":[534989,6184410],"crs":{{"type":"link","properties":{{"href":"{url}"}}}}}}"#
    );
    let vrt = format!(
        r#"<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>/vsicurl/{url}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"#
    );
    let kml = format!(
        r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark><styleUrl>{url}#a</styleUrl></Placemark><NetworkLink><Link><href>{url}</href></Link></NetworkLink></Document></kml>"#
    );
    let include = format!("wind_farm: !include /vsicurl/{url}");
    for (name, text) in [
        ("a.geojson", &linked),
        ("a.vrt", &vrt),
        ("a.shp", &vrt),
        ("a.gpkg", &vrt),
        ("a.kml", &kml),
        ("a.yaml", &include),
    ] {
        assert!(load_bytes(name, text, None, Some(80.0)).is_err(), "{name}");
    }
    assert_refused(load(Path::new(&format!("/vsicurl/{url}.shp")), None, None), "cannot read");
    assert!(server.accept().is_err());
}

#[test]
fn windio_faults_are_named() {
    let yaml = |text: &str| load_bytes("a.yaml", text, UTM, Some(80.0));
    assert_refused(yaml("!include a.yaml"), "circle");
    assert_refused(
        yaml("layouts: {coordinates: {x: [1, 2], y: [1]}}"),
        "x has 2 values but y has 1",
    );
    assert_refused(yaml(&"[".repeat(100_000)), "far deeper");
    let doubling: String = (0..30).map(|i| format!("a{}: &a{0} [*a{i}, *a{i}]\n", i + 1)).collect();
    assert_refused(yaml(&format!("a0: &a0 [{}]\n{doubling}", "1, ".repeat(20_000))), "more values");
    assert_refused(yaml("name: a turbine"), "no \"layouts\"");
    let farm = |x| {
        format!(
            "- {{layouts: {{coordinates: {{x: [{x}], y: [6184410]}}}}, turbines: {{hub_height: 90}}}}\n"
        )
    };
    let turbines = yaml(&(farm(534_989) + &farm(535_500))).unwrap().turbines;
    assert_eq!((turbines[1].name.as_str(), turbines[1].hub_height_m), ("T02", Some(90.0)));
}

#[test]
fn an_archive_that_unpacks_past_the_limit_is_refused() {
    let archive = zipped(&[("doc.kml", &vec![b' '; 50_000_001])]);
    for name in ["a.kmz", "a.xlsx"] {
        assert_refused(load_bytes(name, &archive, None, None), "limit of 50 MB");
    }
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn other_peoples_layouts_import() {
    let real = |name, crs, hub_height_m| {
        load(&reference_data("layouts").join(name), crs, hub_height_m).unwrap()
    };
    let scottish = real("Penmanshiel_WT_static.csv", None, None);
    let first = &scottish.turbines[0];
    assert_eq!((scottish.turbines.len(), &scottish.warnings[..]), (14, &[][..]));
    assert_eq!(
        (first.name.as_str(), first.hub_height_m, first.z),
        ("Penmanshiel 01", Some(59.0), None)
    );
    for (shapefile, text, crs, name, count) in [
        ("kohala.shp", "kohala.txt", "EPSG:32605", "Kohala 1", 12),
        ("poland.shp", "poland_windfarmer.txt", "EPSG:2180", "Turbine 4", 8),
    ] {
        let (shapes, rows) = (real(shapefile, None, Some(90.0)), real(text, Some(crs), Some(90.0)));
        assert_eq!(
            (shapes.turbines.len(), rows.turbines.len(), rows.turbines[0].name.as_str()),
            (count, count, name)
        );
        for (shape, row) in shapes.turbines.iter().zip(&rows.turbines) {
            assert!(
                shape.name == row.name && shape.xy().distance_m(row.xy()) < 0.01,
                "{shape:?} {row:?}"
            );
        }
    }
    let kassel = load(&reference_data("sites/kassel_beams.csv"), Some("EPSG:32632"), None).unwrap();
    assert_eq!((kassel.turbines[0].z, kassel.warnings), (Some(324.9), vec![]));
}

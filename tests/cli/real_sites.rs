//! Whole plans on real rasters and layouts, which are not part of the project.

use std::fs;

use serde_json::Value;

use crate::sandbox::Sandbox;

fn data(name: &str) -> String {
    format!("{}/{name}", std::env::var("CPT_REFERENCE_DATA").unwrap())
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// The values of a raster at the given objects' `x` and `y`, read by GDAL.
fn values_at(path: std::path::PathBuf, places: &[Value]) -> Vec<f64> {
    let raster = gdal::Dataset::open(path).unwrap();
    let [west, cell_m, _, north, ..] = raster.geo_transform().unwrap();
    let value = |place: &Value| {
        let cell = (
            ((number(&place["x"]) - west) / cell_m) as isize,
            ((north - number(&place["y"])) / cell_m) as isize,
        );
        raster.rasterband(1).unwrap().read_as::<f64>(cell, (1, 1), (1, 1), None).unwrap().data()[0]
    };
    places.iter().map(value).collect()
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn the_scottish_farm_has_its_published_heights_and_two_beams_that_cut_the_ground() {
    let sandbox = Sandbox::new();
    let (layout, tile) = (data("sites/scotland_turbines.csv"), data("srtm/N55W003.hgt.zip"));
    let lidars = "lidars = [{ name = 'ws1', x = 536062, y = 6182292 }, { name = 'ws2', x = 537262, y = 6183492 }]";
    sandbox.write("p.toml", &format!("turbines = {{ file = '{layout}', crs = 'EPSG:32630' }}\nsite = {{ elevation = '{tile}', land_cover = 'none' }}\n{lidars}"));
    let summary = sandbox.cpt("plan p.toml --out o").succeeds().stdout;
    assert!(
        summary.contains("20 of 22 points") && summary.matches("blocked by terrain").count() == 2,
        "{summary}"
    );

    let (plan, published) = (
        sandbox.json("o/plan.json"),
        fs::read_to_string(data("sites/scotland_published_heights.csv")).unwrap(),
    );
    assert_eq!(list(&plan["points"]).len(), 22);
    for (point, row) in list(&plan["points"]).iter().zip(published.lines().skip(1)) {
        let published_z: f64 = row.rsplit(',').next().unwrap().parse().unwrap();
        assert!(
            row.starts_with(point["name"].as_str().unwrap())
                && (number(&point["z"]) - published_z).abs() < 10.0,
            "{point}"
        );
    }
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn in_the_eifel_the_best_pair_stands_outside_forests_and_lakes() {
    let sandbox = Sandbox::new();
    let rows = (0..12).map(|index| {
        format!("T{index},{},{},120\n", 301_200 + index % 4 * 500, 5_612_500 + index / 4 * 550)
    });
    sandbox.write("t.csv", &rows.fold("name,x,y,hub_height\n".to_owned(), |text, row| text + &row));
    let (ground, cover) = (data("eifel/dem_4258.tif"), data("eifel/clc_gridcodes_3035.tif"));
    sandbox.write("p.toml", &format!("crs = 'EPSG:32632'\nturbines.file = 't.csv'\nsite = {{ elevation = '{ground}', land_cover = '{cover}', resolution = 50 }}"));
    sandbox.cpt("plan p.toml --out o").succeeds();

    let system = &sandbox.json("o/plan.json")["systems"][0];
    assert!(list(&system["trajectory"]).len() >= 6);
    let classes = values_at(sandbox.path("o/layers/land_cover.tif"), list(&system["lidars"]));
    assert!(
        classes.iter().all(|class| !(23.0..=25.0).contains(class) && *class < 35.0),
        "{classes:?}"
    );
    assert_eq!(
        values_at(sandbox.path("o/layers/exclusion.tif"), list(&system["lidars"])),
        [1.0, 1.0]
    );
}

//! Canopy rasters in any unit, and with values that are no heights.

use super::{Scene, at};
use crate::project::{self, HeightUnit};
use crate::site::Site;
use crate::site::test_files::*;

/// A site with no land cover, whose canopy is `west` and `east` of the centre.
fn site(
    scene: &Scene,
    [west, east]: [f64; 2],
    canopy_unit: Option<HeightUnit>,
) -> crate::Result<Site> {
    let canopy = Some(scene.raster("trees.tif", 30.0, |x, _| if x < 0.0 { west } else { east }));
    scene.mesh.site(&project::Site { canopy, canopy_unit, ..scene.ground(|_, _| 100.0) })
}

#[test]
fn heights_are_read_in_the_unit_that_is_set() {
    let scene = Scene::new();
    let units = [
        (HeightUnit::Dm, 255.0, 25.5),
        (HeightUnit::Cm, 3100.0, 31.0),
        (HeightUnit::Ft, 100.0, 30.48),
    ];
    for (unit, stored, height_m) in units {
        let site = site(&scene, [0.0, stored], Some(unit)).unwrap();
        assert_eq!((site.canopy.at(at(99.0, 0.0)), site.warnings), (Some(height_m), vec![]));
    }
}

#[test]
fn a_value_that_makes_no_sense_never_becomes_open_ground() {
    let scene = Scene::new();
    assert_fails(site(&scene, [0.0, 250.0], None), "site.canopy_unit", "up to 250 m tall");
    assert_fails(site(&scene, [0.0, 900.0], Some(HeightUnit::M)), "site.canopy_unit", "900 m");
    assert_fails(site(&scene, [0.0, 255.0], None), "site.canopy_unit", "the value 255");
    assert_fails(site(&scene, [10.0, -50.0], None), "site.canopy", "far below 0");
    assert_warns(&site(&scene, [0.0, 150.0], None).unwrap(), "many trees above 80 m");
    assert_eq!(site(&scene, [10.0, -9999.0], None).unwrap().warnings, [""; 0]);
}

#[test]
fn a_lone_spike_is_kept_with_a_warning() {
    let scene = Scene::new();
    let spiked = |east, north| if (east, north) == (15.0, 15.0) { 310.0 } else { 12.0 };
    let canopy = Some(scene.raster("trees.tif", 30.0, spiked));
    let site = scene.mesh.site(&project::Site { canopy, ..scene.ground(|_, _| 100.0) }).unwrap();
    assert_eq!(site.canopy.at(at(15.0, 15.0)), Some(310.0));
    assert_warns(&site, "up to 310 m");
}

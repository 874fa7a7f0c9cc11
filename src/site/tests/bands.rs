//! Files with several bands.

use std::path::PathBuf;

use gdal::raster::Buffer;
use gdal::{DriverManager, Metadata};

use super::{Scene, at};
use crate::project::{self, Band};
use crate::site::test_files::*;
use crate::site::{Theme, band_choices};

/// Band `n` holds `10 n` everywhere.
fn stack(scene: &Scene, names: &[&str]) -> PathBuf {
    crate::site::init_gdal();
    let (layout, path) = (scene.layout(30.0), scene.path("stack.tif"));
    let (size, driver) = (layout.size, DriverManager::get_driver_by_name("GTiff").unwrap());
    let mut dataset =
        driver.create_with_band_type::<f32, _>(&path, size.0, size.1, names.len()).unwrap();
    dataset.set_geo_transform(&layout.map_from_pixel).unwrap();
    for (number, name) in (1..).zip(names) {
        let mut band = dataset.rasterband(number).unwrap();
        band.set_description(name).unwrap();
        let mut values = Buffer::new(size, vec![10.0 * number as f32; size.0 * size.1]);
        band.write((0, 0), size, &mut values).unwrap();
    }
    path
}

#[test]
fn a_band_is_chosen_by_number_or_name_or_is_plainly_right_and_else_asked_for() {
    let scene = Scene::new();
    let ground = |names: &[&str], elevation_band| {
        let site =
            scene.mesh.site(&project::Site { elevation_band, ..terrain([stack(&scene, names)]) });
        site.map(|site| (site.orography.at(at(0.0, 0.0)).unwrap(), site.sources[0].name.clone()))
    };
    let name = |name: &str| Some(Band::Name(name.into()));
    assert_eq!(ground(&["", ""], Some(Band::Number(2))), Ok((20.0, "stack.tif, band 2".into())));
    assert_eq!(ground(&["slope", "DEM"], None), Ok((20.0, "stack.tif, band DEM".into())));
    assert_eq!(ground(&["a", "b", "dem"], name("B")).unwrap().0, 20.0);
    assert_eq!(ground(&["slope"], None), Ok((10.0, "stack.tif".into())));

    let key = "site.elevation_band";
    assert_fails(ground(&["", ""], None), key, "choose one of 1 (10 to 10), 2 (20 to 20)");
    assert_fails(ground(&["dsm", "dtm"], None), key, "choose one of dsm, dtm");
    assert_fails(ground(&["a", "a"], name("a")), key, "no band \"a\"");
    for number in [0, 3] {
        assert_fails(ground(&["", ""], Some(Band::Number(number))), key, "has no band");
    }
    assert_fails(ground(&[""], Some(Band::Number(6))), key, "has no band 6");

    let choices = band_choices(&stack(&scene, &["slope", ""]), Theme::Canopy).unwrap();
    let bands: Vec<_> = choices.into_iter().map(|choice| Some(choice.band)).collect();
    assert_eq!(bands, [name("slope"), Some(Band::Number(2))]);
}

use std::sync::Arc;

use gdal::raster::GdalDataType;
use gdal::{Dataset, Metadata};

use super::*;
use crate::cartography::SiteLayer;
use crate::geometry::{Bounds, Crs, Grid, Raster, Xy};
use crate::layers::Constraint;
use crate::layers::{Mask, PointSets};
use crate::site::Site;

fn band(path: &Path, number: usize) -> Vec<f32> {
    let dataset = Dataset::open(path).unwrap();
    dataset.rasterband(number).unwrap().read_band_as().unwrap().into_shape_and_vec().1
}

/// Writes the layer's GeoTIFF, and with `names` its bands per point, as the export names them.
fn write_layer(layer: &MapLayer, names: &[String], folder: &Path) {
    let (crs, progress) = (Crs::from_epsg(32630), Progress::default());
    let write = |name: String, tiff: Result<Vec<u8>>| {
        crate::files::write_atomically(&folder.join(name), &tiff.unwrap()).unwrap();
    };
    write(geotiff::file_name(layer.kind), geotiff::layer(layer, &crs, &progress));
    if let Some(sets) = &layer.sets {
        write(
            geotiff::per_point_file_name(layer.kind),
            geotiff::per_point(sets, names, &crs, &progress),
        );
    }
}

/// More than one tile each way, and no whole number of them.
fn grid() -> Grid {
    let bounds = Bounds { min: Sample::at(0.0, 0.0), max: Sample::at(3000.0, 2700.0) };
    Grid::covering(bounds, 10.0).unwrap()
}

#[test]
fn heights_come_back_exactly_with_their_place_and_unknown_ground_as_no_data() {
    let height = |at: Xy| if at.x > 532_900.0 { f32::NAN } else { (at.x - at.y / 11.7) as f32 };
    let ground = Raster::from_fn(grid(), |cell| height(grid().centre(cell)));
    let layer = MapLayer::of_site(SiteLayer::Orography, &Site::bare(ground.clone()));
    let folder = tempfile::tempdir().unwrap();
    write_layer(&layer, &[], folder.path());

    let path = folder.path().join("layers/orography.tif");
    assert_eq!(band(&path, 1), ground.map(|z| if z.is_nan() { -9999.0 } else { z }).values);
    let dataset = Dataset::open(&path).unwrap();
    assert_eq!(dataset.geo_transform().unwrap(), [530_000.0, 10.0, 0.0, 6_182_700.0, 0.0, -10.0]);
    assert_eq!(dataset.spatial_ref().unwrap().auth_code().unwrap(), 32630);
    assert_eq!(dataset.rasterband(1).unwrap().no_data_value(), Some(-9999.0));
    assert_eq!(dataset.metadata_item("COMPRESSION", "IMAGE_STRUCTURE").unwrap(), "DEFLATE");
}

#[test]
fn counts_keep_their_values_past_a_byte_and_each_point_gets_a_named_band() {
    for (points, kind) in [(254, GdalDataType::UInt8), (255, GdalDataType::UInt16)] {
        let grid = Grid { rows: 3, ..grid() };
        let mask_from = |first: usize| {
            let mut mask = Mask::empty(0..grid.rows, first..grid.columns);
            grid.cells().filter(|cell| cell.column >= first).for_each(|cell| mask.insert(cell));
            Arc::new(mask)
        };
        let sets = PointSets { grid, masks: (1..=points).map(mask_from).collect() };
        let names: Vec<String> = (1..=points).map(|number| format!("Ærø <{number}>")).collect();
        let folder = tempfile::tempdir().unwrap();
        let layer = MapLayer::of_sets(LayerKind::Constraint(Constraint::Range), &sets);
        write_layer(&layer, &names, folder.path());

        let path = folder.path().join("layers/range.tif");
        let expected = Raster::from_fn(grid, |cell| cell.column.min(points) as f32);
        assert_eq!(band(&path, 1), expected.values);
        let dataset = Dataset::open(&path).unwrap();
        let counts = dataset.rasterband(1).unwrap();
        assert_eq!(counts.band_type(), kind);
        let top = counts.color_table().unwrap().entry_as_rgb(points).unwrap();
        assert_eq!((top.r, top.g, top.b), (253, 231, 37));

        let path = folder.path().join("layers/per_point/range.tif");
        let expected = Raster::from_fn(grid, |cell| f32::from(cell.column >= 70));
        assert_eq!(band(&path, 70), expected.values);
        let dataset = Dataset::open(&path).unwrap();
        assert_eq!(dataset.raster_count(), points);
        assert_eq!(dataset.rasterband(70).unwrap().description().unwrap(), "Ærø <70>");
    }
}

#[test]
fn imagery_is_written_in_place_with_its_credit_unless_it_is_blank() {
    let (plan, folder) = (Sample::new().plan(), tempfile::tempdir().unwrap());
    let write = |opacity: u8| {
        let image =
            image::RgbaImage::from_fn(300, 90, |x, y| [x as u8, y as u8, 7, opacity].into());
        let (credit, note) = (Some("© A survey".into()), Some("some tiles are missing".into()));
        let picture = Picture { bounds: grid().bounds(), image, credit, note };
        let parts = [Part::Qgis].into();
        write_plan(&plan, &parts, Some(&picture), folder.path(), &Progress::default()).unwrap()
    };
    let (path, project) = (folder.path().join(IMAGERY_FILE), folder.path().join("campaign.qgs"));
    write(255);
    assert_eq!([1, 2, 3, 4].map(|it| band(&path, it)[40 * 300 + 290]), [34.0, 40.0, 7.0, 255.0]);
    let dataset = Dataset::open(&path).unwrap();
    assert_eq!(dataset.geo_transform().unwrap(), [530_000.0, 10.0, 0.0, 6_182_700.0, 0.0, -30.0]);
    assert_eq!(dataset.metadata_item("TIFFTAG_COPYRIGHT", "").unwrap(), "© A survey");
    assert!(fs::read_to_string(folder.path().join(PLAN_FILE)).unwrap().contains("© A survey"));
    assert!(fs::read_to_string(&project).unwrap().contains(IMAGERY_FILE));
    drop(dataset);

    assert!(write(0).warnings[0].contains("tiles are missing"));
    assert!(!path.exists() && !fs::read_to_string(&project).unwrap().contains(IMAGERY_FILE));
}

#[test]
fn the_map_is_a_picture_of_the_width_asked_for_that_shows_the_layer() {
    let plan = Sample::new().plan();
    let layer = MapLayer::of_plan(LayerKind::Combined, &plan).unwrap();
    let yellow_pixels = |layer| {
        let map = image::load_from_memory(&map_png(&plan, layer, 400).unwrap()).unwrap().to_rgb8();
        assert_eq!(map.width(), 400);
        map.pixels().filter(|image::Rgb([r, g, b])| *r > 220 && *g > 200 && *b < 130).count()
    };
    assert!(yellow_pixels(None) < 50 && yellow_pixels(Some(&layer)) > 2000);
}

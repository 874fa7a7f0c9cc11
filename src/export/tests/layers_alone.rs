use super::*;
use crate::layers::Constraint::{self, ElevationAngle, LineOfSight, Range};
use crate::plan::Planner;

fn write(sample: &Sample, only: Constraint, per_point: bool, folder: &Path) -> Written {
    let (mut planner, progress) = (Planner::new(Network::offline()), Progress::default());
    let (project, kind) = (&sample.project, LayerKind::Constraint(only));
    let ground = planner.ground(project, &progress).unwrap();
    let layer =
        MapLayer::compute(kind, &mut planner, project, &ground, &progress).unwrap().unwrap();
    write_layers(&[layer], per_point, (&mut planner, project, &ground), folder, &progress).unwrap()
}

fn visible(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    read_tree(folder).into_iter().filter(|(name, _)| !name.starts_with('.')).collect()
}

#[test]
fn layers_that_are_still_true_stay_and_the_others_are_set_aside() {
    let (mut sample, folder) = (Sample::new(), tempfile::tempdir().unwrap());
    for only in [LineOfSight, ElevationAngle, Range] {
        assert_eq!(write(&sample, only, false, folder.path()).warnings, [""; 0]);
    }
    let before = visible(folder.path());
    assert_eq!(before.len(), 3);

    sample.project.limits.max_elevation_deg = 3.0;
    let written = write(&sample, Range, false, folder.path());
    assert_eq!(written.files, [Path::new("layers/range.tif")]);
    let message = "These files were out of date: layers/elevation_angle.tif. Nothing is deleted: see out-of-date-1.";
    assert_eq!(written.warnings, [message]);
    let mut expected = before;
    let stale = expected.remove("layers/elevation_angle.tif").unwrap();
    expected.insert("out-of-date-1/layers/elevation_angle.tif".into(), stale.clone());
    assert!(visible(folder.path()) == expected);

    export(&sample.plan(), &[], folder.path()).unwrap();
    assert!(visible(folder.path())["out-of-date-1/layers/elevation_angle.tif"] == stale);
}

#[test]
fn layers_join_a_plan_that_is_still_true() {
    let mut sample = Sample::new();
    let exported = Exported::new(&sample, &[Part::Instruments]);
    sample.project.lidars[0].clock_offset_s = Some(3.0);
    let joined = write(&sample, Range, true, exported.folder.path());
    assert_eq!((joined.files.len(), joined.warnings.len()), (2, 0));
    assert_eq!(visible(exported.folder.path()).len(), exported.names().len() + 2);
}

#[test]
fn a_plan_is_set_aside_whole_after_a_change_of_a_setting_or_of_the_terrain() {
    let move_lidar: fn(&mut Sample) = |sample| sample.project.lidars[0].x += 200.0;
    let raise_a_post: fn(&mut Sample) = |sample| {
        let options = gdal::DatasetOptions {
            open_flags: gdal::GdalOpenFlags::GDAL_OF_UPDATE,
            ..Default::default()
        };
        let ground =
            gdal::Dataset::open_ex(sample.folder.path().join("ground.tif"), options).unwrap();
        let mut post = gdal::raster::Buffer::new((1, 1), vec![100.5_f32]);
        ground.rasterband(1).unwrap().write((150, 100), (1, 1), &mut post).unwrap();
    };
    for (change, stale, still_true) in
        [(move_lidar, "intersection_angle", "orography"), (raise_a_post, "orography", "canopy")]
    {
        let mut sample = Sample::new();
        let exported = Exported::new(&sample, &[Part::Layers, Part::Instruments]);
        let (folder, before) = (exported.folder.path(), visible(exported.folder.path()));
        change(&mut sample);
        assert!(
            write(&sample, Range, false, folder).warnings[0].starts_with("The plan in this folder")
        );

        assert!(visible(&folder.join("out-of-date-1")) == before);
        let exists =
            |layer| ["tif", "qml"].map(|it| folder.join(format!("layers/{layer}.{it}")).exists());
        assert_eq!([stale, still_true].map(exists), [[false; 2], [true; 2]]);
        assert!(!folder.join(PLAN_FILE).exists() && !folder.join("system-1").exists());
        assert_eq!(write(&sample, Range, false, folder).warnings, [""; 0]);
    }
}

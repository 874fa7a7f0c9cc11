//! Real rasters, checked against GDAL's own warper and against published figures.

use std::path::Path;

use crate::geometry::{Crs, Xy};
use crate::project::{self, Band, LandCoverSource, Legend};
use crate::site::test_files::*;
use crate::site::{Exclusion, Surface};
use crate::testing::reference_data;

/// What `gdalwarp` makes of `file` with exact transforms and, for bilinear, no widened kernel.
fn gdalwarp(file: &Path, mesh: &Mesh, method: &str) -> Vec<f32> {
    let folder = tempfile::tempdir().unwrap();
    let (bounds, cell_m, out) =
        (mesh.grid.bounds(), mesh.grid.cell_m, folder.path().join("out.tif"));
    let options = format!(
        "-q -et 0 -wo XSCALE=1 -wo YSCALE=1 -ot Float32 -r {method} -t_srs {} -tr {cell_m} {cell_m} -te {} {} {} {}",
        mesh.crs, bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y
    );
    assert!(
        std::process::Command::new("gdalwarp")
            .args(options.split(' '))
            .args([file, &out])
            .output()
            .unwrap()
            .status
            .success()
    );
    let warped = gdal::Dataset::open(out).unwrap();
    assert_eq!(warped.raster_size(), (mesh.grid.columns, mesh.grid.rows));
    warped.rasterband(1).unwrap().read_band_as().unwrap().into_shape_and_vec().1
}

fn eifel() -> Mesh {
    Mesh::new(Crs::from_epsg(32632), Xy::new(302_000.0, 5_613_000.0), 5000.0, 30.0)
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn terrain_agrees_with_gdalwarp_within_two_centimetres() {
    for (file, mesh) in [
        ("eifel/dem_4258.tif", eifel()),
        ("srtm/N55W003.hgt.zip", Mesh::around([-2.43, 55.8], 4000.0, 30.0)),
        ("srtm/S29W072.hgt.zip", Mesh::around([-71.1, -28.8], 3000.0, 20.0)),
        (
            "alps/montereale_cop30.tif",
            Mesh::new(Crs::from_epsg(32633), Xy::new(318_330.0, 5_110_770.0), 3000.0, 10.0),
        ),
    ] {
        let site = mesh.site(&terrain([reference_data(file)])).unwrap();
        let theirs = gdalwarp(&reference_data(file), &mesh, "bilinear");
        let worst_m = site
            .orography
            .values
            .iter()
            .zip(theirs)
            .map(|(ours, theirs)| (ours - theirs).abs())
            .max_by(f32::total_cmp);
        assert!(worst_m < Some(0.02), "{file}: {worst_m:?}");
    }
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn the_eifels_forests_and_lakes_are_excluded_whichever_way_up_corine_is_stored() {
    let theirs = gdalwarp(&reference_data("eifel/clc_gridcodes_3035.tif"), &eifel(), "near");
    for file in ["eifel/clc_gridcodes_3035.tif", "eifel/clc_gridcodes_3035_south_up.tif"] {
        let land_cover = LandCoverSource::Files(vec![reference_data(file)]);
        let site = eifel()
            .site(&project::Site { land_cover, ..terrain([reference_data("eifel/dem_4258.tif")]) })
            .unwrap();
        let is_excluded = |code: &f32| (23.0..=25.0).contains(code) || (35.0..=44.0).contains(code);
        let differences = site
            .exclusion
            .values
            .iter()
            .zip(&theirs)
            .filter(|(ours, code)| ours.is_some() != is_excluded(code));
        assert!(differences.count() < 5);
        assert!(
            site.surface.values.contains(&Surface::Forest)
                && site.surface.values.contains(&Surface::Water)
        );
        assert_eq!(site.warnings, [""; 0]);
    }
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn most_voids_in_the_pyrenees_are_filled_within_the_range_of_the_mountains() {
    let site = Mesh::around([1.4, 42.6], 20_000.0, 60.0)
        .site(&terrain([reference_data("srtm/N42E001.hgt.zip")]))
        .unwrap();
    assert_warns(&site, "small voids");
    let known =
        site.orography.values.iter().filter(|height| (300.0..3200.0).contains(*height)).count();
    let unknown =
        site.exclusion.values.iter().filter(|&&why| why == Some(Exclusion::UnknownGround)).count();
    assert!(known + unknown == site.grid().cell_count() && unknown < known / 100);
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn sao_tome_comes_alike_from_the_whole_worldcover_tile_and_from_a_small_part_of_it_by_range() {
    use crate::site::download::test_server::{Answer, Server};
    let (folder, mesh) = (tempfile::tempdir().unwrap(), Mesh::around([6.7, 0.38], 4000.0, 30.0));
    let tile = reference_data("land-cover/ESA_WorldCover_10m_2021_v200_N00E006_Map.tif");
    let ground = Layout::new(&Crs::wgs84(), [6.0, 1.0], 0.1, (10, 10))
        .write(folder.path().join("a.tif"), |_, _| 0.0);
    let settings = |land_cover| project::Site {
        land_cover,
        legend: Some(Legend::WorldCover),
        ..terrain([ground.clone()])
    };
    let local = mesh.site(&settings(LandCoverSource::Files(vec![tile.clone()]))).unwrap();
    assert!(
        local.exclusion.values.contains(&Some(Exclusion::Sea))
            && local.surface.values.contains(&Surface::Forest)
    );

    let bytes = std::fs::read(tile).unwrap();
    let (size, server) = (bytes.len(), Server::new(move |_| Answer::File(bytes.clone())));
    let remote = mesh.site_from(&settings(LandCoverSource::Auto), &server.network).unwrap();
    assert_eq!(remote.land_cover.unwrap().codes, local.land_cover.unwrap().codes);
    assert!(
        server.requests().into_iter().map(|asked| asked.range.unwrap().len()).sum::<usize>()
            < size / 4
    );
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn landfire_needs_its_bands_and_its_unit_and_then_has_trees_of_39_m() {
    let file = reference_data("terrain/example_lcp.tif");
    let mesh = Mesh::new(Crs::from_epsg(32611), Xy::new(715_800.0, 5_174_800.0), 7400.0, 30.0);
    let mut settings = project::Site { canopy: Some(file.clone()), ..terrain([file]) };
    assert_fails(mesh.site(&settings), "site.elevation_band", "8 bands");
    settings.elevation_band = Some(Band::Number(1));
    assert_fails(mesh.site(&settings), "site.canopy_band", "6 (0 to");
    settings.canopy_band = Some(Band::Number(6));
    assert_fails(mesh.site(&settings), "site.canopy_unit", "390 m tall");
    settings.canopy_unit = Some(project::HeightUnit::Dm);
    let site = mesh.site(&settings).unwrap();
    assert_eq!(
        (site.canopy.values.iter().copied().fold(0.0, f32::max), site.warnings),
        (39.0, vec![])
    );
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn a_netcdf_files_ground_and_trees_are_found_by_their_names() {
    let file = reference_data("terrain/lakes_topo.nc");
    let mesh = Mesh::new(Crs::from_epsg(32611), Xy::new(323_800.0, 4_162_500.0), 2000.0, 50.0);
    let site = mesh
        .site(&project::Site { canopy: Some(file.clone()), ..terrain([file.clone()]) })
        .unwrap();
    let names: Vec<_> = site.sources.iter().map(|source| &*source.name).collect();
    assert_eq!(names, ["lakes_topo.nc, variable dem", "lakes_topo.nc, variable veg_height"]);
    let theirs =
        gdalwarp(Path::new(&format!("NETCDF:\"{}\":dem", file.display())), &mesh, "bilinear");
    assert_eq!(theirs.len(), site.orography.values.len());
    assert!(
        site.orography.values.iter().zip(theirs).all(|(ours, theirs)| (ours - theirs).abs() < 0.02)
    );
    let other =
        project::Site { elevation_band: Some(Band::Name("height".into())), ..terrain([file]) };
    assert_fails(mesh.site(&other), "site.elevation_band", "dem, mask, veg_type");
}

/// Level ground under a land cover file.
fn covered_by(file: &str, legend: Option<Legend>, mesh: &Mesh) -> crate::site::Site {
    let (folder, bounds) = (tempfile::tempdir().unwrap(), mesh.grid.bounds());
    let ground = Layout::new(&mesh.crs, [bounds.min.x, bounds.max.y], 5000.0, (20, 20))
        .write(folder.path().join("ground.tif"), |_, _| 100.0);
    let land_cover = LandCoverSource::Files(vec![reference_data(file)]);
    mesh.site(&project::Site { land_cover, legend, ..terrain([ground]) }).unwrap()
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn zions_forest_is_forest_with_the_nlcd_legend_which_a_warning_names() {
    let mesh = Mesh::new(Crs::from_epsg(32612), Xy::new(318_000.0, 4_132_000.0), 4000.0, 30.0);
    assert_warns(&covered_by("terrain/nlcd2011.tif", None, &mesh), "fit NLCD better");
    let site = covered_by("terrain/nlcd2011.tif", Some(Legend::Nlcd), &mesh);
    let theirs = gdalwarp(&reference_data("terrain/nlcd2011.tif"), &mesh, "near");
    let forest = theirs.iter().filter(|code| [41.0, 42.0, 43.0, 90.0].contains(code)).count();
    let ours = site.surface.values.iter().filter(|&&surface| surface == Surface::Forest).count();
    assert!(forest > 10_000 && ours.abs_diff(forest) < 50, "{ours} and {forest}");
    assert_eq!(site.warnings, [""; 0]);
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn corines_polygons_give_the_cells_that_gdal_rasterize_gives() {
    let mesh = Mesh::new(Crs::from_epsg(2180), Xy::new(388_800.0, 551_600.0), 9000.0, 30.0);
    let site = covered_by("terrain/pl_corine.shp", None, &mesh);
    let (folder, crate::geometry::Bounds { min, max }) =
        (tempfile::tempdir().unwrap(), mesh.grid.bounds());
    let options =
        format!("-q -a Code_18 -ot UInt16 -tr 30 30 -te {} {} {} {}", min.x, min.y, max.x, max.y);
    let out = folder.path().join("out.tif");
    let mut command = std::process::Command::new("gdal_rasterize");
    command.args(options.split(' ')).arg(reference_data("terrain/pl_corine.shp")).arg(&out);
    assert!(command.status().unwrap().success());
    let theirs = gdal::Dataset::open(out).unwrap().rasterband(1).unwrap().read_band_as::<u16>();
    assert!(site.land_cover.unwrap().codes.values == theirs.unwrap().data());
    assert_eq!(site.warnings, [""; 0]);
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn the_kohala_maps_give_the_same_hills_with_or_without_roughness_lines() {
    let mesh = Mesh::new(Crs::from_epsg(32605), Xy::new(201_000.0, 2_240_000.0), 4000.0, 30.0);
    let site =
        |name: &str| mesh.site(&terrain([reference_data(&format!("terrain/hawaii_{name}.map"))]));
    let (contours, both) = (site("elev").unwrap(), site("both").unwrap());
    let pairs = contours.orography.values.iter().zip(&both.orography.values);
    let differences: Vec<f32> = pairs.map(|(a, b)| (a - b).abs()).filter(|m| !m.is_nan()).collect();
    assert!(differences.len() > 30_000, "{}", differences.len());
    assert!(differences.iter().sum::<f32>() < 0.05 * differences.len() as f32);
    assert_warns(&contours, "the elevation is unknown");
    assert_fails(site("rough"), "site.elevation", "roughness lines");
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn no_pixel_of_a_real_laser_scan_is_missed_under_any_line() {
    let (file, centre) = (reference_data("terrain/ahn_dsm.tif"), Xy::new(73_650.0, 451_443.0));
    let dutch = Crs::from_epsg(28992);
    let scan =
        gdal::Dataset::open(&file).unwrap().rasterband(1).unwrap().read_band_as::<f32>().unwrap();
    for crs in [dutch.clone(), Crs::from_epsg(32631)] {
        let convert =
            |at: Xy, from: &Crs, to: &Crs| Xy::from(from.transform(at.into(), to).unwrap());
        let mesh = Mesh::new(crs.clone(), convert(centre, &dutch, &crs), 180.0, 30.0);
        let site = mesh.site(&project::Site {
            data_crs: Some("EPSG:28992".into()),
            ..terrain([file.clone()])
        });
        let (site, mut random) = (site.unwrap(), fastrand::Rng::with_seed(1));
        for _ in 0..100 {
            let mut end = || {
                Xy::new(
                    centre.x + 300.0 * (random.f64() - 0.5),
                    centre.y + 300.0 * (random.f64() - 0.5),
                )
            };
            let (from, to) = (end(), end());
            // The scan itself, every 2 cm, along the line and so far to each side of it.
            let highest_within = |aside_m: f64| {
                let steps = (from.distance_m(to) / 0.02) as u32;
                let places =
                    (0..=steps).map(|step| from.towards(to, f64::from(step) / f64::from(steps)));
                let pixels = places.flat_map(|Xy { x, y }| {
                    [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)].map(|(east, north)| {
                        let (x, y) =
                            (x + east * aside_m - 73_410.0, 451_653.5 - y + north * aside_m);
                        scan[((y * 2.0) as usize, (x * 2.0) as usize)]
                    })
                });
                f64::from(pixels.fold(f32::NAN, f32::max))
            };
            let spots = super::fine_sources::spots(
                &site,
                convert(from, &dutch, &crs),
                convert(to, &dutch, &crs),
            );
            let found = spots.iter().map(|spot| spot.top_z).fold(f64::NAN, f64::max);
            assert!(
                (highest_within(0.0)..=highest_within(0.03)).contains(&found),
                "{from} to {to}"
            );
        }
    }
}

//! Real rasters, checked against GDAL's own warper and against published figures.

use std::path::Path;

use crate::geometry::{Crs, Xy};
use crate::project::{self, LandCoverSource, Legend};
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

use ElevationSource::{Copernicus, Srtm};

use super::*;
use crate::geometry::turn_deg;
use crate::site::test_files::{Mesh, assert_fails, assert_warns};
use crate::site::{Exclusion, Site};

/// A slope through `centre` that is a whole number of metres at every SRTM post.
fn slope([lon_deg, lat_deg]: [f64; 2]) -> impl Fn(f64, f64) -> f64 + Copy {
    move |lon, lat| 4000.0 + 2400.0 * turn_deg(lon_deg, lon) - 1200.0 * (lat - lat_deg)
}

#[test]
fn four_tiles_meet_without_a_seam_in_every_hemisphere_and_on_the_antimeridian() {
    for (corner, sources_there) in [
        ([0.0, 0.0], &[Copernicus, Srtm][..]),
        ([180.0, -17.0], &[Copernicus, Srtm]),
        ([-71.0, -33.0], &[Copernicus]),
        ([-3.0, 56.0], &[Copernicus]),
        ([7.0, 50.0], &[Copernicus]),
    ] {
        let (server, mesh) =
            (serve(slope(corner), |_, _| 30, as_it_is), Mesh::around(corner, 1000.0, 50.0));
        for source in sources_there {
            let site = mesh
                .site_from(&sources(source.clone(), LandCoverSource::None), &server.network)
                .unwrap();
            let error_m = mesh.worst_error_m(&site, &Crs::wgs84(), slope(corner));
            assert!(error_m < 0.01, "{corner:?} {source:?}: {error_m} m");
            assert_eq!((site.sources[0].tiles.len(), site.warnings.len()), (4, 0));
        }
    }
}

#[test]
fn tiles_are_asked_for_by_their_published_paths_and_recorded() {
    let (server, mesh) =
        (serve(|_, _| 50.0, |_, _| 10, as_it_is), Mesh::around([-171.5, -13.5], 500.0, 30.0));
    let site = mesh.site_from(&project::Site::default(), &server.network).unwrap();
    mesh.site_from(&sources(Srtm, LandCoverSource::None), &server.network).unwrap();
    let name = "Copernicus_DSM_COG_10_S14_00_W172_00_DEM";
    let mut paths: Vec<_> = server.requests().into_iter().map(|asked| asked.path).collect();
    paths.dedup();
    let worldcover = "/worldcover-2021/ESA_WorldCover_10m_2021_v200_S15W174_Map.tif";
    assert_eq!(
        paths,
        [&format!("/copernicus-30/{name}/{name}.tif"), worldcover, "/srtm/S14/S14W172.hgt.gz"]
    );
    assert!(server.requests().iter().all(|asked| asked.user_agent.starts_with("cpt/")));
    assert_eq!(site.sources[0].tiles, [name]);
    assert!(site.sources.iter().all(|source| source.credit.is_some()));
    assert!(site.topography.values.iter().all(|&top| top == 70.0));
}

#[test]
fn a_fetched_site_opens_offline_also_smaller_or_at_another_resolution() {
    let centre = [100.48, 14.5];
    let rough = |lon: f64, lat: f64| 300.0 + 100.0 * (lon * lat * 1e3).sin();
    let server = serve(rough, |lon, _| if lon > 100.48 { 10 } else { 30 }, as_it_is);
    for source in [Copernicus, Srtm] {
        let settings = sources(source, LandCoverSource::Auto);
        let load = |margin_m, cell_m, network: &Network| {
            Mesh::around(centre, margin_m, cell_m).site_from(&settings, network)
        };
        assert_fails(
            load(3000.0, 30.0, &server.network.unplugged()),
            "site.elevation",
            "run `cpt fetch`",
        );
        let online = load(3000.0, 30.0, &server.network).unwrap();
        let requests = server.requests().len();
        for network in [&server.network, &server.network.unplugged()] {
            let again = load(3000.0, 30.0, network).unwrap();
            assert_eq!((&again.topography, &again.sources), (&online.topography, &online.sources));
            for (margin_m, cell_m) in [(1000.0, 10.0), (3000.0, 200.0)] {
                assert_eq!(load(margin_m, cell_m, network).unwrap().warnings, [""; 0]);
            }
        }
        assert_eq!(server.requests().len(), requests);
    }
    // Only a window of the large tile was read, so the rest of it is missing, and says so.
    let far = Mesh::around([100.9, 14.1], 500.0, 30.0)
        .site_from(&project::Site::default(), &server.network.unplugged());
    assert_fails(far, "site.elevation", "Copernicus DEM GLO-30, tile N14E100, is not in the cache");
}

#[test]
fn any_kind_of_tiff_is_read_even_from_a_server_that_ignores_ranges() {
    let centre = [20.7, 10.2];
    let mesh = Mesh::around(centre, 2000.0, 100.0);
    for (options, has_ranges) in [
        (&["BIGTIFF=YES", "ENDIANNESS=BIG"][..], true),
        (&["TILED=NO", "COMPRESS=NONE"], true),
        (&[], false),
    ] {
        let layout = Layout::new(&Crs::wgs84(), [20.0, 11.0], 0.0025, (400, 400));
        let bytes = layout.bytes(options, slope(centre));
        let server = Server::new(move |_| {
            if has_ranges { Answer::File(bytes.clone()) } else { Answer::Whole(bytes.clone()) }
        });
        for network in [&server.network, &server.network.unplugged()] {
            let site =
                mesh.site_from(&sources(Copernicus, LandCoverSource::None), network).unwrap();
            assert!(mesh.worst_error_m(&site, &Crs::wgs84(), slope(centre)) < 0.01, "{options:?}");
        }
    }
}

#[test]
fn the_coarser_model_stands_in_and_no_tile_in_either_is_sea() {
    let server = serve(
        |_, _| 40.0,
        |_, _| 30,
        |asked, file| {
            let is_sea = corner_in(&asked.path)[0] >= 45.0;
            if is_sea || asked.path.starts_with("/copernicus-30") {
                Answer::Status(404)
            } else {
                Answer::File(file())
            }
        },
    );
    let mesh = Mesh::around([45.0, 10.5], 2000.0, 30.0);
    let unreachable = Network { cache: server.cache.path().into(), ..Server::unreachable() };
    for network in [&server.network, &server.network.unplugged(), &unreachable] {
        let site =
            mesh.site_from(&sources(Copernicus, LandCoverSource::WorldCover), network).unwrap();
        let (land, sea) = (mesh.xy([44.99, 10.5]), mesh.xy([45.01, 10.5]));
        assert_eq!([land, sea].map(|at| site.orography.at(at).unwrap().round()), [40.0, 0.0]);
        assert_eq!([land, sea].map(|at| site.exclusion_at(at)), [None, Some(Exclusion::Sea)]);
        assert_eq!(site.land_cover.unwrap().class_at(sea).unwrap().name, "Open sea");
        assert_eq!(
            site.sources[0].tiles,
            ["Copernicus_DSM_COG_30_N10_00_E044_00_DEM", "N10E045 (no tile: sea)"]
        );
    }
}

#[test]
fn a_mirror_without_tiles_is_warned_of_and_does_not_speak_for_the_next() {
    let (mesh, settings) =
        (Mesh::around([20.5, 10.5], 500.0, 30.0), sources(Copernicus, LandCoverSource::None));
    let empty = Server::new(|_| Answer::Status(404));
    assert_warns(&mesh.site_from(&settings, &empty.network).unwrap(), "no tile anywhere");
    let full = Network {
        cache: empty.cache.path().into(),
        ..serve(|_, _| 40.0, |_, _| 30, as_it_is).network
    };
    assert!(
        mesh.site_from(&settings, &full)
            .unwrap()
            .orography
            .values
            .iter()
            .all(|&height| height == 40.0)
    );
}

/// SRTM with the given heights to the west and the east of `centre`, and the heights found there.
fn across_a_shore(
    centre: [f64; 2],
    heights: [f64; 2],
    classes: Option<[u8; 2]>,
) -> ([f32; 2], Site) {
    let side = move |lon: f64| usize::from(lon > centre[0]);
    let server = serve(
        move |lon, _| heights[side(lon)],
        move |lon, _| classes.unwrap()[side(lon)],
        as_it_is,
    );
    let land_cover = classes.map_or(LandCoverSource::None, |_| LandCoverSource::WorldCover);
    let mesh = Mesh::around(centre, 2000.0, 50.0);
    let site = mesh.site_from(&sources(Srtm, land_cover), &server.network).unwrap();
    (
        [-0.01, 0.01]
            .map(|east| site.orography.at(mesh.xy([centre[0] + east, centre[1]])).unwrap()),
        site,
    )
}

#[test]
fn the_sea_floor_is_lifted_but_polders_and_the_dead_sea_stay() {
    let (holland, dead_sea) = ([4.5, 52.3], [35.55, 31.5]);
    assert_eq!(across_a_shore(holland, [-20.0, -4.0], Some([80, 40])).0, [0.0, -4.0]);
    assert_eq!(across_a_shore(dead_sea, [-415.0, -390.0], Some([80, 60])).0, [-415.0, -390.0]);

    let (heights, coast) = across_a_shore(holland, [-35.0, 12.0], None);
    assert_eq!(heights, [0.0, 12.0]);
    assert_warns(&coast, "taken to be sea");
    assert_eq!(across_a_shore(dead_sea, [-415.0, -390.0], None).0, [-415.0, -390.0]);
    let (heights, polder) = across_a_shore(holland, [-5.0, 1.0], None);
    assert_eq!(heights, [-5.0, 1.0]);
    assert_warns(&polder, "keeps its height");
}

#[test]
fn spikes_and_voids_are_filled_from_their_rim() {
    let is_post = |degrees: f64, post: f64| (degrees - post).abs() < 1e-6;
    let height =
        move |lon, lat| match (is_post(lat, 10.5), is_post(lon, 20.5), is_post(lon, 20.505)) {
            (true, true, _) => 12_500.0,
            (true, _, true) => -32_768.0,
            _ => 30.0,
        };
    let mesh = Mesh::around([20.5, 10.5], 1000.0, 30.0);
    let site = mesh
        .site_from(
            &sources(Srtm, LandCoverSource::None),
            &serve(height, |_, _| 0, as_it_is).network,
        )
        .unwrap();
    assert!(mesh.worst_error_m(&site, &Crs::wgs84(), |_, _| 30.0) < 1e-4);
    assert_warns(&site, "2 small voids");
}

#[test]
#[ignore = "needs CPT_REFERENCE_DATA"]
fn real_srtm_tiles_give_the_same_ground_downloaded_as_from_disk() {
    let zipped = |name: &str| crate::testing::reference_data(&format!("srtm/{name}.hgt.zip"));
    let server = Server::new(move |asked| {
        let mut archive =
            zip::ZipArchive::new(std::fs::File::open(zipped(&asked.path[10..17])).unwrap())
                .unwrap();
        let mut posts = Vec::new();
        std::io::copy(&mut archive.by_index(0).unwrap(), &mut posts).unwrap();
        Answer::File(gzip(&posts))
    });
    for (centre, names) in
        [([-3.0, 55.5], &["N55W004", "N55W003"][..]), ([-71.1, -28.8], &["S29W072"])]
    {
        let mesh = Mesh::around(centre, 3000.0, 30.0);
        let local = mesh
            .site(&crate::site::test_files::terrain(names.iter().map(|name| zipped(name))))
            .unwrap();
        let remote =
            mesh.site_from(&sources(Srtm, LandCoverSource::None), &server.network).unwrap();
        assert_eq!(remote.orography, local.orography);
        assert_eq!(remote.sources[0].tiles, names);
    }
}

#[test]
fn a_coarser_tile_and_a_missing_one_are_both_named_even_with_no_land_cover() {
    use crate::site::test_files::assert_warns;
    // GLO-30 has only the north-west tile, and GLO-90 all but the south-east one.
    let server = serve(
        |_, _| 50.0,
        |_, _| 30,
        |asked, file| match (asked.path.starts_with("/copernicus-30"), corner_in(&asked.path)) {
            (true, [44.0, 40.0]) => Answer::File(file()),
            (true, _) | (false, [45.0, 39.0]) => Answer::Status(404),
            (false, _) => Answer::File(file()),
        },
    );
    let settings = sources(ElevationSource::Copernicus, LandCoverSource::None);
    let site =
        |centre| Mesh::around(centre, 1000.0, 50.0).site_from(&settings, &server.network).unwrap();
    let corner = site([45.0, 40.0]);
    assert_eq!(corner.sources[0].name, "Copernicus DEM GLO-30 and GLO-90");
    assert_warns(&corner, "GLO-30 has no tile N39E044 or N40E045, so GLO-90 is used");
    assert_warns(&corner, "has no tile N39E045, so");
    assert_eq!(site([45.5, 40.5]).sources[0].name, "Copernicus DEM GLO-90");
    let fine = site([44.5, 40.5]);
    assert_eq!((&*fine.sources[0].name, fine.warnings.len()), ("Copernicus DEM GLO-30", 0));
}

use std::fs;
use std::time::{Duration, Instant};

use ElevationSource::{Copernicus, Srtm};

use super::*;
use crate::progress::Progress;
use crate::site::test_files::{Mesh, assert_fails};
use crate::site::{RasterSettings, Rasters};

type Fault = fn(&dyn Fn() -> Vec<u8>) -> Answer;

fn mesh() -> Mesh {
    Mesh::around([20.5, 10.2], 500.0, 50.0)
}

/// Rough enough that a tile is much longer than its first request.
fn hills(lon: f64, lat: f64) -> f64 {
    300.0 + 5.0 * (lon * lat * 1e3).sin()
}

fn assert_is_hills(network: &Network, source: &ElevationSource) {
    let site = mesh().site_from(&sources(source.clone(), LandCoverSource::None), network).unwrap();
    assert!(mesh().worst_error_m(&site, &Crs::wgs84(), |_, _| 300.0) <= 5.0);
}

const FAULTS: [(Fault, &str); 7] = [
    (|_| Answer::Status(403), "403 Forbidden"),
    (|_| Answer::Status(429), "429 Too Many Requests"),
    (|_| Answer::Status(500), "500 Internal Server Error"),
    (|_| Answer::login_page(), "login page"),
    (|_| Answer::Whole(Vec::new()), "cannot download"),
    (|file| Answer::Cut(file()), "connection was cut"),
    (
        |file| {
            Answer::File(
                file()
                    .iter()
                    .enumerate()
                    .map(|(at, byte)| if at > 900 { !byte } else { *byte })
                    .collect(),
            )
        },
        "damaged",
    ),
];

#[test]
fn a_failed_download_is_an_error_and_leaves_nothing_in_the_cache() {
    for (fault, words) in FAULTS {
        let server = serve(hills, |_, _| 10, move |_, file| fault(file));
        for source in [Copernicus, Srtm] {
            assert_fails(
                mesh().site_from(&sources(source, LandCoverSource::None), &server.network),
                "site.elevation",
                words,
            );
        }
        assert_eq!(server.cached().len(), 0, "{words}");
        assert!(server.requests().iter().all(|asked| !asked.path.starts_with("/copernicus-90")));
    }
}

#[test]
fn a_failure_after_the_first_range_is_an_error_too() {
    let gone: Fault = |_| Answer::Status(404);
    for (fault, words) in FAULTS.into_iter().chain([(gone, "no longer has")]) {
        let server = serve(
            hills,
            |_, _| 10,
            move |asked, file| if asked.number == 0 { Answer::File(file()) } else { fault(file) },
        );
        assert_fails(
            mesh().site_from(&sources(Copernicus, LandCoverSource::None), &server.network),
            "site.elevation",
            words,
        );
        assert_eq!(server.cached().len(), 0, "{words}");
    }
}

#[test]
fn failed_land_cover_never_becomes_open_ground() {
    for (fault, words) in FAULTS {
        let is_land_cover = |asked: &Asked| asked.path.starts_with("/worldcover");
        let server = serve(
            |_, _| 9.0,
            |_, _| 10,
            move |asked, file| {
                if is_land_cover(asked) { fault(file) } else { Answer::File(file()) }
            },
        );
        let words = if words == "damaged" { "WorldCover" } else { words };
        assert_fails(
            mesh().site_from(&project::Site::default(), &server.network),
            "site.land_cover",
            words,
        );
    }
}

#[test]
fn a_404_behind_a_redirect_or_a_tile_of_another_place_is_not_believed() {
    let portal = Server::new(|asked| {
        if asked.path == "/login" {
            Answer::Status(404)
        } else {
            Answer::Header(302, "Location: /login")
        }
    });
    assert_fails(
        mesh().site_from(&project::Site::default(), &portal.network),
        "site.elevation",
        "404",
    );
    let elsewhere = Server::new(|_| Answer::File(tile_at("/N11E020.tif", |_, _| 1.0, |_, _| 0)));
    assert_fails(
        mesh().site_from(&project::Site::default(), &elsewhere.network),
        "site.elevation",
        "another place",
    );
}

#[test]
fn passing_faults_are_retried_no_sooner_than_the_server_asks() {
    let server = serve(
        hills,
        |_, _| 0,
        |asked, file| match asked.number {
            0 => Answer::Status(503),
            1 => Answer::Header(429, "Retry-After: 1"),
            2 => Answer::Cut(file()),
            _ => Answer::File(file()),
        },
    );
    let start = Instant::now();
    assert_is_hills(&server.network, &Copernicus);
    assert!(start.elapsed() >= Duration::from_secs(1));

    for refusal in [Answer::Status(403), Answer::Header(429, "Retry-After: 86400")] {
        let server = Server::new(move |_| refusal.clone());
        assert!(mesh().site_from(&project::Site::default(), &server.network).is_err());
        assert_eq!(server.requests().len(), 1);
    }
}

#[test]
fn silence_times_out_and_can_be_cancelled_before_that() {
    let server = Server::new(|_| Answer::Silence);
    let impatient = Network { timeout: Duration::from_millis(40), ..server.network };
    assert_fails(
        mesh().site_from(&project::Site::default(), &impatient),
        "site.elevation",
        "timed out",
    );
    assert_fails(
        mesh().site_from(&project::Site::default(), &Server::unreachable()),
        "site.elevation",
        "local file",
    );

    let progress = Progress::default();
    let watcher = progress.clone();
    let server = Server::new(move |_| {
        assert!(watcher.status().stage.starts_with("Downloading Copernicus"));
        watcher.cancel();
        Answer::Silence
    });
    let endless = Network { timeout: Duration::from_secs(3600), ..server.network };
    let settings = RasterSettings::of(&project::Site::default());
    assert!(
        Rasters::load(&settings, &mesh().crs, mesh().grid, &endless, &progress)
            .unwrap_err()
            .is_cancelled()
    );
}

#[test]
fn a_damaged_cache_is_missing_offline_and_repaired_online() {
    for source in [Copernicus, Srtm] {
        let server = serve(hills, |_, _| 0, as_it_is);
        assert_is_hills(&server.network, &source);
        let path = server.cached().into_iter().max().unwrap();
        let mut bytes = fs::read(&path).unwrap();
        bytes[1000] ^= 1;
        fs::write(&path, bytes).unwrap();
        // What a kill in the middle of a write leaves behind.
        fs::write(path.with_file_name(".cpt-draft"), "half").unwrap();

        let settings = sources(source.clone(), LandCoverSource::None);
        assert_fails(
            mesh().site_from(&settings, &server.network.unplugged()),
            "site.elevation",
            "not in the cache",
        );
        assert_is_hills(&server.network, &source);
        assert_is_hills(&server.network.unplugged(), &source);
    }
}

#[test]
fn a_tile_that_changed_on_the_server_is_read_afresh_not_mixed_with_the_old() {
    let old = serve(|lon, lat| hills(lon, lat) + 1000.0, |_, _| 0, as_it_is);
    Mesh::around([20.5, 10.9], 500.0, 50.0)
        .site_from(&sources(Copernicus, LandCoverSource::None), &old.network)
        .unwrap();
    assert_is_hills(
        &Network { cache: old.cache.path().into(), ..serve(hills, |_, _| 0, as_it_is).network },
        &Copernicus,
    );
}

#[test]
fn instances_share_one_cache_and_one_that_cannot_be_written_is_named() {
    let server = serve(hills, |_, _| 0, as_it_is);
    for source in [Copernicus, Srtm] {
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| {
                    assert_is_hills(&Network::loopback(&server.base, server.cache.path()), &source)
                });
            }
        });
        assert_is_hills(&server.network.unplugged(), &source);
    }
    let blocked = Network::loopback(&server.base, &server.cached()[0]);
    assert_fails(
        mesh().site_from(&project::Site::default(), &blocked),
        "site.elevation",
        "CPT_CACHE_DIR",
    );
}

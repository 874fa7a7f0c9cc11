//! Tests of the public sources, on a loopback server.

mod corine;
mod failures;
mod housekeeping;
mod tiles;

use std::collections::HashMap;
use std::sync::Mutex;

use super::test_server::{Answer, Asked, Server};
use super::{Network, Service};
use crate::geometry::Crs;
use crate::project::{self, ElevationSource, LandCoverSource};
use crate::site::test_files::{Layout, gzip, hgt};

fn sources(elevation: ElevationSource, land_cover: LandCoverSource) -> project::Site {
    project::Site { elevation, land_cover, ..project::Site::default() }
}

/// The south-west corner in a tile's file name, such as `S33W071` or `S33_00_W071`.
fn corner_in(path: &str) -> [f64; 2] {
    let name = path.rsplit('/').next().unwrap();
    let degrees = |[positive, negative]: [char; 2], digits: usize| {
        name.match_indices([positive, negative])
            .find_map(|(at, letter)| {
                let value = f64::from(name.get(at + 1..at + 1 + digits)?.parse::<u8>().ok()?);
                Some(if letter.starts_with(negative) { -value } else { value })
            })
            .unwrap()
    };
    [degrees(['E', 'W'], 3), degrees(['N', 'S'], 2)]
}

/// The file at `path` in a world of the given heights and WorldCover classes.
fn tile_at(
    path: &str,
    height: impl Fn(f64, f64) -> f64,
    class: impl Fn(f64, f64) -> u8,
) -> Vec<u8> {
    let [west, south] = corner_in(path);
    if path.starts_with("/srtm/") {
        gzip(&hgt([west, south], height))
    } else if path.starts_with("/worldcover") {
        Layout::new(&Crs::wgs84(), [west, south + 3.0], 0.005, (600, 600)).bytes(&[], class)
    } else {
        // As the real tiles, at a tenth of their resolution: posts on the north and west edges only,
        // and fewer of them from 50° on.
        let size = (if south >= 50.0 { 240 } else { 360 }, 360);
        let (across, down) = (1.0 / size.0 as f64, 1.0 / size.1 as f64);
        let map_from_pixel =
            [west - across / 2.0, across, 0.0, south + 1.0 + down / 2.0, 0.0, -down];
        Layout { crs: Some(Crs::wgs84()), map_from_pixel, size }
            .bytes(&[], |lon, lat| height(lon, lat) as f32)
    }
}

/// Serves such a world; `answer` decides how each file is sent.
fn serve(
    height: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    class: impl Fn(f64, f64) -> u8 + Send + Sync + 'static,
    answer: impl Fn(&Asked, &dyn Fn() -> Vec<u8>) -> Answer + Send + Sync + 'static,
) -> Server {
    let made = Mutex::new(HashMap::new());
    Server::new(move |asked| {
        let make = || tile_at(&asked.path, &height, &class);
        answer(asked, &|| {
            made.lock().unwrap().entry(asked.path.clone()).or_insert_with(make).clone()
        })
    })
}

fn as_it_is(_: &Asked, file: &dyn Fn() -> Vec<u8>) -> Answer {
    Answer::File(file())
}

#[test]
fn variables_move_the_cache_and_the_services_and_forbid_requests() {
    let with = |pairs: &'static [(&str, &str)]| {
        Network::from_variables(|name| {
            pairs.iter().find(|pair| pair.0 == name).map(|pair| pair.1.into())
        })
    };
    let mirrored = with(&[
        ("CPT_SRTM_URL", "http://127.0.0.1:1/KEY/"),
        ("CPT_CACHE_DIR", "here"),
        ("CPT_OFFLINE", "1"),
    ]);
    assert_eq!(mirrored.address(Service::Srtm), "http://127.0.0.1:1/KEY");
    assert_eq!(mirrored.address(Service::Corine), Service::Corine.about().address);
    assert!(mirrored.is_offline && mirrored.folder(Service::Srtm).starts_with("here"));
    assert!(!format!("{mirrored:?}").contains("KEY"));
    assert!(!with(&[("CPT_OFFLINE", "0")]).is_offline && !with(&[("CPT_OFFLINE", "")]).is_offline);
}

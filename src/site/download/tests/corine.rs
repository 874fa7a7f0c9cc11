use serde_json::{Value, json};

use super::*;
use crate::site::Site;
use crate::site::test_files::{Mesh, assert_fails, assert_warns};

const CENTRE: [f64; 2] = [6.4, 50.6];

fn ring([west, south, east, north]: [f64; 4]) -> Value {
    json!([[west, south], [east, south], [east, north], [west, north], [west, south]])
}

fn feature(code: &str, kind: &str, coordinates: Value) -> Value {
    json!({"type": "Feature", "properties": {"Code_18": code}, "geometry": {"type": kind, "coordinates": coordinates}})
}

/// Pasture in the west; in the east, a lake in a hole in the forest.
fn features() -> Vec<Value> {
    let lake = ring([6.405, 50.595, 6.415, 50.605]);
    vec![
        feature("512", "Polygon", json!([lake])),
        feature("312", "Polygon", json!([ring([6.4, 50.5, 6.5, 50.7]), lake])),
        feature(
            "231",
            "MultiPolygon",
            json!([[ring([6.3, 50.5, 6.4, 50.6])], [ring([6.3, 50.6, 6.4, 50.7])]]),
        ),
    ]
}

fn parameter<'a>(asked: &'a Asked, name: &str) -> &'a str {
    asked
        .path
        .split(['?', '&'])
        .find_map(|pair| pair.strip_prefix(name)?.strip_prefix('='))
        .unwrap()
}

fn reply(page: Value) -> Answer {
    Answer::Whole(page.to_string().into())
}

/// Level ground and WorldCover's shrubs, with this for CORINE.
fn with_corine(query: impl Fn(&Asked) -> Answer + Send + Sync + 'static) -> Server {
    serve(
        |_, _| 400.0,
        |_, _| 20,
        move |asked, file| {
            if asked.path.starts_with("/corine-2018/query?") {
                query(asked)
            } else {
                Answer::File(file())
            }
        },
    )
}

fn site(land_cover: LandCoverSource, margin_m: f64, network: &Network) -> crate::Result<Site> {
    Mesh::around(CENTRE, margin_m, 50.0)
        .site_from(&sources(ElevationSource::Copernicus, land_cover), network)
}

fn codes(site: Site) -> [u16; 3] {
    let (mesh, land_cover) = (Mesh::around(CENTRE, 0.0, 1.0), site.land_cover.unwrap());
    [6.39, 6.402, 6.41].map(|lon| land_cover.codes.at(mesh.xy([lon, 50.601])).unwrap())
}

#[test]
fn pages_are_followed_wherever_the_flag_is_and_then_serve_offline() {
    let server = with_corine(|asked| {
        let offset: usize = parameter(asked, "resultOffset").parse().unwrap();
        let mut page = json!({"type": "FeatureCollection", "features": [features()[offset]]});
        match offset {
            0 => page["exceededTransferLimit"] = true.into(),
            1 => page["properties"] = json!({"exceededTransferLimit": true}),
            _ => {}
        }
        reply(page)
    });
    let online = site(LandCoverSource::Auto, 2000.0, &server.network).unwrap();
    assert_eq!((&*online.sources[1].name, online.warnings.len()), ("CORINE Land Cover 2018", 0));
    assert_eq!(codes(online), [231, 312, 512]);
    assert_eq!(
        codes(site(LandCoverSource::Corine, 1000.0, &server.network.unplugged()).unwrap()),
        [231, 312, 512]
    );
    assert_fails(
        site(LandCoverSource::Auto, 2800.0, &server.network.unplugged()),
        "site.land_cover",
        "not in the cache",
    );
}

#[test]
fn a_page_too_large_for_the_service_is_halved() {
    for refusal in [
        Answer::Status(500),
        reply(json!({"error": {"code": 500, "message": "Error performing query"}})),
    ] {
        // The forest and the pasture are too large to share a page.
        let server = with_corine(move |asked| {
            let [offset, size] = ["resultOffset", "resultRecordCount"]
                .map(|name| parameter(asked, name).parse::<usize>().unwrap());
            let end = (offset + size).min(3);
            if offset <= 1 && end == 3 {
                return refusal.clone();
            }
            let page =
                json!({"features": features()[offset..end], "exceededTransferLimit": end < 3});
            Answer::Packed(page.to_string().into())
        });
        assert_eq!(
            codes(site(LandCoverSource::Corine, 2000.0, &server.network).unwrap()),
            [231, 312, 512]
        );
        let last = server.requests().pop().unwrap();
        assert!(last.accepts_gzip);
        let sent = ["maxAllowableOffset", "geometryPrecision", "orderByFields"];
        assert_eq!(sent.map(|name| parameter(&last, name)), ["0.00005", "6", "OBJECTID"]);
    }
}

#[test]
fn gaps_that_simplifying_opens_between_polygons_are_closed() {
    // Strips of 70 m with 10 m between them, and a polygon of which nothing is left.
    let strip = |index: i32| {
        let west = 6.38 + f64::from(index) * 0.001_13;
        feature("231", "Polygon", json!([ring([west, 50.5, west + 0.000_99, 50.7])]))
    };
    let mut features: Vec<Value> = (0..40).map(strip).collect();
    features.push(json!({"properties": {"Code_18": "111"}, "geometry": null}));
    let server = with_corine(move |_| reply(json!({"features": features})));
    let site = site(LandCoverSource::Auto, 500.0, &server.network).unwrap();
    assert!(site.land_cover.unwrap().codes.values.iter().all(|&code| code == 231));
}

#[test]
fn auto_falls_back_to_worldcover_with_a_warning_and_gives_the_same_offline() {
    for answer in [Answer::Status(500), Answer::Status(403), Answer::login_page(), Answer::HangUp] {
        let server = with_corine(move |_| answer.clone());
        let online = site(LandCoverSource::Auto, 500.0, &server.network).unwrap();
        assert_warns(&online, "CORINE could not be downloaded");
        assert_eq!(online.sources[1].name, "ESA WorldCover 2021");
        let requests = server.requests().len();
        assert!(requests < 30, "{requests}");
        // A later run, with no network and without knowing it.
        let cut_off = Network { cache: server.cache.path().into(), ..Server::unreachable() };
        for network in [&server.network, &server.network.unplugged(), &cut_off] {
            let again = site(LandCoverSource::Auto, 500.0, network).unwrap();
            assert_eq!((&again.warnings, &again.sources), (&online.warnings, &online.sources));
            assert_eq!(again.exclusion, online.exclusion);
        }
        assert_eq!(server.requests().len(), requests);
        server.network.forget_failures();
        site(LandCoverSource::Auto, 500.0, &server.network).unwrap();
        assert!(server.requests().len() > requests);
    }
}

#[test]
fn auto_takes_worldcover_where_corine_covers_only_part_of_the_site_or_none() {
    for count in [0, 2] {
        let server = with_corine(move |_| reply(json!({"features": features()[..count]})));
        for network in [&server.network, &server.network.unplugged()] {
            assert_eq!(codes(site(LandCoverSource::Auto, 2000.0, network).unwrap()), [20; 3]);
        }
    }
    let server = with_corine(|_| reply(json!({"features": []})));
    assert_fails(
        site(LandCoverSource::Corine, 2000.0, &server.network),
        "site.land_cover",
        "does not cover",
    );
}

#[test]
fn a_bad_answer_is_an_error_and_is_not_cached() {
    let endless = json!({"features": [], "exceededTransferLimit": true});
    for (answer, words) in [
        (Answer::Status(500), "500"),
        (Answer::Status(404), "404"),
        (Answer::login_page(), "login page"),
        (Answer::Cut(json!({"features": features()}).to_string().into()), "cut"),
        (reply(json!({"error": {"code": 400, "message": "Invalid query"}})), "Invalid query"),
        (reply(json!({})), "not a list"),
        (reply(json!({"features": [feature("trees", "Polygon", json!([]))]})), "not a list"),
        (reply(endless), "do not come to an end"),
    ] {
        let server = with_corine(move |_| answer.clone());
        assert_fails(
            site(LandCoverSource::Corine, 500.0, &server.network),
            "site.land_cover",
            words,
        );
        assert!(!server.network.folder(Service::Corine).exists());
    }
}

#[test]
fn a_query_may_take_longer_than_a_tile() {
    let timeout = std::time::Duration::from_millis(1500);
    let server = with_corine(move |_| {
        std::thread::sleep(timeout.mul_f64(1.2));
        reply(json!({"features": features()}))
    });
    let network = Network { timeout, ..server.network.clone() };
    assert_eq!(codes(site(LandCoverSource::Corine, 2000.0, &network).unwrap()), [231, 312, 512]);
}

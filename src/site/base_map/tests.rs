use std::io::Cursor;

use super::*;
use crate::geometry::Xy;
use crate::site::download::test_server::{Answer, Asked, Server};
use crate::site::test_files::{Layout, Mesh, assert_fails};

const PIXELS: u32 = 200;
/// Half the width of Web Mercator's square.
const HALF_WORLD_M: f64 = 20_037_508.342_789_244;

/// Red for the east and green for the north, of a position relative to a cross.
fn quadrant_colour(is_east: bool, is_north: bool) -> [u8; 4] {
    [u8::from(is_east) * 255, u8::from(is_north) * 255, 90, 255]
}

/// Serves a world that is split into quadrants at `cross`, in Web Mercator's metres from PROJ.
fn tile(asked: &Asked, cross: [f64; 2]) -> Answer {
    let numbers: Vec<f64> =
        asked.path.split(['/', '.']).filter_map(|part| part.parse().ok()).collect();
    let [zoom, first, second] = numbers[..] else { panic!("{}", asked.path) };
    let (column, row) =
        if asked.path.starts_with("/imagery") { (second, first) } else { (first, second) };
    assert!((0.0..zoom.exp2()).contains(&column));
    let tile_m = 2.0 * HALF_WORLD_M / zoom.exp2();
    let image = RgbaImage::from_fn(256, 256, |x, y| {
        let east = (column + (f64::from(x) + 0.5) / 256.0) * tile_m - HALF_WORLD_M - cross[0];
        let north = HALF_WORLD_M - (row + (f64::from(y) + 0.5) / 256.0) * tile_m - cross[1];
        Rgba(quadrant_colour(east.rem_euclid(2.0 * HALF_WORLD_M) < HALF_WORLD_M, north > 0.0))
    });
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    Answer::Whole(bytes.into_inner())
}

fn serve(mesh: &Mesh, fault: impl Fn(&Asked) -> Option<Answer> + Send + Sync + 'static) -> Server {
    let cross =
        mesh.crs.transform(mesh.grid.bounds().centre().into(), &Crs::from_epsg(3857)).unwrap();
    Server::new(move |asked| fault(asked).unwrap_or_else(|| tile(asked, cross)))
}

fn render(base_map: &BaseMap, mesh: &Mesh, network: &Network) -> Result<Picture> {
    render_base_map(
        base_map,
        None,
        &mesh.crs,
        mesh.grid.bounds(),
        [PIXELS; 2],
        network,
        &Progress::default(),
    )
}

/// Checks every pixel that is more than `blur` pixels from the meridian and the parallel.
#[track_caller]
fn assert_shows_the_quadrants(picture: &Picture, mesh: &Mesh, blur: f64) {
    let (bounds, cross) = (picture.bounds, mesh.crs.lon_lat(picture.bounds.centre()).unwrap());
    let pixel_m = bounds.width_m() / f64::from(PIXELS);
    for (x, y, pixel) in picture.image.enumerate_pixels().step_by(7) {
        let position = Xy::new(
            bounds.min.x + (f64::from(x) + 0.5) * pixel_m,
            bounds.max.y - (f64::from(y) + 0.5) * pixel_m,
        );
        let here = mesh.crs.lon_lat(position).unwrap();
        let east_m = crate::geometry::turn_deg(cross.lon_deg, here.lon_deg)
            * 111e3
            * here.lat_deg.to_radians().cos();
        let north_m = (here.lat_deg - cross.lat_deg) * 111e3;
        if east_m.abs().min(north_m.abs()) > blur * pixel_m {
            assert_eq!(pixel.0, quadrant_colour(east_m > 0.0, north_m > 0.0), "{x}, {y}");
        }
    }
}

fn scotland() -> Mesh {
    Mesh::around([-0.2, 58.0], 3000.0, 100.0)
}

#[test]
fn tiles_land_in_place_and_come_from_the_cache_afterwards() {
    for mesh in [scotland(), Mesh::around([179.999, -16.8], 3000.0, 100.0)] {
        let server = serve(&mesh, |_| None);
        for (base_map, credit) in [(BaseMap::Imagery, "EOX"), (BaseMap::Streets, "OpenStreetMap")] {
            let picture = render(&base_map, &mesh, &server.network).unwrap();
            assert_shows_the_quadrants(&picture, &mesh, 1.5);
            assert!(picture.credit.unwrap().contains(credit) && picture.note.is_none());
            let requests = server.requests().len();
            assert_eq!(render(&base_map, &mesh, &server.network).unwrap().image, picture.image);
            assert_eq!(server.requests().len(), requests);
        }
        assert!(server.requests().len() <= 2 * 9, "more than the tiles in view were asked for");
    }
}

#[test]
fn offline_the_picture_is_clear_or_coarser_with_a_note() {
    let (wide, close) = (scotland(), Mesh::around([-0.2, 58.0], 700.0, 100.0));
    let server = serve(&wide, |_| None);
    let nothing = render(&BaseMap::Imagery, &wide, &server.network.unplugged()).unwrap();
    assert!(nothing.image.pixels().all(|pixel| pixel[3] == 0));
    assert_eq!(nothing.note.unwrap(), "No base map: working offline");

    render(&BaseMap::Imagery, &wide, &server.network).unwrap();
    let coarse = render(&BaseMap::Imagery, &close, &server.network.unplugged()).unwrap();
    assert_shows_the_quadrants(&coarse, &close, 6.0);
    assert!(coarse.note.unwrap().contains("less sharp"));
}

#[test]
fn a_failing_server_is_left_in_peace_and_nothing_is_cached() {
    for (answer, words) in [(Answer::Status(403), "403"), (Answer::login_page(), "login page")] {
        let server = Server::new(move |_| answer.clone());
        assert!(
            render(&BaseMap::Streets, &scotland(), &server.network)
                .unwrap()
                .note
                .unwrap()
                .contains(words)
        );
        assert!(server.requests().len() <= 2 && server.cached().is_empty());
    }
}

#[test]
fn an_own_address_is_never_stored_exported_or_repeated() {
    let mesh = scotland();
    let server = serve(&mesh, |asked| {
        let refusal = asked.path.ends_with("WRONG").then_some(Answer::Status(401));
        refusal.or(asked.path.starts_with("/own/11/").then_some(Answer::Status(404)))
    });
    let own = |key| BaseMap::Xyz(format!("{}/own/{{z}}/{{x}}/{{y}}.png?key={key}", server.base));
    assert_eq!(base_map_host(&own("SECRET")).as_deref(), server.base.strip_prefix("http://"));
    assert_shows_the_quadrants(
        &render(&own("SECRET"), &mesh, &server.network).unwrap(),
        &mesh,
        3.0,
    );
    let requests = server.requests().len();
    assert_eq!(render(&own("SECRET"), &mesh, &server.network).unwrap().note, None);
    assert!(server.requests().len() == requests && server.cached().is_empty());

    let note = render(&own("WRONG"), &mesh, &server.network).unwrap().note.unwrap();
    assert_eq!(note, "No base map: the server answered 401 Unauthorized");
    assert_eq!(
        [own(""), BaseMap::Streets, BaseMap::Imagery].map(|base_map| may_export(&base_map)),
        [false, false, true]
    );

    for address in [
        "http://127.0.0.1/?key=SECRET",
        "file:///{z}/{x}/{y}?SECRET",
        "http://127.0.0.{x}/{z}/{y}?SECRET",
    ] {
        let base_map = BaseMap::Xyz(address.into());
        assert_eq!(base_map_host(&base_map), None);
        let error = render(&base_map, &mesh, &Network::offline()).unwrap_err().to_string();
        assert!(error.contains("not a tile address") && !error.contains("SECRET"), "{error}");
    }
}

#[test]
fn an_orthophoto_is_thinned_and_turned_into_place() {
    let (folder, mesh) = (tempfile::tempdir().unwrap(), Mesh::around([-0.2, 58.0], 1000.0, 100.0));
    let cross = mesh.crs.lon_lat(mesh.grid.bounds().centre()).unwrap();
    let (west, north, pixel) = (cross.lon_deg - 0.025, cross.lat_deg + 0.025, 0.00005);
    let colour = |x, y| Rgba(quadrant_colour(x >= 500, y < 500));
    let file = folder.path().join("photo.png");
    RgbaImage::from_fn(1000, 1000, colour).save(&file).unwrap();
    let world = [pixel, 0.0, 0.0, -pixel, west + pixel / 2.0, north - pixel / 2.0]
        .map(|term| term.to_string());
    std::fs::write(file.with_extension("pgw"), world.join("\n")).unwrap();

    let (photo, network, progress) =
        (BaseMap::Orthophoto(file), Network::offline(), Progress::default());
    let in_degrees = render_base_map(
        &photo,
        Some("EPSG:4326"),
        &mesh.crs,
        mesh.grid.bounds(),
        [PIXELS; 2],
        &network,
        &progress,
    );
    assert_shows_the_quadrants(&in_degrees.unwrap(), &mesh, 1.5);
    assert!(render(&photo, &mesh, &network).unwrap().note.unwrap().contains("outside this view"));
    assert_fails(
        render(&BaseMap::Orthophoto(folder.path().join("absent.tif")), &mesh, &network),
        "site.base_map",
        "check the path",
    );
}

#[test]
fn a_grey_photo_of_sixteen_bits_is_stretched_and_clear_beyond_its_data() {
    let (folder, mesh) = (tempfile::tempdir().unwrap(), scotland());
    let (file, centre) = (folder.path().join("grey.tif"), mesh.grid.bounds().centre());
    let layout = Layout::new(&mesh.crs, [centre.x - 1500.0, centre.y + 1500.0], 30.0, (100, 100));
    let value = |x, y| if y < centre.y { 0_u16 } else { [1000, 4000][usize::from(x > centre.x)] };
    layout.create(&file, &[], value).rasterband(1).unwrap().set_no_data_value(Some(0.0)).unwrap();
    let image = render(&BaseMap::Orthophoto(file), &mesh, &Network::offline()).unwrap().image;
    let expected = [[64, 64, 64, 255], [255; 4], [0; 4], [0; 4]];
    assert_eq!([(75, 75), (125, 75), (125, 125), (10, 10)].map(|at| image[at].0), expected);
}

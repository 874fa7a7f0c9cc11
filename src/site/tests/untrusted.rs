//! Someone else's project must not make the program contact an address.

use std::path::PathBuf;

use super::{CENTRE, Scene};
use crate::project;
use crate::site::download::test_server::{Answer, Server};
use crate::site::test_files::*;

/// A VRT over the scene's usual raster of 30 m, with the given markup as its source's name.
fn vrt(source: &str) -> String {
    let (west, north) = (CENTRE.x - 900.0, CENTRE.y + 900.0);
    format!(
        "<VRTDataset rasterXSize=\"60\" rasterYSize=\"60\"><GeoTransform>{west},30,0,{north},0,-30</GeoTransform>\
         <VRTRasterBand dataType=\"Float32\" band=\"1\"><SimpleSource{source}</SimpleSource></VRTRasterBand></VRTDataset>"
    )
}

fn relative(name: &str) -> String {
    vrt(&format!("><SourceFilename relativeToVRT=\"1\">{name}</SourceFilename>"))
}

#[test]
fn a_vrt_of_local_files_is_read() {
    let scene = Scene::new();
    scene.raster("hill & dale.tif", 30.0, |_, _| 123.0);
    scene.text("inner.vrt", &relative("hill &amp; dale.tif"));
    let site =
        scene.mesh.site(&terrain([scene.text("outer.vrt", &relative("inner.vrt"))])).unwrap();
    assert!(site.orography.values.iter().all(|&height| height == 123.0));
}

#[test]
fn rasters_that_lead_to_an_address_are_refused_without_a_request() {
    let (scene, server) = (Scene::new(), Server::new(|_| Answer::Status(404)));
    let url = format!("{}/a.tif?key=SECRET", server.base);
    let service = format!(
        "<GDAL_WMS><Service name=\"TMS\"><ServerUrl>{url}</ServerUrl></Service></GDAL_WMS>"
    );
    let files = [
        PathBuf::from(&url),
        PathBuf::from(format!("/vsicurl/{url}")),
        scene.path(&url),
        scene.text("service.xml", &service),
        scene
            .text("direct.vrt", &vrt(&format!("><SourceFilename>/vsicurl/{url}</SourceFilename>"))),
        scene.text("lower.vrt", &vrt(&format!("><sourcefilename>{url}</sourcefilename>"))),
        scene.text("attribute.vrt", &vrt(&format!(" SourceFilename=\"/vsicurl/{url}\">"))),
        scene.text("onward.vrt", &relative("service.xml")),
        scene.text("nested.vrt", &relative("direct.vrt")),
        scene.text("loop.vrt", &relative("loop.vrt")),
    ];
    for file in files {
        let error = scene.mesh.site(&terrain([file.clone()])).unwrap_err();
        assert_eq!(error.setting(), Some("site.elevation"), "{file:?}");
        assert!(!error.to_string().contains("SECRET"), "{error}");
    }
    assert_eq!(server.requests().len(), 0);
}

#[test]
fn vector_files_and_side_files_cannot_cause_a_request() {
    let (scene, server) = (Scene::new(), Server::new(|_| Answer::Status(404)));
    let (url, ground) = (format!("{}/roads.json", server.base), scene.ground(|_, _| 100.0));
    let with_roads =
        |file| scene.mesh.site(&project::Site { access: Some(file), ..ground.clone() });
    let layer = format!(
        "<OGRVRTDataSource><OGRVRTLayer name=\"a\"><SrcDataSource>{url}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    );
    let service = format!("<OGRWFSDataSource><URL>{url}</URL></OGRWFSDataSource>");
    for file in [PathBuf::from(&url), scene.text("a.vrt", &layer), scene.text("wfs.xml", &service)]
    {
        assert_eq!(with_roads(file).unwrap_err().setting(), Some("site.access"));
    }
    let linked_system = serde_json::json!({
        "type": "FeatureCollection",
        "crs": {"type": "link", "properties": {"href": url, "type": "proj4"}},
        "features": [{"type": "Feature", "geometry": {"type": "Point", "coordinates": CENTRE}}],
    });
    assert_eq!(
        with_roads(scene.text("a.geojson", &linked_system.to_string())).unwrap().access.len(),
        1
    );

    for file_system in ["/vsicurl/", "/vsicurl_streaming/", "/vsicurl?url="] {
        let mask = vrt(&format!("><SourceFilename>{file_system}{url}</SourceFilename>")).replace(
            "<VRTRasterBand",
            "<Metadata><MDI key=\"INTERNAL_MASK_FLAGS_1\">2</MDI></Metadata><VRTRasterBand",
        );
        scene.text("ground.tif.msk", &mask);
        assert_eq!(scene.mesh.site(&ground).unwrap_err().setting(), Some("site.elevation"));
    }
    assert_eq!(server.requests().len(), 0);
}

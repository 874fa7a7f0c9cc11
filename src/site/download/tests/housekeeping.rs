use std::fs;

use super::*;
use crate::progress::Progress;
use crate::site::test_files::Mesh;

#[test]
fn emptying_the_cache_deletes_every_download_and_nothing_else() {
    let server = serve(
        |_, _| 400.0,
        |_, _| 20,
        |asked, file| match &asked.path {
            path if path.starts_with("/corine") => Answer::Whole(br#"{"features": []}"#.into()),
            path if path.starts_with("/copernicus-30") => Answer::Status(404),
            _ => Answer::File(file()),
        },
    );
    let (network, progress) = (&server.network, Progress::default());
    for elevation in [ElevationSource::Copernicus, ElevationSource::Srtm] {
        let settings = sources(elevation, LandCoverSource::Auto);
        Mesh::around([-2.4, 55.8], 500.0, 50.0).site_from(&settings, network).unwrap();
    }
    let write = |name: &str| {
        let path = server.cache.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, "text").unwrap();
        path
    };
    write("imagery/12/40/7.jpg");
    write("streets/3/1/2.png");
    let downloaded: u64 = server.cached().iter().map(|file| file.metadata().unwrap().len()).sum();

    let others = ["imagery/12/40/site.jpg", "mine/N55W003.hgt.gz", "notes.txt", "srtm/N55W003.hgt"];
    let others = others.map(write);
    #[cfg(unix)]
    let elsewhere = {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("1.png"), "text").unwrap();
        std::os::unix::fs::symlink(folder.path(), server.cache.path().join("streets/3/9")).unwrap();
        folder
    };
    let shares = network.cache_shares(&progress).unwrap();
    assert_eq!(shares.len(), Service::ALL.len());
    assert_eq!(shares.iter().map(|share| share.bytes).sum::<u64>(), downloaded);

    network.empty_cache(&progress).unwrap();
    assert_eq!(network.cache_shares(&progress).unwrap(), []);
    assert!(others.iter().all(|file| file.exists()));
    assert!(!network.folder(Service::WorldCover).exists());
    #[cfg(unix)]
    assert!(elsewhere.path().join("1.png").exists());
}

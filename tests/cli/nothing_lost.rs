//! Kills, full disks and read-only folders. A file size limit kills a process in the middle of a
//! write, at the same byte every time; with its signal ignored, the write fails as on a full disk.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::Command;

use crate::sandbox::{CPT, LIDARS, Run, Sandbox};

#[test]
fn an_export_that_is_killed_or_fills_the_disk_leaves_the_earlier_one_whole() {
    let sandbox = Sandbox::with_plain(LIDARS);
    sandbox.cpt("plan p.toml --out o").succeeds();
    let earlier = sandbox.files("o");
    sandbox.write("p.toml", &sandbox.read("p.toml").replace("south", "renamed"));

    assert_eq!(Run::of(&mut sandbox.limited("ulimit -f 16", "plan p.toml --out o")).code, None);
    assert!(sandbox.files("o") == earlier);
    Run::of(&mut sandbox.limited("trap '' XFSZ; ulimit -f 16", "plan p.toml --out o"))
        .fails_saying(&["free some space"]);
    assert!(sandbox.files("o") == earlier);

    sandbox.cpt("plan p.toml --out o").succeeds();
    assert!(sandbox.files("o").keys().all(|name| !name.contains("south")));
}

#[test]
fn a_read_only_folder_is_named() {
    const NOBODY: u32 = 65_534;
    let sandbox = Sandbox::with_plain(LIDARS);
    fs::create_dir(sandbox.path("o")).unwrap();
    fs::set_permissions(sandbox.path("o"), Permissions::from_mode(0o555)).unwrap();
    // Root may write anywhere, and nobody else may be able to reach the build folder.
    let is_root = fs::metadata(sandbox.path("o")).unwrap().uid() == 0;
    if is_root {
        fs::set_permissions(sandbox.path(""), Permissions::from_mode(0o755)).unwrap();
        Run::of(Command::new("cp").arg(CPT).arg(sandbox.path("cpt"))).succeeds();
    }
    for arguments in ["plan p.toml --out o", "new t.csv --crs 32630 --out o/p.toml", "demo o"] {
        let mut command = sandbox.command(if is_root { sandbox.path("cpt") } else { CPT.into() });
        if is_root {
            command.uid(NOBODY).gid(NOBODY);
        }
        Run::of(command.args(arguments.split(' '))).fails_saying(&["error: o", "permissions"]);
    }
}

/// Serves one SRTM tile of rough ground under every name, and returns the address.
fn mirror() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let posts: Vec<u8> =
        (0..1201 * 1201).flat_map(|_| random.i16(100..104).to_be_bytes()).collect();
    let mut tile = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    tile.write_all(&posts).unwrap();
    let tile = tile.finish().unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
            let head = format!(
                "HTTP/1.1 200 OK\r\nContent-Length: {}\r\nConnection: close\r\n\r\n",
                tile.len()
            );
            // The client may be killed first.
            let _ = stream.write_all(&[head.as_bytes(), &tile].concat());
        }
    });
    address
}

#[test]
fn a_killed_download_leaves_nothing_that_passes_for_a_tile_and_two_instances_share_the_cache() {
    let (sandbox, mirror) = (Sandbox::with_plain(LIDARS), mirror());
    sandbox.write("p.toml", &sandbox.read("p.toml").replace("plain.asc", "srtm"));
    let fetch = |limits| {
        let mut command = sandbox.limited(limits, "fetch p.toml");
        Run::of(
            command
                .env_remove("CPT_OFFLINE")
                .env("CPT_SRTM_URL", &mirror)
                .env("NO_PROXY", "127.0.0.1"),
        )
    };
    assert_eq!(fetch("ulimit -f 64").code, None);
    sandbox.cpt("plan p.toml --out o").fails_saying(&["N55W003"]);

    std::thread::scope(|scope| {
        let other = scope.spawn(|| fetch("true").succeeds());
        assert!(fetch("true").succeeds().stdout.contains("Ready for offline use"));
        other.join().unwrap();
    });
    assert!(sandbox.cpt("plan p.toml --out o").succeeds().stdout.contains("2 of 2 points"));
}

#[test]
fn a_project_moved_with_its_data_plans_the_same() {
    let sandbox = Sandbox::with_plain(LIDARS);
    sandbox.cpt("plan p.toml --out before").succeeds();
    fs::create_dir(sandbox.path("moved")).unwrap();
    for name in ["p.toml", "t.csv", "plain.asc"] {
        fs::rename(sandbox.path(name), sandbox.path("moved").join(name)).unwrap();
    }
    sandbox.cpt("plan moved/p.toml --out after").succeeds();
    assert!(sandbox.files("before") == sandbox.files("after"));
}

//! Links PROJ: the system's, which its GDAL uses too, or the one that a package brings.

use std::env;

/// What `packaging/libraries.sh` builds.
const BUNDLED: [&str; 9] =
    ["gdal", "proj", "netcdf", "hdf5_hl", "hdf5", "sqlite3", "expat", "zstd", "z"];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=CPT_BUNDLED_LIBRARIES");
    match env::var("CPT_BUNDLED_LIBRARIES") {
        Ok(folder) => link_bundled(&folder),
        Err(_) => link_system_proj(),
    }
}

fn link_system_proj() {
    if let Err(error) = pkg_config::Config::new().atleast_version("8").probe("proj") {
        println!("cargo::warning=pkg-config did not find PROJ; trying the linker's path: {error}");
        println!("cargo::rustc-link-lib=proj");
    }
}

/// Links the static libraries in `folder`, and the C++ library statically too.
fn link_bundled(folder: &str) {
    let of_the_system: &[&str] = if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        &[
            "-l:libpthread.a",
            "-lgcc_eh",
            "-lgcc",
            "-lmingw32",
            "-lmingwex",
            "-lmsvcrt",
            "-ladvapi32",
            "-lkernel32",
            "-lole32",
            "-loleaut32",
            "-lpsapi",
            "-lshell32",
            "-lshlwapi",
            "-lwbemuuid",
            "-lws2_32",
        ]
    } else {
        &["-lm", "-lc", "-lgcc_s", "-lgcc"]
    };
    let link = |argument: &str| println!("cargo::rustc-link-arg={argument}");
    // As a group at the end of the command, so that their order does not matter.
    link("-Wl,--start-group");
    for library in BUNDLED {
        let archive = format!("{folder}/lib{library}.a");
        println!("cargo::rerun-if-changed={archive}");
        link(&archive);
    }
    link("-l:libstdc++.a");
    of_the_system.iter().copied().for_each(link);
    link("-Wl,--end-group");
}

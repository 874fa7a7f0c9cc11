//! Links the system's PROJ, the same one that GDAL uses.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if let Err(error) = pkg_config::Config::new().atleast_version("8").probe("proj") {
        println!("cargo::warning=pkg-config did not find PROJ; trying the linker's path: {error}");
        println!("cargo::rustc-link-lib=proj");
    }
}

//! What the program sets up before it runs, on Windows and in a package that brings its own GDAL.

pub fn prepare() {
    #[cfg(windows)]
    join_the_terminal();
    if option_env!("CPT_BUNDLED_LIBRARIES").is_some() {
        use_the_packages_gdal_data();
    }
}

/// The packaged program is a window program, so that a double click opens no console. Windows gives
/// such a program no terminal unless it asks for that of its parent.
#[cfg(windows)]
#[expect(unsafe_code, reason = "the standard library does not wrap this call")]
fn join_the_terminal() {
    const PARENT_PROCESS: u32 = u32::MAX;
    // SAFETY: this is the function's signature in `consoleapi.h`, and it takes no pointer.
    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn AttachConsole(process: u32) -> i32;
    }
    // It fails if there is no terminal, or the program has one already. Neither is a fault.
    AttachConsole(PARENT_PROCESS);
}

/// Overrides `GDAL_DATA`, which may name the tables of another GDAL, such as that of QGIS.
fn use_the_packages_gdal_data() {
    if let Ok(program) = std::env::current_exe() {
        let folder = program.with_file_name("gdal-data");
        // This fails only for text with a NUL in it, which no path has.
        gdal::config::set_config_option("GDAL_DATA", &folder.to_string_lossy()).ok();
    }
}

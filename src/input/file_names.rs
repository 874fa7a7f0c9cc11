//! The parts of a path that choose a reader, and that go into messages.

use std::path::Path;

/// In lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Without its folder, because warnings and captions go into the exports.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Starts each warning with the file's name.
pub fn name_file(warnings: &mut [String], path: &Path) {
    for warning in warnings {
        *warning = format!("{}: {warning}", file_name(path));
    }
}

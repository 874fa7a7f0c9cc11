//! The files that a YAML file includes, so that a change to any of them is noticed.

use std::path::{Path, PathBuf};

use super::file_names::extension;
use super::text::Text;
use super::yaml::{self, MAX_INCLUDES};
use crate::files::read_limited;

/// `path`, and every file that it includes, directly or not. Some need not exist: one that appears
/// is a change too.
pub fn with_includes(path: &Path) -> Vec<PathBuf> {
    let mut files = vec![path.to_owned()];
    if !yaml::is_yaml(&extension(path)) {
        return files;
    }
    let mut next = 0;
    while next < files.len().min(MAX_INCLUDES) {
        for file in references(&files[next]) {
            if !files.contains(&file) {
                files.push(file);
            }
        }
        next += 1;
    }
    files
}

/// The files named after `!include` and `$ref`. They are found in the text, which is quicker than
/// parsing it, and works while the file is half edited.
fn references(file: &Path) -> Vec<PathBuf> {
    // A file that cannot be read refers to nothing, and its reader reports why.
    let Ok(Text { text, .. }) = read_limited(file).and_then(|bytes| Text::decode(&bytes)) else {
        return Vec::new();
    };
    let after = |mark| text.split(mark).skip(1);
    let names = after("!include").chain(after("$ref:")).filter_map(leading_name);
    names.take(MAX_INCLUDES).filter_map(|name| yaml::included(file, name)).collect()
}

/// The name that `text` starts with, in quotation marks or not.
fn leading_name(text: &str) -> Option<&str> {
    let line = text.trim_start().lines().next()?;
    let name = match line.strip_prefix(['"', '\'']) {
        Some(quoted) => quoted.split(['"', '\'']).next()?,
        None => line.split(" #").next()?.split([',', ']', '}']).next()?.trim_end(),
    };
    (!name.is_empty() && !name.starts_with('#')).then_some(name)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn includes_are_followed_from_the_file_that_names_them_and_round_a_circle() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name| folder.path().join(name);
        fs::create_dir(at("plant")).unwrap();
        fs::write(at("a.yaml"), "wind_farm: !include plant/my farm.yaml # new\nb: !include a.yaml")
            .unwrap();
        let farm = "t: [!include 'big.yaml', !include small.yml]\nu:\n- $ref: \"#/here\"\n- $ref: \"iea.yaml\"";
        fs::write(at("plant/my farm.yaml"), farm).unwrap();
        let expected =
            ["a.yaml", "plant/my farm.yaml", "plant/big.yaml", "plant/small.yml", "plant/iea.yaml"];
        assert_eq!(with_includes(&at("a.yaml")), expected.map(at));
    }
}

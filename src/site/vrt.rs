//! Finding the files that a VRT raster names, before GDAL follows them.

use std::collections::BTreeSet;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use quick_xml::events::Event;

use crate::error::{Error, Result};
use crate::files::{folder_of, read_limited};

/// How many VRTs may lie within each other.
pub const DEEPEST: usize = 4;

pub fn is_one(path: &Path) -> bool {
    // Opening a pipe would wait for ever.
    if !path.is_file() {
        return false;
    }
    let mut start = Vec::new();
    let read = fs::File::open(path).and_then(|file| file.take(1024).read_to_end(&mut start));
    read.is_ok() && String::from_utf8_lossy(&start).contains("<VRTDataset")
}

pub fn refusal(path: &Path, fault: &str) -> Error {
    let cure = "list the raster files themselves, or convert it to GeoTIFF";
    Error::new(format!("this VRT {fault}"), cure).in_file(path)
}

/// Fails if GDAL could find a source in it that is not listed.
pub fn sources(path: &Path) -> Result<BTreeSet<PathBuf>> {
    let refuse = |fault| refusal(path, fault);
    let text = String::from_utf8_lossy(&read_limited(path)?).into_owned();
    let mut reader = quick_xml::Reader::from_str(&text);
    let mut sources = BTreeSet::new();
    loop {
        let tag = match reader.read_event().map_err(|_| refuse("is not well-formed XML"))? {
            Event::Eof => break,
            Event::Start(tag) | Event::Empty(tag) => tag,
            _ => continue,
        };
        // GDAL ignores letter case, and takes an attribute for an element of the same name.
        let markup = tag.to_lowercase();
        let (name, attributes) = markup.split_once(char::is_whitespace).unwrap_or((&markup, ""));
        let names_a_source =
            |text: &str| text.contains("sourcefilename") || text.contains("sourcedataset");
        if names_a_source(attributes)
            || ["dempath", "geoloctransformer", "openoptions"].contains(&name)
        {
            return Err(refuse("names its sources in a way that cannot be checked"));
        }
        if names_a_source(name) {
            let start = reader.buffer_position() as usize;
            let written = text[start..].split('<').next().unwrap_or_default();
            let source = quick_xml::escape::unescape(written)
                .map_err(|_| refuse("is not well-formed XML"))?;
            let is_relative = attributes.replace('\'', "\"").contains("relativetovrt=\"1\"");
            sources.insert(if is_relative {
                folder_of(path).join(&*source)
            } else {
                PathBuf::from(&*source)
            });
        }
    }
    Ok(sources)
}

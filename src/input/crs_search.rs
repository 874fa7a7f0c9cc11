//! Coordinate systems found by name or code, in PROJ's database.

use std::ffi::{CStr, c_char};
use std::sync::LazyLock;

use gdal_sys::OSRCRSType;

use super::table::Title;
use crate::geometry::Crs;

/// A coordinate system to offer in a list.
#[derive(Debug, Clone, PartialEq)]
pub struct CrsMatch {
    pub crs: Crs,
    pub name: String,
    /// Where it is meant to be used.
    pub area: String,
}

struct Entry {
    about: CrsMatch,
    code: String,
    name: Title,
    area: Title,
    /// The name's words run together, so that "wgs84" and "utm32" are found however they are typed.
    run_together: String,
}

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(read_database);

/// The EPSG systems for maps whose code, name or area has every word of `query`, best first. The
/// first call reads the database, which takes a moment.
///
/// A PROJ string, WKT or another authority's code gives just that system.
pub fn search_crs(query: &str, limit: usize) -> Vec<CrsMatch> {
    let title = Title::new(query);
    let words: Vec<&str> = title.words().filter(|&word| word != "epsg").collect();
    if words.is_empty() {
        return Vec::new();
    }
    let whole = words.concat();
    let mut found: Vec<(u32, &Entry)> =
        ENTRIES.iter().filter_map(|entry| Some((entry.distance(&words, &whole)?, entry))).collect();
    found.sort_by_key(|(distance, entry)| {
        (*distance, entry.about.name.len(), entry.about.crs.epsg())
    });
    if found.is_empty() && query.contains([':', '+', '[']) {
        let spelt_out = |crs: Crs| CrsMatch { name: crs.name(), area: String::new(), crs };
        return Crs::parse(query).map(spelt_out).into_iter().take(limit).collect();
    }
    found.iter().take(limit).map(|(_, entry)| entry.about.clone()).collect()
}

impl Entry {
    /// 0 for a perfect match; `None` if a word is missing.
    fn distance(&self, words: &[&str], whole: &str) -> Option<u32> {
        if self.code == whole || self.run_together == whole {
            return Some(0);
        }
        let starts = |title: &Title, word: &str| title.words().any(|own| own.starts_with(word));
        let distance = |&word: &&str| {
            if self.name.words().any(|own| own == word) {
                Some(1)
            } else if starts(&self.name, word) || self.code.starts_with(word) {
                Some(2)
            } else if word.len() > 2 && self.run_together.contains(word) {
                Some(3)
            } else {
                (word.len() > 2 && starts(&self.area, word)).then_some(4)
            }
        };
        words.iter().map(distance).sum()
    }
}

#[expect(unsafe_code, reason = "the gdal crate does not wrap the list of coordinate systems")]
fn read_database() -> Vec<Entry> {
    let text = |pointer: *const c_char| {
        // SAFETY: it is called with the fields of an entry of the live list: null, or C strings.
        (!pointer.is_null())
            .then(|| unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned())
    };
    let entry = |info: &gdal_sys::OSRCRSInfo| {
        let kinds = [OSRCRSType::OSR_CRS_TYPE_PROJECTED, OSRCRSType::OSR_CRS_TYPE_GEOGRAPHIC_2D];
        let code =
            text(info.pszCode).filter(|_| info.bDeprecated == 0 && kinds.contains(&info.eType))?;
        let (name, area) = (text(info.pszName)?, text(info.pszAreaName).unwrap_or_default());
        Some(Entry {
            run_together: Title::new(&name).words().collect(),
            name: Title::new(&name),
            area: Title::new(&area),
            about: CrsMatch { crs: Crs::from_epsg(code.parse().ok()?), name, area },
            code,
        })
    };
    let mut count = 0;
    // SAFETY: GDAL returns null or `count` valid pointers, which are ours until the list is
    // destroyed. Everything is copied before then.
    unsafe {
        let list = gdal_sys::OSRGetCRSInfoListFromDatabase(
            c"EPSG".as_ptr(),
            std::ptr::null(),
            &raw mut count,
        );
        if list.is_null() {
            return Vec::new();
        }
        let entries = (0..count as usize).filter_map(|i| entry(&**list.add(i))).collect();
        gdal_sys::OSRDestroyCRSInfoList(list);
        entries
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn codes(query: &str, limit: usize) -> Vec<u32> {
        search_crs(query, limit).iter().filter_map(|found| found.crs.epsg()).collect()
    }

    #[test]
    fn a_code_or_the_words_of_a_name_put_the_system_first() {
        for (query, code) in [
            ("epsg:3763", 3763),
            ("4326", 4326),
            ("wgs84", 4326),
            ("WGS84 utm30n", 32630),
            ("utm 32 etrs89", 25832),
            ("british nat", 27700),
        ] {
            assert_eq!(codes(query, 1), [code], "{query}");
        }
    }

    #[test]
    fn a_country_finds_the_systems_used_there() {
        assert!(codes("Poland", 50).contains(&2180));
    }

    #[test]
    fn nonsense_finds_nothing_and_a_proj_string_finds_itself() {
        assert!(codes("", 5).is_empty() && codes("qqqq", 5).is_empty());
        assert_eq!(search_crs("+proj=tmerc +lon_0=11 +ellps=GRS80", 5).len(), 1);
    }
}

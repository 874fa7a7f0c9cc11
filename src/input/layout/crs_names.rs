//! The coordinate system that a table names in its titles or above them, by its code or in words.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::geometry::{Crs, Xy};
use crate::input::land::is_land;
use crate::input::table::Title;

/// Between a UTM zone on one datum and on another.
const DATUM_SHIFT_M: f64 = 1000.0;
/// Between WGS 84 and the datums that are taken to be the same.
const SAME_DATUM_M: f64 = 3.0;

/// Names are compared in lower case and with their words run together.
const GRIDS: [(&str, u32); 17] = [
    ("osgb britishnationalgrid", 27700),
    ("irishtransversemercator irenet95", 2157),
    ("lambert93", 2154),
    ("lambert72", 31370),
    ("lambert2008", 3812),
    ("rdnew rijksdriehoek", 28992),
    ("sweref99tm", 3006),
    ("tm35fin", 3067),
    ("puwg1992 puwg92 cs92", 2180),
    ("lv95", 2056),
    ("lv03", 21781),
    ("pttm06 portugaltm06", 3763),
    ("nztm newzealandtransversemercator", 2193),
    ("ggrs87 egsa87", 2100),
    ("stereo70", 3844),
    ("lks94", 3346),
    ("htrs96tm croatiatm", 3765),
];

/// A datum, and the EPSG codes of its UTM zones.
struct Datum {
    names: &'static str,
    /// The zones north and south of the equator, each with the code that its number is added to.
    zones: [Option<(RangeInclusive<u32>, u32)>; 2],
}

const WGS_84: Datum =
    Datum { names: "wgs84 wgs1984", zones: [Some((1..=60, 32600)), Some((1..=60, 32700))] };
const DATUMS: [Datum; 8] = [
    WGS_84,
    Datum { names: "etrs euref", zones: [Some((28..=37, 25800)), None] },
    Datum { names: "ed50 ed1950", zones: [Some((28..=38, 23000)), None] },
    Datum { names: "nad83 nad1983", zones: [Some((1..=23, 26900)), None] },
    Datum { names: "nad27 nad1927", zones: [Some((1..=22, 26700)), None] },
    Datum { names: "sirgas", zones: [Some((11..=22, 31954)), Some((17..=25, 31960))] },
    Datum { names: "gda94 mga94", zones: [None, Some((48..=58, 28300))] },
    Datum { names: "gda2020 mga2020", zones: [None, Some((46..=59, 7800))] },
];

/// A system that a file names in words.
#[derive(Debug, Clone, PartialEq)]
pub struct NamedCrs {
    pub crs: Crs,
    /// The file names a UTM zone and no datum.
    assumes_datum: bool,
    /// A turbine, to tell whether another system comes to the same.
    position: Xy,
}

/// The system of a heading or title such as "Easting (EPSG:25832)", if all that name one agree.
pub fn by_code<'a>(lines: impl Iterator<Item = &'a String>) -> Option<Crs> {
    let mut codes = BTreeSet::new();
    for title in lines.map(|line| Title::new(line)) {
        let named = title.pairs().filter(|&(word, _)| word == "epsg");
        codes.extend(named.map(|(_, code)| format!("EPSG:{code}")));
    }
    Crs::parse(&only(codes)?).ok()
}

impl NamedCrs {
    /// Reads "UTM 32 Euref89", "UTM (south)-WGS84 Zone: 24" or "Lambert 93". `None` if the lines name
    /// several systems, or leave open which one they mean.
    pub fn in_lines<'a>(lines: impl Iterator<Item = &'a String>, position: Xy) -> Option<Self> {
        let titles: Vec<Title> = lines.map(|line| Title::new(line)).collect();
        let grids =
            GRIDS.iter().filter(|(names, _)| mentions(&titles, names)).map(|&(_, code)| code);
        let mut codes: BTreeSet<u32> = grids.chain(gauss_krueger(&titles, position)).collect();
        let zones: BTreeSet<u32> =
            titles.iter().filter_map(zone_in).map(|(zone, _)| zone).collect();
        let mut datums: Vec<&Datum> =
            DATUMS.iter().filter(|datum| mentions(&titles, datum.names)).collect();
        // Beside another datum, WGS 84 is that of a column of latitudes.
        datums.drain(..usize::from(datums.len() > 1 && datums[0].names == WGS_84.names));
        let assumes_datum = !zones.is_empty() && datums.is_empty();
        for &zone in &zones {
            let datum = if datums.is_empty() { &WGS_84 } else { only(datums.clone())? };
            let is_south = titles.iter().filter_map(zone_in).find_map(|(_, is_south)| is_south);
            codes.insert(datum.code(zone, is_south, position)?);
        }
        Some(Self { crs: Crs::from_epsg(only(codes)?), assumes_datum, position })
    }

    /// This system if it is the one to use: where the user states none, and the working system does
    /// not come to the same.
    pub fn weigh(
        &self,
        stated: Option<&Crs>,
        working: Option<&Crs>,
        warnings: &mut Vec<String>,
    ) -> Option<&Crs> {
        let agrees = |other: &Crs| {
            let moved = self.crs.transform(self.position.into(), other);
            let allowed_m = if self.assumes_datum { DATUM_SHIFT_M } else { SAME_DATUM_M };
            moved.is_ok_and(|[x, y]| Xy::new(x, y).distance_m(self.position) < allowed_m)
        };
        match stated {
            Some(stated) if !agrees(stated) => {
                warnings.push(format!(
                    "the file names {}, but was read in {stated} as you set",
                    self.crs
                ));
                None
            }
            Some(_) => None,
            None if working.is_some_and(agrees) => None,
            None => {
                warnings.extend(self.assumes_datum.then(|| {
                    format!("the file names a UTM zone but no datum, so it was read in {}; an older datum would move it by some 200 m", self.crs)
                }));
                Some(&self.crs)
            }
        }
    }
}

impl Datum {
    /// Where the hemisphere is not named, it is the one that puts `position` on land.
    fn code(&self, zone: u32, is_south: Option<bool>, position: Xy) -> Option<u32> {
        let code = |zones: &Option<(RangeInclusive<u32>, u32)>| {
            zones.as_ref().filter(|(zones, _)| zones.contains(&zone)).map(|(_, base)| base + zone)
        };
        let is_habitable = |code: &u32| {
            Crs::from_epsg(*code)
                .lon_lat(position)
                .is_ok_and(|at| (-60.0..75.0).contains(&at.lat_deg) && is_land(at))
        };
        match (self.zones.each_ref().map(code), is_south) {
            ([Some(north), Some(south)], None) => {
                only([north, south].into_iter().filter(is_habitable))
            }
            ([Some(north), Some(south)], Some(is_south)) => {
                Some(if is_south { south } else { north })
            }
            ([north, south], _) => north.or(south),
        }
    }
}

/// A UTM zone's number, and whether it is said to be south of the equator.
fn zone_in(title: &Title) -> Option<(u32, Option<bool>)> {
    if !title.has("utm* mga") {
        return None;
    }
    let words: Vec<&str> = title.words().collect();
    let (at, zone) = (1..words.len()).find_map(|at| {
        let zone = words[at].parse().ok().filter(|zone| (1..=60).contains(zone))?;
        ["utm", "utmzone", "mga", "zone", "zona", "z", "fuso", "huso", "fuseau"]
            .contains(&words[at - 1])
            .then_some((at, zone))
    })?;
    // windPRO writes "UTM (north)". The letters after N are bands of northern latitudes; S is one
    // too, but is far more often written for south.
    let after_utm =
        title.pairs().find_map(|(word, next)| (word == "utm" && next.len() > 1).then_some(next));
    let side = |word: &str| match word {
        "s" | "south" | "sud" | "sul" | "sur" | "g" | "h" | "j" | "k" | "l" => Some(true),
        "n" | "north" | "nord" | "norte" | "p" | "q" | "r" | "t" | "u" | "v" | "w" => Some(false),
        _ => None,
    };
    // In "UTM 24 (north)" over a column of northings, the word is the axis.
    let after_zone = words
        .get(at + 1)
        .copied()
        .filter(|word| word.len() == 1 || title.is_unbracketed(at + 1) && !title.has("x y"));
    Some((zone, after_utm.and_then(side).or_else(|| side(after_zone?))))
}

/// Germany's old grid, whose eastings start with the number of their zone.
fn gauss_krueger(titles: &[Title], position: Xy) -> Option<u32> {
    let zone = (position.x / 1e6) as u32;
    (mentions(titles, "dhdn potsdam") && (2..=5).contains(&zone)).then(|| 31464 + zone)
}

/// Whether one of `names` starts at a word of one of the titles.
fn mentions(titles: &[Title], names: &str) -> bool {
    titles.iter().any(|title| {
        let words: Vec<&str> = title.words().collect();
        let mut tails = (0..words.len())
            .map(|start| words[start..].iter().take(4).copied().collect::<String>());
        tails.any(|tail| names.split(' ').any(|name| tail.starts_with(name)))
    })
}

fn only<T>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut items = items.into_iter();
    items.next().filter(|_| items.next().is_none())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn code(line: &str, x: f64, y: f64) -> Option<u32> {
        NamedCrs::in_lines([line.to_owned()].iter(), Xy::new(x, y))?.crs.epsg()
    }

    /// PROJ's database is the independent source.
    #[test]
    fn each_name_of_the_registry_gives_its_own_code() {
        let zones = DATUMS.iter().flat_map(|datum| datum.zones.iter().flatten());
        let ends = zones.flat_map(|(zones, base)| [base + zones.start(), base + zones.end()]);
        for epsg in ends.chain(GRIDS.map(|(_, code)| code)).filter(|&epsg| epsg != 3844) {
            let name = Crs::from_epsg(epsg).name();
            assert_eq!(code(&name, 500_000.0, 5_000_000.0), Some(epsg), "{name}");
        }
    }

    #[test]
    fn systems_are_known_as_people_write_them() {
        for (line, y, epsg) in [
            ("X (øst) koordinat UTM 32 Euref89", 6_213_300.0, Some(25832)),
            ("UTM (south)-WGS84 Zone: 24", 9_400_000.0, Some(32724)),
            ("Y UTM 24 (north)", 9_400_000.0, Some(32724)),
            ("ETRS_1989_UTM_Zone_33N", 5_683_300.0, Some(25833)),
            ("UTM30U ED50", 6_184_410.0, Some(23030)),
            ("Stereo 70", 500_000.0, Some(3844)),
            ("UTM 32 or Lambert 93", 5_683_300.0, None),
            ("UTM 32 NAD83", 5_683_300.0, None),
            ("UTM WGS84", 5_683_300.0, None),
            ("Zone 3 of the farm", 5_683_300.0, None),
        ] {
            assert_eq!(code(line, 500_000.0, y), epsg, "{line}");
        }
        assert_eq!(code("Gauß-Krüger (DHDN)", 3_507_040.0, 5_683_300.0), Some(31467));
    }
}

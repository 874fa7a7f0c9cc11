//! The classes of the land cover products, and what each means for a lidar.

use super::{Class, LandCover};
use crate::geometry::Raster;
use crate::project::{self, Choice, Legend};

/// Class codes with the legend that explains them.
#[derive(Debug, Clone)]
pub struct Classified {
    pub codes: Raster<u16>,
    pub legend: Legend,
    /// Whether CORINE was taken only because the project names no legend.
    pub legend_is_assumed: bool,
}

/// What a class is to a campaign.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LandKind {
    Open,
    BuiltUp,
    Forest,
    Wetland,
    /// Water that may be a lake, a river or the sea.
    Water,
    Sea,
}

use LandKind::{BuiltUp, Forest, Open, Sea, Water, Wetland};

/// Code, name, the provider's colour, and meaning.
type Entry = (u16, &'static str, u32, LandKind);

/// In the order of the grid codes, which count from 1.
const CORINE: [Entry; 44] = [
    (111, "Continuous urban fabric", 0xE6004D, BuiltUp),
    (112, "Discontinuous urban fabric", 0xFF0000, BuiltUp),
    (121, "Industrial or commercial units", 0xCC4DF2, BuiltUp),
    (122, "Road and rail networks", 0xCC0000, BuiltUp),
    (123, "Port areas", 0xE6CCCC, BuiltUp),
    (124, "Airports", 0xE6CCE6, BuiltUp),
    (131, "Mineral extraction sites", 0xA600CC, Open),
    (132, "Dump sites", 0xA64D00, Open),
    (133, "Construction sites", 0xFF4DFF, Open),
    (141, "Green urban areas", 0xFFA6FF, Open),
    (142, "Sport and leisure facilities", 0xFFE6FF, Open),
    (211, "Non-irrigated arable land", 0xFFFFA8, Open),
    (212, "Permanently irrigated land", 0xFFFF00, Open),
    (213, "Rice fields", 0xE6E600, Open),
    (221, "Vineyards", 0xE68000, Open),
    (222, "Fruit trees and berry plantations", 0xF2A64D, Open),
    (223, "Olive groves", 0xE6A600, Open),
    (231, "Pastures", 0xE6E64D, Open),
    (241, "Annual and permanent crops", 0xFFE6A6, Open),
    (242, "Complex cultivation patterns", 0xFFE64D, Open),
    (243, "Agriculture with natural vegetation", 0xE6CC4D, Open),
    (244, "Agro-forestry areas", 0xF2CCA6, Open),
    (311, "Broad-leaved forest", 0x80FF00, Forest),
    (312, "Coniferous forest", 0x00A600, Forest),
    (313, "Mixed forest", 0x4DFF00, Forest),
    (321, "Natural grasslands", 0xCCF24D, Open),
    (322, "Moors and heathland", 0xA6FF80, Open),
    (323, "Sclerophyllous vegetation", 0xA6E64D, Open),
    (324, "Transitional woodland-shrub", 0xA6F200, Open),
    (331, "Beaches, dunes, sands", 0xE6E6E6, Open),
    (332, "Bare rocks", 0xCCCCCC, Open),
    (333, "Sparsely vegetated areas", 0xCCFFCC, Open),
    (334, "Burnt areas", 0x000000, Open),
    (335, "Glaciers and perpetual snow", 0xA6E6CC, Open),
    (411, "Inland marshes", 0xA6A6FF, Wetland),
    (412, "Peat bogs", 0x4D4DFF, Wetland),
    (421, "Salt marshes", 0xCCCCFF, Wetland),
    (422, "Salines", 0xE6E6FF, Wetland),
    (423, "Intertidal flats", 0xA6A6E6, Wetland),
    (511, "Water courses", 0x00CCF2, Water),
    (512, "Water bodies", 0x80F2E6, Water),
    (521, "Coastal lagoons", 0x00FFA6, Sea),
    (522, "Estuaries", 0xA6FFE6, Sea),
    (523, "Sea and ocean", 0xE6F2FF, Sea),
];

pub const WORLDCOVER_SEA: u16 = 0;

const WORLDCOVER: [Entry; 12] = [
    (WORLDCOVER_SEA, "Open sea", 0x4682C8, Sea),
    (10, "Tree cover", 0x006400, Forest),
    (20, "Shrubland", 0xFFBB22, Open),
    (30, "Grassland", 0xFFFF4C, Open),
    (40, "Cropland", 0xF096FF, Open),
    (50, "Built-up", 0xFA0000, BuiltUp),
    (60, "Bare or sparse vegetation", 0xB4B4B4, Open),
    (70, "Snow and ice", 0xF0F0F0, Open),
    (80, "Permanent water bodies", 0x0064C8, Water),
    (90, "Herbaceous wetland", 0x0096A0, Wetland),
    (95, "Mangroves", 0x00CF75, Forest),
    (100, "Moss and lichen", 0xFAE6A0, Open),
];

const GLC2000: [Entry; 22] = [
    (1, "Broadleaved evergreen trees", 0x006300, Forest),
    (2, "Broadleaved deciduous trees, closed", 0x009600, Forest),
    (3, "Broadleaved deciduous trees, open", 0xAEFF63, Forest),
    (4, "Needle-leaved evergreen trees", 0x8A4412, Forest),
    (5, "Needle-leaved deciduous trees", 0xCC7E5F, Forest),
    (6, "Mixed trees", 0x8CBE00, Forest),
    (7, "Trees flooded by fresh water", 0x7795FF, Forest),
    (8, "Trees flooded by saline water", 0x0046C8, Forest),
    (9, "Mosaic of trees and other vegetation", 0x00E600, Forest),
    (10, "Burnt trees", 0x000000, Forest),
    (11, "Evergreen shrubs", 0xFF7600, Open),
    (12, "Deciduous shrubs", 0xFFB200, Open),
    (13, "Herbaceous cover", 0xFFEA9E, Open),
    (14, "Sparse herbs or shrubs", 0xDECAA1, Open),
    (15, "Flooded shrubs or herbs", 0x009696, Wetland),
    (16, "Cultivated and managed areas", 0xFFE0E5, Open),
    (17, "Mosaic of cropland and trees", 0xFF74E8, Open),
    (18, "Mosaic of cropland and shrubs or grass", 0xCA8AFF, Open),
    (19, "Bare areas", 0xB4B4B4, Open),
    (20, "Water bodies", 0x8AE3FF, Water),
    (21, "Snow and ice", 0xF0F0F0, Open),
    (22, "Artificial surfaces", 0xFF0000, BuiltUp),
];

/// With the four classes that occur only in Alaska.
const NLCD: [Entry; 20] = [
    (11, "Open water", 0x466B9F, Water),
    (12, "Perennial ice and snow", 0xD1DEF8, Open),
    (21, "Developed, open space", 0xDEC5C5, Open),
    (22, "Developed, low intensity", 0xD99282, BuiltUp),
    (23, "Developed, medium intensity", 0xEB0000, BuiltUp),
    (24, "Developed, high intensity", 0xAB0000, BuiltUp),
    (31, "Barren land", 0xB3AC9F, Open),
    (41, "Deciduous forest", 0x68AB5F, Forest),
    (42, "Evergreen forest", 0x1C5F2C, Forest),
    (43, "Mixed forest", 0xB5C58F, Forest),
    (51, "Dwarf scrub", 0xAF963C, Open),
    (52, "Shrub and scrub", 0xCCB879, Open),
    (71, "Grassland", 0xDFDFC2, Open),
    (72, "Sedge", 0xD1D182, Open),
    (73, "Lichens", 0xA3CC51, Open),
    (74, "Moss", 0x82BA9E, Open),
    (81, "Pasture and hay", 0xDCD939, Open),
    (82, "Cultivated crops", 0xAB6C28, Open),
    (90, "Woody wetlands", 0xB8D9EB, Forest),
    (95, "Emergent herbaceous wetlands", 0x6C9FB8, Wetland),
];

pub fn title(legend: Legend) -> &'static str {
    Legend::OPTIONS.iter().find(|(option, _)| *option == legend).map_or("", |(_, title)| title)
}

fn entry(legend: Legend, code: u16) -> Option<&'static Entry> {
    let entries: &[Entry] = match legend {
        Legend::Corine if (1..=44).contains(&code) => return CORINE.get(usize::from(code) - 1),
        Legend::Corine => &CORINE,
        Legend::WorldCover => &WORLDCOVER,
        Legend::Glc2000 => &GLC2000,
        Legend::Nlcd => &NLCD,
    };
    entries.iter().find(|entry| entry.0 == code)
}

/// `None` for a code that the legend does not have.
pub fn kind_of(legend: Legend, code: u16) -> Option<LandKind> {
    entry(legend, code).map(|entry| entry.3)
}

/// Whether the product writes `code` where it has no class.
pub fn means_no_data(legend: Legend, code: u16) -> bool {
    match legend {
        Legend::Corine => matches!(code, 48 | 128 | 255 | 999),
        Legend::WorldCover => false,
        Legend::Glc2000 => code == 23,
        Legend::Nlcd => matches!(code, 0 | 127 | 250 | 255),
    }
}

/// The class of `code`, with the project's rules applied; a later rule overrides an earlier one.
pub fn class(legend: Legend, code: u16, settings: &project::Site) -> Class {
    let (main_code, name, colour, kind) =
        entry(legend, code).copied().unwrap_or((code, "Not in the legend", 0x999999, Open));
    let rules = (settings.classes.iter().rev())
        .filter(|rule| entry(legend, rule.code).map_or(rule.code, |entry| entry.0) == main_code);
    let (usual_height_m, is_usually_excluded) = match (kind, settings.built_height_m) {
        (Open, _) | (BuiltUp, None) => (0.0, false),
        (BuiltUp, Some(height_m)) => (height_m, true),
        (Forest, _) => (settings.forest_height_m, true),
        (Wetland | Water | Sea, _) => (0.0, true),
    };
    let [_, colour @ ..] = colour.to_be_bytes();
    Class {
        code,
        name,
        colour,
        is_built_up: kind == BuiltUp,
        canopy_m: rules.clone().find_map(|rule| rule.height_m).unwrap_or(usual_height_m) as f32,
        excluded: rules.clone().find_map(|rule| rule.excluded).unwrap_or(is_usually_excluded),
    }
}

/// A value for each code that occurs, to look up at every cell of a mesh.
pub struct ByCode<T>(Vec<Option<T>>);

impl<T: Copy> ByCode<T> {
    pub fn new(entries: impl IntoIterator<Item = (u16, T)>) -> Self {
        let mut table = vec![None; usize::from(LandCover::NO_DATA) + 1];
        for (code, value) in entries {
            table[usize::from(code)] = Some(value);
        }
        Self(table)
    }

    #[inline]
    pub fn get(&self, code: u16) -> Option<T> {
        self.0[usize::from(code)]
    }
}

impl ByCode<LandKind> {
    pub fn kinds(legend: Legend) -> Self {
        Self::new((0..=CORINE[43].0).filter_map(|code| Some((code, kind_of(legend, code)?))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::ClassRule;

    fn codes_where(legend: Legend, test: impl Fn(&Class) -> bool) -> Vec<u16> {
        (0..1000).filter(|&code| test(&class(legend, code, &project::Site::default()))).collect()
    }

    #[test]
    fn forest_has_a_canopy_and_is_excluded_with_wetland_and_water() {
        let forest = |legend| codes_where(legend, |class| class.canopy_m == 20.0 && class.excluded);
        let wet = |legend| codes_where(legend, |class| class.canopy_m == 0.0 && class.excluded);
        assert_eq!(forest(Legend::Corine), [23, 24, 25, 311, 312, 313]);
        let three_digits = [411, 412, 421, 422, 423, 511, 512, 521, 522, 523];
        assert_eq!(wet(Legend::Corine), (35..=44).chain(three_digits).collect::<Vec<_>>());
        assert_eq!(
            (forest(Legend::WorldCover), wet(Legend::WorldCover)),
            (vec![10, 95], vec![0, 80, 90])
        );
        assert_eq!(
            (forest(Legend::Glc2000), wet(Legend::Glc2000)),
            ((1..=10).collect(), vec![15, 20])
        );
        assert_eq!((forest(Legend::Nlcd), wet(Legend::Nlcd)), (vec![41, 42, 43, 90], vec![11, 95]));
    }

    #[test]
    fn a_rule_applies_in_either_corine_coding() {
        let classes = vec![
            ClassRule { code: 312, height_m: Some(28.0), excluded: None },
            ClassRule { code: 24, height_m: None, excluded: Some(false) },
        ];
        let settings = project::Site { classes, ..project::Site::default() };
        for code in [24, 312] {
            let conifers = class(Legend::Corine, code, &settings);
            assert_eq!((conifers.code, conifers.canopy_m, conifers.excluded), (code, 28.0, false));
        }
        assert_eq!(class(Legend::Corine, 23, &settings).canopy_m, 20.0);
    }
}

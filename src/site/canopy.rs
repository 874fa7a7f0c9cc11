//! Looking for values in a canopy raster that cannot be heights in the unit that is assumed.
//!
//! The usual cause is a file in decimetres. Leaving such values out would fell the tallest trees.

use crate::error::{Error, Result};
use crate::project;

/// No tree is taller, and hardly a building.
const TALLEST_M: f32 = 200.0;
/// Few forests are taller.
const TALL_M: f32 = 80.0;
/// Subtracting two laser scans leaves noise, but none this deep.
const DEEPEST_M: f32 = -10.0;
/// Anything lower is grass.
const LOWEST_TREE_M: f32 = 0.5;
/// Files of bytes mean "no data" by this, and some do not declare it.
const BYTE_MARKER: f32 = 255.0;

/// Counts of the pixels that were read.
#[derive(Debug, Clone, Copy, Default)]
pub struct CanopyCensus {
    known: usize,
    trees: usize,
    tall: usize,
    too_tall: usize,
    too_deep: usize,
    byte_markers: usize,
    highest_m: f32,
}

impl CanopyCensus {
    /// Counts a pixel. Returns its height, or NaN if it has none.
    pub fn count(&mut self, stored: f32, height_m: f32) -> f32 {
        // The ends of the number types, and the other usual markers of no data.
        let is_marker =
            !(-999.0..1e6).contains(&stored) || [-999.0, 32_767.0, 65_535.0].contains(&stored);
        if is_marker {
            return f32::NAN;
        }
        if stored == BYTE_MARKER && height_m > TALLEST_M {
            self.byte_markers += 1;
            return f32::NAN;
        }
        self.known += 1;
        self.trees += usize::from(height_m > LOWEST_TREE_M);
        self.tall += usize::from(height_m > TALL_M);
        self.too_tall += usize::from(height_m > TALLEST_M);
        self.too_deep += usize::from(height_m < DEEPEST_M);
        self.highest_m = self.highest_m.max(height_m);
        if height_m < DEEPEST_M { f32::NAN } else { height_m }
    }

    /// An error if the values make no sense, and else warnings about those few that do not.
    pub fn judge(&self, unit_is_chosen: bool, has_land_cover: bool) -> Result<Vec<String>> {
        let Self { known, trees, tall, too_tall, too_deep, byte_markers, highest_m } = *self;
        let unit = project::Site::CANOPY_UNIT.path();
        let cure = format!(
            "set {unit} (LANDFIRE stores decimetres: \"dm\"), or check that the band holds heights above the ground"
        );
        if too_tall * 100 > trees {
            let problem = format!("its values would be trees up to {highest_m:.0} m tall");
            return Err(Error::new(problem, cure).of_setting(unit));
        }
        if too_deep * 100 > known {
            let problem = "many of its values are far below 0";
            return Err(Error::new(problem, "check the band, and the file's value for no data"));
        }
        if byte_markers > 0 && !has_land_cover {
            return Err(Error::new(
                "it holds the value 255, which is no tree's height in metres",
                format!("set {unit}; or, if it means no data, declare that in the file or choose a land cover"),
            )
            .of_setting(unit));
        }
        let mut warnings = Vec::new();
        if too_tall > 0 {
            warnings.push(format!(
                "the canopy raster has a few heights above {TALLEST_M} m, up to {highest_m:.0} m; they are kept, and block beams"
            ));
        } else if tall * 20 > trees && !unit_is_chosen {
            warnings.push(format!("the canopy raster has many trees above {TALL_M} m; {cure}"));
        }
        if too_deep > 0 {
            warnings.push(format!(
                "the canopy raster has a few values below {DEEPEST_M} m, which are taken as no data"
            ));
        }
        if byte_markers > 0 {
            warnings.push(format!(
                "the canopy raster's value 255 is taken as no data, so the land cover's heights hold there; if it is a height, set {unit}"
            ));
        }
        Ok(warnings)
    }
}

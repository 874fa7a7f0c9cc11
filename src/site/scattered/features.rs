//! Contours and spot heights from any vector file.

use gdal::Dataset;
use gdal::vector::{Geometry, LayerAccess, geometry_type_has_z};

use super::KnownHeights;
use crate::error::{Error, Result};
use crate::geometry::{Xy, Xyz};
use crate::site::bands::{self, BandChoice, Theme, WantedBand};

/// Stands among the attributes for the heights in the shapes themselves.
const OWN_Z: &str = "geometry";

/// The attributes, and the shapes' own heights if they have any.
pub fn height_choices(dataset: &Dataset) -> Vec<BandChoice> {
    let mut choices = bands::attributes(dataset);
    choices.extend(has_own_heights(dataset).then(|| BandChoice::named(OWN_Z)));
    choices
}

fn has_own_heights(dataset: &Dataset) -> bool {
    const MOST_TRIED: usize = 1000;
    let is_raised = |geometry: &Geometry| {
        let mut lines = Vec::new();
        lines_of(geometry, &mut lines);
        lines.iter().flatten().any(|at| at.z != 0.0 && !at.z.is_nan())
    };
    dataset.layers().any(|mut layer| {
        (layer.features().take(MOST_TRIED))
            .any(|feature| feature.geometry_by_index(0).is_ok_and(is_raised))
    })
}

impl KnownHeights<'_> {
    pub fn read_features(&mut self, dataset: &Dataset, wanted: WantedBand) -> Result<()> {
        let choices = height_choices(dataset);
        let chosen = match wanted.among(&choices, "attribute") {
            Err(_) if wanted.band.is_none() && choices.contains(&BandChoice::named(OWN_Z)) => OWN_Z,
            // A file's only attribute is as likely to be a serial number.
            Ok(0) if wanted.band.is_none() && !is_plain(&choices[0].title) => {
                return Err(wanted.question(&choices, "attribute"));
            }
            found => &choices[found?].title,
        };
        let attribute = Some(chosen).filter(|&name| name != OWN_Z);
        let reader = self.reader;
        reader.for_each_feature(dataset, Some(self.near()), attribute, |feature| {
            let mut lines = Vec::new();
            lines_of(feature.geometry, &mut lines);
            if let Some(name) = attribute {
                let z = feature.attribute.map_or(Ok(f64::NAN), |text| height_in(text, name))?;
                lines.iter_mut().flatten().for_each(|at| at.z = z);
            }
            lines.iter().try_for_each(|line| self.add(line, feature.crs))
        })
    }
}

fn is_plain(name: &str) -> bool {
    name == OWN_Z || Theme::Elevation.is_named(name)
}

fn height_in(text: &str, attribute: &str) -> Result<f64> {
    text.trim().replace(',', ".").parse().map_err(|_| {
        let problem = format!("{text:?} in {attribute} is not a height");
        Error::new(problem, "choose the attribute that holds the heights")
            .of_setting(Theme::Elevation.band_setting().path())
    })
}

/// Every point, line and ring in a geometry. Heights are NaN where it has none.
fn lines_of(geometry: &Geometry, lines: &mut Vec<Vec<Xyz>>) {
    if geometry.is_empty() {
        return;
    }
    match geometry.geometry_count() {
        0 => {
            let (mut positions, has_z) =
                (Vec::new(), geometry_type_has_z(geometry.geometry_type()));
            geometry.get_points(&mut positions);
            let vertex = |(x, y, z)| Xy::new(x, y).with_z(if has_z { z } else { f64::NAN });
            lines.push(positions.into_iter().map(vertex).collect());
        }
        count => (0..count).for_each(|index| lines_of(&geometry.get_geometry(index), lines)),
    }
}

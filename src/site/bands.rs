//! Choosing among the bands of a raster, the variables of a NetCDF file, or the attributes of a
//! vector file. The first is never taken for want of a better: it may be the slope.

use std::path::PathBuf;

use gdal::raster::ColorInterpretation;
use gdal::{Dataset, Metadata};

use crate::error::{Error, Result};
use crate::project::{self, Band, ElevationSource, LandCoverSource, Setting};

/// What a source is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Theme {
    Elevation,
    LandCover,
    Canopy,
}

impl Theme {
    pub const ALL: [Self; 3] = [Self::Elevation, Self::LandCover, Self::Canopy];

    pub fn source_setting(self) -> Setting {
        match self {
            Self::Elevation => project::Site::ELEVATION,
            Self::LandCover => project::Site::LAND_COVER,
            Self::Canopy => project::Site::CANOPY,
        }
    }

    pub fn band_setting(self) -> Setting {
        match self {
            Self::Elevation => project::Site::ELEVATION_BAND,
            Self::LandCover => project::Site::LAND_COVER_BAND,
            Self::Canopy => project::Site::CANOPY_BAND,
        }
    }

    /// None for a public source.
    pub fn files(self, site: &project::Site) -> &[PathBuf] {
        match (self, &site.elevation, &site.land_cover) {
            (Self::Elevation, ElevationSource::Files(files), _)
            | (Self::LandCover, _, LandCoverSource::Files(files)) => files,
            (Self::Elevation | Self::LandCover, ..) => &[],
            (Self::Canopy, ..) => site.canopy.as_slice(),
        }
    }

    pub fn band_mut(self, site: &mut project::Site) -> &mut Option<Band> {
        match self {
            Self::Elevation => &mut site.elevation_band,
            Self::LandCover => &mut site.land_cover_band,
            Self::Canopy => &mut site.canopy_band,
        }
    }

    /// Whether a band of this name plainly holds the theme.
    pub(super) fn is_named(self, name: &str) -> bool {
        let names = match self {
            Self::Elevation => {
                "elevation elev elevationm elevm dem dtm dsm z zm height heightm altitude alt \
                 orography orog terrain topo topography hgt contour level hoehe kote cota"
            }
            Self::LandCover => {
                "landcover landuse lc lulc lccsclass class classification code gridcode clc \
                 clccode code18 code12 code06 code00 code90 nlcd dn"
            }
            Self::Canopy => {
                "canopy canopyheight chm ch treeheight forestheight vegheight vegetationheight"
            }
        };
        let letters = name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
        names.split_whitespace().any(|known| known == letters)
    }
}

/// A band that the user may choose.
#[derive(Debug, Clone, PartialEq)]
pub struct BandChoice {
    pub band: Band,
    /// Its name, or its number with the range of its values.
    pub title: String,
}

impl BandChoice {
    pub(super) fn named(name: impl Into<String>) -> Self {
        let title = name.into();
        Self { band: Band::Name(title.clone()), title }
    }
}

/// What the project says about the band to read.
#[derive(Debug, Clone, Copy)]
pub struct WantedBand<'a> {
    pub theme: Theme,
    pub band: Option<&'a Band>,
    /// In a list of files, the band is meant for those that have several.
    pub is_for_a_list: bool,
}

impl WantedBand<'_> {
    /// The index of the chosen one, the only one, or the only one with a fitting name. `kind` is
    /// "band", "variable", "attribute" or "column".
    pub fn among(&self, choices: &[BandChoice], kind: &str) -> Result<usize> {
        let only = |fits: &dyn Fn(&str) -> bool| {
            let mut found = (0..choices.len())
                .filter(|&index| matches!(&choices[index].band, Band::Name(name) if fits(name)));
            found.next().filter(|_| found.next().is_none())
        };
        let numbered =
            |number: u32| (number as usize).checked_sub(1).filter(|&n| n < choices.len());
        let found = match self.band {
            band if choices.len() == 1 && (band.is_none() || self.is_for_a_list) => Some(0),
            None => only(&|name| self.theme.is_named(name)),
            Some(Band::Number(number)) => numbered(*number),
            Some(Band::Name(wanted)) => only(&|name| name == wanted)
                .or_else(|| only(&|name| name.to_lowercase() == wanted.trim().to_lowercase()))
                .or_else(|| numbered(wanted.trim().parse().ok()?)),
        };
        found.ok_or_else(|| self.question(choices, kind))
    }

    pub fn question(&self, choices: &[BandChoice], kind: &str) -> Error {
        const MOST_LISTED: usize = 12;
        let theme = self.theme.source_setting().label.to_lowercase();
        let problem = match self.band {
            Some(Band::Number(number)) => format!("it has no {kind} {number}"),
            Some(Band::Name(name)) => format!("it has no {kind} {name:?}"),
            None if choices.is_empty() => format!("it has no {kind} for the {theme}"),
            None => format!("it has {} {kind}s, and none is plainly the {theme}", choices.len()),
        };
        let titles = choices.iter().take(MOST_LISTED).map(|choice| choice.title.as_str());
        let titles: Vec<_> = titles.chain((choices.len() > MOST_LISTED).then_some("…")).collect();
        let cure = match titles.join(", ") {
            none if none.is_empty() => "check that it is the right file".into(),
            titles => format!("choose one of {titles}"),
        };
        Error::new(problem, cure).of_setting(self.theme.band_setting().path())
    }
}

/// The bands of a raster, except for transparency.
pub fn bands(dataset: &Dataset) -> Vec<BandChoice> {
    let mut bands: Vec<_> = dataset.rasterbands().flatten().collect();
    if let [_, .., last] = bands.as_slice()
        && last.color_interpretation() == ColorInterpretation::AlphaBand
    {
        bands.pop();
    }
    let name = |band: &gdal::raster::RasterBand| {
        let described = band.description().ok().filter(|name| !name.trim().is_empty());
        described.or_else(|| band.metadata_item("NETCDF_VARNAME", ""))
    };
    let names: Vec<_> = bands.iter().map(name).collect();
    let is_unique =
        |name: &String| names.iter().flatten().filter(|&other| other == name).count() == 1;
    let choice = |number: u32, name: &Option<String>| match name.clone().filter(is_unique) {
        Some(name) => BandChoice::named(name),
        None => BandChoice { band: Band::Number(number), title: number.to_string() },
    };
    (1..).zip(&names).map(|(number, name)| choice(number, name)).collect()
}

/// As [`bands`], with the values of the nameless ones, by which a user can tell them. This reads a
/// sample of their pixels.
pub fn bands_with_ranges(dataset: &Dataset) -> Vec<BandChoice> {
    const MOST_SAMPLED: usize = 24;
    let mut choices = bands(dataset);
    for (choice, band) in choices.iter_mut().zip(dataset.rasterbands().flatten()).take(MOST_SAMPLED)
    {
        // A band with no value has no range, and its number must do.
        if let (Band::Number(number), Ok(range)) = (&choice.band, band.compute_raster_min_max(true))
        {
            let [min, max] = [range.min, range.max].map(|value| (value * 10.0).round() / 10.0);
            choice.title = format!("{number} ({min} to {max})");
        }
    }
    choices
}

/// The rasters within a file that is none itself, each with the name by which GDAL opens it.
pub fn variables(dataset: &Dataset) -> (Vec<BandChoice>, Vec<String>) {
    let items = dataset.metadata_domain("SUBDATASETS").unwrap_or_default();
    let variable = |item: &String| {
        let (_, address) = item.split_once('=').filter(|(key, _)| key.ends_with("_NAME"))?;
        let name = address.rsplit(':').next()?.trim_matches(['/', '"']);
        Some((BandChoice::named(name), address.to_owned()))
    };
    items.iter().filter_map(variable).unzip()
}

/// The attributes of all the layers of a vector file.
pub fn attributes(dataset: &Dataset) -> Vec<BandChoice> {
    use gdal::vector::LayerAccess;
    let mut choices = Vec::new();
    for layer in dataset.layers() {
        for choice in layer.defn().fields().map(|field| BandChoice::named(field.name())) {
            if !choices.contains(&choice) {
                choices.push(choice);
            }
        }
    }
    choices
}

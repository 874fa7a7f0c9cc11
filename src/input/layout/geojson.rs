//! GeoJSON. It is read here and not by GDAL, which would fetch a `crs` that is a link.

use serde::Deserialize;
use serde::de::DeserializeSeed;
use serde_json::{Map, Value};

use super::errors::too_many;
use super::features::Features;
use crate::error::{Error, Result};
use crate::geometry::Crs;
use crate::input::budget::Budget;
use crate::input::number::{decimal, unambiguous};
use crate::input::text::Text;
use crate::project::MAX_TURBINES;

/// A collection, a feature or a geometry.
#[derive(Deserialize)]
struct Object {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default, alias = "geometries")]
    features: Vec<Object>,
    geometry: Option<Box<Object>>,
    coordinates: Option<Value>,
    properties: Option<Map<String, Value>>,
    id: Option<Value>,
    crs: Option<Value>,
}

pub fn read(bytes: &[u8]) -> Result<Features> {
    let Text { text, guessed_encoding } = Text::decode(bytes)?;
    if text.matches("\"Point\"").nth(MAX_TURBINES).is_some() {
        return Err(too_many("turbines.file"));
    }
    let counted = Budget::new().deserialize(&mut serde_json::Deserializer::from_str(&text));
    let root: Object = counted.and_then(|()| serde_json::from_str(&text)).map_err(|error| {
        Error::new(
            format!("cannot read it as GeoJSON: {error}"),
            "export the turbines again as GeoJSON",
        )
    })?;
    let members =
        if root.kind == "FeatureCollection" { &root.features } else { std::slice::from_ref(&root) };
    let mut features = Features { guessed_encoding, ..Features::new() };
    let (mut others, mut is_on_the_globe) = (0, true);
    for (number, member) in (1..).zip(members) {
        let place = format!("feature {number}");
        let positions = member.positions().ok_or_else(|| {
            Error::new("a point does not have two numbers", "export it again as GeoJSON").at(&place)
        })?;
        others += usize::from(positions.is_empty());
        let attributes = member.attributes();
        for position in positions {
            is_on_the_globe &= position.iter().all(|value| value.abs() <= 360.0);
            features.push(place.clone(), position, &attributes)?;
        }
    }
    features.left_out(others);
    // The standard allows WGS 84 alone, but map coordinates with no `crs` are common.
    features.crs = match &root.crs {
        Some(crs) => crs["properties"]["name"].as_str().and_then(crs_named),
        None => is_on_the_globe.then(Crs::wgs84),
    };
    Ok(features)
}

/// Reads `EPSG:32630`, `urn:ogc:def:crs:EPSG::32630` and their like.
fn crs_named(name: &str) -> Option<Crs> {
    match name.rsplit([':', '/']).next()? {
        "CRS84" => Some(Crs::wgs84()),
        code if name.to_uppercase().contains("EPSG") => Crs::parse(&format!("EPSG:{code}")).ok(),
        _ => None,
    }
}

impl Object {
    /// `None` if a point is malformed.
    fn positions(&self) -> Option<Vec<[f64; 2]>> {
        let number = |value: &Value| value.as_f64().or_else(|| decimal(value.as_str()?));
        let position = |value: &Value| Some([number(&value[0])?, number(&value[1])?]);
        match self.kind.as_str() {
            "Point" => Some(vec![position(self.coordinates.as_ref()?)?]),
            "MultiPoint" => self.coordinates.as_ref()?.as_array()?.iter().map(position).collect(),
            _ => {
                let parts = self.geometry.as_deref().into_iter().chain(&self.features);
                Some(parts.map(Self::positions).collect::<Option<Vec<_>>>()?.concat())
            }
        }
    }

    fn attributes(&self) -> Vec<(String, String)> {
        let text = |(title, value): (&str, &Value)| match value {
            Value::String(text) => Some((title.to_owned(), text.clone())),
            _ => Some((title.to_owned(), unambiguous(value.as_f64()?))),
        };
        let properties =
            self.properties.iter().flatten().map(|(title, value)| (title.as_str(), value));
        self.id.iter().map(|id| ("id", id)).chain(properties).filter_map(text).collect()
    }
}

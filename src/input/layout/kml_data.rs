//! The attributes of a KML file's points, for a GDAL without the LIBKML driver. Its plain KML driver
//! gives only names and descriptions, and hub heights would be lost.

use std::collections::HashMap;

use quick_xml::events::Event;
use quick_xml::{Reader, XmlVersion};

use crate::error::{Error, Result};

/// Titles and values.
type Attributes = Vec<(String, String)>;

/// The `ExtendedData` of placemarks, by the positions of their points.
#[derive(Default)]
pub struct KmlData {
    /// `None` where placemarks with different data share a position.
    by_position: HashMap<[u64; 2], Option<Attributes>>,
}

impl KmlData {
    pub fn add_file(&mut self, kml: &str) -> Result<()> {
        self.read(kml).map_err(|_| Error::new("it is not well-formed XML", "export it again"))
    }

    pub fn at(&self, position: [f64; 2]) -> Result<&[(String, String)]> {
        match self.by_position.get(&key(position)) {
            None => Ok(&[]),
            Some(Some(attributes)) => Ok(attributes),
            Some(None) => Err(Error::new(
                "several points with different attributes are at this position",
                "save the turbines in a file of their own",
            )),
        }
    }

    fn read(&mut self, kml: &str) -> quick_xml::Result<()> {
        let mut reader = Reader::from_str(kml);
        let (mut attributes, mut positions) = (Attributes::new(), Vec::new());
        let (mut title, mut is_in_point) = (String::new(), false);
        loop {
            match reader.read_event()? {
                Event::Eof => return Ok(()),
                Event::Start(tag) => {
                    if let Some(name) = tag.try_get_attribute("name")? {
                        title = name.normalized_value(XmlVersion::Implicit1_0)?.into_owned();
                    }
                    let mut text = || plain_text(&reader.read_text(tag.name())?.into_inner());
                    match tag.local_name().into_inner() {
                        "Placemark" => (attributes, positions) = Default::default(),
                        "Point" => is_in_point = true,
                        "coordinates" if is_in_point => positions.extend(lon_lat(&text()?)),
                        "SimpleData" | "value" => attributes.push((title.clone(), text()?)),
                        _ => {}
                    }
                }
                Event::End(tag) => match tag.local_name().into_inner() {
                    "Point" => is_in_point = false,
                    "Placemark" => positions.iter().for_each(|&at| self.insert(at, &attributes)),
                    _ => {}
                },
                _ => {}
            }
        }
    }

    fn insert(&mut self, position: [f64; 2], attributes: &Attributes) {
        let known = self.by_position.entry(key(position)).or_insert(Some(attributes.clone()));
        known.take_if(|known| known != attributes);
    }
}

/// GDAL reads the same digits, so it gives the very same numbers.
fn key(position: [f64; 2]) -> [u64; 2] {
    position.map(f64::to_bits)
}

fn lon_lat(coordinates: &str) -> Option<[f64; 2]> {
    let mut numbers = coordinates.split(',').map(|number| number.trim().parse().ok());
    Some([numbers.next()??, numbers.next()??])
}

fn plain_text(written: &str) -> quick_xml::Result<String> {
    let written = written.trim();
    Ok(match written.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>")) {
        Some(text) => text.into(),
        None => quick_xml::escape::unescape(written)?.into_owned(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn placemark(data: &str, lon: &str) -> String {
        let point = format!("<Point><coordinates> {lon},55.8,0 </coordinates></Point>");
        format!("<Placemark><ExtendedData>{data}</ExtendedData>{point}</Placemark>")
    }

    #[test]
    fn both_kinds_of_data_are_found_by_position_unless_two_points_disagree() {
        let kml = [
            placemark(r#"<Data name="Hub"><value><![CDATA[80]]></value></Data>"#, "-2.4"),
            placemark(
                r#"<SchemaData><SimpleData name="Id">A&amp;B</SimpleData></SchemaData>"#,
                "1",
            ),
            placemark(r#"<Data name="Hub"><value>90</value></Data>"#, "2"),
            placemark(r#"<Data name="Hub"><value>99</value></Data>"#, "2.0"),
        ];
        let mut data = KmlData::default();
        data.add_file(&format!("<kml>{}</kml>", kml.concat())).unwrap();
        assert_eq!(data.at([-2.4, 55.8]).unwrap(), [("Hub".into(), "80".into())]);
        assert_eq!(data.at([1.0, 55.8]).unwrap(), [("Id".into(), "A&B".into())]);
        assert!(data.at([2.0, 55.8]).unwrap_err().to_string().contains("different attributes"));
        assert_eq!(data.at([3.0, 55.8]).unwrap(), []);
    }
}

//! The WindScanner's measurement scenario, as XML and as YAML.
//!
//! Operators' software reads these, so names, order and spelling are fixed.

use serde_json::{Value, json};

use super::{Schedule, range_gates};
use crate::error::Result;
use crate::export::text::rounded;
use crate::export::xml::{Element, element, leaf};
use crate::export::yaml;
use crate::geometry::{UtmZone, Xyz};
use crate::plan::{Analysis, System};
use crate::project::North;

pub struct Scenario {
    content: Value,
    remark: String,
}

impl Scenario {
    pub fn new(analysis: &Analysis, system: &System) -> Result<Self> {
        let zone = utm_zone(analysis);
        let in_utm = |position: Xyz| -> Result<[f64; 3]> {
            let [x, y] = analysis.site.crs.transform(position.xy().into(), &zone.crs())?;
            Ok([x, y, position.z].map(|metres| rounded(metres, 2)))
        };
        let lidars = system.lidars.iter().map(|lidar| {
            let [x, y, z] = in_utm(lidar.position)?;
            Ok(json!({ "lidar_id": lidar.name, "easting": x, "northing": y, "height": z }))
        });
        let points = (1..).zip(&system.trajectory.stops).map(|(number, stop)| {
            let [x, y, z] = in_utm(analysis.points()[stop.point].position)?;
            let move_ms = stop.move_ms as f64;
            Ok(json!({
                "point": number, "easting": x, "northing": y, "height": z, "move_time": move_ms,
            }))
        });

        let instrument = &analysis.project.instrument;
        let (first_gate_m, last_gate_m) = range_gates::span_m(&analysis.project);
        let content = json!({
            "coordinate_system": "UTM",
            "utm_zone": zone.to_string(),
            "epsg_code": zone.crs().epsg().map(|code| code.to_string()),
            "number_of_lidars": system.lidars.len(),
            "numer_of_measurement_scenarios": 1,
            "lidar_positions": lidars.collect::<Result<Value>>()?,
            "measurement_scenarios": [{
                "scenario_id": "step-stare scenario",
                "author": "CPT",
                "number_of_transects": 1,
                "lidar_ids": system.lidars.iter().map(|lidar| &*lidar.name).collect::<Value>(),
                "synchronized": 1,
                "scan_type": "step-stare",
                "fft_size": instrument.fft_size,
                "pulse_length": instrument.pulse_ns,
                "accumulation_time": instrument.accumulation_ms,
                "min_range": first_gate_m,
                "max_range": last_gate_m,
                "transects": [{
                    "transect_no": 1,
                    "transect_points": points.collect::<Result<Value>>()?,
                }],
            }],
        });
        let remark = format!(
            "Lengths in m, times in ms, pulse in ns. The motion programs count azimuth from {}, \
             and allow for each lidar's pointing.",
            instrument.north.title()
        );
        Ok(Self { content, remark })
    }

    pub fn xml(&self) -> Result<Vec<u8>> {
        as_element("root", &self.content).document(Some(&self.remark))
    }

    pub fn yaml(&self) -> Result<String> {
        yaml::document(&self.remark, self.content.clone())
    }
}

fn as_element(name: &str, value: &Value) -> Element {
    match value {
        Value::Object(fields) => {
            element(name).children(fields.iter().map(|(name, value)| as_element(name, value)))
        }
        Value::Array(items) => {
            element(name).children(items.iter().map(|item| as_element("item", item)))
        }
        Value::String(text) => leaf(name, text),
        number => leaf(name, number),
    }
}

/// The working system's zone where it has one, as a farm may lie just across a zone's edge.
fn utm_zone(analysis: &Analysis) -> UtmZone {
    let own = UtmZone::containing(analysis.centre);
    let mut zones = (1..=60).map(|number| UtmZone { number, ..own });
    zones.find(|zone| zone.crs() == analysis.site.crs).unwrap_or(own)
}

/// The scenario is always in UTM, whose north may not be the motion programs'.
pub fn warning(analysis: &Analysis, schedules: &[Schedule]) -> Option<String> {
    let (lidar, zone) = (schedules.first()?.lidar, utm_zone(analysis));
    if analysis.project.instrument.north != North::Grid || zone.crs() == analysis.site.crs {
        return None;
    }
    let in_utm = analysis.site.crs.transform(lidar.position.xy().into(), &zone.crs()).ok()?;
    let apart_deg = (zone.crs().convergence_deg(in_utm.into()).ok()? - lidar.convergence_deg).abs();
    (apart_deg >= 0.01).then(|| {
        format!(
            "Azimuths count from the grid north of {}, which is {apart_deg:.2}° from that of the \
             WindScanner scenario's UTM zone {zone}; align the lidars to the former, or leave crs \
             out to work in UTM.",
            analysis.site.crs
        )
    })
}

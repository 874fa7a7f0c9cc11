//! The e-WindLidar files (Vasiljević et al. 2018), which carry the plan over to the measured data.

use serde_json::{Value, json};

use super::OutputFolder;
use super::instruments::{Schedule, range_gates};
use super::text::{rounded, rounded_azimuth};
use super::xml::element;
use super::yaml;
use crate::error::Result;
use crate::plan::{Analysis, Plan};
use crate::project::Model;
use crate::words::counted;

/// e-WindLidar's code for a scan that is none of its named kinds.
const OTHER_SCAN: u32 = 0;

pub fn write(plan: &Plan, output: &OutputFolder) -> Result<()> {
    for schedule in Schedule::all(plan) {
        output.write(&schedule.file_name("ewindlidar.xml"), scenario(&schedule)?)?;
        output.write(&schedule.file_name("lidaco.yaml"), lidaco(&plan.analysis, &schedule)?)?;
    }
    output.write("metadata_card.json", format!("{:#}\n", metadata_card(plan)))
}

fn scenario(schedule: &Schedule) -> Result<Vec<u8>> {
    let instrument = &schedule.project.instrument;
    let stares = schedule.stares.iter().zip(range_gates::rows(schedule));
    let beams = (1..).zip(stares).map(|(number, (stare, gates_m))| {
        let azimuth_deg = rounded_azimuth(stare.beam.azimuth_deg, 3);
        let elevation_deg = rounded(stare.beam.elevation_deg, 3);
        element("los")
            .attr("los_id", number)
            .attr("FFT_size", instrument.fft_size)
            .attr("pulse_length", instrument.pulse_ns)
            .attr("azimuth_start", azimuth_deg)
            .attr("elevation_start", elevation_deg)
            .attr("azimuth_stop", azimuth_deg)
            .attr("elevation_stop", elevation_deg)
            .attr("accumulation_time", instrument.accumulation_ms)
            .attr("transition_time", stare.move_ms)
            .attr("range_gates", range_gates::joined(&gates_m, ","))
    });
    let creator = &schedule.project.metadata.creator;
    let scenario = element("SCENARIO")
        .attr("scan_id", 1)
        .attr("scan_type", OTHER_SCAN)
        .attr("author", if creator.is_empty() { "CPT" } else { creator })
        .children(beams);
    let remark = format!("Pulse in ns, times in ms, gates in m. {}", schedule.angles_in_words());
    element("LIST_OF_SCENARIOS").child(scenario).document(Some(&remark))
}

/// The configuration with which the Lidaco converter labels this lidar's data.
fn lidaco(analysis: &Analysis, schedule: &Schedule) -> Result<String> {
    let Schedule { project, system, lidar, stem, .. } = schedule;
    let variable = |long_name: &str, units: &str, value: f64, comment: &str| {
        json!({
            "data_type": "f8", "units": units, "long_name": long_name, "value": value,
            "comment": comment,
        })
    };
    let crs = analysis.site.crs.to_string();
    let yaw = format!("zero azimuth, clockwise from {}", project.instrument.north.title());
    let pointing = lidar.pointing;
    let rise_deg = |azimuth_deg| rounded(pointing.rise_deg(azimuth_deg), 4);
    let partners = system.lidars.iter().filter(|other| other.name != lidar.name);
    let partners: Vec<&str> = partners.map(|partner| partner.name.as_str()).collect();
    let (reader, about_reader) = match project.instrument.model {
        Model::Halo => (
            "StreamLine",
            " The StreamLine reader, for .hpl files, is only in Lidaco's git version. For a \
             Galion's .scn files, change the input format to Galion.",
        ),
        Model::Windscanner | Model::Custom => ("Windscanner", ""),
    };
    let configuration = json!({
        "attributes": {
            "conventions": "e-WindLidar",
            "version": "1.0",
            "title": project.name,
            "creator": project.metadata.creator,
            "site": analysis.centre.to_string(),
            "lidar_technology": "pulsed",
            "lidar_is_mobile": "false",
            "flow_direction_encoding": 0,
            "specific_lidar_name": lidar.name,
            "beam_sweeping": "false",
            "measurement_scenario": "step-stare",
            "n_lidars": system.lidars.len(),
            "linked_lidars": partners.join(", "),
            "configuration_comment": schedule.angles_in_words(),
        },
        "variables": {
            "position_x": variable("lidar_position_x", "m", lidar.position.x, &crs),
            "position_y": variable("lidar_position_y", "m", lidar.position.y, &crs),
            "position_z": variable("lidar_position_z", "m", lidar.position.z, "above sea level"),
            "yaw": variable("lidar_yaw_angle", "degrees", pointing.heading_offset_deg, &yaw),
            "pitch": variable("lidar_pitch_angle", "degrees", rise_deg(0.0), "rise towards its azimuth 0"),
            "roll": variable("lidar_roll_angle", "degrees", rise_deg(90.0), "rise towards its azimuth 90"),
        },
        "parameters": {
            "input": { "path": format!("{stem}_data"), "format": reader },
            "output": { "format": "NetCDF4" },
        },
    });
    let remark = "As planned: correct the position and the angles once the lidar is surveyed.";
    yaml::document(&format!("{remark}{about_reader}"), configuration)
}

/// Every field is there, so that it can be filled in later; what nobody has said is empty.
fn metadata_card(plan: &Plan) -> Value {
    let Plan { analysis, design, .. } = plan;
    let (project, metadata) = (&analysis.project, &analysis.project.metadata);
    let sources: Vec<&str> = analysis.site.sources.iter().map(|it| it.name.as_str()).collect();
    let has_vector = design.systems.iter().any(|system| system.lidars.len() > 1);
    let model = project.instrument.model.title();
    let lidars = counted(design.lidars().count(), "scanning lidar");
    json!({
        "title": project.name,
        "creator": metadata.creator,
        "topic": "Wind measurement with scanning lidars",
        "description": metadata.description,
        "publisher": metadata.publisher,
        "contributor": metadata.contributor,
        "date": metadata.date,
        "type": "Campaign plan",
        "format": "application/json",
        "identifier": metadata.identifier,
        "source": sources.join("; "),
        "language": "en",
        "relation": super::PLAN_FILE,
        "coverage": analysis.centre.to_string(),
        "rights": metadata.rights,
        "variables": if has_vector {
            "radial wind speed; horizontal wind speed; wind direction"
        } else {
            "radial wind speed"
        },
        "external_conditions": "",
        "activity": format!(
            "Step-stare measurement at {}",
            counted(design.tally().points, "point")
        ),
        "instrument": format!("{lidars} ({model})"),
        "model": "",
        "material": "",
        "funding": metadata.funding,
    })
}

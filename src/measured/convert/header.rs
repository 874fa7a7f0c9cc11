//! The attributes and the variables of an e-WindLidar file.

use super::outline::{Outline, ScanType};
use crate::geometry::{Crs, Xyz};
use crate::measured::account::Account;
use crate::measured::formats::{APPLIED_CLOCK_OFFSET, APPLIED_POSITIVE_SPEED, HOLDS_MEANS};
use crate::measured::logs::Logs;
use crate::measured::make::Make;
use crate::measured::netcdf::{Dataset, Variable};
use crate::project::{Lidar, Project};

/// A lidar of a project, and where it stands.
pub struct Installation<'a> {
    pub project: &'a Project,
    pub lidar: &'a Lidar,
    pub position: Xyz,
    pub crs: Crs,
}

impl Installation<'_> {
    fn partners(&self) -> Vec<&str> {
        let is_partner =
            |other: &&Lidar| other.system == self.lidar.system && other.name != self.lidar.name;
        self.project.lidars.iter().filter(is_partner).map(|other| other.name.as_str()).collect()
    }
}

/// A file with no rays yet.
pub fn dataset(
    logs: &Logs,
    outline: &Outline,
    account: &Account,
    installation: Option<&Installation>,
) -> Dataset {
    let mut file = Dataset::default();
    file.attribute("conventions", "e-WindLidar").attribute("version", "1.0");
    describe_campaign(&mut file, logs, installation);
    describe_lidar(&mut file, logs, outline);
    describe_history(&mut file, logs, account);
    add_position(&mut file, logs, installation);
    add_pointing(&mut file, installation);
    add_rays(&mut file, logs, outline);
    file
}

/// What nobody has said is empty, so that it can be filled in later.
fn describe_campaign(file: &mut Dataset, logs: &Logs, installation: Option<&Installation>) {
    let Some(installation @ Installation { project, lidar, .. }) = installation else {
        file.attribute("title", format!("Logs of a {}", logs.make().name()));
        for name in ["creator", "references", "site", "specific_lidar_name"] {
            file.attribute(name, "");
        }
        file.int_attribute("n_lidars", 1);
        return;
    };
    let (metadata, partners) = (&project.metadata, installation.partners());
    file.attribute("title", &project.name)
        .attribute("creator", &metadata.creator)
        .attribute("references", &metadata.identifier)
        .attribute("site", &project.name)
        .attribute("general_comment", &metadata.description)
        .attribute("specific_lidar_name", &lidar.name)
        .int_attribute("n_lidars", partners.len() as i32 + 1)
        .attribute("linked_lidars", partners.join(", "));
    for (name, text) in [
        ("publisher", &metadata.publisher),
        ("contributor", &metadata.contributor),
        ("date", &metadata.date),
        ("rights", &metadata.rights),
        ("funding", &metadata.funding),
    ] {
        if !text.is_empty() {
            file.attribute(name, text);
        }
    }
}

fn describe_lidar(file: &mut Dataset, logs: &Logs, outline: &Outline) {
    let yes_if = |is_so| if is_so { "yes" } else { "no" };
    let scan_type = outline.scan_type();
    let scenario = match scan_type {
        ScanType::Other => "step-stare, or several kinds of scan",
        ScanType::Staring => "staring",
        ScanType::Dbs => "DBS",
        ScanType::Vad => "VAD",
        ScanType::Ppi => "PPI",
        ScanType::Rhi => "RHI",
    };
    let is_profiler = logs.make() == Make::WindcubeProfiler || logs.holds_means();
    file.attribute("lidar_technology", "pulsed")
        .attribute(
            "lidar_scanning_type",
            if is_profiler { "vertical profiling" } else { "scanning" },
        )
        .attribute("product_name", logs.make().name())
        .attribute("serial_number", logs.serial().unwrap_or_default())
        .attribute("lidar_is_mobile", "no")
        .int_attribute("flow_direction_encoding", 0)
        .attribute("n_gates_vary", yes_if(outline.gates_vary()))
        .attribute("beam_sweeping", yes_if(matches!(scan_type, ScanType::Ppi | ScanType::Rhi)))
        .attribute("measurement_scenario", scenario)
        .attribute(HOLDS_MEANS, yes_if(logs.holds_means()))
        .attribute(
            "configuration_comment",
            "scan_type, measurement_scenario and beam_sweeping are inferred from the angles.",
        );
    file.add(
        Variable::ints("scan_type", &[], vec![scan_type as i32])
            .with("long_name", "scan_type_of_the_measurement")
            .with("comment", "0 other, 1 staring, 2 DBS, 3 VAD, 4 PPI, 5 RHI"),
    );
}

fn describe_history(file: &mut Dataset, logs: &Logs, account: &Account) {
    let version = env!("CARGO_PKG_VERSION");
    let mut history = format!("Converted by cpt {version}, with no filter on the values.");
    for warning in &account.warnings {
        history += &format!("\n{}", crate::words::sentence(warning));
    }
    let positive =
        logs.reading().positive_towards.map(|towards| if towards { "towards" } else { "away" });
    file.attribute("data_processing_history", history)
        .attribute(APPLIED_CLOCK_OFFSET, logs.reading().clock_offset_s.to_string())
        .attribute(APPLIED_POSITIVE_SPEED, positive.unwrap_or_default());
}

fn scalar(name: &str, long_name: &str, units: &str, value: f64) -> Variable {
    Variable::doubles(name, &[], vec![value]).with("long_name", long_name).with("units", units)
}

fn add_position(file: &mut Dataset, logs: &Logs, installation: Option<&Installation>) {
    let (system, [x, y, z], [east, north]) = match (installation, logs.gps_position()) {
        (Some(Installation { position: Xyz { x, y, z }, crs, .. }), _) => {
            (crs.definition(), [*x, *y, *z], ["m", "m"])
        }
        (None, Some(gps)) => {
            ("EPSG:4326", [gps.lon_deg, gps.lat_deg, f64::NAN], ["degrees_east", "degrees_north"])
        }
        (None, None) => ("unknown", [f64::NAN; 3], ["m", "m"]),
    };
    file.attribute("coordinate_system", system);
    for (axis, units, value) in [("x", east, x), ("y", north, y), ("z", "m", z)] {
        let (name, long_name) = (format!("position_{axis}"), format!("{axis}_position_of_lidar"));
        file.add(scalar(&name, &long_name, units, value).with("coordinate_system", system));
    }
}

fn add_pointing(file: &mut Dataset, installation: Option<&Installation>) {
    let angles_deg = installation.map_or([f64::NAN; 4], |installation| {
        let pointing = installation.lidar.pointing();
        let [pitch_deg, roll_deg] = [0.0, 90.0].map(|azimuth_deg| pointing.rise_deg(azimuth_deg));
        [pointing.heading_offset_deg, pitch_deg, roll_deg, pointing.elevation_offset_deg]
    });
    let north = installation.map_or("north", |it| it.project.instrument.north.title());
    let meanings = [
        ("yaw", "lidar_yaw_angle", &*format!("where its azimuth 0 points, clockwise from {north}")),
        ("pitch", "lidar_pitch_angle", "rise towards its azimuth 0"),
        ("roll", "lidar_roll_angle", "rise towards its azimuth 90"),
        (
            "elevation_offset",
            "lidar_elevation_offset",
            "how much higher than shown the beam points",
        ),
    ];
    for ((name, long_name, comment), angle_deg) in meanings.into_iter().zip(angles_deg) {
        file.add(scalar(name, long_name, "degrees", angle_deg).with("comment", comment));
    }
}

fn add_rays(file: &mut Dataset, logs: &Logs, outline: &Outline) {
    let ranges_m: Vec<f64> = outline.ranges_m().iter().map(|&range_m| range_m.into()).collect();
    file.dimension("time", 0).dimension("range", ranges_m.len());
    let range = Variable::doubles("range", &["range"], ranges_m);
    file.add(range.with("long_name", "range_gate_distance_from_lidar").with("units", "m"));
    file.add(Variable::time(Vec::new()).with("long_name", "start_time_of_averaging_period"));

    let as_shown = "as the lidar showed it: yaw, pitch, roll and elevation_offset are not applied";
    let duration = "from the ray's start to its end, with any move of the head; 0 if not logged";
    for (name, long_name, units, comment) in [
        ("accumulation_time", "time_for_spectral_accumulation", "s", duration),
        ("azimuth_angle", "azimuth_angle_of_lidar_beam", "degrees", as_shown),
        ("elevation_angle", "elevation_angle_of_lidar_beam", "degrees", as_shown),
    ] {
        let variable = Variable::doubles(name, &["time"], Vec::new()).with("long_name", long_name);
        file.add(variable.with("units", units).with("comment", comment));
    }
    for measurement in outline.measurements() {
        let variable = Variable::floats(measurement.name, &["time", "range"], Vec::new())
            .with("long_name", measurement.long_name)
            .with("units", measurement.units);
        file.add(match (measurement.name, logs.make()) {
            ("VEL", _) => {
                variable.with("standard_name", "radial_velocity_of_scatterers_away_from_instrument")
            }
            ("CNR", Make::Halo | Make::Galion) => variable
                .with("comment", "signal-to-noise ratio; missing where SNR + 1 is at most 1"),
            _ => variable,
        });
    }
    if outline.has_rejections() {
        let meanings = ["rejected", "accepted"];
        file.add(Variable::flags("VEL_status", &["time", "range"], &meanings, Vec::new()));
    }
}

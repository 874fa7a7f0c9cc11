//! Every setting that the plan follows from, and the data that it used.
//!
//! Files appear by name only, and a tile address not at all, as it may hold a key.

use std::path::Path;

use maud::{Markup, html};

use super::table::Table;
use crate::export::text::{printable, rounded};
use crate::plan::Analysis;
use crate::project::{
    AreaKind, AxisLimits, ClassRule, CoverMethod, HeightUnit, Legend, Metadata, Model, Order,
    Project,
};

use crate::site::DataSource;
use crate::words::counted;

/// A label and its value. One with no value does not apply to this project, and is left out.
type Setting = (&'static str, Option<String>);

pub fn section(analysis: &Analysis) -> Markup {
    let project = &*analysis.project;
    let groups = [
        ("Points and search", points(project)),
        ("Site", site(analysis)),
        ("Limits", limits(project)),
        ("Instrument", instrument(project)),
        ("Wind", wind(project)),
        ("Standard uncertainties", uncertainties(project)),
    ];
    html! {
        h2 { "Settings" }
        div.settings {
            @for (title, settings) in groups {
                section {
                    h3 { (title) }
                    table {
                        @for (label, value) in settings {
                            @if let Some(value) = value {
                                tr { td { (label) } td { (printable(&value)) } }
                            }
                        }
                    }
                }
            }
        }
    }
}

pub fn credits(metadata: &Metadata, sources: &[DataSource]) -> Markup {
    let sources = Table::of(sources)
        .text("Use", |source| source.role.replace('_', " "))
        .text("Data", |source| &source.name)
        .text("Tiles", |source| source.tiles.join(", "))
        .text("Credit", |source| source.credit.as_deref().unwrap_or_default());

    let people = [
        ("Contributors", &metadata.contributor),
        ("Funding", &metadata.funding),
        ("Rights", &metadata.rights),
    ];
    html! {
        h2 { "Data and credits" }
        (sources)
        @for (label, words) in people.iter().filter(|(_, words)| !words.is_empty()) {
            p { b { (label) ". " } (printable(words)) }
        }
        p.note {
            "Planned with cpt " (env!("CARGO_PKG_VERSION")) ". The published methods that it is \
            compared with are those of Vasiljević, Vignaroli, Bechmann and Wagner's workflow for \
            scanning lidar campaigns."
        }
    }
}

fn with_unit(value: impl Into<f64>, unit: &str) -> Option<String> {
    let space = if unit.starts_with('°') || unit.is_empty() { "" } else { " " };
    Some(format!("{}{space}{unit}", rounded(value.into(), 6)))
}

fn or_none(value: Option<f64>, unit: &str) -> Option<String> {
    value.map_or_else(|| Some("none".into()), |value| with_unit(value, unit))
}

fn words(words: &str) -> Option<String> {
    (!words.is_empty()).then(|| words.to_owned())
}

fn file_name(path: &Path) -> Option<String> {
    Some(path.file_name()?.to_string_lossy().into_owned())
}

fn points(project: &Project) -> Vec<Setting> {
    let Project { turbines, measurement, placement, trajectory, .. } = project;
    let method = match (measurement.automatic, measurement.radius_m, measurement.method) {
        (false, ..) => "placed by the planner",
        (true, None, _) => "one at each turbine",
        (true, Some(_), CoverMethod::Exact) => "fewest that cover the turbines",
        (true, Some(_), CoverMethod::Greedy) => "greedy cover of the turbines",
    };
    let order = match trajectory.order {
        Order::Optimal => "fastest",
        Order::Nearest => "nearest neighbour",
        Order::Given => "as given",
    };
    let masts: Vec<&str> = measurement.masts.iter().map(|mast| mast.name.as_str()).collect();
    let searched = |value| project.lidars.is_empty().then_some(value).flatten();
    vec![
        ("Layout", turbines.file.as_deref().and_then(file_name)),
        ("Layout's system", turbines.crs.clone().filter(|crs| crs.len() < 40)),
        ("Default hub height", turbines.hub_height_m.and_then(|it| with_unit(it, "m"))),
        ("Points", words(method)),
        ("Representativeness radius", or_none(measurement.radius_m, "m")),
        ("Greatest height difference", or_none(measurement.max_height_difference_m, "m")),
        ("Existing masts", words(&masts.join(", "))),
        ("Required points", words(&placement.required.join(", "))),
        ("Systems to find", searched(with_unit(placement.systems, ""))),
        ("Distance between designs", searched(with_unit(placement.separation_m, "m"))),
        ("Order of the points", words(order)),
    ]
}

fn site(analysis: &Analysis) -> Vec<Setting> {
    let (site, grid) = (&analysis.project.site, analysis.site.grid());
    let rule = |rule: &ClassRule| {
        let height = rule.height_m.map(|height_m| format!(" {height_m} m high"));
        let exclusion = rule.excluded.map(|is| if is { " excluded" } else { " allowed" });
        format!("{}{}{}", rule.code, height.unwrap_or_default(), exclusion.unwrap_or_default())
    };
    let areas = AreaKind::ALL.into_iter().filter_map(|kind| {
        let count = analysis.site.areas.iter().filter(|(its, _)| *its == kind).count();
        (count > 0).then(|| counted(count, &kind.title().to_lowercase()))
    });
    let legend = site.legend.map(|legend| match legend {
        Legend::Corine => "CORINE",
        Legend::WorldCover => "WorldCover",
        Legend::Glc2000 => "GLC2000",
    });
    let unit = site.elevation_unit.map(|it| if it == HeightUnit::Ft { "feet" } else { "metres" });
    vec![
        ("Working system", Some(analysis.site.crs.to_string())),
        ("Mesh", Some(format!("{} × {} cells of {} m", grid.columns, grid.rows, grid.cell_m))),
        ("Elevation data in", unit.and_then(words)),
        ("Land cover legend", legend.and_then(words)),
        ("Forest height", with_unit(site.forest_height_m, "m")),
        (
            "Land cover classes",
            words(&site.classes.iter().map(rule).collect::<Vec<_>>().join("; ")),
        ),
        ("Steepest ground", or_none(site.max_slope_deg, "°")),
        ("Farthest from access", or_none(site.max_access_distance_m, "m")),
        ("Planner's areas", words(&areas.collect::<Vec<_>>().join(", "))),
    ]
}

fn limits(Project { limits, .. }: &Project) -> Vec<Setting> {
    vec![
        ("Range", Some(format!("{} to {} m", limits.min_range_m, limits.range_m))),
        ("Steepest beam", with_unit(limits.max_elevation_deg, "°")),
        ("Least intersection angle", with_unit(limits.min_intersection_deg, "°")),
        ("Earth's curvature", words(if limits.earth_curvature { "included" } else { "ignored" })),
        ("Clearance margin", or_none(limits.clearance_m, "m")),
        ("Eye-safe height", or_none(limits.eye_safe_height_m, "m")),
        ("Fence radius", with_unit(limits.fence_radius_m, "m")),
        ("Greatest uncertainty", or_none(limits.max_uncertainty_mps, "m/s")),
    ]
}

fn instrument(Project { instrument, limits, .. }: &Project) -> Vec<Setting> {
    let axis = |it: AxisLimits| Some(format!("{}°/s, {}°/s²", it.speed_dps, it.acceleration_dps2));
    let stops = instrument.azimuth_range_deg.map(|[first, last]| format!("{first}° and {last}°"));
    let laser = instrument.laser.map(|it| {
        format!(
            "{} mJ at {} Hz, {} m aperture, efficiency {}",
            it.pulse_energy_mj, it.pulse_rate_hz, it.aperture_m, it.efficiency
        )
    });
    let is_windscanner = instrument.model == Model::Windscanner;
    vec![
        ("Model", words(instrument.model.title())),
        ("Mount height", with_unit(instrument.mount_height_m, "m")),
        ("Azimuths from", words(instrument.north.title())),
        ("Azimuth axis", axis(instrument.azimuth_axis())),
        ("Elevation axis", axis(instrument.elevation_axis())),
        ("End stops", stops.or_else(|| words("none"))),
        ("Accumulation", with_unit(instrument.accumulation_ms, "ms")),
        ("Overhead at each point", with_unit(instrument.overhead_per_point_ms(), "ms")),
        ("Pulse length", with_unit(instrument.pulse_ns, "ns")),
        ("FFT size", with_unit(instrument.fft_size, "").filter(|_| is_windscanner)),
        ("Last range gate", with_unit(instrument.last_gate_m(limits.range_m), "m")),
        ("Wavelength", with_unit(instrument.wavelength_nm, "nm")),
        ("Nominal range", instrument.nominal_range_m.and_then(|it| with_unit(it, "m"))),
        ("Laser", laser),
    ]
}

fn wind(Project { wind, .. }: &Project) -> Vec<Setting> {
    vec![
        ("Wind speed", with_unit(wind.speed_mps, "m/s")),
        ("Wind direction", wind.direction_deg.and_then(|it| with_unit(it, "°"))),
        ("Shear exponent", with_unit(wind.shear, "")),
        ("Visibility record", wind.visibility.as_deref().and_then(file_name)),
    ]
}

fn uncertainties(Project { uncertainty, .. }: &Project) -> Vec<Setting> {
    vec![
        ("Radial speed", with_unit(uncertainty.radial_speed_mps, "m/s")),
        ("Radial speed gain", with_unit(100.0 * uncertainty.gain, "%")),
        ("Correlation between lidars", with_unit(uncertainty.correlation, "")),
        ("Azimuth", with_unit(uncertainty.azimuth_deg, "°")),
        ("Elevation", with_unit(uncertainty.elevation_deg, "°")),
        ("Range", with_unit(uncertainty.range_m, "m")),
        ("Vertical wind", with_unit(uncertainty.vertical_wind_mps, "m/s")),
    ]
}

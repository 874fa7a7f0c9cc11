//! `wind.nc`: the values of `wind.csv` on the dimensions time and point, by the CF conventions.

use crate::check::outcome::Outcome;
use crate::check::wind::{Doubts, WindPeriod};
use crate::error::Result;
use crate::geometry::LonLat;
use crate::measured::netcdf::{Dataset, Variable};
use crate::points::Point;

const GRID: &[&str] = &["time", "point"];

pub fn wind(outcome: &Outcome) -> Result<Vec<u8>> {
    let periods = outcome.points.iter().flat_map(|point| &point.wind);
    let mut times_s: Vec<f64> = periods.map(|period| period.start_s).collect();
    times_s.sort_by(f64::total_cmp);
    times_s.dedup();
    let cells: Vec<Option<&WindPeriod>> = (times_s.iter())
        .flat_map(|time_s| {
            outcome.points.iter().map(move |point| {
                let found = point.wind.binary_search_by(|period| period.start_s.total_cmp(time_s));
                point.wind.get(found.ok()?)
            })
        })
        .collect();

    let source =
        if outcome.invented { "invented logs: no lidar measured this" } else { "scanning lidars" };
    let mut file = Dataset::default();
    file.attribute("Conventions", "CF-1.8")
        .attribute("featureType", "timeSeries")
        .attribute("title", &outcome.plan.analysis.project.name)
        .attribute("source", source)
        .attribute("history", format!("Reconstructed by cpt {}", env!("CARGO_PKG_VERSION")))
        .dimension("time", times_s.len())
        .dimension("point", outcome.points.len())
        .add(Variable::time(times_s).with("long_name", "start of the ten minutes"));
    for variable in places(outcome)?.into_iter().chain(values(&cells)) {
        file.add(variable);
    }
    file.to_bytes()
}

fn places(outcome: &Outcome) -> Result<[Variable; 7]> {
    let analysis = &outcome.plan.analysis;
    let points: Vec<&Point> =
        outcome.points.iter().map(|point| &analysis.points()[point.index]).collect();
    let lon_lats = points.iter().map(|point| analysis.site.crs.lon_lat(point.position.xy()));
    let lon_lats: Vec<LonLat> = lon_lats.collect::<Result<_>>()?;
    let names: Vec<String> = points.iter().map(|point| point.name.clone()).collect();
    let metres = |name, standard_name, value: fn(&Point) -> f64| {
        Variable::doubles(name, &["point"], points.iter().map(|point| value(point)).collect())
            .with("standard_name", standard_name)
            .with("units", "m")
    };
    let degrees = |name, units, value: fn(&LonLat) -> f64| {
        Variable::doubles(name, &["point"], lon_lats.iter().map(value).collect())
            .with("standard_name", name)
            .with("units", units)
    };
    let crs = analysis.site.crs.definition();
    Ok([
        Variable::texts("point", "point", &names).with("cf_role", "timeseries_id"),
        metres("x", "projection_x_coordinate", |point| point.position.x)
            .with("coordinate_system", crs),
        metres("y", "projection_y_coordinate", |point| point.position.y)
            .with("coordinate_system", crs),
        metres("z", "altitude", |point| point.position.z).with("positive", "up"),
        metres("height", "height", |point| point.height_m).with("positive", "up"),
        degrees("longitude", "degrees_east", |place| place.lon_deg),
        degrees("latitude", "degrees_north", |place| place.lat_deg),
    ])
}

fn values(cells: &[Option<&WindPeriod>]) -> Vec<Variable> {
    let floats = |name, units, long_name, value: fn(&WindPeriod) -> f32| {
        Variable::floats(
            name,
            GRID,
            cells.iter().map(|cell| cell.map_or(f32::NAN, value)).collect(),
        )
        .with("long_name", long_name)
        .with("units", units)
        .with("coordinates", "longitude latitude height")
    };
    let speed = |name, long_name, value| floats(name, "m s-1", long_name, value);
    let count = |name, long_name, value: fn(&WindPeriod) -> i32| {
        Variable::ints(name, GRID, cells.iter().map(|cell| cell.map_or(0, value)).collect())
            .with("long_name", long_name)
    };
    let doubts = Doubts::NAMES.into_iter().enumerate().map(|(index, name)| {
        let holds =
            |cell: &Option<&WindPeriod>| cell.is_some_and(|wind| wind.doubts.flags()[index]);
        let flags = cells.iter().map(|cell| i8::from(holds(cell))).collect();
        Variable::flags(&format!("{name}_doubt"), GRID, &["sound", "in_doubt"], flags)
    });
    let values = [
        speed("speed", "mean horizontal wind speed", |wind| wind.speed_mps)
            .with("standard_name", "wind_speed"),
        floats("direction", "degree", "direction of the mean wind, from true north", |wind| {
            wind.direction_deg
        })
        .with("standard_name", "wind_from_direction"),
        speed("speed_std", "standard deviation of the speed", |wind| wind.speed_std_mps),
        speed("speed_min", "lowest speed", |wind| wind.speed_min_mps),
        speed("speed_max", "highest speed", |wind| wind.speed_max_mps),
        speed("speed_uncertainty", "standard uncertainty of the speed", |wind| {
            wind.speed_uncertainty_mps
        }),
        floats(
            "direction_uncertainty",
            "degree",
            "standard uncertainty of the direction",
            |wind| wind.direction_uncertainty_deg,
        ),
        count("samples", "wind vectors in the mean", |wind| wind.samples as i32),
        count("lidars", "lidars that the wind is from", |wind| wind.lidars.into()),
    ];
    values.into_iter().chain(doubts).collect()
}

//! What the user gave, checked and stood on the ground: turbines, masts and own points.

use super::{Point, TOLERANCE_M, Turbine};
use crate::error::{Error, Result};
use crate::geometry::{Raster, Xy};
use crate::project::{self, Measurement, OwnPoint, entry_key};
use crate::words::listed_if_any;

/// A `z` no higher above the ground than this is the ground, give or take the elevation data.
const GROUND_ERROR_M: f64 = 5.0;
/// A `z` lower above the ground than this is possible, but hardly a hub.
const LOW_HUB_M: f64 = 15.0;
/// Without a radius, a point represents a turbine only where it stands on it.
const SAME_PLACE_M: f64 = 1.0;

/// The ground under `what`, such as "turbine T01".
pub fn ground_z(ground: &Raster<f32>, position: Xy, what: &str) -> Result<f64> {
    ground.bilinear(position).ok_or_else(|| {
        Error::new(
            format!("the height of the ground is unknown under {what}, at {position}"),
            "check its coordinates and their system, or give elevation data that covers it",
        )
        .of_setting("site.elevation")
    })
}

/// The turbines with their hubs above sea level, each with the nearest mast that represents it.
pub fn turbines(
    layout: &[project::Turbine],
    measurement: &Measurement,
    ground: &Raster<f32>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Turbine>> {
    let mut turbines: Vec<Turbine> =
        layout.iter().map(|turbine| stand(turbine, ground)).collect::<Result<_>>()?;
    let low = layout.iter().zip(&turbines);
    let low = low.filter(|(given, turbine)| given.z.is_some() && turbine.hub_height_m < LOW_HUB_M);
    if let Some(names) = listed_if_any(low.map(|(_, turbine)| turbine.name.clone())) {
        warnings.push(format!(
            "z is less than {LOW_HUB_M} m above the ground at {names}; it must be the height of the hub above sea level"
        ));
    }

    let mut nearest_m = vec![f64::INFINITY; turbines.len()];
    for (index, mast) in measurement.masts.iter().enumerate() {
        let radius_m = mast.radius_m.or(measurement.radius_m).ok_or_else(|| {
            let problem = format!("mast {} has no radius", mast.name);
            Error::new(problem, "give it one, or set measurement.radius")
                .of_setting(entry_key("measurement.masts", index) + ".radius")
        })?;
        for (turbine, nearest_m) in turbines.iter_mut().zip(&mut nearest_m) {
            let distance_m = turbine.position.xy().distance_m(mast.xy());
            if distance_m <= radius_m + TOLERANCE_M && distance_m < *nearest_m {
                (turbine.mast, *nearest_m) = (Some(mast.name.clone()), distance_m);
            }
        }
    }
    Ok(turbines)
}

fn stand(turbine: &project::Turbine, ground: &Raster<f32>) -> Result<Turbine> {
    let name = turbine.name.clone();
    let ground_z = ground_z(ground, turbine.xy(), &format!("turbine {name}"))?;
    let (z, hub_height_m) = match (turbine.z, turbine.hub_height_m) {
        (Some(z), _) if z - ground_z > GROUND_ERROR_M => (z, z - ground_z),
        (None, Some(hub_height_m)) if hub_height_m > 0.0 => (ground_z + hub_height_m, hub_height_m),
        (Some(z), _) => {
            let (place, guess) = if ground_z - z > GROUND_ERROR_M {
                ("below", "a hub height")
            } else {
                ("at or barely above", "the height of the ground")
            };
            let problem = format!(
                "turbine {name} has z = {z} m, {place} the ground at {ground_z:.1} m, so this may be {guess}"
            );
            let cure =
                "give the hub's height above sea level as z, or leave z out and give hub_height";
            return Err(Error::new(problem, cure).of_setting("turbines"));
        }
        (None, _) => {
            let problem = format!("turbine {name} has no hub height above the ground");
            return Err(Error::new(problem, "give one above 0, in the layout or for all turbines")
                .of_setting("turbines.hub_height"));
        }
    };
    Ok(Turbine { name, position: turbine.xy().with_z(z), hub_height_m, mast: None })
}

/// The user's points that are not switched off. They represent turbines only where no points are
/// derived.
pub fn own_points(
    measurement: &Measurement,
    turbines: &[Turbine],
    ground: &Raster<f32>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Point>> {
    let active = || measurement.points.iter().enumerate().filter(|(_, own)| !own.off);
    super::check_count(active().count(), measurement)?;
    let mut points: Vec<Point> =
        active().map(|(index, own)| own_point(index, own, ground)).collect::<Result<_>>()?;
    if measurement.automatic {
        return Ok(points);
    }

    let radius_m = measurement.radius_m.unwrap_or(SAME_PLACE_M) + TOLERANCE_M;
    let max_rise_m = measurement.max_height_difference_m.unwrap_or(f64::INFINITY) + TOLERANCE_M;
    let mut left_out = Vec::new();
    for (index, turbine) in turbines.iter().enumerate().filter(|(_, t)| t.mast.is_none()) {
        let offers = points.iter_mut().zip(active()).filter_map(|(point, (_, own))| {
            let distance_m = point.position.xy().distance_m(turbine.position.xy());
            let rise_m = (point.position.z - turbine.position.z).abs();
            let near = distance_m <= radius_m && rise_m <= max_rise_m;
            near.then(|| (!own.turbines.contains(&turbine.name), distance_m, rise_m, point))
        });
        let best =
            offers.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.total_cmp(&b.2)));
        match best {
            Some((.., point)) => point.turbines.push(index),
            None => left_out.push(turbine.name.clone()),
        }
    }
    if let Some(names) = listed_if_any(left_out) {
        warnings.push(format!("no measurement point represents {names}"));
    }
    Ok(points)
}

fn own_point(index: usize, own: &OwnPoint, ground: &Raster<f32>) -> Result<Point> {
    let name = own.name.clone();
    let ground_z = ground_z(ground, own.xy(), &format!("point {name}"))?;
    let setting = |key| format!("{}.{key}", entry_key("measurement.points", index));
    let (key, z, height_m) = match (own.z, own.height_m) {
        (Some(z), _) => ("z", z, z - ground_z),
        (None, Some(height_m)) => ("height", ground_z + height_m, height_m),
        (None, None) => {
            let cure = "give its height above the ground, or z above sea level";
            let problem = format!("point {name} has no height");
            return Err(Error::new(problem, cure).of_setting(setting("height")));
        }
    };
    if height_m > 0.0 {
        let position = own.xy().with_z(z);
        return Ok(Point { name, position, height_m, turbines: Vec::new(), required: false });
    }
    let problem = format!("point {name}, at {z:.1} m, is under the ground at {ground_z:.1} m");
    let cure = "raise it: height counts from the ground, and z from sea level";
    Err(Error::new(problem, cure).of_setting(setting(key)))
}

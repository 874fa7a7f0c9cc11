//! What the user should know of the heights that were taken from a layout, and of those that were not.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::columns::Role;
use super::place::Layout;
use super::raw::RawLayout;
use crate::error::Error;
use crate::geometry::Raster;
use crate::input::text::quoted;
use crate::project::Turbine;
use crate::words::listed;

const USUAL_HUB_HEIGHTS_M: RangeInclusive<f64> = 10.0..=250.0;
/// How far public terrain models are off, on average over a farm.
const TERRAIN_ERROR_M: f64 = 5.0;

/// The same file with its Z as the hub above sea level, if Z was passed over for the hub heights.
pub fn with_z_as_hub(mut raw: RawLayout) -> Option<RawLayout> {
    raw.columns.hub_height.filter(|_| raw.columns.z.is_none())?;
    raw.columns.z = Some(raw.roles.iter().position(|&role| role == Some(Role::Z))?);
    Some(raw)
}

impl Layout {
    /// The reading that the terrain bears out: Z is the hub where it is the ground plus the hub height.
    pub fn standing_on(self: Arc<Self>, ground: &Raster<f32>) -> Arc<Self> {
        let misfit_m = |turbine: &Turbine| {
            Some((turbine.z? - turbine.hub_height_m? - ground.bilinear(turbine.xy())?).abs())
        };
        let fits = |other: &Arc<Self>| {
            let total_m: Option<f64> = other.turbines.iter().map(misfit_m).sum();
            total_m.is_some_and(|total_m| total_m <= TERRAIN_ERROR_M * other.turbines.len() as f64)
        };
        self.with_z_as_hub.clone().filter(fits).unwrap_or(self)
    }
}

/// Warnings. `default_m` is the hub height for turbines that give none.
pub fn doubts(raw: &RawLayout, turbines: &[Turbine], default_m: Option<f64>) -> Vec<String> {
    let mut doubts: Vec<String> =
        (0..raw.header.len()).filter_map(|column| unused(raw, column)).collect();
    let plain_z = raw.columns.z.filter(|&z| raw.roles.get(z) == Some(&Some(Role::Z)));
    let overridden = raw
        .columns
        .hub_height
        .map(|_| "the hub heights".into())
        .or(default_m.map(|m| format!("the hub height of {m} m")));
    if let Some((z, overridden)) = plain_z.zip(overridden) {
        let title = quoted(&raw.header[z]);
        doubts.push(format!("{title} was taken as the hub's height above sea level, and overrides {overridden}; title it \"ground\" if that is what it holds"));
    }
    let is_titled = |column: usize| raw.roles.get(column) == Some(&Some(Role::HubHeight));
    if raw.columns.hub_height.is_some_and(is_titled)
        && raw.columns == raw.guess
        && !raw.hub_height_is_sure
    {
        doubts.push(
            "the file names only the turbines' models, so their usual hub heights were taken"
                .into(),
        );
    }
    let unusual = turbines
        .iter()
        .filter(|turbine| turbine.z.is_none())
        .filter_map(|turbine| turbine.hub_height_m);
    let mut unusual = unusual.filter(|height_m| !USUAL_HUB_HEIGHTS_M.contains(height_m));
    doubts.extend(unusual.next().map(|height_m| {
        format!("a hub height of {height_m} m is unusual; check that it is in metres, and above the ground")
    }));
    doubts
}

/// Lets an error about missing hub heights name the columns that looked as if they held them.
pub fn explain(raw: &RawLayout, error: Error) -> Error {
    let is_passed_over = |&column: &usize| {
        matches!(raw.roles[column], Some(Role::HubHeight | Role::Height | Role::AtTheHub))
            && has_values(raw, column)
    };
    let titles = listed(
        (0..raw.roles.len()).filter(is_passed_over).map(|column| quoted(&raw.header[column])),
    );
    if error.setting() != Some("turbines.hub_height")
        || raw.columns.hub_height.is_some()
        || titles.is_empty()
    {
        return error;
    }
    Error::new(
        format!("the values under {titles} do not look like hub heights, and nothing else gives any"),
        "give one with hub_height under [turbines] or with --hub-height, or in metres in a column titled \"hub height\"",
    )
    .of_setting("turbines.hub_height")
}

/// A warning if the column looks like heights of the hubs, and was not used.
fn unused(raw: &RawLayout, column: usize) -> Option<String> {
    let (chosen, title) = (raw.columns, quoted(&raw.header[column]));
    if [chosen.hub_height, chosen.z, chosen.name].contains(&Some(column))
        || !has_values(raw, column)
    {
        return None;
    }
    let has_height = chosen.hub_height.or(chosen.z).is_some();
    let role = raw.roles.get(column).copied().flatten();
    let problem = match (role, chosen.hub_height) {
        (Some(Role::Z), Some(hub)) if chosen.z.is_none() => format!(
            "{title} was taken as the ground, so the hubs stand {} above the terrain; title it \"hub height ASL\" if it is the hubs' height above sea level",
            quoted(raw.header.get(hub)?)
        ),
        (Some(Role::HubHeight | Role::HubAboveSea | Role::Z), _) if has_height => {
            format!(
                "the column {title} looks like heights of the hubs too, but was not used; remove the wrong one"
            )
        }
        (Some(Role::Height), Some(_)) => {
            format!("the column {title} looks like a height, but was not used")
        }
        (Some(Role::HubHeight | Role::AtTheHub), _)
            if !has_height && raw.guess.hub_height != Some(column) =>
        {
            format!("the column {title} holds no hub heights, and was not used")
        }
        (Some(Role::HubHeight), _) => {
            format!("the column {title} was not used, since a hub height is set")
        }
        _ if role == Some(Role::Height) || raw.guess.hub_height == Some(column) => {
            format!(
                "the column {title} may hold hub heights, but was not used; title it \"hub height\" if it does"
            )
        }
        _ => return None,
    };
    Some(problem)
}

fn has_values(raw: &RawLayout, column: usize) -> bool {
    raw.rows.iter().any(|row| row.get(column).is_some_and(|cell| !cell.is_empty()))
}

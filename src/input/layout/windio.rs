//! windIO plant files: a wind farm, or a wind energy system that holds one.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use serde_norway::Value;

use super::features::Features;
use crate::error::{Error, Result};
use crate::geometry::Crs;
use crate::input::text::quoted;
use crate::input::yaml::{Node, Yaml, text};

pub fn read(yaml: &mut Yaml, root: Node, features: &mut Features) -> Result<()> {
    for plant in yaml.items(root)? {
        let farms = yaml.get(&plant, "wind_farm")?.unwrap_or(plant);
        for farm in yaml.items(farms)? {
            read_farm(yaml, &farm, features).map_err(|error| error.in_file(&farm.file))?;
        }
    }
    Ok(())
}

fn read_farm(yaml: &mut Yaml, farm: &Node, features: &mut Features) -> Result<()> {
    let layout = first_layout(yaml, farm, &mut features.warnings)?;
    let coordinates = yaml.get(&layout, "coordinates")?.ok_or_else(|| missing("coordinates"))?;
    let (xs, ys) = (yaml.list(&coordinates, "x")?, yaml.list(&coordinates, "y")?);
    let names = yaml.list(&layout, "turbine_identifiers")?;
    let types = yaml.list(&layout, "turbine_types")?;
    for (key, list) in [("y", &ys), ("turbine_identifiers", &names), ("turbine_types", &types)] {
        if list.len() != xs.len() && (key == "y" || !list.is_empty()) {
            let problem = format!("x has {} values but {key} has {}", xs.len(), list.len());
            return Err(Error::new(problem, "give one for each turbine").at("layouts"));
        }
    }
    let crs = yaml.get(&coordinates, "crs")?.map(|crs| Crs::parse(&text(&crs.value))).transpose();
    let crs = crs.map_err(|error| error.at("coordinates.crs"))?;
    if !features.rows.is_empty() && crs != features.crs {
        return Err(Error::new("its farms are in different coordinate systems", "keep one farm"));
    }
    features.crs = crs;

    let mut hub_heights = HashMap::new();
    for (i, (x, y)) in xs.iter().zip(&ys).enumerate() {
        let kind = types.get(i);
        if let Entry::Vacant(unknown) = hub_heights.entry(kind) {
            unknown.insert(hub_height(yaml, farm, kind)?.unwrap_or_default());
        }
        let name = names.get(i).map_or("", String::as_str);
        features.push_turbine([x, y], name, &hub_heights[&kind])?;
    }
    Ok(())
}

fn first_layout(yaml: &mut Yaml, farm: &Node, warnings: &mut Vec<String>) -> Result<Node> {
    let layouts = yaml.get(farm, "layouts")?.ok_or_else(|| missing("layouts"))?;
    let layouts = match layouts.value.as_mapping() {
        // windIO 1 gave its layouts names.
        Some(named) if !named.contains_key("coordinates") => {
            let mut named: Vec<_> = named
                .iter()
                .filter(|(_, layout)| layout.is_mapping() || matches!(layout, Value::Tagged(_)))
                .collect();
            named.sort_by_key(|(name, _)| **name != "initial_layout");
            if let [(first, _), _, ..] = named[..] {
                let (count, first) = (named.len(), quoted(&text(first)));
                warnings.push(format!("a farm has {count} layouts; only {first} was read"));
            }
            let (_, layout) = named.first().ok_or_else(|| missing("coordinates"))?;
            return yaml.resolve(layouts.with(layout));
        }
        _ => yaml.items(layouts)?,
    };
    if layouts.len() > 1 {
        warnings.push(format!("a farm has {} layouts; only the first was read", layouts.len()));
    }
    layouts.into_iter().next().ok_or_else(|| missing("layouts"))
}

/// Of the turbine type `kind`, or else of the farm's only turbine.
fn hub_height(yaml: &mut Yaml, farm: &Node, kind: Option<&String>) -> Result<Option<String>> {
    let Some(types) = yaml
        .get(farm, "turbine_types")?
        .filter(|_| kind.is_some() || farm.value.get("turbines").is_none())
    else {
        return yaml
            .get(farm, "turbines")?
            .map_or(Ok(None), |turbine| hub_height_of(yaml, &turbine));
    };
    let entries: Vec<(String, &Value)> = match &types.value {
        Value::Mapping(map) => map.iter().map(|(key, value)| (text(key), value)).collect(),
        Value::Sequence(list) => (0_usize..).map(|i| i.to_string()).zip(list).collect(),
        _ => Vec::new(),
    };
    match (
        entries.iter().find(|(key, _)| kind.map_or(entries.len() == 1, |kind| kind == key)),
        kind,
    ) {
        (Some((_, turbine)), _) => {
            let turbine = yaml.resolve(types.with(turbine))?;
            hub_height_of(yaml, &turbine)
        }
        (None, Some(kind)) => Err(missing(&format!("turbine_types.{kind}"))),
        (None, None) => Ok(None),
    }
}

fn hub_height_of(yaml: &mut Yaml, turbine: &Node) -> Result<Option<String>> {
    Ok(yaml.get(turbine, "hub_height")?.map(|height| text(&height.value)))
}

fn missing(key: &str) -> Error {
    Error::new(
        format!("there is no {} in it", quoted(key)),
        "name a windIO wind farm or wind energy system, a FLORIS input or an IEA37 layout",
    )
}

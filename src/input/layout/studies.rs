//! The YAML files of wake studies: FLORIS's input, and the layouts of IEA Wind Task 37.

use super::features::Features;
use crate::error::{Error, Result};
use crate::input::text::quoted;
use crate::input::yaml::{Node, Yaml, text};

/// The hub heights of the reference turbines that FLORIS knows by name.
const FLORIS_LIBRARY: [(&str, &str); 4] =
    [("nrel_5MW", "90"), ("iea_10MW", "119"), ("iea_15MW", "150"), ("iea_22MW", "170")];

pub fn read_floris(yaml: &mut Yaml, root: &Node, features: &mut Features) -> Result<()> {
    let farm = yaml.get_any(root, &["farm.properties", "farm"])?.unwrap_or_else(|| root.clone());
    let positions = positions(yaml, &farm, ["layout_x", "layout_y"])?;
    let types = match yaml.get(&farm, "turbine_type")? {
        Some(types) => yaml.items(types)?,
        None => Vec::from_iter(yaml.get(root, "turbine.properties")?),
    };
    if types.len() > 1 && types.len() != positions.len() {
        let problem = format!("there are {} turbines but {} types", positions.len(), types.len());
        return Err(
            Error::new(problem, "give one type, or one for each turbine").at("turbine_type")
        );
    }
    let has_own_library = farm.value.get("turbine_library_path").is_some();
    let (mut hub_heights, mut assumed) = (Vec::new(), 0);
    for kind in &types {
        let usual = FLORIS_LIBRARY.iter().find(|(name, _)| kind.value == *name && !has_own_library);
        assumed += usize::from(usual.is_some());
        let own = yaml.get(kind, "hub_height")?.map(|height| text(&height.value));
        hub_heights.push(own.or(usual.map(|&(_, height)| height.into())).unwrap_or_default());
    }
    features.assumes_hub_heights = assumed == types.len();
    for (i, [x, y]) in positions.iter().enumerate() {
        let hub_height = hub_heights.get(i).or(hub_heights.first());
        features.push_turbine([x, y], "", hub_height.map_or("", String::as_str))?;
    }
    Ok(())
}

/// The positions are two lists in case studies 1 and 2, and a list of pairs in 3 and 4.
pub fn read_iea37(yaml: &mut Yaml, root: &Node, features: &mut Features) -> Result<()> {
    let items = yaml.get(root, "definitions.position.items")?.ok_or_else(|| missing("position"))?;
    let positions = match items.value.as_sequence() {
        Some(pairs) => pairs.iter().map(|pair| [text(&pair[0]), text(&pair[1])]).collect(),
        None => positions(yaml, &items, ["xc", "yc"])?,
    };
    let hub_height = iea37_hub_height(yaml, root).unwrap_or_else(|error| {
        features.warnings.push(format!("its turbine gave no hub height: {}", error.advice()));
        None
    });
    let hub_height = hub_height.unwrap_or_default();
    positions.iter().try_for_each(|[x, y]| features.push_turbine([x, y], "", &hub_height))
}

/// From the turbine's own file, which the layout refers to.
fn iea37_hub_height(yaml: &mut Yaml, root: &Node) -> Result<Option<String>> {
    for part in ["layout", "turbine"] {
        let Some(items) =
            yaml.get(root, &format!("definitions.wind_plant.properties.{part}.items"))?
        else {
            continue;
        };
        let mut names = yaml.items(items)?.into_iter().map(|item| text(&item.value["$ref"]));
        if let Some(name) = names.find(|name| !name.is_empty() && !name.starts_with('#')) {
            let turbine = yaml.include(&root.file, &name)?;
            let keys =
                ["definitions.hub.properties.height.default", "definitions.hub.height.default"];
            return Ok(yaml.get_any(&turbine, &keys)?.map(|height| text(&height.value)));
        }
    }
    Ok(None)
}

fn positions(yaml: &mut Yaml, node: &Node, [x, y]: [&str; 2]) -> Result<Vec<[String; 2]>> {
    let (xs, ys) = (yaml.list(node, x)?, yaml.list(node, y)?);
    if xs.is_empty() {
        return Err(missing(x));
    }
    if xs.len() != ys.len() {
        let problem = format!("{x} has {} values but {y} has {}", xs.len(), ys.len());
        return Err(Error::new(problem, "give one for each turbine"));
    }
    Ok(xs.into_iter().zip(ys).map(<[String; 2]>::from).collect())
}

fn missing(key: &str) -> Error {
    Error::new(
        format!("there is no {} in it", quoted(key)),
        "name the file that has the turbines' positions",
    )
}

//! windIO plant files: a wind farm, or a wind energy system that holds one.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Component, Path, PathBuf};

use serde::de::DeserializeSeed;
use serde_norway::Value;

use super::budget::{Budget, MAX_VALUES};
use super::features::Features;
use crate::error::{Error, Result};
use crate::files::{folder_of, read_limited};
use crate::geometry::Crs;
use crate::input::number::{self, unambiguous};
use crate::input::text::{Text, quoted};

/// Only the files on the way to a wanted key are opened, so a real plant needs a handful.
const MAX_INCLUDES: usize = 200;

/// A value, and the file that it came from, to which its `!include`s are relative.
#[derive(Clone)]
struct Node {
    value: Value,
    file: PathBuf,
}

struct Reader {
    includes: usize,
    budget: Budget,
}

pub fn read(path: &Path, bytes: &[u8]) -> Result<Features> {
    let mut reader = Reader { includes: 0, budget: Budget::new() };
    let mut features =
        Features { guessed_encoding: Text::decode(bytes)?.guessed_encoding, ..Features::new() };
    let root = reader.parse(path, bytes)?;
    for plant in reader.items(root)? {
        let farms = reader.get(&plant, "wind_farm")?.unwrap_or(plant);
        for farm in reader.items(farms)? {
            reader.read_farm(&farm, &mut features).map_err(|error| error.in_file(&farm.file))?;
        }
    }
    Ok(features)
}

impl Node {
    fn with(&self, value: &Value) -> Self {
        Self { value: value.clone(), file: self.file.clone() }
    }
}

impl Reader {
    fn parse(&mut self, path: &Path, bytes: &[u8]) -> Result<Node> {
        let text = Text::decode(bytes).map_err(|error| error.in_file(path))?.text;
        let refuse = |problem: String, cure| Error::new(problem, cure).in_file(path);
        if is_beyond_the_parser(&text) {
            let problem = "it holds far more values, or nests them far deeper, than a layout does";
            return Err(refuse(
                problem.into(),
                "name a file with just the wind farm, of at most 10000 turbines",
            ));
        }
        let counted = self.budget.deserialize(serde_norway::Deserializer::from_str(&text));
        let value = counted.and_then(|()| serde_norway::from_str(&text));
        let merged = value.and_then(|mut value: Value| value.apply_merge().map(|()| value));
        let value = merged.map_err(|error| {
            refuse(format!("cannot read it as YAML: {error}"), "correct it there")
        })?;
        Ok(Node { value, file: path.to_owned() })
    }

    fn read_farm(&mut self, farm: &Node, features: &mut Features) -> Result<()> {
        let layout = self.first_layout(farm, &mut features.warnings)?;
        let coordinates =
            self.get(&layout, "coordinates")?.ok_or_else(|| missing("coordinates"))?;
        let (xs, ys) = (self.list(&coordinates, "x")?, self.list(&coordinates, "y")?);
        let names = self.list(&layout, "turbine_identifiers")?;
        let types = self.list(&layout, "turbine_types")?;
        for (key, list) in [("y", &ys), ("turbine_identifiers", &names), ("turbine_types", &types)]
        {
            if list.len() != xs.len() && (key == "y" || !list.is_empty()) {
                let problem = format!("x has {} values but {key} has {}", xs.len(), list.len());
                return Err(Error::new(problem, "give one for each turbine").at("layouts"));
            }
        }
        let crs =
            self.get(&coordinates, "crs")?.map(|crs| Crs::parse(&text(&crs.value))).transpose();
        let crs = crs.map_err(|error| error.at("coordinates.crs"))?;
        if !features.rows.is_empty() && crs != features.crs {
            return Err(Error::new(
                "its farms are in different coordinate systems",
                "keep one farm",
            ));
        }
        features.crs = crs;

        let mut hub_heights = HashMap::new();
        for (i, (x, y)) in xs.iter().zip(&ys).enumerate() {
            let place = format!("turbine {}", features.rows.len() + 1);
            let (Some(x), Some(y)) = (number::decimal(x), number::decimal(y)) else {
                let problem = format!("{}, {} is not a position", quoted(x), quoted(y));
                return Err(Error::new(problem, "give x and y as numbers").at(place));
            };
            let kind = types.get(i);
            if let Entry::Vacant(unknown) = hub_heights.entry(kind) {
                unknown.insert(self.hub_height(farm, kind)?.unwrap_or_default());
            }
            let attributes = [("Name", names.get(i)), ("Hub height", hub_heights.get(&kind))];
            let attributes = attributes
                .map(|(title, value)| (title.to_owned(), value.cloned().unwrap_or_default()));
            features.push(place, [x, y], &attributes)?;
        }
        Ok(())
    }

    fn first_layout(&mut self, farm: &Node, warnings: &mut Vec<String>) -> Result<Node> {
        let layouts = self.get(farm, "layouts")?.ok_or_else(|| missing("layouts"))?;
        // windIO 1 gave its layouts names.
        let layouts = self.get(&layouts, "initial_layout")?.unwrap_or(layouts);
        let layouts = self.items(layouts)?;
        if layouts.len() > 1 {
            warnings.push(format!("a farm has {} layouts; only the first was read", layouts.len()));
        }
        layouts.into_iter().next().ok_or_else(|| missing("layouts"))
    }

    /// Of the turbine type `kind`, or else of the farm's only turbine.
    fn hub_height(&mut self, farm: &Node, kind: Option<&String>) -> Result<Option<String>> {
        let Some(types) = self
            .get(farm, "turbine_types")?
            .filter(|_| kind.is_some() || farm.value.get("turbines").is_none())
        else {
            return self
                .get(farm, "turbines")?
                .map_or(Ok(None), |turbine| self.hub_height_of(&turbine));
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
                let turbine = self.resolve(types.with(turbine))?;
                self.hub_height_of(&turbine)
            }
            (None, Some(kind)) => Err(missing(&format!("turbine_types.{kind}"))),
            (None, None) => Ok(None),
        }
    }

    fn hub_height_of(&mut self, turbine: &Node) -> Result<Option<String>> {
        Ok(self.get(turbine, "hub_height")?.map(|height| text(&height.value)))
    }

    fn get(&mut self, node: &Node, key: &str) -> Result<Option<Node>> {
        let value = node.value.get(key).filter(|value| !value.is_null());
        value.map(|value| self.resolve(node.with(value))).transpose()
    }

    /// The members of a list; anything else is a list of one.
    fn items(&mut self, node: Node) -> Result<Vec<Node>> {
        let node = self.resolve(node)?;
        match &node.value {
            Value::Sequence(list) => {
                list.iter().map(|item| self.resolve(node.with(item))).collect()
            }
            _ => Ok(vec![node]),
        }
    }

    fn list(&mut self, node: &Node, key: &str) -> Result<Vec<String>> {
        Ok(match self.get(node, key)?.map(|list| list.value) {
            Some(Value::Sequence(list)) => list.iter().map(text).collect(),
            one => one.iter().map(text).collect(),
        })
    }

    fn resolve(&mut self, mut node: Node) -> Result<Node> {
        while let Value::Tagged(tagged) = &node.value
            && tagged.tag == "include"
        {
            let name = text(&tagged.value);
            let refuse = |problem: &str, cure| {
                Err(Error::new(format!("!include {} {problem}", quoted(&name)), cure)
                    .in_file(&node.file))
            };
            // On Windows an absolute path can name another computer.
            if matches!(
                Path::new(&name).components().next(),
                Some(Component::RootDir | Component::Prefix(_))
            ) {
                return refuse("is an absolute path", "give it relative to this file");
            }
            self.includes += 1;
            if self.includes > MAX_INCLUDES {
                return refuse(
                    "leads round in a circle, or through too many files",
                    "put the layout in one file",
                );
            }
            let path = folder_of(&node.file).join(&name);
            node = self.parse(&path, &read_limited(&path)?)?;
        }
        Ok(node)
    }
}

/// The parser holds every token before it gives any, and takes quadratic time over open brackets.
fn is_beyond_the_parser(text: &str) -> bool {
    let (mut values, mut depth) = (0, 0_usize);
    text.bytes().any(|byte| {
        values += usize::from(b",\n[{".contains(&byte));
        depth = (depth + usize::from(b"[{".contains(&byte)))
            .saturating_sub(usize::from(b"]}".contains(&byte)));
        values > MAX_VALUES || depth > 100
    })
}

fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        _ => value.as_f64().map(unambiguous).unwrap_or_default(),
    }
}

fn missing(key: &str) -> Error {
    Error::new(
        format!("there is no {} in it", quoted(key)),
        "name a windIO wind farm or wind energy system file",
    )
}

//! YAML documents of limited size, whose `!include`s are opened when a key leads to them.

use std::path::{Component, Path, PathBuf};

use serde::de::DeserializeSeed;
use serde_norway::Value;

use super::budget::{Budget, MAX_VALUES};
use super::contents::Contents;
use super::file_names::extension;
use super::number::unambiguous;
use super::text::{Text, quoted};
use super::unread_formats;
use crate::error::{Error, Result};
use crate::files::{folder_of, read_limited};

/// Only the files on the way to a wanted key are opened, so a real plant needs a handful.
pub const MAX_INCLUDES: usize = 200;

/// A value, and the file that it came from, to which its `!include`s are relative.
#[derive(Clone)]
pub struct Node {
    pub value: Value,
    pub file: PathBuf,
}

/// Reads one document and those that it includes, within one budget.
pub struct Yaml {
    includes: usize,
    budget: Budget,
}

impl Node {
    /// Another value of the same file.
    pub fn with(&self, value: &Value) -> Self {
        Self { value: value.clone(), file: self.file.clone() }
    }
}

impl Yaml {
    /// The reader, and the document's top.
    pub fn open(contents: &Contents) -> Result<(Self, Node)> {
        let mut yaml = Self { includes: 0, budget: Budget::new() };
        let root = yaml.parse(&contents.path, &contents.bytes)?;
        let root = yaml.resolve(root)?;
        Ok((yaml, root))
    }

    /// The value at `keys`, which has points between them: `farm.layout_x`.
    pub fn get(&mut self, node: &Node, keys: &str) -> Result<Option<Node>> {
        let (key, rest) =
            keys.split_once('.').map_or((keys, None), |(key, rest)| (key, Some(rest)));
        let value = node.value.get(key).filter(|value| !value.is_null());
        match (value.map(|value| self.resolve(node.with(value))).transpose()?, rest) {
            (Some(inner), Some(rest)) => self.get(&inner, rest),
            (found, _) => Ok(found),
        }
    }

    /// The value at the first of `paths` that has one.
    pub fn get_any(&mut self, node: &Node, paths: &[&str]) -> Result<Option<Node>> {
        paths.iter().find_map(|keys| self.get(node, keys).transpose()).transpose()
    }

    /// The members of a list; anything else is a list of one.
    pub fn items(&mut self, node: Node) -> Result<Vec<Node>> {
        let node = self.resolve(node)?;
        match &node.value {
            Value::Sequence(list) => {
                list.iter().map(|item| self.resolve(node.with(item))).collect()
            }
            _ => Ok(vec![node]),
        }
    }

    /// The list at `keys` as text; empty if there is none.
    pub fn list(&mut self, node: &Node, keys: &str) -> Result<Vec<String>> {
        Ok(match self.get(node, keys)?.map(|list| list.value) {
            Some(Value::Sequence(list)) => list.iter().map(text).collect(),
            one => one.iter().map(text).collect(),
        })
    }

    /// What an `!include` stands for; any other value as it is.
    pub fn resolve(&mut self, mut node: Node) -> Result<Node> {
        while let Value::Tagged(tagged) = &node.value
            && tagged.tag == "include"
        {
            node = self.include(&node.file, &text(&tagged.value))?;
        }
        Ok(node)
    }

    /// The top of the document that `file` refers to by `name`.
    pub fn include(&mut self, file: &Path, name: &str) -> Result<Node> {
        let refuse = |problem: &str, cure| {
            Error::new(format!("the included file {} {problem}", quoted(name)), cure).in_file(file)
        };
        let path = included(file, name)
            .ok_or_else(|| refuse("is an absolute path", "give it relative to this file"))?;
        self.includes += 1;
        if self.includes > MAX_INCLUDES {
            let problem = "leads round in a circle, or through too many files";
            return Err(refuse(problem, "put it all in one file"));
        }
        unread_formats::refuse(&extension(&path), &[]).map_err(|error| error.in_file(&path))?;
        self.parse(&path, &read_limited(&path)?)
    }

    fn parse(&mut self, path: &Path, bytes: &[u8]) -> Result<Node> {
        let text = Text::decode(bytes).map_err(|error| error.in_file(path))?.text;
        let refuse = |problem: String, cure| Error::new(problem, cure).in_file(path);
        if is_beyond_the_parser(&text) {
            let problem = "it holds far more values, or nests them far deeper, than a layout or a wind rose does";
            return Err(refuse(problem.into(), "name a file with just the wind farm or the wind"));
        }
        let counted = self.budget.deserialize(serde_norway::Deserializer::from_str(&text));
        let value = counted.and_then(|()| serde_norway::from_str(&text));
        let merged = value.and_then(|mut value: Value| value.apply_merge().map(|()| value));
        let value = merged.map_err(|error| {
            refuse(format!("cannot read it as YAML: {error}"), "correct it there")
        })?;
        Ok(Node { value, file: path.to_owned() })
    }
}

pub fn is_yaml(extension: &str) -> bool {
    matches!(extension, "yaml" | "yml")
}

/// Where `name` is, seen from `file`. `None` for an absolute path, which on Windows can name
/// another computer.
pub fn included(file: &Path, name: &str) -> Option<PathBuf> {
    let start = Path::new(name).components().next();
    let is_absolute = matches!(start, Some(Component::RootDir | Component::Prefix(_)));
    (!is_absolute).then(|| folder_of(file).join(name))
}

/// Empty for anything but text and numbers.
pub fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        _ => value.as_f64().map(unambiguous).unwrap_or_default(),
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

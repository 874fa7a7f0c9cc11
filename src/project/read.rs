//! From the text of a project file to a [`Project`], with errors that point at the line.

use toml_edit::{Document, Item};

use super::{FORMAT, Project};
use crate::error::{Error, Result};

/// UTF-8, or the UTF-16 that Windows editors offer and mark.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let (encoding, mark) = encoding_rs::Encoding::for_bom(bytes).unwrap_or((encoding_rs::UTF_8, 0));
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    text.map(String::from)
        .ok_or_else(|| Error::new("this is not UTF-8 text", "save the project file as UTF-8"))
}

/// The project as written: not yet validated, and with its paths as they stand in the text.
pub fn parse(text: &str) -> Result<Project> {
    let at_line = |error: Error, span: Option<std::ops::Range<usize>>| match span {
        Some(span) => error.at(format!("line {}", line_at(text, span.start))),
        None => error,
    };
    let document = Document::parse(text).map_err(|error| {
        let cure = if error.message().contains("escape") || error.message().contains("unicode") {
            "write paths with forward slashes, or between single quotes"
        } else {
            "correct the TOML: text goes in quotes, and numbers have a decimal point and no unit"
        };
        at_line(Error::new(error.message().trim_end(), cure), error.span())
    })?;
    // Before anything else, as a newer format may have keys that this release would call mistakes.
    if let Some(format) =
        document.get("format").and_then(Item::as_integer).filter(|&n| n > FORMAT.into())
    {
        let problem = format!(
            "the project is in format {format}, newer than format {FORMAT} that this cpt reads"
        );
        return Err(Error::new(problem, "update cpt to open it").of_setting("format"));
    }
    toml_edit::de::from_str(text).map_err(|error| {
        let key = error.span().and_then(|span| key_on_line(text, span.start));
        at_line(explain(error.message(), key), error.span())
    })
}

/// Rewords one of serde's messages about the value of `key`.
fn explain(message: &str, key: Option<&str>) -> Error {
    let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    let nearest = |word: &str, known: &[&str]| {
        let likeness = |known: &&&str| strsim::jaro_winkler(&word.to_lowercase(), known);
        let best = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        best.map_or_else(|| "remove it".into(), |best| format!("did you mean `{best}`?"))
    };
    let error = match quoted.as_slice() {
        [unknown, known @ ..] if message.starts_with("unknown field") => {
            let cure = home_of(unknown)
                .map_or_else(|| nearest(unknown, known), |home| format!("it belongs {home}"));
            return Error::new(format!("unknown key `{unknown}`"), cure);
        }
        [missing] if message.starts_with("missing field") => {
            return Error::new(format!("the key `{missing}` is missing from this table"), "add it");
        }
        [unknown, known @ ..] if message.starts_with("unknown variant") => Error::new(
            format!("`{unknown}` is not one of {}", known.join(", ")),
            nearest(unknown, known),
        ),
        _ => {
            let plain = [
                ("f64", "a number"),
                ("u32", "a whole number, 0 or more"),
                ("u16", "a class code"),
                ("a sequence", "a list"),
            ];
            let problem = plain
                .into_iter()
                .fold(message.to_owned(), |text, (rust, words)| text.replace(rust, words));
            Error::new(problem, "correct the value")
        }
    };
    match key {
        Some(key) => error.of_setting(key),
        None => error,
    }
}

/// Where a key that stands in the wrong table should be.
fn home_of(key: &str) -> Option<String> {
    let defaults = serde_json::to_value(Project::default()).ok()?;
    let mut tables = defaults.as_object()?.iter();
    let home = tables
        .find(|(_, table)| table.get(key).is_some())
        .map(|(name, _)| format!("under [{name}]"));
    home.or_else(|| {
        defaults.get(key).map(|_| "at the top of the file, before the first table".into())
    })
}

fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

fn key_on_line(text: &str, offset: usize) -> Option<&str> {
    Some(text.lines().nth(line_at(text, offset) - 1)?.split_once('=')?.0.trim())
}

/// The line of a setting such as `limits.range` or `lidars[1].x`, if the text has it. Lists count
/// from 1.
pub fn line_of(text: &str, setting: &str) -> Option<usize> {
    let document = Document::parse(text).ok()?;
    let mut steps = setting.split(['.', '[', ']']).filter(|step| !step.is_empty());
    let item = steps.try_fold(document.as_item(), |item, step| match step.parse::<usize>() {
        Ok(number) => item.get(number.checked_sub(1)?),
        Err(_) => item.get(step),
    })?;
    Some(line_at(text, item.span()?.start))
}

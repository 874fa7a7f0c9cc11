//! YAML in which text stays text.

use serde_json::Value;

use super::text::printable;
use crate::error::Result;

/// `document` under a one-line comment, with every string in quotes.
///
/// The serialiser leaves `no`, `1:30` or `2027-01-01` bare, as YAML 1.2 allows, but Python reads
/// YAML 1.1 and would take them for a boolean, a number and a date. It has no switch for quoting,
/// so each string gets a control character that forces it, which is then taken out again.
pub fn document(comment: &str, mut document: Value) -> Result<String> {
    force_quotes(&mut document);
    let yaml = serde_norway::to_string(&document).map_err(super::cannot_encode)?;
    Ok(format!("# {comment}\n{}", yaml.replace(r#""\x01"#, "\"")))
}

fn force_quotes(value: &mut Value) {
    match value {
        Value::String(text) => *text = format!("\x01{}", printable(text)),
        Value::Array(items) => items.iter_mut().for_each(force_quotes),
        Value::Object(fields) => fields.values_mut().for_each(force_quotes),
        Value::Null | Value::Bool(_) | Value::Number(_) => {}
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn every_string_is_quoted_and_reads_back() {
        let names = json!({ "names": ["no", "1:30", "Ærø: #1", r#"a"\x01"#, "", "b ".repeat(90)] });
        let yaml = document("Names", names.clone()).unwrap();
        assert!(yaml.starts_with("# Names\nnames:\n- \"no\"\n- \"1:30\"\n"), "{yaml}");
        assert_eq!(serde_norway::from_str::<Value>(&yaml).unwrap(), names);
    }
}

//! Holds the descriptions of the settings to the file's keys, and the manual to the descriptions.

use std::collections::BTreeSet;

use serde_json::Value as Json;

use super::*;

/// The tables of a project, and the first entry of each of its lists.
fn sections(project: &Project) -> Vec<&dyn Section> {
    fn first<T: Section>(list: &[T]) -> Option<&dyn Section> {
        Some(list.first()?)
    }
    let Project { turbines, measurement, site, .. } = project;
    let entries = [
        first(&turbines.list),
        first(&measurement.points),
        first(&measurement.masts),
        first(&site.classes),
        first(&site.areas),
        first(&project.lidars),
        first(&project.alternatives),
        first(&project.targets),
    ];
    project.tables().into_iter().chain(entries.into_iter().flatten()).collect()
}

/// A table such as `site.areas` in a serialised project; of a list, its first entry.
fn table<'a>(project: &'a Json, name: &str) -> &'a Json {
    let steps = name.split('.').filter(|step| !step.is_empty());
    let table = steps.fold(project, |table, step| &table[step]);
    table.get(0).unwrap_or(table)
}

fn frozen() -> [Project; 3] {
    FROZEN.map(|name| read::parse(&fs::read_to_string(fixture(name)).unwrap()).unwrap())
}

#[test]
fn every_key_is_described_with_its_own_value_and_stands_in_a_frozen_sample() {
    let (mut described, mut written) = (BTreeSet::new(), BTreeSet::new());
    for project in frozen() {
        let json = serde_json::to_value(&project).unwrap();
        for settings in sections(&project).into_iter().map(Section::settings) {
            let fields = table(&json, &settings[0].0.table).as_object().unwrap();
            for (key, value) in fields {
                let is_table =
                    value.is_object() || value[0].is_object() || *value == Json::Array(vec![]);
                let is_described = settings.iter().any(|(setting, _)| setting.key == key);
                assert!(is_described || is_table || key == "format" || key == "laser", "{key}");
            }
            for (setting, value) in settings {
                let stored = fields.get(setting.key).unwrap_or(&Json::Null);
                if let Value::Number(number) = value {
                    assert_eq!(stored.as_f64(), Some(number), "{}", setting.path());
                    assert!(setting.quantity.is_some(), "{} has no bounds", setting.path());
                }
                described.insert(setting.path());
                written.extend((!stored.is_null()).then(|| setting.path()));
            }
        }
    }
    // A key may stand only in a later entry of its list.
    let in_text = |path: &String| {
        let line = format!("\n{} = ", path.rsplit('.').next().unwrap());
        FROZEN.iter().any(|name| fs::read_to_string(fixture(name)).unwrap().contains(&line))
    };
    let missing: Vec<_> = described.difference(&written).filter(|path| !in_text(path)).collect();
    assert!(described.len() > 100 && missing.is_empty(), "in no frozen sample: {missing:?}");
}

#[test]
fn every_number_is_refused_just_outside_its_bounds() {
    let mut tried = 0;
    for project in frozen() {
        let json = serde_json::to_value(&project).unwrap();
        for (setting, _) in sections(&project).into_iter().flat_map(Section::settings) {
            let Some(quantity) = setting.quantity else { continue };
            let mut json = json.clone();
            let table = setting.table.split('.').fold(&mut json, |table, step| &mut table[step]);
            let table = if table.is_array() { &mut table[0] } else { table };
            table[setting.key] = (quantity.max as i64 + 1).into();
            // A number too large for its type is refused when it is read.
            let Ok(changed) = serde_json::from_value::<Project>(json) else { continue };
            let blamed = changed.check().unwrap_err().setting().unwrap().replace("[1]", "");
            assert_eq!(blamed, setting.path());
            tried += 1;
        }
    }
    assert!(tried > 100);
}

#[test]
fn the_manual_has_a_table_of_each_section_as_it_is_described() {
    let manual = include_str!("../../../docs/project-file.md").replace("\r\n", "\n");
    let defaults = serde_json::to_value(Project::default()).unwrap();
    let mut wrong = BTreeSet::new();
    for project in frozen() {
        for settings in sections(&project).into_iter().map(Section::settings) {
            let name = &settings[0].0.table;
            let mut rows = format!(
                "<!-- {name} -->\n\n| Key | In the window | Default | Allowed | Meaning |\n|---|---|---|---|---|\n"
            );
            for (Setting { key, label, quantity, help, .. }, _) in &settings {
                let default = match &table(&defaults, name)[key] {
                    Json::Number(number) => number.as_f64().unwrap().to_string(),
                    Json::Bool(flag) => format!("`{flag}`"),
                    Json::String(text) if !text.is_empty() => format!("`\"{text}\"`"),
                    _ => String::new(),
                };
                let allowed = match *quantity {
                    Some(Quantity::COORDINATE) => "m".into(),
                    Some(it) => format!("{} to {}{}", it.min, it.max, it.suffix()),
                    None => String::new(),
                };
                rows += &format!("| `{key}` | {label} | {default} | {allowed} | {help} |\n");
            }
            wrong.extend((!manual.contains(&format!("{rows}\n"))).then_some(rows));
        }
    }
    let wrong: Vec<String> = wrong.into_iter().collect();
    assert!(wrong.is_empty(), "docs/project-file.md should say:\n\n{}", wrong.join("\n"));
}

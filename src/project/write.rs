//! Writing a project by editing its text: only what changed is touched, so comments stay.

use serde_json::{Map, Value as Json};
use toml_edit::{
    Array, ArrayOfTables, Decor, DocumentMut, InlineTable, Item, Table, TableLike, Value,
};

use super::{Project, read};
use crate::error::{Error, Result};

/// `text`, which holds `before`, changed to hold `after`.
pub fn updated(text: &str, before: &Project, after: &Project) -> Result<String> {
    let edit = || {
        let mut document: DocumentMut = text.parse().ok()?;
        let (before, after) =
            (serde_json::to_value(before).ok()?, serde_json::to_value(after).ok()?);
        let mut update = TextUpdate::default();
        update.update_table(document.as_table_mut(), before.as_object()?, after.as_object()?);
        let trailing = document.trailing().as_str().unwrap_or_default().to_owned();
        document.set_trailing(trailing + &update.orphaned_comments);
        Some(document.to_string())
    };
    // A file that would open as another project must never replace a good one.
    edit().filter(|text| read::parse(text).as_ref() == Ok(after)).ok_or_else(|| {
        Error::new(
            "the project cannot be written as TOML",
            "check that its paths are ordinary text",
        )
    })
}

#[derive(Default)]
struct TextUpdate {
    /// Comments on what was removed. They move to the end of the file.
    orphaned_comments: String,
}

impl TextUpdate {
    fn update_table(
        &mut self,
        table: &mut dyn TableLike,
        before: &Map<String, Json>,
        after: &Map<String, Json>,
    ) {
        for key in after.keys().chain(before.keys().filter(|key| !after.contains_key(*key))) {
            let (old, new) =
                (before.get(key).unwrap_or(&Json::Null), after.get(key).unwrap_or(&Json::Null));
            if old == new {
                continue;
            }
            if is_absent(new) {
                if let Some(written) = table.key(key) {
                    self.keep_comments(written.leaf_decor());
                }
                table.remove(key).inspect(|item| self.keep_all_comments(item));
                continue;
            }
            if table.get(key).is_none() {
                table.insert(key, empty_like(new));
            }
            if let Some(item) = table.get_mut(key) {
                self.update_item(item, old, new);
            }
        }
    }

    fn update_item(&mut self, item: &mut Item, old: &Json, new: &Json) {
        match (item, new) {
            (Item::Table(table), Json::Object(after)) => {
                self.update_table(table, old.as_object().unwrap_or(&Map::new()), after);
            }
            (Item::ArrayOfTables(tables), Json::Array(after)) => {
                self.update_tables(tables, old.as_array().map_or(&[], Vec::as_slice), after);
            }
            (Item::Value(value), _) => {
                let decor = value.decor().clone();
                *value = inline(new);
                *value.decor_mut() = decor;
            }
            (item, _) => *item = Item::Value(inline(new)),
        }
    }

    /// Each entry keeps the table, and so the comments, of its old self: the equal entry, else the
    /// one of its name, else the one in its place, if no other entry has taken that.
    fn update_tables(&mut self, tables: &mut ArrayOfTables, before: &[Json], after: &[Json]) {
        let mut unused: Vec<Option<Table>> = std::mem::take(tables).into_iter().map(Some).collect();
        let mut origins: Vec<Option<(Table, &Json)>> = vec![None; after.len()];
        let same_name =
            |old: &Json, new: &Json| old["name"].is_string() && old["name"] == new["name"];
        let rules: [&dyn Fn(usize, usize) -> bool; 3] = [
            &|old, new| before[old] == after[new],
            &|old, new| same_name(&before[old], &after[new]),
            &|old, new| old == new,
        ];
        for matches in rules {
            for (new, origin) in
                origins.iter_mut().enumerate().filter(|(_, origin)| origin.is_none())
            {
                let old = (0..before.len().min(unused.len()))
                    .find(|&old| unused[old].is_some() && matches(old, new));
                *origin = old.and_then(|old| Some((unused[old].take()?, &before[old])));
            }
        }
        for (origin, new) in origins.into_iter().zip(after) {
            let (mut table, old) = origin.unwrap_or((Table::new(), &Json::Null));
            if let Some(after) = new.as_object() {
                self.update_table(&mut table, old.as_object().unwrap_or(&Map::new()), after);
            }
            forget_position(&mut table);
            tables.push(table);
        }
        unused.into_iter().flatten().for_each(|table| self.keep_all_comments(&Item::Table(table)));
    }

    fn keep_all_comments(&mut self, item: &Item) {
        match item {
            Item::None => {}
            Item::Value(value) => self.keep_comments(value.decor()),
            Item::ArrayOfTables(tables) => {
                tables.iter().for_each(|table| self.keep_all_comments(&Item::Table(table.clone())));
            }
            Item::Table(table) => {
                self.keep_comments(table.decor());
                for (key, item) in table.iter().filter_map(|(key, _)| table.get_key_value(key)) {
                    self.keep_comments(key.leaf_decor());
                    self.keep_all_comments(item);
                }
            }
        }
    }

    fn keep_comments(&mut self, decor: &Decor) {
        let text =
            [decor.prefix(), decor.suffix()].into_iter().flatten().filter_map(|raw| raw.as_str());
        for comment in text.flat_map(str::lines).map(str::trim).filter(|line| line.starts_with('#'))
        {
            self.orphaned_comments += &format!("{comment}\n");
        }
    }
}

/// Tables print in the order in which they were read, which would undo a change of order.
fn forget_position(table: &mut Table) {
    table.set_position(None);
    let nested = table.iter_mut().filter_map(|(_, item)| item.as_array_of_tables_mut());
    nested.for_each(|tables| tables.iter_mut().for_each(forget_position));
}

fn is_absent(value: &Json) -> bool {
    value.is_null() || value.as_array().is_some_and(Vec::is_empty)
}

fn empty_like(value: &Json) -> Item {
    match value {
        Json::Object(_) => {
            let mut table = Table::new();
            table.set_implicit(true);
            Item::Table(table)
        }
        Json::Array(entries) if entries.iter().all(Json::is_object) => {
            Item::ArrayOfTables(ArrayOfTables::new())
        }
        _ => Item::Value(inline(value)),
    }
}

fn inline(value: &Json) -> Value {
    match value {
        Json::Null => Array::new().into(),
        Json::Bool(flag) => (*flag).into(),
        Json::String(text) => text.into(),
        Json::Number(number) => match number.as_f64().unwrap_or(f64::NAN) {
            whole if whole.fract() == 0.0 && whole.abs() < 1e15 => (whole as i64).into(),
            real => real.into(),
        },
        Json::Array(entries) => entries.iter().map(inline).collect::<Array>().into(),
        Json::Object(fields) => {
            let given = fields.iter().filter(|(_, field)| !is_absent(field));
            given.map(|(key, field)| (key, inline(field))).collect::<InlineTable>().into()
        }
    }
}

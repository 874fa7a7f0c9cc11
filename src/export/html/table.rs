//! Tables with a row for each item, described column by column.

use maud::{Markup, Render, html};

use crate::export::text::{printable, rounded};

pub struct HtmlTable<'a, T> {
    items: &'a [T],
    columns: Vec<Column>,
    /// Headings over several columns, each with the index of its first.
    groups: Vec<(usize, String)>,
    /// For each row, or empty.
    flags: Vec<bool>,
}

struct Column {
    title: &'static str,
    unit: &'static str,
    class: Option<&'static str>,
    cells: Vec<Option<String>>,
}

impl<'a, T> HtmlTable<'a, T> {
    pub fn of(items: &'a [T]) -> Self {
        Self { items, columns: Vec::new(), groups: Vec::new(), flags: Vec::new() }
    }

    /// Makes some rows stand out.
    pub fn flagging(self, is_flagged: impl Fn(&T) -> bool) -> Self {
        Self { flags: self.items.iter().map(is_flagged).collect(), ..self }
    }

    /// Puts the columns that follow, up to the next group, under one heading.
    pub fn group(mut self, title: &str) -> Self {
        self.groups.push((self.columns.len(), printable(title)));
        self
    }

    /// A column of words.
    pub fn text<Words: ToString>(self, title: &'static str, cell: impl Fn(&'a T) -> Words) -> Self {
        self.column(title, "", None, |item| {
            Some(cell(item).to_string()).filter(|it| !it.is_empty())
        })
    }

    pub fn number(
        self,
        title: &'static str,
        (unit, decimals): (&'static str, usize),
        cell: impl Fn(&'a T) -> Option<f64>,
    ) -> Self {
        self.column(title, unit, Some("number"), |item| Some(number(cell(item)?, decimals)))
    }

    pub fn count(self, title: &'static str, cell: impl Fn(&'a T) -> Option<u64>) -> Self {
        self.number(title, ("", 0), |item| Some(cell(item)? as f64))
    }

    /// A column with nothing in it is left out.
    fn column(
        mut self,
        title: &'static str,
        unit: &'static str,
        class: Option<&'static str>,
        cell: impl Fn(&'a T) -> Option<String>,
    ) -> Self {
        let cells: Vec<_> = self.items.iter().map(cell).collect();
        if cells.iter().any(Option::is_some) {
            self.columns.push(Column { title, unit, class, cells });
        }
        self
    }
}

impl<T> HtmlTable<'_, T> {
    fn head(&self) -> Markup {
        let ends = self.groups.iter().skip(1).map(|(start, _)| *start).chain([self.columns.len()]);
        let groups = self.groups.iter().zip(ends).filter(|((start, _), end)| start < end);
        html! {
            @if let Some((ungrouped, _)) = self.groups.first() {
                tr.groups {
                    td colspan=(ungrouped) {}
                    @for ((start, title), end) in groups {
                        th colspan=(end - start) { div { (title) } }
                    }
                }
            }
            tr {
                @for column in &self.columns {
                    th class=[column.class] {
                        (column.title)
                        @if !column.unit.is_empty() { " " span.unit { "(" (column.unit) ")" } }
                    }
                }
            }
        }
    }

    fn row(&self, row: usize) -> Markup {
        html! {
            tr class=[(self.flags.get(row) == Some(&true)).then_some("flagged")] {
                @for column in &self.columns {
                    @let words = column.cells[row].as_deref().unwrap_or("–");
                    td class=[column.class] { (printable(words)) }
                }
            }
        }
    }
}

impl<T> Render for HtmlTable<'_, T> {
    fn render(&self) -> Markup {
        html! {
            @if !self.items.is_empty() {
                div.table {
                    table {
                        thead { (self.head()) }
                        tbody { @for row in 0..self.items.len() { (self.row(row)) } }
                    }
                }
            }
        }
    }
}

/// With a plain minus and no separators, so that it can be pasted into any program.
pub fn number(value: f64, decimals: usize) -> String {
    format!("{:.decimals$}", rounded(value, decimals as i32))
}

//! A step of the panel on the left.

use super::editor::Editor;
use super::form::Form;

/// What a step's file provides.
pub struct Page {
    pub title: &'static str,
    pub explanation: &'static str,
    /// The beginnings of the keys that it edits.
    pub keys: &'static [&'static str],
    /// Its result in a few words.
    pub glance: fn(&Editor<'_>) -> Option<String>,
    pub show: fn(&mut Form<'_>, &mut Editor<'_>),
}

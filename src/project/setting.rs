//! The one description of a setting. The check, the window's form, the report and the manual all
//! follow it.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// A key of the project file, as people meet it.
#[derive(Debug, Clone, PartialEq)]
pub struct Setting {
    /// Such as `limits` or `lidars[1]`; empty at the top of the file.
    pub table: Cow<'static, str>,
    pub key: &'static str,
    pub label: &'static str,
    /// `None` unless the value is a number.
    pub quantity: Option<Quantity>,
    /// One or two sentences. They say what applies when an optional key is left out.
    pub help: &'static str,
}

impl Setting {
    /// How errors name it, such as `limits.range`.
    pub fn path(&self) -> String {
        format!("{}.{}", self.table, self.key).trim_start_matches('.').to_owned()
    }

    /// This setting in one entry of its list, such as `lidars[1]`.
    #[must_use]
    pub fn of(self, entry: &str) -> Self {
        Self { table: entry.to_owned().into(), ..self }
    }
}

/// What a number may be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Quantity {
    pub unit: &'static str,
    pub min: f64,
    pub max: f64,
    /// A small change, for dragging the number in the window.
    pub step: f64,
}

impl Quantity {
    pub const COORDINATE: Self = Self::new("m", -1e8..=1e8, 1.0);
    pub const ABOVE_SEA: Self = Self::new("m", -500.0..=20_000.0, 0.1);
    pub const ABOVE_GROUND: Self = Self::new("m", 0.0..=1000.0, 0.1);
    pub const HUB_HEIGHT: Self = Self::new("m", 1.0..=1000.0, 0.2);
    pub const DISTANCE: Self = Self::new("m", 0.0..=100_000.0, 5.0);
    pub const ANGLE: Self = Self::new("°", 0.0..=90.0, 0.1);
    pub const AZIMUTH: Self = Self::new("°", -360.0..=360.0, 0.1);

    pub const fn new(unit: &'static str, allowed: RangeInclusive<f64>, step: f64) -> Self {
        Self { unit, min: *allowed.start(), max: *allowed.end(), step }
    }

    pub fn allowed(self) -> RangeInclusive<f64> {
        self.min..=self.max
    }

    /// What follows the number: " m", "°" or nothing.
    pub fn suffix(self) -> String {
        let space = if self.unit.is_empty() || self.unit.starts_with('°') { "" } else { " " };
        format!("{space}{}", self.unit)
    }
}

/// A table of the project file, or an entry of one of its lists.
pub trait Section {
    /// Every setting with its value here.
    fn settings(&self) -> Vec<(Setting, Value)>;
}

/// Describes the settings of a [`Section`], and names each with a constant:
///
/// `CONSTANT(field) "key", "Label", quantity, "Help.";`
///
/// Only a number has a quantity, which stands in square brackets.
macro_rules! describe {
    ($section:ident in $table:literal;
     $($name:ident($field:ident) $key:literal, $label:literal, $([$quantity:expr],)? $help:literal;)+
    ) => {
        impl $section {
            $(pub const $name: $crate::project::Setting = $crate::project::Setting {
                table: std::borrow::Cow::Borrowed($table),
                key: $key,
                label: $label,
                quantity: [$($quantity)?].first().copied(),
                help: $help,
            };)+
        }

        impl $crate::project::Section for $section {
            fn settings(&self) -> Vec<($crate::project::Setting, $crate::project::Value)> {
                use $crate::project::setting::ToValue;
                vec![$((Self::$name, self.$field.to_value())),+]
            }
        }
    };
}
pub(super) use describe;

/// A setting's value, fit to show to others: a file appears by its name only.
#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    NotSet,
    Number(f64),
    Words(String),
}

pub(super) trait ToValue {
    fn to_value(&self) -> Value;
}

/// A value that is one of a few, each with its title.
pub trait Choice: Copy + PartialEq + 'static {
    const OPTIONS: &'static [(Self, &'static str)];

    fn title(self) -> &'static str {
        Self::OPTIONS.iter().find(|(option, _)| *option == self).map_or("", |(_, title)| title)
    }
}

impl Choice for bool {
    const OPTIONS: &'static [(Self, &'static str)] = &[(true, "Yes"), (false, "No")];
}

impl<T: Choice> ToValue for T {
    fn to_value(&self) -> Value {
        Value::Words(self.title().into())
    }
}

impl ToValue for f64 {
    fn to_value(&self) -> Value {
        Value::Number(*self)
    }
}

impl ToValue for u32 {
    fn to_value(&self) -> Value {
        Value::Number(f64::from(*self))
    }
}

impl ToValue for u16 {
    fn to_value(&self) -> Value {
        Value::Number(f64::from(*self))
    }
}

impl ToValue for String {
    fn to_value(&self) -> Value {
        if self.is_empty() { Value::NotSet } else { Value::Words(self.clone()) }
    }
}

impl ToValue for PathBuf {
    fn to_value(&self) -> Value {
        self.file_name().unwrap_or_default().to_string_lossy().into_owned().to_value()
    }
}

impl ToValue for crate::geometry::Xy {
    fn to_value(&self) -> Value {
        Value::Words(self.to_string())
    }
}

impl<T: ToValue> ToValue for Option<T> {
    fn to_value(&self) -> Value {
        self.as_ref().map_or(Value::NotSet, T::to_value)
    }
}

impl<T: ToValue> ToValue for [T] {
    fn to_value(&self) -> Value {
        let words = self.iter().filter_map(|entry| match entry.to_value() {
            Value::NotSet => None,
            Value::Number(number) => Some(number.to_string()),
            Value::Words(words) => Some(words),
        });
        words.collect::<Vec<_>>().join(", ").to_value()
    }
}

impl<T: ToValue> ToValue for Vec<T> {
    fn to_value(&self) -> Value {
        self.as_slice().to_value()
    }
}

impl<T: ToValue> ToValue for [T; 2] {
    fn to_value(&self) -> Value {
        self.as_slice().to_value()
    }
}

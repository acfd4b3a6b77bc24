//! The machinery of a property table.
//!
//! A property is read and written as a [`Value`], the one that a conditional formula would give.
//! The inspector and conditional formulas therefore go through the same `get` and `set`.

use std::fmt::Debug;

use beryl_value::{Kind, Value};

use crate::{Color, Twips};

/// A set of properties that can be listed, read and written by key.
pub trait Properties: Clone + Default + PartialEq {
    type Key: Copy + Ord + Debug + 'static;
    const ALL: &'static [Self::Key];

    fn info(key: Self::Key) -> PropertyInfo;
    fn get(&self, key: Self::Key) -> Value;
    /// Returns false, and changes nothing, when the property cannot hold the value.
    fn set(&mut self, key: Self::Key, value: &Value) -> bool;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PropertyInfo {
    /// As written in a report file.
    pub name: &'static str,
    pub label: &'static str,
    pub category: Category,
    pub control: Control,
}

/// Where the inspector shows a property, which also decides the objects that have it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Category {
    Font,
    Paragraph,
    /// Indents, tabs, spacing and rotation.
    Spacing,
    Number,
    /// The finer points of a number.
    Digits,
    Date,
    Boolean,
    /// For field objects, whatever their type.
    Field,
    Barcode,
    Picture,
    Link,
    /// What a screen reader says of a picture, a chart or a map.
    Description,
    Border,
    /// The stroke of a line or a box.
    Line,
    /// For boxes.
    Corners,
    Fill,
    Common,
    Section,
}

/// What a property holds, and so how it is edited and what its formula must give.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    Toggle,
    Choice(&'static [Choice]),
    /// An optional colour is absent when it is `crNoColor`, -1.
    Color {
        optional: bool,
    },
    Number {
        min: f64,
        max: f64,
        step: f64,
    },
    /// A length, held in twips and shown in points.
    Length {
        max: Twips,
    },
    Text,
    FontName,
    DatePattern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub number: u8,
    /// The name that formulas have for the number.
    pub constant: &'static str,
    pub label: &'static str,
}

impl Control {
    /// The type that a formula for the property must have.
    pub fn kind(self) -> Kind {
        match self {
            Control::Toggle => Kind::Boolean,
            Control::Choice(_)
            | Control::Color { .. }
            | Control::Number { .. }
            | Control::Length { .. } => Kind::Number,
            Control::Text | Control::FontName | Control::DatePattern => Kind::String,
        }
    }

    /// The least and the greatest number allowed, where there is a limit.
    pub fn bounds(self) -> Option<(f64, f64)> {
        match self {
            Control::Number { min, max, .. } => Some((min, max)),
            Control::Length { max } => Some((0.0, f64::from(max.0))),
            _ => None,
        }
    }

    pub(crate) fn allows(self, value: &Value) -> bool {
        self.bounds()
            .zip(value.as_f64())
            .is_none_or(|((min, max), number)| (min..=max).contains(&number))
    }
}

/// A Rust type that a property can have.
pub(crate) trait Setting: Sized {
    const CONTROL: Control;

    fn to_value(&self) -> Value;
    fn from_value(value: &Value) -> Option<Self>;
}

macro_rules! setting {
    ($type:ty, $control:expr, |$this:ident| $to:expr, |$value:ident| $from:expr) => {
        impl Setting for $type {
            const CONTROL: Control = $control;

            fn to_value(&self) -> Value {
                let $this = self;
                Value::from($to)
            }

            fn from_value($value: &Value) -> Option<Self> {
                $from
            }
        }
    };
}

setting!(bool, Control::Toggle, |flag| *flag, |value| match value {
    Value::Boolean(flag) => Some(*flag),
    _ => None,
});
setting!(String, Control::Text, |text| text.as_str(), |value| value.as_str().map(str::to_owned));
setting!(f64, Control::Number { min: 0.0, max: 1e6, step: 1.0 }, |number| *number, |value| value
    .as_f64());
setting!(
    u16,
    Control::Number { min: 0.0, max: 65_535.0, step: 1.0 },
    |count| f64::from(*count),
    |value| value.as_f64().map(|number| number.round() as u16)
);
setting!(Twips, Control::Length { max: Twips::INCH }, |length| f64::from(length.0), |value| {
    value.as_f64().map(|number| Twips(number.round() as i32))
});
setting!(Color, Control::Color { optional: false }, |color| color.number(), |value| {
    Color::from_number(value.as_f64()?)
});
setting!(
    Option<Color>,
    Control::Color { optional: true },
    |color| color.map_or(-1.0, Color::number),
    |value| value.as_f64().map(Color::from_number)
);

/// Declares a struct of properties, the enum of its keys, and its [`Properties`] table.
///
/// A row is `Key field: Type = default, "Label", Category [, control];`. Files leave defaults out.
macro_rules! properties {
    (
        $(#[$doc:meta])* $name:ident, $key:ident {
            $($(#[$field_doc:meta])* $variant:ident $field:ident: $type:ty = $default:expr,
                $label:literal, $category:ident $(, $control:expr)?;)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, serde::Deserialize, schemars::JsonSchema)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name { $($(#[$field_doc])* pub $field: $type,)* }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(rename_all = "snake_case")]
        pub enum $key { $($variant,)* }

        impl Default for $name {
            fn default() -> Self {
                $name { $($field: $default,)* }
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                use serde::ser::SerializeMap;
                let default = $name::default();
                let mut map = serializer.serialize_map(None)?;
                $(if self.$field != default.$field {
                    map.serialize_entry(stringify!($field), &self.$field)?;
                })*
                map.end()
            }
        }

        impl $key {
            pub fn info(self) -> $crate::PropertyInfo {
                match self {
                    $($key::$variant => $crate::PropertyInfo {
                        name: stringify!($field),
                        label: $label,
                        category: $crate::Category::$category,
                        control: [$($control,)? <$type as $crate::property::Setting>::CONTROL][0],
                    },)*
                }
            }
        }

        impl $crate::Properties for $name {
            type Key = $key;
            const ALL: &'static [$key] = &[$($key::$variant,)*];

            fn info(key: $key) -> $crate::PropertyInfo {
                key.info()
            }

            fn get(&self, key: $key) -> beryl_value::Value {
                match key { $($key::$variant => $crate::property::Setting::to_value(&self.$field),)* }
            }

            fn set(&mut self, key: $key, value: &beryl_value::Value) -> bool {
                key.info().control.allows(value) && match key {
                    $($key::$variant => {
                        $crate::property::Setting::from_value(value).map(|new| self.$field = new).is_some()
                    })*
                }
            }
        }
    };
}

pub(crate) use properties;

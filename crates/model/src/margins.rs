//! The page's margins, which formulas can set for each page.

use beryl_value::Value;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::property::Setting;
use crate::{Category, Control, Properties, PropertyInfo, Twips, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Margins {
    pub left: Twips,
    pub top: Twips,
    pub right: Twips,
    pub bottom: Twips,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
pub enum Margin {
    Top,
    Bottom,
    Left,
    Right,
}

impl Default for Margins {
    fn default() -> Margins {
        let margin = Twips::INCH / 2;
        Margins { left: margin, top: margin, right: margin, bottom: margin }
    }
}

impl Margin {
    pub fn info(self) -> PropertyInfo {
        let (name, label) = match self {
            Margin::Top => ("top", "Top margin"),
            Margin::Bottom => ("bottom", "Bottom margin"),
            Margin::Left => ("left", "Left margin"),
            Margin::Right => ("right", "Right margin"),
        };
        PropertyInfo {
            name,
            label,
            category: Category::Common,
            control: Control::Length { max: limits::LENGTH },
        }
    }
}

impl Margins {
    pub fn side(&mut self, margin: Margin) -> &mut Twips {
        match margin {
            Margin::Top => &mut self.top,
            Margin::Bottom => &mut self.bottom,
            Margin::Left => &mut self.left,
            Margin::Right => &mut self.right,
        }
    }
}

impl Properties for Margins {
    type Key = Margin;
    const ALL: &'static [Margin] = &[Margin::Top, Margin::Bottom, Margin::Left, Margin::Right];

    fn info(key: Margin) -> PropertyInfo {
        key.info()
    }

    fn get(&self, key: Margin) -> Value {
        { *self }.side(key).to_value()
    }

    fn set(&mut self, key: Margin, value: &Value) -> bool {
        key.info().control.allows(value)
            && Twips::from_value(value).map(|new| *self.side(key) = new).is_some()
    }
}

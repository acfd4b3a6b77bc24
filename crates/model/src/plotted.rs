//! What a chart or a map shows. Its records are those of the group whose section holds it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Color, FieldRef, Group, ObjectId, Report, is_default};

/// Declares an enum for a picker: each member has a label, and the first is the default.
macro_rules! listed {
    ($(#[$doc:meta])* $name:ident {
        $(#[$about:meta])* $first:ident = $label:literal, $($(#[$more:meta])* $member:ident = $other:literal,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
        #[serde(rename_all = "snake_case")]
        pub enum $name { $(#[$about])* #[default] $first, $($(#[$more])* $member,)* }

        impl $name {
            pub const ALL: &[$name] = &[$name::$first, $($name::$member,)*];

            pub fn label(self) -> &'static str {
                match self { $name::$first => $label, $($name::$member => $other,)* }
            }
        }
    };
}
pub(crate) use listed;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Plotted {
    pub layout: DataLayout,
    /// Each is a series, unless the kind of chart gives them parts to play, such as x and y.
    #[serde(skip_serializing_if = "is_default")]
    pub values: Vec<PlottedValue>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum DataLayout {
    /// The report's own groups. The values are summaries of one level, such as `Sum({T.F}, group
    /// 2)`.
    Group {
        /// The groups of that level are the series, and those of the level above are the
        /// categories.
        #[serde(default, skip_serializing_if = "is_default")]
        subdivided: bool,
    },
    /// The first level gives the categories and the second the series; with none, all records count
    /// together. The values are summaries with no group.
    OnChangeOf(Vec<Group>),
    /// The values are fields, and each record is a category.
    EachRecord {
        #[serde(default, skip_serializing_if = "is_default")]
        label: Option<FieldRef>,
    },
    /// A cross-tab's outermost rows and columns. It has no values of its own.
    CrossTab {
        object: ObjectId,
        /// An index among the cross-tab's summaries.
        #[serde(default, skip_serializing_if = "is_default")]
        summary: usize,
        /// The columns are the categories, not the rows.
        #[serde(default, skip_serializing_if = "is_default")]
        by_columns: bool,
        /// The other way gives the series.
        #[serde(default, skip_serializing_if = "is_default")]
        subdivided: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PlottedValue {
    pub field: FieldRef,
    /// For the legend, in place of the field's name.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub color: Option<Color>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub second_axis: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub drawn_as: DrawnAs,
}

listed! {
    /// Lets a bar, line, area or numeric axis chart mix those shapes.
    DrawnAs {
        Chart = "As the chart",
        Bar = "Bars",
        Line = "Line",
        Area = "Area",
    }
}

listed! {
    LegendPlace {
        /// Where it suits, and nowhere if it would add nothing.
        Automatic = "Automatic",
        Top = "Top",
        Bottom = "Bottom",
        Left = "Left",
        Right = "Right",
        None = "None",
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Titles {
    #[serde(skip_serializing_if = "is_default")]
    pub title: String,
    /// Gives the title each time that it prints, in place of the fixed one.
    #[serde(skip_serializing_if = "is_default")]
    pub title_field: Option<FieldRef>,
    #[serde(skip_serializing_if = "is_default")]
    pub subtitle: String,
    #[serde(skip_serializing_if = "is_default")]
    pub footnote: String,
}

impl Default for DataLayout {
    fn default() -> DataLayout {
        DataLayout::OnChangeOf(Vec::new())
    }
}

impl From<FieldRef> for PlottedValue {
    fn from(field: FieldRef) -> PlottedValue {
        PlottedValue {
            field,
            name: String::new(),
            color: None,
            second_axis: false,
            drawn_as: DrawnAs::Chart,
        }
    }
}

impl PlottedValue {
    pub fn title(&self) -> String {
        self.title_by(&crate::AsWritten)
    }
}

impl Plotted {
    /// The levels that it groups its records by itself.
    pub fn levels(&self) -> &[Group] {
        if let DataLayout::OnChangeOf(levels) = &self.layout { levels } else { &[] }
    }

    /// For the Group layout, the level that the values summarise; 0 for grand totals.
    pub fn group_level(&self) -> usize {
        let level = |value: &PlottedValue| {
            if let FieldRef::Summary(it) = &value.field { it.group } else { None }
        };
        self.values.iter().filter_map(level).max().unwrap_or(0)
    }

    /// Whether all of its records count together, as one category with no name.
    pub fn is_undivided(&self) -> bool {
        match &self.layout {
            DataLayout::Group { .. } => self.group_level() == 0,
            DataLayout::OnChangeOf(levels) => levels.is_empty(),
            DataLayout::EachRecord { .. } | DataLayout::CrossTab { .. } => false,
        }
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = &FieldRef> {
        let label =
            if let DataLayout::EachRecord { label } = &self.layout { label.as_ref() } else { None };
        let sorts = self.levels().iter().flat_map(|level| &level.sorts).map(|sort| &sort.field);
        let values = self.values.iter().map(|value| &value.field);
        self.levels().iter().map(|level| &level.field).chain(sorts).chain(label).chain(values)
    }

    pub(crate) fn fields_mut(&mut self) -> impl Iterator<Item = &mut FieldRef> {
        let mut all = Vec::new();
        match &mut self.layout {
            DataLayout::OnChangeOf(levels) => {
                for Group { field, sorts, .. } in levels {
                    all.extend(
                        [field].into_iter().chain(sorts.iter_mut().map(|sort| &mut sort.field)),
                    );
                }
            }
            DataLayout::EachRecord { label } => all.extend(label),
            DataLayout::Group { .. } | DataLayout::CrossTab { .. } => {}
        }
        all.into_iter().chain(self.values.iter_mut().map(|value| &mut value.field))
    }
}

impl Report {
    /// The level whose groups are the categories of a chart or a map.
    pub fn category_group<'a>(&'a self, data: &'a Plotted) -> Option<&'a Group> {
        match &data.layout {
            DataLayout::OnChangeOf(levels) => levels.first(),
            DataLayout::Group { subdivided } => {
                let level = data.group_level();
                let outer = level - usize::from(*subdivided && level > 1);
                self.groups.get(outer.checked_sub(1)?)
            }
            DataLayout::CrossTab { object, by_columns, .. } => {
                let tab = self.object(*object)?.cross_tab()?;
                if *by_columns { tab.columns.first() } else { tab.rows.first() }
            }
            DataLayout::EachRecord { .. } => None,
        }
    }

    /// The field that names those categories.
    pub fn category_field<'a>(&'a self, data: &'a Plotted) -> Option<&'a FieldRef> {
        match &data.layout {
            DataLayout::EachRecord { label } => label.as_ref(),
            _ => self.category_group(data).map(|group| &group.field),
        }
    }
}

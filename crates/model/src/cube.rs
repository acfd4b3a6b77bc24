//! What an OLAP grid asks of a cube. The answer is a table with a record for each cell.
//!
//! A member is named by its path of captions, such as `All › USA › WA`. A sole top member can be
//! left out of it.

use std::collections::BTreeMap;

use beryl_value::Kind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::plotted::listed;
use crate::{FieldDef, JoinPath, Report, Source, TableDef, Way, is_default};

/// What parts the captions in a member's path.
pub const STEP: &str = " › ";

/// A member of each of some dimensions, by the dimension's name.
pub type Members = BTreeMap<String, String>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct CubeView {
    pub cube: String,
    /// In each place, outermost first.
    pub dimensions: Vec<CubeAxis>,
    pub measures: Vec<CubeMeasure>,
    #[serde(skip_serializing_if = "is_default")]
    pub totals: CubeTotals,
    /// Rows or columns that have all of these members are left out, which makes the grid
    /// asymmetric.
    #[serde(skip_serializing_if = "is_default")]
    pub hidden: Vec<Members>,
    /// A later one settles the ties of an earlier one.
    #[serde(skip_serializing_if = "is_default")]
    pub sorts: Vec<CubeSort>,
    #[serde(skip_serializing_if = "is_default")]
    pub filters: Vec<CubeFilter>,
    #[serde(skip_serializing_if = "is_default")]
    pub paths: Vec<JoinPath>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct CubeAxis {
    pub name: String,
    pub place: CubePlace,
    /// With none, those at the top. A slice has one.
    #[serde(skip_serializing_if = "is_default")]
    pub members: Vec<String>,
    /// Its values take the place of the members.
    #[serde(skip_serializing_if = "is_default")]
    pub parameter: Option<String>,
    /// How many levels under each member are shown too.
    #[serde(skip_serializing_if = "is_default")]
    pub depth: u8,
    /// Members that have been drilled down (true) or up (false), whatever the depth.
    #[serde(skip_serializing_if = "is_default")]
    pub drilled: BTreeMap<String, bool>,
}

listed! {
    CubePlace {
        Rows = "Rows",
        Columns = "Columns",
        /// A grid for each member.
        Pages = "Pages",
        /// Only its member counts.
        Slice = "Slice",
    }
}

listed! {
    /// Where a member prints when members under it do.
    CubeTotals {
        Before = "Before their members",
        After = "After their members",
        Hidden = "Left out",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CubeMeasure {
    pub field: FieldDef,
    /// Whether the sum of some members' values is their value together.
    #[serde(default, skip_serializing_if = "is_default")]
    pub adds_up: bool,
}

/// The values that rows have in one column, or columns in one row.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CubeKey {
    /// What is sorted or filtered: the members of its innermost dimension.
    pub of: Way,
    pub measure: String,
    /// Of the dimensions of the other way. One that is not named stands at its first member.
    #[serde(default, skip_serializing_if = "is_default")]
    pub at: Members,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CubeSort {
    pub by: CubeKey,
    pub order: CubeOrder,
}

listed! {
    CubeOrder {
        Descending = "Descending",
        Ascending = "Ascending",
        DescendingBreak = "Descending, break hierarchies",
        AscendingBreak = "Ascending, break hierarchies",
    }
}

/// It never leaves out a member that has others under it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CubeFilter {
    pub by: CubeKey,
    pub test: CubeTest,
    /// A number, as it is typed.
    pub value: String,
}

listed! {
    CubeTest {
        Top = "Top",
        Bottom = "Bottom",
        Greater = "Greater than",
        Less = "Less than",
    }
}

impl From<Way> for CubePlace {
    fn from(way: Way) -> CubePlace {
        if way == Way::Rows { CubePlace::Rows } else { CubePlace::Columns }
    }
}

impl CubePlace {
    /// The places whose members are printed, as a cell's record has them.
    pub const SHOWN: [CubePlace; 3] = [CubePlace::Pages, CubePlace::Rows, CubePlace::Columns];

    /// The field that gives each cell's place in the order of the pages, rows or columns; or that
    /// names the slice.
    pub fn field(self) -> &'static str {
        ["Row Order", "Column Order", "Page Order", "Slice"][self as usize]
    }
}

/// The members above one, nearest first.
pub fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| Some(path.rsplit_once(STEP)?.0)).skip(1)
}

/// The last part of a member's path.
pub fn caption(path: &str) -> &str {
    path.rsplit(STEP).next().unwrap_or(path)
}

impl CubeView {
    /// In the field that names the slice, what comes before the count of cells that have errors.
    pub const FAILED_CELLS: &str = "Blank cells that the server could not work out: ";

    pub fn on(&self, place: CubePlace) -> impl Iterator<Item = &CubeAxis> {
        self.dimensions.iter().filter(move |axis| axis.place == place)
    }

    /// The members, then the fields of [`CubePlace::field`], then the measures.
    pub fn fields(&self) -> Vec<FieldDef> {
        let field = |name: &str, kind, length| FieldDef {
            name: name.into(),
            kind,
            length,
            decimals: 0,
            binary: false,
            unit: None,
        };
        let shown = CubePlace::SHOWN.into_iter().flat_map(|place| self.on(place));
        (shown.map(|axis| field(&axis.name, Kind::String, 30)))
            .chain(CubePlace::SHOWN.map(|place| field(place.field(), Kind::Number, 5)))
            .chain([field(CubePlace::Slice.field(), Kind::String, 60)])
            .chain(self.measures.iter().map(|measure| measure.field.clone()))
            .collect()
    }

    /// Forgets what names a dimension that is no longer where it was, or a measure that is gone.
    pub fn tidy(&mut self) {
        let CubeView { dimensions, measures, hidden, sorts, filters, .. } = self;
        let place = |name: &String| {
            dimensions.iter().find(|axis| axis.name == *name).map(|axis| axis.place)
        };
        hidden.retain(|members| {
            CubePlace::SHOWN
                .iter()
                .any(|shown| members.keys().all(|name| place(name) == Some(*shown)))
        });
        let is_kept = |key: &mut CubeKey| {
            key.at.retain(|name, _| place(name) == Some(key.of.other().into()));
            measures.iter().any(|measure| measure.field.name == key.measure)
        };
        sorts.retain_mut(|sort| is_kept(&mut sort.by));
        filters.retain_mut(|filter| is_kept(&mut filter.by));
    }

    /// Swaps the rows and the columns.
    pub fn pivot(&mut self) {
        for axis in &mut self.dimensions {
            axis.place = match axis.place {
                CubePlace::Rows => CubePlace::Columns,
                CubePlace::Columns => CubePlace::Rows,
                other => other,
            };
        }
        let keys = self
            .sorts
            .iter_mut()
            .map(|it| &mut it.by)
            .chain(self.filters.iter_mut().map(|it| &mut it.by));
        keys.for_each(|key| key.of = key.of.other());
    }
}

impl Report {
    /// The table that its OLAP grid shows, with its connection and its view.
    pub fn cube(&self) -> Option<(&TableDef, &str, &CubeView)> {
        self.tables.iter().find_map(|table| match &table.source {
            Source::Cube { connection, view } => Some((table, connection.as_str(), &**view)),
            _ => None,
        })
    }
}

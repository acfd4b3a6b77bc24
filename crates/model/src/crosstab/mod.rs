//! Cross-tabs. Each kind of cell is an object of its own, with a format and conditional formulas
//! like any other's.

mod arrange;
mod looks;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{AsWritten, Translator};
use crate::{
    Content, FieldRef, Formula, Group, Object, ObjectId, Report, Way, is_default, same_name,
};
pub use arrange::{Arrangement, Heading, Line, Placed};
pub use looks::{CrossTabStyle, GridLines};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct CrossTab {
    /// Outermost first, as are the columns.
    #[serde(skip_serializing_if = "is_default")]
    pub rows: Vec<Group>,
    #[serde(skip_serializing_if = "is_default")]
    pub columns: Vec<Group>,
    #[serde(skip_serializing_if = "is_default")]
    pub summaries: Vec<Summarised>,
    /// In the order that they are worked out. Where two meet, the later one gives the cell.
    #[serde(skip_serializing_if = "is_default")]
    pub members: Vec<CalculatedMember>,
    /// Several summaries stand next to each other, rather than one above another.
    #[serde(skip_serializing_if = "is_default")]
    pub side_by_side: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub summary_labels: bool,
    /// The corner names the rows' fields.
    #[serde(skip_serializing_if = "is_default")]
    pub titles: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub totals_on_top: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub totals_on_left: bool,
    /// Empty means that every value is null or zero.
    #[serde(skip_serializing_if = "is_default")]
    pub suppress_empty_rows: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub suppress_empty_columns: bool,
    /// All row labels share one column, and each group's subtotal heads it.
    #[serde(skip_serializing_if = "is_default")]
    pub indented: bool,
    /// It is an OLAP grid. Each level's values are paths, such as `All › USA`, and a member's
    /// record already takes in those of the members under it, so totals count only the topmost.
    /// Only a sum totals several of those.
    #[serde(skip_serializing_if = "is_default")]
    pub outlined: bool,
    /// The labels print only on the first page that they belong to.
    #[serde(skip_serializing_if = "is_default")]
    pub labels_once: bool,
    /// Otherwise a column widens to hold what it prints.
    #[serde(skip_serializing_if = "is_default")]
    pub fixed_widths: bool,
    /// Columns that do not fit go on pages to the right. Otherwise they go on below.
    #[serde(skip_serializing_if = "is_default")]
    pub horizontal_pages: bool,
    /// They have the object's line style, colour and width.
    #[serde(skip_serializing_if = "is_default")]
    pub lines: GridLines,
    /// Gives the cells that are not listed their looks.
    #[serde(skip_serializing_if = "is_default")]
    pub style: CrossTabStyle,
    /// Suppressing a total's label leaves the whole total out, and its display string renames it.
    #[serde(skip_serializing_if = "is_default")]
    pub cells: Vec<Object>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Summarised {
    pub value: Summed,
    /// Empty for the field's own.
    #[serde(default, skip_serializing_if = "is_default")]
    pub label: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub percent_of: Option<PercentOf>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Summed {
    /// A summary, spelt as a grand total; or a running total, as of each cell's last record.
    Field(FieldRef),
    /// An embedded summary, made from other cells.
    Embedded(Formula),
}

/// The total that a cell is shown as a share of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum PercentOf {
    Row,
    Column,
    Whole,
}

/// A row or column that is made from others.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CalculatedMember {
    pub among: Way,
    pub header: Formula,
    /// The member follows each row or column that this is true of.
    pub insertion: Formula,
    pub calculation: Formula,
    /// What other formulas find it by, in place of its header.
    #[serde(default, skip_serializing_if = "is_default")]
    pub value: Formula,
}

/// A kind of cell. Levels and summaries count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Spot {
    /// Above a level of row labels.
    Corner(usize),
    Label(Way, usize),
    /// The label of the total over a level. That of level 0 is the grand total's.
    Total(Way, usize),
    SummaryLabel(usize),
    /// `row` and `column` say how many levels down it is: 0 is a grand total.
    Value {
        row: usize,
        column: usize,
        summary: usize,
    },
}

/// One of a cross-tab's own formulas, by the index of its summary or its calculated member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum GridFormula {
    Embedded(usize),
    Header(usize),
    Insertion(usize),
    Calculation(usize),
    Value(usize),
}

impl Spot {
    pub fn label(self) -> String {
        let line = |way| if way == Way::Rows { "Row" } else { "Column" };
        match self {
            Spot::Corner(_) => "Corner".to_owned(),
            Spot::Label(way, level) => format!("{} #{} label", line(way), level + 1),
            Spot::Total(way, level) => format!("{} #{} total label", line(way), level + 1),
            Spot::SummaryLabel(summary) => format!("Summary {} label", summary + 1),
            Spot::Value { row, column, summary } => {
                format!("Summary {} at levels {row}, {column}", summary + 1)
            }
        }
    }
}

impl GridFormula {
    pub fn label(self) -> String {
        match self {
            GridFormula::Embedded(index) => format!("summary {}", index + 1),
            GridFormula::Header(index) => format!("member {}, header", index + 1),
            GridFormula::Insertion(index) => format!("member {}, insertion", index + 1),
            GridFormula::Calculation(index) => format!("member {}, calculation", index + 1),
            GridFormula::Value(index) => format!("member {}, value", index + 1),
        }
    }
}

impl Summarised {
    pub fn of(field: FieldRef) -> Summarised {
        Summarised { value: Summed::Field(field), label: String::new(), percent_of: None }
    }

    pub fn field(&self) -> Option<&FieldRef> {
        if let Summed::Field(field) = &self.value { Some(field) } else { None }
    }

    pub fn title(&self) -> String {
        self.title_by(&AsWritten)
    }

    pub fn title_by(&self, translator: &dyn Translator) -> String {
        let words = translator.words();
        match (self.field(), self.percent_of) {
            _ if !self.label.is_empty() => translator.translate(&self.label, "Summary's label"),
            (None, _) => words.text("Calculated").to_owned(),
            (_, Some(PercentOf::Row)) => words.text("% of row").to_owned(),
            (_, Some(PercentOf::Column)) => words.text("% of column").to_owned(),
            (_, Some(PercentOf::Whole)) => words.text("% of total").to_owned(),
            (Some(field), None) => translator.field_title(field),
        }
    }
}

/// The place of a formula, by shared or by mutable reference.
macro_rules! formula {
    ($tab:ident, $which:ident, $get:ident $(, $mut:tt)?) => {
        match $which {
            GridFormula::Embedded(index) => match &$($mut)? $tab.summaries.$get(index)?.value {
                Summed::Embedded(formula) => Some(formula),
                Summed::Field(_) => None,
            },
            GridFormula::Header(index) => Some(&$($mut)? $tab.members.$get(index)?.header),
            GridFormula::Insertion(index) => Some(&$($mut)? $tab.members.$get(index)?.insertion),
            GridFormula::Calculation(index) => Some(&$($mut)? $tab.members.$get(index)?.calculation),
            GridFormula::Value(index) => Some(&$($mut)? $tab.members.$get(index)?.value),
        }
    };
}

impl CrossTab {
    pub fn levels(&self, way: Way) -> &[Group] {
        if way == Way::Rows { &self.rows } else { &self.columns }
    }

    pub fn totals_first(&self, way: Way) -> bool {
        if way == Way::Rows { self.totals_on_top } else { self.totals_on_left }
    }

    /// What formulas call each level: `Table.Field` or `@name`, and then ` 2` for a second level on
    /// the same field.
    pub fn level_names(&self) -> Vec<(String, Way, usize)> {
        let mut names: Vec<(String, Way, usize)> = Vec::new();
        for way in Way::BOTH {
            for (level, group) in self.levels(way).iter().enumerate() {
                let bare = group.field.to_string().replace(['{', '}'], "");
                let numbered =
                    (1..).map(|n| if n == 1 { bare.clone() } else { format!("{bare} {n}") });
                let mut free =
                    numbered.filter(|name| names.iter().all(|known| !same_name(&known.0, name)));
                names.extend(free.next().map(|name| (name, way, level)));
            }
        }
        names
    }

    pub fn formula(&self, which: GridFormula) -> Option<&Formula> {
        formula!(self, which, get)
    }

    pub fn formula_mut(&mut self, which: GridFormula) -> Option<&mut Formula> {
        formula!(self, which, get_mut, mut)
    }

    pub fn formulas(&self) -> impl Iterator<Item = (GridFormula, &Formula)> {
        use GridFormula::*;
        let members = (0..self.members.len())
            .flat_map(|at| [Header, Insertion, Calculation, Value].map(|it| it(at)));
        (0..self.summaries.len())
            .map(Embedded)
            .chain(members)
            .filter_map(|which| Some((which, self.formula(which)?)))
    }

    pub fn cell(&self, spot: Spot) -> Option<&Object> {
        self.cells.iter().find(|cell| cell.content == Content::Cell(spot))
    }

    /// Whether the total over a level prints. Where there are no levels, it is all that there is.
    pub fn shows_total(&self, way: Way, level: usize) -> bool {
        self.levels(way).is_empty()
            || way == Way::Rows && self.indented && level > 0
            || self.cell(Spot::Total(way, level)).is_none_or(|cell| !cell.format.suppress)
    }

    /// The field whose values a kind of cell shows.
    pub fn field_at(&self, spot: Spot) -> Option<&FieldRef> {
        match spot {
            Spot::Label(way, level) => self.levels(way).get(level).map(|group| &group.field),
            Spot::Value { summary, .. } => self.summaries.get(summary)?.field(),
            _ => None,
        }
    }

    /// What a kind of cell says where it has no value. In the designer that is all of them.
    pub fn caption(&self, spot: Spot) -> String {
        self.caption_by(spot, &AsWritten)
    }

    pub fn caption_by(&self, spot: Spot, translator: &dyn Translator) -> String {
        let name = |group: &Group| translator.field_title(&group.field);
        match spot {
            Spot::Corner(level) => {
                self.rows.get(level).filter(|_| self.titles).map(name).unwrap_or_default()
            }
            Spot::Label(way, level) => self.levels(way).get(level).map(name).unwrap_or_default(),
            Spot::Total(..) => translator.words().text("Total").to_owned(),
            Spot::SummaryLabel(summary) | Spot::Value { summary, .. } => {
                self.summaries.get(summary).map(|it| it.title_by(translator)).unwrap_or_default()
            }
        }
    }
}

impl Object {
    pub fn cross_tab(&self) -> Option<&CrossTab> {
        if let Content::CrossTab(tab) = &self.content { Some(tab) } else { None }
    }

    pub fn cross_tab_mut(&mut self) -> Option<&mut CrossTab> {
        if let Content::CrossTab(tab) = &mut self.content { Some(tab) } else { None }
    }

    /// A cross-tab's cells.
    pub fn cells(&self) -> &[Object] {
        self.cross_tab().map_or(&[], |tab| &tab.cells)
    }

    pub fn spot(&self) -> Option<Spot> {
        if let Content::Cell(spot) = self.content { Some(spot) } else { None }
    }

    /// Whether it is this object, or has it as a cell.
    pub fn holds(&self, id: ObjectId) -> bool {
        self.id == id || self.cells().iter().any(|cell| cell.id == id)
    }
}

impl Report {
    /// The object in a section that is this one, or has it as a cell.
    pub fn holder_of(&self, id: ObjectId) -> Option<&Object> {
        self.objects().find(|object| object.holds(id))
    }

    /// A short description for people. A cell's is by what it shows.
    pub fn object_label(&self, object: &Object) -> String {
        let Some((spot, tab)) =
            object.spot().and_then(|spot| Some((spot, self.holder_of(object.id)?.cross_tab()?)))
        else {
            return object.content.label();
        };
        let name = |way: Way, level: usize| Some(tab.levels(way).get(level)?.field.label());
        match spot {
            Spot::Corner(_) => spot.label(),
            Spot::Label(..) | Spot::SummaryLabel(_) => format!("{} label", tab.caption(spot)),
            Spot::Total(way, level) => {
                name(way, level).map_or(spot.label(), |name| format!("{name} total label"))
            }
            Spot::Value { row, column, .. } => {
                let inner = |way, depth: usize| name(way, depth.checked_sub(1)?);
                let by: Vec<_> =
                    inner(Way::Rows, row).into_iter().chain(inner(Way::Columns, column)).collect();
                let by = if by.is_empty() {
                    "in all".to_owned()
                } else {
                    format!("by {}", by.join(" and "))
                };
                format!("{} {by}", tab.caption(spot))
            }
        }
    }

    /// Each cross-tab is followed by its cells.
    pub fn objects_and_cells(&self) -> impl Iterator<Item = &Object> {
        self.objects().flat_map(|object| [object].into_iter().chain(object.cells()))
    }
}

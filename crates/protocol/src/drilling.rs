//! Looking closer at what the preview shows: drill-downs, alerts, and the workings of a value.

use beryl_model::ReportLocale;
use beryl_model::{ObjectId, Rect, Twips};
use serde::{Deserialize, Serialize};

/// A place on a page of the preview, and the object that printed there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spot {
    pub page: u32,
    pub object: ObjectId,
    pub x: Twips,
    pub y: Twips,
}

/// A printing of a text that was searched for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TextMatch {
    pub page: u32,
    /// Among those on its page, from 0.
    pub index: u32,
    pub place: Rect,
    /// The width and height of its page.
    pub paper: [Twips; 2],
}

/// One step from a view of the report to a narrower one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Drill {
    /// By the names of the group and those around it, outermost first. The index tells apart groups
    /// of one name.
    Group { names: Vec<String>, index: usize },
    /// With what each link passed, as typed, and the locale that its group had of its own.
    Subreport {
        object: ObjectId,
        name: String,
        values: Vec<Option<String>>,
        locale: Option<ReportLocale>,
    },
    /// The records that trigger it.
    Alert(String),
}

impl Drill {
    pub fn label(&self) -> String {
        match self {
            Drill::Group { names, .. } => names
                .last()
                .filter(|name| !name.is_empty())
                .map_or("(blank)", |name| name)
                .to_owned(),
            Drill::Subreport { name, values, .. } => [name]
                .into_iter()
                .chain(values.iter().flatten())
                .map(String::as_str)
                .collect::<Vec<_>>()
                .join(" "),
            Drill::Alert(name) => name.clone(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TriggeredAlert {
    pub name: String,
    /// For the first record that triggers it.
    pub message: String,
    pub records: u32,
}

/// How a field came to have its value.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Explanation {
    pub label: String,
    /// As a formula would spell it, or why there is none.
    pub value: String,
    /// Where the value is from, as a sentence.
    pub note: String,
    /// A formula's text, and the same with its inputs filled in.
    pub formula: Option<[String; 2]>,
    pub inputs: Vec<Explanation>,
    pub records: Option<RecordsBehind>,
}

/// The records that a total takes in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordsBehind {
    pub headings: Vec<String>,
    /// The first few.
    pub rows: Vec<Vec<String>>,
    pub count: u32,
}

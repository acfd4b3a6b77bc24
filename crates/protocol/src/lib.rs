//! The messages between the designer and its worker.
//!
//! A message travels as JSON, with any bytes beside it. Each [`Call`] gets exactly one
//! [`Event::Done`] or [`Event::Failed`]; one that needs the pages waits until they are ready.

mod drilling;
mod inspection;
mod trial;

use beryl_model::{
    FieldRef, FormulaPlace, ObjectId, Parameter, ReadOptions, Report, TableDef, Twips,
};
use beryl_value::{DateTime, Kind};
use serde::{Deserialize, Serialize};

pub use beryl_model::{Place, Problem, Severity};
pub use drilling::{Drill, Explanation, RecordsBehind, Spot, TextMatch, TriggeredAlert};
pub use inspection::{Inspection, Sample};
pub use trial::{Trial, TrialFailure, TrialFrame, TrialRow};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Call {
    pub id: u32,
    /// The user's wall clock: the print date, or the date of data that is read.
    pub now: DateTime,
    /// Minutes that the user's clock is ahead of UTC.
    #[serde(default)]
    pub utc_offset: i32,
    pub request: Request,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Request {
    /// Replaces the definition and starts on its pages. Replies [`Reply::Done`] at once.
    SetReport { revision: u32, report: Box<Report> },
    /// Bytes: a data file. Reads it into the saved data, and replies [`Reply::Table`]. With
    /// `replace`, it becomes that table's data, read by its field types. On failure nothing
    /// changes.
    ReadFile { file_name: String, replace: Option<TableDef> },
    /// Bytes: a data file. Replies [`Reply::Inspection`], and keeps nothing. `types` are given to
    /// the columns named.
    InspectFile { file_name: String, options: ReadOptions, types: Vec<(String, Kind)> },
    /// Says what the report is stored as, for its special fields. It holds from the next
    /// `SetReport`.
    SetFile { name: String, created: DateTime, modified: DateTime },
    /// Bytes: a picture. Replies with the same in a format that browsers show, or fails if it
    /// cannot be printed.
    CheckPicture,
    /// Replies [`Reply::Plan`]: the queries that would give the report fresh data.
    Plan,
    /// Replies [`Reply::QueryTable`]: a table as a query names it, with the values of these
    /// parameters.
    QueryTable { table: TableDef, parameters: Vec<Parameter> },
    /// Bytes: the server's answers to these fetches, end to end. They replace all data from
    /// databases, or none of it.
    LoadRows(Vec<beryl_query_model::query::Fetch>),
    /// Bytes: the server's answer to [`Status::details`].
    LoadDetails(beryl_query_model::query::Fetch),
    /// Bytes: the server's answers to the plan that `Values` or `Choices` replied with. With no
    /// bytes, the next such list is made from the saved data.
    LoadList(Vec<beryl_query_model::query::Fetch>),
    /// Bytes: the server's answer to a query. Replies [`Reply::Rows`], and keeps nothing.
    ShowRows(beryl_query_model::query::Query),
    /// Lets a file's saved rows go by a second name too.
    CopyTable { from: String, to: String },
    /// Replies with the saved data as bytes.
    SaveData,
    /// Bytes: what `SaveData` gave. Replaces all saved data; no bytes discards it.
    LoadData,
    /// Replies with the bytes of a `.berylz` file of the definition and its saved data.
    Pack,
    /// The same for a subreport, as a report of its own.
    PackPart(Box<Report>),
    /// Bytes: what another session's `SaveData` gave. Adds its tables, but leaves the saved rows of
    /// those named.
    MergeData { keep: Vec<String> },
    /// Bytes: a report file of any kind. Replies [`Reply::Report`] or [`Reply::Imported`], with any
    /// saved data as bytes. The session's own report and data do not change.
    Unpack { file_name: String },
    /// Replies [`Reply::Page`]. Pages count from 1; a number past the end gives the last page.
    Page { number: u32 },
    /// Replies [`Reply::Groups`]: up to `count` children, from `start`, of the group at a path of
    /// child indexes.
    Groups { path: Vec<u32>, start: u32, count: u32 },
    /// Replies [`Reply::PageNumber`]: where the group at this path begins.
    GroupPage { path: Vec<u32> },
    /// Replies [`Reply::Values`]: a field's distinct values before selection, sorted, whose text
    /// contains `search`. Where they must come from a database, it replies [`Reply::Plan`] until it
    /// has had a `LoadList`. So does `Choices`.
    Values { field: FieldRef, search: String, count: u32 },
    /// Replies [`Reply::Values`]: the dynamic list of a parameter that the reader is asked for.
    Choices { parameter: String, search: String, count: u32 },
    /// Makes `Values` and `TryFormula` be about the subreport at this path of objects.
    Design { path: Vec<ObjectId> },
    /// Narrows the pages, and exports, by these steps in turn. With none they are the whole
    /// report's.
    Focus { drills: Vec<Drill> },
    /// Replies [`Reply::Drill`]: the group or subreport that printed at a spot, if there is one to
    /// go into.
    DrillAt(Spot),
    /// Replies [`Reply::Explanations`]: one for each field that printed at a spot.
    Explain(Spot),
    /// Replies [`Reply::Trial`]: a formula's values on the report's records. For a custom function,
    /// `call` is a formula that calls it. A later trial cancels this one.
    TryFormula { place: FormulaPlace, call: String },
    /// Replies [`Reply::Sketch`]: how an object of the report being designed would print if it were
    /// like this. A later sketch cancels this one.
    Sketch(Box<beryl_model::Object>),
    /// Sends the file in [`Event::Chunk`]s, then replies [`Reply::Done`]. Later edits do not affect
    /// it.
    Export(beryl_model::ExportOptions, beryl_model::PageRange),
    /// Sends the records in [`Event::Chunk`]s, as one typed table in the form of saved data.
    ExportTable,
    /// Replies [`Reply::Found`]: the next printing of a text, in any letter case, going round at
    /// the ends. It begins after or before one that was found, or else on `page`. A later search
    /// cancels this one.
    Find { text: String, page: u32, beyond: Option<u32>, backwards: bool },
    /// Replies [`Reply::Page`]: the first printing of one object, alone.
    Part(ObjectId),
    /// Replies [`Reply::Drill`]: the group of these names, outermost first, if there is one.
    GroupNamed(Vec<String>),
    /// Stops a running export or read, which then fails with `cancelled`; with none, stops counting
    /// pages.
    Cancel,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reply {
    Done,
    /// `notes` are guesses that the user should know of.
    Table {
        table: TableDef,
        rows: u32,
        notes: Vec<String>,
        /// Whether the user should choose among its tables, or confirm a gamble, before relying on
        /// it.
        doubtful: bool,
    },
    Inspection(Box<Inspection>),
    Plan(beryl_query_model::query::Plan),
    QueryTable(beryl_query_model::query::QueryTable),
    /// Each value in no locale; `None` is a null.
    Rows(Vec<Vec<Option<String>>>),
    Report(Box<Report>),
    /// A Crystal report, and what of it did not carry over as it was.
    Imported(Box<Report>, Vec<ImportNote>),
    Page(PageView),
    Groups {
        nodes: Vec<GroupNode>,
        total: u32,
    },
    PageNumber(u32),
    TextMatch(Option<TextMatch>),
    Drill(Option<Drill>),
    Explanations(Vec<Explanation>),
    Trial(Trial),
    Sketch(Sketch),
    Values {
        values: Vec<FieldValue>,
        total: u32,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Event {
    Done {
        id: u32,
        reply: Reply,
    },
    Failed {
        id: u32,
        message: String,
        cancelled: bool,
    },
    /// Bytes: the next part of a call's file.
    Chunk {
        id: u32,
    },
    /// Sent whenever the status changes.
    Status(Status),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Status {
    /// The `SetReport` that the rest describes.
    pub revision: u32,
    /// Rises whenever pages that were already sent may have changed.
    pub edition: u32,
    pub records_read: u32,
    pub records_selected: u32,
    /// When the saved data was read; `None` when there is none.
    pub data_date: Option<DateTime>,
    /// Whether the report, or a subreport, has a table in a database.
    pub reads_database: bool,
    /// Why the saved data does not answer the report's queries, if it does not.
    pub stale: Option<String>,
    /// The query for the records that a drill-down lacks, because the database did the grouping.
    pub details: Option<beryl_query_model::query::Fetch>,
    /// Why the pages are wider than the drill-down that was asked for, if they are.
    pub lost: Option<String>,
    /// Pages found so far.
    pub pages: u32,
    /// Whether `pages` is the total.
    pub counted: bool,
    pub progress: Option<Progress>,
    pub problems: Vec<Problem>,
    pub alerts: Vec<TriggeredAlert>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    /// Such as "Exporting PDF".
    pub task: String,
    /// From 0 to 1.
    pub fraction: f32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PageView {
    pub number: u32,
    pub edition: u32,
    pub width: Twips,
    pub height: Twips,
    /// One `<svg>` element with a `viewBox`, all users' text escaped. Each object's marks carry
    /// `data-object`.
    pub svg: String,
}

/// An object's first printing, as far as one page holds it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sketch {
    /// Cut down to the object. `None` if it printed nothing.
    pub page: Option<PageView>,
    pub problems: Vec<beryl_model::Problem>,
    /// For the rows and the columns, the first of the outermost groups: each one's name, and its
    /// value as a formula.
    pub members: [Vec<(String, String)>; 2],
    /// A map's.
    pub matching: beryl_model::Matching,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GroupNode {
    pub name: String,
    pub records: u32,
    pub has_children: bool,
    /// How many groups are above it in its hierarchy.
    pub depth: u32,
    pub drill: Drill,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FieldValue {
    /// As a person would type it: numbers ungrouped with every digit, dates in ISO 8601.
    pub text: String,
    /// Empty unless a parameter's list has descriptions.
    pub description: String,
    /// 0 where the values came from a database, which was not asked to count them.
    pub records: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ImportNote {
    /// Otherwise it was approximated.
    pub is_left_out: bool,
    pub place: String,
    pub message: String,
}

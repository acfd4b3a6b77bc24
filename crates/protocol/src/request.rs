//! What the designer can ask of its worker. The table at the end gives each request's reply.

use beryl_model::{
    BareReport, Digest, ExportChoice, ExportOptions, FieldRef, FormulaPlace, Object, ObjectId,
    PageRange, Parameter, Picture, ReadOptions, Report, TableDef,
};
use beryl_query_model::query::{self, Fetch, Query};
use beryl_value::{DateTime, Kind};
use serde::{Deserialize, Serialize};

use crate::embedding::{DataSetOutline, DataSetRead, Entries, Fault, Pointed};
use crate::reply::{self, FromReply};
use crate::{Compared, Drill, Examined, Explanation, Inspection, Spot, Supplies, TextMatch, Trial};

/// Replaces the definition and starts on its pages. It is answered at once.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SetReport {
    pub revision: u32,
    pub report: BareReport,
    /// The pictures and fonts that the last report did not have.
    pub new_files: Vec<Picture>,
}

impl SetReport {
    /// `sent` holds the files that the worker has, before the request and after it.
    pub fn new(revision: u32, report: &Report, sent: &mut beryl_model::Files) -> SetReport {
        let before = sent.clone();
        let report = sent.detach(report);
        let new_files = sent.iter().filter(|(digest, _)| !before.has(digest));
        SetReport { revision, report, new_files: new_files.map(|(_, file)| file.clone()).collect() }
    }
}

/// Says what the report is stored as, for its special fields. It holds from the next
/// [`SetReport`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SetFile {
    pub name: String,
    pub created: DateTime,
    pub modified: DateTime,
}

/// Bytes: a data file. Reads it into the saved data. On failure nothing changes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ReadFile {
    pub file_name: String,
    /// The table whose data it becomes, read by that table's field types.
    pub replace: Option<TableDef>,
}

/// Bytes: a data file. Reads it on trial, and keeps nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InspectFile {
    pub file_name: String,
    pub options: ReadOptions,
    /// These are given to the columns named.
    pub types: Vec<(String, Kind)>,
}

/// Bytes: a DataSet or its schema. Nothing is kept.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OutlineDataSet {
    pub file_name: String,
}

/// Bytes: a DataSet or its schema. Replaces all saved data by its rows for a report, which need not
/// be the session's yet. On failure nothing changes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ReadDataSet(pub Box<Report>);

/// Bytes: a [`crate::bundle`] of a report's file and any DataSet. Sends the export in
/// [`crate::Event::Chunk`]s. The session's own report and data do not change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Render {
    pub file_name: String,
    pub parameters: Entries,
    #[serde(default)]
    pub locale: Option<String>,
    pub choice: ExportChoice,
}

impl Render {
    /// The two files' names in the bundle.
    pub const REPORT: &str = "report";
    pub const DATA: &str = "data";
}

/// Bytes: a picture. The reply's bytes are the same in a format that browsers show. It fails if the
/// picture cannot be printed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CheckPicture;

/// Bytes: a picture, an SVG file or a PDF. Gives what it prints as. It fails if it cannot be printed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShowPicture {
    /// Of a PDF, from 1.
    pub page: u32,
}

/// The queries that would give the report fresh data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan;

/// A table as a query names it, with the values of these parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct QueryTable {
    pub table: TableDef,
    pub parameters: Vec<Parameter>,
}

/// Bytes: the server's answers to these fetches, end to end. They replace all data from databases,
/// or none of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LoadRows(pub Vec<Fetch>);

/// The queries for the printings of subreports whose rows the saved data lacks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PlanPrintings;

/// Adds the answers to those, whose streams are in the bytes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LoadPrintings(pub Vec<Fetch>);

/// Bytes: the server's answer to [`crate::Status::details`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LoadDetails(pub Fetch);

/// Bytes: the server's answers to the plan that [`Values`] wanted. With no bytes, the next such
/// list is made from the saved data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LoadList(pub Vec<Fetch>);

/// Bytes: the server's answer to a query. Gives its values as text, and keeps nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ShowRows(pub Query);

/// Lets a file's saved rows go by a second name too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CopyTable {
    pub from: String,
    pub to: String,
}

/// Fits the saved data to a report whose tables have other sources or fields than they had.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FollowTables {
    /// The whole report, as it is to be.
    pub report: Box<Report>,
    /// The path of a report, a field of it, and the field that takes its place.
    pub renames: Vec<(Vec<ObjectId>, FieldRef, FieldRef)>,
}

/// The reply's bytes are the saved data, if there is any.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SaveData;

/// Bytes: what [`SaveData`] gave. Replaces all saved data; no bytes discards it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LoadData;

/// Bytes: what another session's [`SaveData`] gave. Adds its tables.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MergeData {
    /// The tables whose saved rows stay as they are.
    pub keep: Vec<String>,
}

/// The reply's bytes are a `.berylz` file of the definition and its saved data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pack;

/// As [`Pack`], for a subreport as a report of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PackPart(pub Box<Report>);

/// Bytes: a report file of any kind. The reply's bytes are its saved data. The session's own report
/// and data do not change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unpack {
    pub file_name: String,
}

/// Bytes: an `.rpt` file. As with the next two, the session's own report and data do not change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Examine(pub Supplies);

/// Bytes: an `.rpt` file. The reply's bytes are a `.berylz` file of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Convert(pub Supplies);

/// Bytes: a [`crate::bundle`] of an `.rpt` file and the PDF that Crystal printed of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Compare {
    pub supplies: Supplies,
    /// With one, a web page of the two overlaid is sent in a [`crate::Event::Chunk`].
    pub overlay_title: Option<String>,
}

impl Compare {
    /// The two files' names in the bundle.
    pub const REPORT: &str = "report";
    pub const PDF: &str = "pdf";
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Page {
    /// From 1. A number past the end gives the last page.
    pub number: u32,
    /// Where the browser has the report's pictures. Any other picture comes inside the page.
    pub picture_addresses: Vec<(Digest, String)>,
}

impl Page {
    pub fn numbered(number: u32) -> Page {
        Page { number, picture_addresses: Vec::new() }
    }
}

/// Up to `count` children, from `start`, of the group at a path of child indexes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Groups {
    pub path: Vec<u32>,
    pub start: u32,
    pub count: u32,
}

/// The number of the page where the group at this path begins.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GroupPage {
    pub path: Vec<u32>,
}

/// The group of these names, outermost first, if there is one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GroupNamed(pub Vec<String>);

/// Up to `count` distinct values, sorted, whose text contains `search`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Values {
    pub of: ValuesOf,
    pub search: String,
    pub count: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ValuesOf {
    /// Before selection.
    Field(FieldRef),
    /// The dynamic list of a parameter that the reader is asked for.
    Parameter(String),
}

/// Makes [`Values`], [`TryFormula`] and [`Sketch`] be about the subreport at this path of objects.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Design {
    pub path: Vec<ObjectId>,
}

/// Narrows the pages, and exports, by these steps in turn. With none they are the whole report's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Focus {
    pub drills: Vec<Drill>,
}

/// The group or subreport that printed at a spot, if there is one to go into.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DrillAt(pub Spot);

/// An explanation of each field that printed at a spot.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Explain(pub Spot);

/// The values of what printed at a spot.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PointAt(pub Spot);

/// How wide the objects of the subreport at this path, or of the main report, must be for what they print.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Widths(pub Vec<ObjectId>);

/// A formula's values on the report's records. A later trial cancels this one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TryFormula {
    pub place: FormulaPlace,
    /// For a custom function, a formula that calls it.
    pub call: String,
}

/// How an object of the report being designed would print if it were like this. A later sketch
/// cancels this one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sketch(pub Box<Object>);

/// Sends the file in [`crate::Event::Chunk`]s before it replies. Later edits do not affect it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Export(pub ExportOptions, pub PageRange);

/// What the files of a run are to be called, and what their messages say. The texts can have
/// placeholders.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Naming {
    pub report_name: String,
    pub options: ExportOptions,
    pub locking: beryl_model::Locking,
    /// A file for each outermost group.
    pub bursts: bool,
    pub file_name: String,
    pub subject: String,
    pub message: String,
}

/// Fills a naming in from the saved rows. A later one cancels this one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TryNaming(pub Naming);

/// As [`Export`], of a zip with a naming's files.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExportZip(pub Naming);

/// As [`Export`], with a naming's options and passwords.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExportLocked(pub Naming, pub PageRange);

/// As [`Export`], of the records as one typed table in the form of saved data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExportTable;

/// The next printing of a text, in any letter case, going round at the ends. A later search cancels
/// this one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Find {
    pub text: String,
    /// The search begins on this page.
    pub page: u32,
    /// The match on that page after which, or before which, it begins.
    pub beyond: Option<u32>,
    pub backwards: bool,
}

/// The first printing of one object, alone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part(pub ObjectId);

/// Stops a running export or read, which then fails as cancelled. With none, stops counting pages.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cancel;

/// A request, and the type of its reply.
pub trait Ask: Into<Request> {
    type Reply: FromReply;
}

macro_rules! requests {
    ($($name:ident => $reply:ty,)*) => {
        /// Any request, as it travels.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        pub enum Request {
            $($name($name),)*
        }

        $(impl From<$name> for Request {
            fn from(request: $name) -> Request {
                Request::$name(request)
            }
        }

        impl Ask for $name {
            type Reply = $reply;
        })*
    };
}

requests! {
    SetReport => (),
    SetFile => (),
    ReadFile => reply::TableRead,
    InspectFile => Box<Inspection>,
    OutlineDataSet => DataSetOutline,
    ReadDataSet => Result<DataSetRead, Fault>,
    Render => Result<reply::Exported, Fault>,
    CheckPicture => (),
    ShowPicture => reply::PictureView,
    Plan => query::Plan,
    QueryTable => query::QueryTable,
    LoadRows => (),
    PlanPrintings => query::Plan,
    LoadPrintings => (),
    LoadDetails => (),
    LoadList => (),
    ShowRows => reply::Rows,
    CopyTable => (),
    FollowTables => (),
    SaveData => (),
    LoadData => (),
    MergeData => (),
    Pack => (),
    PackPart => (),
    Unpack => reply::Unpacked,
    Examine => Examined,
    Convert => (),
    Compare => Compared,
    Page => reply::PageView,
    Groups => reply::GroupList,
    GroupPage => u32,
    GroupNamed => Option<Drill>,
    Values => reply::Listing,
    Design => (),
    Focus => (),
    DrillAt => Option<Drill>,
    Explain => Vec<Explanation>,
    PointAt => Pointed,
    Widths => Vec<(ObjectId, beryl_model::Twips)>,
    TryFormula => Trial,
    Sketch => reply::Sketch,
    Export => reply::Exported,
    ExportTable => reply::Exported,
    TryNaming => reply::Named,
    ExportZip => reply::Exported,
    ExportLocked => reply::Exported,
    Find => Option<TextMatch>,
    Part => reply::PageView,
    Cancel => (),
}

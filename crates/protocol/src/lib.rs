//! The messages between the designer and its worker.
//!
//! A message travels as JSON, with any bytes beside it. Each [`Call`] gets exactly one
//! [`Event::Done`] or [`Event::Failed`]; one that needs the pages waits until they are ready.

pub mod bundle;
mod drilling;
pub mod embedding;
mod inspection;
mod migration;
mod reply;
pub mod request;
mod trial;

use beryl_value::DateTime;
use serde::{Deserialize, Serialize};

pub use beryl_model::{Place, Problem, Severity};
pub use drilling::{Drill, Explanation, RecordsBehind, Spot, TextMatch, TriggeredAlert};
pub use inspection::{Inspection, Sample, SuspectRow};
pub use migration::{Compared, Examined, Needs, PageDifference, Supplies};
pub use reply::{
    Exported, FieldValue, FieldValues, FromReply, GroupList, GroupNode, ImportLoss, ImportNote,
    Listing, Named, PageView, PictureView, Reply, Rows, Sketch, TableRead, Unpacked,
};
pub use request::{Ask, Request};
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

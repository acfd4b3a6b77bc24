//! What the worker replies with.

use beryl_model::{Report, TableDef, Twips};
use beryl_query_model::query::{Plan, QueryTable};
use serde::{Deserialize, Serialize};

use crate::embedding::{DataSetOutline, DataSetRead, Fault, Pointed};
use crate::{Compared, Drill, Examined, Explanation, Inspection, TextMatch, Trial};

/// A type that some request is answered with.
pub trait FromReply: Sized {
    /// `None` if the reply is of another type.
    fn from_reply(reply: Reply) -> Option<Self>;
}

macro_rules! replies {
    ($($name:ident($type:ty),)*) => {
        /// Any reply, as it travels.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        pub enum Reply {
            $($name($type),)*
        }

        $(impl FromReply for $type {
            fn from_reply(reply: Reply) -> Option<$type> {
                if let Reply::$name(inner) = reply { Some(inner) } else { None }
            }
        })*
    };
}

replies! {
    Done(()),
    Table(TableRead),
    Inspection(Box<Inspection>),
    Plan(Plan),
    QueryTable(QueryTable),
    Rows(Rows),
    Unpacked(Unpacked),
    Page(PageView),
    Picture(PictureView),
    Groups(GroupList),
    PageNumber(u32),
    TextMatch(Option<TextMatch>),
    Drill(Option<Drill>),
    Explanations(Vec<Explanation>),
    Trial(Trial),
    Sketch(Sketch),
    Listing(Listing),
    Exported(Exported),
    Named(Named),
    Examined(Examined),
    Compared(Compared),
    DataSetOutline(DataSetOutline),
    DataSetRead(Result<DataSetRead, Fault>),
    Rendered(Result<Exported, Fault>),
    Pointed(Pointed),
    Widths(Vec<(beryl_model::ObjectId, Twips)>),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Exported {
    /// Each with its place. They are of every page of the file, which the preview may not have
    /// drawn.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Named {
    /// The naming fits the report, but there are no saved rows to try it on.
    pub lacks_rows: bool,
    pub files: u32,
    /// Of the first few.
    pub names: Vec<String>,
    /// Of the first message.
    pub subject: String,
    pub message: String,
    pub warnings: Vec<String>,
}

/// Each value in no locale; `None` is a null.
pub type Rows = Vec<Vec<Option<String>>>;

/// What was made of a data file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TableRead {
    pub table: TableDef,
    pub rows: u32,
    /// Guesses that the user should know of.
    pub notes: Vec<String>,
    /// Whether the user should choose among its tables, or confirm a gamble, before relying on it.
    pub doubtful: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unpacked {
    pub report: Box<Report>,
    /// For a Crystal report, what did not carry over as it was, the gravest first.
    pub notes: Vec<ImportNote>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct GroupList {
    pub nodes: Vec<GroupNode>,
    pub total: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Listing {
    Found(FieldValues),
    /// The values are in a database. Ask again after a [`crate::request::LoadList`].
    Wanted(Plan),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FieldValues {
    pub values: Vec<FieldValue>,
    /// How many there are, with those that were not asked for.
    pub total: u32,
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
    /// For a screen reader, such as `de-DE`.
    pub language: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PictureView {
    /// A `data:` address that a browser can show.
    pub address: String,
    /// Its width and height, at 96 to the inch.
    pub pixels: (u32, u32),
    /// How many a PDF has. Any other picture has one.
    pub pages: u32,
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
    /// Otherwise it is a matter of looks.
    pub affects_figures: bool,
    pub loss: ImportLoss,
    pub place: String,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ImportLoss {
    /// A formula that does not compile.
    Error,
    LeftOut,
    Approximated,
}

//! What passes between Beryl and an application that embeds it. The npm package is the other side.

use std::collections::BTreeMap;

use beryl_model::{Link, TableDef};
use serde::{Deserialize, Serialize};

/// Parameters' entries as typed, by the parameters' names.
pub type Entries = BTreeMap<String, Vec<String>>;

/// Why an application does not get what it asked for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fault {
    pub code: FaultCode,
    pub message: String,
    pub table: Option<String>,
    /// From 1.
    pub row: Option<u32>,
    pub column: Option<String>,
}

/// What is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FaultCode {
    /// The report's file.
    File,
    Data,
    Parameter,
    Locale,
    /// The options of an export.
    Export,
    /// A formula or another part of the report, as it runs.
    Report,
    Server,
}

impl Fault {
    pub fn new(code: FaultCode, message: impl ToString) -> Fault {
        Fault { code, message: message.to_string(), table: None, row: None, column: None }
    }
}

/// The tables and relations of a DataSet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DataSetOutline {
    pub tables: Vec<TableDef>,
    pub relations: Vec<Link>,
    /// Whether it has a schema.
    pub is_declared: bool,
    pub rows: u32,
}

/// What was made of a DataSet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DataSetRead {
    pub rows: u32,
    pub warnings: Vec<String>,
}

/// What printed at a spot. Each value is as it would be typed, and `None` is a null.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Pointed {
    /// The object's first field, as a formula names it.
    pub field: Option<String>,
    pub value: Option<String>,
    /// The fields that the report uses, by `Table.Field`, in the record that was printing.
    pub record: BTreeMap<String, Option<String>>,
}

/// From a page to the viewer or the designer in its frame.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum FromHost {
    /// Blobs: the report's file and the DataSet, either of which may be absent.
    Open(Opening),
    Look {
        /// `None` follows the system.
        is_dark: Option<bool>,
        accent: String,
        hidden_tools: Vec<String>,
    },
    GoTo {
        page: u32,
    },
    Print,
    Export {
        id: u32,
        /// An `ExportChoice` as JSON, so that one which does not fit can be answered.
        choice: String,
    },
    Save,
    /// Answers [`ToHost::Save`].
    Saved {
        failure: Option<String>,
    },
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Opening {
    pub name: String,
    /// For a report on the server that the frame came from.
    pub pass: Option<String>,
    pub parameters: Entries,
    /// The locale to print in, which is also the viewer's language.
    #[serde(default)]
    pub locale: Option<String>,
    /// The parameters that the host gave before, and gives no longer.
    #[serde(default)]
    pub withdrawn: Vec<String>,
    /// The designer keeps its report and its Undo, and takes only the data and the parameters.
    pub keeps_report: bool,
    /// The report has changes that the host has not saved.
    pub is_changed: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum ToHost {
    Listening,
    /// This or the next answers each [`FromHost::Open`].
    Opened {
        warnings: Vec<String>,
    },
    NotOpened {
        fault: Fault,
    },
    Failed {
        fault: Fault,
    },
    Page {
        page: u32,
        pages: u32,
        is_counted: bool,
    },
    Click {
        page: u32,
        object: u32,
        text: String,
        pointed: Pointed,
    },
    Changed {
        definition: String,
        is_changed: bool,
    },
    /// Blob: a `.berylz` file.
    Save {
        definition: String,
    },
    /// Blob: the file.
    Exported {
        id: u32,
        warnings: Vec<String>,
    },
    NotExported {
        id: u32,
        fault: Fault,
    },
}

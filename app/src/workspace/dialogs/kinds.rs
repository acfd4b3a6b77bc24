//! The names of the dialogs. Anything can open one by its name; only a shell knows its view.

use beryl_folders::Item;
use beryl_model::{FormulaPlace, ObjectId};
use beryl_protocol::ImportNote;

/// A dialog that belongs to a report.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Dialog {
    DataSource,
    Database(DatabaseDialog),
    Select,
    Group,
    Sort,
    GroupSort,
    /// These five edit the one that they name, or make a new one.
    Summary(Option<ObjectId>),
    Subreport(Option<ObjectId>),
    Parameter(Option<String>),
    RunningTotal(Option<String>),
    Alert(Option<String>),
    Alerts,
    Prompts,
    Explain,
    Section,
    CrossTab(ObjectId),
    /// The grid of the report, or of the subreport, at this path; or a new one.
    Olap(Option<Vec<ObjectId>>),
    /// A chart or a map.
    Plot(ObjectId),
    Highlighting(ObjectId),
    PageSetup,
    Stationery,
    Attachments,
    EInvoice,
    Wizard(Wizard),
    Template,
    Styles,
    Languages,
    Accessibility,
    Options,
    Export,
    Share,
    Schedules,
    Palette,
    /// The place may have no formula yet, and a formula field may be new.
    Workshop(Option<FormulaPlace>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum DatabaseDialog {
    Expert(DatabaseTab),
    Verify,
    ShowSql,
    TableExport,
    /// The SQL Expression of this name, or a new one.
    Expression(Option<String>),
}

/// A tab of the Database Expert.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DatabaseTab {
    Data,
    Links,
    /// Set Datasource Location.
    Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wizard {
    Standard,
    CrossTab,
    Labels,
}

/// A dialog that needs no report.
#[derive(Clone, Debug, PartialEq)]
pub enum AppDialog {
    SignIn,
    /// Creates the administrator, with the token of the one-time link.
    SetUp(String),
    Connections,
    Universes,
    /// At this folder, or else where the user last was.
    Folders(Option<String>),
    SaveAs,
    WaitingSaves,
    Versions(Item),
    Rights(Item),
    Account,
    People,
    AddToRepository,
    Workbench,
    Migration,
    /// How to read the data file that `App::import` holds.
    Import,
    /// What did not carry over from a Crystal report.
    ImportNotes(Vec<ImportNote>),
}

impl AppDialog {
    /// Whether it is a step in reaching the databases. Each of those takes the place of the last.
    pub fn is_for_connecting(&self) -> bool {
        matches!(self, Self::SignIn | Self::SetUp(_) | Self::Connections | Self::Universes)
    }

    /// Whether it shows the server's items or its people.
    pub fn is_for_folders(&self) -> bool {
        matches!(
            self,
            Self::Folders(_)
                | Self::SaveAs
                | Self::WaitingSaves
                | Self::Versions(_)
                | Self::Rights(_)
                | Self::Account
                | Self::People
                | Self::AddToRepository
        )
    }
}

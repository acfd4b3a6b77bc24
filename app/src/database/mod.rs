//! Databases in the designer: the server, its connections, the Database Expert, and fetching a
//! report's rows.

mod browse;
mod canvas;
mod changes;
mod command;
mod connections;
mod draft;
mod expert;
mod expression;
mod links;
mod query_panel;
mod refresh;
mod server;
mod service;
mod show_sql;
mod sign_in;
mod table_export;
mod tree;
mod work;

use beryl_model::Report;
pub use draft::question;
pub use expert::Tab;
use leptos::prelude::*;
pub use refresh::{DataBanner, FetchProgress, Fetching, answers};
pub use server::{Line, Refusal, Server, ServerDialog, json, route};
pub use sign_in::{Gate, SignIn};
pub use work::{Footer, Labelled, Work};

use crate::doc::Doc;

/// The dialogs that belong to a report.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum DatabaseDialog {
    Expert(Tab),
    Verify,
    ShowSql,
    TableExport,
    /// The SQL Expression of this name, or a new one.
    Expression(Option<String>),
}

pub fn dialog(doc: Doc, dialog: DatabaseDialog) -> AnyView {
    match dialog {
        DatabaseDialog::Expert(tab) => view! { <expert::DatabaseExpert doc tab /> }.into_any(),
        DatabaseDialog::Verify => view! { <changes::VerifyDatabase doc /> }.into_any(),
        DatabaseDialog::TableExport => view! { <table_export::TableExport doc /> }.into_any(),
        DatabaseDialog::ShowSql => view! { <show_sql::ShowSql doc /> }.into_any(),
        DatabaseDialog::Expression(name) => {
            view! { <expression::ExpressionEditor doc name /> }.into_any()
        }
    }
}

/// The dialogs that need no report.
#[component]
pub fn ServerDialogs(app: crate::shell::App) -> impl IntoView {
    let server = app.server;
    let show = move |dialog| match dialog {
        ServerDialog::SignIn => view! { <sign_in::SignIn server token=None /> }.into_any(),
        ServerDialog::SetUp(token) => {
            // Someone with a report open is in the middle of something, such as sharing it.
            let connects = app.doc.read_untracked().is_none();
            view! { <sign_in::SignIn server token=Some(token) connects /> }.into_any()
        }
        ServerDialog::Connections => view! { <connections::Connections server /> }.into_any(),
        ServerDialog::Universes => crate::universes::editor(app),
    };
    move || server.dialog.get().map(show)
}

pub fn has_connection(report: &Report) -> bool {
    report.tables.iter().any(|table| table.source.connection().is_some())
}

impl Doc {
    pub fn open_database(self, dialog: DatabaseDialog) {
        self.open(crate::experts::Dialog::Database(dialog));
    }
}

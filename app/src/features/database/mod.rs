//! Databases in the designer: the connections, the Database Expert, and the other dialogs of the
//! Database menu.

mod browse;
mod canvas;
mod changes;
mod command;
mod connection_fields;
mod connections;
mod draft;
mod expert;
mod expression;
mod links;
mod query_panel;
mod query_panes;
mod refresh;
mod service;
mod show_sql;
mod table_export;
mod tree;

pub use connections::Connections;
pub use draft::question;
use leptos::prelude::*;
pub use refresh::{DataBanner, FetchProgress};

use crate::workspace::dialogs::DatabaseDialog;
use crate::workspace::doc::Doc;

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

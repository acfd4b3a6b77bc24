//! The commands of the Report menu.

use leptos::prelude::*;

use super::Command;
use super::selection::has_table;
use crate::workspace::dialogs::Dialog;
use crate::workspace::doc::Doc;

pub static DATA_SOURCE: Command =
    Command::new("Data Source…", "database", |doc| doc.open(Dialog::DataSource));
pub static REFRESH: Command =
    Command::new("Refresh Data from File…", "refresh-cw", Doc::choose_data).when(|doc| {
        doc.whole().read().all_tables().iter().any(|table| table.source.path().is_some())
    });
pub static SELECT_EXPERT: Command =
    Command::new("Select Expert…", "funnel", |doc| doc.open(Dialog::Select)).when(has_table);
pub static GROUP_EXPERT: Command =
    Command::new("Group Expert…", "list-tree", |doc| doc.open(Dialog::Group)).when(has_table);
pub static SORT_EXPERT: Command =
    Command::new("Record Sort Expert…", "arrow-down-a-z", |doc| doc.open(Dialog::Sort))
        .when(has_table);
pub static SECTION_EXPERT: Command =
    Command::new("Section Expert…", "rows-3", |doc| doc.open(Dialog::Section));
pub static WORKSHOP: Command =
    Command::new("Formula Workshop…", "square-function", |doc| doc.open(Dialog::Workshop(None)));
pub static FIT_TO_PAGE: Command =
    Command::new("Fit to Page Width", "shrink", |doc| doc.edit(beryl_editor::Editor::fit_to_page))
        .when(|doc| doc.report().read().overhang().is_some());

pub static LANGUAGES: Command =
    Command::new("Languages…", "languages", |doc| doc.open(Dialog::Languages));

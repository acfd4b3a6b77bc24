//! The commands of the Table menu, which work on a whole column or on all of them.

use beryl_editor::{Editor, Outcome, TableLook, Widths};
use beryl_model::Direction;
use beryl_protocol::request;
use leptos::prelude::*;

use super::Command;
use crate::workspace::dialogs::Dialog;
use crate::workspace::doc::Doc;

pub(super) fn in_column(doc: Doc) -> bool {
    doc.with(|editor| editor.selected_column().is_some())
}

fn has_field(doc: Doc) -> bool {
    doc.with(|editor| editor.column_field().is_some())
}

fn has_columns(doc: Doc) -> bool {
    doc.with(|editor| editor.table().is_some())
}

/// Runs a command once the worker has measured what the objects print.
fn measured(doc: Doc, command: fn(&mut Editor, &Widths) -> Outcome) {
    let path = doc.peek(|editor| editor.path().to_vec());
    let is_viewed = path == untrack(|| doc.tabs().viewed());
    doc.app.attempt(async move {
        let widths = doc.ask(request::Widths(if is_viewed { Vec::new() } else { path })).await?;
        doc.edit(|editor| command(editor, &widths.into_iter().collect()));
        Ok(())
    });
}

pub static SORT_UP: Command = Command::new("Sort Ascending", "arrow-down-a-z", |doc| {
    doc.edit(|editor| editor.sort_by_column(Direction::Ascending))
})
.when(has_field);
pub static SORT_DOWN: Command = Command::new("Sort Descending", "arrow-down-z-a", |doc| {
    doc.edit(|editor| editor.sort_by_column(Direction::Descending))
})
.when(has_field);
pub static FILTER: Command = Command::new("Filter…", "funnel", |doc| {
    doc.act(Editor::select_column_field);
    doc.open(Dialog::Select);
})
.when(has_field);
pub static GROUP: Command =
    Command::new("Group by Column", "list-tree", |doc| doc.edit(Editor::group_by_column))
        .when(has_field);
pub static TOTAL: Command =
    Command::new("Total Column", "sigma", |doc| doc.edit(Editor::total_column)).when(has_field);

pub static FIT: Command =
    Command::new("Fit to Content", "move-horizontal", |doc| measured(doc, Editor::fit_column))
        .when(in_column);
pub static FIT_ALL: Command =
    Command::new("Fit All to Page", "unfold-horizontal", |doc| measured(doc, Editor::fit_columns))
        .when(has_columns);

pub static LEFT: Command = Command::new("Move Column Left", "arrow-left", |doc| {
    doc.edit(|editor| editor.step_column(false))
})
.when(|doc| doc.with(|editor| editor.selected_column().is_some_and(|(_, index)| index > 0)));
pub static RIGHT: Command = Command::new("Move Column Right", "arrow-right", |doc| {
    doc.edit(|editor| editor.step_column(true))
})
.when(|doc| {
    let column = doc.with(Editor::selected_column);
    column.is_some_and(|(table, index)| index + 1 < table.columns.len())
});
pub static REMOVE: Command =
    Command::new("Remove Column", "trash-2", |doc| doc.edit(Editor::delete_column)).when(in_column);
pub static DELETE_ALONE: Command =
    Command::new("Clear and Leave the Gap", "eraser", |doc| doc.edit(Editor::delete))
        .keys(&["Alt+Delete"])
        .when(in_column);

macro_rules! look {
    ($label:literal, $icon:literal, $look:expr) => {
        Command::new($label, $icon, |doc| doc.edit(|editor| editor.toggle_look($look)))
            .when(has_columns)
            .checked(|doc| doc.with(|editor| editor.has_look($look)))
    };
}

pub static BANDED: Command = look!("Banded Rows", "rows-4", TableLook::Banded);
pub static ROW_RULES: Command = look!("Rules Between Rows", "rows-3", TableLook::RowRules);
pub static COLUMN_RULES: Command =
    look!("Rules Between Columns", "columns-3", TableLook::ColumnRules);

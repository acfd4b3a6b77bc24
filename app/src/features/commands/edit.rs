//! The commands of the Edit menu.

use beryl_editor::Editor;
use beryl_model::{Content, FieldRef};
use leptos::prelude::*;

use super::selection::{any, cross_tab, is_grid, sole_content};
use super::{Command, clipboard};
use crate::workspace::dialogs::Dialog;
use crate::workspace::doc::{Doc, Typing, View};

pub static UNDO: Command = Command::new("Undo", "undo-2", |doc| doc.step_history(Editor::undo))
    .keys(&["Ctrl+Z"])
    .when(|doc| doc.with(|editor| editor.undo_label().is_some()))
    .subject(|doc| doc.with(|editor| editor.undo_label().map(str::to_owned)));
pub static REDO: Command = Command::new("Redo", "redo-2", |doc| doc.step_history(Editor::redo))
    .keys(&["Ctrl+Y", "Ctrl+Shift+Z"])
    .when(|doc| doc.with(|editor| editor.redo_label().is_some()))
    .subject(|doc| doc.with(|editor| editor.redo_label().map(str::to_owned)));
pub static CUT: Command =
    Command::new("Cut", "scissors", clipboard::cut).keys(&["Ctrl+X"]).when(any);
pub static COPY: Command =
    Command::new("Copy", "copy", clipboard::copy).keys(&["Ctrl+C"]).when(any);
pub static PASTE: Command =
    Command::new("Paste", "clipboard-paste", clipboard::paste).keys(&["Ctrl+V"]);
pub static DUPLICATE: Command =
    Command::new("Duplicate", "copy-plus", |doc| doc.edit(Editor::duplicate))
        .keys(&["Ctrl+D"])
        .when(any);
pub static DELETE: Command =
    Command::new("Delete", "trash-2", |doc| doc.edit(Editor::delete_with_columns))
        .keys(&["Delete", "Backspace"])
        .when(any);
pub static SELECT_ALL: Command =
    Command::new("Select All", "square-dashed-mouse-pointer", |doc| doc.act(Editor::select_all))
        .keys(&["Ctrl+A"])
        .when(|doc| doc.view().get() != View::Preview);
pub static EDIT_CONTENT: Command = Command::new("Edit", "pencil", |doc| match sole_content(doc) {
    Some((id, Content::Text(_))) if super::folders::linked_object(doc).is_some() => {
        refuse_linked(doc, id)
    }
    Some((id, Content::Text(_))) => {
        doc.show_design();
        doc.typing().set(Some(Typing::Existing(id)));
    }
    Some((_, Content::Field(FieldRef::Formula(name)))) => {
        doc.edit_formula(beryl_model::FormulaPlace::Field(name))
    }
    Some((_, Content::Field(FieldRef::Parameter(name)))) => doc.open(Dialog::Parameter(Some(name))),
    Some((_, Content::Field(FieldRef::RunningTotal(name)))) => {
        doc.open(Dialog::RunningTotal(Some(name)))
    }
    Some((id, Content::Field(FieldRef::Summary(_)))) => doc.open(Dialog::Summary(Some(id))),
    Some((id, Content::Subreport(_))) => doc.design_subreport(id),
    Some((id, Content::Chart(_) | Content::Map(_))) => doc.open(Dialog::Plot(id)),
    Some(_) if is_grid(doc) => super::olap::EXPERT.perform(doc),
    Some((_, Content::CrossTab(_) | Content::Cell(_))) => {
        cross_tab(doc).into_iter().for_each(|id| doc.open(Dialog::CrossTab(id)))
    }
    _ => {}
})
.keys(&["F2"])
.when(|doc| editable(doc).is_some())
.subject(|doc| Some(editable(doc).unwrap_or("Text").to_owned()));

pub static REPLACE_PICTURE: Command =
    Command::new("Replace Picture…", "image-up", |doc| match sole_content(doc) {
        Some((id, _)) if super::folders::linked_object(doc).is_some() => refuse_linked(doc, id),
        Some((id, _)) => doc.choose_replacement(id),
        None => {}
    })
    .when(|doc| matches!(sole_content(doc), Some((_, Content::Picture(_)))));

fn refuse_linked(doc: Doc, id: beryl_model::ObjectId) {
    let name = doc.report().read().object_name(id);
    doc.app
        .notices
        .error(format!("{name} is linked to the repository. Disconnect it to change it."));
}

fn editable(doc: Doc) -> Option<&'static str> {
    match sole_content(doc)?.1 {
        Content::Text(_) => Some("Text"),
        Content::Field(FieldRef::Formula(_)) => Some("Formula"),
        Content::Field(FieldRef::Parameter(_)) => Some("Parameter"),
        Content::Field(FieldRef::RunningTotal(_)) => Some("Running Total"),
        Content::Field(FieldRef::Summary(_)) => Some("Summary"),
        Content::Subreport(_) => Some("Subreport"),
        Content::Chart(_) => Some("Chart"),
        Content::Map(_) => Some("Map"),
        Content::CrossTab(_) | Content::Cell(_) => {
            Some(if is_grid(doc) { "OLAP Grid" } else { "Cross-Tab" })
        }
        _ => None,
    }
}

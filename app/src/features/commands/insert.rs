//! The commands of the Insert menu.

use beryl_editor::{Placing, Tool};
use leptos::prelude::*;

use super::Command;
use super::selection::{cross_tab, has_table, is_grid};
use crate::workspace::dialogs::Dialog;
use crate::workspace::doc::Doc;

macro_rules! tool {
    ($label:literal, $icon:literal, $key:literal, $tool:expr) => {
        Command::new($label, $icon, |doc| {
            doc.show_design();
            doc.act(|editor| {
                editor.set_tool(if editor.tool() == $tool { Tool::Select } else { $tool })
            });
            request_animation_frame(|| crate::browser::dom::focus(".design"));
        })
        .keys(&[$key])
        .checked(|doc| doc.tool().get() == $tool)
    };
}

pub static TEXT: Command = tool!("Text Object", "type", "T", Tool::Text);
pub static LINE: Command = tool!("Line", "minus", "L", Tool::Line);
pub static BOX: Command = tool!("Box", "square", "B", Tool::Box);
pub static CROSS_TAB: Command =
    tool!("Cross-Tab", "table-2", "X", Tool::Place(Placing::CrossTab)).when(has_table);
pub static CHART: Command =
    tool!("Chart", "chart-column", "C", Tool::Place(Placing::Chart)).when(has_table);
pub static MAP: Command = tool!("Map", "map", "M", Tool::Place(Placing::Map)).when(has_table);
pub static PIVOT: Command = Command::new("Pivot Cross-Tab", "rotate-cw-square", |doc| {
    if is_grid(doc) {
        return super::olap::PIVOT.perform(doc);
    }
    cross_tab(doc).into_iter().for_each(|id| doc.edit(|editor| editor.pivot(id)));
})
.when(|doc| cross_tab(doc).is_some());
pub static PICTURE: Command = Command::new("Picture…", "image", Doc::choose_picture);
pub static SUMMARY: Command =
    Command::new("Summary…", "sigma", |doc| doc.open(Dialog::Summary(None))).when(has_table);
pub static CONTENTS: Command = Command::new("Table of Contents", "table-of-contents", |doc| {
    doc.edit(beryl_editor::Editor::insert_contents)
})
.when(|doc| doc.with(|editor| editor.path().is_empty() && !editor.has_contents()));

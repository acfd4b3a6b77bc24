//! The commands of the Format menu.

use beryl_editor::{Editor, Lock, Tool};
use beryl_model::{Align, FontStyle, Property};
use beryl_value::Value;
use leptos::prelude::*;

use super::Command;
use super::selection::{any, has_table, has_text, selected, sole_content};
use crate::workspace::dialogs::Dialog;
use crate::workspace::doc::Doc;

fn shared_is(doc: Doc, property: Property, value: Value) -> bool {
    doc.with(|editor| editor.shared(property) == Some(value))
}

macro_rules! text_alignment {
    ($label:literal, $icon:literal, $align:expr) => {
        Command::new($label, $icon, |doc| {
            doc.edit(|editor| editor.set_property(Property::Align, &$align.into()))
        })
        .when(has_text)
        .checked(|doc| shared_is(doc, Property::Align, $align.into()))
    };
}

pub static BOLD: Command = Command::new("Bold", "bold", |doc| doc.edit(Editor::toggle_bold))
    .keys(&["Ctrl+B"])
    .when(has_text)
    .checked(|doc| doc.with(|editor| editor.all_styled(FontStyle::is_bold)));
pub static ITALIC: Command =
    Command::new("Italic", "italic", |doc| doc.edit(Editor::toggle_italic))
        .keys(&["Ctrl+I"])
        .when(has_text)
        .checked(|doc| doc.with(|editor| editor.all_styled(FontStyle::is_italic)));
pub static UNDERLINE: Command = Command::new("Underline", "underline", |doc| {
    let underline = !shared_is(doc, Property::Underline, true.into());
    doc.edit(|editor| editor.set_property(Property::Underline, &underline.into()));
})
.keys(&["Ctrl+U"])
.when(has_text)
.checked(|doc| shared_is(doc, Property::Underline, true.into()));
pub static TEXT_LEFT: Command = text_alignment!("Text Left", "text-align-start", Align::Left);
pub static TEXT_CENTRE: Command =
    text_alignment!("Text Centred", "text-align-center", Align::Center);
pub static TEXT_RIGHT: Command = text_alignment!("Text Right", "text-align-end", Align::Right);

pub static PAINTER: Command = Command::new("Format Painter", "paintbrush", |doc| {
    doc.show_design();
    doc.act(|editor| {
        if editor.tool() == Tool::Paint {
            editor.set_tool(Tool::Select)
        } else {
            editor.load_brush()
        }
    });
})
.keys(&["P"])
.when(any)
.checked(|doc| doc.tool().get() == Tool::Paint);
pub static HIGHLIGHTING: Command = Command::new("Highlighting Expert…", "highlighter", |doc| {
    sole_content(doc).into_iter().for_each(|(id, _)| doc.open(Dialog::Highlighting(id)));
})
.when(|doc| {
    selected(doc) == 1
        && has_text(doc)
        && has_table(doc)
        && !doc.with(|editor| editor.is_locked(Lock::Format))
});

pub static DEFAULT_FORMAT: Command = Command::new("Use as Default for", "bookmark-check", |doc| {
    if doc.run(Editor::set_default_format).is_some() {
        doc.app.notices.info("New fields of this type will be written this way.");
    }
})
.when(|doc| doc.with(Editor::formatted_kind).is_some())
.subject(|doc| {
    Some(format!(
        "{} Fields",
        doc.with(Editor::formatted_kind).map_or("New", beryl_value::Kind::name)
    ))
});

macro_rules! lock {
    ($label:literal, $icon:literal, $lock:expr) => {
        Command::new($label, $icon, |doc| doc.edit(|editor| editor.toggle_lock($lock)))
            .when(any)
            .checked(|doc| doc.with(|editor| editor.is_locked($lock)))
    };
}

pub static LOCK_POSITION: Command = lock!("Lock Position", "pin", Lock::Position);
pub static LOCK_FORMAT: Command = lock!("Lock Format", "lock", Lock::Format);

pub static STYLES: Command =
    Command::new("Styles and Colours…", "palette", |doc| doc.open(Dialog::Styles));
pub static MAKE_STYLES: Command =
    Command::new("Make Styles from This Report", "wand-sparkles", |doc| {
        if doc.run(beryl_editor::Editor::make_styles).is_some() {
            doc.open(Dialog::Styles);
        }
    });

//! The commands that change a section.

use beryl_editor::{Editor, Outcome};
use beryl_model::{Properties, SectionId, SectionProperty, Twips};

use super::Command;
use crate::workspace::doc::Doc;

fn on_section(doc: Doc, command: fn(&mut Editor, SectionId) -> Outcome) {
    doc.edit(|editor| editor.current_section().map_or(Ok(()), |id| command(editor, id)));
}

/// With 0 places, whether there is a current section at all.
fn has_neighbour(doc: Doc, places: isize) -> bool {
    doc.with(|editor| editor.current_section().is_some_and(|id| editor.has_neighbour(id, places)))
}

fn is_on(editor: &Editor, property: SectionProperty) -> bool {
    let section = editor.current_section().and_then(|id| editor.report().section(id));
    section.is_some_and(|section| section.format.get(property) == true.into())
}

macro_rules! section_switch {
    ($label:literal, $icon:literal, $property:expr) => {
        Command::new($label, $icon, |doc| {
            on_section(doc, |editor, id| {
                editor.set_section_property(id, $property, &(!is_on(editor, $property)).into())
            });
        })
        .when(|doc| has_neighbour(doc, 0))
        .checked(|doc| doc.with(|editor| is_on(editor, $property)))
    };
}

pub static INSERT_SECTION: Command =
    Command::new("Insert Section Below", "between-horizontal-start", |doc| {
        on_section(doc, Editor::insert_section_below)
    })
    .when(|doc| has_neighbour(doc, 0));
pub static DELETE_SECTION: Command =
    Command::new("Delete Section", "trash-2", |doc| on_section(doc, Editor::delete_section))
        .when(|doc| has_neighbour(doc, -1) || has_neighbour(doc, 1));
pub static MERGE_SECTION: Command = Command::new("Merge Section Below", "merge", |doc| {
    on_section(doc, Editor::merge_section_below)
})
.when(|doc| has_neighbour(doc, 1));
pub static SPLIT_SECTION: Command =
    Command::new("Split Section Above Object", "square-split-vertical", |doc| {
        doc.edit(Editor::split_section)
    })
    .when(|doc| doc.with(|editor| editor.split_point().is_some()));
pub static SECTION_UP: Command = Command::new("Move Section Up", "arrow-up", |doc| {
    on_section(doc, |editor, id| editor.move_section(id, -1))
})
.when(|doc| has_neighbour(doc, -1));
pub static SECTION_DOWN: Command = Command::new("Move Section Down", "arrow-down", |doc| {
    on_section(doc, |editor, id| editor.move_section(id, 1))
})
.when(|doc| has_neighbour(doc, 1));
pub static FIT_SECTION: Command = Command::new("Fit Section", "fold-vertical", |doc| {
    on_section(doc, |editor, id| editor.resize_section(id, Twips::ZERO))
})
.when(|doc| has_neighbour(doc, 0));
pub static SUPPRESS_SECTION: Command =
    section_switch!("Suppress Section", "eye-off", SectionProperty::Suppress);
pub static HIDE_SECTION: Command =
    section_switch!("Hide Section (Drill-Down OK)", "zoom-in", SectionProperty::Hide);

//! Every command: its name, its keys, when it applies and what it does.

use beryl_editor::{Alignment, Axis, Editor, Lock, Outcome, Placing, Selection, Tool};
use beryl_model::{
    Align, Content, FieldRef, FontStyle, Properties, Property, SectionId, SectionProperty, Twips,
};
use beryl_value::Value;
use leptos::prelude::*;

use super::{Command, clipboard};
use crate::workspace::dialogs::Dialog;
use crate::workspace::doc::{Doc, Typing, View, ZOOM_STEPS, Zoom};

fn selected(doc: Doc) -> usize {
    doc.selection.with(|selection| selection.objects().len())
}

fn any(doc: Doc) -> bool {
    selected(doc) > 0
}

fn several(doc: Doc) -> bool {
    selected(doc) > 1
}

pub(super) fn has_table(doc: Doc) -> bool {
    doc.report.with(|report| !report.tables.is_empty())
}

fn flip(switch: RwSignal<bool>) {
    switch.update(|on| *on = !*on);
}

// File

pub static HOME: Command = Command::new("Start Page", "house", |doc| doc.app.go_home());
pub static NEW: Command = Command::new("New Blank Report", "file-plus", |doc| doc.app.open_blank());
pub static OPEN: Command =
    Command::new("Open…", "folder-open", |doc| doc.app.choose_files()).keys(&["Ctrl+O"]);
pub static DOWNLOAD_WITH_DATA: Command =
    Command::new("Download with Data (.berylz)", "download", Doc::download_with_data);
pub static DOWNLOAD: Command =
    Command::new("Download Definition (.beryl)", "file-code", Doc::download_definition)
        .keys(&["Ctrl+Shift+S"]);
pub static EXPORT_PDF: Command =
    Command::new("Export PDF", "file-down", Doc::export_pdf).keys(&["Ctrl+E"]);
pub static EXPORT: Command =
    Command::new("Export…", "file-output", |doc| doc.open(Dialog::Export)).keys(&["Ctrl+Shift+E"]);
pub static PRINT: Command = Command::new("Print…", "printer", Doc::print).keys(&["Ctrl+P"]);
pub static PAGE_SETUP: Command =
    Command::new("Page Setup…", "ruler", |doc| doc.open(Dialog::PageSetup))
        .when(|doc| doc.tabs.path.read().is_empty());
pub static PROPERTIES: Command = Command::new("Report Properties", "info", |doc| {
    doc.select(Selection::Nothing);
    doc.app.show_inspector.set(true);
    request_animation_frame(|| crate::browser::dom::focus(".inspector input"));
});

// Edit

pub static UNDO: Command = Command::new("Undo", "undo-2", |doc| doc.travel(Editor::undo))
    .keys(&["Ctrl+Z"])
    .when(|doc| doc.with(|editor| editor.undo_label().is_some()))
    .subject(|doc| doc.with(|editor| editor.undo_label().map(str::to_owned)));
pub static REDO: Command = Command::new("Redo", "redo-2", |doc| doc.travel(Editor::redo))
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
pub static DELETE: Command = Command::new("Delete", "trash-2", |doc| doc.edit(Editor::delete))
    .keys(&["Delete", "Backspace"])
    .when(any);
pub static SELECT_ALL: Command =
    Command::new("Select All", "square-dashed-mouse-pointer", |doc| doc.act(Editor::select_all))
        .keys(&["Ctrl+A"])
        .when(|doc| doc.view.get() != View::Preview);
pub static EDIT_CONTENT: Command = Command::new("Edit", "pencil", |doc| match sole_content(doc) {
    Some((id, Content::Text(_))) if super::folders::linked_object(doc).is_some() => {
        refuse_linked(doc, id)
    }
    Some((id, Content::Text(_))) => {
        doc.show_design();
        doc.typing.set(Some(Typing::Existing(id)));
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
    let name = doc.report.read().object_name(id);
    doc.app
        .notices
        .error(format!("{name} is linked to the repository. Disconnect it to change it."));
}

pub(super) fn sole_content(doc: Doc) -> Option<(beryl_model::ObjectId, Content)> {
    doc.with(|editor| match editor.selected()[..] {
        [object] => Some((object.id, object.content.clone())),
        _ => None,
    })
}

fn cross_tab(doc: Doc) -> Option<beryl_model::ObjectId> {
    doc.with(|editor| Some(editor.selected_cross_tab()?.id))
}

fn is_grid(doc: Doc) -> bool {
    doc.with(|editor| {
        editor.selected_cross_tab().and_then(|it| it.cross_tab()).is_some_and(|tab| tab.outlined)
    })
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

// View

macro_rules! tab {
    ($label:literal, $icon:literal, $key:literal, $view:expr) => {
        Command::new($label, $icon, |doc| doc.show($view))
            .keys(&[$key])
            .checked(|doc| doc.is_showing($view))
    };
}

macro_rules! switch {
    ($label:literal, $icon:literal, $($signal:ident).+) => {
        Command::new($label, $icon, |doc| flip(doc.$($signal).+)).checked(|doc| doc.$($signal).+.get())
    };
}

fn zoom_to(doc: Doc, step: Option<f64>) {
    step.into_iter().for_each(|scale| doc.zoom.set(Zoom::Scale(scale)));
}

pub static DESIGN: Command = tab!("Design", "pencil-ruler", "Alt+1", View::Design);
pub static PREVIEW: Command = tab!("Preview", "eye", "Alt+2", View::Preview);
pub static SPLIT: Command = tab!("Split", "columns-2", "Alt+3", View::Split);
pub static STACK: Command = switch!("Split with Preview Below", "rows-2", app.stacked);
pub static EXPLORER: Command = switch!("Explorer", "panel-left", app.show_explorer);
pub static INSPECTOR: Command = switch!("Inspector", "panel-right", app.show_inspector);
pub static PROBLEMS: Command = switch!("Problems", "circle-alert", show_problems);
pub static SNAP: Command = switch!("Snap", "magnet", app.snap);
pub static GRID: Command = switch!("Grid", "grid-3x3", app.grid);
pub static REMOVE_GUIDELINES: Command =
    Command::new("Remove Guidelines", "ruler", |doc| doc.edit(Editor::remove_guidelines)).when(
        |doc| {
            doc.report
                .with(|report| !beryl_editor::Sheet::new(report).guidelines(report).is_empty())
        },
    );
pub static DARK: Command = switch!("Dark Theme", "moon", app.dark);
pub static ZOOM_IN: Command = Command::new("Zoom In", "zoom-in", |doc| {
    zoom_to(doc, ZOOM_STEPS.into_iter().find(|&step| step > doc.scale.get() + 0.01))
})
.keys(&["Ctrl+=", "Ctrl++", "Ctrl+Shift++"]);
pub static ZOOM_OUT: Command = Command::new("Zoom Out", "zoom-out", |doc| {
    zoom_to(doc, ZOOM_STEPS.into_iter().rfind(|&step| step < doc.scale.get() - 0.01))
})
.keys(&["Ctrl+-"]);
pub static ZOOM_FIT: Command =
    Command::new("Fit Width", "move-horizontal", |doc| doc.zoom.set(Zoom::FitWidth))
        .keys(&["Ctrl+0"]);
pub static PALETTE: Command =
    Command::new("Command Palette", "search", |doc| doc.open(Dialog::Palette)).keys(&["Ctrl+K"]);

// Insert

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
        .checked(|doc| doc.tool.get() == $tool)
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

// Format

fn shared_is(doc: Doc, property: Property, value: Value) -> bool {
    doc.with(|editor| editor.shared(property) == Some(value))
}

pub fn has_text(doc: Doc) -> bool {
    doc.with(|editor| {
        editor.selected().iter().any(|object| {
            matches!(object.content, Content::Text(_) | Content::Field(_) | Content::Cell(_))
        })
    })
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
.checked(|doc| doc.tool.get() == Tool::Paint);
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

// Arrange

macro_rules! align {
    ($label:literal, $icon:literal, $axis:ident, $alignment:ident) => {
        Command::new($label, $icon, |doc| {
            doc.edit(|editor| editor.align(Axis::$axis, Alignment::$alignment))
        })
        .when(several)
    };
}

pub static ALIGN_LEFTS: Command = align!("Align Lefts", "align-start-vertical", Across, Start);
pub static ALIGN_CENTRES: Command =
    align!("Align Centres", "align-center-vertical", Across, Middle);
pub static ALIGN_RIGHTS: Command = align!("Align Rights", "align-end-vertical", Across, End);
pub static ALIGN_TOPS: Command = align!("Align Tops", "align-start-horizontal", Down, Start);
pub static ALIGN_MIDDLES: Command =
    align!("Align Middles", "align-center-horizontal", Down, Middle);
pub static ALIGN_BOTTOMS: Command = align!("Align Bottoms", "align-end-horizontal", Down, End);
pub static SAME_WIDTH: Command = Command::new("Same Width", "move-horizontal", |doc| {
    doc.edit(|editor| editor.match_size(Axis::Across))
})
.when(several);
pub static SAME_HEIGHT: Command = Command::new("Same Height", "move-vertical", |doc| {
    doc.edit(|editor| editor.match_size(Axis::Down))
})
.when(several);
pub static SPACE_ACROSS: Command =
    Command::new("Space Evenly Across", "align-horizontal-space-between", |doc| {
        doc.edit(|editor| editor.distribute(Axis::Across))
    })
    .when(|doc| selected(doc) > 2);
pub static SPACE_DOWN: Command =
    Command::new("Space Evenly Down", "align-vertical-space-between", |doc| {
        doc.edit(|editor| editor.distribute(Axis::Down))
    })
    .when(|doc| selected(doc) > 2);
pub static TO_FRONT: Command =
    Command::new("Bring to Front", "bring-to-front", |doc| doc.edit(|editor| editor.restack(true)))
        .keys(&["Ctrl+]"])
        .when(any);
pub static TO_BACK: Command =
    Command::new("Send to Back", "send-to-back", |doc| doc.edit(|editor| editor.restack(false)))
        .keys(&["Ctrl+["])
        .when(any);

// Sections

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

// Report

pub static DATA_SOURCE: Command =
    Command::new("Data Source…", "database", |doc| doc.open(Dialog::DataSource));
pub static REFRESH: Command =
    Command::new("Refresh Data from File…", "refresh-cw", Doc::choose_data).when(|doc| {
        doc.whole.read().all_tables().iter().any(|table| table.source.path().is_some())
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

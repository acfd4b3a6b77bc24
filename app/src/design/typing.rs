//! Typing in a text object where it stands. Embedded fields are chips that the caret steps over.

use beryl_model::{Content, FieldRef, Run};
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, FocusEvent, KeyboardEvent, Node, Range};

use super::object::text_style;
use super::{Canvas, placed};
use crate::browser::dom::{find, focus};
use crate::doc::{Doc, Typing};
use crate::ui::FieldPicker;

const EDITOR: &str = ".typing [contenteditable]";

fn chip(field: &FieldRef) -> Option<Element> {
    let chip = document().create_element("span").ok()?;
    for (name, value) in [("class", "chip"), ("contenteditable", "false"), ("data-field", &field.to_string())] {
        chip.set_attribute(name, value).ok()?;
    }
    chip.set_text_content(Some(&field.label()));
    Some(chip)
}

fn read_runs(parent: &Node, runs: &mut Vec<Run>) {
    for node in std::iter::successors(parent.first_child(), Node::next_sibling) {
        let Some(element) = node.dyn_ref::<Element>() else {
            runs.push(Run::Text(node.text_content().unwrap_or_default().replace('\u{a0}', " ")));
            continue;
        };
        if let Some(field) = element.get_attribute("data-field").and_then(|text| text.parse().ok()) {
            runs.push(Run::Field(field));
            continue;
        }
        if matches!(element.tag_name().as_str(), "BR" | "DIV") {
            runs.push(Run::Text("\n".to_owned()));
        }
        read_runs(&node, runs);
    }
}

/// Ends any typing, and keeps what was typed.
pub fn finish_typing(doc: Doc) {
    let Some(typing) = doc.typing.get_untracked() else { return };
    let editor = find(EDITOR);
    doc.typing.set(None);
    let Some(editor) = editor else { return };
    let mut runs = Vec::new();
    read_runs(&editor, &mut runs);
    // Browsers keep a line end after the last line, to give the caret a place.
    while let Some(Run::Text(last)) = runs.last_mut() {
        last.truncate(last.trim_end_matches('\n').len());
        if !last.is_empty() {
            break;
        }
        runs.pop();
    }
    doc.edit(|editor| match typing {
        Typing::Existing(id) => editor.set_text(id, runs),
        Typing::New(section, bounds) => editor.insert_text(section, bounds, runs),
    });
}

fn set_caret(range: &Range) -> Option<()> {
    let selection = window().get_selection().ok()??;
    selection.remove_all_ranges().ok()?;
    selection.add_range(range).ok()
}

fn caret_at_end(editor: &Node) -> Option<Range> {
    let range = document().create_range().ok()?;
    range.select_node_contents(editor).ok()?;
    range.collapse_with_to_start(false);
    Some(range)
}

/// Embeds a field at the caret.
pub fn insert_into_typing(doc: Doc, field: &FieldRef) {
    let insert = || {
        let editor = find(EDITOR).filter(|_| doc.typing.get_untracked().is_some())?;
        let caret = window().get_selection().ok()??.get_range_at(0).ok();
        let inside = |range: &Range| editor.contains(range.common_ancestor_container().ok().as_ref());
        let (range, chip) = (caret.filter(inside).or_else(|| caret_at_end(&editor))?, chip(field)?);
        range.delete_contents().ok()?;
        range.insert_node(&chip).ok()?;
        range.set_start_after(&chip).ok()?;
        range.collapse_with_to_start(true);
        editor.focus().ok()?;
        set_caret(&range)
    };
    insert();
}

fn fill(editor: &web_sys::HtmlDivElement, runs: &[Run]) -> Option<()> {
    for run in runs {
        match run {
            Run::Text(text) => editor.append_with_str_1(text).ok()?,
            Run::Field(field) => editor.append_with_node_1(chip(field)?.as_ref()).ok()?,
        }
    }
    editor.focus().ok()?;
    set_caret(&caret_at_end(editor)?)
}

#[component]
pub(super) fn TextEditor(canvas: Canvas) -> impl IntoView {
    let doc = canvas.doc;
    let editor_for = move |typing: Typing| {
        let report = doc.report.get_untracked();
        let (section, bounds, format, runs) = match typing {
            Typing::New(section, bounds) => {
                (section, bounds, doc.peek(|editor| editor.text_format(section)), Vec::new())
            }
            Typing::Existing(id) => {
                let object = report.object(id)?.clone();
                let Content::Text(runs) = object.content else { return None };
                (report.section_of(id)?.id, object.bounds, object.format, runs)
            }
        };
        let rect = canvas.sheet.with_untracked(|sheet| sheet.band(section))?.to_sheet(bounds);
        let paper =
            format.background.or(report.section(section)?.format.background).unwrap_or(beryl_model::Color::WHITE);
        let node = NodeRef::<Div>::new();
        Effect::new(move |_| node.get().and_then(|editor| fill(&editor, &runs)));
        let on_leave = move |event: FocusEvent| {
            let next = event.related_target().and_then(|next| next.dyn_into::<Element>().ok());
            if next.is_none_or(|next| !matches!(next.closest(".typing"), Ok(Some(_)))) {
                finish_typing(doc);
            }
        };
        let on_key = move |event: KeyboardEvent| {
            if event.key() == "Escape" || (event.key() == "Enter" && (event.ctrl_key() || event.meta_key())) {
                event.prevent_default();
                focus(".design");
            }
        };
        let embed = Callback::new(move |field| insert_into_typing(doc, &field));
        let style = format!("{}background:{paper}", text_style(&format, false));
        Some(view! {
            <div class="typing" style=placed(rect) on:focusout=on_leave on:keydown=on_key>
                <div class="typing-column">
                    <div node_ref=node contenteditable="plaintext-only" role="textbox" aria-multiline="true" aria-label="Text" style=style />
                    <div class="typing-bar" tabindex="-1">
                        <span>"Embed"</span>
                        <FieldPicker doc label="Embed a field" value=Signal::stored(None) on_change=embed all=true />
                        <span><kbd>"Esc"</kbd>" to finish"</span>
                    </div>
                </div>
            </div>
        })
    };
    move || doc.typing.get().and_then(editor_for)
}

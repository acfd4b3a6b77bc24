//! Typing in a text object where it stands. Embedded fields are chips that the caret steps over.

use beryl_editor::{Part, Piece, Selection};
use beryl_model::{Color, Content, FieldRef, Format, Rect, SectionId, Styling};
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, FocusEvent, KeyboardEvent};

use super::object::text_style;
use super::{Canvas, caret, placed};
use crate::browser::dom::{closest, find, focus};
use crate::doc::{Doc, Typing};
use crate::inspector::font_names;
use crate::ui::{Choose, FieldPicker, Icon};

const EDITOR: &str = ".typing [role=textbox]";
/// Holds a style for what will be typed next, where nothing is yet.
const PLACEHOLDER: char = '\u{200b}';
const SIZES: [f64; 14] =
    [6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 14.0, 16.0, 18.0, 22.0, 28.0, 36.0, 48.0];

/// An on-or-off part of a style: its name, icon and key, its place in a style, and whether a format
/// has it.
type Emphasis = (
    &'static str,
    &'static str,
    &'static str,
    fn(&mut Styling) -> &mut Option<bool>,
    fn(&Format) -> bool,
);

const EMPHASES: [Emphasis; 3] = [
    ("Bold text", "bold", "b", |style| &mut style.bold, |format| format.style.is_bold()),
    ("Italic text", "italic", "i", |style| &mut style.italic, |format| format.style.is_italic()),
    ("Underlined text", "underline", "u", |style| &mut style.underline, |format| format.underline),
];

/// Where the text is, its format, and what it says so far.
fn subject(doc: Doc, typing: Typing) -> Option<(SectionId, Rect, Format, Vec<Piece>)> {
    let report = doc.report.get_untracked();
    match typing {
        Typing::New(section, bounds) => {
            Some((section, bounds, doc.peek(|editor| editor.text_format(section)), Vec::new()))
        }
        Typing::Existing(id) => {
            let object = report.object(id)?;
            let Content::Text(runs) = &object.content else { return None };
            Some((
                report.section_of(id)?.id,
                object.bounds,
                object.format.clone(),
                Piece::all_in(runs),
            ))
        }
    }
}

/// Ends any typing, and keeps what was typed.
pub fn finish_typing(doc: Doc) {
    let Some(typing) = doc.typing.get_untracked() else { return };
    let editor = find(EDITOR);
    doc.typing.set(None);
    let Some(mut pieces) = editor.map(|editor| caret::read(&editor)) else { return };
    // Browsers keep a line end after the last line, to give the caret a place.
    let mut is_last = true;
    for piece in pieces.iter_mut().rev() {
        if let Part::Text(text) = &mut piece.part {
            text.retain(|letter| letter != PLACEHOLDER);
            text.truncate(if is_last { text.trim_end_matches('\n').len() } else { text.len() });
        }
        is_last &= piece.length() == 0;
    }
    doc.edit(|editor| match typing {
        Typing::Existing(id) => editor.set_text(id, Piece::to_runs(pieces)),
        Typing::New(section, bounds) => editor.insert_text(section, bounds, Piece::to_runs(pieces)),
    });
}

/// Changes the selected pieces, which `change` is given with the style at the caret and the
/// object's format. They stay selected if `change` says so; otherwise the caret goes after them.
fn rework(doc: Doc, change: impl FnOnce(&mut Vec<Piece>, Styling, &Format) -> bool) -> Option<()> {
    let editor = find(EDITOR)?;
    let (_, _, format, _) = subject(doc, doc.typing.get_untracked()?)?;
    let mut pieces = caret::read(&editor);
    let places = caret::selected(&editor);
    let within = Piece::isolate(&mut pieces, places.clone());
    let style = pieces[..within.start].last().map(|piece| piece.style.clone()).unwrap_or_default();
    let mut chosen: Vec<_> = pieces[within.clone()].to_vec();
    let stays_selected = change(&mut chosen, style, &format);
    let end = places.start + caret::length(&chosen);
    pieces.splice(within, chosen);
    caret::show(
        &editor,
        &pieces,
        if stays_selected { places.start..end } else { end..end },
        &doc.report.get_untracked(),
        &format,
    )
}

fn replace_selection(doc: Doc, part: Part) {
    rework(doc, |chosen, style, _| {
        *chosen = vec![Piece { part, style }];
        false
    });
}

/// Embeds a field at the caret.
pub fn insert_into_typing(doc: Doc, field: &FieldRef) {
    replace_selection(doc, Part::Field(field.clone(), None));
}

/// Restyles the selection or, with none, what is typed next.
fn restyle(doc: Doc, change: impl FnOnce(&mut [Piece], &Format)) {
    rework(doc, |chosen, style, format| {
        let has_selection = caret::length(chosen) > 0;
        if !has_selection {
            *chosen = vec![Piece { part: Part::Text(PLACEHOLDER.to_string()), style }];
        }
        change(chosen, format);
        has_selection
    });
}

fn toggle(doc: Doc, (.., place, has): Emphasis) {
    restyle(doc, |chosen, format| {
        let on = !chosen.iter().all(|piece| has(&piece.style.over(format)));
        chosen
            .iter_mut()
            .for_each(|piece| *place(&mut piece.style) = (on != has(format)).then_some(on));
    });
}

/// While text is being typed, the toolbar's Bold, Italic and Underline are for its selected words.
pub fn emphasise_typing(doc: Doc, icon: &str) -> bool {
    let emphasis = EMPHASES
        .into_iter()
        .find(|emphasis| emphasis.1 == icon && doc.typing.get_untracked().is_some());
    emphasis.map(|emphasis| toggle(doc, emphasis)).is_some()
}

/// Begins a text object, which is made once it has words.
pub(super) fn start_typing(doc: Doc, section: SectionId, bounds: Rect) {
    doc.select(Selection::Nothing);
    doc.typing.set(Some(Typing::New(section, bounds)));
}

fn style_bar(doc: Doc, color: Color) -> impl IntoView {
    let set = move |change: &dyn Fn(&mut Styling)| {
        restyle(doc, |chosen, _| chosen.iter_mut().for_each(|piece| change(&mut piece.style)))
    };
    let button = move |emphasis: Emphasis| {
        view! {
            <button
                type="button"
                class="icon-button"
                aria-label=emphasis.0
                title=emphasis.0
                on:mousedown=|event| event.prevent_default()
                on:click=move |_| toggle(doc, emphasis)
            >
                <Icon name=emphasis.1 />
            </button>
        }
    };
    let fonts: Vec<_> = font_names(&doc.report.get_untracked())
        .into_iter()
        .map(|name| (Some(name.clone()), name))
        .collect();
    let sizes: Vec<_> = SIZES.iter().map(|&size| (Some(size), size.to_string())).collect();
    let fonts = [vec![(None, "As the object".to_owned())], fonts].concat();
    let sizes = [vec![(None, "As the object".to_owned())], sizes].concat();
    let set_font =
        Callback::new(move |font: Option<String>| set(&|style| style.font.clone_from(&font)));
    let set_size = Callback::new(move |size| set(&|style| style.size = size));
    let set_color = move |event: web_sys::Event| {
        set(&|style| style.color = event_target_value(&event).parse().ok())
    };
    let embed = Callback::new(move |field| insert_into_typing(doc, &field));
    view! {
        <div class="typing-bar" tabindex="-1">
            {EMPHASES.map(button)}
            <span class="color">
                <input
                    type="color"
                    aria-label="Text colour"
                    title="Text colour"
                    value=color.to_string()
                    on:change=set_color
                />
            </span>
            <label data-caption="Font">
                <Choose
                    label="Text font"
                    options=fonts
                    value=Signal::stored(None)
                    on_change=set_font
                />
            </label>
            <label data-caption="Size">
                <Choose
                    label="Text size"
                    options=sizes
                    value=Signal::stored(None)
                    on_change=set_size
                />
            </label>
            <label data-caption="Embed a field">
                <FieldPicker
                    doc
                    label="Embed a field"
                    value=Signal::stored(None)
                    on_change=embed
                    offer=crate::ui::all_fields
                />
            </label>
        </div>
    }
}

#[component]
pub(super) fn TextEditor(canvas: Canvas) -> impl IntoView {
    let doc = canvas.doc;
    let editor_for = move |typing: Typing| {
        let report = doc.report.get_untracked();
        let (section, bounds, format, pieces) = subject(doc, typing)?;
        let (rect, room) = canvas
            .sheet
            .with_untracked(|sheet| Some((sheet.band(section)?.to_sheet(bounds), sheet.width)))?;
        let paper = format
            .background
            .or(report.section(section)?.format.background)
            .unwrap_or(Color::WHITE);
        let style = format!(
            "{}background:{paper}",
            text_style(&report, &Format { rotation: 0, ..format.clone() }, false)
        );
        let node = NodeRef::<Div>::new();
        let end = caret::length(&pieces);
        let color = format.color;
        Effect::new(move |_| {
            node.get().and_then(|editor| caret::show(&editor, &pieces, end..end, &report, &format))
        });
        let on_leave = move |event: FocusEvent| {
            let next = event.related_target().and_then(|next| next.dyn_into::<Element>().ok());
            // The colour picker is a window of its own, and takes focus from the whole page.
            let stays = next.map_or(!document().has_focus().unwrap_or(true), |next| {
                matches!(next.closest(".typing"), Ok(Some(_)))
            });
            if !stays {
                finish_typing(doc);
            }
        };
        let on_key = move |event: KeyboardEvent| {
            let key = event.key();
            let command = event.ctrl_key() || event.meta_key();
            match EMPHASES.into_iter().find(|emphasis| command && emphasis.2 == key) {
                Some(emphasis) => toggle(doc, emphasis),
                None if key == "Escape" || command && key == "Enter" => focus(".design"),
                None if key == "Tab"
                    && !event.shift_key()
                    && closest(&event, ".typing-bar").is_none() =>
                {
                    replace_selection(doc, Part::Text("\t".to_owned()))
                }
                None if key == "F6" => focus(".typing-bar button"),
                None => return,
            }
            event.prevent_default();
        };
        Some(view! {
            <div
                class="typing"
                class:at-right={rect.left > room / 2}
                style=placed(rect)
                on:focusout=on_leave
                on:keydown=on_key
            >
                <div class="typing-column">
                    <div
                        node_ref=node
                        contenteditable="plaintext-only"
                        role="textbox"
                        aria-multiline="true"
                        aria-label="Text"
                        style=style
                    />
                    {style_bar(doc, color)}
                </div>
            </div>
        })
    };
    move || doc.typing.get().and_then(editor_for)
}

//! The text that is being typed, between the page's DOM and the editor's pieces.
//!
//! Each piece is a span that carries its style as JSON, so the browser does the typing and nothing
//! is guessed from CSS.

use std::ops::Range;

use beryl_editor::{Part, Piece};
use beryl_model::{Format, Report, Styling};
use leptos::prelude::{document, window};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, Node};

use crate::ui::css::piece_style;

fn attribute<T: serde::de::DeserializeOwned>(element: &Element, name: &str) -> Option<T> {
    beryl_model::read_json(element.get_attribute(name)?).ok()
}

fn read_into(parent: &Node, outer: &Styling, pieces: &mut Vec<Piece>) {
    for node in std::iter::successors(parent.first_child(), Node::next_sibling) {
        let text = |text: String| Piece { part: Part::Text(text), style: outer.clone() };
        let Some(element) = node.dyn_ref::<Element>() else {
            pieces.push(text(node.text_content().unwrap_or_default()));
            continue;
        };
        let style = attribute(element, "data-style").unwrap_or_else(|| outer.clone());
        if let Some((field, format)) = attribute(element, "data-field") {
            pieces.push(Piece { part: Part::Field(field, format), style });
            continue;
        }
        pieces.extend(
            matches!(element.tag_name().as_str(), "BR" | "DIV").then(|| text("\n".to_owned())),
        );
        read_into(&node, &style, pieces);
    }
}

pub fn read(node: &Node) -> Vec<Piece> {
    let mut pieces = Vec::new();
    read_into(node, &Styling::default(), &mut pieces);
    pieces
}

pub fn length(pieces: &[Piece]) -> usize {
    pieces.iter().map(Piece::length).sum()
}

/// The places that are selected; the end of the text if the selection is elsewhere.
pub fn selected(editor: &HtmlElement) -> Range<usize> {
    let place = |node: Node, offset: u32| {
        let before = document().create_range().ok().filter(|_| editor.contains(Some(&node)))?;
        before.set_start(editor, 0).ok()?;
        before.set_end(&node, offset).ok()?;
        Some(length(&read(&before.clone_contents().ok()?.into())))
    };
    let places = || {
        let range = window().get_selection().ok()??.get_range_at(0).ok()?;
        Some(
            place(range.start_container().ok()?, range.start_offset().ok()?)?
                ..place(range.end_container().ok()?, range.end_offset().ok()?)?,
        )
    };
    places().unwrap_or_else(|| {
        let end = length(&read(editor));
        end..end
    })
}

/// Replaces the editor's content, focuses it, and selects some places.
pub fn show(
    editor: &HtmlElement,
    pieces: &[Piece],
    places: Range<usize>,
    report: &Report,
    format: &Format,
) -> Option<()> {
    editor.set_text_content(None);
    let mut start = 0;
    let mut ends = [(Node::from(editor.clone()), 0), (Node::from(editor.clone()), 0)];
    for (index, piece) in (1..).zip(pieces.iter().filter(|piece| piece.length() > 0)) {
        let span = document().create_element("span").ok()?;
        span.set_attribute("data-style", &serde_json::to_string(&piece.style).ok()?).ok()?;
        span.set_attribute("style", &piece_style(report, &piece.style.over(format))).ok()?;
        match &piece.part {
            Part::Text(text) => span.set_text_content(Some(text)),
            Part::Field(field, own) => {
                for (name, value) in [
                    ("class", "chip"),
                    ("contenteditable", "false"),
                    ("data-field", &serde_json::to_string(&(field, own)).ok()?),
                ] {
                    span.set_attribute(name, value).ok()?;
                }
                span.set_text_content(Some(&field.label()));
            }
        }
        editor.append_child(&span).ok()?;
        for (end, place) in
            ends.iter_mut().zip([places.start, places.end]).filter(|(_, place)| *place > start)
        {
            *end = match &piece.part {
                Part::Text(_) => (span.first_child()?, (place - start).min(piece.length()) as u32),
                Part::Field(..) => (editor.clone().into(), index),
            };
        }
        start += piece.length();
    }
    editor.focus().ok()?;
    let [(from, from_offset), (to, to_offset)] = ends;
    window().get_selection().ok()??.set_base_and_extent(&from, from_offset, &to, to_offset).ok()
}

//! What the Workshop's panes share: the formula in hand, the caret, and the ways to change them.
//!
//! Each keystroke goes straight into the report, so that no text exists only in the editor.

use std::sync::Arc;

use beryl_formula::{Diagnostic, ReportFormulas, Span};
use beryl_model::{Formula, FormulaPlace, Report};
use leptos::html::Textarea;
use leptos::prelude::*;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::workspace::doc::Doc;

#[wasm_bindgen]
extern "C" {
    /// The only way to change a text area that its own Undo can take back.
    #[wasm_bindgen(js_namespace = document, js_name = execCommand)]
    fn exec_command(command: &str, show_interface: bool, value: &str) -> bool;
}

#[derive(Clone, Copy)]
pub struct Shop {
    pub doc: Doc,
    pub place: RwSignal<FormulaPlace>,
    /// As the text area has it, with line feeds alone ending its lines.
    pub draft: RwSignal<Formula>,
    /// As it was when it was opened.
    pub original: RwSignal<Formula>,
    /// In bytes of the draft.
    pub selection: RwSignal<Span>,
    pub compiled: Memo<Arc<ReportFormulas>>,
    pub diagnostics: Memo<Vec<Diagnostic>>,
    pub input: NodeRef<Textarea>,
    pub searching: RwSignal<bool>,
    pub is_expert_open: RwSignal<bool>,
    /// Why the last command could not be done.
    pub refusal: RwSignal<Option<String>>,
}

fn for_editing(formula: Option<&Formula>) -> Formula {
    let formula = formula.cloned().unwrap_or_default();
    Formula { text: formula.text.replace("\r\n", "\n").replace('\r', "\n"), ..formula }
}

/// A browser counts UTF-16 units.
fn units(text: &str, bytes: usize) -> u32 {
    text[..text.floor_char_boundary(bytes)].encode_utf16().count() as u32
}

fn bytes(text: &str, units: u32) -> usize {
    let mut passed = 0;
    let reached = text.char_indices().find(|(_, letter)| {
        passed += letter.len_utf16() as u32;
        passed > units
    });
    reached.map_or(text.len(), |(at, _)| at)
}

impl Shop {
    pub fn new(doc: Doc, place: FormulaPlace) -> Shop {
        let place = RwSignal::new(place);
        let draft = RwSignal::new(Formula::default());
        let compile = move |_: Option<&_>| {
            let mut report = doc.report().get();
            let place = place.get();
            let draft = draft.get();
            if report.formula_at(&place).is_some_and(|stored| *stored != draft) {
                Arc::make_mut(&mut report).set_formula(&place, draft);
            }
            Arc::new(ReportFormulas::compile(&report))
        };
        let compiled = Memo::new_with_compare(compile, |_, _| true);
        let diagnostics = Memo::new(move |_| compiled.get().diagnostics(&place.get()).to_vec());
        Shop {
            doc,
            place,
            draft,
            original: Default::default(),
            selection: Default::default(),
            compiled,
            diagnostics,
            input: Default::default(),
            searching: Default::default(),
            is_expert_open: Default::default(),
            refusal: Default::default(),
        }
    }

    /// Turns to a formula, with a span of its stored text selected or else the caret at its end.
    pub fn open(self, place: FormulaPlace, span: Option<Span>) {
        let report = self.doc.report().get_untracked();
        let stored = report.formula_at(&place);
        let formula = for_editing(stored);
        let shift = |at: usize| {
            at - stored
                .and_then(|stored| stored.text.get(..at))
                .map_or(0, |before| before.matches("\r\n").count())
        };
        let span = span.map_or(formula.text.len()..formula.text.len(), |span| {
            shift(span.start)..shift(span.end)
        });
        if place != self.place.get_untracked() || self.input.get_untracked().is_none() {
            self.original.set(formula.clone());
        }
        self.place.set(place);
        self.refusal.set(None);
        self.show(formula);
        if self.input.get_untracked().is_some() {
            self.select(span);
        } else {
            self.selection.set(span);
        }
    }

    fn show(self, formula: Formula) {
        if let Some(input) =
            self.input.get_untracked().filter(|input| input.value() != formula.text)
        {
            input.set_value(&formula.text);
        }
        self.draft.set(formula);
    }

    pub fn select(self, span: Span) {
        let Some(input) = self.input.get_untracked() else { return };
        let text = input.value();
        input.set_selection_range(units(&text, span.start), units(&text, span.end)).ok();
        input.focus().ok();
        self.follow_caret();
        request_animation_frame(|| crate::browser::dom::reveal(".code .caret"));
    }

    pub fn follow_caret(self) {
        let Some(input) = self.input.try_get_untracked().flatten() else { return };
        let text = input.value();
        let [start, end] = [input.selection_start(), input.selection_end()]
            .map(|at| bytes(&text, at.ok().flatten().unwrap_or(0)));
        if self.selection.get_untracked() != (start..end) {
            self.selection.set(start..end);
        }
    }

    /// Changes the formula in hand. A run of such changes is one step of the designer's Undo.
    pub fn change(self, change: impl FnOnce(&mut Formula)) {
        self.draft.update(change);
        let place = self.place.get_untracked();
        let formula = self.draft.get_untracked();
        let label = format!("Edit {}", self.doc.report().read_untracked().place_name(&place));
        let outcome = self.doc.act(|editor| {
            editor.edit_again(&label, |draft| {
                draft.report.set_formula(&place, formula);
                Ok(())
            })
        });
        self.refusal.set(outcome.err().map(|refusal| refusal.0));
    }

    /// Takes in what the text area now holds.
    pub fn read_input(self) {
        let text = self.input.get_untracked().map(|input| input.value());
        if let Some(text) = text.filter(|text| *text != self.draft.read_untracked().text) {
            self.change(|formula| formula.text = text);
        }
        self.follow_caret();
    }

    /// Types over a span, as the user would have.
    pub fn replace(self, span: Span, text: &str) {
        self.select(span.clone());
        let Some(input) = self.input.get_untracked() else { return };
        let changes_something = !span.is_empty() || !text.is_empty();
        if changes_something && !exec_command("insertText", false, text) {
            input.set_range_text(text).ok();
        }
        self.read_input();
    }

    /// Types over a span, and leaves the caret between `before` and `after`.
    pub fn surround(self, span: Span, before: &str, after: &str) {
        let caret = span.start + before.len();
        self.replace(span, &format!("{before}{after}"));
        self.select(caret..caret);
    }

    pub fn revert(self) {
        let original = self.original.get_untracked();
        let length = self.draft.read_untracked().text.len();
        self.replace(0..length, &original.text);
        self.change(|formula| *formula = original);
    }

    /// Runs a command on the whole report as one undo step, or shows why it cannot be run.
    pub fn command<T>(
        self,
        label: &str,
        command: impl FnOnce(&mut Report) -> beryl_editor::Outcome<T>,
    ) -> Option<T> {
        let outcome = self.doc.act(|editor| editor.edit(label, |draft| command(&mut draft.report)));
        let stored =
            self.doc.report().read_untracked().formula_at(&self.place.get_untracked()).cloned();
        self.show(
            stored
                .map_or(Formula { text: String::new(), ..self.draft.get_untracked() }, |stored| {
                    for_editing(Some(&stored))
                }),
        );
        self.refusal.set(outcome.as_ref().err().map(|refusal| refusal.0.clone()));
        outcome.ok()
    }
}

//! The Formula Workshop: every formula of the report, an editor, and the formula's values on real
//! records.

mod arguments;
mod code;
mod expert;
mod header;
mod library;
mod markup;
mod search;
mod state;
mod tree;
mod trial;

use beryl_formula::{Diagnostic, line_and_column};
use beryl_model::{FormulaPlace, Place, Severity};
use leptos::prelude::*;
use state::Shop;

use crate::ui::Icon;
use crate::workspace::doc::{Doc, Modal};

#[component]
pub fn Workshop(doc: Doc, place: Option<FormulaPlace>) -> impl IntoView {
    let first = || {
        doc.report()
            .read_untracked()
            .formulas
            .first()
            .map(|field| FormulaPlace::Field(field.name.clone()))
    };
    let place = place
        .or_else(first)
        .unwrap_or_else(|| FormulaPlace::Field(doc.peek(|editor| editor.unused_formula_name())));
    // The caret starts at the formula's first problem.
    let problem =
        doc.status().read_untracked().problems.iter().find_map(|problem| match &problem.place {
            Place::Formula(other, Some(span))
                if *other == place && doc.tabs().path.read_untracked().is_empty() =>
            {
                Some(span.start..span.start)
            }
            _ => None,
        });
    let shop = Shop::new(doc, place.clone());
    shop.open(place, problem);
    let on_key = move |event: web_sys::KeyboardEvent| {
        if (event.ctrl_key() || event.meta_key()) && ["f", "h"].contains(&&*event.key()) {
            event.prevent_default();
            search::show(shop);
        }
    };
    let unchanged = move || *shop.draft.read() == *shop.original.read();
    view! {
        <Modal doc title="Formula Workshop" icon="square-function" class="workshop">
            <div class="workshop-body" on:keydown=on_key>
                <tree::FormulaTree shop />
                <div class="workshop-centre">
                    <header::Header shop />
                    {move || shop.searching.get().then(|| view! { <search::Search shop /> })}
                    <code::Code shop />
                    <ul
                        class="diagnostics"
                        aria-label="Problems in this formula"
                        aria-live="polite"
                    >
                        {move || {
                            shop.diagnostics
                                .get()
                                .into_iter()
                                .map(|found| diagnostic(shop, found))
                                .collect_view()
                        }}
                    </ul>
                    <trial::Values shop />
                </div>
                <library::Library shop />
            </div>
            {move || {
                shop.refusal
                    .get()
                    .map(|text| {
                        view! {
                            <p class="refusal" role="alert">
                                <Icon name="circle-alert" />
                                {text}
                            </p>
                        }
                    })
            }}
            <footer class="modal-buttons">
                <span class="hint">
                    "Changes are kept as you type. Ctrl+Space completes a name."
                </span>
                <span class="spacer" />
                <button
                    type="button"
                    class="button"
                    disabled=unchanged
                    on:click=move |_| shop.revert()
                >
                    "Revert"
                </button>
                <button type="button" class="button primary" on:click=move |_| doc.close_dialog()>
                    "Done"
                </button>
            </footer>
        </Modal>
        {move || shop.is_expert_open.get().then(|| untrack(|| expert::formula_expert(shop)))}
    }
}

fn diagnostic(
    shop: Shop,
    Diagnostic { severity, span, message, hint, fix }: Diagnostic,
) -> impl IntoView {
    let (line, column) = line_and_column(&shop.draft.read_untracked().text, span.start);
    let (class, icon) = if severity == Severity::Error {
        ("error", "circle-alert")
    } else {
        ("warning", "triangle-alert")
    };
    let fix = fix.map(|fix| {
        view! {
            <button
                type="button"
                class="button"
                on:click=move |_| shop.replace(fix.span.clone(), &fix.text)
            >
                {fix.label.clone()}
            </button>
        }
    });
    view! {
        <li class=class>
            <Icon name=icon />
            <p>
                <strong>{message}</strong>
                " "
                {hint}
            </p>
            {fix}
            <button type="button" class="link" on:click=move |_| shop.select(span.clone())>
                {format!("Line {line}, column {column}")}
            </button>
        </li>
    }
}

//! Lists of what is wrong with the report. A click goes to the place.

use beryl_editor::Editor;
use beryl_model::{Place, Problem, Severity};
use leptos::prelude::*;

use crate::ui::{Icon, IconButton};
use crate::workspace::doc::{Doc, Modal};

fn row(
    doc: Doc,
    Problem { severity, place, message, hint, offer }: Problem,
    go_to: fn(Doc, Place),
) -> AnyView {
    let (class, icon) = if severity == Severity::Error {
        ("error", "circle-alert")
    } else {
        ("warning", "triangle-alert")
    };
    let name = doc.whole().with_untracked(|report| place.describe(report));
    let overhang = doc.whole().with_untracked(|report| report.overhang());
    let refit = overhang.filter(|it| it.place == place && it.message == message).map(|_| {
        let fit = move |_| {
            // The problem is the main report's, whichever is being designed.
            doc.go_to(Place::Report);
            doc.edit(Editor::fit_to_page);
        };
        view! {
            <button type="button" class="button remedy" on:click=fit>
                "Fit to Page Width"
            </button>
        }
    });
    let mend = offer.map(|offer| {
        let label = offer.mend.label();
        let mend = move |_| {
            let designed = doc.peek(|editor| editor.path().to_vec());
            doc.edit(|editor| {
                let outcome = editor.mend(&offer);
                editor.enter(&designed);
                outcome
            });
        };
        view! {
            <button type="button" class="button remedy" on:click=mend>
                {label}
            </button>
        }
    });
    view! {
        <li class=class>
            <button type="button" on:click=move |_| go_to(doc, place.clone())>
                <Icon name=icon />
                <span>
                    <strong>{name}</strong>
                    " "
                    {message}
                    " "
                    <span class="hint">{hint}</span>
                </span>
            </button>
            {refit}
            {mend}
        </li>
    }
    .into_any()
}

#[component]
pub fn Problems(doc: Doc) -> impl IntoView {
    let problems = Memo::new(move |_| doc.status().with(|status| status.problems.clone()));
    let rows = move || {
        problems.get().into_iter().map(|problem| row(doc, problem, Doc::go_to)).collect_view()
    };
    view! {
        <section class="problems" aria-label="Problems">
            <h2 class="panel-title">
                "Problems"
                <IconButton
                    icon="x"
                    label="Close problems"
                    on_press=move || doc.show_problems().set(false)
                />
            </h2>
            <ul data-empty="Nothing is wrong with this report.">{rows}</ul>
        </section>
    }
}

pub fn accessibility_check(doc: Doc) -> AnyView {
    let go_to = |doc: Doc, place| {
        doc.close_dialog();
        doc.go_to(place);
    };
    let rows = beryl_editor::barriers(&doc.whole().read_untracked())
        .into_iter()
        .map(|it| row(doc, it, go_to))
        .collect_view();
    view! {
        <Modal doc title="Accessibility Check" icon="accessibility" class="medium">
            <div class="modal-body problems">
                <ul data-empty="Every picture has its text, and all text has enough contrast.">
                    {rows}
                </ul>
            </div>
        </Modal>
    }
    .into_any()
}

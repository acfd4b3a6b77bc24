//! The list of what is wrong with the report. A click goes to the place.

use beryl_model::{Problem, Severity};
use leptos::prelude::*;

use crate::doc::Doc;
use crate::ui::{Icon, IconButton};

#[component]
pub fn Problems(doc: Doc) -> impl IntoView {
    let problems = Memo::new(move |_| doc.status.with(|status| status.problems.clone()));
    let row = move |Problem { severity, place, message, hint }| {
        let (class, icon) =
            if severity == Severity::Error { ("error", "circle-alert") } else { ("warning", "triangle-alert") };
        let name = doc.whole.with_untracked(|report| place.describe(report));
        view! {
            <li class=class>
                <button type="button" on:click=move |_| doc.go_to(place.clone())>
                    <Icon name=icon />
                    <span><strong>{name}</strong>" "{message}" "<span class="hint">{hint}</span></span>
                </button>
            </li>
        }
    };
    view! {
        <section class="problems" aria-label="Problems">
            <h2 class="panel-title">"Problems"<IconButton icon="x" label="Close problems" on_press=move || doc.show_problems.set(false) /></h2>
            <ul data-empty="Nothing is wrong with this report.">{move || problems.get().into_iter().map(row).collect_view()}</ul>
        </section>
    }
}

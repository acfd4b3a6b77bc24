//! The way back from a drill-down.

use beryl_protocol::Drill;
use leptos::prelude::*;

use crate::browser::language::t;
use crate::workspace::doc::{Doc, Tab};

#[component]
pub fn Breadcrumb(doc: Doc) -> impl IntoView {
    move || {
        let drills = Some(doc.tabs().drills.get()).filter(|drills| !drills.is_empty())?;
        let labels =
            [t("Whole report").to_owned()].into_iter().chain(drills.iter().map(Drill::label));
        let crumb = |(length, label): (usize, String)| {
            let tab = Tab::Drill(drills[..length].to_vec());
            let current = (length == drills.len()).then_some("page");
            view! {
                <li>
                    <button
                        type="button"
                        class="link"
                        aria-current=current
                        on:click=move |_| doc.show_tab(tab.clone())
                    >
                        {label}
                    </button>
                </li>
            }
        };
        let note = matches!(drills.last(), Some(Drill::Alert(_)))
            .then_some(t("Only the records that trigger it. Totals still count the rest."));
        Some(view! {
            <nav class="breadcrumb" aria-label=t("Drill-down")>
                <ol>{labels.enumerate().map(crumb).collect_view()}</ol>
                <span class="hint">{note}</span>
            </nav>
        })
    }
}

//! The right panel: the properties of whatever is selected, or of the report.

mod columns;
mod control;
mod copies;
mod embedded;
mod files;
mod objects;
mod page;
mod reading;
mod report;
mod section;
mod style;

use beryl_editor::Selection;
pub use control::{Bound, control, formula_button, optional_color, plain_color, property_row};
use leptos::prelude::*;
pub use objects::object_control;
pub use page::PageFields;
pub use section::SectionOptions;

use crate::ui::Icon;
use crate::workspace::doc::Doc;

#[component]
pub fn Inspector(doc: Doc) -> impl IntoView {
    // Going from one object to another keeps the same panel, and its scroll position.
    let subject = Memo::new(move |_| {
        doc.selection().with(|selection| match selection {
            Selection::Objects(_) => Selection::Objects(Vec::new()),
            other => other.clone(),
        })
    });
    view! {
        <aside class="inspector" aria-label="Inspector">
            {move || match subject.get() {
                Selection::Nothing => view! { <report::ReportPanel doc /> }.into_any(),
                Selection::Objects(_) => view! { <objects::ObjectPanel doc /> }.into_any(),
                Selection::Section(id) => view! { <section::SectionPanel doc id /> }.into_any(),
            }}
            <datalist id="theme-colors">
                {move || {
                    let colors = doc.report().read().theme.colors.clone();
                    colors
                        .into_iter()
                        .map(|it| view! { <option value=it.color.to_string() /> })
                        .collect_view()
                }}
            </datalist>
        </aside>
    }
}

#[component]
fn Subject(icon: &'static str, title: String, #[prop(into)] note: String) -> impl IntoView {
    view! {
        <h2 class="subject">
            <Icon name=icon />
            <span>{title}<small>{note}</small></span>
        </h2>
    }
}

#[component]
fn Group(
    #[prop(into)] title: String,
    #[prop(optional)] folded: bool,
    children: Children,
) -> impl IntoView {
    view! {
        <details class="property-group" open=!folded>
            <summary>
                <Icon name="chevron-right" />
                {title}
            </summary>
            {children()}
        </details>
    }
}

//! Notices above the report, for states that need the user to act.

use beryl_model::Severity;
use leptos::prelude::*;

use crate::browser::files::base_name;
use crate::browser::storage::StorageError;
use crate::doc::{Doc, SaveState, View};
use crate::opening::source_path;
use crate::ui::{Icon, count};

/// A button's label, and what it does.
type Remedy = (&'static str, fn(Doc));

fn banner(class: &'static str, text: String, actions: &[Remedy], doc: Doc) -> impl IntoView + use<> {
    let button = |&(label, act): &Remedy| view! { <button type="button" class="button" on:click=move |_| act(doc)>{label}</button> };
    view! {
        <div class=format!("banner {class}") role="alert">
            <Icon name="triangle-alert" />
            <p>{text}</p>
            {actions.iter().map(button).collect_view()}
        </div>
    }
}

#[component]
pub fn Banners(doc: Doc) -> impl IntoView {
    let failure = Memo::new(move |_| match doc.save_state.get() {
        SaveState::Failed(StorageError::Full) => Some("This browser's storage is full"),
        SaveState::Failed(_) => Some("This browser's storage is blocked"),
        _ => None,
    });
    let missing = Memo::new(move |_| {
        let file =
            doc.report.with(|report| report.tables.first().map(|table| base_name(source_path(table)).to_owned()));
        file.filter(|_| !doc.has_data())
    });
    let errors = Memo::new(move |_| {
        let errors = doc
            .status
            .with(|status| status.problems.iter().filter(|problem| problem.severity == Severity::Error).count());
        let hidden = doc.view.get() != View::Design && !doc.show_problems.get() && missing.with(Option::is_none);
        if hidden { errors as u32 } else { 0 }
    });
    view! {
        {move || failure.get().map(|cause| {
            let text = format!("{cause}, so your changes are not being saved. Download the report to keep them.");
            banner("error", text, &[("Download", Doc::download_with_data), ("Try again", Doc::save)], doc)
        })}
        {move || missing.get().map(|file| {
            let text = format!("This report reads {file} and has no saved data. Choose the file, or drop it here.");
            banner("warning", text, &[("Choose file…", Doc::choose_data)], doc)
        })}
        {move || (errors.get() > 0).then(|| {
            let text = format!("The report has {}, so these pages are incomplete.", count(errors.get(), "error"));
            banner("error", text, &[("Show problems", |doc| doc.show_problems.set(true))], doc)
        })}
    }
}

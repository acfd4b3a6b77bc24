//! Finds text in the pages.

use beryl_protocol::request;
use leptos::prelude::*;
use web_sys::KeyboardEvent;

use crate::browser::dom::{find, listen};
use crate::browser::language::t;
use crate::ui::IconButton;
use crate::workspace::doc::Doc;

#[component]
pub fn Find(doc: Doc) -> impl IntoView {
    let text = RwSignal::new(String::new());
    let is_missing = RwSignal::new(false);
    let seek = move |backwards: bool| {
        let text = text.get_untracked();
        let page = doc.page().get_untracked();
        let beyond =
            untrack(|| doc.found()).filter(|found| found.page == page).map(|found| found.index);
        if text.trim().is_empty() {
            return;
        }
        doc.app.attempt(async move {
            let found = doc.ask(request::Find { text, page, beyond, backwards }).await?;
            is_missing.try_set(found.is_none());
            doc.tabs().found.set(found.map(|found| (found, doc.edition().get_untracked())));
            Ok(())
        });
    };
    let on_input = move |event| {
        text.set(event_target_value(&event));
        is_missing.set(false);
        doc.tabs().found.set(None);
    };
    let on_key = move |event: KeyboardEvent| {
        if event.key() == "Enter" {
            seek(event.shift_key());
        }
    };
    // The browser's own search sees only the pages in sight.
    listen(&window(), "keydown", move |event: &KeyboardEvent| {
        let is_asked = (event.ctrl_key() || event.meta_key())
            && event.key() == "f"
            && !untrack(|| doc.is_covered());
        if let Some(input) = find(".find input").filter(|_| is_asked) {
            event.prevent_default();
            input.focus().ok();
        }
    });
    let is_blank = Signal::derive(move || text.read().trim().is_empty());
    view! {
        <div class="find" role="search">
            <input
                type="search"
                aria-label=t("Find")
                placeholder=t("Find")
                enterkeyhint="search"
                on:input=on_input
                on:keydown=on_key
            />
            <span class="not-found" role="status">
                {move || is_missing.get().then_some(t("Not found"))}
            </span>
            <IconButton
                icon="chevron-up"
                label=t("Find previous")
                disabled=is_blank
                on_press=move || seek(true)
            />
            <IconButton
                icon="chevron-down"
                label=t("Find next")
                disabled=is_blank
                on_press=move || seek(false)
            />
        </div>
    }
}

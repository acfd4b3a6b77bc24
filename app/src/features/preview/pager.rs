//! The buttons and the box that go to a page.

use leptos::prelude::*;

use crate::browser::language::{self, t, t_with};
use crate::ui::{IconButton, TextInput, grouped};
use crate::workspace::doc::Doc;

#[component]
pub fn Pager(doc: Doc) -> impl IntoView {
    let total = doc.known_pages();
    let at_first = Signal::derive(move || doc.page().get() <= 1);
    let at_last = Signal::derive(move || doc.page().get() >= total.get());
    let step =
        move |pages: i32| doc.jump().set(doc.page().get_untracked().saturating_add_signed(pages));
    let read = |text: &str| text.replace(language::locale().thousands_mark, "").parse().ok();
    let go = crate::ui::reading(t("a page number"), read, move |page| doc.jump().set(page));
    let of = move || {
        let more = if doc.status().with(|status| status.counted) { "" } else { "+" };
        t_with("of {pages}", &[("pages", &(grouped(total.get()) + more))])
    };
    view! {
        <nav class="pager" aria-label=t("Pages")>
            <IconButton
                icon="chevron-first"
                label=t("First page")
                disabled=at_first
                on_press=move || doc.jump().set(1)
            />
            <IconButton
                icon="chevron-left"
                label=t("Previous page")
                disabled=at_first
                on_press=move || step(-1)
            />
            <TextInput
                label=t("Page number")
                value=Signal::derive(move || doc.page().get().to_string())
                on_change=go
            />
            <span>{of}</span>
            <IconButton
                icon="chevron-right"
                label=t("Next page")
                disabled=at_last
                on_press=move || step(1)
            />
            <IconButton
                icon="chevron-last"
                label=t("Last page")
                disabled=at_last
                on_press=move || doc.jump().set(u32::MAX)
            />
        </nav>
    }
}

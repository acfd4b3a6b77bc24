//! A viewer's address to copy: where it opens, the link, and the code that embeds it.

use beryl_protocol::Drill;
use leptos::prelude::*;
use wasm_bindgen_futures::JsFuture;

use crate::browser::address::{Start, Target, write};
use crate::ui::{Bind, Icon, Row};
use crate::workspace::doc::Doc;

/// What the designer has in sight, as places for a link to open at.
fn starts(doc: Doc) -> Vec<(Start, String)> {
    let mut starts = vec![(Start::default(), "The first page".to_owned())];
    let group = match &doc.tabs().drills.get()[..] {
        [] => Vec::new(),
        [.., Drill::Group { names, .. }] if doc.tabs().viewed().is_empty() => names.clone(),
        _ => return starts,
    };
    let here = Start { group, ..Start::default() };
    let page = doc.page().get();
    starts.extend(here.group.last().map(|name| (here.clone(), format!("The group {name}"))));
    starts.extend(
        (page > 1).then(|| (Start { page: Some(page), ..here.clone() }, format!("Page {page}"))),
    );
    let object = doc
        .selected_printed()
        .and_then(|id| Some((id, doc.whole().read().object(id)?.content.label())));
    starts.extend(object.map(|(id, label)| {
        (Start { object: Some(id), ..here }, format!("Only the selected object, {label}"))
    }));
    starts
}

fn copyable(label: &'static str, text: Signal<String>) -> impl IntoView {
    let copied = RwSignal::new(None);
    let copy = move |_| {
        let clipboard = window().navigator().clipboard();
        let text = text.get_untracked();
        leptos::task::spawn_local(async move {
            // A page that is not served over HTTPS has no clipboard.
            let is_done = !clipboard.is_undefined()
                && JsFuture::from(clipboard.write_text(&text)).await.is_ok();
            copied.try_set(Some((text, is_done)));
            if !is_done {
                crate::browser::dom::focus(&format!(".copyable input[aria-label='{label}']"));
            }
        });
    };
    let select =
        |event: web_sys::FocusEvent| event_target::<web_sys::HtmlInputElement>(&event).select();
    let caption = move || match copied.get().filter(|(copied, _)| *copied == *text.read()) {
        None => "Copy",
        Some((_, true)) => "Copied",
        Some((_, false)) => "Press Ctrl+C",
    };
    view! {
        <Row label>
            <div class="copyable">
                <input type="text" readonly aria-label=label prop:value=text on:focus=select />
                <button type="button" class="button" on:click=copy>
                    <Icon name="copy" />
                    {caption}
                </button>
            </div>
        </Row>
    }
}

#[component]
pub fn Address(doc: Doc, place: Target) -> impl IntoView {
    let start = RwSignal::new(Start::default());
    let starts = untrack(|| starts(doc));
    let locale = RwSignal::new(None);
    let usual = match doc.whole().read_untracked().languages.follow_reader {
        true => "The reader's",
        false => "The report's",
    };
    let locales = crate::features::options::locales_after(usual);
    let address =
        Signal::derive(move || write(&place, &Start { locale: locale.get(), ..start.get() }));
    let title = doc
        .name()
        .get_untracked()
        .replace('&', "&amp;")
        .replace('"', "&quot;")
        .replace('<', "&lt;");
    let embed = move || {
        let address = address.get().replace('&', "&amp;");
        let height = if start.read().object.is_some() { 320 } else { 720 };
        format!(
            r#"<iframe src="{address}" title="{title}" width="100%" height="{height}"></iframe>"#
        )
    };
    view! {
        {(starts.len() > 1)
            .then(|| {
                view! { <Row label="Opens at">{Bind::from(start).choose("Opens at", starts)}</Row> }
            })}
        <Row label="Locale">{Bind::from(locale).choose("Locale", locales)}</Row>
        {copyable("Address", address)}
        {copyable("Embed", Signal::derive(embed))}
    }
}

//! Small settings that outlast the tab. Where storage is blocked they simply do not.

use leptos::prelude::*;

pub(super) fn storage() -> Option<web_sys::Storage> {
    window().local_storage().ok()?
}

/// A switch that remembers how the user last set it.
pub fn switch(name: &'static str, default: bool) -> RwSignal<bool> {
    let key = format!("beryl.{name}");
    let stored = storage().and_then(|storage| storage.get_item(&key).ok()??.parse().ok());
    let signal = RwSignal::new(stored.unwrap_or(default));
    let remember =
        move |on: &bool, _: Option<&bool>, _| drop(storage().map(|storage| storage.set_item(&key, &on.to_string())));
    Effect::watch(move || signal.get(), remember, false);
    signal
}

pub fn prefers_dark() -> bool {
    window().match_media("(prefers-color-scheme: dark)").ok().flatten().is_some_and(|query| query.matches())
}

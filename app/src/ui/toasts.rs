//! Short messages over whatever is on screen.

use gloo_timers::callback::Timeout;
use leptos::prelude::*;

use super::{Icon, IconButton};
use crate::browser::language::t;

const MOST: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tone {
    Info,
    Warning,
    Error,
}

#[derive(Clone)]
struct Notice {
    id: u32,
    tone: Tone,
    text: String,
    action: Option<(&'static str, fn())>,
}

#[derive(Clone, Copy)]
pub struct Notices {
    shown: RwSignal<Vec<Notice>>,
    last_id: StoredValue<u32>,
    /// For each dialog that is open, an id taken as it opened. All under the topmost is out of
    /// reach.
    dialogs: RwSignal<Vec<u32>>,
}

impl Notices {
    pub fn new() -> Notices {
        let notices = Notices {
            shown: RwSignal::default(),
            last_id: StoredValue::new(0),
            dialogs: RwSignal::default(),
        };
        provide_context(notices);
        notices
    }

    fn new_id(self) -> u32 {
        *self.last_id.write_value() += 1;
        self.last_id.get_value()
    }

    /// For a dialog that opens: it shows the notices from now on, and earlier ones wait until it
    /// closes.
    pub(super) fn in_dialog(self) -> impl IntoView {
        let since = self.new_id();
        self.dialogs.write().push(since);
        on_cleanup(move || _ = self.dialogs.try_update(|open| open.retain(|id| *id != since)));
        view! { <Toasts notices=self since /> }
    }

    /// Goes away by itself.
    pub fn info(self, text: impl Into<String>) {
        let id = self.add(Tone::Info, text.into(), None);
        Timeout::new(4000, move || self.dismiss(id)).forget();
    }

    /// Stays until it is dismissed, as does an error.
    pub fn warn(self, text: impl Into<String>) {
        self.add(Tone::Warning, text.into(), None);
    }

    pub fn error(self, text: impl Into<String>) {
        self.add(Tone::Error, text.into(), None);
    }

    pub fn offer(self, text: &str, button: &'static str, action: fn()) {
        self.add(Tone::Info, text.to_owned(), Some((button, action)));
    }

    fn add(self, tone: Tone, text: String, action: Option<(&'static str, fn())>) -> u32 {
        let id = self.new_id();
        self.shown.update(|shown| {
            shown.retain(|other| other.text != text);
            shown.push(Notice { id, tone, text, action });
            shown.drain(..shown.len().saturating_sub(MOST));
        });
        id
    }

    /// For a notice that no longer holds.
    pub fn withdraw(self, text: &str) {
        self.shown.update(|shown| shown.retain(|notice| notice.text != text));
    }

    /// Offers stay, since they are about the app and not about anyone's work.
    pub fn clear(self) {
        self.shown.update(|shown| shown.retain(|notice| notice.action.is_some()));
    }

    fn dismiss(self, id: u32) {
        self.shown.update(|shown| shown.retain(|notice| notice.id != id));
    }
}

#[component]
pub fn Toasts(notices: Notices, #[prop(optional)] since: u32) -> impl IntoView {
    let toast = move |Notice { id, tone, text, action }| {
        let (class, icon, role) = match tone {
            Tone::Info => ("toast", "circle-check", "status"),
            Tone::Warning => ("toast warning", "triangle-alert", "alert"),
            Tone::Error => ("toast error", "circle-alert", "alert"),
        };
        view! {
            <div class=class role=role>
                <Icon name=icon />
                <p>{text}</p>
                {action
                    .map(|(label, action)| {
                        view! {
                            <button type="button" class="button" on:click=move |_| action()>
                                {label}
                            </button>
                        }
                    })}
                <IconButton icon="x" label=t("Dismiss") on_press=move || notices.dismiss(id) />
            </div>
        }
    };
    let each = move || {
        let is_on_top = notices.dialogs.read().last().copied().unwrap_or_default() == since;
        notices.shown.get().into_iter().filter(move |notice| is_on_top && notice.id > since)
    };
    view! {
        <div class="toasts">
            <For each key=|notice| notice.id children=toast />
        </div>
    }
}

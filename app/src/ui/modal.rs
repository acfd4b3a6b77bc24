//! The frame of every dialog.

use leptos::prelude::*;

use super::{Icon, IconButton, Notices};
use crate::browser::dom::{find, restore_focus};
use crate::browser::language::t;

/// Whether the user has typed or chosen something in the dialog of this title, which its OK takes.
pub fn is_dialog_edited(title: &str) -> bool {
    find(&format!("dialog[data-edited][aria-label=\"{title}\"]:not(.export):has(.ok-or-cancel)"))
        .is_some()
}

/// As [`is_dialog_edited`], of any dialog that has a button to take what is in it.
pub fn is_any_dialog_edited() -> bool {
    find("dialog[data-edited]:not(.live, .workshop, .export):has(.modal-buttons .primary)")
        .is_some()
}

/// The browser's own `<dialog>`, which holds focus and gives it back. Escape and the corner button
/// close it.
#[component]
pub fn ModalFrame(
    title: &'static str,
    icon: &'static str,
    class: &'static str,
    on_close: Callback<()>,
    /// Whether `on_close` may ask a question, and so leave the dialog open.
    #[prop(optional)]
    asks_first: bool,
    /// For an alert dialog, the id of the element that holds its message.
    #[prop(optional)]
    message: Option<&'static str>,
    children: Children,
) -> impl IntoView {
    let node = NodeRef::<leptos::html::Dialog>::new();
    let opener = StoredValue::new_local(document().active_element());
    Effect::new(move |_| node.get().map(|dialog| dialog.show_modal().ok()));
    on_cleanup(move || {
        let opener = opener.try_get_value().flatten();
        request_animation_frame(move || restore_focus(opener));
    });
    let cancelled = move |event: web_sys::Event| {
        if asks_first && event.cancelable() {
            event.prevent_default();
            on_close.try_run(());
        }
    };
    let closed = move |_: web_sys::Event| {
        // A browser may close it on Escape regardless. It comes back first, to be under the question.
        if asks_first && let Some(dialog) = node.try_get_untracked().flatten() {
            dialog.show_modal().ok();
        }
        on_close.try_run(());
    };
    view! {
        <dialog
            node_ref=node
            class=format!("modal {class}")
            role=message.map(|_| "alertdialog")
            aria-label=title
            aria-describedby=message
            on:input=move |_| {
                _ = node.get_untracked().map(|dialog| dialog.set_attribute("data-edited", ""));
            }
            on:cancel=cancelled
            on:close=closed
        >
            <h2 class="modal-title">
                <Icon name=icon />
                {title}
            </h2>
            {children()}
            <span class="modal-close">
                <IconButton icon="x" label=t("Close dialog") on_press=on_close />
            </span>
            {use_context::<Notices>().map(Notices::in_dialog)}
        </dialog>
    }
}

//! A dialog over the designer.

use leptos::prelude::*;

use super::{Icon, IconButton, Notices};
use crate::doc::Doc;

/// One of the open report's dialogs.
#[component]
pub fn Modal(
    doc: Doc,
    title: &'static str,
    icon: &'static str,
    #[prop(optional)] class: &'static str,
    children: Children,
) -> impl IntoView {
    view! {
        <ModalFrame title icon class on_close=Callback::new(move |()| doc.close_dialog())>
            {children()}
        </ModalFrame>
    }
}

/// The browser's own `<dialog>`, which holds focus and gives it back. Escape and the corner button
/// close it.
#[component]
pub fn ModalFrame(
    title: &'static str,
    icon: &'static str,
    class: &'static str,
    on_close: Callback<()>,
    children: Children,
) -> impl IntoView {
    let node = NodeRef::<leptos::html::Dialog>::new();
    let opener = StoredValue::new_local(document().active_element());
    Effect::new(move |_| node.get().map(|dialog| dialog.show_modal().ok()));
    on_cleanup(move || {
        let opener = opener.try_get_value().flatten();
        request_animation_frame(move || crate::browser::dom::restore_focus(opener));
    });
    let closed = move |_: web_sys::Event| {
        on_close.try_run(());
        // Its owner may have asked, and been told to stay.
        request_animation_frame(move || {
            _ = node
                .try_get_untracked()
                .flatten()
                .filter(|it| it.is_connected())
                .map(|it| it.show_modal())
        });
    };
    view! {
        <dialog node_ref=node class=format!("modal {class}") aria-label=title on:close=closed>
            <h2 class="modal-title">
                <Icon name=icon />
                {title}
            </h2>
            {children()}
            <span class="modal-close">
                <IconButton icon="x" label="Close dialog" on_press=on_close />
            </span>
            {use_context::<Notices>().map(Notices::in_dialog)}
        </dialog>
    }
}

/// Cancel and OK. `on_ok` gives the reason when the dialog cannot close yet.
#[component]
pub fn Buttons(
    doc: Doc,
    #[prop(default = "OK")] ok: &'static str,
    on_ok: Callback<(), beryl_editor::Outcome>,
    /// Deletes the thing that the dialog edits.
    #[prop(optional_no_strip)]
    on_delete: Option<Callback<(), beryl_editor::Outcome>>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let refusal = RwSignal::new(None);
    let attempt = move |action: Callback<(), beryl_editor::Outcome>| match action.run(()) {
        Ok(()) => doc.close_dialog(),
        Err(error) => refusal.set(Some(error.0)),
    };
    let accept = move |_| attempt(on_ok);
    let delete = on_delete.map(|delete| {
        view! {
            <button type="button" class="button" on:click=move |_| attempt(delete)>
                <Icon name="trash-2" />
                "Delete"
            </button>
        }
    });
    view! {
        {move || {
            refusal
                .get()
                .map(|text| {
                    view! {
                        <p class="refusal" role="alert">
                            <Icon name="circle-alert" />
                            {text}
                        </p>
                    }
                })
        }}
        <footer class="modal-buttons">
            {delete} {children.map(|children| children())} <span class="spacer" />
            <button type="button" class="button" on:click=move |_| doc.close_dialog()>
                "Cancel"
            </button> <button type="button" class="button primary" on:click=accept>
                {ok}
            </button>
        </footer>
    }
}

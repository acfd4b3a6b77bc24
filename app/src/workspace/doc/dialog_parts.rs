//! The frame and the buttons of a dialog that belongs to a report.

use leptos::prelude::*;

use super::Doc;
use crate::browser::language::t;
use crate::ui::{Icon, ModalFrame, is_dialog_edited};

/// One of the open report's dialogs.
#[component]
pub fn Modal(
    doc: Doc,
    title: &'static str,
    icon: &'static str,
    #[prop(optional)] class: &'static str,
    children: Children,
) -> impl IntoView {
    let close = Callback::new(move |()| doc.close_dialog());
    let is_changed = move || is_dialog_edited(title);
    let on_close = doc.app.dialogs.ask_if_changed(is_changed, close);
    view! {
        <ModalFrame title icon class on_close asks_first=true>
            {children()}
        </ModalFrame>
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
        <footer class="modal-buttons ok-or-cancel">
            {delete} {children.map(|children| children())} <span class="spacer" />
            <button type="button" class="button" on:click=move |_| doc.close_dialog()>
                {t("Cancel")}
            </button> <button type="button" class="button primary" on:click=accept>
                {ok}
            </button>
        </footer>
    }
}

/// The foot of a dialog whose changes are made at once. The children are its other buttons.
#[component]
pub fn DoneFooter(doc: Doc, children: Children) -> impl IntoView {
    view! {
        <footer class="modal-buttons">
            {children()} <span class="spacer" />
            <button type="button" class="button primary" on:click=move |_| doc.close_dialog()>
                "Done"
            </button>
        </footer>
    }
}

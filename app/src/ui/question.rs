//! A question that the user answers before something goes ahead.

use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::ModalFrame;

const TEXT_ID: &str = "question-text";

#[derive(Clone, PartialEq)]
pub struct Question {
    pub title: &'static str,
    /// Its line breaks are kept.
    pub text: String,
    /// The label of the button that goes ahead. The other one is Cancel.
    pub action: &'static str,
}

/// Cancel has the focus, so that a stray Enter loses nothing.
#[component]
pub fn QuestionDialog(question: Question, on_answer: Callback<bool>) -> impl IntoView {
    let Question { title, text, action } = question;
    let cancel = Callback::new(move |()| on_answer.run(false));
    // Left to itself, a browser may close the dialog under this one with the same Escape.
    let on_key = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            event.prevent_default();
            cancel.run(());
        }
    };
    view! {
        <div on:keydown=on_key>
            <ModalFrame
                title
                icon="triangle-alert"
                class="small question"
                message=TEXT_ID
                on_close=cancel
            >
                <p id=TEXT_ID class="modal-body">
                    {text}
                </p>
                <footer class="modal-buttons">
                    <span class="spacer" />
                    <button type="button" class="button" autofocus on:click=move |_| cancel.run(())>
                        "Cancel"
                    </button>
                    <button
                        type="button"
                        class="button primary"
                        on:click=move |_| on_answer.run(true)
                    >
                        {action}
                    </button>
                </footer>
            </ModalFrame>
        </div>
    }
}

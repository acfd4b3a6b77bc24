//! What dialogs that wait for the server share: their tasks, their footer and their text boxes.

use std::pin::Pin;
use std::task::Poll;

use leptos::prelude::*;
use leptos::task::spawn_local;

use super::Icon;
use crate::browser::language::t;
use crate::browser::server::{ApiClient, Server};
use crate::browser::worker::Failure;

type Task = Pin<Box<dyn Future<Output = Result<(), Failure>>>>;

/// The tasks of one dialog. They end with it, and so do their queries.
#[derive(Clone, Copy)]
pub struct Tasks {
    running: RwSignal<u32>,
    pub refusal: RwSignal<Option<String>>,
    client: StoredValue<AbortOnDrop, LocalStorage>,
}

struct AbortOnDrop(ApiClient);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

impl Tasks {
    pub fn new(server: Server) -> Tasks {
        let client = StoredValue::new_local(AbortOnDrop(server.client()));
        Tasks { running: RwSignal::new(0), refusal: RwSignal::new(None), client }
    }

    pub fn client(self) -> ApiClient {
        self.client.read_value().0.clone()
    }

    pub fn is_busy(self) -> bool {
        self.running.get() > 0
    }

    pub fn run(self, task: impl Future<Output = Result<(), Failure>> + 'static) {
        self.start(Box::pin(task));
    }

    fn start(self, mut task: Task) {
        self.refusal.set(None);
        self.running.update(|running| *running += 1);
        spawn_local(async move {
            let outcome = std::future::poll_fn(|context| match self.running.is_disposed() {
                true => Poll::Ready(Err(Failure::Cancelled)),
                false => task.as_mut().poll(context),
            });
            if let Err(Failure::Failed(cause)) = outcome.await {
                self.refusal.try_set(Some(cause));
            }
            self.running.try_update(|running| *running -= 1);
        });
    }
}

/// Why the last task failed, and the buttons. Without `on_ok` there is only Close.
#[component]
pub fn Footer(
    tasks: Tasks,
    on_close: Callback<()>,
    #[prop(default = "OK")] ok: &'static str,
    #[prop(default = "Cancel")] cancel: &'static str,
    #[prop(optional)] on_ok: Option<Callback<()>>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let accept = on_ok.map(|on_ok| {
        let press = move |event: web_sys::MouseEvent| {
            event.prevent_default();
            on_ok.run(());
        };
        view! {
            <button
                type="submit"
                class="button primary"
                disabled=move || tasks.is_busy()
                on:click=press
            >
                {ok}
            </button>
        }
    });
    view! {
        {move || {
            tasks
                .refusal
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
            {children.map(|children| children())}
            <span
                class="spinner"
                role="status"
                aria-label=t("Working")
                hidden=move || !tasks.is_busy()
            /> <span class="spacer" />
            <button type="button" class="button" on:click=move |_| on_close.run(())>
                {if on_ok.is_some() { t(cancel) } else { t("Close") }}
            </button> {accept}
        </footer>
    }
}

/// A control under its label.
#[component]
pub fn Labelled(#[prop(into)] label: Signal<&'static str>, children: Children) -> impl IntoView {
    view! {
        <label class="labelled">
            <span>{label}</span>
            {children()}
        </label>
    }
}

#[component]
pub fn SqlBox(
    label: &'static str,
    placeholder: &'static str,
    text: RwSignal<String>,
) -> impl IntoView {
    view! {
        <textarea
            class="sql"
            aria-label=label
            placeholder=placeholder
            spellcheck="false"
            autocapitalize="off"
            bind:value=text
        />
    }
}

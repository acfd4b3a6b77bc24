//! A list beside a form, which the tabs for users, groups and connections each are.

use beryl_folders::{Account, UserGroup};
use leptos::prelude::*;

use crate::ui::{Bind, Checkbox, Footer, Icon, Question, Tasks};
use crate::workspace::App;

/// Ids and names.
pub(super) type Named = Signal<Vec<(String, String)>>;

pub(super) fn named<T: Clone + Send + Sync + 'static>(
    all: Signal<Option<Vec<T>>>,
    name: fn(T) -> (String, String),
) -> Named {
    Memo::new(move |_| all.get().into_iter().flatten().map(name).collect()).into()
}

/// A tick for each of `all`.
pub(super) fn ticks(
    label: &'static str,
    empty: &'static str,
    all: Named,
    ticked: Bind<Vec<String>>,
) -> AnyView {
    let tick = move |(id, label): (String, String)| {
        let id = StoredValue::new(id);
        let checked = Signal::derive(move || {
            ticked.value.get().map(|ticked| ticked.contains(&id.read_value()))
        });
        let on_change = Callback::new(move |is_on: bool| {
            ticked.update(|ticked| {
                ticked.retain(|other| *other != *id.read_value());
                ticked.extend(is_on.then(|| id.get_value()));
            })
        });
        view! { <Checkbox label checked on_change /> }
    };
    view! {
        <div class="labelled ticks" role="group" aria-label=label>
            <span>{label}</span>
            <div data-empty=empty>
                <For each=move || all.get() key=Clone::clone children=tick />
            </div>
        </div>
    }
    .into_any()
}

#[derive(Clone, Copy)]
pub(super) struct ListForm {
    pub app: App,
    pub tasks: Tasks,
    /// The id of the one in the form. Empty for a new one.
    pub chosen: RwSignal<String>,
    pub is_saved: RwSignal<bool>,
}

impl ListForm {
    pub(super) fn new(app: App) -> ListForm {
        ListForm {
            app,
            tasks: Tasks::new(app.server),
            chosen: RwSignal::default(),
            is_saved: RwSignal::new(false),
        }
    }

    pub(super) fn is_new(self) -> bool {
        self.chosen.read().is_empty()
    }

    /// Keeps a form's draft at the chosen one.
    pub(super) fn draft<T: Clone + Default + PartialEq + Send + Sync + 'static>(
        self,
        all: Signal<Option<Vec<T>>>,
        id: fn(&T) -> &String,
    ) -> RwSignal<T> {
        let stored = Memo::new(move |_| {
            all.get()
                .into_iter()
                .flatten()
                .find(|it| *id(it) == *self.chosen.read())
                .unwrap_or_default()
        });
        let draft = RwSignal::new(T::default());
        Effect::new(move || draft.set(stored.get()));
        draft
    }

    /// Makes one under `path`, or changes the chosen one by `method`.
    pub(super) fn save(
        self,
        path: &'static str,
        method: &'static str,
        body: serde_json::Result<serde_json::Value>,
    ) {
        let id = self.chosen.get_untracked();
        let body = body.unwrap_or_default();
        self.tasks.run(async move {
            if id.is_empty() {
                let made: serde_json::Value = self.tasks.client().post(path, &body).await?;
                self.chosen.set(made["id"].as_str().unwrap_or_default().to_owned());
            } else {
                self.tasks.client().tell(method, &format!("{path}/{id}"), &body).await?;
            }
            self.app.folders.changed();
            self.is_saved.set(true);
            self.app.server.refresh().await;
            Ok(())
        });
    }

    pub(super) fn delete_button(
        self,
        path: &'static str,
        question: impl Fn() -> String + 'static,
    ) -> AnyView {
        let delete = move |_| {
            let question = Question { title: "Delete", text: question(), action: "Delete" };
            self.app.dialogs.if_confirmed(question, move || {
                self.tasks.run(async move {
                    self.tasks
                        .client()
                        .send("DELETE", &format!("{path}/{}", self.chosen.get_untracked()), None)
                        .await?;
                    self.chosen.set(String::new());
                    self.app.folders.changed();
                    Ok(())
                });
            });
        };
        view! {
            <button type="button" class="button" disabled=move || self.is_new() on:click=delete>
                "Delete"
            </button>
        }
        .into_any()
    }

    pub(super) fn view(
        self,
        icon: &'static str,
        all: Named,
        new: Option<&'static str>,
        [form, delete]: [AnyView; 2],
        on_ok: Callback<()>,
    ) -> AnyView {
        let row = move |icon: &'static str, (id, name): (String, String)| {
            let id = StoredValue::new(id);
            let choose = move |_| {
                self.chosen.set(id.get_value());
                self.is_saved.set(false);
                self.tasks.refusal.set(None);
            };
            let is_chosen = move || (*self.chosen.read() == *id.read_value()).to_string();
            view! {
                <li>
                    <button type="button" class="row" aria-pressed=is_chosen on:click=choose>
                        <Icon name=icon />
                        <span>{name}</span>
                    </button>
                </li>
            }
        };
        view! {
            <form class="modal-form">
                <div class="modal-body chooser">
                    <section class="available">
                        <ul>
                            {new.map(|label| row("plus", (String::new(), label.to_owned())))}
                            <For
                                each=move || all.get()
                                key=Clone::clone
                                children=move |named| row(icon, named)
                            />
                        </ul>
                    </section>
                    <div class="fields" on:input=move |_| self.is_saved.set(false)>
                        {form}
                    </div>
                </div>
                <Footer
                    tasks=self.tasks
                    on_close=self.app.dialogs.closer()
                    on_ok
                    ok="Save"
                    cancel="Close"
                >
                    {delete}
                    <span class="outcome" role="status">
                        {move || {
                            self.is_saved
                                .get()
                                .then(|| {
                                    view! {
                                        <Icon name="circle-check" />
                                        "Saved"
                                    }
                                })
                        }}
                    </span>
                </Footer>
            </form>
        }
        .into_any()
    }

    pub(super) fn accounts(self) -> Signal<Option<Vec<Account>>> {
        self.app.fetched(self.tasks, || Some("users".to_owned()))
    }

    pub(super) fn groups(self) -> Signal<Option<Vec<UserGroup>>> {
        self.app.fetched(self.tasks, || Some("groups".to_owned()))
    }
}

//! Where an administrator says what each connection's name means.

use beryl_http_types::server::{ConnectionChange, ConnectionInfo, LoginRights, Settings};
use beryl_model::same_name;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::server::route;
use crate::browser::worker::Failure;
use crate::features::sign_in::SignInNotice;
use crate::ui::{Footer, Icon, ModalFrame, Question, Tasks};
use crate::workspace::App;
use crate::workspace::dialogs::AppDialog;

/// The connection that is being edited.
#[derive(Debug, thiserror::Error)]
enum FormError {
    #[error("Give the connection a name. Reports refer to it by that.")]
    NoName,
    #[error("There is already a connection called {0}.")]
    NameTaken(String),
    #[error("A limit must be a whole number.")]
    Limit,
    #[error("A port is a number up to 65535.")]
    Port,
}

#[derive(Clone, Copy)]
pub(super) struct Form {
    pub app: App,
    pub tasks: Tasks,
    /// Whether the server has it already.
    pub is_stored: RwSignal<bool>,
    pub name: RwSignal<String>,
    pub settings: RwSignal<Settings>,
    /// `None` until one is typed.
    pub password: RwSignal<Option<String>>,
    /// The port, the time limit and the row limit, as typed.
    pub numbers: [RwSignal<String>; 3],
    pub outcome: RwSignal<&'static str>,
    /// That the login can change data.
    warning: RwSignal<Option<String>>,
    /// As it was shown, or last saved.
    kept: StoredValue<Typed>,
}

type Typed = (String, Settings, Option<String>, [String; 3]);

impl Form {
    fn show(self, connection: Option<ConnectionInfo>) {
        self.is_stored.set(connection.is_some());
        let (name, settings) = connection.map(|it| (it.name, it.settings)).unwrap_or_default();
        let settings = settings.unwrap_or_default();
        let port = settings.port.map(|port| port.to_string()).unwrap_or_default();
        let numbers =
            [port, settings.time_limit_seconds.to_string(), settings.row_limit.to_string()];
        self.numbers.into_iter().zip(numbers).for_each(|(typed, number)| typed.set(number));
        self.name.set(name);
        self.settings.set(settings);
        self.password.set(None);
        self.forget_outcome();
        self.tasks.refusal.set(None);
        self.kept.set_value(self.typed());
    }

    fn typed(self) -> Typed {
        untrack(|| {
            (
                self.name.get(),
                self.settings.get(),
                self.password.get(),
                self.numbers.map(|it| it.get()),
            )
        })
    }

    /// Goes on, unless there are changes that the user would rather keep.
    fn leave(self, then: impl FnOnce() + 'static) {
        if self.typed() == self.kept.get_value() {
            return then();
        }
        let question = Question {
            title: "Unsaved Changes",
            text: "Lose the changes to this connection?".to_owned(),
            action: "Discard",
        };
        self.app.dialogs.if_confirmed(question, then);
    }

    fn switch_to(self, connection: Option<ConnectionInfo>) {
        self.leave(move || self.show(connection));
    }

    fn read(self) -> Result<(String, ConnectionChange), FormError> {
        let name = self.name.get_untracked().trim().to_owned();
        let is_taken = self
            .app
            .server
            .connections
            .get_untracked()
            .iter()
            .any(|other| same_name(&other.name, &name));
        if name.trim_matches('.').is_empty() {
            return Err(FormError::NoName);
        } else if is_taken && !self.is_stored.get_untracked() {
            return Err(FormError::NameTaken(name));
        }
        let [port, seconds, rows] =
            self.numbers.map(|typed| typed.get_untracked().replace([',', ' '], ""));
        let limit = |typed: String| typed.parse().map_err(|_| FormError::Limit);
        let port =
            (!port.is_empty()).then(|| port.parse()).transpose().map_err(|_| FormError::Port)?;
        let typed = self.settings.get_untracked();
        let settings = Settings {
            port,
            writable: typed.writable && !typed.driver.is_service(),
            time_limit_seconds: limit(seconds)?,
            row_limit: limit(rows)?,
            ..typed
        };
        Ok((name, ConnectionChange { settings, password: self.password.get_untracked() }))
    }

    async fn send(self, method: &str, rest: &str) -> Result<(), Failure> {
        self.forget_outcome();
        let (name, change) = self.read().map_err(|error| error.to_string())?;
        self.tasks.client().tell(method, &route(&name, rest), &change).await.map(drop)
    }

    pub fn forget_outcome(self) {
        self.outcome.set("");
        self.warning.set(None);
    }

    /// Nothing waits for it, since a connection can be saved while its database is down.
    fn check_rights(self) {
        let Ok((name, change)) = self.read() else { return };
        let asked = self.typed();
        let client = self.app.server.client();
        spawn_local(async move {
            let rights: Result<LoginRights, _> =
                client.post(&route(&name, "/login-rights"), &change).await;
            if !self.warning.is_disposed() && self.typed() == asked {
                self.warning.set(rights.unwrap_or_default().warning);
            }
        });
    }
}

#[component]
pub fn Connections(app: App) -> impl IntoView {
    let server = app.server;
    let tasks = Tasks::new(server);
    let name = Default::default();
    let outcome = Default::default();
    let form = Form {
        app,
        tasks,
        is_stored: Default::default(),
        name,
        settings: Default::default(),
        password: Default::default(),
        numbers: Default::default(),
        outcome,
        warning: Default::default(),
        kept: Default::default(),
    };
    form.show(None);
    server.refresh_soon();

    let on_close =
        Callback::new(move |()| form.leave(move || app.dialogs.close(AppDialog::Connections)));
    let on_ok = Callback::new(move |()| {
        tasks.run(async move {
            form.send("PUT", "").await?;
            server.refresh().await;
            form.is_stored.set(true);
            form.password.set(None);
            form.kept.set_value(form.typed());
            form.outcome.set("Saved");
            form.check_rights();
            Ok(())
        })
    });
    let test = move |_| {
        tasks.run(async move {
            form.send("POST", "/test").await?;
            form.outcome.set("It works");
            form.check_rights();
            Ok(())
        })
    };
    let delete = move |_| {
        let name = form.name.get_untracked();
        let text = format!(
            "Delete {name}? Reports that use it keep their saved data, but cannot be refreshed."
        );
        let question = Question { title: "Delete Connection", text, action: "Delete" };
        app.dialogs.if_confirmed(question, move || {
            tasks.run(async move {
                tasks.client().send("DELETE", &route(name.trim(), ""), None).await?;
                server.refresh().await;
                form.show(None);
                Ok(())
            });
        });
    };
    let row = move |connection: ConnectionInfo| {
        let name = connection.name.clone();
        let own = connection.name.clone();
        let is_shown =
            move || (form.is_stored.get() && same_name(form.name.read().trim(), &own)).to_string();
        view! {
            <li>
                <button
                    type="button"
                    class="row"
                    aria-pressed=is_shown
                    on:click=move |_| form.switch_to(Some(connection.clone()))
                >
                    <Icon name="database" />
                    <span>{name}</span>
                </button>
            </li>
        }
    };
    let is_administrator = Memo::new(move |_| server.user().map(|user| user.is_administrator));
    let body = move || match is_administrator.get() {
        Some(true) => view! {
            <div class="modal-body chooser connections">
                <section class="available" aria-label="Connections">
                    <ul>
                        {move || server.connections.get().into_iter().map(row).collect_view()} <li>
                            <button
                                type="button"
                                class="row"
                                aria-pressed=move || (!form.is_stored.get()).to_string()
                                on:click=move |_| form.switch_to(None)
                            >
                                <Icon name="plus" />
                                <span>"New connection"</span>
                            </button>
                        </li>
                    </ul>
                </section>
                {form.fields()}
            </div>
            {move || form.warning.get().map(warning)}
            <Footer tasks on_close on_ok ok="Save" cancel="Close">
                <button
                    type="button"
                    class="button"
                    disabled=move || !form.is_stored.get()
                    on:click=delete
                >
                    "Delete"
                </button>
                <button type="button" class="button" disabled=move || tasks.is_busy() on:click=test>
                    "Test"
                </button>
                <span class="outcome" role="status">
                    {move || {
                        (!form.outcome.read().is_empty())
                            .then(|| view! { <Icon name="circle-check" /> })
                    }}
                    {form.outcome}
                </span>
            </Footer>
        }
        .into_any(),
        Some(false) => {
            view! { <p class="empty-state">"Only an administrator can change connections."</p> }
                .into_any()
        }
        None => view! { <SignInNotice app /> }.into_any(),
    };
    view! {
        <ModalFrame title="Connections" icon="plug" class="" on_close asks_first=true>
            {body}
        </ModalFrame>
    }
}

fn warning(text: String) -> AnyView {
    view! {
        <p class="refusal login-warning" role="status">
            <Icon name="triangle-alert" />
            <span>{text}</span>
        </p>
    }
    .into_any()
}

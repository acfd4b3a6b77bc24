//! Where an administrator says what each connection's name means.

use beryl_http_types::server::{ConnectionChange, ConnectionInfo, Driver, Settings, Tls};
use beryl_model::same_name;
use leptos::prelude::*;

use crate::browser::server::route;
use crate::browser::worker::Failure;
use crate::features::sign_in::Gate;
use crate::ui::{Bind, Choose, Footer, Icon, Labelled, ModalFrame, Question, Work};
use crate::workspace::App;
use crate::workspace::dialogs::AppDialog;

const ENCRYPTIONS: [(Tls, &str); 4] = [
    (Tls::Verify, "Required, and the certificate checked"),
    (Tls::Require, "Required"),
    (Tls::Prefer, "If the database offers it"),
    (Tls::Off, "Off"),
];

/// The connection that is being edited.
#[derive(Clone, Copy)]
pub(super) struct Form {
    app: App,
    work: Work,
    /// Whether the server has it already.
    is_stored: RwSignal<bool>,
    name: RwSignal<String>,
    pub settings: RwSignal<Settings>,
    /// `None` until one is typed.
    password: RwSignal<Option<String>>,
    /// The port, the time limit and the row limit, as typed.
    numbers: [RwSignal<String>; 3],
    outcome: RwSignal<&'static str>,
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
        self.outcome.set("");
        self.work.refusal.set(None);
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

    fn read(self) -> Result<(String, ConnectionChange), String> {
        let name = self.name.get_untracked().trim().to_owned();
        let is_taken = self
            .app
            .server
            .connections
            .get_untracked()
            .iter()
            .any(|other| same_name(&other.name, &name));
        if name.trim_matches('.').is_empty() {
            return Err("Give the connection a name. Reports refer to it by that.".to_owned());
        } else if is_taken && !self.is_stored.get_untracked() {
            return Err(format!("There is already a connection called {name}."));
        }
        let [port, seconds, rows] =
            self.numbers.map(|typed| typed.get_untracked().replace([',', ' '], ""));
        let limit = |typed: String| typed.parse().map_err(|_| "A limit must be a whole number.");
        let port = (!port.is_empty())
            .then(|| port.parse())
            .transpose()
            .map_err(|_| "A port is a number up to 65535.")?;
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
        self.outcome.set("");
        let (name, change) = self.read()?;
        self.work.line().tell(method, &route(&name, rest), &change).await.map(drop)
    }

    pub fn text(
        self,
        label: &'static str,
        hint: &'static str,
        part: fn(&mut Settings) -> &mut String,
    ) -> AnyView {
        let value = move || part(&mut self.settings.get()).clone();
        let set = move |event| {
            self.settings.update(|settings| *part(settings) = event_target_value(&event))
        };
        view! {
            <Labelled label>
                <input
                    type="text"
                    spellcheck="false"
                    autocomplete="off"
                    placeholder=hint
                    prop:value=value
                    on:input=set
                />
            </Labelled>
        }
        .into_any()
    }

    fn number(self, label: &'static str, hint: &'static str, index: usize) -> AnyView {
        let typed = self.numbers[index];
        view! {
            <Labelled label>
                <input type="text" inputmode="numeric" placeholder=hint bind:value=typed />
            </Labelled>
        }
        .into_any()
    }

    pub fn account(self) -> AnyView {
        view! {
            {self.text("User", "One that can only read", |it| &mut it.user)}
            {self.secret("Password")}
        }
        .into_any()
    }

    pub fn secret(self, label: &'static str) -> AnyView {
        let hint = move || {
            if self.is_stored.get() && self.password.read().is_none() { "Unchanged" } else { "" }
        };
        let set = move |event| self.password.set(Some(event_target_value(&event)));
        view! {
            <Labelled label>
                <input
                    type="password"
                    autocomplete="new-password"
                    placeholder=hint
                    prop:value=move || self.password.get().unwrap_or_default()
                    on:input=set
                />
            </Labelled>
        }
        .into_any()
    }

    fn networked(self, driver: Driver) -> AnyView {
        let (port, zone) = if driver == Driver::Postgres {
            ("5432", "UTC, or Europe/Paris")
        } else {
            ("3306", "UTC, or +01:00")
        };
        let options = ENCRYPTIONS.map(|(tls, label)| (tls, label.to_owned())).to_vec();
        let value = Signal::derive(move || Some(self.settings.read().tls));
        let on_change = Callback::new(move |tls| self.settings.write().tls = tls);
        let certificate =
            move |event| self.settings.write().certificate = event_target_value(&event);
        view! {
            {self.text("Host", "As the Beryl server knows it", |it| &mut it.host)}
            {self.number("Port", port, 0)}
            {self.text("Database", "", |it| &mut it.database)}
            {self.text("Time zone", zone, |it| &mut it.time_zone)}
            {self.account()}
            <div class="whole">
                <Labelled label="Encryption">
                    <Choose label="Encryption" options value on_change />
                </Labelled>
            </div>
            <div class="whole" hidden=move || value.get() != Some(Tls::Verify)>
                <Labelled label="Certificate authority, if it is a private one">
                    <textarea
                        rows="2"
                        spellcheck="false"
                        placeholder="-----BEGIN CERTIFICATE-----"
                        prop:value=move || self.settings.read().certificate.clone()
                        on:input=certificate
                    />
                </Labelled>
            </div>
        }
        .into_any()
    }

    fn sqlite(self) -> AnyView {
        let files = RwSignal::new(Vec::new());
        self.work.run(async move {
            let names: Vec<String> = self.work.line().get("sqlite-files").await?;
            files.try_set(names.into_iter().map(|name| (name.clone(), name)).collect());
            Ok(())
        });
        let value = Signal::derive(move || Some(self.settings.read().database.clone()));
        let on_change = Callback::new(move |file| self.settings.write().database = file);
        view! {
            <div class="whole">
                <Labelled label="File">
                    <Choose label="File" options=files value on_change />
                </Labelled>
            </div>
            <p class="whole hint">
                "These are the files in the server's SQLite folder, which --sqlite-dir names."
            </p>
        }
        .into_any()
    }

    fn fields(self) -> AnyView {
        let driver = Memo::new(move |_| self.settings.read().driver);
        let options = Driver::ALL.map(|driver| (driver, driver.label().to_owned())).to_vec();
        let on_change = Callback::new(move |driver| self.settings.write().driver = driver);
        let particulars = move || match driver.get() {
            Driver::Sqlite => self.sqlite(),
            Driver::Odbc => view! {
                <div class="whole">
                    {self
                        .text(
                            "Data source or connection string",
                            "Driver=…;Server=…;Database=…",
                            |it| &mut it.database,
                        )}
                </div>
                {self.account()}
            }
            .into_any(),
            driver if driver.is_service() => super::service::fields(self, driver),
            driver => self.networked(driver),
        };
        let Form { name, is_stored, .. } = self;
        view! {
            <div class="fields paired" on:input=move |_| self.outcome.set("")>
                <Labelled label="Name">
                    <input
                        type="text"
                        autocomplete="off"
                        placeholder="What reports call it"
                        disabled=is_stored
                        bind:value=name
                    />
                </Labelled>
                <Labelled label="Type">
                    <Choose
                        label="Type"
                        options
                        value=Signal::derive(move || Some(driver.get()))
                        on_change
                    />
                </Labelled>
                {particulars}
                {self.number("Time limit, in seconds", "", 1)}
                {self.number("Row limit", "", 2)}
                <div class="whole" hidden=move || driver.get().is_service()>
                    {Bind::from(self.settings)
                        .part(|it| &mut it.writable)
                        .checkbox("Writable: those who may use it can export to its tables")}
                </div>
            </div>
        }
        .into_any()
    }
}

#[component]
pub fn Connections(app: App) -> impl IntoView {
    let server = app.server;
    let work = Work::new(server);
    let name = Default::default();
    let outcome = Default::default();
    let form = Form {
        app,
        work,
        is_stored: Default::default(),
        name,
        settings: Default::default(),
        password: Default::default(),
        numbers: Default::default(),
        outcome,
        kept: Default::default(),
    };
    form.show(None);
    server.look_soon();

    let on_close =
        Callback::new(move |()| form.leave(move || app.dialogs.close(AppDialog::Connections)));
    let on_ok = Callback::new(move |()| {
        work.run(async move {
            form.send("PUT", "").await?;
            server.look().await;
            form.is_stored.set(true);
            form.password.set(None);
            form.kept.set_value(form.typed());
            form.outcome.set("Saved");
            Ok(())
        })
    });
    let test = move |_| {
        work.run(
            async move { form.send("POST", "/test").await.map(|()| form.outcome.set("It works")) },
        )
    };
    let delete = move |_| {
        let name = form.name.get_untracked();
        let text = format!(
            "Delete {name}? Reports that use it keep their saved data, but cannot be refreshed."
        );
        let question = Question { title: "Delete Connection", text, action: "Delete" };
        app.dialogs.if_confirmed(question, move || {
            work.run(async move {
                work.line().send("DELETE", &route(name.trim(), ""), None).await?;
                server.look().await;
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
            <Footer work on_close on_ok ok="Save" cancel="Close">
                <button
                    type="button"
                    class="button"
                    disabled=move || !form.is_stored.get()
                    on:click=delete
                >
                    "Delete"
                </button>
                <button type="button" class="button" disabled=move || work.is_busy() on:click=test>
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
        None => view! { <Gate app /> }.into_any(),
    };
    view! {
        <ModalFrame title="Connections" icon="plug" class="" on_close asks_first=true>
            {body}
        </ModalFrame>
    }
}

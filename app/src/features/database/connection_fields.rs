//! The boxes of a connection's form, for each kind of database.

use beryl_http_types::server::{Driver, Settings, Tls};
use leptos::prelude::*;

use super::connections::Form;
use crate::ui::{Bind, Choose, Labelled};

const ENCRYPTIONS: [(Tls, &str); 4] = [
    (Tls::Verify, "Required, and the certificate checked"),
    (Tls::Require, "Required"),
    (Tls::Prefer, "If the database offers it"),
    (Tls::Off, "Off"),
];

const HOST: &str = "As the Beryl server knows it";

impl Form {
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
        self.login("One that can only read")
    }

    fn login(self, hint: &'static str) -> AnyView {
        view! {
            {self.text("User", hint, |it| &mut it.user)}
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
        let (host, port, zone) = match driver {
            Driver::Postgres => (HOST, "5432", Some("UTC, or Europe/Paris")),
            Driver::SqlServer => ("host, or host\\instance", "1433, or the instance's", None),
            _ => (HOST, "3306", Some("UTC, or +01:00")),
        };
        let account = match driver {
            Driver::SqlServer => self.login("A SQL login, or DOMAIN\\name"),
            _ => self.account(),
        };
        let options = ENCRYPTIONS.map(|(tls, label)| (tls, label.to_owned())).to_vec();
        let value = Signal::derive(move || Some(self.settings.read().tls));
        let on_change = Callback::new(move |tls| self.settings.write().tls = tls);
        let certificate =
            move |event| self.settings.write().certificate = event_target_value(&event);
        view! {
            {self.text("Host", host, |it| &mut it.host)}
            {self.number("Port", port, 0)}
            <div class:whole=zone.is_none()>{self.text("Database", "", |it| &mut it.database)}</div>
            {zone.map(|zone| self.text("Time zone", zone, |it| &mut it.time_zone))}
            {account}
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
        self.tasks.run(async move {
            let names: Vec<String> = self.tasks.client().get("sqlite-files").await?;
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

    pub fn fields(self) -> AnyView {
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
            <div class="fields paired" on:input=move |_| self.forget_outcome()>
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

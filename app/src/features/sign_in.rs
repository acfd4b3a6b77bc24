//! Signing in, and creating the first administrator.

use beryl_http_types::server::Credentials;
use leptos::prelude::*;

use crate::browser::language::t;
use crate::browser::preferences;
use crate::browser::server::SIGNING_OUT;
use crate::ui::{Footer, Icon, Labelled, ModalFrame, Tasks};
use crate::workspace::App;
use crate::workspace::dialogs::AppDialog;

const NO_ADMINISTRATOR: &str =
    "This server has no administrator yet. Open the link that it printed when it started.";

/// With the token of the one-time link, it creates the administrator, and may lead on to the
/// connections.
#[component]
pub fn SignIn(app: App, token: Option<String>, #[prop(optional)] connects: bool) -> impl IntoView {
    let server = app.server;
    let tasks = Tasks::new(server);
    let is_first = token.is_some();
    let [name, password, again] = [(); 3].map(|()| RwSignal::new(String::new()));
    let on_close = Callback::new(move |()| app.dialogs.close_all(AppDialog::is_for_connecting));
    let on_ok = Callback::new(move |()| {
        let name = name.get_untracked();
        let password = password.get_untracked();
        let given = Credentials { name, password, token: token.clone().unwrap_or_default() };
        tasks.run(async move {
            if is_first && given.password != again.get_untracked() {
                return Err("The two passwords differ.".to_owned().into());
            }
            tasks.client().tell("POST", if is_first { "setup" } else { "session" }, &given).await?;
            preferences::forget(SIGNING_OUT);
            server.refresh().await;
            if connects {
                app.dialogs.open(AppDialog::Connections)
            } else {
                on_close.run(())
            }
            Ok(())
        });
    });
    server.refresh_soon();
    let about = move || match server.session.get() {
        _ if is_first => {
            "The administrator adds people, and says which databases reports can read. A \
             password needs 10 characters or more."
        }
        Some(Ok(session)) if session.needs_setup => NO_ADMINISTRATOR,
        _ => t(
            "Databases and shared folders are on the Beryl server, which needs to know who you are.",
        ),
    };
    let (title, ok) = if is_first {
        ("Create the Administrator", "Create")
    } else {
        (t("Sign In"), t("Sign in"))
    };
    view! {
        <ModalFrame title icon="key-round" class="small" on_close>
            <form class="modal-form">
                <div class="modal-body fields">
                    <p class="hint">{about}</p>
                    <Labelled label=t("Name")>
                        <input
                            type="text"
                            autocomplete="username"
                            autocapitalize="off"
                            autofocus
                            bind:value=name
                        />
                    </Labelled>
                    <Labelled label=t("Password")>
                        <input
                            type="password"
                            autocomplete=if is_first { "new-password" } else { "current-password" }
                            bind:value=password
                        />
                    </Labelled>
                    {is_first
                        .then(|| {
                            view! {
                                <Labelled label="Password again">
                                    <input
                                        type="password"
                                        autocomplete="new-password"
                                        bind:value=again
                                    />
                                </Labelled>
                            }
                        })}
                </div>
                <Footer tasks on_close on_ok ok />
            </form>
        </ModalFrame>
    }
}

/// What stands between the user and the connections. Nothing, once they are signed in.
#[component]
pub fn SignInNotice(app: App) -> impl IntoView {
    let server = app.server;
    move || {
        let (text, button) = match server.session.get()? {
            Ok(session) if session.user.is_some() => return None,
            Ok(session) if session.needs_setup => (NO_ADMINISTRATOR.to_owned(), None),
            Ok(_) => (
                "Sign in to see what the server has.".to_owned(),
                Some(("Sign in…", "log-in", true)),
            ),
            Err(cause) => (cause, Some(("Try again", "refresh-cw", false))),
        };
        let button = button.map(|(label, icon, signs_in)| {
            let press = move |_| {
                if signs_in { app.dialogs.open(AppDialog::SignIn) } else { server.refresh_soon() }
            };
            view! {
                <button type="button" class="button" on:click=press>
                    <Icon name=icon />
                    {label}
                </button>
            }
        });
        Some(view! {
            <div class="empty-state">
                <p>{text}</p>
                {button}
            </div>
        })
    }
}

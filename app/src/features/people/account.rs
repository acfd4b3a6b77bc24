//! A user's password and API tokens.

use beryl_folders::{NewToken, PasswordChange, Token};
use leptos::prelude::*;

use crate::browser::clock;
use crate::features::sign_in::SignInNotice;
use crate::ui::{Bind, Footer, Icon, Labelled, ModalFrame, Question, Tasks, options};
use crate::workspace::App;

fn password(tasks: Tasks) -> AnyView {
    let [old, new, again] = [(); 3].map(|()| RwSignal::new(String::new()));
    let is_changed = RwSignal::new(false);
    let change = move |event: web_sys::SubmitEvent| {
        event.prevent_default();
        is_changed.set(false);
        tasks.run(async move {
            if new.get_untracked() != again.get_untracked() {
                return Err("The two new passwords differ.".to_owned().into());
            }
            tasks
                .client()
                .tell(
                    "PUT",
                    "password",
                    &PasswordChange { old: old.get_untracked(), new: new.get_untracked() },
                )
                .await?;
            [old, new, again].iter().for_each(|typed| typed.set(String::new()));
            is_changed.set(true);
            Ok(())
        });
    };
    view! {
        <h3>"Password"</h3>
        <form class="inline-form" on:submit=change>
            <Labelled label="Current password">
                <input type="password" autocomplete="current-password" bind:value=old />
            </Labelled>
            <Labelled label="New password">
                <input type="password" autocomplete="new-password" bind:value=new />
            </Labelled>
            <Labelled label="New password again">
                <input type="password" autocomplete="new-password" bind:value=again />
            </Labelled>
            <button type="submit" class="button">
                "Change"
            </button>
        </form>
        <p class="hint" role="status">
            {move || {
                if is_changed.get() {
                    "Your password is changed, and your other browsers are signed out."
                } else {
                    "It needs 10 characters or more."
                }
            }}
        </p>
    }
    .into_any()
}

fn tokens(app: App, tasks: Tasks) -> AnyView {
    let tokens = app.fetched::<Vec<Token>>(tasks, || Some("tokens".to_owned()));
    let name = RwSignal::new(String::new());
    let days = RwSignal::new(Some(90u16));
    let secret = RwSignal::new(None::<String>);
    let add = move |event: web_sys::SubmitEvent| {
        event.prevent_default();
        tasks.run(async move {
            let token: Token = tasks
                .client()
                .post(
                    "tokens",
                    &NewToken { name: name.get_untracked(), days: days.get_untracked() },
                )
                .await?;
            secret.set(token.secret);
            name.set(String::new());
            app.folders.changed();
            Ok(())
        });
    };
    let row = move |Token { id, name, expires, used, .. }| {
        let when = |time: i64| clock::describe(clock::local(time));
        let used = used.map_or("Never used.".to_owned(), |time| format!("Used {}.", when(time)));
        let expires =
            expires.map_or("No expiry.".to_owned(), |time| format!("Expiry: {}.", when(time)));
        let text = format!("Revoke “{name}”? Programs that use it will be refused.");
        let revoke = move |_| {
            let path = format!("tokens/{id}");
            let question = Question { title: "Revoke Token", text: text.clone(), action: "Revoke" };
            app.dialogs.if_confirmed(question, move || {
                secret.set(None);
                app.change(tasks, "DELETE", path, None);
            });
        };
        view! {
            <li>
                <Icon name="key-round" />
                <p>
                    <strong>{name}</strong>
                    <small>{used}" "{expires}</small>
                </p>
                <button type="button" class="button" on:click=revoke>
                    "Revoke"
                </button>
            </li>
        }
    };
    let spans = options([
        (Some(30), "30 days"),
        (Some(90), "90 days"),
        (Some(365), "A year"),
        (None, "Until revoked"),
    ]);
    view! {
        <h3>"API tokens"</h3>
        <form class="inline-form" on:submit=add>
            <Labelled label="Token name">
                <input
                    type="text"
                    autocomplete="off"
                    placeholder="What will use it"
                    bind:value=name
                />
            </Labelled>
            <Labelled label="Lasts">{Bind::from(days).choose("Lasts", spans)}</Labelled>
            <button type="submit" class="button">
                "Make token"
            </button>
        </form>
        {move || {
            secret
                .get()
                .map(|secret| {
                    view! {
                        <Labelled label="Copy the token now. It will not be shown again.">
                            <input
                                type="text"
                                class="secret"
                                readonly
                                value=secret
                                on:focus=select_all
                            />
                        </Labelled>
                    }
                })
        }}
        <ul class="cards" data-empty="A token lets a program use the API with your rights.">
            {move || tokens.get().into_iter().flatten().map(row).collect_view()}
        </ul>
    }
    .into_any()
}

pub fn account(app: App) -> AnyView {
    let tasks = Tasks::new(app.server);
    let on_close = app.dialogs.closer();
    let server = app.server;
    let name = Memo::new(move |_| app.person().map(|user| user.name));
    let is_signed_in = Memo::new(move |_| server.user().is_some());
    let sign_out = move |_| {
        on_close.run(());
        app.sign_out();
    };
    let sign_out_button = move || {
        name.get().map(|name| {
            view! {
                <button type="button" class="button" on:click=sign_out>
                    <Icon name="log-out" />
                    {format!("Sign out {name}")}
                </button>
            }
        })
    };
    let settings = move || match is_signed_in.get() {
        true => {
            view! { <div class="modal-body fields">{password(tasks)}{tokens(app, tasks)}</div> }
                .into_any()
        }
        false => view! { <SignInNotice app /> }.into_any(),
    };
    let body = view! {
        {settings}
        <Footer tasks on_close>
            {sign_out_button}
        </Footer>
    };
    server.refresh_soon();
    view! {
        <ModalFrame title="Account" icon="circle-user" class="account" on_close>
            {body}
        </ModalFrame>
    }
    .into_any()
}

fn select_all(event: web_sys::FocusEvent) {
    event_target::<web_sys::HtmlInputElement>(&event).select();
}

//! A user's own account, and the administrator's lists of users, groups and who may use each
//! connection.

mod account;
mod audit;
mod connections;
mod destinations;
mod groups;
mod list_form;
mod users;

pub use account::account;
use leptos::prelude::*;

use crate::features::sign_in::SignInNotice;
use crate::ui::{Icon, ModalFrame};
use crate::workspace::App;
use crate::workspace::dialogs::AppDialog;

type Show = fn(App) -> AnyView;

const TABS: [(&str, Show); 5] = [
    ("Users", users::users),
    ("Groups", groups::groups),
    ("Connections", connections::connections),
    ("Destinations", destinations::destinations),
    ("Audit log", audit::log),
];

pub fn administration(app: App) -> AnyView {
    let tab = RwSignal::new(0);
    let server = app.server;
    let button = move |index: usize| {
        view! {
            <button
                type="button"
                role="tab"
                aria-selected=move || (tab.get() == index).to_string()
                on:click=move |_| tab.set(index)
            >
                {TABS[index].0}
            </button>
        }
    };
    let is_administrator = Memo::new(move |_| server.user().map(|user| user.is_administrator));
    let shown = move || {
        let show = TABS[tab.get()].1;
        untrack(|| show(app))
    };
    let body = move || match is_administrator.get() {
        Some(true) => view! {
            <div class="tabs" role="tablist">
                {(0..TABS.len()).map(button).collect_view()}
            </div>
            {shown}
        }
        .into_any(),
        Some(false) => {
            view! { <p class="empty-state">"Only an administrator can manage people."</p> }
                .into_any()
        }
        None => view! { <SignInNotice app /> }.into_any(),
    };
    server.refresh_soon();
    view! {
        <ModalFrame title="People" icon="users" class="people" on_close=app.dialogs.closer()>
            {body}
        </ModalFrame>
    }
    .into_any()
}

/// For the start page's header.
#[component]
pub fn AccountButtons(app: App) -> impl IntoView {
    let button = move |icon: &'static str, label: String, dialog: Option<AppDialog>| {
        let press = move |_| match dialog.clone() {
            Some(dialog) => app.dialogs.open(dialog),
            None => app.dialogs.open(AppDialog::SignIn),
        };
        view! {
            <button type="button" class="button" on:click=press>
                <Icon name=icon />
                {label}
            </button>
        }
    };
    let has_accounts = move || {
        app.server.session.with(|it| matches!(it, Some(Ok(session)) if !session.needs_setup))
    };
    let offered = Memo::new(move |_| (app.person(), has_accounts()));
    move || match offered.get() {
        (Some(user), _) => view! {
            {button("folder-tree", "Folders".to_owned(), Some(AppDialog::Folders(None)))}
            {user
                .is_administrator
                .then(|| button("users", "People".to_owned(), Some(AppDialog::People)))}
            {button("circle-user", user.name, Some(AppDialog::Account))}
        }
        .into_any(),
        (None, true) => button("log-in", "Sign in…".to_owned(), None).into_any(),
        (None, false) => ().into_any(),
    }
}

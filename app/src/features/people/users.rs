//! The administrator's list of users.

use beryl_folders::{Account, AccountChange};
use leptos::prelude::*;

use super::list_form::{ListForm, named, ticks};
use crate::ui::{Bind, Icon, Labelled, count};
use crate::workspace::App;

/// What depends on a user, as a sentence.
fn what_stops(account: &Account) -> Option<String> {
    let counts = [(account.links, "link"), (account.schedules, "schedule")];
    let parts: Vec<_> = counts
        .into_iter()
        .filter(|(many, _)| *many > 0)
        .map(|(many, noun)| count(many, noun))
        .collect();
    let why = format!(
        "since {} made them, or they read a database with that user's rights",
        account.name
    );
    (!parts.is_empty()).then(|| format!("{} will stop, {why}.", parts.join(" and ")))
}

pub fn users(app: App) -> AnyView {
    let list = ListForm::new(app);
    let all = list.accounts();
    let password = RwSignal::new(String::new());
    let draft = list.draft(all, |it| &it.id);
    Effect::new(move || _ = list.is_saved.get().then(|| password.set(String::new())));
    Effect::new(move || list.chosen.with(|_| password.set(String::new())));
    let on_ok = Callback::new(move |()| {
        let Account { name, is_administrator, is_disabled, groups, .. } = draft.get_untracked();
        let change = AccountChange {
            name: Some(name),
            password: Some(password.get_untracked()).filter(|it| !it.is_empty()),
            is_administrator: Some(is_administrator),
            is_disabled: Some(is_disabled),
            groups: Some(groups),
        };
        list.save("users", "PATCH", serde_json::to_value(change));
    });
    let user = Bind::from(draft);
    let hint = move || {
        if list.is_new() {
            "10 characters or more"
        } else {
            "Unchanged. A new one ends their sessions and tokens"
        }
    };
    let disabling = move || {
        let is_enabled_now =
            all.get()?.iter().any(|it| it.id == draft.read().id && !it.is_disabled);
        let text =
            what_stops(&draft.read()).filter(|_| is_enabled_now && draft.read().is_disabled)?;
        Some(view! {
            <p class="caution warning" role="status">
                <Icon name="triangle-alert" />
                {text}
            </p>
        })
    };
    let form = view! {
        <Labelled label="Name">
            {user.part(|it| &mut it.name).input("Name", "What they sign in with")}
        </Labelled>
        <Labelled label="Password">
            <input
                type="password"
                autocomplete="new-password"
                placeholder=hint
                bind:value=password
            />
        </Labelled>
        {user.part(|it| &mut it.is_administrator).checkbox("Administrator")}
        {user.part(|it| &mut it.is_disabled).checkbox("Disabled")}
        {disabling}
        {ticks(
            "Groups",
            "There are no groups yet.",
            named(list.groups(), |it| (it.id, it.name)),
            user.part(|it| &mut it.groups),
        )}
    };
    let question = move || {
        let account = draft.get_untracked();
        let stops = what_stops(&account).map(|text| format!(" {text}")).unwrap_or_default();
        format!(
            "Delete {}?{stops} What is in their personal folder moves to Public, with its \
             rights as they are.",
            account.name
        )
    };
    let names = named(all, |it| {
        (it.id, if it.is_disabled { format!("{} (disabled)", it.name) } else { it.name })
    });
    list.view(
        "user",
        names,
        Some("New user"),
        [form.into_any(), list.delete_button("users", question)],
        on_ok,
    )
}

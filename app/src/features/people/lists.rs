//! Users, groups and connections: each a list beside a form.

use beryl_folders::{Account, AccountChange, Holder, UserGroup};
use leptos::prelude::*;

use crate::browser::server::route;
use crate::ui::{Bind, Checkbox, Footer, Icon, Labelled, Question, Work, count};
use crate::workspace::App;

/// Ids and names.
type Named = Signal<Vec<(String, String)>>;

fn named<T: Clone + Send + Sync + 'static>(
    all: Signal<Option<Vec<T>>>,
    name: fn(T) -> (String, String),
) -> Named {
    Memo::new(move |_| all.get().into_iter().flatten().map(name).collect()).into()
}

/// A tick for each of `all`.
fn ticks(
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
struct Roster {
    app: App,
    work: Work,
    /// The id of the one in the form. Empty for a new one.
    chosen: RwSignal<String>,
    is_saved: RwSignal<bool>,
}

impl Roster {
    fn new(app: App) -> Roster {
        Roster {
            app,
            work: Work::new(app.server),
            chosen: RwSignal::default(),
            is_saved: RwSignal::new(false),
        }
    }

    fn is_new(self) -> bool {
        self.chosen.read().is_empty()
    }

    /// Keeps a form's draft at the chosen one.
    fn draft<T: Clone + Default + PartialEq + Send + Sync + 'static>(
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
    fn save(
        self,
        path: &'static str,
        method: &'static str,
        body: serde_json::Result<serde_json::Value>,
    ) {
        let id = self.chosen.get_untracked();
        let body = body.unwrap_or_default();
        self.work.run(async move {
            if id.is_empty() {
                let made: serde_json::Value = self.work.line().post(path, &body).await?;
                self.chosen.set(made["id"].as_str().unwrap_or_default().to_owned());
            } else {
                self.work.line().tell(method, &format!("{path}/{id}"), &body).await?;
            }
            self.app.folders.changed();
            self.is_saved.set(true);
            self.app.server.look().await;
            Ok(())
        });
    }

    fn delete_button(self, path: &'static str, question: impl Fn() -> String + 'static) -> AnyView {
        let delete = move |_| {
            let question = Question { title: "Delete", text: question(), action: "Delete" };
            self.app.dialogs.if_confirmed(question, move || {
                self.work.run(async move {
                    self.work
                        .line()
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

    fn view(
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
                self.work.refusal.set(None);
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
                    work=self.work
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

    fn accounts(self) -> Signal<Option<Vec<Account>>> {
        self.app.fetched(self.work, || Some("users".to_owned()))
    }

    fn groups(self) -> Signal<Option<Vec<UserGroup>>> {
        self.app.fetched(self.work, || Some("groups".to_owned()))
    }
}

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
    let roster = Roster::new(app);
    let all = roster.accounts();
    let password = RwSignal::new(String::new());
    let draft = roster.draft(all, |it| &it.id);
    Effect::new(move || _ = roster.is_saved.get().then(|| password.set(String::new())));
    Effect::new(move || roster.chosen.with(|_| password.set(String::new())));
    let on_ok = Callback::new(move |()| {
        let Account { name, is_administrator, is_disabled, groups, .. } = draft.get_untracked();
        let change = AccountChange {
            name: Some(name),
            password: Some(password.get_untracked()).filter(|it| !it.is_empty()),
            is_administrator: Some(is_administrator),
            is_disabled: Some(is_disabled),
            groups: Some(groups),
        };
        roster.save("users", "PATCH", serde_json::to_value(change));
    });
    let user = Bind::from(draft);
    let hint = move || {
        if roster.is_new() {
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
            named(roster.groups(), |it| (it.id, it.name)),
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
    roster.view(
        "user",
        names,
        Some("New user"),
        [form.into_any(), roster.delete_button("users", question)],
        on_ok,
    )
}

pub fn groups(app: App) -> AnyView {
    let roster = Roster::new(app);
    let all = roster.groups();
    let draft = roster.draft(all, |it| &it.id);
    let on_ok = Callback::new(move |()| {
        roster.save("groups", "PUT", serde_json::to_value(draft.get_untracked()))
    });
    let group = Bind::from(draft);
    let form = view! {
        <Labelled label="Name">{group.part(|it| &mut it.name).input("Name", "")}</Labelled>
        {ticks(
            "Members",
            "",
            named(roster.accounts(), |it| (it.id, it.name)),
            group.part(|it| &mut it.members),
        )}
    };
    let question = move || {
        format!(
            "Delete {}? Its members lose the rights that they had through it.",
            draft.read_untracked().name
        )
    };
    roster.view(
        "users",
        named(all, |it| (it.id, it.name)),
        Some("New group"),
        [form.into_any(), roster.delete_button("groups", question)],
        on_ok,
    )
}

pub fn connections(app: App) -> AnyView {
    let roster @ Roster { work, chosen, .. } = Roster::new(app);
    let all = named(Signal::derive(move || Some(app.server.connections.get())), |it| {
        (it.name.clone(), it.name)
    });
    Effect::new(move || {
        _ = all.read().first().filter(|_| roster.is_new()).map(|(name, _)| chosen.set(name.clone()))
    });
    let path = move || (!roster.is_new()).then(|| route(&chosen.get(), "/holders"));
    let stored = app.fetched::<Vec<String>>(work, path);
    let draft = RwSignal::new(Vec::new());
    Effect::new(move || draft.set(stored.get().unwrap_or_default()));
    let on_ok = Callback::new(move |()| {
        work.run(async move {
            let path = untrack(path).ok_or_else(|| {
                "There is no connection yet. Define one under Database > Connections.".to_owned()
            })?;
            work.line()
                .tell("PUT", &path, &draft.get_untracked())
                .await
                .map(|_| roster.is_saved.set(true))
        })
    });
    let holders = named(app.fetched::<Vec<Holder>>(work, || Some("holders".to_owned())), |it| {
        (it.id, it.name)
    });
    let form = view! {
        <p class="hint">
            "Whoever may use a connection can design reports on it, and so read all that its \
             database user can. "
            "Administrators always may. To refresh someone else's report, the Refresh right on \
             it is enough."
        </p>
        {ticks("May use it", "", holders, draft.into())}
    };
    roster.view("database", all, None, [form.into_any(), ().into_any()], on_ok)
}

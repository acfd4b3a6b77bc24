//! Who may use each connection.

use beryl_folders::Holder;
use leptos::prelude::*;

use super::list_form::{ListForm, named, ticks};
use crate::browser::server::route;
use crate::workspace::App;

pub fn connections(app: App) -> AnyView {
    let list @ ListForm { tasks, chosen, .. } = ListForm::new(app);
    let all = named(Signal::derive(move || Some(app.server.connections.get())), |it| {
        (it.name.clone(), it.name)
    });
    Effect::new(move || {
        _ = all.read().first().filter(|_| list.is_new()).map(|(name, _)| chosen.set(name.clone()))
    });
    let path = move || (!list.is_new()).then(|| route(&chosen.get(), "/holders"));
    let stored = app.fetched::<Vec<String>>(tasks, path);
    let draft = RwSignal::new(Vec::new());
    Effect::new(move || draft.set(stored.get().unwrap_or_default()));
    let on_ok = Callback::new(move |()| {
        tasks.run(async move {
            let path = untrack(path).ok_or_else(|| {
                "There is no connection yet. Define one under Database > Connections.".to_owned()
            })?;
            tasks
                .client()
                .tell("PUT", &path, &draft.get_untracked())
                .await
                .map(|_| list.is_saved.set(true))
        })
    });
    let holders = named(app.fetched::<Vec<Holder>>(tasks, || Some("holders".to_owned())), |it| {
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
    list.view("database", all, None, [form.into_any(), ().into_any()], on_ok)
}

//! Who may do what with an item.

use beryl_folders::{Grant, Holder, Item, Right, Rights};
use leptos::prelude::*;

use crate::ui::{Bind, Choose, Footer, Icon, ModalFrame, Tasks, options};
use crate::workspace::App;

const MEANINGS: &str = "View opens a report with its saved data. Refresh also reads the data again. Edit also \
     saves, renames, moves and bins. Manage also gives rights. Administrators can manage \
     everything.";

pub fn dialog(app: App, item: Item) -> AnyView {
    let tasks = Tasks::new(app.server);
    let on_close = app.dialogs.closer();
    let path = StoredValue::new(format!("items/{}/rights", item.id));
    let rights = RwSignal::new(Rights::default());
    let holders = RwSignal::new(Vec::<Holder>::new());
    let has_come = RwSignal::new(false);
    tasks.run(async move {
        holders.set(tasks.client().get("holders").await?);
        rights.set(tasks.client().get(&path.get_value()).await?);
        has_come.set(true);
        Ok(())
    });
    let on_ok = Callback::new(move |()| {
        if has_come.get_untracked() {
            tasks.run(async move {
                tasks.client().tell("PUT", &path.get_value(), &rights.get_untracked()).await?;
                app.folders.changed();
                on_close.run(());
                Ok(())
            })
        }
    });
    let who = move |id: Option<String>| {
        let holder = holders.get().into_iter().find(|it| Some(&it.id) == id.as_ref());
        holder.map(|it| {
            view! {
                <Icon name=if it.is_group { "users" } else { "user" } />
                <span>{it.name}</span>
            }
        })
    };
    let grants = Bind::from(rights).part(|it| &mut it.grants);
    let own = move |index: usize, grant: Bind<Grant>| {
        view! {
            <li>
                {move || who(grant.value.get().map(|it| it.holder))}
                {grant
                    .part(|it| &mut it.right)
                    .choose("Right", options(Right::ALL.map(|right| (right, right.label()))))}
                {grants.remove_button(index, "Remove")}
            </li>
        }
        .into_any()
    };
    let inherited = move || {
        let row = |Grant { holder, right }| {
            view! {
                <li class="inherited">
                    {who(Some(holder))}<small>{right.label()}", from its folder"</small>
                </li>
            }
        };
        let Rights { inherits, inherited, .. } = rights.get();
        inherited.into_iter().filter(|_| inherits).map(row).collect_view()
    };
    let others = Signal::derive(move || {
        let is_new = |it: &Holder| rights.read().grants.iter().all(|grant| grant.holder != it.id);
        holders.get().into_iter().filter(is_new).map(|it| (it.id, it.name)).collect::<Vec<_>>()
    });
    let add = Callback::new(move |holder| {
        rights.write().grants.push(Grant { holder, right: Right::View })
    });
    view! {
        <ModalFrame title="Rights" icon="shield" class="small" on_close>
            <fieldset class="modal-body fields" disabled=move || !has_come.get()>
                <strong>{item.full_name()}</strong>
                {(!item.is_top())
                    .then(|| {
                        Bind::from(rights)
                            .part(|it| &mut it.inherits)
                            .checkbox("Inherit the rights on its folder")
                    })}
                <ul class="grants" data-empty="Nobody but administrators">
                    {inherited}
                    {grants.each(own)}
                </ul>
                <label class="labelled">
                    <span>"Add a user or a group"</span>
                    <Choose
                        label="Add a user or a group"
                        options=others
                        value=Signal::derive(|| None::<String>)
                        on_change=add
                    />
                </label>
                <p class="hint">{MEANINGS}</p>
            </fieldset>
            <Footer tasks on_close on_ok />
        </ModalFrame>
    }
    .into_any()
}

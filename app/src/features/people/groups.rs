//! The administrator's list of groups.

use leptos::prelude::*;

use super::list_form::{ListForm, named, ticks};
use crate::ui::{Bind, Labelled};
use crate::workspace::App;

pub fn groups(app: App) -> AnyView {
    let list = ListForm::new(app);
    let all = list.groups();
    let draft = list.draft(all, |it| &it.id);
    let on_ok = Callback::new(move |()| {
        list.save("groups", "PUT", serde_json::to_value(draft.get_untracked()))
    });
    let group = Bind::from(draft);
    let form = view! {
        <Labelled label="Name">{group.part(|it| &mut it.name).input("Name", "")}</Labelled>
        {ticks(
            "Members",
            "",
            named(list.accounts(), |it| (it.id, it.name)),
            group.part(|it| &mut it.members),
        )}
    };
    let question = move || {
        format!(
            "Delete {}? Its members lose the rights that they had through it.",
            draft.read_untracked().name
        )
    };
    list.view(
        "users",
        named(all, |it| (it.id, it.name)),
        Some("New group"),
        [form.into_any(), list.delete_button("groups", question)],
        on_ok,
    )
}

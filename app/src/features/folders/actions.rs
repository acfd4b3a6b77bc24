//! What can be done with an item in the Folders dialog.

use beryl_folders::{Item, ItemKind, Right};
use leptos::prelude::*;

use super::browser::Browser;
use crate::ui::{Icon, Question};
use crate::workspace::dialogs::AppDialog;

struct Action {
    label: &'static str,
    icon: &'static str,
    needs: Right,
    /// Whether it is for items in the bin, instead of the others.
    in_bin: bool,
    suits: fn(&Item) -> bool,
    run: fn(Browser, Item),
}

const fn action(
    label: &'static str,
    icon: &'static str,
    needs: Right,
    suits: fn(&Item) -> bool,
    run: fn(Browser, Item),
) -> Action {
    Action { label, icon, needs, in_bin: false, suits, run }
}

fn actions() -> Vec<Action> {
    vec![
        action(
            "Open in the viewer",
            "book-open",
            Right::View,
            |it| it.kind == ItemKind::Report,
            |_, it| crate::browser::address::open_item(&it.id),
        ),
        action(
            "Versions…",
            "history",
            Right::Edit,
            |it| it.kind != ItemKind::Folder,
            |at, it| at.app.dialogs.open(AppDialog::Versions(it)),
        ),
        action(
            "Rights…",
            "shield",
            Right::Manage,
            |_| true,
            |at, it| at.app.dialogs.open(AppDialog::Rights(it)),
        ),
        action(
            "Move to the bin",
            "trash-2",
            Right::Edit,
            |it| !it.is_top(),
            |at, it| at.app.change(at.tasks, "DELETE", format!("items/{}", it.id), None),
        ),
        Action { in_bin: true, ..action("Restore", "undo-2", Right::Edit, |_| true, restore) },
        Action {
            in_bin: true,
            ..action("Delete for good…", "trash-2", Right::Manage, |_| true, purge)
        },
    ]
}

fn restore(at: Browser, item: Item) {
    at.app.change(at.tasks, "POST", format!("bin/{}/restore", item.id), None);
}

fn purge(at: Browser, item: Item) {
    let what = if item.kind == ItemKind::Folder { "all that is in it" } else { "all its versions" };
    let text = format!("Delete “{}” and {what}? This cannot be undone.", item.name);
    let question = Question { title: "Delete for Good", text, action: "Delete" };
    at.app.dialogs.if_confirmed(question, move || {
        at.app.change(at.tasks, "DELETE", format!("bin/{}", item.id), None);
    });
}

impl Browser {
    pub fn action_buttons(self, item: Item) -> AnyView {
        let offered = |it: &Action| {
            item.right >= it.needs && it.in_bin == item.binned.is_some() && (it.suits)(&item)
        };
        let button = |Action { label, icon, run, .. }| {
            let item = item.clone();
            view! {
                <button
                    type="button"
                    class="row"
                    disabled=move || self.app.is_offline()
                    on:click=move |_| run(self, item.clone())
                >
                    <Icon name=icon />
                    <span>{label}</span>
                </button>
            }
        };
        view! {
            <div class="item-actions">
                {actions().into_iter().filter(offered).map(button).collect_view()}
            </div>
        }
        .into_any()
    }
}

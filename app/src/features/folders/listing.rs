//! The middle of the Folders dialog: what a place holds.

use beryl_folders::{Item, ItemKind};
use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::browser::Browser;
use super::places::Location;
use super::waiting;
use crate::browser::clock;
use crate::browser::dom::step_focus;
use crate::ui::{Icon, kind_icon};

/// How many more rows each press shows.
const BATCH: usize = 300;

impl Browser {
    fn line(self, item: Item) -> AnyView {
        let when = item
            .binned
            .or(Some(item.changed).filter(|it| *it > 0))
            .map(|it| clock::describe(clock::local(it)));
        let icon = kind_icon(item.kind);
        let name = item.name.clone();
        let path = item.path.join("/");
        let who = item.changed_by.clone();
        let item = StoredValue::new(item);
        let select = move || {
            let item = item.read_value();
            self.selected.set(Some(item.id.clone()));
            if let (Some((_, name)), ItemKind::Report) = (self.saving, item.kind) {
                name.set(item.name.clone());
            }
        };
        let on_key = move |event: KeyboardEvent| {
            if event.key() == "Enter" {
                event.prevent_default();
                self.enter(item.get_value());
            }
        };
        let is_selected = move || self.selected.read().as_ref() == Some(&item.read_value().id);
        view! {
            <tr
                class:selected=is_selected
                on:click=move |_| select()
                on:dblclick=move |_| self.enter(item.get_value())
            >
                <td>
                    <button
                        type="button"
                        class="row"
                        aria-pressed=move || is_selected().to_string()
                        on:focus=move |_| select()
                        on:keydown=on_key
                    >
                        <Icon name=icon />
                        <span>{name}</span>
                    </button>
                </td>
                <td class="where" title=path.clone()>
                    {path.clone()}
                </td>
                <td>{when}</td>
                <td>{who}</td>
            </tr>
        }
        .into_any()
    }

    fn table(self) -> AnyView {
        let most = RwSignal::new(BATCH);
        let total = move || self.items.read().as_ref().map(Vec::len);
        let shown = move || {
            self.items.read().iter().flatten().take(most.get()).cloned().collect::<Vec<_>>()
        };
        let empty = move || match self.place.get() {
            _ if self.app.is_offline() => "Nothing here is kept for offline use.",
            _ if !self.search.read().trim().is_empty() => "Nothing matches.",
            Location::Bin => "The bin is empty.",
            Location::Category(_) => {
                "Nothing is in this category. Select a report in any folder, and tick the category."
            }
            Location::Shared => "Nothing else has been shared with you.",
            _ => "This folder is empty.",
        };
        view! {
            <table
                class="grid items"
                class:one-folder=move || self.folder().is_some()
                on:keydown=|event| _ = step_focus(&event, ".items", ".row")
            >
                <thead>
                    <tr>
                        <th>"Name"</th>
                        <th class="where">"In"</th>
                        <th>
                            {move || {
                                if self.place.get() == Location::Bin { "Deleted" } else { "Saved" }
                            }}
                        </th>
                        <th>"Saved by"</th>
                    </tr>
                </thead>
                <tbody>
                    <For each=shown key=Item::clone children=move |item| self.line(item) />
                </tbody>
            </table>
            {move || (total() == Some(0)).then(|| view! { <p class="empty-state">{empty}</p> })}
            {move || {
                (total() > Some(most.get()))
                    .then(|| {
                        view! {
                            <p class="empty-state">
                                <button
                                    type="button"
                                    class="link"
                                    on:click=move |_| *most.write() += BATCH
                                >
                                    "Show more"
                                </button>
                            </p>
                        }
                    })
            }}
        }
        .into_any()
    }

    pub fn listing(self) -> AnyView {
        let waits = Memo::new(move |_| {
            self.place.get() == Location::Waiting && self.search.read().trim().is_empty()
        });
        view! {
            <section class="listing" aria-label="Contents">
                {move || if waits.get() { waiting::list(self.app) } else { self.table() }}
            </section>
        }
        .into_any()
    }
}

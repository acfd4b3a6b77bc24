//! The right of the Folders dialog: the selected item or else the place, to be renamed, moved and
//! put in categories.

use beryl_folders::{Category, Item, ItemKind, Right};
use leptos::prelude::*;
use serde_json::{Value, json};

use super::browser::Browser;
use super::places::Location;
use crate::ui::{Checkbox, Choose, Icon, Labelled, Question, TextInput, size_text};
use crate::workspace::folders::offline;

impl Browser {
    /// The folders that could take an item, by their paths.
    fn destinations(self, item: &Item) -> Vec<(String, String)> {
        let is_part = if item.kind == ItemKind::Folder {
            self.is_in_repository(&item.id)
        } else {
            item.kind != ItemKind::Report
        };
        let destination = |folder: Item| {
            let trail = self.trail(&folder.id);
            let can_take =
                folder.right >= Right::Edit && self.is_in_repository(&folder.id) == is_part;
            (item.folder.as_ref() == Some(&folder.id)
                || can_take && trail.iter().all(|it| it.id != item.id))
            .then(|| {
                (folder.id, trail.iter().map(|it| self.title(it)).collect::<Vec<_>>().join(" / "))
            })
        };
        let mut all: Vec<_> = self.folders.get().into_iter().filter_map(destination).collect();
        all.sort_by_cached_key(|(_, path)| path.to_lowercase());
        all
    }

    fn item_details(self, item: Memo<Item>) -> AnyView {
        let Browser { app, tasks, .. } = self;
        let change = move |change: Value| {
            app.change(tasks, "PATCH", format!("items/{}", item.read_untracked().id), Some(change))
        };
        let is_fixed = Signal::derive(move || app.is_offline() || item.read().binned.is_some());
        let disabled = Signal::derive(move || is_fixed.get() || item.read().right < Right::Edit);
        let text = move |label: &'static str, field: &'static str, read: fn(Item) -> String| {
            let value = Signal::derive(move || read(item.get()));
            let on_change = Callback::new(move |text: String| change(json!({ field: text })));
            view! {
                <Labelled label>
                    <TextInput label value on_change disabled />
                </Labelled>
            }
        };
        let category = move |Category { id, name, is_personal }| {
            let id = StoredValue::new(id);
            let checked =
                Signal::derive(move || Some(item.read().categories.contains(&id.read_value())));
            let on_change = Callback::new(move |is_in: bool| {
                let mut categories = item.get_untracked().categories;
                categories.retain(|other| *other != *id.read_value());
                categories.extend(is_in.then(|| id.get_value()));
                change(json!({ "categories": categories }));
            });
            view! {
                <fieldset disabled=move || is_fixed.get() || !is_personal && disabled.get()>
                    <Checkbox label=name checked on_change />
                </fieldset>
            }
        };
        let facts = move || {
            let Item { kind, version, size, right, .. } = item.get();
            let held = if kind == ItemKind::Folder {
                String::new()
            } else {
                format!(", version {version}, {}", size_text(size))
            };
            format!("{}{held}. You can {} it.", kind.label(), right.label().to_lowercase())
        };
        let first = item.get_untracked();
        let heading = match first.is_top() {
            true => view! { <h3>{self.title(&first)}</h3> }.into_any(),
            false => view! {
                {text("Name", "name", |it| it.name)}
                {text("Description", "description", |it| it.description)}
                <Labelled label="Folder">
                    <Choose
                        label="Folder"
                        options=Memo::new(move |_| self.destinations(&item.get()))
                        value=Signal::derive(move || item.get().folder)
                        on_change=Callback::new(move |folder: String| change(
                            json!({ "folder": folder }),
                        ))
                        disabled
                    />
                </Labelled>
            }
            .into_any(),
        };
        let id = StoredValue::new(first.id);
        let is_kept = Signal::derive(move || Some(offline::kept(app).contains(&id.read_value())));
        let particular = match first.kind {
            ItemKind::Folder => view! {
                <fieldset class="stack" disabled=is_fixed>
                    <Checkbox
                        label="Keep for offline use"
                        checked=is_kept
                        on_change=Callback::new(move |on| offline::set_kept(
                            app,
                            &id.get_value(),
                            on,
                        ))
                    />
                    <small role="status">
                        {move || {
                            (is_kept.get() == Some(true)).then(|| app.folders.offline_status.get())
                        }}
                    </small>
                </fieldset>
            }
            .into_any(),
            _ => view! {
                <div
                    class="labelled"
                    role="group"
                    aria-label="Categories"
                    hidden=move || self.categories.read().is_empty()
                >
                    <span>"Categories"</span>
                    <For each=move || self.categories.get() key=Category::clone children=category />
                </div>
            }
            .into_any(),
        };
        view! {
            {heading}
            <p class="hint">{facts}</p>
            {particular}
            {move || self.action_buttons(item.get())}
        }
        .into_any()
    }

    fn category_details(self, Category { id, name, is_personal }: Category) -> AnyView {
        let Browser { app, tasks, .. } = self;
        let disabled = !is_personal && !app.person().is_some_and(|user| user.is_administrator);
        let path = StoredValue::new(format!("categories/{id}"));
        let text = format!("Delete the category “{name}”? Its reports stay.");
        let on_change = Callback::new(move |name: String| {
            app.change(tasks, "PATCH", path.get_value(), Some(json!({ "name": name })))
        });
        let delete = move |_| {
            let path = path.get_value();
            let question =
                Question { title: "Delete Category", text: text.clone(), action: "Delete" };
            app.dialogs.if_confirmed(question, move || {
                app.change(tasks, "DELETE", path, None);
                self.go(Location::Folder(beryl_folders::PUBLIC.to_owned()));
            });
        };
        view! {
            <Labelled label="Name">
                <TextInput label="Name" value=name on_change disabled />
            </Labelled>
            <p class="hint">
                {if is_personal {
                    "Only you see this category."
                } else {
                    "Everyone sees this category. Administrators can change it."
                }}
            </p>
            <div class="item-actions">
                <button type="button" class="row" disabled=disabled on:click=delete>
                    <Icon name="trash-2" />
                    <span>"Delete category"</span>
                </button>
            </div>
        }
        .into_any()
    }

    pub fn details(self) -> AnyView {
        let subject = Memo::new(move |_| self.selection().or_else(|| self.folder()));
        let id = Memo::new(move |_| subject.read().as_ref().map(|item| item.id.clone()));
        let category = Memo::new(move |_| {
            self.categories.get().into_iter().find(|it| {
                self.place.get() == Location::Category(it.id.clone()) && id.read().is_none()
            })
        });
        // The form stays while its item changes, so focus does too.
        let form = move || match (id.get(), category.get()) {
            (Some(id), _) => untrack(|| {
                let same = move |last: Option<&Item>| {
                    subject.get().filter(|it| it.id == id).or(last.cloned()).unwrap_or_default()
                };
                self.item_details(Memo::new(same))
            }),
            (None, Some(category)) => untrack(|| self.category_details(category)),
            (None, None) => ().into_any(),
        };
        view! {
            <aside class="details fields" aria-label="Details">
                {form}
            </aside>
        }
        .into_any()
    }
}

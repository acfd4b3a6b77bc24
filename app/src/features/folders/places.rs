//! The left of the Folders dialog: the tree, the categories and the bin.

use beryl_folders::{Category, Filter, Item, PUBLIC, REPOSITORY, personal_folder};
use leptos::prelude::*;
use serde_json::json;

use super::browser::Browser;
use crate::browser::dom::{in_text_control, step_focus};
use crate::ui::{Icon, TextInput};
use crate::workspace::folders::offline;

#[derive(Clone, PartialEq)]
pub enum Location {
    Folder(String),
    /// What the user can see in folders that they cannot.
    Shared,
    Category(String),
    Bin,
    Waiting,
}

impl Location {
    pub fn filter(self) -> Option<Filter> {
        let all = Filter::default();
        Some(match self {
            Location::Folder(id) => Filter { folder: Some(id), ..all },
            Location::Shared => Filter { loose: true, ..all },
            Location::Category(id) => Filter { category: Some(id), ..all },
            Location::Bin => Filter { bin: true, ..all },
            Location::Waiting => return None,
        })
    }
}

impl Browser {
    pub fn place_name(self, place: &Location) -> String {
        match place {
            Location::Folder(id) => {
                self.trail(id).last().map(|folder| self.title(folder)).unwrap_or_default()
            }
            Location::Shared if self.app.person().is_some_and(|user| user.is_administrator) => {
                "Others' folders".to_owned()
            }
            Location::Shared => "Shared with me".to_owned(),
            Location::Category(id) => self
                .categories
                .read()
                .iter()
                .filter(|it| it.id == *id)
                .map(|it| &*it.name)
                .collect(),
            Location::Bin => "Bin".to_owned(),
            Location::Waiting => "Waiting saves".to_owned(),
        }
    }

    fn row(self, place: Location, icon: &'static str) -> AnyView {
        let place = StoredValue::new(place);
        let is_here = move || {
            (*place.read_value() == self.place.get() && self.search.read().trim().is_empty())
                .then_some("true")
        };
        let is_kept = move || matches!(&*place.read_value(), Location::Folder(id) if offline::kept(self.app).contains(id));
        view! {
            <button
                type="button"
                class="row"
                aria-current=is_here
                on:click=move |_| self.go(place.get_value())
            >
                <Icon name=icon />
                <span>{move || self.place_name(&place.read_value())}</span>
                {move || is_kept().then(|| view! { <Icon name="hard-drive-download" /> })}
            </button>
        }
        .into_any()
    }

    /// It unfolds when the user goes into it.
    fn branch(self, id: String) -> AnyView {
        let icon = match &*id {
            PUBLIC => "folders",
            REPOSITORY => "library",
            _ if id.starts_with("home-") => "folder-lock",
            _ => "folder",
        };
        let id = StoredValue::new(id);
        let is_open = RwSignal::new(false);
        let inner = Memo::new(move |_| {
            let is_inside = |it: &&Item| it.folder.as_ref() == Some(&*id.read_value());
            self.folders.read().iter().filter(is_inside).map(|it| it.id.clone()).collect::<Vec<_>>()
        });
        let holds_place = Memo::new(move |_| match self.place.get() {
            Location::Folder(here) => {
                self.trail(&here).iter().any(|it| it.id == *id.read_value()).then_some(here)
            }
            _ => None,
        });
        Effect::new(move || _ = holds_place.read().is_some().then(|| is_open.set(true)));
        view! {
            <li>
                <div class="node">
                    <button
                        type="button"
                        class="twisty"
                        class:idle=move || inner.read().is_empty()
                        aria-label=move || {
                            format!("Unfold {}", self.place_name(&Location::Folder(id.get_value())))
                        }
                        aria-expanded=move || is_open.get().to_string()
                        on:click=move |_| is_open.update(|open| *open = !*open)
                    >
                        <Icon name="chevron-right" />
                    </button>
                    {self.row(Location::Folder(id.get_value()), icon)}
                </div>
                <ul>
                    <For
                        each=move || if is_open.get() { inner.get() } else { Vec::new() }
                        key=String::clone
                        children=move |id| self.branch(id)
                    />
                </ul>
            </li>
        }
        .into_any()
    }

    fn category_list(self, heading: &'static str, is_personal: bool) -> AnyView {
        let may_add = is_personal || self.app.person().is_some_and(|user| user.is_administrator);
        let own = Memo::new(move |_| {
            let ids = |it: &Category| (it.is_personal == is_personal).then(|| it.id.clone());
            self.categories.read().iter().filter_map(ids).collect::<Vec<_>>()
        });
        let add = Callback::new(move |name: String| {
            let new = json!({ "name": name, "is_personal": is_personal });
            self.app.change(self.tasks, "POST", "categories".to_owned(), Some(new));
        });
        let label = if is_personal { "New personal category" } else { "New shared category" };
        view! {
            <section hidden=move || self.app.is_offline() || !may_add && own.read().is_empty()>
                <h3>{heading}</h3>
                <For
                    each=move || own.get()
                    key=String::clone
                    children=move |id| self.row(Location::Category(id), "tag")
                />
                {may_add
                    .then(|| {
                        view! {
                            <TextInput
                                label
                                placeholder="Add…"
                                value=String::new()
                                on_change=add
                            />
                        }
                    })}
            </section>
        }
        .into_any()
    }

    pub fn places(self) -> AnyView {
        let tops = move || {
            let own = self.app.person().map(|user| personal_folder(&user.id)).unwrap_or_default();
            let wanted = [own, PUBLIC.to_owned(), REPOSITORY.to_owned()].into_iter();
            let is_shown = |id: &String| self.folders.read().iter().any(|it| it.id == *id);
            wanted
                .take(if self.saving.is_some() { 2 } else { 3 })
                .filter(is_shown)
                .collect::<Vec<_>>()
        };
        let waits = Memo::new(move |_| {
            !self.app.folders.waiting.read().is_empty() || self.place.get() == Location::Waiting
        });
        let on_key = |event: web_sys::KeyboardEvent| {
            _ = !in_text_control(&event) && step_focus(&event, ".places", ".row")
        };
        view! {
            <nav class="places" aria-label="Places" on:keydown=on_key>
                <ul>
                    <For each=tops key=String::clone children=move |id| self.branch(id) />
                </ul>
                <section>
                    {self.row(Location::Shared, "users")} {self.row(Location::Bin, "trash-2")}
                    {move || waits.get().then(|| self.row(Location::Waiting, "cloud-upload"))}
                </section>
                {self.category_list("Categories", false)}
                {self.category_list("My categories", true)}
            </nav>
        }
        .into_any()
    }
}

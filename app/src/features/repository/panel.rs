//! The Repository Explorer: the report's linked parts, and the objects that it could take.

use beryl_folders::{Item, ItemKind, REPOSITORY, part_name};
use beryl_model::{RepositoryLink, SharedPart};
use leptos::prelude::*;

use super::updating::sentences;
use super::{KINDS, Scope, of_kind, piece, update_from_repository};
use crate::features::sign_in::SignInNotice;
use crate::ui::{Branch, Checkbox, Choose, Icon, IconButton, Tasks, kind_icon};
use crate::workspace::dialogs::AppDialog;
use crate::workspace::doc::Doc;

fn insert(doc: Doc, item: Item, parameter: Option<String>) {
    doc.app.attempt(async move {
        let (item, piece) = piece(doc.app, item).await?;
        doc.worker()?;
        let inserted = doc.act(|editor| editor.insert_shared(&item, &piece, parameter.as_deref()));
        let differences = inserted.map_err(|refusal| refusal.0)?;
        if !differences.is_empty() {
            let can_update =
                item.kind == ItemKind::Function && differences.iter().any(|it| !it.is_linked);
            let remedy = if can_update { " Update from Repository can replace it." } else { "" };
            doc.app
                .notices
                .warn(format!("{} The report's is kept.{remedy}", sentences(&differences)));
        }
        match item.kind {
            ItemKind::Command if doc.report().read_untracked().tables.len() > 1 => {
                doc.app.notices.warn(format!(
                    "Added “{}”. Link it to the other tables in the Database Expert.",
                    item.name
                ))
            }
            ItemKind::Theme => {
                doc.app.notices.info(format!("The report now follows the theme “{}”.", item.name))
            }
            _ => doc.app.notices.info(format!("Added “{}” to the report.", item.name)),
        }
        Ok(())
    });
}

fn object(doc: Doc, item: Item) -> AnyView {
    let kind = item.kind;
    let name = item.name.clone();
    let tip = format!("{}, version {}\n{}", item.full_name(), item.version, item.description);
    let folder = item.path.last().filter(|_| item.folder.as_deref() != Some(REPOSITORY)).cloned();
    let item = StoredValue::new(item);
    let asks = RwSignal::new(false);
    let add = move || match kind == ItemKind::Values
        && !doc.report().read_untracked().parameters.is_empty()
    {
        true => asks.update(|asks| *asks = !*asks),
        false => insert(doc, item.get_value(), None),
    };
    let takers = move || {
        let own = doc
            .report()
            .read()
            .parameters
            .iter()
            .map(|it| (Some(it.name.clone()), it.name.clone()))
            .collect::<Vec<_>>();
        let options: Vec<_> =
            [(None, "A new parameter".to_owned())].into_iter().chain(own).collect();
        let on_change = Callback::new(move |parameter| {
            insert(doc, item.get_value(), parameter);
            asks.set(false);
        });
        view! {
            <li class="taker">
                "For"
                <Choose
                    label="Parameter that takes the list"
                    options
                    value=Signal::derive(|| None)
                    on_change
                />
            </li>
        }
    };
    view! {
        <li>
            // A key gives a click with no count.
            <button
                type="button"
                class="row"
                title=tip
                on:click=move |event| matches!(event.detail(), 0 | 2).then(add).unwrap_or_default()
            >
                <Icon name=kind_icon(kind) />
                <span>{name.clone()}" "<small>{folder}</small></span>
            </button>
            <IconButton icon="plus" label=format!("Add {name} to the report") on_press=add />
        </li>
        {move || asks.get().then(takers)}
    }
    .into_any()
}

/// `all` is `None` until the server has answered.
fn link(doc: Doc, link: RepositoryLink, all: Memo<Option<Vec<Item>>>) -> AnyView {
    let link = StoredValue::new(link);
    let item = Memo::new(move |_| {
        Some(all.read().as_ref()?.iter().find(|it| it.id == link.read_value().item).cloned())
    });
    let is_behind =
        move || item.get().flatten().is_some_and(|it| it.version > link.read_value().version);
    let part = move || part_name(&doc.report().read(), &link.read_value().part);
    let state = move || match item.get() {
        Some(None) => "Deleted, or not yours to see".to_owned(),
        Some(Some(item)) if is_behind() => format!("Version {} is newer", item.version),
        _ => format!("Version {}", link.read_value().version),
    };
    let select = move |_| {
        if let SharedPart::Object(id) = link.read_value().part {
            doc.select(beryl_editor::Selection::Objects(vec![id]));
        }
    };
    let update = move || update_from_repository(doc, Scope::One(link.get_value().item));
    view! {
        <li class="linked" class:behind=is_behind on:click=select>
            <p title=part>
                <span>{move || item.get().flatten().map_or_else(part, |it| it.name)}</span>
                <small>{state}</small>
            </p>
            {move || {
                is_behind()
                    .then(|| {
                        view! { <IconButton icon="refresh-cw" label="Update" on_press=update /> }
                    })
            }}
            <IconButton
                icon="unlink"
                label="Disconnect"
                on_press=move || doc.edit(|editor| editor.disconnect(&link.get_value().part))
            />
        </li>
    }
    .into_any()
}

#[component]
pub fn RepositoryPanel(doc: Doc) -> impl IntoView {
    let app = doc.app;
    let search = RwSignal::new(String::new());
    let tasks = Tasks::new(app.server);
    let lists = KINDS.map(|(kind, _)| app.listed(tasks, move || Some(of_kind(kind))));
    let all = Memo::new(move |_| {
        lists.iter().map(|list| list.get()).collect::<Option<Vec<_>>>().map(|lists| lists.concat())
    });
    let known = Memo::new(move |_| all.get().filter(|_| !app.is_offline()));
    let links = Memo::new(move |_| doc.report().read().repository.links.clone());
    let branch = move |(kind, label): (ItemKind, &'static str)| {
        let each = move || {
            let search = search.get().trim().to_lowercase();
            let is_found = |it: &Item| {
                format!("{} {}", it.full_name(), it.description).to_lowercase().contains(&search)
            };
            all.get()
                .into_iter()
                .flatten()
                .filter(|it| it.kind == kind && is_found(it))
                .collect::<Vec<_>>()
        };
        view! {
            <Branch label>
                <ul data-empty="None">
                    <For each key=Item::clone children=move |item| object(doc, item) />
                </ul>
            </Branch>
        }
    };
    let on_open = Signal::derive(move || Some(doc.whole().read().repository.update_on_open));
    let set_on_open = Callback::new(move |is_on| {
        doc.edit(|editor| {
            editor.edit_whole("Update on Opening", |whole| {
                whole.repository.update_on_open = is_on;
                Ok(())
            })
        })
    });
    let is_known = Memo::new(move |_| app.person().is_some());
    let objects = move || match is_known.get() {
        false => view! { <SignInNotice app /> }.into_any(),
        true => view! {
            <div class="repository-tools">
                <label class="search">
                    <Icon name="search" />
                    <input
                        type="search"
                        placeholder="Find"
                        aria-label="Find in the repository"
                        bind:value=search
                    />
                </label>
                <IconButton
                    icon="package-plus"
                    label="Add to Repository…"
                    on_press=move || app.dialogs.open(AppDialog::AddToRepository)
                />
                <IconButton
                    icon="folder-tree"
                    label="Organise the repository…"
                    on_press=move || {
                        app.dialogs.open(AppDialog::Folders(Some(REPOSITORY.to_owned())))
                    }
                />
            </div>
            {move || {
                tasks
                    .refusal
                    .get()
                    .map(|cause| {
                        view! {
                            <p class="refusal" role="alert">
                                {cause}
                            </p>
                        }
                    })
            }}
            {KINDS.map(branch)}
        }
        .into_any(),
    };
    view! {
        {objects}
        <Branch label="Linked in This Report">
            <ul data-empty="Nothing yet">
                <For
                    each=move || links.get()
                    key=RepositoryLink::clone
                    children=move |it| link(doc, it, known)
                />
            </ul>
            <div class="on-opening">
                <Checkbox label="Update on opening" checked=on_open on_change=set_on_open />
            </div>
        </Branch>
    }
}

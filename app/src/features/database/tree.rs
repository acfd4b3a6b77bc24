//! The sources to choose from: favourites, universes, files, and what each connection's database
//! holds.

use beryl_http_types::server::{ConnectionInfo, DatabaseObject, Driver, ObjectKind};
use beryl_model::{PanelQuery, Source, UNIVERSE};
use leptos::prelude::*;

use super::command::Subject;
use super::draft::{Draft, Inner};
use crate::browser::dom::step_focus;
use crate::browser::files;
use crate::browser::preferences;
use crate::browser::reading::SAMPLE_TABLES;
use crate::browser::server::route;
use crate::features::sign_in::SignInNotice;
use crate::ui::{Branch, Icon, IconButton, Tasks, grouped};
use crate::workspace::DataFile;
use crate::workspace::dialogs::AppDialog;

/// The most objects that one list shows. The filter finds the rest.
const SHOWN: usize = 300;
const KINDS: [(ObjectKind, &str, &str); 5] = [
    (ObjectKind::Table, "Tables", "table"),
    (ObjectKind::View, "Views", "view"),
    (ObjectKind::Procedure, "Stored Procedures", "cog"),
    (ObjectKind::Resource, "Lists", "globe"),
    (ObjectKind::Cube, "Cubes", "box"),
];

/// An object, and its connection.
type Placed = (String, DatabaseObject);

#[derive(Clone, Copy)]
struct Tree {
    draft: Draft,
    filter: RwSignal<String>,
    favourites: RwSignal<Vec<Placed>>,
}

fn source((connection, DatabaseObject { schema, name, kind }): Placed) -> Source {
    match kind {
        ObjectKind::Procedure => {
            Source::Procedure { connection, database: None, schema, name, arguments: Vec::new() }
        }
        ObjectKind::Resource => Source::Resource { connection, name, key: Vec::new() },
        _ => Source::table(connection, schema, name),
    }
}

fn action(icon: &'static str, label: impl Into<String>, press: impl Fn() + 'static) -> AnyView {
    view! {
        <li>
            <button type="button" class="row" on:click=move |_| press()>
                <Icon name=icon />
                <span>{label.into()}</span>
            </button>
        </li>
    }
    .into_any()
}

impl Tree {
    fn admits(self, name: &str) -> bool {
        name.to_lowercase().contains(self.filter.read().to_lowercase().trim())
    }

    fn object(self, placed: Placed, says_where: bool) -> AnyView {
        let draft = self.draft;
        let name = placed.1.name.clone();
        let kind = placed.1.kind;
        let place = says_where.then(|| placed.0.clone());
        let placed = StoredValue::new(placed);
        let is_favourite = move || self.favourites.read().contains(&placed.read_value());
        let toggle = move |_| match untrack(is_favourite) {
            true => self.favourites.write().retain(|other| *other != *placed.read_value()),
            false => self.favourites.write().push(placed.get_value()),
        };
        let browse = move || draft.inner.set(Some(Inner::Browse(source(placed.get_value()))));
        let browsing = format!("Browse {name}");
        let starring = format!("Favourite {name}");
        view! {
            <li>
                <button
                    type="button"
                    class="row"
                    on:click=move |event| {
                        if event.detail() < 2 {
                            draft.choose(source(placed.get_value()));
                        }
                    }
                >
                    <Icon name=KINDS[kind as usize].2 />
                    <span>{name}</span>
                    {place.map(|place| view! { <small>{place}</small> })}
                </button>
                {(kind != ObjectKind::Procedure)
                    .then(|| {
                        view! { <IconButton icon="scan-search" label=browsing on_press=browse /> }
                    })}
                <button
                    type="button"
                    class="icon-button star"
                    title="Favourite"
                    aria-label=starring
                    aria-pressed=move || is_favourite().to_string()
                    on:click=toggle
                >
                    <Icon name="star" />
                </button>
            </li>
        }
        .into_any()
    }

    /// The objects of one schema, by their kinds.
    fn schema(self, connection: &str, objects: &[DatabaseObject]) -> AnyView {
        let kind = |objects: &[DatabaseObject]| {
            let rows = objects
                .iter()
                .take(SHOWN)
                .map(|it| self.object((connection.to_owned(), it.clone()), false));
            let more = objects.len().checked_sub(SHOWN + 1).map(|more| grouped(more as u32 + 1));
            view! {
                <h4>{KINDS[objects[0].kind as usize].1}</h4>
                <ul>{rows.collect_view()}</ul>
                {more
                    .map(|more| {
                        view! {
                            <p class="hint">{format!("{more} more. The filter finds them.")}</p>
                        }
                    })}
            }
        };
        objects.chunk_by(|a, b| a.kind == b.kind).map(kind).collect_view().into_any()
    }

    /// The tables or sheets of a file that the user has chosen before.
    fn file(self, DataFile { file, tables, .. }: DataFile) -> AnyView {
        let label = file.name.clone();
        let known = StoredValue::new_local((file, tables));
        let row = move |name: String| {
            action("table", name.clone(), move || {
                self.draft.choose_file(known.get_value().0, Some(name.clone()))
            })
        };
        let rows = move || {
            known
                .get_value()
                .1
                .into_iter()
                .filter(|it| self.admits(it))
                .take(SHOWN)
                .map(row)
                .collect_view()
        };
        view! {
            <Branch label>
                <ul>{rows}</ul>
            </Branch>
        }
        .into_any()
    }

    /// It asks the database when it is first shown.
    fn contents(self, connection: String, driver: Driver) -> AnyView {
        let draft = self.draft;
        let connection = StoredValue::new(connection);
        let tasks = Tasks::new(draft.doc.app.server);
        let objects = RwSignal::new(Vec::<DatabaseObject>::new());
        tasks.run(async move {
            objects.set(tasks.client().get(&route(&connection.get_value(), "/objects")).await?);
            Ok(())
        });
        let add_command = move || {
            let source = Source::Command { connection: connection.get_value(), sql: String::new() };
            let subject =
                Subject { source, replaced: draft.moving.get_untracked(), arguments: Vec::new() };
            draft.inner.set(Some(Inner::Command(subject)));
        };
        let schemas = move || {
            let found: Vec<_> =
                objects.get().into_iter().filter(|it| self.admits(&it.name)).collect();
            let schemas: Vec<_> =
                found.chunk_by(|a, b| a.schema == b.schema).map(<[_]>::to_vec).collect();
            let closed = schemas.len() > 1 && found.len() > 40;
            let schema = move |objects: Vec<DatabaseObject>| match objects[0].schema.clone() {
                None => self.schema(&connection.read_value(), &objects),
                Some(label) => view! {
                    <Branch label closed>
                        {self.schema(&connection.read_value(), &objects)}
                    </Branch>
                }
                .into_any(),
            };
            schemas.into_iter().map(schema).collect_view()
        };
        view! {
            <div class="nested">
                <ul>
                    {(!driver.is_service())
                        .then(|| action("square-terminal", "Add Command…", add_command))}
                </ul>
                <p class="hint" hidden=move || !tasks.is_busy()>
                    "Connecting…"
                </p>
                {move || {
                    tasks
                        .refusal
                        .get()
                        .map(|cause| {
                            view! {
                                <p class="failed" role="alert">
                                    {cause}
                                </p>
                            }
                        })
                }}
                {schemas}
            </div>
        }
        .into_any()
    }
}

#[component]
pub fn Sources(draft: Draft) -> impl IntoView {
    let server = draft.doc.app.server;
    let filter = RwSignal::new(String::new());
    let favourites = preferences::remembered("favourites", Vec::new());
    let tree = Tree { draft, filter, favourites };
    let starred = move || {
        let found = favourites.get().into_iter().filter(|placed| tree.admits(&placed.1.name));
        found.map(|placed| tree.object(placed, true)).collect_view()
    };
    let has_favourites = Memo::new(move |_| !favourites.read().is_empty());
    let connection = move |ConnectionInfo { name, driver, .. }| {
        let closed = server.connections.read_untracked().len() > 1;
        view! {
            <Branch label=name.clone() closed>
                {tree.contents(name.clone(), driver)}
            </Branch>
        }
    };
    let connections =
        move || server.connections.get().into_iter().filter(|it| it.driver != Driver::Xmla);
    let universe = move |name: String| {
        let query = Box::new(PanelQuery::of(Vec::new(), Default::default()));
        let source = Source::Universe { connection: format!("{UNIVERSE}{name}"), query };
        action("orbit", name, move || {
            let source = source.clone();
            let replaced = draft.moving.get_untracked();
            draft.inner.set(Some(Inner::Command(Subject {
                source,
                replaced,
                arguments: Vec::new(),
            })));
        })
    };
    let universes = move || {
        let names =
            server.universes.get().into_iter().map(|it| it.name).filter(|name| tree.admits(name));
        let names: Vec<_> = names.collect();
        let is_any = !names.is_empty();
        let names = StoredValue::new(names);
        is_any.then(|| {
            view! {
                <Branch label="Universes">
                    <ul>{names.get_value().into_iter().map(universe).collect_view()}</ul>
                </Branch>
            }
        })
    };
    let manage = move || {
        server.user().filter(|user| user.is_administrator).map(|_| {
            [
                action("plug", "Manage connections…", move || {
                    draft.doc.app.dialogs.open(AppDialog::Connections)
                }),
                action("orbit", "Manage universes…", move || {
                    draft.doc.app.dialogs.open(AppDialog::Universes)
                }),
            ]
        })
    };
    let add_file = move || {
        files::choose(files::DATA, false, move |chosen| {
            chosen.into_iter().for_each(|file| draft.choose_file(file, None))
        })
    };
    let sample = move |&(name, _): &(&'static str, &str)| {
        action("table", name, move || {
            draft.tasks.run(async move {
                draft.choose_file(files::fetch(&format!("samples/data/{name}.csv")).await?, None);
                Ok(())
            })
        })
    };
    let samples = move || {
        SAMPLE_TABLES.iter().filter(|sample| tree.admits(sample.0)).map(sample).collect_view()
    };
    view! {
        <section class="available" aria-label="Available sources">
            <label class="search">
                <Icon name="search" />
                <input
                    type="search"
                    placeholder="Filter by name"
                    aria-label="Filter by name"
                    autofocus
                    bind:value=filter
                />
            </label>
            <div class="sources" on:keydown=|event| _ = step_focus(&event, ".sources", ".row")>
                {move || {
                    has_favourites
                        .get()
                        .then(|| {
                            view! {
                                <Branch label="Favourites">
                                    <ul>{starred}</ul>
                                </Branch>
                            }
                        })
                }}
                {universes}
                <For each=connections key=|it| format!("{it:?}") children=connection />
                {move || {
                    draft
                        .doc
                        .app
                        .data_files
                        .get()
                        .into_iter()
                        .map(|known| tree.file(known))
                        .collect_view()
                }}
                <Branch label="Sample files" closed=true>
                    <ul>{samples}</ul>
                </Branch>
                <ul class="other-sources">
                    {action("file-plus", "Add a file…", add_file)}{manage}
                </ul>
                <SignInNotice app=draft.doc.app />
            </div>
        </section>
    }
}

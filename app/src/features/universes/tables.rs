//! The universe editor's first tabs: its database, its tables and their joins.

use beryl_editor::universes;
use beryl_http_types::server::{DatabaseObject, Description, ObjectKind};
use beryl_model::{Source, TableDef};
use beryl_query_model::query::QueryTable;
use beryl_query_model::universe::UniverseJoin;
use leptos::prelude::*;

use super::editor::Form;
use crate::browser::server::route;
use crate::browser::worker::Failure;
use crate::ui::{Bind, Icon, IconButton, Labelled, TextInput, count, named, picking};

async fn describe(
    form: Form,
    name: &str,
    mut source: Source,
) -> Result<(TableDef, Description), Failure> {
    let path = route(&form.universe.read_untracked().connection, "/describe");
    let description: Description =
        form.tasks.client().post(&path, &QueryTable::new(name, source.clone())).await?;
    source.set_key(description.key.clone());
    Ok((
        TableDef { name: name.to_owned(), source, fields: description.fields.clone() },
        description,
    ))
}

async fn add(
    form: Form,
    DatabaseObject { schema, name, .. }: DatabaseObject,
) -> Result<(), Failure> {
    let known = form.universe.get_untracked();
    let mut keys = Vec::new();
    let source = Source::table(known.connection, schema, name.clone());
    let (table, own) = describe(form, &name, source).await?;
    keys.push((table.source.clone(), own.foreign_keys));
    for other in known.tables {
        keys.push((
            other.source.clone(),
            describe(form, &other.name, other.source).await?.1.foreign_keys,
        ));
    }
    form.universe.update(|universe| universes::add_table(universe, table, &keys));
    Ok(())
}

/// Reads the columns again. A key that was set by hand stays.
async fn reread(form: Form, table: Bind<TableDef>) -> Result<(), Failure> {
    let Some(old) = table.value.get_untracked() else { return Ok(()) };
    let (new, _) = describe(form, &old.name, old.source).await?;
    form.universe
        .write()
        .tables
        .iter_mut()
        .filter(|it| it.name == new.name)
        .for_each(|it| it.fields.clone_from(&new.fields));
    Ok(())
}

pub(super) fn table_names(form: Form) -> Memo<Vec<(String, String)>> {
    Memo::new(move |_| named(form.universe.read().tables.iter().map(|it| it.name.clone())))
}

fn field_names(form: Form, table: &str) -> Vec<(String, String)> {
    named(
        form.universe
            .read()
            .table(table)
            .iter()
            .flat_map(|it| &it.fields)
            .map(|it| it.name.clone()),
    )
}

fn table(form: Form, table: Bind<TableDef>) -> AnyView {
    let name = Signal::derive(move || table.value.get().map(|it| it.name).unwrap_or_default());
    let on_change = Callback::new(move |new: String| {
        form.edit(|it| universes::rename_table(it, &name.get_untracked(), new.trim()))
    });
    let about = move || {
        table.value.get().map(|it| {
            format!("{}, {}", it.source.describe(), count(it.fields.len() as u32, "column"))
        })
    };
    let key = table.view(|it| Some(it.source.key()?.to_vec()), |it, key| it.source.set_key(key));
    let part = move |index: usize, field: Bind<String>| {
        view! {
            <li class="value-chip">
                {move || field.value.get()}
                <IconButton
                    icon="x"
                    label="Take out of the key"
                    on_press=move || key.update(|all| drop(all.remove(index)))
                />
            </li>
        }
        .into_any()
    };
    let extend =
        move |field| key.update(|all| all.extend(Some(field).filter(|it| !all.contains(it))));
    let make_class = move |_| {
        table
            .value
            .get_untracked()
            .into_iter()
            .for_each(|table| universes::add_class(&mut form.universe.write(), &table))
    };
    let has_class = move || {
        let start = format!("{{{}.", name.get());
        form.universe.read().objects().any(|it| it.sql.starts_with(&start))
    };
    view! {
        <li class="chosen-table" aria-label=name>
            <Icon name="table" />
            <TextInput label="Alias" value=name on_change />
            <small>{about}</small>
            <ul class="key" aria-label="Key">
                {key.each(part)}
            </ul>
            {picking("Key", move || field_names(form, &name.get()), extend)}
            <button type="button" class="button" disabled=has_class on:click=make_class>
                "Make a class"
            </button>
            <span class="reorder">
                <IconButton
                    icon="refresh-cw"
                    label="Read its columns again"
                    on_press=move || form.tasks.run(reread(form, table))
                />
                <IconButton
                    icon="trash-2"
                    label="Remove"
                    on_press=move || {
                        form.edit(|it| universes::remove_table(it, &name.get_untracked()))
                    }
                />
            </span>
        </li>
    }
    .into_any()
}

pub(super) fn tables(form: Form) -> AnyView {
    let connection = form.bind().view(
        |it| Some(it.connection),
        |it, name: String| {
            it.tables.iter_mut().for_each(|table| {
                table.source = beryl_editor::relocation::moved(&table.source, &name, &[])
            });
            it.connection = name;
        },
    );
    let databases = Memo::new(move |_| {
        named(
            form.app
                .server
                .connections
                .get()
                .into_iter()
                .filter(|it| !it.driver.is_service())
                .map(|it| it.name),
        )
    });
    let path =
        move || connection.value.get().filter(|it| !it.is_empty()).map(|it| route(&it, "/objects"));
    let objects = form.app.fetched::<Vec<DatabaseObject>>(form.tasks, path);
    let offered = move || {
        let all = objects.get().into_iter().flatten().filter(|it| it.kind <= ObjectKind::View);
        all.map(|it| {
            (it.clone(), it.schema.into_iter().chain([it.name]).collect::<Vec<_>>().join("."))
        })
        .collect()
    };
    let name = form.name;
    view! {
        <div class="fields paired">
            <Labelled label="Name">
                <input
                    type="text"
                    autocomplete="off"
                    placeholder="What reports call it"
                    disabled=move || form.stored.read().is_some()
                    bind:value=name
                />
            </Labelled>
            <Labelled label="Database">{connection.choose("Database", databases)}</Labelled>
        </div>
        <section class="chosen" aria-label="Tables">
            <header>
                <h3>"Tables"</h3>
                {picking("Add a table", offered, move |object| form.tasks.run(add(form, object)))}
            </header>
            <ol data-empty="Choose a database, and add its tables. Their foreign keys become joins.">
                {form.bind().part(|it| &mut it.tables).each(move |_, one| table(form, one))}
            </ol>
        </section>
    }
    .into_any()
}

pub(super) fn joins(form: Form) -> AnyView {
    let all = form.bind().part(|it| &mut it.joins);
    let tables = table_names(form);
    let join = move |index: usize, join: Bind<UniverseJoin>| {
        let from = join.part(|it| &mut it.from);
        let to = join.part(|it| &mut it.to);
        let on = join.part(|it| &mut it.on);
        let [own, other] = [from, to].map(|table| {
            Memo::new(move |_| field_names(form, &table.value.get().unwrap_or_default()))
        });
        let pair = move |at: usize, pair: Bind<(String, String)>| {
            view! {
                <span class="operand">
                    {if at == 0 { "on" } else { "and" }}
                    {pair.part(|it| &mut it.0).choose("Column of the many", own)}"="
                    {pair.part(|it| &mut it.1).choose("Column of the one", other)}
                    {(at > 0)
                        .then(|| {
                            view! {
                                <IconButton
                                    icon="x"
                                    label="Remove these columns"
                                    on_press=move || on.update(|all| drop(all.remove(at)))
                                />
                            }
                        })}
                </span>
            }
            .into_any()
        };
        view! {
            <li aria-label=move || join.value.get().map(|it| it.name())>
                <div class="filter">
                    "Many"{from.choose("Many", tables)}"to one"{to.choose("One", tables)}
                    {on.each(pair)}
                    <IconButton
                        icon="plus"
                        label="Add columns"
                        on_press=move || on.update(|all| all.push(Default::default()))
                    />
                </div>
                {all.remove_button(index, "Remove")}
            </li>
        }
        .into_any()
    };
    view! {
        <section class="chosen" aria-label="Joins">
            <header>
                <h3>"Joins"</h3>
                {all
                    .add_button(
                        "Add a join",
                        || Some(UniverseJoin {
                            on: vec![Default::default()],
                            ..UniverseJoin::default()
                        }),
                    )}
            </header>
            <ol data-empty="A join says that many rows of one table refer to a row of another. That is how \
            totals are kept from being counted twice.">{all.each(join)}</ol>
        </section>
    }
    .into_any()
}

//! The Database Expert: which tables a report reads, how they are linked, and where they are.

use beryl_editor::relocation::{PlacedTable, placed_tables};
use beryl_editor::tables;
use beryl_model::{Source, TableDef};
use leptos::prelude::*;

use super::browse::Browse;
use super::changes::MapFields;
use super::command::{CommandEditor, Subject};
use super::draft::{Draft, Inner};
use super::links::Links;
use super::query_panel::QueryPanel;
use super::tree::Sources;
use crate::browser::files;
use crate::ui::{Choose, Footer, Icon, IconButton, ModalFrame, TextInput, count};
use crate::workspace::dialogs::DatabaseTab;
use crate::workspace::doc::Doc;

pub(super) fn source_icon(source: &Source) -> &'static str {
    match source {
        Source::File { .. } => "file",
        Source::Table { .. } => "table",
        Source::Command { .. } => "square-terminal",
        Source::Procedure { .. } => "cog",
        Source::Resource { .. } => "globe",
        Source::Universe { .. } => "orbit",
        Source::Cube { .. } => "box",
        Source::DataSet { .. } => "braces",
    }
}

fn about(table: &TableDef) -> String {
    let part =
        table.source.read_options().table.map(|part| format!("{part} in ")).unwrap_or_default();
    format!("{part}{}, {}", table.source.describe(), count(table.fields.len() as u32, "field"))
}

fn chosen_table(draft: Draft, table: TableDef) -> AnyView {
    let name = table.name.clone();
    let icon = source_icon(&table.source);
    let about = about(&table);
    let is_fetched = !table.source.is_local();
    let is_written = matches!(table.source, Source::Command { .. } | Source::Universe { .. });
    let table = StoredValue::new(table);
    let on_change =
        Callback::new(move |new: String| draft.rename(&table.get_value().name, new.trim()));
    let browse = move || draft.inner.set(Some(Inner::Browse(table.get_value().source)));
    let edit = move || {
        let TableDef { name, source, .. } = table.get_value();
        draft.inner.set(Some(Inner::Command(Subject {
            source,
            replaced: Some(name),
            arguments: Vec::new(),
        })));
    };
    let remove = move || _ = draft.edit(|report| tables::remove(report, &table.get_value().name));
    let [alias, editing, browsing, removing] =
        ["Alias of", "Edit", "Browse", "Remove"].map(|it| format!("{it} {name}"));
    view! {
        <li class="chosen-table">
            <Icon name=icon />
            <TextInput label=alias value=name on_change />
            <small title=about.clone()>{about.clone()}</small>
            <span class="reorder">
                {is_written
                    .then(|| view! { <IconButton icon="pencil" label=editing on_press=edit /> })}
                {is_fetched
                    .then(|| {
                        view! { <IconButton icon="scan-search" label=browsing on_press=browse /> }
                    })} <IconButton icon="trash-2" label=removing on_press=remove />
            </span>
        </li>
    }
    .into_any()
}

fn chosen_tables(draft: Draft) -> AnyView {
    let each = move || draft.report.read().tables.clone();
    view! {
        <section class="chosen" aria-label="Selected tables">
            <h3>"Selected tables"</h3>
            <ol data-empty="Click a table on the left to add it.">
                <For each key=TableDef::clone children=move |table| chosen_table(draft, table) />
            </ol>
        </section>
    }
    .into_any()
}

/// Moves all the tables of one connection to another.
fn move_connection(draft: Draft, from: String) -> AnyView {
    let connections = draft.doc.app.server.connections;
    let options = Signal::derive(move || {
        connections.get().into_iter().map(|it| (it.name.clone(), it.name)).collect::<Vec<_>>()
    });
    let label = format!("Move every table of {from} to");
    let from = StoredValue::new(from);
    let on_change =
        Callback::new(move |to| draft.tasks.run(draft.move_connection(from.get_value(), to)));
    let to_file = move |_| {
        files::choose(files::DATA, false, move |mut chosen| {
            if let Some(file) = chosen.pop() {
                draft.tasks.run(draft.move_to_file(from.get_value(), file));
            }
        })
    };
    view! {
        <p class="sentence">
            {label.clone()}<Choose label options value=Signal::stored(None) acts=true on_change />
            "or to" <button type="button" class="button" on:click=to_file>
                "an Access or other file…"
            </button>
        </p>
    }
    .into_any()
}

fn locations(draft: Draft) -> AnyView {
    let row = move |PlacedTable { path, label, table }| {
        let own = StoredValue::new((path, table.name.clone()));
        let is_chosen = move || {
            let (path, name) = own.get_value();
            (draft.moving.get() == Some(name) && draft.moving_in.get() == path).to_string()
        };
        let choose = move |_| {
            let (path, name) = own.get_value();
            draft.moving_in.set(path);
            draft.moving.set(Some(name));
        };
        view! {
            <li>
                <button type="button" class="row" aria-pressed=is_chosen on:click=choose>
                    <Icon name=source_icon(&table.source) />
                    <span>{label}</span>
                    <small>{about(&table)}</small>
                </button>
            </li>
        }
    };
    let connections = move || {
        let report = draft.report.read();
        let names: std::collections::BTreeSet<_> = report
            .with_subreports()
            .into_iter()
            .flat_map(|it| &it.tables)
            .filter_map(|it| it.source.connection())
            .collect();
        names.into_iter().map(|name| move_connection(draft, name.to_owned())).collect_view()
    };
    view! {
        <section class="available locations" aria-label="Current sources">
            <h3>"Choose a table here, then click its new source on the left"</h3>
            <ul>
                <For
                    each=move || placed_tables(&draft.report.read())
                    key=PlacedTable::clone
                    children=row
                />
            </ul>
            {connections}
        </section>
    }
    .into_any()
}

#[component]
pub fn DatabaseExpert(doc: Doc, tab: DatabaseTab) -> impl IntoView {
    let draft = Draft::new(doc);
    let shown = RwSignal::new(tab);
    let tasks = draft.tasks;
    doc.app.server.refresh_soon();
    let show = move |tab: DatabaseTab| {
        let first = placed_tables(&draft.report.read_untracked()).into_iter().next();
        let first = first.filter(|_| tab == DatabaseTab::Location);
        draft.moving.set(first.as_ref().map(|it| it.table.name.clone()));
        draft.moving_in.set(first.map(|it| it.path).unwrap_or_default());
        tasks.refusal.set(None);
        shown.set(tab);
    };
    show(tab);
    let dropped = std::mem::take(&mut *doc.files_to_link().write_value());
    if !dropped.is_empty() {
        tasks.run(draft.add_files(dropped));
    }
    // As in Crystal, links that were made by themselves are shown before they take effect.
    let seen = StoredValue::new(draft.report.read_untracked().tables.len());
    let tables = Memo::new(move |_| draft.report.read().tables.len());
    let on_close = Callback::new(move |()| doc.close_dialog());
    let on_ok = Callback::new(move |()| match tables.get_untracked() > seen.get_value().max(1) {
        true if shown.get_untracked() != DatabaseTab::Links => show(DatabaseTab::Links),
        _ => tasks.run(draft.finish("Database Expert")),
    });
    Effect::new(move || {
        if shown.get() == DatabaseTab::Links {
            seen.set_value(tables.get());
        }
    });

    let button =
        move |(tab, label, icon, least): (DatabaseTab, &'static str, &'static str, usize)| {
            view! {
                <button
                    type="button"
                    role="tab"
                    aria-selected=move || (shown.get() == tab).to_string()
                    disabled={move || {
                        tab != DatabaseTab::Location && tables.get() < least
                            || placed_tables(&draft.report.read()).len() < least
                    }}
                    on:click=move |_| show(tab)
                >
                    <Icon name=icon />
                    {label}
                </button>
            }
        };
    let tabs = [
        (DatabaseTab::Data, "Data", "table", 0),
        (DatabaseTab::Links, "Links", "link", 2),
        (DatabaseTab::Location, "Location", "map-pin", 1),
    ];
    let inner = move || {
        draft.inner.get().map(|inner| match inner {
            Inner::Command(Subject {
                source: Source::Universe { connection, query },
                replaced,
                ..
            }) => view! { <QueryPanel draft connection query=*query replaced /> }.into_any(),
            Inner::Command(subject) => view! { <CommandEditor draft subject /> }.into_any(),
            Inner::Browse(source) => view! { <Browse draft source /> }.into_any(),
            Inner::MapFields(moves) => view! { <MapFields draft moves /> }.into_any(),
        })
    };
    view! {
        <ModalFrame
            title="Database Expert"
            icon="database"
            class="database-expert"
            on_close=doc.app.dialogs.ask_if_changed(move || draft.is_changed(), on_close)
            asks_first=true
        >
            <div class="tabs" role="tablist" aria-label="Database Expert">
                {tabs.map(button)}
            </div>
            <div class="modal-body chooser" hidden=move || shown.get() == DatabaseTab::Links>
                <Sources draft />
                {move || {
                    if shown.get() == DatabaseTab::Location {
                        locations(draft)
                    } else {
                        chosen_tables(draft)
                    }
                }}
            </div>
            {move || (shown.get() == DatabaseTab::Links).then(|| view! { <Links draft /> })}
            <Footer tasks on_close on_ok />
        </ModalFrame>
        {inner}
    }
}

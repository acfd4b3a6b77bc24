//! The Field Explorer: everything that can be placed on the report.

use beryl_editor::{Kinds, full_label};
use beryl_model::{FieldRef, FormulaPlace};
use beryl_value::Kind;
use leptos::prelude::*;
use web_sys::{MouseEvent, PointerEvent};

use crate::ui::{Branch, Icon, IconButton, field_icon};
use crate::workspace::dialogs::{DatabaseDialog, Dialog};
use crate::workspace::doc::typing::insert_into_typing;
use crate::workspace::doc::{Doc, data_fields, has_connection, other_fields};

#[derive(Clone, PartialEq, Eq, Hash)]
struct FieldRow {
    field: FieldRef,
    label: String,
    kind: Option<Kind>,
}

#[component]
pub fn Fields(doc: Doc) -> impl IntoView {
    let search = RwSignal::new(String::new());
    let entries = Memo::new(move |_| {
        let report = doc.report().get();
        let search = search.get().to_lowercase();
        let kinds = Kinds::new(&report);
        let entry = |field: FieldRef| {
            let label = match &field {
                FieldRef::Database { name, .. }
                | FieldRef::Formula(name)
                | FieldRef::Parameter(name)
                | FieldRef::RunningTotal(name) => name.clone(),
                _ => full_label(&report, &field),
            };
            FieldRow { kind: kinds.of(&field), label, field }
        };
        let all = data_fields(&report).into_iter().chain(other_fields(&report)).map(entry);
        all.filter(|entry| entry.label.to_lowercase().contains(search.trim())).collect::<Vec<_>>()
    });
    let used = Memo::new(move |_| {
        doc.report().with(|report| {
            report.objects().flat_map(|object| object.fields()).cloned().collect::<Vec<_>>()
        })
    });
    let list = move |belongs: Callback<FieldRef, bool>, empty: &'static str| {
        let each =
            move || entries.get().into_iter().filter(move |entry| belongs.run(entry.field.clone()));
        let empty = move || if search.read().is_empty() { empty } else { "No match" };
        view! {
            <ul data-empty=empty>
                <For each key=FieldRow::clone children=move |entry| row(doc, entry, used) />
            </ul>
        }
    };
    let tables = Memo::new(move |_| {
        doc.report()
            .with(|report| report.tables.iter().map(|table| table.name.clone()).collect::<Vec<_>>())
    });
    let table = move |name: String| {
        let label = name.clone();
        let belongs = Callback::new(
            move |field| matches!(field, FieldRef::Database { table, .. } if table == name),
        );
        let action = view! {
            <IconButton
                icon="database"
                label="Data source"
                on_press=move || doc.open(Dialog::DataSource)
            />
        }
        .into_any();
        view! {
            <Branch label action>
                {list(belongs, "This table has no fields.")}
            </Branch>
        }
    };
    let new_formula = move || {
        doc.open(Dialog::Workshop(Some(FormulaPlace::Field(
            doc.peek(|editor| editor.unused_formula_name()),
        ))))
    };
    let add_formula =
        view! { <IconButton icon="plus" label="New formula field" on_press=new_formula /> }
            .into_any();
    let is_formula = Callback::new(|field| matches!(field, FieldRef::Formula(_)));
    let add = move |label: &'static str, dialog: fn(Option<String>) -> Dialog| {
        view! { <IconButton icon="plus" label on_press=move || doc.open(dialog(None)) /> }
            .into_any()
    };
    let is_connected = Memo::new(move |_| {
        doc.report().with(|it| has_connection(it) || !it.sql_expressions.is_empty())
    });
    let is_sql = Callback::new(
        |field| matches!(field, FieldRef::Database { table, .. } if table == FieldRef::SQL),
    );
    let is_parameter = Callback::new(|field| matches!(field, FieldRef::Parameter(_)));
    let is_running = Callback::new(|field| matches!(field, FieldRef::RunningTotal(_)));
    let is_total =
        Callback::new(|field| matches!(field, FieldRef::GroupName(_) | FieldRef::Summary(_)));
    let is_special = Callback::new(|field| matches!(field, FieldRef::Special(_)));
    view! {
        <label class="search">
            <Icon name="search" />
            <input
                type="search"
                placeholder="Find a field"
                aria-label="Find a field"
                bind:value=search
            />
        </label>
        {move || {
            tables
                .read()
                .is_empty()
                .then(|| {
                    view! {
                        <div class="empty-state">
                            <p>"This report has no data yet."</p>
                            <button
                                type="button"
                                class="button primary"
                                on:click=move |_| doc.open(Dialog::DataSource)
                            >
                                <Icon name="database" />
                                "Add data…"
                            </button>
                        </div>
                    }
                })
        }}
        <For each=move || tables.get() key=String::clone children=table />
        <Branch label="Formula Fields" action=add_formula>
            {list(is_formula, "None yet")}
        </Branch>
        {move || {
            is_connected
                .get()
                .then(|| {
                    view! {
                        <Branch
                            label="SQL Expression Fields"
                            action=add("New SQL Expression", sql_dialog)
                        >
                            {list(is_sql, "None yet")}
                        </Branch>
                    }
                })
        }}
        <Branch label="Parameter Fields" action=add("New parameter", Dialog::Parameter)>
            {list(is_parameter, "None yet")}
        </Branch>
        <Branch label="Running Total Fields" action=add("New running total", Dialog::RunningTotal)>
            {list(is_running, "None yet")}
        </Branch>
        <Branch label="Groups and Totals">{list(is_total, "None yet")}</Branch>
        <Branch label="Special Fields">{list(is_special, "")}</Branch>
    }
}

fn sql_dialog(name: Option<String>) -> Dialog {
    Dialog::Database(DatabaseDialog::Expression(name))
}

/// Drag it to the sheet; or double-click, or press Enter, to put it in the next free place.
fn row(
    doc: Doc,
    FieldRow { field, label, kind }: FieldRow,
    used: Memo<Vec<FieldRef>>,
) -> impl IntoView {
    let dialog = match &field {
        FieldRef::Formula(name) => Some(Dialog::Workshop(Some(FormulaPlace::Field(name.clone())))),
        FieldRef::Database { table, name } if table == FieldRef::SQL => {
            Some(sql_dialog(Some(name.clone())))
        }
        FieldRef::Parameter(name) => Some(Dialog::Parameter(Some(name.clone()))),
        FieldRef::RunningTotal(name) => Some(Dialog::RunningTotal(Some(name.clone()))),
        _ => None,
    };
    let edit = dialog.map(|dialog| {
        view! {
            <IconButton
                icon="pencil"
                label=format!("Edit {label}")
                on_press=move || doc.open(dialog.clone())
            />
        }
    });
    let tip = format!("{field}: {}", kind.map_or("has an error", Kind::name));
    let field = StoredValue::new(field);
    let insert = move || match doc.typing().get_untracked() {
        Some(_) => insert_into_typing(doc, &field.get_value()),
        None => doc.edit(|editor| editor.insert_field(field.get_value())),
    };
    let carry = move |event: PointerEvent| {
        if event.button() == 0 {
            doc.act(|editor| editor.carry(field.get_value()));
        }
    };
    // The caret must stay in a text object that is being typed in.
    let keep_caret = move |event: MouseEvent| {
        doc.typing().get_untracked().into_iter().for_each(|_| event.prevent_default())
    };
    view! {
        <li>
            <button
                type="button"
                class="row field"
                title=tip
                on:pointerdown=carry
                on:mousedown=keep_caret
                on:click=move |event| {
                    if matches!(event.detail(), 0 | 2) {
                        insert();
                    }
                }
            >
                <Icon name=field_icon(kind) />
                <span>{label}</span>
                <i class="used" hidden=move || !used.read().contains(&field.read_value()) />
            </button>
            {edit}
        </li>
    }
}

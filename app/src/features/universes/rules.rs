//! The universe editor's tabs for ready-made filters, and for who may see which rows and objects.

use beryl_folders::{EVERYONE, Holder};
use beryl_query_model::universe::{ColumnRule, ReadyMade, RowRule};
use leptos::prelude::*;

use super::Filtering;
use super::editor::Form;
use super::tables::table_names;
use crate::ui::Bind;

fn filtering(form: Form) -> Filtering {
    Filtering {
        universe: form.universe.into(),
        parameters: None,
        dragged: RwSignal::new(None),
        suggest: None,
    }
}

pub(super) fn filters(form: Form) -> AnyView {
    let all = form.bind().part(|it| &mut it.filters);
    let filtering = filtering(form);
    let filter = move |index: usize, ready: Bind<ReadyMade>| {
        view! {
            <li>
                <div class="filter">
                    {ready.part(|it| &mut it.name).input("Filter name", "What authors call it")}
                    {filtering.group(ready.part(|it| &mut it.filters), 0)}
                </div>
                {all.remove_button(index, "Remove")}
            </li>
        }
        .into_any()
    };
    view! {
        <section class="chosen" aria-label="Ready-made filters">
            <header>
                <h3>"Ready-made filters"</h3>
                {all.add_button("Add a ready-made filter", || Some(ReadyMade::default()))}
            </header>
            <ol data-empty="Authors use these by name.">{all.each(filter)}</ol>
        </section>
    }
    .into_any()
}

pub(super) fn rules(form: Form) -> AnyView {
    let rows = form.bind().part(|it| &mut it.row_rules);
    let columns = form.bind().part(|it| &mut it.column_rules);
    let tables = table_names(form);
    let filtering = filtering(form);
    let holders = form.app.fetched::<Vec<Holder>>(form.tasks, || Some("holders".to_owned()));
    let groups = Memo::new(move |_| {
        holders
            .get()
            .into_iter()
            .flatten()
            .filter(|it| it.is_group)
            .map(|it| (it.id, it.name))
            .collect::<Vec<_>>()
    });
    let row = move |index: usize, rule: Bind<RowRule>| {
        view! {
            <li>
                <div class="filter">
                    {rule.part(|it| &mut it.group).choose("Group", groups)}"sees only the rows of"
                    {rule.part(|it| &mut it.table).choose("Table", tables)}"where"
                    {rule
                        .part(|it| &mut it.sql)
                        .code(
                            "Condition",
                            "{Customers.Country} = 'France', or {Staff.Login} = {?User}",
                        )}
                </div>
                {rows.remove_button(index, "Remove")}
            </li>
        }
        .into_any()
    };
    let column = move |index: usize, rule: Bind<ColumnRule>| {
        view! {
            <li>
                <div class="filter">
                    {rule.part(|it| &mut it.group).choose("Group", groups)}"cannot use"
                    {filtering.object(rule.part(|it| &mut it.object), "Object", |_| true)}
                </div>
                {columns.remove_button(index, "Remove")}
            </li>
        }
        .into_any()
    };
    view! {
        <section class="chosen" aria-label="Row rules">
            <header>
                <h3>"Rows"</h3>
                {rows
                    .add_button(
                        "Add a row rule",
                        || Some(RowRule {
                            group: EVERYONE.to_owned(),
                            ..RowRule::default()
                        }),
                    )}
            </header>
            <ol data-empty="A rule also holds for the tables that refer to its table.">
                {rows.each(row)}
            </ol>
        </section>
        <section class="chosen" aria-label="Column rules">
            <header>
                <h3>"Objects"</h3>
                {columns
                    .add_button(
                        "Add a column rule",
                        || Some(ColumnRule {
                            group: EVERYONE.to_owned(),
                            ..ColumnRule::default()
                        }),
                    )}
            </header>
            <ol data-empty="Everyone who may view the universe can use all its objects.">
                {columns.each(column)}
            </ol>
        </section>
        <p class="hint">
            "Rules do not bind administrators. Someone with the right to use the database's own \
             connection can read it without the universe."
        </p>
    }
    .into_any()
}

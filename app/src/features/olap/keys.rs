//! The OLAP Expert's second tab: where totals go, sorts, filters, and what has been hidden.

use beryl_model::{CubeFilter, CubeKey, CubeOrder, CubeSort, CubeTest, CubeTotals, Members, Way};
use leptos::prelude::*;

use super::expert::Expert;
use super::members::tree;
use crate::ui::{Bind, Icon, Row, labelled, named, options};

const WAYS: [(Way, &str); 2] = [(Way::Rows, "Rows"), (Way::Columns, "Columns")];

/// The member of one dimension at which a key takes its values.
fn anchor(expert: Expert, at: Bind<Members>, dimension: String) -> AnyView {
    let name = StoredValue::new(dimension);
    let is_open = RwSignal::new(false);
    let own = move || at.value.get()?.remove(&*name.read_value());
    let tick = Callback::new(move |(path, is_ticked): (String, bool)| {
        at.update(|at| {
            drop(if is_ticked {
                at.insert(name.get_value(), path)
            } else {
                at.remove(&*name.read_value())
            })
        });
        is_open.set(false);
    });
    let chosen = Signal::derive(move || Vec::from_iter(own()));
    view! {
        <Row label="At">
            <button
                type="button"
                class="button member-list"
                aria-expanded=move || is_open.get().to_string()
                on:click=move |_| is_open.update(|it| *it = !*it)
            >
                <span>
                    {move || {
                        format!(
                            "{}: {}",
                            name.get_value(),
                            own().unwrap_or("the first that is shown".to_owned()),
                        )
                    }}
                </span>
                <Icon name="chevron-down" />
            </button>
        </Row>
        {move || is_open.get().then(|| untrack(|| tree(expert, name.get_value(), chosen, tick)))}
    }
    .into_any()
}

/// `how` is the rest of its first line.
fn key(expert: Expert, key: Bind<CubeKey>, how: AnyView, remove: AnyView) -> AnyView {
    let measures = Signal::derive(move || {
        named(expert.choice.get().view.measures.into_iter().map(|it| it.field.name))
    });
    let of = key.part(|it| &mut it.of);
    let at = key.part(|it| &mut it.at);
    let others = move || {
        let place = of.value.get().unwrap_or_default().other().into();
        expert.choice.read().view.on(place).map(|axis| axis.name.clone()).collect::<Vec<_>>()
    };
    view! {
        <li class="cube-key">
            {of.choose("Of", options(WAYS))}"by"
            {key.part(|it| &mut it.measure).choose("Measure", measures)}{how}{remove}
            <div class="more">
                <For each=others key=String::clone children=move |name| anchor(expert, at, name) />
            </div>
        </li>
    }
    .into_any()
}

pub(super) fn view(expert: Expert) -> AnyView {
    let view = expert.view();
    let sorts = view.part(|it| &mut it.sorts);
    let filters = view.part(|it| &mut it.filters);
    let hidden = view.part(|it| &mut it.hidden);
    let usual = move || {
        let measure = expert.choice.read_untracked().view.measures.first()?.field.name.clone();
        Some(CubeKey { of: Way::Rows, measure, at: Members::new() })
    };
    let sort = move |index: usize, sort: Bind<CubeSort>| {
        let order = sort
            .part(|it| &mut it.order)
            .choose("Order", labelled(CubeOrder::ALL, CubeOrder::label));
        key(expert, sort.part(|it| &mut it.by), order, sorts.remove_button(index, "Remove"))
    };
    let filter = move |index: usize, filter: Bind<CubeFilter>| {
        let test =
            filter.part(|it| &mut it.test).choose("Keep", labelled(CubeTest::ALL, CubeTest::label));
        let how = view! {
            {test}
            {filter.part(|it| &mut it.value).input("Number", "")}
        }
        .into_any();
        key(expert, filter.part(|it| &mut it.by), how, filters.remove_button(index, "Remove"))
    };
    let left_out = move |index: usize, members: Bind<Members>| {
        let said = move || {
            members.value.get().unwrap_or_default().into_values().collect::<Vec<_>>().join(" with ")
        };
        view! {
            <li>
                <strong>{said}</strong>
                {hidden.remove_button(index, "Show it again")}
            </li>
        }
        .into_any()
    };
    view! {
        <section class="chosen form">
            <Row label="Totals">
                {view
                    .part(|it| &mut it.totals)
                    .choose("Totals", labelled(CubeTotals::ALL, CubeTotals::label))}
            </Row>
        </section>
        <section class="chosen" aria-label="Sorts">
            <header>
                <h3>"Sorts"</h3>
                {sorts
                    .add_button(
                        "Add a sort",
                        move || Some(CubeSort {
                            by: usual()?,
                            ..CubeSort::default()
                        }),
                    )}
            </header>
            <ol data-empty="Members are in the cube's own order.">{sorts.each(sort)}</ol>
        </section>
        <section class="chosen" aria-label="Filters">
            <header>
                <h3>"Filters"</h3>
                {filters
                    .add_button(
                        "Add a filter",
                        move || Some(CubeFilter {
                            by: usual()?,
                            test: CubeTest::Top,
                            value: "5".to_owned(),
                        }),
                    )}
            </header>
            <ol data-empty="A filter leaves members out of sight. Totals still count them.">
                {filters.each(filter)}
            </ol>
        </section>
        <section class="chosen" aria-label="Hidden">
            <header>
                <h3>"Hidden"</h3>
            </header>
            <ol data-empty="To hide one row or column, right-click its label in the preview.">
                {hidden.each(left_out)}
            </ol>
        </section>
    }
    .into_any()
}

//! The Data tab: where the figures of a chart or a map come from.

use beryl_editor::{GroupChoice, PlotSource, full_label};
use beryl_model::{Content, DataLayout, DrawnAs, FieldRef, ObjectId, Plotted, PlottedValue};
use leptos::prelude::*;

use super::{Expert, choice, color, form, list, listed, optional_fields, row};
use crate::features::experts::group_options::{
    GroupDraft, order_picker, period_picker, specified_order,
};
use crate::features::experts::group_sort::{ranking_controls, rankings};
use crate::features::experts::list::adder;
use crate::features::experts::summary::summary_rows;
use crate::ui::{Bind, IconButton, Row, options};
use crate::workspace::doc::{FieldPicker, all_fields, data_fields};

pub(super) fn view(expert: Expert) -> AnyView {
    let data = expert.data();
    let source = data.view(
        |data| Some(PlotSource::of(&data)),
        move |data, source| source.apply(&expert.report(), data),
    );
    let layout = data.part(|data| &mut data.layout);
    let subdivided = layout.case(|layout| match layout {
        DataLayout::Group { subdivided } | DataLayout::CrossTab { subdivided, .. } => {
            Some(subdivided)
        }
        _ => None,
    });
    let rest = move || {
        let source = source.value.get()?;
        Some(untrack(|| match source {
            PlotSource::Fields => vec![levels(expert), values(expert, source)],
            PlotSource::Group(level) => {
                let option = (level > 1).then(|| {
                    row(
                        "Series",
                        subdivided
                            .checkbox("One for each of these groups, within the groups above"),
                    )
                });
                vec![form(option), values(expert, source)]
            }
            PlotSource::Records => {
                let label = layout.case(|layout| {
                    if let DataLayout::EachRecord { label } = layout { Some(label) } else { None }
                });
                vec![
                    form([choice(
                        "Named by",
                        label,
                        optional_fields(&expert.report(), "Its number"),
                    )]),
                    values(expert, source),
                ]
            }
            PlotSource::CrossTab(id) => vec![cross_tab(expert, id, layout, subdivided)],
        }))
    };
    view! {
        {form([choice("Layout", source, PlotSource::all(&expert.report()))])}
        {rest}
    }
    .into_any()
}

fn cross_tab(
    expert: Expert,
    id: ObjectId,
    layout: Bind<DataLayout>,
    subdivided: Bind<bool>,
) -> AnyView {
    let report = expert.report();
    let summaries = report
        .object(id)
        .and_then(|object| object.cross_tab())
        .into_iter()
        .flat_map(|tab| &tab.summaries);
    let summary = layout.case(|layout| {
        if let DataLayout::CrossTab { summary, .. } = layout { Some(summary) } else { None }
    });
    let way = layout.case(|layout| {
        if let DataLayout::CrossTab { by_columns, .. } = layout { Some(by_columns) } else { None }
    });
    form([
        choice("On change of", way, options([(false, "Its rows"), (true, "Its columns")])),
        row("Series", subdivided.checkbox("Subdivide by the other way")),
        choice("Show", summary, summaries.map(|it| it.title()).enumerate().collect()),
    ])
}

fn is_map(content: &Content) -> bool {
    matches!(content, Content::Map(_))
}

fn move_up<T: Clone + PartialEq + Send + Sync>(all: Bind<Vec<T>>, index: usize) -> AnyView {
    view! {
        <span class="reorder">
            <IconButton
                icon="arrow-up"
                label="Move up"
                disabled=index == 0
                on_press=move || all.update(|all| all.swap(index - 1, index))
            />
            {all.remove_button(index, "Remove")}
        </span>
    }
    .into_any()
}

fn levels(expert: Expert) -> AnyView {
    let doc = expert.doc;
    let levels = expert.draft.part(|draft| &mut draft.levels);
    let first =
        if expert.draft.value.read_untracked().as_ref().is_some_and(|it| is_map(&it.content)) {
            "Regions"
        } else {
            "Categories"
        };
    let data = expert.data();
    let item = move |index: usize, level: Bind<GroupDraft>| {
        let group = level.part(|level| &mut level.choice.group);
        let field = level.view(
            |level| Some(level.choice.group.field),
            move |level, field| {
                *level =
                    GroupDraft::new(&expert.report(), GroupChoice::usual(&expert.report(), field))
            },
        );
        let choices = Memo::new(move |_| {
            let (Some(group), Some(Plotted { values, .. })) = (group.value.get(), data.value.get())
            else {
                return Vec::new();
            };
            rankings(&expert.report(), &group, values.iter().map(|value| &value.field))
        });
        let (mode, ranked) = ranking_controls(
            choices.into(),
            group.view(|it| Some((it.sorts, it.top)), |it, new| (it.sorts, it.top) = new),
        );
        let part = if index == 0 { first } else { "Series" };
        view! {
            <li role="group" aria-label=part>
                <b class="part">{part}</b>
                {field.picker(doc, "Field")}
                {period_picker(doc, group)}
                {order_picker(group)}
                {move_up(levels, index)}
                {specified_order(doc, level)}
                <div class="more">
                    <Row label="Show">{mode}</Row>
                    {ranked}
                </div>
            </li>
        }
        .into_any()
    };
    let add = move |field| {
        levels.update(|all| {
            all.push(GroupDraft::new(&expert.report(), GroupChoice::usual(&expert.report(), field)))
        })
    };
    let has_room = levels.view(|all| (all.len() < 2).then_some(()), |_, ()| {});
    let adder =
        has_room.when(move |_| adder(doc, "Add a field", data_fields(&expert.report()), add));
    list("On change of", "All records count together.", adder, levels.each(item))
}

fn values(expert: Expert, source: PlotSource) -> AnyView {
    let doc = expert.doc;
    let values = expert.data().part(|data| &mut data.values);
    let item = move |index: usize, value: Bind<PlottedValue>| {
        let field = value.part(|value| &mut value.field);
        let name =
            Memo::new(move |_| field.value.get().map(|field| full_label(&expert.report(), &field)));
        let part = move || match expert.draft.value.get()?.content {
            Content::Chart(chart) => {
                let parts = chart.kind.parts(chart.data.values.len());
                parts.get(index).copied().or((!parts.is_empty()).then_some("Unused"))
            }
            Content::Map(map) => (index > 0 && !map.kind.has_series()).then_some("Unused"),
            _ => None,
        };
        let summary = field.case(|field| {
            if let FieldRef::Summary(summary) = field { Some(&mut **summary) } else { None }
        });
        let plain = field.view(
            |field| (!matches!(field, FieldRef::Summary(_))).then_some(field),
            |old, new| *old = new,
        );
        let picker = move |plain: Bind<FieldRef>| {
            row(
                "Field",
                view! { <FieldPicker doc label="Field" value=plain.value on_change=plain.set offer=all_fields /> }
                    .into_any(),
            )
        };
        let mixed = move || {
            let shape =
                choice("Draw as", value.part(|value| &mut value.drawn_as), listed!(DrawnAs));
            view! {
                {shape}
                {row(
                    "Axis",
                    value.part(|value| &mut value.second_axis).checkbox("On the second axis"),
                )}
            }
            .into_any()
        };
        let has_own_color = |content: &Content| match content {
            Content::Map(map) => map.kind.has_series() && map.data.levels().len() < 2,
            Content::Chart(chart) => chart.data.levels().len() < 2 && chart.kind.colors_series(),
            _ => false,
        };
        view! {
            <li role="group" aria-label=name>
                {move || part().map(|part| view! { <b class="part">{part}</b> })}
                <strong>{name}</strong>
                {move_up(values, index)}
                <div class="more pairs">
                    {summary.when(move |summary| summary_rows(doc, summary))} {plain.when(picker)}
                    {row("Name", value.part(|value| &mut value.name).input("Name", "As the field"))}
                    {expert
                        .only(
                            has_own_color,
                            move || row(
                                "Colour",
                                color("Colour", value.part(|value| &mut value.color)),
                            ),
                        )}
                    {expert
                        .only(
                            |content| {
                                matches!(content, Content::Chart(chart) if chart.kind.mixes())
                            },
                            mixed,
                        )}
                </div>
            </li>
        }
        .into_any()
    };
    let report = expert.report();
    let running =
        report.running_totals.iter().map(|total| FieldRef::RunningTotal(total.name.clone()));
    let add =
        move |field| values.update(|all| all.push(source.value(&expert.report(), field).into()));
    let adder =
        adder(doc, "Add a value", data_fields(&report).into_iter().chain(running).collect(), add);
    list("Show values", "Add a field to show.", adder, values.each(item))
}

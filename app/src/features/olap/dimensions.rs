//! The OLAP Expert's first tab: where each dimension goes, with which members, and the measures.

use beryl_editor::tables::unused_name;
use beryl_model::{
    CubeAxis, CubeMeasure, CubePlace, ListedValue, Parameter, ValueList, caption, same_name,
};
use beryl_value::Kind;
use leptos::prelude::*;

use super::expert::Expert;
use super::members::selector;
use crate::ui::{Bind, Icon, Row, labelled, named, options, picking};

const DEPTHS: [(u8, &str); 5] = [
    (0, "Only these"),
    (1, "And 1 level under"),
    (2, "And 2 levels under"),
    (3, "And 3 levels under"),
    (u8::MAX, "And all under"),
];

/// Adds a parameter that offers the members which are chosen now, and gives its name.
fn new_parameter(expert: Expert, axis: &CubeAxis) -> String {
    let all = &mut expert.choice.write().parameters;
    let name = unused_name(&axis.name, |name| all.iter().any(|it| same_name(&it.name, name)));
    let listed =
        |path: &String| ListedValue { value: path.clone(), description: caption(path).to_owned() };
    let multiple = axis.place != CubePlace::Slice;
    all.push(Parameter {
        multiple,
        optional: axis.members.is_empty(),
        default: axis.members.iter().take(if multiple { usize::MAX } else { 1 }).cloned().collect(),
        list: (!axis.members.is_empty())
            .then(|| ValueList::Static(axis.members.iter().map(listed).collect())),
        ..Parameter::new(&name, Kind::String)
    });
    name
}

fn parameter(expert: Expert, axis: Bind<CubeAxis>) -> AnyView {
    // The outer `None` asks for a new one.
    let offered = Signal::derive(move || {
        let all = expert
            .choice
            .get()
            .parameters
            .into_iter()
            .filter(|it| it.kind == Kind::String && !it.ranges);
        let all = all.map(|it| (Some(Some(it.name.clone())), format!("{{?{}}}", it.name)));
        let none = (Some(None), "None".to_owned());
        let new = (None, "A new one, offering these members".to_owned());
        [none].into_iter().chain(all).chain([new]).collect::<Vec<_>>()
    });
    let set = Callback::new(move |picked: Option<Option<String>>| {
        let name = picked
            .unwrap_or_else(|| axis.value.get_untracked().map(|axis| new_parameter(expert, &axis)));
        axis.update(|axis| axis.parameter = name);
    });
    Bind { value: Signal::derive(move || Some(Some(axis.value.get()?.parameter))), set }
        .choose("Parameter", offered)
}

fn dimension(
    expert: Expert,
    all: Bind<Vec<CubeAxis>>,
    index: usize,
    axis: Bind<CubeAxis>,
) -> AnyView {
    let name = axis.part(|it| &mut it.name).value;
    let is_open = RwSignal::new(false);
    let place = axis.view(
        |axis| Some(axis.place),
        |axis, place| {
            axis.members.truncate(if place == CubePlace::Slice { 1 } else { usize::MAX });
            axis.place = place;
        },
    );
    let is_slice = move || place.value.get() == Some(CubePlace::Slice);
    let depth = axis.view(
        |axis| Some(axis.depth),
        |axis, depth| (axis.depth, axis.drilled) = (depth, Default::default()),
    );
    let chosen = move || match &axis.value.get().unwrap_or_default().members[..] {
        [] => "The top".to_owned(),
        members => members.iter().map(|path| caption(path)).collect::<Vec<_>>().join(", "),
    };
    view! {
        <li aria-label=move || name.get()>
            <strong>{move || name.get()}</strong>
            {place.choose("Place", labelled(CubePlace::ALL, CubePlace::label))}
            <span class="reorder">
                {all.raise_button(index, "Move outward")}{all.remove_button(index, "Remove")}
            </span>
            <div class="more">
                <Row label="Members">
                    <button
                        type="button"
                        class="button member-list"
                        title="Select members"
                        aria-expanded=move || is_open.get().to_string()
                        on:click=move |_| is_open.update(|it| *it = !*it)
                    >
                        <span>{chosen}</span>
                        <Icon name="chevron-down" />
                    </button>
                    {move || (!is_slice()).then(|| depth.choose("Levels", options(DEPTHS)))}
                </Row>
                {move || {
                    name.get()
                        .filter(|_| is_open.get())
                        .map(|name| untrack(|| selector(expert, name, axis)))
                }}
                <Row label="Parameter">{parameter(expert, axis)}</Row>
            </div>
        </li>
    }
    .into_any()
}

pub(super) fn view(expert: Expert) -> AnyView {
    let axes = expert.view().part(|it| &mut it.dimensions);
    let measures = expert.view().part(|it| &mut it.measures);
    let unused = move || {
        let used = axes.value.get().unwrap_or_default();
        named(
            expert
                .outline
                .get()
                .dimensions
                .into_iter()
                .filter(|name| used.iter().all(|axis| axis.name != *name)),
        )
    };
    let add =
        move |name| axes.update(|all| all.push(CubeAxis { name, depth: 1, ..CubeAxis::default() }));
    let spare = move || {
        let used = measures.value.get().unwrap_or_default();
        let all = expert
            .outline
            .get()
            .measures
            .into_iter()
            .filter(|it| used.iter().all(|own| own.field.name != it.field.name));
        all.map(|it| (it.clone(), it.field.name)).collect()
    };
    let measure = move |index: usize, measure: Bind<CubeMeasure>| {
        let name = move || measure.value.get().map(|it| it.field.name);
        view! {
            <li aria-label=name>
                <strong>{name}</strong>
                <span class="reorder">
                    {measures.raise_button(index, "Move up")}
                    {measures.remove_button(index, "Remove")}
                </span>
            </li>
        }
        .into_any()
    };
    view! {
        <section class="chosen" aria-label="Dimensions">
            <header>
                <h3>"Dimensions"</h3>
                {picking("Add a dimension", unused, add)}
            </header>
            <ol data-empty="Each goes on the rows, the columns or the pages, or slices the cube.">
                {axes.each(move |index, axis| dimension(expert, axes, index, axis))}
            </ol>
        </section>
        <section class="chosen" aria-label="Measures">
            <header>
                <h3>"Measures"</h3>
                {picking("Add a measure", spare, move |new| measures.update(|all| all.push(new)))}
            </header>
            <ol data-empty="What the cells show.">{measures.each(measure)}</ol>
        </section>
    }
    .into_any()
}

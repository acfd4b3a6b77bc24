//! Edits filters on a universe's objects: comparisons, subqueries and rankings, in groups of And
//! and Or.

use beryl_model::{
    Filters, ObjectTest, PanelFilter, PanelOperand, Parameter, RankedEnd, Ranking, Subquery,
    SubqueryTest,
};
use beryl_query_model::universe::{Universe, UniverseObject};
use leptos::prelude::*;
use web_sys::DragEvent;

use super::operands;
use crate::ui::{Bind, Icon, labelled, named, options, picking};

/// The server takes no more.
const DEEPEST: usize = 5;

/// What can be picked from a universe, or dragged.
#[derive(Clone, PartialEq)]
pub enum Offered {
    Object(String),
    ReadyMade(String),
    Group,
    Subquery,
    Ranking,
}

#[derive(Clone, Copy)]
pub struct Filtering {
    pub universe: Signal<Universe>,
    /// A ready-made filter has none: it takes no prompts, and no other ready-made filter.
    pub parameters: Option<RwSignal<Vec<Parameter>>>,
    pub dragged: RwSignal<Option<Offered>>,
    /// Told of an object whose values are being typed. Gives the id of a `<datalist>`.
    pub suggest: Option<Callback<String, String>>,
}

pub fn drop_zone(
    dragged: RwSignal<Option<Offered>>,
    take: impl Fn(Offered) + 'static,
    inside: AnyView,
) -> AnyView {
    let over = move |event: DragEvent| {
        dragged.read_untracked().iter().for_each(|_| event.prevent_default())
    };
    let dropped = move |event: DragEvent| {
        if let Some(offered) = dragged.try_update(Option::take).flatten() {
            event.prevent_default();
            take(offered);
        }
    };
    view! {
        <div
            class="object-target"
            class:ready=move || dragged.read().is_some()
            on:dragover=over
            on:drop=dropped
        >
            {inside}
        </div>
    }
    .into_any()
}

impl Filtering {
    fn names(self, is_wanted: fn(&UniverseObject) -> bool) -> Vec<String> {
        self.universe.with(|it| {
            it.objects().filter(|it| is_wanted(it)).map(|it| it.field.name.clone()).collect()
        })
    }

    pub(super) fn object(
        self,
        name: Bind<String>,
        label: &'static str,
        is_wanted: fn(&UniverseObject) -> bool,
    ) -> AnyView {
        name.choose(label, Memo::new(move |_| named(self.names(is_wanted))))
    }

    pub fn add(self, filters: Bind<Filters>, offered: Offered) {
        let first =
            |is_wanted| untrack(|| self.names(is_wanted)).into_iter().next().unwrap_or_default();
        let object = first(|it| !it.is_measure());
        let measure = first(UniverseObject::is_measure);
        filters.update(|filters| {
            filters.members.push(match offered {
                Offered::Object(object) => PanelFilter::Compare(
                    ObjectTest {
                        operator: operands::usual(self, &object),
                        object,
                        ..ObjectTest::default()
                    }
                    .fitted(),
                ),
                Offered::ReadyMade(name) => PanelFilter::ReadyMade(name),
                Offered::Group => {
                    PanelFilter::Group(Filters { any: !filters.any, members: Vec::new() })
                }
                Offered::Subquery => PanelFilter::Subquery(Subquery {
                    of: object.clone(),
                    object,
                    ..Subquery::default()
                }),
                Offered::Ranking => PanelFilter::Ranking(Ranking {
                    end: Default::default(),
                    count: PanelOperand::Value("10".into()),
                    object,
                    measure,
                    each: Default::default(),
                    filters: Default::default(),
                }),
            })
        });
    }

    fn subquery(self, it: Bind<Subquery>, depth: usize) -> AnyView {
        // Most subqueries compare an object with its own values.
        let follow = |it: &mut Subquery, object: String| {
            if it.of == it.object {
                it.of.clone_from(&object);
            }
            it.object = object;
        };
        view! {
            {self.object(it.view(|it| Some(it.object), follow), "Object", |it| !it.is_measure())}
            {it
                .part(|it| &mut it.test)
                .choose("Operator", labelled(SubqueryTest::ALL, SubqueryTest::label))}
            <span>"values of"</span>
            {self.object(it.part(|it| &mut it.of), "Values of", |it| !it.is_measure())}
            <span>"where"</span>
            {self.group(it.part(|it| &mut it.filters), depth + 1)}
        }
        .into_any()
    }

    fn ranking(self, it: Bind<Ranking>, depth: usize) -> AnyView {
        let within = Memo::new(move |_| {
            let each = self
                .names(|it| !it.is_measure())
                .into_iter()
                .map(|name| (Some(name.clone()), format!("for each {name}")));
            [(None, "overall".to_owned())].into_iter().chain(each).collect::<Vec<_>>()
        });
        view! {
            {it.part(|it| &mut it.end).choose("End", labelled(RankedEnd::ALL, RankedEnd::label))}
            {operands::count(self, it.part(|it| &mut it.count))}
            {self.object(it.part(|it| &mut it.object), "Ranked object", |it| !it.is_measure())}
            <span>"by"</span>
            {self.object(it.part(|it| &mut it.measure), "Based on", UniverseObject::is_measure)}
            {it.part(|it| &mut it.each).choose("For each", within)}
            {self.group(it.part(|it| &mut it.filters), depth + 1)}
        }
        .into_any()
    }

    fn filter(self, filter: Bind<PanelFilter>, depth: usize) -> [AnyView; 5] {
        macro_rules! case {
            ($case:ident, $show:expr) => {
                filter
                    .case(|it| if let PanelFilter::$case(it) = it { Some(it) } else { None })
                    .when($show)
            };
        }
        [
            case!(Compare, move |test| operands::comparison(self, test)),
            case!(ReadyMade, |name| {
                view! { <strong><Icon name="funnel" />{move || name.value.get()}</strong> }
                    .into_any()
            }),
            case!(Group, move |group| self.group(group, depth + 1)),
            case!(Subquery, move |it| self.subquery(it, depth)),
            case!(Ranking, move |it| self.ranking(it, depth)),
        ]
    }

    pub fn group(self, filters: Bind<Filters>, depth: usize) -> AnyView {
        let members = filters.part(|it| &mut it.members);
        let member = move |index: usize, filter| {
            view! {
                <li>
                    <div class="filter">{self.filter(filter, depth)}</div>
                    {members.remove_button(index, "Remove this filter")}
                </li>
            }
            .into_any()
        };
        let offered = move || {
            let compound = options([
                (Offered::Group, "A group, with And or Or"),
                (Offered::Subquery, "A subquery"),
                (Offered::Ranking, "A ranking"),
            ]);
            let ready =
                self.universe.get().filters.into_iter().filter(|_| self.parameters.is_some());
            (compound.into_iter().filter(|_| depth < DEEPEST))
                .chain(ready.map(|it| (Offered::ReadyMade(it.name.clone()), it.name)))
                .chain(
                    self.names(|_| true)
                        .into_iter()
                        .map(|name| (Offered::Object(name.clone()), name)),
                )
                .collect()
        };
        let is_several = move || members.value.read().as_ref().is_some_and(|all| all.len() > 1);
        let inside = view! {
            <div
                class="filter-group"
                role="group"
                aria-label=format!("Filters, level {}", depth + 1)
            >
                <span class="joiner" hidden=move || !is_several()>
                    {filters
                        .part(|it| &mut it.any)
                        .choose("And or Or", options([(false, "And"), (true, "Or")]))}
                </span>
                <ol>
                    {members.each(member)}
                    <li class="adding">
                        {picking("Add a filter", offered, move |it| self.add(filters, it))}
                    </li>
                </ol>
            </div>
        };
        drop_zone(self.dragged, move |offered| self.add(filters, offered), inside.into_any())
    }
}

//! One group's order, name and hierarchy, in the Group Expert.

use beryl_editor::{GroupChoice, Kinds, Outcome, Rule, Rules, full_label};
use beryl_model::{
    Direction, Formula, Group, GroupOrder, Hierarchy, NamedGroup, Others, Period, Report, Twips,
};
use leptos::prelude::*;

use super::rule::{new_rule, rule_fields};
use crate::ui::{Bind, LengthInput, Row, options};
use crate::workspace::doc::{Doc, data_fields};

/// A group as the expert holds it, with the conditions of its named groups as typed.
#[derive(Clone, PartialEq)]
pub struct GroupDraft {
    pub choice: GroupChoice,
    named: Vec<Named>,
}

#[derive(Clone, PartialEq)]
struct Named {
    name: String,
    rule: Rule,
    old: Formula,
}

impl GroupDraft {
    pub fn new(report: &Report, choice: GroupChoice) -> GroupDraft {
        let named = |NamedGroup { name, condition }| Named {
            name,
            rule: Rule::of(report, &condition),
            old: condition,
        };
        GroupDraft { named: choice.group.named().iter().cloned().map(named).collect(), choice }
    }

    pub fn chosen(mut self, report: &Report) -> Outcome<GroupChoice> {
        if let GroupOrder::Specified { groups, .. } = &mut self.choice.group.order {
            let group = |Named { name, rule, old }| {
                let is_same = rule == Rule::of(report, &old);
                let condition = if is_same {
                    old
                } else {
                    Rules { any: false, rules: vec![rule] }.formula(report, &old)?
                };
                Ok(NamedGroup { name, condition })
            };
            *groups = self.named.into_iter().map(group).collect::<Outcome<_>>()?;
        }
        Ok(self.choice)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Order {
    Sorted(Direction),
    Original,
    Specified,
}

/// For as long as the group is on a date or a time.
pub fn period_picker(doc: Doc, group: Bind<Group>) -> AnyView {
    let field = group.part(|group| &mut group.field).value;
    let picker = move || {
        let kind = Kinds::new(&doc.report().read_untracked())
            .of(&field.get()?)
            .filter(|kind| kind.is_temporal())?;
        let periods = Period::ALL
            .iter()
            .filter(|period| period.suits(kind))
            .map(|&period| (Some(period), period.label()));
        Some(
            group
                .part(|group| &mut group.period)
                .choose("Period", options(periods.chain([(None, "for each value")]))),
        )
    };
    picker.into_any()
}

pub fn order_picker(group: Bind<Group>) -> AnyView {
    let read = |group: Group| {
        Some(match group.order {
            GroupOrder::Sorted => Order::Sorted(group.direction),
            GroupOrder::Original => Order::Original,
            GroupOrder::Specified { .. } => Order::Specified,
        })
    };
    let order = group.view(read, |group, order| {
        (group.order, group.direction) = match order {
            Order::Sorted(direction) => (GroupOrder::Sorted, direction),
            Order::Original => (GroupOrder::Original, Direction::Ascending),
            Order::Specified => (
                GroupOrder::Specified {
                    groups: Vec::new(),
                    others: Others::Together("Others".to_owned()),
                },
                Direction::Ascending,
            ),
        }
    });
    let all = [
        (Order::Sorted(Direction::Ascending), "Ascending"),
        (Order::Sorted(Direction::Descending), "Descending"),
        (Order::Original, "Original order"),
        (Order::Specified, "Specified order"),
    ];
    order.choose("Order", options(all))
}

/// The named groups, for as long as the order is specified.
pub fn specified_order(doc: Doc, draft: Bind<GroupDraft>) -> AnyView {
    let others = draft.case(|draft| match &mut draft.choice.group.order {
        GroupOrder::Specified { others, .. } => Some(others),
        _ => None,
    });
    others.when(move |others| {
        let named = draft.part(|draft| &mut draft.named);
        let row = move |index: usize, each: Bind<Named>| {
            let raise = move || named.update(|all| all.swap(index - 1, index));
            view! {
                <li>
                    {each.part(|each| &mut each.name).input("Group name", "Name")}
                    {rule_fields(doc, each.part(|each| &mut each.rule), data_fields)}
                    <span class="reorder">
                        <crate::ui::IconButton
                            icon="arrow-up"
                            label="Move named group up"
                            disabled=index == 0
                            on_press=raise
                        />
                        {named.remove_button(index, "Remove named group")}
                    </span>
                </li>
            }
            .into_any()
        };
        let new = |rule| Named { name: String::new(), rule, old: Formula::default() };
        let on_field =
            move || Some(new(new_rule(doc, draft.value.get_untracked()?.choice.group.field)));
        let together = || Others::Together("Others".to_owned());
        let form = others.view(
            move |it| Some(if let Others::Together(_) = it { together() } else { it }),
            |old, new| *old = new,
        );
        let forms = [
            (together(), "go in one group"),
            (Others::Apart, "stay in their own groups"),
            (Others::Discard, "are left out"),
        ];
        let name = others
            .case(|others| if let Others::Together(name) = others { Some(name) } else { None });
        view! {
            <div class="more">
                <ol
                    class="rules named"
                    data-empty="A record goes in the first named group whose condition it meets."
                >
                    {named.each(row)}
                </ol>
                <div class="sentence">
                    {named.add_button("Add named group", on_field)}
                    {named.add_button("By formula", move || Some(new(Rule::opaque(""))))}
                    <span class="spacer" /> "The rest" {form.choose("The rest", options(forms))}
                    {name.when(|name| name.input("Name of the rest", ""))}
                </div>
            </div>
        }
        .into_any()
    })
}

pub fn more_options(doc: Doc, group: Bind<Group>) -> AnyView {
    let report = doc.report().get_untracked();
    let is_used = group.value.get_untracked().is_some_and(|it| {
        it.name.is_some()
            || it.locale.is_some()
            || it.direction_formula.is_some()
            || it.hierarchy.is_some()
    });
    let fields = data_fields(&report)
        .into_iter()
        .map(|field| (Some(field.clone()), full_label(&report, &field)));
    let parents: Vec<_> =
        [(None, "None: the groups are not nested".to_owned())].into_iter().chain(fields).collect();
    let hierarchy = group.part(|group| &mut group.hierarchy);
    let parent = hierarchy.view(
        |hierarchy| Some(hierarchy.map(|it| it.parent)),
        |hierarchy, parent: Option<_>| {
            let indent = hierarchy.as_ref().map_or(Twips::ZERO, |it| it.indent);
            *hierarchy = parent.map(|parent| Hierarchy { parent, indent });
        },
    );
    let indent = hierarchy.case(|hierarchy| hierarchy.as_mut().map(|it| &mut it.indent));
    let indent_row = move |Bind { value, set }| {
        view! {
            <Row label="Indent all by">
                <LengthInput label="Indent all by" unit=doc.unit() value on_change=set />
                <span class="hint">"With 0, only the name is indented."</span>
            </Row>
        }
        .into_any()
    };
    view! {
        <details class="more" open=is_used>
            <summary>
                <crate::ui::Icon name="chevron-right" />
                "Name, locale, order by formula, hierarchy"
            </summary>
            <Row label="Name formula">
                {group
                    .part(|group| &mut group.name)
                    .code("Name formula", "Such as {Customer.Name}")}
            </Row>
            <Row label="Locale formula">
                {group
                    .part(|group| &mut group.locale)
                    .code("Locale formula", "Such as {Customer.Language}, giving de_DE or fr")}
            </Row>
            <Row label="Order formula">
                {group
                    .part(|group| &mut group.direction_formula)
                    .code(
                        "Order formula",
                        "Such as If {?Newest} Then crDescendingOrder Else crAscendingOrder",
                    )}
            </Row>
            <Row label="Parent field">{parent.choose("Parent field", parents)}</Row>
            {indent.when(indent_row)}
        </details>
    }
    .into_any()
}

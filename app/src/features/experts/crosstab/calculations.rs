//! Calculated members, in the Cross-Tab Expert.

use beryl_editor::{Combination, calculated_member};
use beryl_model::{CalculatedMember, Way};
use leptos::prelude::*;

use crate::features::experts::sketch::Sketcher;
use crate::ui::{Bind, Icon, Row, options};

const WAYS: [(Way, &str); 2] = [(Way::Columns, "columns"), (Way::Rows, "rows")];

pub(super) fn view(all: Bind<Vec<CalculatedMember>>, sketcher: Sketcher) -> AnyView {
    let way = RwSignal::new(Way::Columns);
    let how = RwSignal::new(Combination::Difference);
    let members = Memo::new(move |_| sketcher.sketch.read().members[way.get() as usize].clone());
    let choices = Memo::new(move |_| {
        members.get().into_iter().map(|(name, _)| name).enumerate().collect::<Vec<_>>()
    });
    let picked = [1, 0].map(RwSignal::new);
    let made = move || {
        let [first, second] = picked.map(|index| members.read().get(index.get()).cloned());
        Some(calculated_member(way.get(), how.get(), [first?, second?]))
    };
    let row = move |index: usize, member: Bind<CalculatedMember>| {
        let title = move || {
            if member.value.get().is_some_and(|it| it.among == Way::Rows) {
                "Calculated row"
            } else {
                "Calculated column"
            }
        };
        view! {
            <li>
                <b class="rank">{index + 1}</b>
                <strong>{title}</strong>
                {all.remove_button(index, "Remove")}
                <div class="more">
                    <Row label="Header">
                        {member.part(|it| &mut it.header.text).code("Header formula", "")}
                    </Row>
                    <Row label="Comes after">
                        {member.part(|it| &mut it.insertion.text).code("Insertion formula", "")}
                    </Row>
                    <Row label="Each cell">
                        {member.part(|it| &mut it.calculation.text).code("Calculation formula", "")}
                    </Row>
                    <Row label="Known as">
                        {member.part(|it| &mut it.value.text).code("Value formula", "Its header")}
                    </Row>
                </div>
            </li>
        }
        .into_any()
    };
    view! {
        <section class="chosen" aria-label="Calculated members">
            <div class="sentence combining">
                {Bind::from(how).choose("Calculation", options(Combination::LABELLED))} "of the"
                {Bind::from(way).choose("Among", options(WAYS))}
                {Bind::from(picked[0]).choose("First", choices)} "and"
                {Bind::from(picked[1]).choose("Second", choices)}
                <button
                    type="button"
                    class="button"
                    disabled=move || made().is_none()
                    on:click=move |_| all.update(|all| all.extend(untrack(made)))
                >
                    <Icon name="plus" />
                    "Add"
                </button>
            </div>
            <ol data-empty="A row or a column made from two others. Its formulas can then be changed to do \
            anything.">{all.each(row)}</ol>
        </section>
    }
    .into_any()
}

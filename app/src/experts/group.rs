//! The Group Expert.

use beryl_editor::{GroupChoice, Kinds, full_label};
use beryl_model::{FieldRef, Period, Together};
use beryl_value::Kind;
use leptos::prelude::*;

use super::list::{Available, DirectionPicker, Item, Reorder, each_item};
use crate::doc::Doc;
use crate::ui::{Buttons, Checkbox, Choose, Modal, count};

#[component]
pub fn GroupExpert(doc: Doc) -> impl IntoView {
    let groups = RwSignal::new(GroupChoice::all_in(&doc.report.read_untracked()));
    let is_date = move |field: &FieldRef| {
        matches!(Kinds::new(&doc.report.read_untracked()).of(field), Some(Kind::Date | Kind::DateTime))
    };
    // A date can be grouped on again, by a shorter period.
    let taken = Signal::derive(move || {
        groups.get().into_iter().map(|row| row.group.field).filter(|field| !is_date(field)).collect()
    });
    let on_add =
        Callback::new(move |field| groups.write().push(GroupChoice::usual(&doc.report.read_untracked(), field)));
    let on_ok = Callback::new(move |()| doc.act(|editor| editor.set_groups(&groups.get_untracked())));
    let row = move |item: Item<GroupChoice>| {
        let dated = item.get(move |row| is_date(&row.group.field));
        let dated = Memo::new(move |_| dated.get() == Some(true));
        let periods = Period::ALL.iter().map(|&period| (Some(period), period.label().to_owned()));
        let options: Vec<_> = periods.chain([(None, "for each value".to_owned())]).collect();
        let keeping = [
            (Together::No, "May split between pages"),
            (Together::Page, "Keep together on a page"),
            (Together::Column, "Keep together in a column"),
        ];
        let keeping = keeping.map(|(together, label)| (together, label.to_owned())).to_vec();
        let (value, on_change) = (item.get(|row| row.group.period), item.set(|row, period| row.group.period = period));
        view! {
            <li>
                <b class="rank">{item.index + 1}</b>
                <strong>{item.get(move |row| full_label(&doc.report.read(), &row.group.field))}</strong>
                {move || dated.get().then(|| view! { <Choose label="Period" options=options.clone() value on_change /> })}
                <DirectionPicker value=item.get(|row| row.group.direction) on_change=item.set(|row, direction| row.group.direction = direction) />
                <Reorder item />
                <div class="options">
                    <Checkbox
                        label="Keep header with first record"
                        checked=item.get(|row| !row.group.allow_stranded_header)
                        on_change=item.set(|row, keep: bool| row.group.allow_stranded_header = !keep)
                    />
                    <Checkbox
                        label="Keep footer with last record"
                        checked=item.get(|row| !row.group.allow_stranded_footer)
                        on_change=item.set(|row, keep: bool| row.group.allow_stranded_footer = !keep)
                    />
                    <Checkbox
                        label="Repeat header on each page"
                        checked=item.get(|row| row.group.repeat_header)
                        on_change=item.set(|row, repeat| row.group.repeat_header = repeat)
                    />
                    <Choose
                        label="Keep group together"
                        options=keeping
                        value=item.get(|row| row.group.keep_together)
                        on_change=item.set(|row, together| row.group.keep_together = together)
                    />
                </div>
            </li>
        }
        .into_any()
    };
    let removed = move || {
        doc.report.read().groups.len().saturating_sub(groups.read().iter().filter(|row| row.level.is_some()).count())
    };
    let note = move || {
        (removed() > 0)
            .then(|| format!("Removing {} also removes its sections and totals.", count(removed() as u32, "group")))
    };
    view! {
        <Modal doc title="Group Expert" icon="list-tree">
            <div class="modal-body chooser">
                <Available doc taken on_add />
                <section class="chosen" aria-label="Group by">
                    <h3>"Group by"</h3>
                    <ol data-empty="Choose a field to group by it. The first group holds the second, and so on.">{each_item(groups, row)}</ol>
                    <p class="hint">{note}</p>
                </section>
            </div>
            <Buttons doc on_ok />
        </Modal>
    }
}

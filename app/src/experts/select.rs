//! The Select Expert: conditions on fields, which read and write the record selection formula.

use beryl_editor::{Rule, Rules};
use beryl_model::{FieldRef, FormulaPlace};
use leptos::prelude::*;

use super::list::{Item, each_item};
use super::rule::{new_rule, rule_fields};
use crate::doc::Doc;
use crate::ui::{Buttons, Choose, Icon, IconButton, Modal, data_fields};

#[component]
pub fn SelectExpert(doc: Doc) -> impl IntoView {
    let report = doc.report.get_untracked();
    let original = Rules::of(&report);
    let (any, rules) = (RwSignal::new(original.any), RwSignal::new(original.rules.clone()));
    let add = move |field: Option<FieldRef>| {
        let report = doc.report.get_untracked();
        let field = field.or_else(|| data_fields(&report).into_iter().next());
        rules.write().extend(field.map(|field| new_rule(doc, field)));
    };
    let selected =
        doc.selected_field().filter(|field| original.rules.iter().all(|rule| rule.field.as_ref() != Some(field)));
    if selected.is_some() || original.rules.is_empty() {
        add(selected);
    }
    let chosen = move || Rules { any: any.get(), rules: rules.get() };
    // An untouched formula keeps its own spelling and comments.
    let on_ok = Callback::new(move |()| match untrack(chosen) {
        same if same.without_blanks() == original => Ok(()),
        changed => doc.act(|editor| editor.set_selection(&changed)),
    });
    let formula = Memo::new(move |_| chosen().formula(&doc.report.read()));
    let to_workshop = move |_| {
        if on_ok.run(()).is_ok() {
            doc.close_dialog();
            doc.edit_formula(FormulaPlace::RecordSelection);
        }
    };
    let row = move |item: Item<Rule>| {
        view! {
            <li>
                {rule_fields(doc, item.index, item.get(Rule::clone), item.set(|rule, new| *rule = new))}
                <IconButton icon="trash-2" label="Remove condition" on_press=move || item.remove() />
            </li>
        }
        .into_any()
    };
    let modes = vec![(false, "all".to_owned()), (true, "any".to_owned())];
    view! {
        <Modal doc title="Select Expert" icon="funnel">
            <div class="modal-body select-expert">
                <p class="sentence">
                    "Print the records that meet"
                    <Choose label="Match" options=modes value=Signal::derive(move || Some(any.get())) on_change=Callback::new(move |new| any.set(new)) />
                    "of these conditions."
                </p>
                <ol class="rules" data-empty="With no conditions, every record prints.">{each_item(rules, row)}</ol>
                <button type="button" class="button" on:click=move |_| add(None)><Icon name="plus" />"Add condition"</button>
                <h3>"Formula"</h3>
                <pre class="formula-text" class:invalid=move || formula.read().is_err() data-empty="Every record">
                    {move || formula.get().unwrap_or_else(|error| error.0)}
                </pre>
            </div>
            <Buttons doc on_ok>
                <button type="button" class="button" disabled=move || formula.read().is_err() on:click=to_workshop>
                    <Icon name="square-function" />
                    "Edit as formula…"
                </button>
            </Buttons>
        </Modal>
    }
}

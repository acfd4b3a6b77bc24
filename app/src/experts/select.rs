//! The Select Expert: conditions on fields, which read and write the record selection formula.

use beryl_editor::{Comparison, Kinds, Operands, Rule, Rules};
use beryl_model::{FieldRef, FormulaPlace};
use beryl_protocol::{Reply, Request};
use beryl_value::Kind;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::HtmlInputElement;

use super::list::{Item, each_item};
use crate::doc::Doc;
use crate::ui::{Buttons, Choose, FieldPicker, Icon, IconButton, Modal, count, data_fields};

/// How many of a field's values are suggested at once. Typing narrows them.
const SUGGESTIONS: u32 = 200;

#[component]
pub fn SelectExpert(doc: Doc) -> impl IntoView {
    let report = doc.report.get_untracked();
    let original = Rules::of(&report);
    let (any, rules) = (RwSignal::new(original.any), RwSignal::new(original.rules.clone()));
    let add = move |field: Option<FieldRef>| {
        let report = doc.report.get_untracked();
        let field = field.or_else(|| data_fields(&report).into_iter().next());
        rules.write().extend(field.map(|field| Rule::on(kind_of(doc, &field), field)));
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
    let modes = vec![(false, "all".to_owned()), (true, "any".to_owned())];
    view! {
        <Modal doc title="Select Expert" icon="funnel">
            <div class="modal-body select-expert">
                <p class="sentence">
                    "Print the records that meet"
                    <Choose label="Match" options=modes value=Signal::derive(move || Some(any.get())) on_change=Callback::new(move |new| any.set(new)) />
                    "of these conditions."
                </p>
                <ol class="rules" data-empty="With no conditions, every record prints.">{each_item(rules, move |item| rule_row(doc, item))}</ol>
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

fn kind_of(doc: Doc, field: &FieldRef) -> Kind {
    Kinds::new(&doc.report.read_untracked()).of(field).unwrap_or(Kind::String)
}

fn rule_row(doc: Doc, item: Item<Rule>) -> AnyView {
    let (field, comparison) = (item.get(|rule| rule.field.clone()), item.get(|rule| rule.comparison));
    let field = Memo::new(move |_| field.get().flatten());
    let kind = Memo::new(move |_| field.get().map(|field| kind_of(doc, &field)));
    let operands = Memo::new(move |_| comparison.get().map_or(Operands::None, Comparison::operands));
    let options = Signal::derive(move || {
        let offered = Comparison::ALL.iter().filter(|comparison| kind.get().is_some_and(|kind| comparison.suits(kind)));
        offered.map(|&comparison| (comparison, comparison.label().to_owned())).collect::<Vec<_>>()
    });
    let set_field =
        Callback::new(move |field: FieldRef| item.update(|rule| *rule = Rule::on(kind_of(doc, &field), field)));
    let is_formula = Memo::new(move |_| field.read().is_none());

    let (search, suggestions) = (RwSignal::new(String::new()), RwSignal::new(Vec::new()));
    Effect::new(move || {
        let Some(field) = field.get() else { return };
        let request = Request::Values { field, search: search.get(), count: SUGGESTIONS };
        spawn_local(async move {
            let found = if let Ok(Reply::Values { values, .. }) = doc.ask(request).await { values } else { Vec::new() };
            suggestions.try_set(found);
        });
    });
    let list = move || format!("values-{}", item.index);
    let placeholder = move || match kind.get() {
        Some(Kind::Date) => "yyyy-mm-dd",
        Some(Kind::Time) => "hh:mm:ss",
        Some(Kind::DateTime) => "yyyy-mm-dd hh:mm",
        _ => "Type or pick a value",
    };
    let input = move |at: usize, label: &'static str| {
        let value = item.get(move |rule| rule.values.get(at).cloned().unwrap_or_default());
        let set = move |event| {
            search.set(event_target_value(&event));
            item.update(|rule| {
                rule.values.resize(rule.values.len().max(at + 1), String::new());
                rule.values[at] = search.get_untracked();
            });
        };
        view! { <input type="text" aria-label=label list=list placeholder=placeholder autocomplete="off" prop:value=move || value.get().unwrap_or_default() on:input=set /> }
    };
    let several = move || {
        let values = item.get(|rule| rule.values.clone());
        let chip = move |(at, text): (usize, String)| {
            let remove = move || item.update(|rule| drop(rule.values.remove(at)));
            view! { <span class="value-chip">{text.clone()}<IconButton icon="x" label=format!("Remove {text}") on_press=remove /></span> }
        };
        let add = move |event: web_sys::Event| {
            let input: HtmlInputElement = event_target(&event);
            item.update(|rule| {
                rule.values.extend(Some(input.value()).filter(|new| !new.is_empty() && !rule.values.contains(new)))
            });
            input.set_value("");
            search.set(String::new());
        };
        view! {
            <input type="text" aria-label="Add a value" list=list placeholder="Add a value, then Enter" autocomplete="off" on:input=move |event| search.set(event_target_value(&event)) on:change=add />
            <div class="value-chips">{move || values.get().unwrap_or_default().into_iter().enumerate().map(chip).collect_view()}</div>
        }
    };
    view! {
        <li>
            {move || if is_formula.get() {
                view! { <code>{item.get(|rule| rule.values.concat())}</code> }.into_any()
            } else {
                view! {
                    <FieldPicker doc label="Field" value=field.into() on_change=set_field />
                    <Choose label="Comparison" options value=comparison on_change=item.set(Rule::compare) />
                    <div class="operands">
                        {move || match operands.get() {
                            Operands::None => ().into_any(),
                            Operands::One => input(0, "Value").into_any(),
                            Operands::Two => view! { {input(0, "From")}"and"{input(1, "To")} }.into_any(),
                            Operands::Several => several().into_any(),
                        }}
                    </div>
                }
                .into_any()
            }}
            <IconButton icon="trash-2" label="Remove condition" on_press=move || item.remove() />
            <datalist id=list>
                {move || suggestions.get().into_iter().map(|value| view! { <option value=value.text>{count(value.records, "record")}</option> }).collect_view()}
            </datalist>
        </li>
    }
    .into_any()
}

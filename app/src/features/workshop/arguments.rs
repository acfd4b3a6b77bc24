//! The Formula Expert's table: each argument with its type, and what it is given.

use beryl_editor::{Argument, FunctionCall, Kinds, full_label, suits_argument};
use beryl_formula::edit::FunctionParameter;
use beryl_model::{Report, typed_example};
use beryl_value::Kind;
use leptos::prelude::*;

use super::state::Shop;
use crate::ui::Choose;
use crate::workspace::doc::{data_fields, other_fields};

/// The entry of the list that stands for an argument. What is typed has a box of its own.
fn entry_of(argument: Argument, kind: Kind) -> Argument {
    match argument {
        Argument::Constant(_) if kind != Kind::Boolean => Argument::Constant(String::new()),
        Argument::Expression(_) => Argument::Expression(String::new()),
        _ => argument,
    }
}

/// All that an argument can be given, with the fields of its type.
fn entries(
    shop: Shop,
    report: &Report,
    kinds: &Kinds,
    parameter: &FunctionParameter,
    given: &Argument,
) -> Vec<(Argument, String)> {
    let not_given = match &parameter.default {
        Some((default, _)) => format!("Its default: {default}"),
        None => "Choose…".to_owned(),
    };
    let mut entries = vec![(Argument::NotGiven, not_given)];
    let constant = |typed: &str, label: &str| (Argument::Constant(typed.into()), label.to_owned());
    match parameter.ty.kind {
        _ if !parameter.ty.is_scalar() => {}
        Kind::Boolean => entries.extend([constant("true", "True"), constant("false", "False")]),
        _ => entries.push(constant("", "A constant")),
    }
    entries.push((Argument::Expression(String::new()), "A formula".to_owned()));

    let place = shop.place.get_untracked();
    let mut fields = [data_fields(report), other_fields(report)].concat();
    fields.retain(|field| suits_argument(kinds, &place, field, parameter));
    if let Argument::Field(field) = given
        && !fields.contains(field)
    {
        fields.push(field.clone());
    }
    let entry = |field| {
        let label = full_label(report, &field);
        (Argument::Field(field), label)
    };
    entries.extend(fields.into_iter().map(entry));
    entries
}

/// The box for a constant or a formula, if the entry has one.
fn typing_box(
    parameter: &FunctionParameter,
    entry: &Argument,
    given: &Argument,
    give: Callback<Argument>,
) -> Option<AnyView> {
    let label = format!("Value of {}", parameter.name);
    let kind = parameter.ty.kind;
    match (entry, given.clone()) {
        (Argument::Constant(_), Argument::Constant(typed)) if kind != Kind::Boolean => {
            let control = view! {
                <input
                    type=if kind == Kind::Date { "date" } else { "text" }
                    aria-label=label
                    placeholder=typed_example(kind)
                    spellcheck="false"
                    autocomplete="off"
                    prop:value=typed
                    on:input=move |event| give.run(Argument::Constant(event_target_value(&event)))
                />
            };
            Some(control.into_any())
        }
        (Argument::Expression(_), Argument::Expression(text)) => {
            let control = view! {
                <textarea
                    class="short-formula"
                    rows=text.lines().count().clamp(1, 6)
                    aria-label=label
                    spellcheck="false"
                    prop:value=text.clone()
                    on:input=move |event| give.run(Argument::Expression(event_target_value(&event)))
                />
            };
            Some(control.into_any())
        }
        _ => None,
    }
}

pub fn argument_table(
    shop: Shop,
    call: RwSignal<Option<FunctionCall>>,
    parameters: Vec<FunctionParameter>,
) -> AnyView {
    if parameters.is_empty() {
        return view! { <p class="hint">"It takes no arguments."</p> }.into_any();
    }
    let report = shop.doc.report().get_untracked();
    let kinds = Kinds::new(&report);
    let row = |(index, parameter): (usize, FunctionParameter)| {
        let given = Memo::new(move |_| {
            let call = call.read();
            call.as_ref().and_then(|call| call.arguments.get(index)).cloned().unwrap_or_default()
        });
        let give = Callback::new(move |new: Argument| {
            call.update(|call| {
                if let Some(old) = call.as_mut().and_then(|call| call.arguments.get_mut(index)) {
                    *old = new;
                }
            })
        });
        let ty = parameter.ty;
        let name = parameter.name.clone();
        let options = entries(shop, &report, &kinds, &parameter, &given.get_untracked());
        let entry = Memo::new(move |_| entry_of(given.get(), ty.kind));
        let value = Signal::derive(move || Some(entry.get()));
        let optional = parameter.default.is_some().then_some(", optional");
        let typing = move || typing_box(&parameter, &entry.get(), &given.get_untracked(), give);
        view! {
            <tr>
                <th scope="row">{name.clone()}</th>
                <td>{ty.to_string()}{optional}</td>
                <td>
                    <div class="argument-value">
                        <Choose label=name options value on_change=give />
                        {typing}
                    </div>
                </td>
            </tr>
        }
    };
    view! {
        <table class="arguments">
            <thead>
                <tr>
                    <th scope="col">"Argument"</th>
                    <th scope="col">"Type"</th>
                    <th scope="col">"Value"</th>
                </tr>
            </thead>
            <tbody>{parameters.into_iter().enumerate().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}

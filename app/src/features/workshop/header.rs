//! Above the editor: the formula's name, its type and time, its options, and commands on it.

use beryl_editor::EditError;
use beryl_formula::edit;
use beryl_model::{Formula, FormulaPlace, Nulls, Syntax, same_name};
use leptos::prelude::*;

use super::state::Shop;
use super::tree::function_template;
use crate::ui::{Choose, IconButton, TextInput};

fn name_of(place: &FormulaPlace) -> Option<String> {
    if let FormulaPlace::Field(name) | FormulaPlace::Function(name) = place {
        Some(name.clone())
    } else {
        None
    }
}

fn rename(shop: Shop, name: &str) {
    let place = shop.place.get_untracked();
    let draft = shop.draft.get_untracked();
    let renamed = shop.command("Rename Formula", |report| {
        report.set_formula(&place, draft);
        edit::rename(report, &place, name).map_err(|cause| EditError(cause.to_string()))
    });
    if let Some(renamed) = renamed {
        shop.place.set(renamed.clone());
        shop.open(renamed, None);
    }
}

fn delete(shop: Shop) {
    let place = shop.place.get_untracked();
    let next = shop.command("Delete Formula", |report| {
        let uses = edit::uses(report, &place);
        if !uses.is_empty() {
            let names: Vec<_> = uses.iter().take(4).map(|used| used.describe(report)).collect();
            let more = if uses.len() > names.len() {
                format!("; and {} more", uses.len() - names.len())
            } else {
                String::new()
            };
            return Err(EditError(format!(
                "{} is in use: {}{more}. Remove those uses first.",
                report.place_name(&place),
                names.join("; ")
            )));
        }
        match &place {
            FormulaPlace::Field(name) => {
                report.formulas.retain(|field| !same_name(&field.name, name))
            }
            FormulaPlace::Function(name) => {
                report.functions.retain(|function| !same_name(&function.name, name))
            }
            _ => report.set_formula(&place, Formula::default()),
        }
        Ok(report
            .all_formulas()
            .into_iter()
            .next()
            .map_or(FormulaPlace::RecordSelection, |(place, _)| place))
    });
    next.into_iter().for_each(|next| shop.open(next, None));
}

/// A function that is still as it was made is made again in the other syntax.
fn set_syntax(shop: Shop, syntax: Syntax) {
    let place = shop.place.get_untracked();
    let old = shop.draft.get_untracked();
    shop.change(|formula| formula.syntax = syntax);
    if let FormulaPlace::Function(name) = &place
        && old.text == function_template(name, old.syntax)
    {
        shop.replace(0..old.text.len(), &function_template(name, syntax));
    }
}

#[component]
pub fn Header(shop: Shop) -> impl IntoView {
    let name = Signal::derive(move || name_of(&shop.place.read()).unwrap_or_default());
    let is_named = Memo::new(move |_| name_of(&shop.place.read()).is_some());
    let is_function =
        Signal::derive(move || matches!(*shop.place.read(), FormulaPlace::Function(_)));
    let title = move || match is_named.get() {
        true => view! {
            <TextInput
                label="Name"
                value=name
                on_change=Callback::new(move |name: String| rename(shop, &name))
            />
        }
        .into_any(),
        false => {
            view! { <h3>{move || shop.doc.report().read().place_name(&shop.place.read())}</h3> }
                .into_any()
        }
    };
    let facts = move || {
        let program = shop
            .compiled
            .get()
            .program(&shop.place.read())
            .cloned()
            .filter(|_| !shop.draft.read().is_blank())?;
        let time = (!is_function.get()).then(|| view! { <small>{program.time.label()}</small> });
        Some(view! {
            <span class="formula-type">{program.kind.name()}</span>
            {time}
        })
    };
    let syntaxes = vec![
        (Syntax::Crystal, "Crystal syntax".to_owned()),
        (Syntax::Basic, "Basic syntax".to_owned()),
    ];
    let modes = vec![
        (Nulls::Exceptions, "Exceptions for nulls".to_owned()),
        (Nulls::DefaultValues, "Default values for nulls".to_owned()),
    ];
    let is_absent =
        Signal::derive(move || shop.doc.report().read().formula_at(&shop.place.read()).is_none());
    view! {
        <div class="workshop-header">
            {title} <span class="formula-facts">{facts}</span>
            <Choose
                label="Syntax"
                options=syntaxes
                value=Signal::derive(move || Some(shop.draft.read().syntax))
                on_change=Callback::new(move |syntax| set_syntax(shop, syntax))
            />
            <Choose
                label="Nulls"
                options=modes
                disabled=is_function
                value=Signal::derive(move || Some(shop.draft.read().nulls))
                on_change=Callback::new(move |nulls| shop.change(|formula| formula.nulls = nulls))
            /> <span class="workshop-tools">
                <IconButton
                    icon="wand-sparkles"
                    label="Formula Expert"
                    disabled=is_function
                    on_press=move || shop.is_expert_open.set(true)
                />
                <IconButton
                    icon="message-square-code"
                    label="Comment or uncomment (Ctrl+/)"
                    on_press=move || super::code::toggle_comment(shop)
                />
                <IconButton
                    icon="search"
                    label="Find and replace (Ctrl+F)"
                    on_press=move || super::search::show(shop)
                />
                <IconButton
                    icon="trash-2"
                    label="Delete formula"
                    disabled=is_absent
                    on_press=move || delete(shop)
                />
            </span>
        </div>
    }
}

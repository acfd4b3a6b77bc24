//! The first rows of a file, under headings that choose each column's type.

use beryl_model::{FieldDef, same_name};
use beryl_protocol::Sample;
use beryl_value::{Date, Kind, Locale};
use leptos::prelude::*;

use super::Trial;
use crate::ui::Choose;

/// More would take the page too long to draw.
const CELLS: usize = 2500;

/// A date has its month in letters, so that a wrong order is seen at once.
fn shown(text: &str, kind: Kind) -> String {
    let spelt = || {
        let mut numbers = text.get(..10)?.split('-').map(|number| number.parse::<u32>().ok());
        let (year, month, day) =
            Date::from_ymd(numbers.next()?? as i32, numbers.next()??, numbers.next()??)?.ymd();
        Some(format!(
            "{day} {} {year}{}",
            Locale::EN_US.short_months[month as usize - 1],
            text[10..].replace('T', " ")
        ))
    };
    kind.is_temporal().then(spelt).flatten().unwrap_or_else(|| text.to_owned())
}

fn type_choice(trial: Trial, name: String, found: Signal<Option<Kind>>) -> AnyView {
    let label = format!("Type of {name}");
    let options = Kind::ALL.map(|kind| (kind, kind.name().to_owned())).to_vec();
    let column = name.clone();
    let value = Signal::derive(move || {
        trial
            .types
            .read()
            .iter()
            .find(|(other, _)| same_name(other, &column))
            .map(|chosen| chosen.1)
            .or(found.get())
    });
    let on_change = Callback::new(move |kind| {
        trial.types.update(|types| {
            types.retain(|(other, _)| !same_name(other, &name));
            types.push((name.clone(), kind));
        });
    });
    view! { <Choose label options value on_change /> }.into_any()
}

fn cells(sample: &Sample) -> AnyView {
    let fields = &sample.table.fields;
    let cell = |(text, field): (&Option<String>, &FieldDef)| {
        let text = text.as_deref().map(|text| match field.binary {
            true => "(a picture)".to_owned(),
            false => shown(text, field.kind),
        });
        view! { <td class:number=field.kind.is_numeric()>{text}</td> }
    };
    let row = |row: &Vec<Option<String>>| view! { <tr>{row.iter().zip(fields).map(cell).collect_view()}</tr> };
    sample
        .first_rows
        .iter()
        .take((CELLS / fields.len().max(1)).max(3))
        .map(row)
        .collect_view()
        .into_any()
}

/// The headings outlast a failed read, so that a type that does not fit can be taken back.
pub fn table(trial: Trial) -> AnyView {
    let columns = Memo::new(move |before: Option<&Vec<(String, Kind)>>| {
        let columns = |sample: &Sample| {
            sample.table.fields.iter().map(|field| (field.name.clone(), field.kind)).collect()
        };
        trial
            .sample(columns)
            .or_else(|| before.filter(|_| !trial.types.read().is_empty()).cloned())
            .unwrap_or_default()
    });
    let heading = move |name: String| {
        let column = name.clone();
        let found = Signal::derive(move || {
            columns.read().iter().find(|(other, _)| *other == column).map(|found| found.1)
        });
        view! {
            <th scope="col">
                <span>{name.clone()}</span>
                {type_choice(trial, name, found)}
            </th>
        }
    };
    let names = move || columns.get().into_iter().map(|(name, _)| name);
    view! {
        <div class="import-rows" tabindex="0" role="group" aria-label="First rows">
            <table>
                <thead>
                    <tr>
                        <For each=names key=String::clone children=heading />
                    </tr>
                </thead>
                <tbody>{move || trial.sample(cells)}</tbody>
            </table>
        </div>
    }
    .into_any()
}

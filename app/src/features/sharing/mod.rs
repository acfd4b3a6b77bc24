//! The dialogs that share a report by a link, and that run it on a schedule.

mod address;
mod exposure;
mod failed;
mod instances;
mod links;
mod new_link;
mod recipients;
mod run_files;
mod schedule;
mod schedules;
mod stored;
mod timing;

use beryl_http_types::sharing::Answers;
use beryl_model::{Parameter, same_name};
pub use failed::failed_runs;
use leptos::prelude::*;
pub use links::Share;
pub use schedules::Schedules;

use crate::features::parameters::entries_view;
use crate::ui::{Bind, Checkbox, Icon};
use crate::workspace::doc::Doc;

/// A tick for each parameter, and the values of those that are ticked.
fn parameter_values(doc: Doc, verb: &'static str, chosen: Bind<Answers>) -> AnyView {
    let row = |parameter: Parameter| {
        let name = StoredValue::new(parameter.name.clone());
        let label = parameter.label().to_owned();
        let entries = chosen.view(
            move |mut all| all.remove(&*name.read_value()),
            move |all, new| drop(all.insert(name.get_value(), new)),
        );
        let present = parameter.entries().to_vec();
        let tick = move |is_on| match is_on {
            true => entries.set.run(present.clone()),
            false => chosen.update(|all| drop(all.remove(&*name.read_value()))),
        };
        let checked = Signal::derive(move || Some(entries.value.read().is_some()));
        view! {
            <Checkbox label=format!("{verb} {label}") checked on_change=Callback::new(tick) />
            {entries
                .when(move |entries| entries_view(
                    doc,
                    parameter.clone(),
                    label.clone(),
                    true,
                    entries,
                ))}
        }
    };
    let whole = doc.whole().get_untracked();
    let rows =
        whole.prompts().into_iter().map(|(_, parameter)| row(parameter.clone())).collect_view();
    let known: Vec<String> =
        whole.prompts().into_iter().map(|(_, parameter)| parameter.name.clone()).collect();
    let strays = move || {
        let all = chosen.value.get().unwrap_or_default().into_iter();
        let strays = all.filter(|(name, _)| !known.iter().any(|own| same_name(own, name)));
        strays.map(|(name, entries)| stray_value(name, &entries, chosen)).collect_view()
    };
    view! {
        <div class="stack parameter-values" role="group" aria-label="Parameters">
            {rows}
            {strays}
        </div>
    }
    .into_any()
}

/// A value for a parameter that the report has lost. It stays until the user removes it, since it
/// may have held records back.
fn stray_value(name: String, entries: &[String], chosen: Bind<Answers>) -> AnyView {
    let text =
        format!("The report has no parameter {name}, which was set to “{}”.", entries.join(", "));
    let label = format!("Remove {name}");
    let remove = move |_| chosen.update(|all| drop(all.remove(&name)));
    view! {
        <div class="stray-value warning">
            <Icon name="triangle-alert" />
            <p>{text}</p>
            <button type="button" class="button" aria-label=label on:click=remove>
                "Remove"
            </button>
        </div>
    }
    .into_any()
}

/// A row of tabs, which sets the index of the one that is chosen.
fn tabs(
    label: &'static str,
    names: &'static [&'static str],
    chosen: RwSignal<usize>,
) -> impl IntoView {
    let tab = move |(index, name): (usize, &&'static str)| {
        view! {
            <button
                type="button"
                role="tab"
                aria-selected=move || (chosen.get() == index).to_string()
                on:click=move |_| chosen.set(index)
            >
                {*name}
            </button>
        }
    };
    view! {
        <div class="tabs dialog-tabs" role="tablist" aria-label=label>
            {names.iter().enumerate().map(tab).collect_view()}
        </div>
    }
}

/// Such as `Mar 4, 2026, 07:00`, on the user's clock.
fn moment(seconds: i64) -> String {
    let date = js_sys::Date::new(&(seconds as f64 * 1000.0).into());
    let day = String::from(date.to_date_string());
    let [_, month, _, year] = day.split(' ').collect::<Vec<_>>()[..] else { return day };
    format!(
        "{month} {}, {year}, {:02}:{:02}",
        date.get_date(),
        date.get_hours(),
        date.get_minutes()
    )
}

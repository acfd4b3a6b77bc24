//! The table of one run's files, with what has become of each.

use beryl_http_types::schedules::{Delivery, DeliveryState, Instance, RunFile};
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::ui::{Bind, Icon, Tasks};

/// As many as the server gives at once.
const PAGE: usize = 100;

/// `route` is the instance's.
pub fn file_link(route: &str, number: i64, name: String, size: i64) -> AnyView {
    view! {
        <a class="link" href=format!("api/{route}/files/{number}") download="">
            {name}
        </a>
        " "
        <small>{format!("{} KB", (size + 1023) / 1024)}</small>
    }
    .into_any()
}

fn line(class: &'static str, icon: &'static str, text: String, cause: String) -> AnyView {
    view! {
        <p class=class>
            <Icon name=icon />
            <span>{text}<small>{cause}</small></span>
        </p>
    }
    .into_any()
}

fn delivery(Delivery { to, state, cause }: Delivery) -> AnyView {
    let (class, icon, words) = match state {
        DeliveryState::Waiting => ("waiting", "clock", "Waiting"),
        DeliveryState::Sending => ("waiting", "loader", "Sending"),
        DeliveryState::Done => ("done", "circle-check", "Delivered"),
        DeliveryState::Failed | DeliveryState::Refused => {
            ("error", "circle-alert", "Not delivered")
        }
        DeliveryState::Uncertain => ("warning", "triangle-alert", "Uncertain"),
    };
    line(class, icon, format!("{words}: {to}"), cause)
}

fn row(route: &str, RunFile { number, name, size, cause, deliveries }: RunFile) -> AnyView {
    let is_waiting = number.is_none() && !name.is_empty() && cause.is_empty();
    let file = match number {
        Some(number) => file_link(route, number, name, size),
        None if name.is_empty() => "All the files, in one message".into_any(),
        None => name.into_any(),
    };
    let unmade =
        (!cause.is_empty()).then(|| line("error", "circle-alert", "Not made".to_owned(), cause));
    let waiting =
        is_waiting.then(|| line("waiting", "clock", "Not made yet".to_owned(), String::new()));
    view! {
        <tr>
            <td>{file}</td>
            <td>{unmade}{waiting}{deliveries.into_iter().map(delivery).collect_view()}</td>
        </tr>
    }
    .into_any()
}

/// It is read again whenever the run has moved on.
pub fn run_files(tasks: Tasks, route: StoredValue<String>, run: Signal<Instance>) -> AnyView {
    let search = RwSignal::new(String::new());
    let troubled = RwSignal::new(false);
    let skip = RwSignal::new(0);
    let files = RwSignal::new(Vec::<RunFile>::new());
    let filter = Memo::new(move |_| {
        format!(
            "search={}&troubled={}",
            js_sys::encode_uri_component(&search.get()),
            troubled.get()
        )
    });
    Effect::new(move || filter.with(|_| skip.set(0)));
    let asked = Memo::new(move |_| {
        format!("{}/files?{}&skip={}", route.get_value(), filter.get(), skip.get())
    });
    Effect::new(move || {
        run.track();
        let path = asked.get();
        let client = tasks.client();
        spawn_local(async move {
            if let Ok(found) = client.get(&path).await
                && asked.try_get_untracked() == Some(path)
            {
                files.try_set(found);
            }
        });
    });
    let is_long = move || run.read().planned as usize > PAGE;
    view! {
        <div class="run-filter">
            {Bind::from(search).input("Search the run's files", "Search by name")}
            {Bind::from(troubled).checkbox("Only with trouble")}
            <button
                type="button"
                class="button"
                hidden=move || !is_long()
                disabled=move || skip.get() == 0
                on:click=move |_| *skip.write() -= PAGE
            >
                "Earlier"
            </button>
            <button
                type="button"
                class="button"
                hidden=move || !is_long()
                disabled=move || files.read().len().lt(&PAGE)
                on:click=move |_| *skip.write() += PAGE
            >
                "Later"
            </button>
        </div>
        <table class="grid" aria-label="Files and deliveries">
            <thead>
                <tr>
                    <th>"File"</th>
                    <th>"Delivery"</th>
                </tr>
            </thead>
            <tbody>
                {move || {
                    files
                        .get()
                        .into_iter()
                        .map(|file| row(&route.read_value(), file))
                        .collect_view()
                }}
            </tbody>
        </table>
    }
    .into_any()
}

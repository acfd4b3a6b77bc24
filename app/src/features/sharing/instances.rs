//! A schedule's runs, with their files and the causes of their failures.

use beryl_http_types::schedules::{Instance, RunState};
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::moment;
use crate::ui::{Icon, Tasks};

const POLL_MILLISECONDS: u32 = 1500;
/// More files than this are folded away.
const LISTED: usize = 5;

/// Its class, its icon and its name.
pub fn look_of(state: RunState) -> (&'static str, &'static str, &'static str) {
    match state {
        RunState::Waiting => ("waiting", "clock", "Waiting"),
        RunState::Running => ("waiting", "loader", "Running"),
        RunState::Done => ("done", "circle-check", "Done"),
        RunState::Failed => ("error", "circle-alert", "Failed"),
    }
}

fn row(item: &str, Instance { id, due, state, note, files }: Instance) -> impl IntoView + use<> {
    let (class, icon, label) = look_of(state);
    let many = files.len();
    let file = |(number, (name, size)): (usize, (String, i64))| {
        let address = format!("api/items/{item}/instances/{id}/files/{number}");
        view! {
            <p>
                <a class="link" href=address download="">
                    {name}
                </a>
                " "
                <small>{format!("{} KB", (size + 1023) / 1024)}</small>
            </p>
        }
    };
    let files = files.into_iter().enumerate().map(file).collect_view();
    let files = match many > LISTED {
        true => view! {
            <details>
                <summary>{format!("{many} files")}</summary>
                {files}
            </details>
        }
        .into_any(),
        false => files.into_any(),
    };
    view! {
        <li>
            <div>
                <p class=class>
                    <Icon name=icon />
                    <strong>{label}</strong>
                    <span class="hint">{moment(due)}</span>
                </p>
                <p class="note">{note}</p>
                {files}
            </div>
        </li>
    }
}

/// Follows them for as long as it is shown, and tells the newest one's state.
pub fn instances(
    tasks: Tasks,
    item: String,
    schedule: &str,
    on_state: Callback<Option<RunState>>,
) -> AnyView {
    let all = RwSignal::new(None::<Vec<Instance>>);
    let client = tasks.client();
    let route = format!("items/{item}/schedules/{schedule}/instances");
    spawn_local(async move {
        while !all.is_disposed() {
            if let Ok(found) = client.get::<Vec<Instance>>(&route).await {
                let newest = found.first().map(|it| it.state);
                if all.try_set(Some(found)).is_none() {
                    on_state.try_run(newest);
                }
            }
            TimeoutFuture::new(POLL_MILLISECONDS).await;
        }
    });
    let is_empty = move || all.read().as_ref().is_some_and(Vec::is_empty);
    let key = |it: &Instance| (it.id.clone(), it.state as u8, it.files.len());
    view! {
        <p class="empty-state" hidden=move || !is_empty()>
            "It has not run yet."
        </p>
        <ul class="entry-list" aria-label="Instances">
            <For each=move || all.get().unwrap_or_default() key children=move |it| row(&item, it) />
        </ul>
    }
    .into_any()
}

//! Tells someone on the start page that runs of their schedules have failed.

use beryl_http_types::schedules::FailedRun;
use leptos::prelude::*;

use super::moment;
use crate::browser::address;
use crate::ui::{Icon, Tasks, count};
use crate::workspace::App;

fn row(FailedRun { item, report, schedule, due, note }: FailedRun) -> impl IntoView {
    view! {
        <li>
            <button type="button" class="link" on:click=move |_| address::open_item(&item)>
                {report}
            </button>
            {format!(": {schedule}, {}", moment(due))}
            <small>{note}</small>
        </li>
    }
}

pub fn failed_runs(app: App) -> AnyView {
    let tasks = Tasks::new(app.server);
    let runs = app.fetched::<Vec<FailedRun>>(tasks, move || {
        app.server.user().map(|_| "failed-runs".to_owned())
    });
    let dismiss = move |_| app.change(tasks, "DELETE", "failed-runs".to_owned(), None);
    let shown = move || {
        let runs = runs.get().filter(|runs| !runs.is_empty() && app.server.user().is_some())?;
        Some(view! {
            <section class="banner error failed-runs" aria-label="Failed runs">
                <Icon name="circle-alert" />
                <div>
                    <strong>
                        {format!("{} of your schedules failed.", count(runs.len() as u32, "run"))}
                    </strong>
                    " Each report has more under File > Schedules."
                    <ul>{runs.into_iter().map(row).collect_view()}</ul>
                </div>
                <button type="button" class="button" on:click=dismiss>
                    "Dismiss"
                </button>
            </section>
        })
    };
    shown.into_any()
}

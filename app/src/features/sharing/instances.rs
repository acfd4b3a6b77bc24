//! A schedule's runs: how far each has come, why one failed, and stopping and resuming them.

use beryl_http_types::schedules::{Instance, Resumption, RunState, Tally};
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::moment;
use super::run_files::{file_link, run_files};
use crate::ui::{Icon, Question, Tasks, count, grouped};
use crate::workspace::App;

const POLL_MILLISECONDS: u32 = 1500;
/// A run with more files than this only has them in its table.
const LISTED: usize = 5;

#[derive(Clone, Copy)]
pub struct Runs {
    pub app: App,
    pub tasks: Tasks,
    /// The report's id.
    pub item: StoredValue<String>,
}

/// Its class, its icon and its name.
pub fn look_of(state: RunState) -> (&'static str, &'static str, &'static str) {
    match state {
        RunState::Waiting => ("waiting", "clock", "Waiting"),
        RunState::Running => ("waiting", "loader", "Running"),
        RunState::Done => ("done", "circle-check", "Done"),
        RunState::Failed => ("error", "circle-alert", "Failed"),
    }
}

/// Blank for a run that has ended well, whose note says it all.
fn progress(run: &Instance) -> String {
    let Tally { waiting, done, failed, uncertain } = run.deliveries;
    let counts = [
        (done, "delivered"),
        (waiting, "waiting"),
        (failed, "not delivered"),
        (uncertain, "uncertain"),
    ];
    let counts = counts
        .into_iter()
        .filter(|(many, _)| *many > 0)
        .map(|(many, word)| format!("{} {word}", grouped(many)));
    let made = format!("{} of {} made", grouped(run.made), count(run.planned, "file"));
    match run.state == RunState::Done || run.planned == 0 {
        true => String::new(),
        false => [made].into_iter().chain(counts).collect::<Vec<_>>().join(" · "),
    }
}

impl Runs {
    /// What can be done about a run as it stands.
    fn buttons(self, route: StoredValue<String>, run: &Instance) -> Vec<AnyView> {
        let ask = move |verb: &'static str, repeats_uncertain: bool| {
            self.tasks.run(async move {
                let route = format!("{}/{verb}", route.get_value());
                self.tasks
                    .client()
                    .tell("POST", &route, &Resumption { repeats_uncertain })
                    .await
                    .map(drop)
            })
        };
        let button = |label: &'static str, press: Box<dyn Fn()>| {
            view! {
                <button type="button" class="button" on:click=move |_| press()>
                    {label}
                </button>
            }
            .into_any()
        };
        let Tally { waiting, failed, uncertain, .. } = run.deliveries;
        let mut buttons = Vec::new();
        if matches!(run.state, RunState::Waiting | RunState::Running) {
            buttons.push(button("Stop", Box::new(move || ask("stop", false))));
        }
        if run.state == RunState::Failed && (run.made < run.planned || waiting + failed > 0) {
            buttons.push(button("Resume", Box::new(move || ask("resume", false))));
        }
        if run.state == RunState::Failed && uncertain > 0 {
            let repeat = move || {
                let text = format!(
                    "{} may have gone already. Resume the run, and send those too?",
                    count(uncertain, "message")
                );
                let question = Question { title: "Send Again", text, action: "Send again" };
                self.app.dialogs.if_confirmed(question, move || ask("resume", true));
            };
            buttons.push(button("Send uncertain…", Box::new(repeat)));
        }
        buttons
    }

    fn row(self, first: Instance, all: RwSignal<Option<Vec<Instance>>>) -> AnyView {
        let route =
            StoredValue::new(format!("items/{}/instances/{}", self.item.get_value(), first.id));
        let run = Memo::new(move |_| {
            all.read().iter().flatten().find(|it| it.id == first.id).unwrap_or(&first).clone()
        });
        let head = move || {
            let run = run.get();
            let (class, icon, label) = look_of(run.state);
            let link = |(number, (name, size)): (i64, (String, i64))| view! { <p>{file_link(&route.get_value(), number, name, size)}</p> };
            let progress = progress(&run);
            let files = (0..)
                .zip(run.files)
                .filter(|_| run.made as usize <= LISTED)
                .map(link)
                .collect_view();
            view! {
                <p class=class>
                    <Icon name=icon />
                    <strong>{label}</strong>
                    <span class="hint">{moment(run.due)}</span>
                </p>
                <p class="hint">{progress}</p>
                <p class="note">{run.note}</p>
                {files}
            }
        };
        let is_open = RwSignal::new(false);
        let has_table = Memo::new(move |_| {
            run.read().planned as usize > LISTED || run.read().deliveries != Tally::default()
        });
        let table =
            move || is_open.get().then(|| untrack(|| run_files(self.tasks, route, run.into())));
        let toggle = move |event| {
            is_open.set(event_target::<web_sys::Element>(&event).has_attribute("open"))
        };
        view! {
            <li class="run">
                <div>{head}</div>
                <span class="run-buttons">{move || self.buttons(route, &run.read())}</span>
                <details hidden=move || !has_table.get() on:toggle=toggle>
                    <summary>"Files and deliveries"</summary>
                    {table}
                </details>
            </li>
        }
        .into_any()
    }
}

/// Follows them for as long as it is shown, and tells the newest one's state.
pub fn instances(runs: Runs, schedule: &str, on_state: Callback<Option<RunState>>) -> AnyView {
    let all = RwSignal::new(None::<Vec<Instance>>);
    let client = runs.tasks.client();
    let route =
        format!("items/{}/schedules/{schedule}/instances?files={LISTED}", runs.item.get_value());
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
    let key = |it: &Instance| it.id.clone();
    view! {
        <p class="empty-state" hidden=move || !is_empty()>
            "It has not run yet."
        </p>
        <ul class="entry-list" aria-label="Instances">
            <For
                each=move || all.get().unwrap_or_default()
                key
                children=move |it| runs.row(it, all)
            />
        </ul>
    }
    .into_any()
}

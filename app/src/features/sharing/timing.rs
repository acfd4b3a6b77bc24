//! When a schedule runs: in words, or by a cron pattern.

use beryl_editor::recurrence::{MonthDay, Recurrence, Repeat, WEEKDAYS};
use beryl_http_types::schedules::{Due, Timing};
use beryl_value::Locale;
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::worker::Failure;
use crate::ui::{Bind, Row, Tasks, options};

fn next_times(tasks: Tasks, timing: Bind<Timing>) -> impl IntoView {
    let told = RwSignal::new(String::new());
    Effect::new(move || {
        let asked = timing.value.get();
        let client = tasks.client();
        spawn_local(async move {
            let is_wanted = || timing.value.try_get_untracked().as_ref() == Some(&asked);
            TimeoutFuture::new(200).await;
            if is_wanted() {
                let text = match client.post::<Vec<Due>>("times", &asked).await {
                    Ok(times) => {
                        format!(
                            "Next: {}",
                            times.into_iter().map(|it| it.local).collect::<Vec<_>>().join(", ")
                        )
                    }
                    Err(Failure::Failed(cause)) => cause,
                    Err(Failure::Cancelled) => return,
                };
                is_wanted().then(|| told.try_set(text));
            }
        });
    });
    view! {
        <span class="hint next-times" role="status">
            {told}
        </span>
    }
}

fn weekdays(words: Bind<Recurrence>) -> AnyView {
    let day = move |index: usize| {
        let is_on = move || words.value.get().is_some_and(|it| it.weekdays[index]);
        let turn = move |_| {
            words.update(|it| {
                it.weekdays[index] ^= true;
                // The last one stays.
                it.weekdays[index] |= !it.weekdays.contains(&true);
            })
        };
        view! {
            <button
                type="button"
                class="button"
                aria-label=WEEKDAYS[index]
                aria-pressed=move || is_on().to_string()
                on:click=turn
            >
                {&WEEKDAYS[index][..3]}
            </button>
        }
    };
    view! {
        <div class="weekdays" role="group" aria-label="Days">
            {(0..WEEKDAYS.len()).map(day).collect_view()}
        </div>
    }
    .into_any()
}

fn time_of_day(words: Bind<Recurrence>) -> AnyView {
    let shown = words.value.get_untracked().map(|it| format!("{:02}:{:02}", it.hour, it.minute));
    let change = move |event| {
        let text = event_target_value(&event);
        let parts: Vec<u8> = text.split(':').flat_map(str::parse).collect();
        if let [hour, minute] = parts[..] {
            words.update(|it| *it = Recurrence { hour, minute, ..*it });
        }
    };
    view! { <input type="time" aria-label="Time" required value=shown on:input=change /> }
        .into_any()
}

/// The rows that a way of repeating has.
fn details(words: Bind<Recurrence>, repeat: Repeat) -> Vec<(&'static str, AnyView)> {
    let days = || MonthDay::all().into_iter().map(|day| (day, day.label())).collect::<Vec<_>>();
    let day = || ("On", words.part(|it| &mut it.day).choose("Day", days()));
    let month = words.part(|it| &mut it.month);
    let mut rows = match repeat {
        Repeat::Hourly => {
            let minutes: Vec<_> =
                (0..60).map(|minute| (minute, format!("{minute} past"))).collect();
            return vec![("At", words.part(|it| &mut it.minute).choose("Minute", minutes))];
        }
        Repeat::Daily => Vec::new(),
        Repeat::Weekly => vec![("On", weekdays(words))],
        Repeat::Monthly => vec![day()],
        Repeat::Quarterly => {
            let months = options([
                (1, "January, April, July, October"),
                (2, "February, May, August, November"),
                (3, "March, June, September, December"),
            ]);
            let first = month.view(|month| Some((month - 1) % 3 + 1), |month, new| *month = new);
            vec![("In", first.choose("Months", months)), day()]
        }
        Repeat::Yearly => {
            vec![
                (
                    "In",
                    month.choose("Month", options((1..).zip(Locale::EN_US.months.iter().copied()))),
                ),
                day(),
            ]
        }
    };
    rows.push(("At", time_of_day(words)));
    rows
}

pub fn rows(tasks: Tasks, timing: Bind<Timing>) -> AnyView {
    let cron = timing.part(|it| &mut it.cron);
    // `None` while the pattern is typed.
    let chosen = RwSignal::new(cron.value.get_untracked().and_then(|cron| Recurrence::of(&cron)));
    let set = Callback::new(move |new: Recurrence| {
        chosen.set(Some(new));
        cron.set.run(new.cron());
    });
    let words = Bind { value: chosen.into(), set };
    let choose = Callback::new(move |repeat: Option<Repeat>| match repeat {
        Some(repeat) => {
            set.run(Recurrence { repeat, ..chosen.get_untracked().unwrap_or_default() })
        }
        None => chosen.set(None),
    });
    let repeat = Memo::new(move |_| chosen.get().map(|it| it.repeat));
    let repeats = Repeat::ALL
        .map(|it| (Some(it), it.label()))
        .into_iter()
        .chain([(None, "By a cron pattern")]);
    let when = Bind { value: Signal::derive(move || Some(repeat.get())), set: choose }
        .choose("When", options(repeats));
    let own_rows = move || {
        let repeat = repeat.get();
        let rows = untrack(|| match repeat {
            Some(repeat) => details(words, repeat),
            None => {
                vec![("Cron pattern", cron.input("Cron pattern", "minute hour day month weekday"))]
            }
        });
        rows.into_iter().map(|(label, control)| view! { <Row label>{control}</Row> }).collect_view()
    };
    view! {
        <Row label="When">{when}</Row>
        {own_rows}
        <Row label="Time zone">
            {timing.part(|it| &mut it.time_zone).input("Time zone", "Europe/Paris")}
        </Row>
        <Row label="">{next_times(tasks, timing)}</Row>
    }
    .into_any()
}

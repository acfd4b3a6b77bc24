//! The Schedules dialog.

use beryl_http_types::schedules::{Schedule, ScheduleInfo, Schedules as Listing};
use leptos::prelude::*;

use super::instances::{Runs, instances, look_of};
use super::recipients::{Recipients, deciding};
use super::stored::when_stored;
use super::{schedule, tabs};
use crate::browser::worker::Failure;
use crate::ui::{Bind, Footer, Icon, Question, Tasks};
use crate::workspace::doc::{Doc, Modal};

const SETTINGS: usize = 0;
const RECIPIENTS: usize = 1;
const INSTANCES: usize = 2;

#[derive(Clone, Copy)]
struct State {
    doc: Doc,
    tasks: Tasks,
    item: StoredValue<String>,
    listing: RwSignal<Option<Listing>>,
    /// `None` for a new one.
    chosen: RwSignal<Option<String>>,
    draft: RwSignal<Schedule>,
    tab: RwSignal<usize>,
    /// The settings of the burst whose recipients were last shown.
    seen: RwSignal<Option<Schedule>>,
}

impl State {
    fn route(self) -> String {
        let own = self.chosen.get_untracked().map(|id| format!("/{id}")).unwrap_or_default();
        format!("items/{}/schedules{own}", self.item.get_value())
    }

    fn show(self, info: Option<ScheduleInfo>) {
        let has_runs_to_show =
            info.as_ref().is_some_and(|it| it.state.is_some() && it.obstacle.is_empty());
        let (id, schedule) = info.map(|it| (it.id, it.schedule)).unzip();
        self.draft.set(schedule.unwrap_or_else(|| schedule::fresh(self.doc)));
        self.chosen.set(id);
        self.seen.set(None);
        self.tab.set(if has_runs_to_show { INSTANCES } else { SETTINGS });
        self.tasks.refusal.set(None);
    }

    /// Gives the first.
    async fn look(self) -> Result<Option<ScheduleInfo>, Failure> {
        let listing: Listing =
            self.tasks.client().get(&format!("items/{}/schedules", self.item.get_value())).await?;
        let first = listing.schedules.first().cloned();
        self.listing.set(Some(listing));
        Ok(first)
    }

    fn tidied(self) -> Schedule {
        schedule::tidied(self.draft.get())
    }

    fn stored(self) -> Option<ScheduleInfo> {
        self.listing
            .get()?
            .schedules
            .into_iter()
            .find(|it| self.chosen.read().as_ref() == Some(&it.id))
    }

    fn is_saved(self) -> bool {
        self.stored().is_some_and(|it| it.schedule == self.tidied())
    }

    /// Turns to the recipients of a burst that is new or changed, unless they have been shown. Says
    /// whether it did.
    fn shows_recipients_first(self) -> bool {
        let schedule = untrack(|| self.tidied());
        let stored = untrack(|| self.stored()).map(|it| deciding(&it.schedule));
        let is_known = [stored, self.seen.get_untracked()].contains(&Some(deciding(&schedule)));
        let is_needed = schedule.bursts && !is_known;
        if is_needed {
            self.tab.maybe_update(|tab| std::mem::replace(tab, RECIPIENTS) != RECIPIENTS);
        }
        is_needed
    }

    async fn save(self) -> Result<(), Failure> {
        let client = self.tasks.client();
        let schedule = untrack(|| self.tidied());
        if self.chosen.read_untracked().is_some() {
            client.tell("PUT", &self.route(), &schedule).await?;
        } else {
            let info: ScheduleInfo = client.post(&self.route(), &schedule).await?;
            self.chosen.set(Some(info.id));
        }
        self.look().await.map(drop)
    }

    async fn run_now(self) -> Result<(), Failure> {
        if !untrack(|| self.is_saved()) {
            self.save().await?;
        }
        self.tasks.client().send("POST", &format!("{}/instances", self.route()), None).await?;
        self.tab.set(INSTANCES);
        Ok(())
    }
}

#[component]
pub fn Schedules(doc: Doc) -> impl IntoView {
    view! {
        <Modal doc title="Schedules" icon="calendar-clock" class="scheduling">
            {when_stored(doc, "A schedule", move |item| body(doc, item))}
        </Modal>
    }
}

fn body(doc: Doc, item: String) -> AnyView {
    let state = State {
        doc,
        tasks: Tasks::new(doc.app.server),
        item: StoredValue::new(item),
        listing: RwSignal::default(),
        chosen: RwSignal::default(),
        draft: RwSignal::default(),
        tab: RwSignal::default(),
        seen: RwSignal::default(),
    };
    let State { tasks, item, listing, chosen, draft, tab, seen, .. } = state;
    tasks.run(async move { state.look().await.map(|first| state.show(first)) });

    let row = move |info: ScheduleInfo| {
        let (class, icon, outcome) =
            info.state.map_or(("", "calendar-clock", "Not run yet"), look_of);
        let is_stopped = !info.obstacle.is_empty() && !info.schedule.is_paused;
        let (class, icon, outcome) = if is_stopped {
            ("error", "circle-alert", "It cannot run")
        } else {
            (class, icon, outcome)
        };
        let next =
            info.next.as_ref().map_or("Paused".to_owned(), |next| format!("Next: {}", next.local));
        let id = info.id.clone();
        let name = info.schedule.name.clone();
        let tip = format!("{outcome}. {next}. It runs as {}.", info.owner);
        view! {
            <li>
                <button
                    type="button"
                    class=format!("row {class}")
                    title=tip
                    aria-pressed=move || (chosen.read().as_ref() == Some(&id)).to_string()
                    on:click=move |_| state.show(Some(info.clone()))
                >
                    <Icon name=icon />
                    <span>{name}</span>
                </button>
            </li>
        }
    };
    let on_state = Callback::new(move |newest| {
        listing.maybe_update(|listing| {
            let mut all = listing.iter_mut().flat_map(|it| &mut it.schedules);
            let own = all.find(|it| chosen.read_untracked().as_ref() == Some(&it.id));
            own.is_some_and(|it| std::mem::replace(&mut it.state, newest) != newest)
        })
    });
    let means = Memo::new(move |_| {
        listing
            .get()
            .map(|it| schedule::Means { can_mail: it.can_mail, destinations: it.destinations })
    });
    let pane = move || {
        Some(match (means.get()?, tab.get(), chosen.get()) {
            (means, SETTINGS, _) => untrack(|| schedule::form(doc, tasks, draft, means)),
            (_, RECIPIENTS, _) => untrack(|| {
                let schedule = Signal::derive(move || state.tidied());
                let accepted = Bind::from(draft).part(|it| &mut it.accepted_risks);
                Recipients { tasks, item, schedule, accepted, seen }.view()
            }),
            (_, _, Some(id)) => instances(Runs { app: doc.app, tasks, item }, &id, on_state),
            _ => view! { <p class="empty-state">"It has not run yet."</p> }.into_any(),
        })
    };
    let delete = move |_| {
        let question = Question {
            title: "Delete Schedule",
            text: "Delete this schedule and all its instances?".to_owned(),
            action: "Delete",
        };
        doc.app.dialogs.if_confirmed(question, move || {
            tasks.run(async move {
                tasks.client().send("DELETE", &state.route(), None).await?;
                state.look().await.map(|first| state.show(first))
            });
        });
    };
    let on_close = Callback::new(move |()| doc.close_dialog());
    let on_ok = Callback::new(move |()| {
        if !state.shows_recipients_first() {
            tasks.run(state.save());
        }
    });
    let run_now = move |_| {
        if !state.shows_recipients_first() {
            tasks.run(state.run_now());
        }
    };
    let obstacle = move || {
        let why = state.stored().map(|it| it.obstacle).filter(|why| !why.is_empty())?;
        Some(view! {
            <div class="banner error" role="status">
                <Icon name="circle-alert" />
                <p>"It cannot run. "{why}</p>
            </div>
        })
    };
    let outcome = move || match state.is_saved() {
        true => Some(
            view! {
                <Icon name="circle-check" />
                "Saved"
            }
            .into_any(),
        ),
        false => (tab.get() == RECIPIENTS)
            .then(|| view! { <span class="hint">"Not saved yet"</span> }.into_any()),
    };
    view! {
        <div class="modal-body chooser">
            <section class="available" aria-label="Schedules">
                <ul>
                    {move || {
                        listing
                            .get()
                            .unwrap_or_default()
                            .schedules
                            .into_iter()
                            .map(row)
                            .collect_view()
                    }} <li>
                        <button
                            type="button"
                            class="row"
                            aria-pressed=move || chosen.read().is_none().to_string()
                            on:click=move |_| state.show(None)
                        >
                            <Icon name="plus" />
                            <span>"New schedule"</span>
                        </button>
                    </li>
                </ul>
            </section>
            <div class="chosen">
                {tabs("Schedule", &["Settings", "Recipients", "Instances"], tab)} {obstacle}
                <div class="schedule-pane">{pane}</div>
            </div>
        </div>
        <Footer tasks on_close on_ok ok="Save" cancel="Close">
            <button
                type="button"
                class="button"
                disabled=move || chosen.read().is_none()
                on:click=delete
            >
                "Delete"
            </button>
            <button type="button" class="button" disabled=move || tasks.is_busy() on:click=run_now>
                "Run now"
            </button>
            <span class="outcome" role="status">
                {outcome}
            </span>
        </Footer>
    }
    .into_any()
}

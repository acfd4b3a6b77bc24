//! Who would get which file of a burst, shown before its schedule is saved.

use beryl_http_types::schedules::{BurstFile, BurstPlan, BurstSample, Risk, Schedule};
use js_sys::Array;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;

use crate::browser::files;
use crate::browser::worker::Failure;
use crate::ui::{Bind, Checkbox, Icon, Tasks, count, grouped};

/// A longer list is searched rather than scrolled.
const LISTED: usize = 200;
/// The settings that decide who gets which records, with all the others left out.
pub fn deciding(schedule: &Schedule) -> Schedule {
    Schedule {
        parameters: schedule.parameters.clone(),
        bursts: schedule.bursts,
        mail_to: schedule.mail_to.clone(),
        mail_field: schedule.mail_field.clone(),
        mail_cc: schedule.mail_cc.clone(),
        mail_bcc: schedule.mail_bcc.clone(),
        destination: schedule.destination.clone(),
        file_name: schedule.file_name.clone(),
        only_if: schedule.only_if.clone(),
        ..Schedule::default()
    }
}

#[derive(Clone, Copy)]
pub struct Recipients {
    pub tasks: Tasks,
    pub item: StoredValue<String>,
    /// As it would be saved.
    pub schedule: Signal<Schedule>,
    pub accepted: Bind<Vec<String>>,
    /// The deciding settings whose outcome the user has been shown.
    pub seen: RwSignal<Option<Schedule>>,
}

impl Recipients {
    pub fn view(self) -> AnyView {
        let answer = RwSignal::new(None::<Result<BurstPlan, String>>);
        let asked = Memo::new(move |_| self.schedule.get());
        Effect::new(move || {
            let request = asked.get();
            let client = self.tasks.client();
            let route = format!("items/{}/burst", self.item.get_value());
            spawn_local(async move {
                let outcome = match client.post(&route, &request).await {
                    Ok(plan) => Ok(plan),
                    Err(Failure::Failed(cause)) => Err(cause),
                    Err(Failure::Cancelled) => return,
                };
                if asked.try_get_untracked().as_ref() == Some(&request) {
                    answer.try_set(Some(outcome));
                    self.seen.try_set(Some(deciding(&request)));
                }
            });
        });
        let plan = Memo::new(move |_| answer.get().and_then(Result::ok).unwrap_or_default());
        let failure = Memo::new(move |_| answer.get().map(Result::err));
        let shown = move || match failure.get() {
            None => {
                view! { <span class="spinner" role="status" aria-label="Running the report" /> }
                    .into_any()
            }
            Some(Some(cause)) => view! {
                <p class="error" role="alert">
                    <Icon name="circle-alert" />
                    {cause}
                </p>
            }
            .into_any(),
            Some(None) => untrack(|| self.planned(plan)),
        };
        view! { <div class="recipients">{shown}</div> }.into_any()
    }

    fn planned(self, plan: Memo<BurstPlan>) -> AnyView {
        let search = RwSignal::new(String::new());
        let found = Memo::new(move |_| {
            let search = search.get().to_lowercase();
            let has = |text: &String| text.to_lowercase().contains(&search);
            let mut files: Vec<_> = plan.read().files.iter().cloned().enumerate().collect();
            files.retain(|(_, file)| {
                has(&file.group) || has(&file.name) || file.addresses.iter().any(has)
            });
            // What needs attention must not be lost at the end of a long list.
            if files.len() > LISTED {
                files.sort_by_key(|(_, file)| file.obstacle.is_empty());
            }
            files
        });
        let rows = move || {
            found
                .read()
                .iter()
                .take(LISTED)
                .map(|(number, file)| self.row(*number, file))
                .collect_view()
        };
        let more = move || {
            let unlisted =
                found.read().len().checked_sub(LISTED).filter(|unlisted| *unlisted > 0)?;
            Some(
                view! { <p class="hint">{format!("{} more. Search to find them.", grouped(unlisted as u32))}</p> },
            )
        };
        let warning = |text| {
            view! {
                <p class="warning">
                    <Icon name="triangle-alert" />
                    {text}
                </p>
            }
        };
        let is_long = plan.read_untracked().files.len() > LISTED / 10;
        view! {
            <p class="lead">{move || summary(&plan.read(), &self.schedule.read())}</p>
            <For
                each=move || plan.get().risks
                key=|risk| risk.id.clone()
                children=move |risk| self.risk(risk)
            />
            {move || plan.get().warnings.into_iter().map(warning).collect_view()}
            {is_long
                .then(|| {
                    Bind::from(search).input("Search the files", "Search by group or address")
                })}
            <table class="grid" aria-label="Files">
                <thead>
                    <tr>
                        <th>"Group"</th>
                        <th>"Records"</th>
                        <th>"Goes to"</th>
                        <th>"File"</th>
                    </tr>
                </thead>
                <tbody>{rows}</tbody>
            </table>
            {more}
            {move || {
                Some(plan.read().message.clone()).filter(|text| !text.is_empty()).map(first_message)
            }}
        }
        .into_any()
    }

    fn risk(self, Risk { id, text }: Risk) -> AnyView {
        let id = StoredValue::new(id);
        let is_accepted = self.accepted.view(
            move |all| Some(all.contains(&id.read_value())),
            move |all, is_on| {
                all.retain(|other| *other != *id.read_value());
                all.extend(is_on.then(|| id.get_value()));
            },
        );
        let choice = self.schedule.read_untracked().is_stopped_by_risks().then(|| {
            view! {
                <Checkbox
                    label="I accept this. Send the files."
                    checked=is_accepted.value
                    on_change=is_accepted.set
                />
            }
        });
        view! {
            <div class="risk warning" role="group" aria-label="Risk">
                <Icon name="triangle-alert" />
                <div>
                    <p>{text}</p>
                    {choice}
                </div>
            </div>
        }
        .into_any()
    }

    fn row(self, number: usize, file: &BurstFile) -> AnyView {
        let group = file.group.clone();
        let schedule = self.schedule.get_untracked();
        let label = if schedule.bursts { file.label() } else { "The whole report" }.to_owned();
        let addresses = if schedule.bursts { &file.addresses } else { &schedule.mail_to };
        let subject = (!file.subject.is_empty() && !addresses.is_empty())
            .then(|| view! { <p class="hint">{file.subject.clone()}</p> });
        let open = move |_| self.tasks.run(self.download(number, group.clone()));
        let obstacle = (!file.obstacle.is_empty()).then(|| {
            view! {
                <p class="warning">
                    <Icon name="triangle-alert" />
                    {file.obstacle.clone()}
                </p>
            }
        });
        let nobody = (addresses.is_empty() && obstacle.is_none())
            .then(|| view! { <span class="hint">"—"</span> });
        view! {
            <tr>
                <td>{label}</td>
                <td>{grouped(file.records)}</td>
                <td>{addresses.join(", ")}{subject}{obstacle}{nobody}</td>
                <td>
                    <button
                        type="button"
                        class="link"
                        title="Download it. Nothing is sent."
                        on:click=open
                    >
                        {file.name.clone()}
                    </button>
                </td>
            </tr>
        }
        .into_any()
    }

    async fn download(self, number: usize, group: String) -> Result<(), Failure> {
        let sample = BurstSample { schedule: self.schedule.get_untracked(), number, group };
        let route = format!("items/{}/burst/file", self.item.get_value());
        let response = self.tasks.client().tell("POST", &route, &sample).await?;
        let disposition =
            response.headers().get("content-disposition").ok().flatten().unwrap_or_default();
        let name =
            js_sys::decode_uri_component(disposition.rsplit('\'').next().unwrap_or_default());
        let blob = async { JsFuture::from(response.blob().ok()?).await.ok() };
        let blob = blob
            .await
            .ok_or_else(|| "The connection was lost before the file had come.".to_owned())?;
        let media_type = sample.schedule.export.format.info().media_type;
        Ok(files::download(
            &name.map(String::from).unwrap_or_default(),
            media_type,
            &Array::of1(&blob),
        )?)
    }
}

fn first_message(text: String) -> impl IntoView {
    view! {
        <h3>"The first message"</h3>
        <p class="first-message">{text}</p>
    }
}

fn summary(plan: &BurstPlan, schedule: &Schedule) -> String {
    let mut sentences =
        vec![format!("If it ran now, it would make {}.", count(plan.files.len() as u32, "file"))];
    if schedule.bursts && !schedule.mail_to.is_empty() {
        sentences.push(format!("All of them go to {}.", schedule.mail_to.join(", ")));
    }
    if schedule.mail_field.is_some() {
        let unsent = plan.files.iter().filter(|file| file.addresses.is_empty()).count() as u32;
        sentences.extend(
            (unsent > 0)
                .then(|| format!("{} of them would not reach their group.", grouped(unsent))),
        );
    }
    let copies = [&schedule.mail_cc[..], &schedule.mail_bcc].concat();
    if !copies.is_empty() {
        sentences.push(format!("A copy of each message goes to {}.", copies.join(", ")));
    }
    if schedule.is_stopped_by_risks()
        && plan.risks.iter().any(|risk| !schedule.accepted_risks.contains(&risk.id))
    {
        sentences.push("Nothing is sent until you accept what is marked below.".to_owned());
    }
    sentences.join(" ")
}

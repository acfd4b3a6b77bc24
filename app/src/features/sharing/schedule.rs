//! The form of one schedule.

use beryl_http_types::destinations::DestinationName;
use beryl_http_types::schedules::{Condition, Schedule};
use beryl_model::{FieldRef, Report, ReportLocale};
use beryl_protocol::request::Naming;
use leptos::prelude::*;

use super::{parameter_values, timing};
use crate::features::export::{format_rows, pdf_rows};
use crate::features::{locking, naming};
use crate::ui::{Bind, Checkbox, Row, Tasks, options};
use crate::workspace::doc::{Doc, data_fields};

const NO_MAIL: &str = "This server sends no mail. An administrator can start it with --smtp-url.";
const NO_DESTINATION: &str =
    "An administrator can add a folder, SFTP, S3 or WebDAV under People > Destinations.";

/// What the server offers a schedule.
#[derive(Clone, PartialEq)]
pub struct Means {
    pub can_mail: bool,
    pub destinations: Vec<DestinationName>,
}

pub fn fresh(doc: Doc) -> Schedule {
    let mut schedule = Schedule {
        name: doc.name().get_untracked(),
        export: doc.whole().read_untracked().export,
        lock: locking::remembered(&doc.whole().read_untracked()),
        ..Schedule::default()
    };
    let zone = crate::browser::clock::time_zone();
    if !zone.is_empty() {
        schedule.timing.time_zone = zone;
    }
    schedule
}

/// As it is saved.
pub fn tidied(mut schedule: Schedule) -> Schedule {
    for list in [
        &mut schedule.mail_to,
        &mut schedule.mail_cc,
        &mut schedule.mail_bcc,
        &mut schedule.failure_to,
    ] {
        *list = list.iter().map(|it| it.trim().to_owned()).filter(|it| !it.is_empty()).collect();
    }
    schedule.mail_field.take_if(|_| !schedule.bursts);
    schedule
}

/// As typed, so that a comma can be.
fn addresses(list: Bind<Vec<String>>, label: &'static str, placeholder: &'static str) -> AnyView {
    let text = list.view(
        |list| Some(list.join(",")),
        |list, text: String| *list = text.split([',', ';']).map(str::to_owned).collect(),
    );
    view! { <Row label>{text.input(label, placeholder)}</Row> }.into_any()
}

fn mail(doc: Doc, all: Bind<Schedule>, own: Option<FieldRef>) -> AnyView {
    let whole = doc.whole().get_untracked();
    let mut fields = data_fields(&whole);
    // One that the report has lost is still shown, and can be changed.
    fields.extend(own.filter(|own| !fields.contains(own)));
    let fields = fields
        .into_iter()
        .map(|field| (Some(field.clone()), beryl_editor::full_label(&whole, &field)));
    let fields: Vec<(Option<FieldRef>, _)> =
        [(None, "Nobody else".to_owned())].into_iter().chain(fields).collect();
    let field = all.case(|it| it.bursts.then_some(&mut it.mail_field));
    let subject = all.part(|it| &mut it.subject);
    let message = all.part(|it| &mut it.message);
    let text = view! {
        <textarea
            rows="3"
            aria-label="Message"
            prop:value=move || message.value.get().unwrap_or_default()
            on:input=move |event| message.set.run(event_target_value(&event))
        />
    };
    view! {
        {addresses(
            all.part(|it| &mut it.mail_to),
            "Mail to",
            "Addresses that get every file, with commas",
        )}
        {field
            .when(move |field| {
                let fields = fields.clone();
                view! { <Row label="Each group to">{field.choose("Each group to", fields)}</Row> }
                    .into_any()
            })}
        {addresses(all.part(|it| &mut it.mail_cc), "Cc", "They get a copy of each message")}
        {addresses(all.part(|it| &mut it.mail_bcc), "Bcc", "The same, unseen by the others")}
        <Row label="Reply to">
            {all.part(|it| &mut it.reply_to).input("Reply to", "The server's own address")}
        </Row>
        <Row label="Subject">
            {naming::with_placeholders(
                doc,
                "First line",
                subject,
                subject.input("Subject", "The schedule's name"),
            )}
        </Row>
        <Row label="Message">
            {naming::with_placeholders(doc, "Body", message, text.into_any())}
        </Row>
    }
    .into_any()
}

fn conditions(report: &Report, own: &Condition) -> Vec<(Condition, String)> {
    let mut all =
        options([(Condition::Always, "Always"), (Condition::Records, "Only if there are records")]);
    if !report.alerts.is_empty() || *own == Condition::AnyAlert {
        all.push((Condition::AnyAlert, "Only on an alert".to_owned()));
    }
    let mut names: Vec<&String> = report.alerts.iter().map(|alert| &alert.name).collect();
    // One that the report has lost is still shown, and can be changed.
    if let Condition::Alert(name) = own
        && !names.contains(&name)
    {
        names.push(name);
    }
    all.extend(
        names
            .into_iter()
            .map(|name| (Condition::Alert(name.clone()), format!("Only on the alert {name}"))),
    );
    all
}

fn destination(chosen: Bind<Option<String>>, usable: Vec<DestinationName>) -> AnyView {
    let mut all: Vec<_> = usable.into_iter().map(|it| (Some(it.id), it.name)).collect();
    let own = chosen
        .value
        .get_untracked()
        .flatten()
        .filter(|id| all.iter().all(|it| it.0.as_ref() != Some(id)));
    all.extend(own.map(|id| (Some(id), "One that you may not use".to_owned())));
    if all.is_empty() {
        return view! { <span class="hint">{NO_DESTINATION}</span> }.into_any();
    }
    all.insert(0, (None, "None".to_owned()));
    chosen.choose("Destination", all)
}

fn files(doc: Doc, draft: RwSignal<Schedule>) -> AnyView {
    let all = Bind::from(draft);
    let whole = doc.whole().get_untracked();
    let saved = draft.get_untracked();
    let label = match whole.groups.first() {
        Some(group) => Some(format!("A file for each {}", group.field.label())),
        None => {
            saved.bursts.then(|| "A file for each group, though the report now has none".to_owned())
        }
    };
    let bursts = all.part(|it| &mut it.bursts);
    let choice = label.map(|label| {
        view! {
            <Row label="Burst">
                <Checkbox label checked=bursts.value on_change=bursts.set />
            </Row>
        }
    });
    let is_burst = Memo::new(move |_| draft.read().bursts);
    let locales =
        beryl_value::LOCALES.iter().map(|locale| (Some(ReportLocale(locale)), locale.name));
    let locales = options([(None, "As the report says")].into_iter().chain(locales));
    let keep = all.view(|it| Some(f64::from(it.keep)), |it, keep| it.keep = keep as u32);
    view! {
        {format_rows(all.part(|it| &mut it.export), None)}
        {pdf_rows(doc, all.part(|it| &mut it.export), all.part(|it| &mut it.lock))}
        {choice}
        <Row label="File name">
            {naming::file_name_input(doc, all.part(|it| &mut it.file_name), is_burst.into())}
        </Row>
        <Row label="Make a file">
            {all
                .part(|it| &mut it.only_if)
                .choose("Make a file", conditions(&whole, &saved.only_if))}
        </Row>
        <Row label="Print in">{all.part(|it| &mut it.locale).choose("Print in", locales)}</Row>
        <Row label="Instances kept">{keep.number("Instances kept")}</Row>
    }
    .into_any()
}

/// On the rows that the designer has, with the parameters that it has.
fn preview(doc: Doc, draft: RwSignal<Schedule>) -> AnyView {
    let naming = move || {
        let schedule = draft.get();
        Naming {
            report_name: doc.name().get(),
            options: schedule.export,
            bursts: schedule.bursts,
            subject: schedule.subject_pattern(),
            locking: locking::unsealed(schedule.lock),
            file_name: schedule.file_name,
            message: schedule.message,
        }
    };
    let has_letter = Memo::new(move |_| tidied(draft.get()).has_letter_for_each_file());
    naming::preview(naming::tried(doc, naming), has_letter.into())
}

pub fn form(doc: Doc, tasks: Tasks, draft: RwSignal<Schedule>, means: Means) -> AnyView {
    let all = Bind::from(draft);
    let saved = draft.get_untracked();
    let has_parameters =
        !doc.whole().read_untracked().prompts().is_empty() || !saved.parameters.is_empty();
    let parameters = has_parameters.then(|| {
        view! {
            <Row label="Parameters">
                {parameter_values(doc, "Set", all.part(|it| &mut it.parameters))}
            </Row>
        }
    });
    let no_mail = (!means.can_mail).then(|| {
        view! {
            <Row label="Mail">
                <span class="hint">{NO_MAIL}</span>
            </Row>
        }
    });
    // Addresses from when the server could send must be there to be taken out.
    let has_mail = means.can_mail || saved.needs_mail_server();
    let mail = has_mail.then(|| mail(doc, all, saved.mail_field));
    let of_failures = has_mail.then(|| {
        addresses(
            all.part(|it| &mut it.failure_to),
            "Failures to",
            "Addresses that are told when a run fails",
        )
    });
    view! {
        <div class="form">
            <Row label="Name">{all.part(|it| &mut it.name).input("Name", "")}</Row>
            {timing::rows(tasks, all.part(|it| &mut it.timing))}
            <Row label="">{all.part(|it| &mut it.is_paused).checkbox("Paused")}</Row>
            {parameters}
            <h3>"Files"</h3>
            {files(doc, draft)}
            <h3>"Delivery"</h3>
            <Row label="Destination">
                {destination(all.part(|it| &mut it.destination), means.destinations)}
            </Row>
            {no_mail}
            {mail}
            <Row label="Preview">{preview(doc, draft)}</Row>
            {of_failures}
        </div>
    }
    .into_any()
}

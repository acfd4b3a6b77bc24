//! Puts what became of a run's files into words: its note, its list of files, and the mail that says
//! that it failed.

use beryl_delivery::{Fault, Letter};
use beryl_http_types::schedules::{
    Condition, Delivery, DeliveryState, RunFile, RunState, Schedule,
};
use beryl_sharing::some_of;

use super::Ending;
use super::turn::Turn;
use crate::failure::Outcome;
use crate::sharing::NO_MAIL;
use crate::store::{
    ALL_FILES, Confidential, DeliveryRecord, FileFilter, Job, Note, PartRecord, Terms, WITHHELD,
};
use crate::{Shared, secrets};

/// How many files' troubles a note is made from.
const TOLD: usize = 200;
const HELD: &str = "Nothing was sent. Look at the files, and then mend the report or accept this under Recipients.";
const NOT_TAKEN: &str = "The mail server did not take it for one of its addresses.";

fn count(number: i64, all: i64, noun: &str) -> String {
    let noun = if all == 1 { noun.to_owned() } else { format!("{noun}s") };
    if number == all { format!("{all} {noun}") } else { format!("{number} of {all} {noun}") }
}

fn why_nothing(schedule: &Schedule) -> String {
    match &schedule.only_if {
        Condition::Always | Condition::Records => {
            "The report has no records, so there is no file.".to_owned()
        }
        Condition::AnyAlert => "No alert was triggered, so there is no file.".to_owned(),
        Condition::Alert(name) => {
            format!("The alert {name} was not triggered, so there is no file.")
        }
    }
}

/// `is_whole` is for someone who may read the report's rows.
pub(crate) fn run_file(part: &PartRecord, terms: &Terms, is_whole: bool) -> RunFile {
    let has_own_addresses = terms.schedule.bursts && part.number != ALL_FILES;
    let delivery = |record: &DeliveryRecord| Delivery {
        to: match &record.letter {
            None if !record.is_mail => terms.destination.clone(),
            Some(letter) if is_whole || !has_own_addresses => {
                [&letter.recipients[..], &letter.copied].concat().join(", ")
            }
            _ => "Its addresses".to_owned(),
        },
        state: record.state,
        cause: match record.state {
            _ if record.is_confidential && !is_whole => NOT_TAKEN.to_owned(),
            DeliveryState::Uncertain => {
                format!("{} It may have gone, so it was not sent again.", record.cause)
            }
            DeliveryState::Done if record.is_repeat && record.is_mail => {
                "It was sent again as asked, so it may have arrived twice.".to_owned()
            }
            DeliveryState::Done if record.is_repeat => {
                "It was being written when the run stopped, so it was written again.".to_owned()
            }
            _ => record.cause.clone(),
        },
    };
    RunFile {
        number: part.file,
        name: part.name.clone(),
        size: part.size,
        cause: if part.is_confidential && !is_whole && !part.cause.is_empty() {
            WITHHELD.to_owned()
        } else {
            part.cause.clone()
        },
        deliveries: part.deliveries.iter().map(delivery).collect(),
    }
}

/// A line for each cause, which names the groups that share it.
fn troubles(parts: &[PartRecord], terms: &Terms, is_whole: bool) -> Vec<String> {
    let mut causes: Vec<(String, Vec<String>)> = Vec::new();
    let mut add = |cause: String, label: Option<&String>| {
        let label = label.filter(|label| !label.is_empty()).cloned();
        match causes.iter_mut().find(|(known, _)| *known == cause) {
            Some((_, labels)) => labels.extend(label),
            None if cause.is_empty() => {}
            None => causes.push((cause, label.into_iter().collect())),
        }
    };
    for part in parts {
        let file = run_file(part, terms, is_whole);
        add(file.cause, Some(&part.label));
        for (record, told) in
            part.deliveries.iter().zip(file.deliveries).filter(|(_, told)| !told.cause.is_empty())
        {
            let names_address = part.label.is_empty() || record.is_confidential && is_whole;
            match record.letter {
                // Such a cause names its group itself.
                None if record.is_mail => add(told.cause, None),
                Some(_) if !names_address => add(told.cause, Some(&part.label)),
                _ => add(format!("{}: {}", told.to, told.cause), Some(&part.label)),
            }
        }
    }
    let line = |(cause, labels): (String, Vec<String>)| match some_of(&labels) {
        Some(labels) => format!("{labels}: {cause}"),
        None => cause,
    };
    causes.into_iter().map(line).collect()
}

/// Of a run that has nothing left to try.
pub(super) async fn verdict(turn: &Turn<'_>) -> Outcome<Ending> {
    let Turn { app, job, owner, .. } = *turn;
    let terms = app.store.terms(&job.id).await?.unwrap_or_default();
    let progress = app.store.progress(&job.id).await?;
    if progress.planned == 0 {
        return Ok(Ending::Finished(RunState::Done, Note::plain(why_nothing(&terms.schedule))));
    }
    let (sent, messages) = app.store.reached(&job.id, true).await?;
    let (put, files) = app.store.reached(&job.id, false).await?;
    let lacks_files = progress.made < progress.planned;
    let sentences = [
        terms.is_held.then(|| HELD.to_owned()),
        (lacks_files && terms.schedule.bursts).then(|| {
            format!("Made {}.", count(progress.made.into(), progress.planned.into(), "file"))
        }),
        (messages > 0).then(|| format!("Sent {}.", count(sent, messages, "message"))),
        (files > 0).then(|| format!("Put {} in {}.", count(put, files, "file"), terms.destination)),
    ];
    let summary = sentences.into_iter().flatten().collect::<Vec<_>>().join(" ");

    let filter = FileFilter { troubled: true, ..FileFilter::default() };
    let mut parts = app.store.part_records(&job.id, &filter, TOLD as i64 + 1).await?;
    let more = (parts.len() > TOLD)
        .then(|| "There are more. The run's list of files has them all.".to_owned());
    parts.truncate(TOLD);
    let text = |is_whole: bool| {
        let mut lines = vec![summary.clone()];
        lines.extend(troubles(&parts, &terms, is_whole).into_iter().chain(more.clone()));
        lines.extend(
            terms.remarks.iter().chain(terms.warnings.iter().filter(|_| is_whole)).cloned(),
        );
        lines.retain(|line| !line.is_empty());
        lines.join("\n")
    };
    let plain = text(false);
    let whole = Some(text(true)).filter(|whole| *whole != plain);
    let confidential = whole.map(|text| Confidential {
        text,
        connections: terms.connections.clone(),
        reader_id: owner.id.clone(),
    });
    let is_undelivered = progress.deliveries.failed + progress.deliveries.uncertain > 0;
    let state = if terms.is_held || lacks_files || is_undelivered {
        RunState::Failed
    } else {
        RunState::Done
    };
    Ok(Ending::Finished(state, Note { text: plain, confidential }))
}

/// Mails the part of a note that quotes no record. If that fails, the note says so.
pub(super) async fn mail_failure(app: &Shared, job: &Job, note: &mut Note) {
    let schedule = &job.terms.schedule;
    if schedule.failure_to.is_empty() {
        return;
    }
    let send = async {
        let letter = Letter {
            id: secrets::id().map_err(|why| Fault::lasting(why.to_string()))?,
            to: schedule.failure_to.clone(),
            subject: format!("Failed: {}", schedule.name),
            text: format!("A run of the schedule “{}” has failed.\n\n{}", schedule.name, note.text),
            recipients: schedule.failure_to.clone(),
            ..Letter::default()
        };
        let mut session =
            app.config.mail.as_ref().ok_or_else(|| Fault::lasting(NO_MAIL))?.open().await?;
        let receipt = session.send(&letter, Vec::new()).await?;
        session.close().await;
        receipt.left.into_iter().next().map_or(Ok(()), |(_, fault)| Err(fault))
    };
    if let Err(fault) = send.await {
        let line = format!("\nThe mail about this failure did not go. {fault}");
        note.text += &line;
        note.confidential.iter_mut().for_each(|whole| whole.text += &line);
    }
}

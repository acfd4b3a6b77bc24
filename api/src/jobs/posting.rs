//! Mails a run's messages, one at a time, as their files are kept.

use beryl_delivery::{
    Enclosure, Fault, Letter, MOST_ENCLOSED_BYTES, MailSession, Outlook, Receipt,
};
use beryl_http_types::schedules::DeliveryState;

use super::turn::{MOST_FAULTS, Turn};
use crate::failure::Outcome;
use crate::sharing::NO_MAIL;
use crate::store::{ALL_FILES, Parcel, Settled, Way};

pub(super) async fn post(turn: &Turn<'_>) -> Outcome<()> {
    let mut open: Option<MailSession> = None;
    let mut faults = 0;
    let mut has_worked = false;
    while let Some(parcel) = turn.parcels(Way::Mail, 1).await?.pop() {
        let Some(mail) = &turn.app.config.mail else {
            return turn.put_off(Way::Mail, &Fault::lasting(NO_MAIL), false).await;
        };
        let (letter, files) = match contents(turn, &parcel).await? {
            Ok(both) => both,
            Err(fault) => {
                fail(turn, parcel, &fault).await?;
                continue;
            }
        };
        mail.take_turn().await;
        let ready = match open.take() {
            Some(mut session) => session.is_ready().await.then_some(session),
            None => None,
        };
        let mut session = match ready {
            Some(session) => session,
            None => match mail.open().await {
                Ok(session) => session,
                Err(fault) => return turn.put_off(Way::Mail, &fault, has_worked).await,
            },
        };

        turn.app.store.begin_sending(turn.job, std::slice::from_ref(&parcel)).await?;
        match session.send(&letter, files).await {
            Ok(receipt) => {
                open = Some(session);
                faults = 0;
                has_worked |= receipt.is_sent;
                record(turn, parcel, receipt).await?;
            }
            Err(fault) => {
                fail(turn, parcel, &fault).await?;
                faults += usize::from(fault.outlook != Outlook::Lasting);
                if faults >= MOST_FAULTS {
                    let fault =
                        Fault::passing("The mail server has failed on one message after another.");
                    return turn.put_off(Way::Mail, &fault, has_worked).await;
                }
            }
        }
    }
    if let Some(session) = open {
        session.close().await;
    }
    Ok(())
}

async fn contents(
    turn: &Turn<'_>,
    parcel: &Parcel,
) -> Outcome<Result<(Letter, Vec<Enclosure>), Fault>> {
    if parcel.size > MOST_ENCLOSED_BYTES {
        return Ok(Err(Fault::lasting(format!(
            "A message can carry up to {} MB.",
            MOST_ENCLOSED_BYTES >> 20
        ))));
    }
    let media_type = turn.job.terms.schedule.export.format.info().media_type;
    let files = turn.app.store.part_files(turn.job, parcel.part).await?;
    let mut letter = parcel.letter.clone().unwrap_or_default();
    if files.is_empty() {
        return Ok(Err(Fault::lasting("There is no file to send.")));
    } else if parcel.part == ALL_FILES {
        let planned = turn.app.store.progress(&turn.job.id).await?.planned as usize;
        if files.len() < planned {
            letter.text += &format!("\n\nOnly {} of {planned} files could be made.", files.len());
        }
    }
    let files = files.into_iter().map(|(name, bytes)| Enclosure { name, media_type, bytes });
    Ok(Ok((letter, files.collect())))
}

/// A mail server's reply may quote the address.
fn settled(turn: &Turn<'_>, parcel: &Parcel, fault: &Fault) -> Settled {
    let is_of_group = turn.job.terms.schedule.bursts && parcel.part != ALL_FILES;
    Settled {
        is_confidential: is_of_group && fault.outlook != Outlook::Unknown,
        ..turn.after(parcel, fault)
    }
}

async fn fail(turn: &Turn<'_>, parcel: Parcel, fault: &Fault) -> Outcome<()> {
    let settled = settled(turn, &parcel, fault);
    turn.app.store.settle(turn.job, &[(parcel, settled)], &[]).await
}

/// Each address that the mail server did not take becomes a delivery of its own.
async fn record(
    turn: &Turn<'_>,
    mut parcel: Parcel,
    Receipt { is_sent, left }: Receipt,
) -> Outcome<()> {
    let mut letter = parcel.letter.take().unwrap_or_default();
    let is_left = |address: &String| left.iter().any(|(other, _)| other == address);
    // If the message has not gone, its copies go with the address that is likeliest to be taken.
    let mut copies: Vec<String> =
        letter.copied.iter().filter(|it| !is_sent && !is_left(it)).cloned().collect();
    let mut by_outlook: Vec<_> = left.iter().collect();
    by_outlook.sort_by_key(|(_, fault)| fault.outlook != Outlook::Passing);
    let mut rest = Vec::new();
    for (address, fault) in by_outlook {
        let mut settled = settled(turn, &parcel, fault);
        if fault.outlook == Outlook::Lasting {
            settled.state = DeliveryState::Refused;
        }
        let own = Letter {
            recipients: vec![address.clone()],
            copied: std::mem::take(&mut copies),
            ..letter.clone()
        };
        rest.push((parcel.part, own, settled));
    }

    letter.recipients.retain(|address| !is_left(address));
    letter.copied.retain(|address| !is_left(address));
    let (letter, settled) = match rest.pop_if(|_| !is_sent) {
        Some((_, own, settled)) => (own, settled),
        None => (letter, Settled::DONE),
    };
    parcel.letter = Some(letter);
    turn.app.store.settle(turn.job, &[(parcel, settled)], &rest).await
}

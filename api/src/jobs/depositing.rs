//! Puts a run's files in its destination as they are kept.

use beryl_delivery::{Depot, Fault, Outlook};
use futures_util::StreamExt;

use super::turn::{MOST_FAULTS, Turn};
use crate::failure::Outcome;
use crate::store::{Parcel, Settled, Way};

/// How many are marked as being sent together. So many can be written twice if the server dies.
const FILES_A_BATCH: i64 = 32;
const FILES_AT_ONCE: usize = 4;

pub(super) async fn deposit(turn: &Turn<'_>) -> Outcome<()> {
    let Some(id) = &turn.job.terms.schedule.destination else { return Ok(()) };
    let mut parcels = turn.parcels(Way::Destination, FILES_A_BATCH).await?;
    if parcels.is_empty() {
        return Ok(());
    }
    let depot = match open(turn, id).await {
        Ok(Ok(depot)) => depot,
        Ok(Err(fault)) => return turn.put_off(Way::Destination, &fault, false).await,
        Err(failure) if failure.is_refusal() => {
            return turn.put_off(Way::Destination, &Fault::lasting(failure.detail), false).await;
        }
        Err(failure) => return Err(failure),
    };
    let mut has_worked = false;
    while !parcels.is_empty() {
        turn.app.store.begin_sending(turn.job, &parcels).await?;
        let mut tried = Vec::new();
        let mut faults = Vec::new();
        let mut outcomes = futures_util::stream::iter(parcels)
            .map(|parcel| put(turn, &depot, parcel))
            .buffered(FILES_AT_ONCE);
        while let Some(outcome) = outcomes.next().await {
            let (parcel, fault) = outcome?;
            has_worked |= fault.is_none();
            let settled = fault.as_ref().map_or(Settled::DONE, |fault| turn.after(&parcel, fault));
            tried.push((parcel, settled));
            faults.extend(fault.filter(|fault| fault.outlook == Outlook::Passing));
        }
        turn.app.store.settle(turn.job, &tried, &[]).await?;
        if let Some(fault) = faults.get(MOST_FAULTS - 1) {
            return turn.put_off(Way::Destination, fault, has_worked).await;
        }
        parcels = turn.parcels(Way::Destination, FILES_A_BATCH).await?;
    }
    Ok(())
}

async fn open(turn: &Turn<'_>, id: &str) -> Outcome<Result<Depot, Fault>> {
    let destination = turn.app.store.destination(turn.owner, id).await?;
    let secret = turn.app.store.destination_secret(&destination).await?;
    Ok(Depot::open(&destination.settings, &secret, &turn.app.config.delivery_dir).await)
}

async fn put(turn: &Turn<'_>, depot: &Depot, parcel: Parcel) -> Outcome<(Parcel, Option<Fault>)> {
    let mut fault = None;
    for (name, bytes) in turn.app.store.part_files(turn.job, parcel.part).await? {
        fault = depot.put(&name, bytes).await.err();
    }
    Ok((parcel, fault))
}

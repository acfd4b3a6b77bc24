//! What the maker and the two couriers of a run share during one worker's turn at it.

use std::sync::Arc;

use beryl_delivery::{Fault, Outlook};
use beryl_http_types::schedules::DeliveryState;
use tokio::sync::watch;

use crate::Shared;
use crate::caller::Caller;
use crate::failure::Outcome;
use crate::store::{Job, Parcel, Settled, Way, now};

/// So many passing faults running are taken for the way's own, and not each delivery's.
pub(super) const MOST_FAULTS: usize = 3;

pub(super) struct Turn<'a> {
    pub app: &'a Arc<Shared>,
    pub job: &'a Arc<Job>,
    pub owner: &'a Caller,
    /// It is set again whenever files have been kept.
    pub is_making: watch::Receiver<bool>,
}

impl Turn<'_> {
    /// Waits for some deliveries whose turn has come. It gives none once no more can come.
    pub async fn parcels(&self, way: Way, most: i64) -> Outcome<Vec<Parcel>> {
        let mut is_making = self.is_making.clone();
        loop {
            let has_all = !*is_making.borrow_and_update();
            let parcels = self.app.store.parcels(self.job, way, most, has_all).await?;
            if has_all || !parcels.is_empty() || is_making.changed().await.is_err() {
                return Ok(parcels);
            }
        }
    }

    /// For a fault that holds up all of a way's deliveries, with those that are still to come.
    pub async fn put_off(&self, way: Way, fault: &Fault, has_worked: bool) -> Outcome<()> {
        drop(self.is_making.clone().wait_for(|is_making| !is_making).await);
        self.app
            .store
            .put_off(self.job, way, fault, &self.app.config.retry_seconds, has_worked)
            .await
    }

    /// What becomes of one delivery that has met a fault.
    pub fn after(&self, parcel: &Parcel, fault: &Fault) -> Settled {
        let wait = self.app.config.retry_seconds.get(parcel.tries as usize);
        let state = match (fault.outlook, wait) {
            (Outlook::Passing, Some(_)) => DeliveryState::Waiting,
            (Outlook::Passing | Outlook::Lasting, _) => DeliveryState::Failed,
            (Outlook::Unknown, _) => DeliveryState::Uncertain,
        };
        Settled {
            state,
            tries: parcel.tries + 1,
            due: now() + wait.map_or(0, |seconds| i64::from(*seconds)),
            cause: fault.text.clone(),
            is_confidential: false,
        }
    }
}

//! Finds what stops a report's links and schedules, short of running them.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use beryl_folders::{Item, Right};
use beryl_http_types::sharing::Answers;
use beryl_model::Report;
use beryl_sharing::{Restraints, answered};
use tokio::task::block_in_place;

use super::scheduled::NO_MAIL;
use super::stored::Audience;
use super::{ScheduledRun, StoredReport};
use crate::Shared;
use crate::caller::Caller;
use crate::failure::Outcome;
use crate::store::{Link, Links, StoredSchedule, now};

/// Why the owner of a link or a schedule cannot act on its report now.
#[derive(Debug, thiserror::Error)]
pub(crate) enum OwnerError {
    #[error("Its owner has been deleted.")]
    Deleted,
    #[error("Its owner, {0}, is disabled.")]
    Disabled(String),
    #[error("Its owner, {0}, may not edit the report, or the report is in the bin.")]
    MayNotEdit(String),
}

/// The owner of a link or a schedule, and its report.
pub(crate) async fn acting_owner(
    app: &Shared,
    owner_id: Option<&str>,
    item_id: &str,
) -> Outcome<Result<(Caller, Item), OwnerError>> {
    let Some(user) = app.store.user(owner_id.unwrap_or_default()).await? else {
        return Ok(Err(OwnerError::Deleted));
    };
    if app.store.caller(&user.id).await?.is_none() {
        return Ok(Err(OwnerError::Disabled(user.name)));
    }
    match app.store.item(&user, item_id, Right::Edit).await {
        Ok(item) => Ok(Ok((user, item))),
        Err(failure) if !failure.is_refusal() => Err(failure),
        Err(_) => Ok(Err(OwnerError::MayNotEdit(user.name))),
    }
}

/// How a live link's newest version may give away more than the one that its owner approved.
pub(super) fn loosening(approved: &Report, newest: &Report, fixed: &Answers) -> Option<String> {
    let why = Restraints::of(newest, fixed.keys())
        .loosened_since(&Restraints::of(approved, fixed.keys()), newest)?;
    Some(format!(
        "{why} The link could give away more than it did, so it waits for its owner to approve \
         this version."
    ))
}

#[derive(Clone, Default)]
pub(crate) struct Obstacle {
    /// Blank if there is none.
    pub text: String,
    pub needs_approval: bool,
}

impl<T: ToString> From<Option<T>> for Obstacle {
    fn from(cause: Option<T>) -> Obstacle {
        Obstacle { text: cause.map(|it| it.to_string()).unwrap_or_default(), needs_approval: false }
    }
}

/// A look at the newest version of one report.
pub(crate) struct Inspection<'a> {
    app: &'a Shared,
    item: &'a Item,
    versions: HashMap<i64, Arc<StoredReport>>,
    /// A report can have a thousand links, which mostly differ only in their values.
    live_links: HashMap<(String, i64, Vec<String>), Obstacle>,
}

impl<'a> Inspection<'a> {
    pub fn new(app: &'a Shared, item: &'a Item) -> Inspection<'a> {
        Inspection { app, item, versions: HashMap::new(), live_links: HashMap::new() }
    }

    async fn version(&mut self, number: i64) -> Outcome<Arc<StoredReport>> {
        if let Some(known) = self.versions.get(&number) {
            return Ok(known.clone());
        }
        let stored =
            Arc::new(StoredReport::definition(self.app, &self.item.id, Some(number)).await?);
        self.versions.insert(number, stored.clone());
        Ok(stored)
    }

    pub async fn of_link(&mut self, link: &Link) -> Outcome<Obstacle> {
        let owner = match acting_owner(self.app, Some(&link.owner_id), &self.item.id).await? {
            Ok((owner, _)) => owner,
            Err(why) => return Ok(Some(why).into()),
        };
        let fixed = &link.info.terms.fixed;
        if let Some(number) = link.info.version {
            let is_withheld = self
                .app
                .store
                .is_restricted(&owner, &self.version(number).await?.universes())
                .await?;
            let why = format!(
                "The report's universe has rules for {}, whose links can only be live.",
                owner.name
            );
            return Ok(is_withheld.then_some(why).into());
        }
        let newest = self.version(self.item.version).await?;
        let report = match answered(&newest.report, fixed, &Answers::new()) {
            Ok(report) => report,
            Err(error) => return Ok(Some(error).into()),
        };
        let key = (owner.id.clone(), link.approved_version, fixed.keys().cloned().collect());
        if let Some(known) = self.live_links.get(&key) {
            return Ok(known.clone());
        }
        let approved = self.version(link.approved_version).await?;
        let sources = newest.sources(self.app, &owner, Audience::Others).await?;
        let obstacle = block_in_place(|| {
            match sources
                .obstacle(&report, &newest.surroundings(0, ""))
                .or_else(|| newest.lacks_files())
            {
                None => loosening(&approved.report, &report, fixed)
                    .map(|text| Obstacle { text, needs_approval: true }),
                error => Some(error.into()),
            }
        });
        Ok(self.live_links.entry(key).or_insert(obstacle.unwrap_or_default()).clone())
    }

    /// Blank if there is none.
    pub async fn of_schedule(&mut self, stored: &StoredSchedule) -> Outcome<String> {
        let schedule = &stored.info.schedule;
        let owner = match acting_owner(self.app, stored.owner_id.as_deref(), &self.item.id).await? {
            Ok((owner, _)) => owner,
            Err(why) => return Ok(format!("{why} Save the schedule to make it yours.")),
        };
        let newest = self.version(self.item.version).await?;
        let approved = self.version(stored.approved_version).await?;
        let error = match ScheduledRun::new(self.app, &owner, newest, schedule.clone(), 0).await? {
            Ok(run) => block_in_place(|| run.obstacle(&approved.report)),
            Err(error) => Some(error),
        };
        let lacks_mail = self.app.config.mail.is_none() && schedule.needs_mail_server();
        Ok(error
            .map(|it| it.to_string())
            .or(lacks_mail.then(|| NO_MAIL.to_owned()))
            .unwrap_or_default())
    }

    /// The live links and the schedules that will run again, by their ids.
    pub(super) async fn dependents(&mut self) -> Outcome<BTreeMap<String, Dependent>> {
        let mut all = BTreeMap::new();
        for link in self.app.store.links(Links::OfItem(&self.item.id)).await? {
            if link.info.terms.is_live
                && link.info.terms.expires.is_none_or(|expires| expires > now())
            {
                let obstacle = self.of_link(&link).await?.text;
                let name = format!("{}'s live links", link.info.owner);
                all.insert(
                    link.info.id,
                    Dependent { name, owner_id: Some(link.owner_id), obstacle },
                );
            }
        }
        for stored in self.app.store.schedules(self.item).await? {
            if !stored.info.schedule.is_paused {
                let obstacle = self.of_schedule(&stored).await?;
                let name =
                    format!("{}'s schedule “{}”", stored.info.owner, stored.info.schedule.name);
                all.insert(stored.info.id, Dependent { name, owner_id: stored.owner_id, obstacle });
            }
        }
        Ok(all)
    }
}

/// A live link or a schedule.
pub(super) struct Dependent {
    pub name: String,
    pub owner_id: Option<String>,
    pub obstacle: String,
}

//! Sends saves to the server. One that cannot reach it waits in this browser, and goes when it can.

use beryl_folders::{Item, ItemChange, ItemKind, NewItem, Saved, Saving};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use web_sys::Blob;

use super::ownership::NOT_SAVED;
use super::sync::SyncState;
use crate::browser::items::{create, upload, with_query};
use crate::browser::server::{ApiError, json};
use crate::browser::shelf::OUTBOX;
use crate::browser::storage::random_id;
use crate::browser::turns::{self, Turn};
use crate::browser::worker::Failure;
use crate::workspace::App;
use crate::workspace::doc::Doc;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PendingSave {
    /// The report in this browser.
    pub entry: String,
    /// It is sent only while this user is signed in.
    pub user: String,
    /// At the version that the changes were made to. With no id, it is to be made.
    pub item: Item,
    /// A new name for it.
    pub name: Option<String>,
    /// The report's count of edits.
    pub edits: u32,
    /// Why the server would not take it.
    pub refusal: Option<String>,
    /// For a first save: by it the server knows a repeat of a request whose answer was lost.
    #[serde(default)]
    pub idempotency_key: Option<String>,
}

fn path_of(item: &Item) -> String {
    format!("{}/{}", item.folder.as_deref().unwrap_or_default(), item.name)
}

fn destination(item: &Item) -> String {
    if item.id.is_empty() { path_of(item) } else { item.id.clone() }
}

impl PendingSave {
    /// A later save of a report to the same place takes the place of an earlier one.
    pub fn key(&self) -> String {
        self.key_for(&destination(&self.item))
    }

    fn key_for(&self, destination: &str) -> String {
        format!("{}/{}/{destination}", self.user, self.entry)
    }

    fn lacks_idempotency_key(&self) -> bool {
        self.item.id.is_empty() && self.idempotency_key.is_none()
    }

    /// Whether its user is still here to be told of it.
    fn is_watched(&self, app: App) -> bool {
        untrack(|| app.person()).is_some_and(|user| user.id == self.user)
    }

    async fn send(&self, app: App, file: &Blob) -> Result<Saved, ApiError> {
        let client = app.server.client();
        if !client.is_signed_in_as(&self.user).await? {
            app.server.refresh().await;
            return Err(ApiError { status: 401, detail: NOT_SAVED.to_owned() });
        }
        let Item { id, folder, name, version, .. } = self.item.clone();
        let mut saved = if id.is_empty() {
            let new = NewItem {
                folder: folder.unwrap_or_default(),
                name,
                kind: ItemKind::Report,
                description: String::new(),
            };
            let item = create(&client, &new, file, self.idempotency_key.as_deref()).await?;
            let is_elsewhere = item.name != new.name;
            let warning = is_elsewhere.then(|| {
                format!(
                    "An earlier try to save “{}” had reached the server. This save is {}.",
                    new.name,
                    item.full_name()
                )
            });
            Saved { item, conflict: None, warnings: warning.into_iter().collect() }
        } else {
            let path = with_query(
                &format!("items/{id}/content"),
                &Saving { base: version, keep_both: true },
            );
            upload(&client, "PUT", &path, file).await?
        };
        if self.name.as_ref().is_some_and(|name| *name != saved.item.name) {
            let change = ItemChange { name: self.name.clone(), ..ItemChange::default() };
            match client.tell("PATCH", &format!("items/{}", saved.item.id), &change).await {
                Ok(response) => saved.item = json(response).await.unwrap_or(saved.item),
                Err(Failure::Failed(cause)) => {
                    saved.warnings.push(format!("It is saved, but not renamed. {cause}"))
                }
                Err(Failure::Cancelled) => {}
            }
        }
        OUTBOX.delete(Some(&self.key())).await;
        // The item may be one that an unanswered first save of this report made, which then need
        // not go again.
        OUTBOX.delete(Some(&self.key_for(&path_of(&self.item)))).await;
        if self.is_watched(app) {
            announce(app, &saved);
        }
        app.folders.changed();
        Ok(saved)
    }
}

fn announce(app: App, saved: &Saved) {
    let Item { name, version, .. } = &saved.item;
    match &saved.conflict {
        None => app.notices.info(format!("Saved version {version} of “{name}”.")),
        Some(Item { changed_by, name: theirs, .. }) => app.notices.warn(format!(
            "{changed_by} saved “{theirs}” while you were working on it. Both are kept: yours \
             is {}.",
            saved.item.full_name()
        )),
    }
    for warning in &saved.warnings {
        app.notices.warn(warning.clone());
    }
}

pub async fn turn() -> Turn {
    turns::wait_for("saving").await
}

/// The caller has the turn.
pub async fn save(doc: Doc, mut save: PendingSave, file: &Blob) -> Result<(), Failure> {
    let app = doc.app;
    if save.lacks_idempotency_key() {
        let earlier = OUTBOX
            .get::<PendingSave>(&save.key())
            .await
            .and_then(|(earlier, _)| earlier.idempotency_key);
        save.idempotency_key = Some(earlier.unwrap_or_else(random_id));
    }
    let (item, saved) = match save.send(app, file).await {
        Ok(saved) => (saved.item, Some(save.edits)),
        Err(refusal) if refusal.is_unreachable() => {
            let no_room =
                "The server cannot be reached, and this browser has no room for the save to wait.";
            OUTBOX.put(&save.key(), &save, Some(file)).await.map_err(|_| no_room.to_owned())?;
            app.notices.info("The server cannot be reached. The save will go through when it can.");
            (save.item, None)
        }
        Err(refusal) if refusal.status == 401 => {
            // Said after the change of user, which clears the notices.
            app.follow_user();
            app.notices.error(NOT_SAVED);
            return Err(Failure::Cancelled);
        }
        Err(refusal) => {
            return Err(format!("“{}” was not saved. {}", save.item.name, refusal.detail).into());
        }
    };
    let is_renamed = saved.is_none() && save.name.is_some();
    doc.update_sync(|sync| {
        sync.item = Some(item);
        sync.owner = Some(save.user);
        sync.saved = saved.unwrap_or(sync.saved);
        sync.is_renamed = is_renamed;
    });
    doc.follow_name();
    count(app).await;
    Ok(())
}

/// A copy that has no owner belongs to the user whose save of it waits.
pub async fn claim_copies() {
    for (save, _) in OUTBOX.all::<PendingSave>().await {
        let sync = SyncState::of(&save.entry);
        if sync.item.is_some() && sync.owner.is_none() {
            SyncState { owner: Some(save.user), ..sync }.keep(&save.entry);
        }
    }
}

async fn own(app: App) -> Vec<(PendingSave, Option<Blob>)> {
    let Some(user) = untrack(|| app.person()) else { return Vec::new() };
    OUTBOX.all::<PendingSave>().await.into_iter().filter(|(save, _)| save.user == user.id).collect()
}

pub async fn count(app: App) {
    let waiting: Vec<PendingSave> = own(app).await.into_iter().map(|(save, _)| save).collect();
    if *app.folders.waiting.read_untracked() != waiting {
        app.folders.waiting.set(waiting);
    }
}

pub async fn send_all(app: App) {
    app.until_user_is_known().await;
    if untrack(|| app.server.user()).is_some() {
        let _turn = turn().await;
        for (mut save, file) in own(app).await {
            let Some(file) = file.filter(|_| save.refusal.is_none()) else { continue };
            // Release 0.1.0 gave none.
            if save.lacks_idempotency_key() {
                save.idempotency_key = Some(random_id());
                OUTBOX.put(&save.key(), &save, Some(&file)).await.ok();
            }
            match save.send(app, &file).await {
                Ok(saved) => settle(app, &save, saved.item),
                Err(refusal) if refusal.is_unreachable() || refusal.status == 401 => break,
                Err(ApiError { detail, .. }) => {
                    if save.is_watched(app) {
                        let name = &save.item.name;
                        app.notices.error(format!(
                            "“{name}” was not saved. {detail} It is in Folders, under \
                                 Waiting saves."
                        ));
                    }
                    OUTBOX
                        .put(
                            &save.key(),
                            &PendingSave { refusal: Some(detail), ..save.clone() },
                            Some(&file),
                        )
                        .await
                        .ok();
                }
            }
        }
        app.doc.get_untracked().into_iter().for_each(Doc::catch_up);
    }
    count(app).await;
}

/// Tells the report that a save which waited has gone through, unless it has since been saved
/// elsewhere.
fn settle(app: App, save: &PendingSave, item: Item) {
    let change = |sync: &mut SyncState| {
        if sync.item.as_ref().is_some_and(|own| destination(own) == destination(&save.item)) {
            (sync.item, sync.saved) = (Some(item), save.edits);
            sync.is_renamed &= sync.is_changed();
        }
    };
    match app.open_doc(&save.entry) {
        Some(doc) => {
            doc.update_sync(change);
            doc.follow_name();
        }
        None => {
            let mut sync = SyncState::of(&save.entry);
            change(&mut sync);
            sync.keep(&save.entry);
        }
    }
}

//! Sends saves to the server. One that cannot reach it waits in this browser, and goes when it can.

use beryl_folders::{Item, ItemChange, ItemKind, NewItem, Saved, Saving};
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::{Deserialize, Serialize};
use web_sys::Blob;

use super::calls::{confirm, upload, with_query};
use super::filing::{Filing, unpacked};
use crate::browser::shelf::OUTBOX;
use crate::browser::turns::{self, Turn};
use crate::browser::worker::Failure;
use crate::database::{Refusal, json};
use crate::doc::Doc;
use crate::shell::App;
use crate::ui::Icon;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Waiting {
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
}

fn destination(item: &Item) -> String {
    if item.id.is_empty() {
        format!("{}/{}", item.folder.as_deref().unwrap_or_default(), item.name)
    } else {
        item.id.clone()
    }
}

impl Waiting {
    /// A later save of a report to the same place takes the place of an earlier one.
    fn key(&self) -> String {
        format!("{}/{}/{}", self.user, self.entry, destination(&self.item))
    }

    async fn send(&self, app: App, file: &Blob) -> Result<Saved, Refusal> {
        let (line, Item { id, folder, name, version, .. }) = (app.server.line(), self.item.clone());
        let mut saved = if id.is_empty() {
            let new = NewItem {
                folder: folder.unwrap_or_default(),
                name,
                kind: ItemKind::Report,
                description: String::new(),
            };
            let item = upload(&line, "POST", &with_query("items", &new), file).await?;
            Saved { item, conflict: None, warnings: Vec::new() }
        } else {
            let path = with_query(&format!("items/{id}/content"), &Saving { base: version, keep_both: true });
            upload(&line, "PUT", &path, file).await?
        };
        if self.name.as_ref().is_some_and(|name| *name != saved.item.name) {
            let change = ItemChange { name: self.name.clone(), ..ItemChange::default() };
            match line.tell("PATCH", &format!("items/{}", saved.item.id), &change).await {
                Ok(response) => saved.item = json(response).await.unwrap_or(saved.item),
                Err(Failure::Failed(cause)) => app.notices.warn(format!("It is saved, but not renamed. {cause}")),
                Err(Failure::Cancelled) => {}
            }
        }
        OUTBOX.delete(Some(&self.key())).await;
        let Item { name, version, .. } = &saved.item;
        match &saved.conflict {
            None => app.notices.info(format!("Saved version {version} of “{name}”.")),
            Some(Item { changed_by, name: theirs, .. }) => app.notices.warn(format!(
                "{changed_by} saved “{theirs}” while you were working on it. Both are kept: yours is {}.",
                saved.item.full_name()
            )),
        }
        for warning in &saved.warnings {
            app.notices.warn(warning.clone());
        }
        app.folders.changed();
        Ok(saved)
    }
}

pub async fn turn() -> Turn {
    turns::wait_for("saving").await
}

/// The caller has the turn.
pub async fn save(doc: Doc, save: Waiting, file: &Blob) -> Result<(), Failure> {
    let app = doc.app;
    let (item, saved) = match save.send(app, file).await {
        Ok(saved) => (saved.item, Some(save.edits)),
        Err(refusal) if refusal.is_unreachable() => {
            let no_room = "The server cannot be reached, and this browser has no room for the save to wait.";
            OUTBOX.put(&save.key(), &save, Some(file)).await.map_err(|_| no_room.to_owned())?;
            app.notices.info("The server cannot be reached. The save will go through when it can.");
            (save.item, None)
        }
        Err(refusal) => return Err(format!("“{}” was not saved. {}", save.item.name, refusal.detail).into()),
    };
    let is_renamed = saved.is_none() && save.name.is_some();
    doc.refile(|it| *it = Filing { item: Some(item), saved: saved.unwrap_or(it.saved), is_renamed, edits: it.edits });
    doc.follow_name();
    count(app).await;
    Ok(())
}

async fn own(app: App) -> Vec<(Waiting, Option<Blob>)> {
    let Some(user) = untrack(|| app.person()) else { return Vec::new() };
    OUTBOX.all::<Waiting>().await.into_iter().filter(|(save, _)| save.user == user.id).collect()
}

async fn count(app: App) {
    let waiting: Vec<Waiting> = own(app).await.into_iter().map(|(save, _)| save).collect();
    if *app.folders.waiting.read_untracked() != waiting {
        app.folders.waiting.set(waiting);
    }
}

pub async fn send_all(app: App) {
    if untrack(|| app.server.user()).is_some() {
        let _turn = turn().await;
        for (save, file) in own(app).await {
            let Some(file) = file.filter(|_| save.refusal.is_none()) else { continue };
            match save.send(app, &file).await {
                Ok(saved) => settle(app, &save, saved.item),
                Err(refusal) if refusal.is_unreachable() || refusal.status == 401 => break,
                Err(Refusal { detail, .. }) => {
                    let name = &save.item.name;
                    app.notices
                        .error(format!("“{name}” was not saved. {detail} It is in Folders, under Waiting saves."));
                    OUTBOX.put(&save.key(), &Waiting { refusal: Some(detail), ..save.clone() }, Some(&file)).await.ok();
                }
            }
        }
        app.doc.get_untracked().into_iter().for_each(Doc::catch_up);
    }
    count(app).await;
}

/// Tells the report that a save which waited has gone through, unless it has since been saved elsewhere.
fn settle(app: App, save: &Waiting, item: Item) {
    let change = |filing: &mut Filing| {
        if filing.item.as_ref().is_some_and(|own| destination(own) == destination(&save.item)) {
            (filing.item, filing.saved) = (Some(item), save.edits);
            filing.is_renamed &= filing.is_changed();
        }
    };
    match app.open_doc(&save.entry) {
        Some(doc) => {
            doc.refile(change);
            doc.follow_name();
        }
        None => {
            let mut filing = Filing::of(&save.entry);
            change(&mut filing);
            filing.keep(&save.entry);
        }
    }
}

/// The saves that wait, and what can be done with each.
pub fn list(app: App) -> AnyView {
    let row = move |save: Waiting| {
        let (title, refusal, save) = (save.item.full_name(), save.refusal.clone(), StoredValue::new(save));
        let retry = move |_| {
            let save = Waiting { refusal: None, ..save.get_value() };
            spawn_local(async move {
                if let Some((_, file)) = OUTBOX.get::<Waiting>(&save.key()).await {
                    OUTBOX.put(&save.key(), &save, file.as_ref()).await.ok();
                }
                app.server.look().await;
                send_all(app).await;
            });
        };
        let open = move |_| {
            let save = save.get_value();
            app.folders.dialogs.set(Vec::new());
            app.open(save.item.name.clone(), async move |worker| {
                let file = OUTBOX.get::<Waiting>(&save.key()).await.and_then(|(_, file)| file);
                unpacked(worker, &save.item.name, file.ok_or_else(|| "That save has gone through.".to_owned())?).await
            });
        };
        let discard = move |_| {
            let save = save.get_value();
            if confirm(&format!("Discard the save of “{}”? It will never reach the server.", save.item.name)) {
                spawn_local(async move {
                    OUTBOX.delete(Some(&save.key())).await;
                    count(app).await;
                });
            }
        };
        view! {
            <li>
                <Icon name=if refusal.is_some() { "circle-alert" } else { "cloud-upload" } />
                <p><strong>{title}</strong><small>{refusal.unwrap_or("Waiting for the server".to_owned())}</small></p>
                <button type="button" class="button" on:click=retry>"Try again"</button>
                <button type="button" class="button" on:click=open>"Open a copy"</button>
                <button type="button" class="button" on:click=discard>"Discard"</button>
            </li>
        }
    };
    view! {
        <ul class="cards" data-empty="Every save has gone through.">
            {move || app.folders.waiting.get().into_iter().map(row).collect_view()}
        </ul>
    }
    .into_any()
}

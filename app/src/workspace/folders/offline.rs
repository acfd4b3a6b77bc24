//! Copies of the folders that the user keeps for offline use. They go when the user is signed out.

use std::collections::BTreeMap;

use beryl_folders::{Filter, Item, ItemKind};
use leptos::prelude::*;
use web_sys::Blob;

use crate::browser::items::download;
use crate::browser::shelf::KEPT;
use crate::browser::worker::Failure;
use crate::browser::{preferences, turns};
use crate::ui::count;
use crate::workspace::App;

/// The key of the list of every folder, and of each item that has a copy. A copy's key is its
/// item's id.
const CATALOGUE: &str = "catalogue";
/// The key of the id of the user for whom the copies were made.
const OWNER: &str = "owner";

fn setting(app: App) -> Option<String> {
    Some(format!("kept.{}", app.person()?.id))
}

/// The ids of the folders that are kept, with all that is in them.
pub fn kept(app: App) -> Vec<String> {
    app.folders.edition.track();
    setting(app).and_then(|name| preferences::read(&name)).unwrap_or_default()
}

pub fn set_kept(app: App, folder: &str, is_kept: bool) {
    let mut folders = kept(app);
    folders.retain(|other| other != folder);
    folders.extend(is_kept.then(|| folder.to_owned()));
    setting(app).into_iter().for_each(|name| preferences::write(&name, &folders));
    app.folders.offline_status.set("Copying…".to_owned());
    app.folders.changed();
}

pub async fn copy_of(id: &str) -> Option<(Item, Blob)> {
    KEPT.get(id).await.and_then(|(item, file)| Some((item, file?)))
}

pub async fn catalogue(filter: &Filter) -> Vec<Item> {
    let search = filter.search.as_deref().unwrap_or_default().to_lowercase();
    let passes = |item: &Item| {
        let text = format!("{} {} {}", item.name, item.description, item.changed_by).to_lowercase();
        !filter.bin
            && (filter.folder.is_none() || filter.folder == item.folder)
            && filter.kind.is_none_or(|kind| kind == item.kind)
            && (!filter.loose || item.folder.is_none() && !item.is_top())
            && filter.category.iter().all(|category| item.categories.contains(category))
            && search.split_whitespace().all(|word| text.contains(word))
    };
    KEPT.get::<Vec<Item>>(CATALOGUE)
        .await
        .into_iter()
        .flat_map(|(items, _)| items)
        .filter(passes)
        .collect()
}

/// Brings the copies up to date.
pub async fn keep(app: App) {
    let _turn = turns::wait_for("keeping").await;
    if untrack(|| app.server.session.read().is_some() && app.person().is_none()) {
        KEPT.delete(None).await;
    } else if let Some(user) = untrack(|| app.server.user()) {
        if KEPT.get::<String>(OWNER).await.is_none_or(|(owner, _)| owner != user.id) {
            KEPT.delete(None).await;
            KEPT.put(OWNER, &user.id, None).await.ok();
        }
        app.folders.offline_status.set(match copy(app).await {
            Ok(copies) => format!("{} ready for offline use.", count(copies, "item")),
            Err(Failure::Failed(cause)) => format!("Not all could be copied. {cause}"),
            Err(Failure::Cancelled) => String::new(),
        });
    }
}

async fn copy(app: App) -> Result<u32, Failure> {
    let client = app.server.client();
    let kept = untrack(|| kept(app));
    let all: Vec<Item> =
        client.get(if kept.is_empty() { "items?kind=folder" } else { "items" }).await?;
    let by_id: BTreeMap<&str, &Item> = all.iter().map(|item| (&*item.id, item)).collect();
    let is_kept = |item: &Item| {
        let above = |item: &&Item| by_id.get(item.folder.as_deref()?).copied();
        item.kind != ItemKind::Universe
            && std::iter::successors(Some(item), above).any(|it| kept.contains(&it.id))
    };
    let wanted: Vec<&Item> =
        all.iter().filter(|item| item.kind == ItemKind::Folder || is_kept(item)).collect();
    let mut copies = BTreeMap::new();
    for (copy, _) in KEPT.all::<Item>().await {
        match by_id.get(&*copy.id).filter(|item| is_kept(item)) {
            Some(_) => drop(copies.insert(copy.id, (copy.version, copy.changed))),
            None => KEPT.delete(Some(&copy.id)).await,
        }
    }
    let no_room = |_| "This browser has no room for them.".to_owned();
    KEPT.put(CATALOGUE, &wanted, None).await.map_err(no_room)?;
    let files = || wanted.iter().filter(|item| item.kind != ItemKind::Folder);
    for &item in files().filter(|item| copies.get(&item.id) != Some(&(item.version, item.changed)))
    {
        let (file, version) = download(&client, item, None).await?;
        KEPT.put(&item.id, &Item { version, ..item.clone() }, Some(&file))
            .await
            .map_err(no_room)?;
    }
    Ok(files().count() as u32)
}

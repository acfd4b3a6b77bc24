//! The repository in the designer: its panel, adding to it, and bringing a report's copies up to
//! date.

mod adding;
mod panel;
mod updating;

use std::cell::RefCell;
use std::collections::BTreeMap;

pub use adding::adding;
use beryl_folders::{Filter, Item, ItemKind, NewItem, Piece, Saved, Saving};
pub use panel::RepositoryPanel;
pub use updating::{Scope, sentences, update_from_repository, update_on_opening};

use crate::browser::files;
use crate::browser::items::{create, upload, with_query};
use crate::browser::server::ApiError;
use crate::browser::storage::random_id;
use crate::browser::worker::Failure;
use crate::ui::Tasks;
use crate::workspace::App;

const KINDS: [(ItemKind, &str); 6] = [
    (ItemKind::Theme, "Themes"),
    (ItemKind::Text, "Text Objects"),
    (ItemKind::Picture, "Pictures"),
    (ItemKind::Function, "Custom Functions"),
    (ItemKind::Command, "SQL Commands"),
    (ItemKind::Values, "Lists of Values"),
];

const NO_ANSWER: &str =
    "The server did not answer, though it may have taken this. Try again: it is not added twice.";

thread_local! {
    /// The idempotency keys of additions that got no answer, by their folder, kind and name.
    static UNANSWERED: RefCell<BTreeMap<String, String>> = const { RefCell::new(BTreeMap::new()) };
}

fn of_kind(kind: ItemKind) -> Filter {
    Filter { kind: Some(kind), ..Filter::default() }
}

/// Stores a piece as a new item, or as the next version of `twin`.
pub async fn share(
    tasks: Tasks,
    piece: Piece,
    new: NewItem,
    twin: Option<Item>,
) -> Result<Item, Failure> {
    let json = serde_json::to_string(&piece).unwrap_or_default();
    let file = web_sys::Blob::new_with_str_sequence(&js_sys::Array::of1(&json.into()))
        .map_err(|_| "The browser has no room for it.".to_owned())?;
    let destination = format!("{}/{:?}/{}", new.folder, new.kind, new.name.trim());
    let key = UNANSWERED
        .with_borrow_mut(|keys| keys.entry(destination.clone()).or_insert_with(random_id).clone());
    let answer = match twin {
        None => create(&tasks.client(), &new, &file, Some(&key)).await,
        Some(twin) => {
            let path = with_query(
                &format!("items/{}/content", twin.id),
                &Saving { base: twin.version, keep_both: false },
            );
            upload::<Saved>(&tasks.client(), "PUT", &path, &file).await.map(|saved| saved.item)
        }
    };
    if answer.as_ref().is_err_and(ApiError::is_unreachable) {
        return Err(NO_ANSWER.to_owned().into());
    }
    UNANSWERED.with_borrow_mut(|keys| keys.remove(&destination));
    Ok(answer?)
}

pub async fn piece(app: App, item: Item) -> Result<(Item, Piece), Failure> {
    let (item, file) = app.content(item).await?;
    let piece = Piece::from_json(&files::bytes(&file).await.unwrap_or_default());
    let piece = piece.map_err(|why| format!("“{}” cannot be read: {why}.", item.name))?;
    Ok((item, piece))
}

//! Files on their way in and out: chosen, fetched or downloaded.

use std::cell::RefCell;

use gloo_events::EventListener;
use gloo_timers::callback::Timeout;
use js_sys::{Array, Uint8Array};
use leptos::prelude::{document, window};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, BlobPropertyBag, File, FileList, HtmlAnchorElement, HtmlInputElement, Response, Url,
};

use super::worker::Failure;

pub const REPORTS: &str = ".beryl,.berylz,.rpt";
pub const DATA: &str = ".csv,.tsv,.tab,.psv,.txt,.dat,.xlsx,.xlsm,.xlsb,.xls,.ods,.json,.jsonl,.ndjson,.xml,.dbf,.sqlite,.sqlite3,.db,.mdb,.accdb";
pub const DATA_SETS: &str = ".xsd,.xml,.json";
pub const PICTURES: &str = ".png,.jpg,.jpeg,.gif,.bmp,.tif,.tiff,.svg,.pdf";
pub const METAFILES: &str = ".wmf,.emf";
pub const FONTS: &str = ".ttf,.otf";

#[derive(Debug, thiserror::Error)]
pub enum TransferError {
    #[error("{0} could not be downloaded. Check the connection.")]
    NotFetched(String),
    #[error("The browser could not make {0}. It may be short of memory or disk.")]
    NotMade(String),
}

impl From<TransferError> for Failure {
    fn from(error: TransferError) -> Failure {
        Failure::Failed(error.to_string())
    }
}

/// A file's name and contents.
#[derive(Clone)]
pub struct Named {
    pub name: String,
    pub blob: Blob,
}

impl Named {
    pub fn all(list: Option<FileList>) -> Vec<Named> {
        let files =
            list.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.item(index)));
        files.map(|file: File| Named { name: file.name(), blob: file.into() }).collect()
    }

    /// Data files that are to be one table, in the order of their names and under the first one's.
    pub fn bundle(mut files: Vec<Named>) -> Option<Named> {
        if files.len() < 2 {
            return files.pop();
        }
        files.sort_by(|one, other| one.name.cmp(&other.name));
        let parts = Array::new();
        for Named { name, blob } in &files {
            parts.push(&beryl_protocol::bundle::heading(name, blob.size() as u64).into());
            parts.push(blob);
        }
        let blob = Blob::new_with_blob_sequence(&parts).ok()?;
        Some(Named { name: files.swap_remove(0).name, blob })
    }

    /// Whether the name ends in one of a list of extensions, such as [`REPORTS`].
    pub fn is(&self, extensions: &str) -> bool {
        extensions.split(',').any(|extension| self.name.to_lowercase().ends_with(extension))
    }

    pub fn is_picture(&self) -> bool {
        self.is(PICTURES) || self.is(METAFILES)
    }

    pub fn stem(&self) -> &str {
        self.name.rsplit_once('.').map_or(&self.name, |(stem, _)| stem)
    }
}

/// The last part of a path, whichever system wrote it.
pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Shows the file chooser. `chosen` is not called if the user cancels.
pub fn choose(accept: &str, multiple: bool, chosen: impl FnOnce(Vec<Named>) + 'static) {
    let set_up = |input: &HtmlInputElement| {
        input.set_accept(accept);
        input.set_multiple(multiple);
    };
    show_chooser(set_up, chosen);
}

pub(super) fn show_chooser(
    set_up: impl FnOnce(&HtmlInputElement),
    chosen: impl FnOnce(Vec<Named>) + 'static,
) {
    thread_local!(static WAITING: RefCell<Option<EventListener>> = const { RefCell::new(None) });
    let Ok(input) =
        document().create_element("input").map(JsCast::unchecked_into::<HtmlInputElement>)
    else {
        return;
    };
    input.set_type("file");
    set_up(&input);
    let source = input.clone();
    WAITING.set(Some(EventListener::once(&input, "change", move |_| {
        chosen(Named::all(source.files()))
    })));
    input.click();
}

/// One of the app's own files.
pub async fn fetch(path: &str) -> Result<Named, TransferError> {
    let fetch = async {
        let response: Response = JsFuture::from(window().fetch_with_str(path)).await?.dyn_into()?;
        if response.ok() {
            JsFuture::from(response.blob()?).await?.dyn_into()
        } else {
            Err(JsValue::NULL)
        }
    };
    let blob = fetch.await.map_err(|_| TransferError::NotFetched(path.to_owned()))?;
    Ok(Named { name: base_name(path).to_owned(), blob })
}

pub async fn bytes(blob: &Blob) -> Option<Vec<u8>> {
    Some(Uint8Array::new(&JsFuture::from(blob.array_buffer()).await.ok()?).to_vec())
}

pub fn blob(bytes: &[u8]) -> Option<Blob> {
    Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes))).ok()
}

/// Hands the user a file made of `parts`, which are strings or blobs.
pub fn download(name: &str, media_type: &str, parts: &Array) -> Result<(), TransferError> {
    let save = || -> Result<(), JsValue> {
        let options = BlobPropertyBag::new();
        options.set_type(media_type);
        let url = Url::create_object_url_with_blob(&Blob::new_with_blob_sequence_and_options(
            parts, &options,
        )?)?;
        let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
        link.set_href(&url);
        link.set_download(name);
        link.click();
        Timeout::new(60_000, move || drop(Url::revoke_object_url(&url))).forget();
        Ok(())
    };
    save().map_err(|_| TransferError::NotMade(name.to_owned()))
}

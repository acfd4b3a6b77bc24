//! Does what a host page asks of the viewer or the designer, and tells it what the user does.

use beryl_model::ExportChoice;
use beryl_protocol::embedding::{Fault, FaultCode, FromHost, ToHost};
use beryl_protocol::request;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::{Blob, MouseEvent};

use crate::browser::dom::{find, listen};
use crate::browser::{host, preferences};
use crate::features::preview::spot;
use crate::workspace::App;
use crate::workspace::doc::{Doc, printed_by};
use crate::workspace::hosting::{Given, fault};

/// Serves the host for as long as the calling component lives. `open` gives the warnings. The host
/// waits for its answer before it gives anything else to open.
pub fn serve(app: App, open: impl AsyncFn(Given) -> Result<Vec<String>, Fault> + Copy + 'static) {
    tell_of_pages(app);
    tell_of_clicks(app);
    let go_to = go_to_pages(app);
    host::hear(move |message, [report, data]| {
        let doc = app.doc.get_untracked();
        let message = match message {
            Ok(message) => message,
            Err(cause) => {
                let cause = format!("The page asked for something that Beryl cannot do: {cause}.");
                return host::tell(&ToHost::Failed { fault: Fault::new(FaultCode::Export, cause) });
            }
        };
        match message {
            FromHost::Open(opening) => spawn_local(async move {
                go_to.set(None);
                host::tell(&match open(Given { opening, report, data }).await {
                    Ok(warnings) => ToHost::Opened { warnings },
                    Err(fault) => ToHost::NotOpened { fault },
                });
            }),
            FromHost::Look { is_dark, accent, hidden_tools } => {
                app.dark.set(is_dark.unwrap_or_else(preferences::prefers_dark));
                dress(&accent, &hidden_tools);
            }
            FromHost::GoTo { page } => go_to.set(Some(page)),
            FromHost::Print => match shown(app) {
                Ok(doc) => doc.print(),
                Err(fault) => host::tell(&ToHost::Failed { fault }),
            },
            FromHost::Export { id, choice } => spawn_local(async move {
                match export(app, &choice).await {
                    Ok((file, warnings)) => {
                        host::tell_with(&ToHost::Exported { id, warnings }, Some(&file))
                    }
                    Err(fault) => host::tell(&ToHost::NotExported { id, fault }),
                }
            }),
            FromHost::Save => doc.into_iter().for_each(Doc::save_to_host),
            FromHost::Saved { failure } => app.finish_host_save(failure),
        }
    });
}

/// `style/hosting.css` does the rest.
fn dress(accent: &str, hidden_tools: &[String]) {
    let Some(root) = find("html") else { return };
    root.set_attribute("data-hidden", &hidden_tools.join(" ")).ok();
    root.toggle_attribute_with_force("data-accent", !accent.is_empty()).ok();
    web_sys::HtmlElement::style(&root).set_property("--host-accent", accent).ok();
}

/// The open report, unless its records are not those of its parameters.
fn shown(app: App) -> Result<Doc, Fault> {
    let is_barred = app.reader.is_some_and(|reader| reader.is_barred.get_untracked());
    let doc = app.doc.get_untracked().filter(|_| !is_barred);
    doc.ok_or_else(|| Fault::new(FaultCode::Report, "No report is being shown."))
}

async fn export(app: App, choice: &str) -> Result<(Blob, Vec<String>), Fault> {
    let refusal = |cause: String| Fault::new(FaultCode::Export, cause);
    let choice: ExportChoice =
        serde_json::from_str(choice).map_err(|it| refusal(it.to_string()))?;
    let range = choice.range().map_err(|cause| refusal(cause.to_string()))?;
    let doc = shown(app)?;
    let options = choice.options(doc.whole().read_untracked().export);
    let exported = async {
        doc.prepare_export(true).await?;
        let Some(lock) = choice.lock.clone() else {
            return doc.worker()?.call(request::Export(options, range), None).await;
        };
        let naming = request::Naming { options, locking: lock.into(), ..Default::default() };
        doc.worker()?.call(request::ExportLocked(naming, range), None).await
    };
    let exported = exported.await.map_err(fault(FaultCode::Report))?;
    let file = Blob::new_with_blob_sequence(&exported.blobs);
    let file = file.map_err(|_| refusal("The browser has no room for the file.".to_owned()))?;
    Ok((file, exported.reply.warnings))
}

/// Goes to the page that is put in the signal, once the pages have been counted that far.
fn go_to_pages(app: App) -> RwSignal<Option<u32>> {
    let wanted = RwSignal::new(None::<u32>);
    Effect::new(move || {
        let Some((page, doc)) = wanted.get().zip(app.doc.get()) else { return };
        let (pages, is_counted) = doc.status().with(|status| (status.pages, status.counted));
        if pages >= page || (is_counted && pages > 0) {
            doc.page().set(page.min(pages));
            doc.jump().set(page);
            wanted.set(None);
        }
    });
    wanted
}

fn tell_of_pages(app: App) {
    let place = Memo::new(move |_| {
        let doc = app.doc.get()?;
        let (pages, is_counted) = doc.status().with(|status| (status.pages, status.counted));
        (pages > 0).then(|| ToHost::Page { page: doc.page().get(), pages, is_counted })
    });
    Effect::new(move || place.read().iter().for_each(host::tell));
}

fn tell_of_clicks(app: App) {
    listen(&window(), "click", move |event: &MouseEvent| {
        let Some(((mark, _), spot)) = printed_by(event).zip(spot(event)) else { return };
        let Some(doc) = app.doc.get_untracked() else { return };
        let text = mark.text_content().unwrap_or_default();
        spawn_local(async move {
            if let Ok(pointed) = doc.ask(request::PointAt(spot)).await {
                host::tell(&ToHost::Click {
                    page: spot.page,
                    object: spot.object.0,
                    text,
                    pointed,
                });
            }
        });
    });
}

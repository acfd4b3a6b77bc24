//! Links and schedules belong to a report on the server, so that is asked for first.

use beryl_folders::Right;
use leptos::prelude::*;

use crate::features::sign_in::SignInNotice;
use crate::ui::Icon;
use crate::workspace::dialogs::AppDialog;
use crate::workspace::doc::Doc;

/// Shows something for the stored report's id, afresh for each version, or else what stands in the
/// way of `what`.
pub fn when_stored(
    doc: Doc,
    what: &'static str,
    show: impl Fn(String) -> AnyView + Send + Sync + 'static,
) -> AnyView {
    let server = doc.app.server;
    server.refresh_soon();
    let server_item = Memo::new(move |_| {
        server.user().map(|_| doc.server_item().map(|item| (item.id, item.version, item.right)))
    });
    let unsaved = move || {
        (server_item.get().flatten().is_some() && doc.has_unsent_changes()).then(|| {
            view! {
                <div class="banner warning version-note" role="status">
                    <Icon name="triangle-alert" />
                    <p>
                        {format!(
                            "{what} uses the report as it is saved on the server, and you have \
                             changed it since.",
                        )}
                    </p>
                    <button
                        type="button"
                        class="button"
                        on:click=move |_| doc.app.attempt(doc.save_to_server())
                    >
                        "Save changes"
                    </button>
                </div>
            }
        })
    };
    let body = move || {
        match server_item.get() {
        None => view! { <SignInNotice app=doc.app /> }.into_any(),
        Some(None) => view! {
            <div class="empty-state">
                <p>{format!("{what} needs the report to be in a folder on the server.")}</p>
                <button
                    type="button"
                    class="button"
                    on:click=move |_| doc.app.dialogs.open(AppDialog::SaveAs)
                >
                    <Icon name="folder" />
                    "Save to a folder…"
                </button>
            </div>
        }
        .into_any(),
        Some(Some((id, _, right))) if right >= Right::Edit => untrack(|| show(id)),
        Some(Some(_)) => view! { <p class="empty-state">{format!("{what} needs the right to edit this report.")}</p> }.into_any(),
    }
    };
    view! {
        {unsaved}
        {body}
    }
    .into_any()
}

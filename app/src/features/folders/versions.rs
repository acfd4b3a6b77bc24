//! An item's versions, what each changed, and Restore.

use beryl_folders::{Item, ItemKind, Restored, Version};
use leptos::prelude::*;

use crate::browser::clock;
use crate::ui::{Footer, ModalFrame, Tasks, size_text};
use crate::workspace::App;

pub fn dialog(app: App, item: Item) -> AnyView {
    let tasks = Tasks::new(app.server);
    let on_close = app.dialogs.closer();
    let title = item.full_name();
    let item = StoredValue::new(item);
    let versions = app.fetched::<Vec<Version>>(tasks, move || {
        Some(format!("items/{}/versions", item.read_value().id))
    });
    let restore = move |number: i64| {
        tasks.run(async move {
            let path = format!("items/{}/versions/{number}/restore", item.read_value().id);
            let Restored { item: restored, warnings } = tasks.client().post(&path, &()).await?;
            app.folders.changed();
            warnings.into_iter().for_each(|warning| app.notices.warn(warning));
            if app
                .doc
                .get_untracked()
                .and_then(|doc| untrack(|| doc.server_item()))
                .is_some_and(|own| own.id == restored.id)
            {
                app.notices
                    .info(format!("Restored version {number}, as version {}.", restored.version));
                app.open_item(restored);
            }
            Ok(())
        })
    };
    let row = move |(index, Version { number, saved, author, size, changes }): (usize, Version)| {
        let changes =
            if changes.is_empty() { vec!["Saved with no changes.".to_owned()] } else { changes };
        view! {
            <li aria-label=format!("Version {number}")>
                <p>
                    <strong>{format!("Version {number}")}</strong>
                    <small>
                        {format!(
                            "{author}, {}, {}",
                            clock::in_full(clock::local(saved)),
                            size_text(size),
                        )}
                    </small>
                </p>
                {(item.read_value().kind == ItemKind::Report)
                    .then(|| {
                        view! {
                            <button
                                type="button"
                                class="button"
                                on:click=move |_| app.open_version(item.get_value(), number)
                            >
                                "Open a copy"
                            </button>
                        }
                    })}
                {(index > 0)
                    .then(|| {
                        view! {
                            <button
                                type="button"
                                class="button"
                                disabled=move || tasks.is_busy()
                                on:click=move |_| restore(number)
                            >
                                "Restore"
                            </button>
                        }
                    })}
                <ul class="version-changes">
                    {changes.into_iter().map(|change| view! { <li>{change}</li> }).collect_view()}
                </ul>
            </li>
        }
    };
    view! {
        <ModalFrame title="Versions" icon="history" class="versions" on_close>
            <div class="modal-body fields">
                <p>
                    <strong>{title}</strong>
                    <span class="hint">". Restore adds a version, so nothing is lost."</span>
                </p>
                {move || {
                    app.is_offline()
                        .then(|| {
                            view! { <p class="empty-state">"The server cannot be reached."</p> }
                        })
                }}
                <ol class="cards">
                    {move || {
                        versions.get().into_iter().flatten().enumerate().map(row).collect_view()
                    }}
                </ol>
            </div>
            <Footer tasks on_close />
        </ModalFrame>
    }
    .into_any()
}

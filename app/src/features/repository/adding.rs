//! Add to Repository: shares a part of the report, as a new object or as the next version of one.

use beryl_folders::{Item, ItemKind, NewItem, Piece, REPOSITORY, Right, part_name};
use beryl_model::{Content, Report, SharedPart, same_name};
use leptos::prelude::*;

use super::{of_kind, share};
use crate::features::sign_in::SignInNotice;
use crate::ui::{Choose, Footer, Labelled, ModalFrame, Tasks};
use crate::workspace::doc::Doc;

const NOTHING: &str = "Select a text object or a picture first. A theme, custom functions, SQL Commands and parameters' \
     lists of values can be shared too, and this report has none.";
const NO_FOLDER: &str =
    "You have the Edit right on no folder of the repository. An administrator can give it.";

fn suggested_name(report: &Report, part: &SharedPart) -> String {
    match part {
        SharedPart::Function(name) | SharedPart::Command(name) | SharedPart::Values(name) => {
            name.clone()
        }
        SharedPart::Theme => "Theme".to_owned(),
        SharedPart::Object(id) => match report.object(*id).map(|object| &object.content) {
            Some(Content::Picture(name)) => {
                name.rsplit_once('.').map_or(&**name, |(stem, _)| stem).to_owned()
            }
            content => {
                content.map(Content::label).unwrap_or_default().replace(['“', '”', '…', '/'], "")
            }
        },
    }
}

pub fn adding(doc: Doc) -> AnyView {
    let app = doc.app;
    let report = StoredValue::new(doc.report().get_untracked());
    let tasks = Tasks::new(app.server);
    let on_close = app.dialogs.closer();
    let selected = doc
        .selection()
        .get_untracked()
        .objects()
        .iter()
        .map(|id| SharedPart::Object(*id))
        .collect::<Vec<_>>();
    let parts = selected.into_iter().chain(Piece::named_parts(&report.read_value()));
    let parts = parts.filter(|part| Piece::of(&report.read_value(), part).is_some());
    let parts: Vec<_> =
        parts.map(|part| (part.clone(), part_name(&report.read_value(), &part))).collect();
    let part = RwSignal::new(parts.first().map(|(part, _)| part.clone()));
    let piece = Memo::new(move |_| Piece::of(&report.read_value(), &part.get()?));
    let [name, description] = [(); 2].map(|()| RwSignal::new(String::new()));
    let folder = RwSignal::new(None::<String>);
    Effect::new(move || {
        name.set(
            part.get().map(|part| suggested_name(&report.read_value(), &part)).unwrap_or_default(),
        )
    });

    let all = app.listed(tasks, || Some(of_kind(ItemKind::Folder)));
    let folders = Memo::new(move |_| {
        let all = all.get().unwrap_or_default();
        let top = |it: &Item| {
            std::iter::successors(Some(it), |it| {
                all.iter().find(|up| Some(&up.id) == it.folder.as_ref())
            })
            .last()
            .map(|it| it.id.clone())
        };
        let open = all
            .iter()
            .filter(|it| it.right >= Right::Edit && top(it).as_deref() == Some(REPOSITORY));
        let mut open: Vec<_> = open.map(|it| (it.id.clone(), it.full_name())).collect();
        open.sort_by_cached_key(|(_, path)| path.to_lowercase());
        open
    });
    let folder_id =
        Signal::derive(move || folder.get().or_else(|| Some(folders.read().first()?.0.clone())));
    let kin = app.listed(tasks, move || piece.read().as_ref().map(|piece| of_kind(piece.kind())));
    let twin = Memo::new(move |_| {
        kin.get()
            .into_iter()
            .flatten()
            .find(|it| it.folder == folder_id.get() && same_name(&it.name, name.read().trim()))
    });
    let on_ok = Callback::new(move |()| {
        let part = part.get_untracked();
        let piece = piece.get_untracked();
        let twin = twin.get_untracked();
        tasks.run(async move {
            let (part, piece) = part.zip(piece).ok_or_else(|| NOTHING.to_owned())?;
            let folder = folder_id.get_untracked().ok_or_else(|| NO_FOLDER.to_owned())?;
            let new = NewItem {
                folder,
                name: name.get_untracked(),
                kind: piece.kind(),
                description: description.get_untracked(),
            };
            let item = share(tasks, piece, new, twin).await?;
            doc.edit(|editor| editor.link_shared(part, &item));
            app.notices.info(format!(
                "“{}” is in the repository, at version {}.",
                item.name, item.version
            ));
            app.folders.changed();
            on_close.run(());
            Ok(())
        });
    });
    let hint = move || match twin.get() {
        _ if part.read().is_none() => NOTHING.to_owned(),
        _ if all.read().is_some() && folders.read().is_empty() => NO_FOLDER.to_owned(),
        Some(twin) => format!(
            "This becomes version {} of “{}”. Linked reports get it when they update.",
            twin.version + 1,
            twin.name
        ),
        None => {
            "The report stays linked to it. To change it, disconnect it and add it again under \
             the same name."
                .to_owned()
        }
    };
    let is_known = Memo::new(move |_| app.server.user().is_some());
    let names = Signal::derive(move || {
        kin.get()
            .into_iter()
            .flatten()
            .filter(|it| it.folder == folder_id.get())
            .map(|it| it.name)
            .collect::<Vec<_>>()
    });
    let body = move || match (is_known.get(), parts.clone()) {
        (false, _) => view! { <SignInNotice app /> }.into_any(),
        (true, parts) => view! {
            <form class="modal-form">
                <div class="modal-body fields">
                    <Labelled label="What">
                        <Choose
                            label="What"
                            options=parts
                            value=part.into()
                            on_change=Callback::new(move |it| part.set(Some(it)))
                        />
                    </Labelled>
                    <Labelled label="Folder">
                        <Choose
                            label="Folder"
                            options=folders
                            value=folder_id
                            on_change=Callback::new(move |it| folder.set(Some(it)))
                        />
                    </Labelled>
                    <Labelled label="Name">
                        <input
                            type="text"
                            autocomplete="off"
                            list="repository-names"
                            bind:value=name
                        />
                    </Labelled>
                    <datalist id="repository-names">
                        {move || {
                            names
                                .get()
                                .into_iter()
                                .map(|name| view! { <option value=name /> })
                                .collect_view()
                        }}
                    </datalist>
                    <Labelled label="Description">
                        <input
                            type="text"
                            autocomplete="off"
                            disabled=move || twin.read().is_some()
                            bind:value=description
                        />
                    </Labelled>
                    <p class="hint" role="status">
                        {hint}
                    </p>
                </div>
                <Footer tasks on_close on_ok ok="Add" />
            </form>
        }
        .into_any(),
    };
    view! {
        <ModalFrame title="Add to Repository" icon="package-plus" class="small" on_close>
            {body}
        </ModalFrame>
    }
    .into_any()
}

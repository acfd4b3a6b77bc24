//! The PDF Attachments dialog: files, and the report's own records, that its PDFs carry.

use beryl_editor::EditError;
use beryl_model::{AttachedContent, Attachment, AttachmentError, ExportFormat, Picture, Report};
use leptos::prelude::*;

use crate::browser::files::{self, Named};
use crate::browser::worker::Failure;
use crate::ui::{Bind, Icon, options, picking};
use crate::workspace::doc::{Buttons, Doc, Modal};

async fn read(file: Named) -> Result<Attachment, Failure> {
    let refusal = |why: &str| Failure::Failed(format!("{} cannot be attached. {why}", file.name));
    if file.blob.size() > Attachment::MOST_BYTES as f64 {
        return Err(refusal(&AttachmentError::TooLarge.to_string()));
    }
    let bytes = files::bytes(&file.blob).await;
    let bytes = Picture(bytes.ok_or_else(|| refusal("The browser could not read it."))?.into());
    let content = AttachedContent::File { media_type: file.blob.type_(), bytes };
    Ok(Attachment { name: file.name, description: String::new(), content })
}

fn about(attachment: &Attachment) -> String {
    match &attachment.content {
        AttachedContent::File { bytes, .. } => format!("{} KB", bytes.0.len().div_ceil(1024)),
        AttachedContent::Export(format) => format.info().label.to_owned(),
    }
}

fn row(all: Bind<Vec<Attachment>>, index: usize, attachment: Bind<Attachment>) -> AnyView {
    view! {
        <li>
            {attachment.part(|it| &mut it.name).input("Name", "Name")}
            {attachment.part(|it| &mut it.description).input("Description", "Description")}
            <span class="hint">{attachment.map(about)}</span>
            {all.remove_button(index, "Remove attachment")}
        </li>
    }
    .into_any()
}

#[component]
pub fn AttachmentsDialog(doc: Doc) -> impl IntoView {
    let draft = RwSignal::new(doc.whole().read_untracked().attachments.clone());
    let all = Bind::from(draft);
    let refusal = RwSignal::new(None::<String>);
    let take = move |chosen: Vec<Named>| {
        refusal.try_set(None);
        leptos::task::spawn_local(async move {
            for file in chosen {
                match read(file).await {
                    Ok(attachment) => drop(draft.try_update(|all| all.push(attachment))),
                    Err(Failure::Failed(why)) => drop(refusal.try_set(Some(why))),
                    Err(Failure::Cancelled) => {}
                }
            }
        });
    };
    let formats = || {
        let formats = ExportFormat::ALL.iter().filter(|format| Attachment::can_be(**format));
        options(formats.map(|format| (*format, format.info().label)))
    };
    let add_export = move |format: ExportFormat| {
        let name = format!("records.{}", format.info().extension);
        let content = AttachedContent::Export(format);
        draft.write().push(Attachment { name, description: String::new(), content });
    };
    let on_ok = Callback::new(move |()| {
        let keep = |report: &mut Report| {
            report.attachments = draft.get_untracked();
            report.check_attachments().map_err(|why| EditError(why.to_string()))
        };
        doc.act(|editor| editor.edit_whole("PDF Attachments", keep))
    });
    view! {
        <Modal doc title="PDF Attachments" icon="paperclip" class="medium">
            <div class="modal-body attachments">
                <p class="hint">
                    "Every PDF of the report carries these. In a file for each group, the records are that group's alone."
                </p>
                <ul aria-label="Attachments">{all.each(move |index, it| row(all, index, it))}</ul>
                <div class="attachment-adders">
                    <button
                        type="button"
                        class="button"
                        on:click=move |_| files::choose("", true, take)
                    >
                        <Icon name="plus" />
                        "Add a file…"
                    </button>
                    {picking("Add the records as", formats, add_export)}
                </div>
                <p class="stationery-refusal" role="alert">
                    {refusal}
                </p>
            </div>
            <Buttons doc on_ok />
        </Modal>
    }
}

//! The Section Expert. Its changes apply as they are made, and each can be undone.

use beryl_editor::{Editor, Selection};
use beryl_model::SectionId;
use leptos::prelude::*;

use crate::browser::dom::step_focus;
use crate::features::commands::CommandButton;
use crate::features::commands::edit::UNDO;
use crate::features::commands::sections::{
    DELETE_SECTION, INSERT_SECTION, MERGE_SECTION, SECTION_DOWN, SECTION_UP,
};
use crate::features::inspector::SectionOptions;
use crate::ui::Icon;
use crate::workspace::doc::{Doc, DoneFooter, Modal};

#[component]
pub fn SectionExpert(doc: Doc) -> impl IntoView {
    doc.select(Selection::Section(
        doc.peek(|editor| editor.current_section().unwrap_or_else(|| editor.details())),
    ));
    let current = Memo::new(move |_| doc.with(Editor::current_section));
    let sections =
        move || doc.report().read().sections().map(|(_, section)| section.id).collect::<Vec<_>>();
    let row = move |id: SectionId| {
        let initials = move || {
            doc.report().with(|report| {
                Some(report.locate_section(id)?.0.initials() + &report.section_letter(id))
            })
        };
        let suppressed =
            move || doc.report().read().section(id).is_some_and(|section| section.format.suppress);
        view! {
            <li>
                <button
                    type="button"
                    class="row"
                    aria-pressed=move || (current.get() == Some(id)).to_string()
                    on:click=move |_| doc.select(Selection::Section(id))
                >
                    <b class="initials" aria-hidden="true">
                        {initials}
                    </b>
                    <span>{move || doc.report().read().section_name(id)}</span>
                    {move || suppressed().then(|| view! { <Icon name="eye-off" /> })}
                </button>
            </li>
        }
    };
    view! {
        <Modal doc title="Section Expert" icon="rows-3" class="live">
            <div class="modal-body chooser even">
                <section class="available" aria-label="Sections">
                    <div class="list-tools">
                        <CommandButton doc command=&INSERT_SECTION text="Insert" />
                        <CommandButton doc command=&DELETE_SECTION text="Delete" />
                        <CommandButton doc command=&MERGE_SECTION text="Merge" />
                        <span class="spacer" />
                        <CommandButton doc command=&SECTION_UP />
                        <CommandButton doc command=&SECTION_DOWN />
                    </div>
                    <ul on:keydown=|event| _ = step_focus(&event, "ul", ".row")>
                        <For each=sections key=|id| *id children=row />
                    </ul>
                </section>
                <section class="chosen form" aria-label="Options">
                    {move || {
                        current
                            .get()
                            .map(|id| {
                                view! {
                                    <h3>{move || doc.report().read().section_name(id)}</h3>
                                    <SectionOptions doc id />
                                }
                            })
                    }}
                </section>
            </div>
            <DoneFooter doc>
                <CommandButton doc command=&UNDO text="Undo" />
            </DoneFooter>
        </Modal>
    }
}

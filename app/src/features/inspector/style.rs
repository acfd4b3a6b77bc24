//! The style of the selected objects.

use beryl_editor::Editor;
use leptos::prelude::*;

use crate::ui::{Choose, IconButton, Row};
use crate::workspace::doc::Doc;

#[component]
pub fn StyleRow(doc: Doc) -> impl IntoView {
    let style = Memo::new(move |_| doc.with(|editor| Some(editor.styled_object()?.style.clone())));
    let options = Signal::derive(move || {
        let names = doc.report().with(|report| {
            Vec::from_iter(
                report.theme.styles.iter().map(|it| (Some(it.name.clone()), it.name.clone())),
            )
        });
        [(None, "None".to_owned())].into_iter().chain(names).collect::<Vec<_>>()
    });
    let apply = Callback::new(move |name: Option<String>| {
        doc.edit(|editor| editor.apply_style(name.as_deref()))
    });
    let differs = Memo::new(move |_| doc.with(Editor::differs_from_style));
    let is_text = Memo::new(move |_| style.read().is_some());

    let mends = move || {
        view! {
            <div class="property style-mends">
                <button
                    type="button"
                    class="button"
                    on:click=move |_| doc.edit(Editor::update_style)
                >
                    "Update the style"
                </button>
                <button
                    type="button"
                    class="button"
                    on:click=move |_| apply.run(style.get_untracked().flatten())
                >
                    "Reset"
                </button>
            </div>
        }
    };
    move || {
        is_text.get().then(|| {
            view! {
                <Row label="Named style">
                    <Choose label="Named style" options value=style.into() on_change=apply />
                    <IconButton
                        icon="plus"
                        label="New style like this"
                        on_press=move || doc.edit(Editor::add_style)
                    />
                </Row>
                {move || differs.get().then(mends)}
            }
        })
    }
}

//! The copies that a report prints, such as an original and a duplicate.

use beryl_model::Copies;
use leptos::prelude::*;

use super::Group;
use crate::ui::{Checkbox, Row, TextInput};
use crate::workspace::doc::Doc;

#[component]
pub fn CopyOptions(doc: Doc) -> impl IntoView {
    let copies = Memo::new(move |_| doc.report().read().copies.clone());
    let set = move |copies: Copies| doc.edit(|editor| editor.set_copies(copies));
    let set_labels = Callback::new(move |text: String| {
        let labels = text.split(',').map(str::trim).filter(|label| !label.is_empty());
        set(Copies { labels: labels.map(str::to_owned).collect(), ..copies.get_untracked() });
    });
    let set_order =
        Callback::new(move |by_document| set(Copies { by_document, ..copies.get_untracked() }));
    view! {
        <Group title="Copies" folded=copies.read_untracked().labels.is_empty()>
            <Row label="Labels">
                <TextInput
                    label="Labels of the copies"
                    placeholder="Original, Copy"
                    value=Signal::derive(move || copies.read().labels.join(", "))
                    on_change=set_labels
                />
            </Row>
            <div class="property toggle">
                <Checkbox
                    label="After each run of page numbers"
                    checked=Signal::derive(move || Some(copies.read().by_document))
                    on_change=set_order
                />
            </div>
            <p class="hint">
                "The report prints once for each label. The field Copy Label shows which."
            </p>
        </Group>
    }
}

//! The inspector for a section. The Section Expert shows the same options.

use beryl_model::{FormulaPlace, Properties, SectionFormat, SectionId, SectionProperty};
use leptos::prelude::*;

use super::Subject;
use super::control::{Bound, property_row};
use crate::ui::{LengthInput, Row};
use crate::workspace::doc::Doc;

#[component]
pub fn SectionPanel(doc: Doc, id: SectionId) -> impl IntoView {
    view! {
        {move || {
            view! {
                <Subject icon="rows-3" title=doc.report().read().section_name(id) note="Section" />
            }
        }}
        <div class="property-group">
            <SectionOptions doc id />
        </div>
    }
}

#[component]
pub fn SectionOptions(doc: Doc, id: SectionId) -> impl IntoView {
    let area = doc.report().read_untracked().locate_section(id).map(|(area, _)| area);
    let row = move |property: SectionProperty| {
        let bound = Bound {
            info: property.info(),
            value: Memo::new(move |_| Some(doc.report().read().section(id)?.format.get(property))),
            set: Callback::new(move |value| {
                doc.edit(|editor| editor.set_section_property(id, property, &value))
            }),
        };
        property_row(doc, bound, Signal::stored(Some(FormulaPlace::Section(id, property))))
    };
    let height = Signal::derive(move || Some(doc.report().read().section(id)?.height));
    let resize = Callback::new(move |height| doc.edit(|editor| editor.resize_section(id, height)));
    let entry = move || {
        let level = doc.report().read().section(id)?.lists_group?;
        let words =
            format!("An entry of the table of contents. It prints for each group #{level}.");
        Some(view! { <p class="hint">{words}</p> })
    };
    view! {
        {entry}
        {SectionFormat::ALL
            .iter()
            .copied()
            .filter(|property| area.is_some_and(|area| property.applies_to(area)))
            .map(row)
            .collect_view()}
        <Row label="Height">
            <LengthInput label="Section height" unit=doc.unit() value=height on_change=resize />
        </Row>
        {(area == Some(beryl_model::AreaKind::Details))
            .then(|| view! { <super::columns::ColumnOptions doc /> })}
    }
}

//! Insert Summary: subtotals and grand totals.

use beryl_editor::{EditError, Kinds};
use beryl_model::Operation;
use beryl_value::Kind;
use leptos::prelude::*;

use crate::doc::Doc;
use crate::inspector::Row;
use crate::ui::{Buttons, Checkbox, Choose, FieldPicker, Modal, data_fields};

#[component]
pub fn InsertSummary(doc: Doc) -> impl IntoView {
    let report = doc.report.get_untracked();
    let kinds = Kinds::new(&report);
    let mut listed =
        report.details.sections.iter().flat_map(|section| &section.objects).flat_map(|object| object.fields());
    let last_number = listed
        .rfind(|field| data_fields(&report).contains(field) && kinds.of(field).is_some_and(Kind::is_numeric))
        .cloned();
    let field = RwSignal::new(doc.selected_field().or(last_number).or_else(|| data_fields(&report).into_iter().next()));
    let operations = Memo::new(move |_| {
        let kind = field.get().and_then(|field| Kinds::new(&doc.report.read()).of(&field)).unwrap_or(Kind::String);
        let offered = Operation::ALL
            .iter()
            .filter(|operation| operation.takes() == beryl_model::Takes::Nothing && operation.result(kind).is_some());
        offered.map(|&operation| (operation, operation.label().to_owned())).collect::<Vec<_>>()
    });
    let wished = RwSignal::new(Operation::Sum);
    let operation = Signal::derive(move || {
        let offered = operations.get();
        offered
            .iter()
            .find(|(operation, _)| *operation == wished.get())
            .or(offered.first())
            .map(|(operation, _)| *operation)
    });

    let levels = (1..)
        .zip(&report.groups)
        .map(|(level, group)| (Some(level), format!("Group #{level}: {}", group.field.label())));
    let places: Vec<_> = levels
        .chain([(None, "Grand total".to_owned())])
        .map(|(scope, label)| (scope, label, RwSignal::new(true)))
        .collect();
    let boxes = places.iter().map(|(_, label, chosen)| {
        let (label, chosen) = (label.clone(), *chosen);
        view! { <Checkbox label checked=Signal::derive(move || Some(chosen.get())) on_change=Callback::new(move |on| chosen.set(on)) /> }
    });
    let boxes = boxes.collect_view();
    let on_ok = Callback::new(move |()| {
        let scopes: Vec<_> =
            places.iter().filter(|(.., chosen)| chosen.get_untracked()).map(|(scope, ..)| *scope).collect();
        match (operation.get_untracked(), field.get_untracked()) {
            (Some(operation), Some(field)) if !scopes.is_empty() => {
                doc.act(|editor| editor.insert_summary(operation, &field, &scopes))
            }
            _ => Err(EditError("Choose a field, and at least one place for its summary.".to_owned())),
        }
    });
    view! {
        <Modal doc title="Insert Summary" icon="sigma" class="small">
            <div class="modal-body form">
                <Row label="Field"><FieldPicker doc label="Field" value=field.into() on_change=Callback::new(move |new| field.set(Some(new))) /></Row>
                <Row label="Calculate"><Choose label="Calculate" options=operations value=operation on_change=Callback::new(move |new| wished.set(new)) /></Row>
                <Row label="For"><div class="stack" role="group" aria-label="For">{boxes}</div></Row>
            </div>
            <Buttons doc ok="Insert" on_ok />
        </Modal>
    }
}

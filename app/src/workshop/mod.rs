//! Edits a formula.

use beryl_model::{Formula, FormulaPlace};
use leptos::prelude::*;

use crate::doc::Doc;
use crate::ui::{Buttons, Modal};

#[component]
pub fn Workshop(doc: Doc, place: Option<FormulaPlace>) -> impl IntoView {
    let place = place.unwrap_or_else(|| FormulaPlace::Field(doc.peek(|editor| editor.unused_formula_name())));
    let report = doc.report.get_untracked();
    let (name, formula) = (report.place_name(&place), report.formula_at(&place).cloned().unwrap_or_default());
    let text = RwSignal::new(formula.text.clone());
    let on_ok = Callback::new(move |()| {
        let formula = Formula { text: text.get_untracked(), ..formula.clone() };
        doc.act(|editor| editor.change("Edit Formula", |report| report.set_formula(&place, formula)))
    });
    view! {
        <Modal doc title="Formula Workshop" icon="square-function">
            <div class="modal-body form"><h3>{name}</h3><textarea aria-label="Formula" rows="12" bind:value=text /></div>
            <Buttons doc on_ok />
        </Modal>
    }
}

//! The E-Invoice Expert: which field, or which fixed text, gives each term of a Factur-X invoice.

use beryl_editor::{EditError, full_label};
use beryl_formula::ReportFormulas;
use beryl_model::{EInvoice, FieldRef, InvoicePart, InvoiceTerm, Report, TermSource};
use leptos::prelude::*;

use crate::ui::{Bind, tab_row};
use crate::workspace::doc::{Buttons, Doc, Modal, data_fields, other_fields};

#[derive(Clone, PartialEq)]
enum Choice {
    Nothing,
    Fixed,
    Field(FieldRef),
}

fn advice(part: InvoicePart) -> &'static str {
    match part {
        InvoicePart::Invoice => {
            "A PDF that holds one invoice carries these terms as XML, at the EN 16931 profile."
        }
        InvoicePart::Seller | InvoicePart::Buyer => "A country is given by its two letters.",
        InvoicePart::Lines => "Each record is a line. The VAT is worked out once for each rate.",
        InvoicePart::Payment => "An IBAN asks for a bank transfer.",
        InvoicePart::Extras => "Both are amounts without VAT.",
        InvoicePart::Totals => {
            "Choose the fields that print them. An export stops if the page differs from the \
             standard's sums."
        }
    }
}

/// A total must be on the page.
fn choices(report: &Report, formulas: &ReportFormulas, term: InvoiceTerm) -> Vec<(Choice, String)> {
    let is_printed = |field: &FieldRef| report.objects().any(|it| it.fields().contains(&field));
    let mut fields = [data_fields(report), other_fields(report)].concat();
    fields.retain(|field| {
        formulas.term_misfit(report, term, field).is_none()
            && (!term.is_total() || is_printed(field))
    });
    // One that no longer fits is still shown, and can be changed.
    let own = report.e_invoice.terms.get(&term).and_then(TermSource::field);
    fields.extend(own.filter(|own| !fields.contains(own)).cloned());
    let fields = fields.into_iter().map(|it| (Choice::Field(it.clone()), full_label(report, &it)));
    let fixed = (!term.is_total()).then(|| (Choice::Fixed, "A fixed value".to_owned()));
    [(Choice::Nothing, "—".to_owned())].into_iter().chain(fixed).chain(fields).collect()
}

fn term_row(all: Bind<EInvoice>, term: InvoiceTerm, choices: Vec<(Choice, String)>) -> AnyView {
    let info = term.info();
    let choice = all.view(
        move |mut all| {
            Some(match all.terms.remove(&term) {
                None => Choice::Nothing,
                Some(TermSource::Text(_)) => Choice::Fixed,
                Some(TermSource::Field(field)) => Choice::Field(field),
            })
        },
        move |all, choice| {
            match choice {
                Choice::Nothing => all.terms.remove(&term),
                Choice::Fixed => all.terms.insert(term, TermSource::Text(String::new())),
                Choice::Field(field) => all.terms.insert(term, TermSource::Field(field)),
            };
        },
    );
    let text = all.view(
        move |mut all| match all.terms.remove(&term)? {
            TermSource::Text(text) => Some(text),
            TermSource::Field(_) => None,
        },
        move |all, text| drop(all.terms.insert(term, TermSource::Text(text))),
    );
    view! {
        <tr>
            <th scope="row">
                {info.label}
                {term.is_required().then(|| view! { <abbr title="Required">"*"</abbr> })}
            </th>
            <td class="hint">{format!("BT-{}", info.number)}</td>
            <td>{choice.choose(info.label, choices)}</td>
            <td>
                <Show
                    when=move || text.value.read().is_some()
                    fallback=move || view! { <span class="hint">{info.hint}</span> }
                >
                    {text.input("Fixed value", info.hint)}
                </Show>
            </td>
        </tr>
    }
    .into_any()
}

/// Without the fixed values that are blank.
fn tidied(mut invoice: EInvoice) -> EInvoice {
    invoice.terms.retain(|_, it| !matches!(it, TermSource::Text(text) if text.trim().is_empty()));
    invoice
}

fn status(invoice: &EInvoice) -> String {
    let lacking: Vec<&str> = invoice.lacks().map(|term| term.info().label).collect();
    match lacking.len() {
        _ if invoice.is_empty() => {
            "The report is no e-invoice until its terms are given.".to_owned()
        }
        0 => "All the required terms are given.".to_owned(),
        _ => format!("Still needed: {}.", lacking.join(", ")),
    }
}

#[component]
pub fn EInvoiceExpert(doc: Doc) -> impl IntoView {
    let report = doc.whole().get_untracked();
    let draft = RwSignal::new(report.e_invoice.clone());
    let formulas = ReportFormulas::compile(&report);
    let shown = RwSignal::new(0);
    let labels: Vec<&str> = InvoicePart::ALL.iter().map(|part| part.label()).collect();
    let page = move || {
        let part = InvoicePart::ALL[shown.get()];
        let terms = InvoiceTerm::ALL.iter().copied().filter(|term| term.info().part == part);
        let row = |term| term_row(draft.into(), term, choices(&report, &formulas, term));
        let rows = untrack(|| terms.map(row).collect_view());
        view! {
            <p class="hint">{advice(part)}</p>
            <table aria-label=part.label()>
                <tbody>{rows}</tbody>
            </table>
        }
    };
    let on_ok = Callback::new(move |()| {
        let keep = |report: &mut Report| {
            report.e_invoice = tidied(draft.get_untracked());
            report.check_attachments().map_err(|why| EditError(why.to_string()))
        };
        doc.act(|editor| editor.edit_whole("E-Invoice", keep))
    });
    view! {
        <Modal doc title="E-Invoice Expert" icon="receipt-euro" class="invoice-terms">
            {tab_row(&labels, shown)}
            <div class="modal-body">{page}</div>
            <div class="invoice-status">
                <p role="status">{move || status(&tidied(draft.get()))}</p>
                <button
                    type="button"
                    class="button"
                    disabled=move || draft.read().is_empty()
                    on:click=move |_| draft.set(EInvoice::default())
                >
                    "Clear all"
                </button>
            </div>
            <Buttons doc on_ok />
        </Modal>
    }
}

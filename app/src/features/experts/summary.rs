//! Inserts subtotals and grand totals, and edits one.

use beryl_editor::{EditError, Kinds};
use beryl_model::{Content, Extent, FieldRef, ObjectId, Operation, Report, Summary, Takes};
use beryl_value::Kind;
use leptos::prelude::*;

use super::narrowing::Narrowing;
use crate::ui::{Bind, Row, options};
use crate::workspace::doc::{Buttons, Doc, Modal, data_fields};

const PAGE_EXTENTS: [(Extent, &str); 3] = [
    (Extent::Page, "This page (page total)"),
    (Extent::BroughtForward, "Earlier pages (brought forward)"),
    (Extent::CarriedForward, "This and earlier pages (carried forward)"),
];

/// The summary that the user most likely wants: of the selected field, or of the last number in
/// Details.
pub fn likely_summary(doc: Doc) -> Option<Summary> {
    let report = doc.report().get_untracked();
    let kinds = Kinds::new(&report);
    let fields = data_fields(&report);
    let is_number =
        |field: &&FieldRef| fields.contains(field) && kinds.of(field).is_some_and(Kind::is_numeric);
    let mut listed = report
        .details
        .sections
        .iter()
        .flat_map(|section| &section.objects)
        .flat_map(|object| object.fields());
    let selected = doc.selected_field().and_then(|field| field.parts().next().cloned());
    let field = selected.or(listed.rfind(is_number).cloned()).or(fields.first().cloned())?;
    let mut summary = Summary::new(Operation::Sum, field, None);
    settle(&report, &mut summary);
    Some(summary)
}

/// Gives it an operation that suits its field, and just what that operation takes.
fn settle(report: &Report, summary: &mut Summary) {
    if summary
        .operation
        .result(Kinds::new(report).of(&summary.field).unwrap_or(Kind::String))
        .is_none()
    {
        summary.operation = Operation::Count;
    }
    let takes = summary.operation.takes();
    let usual = if summary.operation == Operation::PthPercentile { 90 } else { 2 };
    summary.n = summary.n.or(Some(usual)).filter(|_| takes == Takes::Number);
    summary.with =
        summary.with.take().or(Some(summary.field.clone())).filter(|_| takes == Takes::Field);
}

/// The field, the operation, and what the operation needs besides.
pub fn summary_rows(doc: Doc, summary: Bind<Summary>) -> AnyView {
    rows_offering(doc, summary, Operation::of_records().collect())
}

fn rows_offering(doc: Doc, summary: Bind<Summary>, offered: Vec<Operation>) -> AnyView {
    let summary = summary.view(Some, move |old, new| {
        *old = new;
        settle(&doc.report().read_untracked(), old);
    });
    let field = summary.part(|summary| &mut summary.field);
    let operations = Memo::new(move |_| {
        let kind = field
            .value
            .get()
            .and_then(|field| Kinds::new(&doc.report().read()).of(&field))
            .unwrap_or(Kind::String);
        options(
            offered
                .iter()
                .filter(|each| each.result(kind).is_some())
                .map(|&each| (each, each.label())),
        )
    });
    let n =
        summary.view(|summary| summary.n.map(f64::from), |summary, n| summary.n = Some(n as u32));
    let with = summary.case(|summary| summary.with.as_mut());
    view! {
        <Row label="Field">{field.picker(doc, "Field")}</Row>
        <Row label="Calculate">
            {summary.part(|summary| &mut summary.operation).choose("Calculate", operations)}
        </Row>
        {n.when(|n| view! { <Row label="N or P">{n.number("N or P")}</Row> }.into_any())}
        {with
            .when(move |with| {
                view! { <Row label="With">{with.picker(doc, "With")}</Row> }.into_any()
            })}
    }
    .into_any()
}

#[component]
pub fn SummaryDialog(doc: Doc, id: Option<ObjectId>) -> impl IntoView {
    let report = doc.report().get_untracked();
    let old = match id.and_then(|id| report.object(id)).map(|object| &object.content) {
        Some(Content::Field(FieldRef::Summary(summary))) => Some(Summary::clone(summary)),
        _ => None,
    };
    let draft = RwSignal::new(old.clone().or_else(|| likely_summary(doc)));
    let summary = Bind::from(draft).case(Option::as_mut);

    let groups = || {
        (1..)
            .zip(&report.groups)
            .map(|(level, group)| (level, format!("Group #{level}: {}", group.field.label())))
    };
    let places = groups()
        .map(|(level, label)| (Some(level), label))
        .chain([(None, "Grand total".to_owned())]);
    let places: Vec<_> = places
        .map(|(scope, label)| {
            (scope, label, RwSignal::new(old.as_ref().is_none_or(|old| old.group == scope)))
        })
        .collect();
    let boxes = places.iter().map(|(_, label, chosen)| {
        let Bind { value, set } = Bind::from(*chosen);
        view! { <crate::ui::Checkbox label=label.clone() checked=value on_change=set /> }
    });
    let boxes = boxes.collect_view();
    let boxes = id.is_none().then(|| {
        view! {
            <Row label="For">
                <div class="stack" role="group" aria-label="For">
                    {boxes}
                </div>
            </Row>
        }
    });

    let deepest = old.as_ref().map_or(report.groups.len(), |old| old.group.unwrap_or(0));
    let wider = [(0, "the grand total".to_owned())].into_iter().chain(groups()).take(deepest);
    let wider = wider.map(|(level, label)| (Some(level), format!("A percentage of {label}")));
    let shares: Vec<_> = [(None, "Its own value".to_owned())].into_iter().chain(wider).collect();
    let nested: Vec<_> = report.groups.iter().map(|group| group.hierarchy.is_some()).collect();
    let has_pages = doc.tabs().path.read_untracked().is_empty();
    let extents = [(Extent::All, "All selected records"), (Extent::Shown, "Only the groups shown")];
    let extents = options(
        extents
            .into_iter()
            .chain(nested.contains(&true).then_some((Extent::Hierarchy, "Across the hierarchy")))
            .chain(PAGE_EXTENTS.into_iter().filter(|_| has_pages)),
    );
    let narrowing = Narrowing::new(doc, old.as_ref());
    let is_ending = summary.map(|summary| summary.operation == Operation::AtEnd);
    let is_ending = move || is_ending.get() == Some(true);

    // A page has one total of each kind, which is the report's unless a group is chosen.
    let is_paged = Memo::new(move |_| draft.read().as_ref().is_some_and(|it| it.extent.is_paged()));
    let chosen: Vec<_> = places.iter().map(|(scope, _, chosen)| (*scope, *chosen)).collect();
    Effect::new(move || {
        if is_paged.get() && id.is_none() && chosen.iter().all(|(_, it)| it.get_untracked()) {
            chosen.iter().for_each(|(scope, chosen)| chosen.set(scope.is_none()));
        }
    });

    let on_ok = Callback::new(move |()| {
        let summary =
            draft.get_untracked().ok_or(EditError("The report has no fields.".to_owned()))?;
        let (summary, formula) = match summary.operation {
            Operation::AtEnd => (Summary::new(Operation::AtEnd, summary.field, None), None),
            _ => narrowing.applied_to(summary)?,
        };
        let at = |group: Option<usize>| {
            let is_nested = group.is_some_and(|level| nested.get(level - 1) == Some(&true));
            let extent = if summary.extent == Extent::Hierarchy && !is_nested {
                Extent::All
            } else {
                summary.extent
            };
            summary
                .percent_of
                .is_none_or(|outer| group.is_some_and(|level| level > outer))
                .then(|| Summary { group, extent, ..summary.clone() })
        };
        let all: Vec<_> = places
            .iter()
            .filter(|(.., chosen)| chosen.get_untracked())
            .filter_map(|(scope, ..)| at(*scope))
            .collect();
        doc.act(|editor| match (id, all.first()) {
            (_, None) => Err(EditError(
                "Choose a place for the summary. A percentage goes in a group inside its total."
                    .to_owned(),
            )),
            (Some(id), Some(only)) => editor.set_summary(id, only.clone(), formula),
            (None, _) => editor.insert_summaries_with(all, formula),
        })
    });
    let (title, ok) =
        if id.is_some() { ("Edit Summary", "OK") } else { ("Insert Summary", "Insert") };
    view! {
        <Modal doc title icon="sigma" class="summary">
            <div class="modal-body form">
                {rows_offering(doc, summary, Operation::ALL.to_vec())} {boxes}
                <p class="hint" hidden=move || !is_ending()>
                    "It goes in the header, and shows what the field will have come to in the footer."
                </p> <div class="form" hidden=is_ending>
                    {(deepest > 0)
                        .then(|| {
                            view! {
                                <Row label="Show as">
                                    {summary
                                        .part(|summary| &mut summary.percent_of)
                                        .choose("Show as", shares)}
                                </Row>
                            }
                        })}
                    <Row label="Takes in">
                        {summary.part(|summary| &mut summary.extent).choose("Takes in", extents)}
                    </Row>
                    {narrowing.rows()}
                </div>
            </div>
            <Buttons doc ok on_ok />
        </Modal>
    }
}

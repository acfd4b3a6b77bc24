//! Finds what a burst's files may show of other groups, and puts it into words.

use beryl_engine::{Crossing, Results, fields_behind, is_inside_groups, used_fields};
use beryl_formula::ReportFormulas;
use beryl_http_types::schedules::Risk;
use beryl_model::{FieldRef, FormulaPlace, ObjectId, Report, SectionId, Subreport};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::conditions::{formula_text, keys};
use crate::fields::{
    has_name, is_column, joined_tables, linked_tables, plain_name, table_of, with_inputs,
};

/// A risk's id stands for all that decides what it shows, so that accepting one does not accept a
/// later change.
fn id(basis: &Value) -> String {
    Sha256::digest(basis.to_string())[..12].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Of the risk that the records of one group have different addresses.
pub(super) fn mixing_id(report: &Report, address: &FieldRef) -> String {
    id(&json!(["addresses", address, report.groups.first().map(|group| &group.field)]))
}

/// `parties` is as for [`Results::crossings`].
pub(super) fn of_run(results: &Results, parties: &[usize]) -> Vec<Risk> {
    let report = results.report();
    let risk = |crossing| match crossing {
        Crossing::Subreport(path) => subreport_at(report, &path).map(of_subreport),
        Crossing::Formula(field) => Some(Risk {
            id: id(&json!([
                "variables",
                field,
                formula_texts(report, std::slice::from_ref(&field))
            ])),
            text: format!(
                "{field} carries variables from one group's records to the next, so a file can \
                 show what other groups left in them."
            ),
        }),
        Crossing::HierarchyTotal(field) => Some(Risk {
            id: id(&json!(["hierarchy", field])),
            text: format!(
                "{} across the hierarchy takes in the records of the groups below a file's own.",
                field.label()
            ),
        }),
    };
    let crossings = results.crossings(parties, &confining_links);
    crossings.into_iter().filter_map(risk).chain(of_grand_totals(report)).collect()
}

/// The links that pick a subreport's records. There are none if it also reads rows that those do
/// not pick: of a table that is not linked to theirs, or of their own table under another alias.
fn confining_links(subreport: &Subreport) -> Vec<usize> {
    let report = &subreport.report;
    let keys = keys(subreport);
    let keyed: Vec<&str> =
        keys.iter().flat_map(|(_, key)| &key.fields).filter_map(table_of).collect();
    let tables = joined_tables(report, &[]);
    let linked = linked_tables(report, &keyed, &tables);
    let source = |name: &str| report.table(name).map(|table| &table.source);
    let is_twin =
        |name: &str| !has_name(&keyed, name) && keyed.iter().any(|own| source(own) == source(name));
    if tables.iter().any(|name| !has_name(&linked, name) || is_twin(name)) {
        return Vec::new();
    }
    keys.iter().map(|(link, _)| *link).collect()
}

fn subreport_at<'a>(report: &'a Report, path: &[ObjectId]) -> Option<&'a Subreport> {
    let (first, rest) = path.split_first()?;
    rest.iter().try_fold(report.subreport(*first)?, |holder, id| holder.report.subreport(*id))
}

fn of_subreport(Subreport { name, links, report, .. }: &Subreport) -> Risk {
    let used = used_fields(report);
    let mut columns: Vec<String> =
        used.iter().filter(|field| is_column(field)).map(plain_name).collect();
    columns.sort();
    let sources: Vec<_> = report.tables.iter().map(|table| &table.source).collect();
    let selections =
        [&report.record_selection, &report.saved_data_selection, &report.group_selection];
    let basis =
        json!(["subreport", links, sources, selections, formula_texts(report, &used), columns]);
    let cause = match links.is_empty() {
        true => "is not linked, so every file has all of its records",
        false => "has no link that keeps it to one group, so a file can have other groups' records",
    };
    let fields =
        if columns.is_empty() { String::new() } else { format!(": {}", columns.join(", ")) };
    Risk { id: id(&basis), text: format!("The subreport {name} {cause}{fields}.") }
}

/// Of those among some fields that are formulas, in an order that depends on nothing else.
fn formula_texts(report: &Report, fields: &[FieldRef]) -> Vec<String> {
    let mut texts: Vec<String> =
        fields.iter().filter_map(|it| formula_text(report, it)).map(str::to_owned).collect();
    texts.sort();
    texts
}

pub(super) fn is_grand_total(field: &FieldRef) -> bool {
    let FieldRef::Summary(summary) = field else { return false };
    summary.group.is_none() && !summary.needs_layout() || summary.percent_of == Some(0)
}

/// For the grand totals that the groups' own sections read, since those are the whole run's.
fn of_grand_totals(report: &Report) -> Option<Risk> {
    let formulas = ReportFormulas::compile(report);
    let is_inside =
        |id: SectionId| report.locate_section(id).is_some_and(|(area, _)| is_inside_groups(area));
    let mut read = Vec::new();
    for (_, section) in report.sections() {
        for object in &section.objects {
            // A chart's or a cross-tab's summaries are its own cells', and its formulas run on each
            // record.
            let is_read = |field: &&FieldRef| match object.tabulation().is_some()
                || object.content.plotted().is_some()
            {
                true => matches!(field, FieldRef::Formula(_)),
                false => is_inside(section.id),
            };
            let fields = object.fields().into_iter().filter(is_read);
            read.extend(fields.flat_map(|field| with_inputs(report, &formulas, field)));
        }
    }
    // A formula that is summarised was run on the whole run, wherever its summary prints.
    let placed = report.field_uses().into_iter().map(|(_, field)| field);
    for field in placed.chain(formulas.slots()) {
        if matches!(field, FieldRef::Summary(it) if it.operation != beryl_model::Operation::AtEnd) {
            let on_totals = field.parts().filter(|part| formulas.is_on_totals(part));
            read.extend(on_totals.flat_map(|part| with_inputs(report, &formulas, part)));
        }
    }
    for (place, _) in report.all_formulas() {
        use FormulaPlace::*;
        let is_read = match &place {
            Section(id, _) => is_inside(*id),
            Object(id, _) | Grid(id, _) => {
                report.section_of(*id).is_some_and(|section| is_inside(section.id))
            }
            Evaluate(name) | Reset(name) => read.contains(&FieldRef::RunningTotal(name.clone())),
            Alert(_) | AlertMessage(_) => true,
            _ => false,
        };
        read.extend(is_read.then(|| fields_behind(&formulas, &place)).into_iter().flatten());
    }
    let mut totals: Vec<String> =
        read.iter().filter(|it| is_grand_total(it)).map(FieldRef::label).collect();
    totals.sort();
    totals.dedup();
    (!totals.is_empty()).then(|| Risk {
        id: id(&json!(["grand totals", totals])),
        text: format!(
            "The groups' sections use a grand total, so a file can tell of all groups' records \
             together: {}.",
            totals.join(", ")
        ),
    })
}

//! Puts into words what a burst's files may show of other groups, and where they differ from the
//! preview.

use beryl_engine::{Crossing, Results, used_fields};
use beryl_formula::ReportFormulas;
use beryl_http_types::schedules::Risk;
use beryl_model::{AreaKind, FieldRef, FormulaPlace, ObjectId, Report, Subreport};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::AddressField;
use crate::fields::{is_column, plain_name, with_inputs};

/// A risk's id stands for all that decides what it shows, so that accepting one does not accept a
/// later change.
fn id(basis: &Value) -> String {
    Sha256::digest(basis.to_string())[..12].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Of the risk that the records of one group have different addresses.
pub(super) fn mixing_id(report: &Report, address: &AddressField) -> String {
    id(&json!(["addresses", address.field, report.groups.first().map(|group| &group.field)]))
}

pub(super) fn of_crossings(results: &Results, parties: &[usize]) -> Vec<Risk> {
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
    results.crossings(parties).into_iter().filter_map(risk).collect()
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
    let text = |field: &FieldRef| match field {
        FieldRef::Formula(name) => {
            Some(report.formula_at(&FormulaPlace::Field(name.clone()))?.text.clone())
        }
        _ => None,
    };
    let mut texts: Vec<String> = fields.iter().filter_map(text).collect();
    texts.sort();
    texts
}

/// A warning for each field that prints inside the groups and comes from a grand total.
pub(super) fn own_totals(report: &Report) -> Vec<String> {
    let formulas = ReportFormulas::compile(report);
    let is_grand = |field: &FieldRef| matches!(field, FieldRef::Summary(summary) if summary.group.is_none() || summary.percent_of == Some(0));
    let inside = report
        .sections()
        .filter(|(area, _)| *area == AreaKind::Details || area.group_level().is_some());
    let mut warnings = Vec::new();
    // A cross-tab's or a chart's summaries are those of its own cells.
    let objects = inside
        .flat_map(|(_, section)| &section.objects)
        .filter(|object| object.tabulation().is_none());
    for field in objects.flat_map(|object| object.fields()) {
        let warning = format!(
            "{} comes from a grand total. Each file's grand totals are its own, so it differs \
             from the preview.",
            field.label()
        );
        if with_inputs(report, &formulas, field).iter().any(is_grand)
            && !warnings.contains(&warning)
        {
            warnings.push(warning);
        }
    }
    warnings
}

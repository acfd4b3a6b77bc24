//! What the designer knows of fields without data: their types and their names.

use std::cell::OnceCell;

use beryl_formula::{ReportFormulas, spelling};
use beryl_model::{Extent, FieldRef, Place, Report};
use beryl_value::Kind;

use crate::Editor;

/// Looks up fields' types, compiling the report's formulas only if one is needed, and only once.
pub struct Kinds<'a> {
    pub(crate) report: &'a Report,
    formulas: OnceCell<ReportFormulas>,
}

impl<'a> Kinds<'a> {
    pub fn new(report: &'a Report) -> Kinds<'a> {
        Kinds { report, formulas: OnceCell::new() }
    }

    /// `None` for a field that is missing or has an error.
    pub fn of(&self, field: &FieldRef) -> Option<Kind> {
        match field {
            FieldRef::Database { .. } => self.report.field_def(field).map(|def| def.kind),
            FieldRef::Special(special) => Some(special.kind()),
            _ => self.resolve(field).map(|(_, kind)| kind),
        }
    }

    /// The field as the report spells it, and its type.
    pub(crate) fn resolve(&self, field: &FieldRef) -> Option<(FieldRef, Kind)> {
        let formulas = self.formulas.get_or_init(|| ReportFormulas::compile(self.report));
        formulas.resolve(self.report, field).ok().map(|resolved| (resolved.field, resolved.kind))
    }
}

/// The groups' names and the summaries on the report, as far as a formula can name them.
pub fn totals(report: &Report) -> Vec<FieldRef> {
    let mut fields = Vec::new();
    for (_, field) in report
        .field_uses()
        .into_iter()
        .filter(|(place, _)| !matches!(place, Place::RunningTotal(_)))
    {
        if matches!(field, FieldRef::Summary(_))
            && spelling::can_name(field)
            && !fields.contains(field)
        {
            fields.push(field.clone());
        }
    }
    fields.extend((1..=report.groups.len()).map(FieldRef::GroupName));
    fields
}

/// A label that tells a field from all others in the report: `Sum of amount, by country`.
pub fn full_label(report: &Report, field: &FieldRef) -> String {
    let group = |level: usize| {
        report
            .groups
            .get(level.wrapping_sub(1))
            .map_or(format!("group #{level}"), |group| group.field.label())
    };
    match field {
        FieldRef::Database { table, name } if report.tables.len() > 1 && table != FieldRef::SQL => {
            format!("{table}.{name}")
        }
        FieldRef::GroupName(level) => format!("{} ({})", field.label(), group(*level)),
        FieldRef::Summary(summary) => {
            let n = summary.n.map(|n| format!("N = {n}"));
            let with = summary.with.as_ref().map(|with| format!("with {}", with.label()));
            let by = summary.group.map(|level| format!("by {}", group(level)));
            let within = summary
                .percent_of
                .filter(|&outer| outer > 0)
                .map(|outer| format!("within {}", group(outer)));
            let extent = match summary.extent {
                Extent::All => None,
                Extent::Shown => Some("shown only".to_owned()),
                Extent::Hierarchy => Some("with those under it".to_owned()),
                Extent::Page => Some("on the page".to_owned()),
                Extent::BroughtForward => Some("brought forward".to_owned()),
                Extent::CarriedForward => Some("carried forward".to_owned()),
            };
            let once = summary.once_for.iter().map(|key| format!("once for each {}", key.label()));
            [Some(field.label()), n, with, by, within, extent]
                .into_iter()
                .flatten()
                .chain(once)
                .collect::<Vec<_>>()
                .join(", ")
        }
        _ => field.label(),
    }
}

/// The name itself if it is free, or else the first of `name 2`, `name 3` and so on that is.
pub(crate) fn free_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{name} {number}"));
    std::iter::once(name.to_owned()).chain(numbered).find(|it| !is_taken(it)).unwrap_or_default()
}

impl Editor {
    /// `Formula 1`, or the first such name that is free.
    pub fn unused_formula_name(&self) -> String {
        (1..)
            .map(|number| format!("Formula {number}"))
            .find(|name| !self.report().has_formula(name))
            .unwrap_or_default()
    }
}

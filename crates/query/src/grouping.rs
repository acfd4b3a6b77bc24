//! Perform Grouping on Server: asks for a row of subtotals for each innermost group, instead of for
//! the records.

use beryl_model::{
    FieldRef, FormulaPlace, Group, GroupOrder, Operation, Section, SectionProperty, Special,
    Summary,
};
use beryl_query_model::query::{Query, Reduce, Selected};
use beryl_value::Kind;

use crate::Needs;
use crate::error::Ungroupable;
use crate::selection::term;

/// The error says why the report needs its records; the query is then as it was.
pub(crate) fn group(needs: Needs, query: &mut Query) -> Result<(), Ungroupable> {
    let report = needs.report;
    let is_unseen = |section: &Section| {
        let is_fixed =
            |property| report.formula_at(&FormulaPlace::Section(section.id, property)).is_none();
        section.format.suppress && is_fixed(SectionProperty::Suppress)
            || section.format.hide && is_fixed(SectionProperty::Hide)
    };
    if !report.details.sections.iter().all(is_unseen) {
        return Err(Ungroupable::DetailsShown);
    }
    if query.distinct || report.options.convert_database_nulls {
        return Err(Ungroupable::DistinctOrConverted);
    }
    let needs_records = |group: &Group| {
        let by_time = group.period.is_some_and(|period| !period.suits(Kind::Date));
        by_time
            || group.order != GroupOrder::Sorted
            || group.direction_formula.is_some()
            || group.locale.is_some()
            || group.hierarchy.is_some()
    };
    let follows_records =
        !report.running_totals.is_empty() || report.saved_data_selection.is_some();
    let sums_while_printing = report.objects().any(|object| {
        let mut fields = object.fields().into_iter();
        fields.any(|field| needs.formulas.print_time_summary(report, object.id, field).is_some())
    });
    if sums_while_printing {
        return Err(Ungroupable::SumsWhilePrinting);
    }
    if follows_records || report.groups.iter().any(needs_records) {
        return Err(Ungroupable::FollowsRecords);
    }
    let mut columns: Vec<Selected> = Vec::new();
    for group in &report.groups {
        let term = term(report, &group.field)
            .ok_or_else(|| Ungroupable::NotADatabaseField(group.field.to_string()))?;
        let reduce = (group.period.is_some() && term.kind == Kind::DateTime).then_some(Reduce::Day);
        if reduce.is_some()
            && report
                .groups
                .iter()
                .any(|other| other.field == group.field && other.period.is_none())
        {
            return Err(Ungroupable::WithAndWithoutTime(group.field.to_string()));
        }
        columns.push(Selected { term, reduce });
    }

    let is_in_details = |place: &FormulaPlace| {
        let mut sections = report.details.sections.iter();
        match place {
            FormulaPlace::Section(id, _) => sections.any(|section| section.id == *id),
            FormulaPlace::Object(id, _) => {
                sections.flat_map(|section| &section.objects).any(|it| it.id == *id)
            }
            _ => false,
        }
    };
    let mut checker = Checker { needs, seen: Vec::new() };
    for (place, _) in report.all_formulas() {
        let is_named = matches!(place, FormulaPlace::Field(_) | FormulaPlace::Function(_));
        if !is_named && place != FormulaPlace::RecordSelection && !is_in_details(&place) {
            checker.program(&place)?;
        }
    }
    let shown = report.sections().filter(|(area, _)| *area != beryl_model::AreaKind::Details);
    let shown = shown.flat_map(|(_, section)| &section.objects).flat_map(|object| object.fields());
    shown.into_iter().try_for_each(|field| checker.field(field))?;

    for field in needs.fields {
        match field {
            FieldRef::Summary(summary) => columns.extend(subtotals(needs, summary)?),
            FieldRef::Formula(name) => {
                let program = needs.formulas.program(&FormulaPlace::Field(name.clone()));
                if program.is_some_and(|program| program.uses_variables) {
                    return Err(Ungroupable::UsesVariables(field.to_string()));
                }
            }
            _ => {}
        }
    }
    if columns.is_empty() {
        return Err(Ungroupable::NothingToGroup);
    }
    query.columns.clear();
    for column in columns {
        if !query.columns.contains(&column) {
            query.columns.push(column);
        }
    }
    query.grouped = true;
    Ok(())
}

fn subtotals(needs: Needs, summary: &Summary) -> Result<Vec<Selected>, Ungroupable> {
    let refusal = || Ungroupable::Summary {
        operation: summary.operation.name().to_string(),
        field: summary.field.to_string(),
    };
    if summary.is_narrowed() || summary.needs_layout() {
        return Err(refusal());
    }
    let term = term(needs.report, &summary.field).ok_or_else(refusal)?;
    let is_ordered = term.kind.is_numeric() || term.kind.is_temporal();
    let parts: &[Reduce] = match summary.operation {
        Operation::Sum => &[Reduce::Sum],
        Operation::Count => &[Reduce::Count],
        Operation::Average => &[Reduce::Sum, Reduce::Count],
        Operation::Minimum if is_ordered => &[Reduce::Minimum],
        Operation::Maximum if is_ordered => &[Reduce::Maximum],
        _ => return Err(refusal()),
    };
    Ok(parts.iter().map(|reduce| Selected { term: term.clone(), reduce: Some(*reduce) }).collect())
}

/// Finds anything shown whose value depends on a single record.
struct Checker<'a> {
    needs: Needs<'a>,
    seen: Vec<usize>,
}

impl Checker<'_> {
    fn field(&mut self, field: &FieldRef) -> Result<(), Ungroupable> {
        let Ok(field) = self.needs.formulas.resolve(self.needs.report, field).map(|it| it.field)
        else {
            return Ok(());
        };
        let mut groups = self.needs.report.groups.iter();
        match &field {
            FieldRef::Formula(name) => self.program(&FormulaPlace::Field(name.clone())),
            FieldRef::Database { .. }
                if groups.any(|group| group.field == field && group.period.is_none()) =>
            {
                Ok(())
            }
            FieldRef::Special(special) if *special != Special::RecordNumber => Ok(()),
            FieldRef::Summary(_) | FieldRef::GroupName(_) | FieldRef::Parameter(_) => Ok(()),
            _ => Err(Ungroupable::RecordFieldShown(field.to_string())),
        }
    }

    fn program(&mut self, place: &FormulaPlace) -> Result<(), Ungroupable> {
        let formulas = self.needs.formulas;
        for &slot in formulas.program(place).iter().flat_map(|program| &program.slots) {
            if !self.seen.contains(&slot) {
                self.seen.push(slot);
                self.field(&formulas.slots()[slot])?;
            }
        }
        Ok(())
    }
}

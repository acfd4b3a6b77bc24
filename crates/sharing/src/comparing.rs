//! Tells a change of a report's looks from a change of what it reads.

use beryl_engine::used_fields;
use beryl_formula::ReportFormulas;
use beryl_model::{Area, FieldRef, Group, Options, Report, Special, Together};

use crate::fields::{is_column, joined_tables};
use crate::selecting::has_memory;

/// Whether a new version runs on the same records as an old one, in the same groups, and reads no
/// more of them. In doubt, it does not.
pub fn reads_the_same(old: &Report, new: &Report) -> bool {
    let is_property = |field: &FieldRef| {
        matches!(
            field,
            FieldRef::Special(Special::ReportTitle | Special::ReportComments | Special::FileAuthor)
        )
    };
    if old.properties != new.properties
        && ReportFormulas::compile(old).slots().iter().any(is_property)
    {
        return false;
    }
    // Here any object can change what is read: by ending the grouping, or by setting a variable.
    if old.options.group_on_server || has_memory(old) {
        return *new == Report { properties: new.properties.clone(), ..old.clone() };
    }
    let has_same_subreports = new.subreports().all(|(id, own)| {
        old.subreport(id).is_some_and(|other| {
            own.links == other.links && reads_the_same(&other.report, &own.report)
        })
    });
    has_same_sources(old, new)
        && has_same_records(old, new)
        && uses_no_more(old, new)
        && has_same_subreports
}

fn has_same_sources(old: &Report, new: &Report) -> bool {
    old.tables == new.tables
        && old.links == new.links
        && old.sql_expressions == new.sql_expressions
        && joined_tables(old, &[]) == joined_tables(new, &[])
}

fn has_same_records(old: &Report, new: &Report) -> bool {
    let reading = |options: Options| Options { crystal_layout: false, ..options };
    reading(old.options) == reading(new.options)
        && old.parameters == new.parameters
        && old.record_selection == new.record_selection
        && old.saved_data_selection == new.saved_data_selection
        && old.group_selection == new.group_selection
        && old.groups.iter().map(without_looks).eq(new.groups.iter().map(without_looks))
        // A schedule may take its addresses from any formula, and a link may pass any running
        // total.
        && old.formulas.iter().all(|formula| new.formulas.contains(formula))
        && old.functions.iter().all(|function| new.functions.contains(function))
        && old.running_totals.iter().all(|total| new.running_totals.contains(total))
}

fn without_looks(group: &Group) -> Group {
    Group {
        header: Area::default(),
        footer: Area::default(),
        allow_stranded_header: false,
        allow_stranded_footer: false,
        keep_together: Together::No,
        repeat_header: false,
        ..group.clone()
    }
}

fn uses_no_more(old: &Report, new: &Report) -> bool {
    let columns = |report| used_fields(report).into_iter().filter(is_column).collect::<Vec<_>>();
    let before = columns(old);
    let after = columns(new);
    // Distinct records merge when a column goes.
    let may_use_fewer = !old.options.select_distinct;
    after.iter().all(|field| before.contains(field))
        && (may_use_fewer || after.len() == before.len())
}

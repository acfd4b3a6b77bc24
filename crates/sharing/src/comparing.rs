//! Tells a change of a report's looks from a change of what it reads.

use beryl_data::SavedData;
use beryl_engine::{fields_behind, used_fields};
use beryl_formula::ReportFormulas;
use beryl_model::{
    Area, FieldRef, FormulaPlace, Group, Options, Parameter, Report, Special, Together, same_name,
};

use crate::fields::{is_column, joined_tables, with_inputs};
use crate::selecting::has_memory;

/// Whether a new version runs on the same records as an old one, in the same groups, and reads no
/// more of them. In doubt, it does not.
pub fn reads_the_same(old: &Report, new: &Report) -> bool {
    if old.properties != new.properties && properties_matter(old) {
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

/// Whether the saved rows of every file that a report reads are the same in two versions.
pub fn has_same_file_rows(report: &Report, old: &SavedData, new: &SavedData) -> bool {
    let file_rows = |data: &SavedData| {
        let mut files = data.clone();
        files.read_at = None;
        files.retain(|name| {
            report.all_tables().iter().any(|it| it.source.is_local() && same_name(&it.name, name))
        });
        files.encode()
    };
    file_rows(old) == file_rows(new)
}

/// Whether the title, the comments or the author can decide which records there are, or whom they
/// go to.
fn properties_matter(report: &Report) -> bool {
    let formulas = ReportFormulas::compile(report);
    let is_property = |field: &FieldRef| {
        matches!(
            field,
            FieldRef::Special(Special::ReportTitle | Special::ReportComments | Special::FileAuthor)
        )
    };
    let used = used_fields(report);
    let mut deciding: Vec<FieldRef> = Vec::new();
    for (place, _) in report.all_formulas() {
        let inputs = fields_behind(&formulas, &place);
        let decides = match place {
            // A schedule may take its addresses from it.
            FormulaPlace::Field(_) => inputs.iter().any(|it| is_column(it) && !used.contains(it)),
            FormulaPlace::Object(..)
            | FormulaPlace::Section(..)
            | FormulaPlace::Margin(_)
            | FormulaPlace::Watermark(_) => false,
            _ => true,
        };
        deciding.extend(inputs.into_iter().filter(|_| decides));
    }
    let linked = report.subreports().flat_map(|(_, held)| &held.links).map(|link| &link.field);
    for field in report.groups.iter().flat_map(Group::fields).chain(linked) {
        deciding.extend(with_inputs(report, &formulas, field));
    }
    deciding.iter().any(is_property)
}

fn has_same_sources(old: &Report, new: &Report) -> bool {
    old.tables == new.tables
        && old.links == new.links
        && old.sql_expressions == new.sql_expressions
        && joined_tables(old, &[]) == joined_tables(new, &[])
}

fn has_same_records(old: &Report, new: &Report) -> bool {
    let reading = |options: Options| Options {
        crystal_layout: false,
        no_records: Default::default(),
        ..options
    };
    let unworded = |it: &Parameter| Parameter { prompt: String::new(), ..it.clone() };
    reading(old.options) == reading(new.options)
        && old.parameters.iter().map(unworded).eq(new.parameters.iter().map(unworded))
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

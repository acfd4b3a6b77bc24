//! A report cut loose from its sources, with only the records that it needs.

use beryl_data::{Printings, SavedData};
use beryl_engine::RequiredRows;
use beryl_http_types::sharing::{Answers, ExposedRecords, Exposure};
use beryl_model::{Report, Source, TableDef, ValueList};
use beryl_query::{DETACHED, nested_name};
use beryl_query_model::query::Query;

use crate::answers::{each_prompt, is_fixed};
use crate::fields::{has_name, plain_name};
use crate::selecting::{Effect, effect};
use crate::{Error, Restraints, RunContext, offered_lists};

pub struct Excerpt {
    pub report: Report,
    pub data: SavedData,
    pub exposure: Exposure,
}

/// The report as it is run here: a subreport that waits for a click cannot, since its records must
/// be known.
fn eager(report: &Report) -> Report {
    fn wake(report: &mut Report) {
        for subreport in report.subreports_mut() {
            subreport.on_demand = false;
            wake(&mut subreport.report);
        }
    }
    let mut report = report.clone();
    wake(&mut report);
    report
}

impl Excerpt {
    /// The definition alone, for a reader who has yet to give a value.
    pub fn blank(report: &Report, fixed: &Answers) -> Excerpt {
        let offered = offered_lists(report, fixed);
        let mut report = report.clone();
        detach(&mut report);
        each_prompt(&mut report, &[], &mut |parameter| {
            parameter.list.take_if(|list| {
                matches!(list, ValueList::Dynamic { .. }) && !has_name(&offered, &parameter.name)
            });
            parameter.hidden &= parameter.value().is_ok();
            if is_fixed(fixed, &parameter.name) {
                parameter.hidden = true;
                (parameter.default, parameter.list) = (parameter.entries().to_vec(), None);
                parameter.values = None;
            }
        });
        Excerpt { report, data: SavedData::default(), exposure: Exposure::default() }
    }

    /// `report` has its values already.
    pub fn new(
        report: &Report,
        fixed: &Answers,
        saved: &SavedData,
        context: RunContext,
    ) -> Result<Excerpt, Error> {
        let warnings = warnings(report, fixed)?;
        let mut report = report.clone();
        if context.fetcher.is_some() {
            // A reader cannot ask for a group's records later, so those that a drill-down shows
            // come now.
            report.options.group_on_server &=
                report.details.sections.iter().all(|it| !it.format.hide);
        }
        let whole = eager(&report);
        let data =
            if context.fetcher.is_some() { context.fresh(&whole, saved)? } else { saved.clone() };
        let required = context.required(&whole, &data)?;
        if let Some(name) = unbounded(&required).filter(|_| !fixed.is_empty()) {
            return Err(Error::Plain(format!(
                "The subreport {name} is linked by a value that is known only as it prints, so \
                 its records cannot be kept within the fixed parameters. Link it by a field."
            )));
        }

        let Excerpt { mut report, data: mut kept, mut exposure } = Excerpt::blank(&report, fixed);
        kept.read_at = data.read_at;
        exposure.warnings = warnings;
        // Rows that Crystal saved stay marked as such, since they are selected as on the day that
        // they were read.
        let imported =
            data.tables().find_map(|(name, _)| data.origin(name)).filter(|_| data.is_imported());
        Filling { data: &mut kept, exposure: &mut exposure, imported }.add(
            &mut report,
            &required,
            "",
            "",
        );
        if required.has_memory()
            && !context.required(&eager(&report), &kept)?.agrees_with(&required)
        {
            return Err(Error::Plain(
                "A record selection carries variables from one record to the next, so it needs \
                 the records that it leaves out. Select without that."
                    .to_owned(),
            ));
        }
        Ok(Excerpt { report, data: kept, exposure })
    }
}

/// Where the fixed parameters hold no records back. The error is for one that only seems to.
fn warnings(report: &Report, fixed: &Answers) -> Result<Vec<String>, Error> {
    let mut warnings = Vec::new();
    for name in fixed.keys() {
        match effect(report, name) {
            Effect::Selects => {}
            Effect::None => warnings
                .push(format!("{{?{name}}} selects no records, so fixing it holds none back.")),
            Effect::Hides => {
                return Err(Error::Plain(format!(
                    "{{?{name}}} is in a group selection, whose hidden records still count in \
                     totals and would be sent. Use it in the record selection, or do not fix it."
                )));
            }
        }
    }
    if warnings.len() < fixed.len() {
        warnings.extend(Restraints::of(report, fixed.keys()).warnings());
    }
    Ok(warnings)
}

/// Leaves a table nothing but its saved rows.
pub(crate) fn detach_table(table: &mut TableDef) {
    let name = table.name.clone();
    table.source = Source::table(DETACHED.to_owned(), None, name);
}

pub(crate) fn detach(report: &mut Report) {
    report.password_formula.clear();
    report.tables.iter_mut().for_each(detach_table);
    report.sql_expressions.iter_mut().for_each(|expression| "NULL".clone_into(&mut expression.sql));
    for subreport in report.subreports_mut() {
        subreport.imported_from.clear();
        detach(&mut subreport.report);
    }
}

/// What the saved data calls the result of a query that joins some tables.
pub(crate) fn result_name<'a>(tables: impl Iterator<Item = &'a str>) -> String {
    tables.map(|name| format!("{{{name}}}")).collect()
}

fn unbounded(required: &RequiredRows) -> Option<String> {
    required.subreports.iter().find_map(|(id, inner)| {
        let name =
            || required.results().report().subreport(*id).map(|subreport| subreport.name.clone());
        if inner.is_unbounded { name() } else { unbounded(inner) }
    })
}

struct Filling<'a> {
    data: &'a mut SavedData,
    exposure: &'a mut Exposure,
    imported: Option<&'a str>,
}

impl Filling<'_> {
    /// Each report's records are saved as if one query had joined all of its tables.
    fn add(&mut self, report: &mut Report, required: &RequiredRows, prefix: &str, subreport: &str) {
        let results = required.results();
        if !report.tables.is_empty() {
            let table = required.table();
            let fields = table.fields().iter().filter(|field| !Printings::is_column(&field.name));
            self.exposure.records.push(ExposedRecords {
                subreport: subreport.to_owned(),
                count: table.rows() as u32,
                out_of: required.records_read(),
                fields: fields.map(|field| plain_name(&field.name)).collect(),
            });
            let query = Query { grouped: results.holds_subtotals(), ..Query::default() };
            let origin =
                self.imported.map_or_else(|| beryl_query::origin_of(&query), str::to_owned);
            let tables = result_name(report.tables.iter().map(|table| &*table.name));
            self.data.insert_fetched(&format!("{prefix}{tables}"), table, origin);
        }
        for object in report.objects_mut() {
            object.sort_control.take_if(|field| results.slot(field).is_none());
        }
        for (id, inner) in &required.subreports {
            if let Some(subreport) = report.subreport_mut(*id) {
                self.add(
                    &mut subreport.report,
                    inner,
                    &format!("{prefix}{}", nested_name(*id, "")),
                    &subreport.name,
                );
            }
        }
    }
}

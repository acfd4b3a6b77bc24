//! Finds the values that a field has on a run's records, without changing which records it has.
//!
//! A field of a table that the report reads comes along as one more column. A table that the report
//! does not read is never joined to the run: it is read apart, and each record is looked up in it
//! by the report's links.

use std::sync::Arc;

use beryl_data::{Column, SavedData, Table};
use beryl_engine::{Node, Results, Slot, used_fields, values};
use beryl_formula::ReportFormulas;
use beryl_model::{
    Comparison, Direction, Enforce, FieldDef, FieldRef, Join, Link, Report, Sort, same_name,
};
use beryl_query::DETACHED;
use beryl_value::{Kind, Value};

use crate::excerpt::{detach_table, result_name};
use crate::fields::{columns_behind, has_name, is_column, joined_tables, linked_tables, table_of};
use crate::{Error, RunContext};

/// A column that numbers the run's rows. A report's own names have no braces, so none is like this.
const ROW: &str = "{row}";

/// Why a field cannot serve, as a sentence.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Misfit(pub String);

/// A database field or a record formula, which the report need not use, and the way to its values.
pub(super) struct SideField {
    pub field: FieldRef,
    /// Whether the report reads all that it needs anyway, so that whoever may run the report can
    /// see its values.
    pub is_read_by_report: bool,
    /// What the report shows of its records, if that has nothing of the field's own tables.
    pub shown_apart: Option<Vec<FieldRef>>,
    /// The columns of the report's own tables that it needs: those that it reads, and those that
    /// links start from.
    carried: Vec<FieldRef>,
    /// Lead from the report's own tables to those that only the field needs.
    lookups: Vec<Link>,
}

/// A field's values on a run's rows. A link can give a row several.
pub(super) enum RowValues {
    /// The run has them.
    Own(Arc<Results>, Slot),
    /// From a lookup, whose records are in the order of the run's rows.
    Found { lookup: Arc<Results>, slot: Option<Slot>, rows: Vec<u32> },
}

impl RowValues {
    pub fn of(&self, row: u32) -> impl Iterator<Item = Value> {
        let records = match self {
            RowValues::Own(..) => 0..1,
            RowValues::Found { rows, .. } => {
                rows.partition_point(|it| *it < row)..rows.partition_point(|it| *it <= row)
            }
        };
        records.filter_map(move |record| match self {
            RowValues::Own(run, slot) => run.value_on_row(*slot, row),
            RowValues::Found { lookup, slot, .. } => {
                lookup.value_on_row((*slot)?, lookup.row(record as u32)?)
            }
        })
    }
}

/// Runs a report on data that also has the columns which some fields need, and gives that data too.
pub(super) fn run_with(
    fields: &[&SideField],
    report: &Report,
    saved: &SavedData,
    context: RunContext,
) -> Result<(Arc<Results>, SavedData), Error> {
    let plan = context.plan(report)?;
    let mut wider = plan.clone();
    let mut added = fields.to_vec();
    added.retain(|field| beryl_query::add_columns(&mut wider, report, &field.carried));
    if !added.is_empty() && plan.fetches.iter().any(|fetch| fetch.query.grouped) {
        // Subtotals lack those columns. The records add up to the same figures.
        let mut report = report.clone();
        report.options.group_on_server = false;
        return run_with(fields, &report, saved, context);
    }
    let data = context.read(report, &wider, saved)?;
    if !added.is_empty()
        && report.options.select_distinct
        && context.read(report, &plan, saved)?.rows() != data.rows()
    {
        let names: Vec<String> = added.iter().map(|it| it.field.to_string()).collect();
        return Err(Error::Plain(format!(
            "The report selects distinct records, and {} differs between records that it shows \
             as one.",
            names.join(" or ")
        )));
    }
    Ok((context.run_on(report, &data)?, data))
}

impl SideField {
    /// `field` is spelt as the report defines it.
    pub fn new(
        report: &Report,
        formulas: &ReportFormulas,
        field: &FieldRef,
    ) -> Result<SideField, Misfit> {
        let columns = columns_behind(report, formulas, field);
        let tables: Vec<&str> = columns.iter().filter_map(table_of).collect();
        let own_tables = joined_tables(report, &[]);
        let expressions: Vec<FieldRef> =
            columns.iter().filter(|it| table_of(it).is_none()).cloned().collect();
        if joined_tables(report, &expressions).len() > own_tables.len() {
            return Err(Misfit(
                "Its SQL Expression reads a table that the report does not use.".to_owned(),
            ));
        }

        let group = report.groups.first().map(|group| &group.field);
        let grouped_on =
            group.map(|field| columns_behind(report, formulas, field)).unwrap_or_default();
        let mut group_tables: Vec<&str> = grouped_on.iter().filter_map(table_of).collect();
        if group_tables.is_empty() {
            group_tables.extend(own_tables.first());
        }
        let all_tables: Vec<&str> = report.tables.iter().map(|table| &*table.name).collect();
        let linked = linked_tables(report, &group_tables, &all_tables);
        if let Some(table) = tables.iter().find(|table| !has_name(&linked, table)) {
            return Err(Misfit(format!(
                "{table} is not linked to the records, so nothing says which of its rows goes with each. \
                 Link it in the Database Expert."
            )));
        }
        let lookups = lookups(report, &own_tables, &tables);
        if let Some(link) =
            lookups.iter().find(|link| !link.on.iter().any(|on| on.comparison == Comparison::Equal))
        {
            return Err(Misfit(format!("{} is not linked on fields that are equal.", link.to)));
        }

        let starts = lookups
            .iter()
            .flat_map(|link| link.on.iter().map(|on| FieldRef::database(&link.from, &on.from)));
        let starts = starts.flat_map(|field| columns_behind(report, formulas, &field));
        let is_own =
            |column: &FieldRef| table_of(column).is_none_or(|table| has_name(&own_tables, table));
        let mut carried = Vec::new();
        for column in columns.iter().cloned().chain(starts).filter(is_own) {
            if !carried.contains(&column) {
                carried.push(column);
            }
        }
        let used = used_fields(report);
        let unselected =
            Report { record_selection: None, saved_data_selection: None, ..report.clone() };
        let shown: Vec<FieldRef> = used_fields(&unselected).into_iter().filter(is_column).collect();
        let is_apart =
            |column: &FieldRef| table_of(column).is_some_and(|table| !has_name(&tables, table));
        Ok(SideField {
            field: field.clone(),
            is_read_by_report: columns.iter().all(|column| used.contains(column)),
            shown_apart: (expressions.is_empty() && shown.iter().all(is_apart)).then_some(shown),
            carried,
            lookups,
        })
    }

    /// `report` is the run's, and may have further formulas.
    pub fn look_up(
        &self,
        report: &Report,
        run: &Arc<Results>,
        saved: &SavedData,
        context: RunContext,
    ) -> Result<RowValues, Error> {
        let rows = run.counted_rows();
        if let Some(slot) = run.slot(&self.field).filter(|_| self.is_read_by_report)
            && rows.first().is_none_or(|&row| run.value_on_row(slot, row).is_some())
        {
            return Ok(RowValues::Own(run.clone(), slot));
        }
        let own_tables = joined_tables(report, &[]);
        let row_field = FieldRef::database(own_tables.first().copied().unwrap_or_default(), ROW);
        let lookup = self.lookup_report(report, &own_tables, &row_field);
        let mut plan = context.plan(&lookup)?;
        plan.fetches.retain(|fetch| fetch.connection != DETACHED);
        let mut data = context.read(&lookup, &plan, saved)?;
        data.retain(|name| {
            !name.ends_with('}') || plan.fetches.iter().any(|fetch| fetch.name == name)
        });
        // A second alias of a file shares the first one's rows.
        for table in &report.tables {
            let mut twins = report.tables.iter().filter(|other| other.source == table.source);
            if let Some(rows) = twins.find_map(|twin| saved.table(&twin.name)) {
                data.insert(&table.name, rows.clone());
            }
        }
        let carried = run.extract(&self.carried, rows);
        let names = carried.fields().iter().map(|field| field.name.clone());
        let numbers =
            Column::from_values(Kind::Number, rows.iter().map(|&row| Value::Number(row.into())));
        let columns =
            names.zip(carried.columns().iter().cloned()).chain([(row_field.to_string(), numbers)]);
        data.insert(&result_name(own_tables.iter().copied()), Table::new(columns));

        let lookup = context.run_on(&lookup, &data)?;
        let row_slot = lookup.slot(&row_field);
        let row = |&pair: &u32| lookup.value_on_row(row_slot?, pair)?.as_f64();
        let pairs = lookup.rows_of(Node::ROOT).iter();
        let rows = pairs.map(|pair| row(pair).unwrap_or_default() as u32).collect();
        Ok(RowValues::Found { slot: lookup.slot(&self.field), lookup, rows })
    }

    /// Has a record for each pair of a row of the run and a row that it is linked to.
    fn lookup_report(&self, report: &Report, own_tables: &[&str], row_field: &FieldRef) -> Report {
        let mut lookup = values::report_for(report, self.field.clone());
        lookup.groups.clear();
        lookup.options.select_distinct = false;
        // One database would match its own tables exactly, and keys such as aB1 and Ab1 can be two
        // customers'.
        let is_in_database = |name: &str| {
            report.table(name).is_some_and(|table| table.source.connection().is_some())
        };
        let is_exact = |link: &Link| is_in_database(&link.from) && is_in_database(&link.to);
        lookup.options.case_sensitive |=
            table_of(&self.field).is_some() && self.lookups.iter().all(is_exact);

        for table in lookup.tables.iter_mut().filter(|table| has_name(own_tables, &table.name)) {
            detach_table(table);
            table.fields.push(FieldDef {
                name: ROW.to_owned(),
                kind: Kind::Number,
                length: 0,
                decimals: 0,
                binary: false,
                unit: None,
            });
        }
        lookup
            .links
            .retain(|link| has_name(own_tables, &link.from) && has_name(own_tables, &link.to));
        lookup.links.iter_mut().for_each(|link| link.enforce = Enforce::Both);
        lookup.links.extend(self.lookups.iter().cloned());
        let sort =
            |field: &FieldRef| Sort { field: field.clone(), direction: Direction::Ascending };
        lookup.sorts = vec![sort(row_field), sort(&self.field)];
        lookup
    }
}

/// The links that lead out from some tables to the `wanted` ones, as left outer joins in the order
/// of joining.
fn lookups(report: &Report, start: &[&str], wanted: &[&str]) -> Vec<Link> {
    let both_ways: Vec<Link> =
        report.links.iter().flat_map(|link| [link.clone(), link.mirrored()]).collect();
    let mut reached = start.to_vec();
    let mut links = Vec::new();
    loop {
        let leads_out =
            |link: &&Link| has_name(&reached, &link.from) && !has_name(&reached, &link.to);
        let outward: Vec<&Link> = both_ways.iter().filter(leads_out).collect();
        let Some(&next) =
            outward.iter().find(|link| has_name(wanted, &link.to)).or(outward.first())
        else {
            break;
        };
        links.extend(outward.into_iter().filter(|link| same_name(&link.to, &next.to)));
        reached.push(&next.to);
    }
    let mut needed = wanted.to_vec();
    let mut kept = Vec::new();
    for link in links.into_iter().rev() {
        if has_name(&needed, &link.to) {
            needed.push(&link.from);
            kept.insert(0, Link { join: Join::Left, enforce: Enforce::From, ..link.clone() });
        }
    }
    kept
}

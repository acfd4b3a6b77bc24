//! The first stage of pass 1: reads the table's rows in order, selects them, and runs the record
//! formulas.

use std::collections::HashMap;
use std::sync::Arc;

use beryl_data::{Column, SavedData, Table};
use beryl_formula::{EvalTime, Host, Program, RunError, Surroundings, Variables};
use beryl_model::{
    CustomFunction, EntryError, FieldRef, Formula, FormulaPlace, Options, Parameter, Place,
    Problem, Special, TableDef,
};
use beryl_query::{Needs, Rows};
use beryl_value::{DateTime, Kind, Value};

use crate::catalog::{Catalog, Slot, Source};
use crate::collation::identity;
use crate::evaluator::special_value;
use crate::memo::{Memo, Outcome};
use crate::printing::key_of;
use crate::stored::{Gatherer, Stored};

/// Formulas that work this long end a read early, so that the worker still hears its caller.
const FORMULA_STEPS: u64 = 2_000_000;

/// What pass 1 works from.
pub(crate) struct Inputs {
    pub catalog: Catalog,
    pub joined: Arc<Rows>,
    /// Every field that the report uses.
    fields: Vec<FieldRef>,
    pub data_date: Option<DateTime>,
    pub surroundings: Surroundings,
    /// As the records are read. Imported rows were selected on the day that they were saved, and
    /// stay so.
    pub while_reading: Surroundings,
    /// For each slot, the table's column, or why the data lacks it.
    pub columns: Vec<Option<Result<Arc<Stored>, RunError>>>,
}

/// Everything that reading depends on, apart from the table and the time of day.
#[derive(PartialEq)]
pub(crate) struct ReadKey {
    tables: Vec<TableDef>,
    options: Options,
    functions: Vec<CustomFunction>,
    selections: Vec<(Formula, bool)>,
    parameters: Vec<(Option<Parameter>, Result<Value, EntryError>)>,
    formulas: Vec<(FieldRef, Option<Formula>)>,
    specials: Vec<Value>,
    colors: Vec<beryl_model::ThemeColor>,
    /// Variables are numbered across the whole report, so any formula can move those that reading
    /// sets.
    numbering: Vec<Formula>,
    surroundings: Surroundings,
}

/// The outcome of reading.
#[derive(Clone, Default)]
pub(crate) struct Records {
    /// The rows that the selection keeps, in order.
    pub selected: Vec<u32>,
    pub formulas: HashMap<FieldRef, Arc<Stored>>,
    /// As the last row left them.
    pub variables: Variables,
    pub problems: Vec<Problem>,
    /// False when the selection is broken, so that nobody knows which records belong.
    pub is_sound: bool,
}

pub(crate) struct Reading {
    host: RowHost,
    selections: Vec<Arc<Program>>,
    gatherers: Vec<(Slot, Kind, Gatherer)>,
    records: Records,
}

struct RowHost {
    inputs: Arc<Inputs>,
    row: u32,
    memo: Memo,
    /// For formulas that run once, before any row.
    constants: Memo,
}

impl Inputs {
    /// `known` is used again if it is the same join.
    pub fn new(
        catalog: Catalog,
        data: &SavedData,
        surroundings: Surroundings,
        known: Option<&Arc<Rows>>,
    ) -> Inputs {
        let report = &catalog.report;
        let surroundings = surroundings.of_report(report);
        let fields: Vec<FieldRef> =
            catalog.used.iter().map(|slot| catalog.field(*slot).clone()).collect();
        let joined = Rows::new(report, &fields, data, &|all| key_of(&catalog, all), known);
        let find = |field: &FieldRef, kind: Kind| {
            let blank = || {
                (Arc::new(Table::new([(String::new(), Column::nulls(kind, joined.count()))])), 0)
            };
            let found = joined.column(field).or_else(|| joined.is_grouped().then(blank));
            let (table, index) = found.ok_or_else(|| match data.is_imported() {
                true => format!(
                    "Crystal did not save {field} with the report. Refresh from its source to \
                     use it."
                ),
                false => format!("The data has no field {field}."),
            })?;
            match table.columns()[index].kind() {
                found if found != kind => {
                    Err(format!("{field} is a {kind} in the report but a {found} in the data."))
                }
                _ => Ok(Arc::new(Stored::of_table(
                    &table,
                    index,
                    report.options.convert_database_nulls,
                ))),
            }
        };
        let columns = catalog.entries.iter().map(|entry| match &entry.source {
            Source::Database { kind } => Some(find(&entry.field, *kind).map_err(RunError::new)),
            _ => None,
        });
        let columns = columns.collect();
        let now = data.read_at.filter(|_| data.is_imported()).unwrap_or(surroundings.now);
        let while_reading = Surroundings { now, ..surroundings.clone() };
        Inputs {
            columns,
            joined,
            fields,
            data_date: data.read_at,
            surroundings,
            while_reading,
            catalog,
        }
    }

    pub fn needs(&self) -> Needs<'_> {
        let Catalog { report, formulas, context, .. } = &self.catalog;
        Needs {
            report,
            formulas,
            fields: &self.fields,
            surroundings: &self.surroundings,
            linked: &context.given,
        }
    }

    /// A report without tables has one record, with no fields, so that its Details print once.
    pub fn rows(&self) -> u32 {
        if self.catalog.report.tables.is_empty() { 1 } else { self.joined.count() }
    }

    /// Names a row for a message.
    pub fn row_name(&self, row: u32) -> Option<String> {
        self.joined.name(row)
    }

    /// The record selection, and then the saved data's. One that does not compile has no program.
    fn selections(&self) -> Vec<(&Formula, Option<&Arc<Program>>)> {
        let report = &self.catalog.report;
        let formulas = &self.catalog.formulas;
        let written = |place| {
            Some((
                report.formula_at(&place).filter(|formula| !formula.is_blank())?,
                formulas.program(&place),
            ))
        };
        // Rows that the database has grouped are selected already.
        [FormulaPlace::RecordSelection, FormulaPlace::SavedDataSelection]
            .into_iter()
            .filter(|_| !self.joined.is_grouped())
            .filter_map(written)
            .collect()
    }

    pub fn read_key(&self) -> ReadKey {
        let catalog = &self.catalog;
        let report = &self.catalog.report;
        let selections = self.selections();
        let programs = || {
            catalog
                .record_formulas()
                .map(|(_, program)| program)
                .chain(selections.iter().filter_map(|both| both.1))
        };
        let parameters = programs().flat_map(|program| &program.slots).filter_map(|&slot| {
            match (catalog.field(Slot(slot)), catalog.source(Slot(slot))) {
                (FieldRef::Parameter(name), Source::Parameter(value)) => {
                    Some((report.parameter(name).cloned(), value.clone()))
                }
                _ => None,
            }
        });
        let specials = programs().flat_map(|program| &program.slots).filter_map(|&slot| {
            match catalog.source(Slot(slot)) {
                Source::Special(special) if *special != Special::PrintTime => {
                    Some(special_value(*special, self))
                }
                _ => None,
            }
        });
        let texts = (catalog.record_formulas()).map(|(slot, program)| {
            (catalog.field(slot).clone(), report.formula_at(&program.place).cloned())
        });
        let uses_variables = programs().any(|program| program.uses_variables);
        ReadKey {
            tables: report.tables.clone(),
            options: report.options,
            functions: report.functions.clone(),
            selections: selections
                .iter()
                .map(|&(formula, program)| (formula.clone(), program.is_some()))
                .collect(),
            parameters: parameters.collect(),
            formulas: texts.collect(),
            specials: specials.collect(),
            colors: report.theme.colors.clone(),
            numbering: report
                .all_formulas()
                .iter()
                .filter(|_| uses_variables)
                .map(|both| both.1.clone())
                .collect(),
            surroundings: Surroundings {
                now: self.surroundings.now.date.into(),
                ..self.surroundings.clone()
            },
        }
    }
}

impl Reading {
    pub fn new(inputs: Arc<Inputs>) -> Reading {
        let selections: Option<Vec<_>> =
            inputs.selections().into_iter().map(|(_, program)| program.cloned()).collect();
        let is_sound = selections.is_some();
        let mut variables = Default::default();
        let mut host = RowHost {
            inputs: inputs.clone(),
            row: 0,
            memo: Default::default(),
            constants: Default::default(),
        };
        let mut gatherers = Vec::new();
        for (slot, program) in inputs.catalog.record_formulas() {
            if program.time == EvalTime::BeforeReading {
                // The result is remembered, and a failure is met again on the first row.
                let _ = host.field(slot.0, &mut variables);
            }
            gatherers.push((slot, program.kind, Gatherer::default()));
        }
        let records = Records {
            selected: Default::default(),
            formulas: Default::default(),
            variables,
            problems: Default::default(),
            is_sound,
        };
        Reading { host, selections: selections.unwrap_or_default(), gatherers, records }
    }

    pub fn fraction(&self) -> f32 {
        self.host.row as f32 / self.host.inputs.rows().max(1) as f32
    }

    /// Reads up to `count` more rows, and says whether that was the last.
    pub fn read(&mut self, count: u32) -> bool {
        let rows = self.host.inputs.rows();
        let end = rows.min(self.host.row.saturating_add(count));
        let last_step = self.records.variables.steps() + FORMULA_STEPS;
        while self.host.row < end
            && self.records.is_sound
            && self.records.variables.steps() < last_step
        {
            self.read_row();
            self.host.row += 1;
        }
        self.host.row == rows || !self.records.is_sound
    }

    /// Formulas run only on selected rows, so a selection can guard them against bad values.
    fn read_row(&mut self) {
        let host = &mut self.host;
        let records = &mut self.records;
        host.memo.forget();
        let mut verdicts =
            self.selections.iter().map(|program| program.run(host, &mut records.variables));
        match verdicts.find(|verdict| !matches!(verdict, Ok(Value::Boolean(true)))) {
            None => records.selected.push(host.row),
            Some(Ok(_)) => return,
            Some(Err(error)) => {
                records.problems.push(host.locate(error).problem());
                records.is_sound = false;
                return;
            }
        }
        for (slot, _, gatherer) in &mut self.gatherers {
            let result = host.field(slot.0, &mut records.variables);
            gatherer.put(host.row, result.map_err(|error| host.locate(error)));
        }
    }

    /// Reads some of an earlier reading's rows again, as if there were no others. Gives the
    /// variables as the last of them leaves them, and the formulas that now have another value on
    /// some row.
    pub fn repeat(self, rows: &[u32], earlier: &Records) -> (Variables, Vec<FieldRef>) {
        let Reading { mut host, selections, records: Records { mut variables, .. }, .. } = self;
        let inputs = host.inputs.clone();
        let formulas: Vec<_> = inputs
            .catalog
            .record_formulas()
            .filter(|(_, program)| program.uses_variables)
            .collect();
        let mut changed = Vec::new();
        if formulas.is_empty() && !selections.iter().any(|program| program.uses_variables) {
            return (variables, changed);
        }
        for &row in rows {
            host.row = row;
            host.memo.forget();
            for selection in &selections {
                // It has selected the row already, and runs only for the variables that it sets.
                let _ = selection.run(&mut host, &mut variables);
            }
            for (slot, _) in &formulas {
                let field = inputs.catalog.field(*slot);
                let now = host.field(slot.0, &mut variables).unwrap_or_default();
                let before =
                    earlier.formulas.get(field).map(|stored| stored.value(row)).unwrap_or_default();
                if identity(&now, true) != identity(&before, true) && !changed.contains(field) {
                    changed.push(field.clone());
                }
            }
        }
        (variables, changed)
    }

    /// After this the reading is spent.
    pub fn finish(&mut self) -> Records {
        let inputs = &self.host.inputs;
        let mut records = std::mem::take(&mut self.records);
        if !records.is_sound {
            records.selected.clear();
            let message =
                "No records are printed, because the record selection cannot be worked out.";
            records
                .problems
                .push(Problem::error(Place::Formula(FormulaPlace::RecordSelection, None), message));
        }
        for (slot, kind, gatherer) in self.gatherers.drain(..) {
            let stored = gatherer.finish(kind, inputs.rows());
            if let Some((error, rows)) = stored.failure() {
                let mut problem = error.problem();
                if rows > 1 {
                    problem.message += &format!(" It fails on {rows} rows in all.");
                }
                records.problems.push(problem);
            }
            records.formulas.insert(inputs.catalog.field(slot).clone(), Arc::new(stored));
        }
        records
    }
}

impl RowHost {
    fn locate(&self, mut error: RunError) -> RunError {
        if let Some(row) = self.inputs.row_name(self.row) {
            error.0.message += &format!(" This is on {row}.");
        }
        error
    }

    fn memo_for(&mut self, program: &Program) -> &mut Memo {
        if program.time == EvalTime::BeforeReading { &mut self.constants } else { &mut self.memo }
    }
}

impl Host for RowHost {
    fn field(&mut self, slot: usize, variables: &mut Variables) -> Outcome {
        if let Some(column) = &self.inputs.columns[slot] {
            return column.as_ref().map(|stored| stored.value(self.row)).map_err(RunError::clone);
        }
        match self.inputs.catalog.source(Slot(slot)) {
            Source::Formula(program) => {
                let program = program.clone();
                self.memo_for(&program).get(slot).unwrap_or_else(|| {
                    let result = program.run(self, variables);
                    self.memo_for(&program).keep(slot, result)
                })
            }
            Source::Parameter(Ok(value)) => Ok(value.clone()),
            Source::Special(special) => Ok(special_value(*special, &self.inputs)),
            _ => Err(unavailable(self.inputs.catalog.field(Slot(slot)))),
        }
    }

    #[expect(clippy::misnamed_getters, reason = "pass 1 has surroundings of its own")]
    fn surroundings(&self) -> &Surroundings {
        &self.inputs.while_reading
    }
}

#[cold]
pub(crate) fn unavailable(field: &FieldRef) -> RunError {
    RunError::new(format!("{field} has no value, because of another problem."))
}

//! Tries one formula on every record, for the Formula Workshop.
//!
//! It walks the sections in the order of printing without laying them out, so everything is on page
//! 1 of 1.

use std::sync::Arc;

use beryl_engine::{Cursor, Engine, Evaluator, PageNumbers, Results, Slot};
use beryl_formula::{EvalTime, Program, ReportFormulas, RunError, spelling};
use beryl_model::{Content, FieldRef, Formula, FormulaPlace, Object, Rect, Report, SectionId};
use beryl_protocol::{Trial, TrialFailure, TrialFrame, TrialRow};
use beryl_value::Value;

use crate::error::{CallError, Outcome};

const ROWS: usize = 50;
const INPUTS: usize = 8;
const SECTIONS_A_STEP: usize = 16;
/// The formula field that stands for a selection or a call. A report's own names have no line feed.
const STAND_IN: &str = "\ntrial";

pub(crate) struct Trying {
    engine: Engine,
    asked: FormulaPlace,
    program: Arc<Program>,
    inputs: Vec<FieldRef>,
    /// The sections in which the formula runs.
    homes: Vec<SectionId>,
    walk: Option<(Evaluator, Cursor)>,
    trial: Trial,
}

impl Trying {
    pub fn new(
        report: &Report,
        asked: FormulaPlace,
        call: String,
        derive: impl FnOnce(Arc<Report>) -> Engine,
    ) -> Outcome<Trying> {
        let is_cell = |id| report.object(id).is_some_and(|object| object.spot().is_some());
        if matches!(asked, FormulaPlace::Grid(..)) || asked.object().is_some_and(is_cell) {
            return Err(CallError::TrialOfCell);
        }
        let mut report = report.clone();
        let stand_in = match &asked {
            FormulaPlace::RecordSelection => report.record_selection.take(),
            FormulaPlace::SavedDataSelection => report.saved_data_selection.take(),
            FormulaPlace::GroupSelection => report.group_selection.take(),
            FormulaPlace::Evaluate(_) | FormulaPlace::Reset(_) => {
                report.formula_at(&asked).cloned()
            }
            FormulaPlace::Function(_) => Some(Formula::new(call)),
            _ => None,
        };
        let place = stand_in.map_or(asked.clone(), |formula| {
            report.set_formula(&FormulaPlace::Field(STAND_IN.to_owned()), formula);
            FormulaPlace::Field(STAND_IN.to_owned())
        });
        // What runs as records are read is shown in that order, where the first failure is the one
        // that the engine keeps.
        let unsorted = Report { groups: Vec::new(), sorts: Vec::new(), ..report.clone() };
        if ReportFormulas::compile(&unsorted)
            .program(&place)
            .is_some_and(|program| program.time < EvalTime::WhilePrinting)
        {
            report = unsorted;
        }
        let formulas = ReportFormulas::compile(&report);
        let program = formulas.program(&place).cloned().ok_or_else(|| {
            formulas.diagnostics(&place).first().map_or(CallError::NoFormula, |error| {
                CallError::FaultyFormula(error.message.clone())
            })
        })?;
        let inputs: Vec<_> =
            program.slots.iter().take(INPUTS).map(|&slot| formulas.slots()[slot].clone()).collect();
        let trial =
            Trial { inputs: inputs.iter().map(FieldRef::label).collect(), ..Trial::default() };
        let homes = homes(&mut report, &program);
        Ok(Trying {
            engine: derive(Arc::new(report)),
            asked,
            program,
            inputs,
            homes,
            walk: None,
            trial,
        })
    }

    /// Gives the outcome once there is nothing left to do.
    pub fn step(&mut self) -> Option<Trial> {
        let Some((mut evaluator, mut cursor)) = self.walk.take() else {
            let results = self.engine.step()?;
            let cursor = Cursor::start(&results);
            let mut evaluator = Evaluator::new(results);
            evaluator.page = PageNumbers { number: 1, across: 0, total: Some(1), copy: 0 };
            self.walk = Some((evaluator, cursor));
            return None;
        };
        let results = evaluator.results().clone();
        let own = field_of(&self.program).and_then(|field| results.slot(&field));
        for _ in 0..SECTIONS_A_STEP {
            let Some(step) = cursor.step() else { return Some(std::mem::take(&mut self.trial)) };
            let section = results
                .report()
                .area(step.position.area)
                .and_then(|area| area.sections.get(step.section));
            let mut scope = evaluator.scope(step.position, &mut cursor);
            // Other formulas set the variables that this one reads.
            if self.program.uses_variables {
                let fields =
                    section.iter().flat_map(|section| &section.objects).flat_map(Object::fields);
                fields
                    .filter_map(|field| results.slot(field))
                    .filter(|&slot| results.uses_variables(slot))
                    .for_each(|slot| drop(scope.value(slot)));
            }
            if section.is_some_and(|section| self.homes.contains(&section.id)) {
                let outcome = match own {
                    Some(slot) => scope.value(slot),
                    None => {
                        scope.run(results.program(&self.program.place).unwrap_or(&self.program))
                    }
                };
                self.record(&results, step.position.record, outcome, |slot| {
                    scope.value(slot).unwrap_or_default()
                });
            }
            cursor.advance(&results);
        }
        self.walk = Some((evaluator, cursor));
        None
    }

    fn record(
        &mut self,
        results: &Results,
        record: u32,
        outcome: Result<Value, RunError>,
        mut read: impl FnMut(Slot) -> Value,
    ) {
        let trial = &mut self.trial;
        trial.runs += 1;
        trial.trues += u32::from(matches!(outcome, Ok(Value::Boolean(true))));
        trial.nulls += u32::from(matches!(outcome, Ok(Value::Null)));
        trial.failures += u32::from(outcome.is_err());
        let first_failure = outcome.as_ref().err().filter(|_| trial.failures == 1);
        if trial.rows.len() >= ROWS && first_failure.is_none() {
            return;
        }
        let spell = |value: &Value| (!value.is_null()).then(|| spelling::abridged(value));
        let inputs = self.inputs.iter().map(|field| spell(&read(results.slot(field)?))).collect();
        let row = TrialRow {
            record: record + 1,
            inputs,
            result: outcome.as_ref().map(spell).map_err(RunError::to_string),
        };
        if let Some(RunError(fault)) = first_failure {
            let frames = fault.frames.iter().filter_map(|frame| {
                let place = match (&frame.place, &self.asked) {
                    (FormulaPlace::Field(name), FormulaPlace::Function(_)) if name == STAND_IN => {
                        return None;
                    }
                    (FormulaPlace::Field(name), asked) if name == STAND_IN => asked,
                    (place, _) => place,
                };
                Some(TrialFrame {
                    place: place.clone(),
                    span: frame.span.clone(),
                    variables: frame.variables.clone(),
                })
            });
            trial.first_failure = Some(TrialFailure {
                row: row.clone(),
                hint: fault.hint.clone(),
                frames: frames.collect(),
            });
        }
        if trial.rows.len() < ROWS {
            trial.rows.push(row);
        }
    }
}

fn field_of(program: &Program) -> Option<FieldRef> {
    if let FormulaPlace::Field(name) = &program.place {
        Some(FieldRef::Formula(name.clone()))
    } else {
        None
    }
}

/// Where a print-time formula stands; for any other, and for one in a page area or not placed at
/// all, the details.
fn homes(report: &mut Report, program: &Program) -> Vec<SectionId> {
    let field = field_of(program);
    let holds = |object: &Object| match &program.place {
        FormulaPlace::Object(id, _) => object.id == *id,
        _ => object.fields().into_iter().any(|shown| Some(shown) == field.as_ref()),
    };
    let placed = report.sections().filter(|(area, section)| {
        let own = matches!(program.place, FormulaPlace::Section(id, _) if id == section.id);
        program.time == EvalTime::WhilePrinting
            && !area.is_page_area()
            && (own || section.objects.iter().any(holds))
    });
    let homes: Vec<_> = placed.map(|(_, section)| section.id).collect();
    let Some(details) = report.details.sections.first_mut().filter(|_| homes.is_empty()) else {
        return homes;
    };
    details
        .objects
        .extend(field.map(|field| Object::new(Content::Field(field), Rect::new(0, 0, 0, 0))));
    vec![details.id]
}

//! Pass 1: selection, order, groups and summaries, and what is kept between edits.
#![cfg(test)]

mod caching;
mod crosstabs;
mod joining;
mod nested_totals;
mod ordering;
mod shaping;
mod summaries;
mod totalling;

use std::sync::Arc;

use beryl_data::{Column, SavedData, Table};
use beryl_engine::{Cursor, Engine, Evaluator, Position, Results};
use beryl_formula::Surroundings;
use beryl_model::*;
use beryl_value::{DateTime, Kind, Value};

/// A report on a table `t`.
struct Case {
    report: Report,
    data: SavedData,
}

fn field(text: &str) -> FieldRef {
    text.parse().unwrap()
}

fn column<T: Into<Value> + Copy>(values: &[T]) -> Vec<Value> {
    values.iter().map(|&value| value.into()).collect()
}

impl Case {
    fn new<const N: usize>(columns: [(&str, Kind, Vec<Value>); N]) -> Case {
        let table = Table::new(
            columns
                .map(|(name, kind, values)| (name.to_owned(), Column::from_values(kind, values))),
        );
        let mut case = Case { report: Report::default(), data: SavedData::default() };
        case.report.tables.push(TableDef {
            name: "t".into(),
            source: Source::file("t.csv"),
            fields: table.fields().into(),
        });
        case.data.insert("t", table);
        case
    }

    fn formula(&mut self, name: &str, text: &str) {
        self.report.set_formula(&FormulaPlace::Field(name.into()), Formula::new(text));
    }

    fn sort(&mut self, name: &str, direction: Direction) {
        self.report.sorts.push(Sort { field: field(name), direction });
    }

    /// Puts a field in the report, so that the engine works it out.
    fn show(&mut self, name: &str) {
        self.report.details.sections[0]
            .objects
            .push(Object::new(Content::Field(field(name)), Rect::default()));
        self.report.assign_ids();
    }

    fn engine(&self) -> Engine {
        Engine::new(Arc::new(self.report.clone()), &self.data, Surroundings::at(DateTime::EMPTY))
    }

    /// A field's value each time that an area prints.
    fn values(&mut self, area: AreaKind, name: &str) -> Vec<Value> {
        self.show(name);
        values(&self.engine().finish(), area, name)
    }
}

fn values(results: &Arc<Results>, area: AreaKind, name: &str) -> Vec<Value> {
    let mut evaluator = Evaluator::new(results.clone());
    let mut cursor = Cursor::start(results);
    let stream =
        std::iter::successors(Some(Position::FIRST), |position| position.next(results.tree()));
    let slot = results.slot(&field(name));
    let value = |position| {
        slot.map_or(Value::Null, |slot| evaluator.scope(position, &mut cursor).value(slot).unwrap())
    };
    stream.filter(|position| position.area == area).map(value).collect()
}

fn errors(results: &Results) -> Vec<&str> {
    let errors = results.problems().iter().filter(|problem| problem.severity == Severity::Error);
    errors.map(|problem| &*problem.message).collect()
}

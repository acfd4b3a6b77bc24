//! A field that has a value for each row: a column of the table, or a formula that pass 1 has run.

use std::sync::Arc;

use beryl_data::{Column, Table};
use beryl_formula::RunError;
use beryl_value::{Kind, Value};

pub(crate) struct Stored {
    home: Home,
    /// What a null in the column stands for.
    pub when_null: Value,
    /// The rows where a formula gave an empty date or time, which a column stores as null. In
    /// order.
    empty: Vec<u32>,
    /// The rows where a formula failed, in order.
    failed: Vec<u32>,
    /// The first failure, which stands for them all.
    error: Option<RunError>,
}

enum Home {
    Table(Arc<Table>, usize),
    Own(Column),
}

impl Stored {
    pub fn of_table(table: &Arc<Table>, index: usize, convert_nulls: bool) -> Stored {
        let when_null = if convert_nulls {
            Value::default_of(table.columns()[index].kind())
        } else {
            Value::Null
        };
        Stored {
            home: Home::Table(table.clone(), index),
            when_null,
            empty: vec![],
            failed: vec![],
            error: None,
        }
    }

    pub fn column(&self) -> &Column {
        match &self.home {
            Home::Table(table, index) => &table.columns()[*index],
            Home::Own(column) => column,
        }
    }

    /// Null where a formula failed.
    #[inline]
    pub fn value(&self, row: u32) -> Value {
        match self.column().value(row as usize) {
            Value::Null if self.empty.binary_search(&row).is_ok() => {
                Value::default_of(self.column().kind())
            }
            Value::Null => self.when_null.clone(),
            value => value,
        }
    }

    #[inline]
    pub fn checked(&self, row: u32) -> Result<Value, RunError> {
        self.check(&[row]).map(|()| self.value(row))
    }

    /// Fails if the formula failed on any of these rows.
    #[inline]
    pub fn check(&self, rows: &[u32]) -> Result<(), RunError> {
        match &self.error {
            Some(error) if rows.iter().any(|row| self.failed.binary_search(row).is_ok()) => {
                Err(error.clone())
            }
            _ => Ok(()),
        }
    }

    /// The first failure, and how many rows failed.
    pub fn failure(&self) -> Option<(&RunError, usize)> {
        self.error.as_ref().map(|error| (error, self.failed.len()))
    }
}

/// Gathers a formula's results, row by row.
#[derive(Default)]
pub(crate) struct Gatherer {
    values: Vec<Value>,
    empty: Vec<u32>,
    failed: Vec<u32>,
    error: Option<RunError>,
}

impl Gatherer {
    /// Rows come in order. Those that are left out are null.
    pub fn put(&mut self, row: u32, result: Result<Value, RunError>) {
        self.values.resize(row as usize, Value::Null);
        match result {
            Ok(value) => {
                if value
                    .kind()
                    .is_some_and(|kind| kind.is_temporal() && value == Value::default_of(kind))
                {
                    self.empty.push(row);
                }
                self.values.push(value);
            }
            Err(error) => {
                self.failed.push(row);
                self.error.get_or_insert(error);
            }
        }
    }

    pub fn finish(mut self, kind: Kind, rows: u32) -> Stored {
        self.values.resize(rows as usize, Value::Null);
        let Gatherer { values, empty, failed, error } = self;
        Stored {
            home: Home::Own(Column::from_values(kind, values)),
            when_null: Value::Null,
            empty,
            failed,
            error,
        }
    }
}

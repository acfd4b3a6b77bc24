//! SQLite's SQL.

use beryl_query_model::query::Term;
use beryl_value::Kind;

use super::{
    Bound, ExportFeatures, Features, Grammar, Lexis, Limit, Literals, LongLists, Patterns, Syntax,
    TextOperand, TextTest, check_exact, lower_by_replacing, wall_clock,
};
use crate::sql::{Storage, Unsendable};

pub(super) struct Sqlite;

impl Syntax for Sqlite {
    fn features(&self) -> Features {
        Features {
            quote: '"',
            lexis: Lexis::STANDARD,
            grammar: Grammar::OneStatement,
            names_databases: false,
            max_values: 30_000,
            numbers_placeholders: false,
            literals: Literals::Typed,
            long_lists: LongLists::Plain,
            limit: Limit::Clause,
            runs_commands_whole: false,
            runs_calls_whole: false,
            casts_intervals: false,
            brackets_joins: false,
            pads_text: false,
            is_loosely_typed: true,
            has_zero_dates: false,
            patterns: Patterns::Glob,
            export: ExportFeatures {
                product: Some("sqlite"),
                max_rows: usize::MAX,
                staging: None,
                unsafe_engine_query: None,
            },
        }
    }

    fn placeholder(&self, _: usize, _: Bound) -> String {
        "?".to_owned()
    }

    fn call(&self, procedure: &str, arguments: &str) -> String {
        format!("{procedure}({arguments})")
    }

    fn written_call(&self, call: String) -> String {
        call
    }

    fn readable(&self, column: String, storage: Storage) -> String {
        wall_clock(column, storage)
    }

    fn comparable(
        &self,
        column: String,
        storage: Storage,
        term: &Term,
    ) -> Result<String, Unsendable> {
        Ok(match term.kind {
            Kind::Date => format!("date(substr({column}, 1, 19), 'auto')"),
            Kind::DateTime => format!("datetime(substr({column}, 1, 19), 'auto')"),
            Kind::Time => format!("time(substr({column}, 1, 8))"),
            Kind::Boolean => format!("(lower({column}) NOT IN ('0', 'f', 'false', 'n', 'no'))"),
            _ if storage == Storage::Other => format!("CAST({column} AS NUMERIC)"),
            Kind::Number | Kind::Currency | Kind::String => {
                check_exact(storage, term)?;
                self.readable(column, storage)
            }
        })
    }

    fn distinct_text(&self, column: String) -> String {
        format!("{column} COLLATE BINARY")
    }

    fn nested_text(&self, _: &str) -> Option<String> {
        None
    }

    fn day(&self, column: String) -> String {
        format!("date({column})")
    }

    fn sum(&self, column: String, storage: Storage) -> String {
        match storage {
            Storage::Integer => format!("SUM({column})"),
            _ => format!("round(SUM({column}), 8)"),
        }
    }

    fn text_operand(&self, column: String, test: &TextTest) -> Result<TextOperand, Unsendable> {
        test.check_order()?;
        Ok(TextOperand::Exact(match test.storage {
            Storage::Text => column,
            _ => format!("CAST({column} AS TEXT)"),
        }))
    }

    fn lower_case(&self, column: String, capitals: &[(char, char)]) -> Result<String, Unsendable> {
        lower_by_replacing(column, capitals, "")
    }

    fn collated(&self, column: String, test: &TextTest, is_lowered: bool) -> String {
        if test.is_pattern || is_lowered { column } else { format!("{column} COLLATE BINARY") }
    }
}

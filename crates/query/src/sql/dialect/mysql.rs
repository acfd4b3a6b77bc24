//! The SQL of MySQL and MariaDB.

use beryl_query_model::query::{Constant, Term};
use beryl_value::Kind;

use super::{
    Bound, ExportFeatures, Features, Grammar, Lexis, Limit, Literals, LongLists, Patterns, Staging,
    Syntax, TextOperand, TextTest, check_exact, lower_by_replacing, wall_clock,
};
use crate::sql::{Storage, Unsendable};

const STAGING: Staging = Staging {
    session_id_query: "SELECT CONNECTION_ID()",
    table_options: " ENGINE = InnoDB CHARACTER SET utf8mb4",
};
const UNSAFE_ENGINE_QUERY: &str = "SELECT engine \
    FROM information_schema.tables JOIN information_schema.engines USING (engine) \
    WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ? \
    AND transactions = 'NO'";

pub(super) struct MySql;

impl Syntax for MySql {
    fn features(&self) -> Features {
        Features {
            quote: '`',
            lexis: Lexis::MYSQL,
            grammar: Grammar::OneStatement,
            names_databases: false,
            max_values: 30_000,
            numbers_placeholders: false,
            literals: Literals::Converted,
            long_lists: LongLists::Plain,
            limit: Limit::Clause,
            runs_commands_whole: true,
            runs_calls_whole: true,
            casts_intervals: false,
            brackets_joins: false,
            pads_text: false,
            is_loosely_typed: false,
            has_zero_dates: true,
            patterns: Patterns::Like,
            export: ExportFeatures {
                product: Some("mysql"),
                max_rows: usize::MAX,
                staging: Some(STAGING),
                unsafe_engine_query: Some(UNSAFE_ENGINE_QUERY),
            },
        }
    }

    fn placeholder(&self, _: usize, bound: Bound) -> String {
        let Bound::Value(value) = bound else { return "?".to_owned() };
        let cast = match value {
            Constant::Number(digits) if digits.parse::<i64>().is_err() => {
                let places = digits.split_once('.').map_or(0, |(_, places)| places.len().min(30));
                return format!("CAST(? AS DECIMAL(65, {places}))");
            }
            Constant::Date(_) => "DATE",
            // MySQL 8 would take midnight for a zero date, and make a null of it.
            Constant::Time(_) => return "CAST(CAST(? AS CHAR) AS TIME)".to_owned(),
            Constant::DateTime(_) => "DATETIME",
            Constant::Number(_) | Constant::Text(_) | Constant::Boolean(_) => {
                return "?".to_owned();
            }
        };
        format!("CAST(? AS {cast})")
    }

    fn call(&self, procedure: &str, arguments: &str) -> String {
        format!("CALL {procedure}({arguments})")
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
        if term.kind == Kind::Boolean {
            return Ok(format!("({column} <> 0)"));
        }
        check_exact(storage, term)?;
        Ok(self.readable(column, storage))
    }

    fn distinct_text(&self, column: String) -> String {
        format!("CAST(CONVERT({column} USING utf8mb4) AS BINARY)")
    }

    fn nested_text(&self, column: &str) -> Option<String> {
        Some(by_code_point(column))
    }

    fn day(&self, column: String) -> String {
        format!("CAST({column} AS date)")
    }

    fn sum(&self, column: String, _: Storage) -> String {
        format!("SUM({column})")
    }

    fn text_operand(&self, column: String, test: &TextTest) -> Result<TextOperand, Unsendable> {
        test.check_order()?;
        Ok(TextOperand::Exact(by_code_point(&column)))
    }

    fn lower_case(&self, column: String, capitals: &[(char, char)]) -> Result<String, Unsendable> {
        lower_by_replacing(column, capitals, "")
    }

    fn collated(&self, column: String, test: &TextTest, _: bool) -> String {
        if test.is_pattern { column } else { format!("CAST({column} AS BINARY)") }
    }
}

/// Its usual collations would merge texts that Beryl keeps apart.
fn by_code_point(column: &str) -> String {
    format!("CONVERT({column} USING utf8mb4) COLLATE utf8mb4_bin")
}

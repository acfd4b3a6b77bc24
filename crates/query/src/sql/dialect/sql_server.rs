//! Microsoft SQL Server's Transact-SQL.

use beryl_query_model::query::Term;

use super::{
    Bound, ExportFeatures, Features, Grammar, Lexis, Limit, Literals, LongLists, Patterns, Syntax,
    TextOperand, TextTest, check_exact, lower_by_replacing,
};
use crate::sql::{Storage, Unsendable};

/// It takes 2,100, and the call that carries them has a few of its own.
const MAX_VALUES: usize = 2000;

#[derive(Clone, Copy, Debug)]
pub struct SqlServer {
    pub is_through_odbc: bool,
}

impl Syntax for SqlServer {
    fn features(&self) -> Features {
        Features {
            quote: '[',
            lexis: Lexis::TRANSACT,
            grammar: Grammar::Scripts,
            names_databases: true,
            max_values: MAX_VALUES,
            numbers_placeholders: !self.is_through_odbc,
            literals: Literals::Converted,
            long_lists: LongLists::Json,
            limit: Limit::Top,
            runs_commands_whole: true,
            runs_calls_whole: true,
            casts_intervals: false,
            brackets_joins: false,
            pads_text: true,
            is_loosely_typed: false,
            has_zero_dates: false,
            patterns: Patterns::Like,
            export: ExportFeatures {
                product: Some("sql server"),
                max_rows: 1000,
                staging: None,
                unsafe_engine_query: None,
            },
        }
    }

    /// It has no cast, since an argument of EXEC cannot.
    fn placeholder(&self, number: usize, _: Bound) -> String {
        if self.is_through_odbc { "?".to_owned() } else { format!("@P{number}") }
    }

    fn call(&self, procedure: &str, arguments: &str) -> String {
        match self.is_through_odbc {
            true => format!("{{CALL {procedure}({arguments})}}"),
            false => format!("EXEC {procedure} {arguments}"),
        }
    }

    fn written_call(&self, call: String) -> String {
        call
    }

    fn readable(&self, column: String, storage: Storage) -> String {
        match storage {
            // The driver reads money through a binary fraction.
            Storage::Money => format!("CAST({column} AS decimal(19, 4))"),
            Storage::Instant => format!("CAST({column} AS datetime2)"),
            Storage::Padded => format!("RTRIM({column})"),
            Storage::Other => unicode(&column),
            Storage::Blob => format!("CAST({column} AS varbinary(max))"),
            _ => column,
        }
    }

    fn comparable(
        &self,
        column: String,
        storage: Storage,
        term: &Term,
    ) -> Result<String, Unsendable> {
        check_exact(storage, term)?;
        Ok(if storage == Storage::Instant { self.readable(column, storage) } else { column })
    }

    fn distinct_text(&self, column: String) -> String {
        by_code_point(&column)
    }

    fn nested_text(&self, column: &str) -> Option<String> {
        Some(by_code_point(column))
    }

    fn day(&self, column: String) -> String {
        format!("CAST({column} AS date)")
    }

    fn sum(&self, column: String, storage: Storage) -> String {
        match storage {
            // A sum of whole numbers has their type, which it would outgrow.
            Storage::Integer => format!("SUM(CAST({column} AS decimal(38, 0)))"),
            _ => format!("SUM({column})"),
        }
    }

    fn text_operand(&self, column: String, test: &TextTest) -> Result<TextOperand, Unsendable> {
        // It orders by UTF-16's units, which is not the order of all letters.
        if test.is_order() && !test.is_ascii() {
            return Err(Unsendable::OrderBeyondAscii);
        }
        Ok(TextOperand::Exact(by_code_point(&column)))
    }

    fn lower_case(&self, column: String, capitals: &[(char, char)]) -> Result<String, Unsendable> {
        lower_by_replacing(column, capitals, "N")
    }

    /// With the mark that [`Features::pads_text`] puts after the values.
    fn collated(&self, column: String, test: &TextTest, _: bool) -> String {
        if test.is_pattern { column } else { format!("{column} + NCHAR(1)") }
    }
}

fn unicode(column: &str) -> String {
    format!("CAST({column} AS nvarchar(max))")
}

/// Its usual collations would merge texts that Beryl keeps apart.
fn by_code_point(column: &str) -> String {
    format!("{} COLLATE Latin1_General_100_BIN2", unicode(column))
}

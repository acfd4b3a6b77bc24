//! PostgreSQL's SQL.

use beryl_query_model::query::{Constant, Term};
use beryl_value::Kind;

use super::{
    Bound, ExportFeatures, Features, Grammar, Lexis, Limit, Literals, LongLists, Patterns, Syntax,
    TextOperand, TextTest, wall_clock,
};
use crate::sql::{Storage, Unsendable};

#[derive(Clone, Copy, Debug)]
pub struct Postgres {
    /// Whether the database's encoding has every character.
    pub is_unicode: bool,
}

impl Syntax for Postgres {
    fn features(&self) -> Features {
        Features {
            quote: '"',
            lexis: Lexis::POSTGRES,
            grammar: Grammar::OneStatement,
            names_databases: false,
            max_values: 30_000,
            numbers_placeholders: true,
            literals: Literals::Inferred,
            long_lists: LongLists::Plain,
            limit: Limit::Clause,
            runs_commands_whole: false,
            runs_calls_whole: false,
            casts_intervals: true,
            brackets_joins: false,
            pads_text: false,
            is_loosely_typed: false,
            has_zero_dates: false,
            patterns: Patterns::Like,
            export: ExportFeatures {
                product: Some("postgres"),
                max_rows: usize::MAX,
                staging: None,
                unsafe_engine_query: None,
            },
        }
    }

    fn placeholder(&self, number: usize, bound: Bound) -> String {
        match bound {
            Bound::Value(value) => value_placeholder(number, value),
            Bound::Argument(argument) => format!("CAST(${number} AS {})", argument.type_name),
            Bound::Inserted(kind) => format!("${number}::{}", postgres_type(kind)),
        }
    }

    fn call(&self, procedure: &str, arguments: &str) -> String {
        format!("{procedure}({arguments})")
    }

    fn written_call(&self, call: String) -> String {
        call
    }

    fn readable(&self, column: String, storage: Storage) -> String {
        match storage {
            Storage::Other => format!("CAST({column} AS text)"),
            Storage::Money => format!("CAST({column} AS numeric)"),
            _ => wall_clock(column, storage),
        }
    }

    fn comparable(&self, column: String, storage: Storage, _: &Term) -> Result<String, Unsendable> {
        Ok(match storage {
            Storage::Single => format!("{column}::text::float8"),
            _ => self.readable(column, storage),
        })
    }

    fn distinct_text(&self, column: String) -> String {
        column
    }

    fn nested_text(&self, _: &str) -> Option<String> {
        None
    }

    fn day(&self, column: String) -> String {
        format!("CAST({column} AS date)")
    }

    fn sum(&self, column: String, storage: Storage) -> String {
        match storage {
            Storage::Single | Storage::Double => format!("SUM(CAST({column} AS numeric))"),
            _ => format!("SUM({column})"),
        }
    }

    fn text_operand(&self, column: String, test: &TextTest) -> Result<TextOperand, Unsendable> {
        if !self.is_unicode && !test.is_ascii() {
            return Err(Unsendable::NarrowEncoding);
        }
        test.check_order()?;
        Ok(TextOperand::Exact(column))
    }

    fn lower_case(&self, column: String, capitals: &[(char, char)]) -> Result<String, Unsendable> {
        let lower = format!("lower({column} COLLATE \"C\")");
        if capitals.is_empty() || !self.is_unicode {
            return Ok(lower);
        }
        let (capitals, smalls): (String, String) = capitals.iter().copied().unzip();
        Ok(format!("translate({lower}, '{capitals}', '{smalls}')"))
    }

    fn collated(&self, column: String, test: &TextTest, is_lowered: bool) -> String {
        if test.is_order() && !is_lowered { format!("{column} COLLATE \"C\"") } else { column }
    }
}

/// The type that holds every value of a kind.
pub fn postgres_type(kind: Kind) -> &'static str {
    match kind {
        Kind::Number | Kind::Currency => "numeric",
        Kind::String => "text",
        Kind::Boolean => "boolean",
        Kind::Date => "date",
        Kind::Time => "time",
        Kind::DateTime => "timestamp",
    }
}

fn value_placeholder(number: usize, value: &Constant) -> String {
    let name = match value {
        Constant::Number(digits) if digits.parse::<i32>().is_ok() => "integer",
        Constant::Number(digits) if digits.parse::<i64>().is_ok() => "bigint",
        Constant::Number(_) => "numeric",
        Constant::Text(_) => return format!("${number}"),
        Constant::Boolean(_) => "boolean",
        Constant::Date(_) => "date",
        Constant::Time(_) => "time",
        Constant::DateTime(_) => "timestamp",
    };
    format!("${number}::{name}")
}

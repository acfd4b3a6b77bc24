//! The SQL of a database behind an ODBC driver: its own where the product is known, and otherwise
//! what any can be expected to read.

use beryl_model::Comparison;
use beryl_query_model::query::Term;

use super::mysql::MySql;
use super::sqlite::Sqlite;
use super::{
    Bound, ExportFeatures, Features, Grammar, Lexis, Limit, Literals, LongLists, Patterns,
    Postgres, Syntax, TextOperand, TextTest, check_exact, wall_clock,
};
use crate::sql::{Storage, Unsendable};

#[derive(Clone, Copy, Debug)]
pub struct Odbc {
    pub quote: char,
    pub product: Product,
}

#[derive(Clone, Copy, Debug)]
pub enum Product {
    Postgres(Postgres),
    MySql,
    Sqlite,
    /// In a session that compares texts by their bytes.
    Oracle,
    Access,
    Other,
}

impl Odbc {
    /// The dialect of a product that Beryl also reaches directly.
    fn own(&self) -> Option<&dyn Syntax> {
        match &self.product {
            Product::Postgres(postgres) => Some(postgres),
            Product::MySql => Some(&MySql),
            Product::Sqlite => Some(&Sqlite),
            Product::Oracle | Product::Access | Product::Other => None,
        }
    }

    /// The rules are not known, so the test may keep extra rows. They are dropped when they arrive.
    fn rough_operand(&self, column: String, test: &TextTest) -> Result<TextOperand, Unsendable> {
        // Nothing selects a nested query's rows again, so there the database's own rules must do.
        if test.is_nested {
            return Ok(TextOperand::Exact(column));
        }
        if test.comparison != Comparison::Equal || test.storage == Storage::Other || test.is_grouped
        {
            return Err(Unsendable::UnknownCollation);
        }
        let has_doubtful_case = test.texts.iter().any(|text| text.contains(['i', 'k']));
        match (test.is_ascii(), test.is_case_sensitive) {
            (true, true) => Ok(TextOperand::Exact(column)),
            (true, false) if !has_doubtful_case => Ok(TextOperand::Exact(column)),
            (_, true) => Ok(TextOperand::Rough(column)),
            (_, false) => self.lower_case(column, &[]).map(TextOperand::Rough),
        }
    }
}

impl Syntax for Odbc {
    fn features(&self) -> Features {
        let any = Features {
            quote: self.quote,
            lexis: Lexis::STANDARD,
            grammar: Grammar::OneGuardedStatement,
            names_databases: false,
            max_values: 2000,
            numbers_placeholders: false,
            literals: Literals::Converted,
            long_lists: LongLists::Plain,
            limit: Limit::Driver,
            runs_commands_whole: true,
            runs_calls_whole: true,
            casts_intervals: false,
            brackets_joins: false,
            pads_text: false,
            is_loosely_typed: false,
            has_zero_dates: false,
            patterns: Patterns::Like,
            export: ExportFeatures {
                product: None,
                max_rows: 1,
                staging: None,
                unsafe_engine_query: None,
            },
        };
        match (self.own().map(Syntax::features), self.product) {
            (Some(own), product) => Features {
                lexis: own.lexis,
                grammar: own.grammar,
                limit: own.limit,
                // PostgreSQL's driver sends every value as a literal would be.
                literals: if own.literals == Literals::Typed { own.literals } else { any.literals },
                // SQLite's driver knows the types of a subquery's columns less well.
                runs_commands_whole: !matches!(product, Product::Postgres(_)),
                casts_intervals: own.casts_intervals,
                has_zero_dates: own.has_zero_dates,
                patterns: own.patterns,
                ..any
            },
            (None, Product::Oracle) => Features {
                lexis: Lexis { has_bracket_names: false, ..Lexis::STANDARD },
                max_values: 30_000,
                long_lists: LongLists::Parted,
                ..any
            },
            (None, Product::Access) => Features {
                limit: Limit::Top,
                brackets_joins: true,
                patterns: Patterns::BracketedLike,
                ..any
            },
            (None, _) => any,
        }
    }

    fn placeholder(&self, _: usize, _: Bound) -> String {
        "?".to_owned()
    }

    fn call(&self, procedure: &str, arguments: &str) -> String {
        format!("{{CALL {procedure}({arguments})}}")
    }

    fn written_call(&self, call: String) -> String {
        format!("{{{call}}}")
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
        check_exact(storage, term)?;
        if matches!(self.product, Product::Sqlite) && term.kind.is_temporal() {
            return Err(Unsendable::DatesAsText);
        }
        Ok(self.readable(column, storage))
    }

    fn distinct_text(&self, column: String) -> String {
        column
    }

    fn nested_text(&self, _: &str) -> Option<String> {
        None
    }

    fn day(&self, column: String) -> String {
        column
    }

    fn sum(&self, column: String, _: Storage) -> String {
        format!("SUM({column})")
    }

    fn text_operand(&self, column: String, test: &TextTest) -> Result<TextOperand, Unsendable> {
        let column = match (test.storage, self.product) {
            (Storage::Padded | Storage::Other, Product::Postgres(_)) => {
                format!("CAST({column} AS text)")
            }
            (Storage::Padded, _) => format!("RTRIM({column})"),
            _ => column,
        };
        // Their own LOWER serves for ASCII. An `İ` in the data then only keeps its row.
        let is_exact = test.is_ascii() && test.storage != Storage::Other;
        let keeps_unlike = is_exact && !test.is_grouped && test.comparison == Comparison::NotEqual;
        let is_ordered = is_exact && test.is_order();
        match (self.own(), self.product) {
            (Some(own), _) => own.text_operand(column, test),
            (None, Product::Oracle) if test.texts.iter().any(String::is_empty) => {
                Err(Unsendable::EmptyText)
            }
            // RTRIM makes a null of a blank, which would then pass no test.
            (None, Product::Oracle) if test.storage == Storage::Padded => {
                self.rough_operand(column, test)
            }
            (None, Product::Oracle) if keeps_unlike || is_ordered => Ok(TextOperand::Exact(column)),
            (None, Product::Access) if !test.is_pattern && (keeps_unlike || is_ordered) => {
                Ok(TextOperand::ByStrComp(column))
            }
            (None, _) => self.rough_operand(column, test),
        }
    }

    fn lower_case(&self, column: String, capitals: &[(char, char)]) -> Result<String, Unsendable> {
        match (self.own(), self.product) {
            (Some(own), _) => own.lower_case(column, capitals),
            (None, Product::Access) => Ok(format!("LCASE({column})")),
            (None, _) => Ok(format!("LOWER({column})")),
        }
    }

    fn collated(&self, column: String, test: &TextTest, is_lowered: bool) -> String {
        match self.own() {
            Some(own) => own.collated(column, test, is_lowered),
            None => column,
        }
    }
}

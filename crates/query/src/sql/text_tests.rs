//! Tests of text in the WHERE clause, which treat letter case and spaces as a formula does.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use beryl_model::Comparison;
use beryl_query_model::query::{Constant, Piece, Test};

use super::dialect::{Patterns, TextOperand, TextTest};
use super::{Storage, Unsendable, Writer};
use crate::comparing::fold;

/// The most patterns that one rough test of a text may come to.
const MAX_PATTERNS: usize = 200;
/// Put after both texts, so that a database which pads them finds no spaces at their ends.
const END_MARK: char = '\u{1}';

/// Each letter beyond ASCII that folds to another, listed under that other.
static CAPITALS: LazyLock<BTreeMap<char, Vec<char>>> = LazyLock::new(|| {
    let mut capitals: BTreeMap<char, Vec<char>> = BTreeMap::new();
    for letter in ('\u{80}'..'\u{1F000}').filter(|letter| fold(*letter) != *letter) {
        capitals.entry(fold(letter)).or_default().push(letter);
    }
    capitals
});

impl Writer<'_> {
    pub(super) fn text_test(
        &mut self,
        plain: String,
        storage: Storage,
        test: &Test,
        outcome: bool,
    ) -> Result<String, Unsendable> {
        let dialect = self.dialect;
        let syntax = dialect.syntax();
        let features = dialect.features();
        let exact_case = self.query.case_sensitive;
        let pieces: Vec<Vec<Piece>> = match test {
            Test::Compare(_, value) => vec![letters(value, exact_case)],
            Test::OneOf(values) => values.iter().map(|it| letters(it, exact_case)).collect(),
            Test::Matches(pieces) => vec![pieces.iter().map(|it| cased(*it, exact_case)).collect()],
            _ => return Err(Unsendable::TwoTextColumns),
        };
        let is_pattern = matches!(test, Test::Matches(_));
        let spelling = is_pattern.then_some(features.patterns);
        let texts: Vec<String> = pieces.iter().map(|pieces| spell(pieces, spelling)).collect();
        let comparison = match test {
            Test::Compare(comparison, _) if outcome => *comparison,
            Test::Compare(comparison, _) => comparison.negated(),
            _ if outcome => Comparison::Equal,
            _ => Comparison::NotEqual,
        };
        let test = TextTest {
            texts: &texts,
            comparison,
            storage,
            is_pattern,
            is_case_sensitive: exact_case,
            is_grouped: self.query.grouped,
            is_nested: self.nesting.is_some(),
        };
        let has_letters =
            test.is_order() || texts.iter().flat_map(|text| text.chars()).any(char::is_alphabetic);
        let lowers = !exact_case && (has_letters || !test.is_ascii());
        let lowered = |column| match lowers {
            true => syntax.lower_case(column, &capitals(&test)),
            false => Ok(column),
        };
        match syntax.text_operand(syntax.readable(plain.clone(), storage), &test)? {
            TextOperand::Rough(column) => self.rough_test(&column, &pieces, exact_case),
            TextOperand::ByStrComp(column) => Ok(self.str_comp_test(&lowered(column)?, &test)),
            TextOperand::Exact(column) => {
                let column = syntax.collated(lowered(column)?, &test, lowers);
                // The exact test can use no index, so a plain one that keeps more goes before it.
                let is_indexed = features.pads_text && !lowers && storage != Storage::Other;
                let seeks = is_indexed && comparison == Comparison::Equal && texts.len() < 500;
                if !seeks {
                    return Ok(self.exact_test(&column, &test, features.pads_text));
                }
                let seek = self.exact_test(&plain, &test, false);
                Ok(format!("({seek} AND {})", self.exact_test(&column, &test, true)))
            }
        }
    }

    fn exact_test(&mut self, column: &str, test: &TextTest, marks_ends: bool) -> String {
        let outcome = test.comparison != Comparison::NotEqual;
        let end = (marks_ends && !test.is_pattern).then_some(END_MARK);
        let marked = |text: &String| Constant::Text(text.chars().chain(end).collect());
        match &test.texts.iter().map(marked).collect::<Vec<_>>()[..] {
            [pattern] if test.is_pattern => self.like(column, pattern, outcome),
            [only] => format!("{column} {} {}", test.comparison.symbol(), self.bind(only)),
            values => self.among(column, values, outcome),
        }
    }

    fn like(&mut self, column: &str, pattern: &Constant, outcome: bool) -> String {
        let not = if outcome { "" } else { "NOT " };
        let pattern = self.bind(pattern);
        match self.dialect.features().patterns {
            Patterns::Glob => format!("{column} {not}GLOB {pattern}"),
            Patterns::Like => format!("{column} {not}LIKE {pattern} ESCAPE '!'"),
            Patterns::BracketedLike => format!("{column} {not}LIKE {pattern}"),
        }
    }

    /// A list is here only as the values that a row must not have.
    fn str_comp_test(&mut self, column: &str, test: &TextTest) -> String {
        let compare = |text: &String| {
            let value = self.bind(&Constant::Text(text.clone()));
            format!("StrComp({column}, {value}, 0) {} 0", test.comparison.symbol())
        };
        format!("({})", test.texts.iter().map(compare).collect::<Vec<_>>().join(" AND "))
    }

    /// For [`TextOperand::Rough`]. It may keep extra rows.
    fn rough_test(
        &mut self,
        column: &str,
        texts: &[Vec<Piece>],
        exact_case: bool,
    ) -> Result<String, Unsendable> {
        if texts.len() > MAX_PATTERNS {
            return Err(Unsendable::TooManyValues);
        }
        // `İ` folds to `i`, and the Kelvin sign to `k`. A letter may also count as several bytes.
        let loosen = |piece: &Piece| match piece {
            Piece::Letter('i' | 'k') if !exact_case => Piece::AnyText,
            Piece::Letter(letter) if letter.is_ascii() => *piece,
            _ => Piece::AnyText,
        };
        let patterns = self.dialect.features().patterns;
        let like = |pieces: &Vec<Piece>| {
            let loose: Vec<Piece> = pieces.iter().map(loosen).collect();
            self.like(column, &Constant::Text(spell(&loose, Some(patterns))), true)
        };
        Ok(format!("({})", texts.iter().map(like).collect::<Vec<_>>().join(" OR ")))
    }
}

fn cased(piece: Piece, exact_case: bool) -> Piece {
    match piece {
        Piece::Letter(letter) if !exact_case => Piece::Letter(fold(letter)),
        _ => piece,
    }
}

fn letters(value: &Constant, exact_case: bool) -> Vec<Piece> {
    value.text().chars().map(|letter| cased(Piece::Letter(letter), exact_case)).collect()
}

/// Databases agree on the case of ASCII only. These are the other capitals that bear on a test,
/// each with its small letter.
fn capitals(test: &TextTest) -> Vec<(char, char)> {
    let bears = |small: char| {
        test.is_order() && small.is_ascii() || test.texts.iter().any(|text| text.contains(small))
    };
    CAPITALS
        .iter()
        .filter(|(small, _)| bears(**small))
        .flat_map(|(small, capitals)| capitals.iter().map(move |capital| (*capital, *small)))
        .collect()
}

/// As a pattern, or with no `patterns` as a plain text.
fn spell(pieces: &[Piece], patterns: Option<Patterns>) -> String {
    let spell = |piece: &Piece| match (*piece, patterns) {
        (Piece::AnyText, Some(Patterns::Glob)) => "*".to_owned(),
        (Piece::AnyLetter, Some(Patterns::Glob)) => "?".to_owned(),
        (Piece::AnyText, _) => "%".to_owned(),
        (Piece::AnyLetter, _) => "_".to_owned(),
        (Piece::Letter(special @ ('*' | '?' | '[')), Some(Patterns::Glob))
        | (Piece::Letter(special @ ('%' | '_' | '[')), Some(Patterns::BracketedLike)) => {
            format!("[{special}]")
        }
        (Piece::Letter(special @ ('%' | '_' | '!' | '[')), Some(Patterns::Like)) => {
            format!("!{special}")
        }
        (Piece::Letter(letter), _) => letter.to_string(),
    };
    pieces.iter().map(spell).collect()
}

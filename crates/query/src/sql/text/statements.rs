//! What form a Command has, and whether it is one that only reads.

use super::lexer::Lexeme;
use super::scripts;
use crate::sql::SqlTextError;

/// What a Command may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grammar {
    /// The session is read-only, so the database refuses what would write.
    OneStatement,
    /// The session is not read-only, so the words that write are refused here.
    OneGuardedStatement,
    /// Transact-SQL, whose statements need nothing between them.
    Scripts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// It can be a part of a larger query.
    Subquery,
    /// It can only be sent by itself.
    Whole,
    /// It calls a procedure, and nothing more.
    Call,
}

/// Without the spaces.
pub(super) fn significant<'a>(lexemes: &[Lexeme<'a>]) -> Vec<Lexeme<'a>> {
    lexemes.iter().copied().filter(|lexeme| !matches!(lexeme, Lexeme::Space(_))).collect()
}

/// Takes the semicolons and spaces off both ends.
pub(super) fn trim(lexemes: &mut Vec<Lexeme>) {
    let is_kept = |lexeme: &Lexeme| !lexeme.is(";") && !matches!(lexeme, Lexeme::Space(_));
    lexemes.truncate(lexemes.iter().rposition(is_kept).map_or(0, |last| last + 1));
    lexemes.drain(..lexemes.iter().position(is_kept).unwrap_or(0));
}

/// Checks a Command, and leaves its lexemes as they are to be sent. A call has no braces then.
pub(crate) fn read_command(
    lexemes: &mut Vec<Lexeme>,
    grammar: Grammar,
) -> Result<Form, SqlTextError> {
    trim(lexemes);
    if let [open, call, .., close] = significant(lexemes)[..]
        && open.is("{")
        && call.is("call")
        && close.is("}")
    {
        lexemes.pop();
        lexemes.remove(0);
        trim(lexemes);
    }
    if grammar == Grammar::Scripts {
        if has_go(lexemes) {
            return Err(SqlTextError::Go);
        }
        scripts::spell_call(lexemes);
        let words = significant(lexemes);
        scripts::check(&words)?;
        return Ok(if is_plain(&words) { Form::Subquery } else { Form::Whole });
    }
    let words = significant(lexemes);
    let form = match words.iter().find(|word| !word.is("(")) {
        Some(first) if first.is_any("select with values table") => Form::Subquery,
        Some(first) if first.is("call") => Form::Call,
        _ => return Err(SqlTextError::NotAQuery),
    };
    check_expression(&words, grammar).map(|()| form)
}

/// Whether a line has only the word by which Microsoft's tools part scripts.
fn has_go(lexemes: &[Lexeme]) -> bool {
    let ends_line = |at: usize| lexemes.get(at).is_none_or(|it| it.sql().contains('\n'));
    (1..lexemes.len()).any(|at| lexemes[at].is("go") && ends_line(at - 1) && ends_line(at + 1))
}

pub(super) fn check_expression(words: &[Lexeme], grammar: Grammar) -> Result<(), SqlTextError> {
    if words.iter().any(|word| word.is(";")) {
        return Err(SqlTextError::SeveralStatements);
    } else if words.iter().any(|word| word.is("into")) {
        return Err(SqlTextError::Into);
    }
    match (grammar, writing_word(words)) {
        (Grammar::Scripts, _) => scripts::check_statements(words),
        (Grammar::OneGuardedStatement, Some(word)) => {
            Err(SqlTextError::Changes(word.sql().to_uppercase()))
        }
        _ => Ok(()),
    }
}

/// A word that writes in every dialect, where it is not a column, a function or a lock.
fn writing_word<'a>(words: &[Lexeme<'a>]) -> Option<Lexeme<'a>> {
    let writes = |three: &&[Lexeme]| {
        let [before, word, after] = three else { return false };
        word.is_any("insert update delete drop truncate commit")
            && !before.is_any(". for key as")
            && matches!(after, Lexeme::Word(_) | Lexeme::Name(_))
    };
    words.windows(3).find(writes).map(|three| three[1])
}

pub(super) fn surely_changes(lexemes: &[Lexeme]) -> bool {
    writing_word(&significant(lexemes)).is_some()
}

/// Whether it is one SELECT with nothing that a subquery would lose, or may not have.
pub(super) fn is_plain(words: &[Lexeme]) -> bool {
    const NOT_IN_SUBQUERIES: &str =
        "; order option compute into declare set print exec execute drop raiserror while return";
    let is_kept = |word: &Lexeme| !word.is(";");
    let start = words.iter().position(is_kept).unwrap_or(0);
    let end = words.iter().rposition(is_kept).map_or(0, |last| last + 1);
    let words = &words[start..end];
    let mut depth = 0;
    for pair in words.windows(2) {
        let [before, word] = [pair[0], pair[1]];
        depth += i32::from(before.is("(")) - i32::from(before.is(")"));
        let is_second_query =
            word.is("select") && !before.is_any("union all distinct except intersect minus");
        let is_document = before.is("for") && word.is_any("xml json browse");
        if depth == 0 && (is_second_query || is_document || word.is_any(NOT_IN_SUBQUERIES)) {
            return false;
        }
    }
    words.first().is_some_and(|first| first.is_any("select values table"))
}

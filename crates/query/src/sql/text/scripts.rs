//! Reads the head of each statement in Transact-SQL, and refuses those that change anything but a
//! temporary table or a variable.
//!
//! Its statements need nothing between them. But each that writes has a reserved word, which can
//! be a name only in quotes, so no word can hide one.

use super::lexer::Lexeme;
use crate::sql::SqlTextError;

const FIRST_WORDS: &str = "select with ( declare set if begin while use exec execute print create \
    drop insert update delete merge truncate alter raiserror waitfor";
/// They end a transaction, or do what a rollback does not undo.
const REFUSED: &str = "commit rollback tran save grant deny revoke backup restore dbcc kill \
    shutdown reconfigure checkpoint writetext updatetext setuser revert trigger";
/// The system's procedures that run a text as SQL.
const RUNNERS: &str = "sp_executesql sp_sqlexec sp_prepare sp_prepexec sp_prepexecrpc sp_execute \
    sp_cursoropen sp_cursorprepexec sp_execresultset sp_msforeachdb sp_msforeachtable \
    sp_execute_external_script sp_execute_remote";
/// After any of these, a FROM is no longer that of an UPDATE or a DELETE.
const AFTER_FROM: &str = "; where select insert update delete merge declare exec execute fetch if \
    while begin end print raiserror throw drop create alter truncate";

pub(super) fn check(words: &[Lexeme]) -> Result<(), SqlTextError> {
    check_statements(words)?;
    let is_script = words.first().is_some_and(|first| first.is_any(FIRST_WORDS));
    let gives_rows = words.iter().any(|word| word.is_any("select exec execute"));
    if is_script && gives_rows { Ok(()) } else { Err(SqlTextError::NotAQuery) }
}

/// Makes `EXEC p 1, 2` of `CALL p(1, 2)`, and of `p 1, 2`, which a batch may begin with.
pub(super) fn spell_call(lexemes: &mut Vec<Lexeme>) {
    let Some(first) = lexemes.first().copied() else { return };
    if first.is("call") {
        lexemes[0] = Lexeme::Word("EXEC");
        if let Some(open) = lexemes.iter().position(|lexeme| lexeme.is("("))
            && lexemes.pop_if(|last| last.is(")")).is_some()
        {
            lexemes[open] = Lexeme::Space(" ");
        }
    } else if matches!(first, Lexeme::Word(_) | Lexeme::Name(_))
        && !first.is_any(FIRST_WORDS)
        && !first.is_any(REFUSED)
        && !lexemes.iter().any(|lexeme| lexeme.is_any("from select * ("))
    {
        lexemes.splice(..0, [Lexeme::Word("EXEC"), Lexeme::Space(" ")]);
    }
}

pub(super) fn check_statements(words: &[Lexeme]) -> Result<(), SqlTextError> {
    for (index, word) in words.iter().enumerate() {
        let word = keyword_in(*word);
        let rest = &words[index + 1..];
        if word.is_any("exec execute") {
            check_call(rest)?;
        } else if word.is_any(REFUSED) {
            return Err(SqlTextError::Changes(word.sql().to_uppercase()));
        } else if !only_reads(&words[..index], word, rest) {
            let named = rest.iter().take_while(|it| !it.is_any("; ( set where values select"));
            let head: Vec<_> = named.take(2).map(|it| it.sql()).collect();
            let head =
                format!("{} {}", word.sql().to_uppercase(), head.join(" ").replace(" .", ""));
            return Err(SqlTextError::Changes(head.trim().to_owned()));
        }
    }
    Ok(())
}

/// A number needs no space after it, so `1DELETE` has a keyword.
fn keyword_in(lexeme: Lexeme) -> Lexeme {
    let Lexeme::Word(word) = lexeme else { return lexeme };
    if !word.starts_with(|first: char| first.is_ascii_digit() || first == '$') {
        return lexeme;
    }
    let mut endings = word.char_indices().map(|(at, _)| Lexeme::Word(&word[at..]));
    let is_keyword = |it: &Lexeme| it.is_any(FIRST_WORDS) || it.is_any(REFUSED) || it.is("into");
    endings.find(is_keyword).unwrap_or(lexeme)
}

/// Whether what begins at `word` leaves the database as it is.
fn only_reads(earlier: &[Lexeme], word: Lexeme, rest: &[Lexeme]) -> bool {
    let before = earlier.last().copied().unwrap_or(Lexeme::Space(""));
    let next_is = |words: &str| rest.first().is_some_and(|next| next.is_any(words));
    match word.sql().to_ascii_lowercase().as_str() {
        // These are a MERGE's, whose target has been checked.
        "insert" | "update" | "delete" if before.is("then") => true,
        "merge" if next_is("join union") => true,
        "into" => is_temporary(rest),
        "insert" | "merge" => is_temporary(after("into", after_top(rest))),
        "update" if next_is("statistics") => is_temporary(&rest[1..]),
        "update" | "delete" => {
            let target = after("from", after_top(rest));
            is_temporary(target)
                || is_alias_of_temporary(target)
                || is_with_temporary(earlier, target)
        }
        "alter" | "drop" if next_is("column constraint") => true,
        "create" | "drop" if next_is("unique clustered nonclustered columnstore index") => {
            let index = rest.iter().position(|word| word.is("index")).unwrap_or(0);
            match &rest[index..] {
                [_, _, on, table @ ..] if on.is("on") => are_temporary(table),
                _ => false,
            }
        }
        "create" | "alter" | "truncate" => next_is("table") && is_temporary(&rest[1..]),
        "drop" => next_is("table") && are_temporary(after("exists", after("if", &rest[1..]))),
        "transaction" => before.is("set"),
        "value" => !(before.is("next") && next_is("for")),
        // A WITH could give a table the name of a temporary one.
        "with" | "," => {
            !(is_temporary(rest) && matches!(name(rest).1, [a, b, ..] if a.is("as") && b.is("(")))
        }
        _ => true,
    }
}

fn after<'s, 'a>(optional: &str, words: &'s [Lexeme<'a>]) -> &'s [Lexeme<'a>] {
    words.split_first().filter(|(first, _)| first.is(optional)).map_or(words, |(_, rest)| rest)
}

fn after_top<'s, 'a>(words: &'s [Lexeme<'a>]) -> &'s [Lexeme<'a>] {
    match words {
        [top, open, _, close, rest @ ..] if top.is("top") && open.is("(") && close.is(")") => rest,
        _ => words,
    }
}

/// The last part of the name that `words` begin with, in lower case, and the words after it.
fn name<'s, 'a>(mut words: &'s [Lexeme<'a>]) -> (String, &'s [Lexeme<'a>]) {
    loop {
        match words {
            [first, rest @ ..] if first.is(".") => words = rest,
            [_, dot, rest @ ..] if dot.is(".") => words = rest,
            [last, rest @ ..] => {
                let bare = last.sql().trim_matches(['[', ']', '"']).trim_end();
                return (bare.to_lowercase(), rest);
            }
            [] => return (String::new(), words),
        }
    }
}

/// Whether `words` begin with a temporary table or a variable.
fn is_temporary(words: &[Lexeme]) -> bool {
    let (last, rest) = name(words);
    let is_variable = matches!(words.first(), Some(Lexeme::Word(it)) if it.starts_with('@'));
    last.starts_with('#') || is_variable && rest.len() + 1 == words.len()
}

fn are_temporary(mut words: &[Lexeme]) -> bool {
    while is_temporary(words) {
        match name(words).1 {
            [comma, rest @ ..] if comma.is(",") => words = rest,
            _ => return true,
        }
    }
    false
}

/// As `t` is in `t SET a = 1 FROM #totals t`.
fn is_alias_of_temporary(words: &[Lexeme]) -> bool {
    let (alias, rest) = name(words);
    if rest.len() + 1 != words.len() {
        return false;
    }
    let mut depth = 0;
    let mut is_in_from = false;
    for (index, word) in rest.iter().enumerate() {
        let word = keyword_in(*word);
        depth += i32::from(word.is_any("( case"));
        if depth > 0 {
            depth -= i32::from(word.is_any(") end"));
            continue;
        } else if word.is_any(AFTER_FROM) {
            return false;
        }
        is_in_from |= word.is("from");
        let table = &rest[index + 1..];
        if is_in_from && word.is_any("from join ,") && name(after("as", name(table).1)).0 == alias {
            return is_temporary(table);
        }
    }
    false
}

/// As in `WITH c AS (SELECT … FROM #t) DELETE FROM c`, of which `earlier` ends with the bracket.
fn is_with_temporary(earlier: &[Lexeme], target: &[Lexeme]) -> bool {
    let mut depth = 0;
    let opening = earlier.iter().rposition(|word| {
        depth += i32::from(word.is(")")) - i32::from(word.is("("));
        depth == 0
    });
    let Some(([.., with, defined, _], query)) = opening.map(|at| earlier.split_at(at)) else {
        return false;
    };
    let mut sources = (0..query.len()).filter(|at| query[*at].is_any("from join")).peekable();
    with.is("with")
        && name(&[*defined]).0 == name(target).0
        && sources.peek().is_some()
        && sources.all(|at| is_temporary(&query[at + 1..]))
}

/// SQL that is put together as it runs cannot be read here, and a bound value would become SQL.
fn check_call(words: &[Lexeme]) -> Result<(), SqlTextError> {
    let callee = match words {
        [_, equals, rest @ ..] if equals.is("=") => rest,
        _ => words,
    };
    let procedure = name(callee).0;
    if procedure == "as" || procedure.starts_with("xp_") {
        return Err(SqlTextError::Changes(format!("EXEC {procedure}")));
    }
    let is_runner = RUNNERS.split(' ').any(|runner| runner == procedure);
    if is_runner || procedure.starts_with(['(', '@']) {
        return Err(SqlTextError::Dynamic);
    }
    Ok(())
}

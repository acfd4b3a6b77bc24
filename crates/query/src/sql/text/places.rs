//! Where a Command's parameters stand, which decides whether a database can bind them.

use super::lexer::Lexeme;

/// The words that a value can follow.
const BEFORE_VALUES: &str = "select distinct all top where and or not on having in like ilike \
    escape between case when then else limit offset first next interval zone from for by is to \
    return print regexp rlike glob match div mod xor binary prior leading trailing both separator";
/// The words that can follow a value.
const AFTER_VALUES: &str = "and or as then else end when from where group having order union \
    except intersect limit offset option asc desc escape";
const AFTER_CONDITIONS: &str = ") ; and or group having order union except intersect limit";
const AFTER_SORT_KEYS: &str = ") ; , asc desc having order union limit offset option";
const CLAUSES: &str = "; select from where having order group limit offset fetch union option";
/// The functions that have FROM among their arguments.
const TAKE_FROM: &str = "extract substring trim overlay";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spot {
    Value,
    /// Inside a text.
    Text,
    /// Alone between double quotes, which make a name in most databases and a text in MySQL.
    DoubleQuoted,
    /// A whole condition. A Boolean can be bound there, but a text is meant as SQL.
    Condition,
    /// Where a text makes little sense as a value, as in `SUM({?P})` and `a = 1 {?P}`.
    Doubtful,
    /// A name, a part of one, or a piece of SQL.
    Sql,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Use<'a> {
    pub parameter: &'a str,
    pub spot: Spot,
    /// Of its lexeme.
    pub index: usize,
    /// Whether it is an item of the list after an IN, or all of that.
    pub is_listed: bool,
}

/// What has been seen within a pair of brackets.
#[derive(Clone, Copy, Default)]
struct Level<'a> {
    /// The word or the mark before the brackets.
    opener: Option<Lexeme<'a>>,
    is_sorting: bool,
    /// Among the arguments of an EXEC, which follow its name.
    is_calling: bool,
    /// A BETWEEN has yet to have its AND.
    is_in_range: bool,
    /// The last word was that AND.
    ends_range: bool,
}

impl Level<'_> {
    fn follows(self, words: &str) -> bool {
        self.opener.is_some_and(|opener| opener.is_any(words))
    }
}

pub(crate) fn uses<'a>(lexemes: &[Lexeme<'a>]) -> Vec<Use<'a>> {
    let mut found = Vec::new();
    let mut outer = Vec::new();
    // A script may begin with the bare name of a procedure.
    let mut level = Level { is_calling: true, ..Level::default() };
    let mut before = [Lexeme::Mark(";"); 2];
    for (index, &lexeme) in lexemes.iter().enumerate() {
        let spot = match lexeme {
            Lexeme::Space(_) => continue,
            Lexeme::Parameter(_) if is_part_of_name(lexemes, index) => Spot::Sql,
            Lexeme::Parameter(_) => spot_between(before, next(lexemes, index), level),
            Lexeme::Name(sql) if sql.starts_with('"') && !is_part_of_name(lexemes, index) => {
                Spot::DoubleQuoted
            }
            Lexeme::Name(_) => Spot::Sql,
            // These take a literal, and nothing else.
            _ if level.follows("openquery openrowset opendatasource") => Spot::Sql,
            _ => Spot::Text,
        };
        for parameter in lexeme.parameters() {
            let is_item = before[1].is_any("( ,") && next(lexemes, index).is_any(") ,");
            let is_listed = before[1].is("in") || is_item && level.follows("in");
            found.push(Use { parameter, spot, index, is_listed });
        }

        level.ends_range = level.is_in_range && lexeme.is("and");
        level.is_in_range = lexeme.is("between") || level.is_in_range && !level.ends_range;
        level.is_sorting = lexeme.is("by") || level.is_sorting && !lexeme.is_any(CLAUSES);
        level.is_calling =
            lexeme.is_any("exec execute") || level.is_calling && !lexeme.is_any(CLAUSES);
        if lexeme.is("(") {
            outer.push(level);
            level = Level { opener: Some(before[1]), ..Level::default() };
        } else if lexeme.is(")") {
            level = outer.pop().unwrap_or_default();
        }
        before = [before[1], lexeme];
    }
    found
}

fn next<'a>(lexemes: &[Lexeme<'a>], index: usize) -> Lexeme<'a> {
    let mut later = lexemes[index + 1..].iter().copied();
    later.find(|lexeme| !matches!(lexeme, Lexeme::Space(_))).unwrap_or(Lexeme::Mark(";"))
}

/// Whether it touches a name or a dot, as in `Sales{?Year}` and `{?Schema}.Orders`.
fn is_part_of_name(lexemes: &[Lexeme], index: usize) -> bool {
    let joins = |neighbour: Option<&Lexeme>, keywords: &str| match neighbour {
        Some(word @ Lexeme::Word(_)) => !word.is_any(keywords),
        Some(Lexeme::Parameter(_)) => true,
        other => other.is_some_and(|mark| mark.is(".")),
    };
    joins(lexemes[..index].last(), BEFORE_VALUES) || joins(lexemes.get(index + 1), AFTER_VALUES)
}

/// `before` has the two lexemes before a parameter, in order.
fn spot_between([earlier, before]: [Lexeme; 2], after: Lexeme, level: Level) -> Spot {
    let is_table = before.is_any("; join exec execute call use")
        || before.is("from") && !level.follows(TAKE_FROM) && !earlier.is("distinct");
    let is_sort_key = before.is_any("by ,") && after.is_any(AFTER_SORT_KEYS);
    let follows_operand = match before {
        Lexeme::Word(_) => !before.is_any(BEFORE_VALUES),
        Lexeme::Mark(mark) => mark == ")",
        _ => true,
    };
    let is_first_argument = |functions: &str| before.is("(") && level.follows(functions);
    let is_name = before.is("as") || is_first_argument("dateadd datediff datepart datename");
    let begins_condition = before.is_any("where having on and or not") && !level.ends_range;
    if is_table || is_name || level.is_sorting && (is_sort_key || follows_operand) {
        Spot::Sql
    } else if begins_condition && after.is_any(AFTER_CONDITIONS) {
        Spot::Condition
    } else if follows_operand && !level.is_calling
        || is_first_argument("where having on and or not sum avg min max count") && after.is(")")
    {
        Spot::Doubtful
    } else {
        Spot::Value
    }
}

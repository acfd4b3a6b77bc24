//! `$filter`. It may keep rows that the report's selection then drops, but never drops one that it
//! would keep.

use beryl_model::Comparison;
use beryl_query_model::query::{Constant, Filter, Piece, Test};

use super::metadata::{EntitySet, Property};

/// `None` where every row must come.
pub(super) fn write(
    filter: &Filter,
    set: &EntitySet,
    is_v4: bool,
    case_sensitive: bool,
) -> Option<String> {
    let inner = |member| write(member, set, is_v4, case_sensitive);
    match filter {
        Filter::All(members) => joined(members.iter().filter_map(inner).collect(), "and"),
        Filter::Any(members) => joined(members.iter().map(inner).collect::<Option<_>>()?, "or"),
        Filter::Test(term, test, outcome) => {
            let property =
                set.property(term).ok().filter(|it| it.is_filterable && !it.is_related)?;
            Tested { property, is_v4, case_sensitive }.test(test, *outcome)
        }
    }
}

fn joined(mut members: Vec<String>, word: &str) -> Option<String> {
    if members.len() < 2 {
        members.pop()
    } else {
        Some(format!("({})", members.join(&format!(" {word} "))))
    }
}

struct Tested<'a> {
    property: &'a Property,
    is_v4: bool,
    case_sensitive: bool,
}

impl Tested<'_> {
    fn path(&self) -> String {
        self.property.field.name.replace('.', "/")
    }

    fn test(&self, test: &Test, outcome: bool) -> Option<String> {
        match test {
            Test::IsNull => {
                Some(format!("{} {} null", self.path(), if outcome { "eq" } else { "ne" }))
            }
            Test::Compare(comparison, value) => {
                self.compare(if outcome { *comparison } else { comparison.negated() }, value)
            }
            Test::OneOf(values) => {
                let (comparison, word) =
                    if outcome { (Comparison::Equal, "or") } else { (Comparison::NotEqual, "and") };
                joined(
                    values
                        .iter()
                        .map(|value| self.compare(comparison, value))
                        .collect::<Option<_>>()?,
                    word,
                )
            }
            Test::Matches(pieces) if outcome => self.matches(pieces),
            Test::Matches(_) | Test::Against(..) => None,
        }
    }

    /// The property and a text, both in lower case unless case matters. Services agree on the case
    /// of ASCII only.
    fn texts(&self, text: &str) -> Option<(String, String)> {
        let folds = !self.case_sensitive && text.contains(char::is_alphabetic);
        let literal = |text: &str| format!("'{}'", text.replace('\'', "''"));
        match folds {
            _ if self.property.edm != "String" => None,
            true => text
                .is_ascii()
                .then(|| (format!("tolower({})", self.path()), literal(&text.to_lowercase()))),
            false => Some((self.path(), literal(text))),
        }
    }

    fn compare(&self, comparison: Comparison, value: &Constant) -> Option<String> {
        let word = ["eq", "gt", "ge", "lt", "le", "ne"][comparison as usize];
        let suffixed =
            |digits: &str, suffix| format!("{digits}{}", if self.is_v4 { "" } else { suffix });
        let moment = match value {
            Constant::Date(date) => format!("{date}T00:00:00"),
            _ => value.text().replace(' ', "T"),
        };
        let literal = match (self.property.edm.as_str(), value) {
            // How a service orders text, and whether it heeds case, is its own affair.
            ("String", Constant::Text(text)) if comparison == Comparison::Equal => {
                return self.texts(text).map(|(path, literal)| format!("{path} eq {literal}"));
            }
            ("Byte" | "SByte" | "Int16" | "Int32", Constant::Number(digits)) => {
                digits.parse::<i32>().ok()?.to_string()
            }
            ("Int64", Constant::Number(digits)) => {
                suffixed(&digits.parse::<i64>().ok()?.to_string(), "L")
            }
            ("Decimal", Constant::Number(digits)) => {
                suffixed(&digits.parse::<beryl_value::Decimal>().ok()?.to_string(), "M")
            }
            ("Double", Constant::Number(digits)) => {
                suffixed(&digits.parse::<f64>().ok()?.to_string(), "d")
            }
            ("Boolean", Constant::Boolean(flag)) => flag.to_string(),
            ("Date", Constant::Date(date)) => date.to_string(),
            ("TimeOfDay", Constant::Time(time)) => time.to_string(),
            ("DateTime", Constant::Date(_) | Constant::DateTime(_)) => {
                format!("datetime'{moment}'")
            }
            ("DateTimeOffset", Constant::DateTime(_)) if self.is_v4 => format!("{moment}Z"),
            ("DateTimeOffset", Constant::DateTime(_)) => format!("datetimeoffset'{moment}Z'"),
            _ => return None,
        };
        Some(format!("{} {word} {literal}", self.path()))
    }

    /// By the first run of letters in the pattern.
    fn matches(&self, pieces: &[Piece]) -> Option<String> {
        let letter =
            |piece: &Piece| if let Piece::Letter(letter) = piece { Some(*letter) } else { None };
        let start = pieces.iter().position(|piece| letter(piece).is_some())?;
        let (path, text) =
            self.texts(&pieces[start..].iter().map_while(letter).collect::<String>())?;
        Some(match (start, self.is_v4) {
            (0, true) => format!("startswith({path},{text})"),
            (0, false) => format!("startswith({path},{text}) eq true"),
            (_, true) => format!("contains({path},{text})"),
            (_, false) => format!("substringof({text},{path}) eq true"),
        })
    }
}

//! The Highlighting Expert's rules, as conditional formulas.

use beryl_model::{Color, Formula, Property, Syntax};
use beryl_value::Kind;

use super::formats::{Formatting, color};
use crate::file::{Fields, Record};

struct Rule {
    test: String,
    /// Of the font and of the background. `None` leaves the object's own.
    colors: [Option<Color>; 2],
}

impl Formatting<'_> {
    /// The first rule that a value meets decides, and it comes before any formula that the property
    /// has.
    pub fn highlights(&mut self, records: &[Record], kind: Kind) {
        let rules: Option<Vec<_>> = records
            .iter()
            .filter(|record| record.kind == 0xbf)
            .map(|record| self.rule(record.fields(), kind))
            .collect();
        let Some(rules) = rules else {
            return self.notes.left_out("Its highlighting has a comparison that is not read.");
        };
        for (index, key) in [Property::Color, Property::Background].into_iter().enumerate() {
            if rules.iter().all(|rule| rule.colors[index].is_none()) {
                continue;
            }
            let own = self
                .conditions
                .get(&key)
                .cloned()
                .unwrap_or_else(|| Formula::new("DefaultAttribute"));
            if own.syntax == Syntax::Basic {
                self.notes.left_out(
                    "Its highlighting cannot be joined to its colour formula, which is in \
                         Basic syntax.",
                );
                continue;
            }
            let otherwise = if self.conditions.contains_key(&key) {
                format!("(\n{}\n)", own.text)
            } else {
                own.text.clone()
            };
            let branch = |rule: &Rule| {
                let then = rule.colors[index]
                    .map(|Color(red, green, blue)| format!("Color({red}, {green}, {blue})"));
                format!(
                    "If {} Then {}\nElse ",
                    rule.test,
                    then.as_deref().unwrap_or("DefaultAttribute")
                )
            };
            self.conditions.insert(
                key,
                Formula { text: rules.iter().map(branch).collect::<String>() + &otherwise, ..own },
            );
        }
    }

    fn rule(&mut self, mut fields: Fields, kind: Kind) -> Option<Rule> {
        let comparison = usize::from(fields.choice());
        let [first, second] = [(); 2].map(|()| match (fields.string(), kind) {
            (text, Kind::String) => Some(format!("\"{}\"", text.replace('"', "\"\""))),
            (text, Kind::Number | Kind::Currency) => {
                text.parse::<f64>().ok().map(|number| number.to_string())
            }
            _ => None,
        });
        let test = match comparison {
            6 => format!("CurrentFieldValue In {} To {}", first?, second?),
            7 => format!("Not (CurrentFieldValue In {} To {})", first?, second?),
            _ => format!(
                "CurrentFieldValue {} {}",
                ["=", "<>", "<", "<=", ">", ">="].get(comparison)?,
                first?
            ),
        };
        let before = fields.choice();
        let colors = [fields.long(), fields.long()];
        let after = fields.choice();
        if before != 0 || after != 0 {
            self.notes.approximated(
                "Its highlighting sets colours, but not the border or the font's style.",
            );
        }
        Some(Rule {
            test,
            colors: colors.map(|number| color(number).filter(|_| number >> 24 == 0)),
        })
    }
}

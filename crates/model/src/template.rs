//! A text object as one string for a translator, and a translation of that string as runs again.

use beryl_words::{Piece, pieces};

use crate::Run;

pub(crate) struct Template<'a> {
    /// With `{Customer}` for a field, and `{style 1}` where a style begins.
    pub source: String,
    /// The styles that the text begins in, which are no part of the source.
    opening: &'a [Run],
    /// A field comes with its own format.
    placeholders: Vec<(String, &'a [Run])>,
}

impl<'a> Template<'a> {
    pub fn of(runs: &'a [Run]) -> Template<'a> {
        let styles = runs.iter().take_while(|run| matches!(run, Run::Style(_))).count();
        let (opening, runs) = runs.split_at(styles);
        let mut template = Template { source: String::new(), opening, placeholders: Vec::new() };
        let mut styles = 0;
        for unit in runs.split_inclusive(|run| !matches!(run, Run::Format(_))) {
            match unit.last() {
                Some(Run::Text(text)) => template.source.push_str(text),
                Some(Run::Field(field)) => template.add(&field.label(), unit, runs),
                Some(Run::Style(_)) => {
                    styles += 1;
                    template.add(&format!("style {styles}"), unit, runs);
                }
                Some(Run::Format(_)) | None => {}
            }
        }
        template
    }

    /// A name is numbered if it would also stand for something else, or is typed in the text.
    fn add(&mut self, label: &str, unit: &'a [Run], runs: &[Run]) {
        let label = label.replace(['{', '}'], "");
        let is_free = |name: &String| {
            let braced = format!("{{{name}}}");
            let is_typed = |run: &Run| matches!(run, Run::Text(text) if text.contains(&braced));
            self.placeholders.iter().all(|(other, runs)| other != name || *runs == unit)
                && !runs.iter().any(is_typed)
        };
        let numbered = (2..).map(|number| format!("{label} {number}"));
        let name = [label.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        self.source.push_str(&format!("{{{name}}}"));
        self.placeholders.push((name, unit));
    }

    pub fn runs(&self, translation: &str) -> Vec<Run> {
        let mut runs = self.opening.to_vec();
        for piece in pieces(translation) {
            match piece {
                Piece::Text(text) => runs.push(Run::Text(text.to_owned())),
                Piece::Placeholder(name) => {
                    match self.placeholders.iter().find(|(known, _)| known == name) {
                        Some((_, unit)) => runs.extend_from_slice(unit),
                        None => runs.push(Run::Text(format!("{{{name}}}"))),
                    }
                }
            }
        }
        runs
    }
}

//! Fills in the names of a run's files, and the subjects and texts of their messages.

use beryl_value::Value;

use super::names::{self, Taken};
use super::pattern::{Pattern, Source};
use super::wanted::{Found, Wanted};
use super::{Burst, some_of};

const LONGEST_SUBJECT: usize = 250;

/// What a message says.
#[derive(Default)]
pub struct Wording {
    /// On one line.
    pub subject: String,
    pub text: String,
}

fn one_line(subject: &str) -> String {
    let breaks = |letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}');
    subject.replace(breaks, " ").trim().chars().take(LONGEST_SUBJECT).collect()
}

impl Burst {
    fn value(&self, source: &Source, file: usize) -> Value {
        let now = self.results.surroundings().now;
        match source {
            Source::Report => self.order.wishes.report_name.as_str().into(),
            Source::Group => self.plan.files[file].label().into(),
            Source::Number => Value::Number(file as f64 + 1.0),
            Source::Date => Value::Date(now.date),
            Source::Time => Value::Time(now.time),
            Source::Alert => self.parts[file].alert.as_deref().unwrap_or_default().into(),
            Source::Field(field) => self.values[field][file].value.clone(),
        }
    }

    fn in_words(&self, pattern: &Pattern, file: usize) -> String {
        let locale = self.results.locale_of(self.parts[file].group);
        pattern.fill(|it| it.in_words(&self.value(&it.source, file), locale))
    }

    /// Of the message that has one file. In a burst its subject always tells it from the others.
    pub fn wording(&self, file: usize) -> Wording {
        let mut subject = self.in_words(&self.order.subject, file);
        if self.order.wishes.bursts && !self.order.differs_by_file(&self.order.subject) {
            subject = format!("{subject}: {}", self.plan.files[file].label());
        }
        Wording { subject: one_line(&subject), text: self.in_words(&self.order.message, file) }
    }

    /// Of the message that has all the files, of which there must be some. What would differ between
    /// them is left out, and the subject is then `title`.
    pub fn wording_of_all(&self, title: &str) -> Wording {
        let common =
            |pattern| (!self.order.differs_by_file(pattern)).then(|| self.in_words(pattern, 0));
        Wording {
            subject: one_line(common(&self.order.subject).as_deref().unwrap_or(title)),
            text: common(&self.order.message).unwrap_or_default(),
        }
    }

    pub(super) fn name_files(&mut self) {
        let locale = self.results.surroundings().locale;
        let extension = self.order.wishes.options.format.info().extension;
        let mut taken = Taken::default();
        let mut numbered = Vec::new();
        for file in 0..self.parts.len() {
            let path = names::path(&self.order.name, |it| {
                it.for_a_name(&self.value(&it.source, file), locale)
            });
            let free = taken.claim(&path);
            let name = format!("{free}.{extension}");
            numbered.extend((free != path).then(|| name.clone()));
            self.plan.files[file].name = name;
        }
        let of_names = some_of(&numbered)
            .map(|names| format!("Some files would share a name, so they are numbered: {names}."));
        let of_fields: Vec<String> =
            self.order.wanted.iter().flat_map(|it| self.doubts(it)).collect();
        self.plan.warnings.extend(of_fields.into_iter().chain(of_names));
    }

    /// Where a placeholder has no value, or more than one.
    fn doubts(&self, wanted: &Wanted) -> impl Iterator<Item = String> {
        let field = wanted.field();
        let place = |is_so: fn(&Found) -> bool| {
            let files =
                self.plan.files.iter().zip(&self.values[field]).filter(|(_, found)| is_so(found));
            let labels =
                some_of(&files.map(|(file, _)| file.label().to_owned()).collect::<Vec<_>>())?;
            Some(if self.order.wishes.bursts { labels } else { "the report".to_owned() })
        };
        let several = place(|found| found.varies).map(|place| {
            format!("{field} has several values in {place}. The first record's is used.")
        });
        let blank = place(|found| is_blank(&found.value))
            .map(|place| format!("{field} is blank in {place}."));
        several.into_iter().chain(blank)
    }
}

fn is_blank(value: &Value) -> bool {
    value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty())
}

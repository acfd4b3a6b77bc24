//! One language's messages, each found by its English.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::OnceLock;

use crate::po::{self, PoError};
use crate::{Language, fill};

/// A message that it lacks stays in English.
#[derive(Debug, Default)]
pub struct Catalogue {
    language: Language,
    /// Each message's forms, by its context and its English.
    messages: BTreeMap<String, BTreeMap<String, Vec<String>>>,
}

impl Catalogue {
    pub fn english() -> &'static Catalogue {
        static EMPTY: Catalogue =
            Catalogue { language: Language::English, messages: BTreeMap::new() };
        &EMPTY
    }

    /// What Beryl prints in reports. A program that never calls this is linked without them.
    pub fn printed(language: Language) -> &'static Catalogue {
        static READ: [OnceLock<Catalogue>; Language::ALL.len()] =
            [const { OnceLock::new() }; Language::ALL.len()];
        let file = match language {
            Language::English => return Catalogue::english(),
            Language::German => include_str!("../printed/de.po"),
            Language::French => include_str!("../printed/fr.po"),
            Language::Spanish => include_str!("../printed/es.po"),
            Language::Portuguese => include_str!("../printed/pt.po"),
            Language::Italian => include_str!("../printed/it.po"),
            Language::Dutch => include_str!("../printed/nl.po"),
        };
        // A test reads each of the files.
        READ[language as usize].get_or_init(|| Catalogue::read(language, file).unwrap_or_default())
    }

    /// From a gettext PO file.
    pub fn read(language: Language, file: &str) -> Result<Catalogue, PoError> {
        let mut catalogue = Catalogue { language, messages: BTreeMap::new() };
        for entry in po::read(file)?.entries {
            if !entry.is_fuzzy && entry.forms.iter().all(|form| !form.is_empty()) {
                let context = catalogue.messages.entry(entry.context).or_default();
                context.insert(entry.source, entry.forms);
            }
        }
        Ok(catalogue)
    }

    pub fn language(&self) -> Language {
        self.language
    }

    fn form(&self, context: &str, english: &str, form: usize) -> Option<&str> {
        self.messages.get(context)?.get(english)?.get(form).map(String::as_str)
    }

    pub fn find(&self, context: &str, english: &str) -> Option<&str> {
        self.form(context, english, 0)
    }

    pub fn text<'a>(&'a self, english: &'a str) -> &'a str {
        self.find("", english).unwrap_or(english)
    }

    /// A message with its placeholders filled in.
    pub fn fill(&self, english: &str, values: &[(&str, &dyn Display)]) -> String {
        fill(self.text(english), values)
    }

    /// The form that suits a count, which fills `{count}`.
    pub fn plural(
        &self,
        one: &str,
        several: &str,
        count: usize,
        values: &[(&str, &dyn Display)],
    ) -> String {
        let own = self.form("", one, self.language.plural_form(count as u64));
        let form = own.unwrap_or(if count == 1 { one } else { several });
        fill(form, &[values, &[("count", &count)]].concat())
    }
}

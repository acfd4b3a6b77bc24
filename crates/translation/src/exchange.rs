//! One language's translations as a gettext PO file, and back.

use std::collections::HashSet;
use std::sync::Arc;

use beryl_model::{LanguageTag, Mismatch, ParseError, Report, ReportLocale, Translation};
use beryl_words::placeholders;
use beryl_words::po::{self, Entry, PoError};

use crate::status::quote;
use crate::{Status, Text, statuses, texts};

const MOST_BYTES: usize = 32 << 20;

#[derive(Debug, thiserror::Error)]
pub enum ImportError {
    #[error("the file is larger than {} MB, the limit for translations", MOST_BYTES >> 20)]
    TooLarge,
    #[error("the file is not in UTF-8; save it with that encoding")]
    Encoding,
    #[error(transparent)]
    Syntax(#[from] PoError),
    #[error("the file has no texts")]
    Empty,
    #[error("the file's header does not say its Language")]
    NoLanguage,
    #[error("in the file's header, {0}")]
    Language(#[from] ParseError),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Imported {
    pub language: LanguageTag,
    /// How many translations were taken.
    pub count: usize,
    /// A sentence for each that will not print.
    pub warnings: Vec<String>,
}

/// Every text of the report, with its translation if it has one.
pub fn export(report: &Report, language: &LanguageTag) -> String {
    let texts = texts(report);
    let statuses = statuses(report, language, &texts);
    let translations = report.languages.translations.get(language);
    let entry = |(text, status): (Text, Status)| {
        let mut notes = vec![format!("{}: {}", text.role, text.places.join(", "))];
        if !placeholders(&text.source).is_empty() {
            notes.push("Keep each name in braces as it is. It can move.".to_owned());
        }
        if let Status::Provided(usual) = status {
            notes.push(format!("If this is left empty, it prints as: {usual}"));
        }
        let own = translations.and_then(|all| all.get(&text.source)).cloned().unwrap_or_default();
        Entry {
            notes,
            is_fuzzy: own.made_for.is_some(),
            earlier_source: own.made_for.filter(|it| *it != text.source).unwrap_or_default(),
            source: text.source,
            forms: vec![own.text],
            ..Entry::default()
        }
    };
    let headers = [
        ("Project-Id-Version", report.properties.title.as_str()),
        ("Language", language.as_str()),
        ("MIME-Version", "1.0"),
        ("Content-Type", "text/plain; charset=UTF-8"),
        ("Content-Transfer-Encoding", "8bit"),
        ("X-Source-Language", &report.written_language()),
    ]
    .map(|(name, value)| (name.to_owned(), value.to_owned()));
    let entries = texts.into_iter().zip(statuses).map(entry).collect();
    po::File { headers: headers.into(), entries }.to_string()
}

/// Takes the file's translations. A text that it leaves empty keeps the one that it has.
pub fn import(report: &mut Report, bytes: &[u8]) -> Result<Imported, ImportError> {
    if bytes.len() > MOST_BYTES {
        return Err(ImportError::TooLarge);
    }
    let file = po::read(str::from_utf8(bytes).map_err(|_| ImportError::Encoding)?)?;
    if file.entries.is_empty() {
        return Err(ImportError::Empty);
    }
    let language = language_of(report, file.header("Language").ok_or(ImportError::NoLanguage)?)?;
    let known: HashSet<String> = texts(report).into_iter().map(|text| text.source).collect();
    let translations = report.languages.translations.entry(language.clone()).or_default();
    let translations = Arc::make_mut(translations);

    let mut imported = Imported { language, count: 0, warnings: Vec::new() };
    for Entry { source, forms, is_fuzzy, earlier_source, .. } in file.entries {
        let source = source.trim().to_owned();
        let mut translation = Translation::new(forms.first().map_or("", String::as_str));
        if translation.text.is_empty() {
            continue;
        }
        let quoted = quote(&source);
        if let Some(mismatch) = Mismatch::find(&source, &translation.text) {
            imported
                .warnings
                .push(format!("The translation of {quoted} cannot print: {mismatch}."));
        } else if !known.contains(&source) {
            imported.warnings.push(format!("{quoted} is not among the report's texts."));
        } else if is_fuzzy {
            imported.warnings.push(format!("The translation of {quoted} is still to be checked."));
        }
        if is_fuzzy {
            let earlier = if earlier_source.is_empty() { &source } else { &earlier_source };
            translation.made_for = Some(earlier.clone());
        }
        translations.insert(source, translation);
        imported.count += 1;
    }
    Ok(imported)
}

/// Translators' tools turn `de` into `de_DE`, which must not begin a second language.
fn language_of(report: &Report, header: &str) -> Result<LanguageTag, ParseError> {
    let named: LanguageTag = header.parse()?;
    let locale: ReportLocale = named.locale();
    let whole = LanguageTag::language_of(locale);
    let is_usual = whole.locale() == locale && !report.languages.translations.contains_key(&named);
    Ok(if is_usual { whole } else { named })
}

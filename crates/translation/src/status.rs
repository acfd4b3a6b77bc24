//! How each text stands in a language, and the warning about those that would print untranslated.

use std::sync::Arc;

use beryl_model::{
    DATE_PATTERN, LanguageTag, Languages, Mismatch, Place, PrintLocale, Problem, Report,
    ReportLocale, Translator,
};

use crate::Text;

/// How many texts a warning quotes, and how much of each.
const QUOTED: usize = 3;
const QUOTED_LETTERS: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Translated,
    /// It needs no translation of its own, and prints as this.
    Provided(String),
    Missing,
    /// Its translation was made for this text, and waits to be checked.
    Outdated(String),
    Faulty(Mismatch),
}

impl Status {
    pub fn needs_work(&self) -> bool {
        !matches!(self, Status::Translated | Status::Provided(_))
    }
}

/// One for each text.
pub fn statuses(report: &Report, language: &LanguageTag, texts: &[Text]) -> Vec<Status> {
    let locale = language.locale();
    let own = report.languages.translations.get(language);
    // What would print without this language's own translations.
    let mut others = Languages::default();
    let whole = report.languages.translations.get_key_value(&LanguageTag::language_of(locale));
    let whole = whole.filter(|(tag, _)| *tag != language);
    others.translations.extend(whole.map(|(tag, all)| (tag.clone(), all.clone())));
    let printing = PrintLocale::new(report, Some(locale), Arc::new(others));
    let is_written = report.written_language() == locale.language();

    let status = |Text { source, role, .. }: &Text| {
        let translation = own.and_then(|all| all.get(source)).filter(|it| !it.text.is_empty());
        let Some(translation) = translation else {
            let can_stay = is_written || *role == DATE_PATTERN && printing.suits_pattern(source);
            let provided = printing.find(source, role).or(can_stay.then(|| source.clone()));
            return provided.map_or(Status::Missing, Status::Provided);
        };
        match (&translation.made_for, Mismatch::find(source, &translation.text)) {
            (_, Some(mismatch)) => Status::Faulty(mismatch),
            (Some(earlier), None) => Status::Outdated(earlier.clone()),
            (None, None) => Status::Translated,
        }
    };
    texts.iter().map(status).collect()
}

pub(crate) fn quote(source: &str) -> String {
    let start: String = source.chars().take(QUOTED_LETTERS).collect();
    let more = if start.len() < source.len() { "…" } else { "" };
    format!("“{}{more}”", start.replace('\n', " "))
}

/// For a locale that the report prints in.
pub fn warning(report: &Report, locale: ReportLocale, texts: &[Text]) -> Option<Problem> {
    let whole = LanguageTag::language_of(locale);
    let own = LanguageTag::only(locale);
    let has_own = report.languages.translations.contains_key(&own);
    let language = if has_own { &own } else { &whole };

    let described = |(text, status): (&Text, Status)| match status {
        Status::Translated | Status::Provided(_) => None,
        Status::Missing => Some(quote(&text.source)),
        Status::Outdated(_) => Some(format!("{} (to be checked)", quote(&text.source))),
        Status::Faulty(mismatch) => Some(format!("{} ({mismatch})", quote(&text.source))),
    };
    let mut lacking: Vec<_> = texts.iter().zip(statuses(report, language, texts)).collect();
    // A translation that is there and does not print is the greater surprise.
    lacking.sort_by_key(|(_, status)| *status == Status::Missing);
    let lacking: Vec<_> = lacking.into_iter().filter_map(described).collect();
    let name = language.name();
    let quoted = lacking[..lacking.len().min(QUOTED)].join(", ");
    let message = match lacking.len() {
        0 => return None,
        1 => format!("1 text prints untranslated in {name}: {quoted}."),
        count if count <= QUOTED => {
            format!("{count} texts print untranslated in {name}: {quoted}.")
        }
        count => format!("{count} texts print untranslated in {name}, such as {quoted}."),
    };
    let hint = "See Report, Languages, or `beryl translations`.";
    Some(Problem::warning(Place::Report, message).with_hint(hint))
}

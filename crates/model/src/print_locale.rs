//! The locale that something prints in: its marks, Beryl's words, and the report's translations.

use std::ops::Deref;
use std::sync::Arc;

use beryl_value::Locale;
use beryl_words::{Catalogue, Language, Piece, fill, pieces, placeholders};

use crate::DocumentProperties;
use crate::translator::DATE_PATTERN;
use crate::{Format, Languages, Report, ReportLocale, Translator};

/// Symbols that several currencies share, with what tells each apart abroad.
const SHARED_SYMBOLS: [(&str, &str); 10] = [
    ("en_US", "US$"),
    ("en_AU", "A$"),
    ("en_CA", "CA$"),
    ("fr_CA", "CA$"),
    ("es_MX", "MX$"),
    ("da_DK", "DKK"),
    ("nb_NO", "NOK"),
    ("sv_SE", "SEK"),
    ("ja_JP", "JP¥"),
    ("zh_CN", "CN¥"),
];

/// Tells a [`PrintLocale`] from the others of one report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocaleKey {
    locale: &'static str,
    is_asked: bool,
}

/// As a [`Locale`], it has the currency of the report's own.
#[derive(Debug)]
pub struct PrintLocale {
    written: Locale<'static>,
    pub locale: ReportLocale,
    /// The report's own.
    pub own: ReportLocale,
    /// A caller, a reader or a formula has named it.
    pub is_asked: bool,
    /// The main report's.
    pub languages: Arc<Languages>,
    /// For a screen reader, such as `de-DE`.
    pub language_tag: String,
    words: &'static Catalogue,
    has_translations: bool,
}

impl Deref for PrintLocale {
    type Target = Locale<'static>;

    fn deref(&self) -> &Locale<'static> {
        &self.written
    }
}

impl PrintLocale {
    /// For a report or a subreport, in the locale that was asked for or else in its own.
    pub fn new(
        report: &Report,
        asked: Option<ReportLocale>,
        languages: Arc<Languages>,
    ) -> PrintLocale {
        let own = report.options.locale;
        let locale = asked.unwrap_or(own);
        let is_local = asked.is_some() || report.options.local_words;
        let language = Language::of(locale.0.tag).filter(|_| is_local).unwrap_or_default();
        let has_translations = languages.serving(locale).next().is_some();
        PrintLocale {
            written: with_currency(locale, own),
            locale,
            own,
            is_asked: asked.is_some(),
            languages,
            language_tag: report.language_in(locale),
            words: Catalogue::printed(language),
            has_translations,
        }
    }

    /// Whether a formula may give other text than it did while the records were read.
    pub fn rewords_formulas(&self) -> bool {
        self.is_asked || self.has_translations
    }

    /// Whether everything prints as it is written.
    pub fn is_plain(&self) -> bool {
        !self.rewords_formulas() && self.words.language() == Language::English
    }

    pub fn key(&self) -> LocaleKey {
        LocaleKey { locale: self.locale.0.tag, is_asked: self.is_asked }
    }

    /// A usual pattern becomes this locale's, and so do the words that a wizard put before it.
    fn date_pattern(&self, pattern: &str) -> Option<String> {
        let usual = |pattern: &str| {
            let own = usual_patterns(self.own.0).into_iter().zip(usual_patterns(self));
            let long = (Locale::EN_US.long_date_pattern, self.long_date_pattern);
            own.chain([long]).find(|(own, _)| *own == pattern).map(|(_, local)| local)
        };
        match pattern.strip_prefix('\'').and_then(|rest| rest.split_once("' ")) {
            Some((words, rest)) => {
                let words = self.words.find(STOCK, words)?;
                Some(format!("'{words}' {}", usual(rest).unwrap_or(rest)))
            }
            None => usual(pattern).filter(|_| self.locale != self.own).map(str::to_owned),
        }
    }

    /// Whether a date pattern reads rightly here with no translation.
    pub fn suits_pattern(&self, pattern: &str) -> bool {
        let has_order = pattern.contains('d') && pattern.contains('M') && !pattern.starts_with('y');
        self.date_pattern(pattern).is_some() || !has_order && !pattern.contains('\'')
    }
}

impl Translator for PrintLocale {
    fn find(&self, source: &str, role: &'static str) -> Option<String> {
        match self.languages.find(self.locale, source) {
            Some(translation) => Some(translation.to_owned()),
            None if role == DATE_PATTERN => self.date_pattern(source),
            None => stock_text(self.words, source),
        }
    }

    fn words(&self) -> &'static Catalogue {
        self.words
    }

    fn translate_format(&self, format: &mut Format) {
        crate::translator::translate_words(self, format);
        // One mark of the author's beside one of this locale's could be the same mark twice.
        if format.decimal_mark.is_empty() != format.thousands_mark.is_empty() {
            for (mark, own) in [
                (&mut format.decimal_mark, self.own.0.decimal_mark),
                (&mut format.thousands_mark, self.own.0.thousands_mark),
            ] {
                if mark.is_empty() {
                    own.clone_into(mark);
                }
            }
        }
    }
}

fn usual_patterns<'a>(locale: &Locale<'a>) -> [&'a str; 4] {
    [locale.date_pattern, locale.long_date_pattern, locale.time_pattern, locale.date_time_pattern]
}

/// The context, in the catalogues, of the texts that the designer writes into reports.
const STOCK: &str = "stock";

/// Beryl's own translation of a text such as `Grand total` or `Total {Group #1 Name}`.
fn stock_text(words: &Catalogue, source: &str) -> Option<String> {
    let mut numbered = String::new();
    let mut numbers = Vec::new();
    for piece in pieces(source) {
        match piece {
            Piece::Text(text) => numbered.push_str(text),
            Piece::Placeholder(_) => {
                numbers.push((numbers.len() + 1).to_string());
                numbered.push_str(&format!("{{{}}}", numbers.len()));
            }
        }
    }
    let names: Vec<_> = placeholders(source).iter().map(|name| format!("{{{name}}}")).collect();
    let values: Vec<_> =
        numbers.iter().zip(&names).map(|(number, name)| (number.as_str(), name as _)).collect();
    Some(fill(words.find(STOCK, &numbered)?, &values))
}

/// A locale that writes another's currency, so that an amount is not taken for the reader's own.
fn with_currency(locale: ReportLocale, own: ReportLocale) -> Locale<'static> {
    if locale == own {
        return *own.0;
    }
    let region = |locale: ReportLocale| locale.0.tag.split('_').next_back();
    let is_understood =
        region(locale) == region(own) || own.0.tag == "en_US" && locale.0.currency_symbol != "$";
    let distinct = SHARED_SYMBOLS.iter().find(|(tag, _)| *tag == own.0.tag && !is_understood);
    let currency_symbol = distinct.map_or(own.0.currency_symbol, |(_, symbol)| symbol);
    let needs_gap =
        locale.0.currency_gap.is_empty() && currency_symbol.ends_with(char::is_alphabetic);
    let currency_gap = if needs_gap { "\u{a0}" } else { locale.0.currency_gap };
    Locale { currency_symbol, currency_gap, ..*locale.0 }
}

impl Report {
    /// With its title translated.
    pub fn properties_in(&self, locale: &PrintLocale) -> DocumentProperties {
        let title = locale.translate(&self.properties.title, "Report title");
        DocumentProperties { title, ..self.properties.clone() }
    }
}

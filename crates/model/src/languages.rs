//! The translations of a report's texts, and the locale that it is asked to print in.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::sync::Arc;

use beryl_words::placeholders;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Parameter, ValueList};
use crate::{ParseError, Report, ReportLocale, is_default};

#[rustfmt::skip]
const OWN_NAMES: &[(&str, &str)] = &[
    ("cs", "Čeština"), ("da", "Dansk"), ("de", "Deutsch"), ("el", "Ελληνικά"),
    ("en", "English"), ("es", "Español"), ("fi", "Suomi"), ("fr", "Français"),
    ("id", "Indonesia"), ("it", "Italiano"), ("ja", "日本語"), ("ko", "한국어"),
    ("nb", "Norsk bokmål"), ("nl", "Nederlands"), ("pl", "Polski"), ("pt", "Português"),
    ("ro", "Română"), ("ru", "Русский"), ("sv", "Svenska"), ("tr", "Türkçe"),
    ("uk", "Українська"), ("vi", "Tiếng Việt"), ("zh", "中文"),
];

/// The main report's serve its subreports too.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Languages {
    /// The locale to print in. The report's own still selects, sorts and reads, and gives the
    /// currency.
    #[serde(skip_serializing_if = "is_default")]
    pub print_in: Option<ReportLocale>,
    /// The viewer prints it in the locale of the reader's browser.
    #[serde(skip_serializing_if = "is_default")]
    pub follow_reader: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub translations: BTreeMap<LanguageTag, Arc<Translations>>,
}

/// By the text as it is written, with each of its fields as a name in braces.
pub type Translations = BTreeMap<String, Translation>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Translation {
    pub text: String,
    /// The text that it was made for, while it waits to be checked. It does not print until then.
    #[serde(default, skip_serializing_if = "is_default")]
    pub made_for: Option<String>,
}

/// A language, such as `pt`, or one locale of it, such as `pt_BR`.
#[derive(
    Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(try_from = "String")]
pub struct LanguageTag(String);

/// How a translation's placeholders differ from its text's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Mismatch {
    #[error("it lacks {{{0}}}")]
    Lost(String),
    #[error("it has {{{0}}}, which the text does not")]
    Invented(String),
}

impl Mismatch {
    pub fn find(source: &str, translation: &str) -> Option<Mismatch> {
        let wanted = placeholders(source);
        let given = placeholders(translation);
        let invented = given.iter().find(|name| !wanted.contains(name));
        let lost = wanted.iter().find(|name| !given.contains(name));
        let invented = invented.map(|name| Mismatch::Invented((*name).to_owned()));
        invented.or(lost.map(|name| Mismatch::Lost((*name).to_owned())))
    }
}

impl Translation {
    pub fn new(text: &str) -> Translation {
        Translation { text: text.trim().to_owned(), made_for: None }
    }

    fn can_print(&self, source: &str) -> bool {
        !self.text.is_empty()
            && self.made_for.is_none()
            && Mismatch::find(source, &self.text).is_none()
    }
}

impl LanguageTag {
    /// The whole language of a locale.
    pub fn language_of(locale: ReportLocale) -> LanguageTag {
        LanguageTag(locale.language().to_owned())
    }

    pub fn only(locale: ReportLocale) -> LanguageTag {
        LanguageTag(locale.into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// For a language, its usual locale.
    pub fn locale(&self) -> ReportLocale {
        self.0.parse().unwrap_or_default()
    }

    /// In English: `Portuguese`, or `Portuguese (Brazil)`.
    pub fn name(&self) -> &'static str {
        let name = self.locale().0.name;
        if self.0.contains('_') { name } else { name.split(" (").next().unwrap_or(name) }
    }

    /// In the language itself: `Português`, or `Português (BR)`.
    pub fn own_name(&self) -> String {
        let language = self.locale().language();
        let name = OWN_NAMES.iter().find(|(code, _)| *code == language).map_or(language, |it| it.1);
        self.0.split_once('_').map_or(name.to_owned(), |(_, region)| format!("{name} ({region})"))
    }
}

impl FromStr for LanguageTag {
    type Err = ParseError;

    fn from_str(tag: &str) -> Result<LanguageTag, ParseError> {
        let locale = tag.parse()?;
        Ok(match tag.contains(['-', '_']) {
            true => LanguageTag::only(locale),
            false => LanguageTag::language_of(locale),
        })
    }
}

impl TryFrom<String> for LanguageTag {
    type Error = ParseError;

    fn try_from(tag: String) -> Result<LanguageTag, ParseError> {
        tag.parse()
    }
}

impl Languages {
    /// The locale's own translations, and then its language's.
    pub fn serving(&self, locale: ReportLocale) -> impl Iterator<Item = &Translations> {
        let tags = [locale.0.tag, locale.language()];
        let with_tag = |tag| self.translations.iter().find(|(known, _)| known.0 == tag);
        tags.into_iter().filter_map(with_tag).map(|(_, translations)| &**translations)
    }

    /// A text's translation, if it has one that is fit to print.
    pub fn find(&self, locale: ReportLocale, source: &str) -> Option<&str> {
        let mut found = self.serving(locale).filter_map(|translations| translations.get(source));
        found.find(|translation| translation.can_print(source)).map(|found| found.text.as_str())
    }
}

impl Report {
    /// Asks for it to print in a locale, such as `de_DE`, `de-DE` or `de`. A group whose formula
    /// gives a locale keeps that.
    pub fn print_in(&mut self, tag: &str) -> Result<(), ParseError> {
        self.languages.print_in = Some(tag.parse()?);
        Ok(())
    }

    /// The language that its texts are written in, such as `en`.
    pub fn written_language(&self) -> String {
        let tag = self.properties.language_tag().unwrap_or(self.options.locale.language());
        tag.split('-').next().unwrap_or_default().to_lowercase()
    }

    /// The locale that it prints in, outside the groups that have their own.
    pub fn printing_locale(&self) -> ReportLocale {
        self.languages.print_in.unwrap_or(self.options.locale)
    }

    /// For what is shown around the pages, such as a parameter's prompt.
    pub fn in_printing_language(&self, text: &str) -> String {
        self.languages.find(self.printing_locale(), text.trim()).unwrap_or(text).to_owned()
    }

    /// A parameter as its reader is asked for it.
    pub fn as_prompted(&self, parameter: &Parameter) -> Parameter {
        let mut asked = parameter.clone();
        asked.prompt = self.in_printing_language(parameter.label());
        if let Some(ValueList::Static(listed)) = &mut asked.list {
            for item in listed {
                item.description = self.in_printing_language(&item.description);
            }
        }
        asked
    }

    /// Whether its texts are written in a locale's language, or translated into it.
    pub fn speaks(&self, locale: ReportLocale) -> bool {
        self.written_language() == locale.language()
            || self.languages.serving(locale).next().is_some()
    }

    /// The tag by which a screen reader picks its voice, for what prints in a locale.
    pub fn language_in(&self, locale: ReportLocale) -> String {
        let is_translated = self.languages.serving(locale).next().is_some();
        let tag = match self.properties.language_tag() {
            Some(written) if locale == self.options.locale && !is_translated => written,
            _ => locale.0.tag,
        };
        tag.replace('_', "-")
    }

    /// For a browser's languages, most wanted first. A report that has translations keeps to them.
    pub fn locale_for_reader(&self, wanted: &[String]) -> Option<ReportLocale> {
        let Languages { follow_reader, translations, .. } = &self.languages;
        let has_translations = !translations.is_empty();
        let spoken = |tag: &String| {
            let locale = ReportLocale::nearest(tag)?;
            if !has_translations || self.speaks(locale) {
                return Some(locale);
            }
            let mut others = translations.keys().map(LanguageTag::locale);
            others.find(|other| other.language() == locale.language())
        };
        wanted.iter().filter(|_| *follow_reader).find_map(spoken)
    }
}

//! A report's locale, which its file names by a tag.

use std::hash::{Hash, Hasher};
use std::str::FromStr;

use beryl_value::{LOCALES, Locale};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::ParseError;

/// Such as `en_US` or `de_DE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
pub struct ReportLocale(#[serde(skip)] pub &'static Locale<'static>);

impl Default for ReportLocale {
    fn default() -> ReportLocale {
        ReportLocale(&Locale::EN_US)
    }
}

impl ReportLocale {
    /// Such as `de`.
    pub fn language(self) -> &'static str {
        self.0.tag.split('_').next().unwrap_or_default()
    }

    /// For a browser's tag such as `de-AT`, which may be of a region that Beryl does not have.
    pub fn nearest(tag: &str) -> Option<ReportLocale> {
        let language = tag.split('-').next()?.to_lowercase();
        let at_home = || Locale::find(&format!("{language}_{language}"));
        let elsewhere = || LOCALES.iter().find(|it| it.tag.split('_').next() == Some(&language));
        Locale::find(tag).or_else(at_home).or_else(elsewhere).map(ReportLocale)
    }
}

/// Takes a locale, or a language alone for its usual locale.
impl FromStr for ReportLocale {
    type Err = ParseError;

    fn from_str(tag: &str) -> Result<ReportLocale, ParseError> {
        let tag = tag.trim();
        match tag.contains(['-', '_']) {
            true => Locale::find(tag).map(ReportLocale),
            false => ReportLocale::nearest(tag),
        }
        .ok_or_else(|| ParseError::Locale(tag.chars().take(40).collect()))
    }
}

impl Hash for ReportLocale {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.tag.hash(state);
    }
}

impl TryFrom<String> for ReportLocale {
    type Error = ParseError;

    fn try_from(tag: String) -> Result<ReportLocale, ParseError> {
        Locale::find(&tag).map(ReportLocale).ok_or(ParseError::Locale(tag))
    }
}

impl From<ReportLocale> for String {
    fn from(locale: ReportLocale) -> String {
        locale.0.tag.to_owned()
    }
}

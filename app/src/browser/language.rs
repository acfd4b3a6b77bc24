//! The language of the app's own words. Its catalogue is fetched, so nobody downloads another's.
//!
//! A view reads its words as it is made, so a language is loaded before the views that speak it.

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use beryl_model::ReportLocale;
use beryl_value::Locale;
use beryl_words::{Catalogue, Language};
use leptos::prelude::*;

use super::files;

thread_local! {
    static WORDS: Cell<&'static Catalogue> = Cell::new(Catalogue::english());
    static LOCALE: Cell<ReportLocale> = Cell::default();
    /// Each stays for as long as the page does, so that its words can be lent to views.
    static LOADED: RefCell<Vec<&'static Catalogue>> = RefCell::new(vec![Catalogue::english()]);
}

/// A message in the app's language. `public/languages` has each one that is named here.
pub fn t(english: &str) -> &str {
    WORDS.get().text(english)
}

/// The same, with its placeholders filled in.
pub fn t_with(english: &str, values: &[(&str, &dyn Display)]) -> String {
    WORDS.get().fill(english, values)
}

/// The form that suits a count, which fills `{count}`.
pub fn t_count(one: &str, several: &str, count: usize) -> String {
    WORDS.get().plural(one, several, count, &[])
}

/// For the numbers and dates among those words.
pub fn locale() -> &'static Locale<'static> {
    LOCALE.get().0
}

/// The reader's, most wanted first.
pub fn wanted() -> Vec<String> {
    window().navigator().languages().iter().filter_map(|tag| tag.as_string()).collect()
}

/// Turns to a locale's language or, if Beryl lacks that, to the first of the reader's that it has.
/// It is English if the catalogue cannot be fetched.
pub async fn speak(asked: Option<ReportLocale>) {
    let readers = wanted().into_iter().filter_map(|tag| ReportLocale::nearest(&tag));
    let with_language = |locale: ReportLocale| Some((locale, Language::of(locale.0.tag)?));
    let chosen = asked.into_iter().chain(readers).find_map(with_language);
    let (locale, language) = chosen.unwrap_or_default();
    let (locale, words) = match catalogue(language).await {
        Some(words) => (locale, words),
        None => (ReportLocale::default(), Catalogue::english()),
    };
    WORDS.set(words);
    LOCALE.set(locale);
    if let Some(root) = document().document_element() {
        root.set_attribute("lang", words.language().code()).ok();
    }
}

async fn catalogue(language: Language) -> Option<&'static Catalogue> {
    let is_it = |known: &&Catalogue| known.language() == language;
    if let Some(known) = LOADED.with_borrow(|all| all.iter().copied().find(is_it)) {
        return Some(known);
    }
    let file = files::fetch(&format!("languages/{}.po", language.code())).await.ok()?;
    let text = String::from_utf8(files::bytes(&file.blob).await?).ok()?;
    let words: &Catalogue = Box::leak(Box::new(Catalogue::read(language, &text).ok()?));
    LOADED.with_borrow_mut(|all| all.push(words));
    Some(words)
}

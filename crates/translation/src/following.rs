//! Keeps translations with their texts as a report is edited.

use std::collections::HashSet;
use std::sync::Arc;

use beryl_model::{Report, Translation};
use beryl_words::{Piece, fill, pieces, placeholders};

use crate::texts::{Use, uses};

/// An edited text keeps its translations, which then wait to be checked. If only its fields have
/// changed, they follow and need no check.
pub fn follow_edit(report: &mut Report, before: &Report) {
    if report.languages.translations.is_empty() {
        return;
    }
    let old = uses(before);
    let new = uses(report);
    let in_use: HashSet<&str> = new.iter().map(|text| text.source.as_str()).collect();
    for (from, to) in edits(&old, &new) {
        for translations in report.languages.translations.values_mut() {
            let Some(translation) = translations.get(from) else { continue };
            if translations.contains_key(to) {
                continue;
            }
            let carried = carried(translation, from, to);
            let translations = Arc::make_mut(translations);
            translations.insert(to.to_owned(), carried);
            if !in_use.contains(from) {
                translations.remove(from);
            }
        }
    }
}

/// Pairs each text that has come to a home with one that has left it.
fn edits<'a>(old: &'a [Use], new: &'a [Use]) -> Vec<(&'a str, &'a str)> {
    let is_same = |one: &Use, other: &Use| one.source == other.source && one.home == other.home;
    let start = old.iter().zip(new).take_while(|(one, other)| is_same(one, other)).count();
    let [old, new] = [&old[start..], &new[start..]];
    let from_end = old.iter().rev().zip(new.iter().rev());
    let end = from_end.take_while(|(one, other)| is_same(one, other)).count();
    let [old, new] = [&old[..old.len() - end], &new[..new.len() - end]];

    let is_among = |text: &Use, all: &[Use]| all.iter().any(|other| is_same(text, other));
    let mut gone: Vec<&Use> = old.iter().filter(|text| !is_among(text, new)).collect();
    let with_earlier = |text: &'a Use| {
        let earlier = gone.remove(gone.iter().position(|other| other.home == text.home)?);
        Some((earlier.source.as_str(), text.source.as_str()))
    };
    new.iter().filter(|text| !is_among(text, old)).filter_map(with_earlier).collect()
}

fn carried(translation: &Translation, from: &str, to: &str) -> Translation {
    let wording = |source| -> Vec<Option<&str>> {
        let text = |piece| if let Piece::Text(text) = piece { Some(text) } else { None };
        pieces(source).into_iter().map(text).collect()
    };
    if wording(from) == wording(to) {
        let names: Vec<_> = placeholders(to).iter().map(|name| format!("{{{name}}}")).collect();
        let renamed: Vec<_> =
            placeholders(from).into_iter().zip(&names).map(|(old, new)| (old, new as _)).collect();
        return Translation { text: fill(&translation.text, &renamed), ..translation.clone() };
    }
    let made_for = translation.made_for.as_deref().unwrap_or(from);
    Translation {
        text: translation.text.clone(),
        made_for: (made_for != to).then(|| made_for.to_owned()),
    }
}

/// A report that becomes a subreport gives its translations to the main one, whose own come first.
pub fn gather_from_subreports(report: &mut Report) {
    let mut gathered = Vec::new();
    for subreport in report.subreports_mut() {
        gather_from_subreports(&mut subreport.report);
        gathered.extend(std::mem::take(&mut subreport.report.languages).translations);
    }
    for (language, translations) in gathered {
        let own = Arc::make_mut(report.languages.translations.entry(language).or_default());
        for (source, translation) in Arc::unwrap_or_clone(translations) {
            own.entry(source).or_insert(translation);
        }
    }
}

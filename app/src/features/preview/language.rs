//! Picks the language that a report with translations prints in.

use beryl_model::{LanguageTag, Report, ReportLocale};
use leptos::prelude::*;

use crate::browser::language::{t, wanted};
use crate::ui::Choose;
use crate::workspace::doc::Doc;

/// The language that it is written in, those that it is translated into, and any other locale that
/// it is printing in. Each is named in itself, for a reader who knows no other.
fn choices(report: &Report) -> Vec<(ReportLocale, String)> {
    let written: Option<LanguageTag> = report.written_language().parse().ok();
    let translated = report.languages.translations.keys().cloned();
    let readers = wanted().into_iter().filter_map(|tag| ReportLocale::nearest(&tag));
    let known: Vec<_> =
        [report.printing_locale(), report.options.locale].into_iter().chain(readers).collect();
    let mut all: Vec<(ReportLocale, String)> = Vec::new();
    for language in written.into_iter().chain(translated) {
        let near = known.iter().find(|locale| locale.language() == language.as_str());
        let locale = near.copied().unwrap_or(language.locale());
        if all.iter().all(|(other, _)| *other != locale) {
            all.push((locale, language.own_name()));
        }
    }
    let printing = report.printing_locale();
    if all.iter().all(|(locale, _)| *locale != printing) {
        all.push((printing, LanguageTag::only(printing).own_name()));
    }
    all
}

#[component]
pub fn LanguagePicker(doc: Doc) -> impl IntoView {
    let is_offered = Memo::new(move |_| {
        let whole = doc.whole().get();
        // A formula on the outermost group leaves next to nothing to choose for.
        let is_decided = whole.groups.first().is_some_and(|group| group.locale.is_some());
        !whole.languages.translations.is_empty() && !is_decided
    });
    let options = Signal::derive(move || choices(&doc.whole().read()));
    let value = Signal::derive(move || Some(doc.whole().read().printing_locale()));
    let on_change = Callback::new(move |locale| {
        let own = doc.whole().read_untracked().options.locale;
        doc.edit(|editor| editor.print_in((locale != own).then_some(locale)))
    });
    view! {
        <Show when=move || is_offered.get()>
            <span class="language-picker">
                <Choose label=t("Language") options value on_change />
            </span>
        </Show>
    }
}

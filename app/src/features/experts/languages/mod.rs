//! The Languages dialog: the locale to print in, and the translations of the whole file's texts.

mod table;

use std::sync::Arc;

use beryl_model::{LanguageTag, Languages, Report, ReportLocale};
use beryl_translation::{Imported, Text, statuses, texts};
use beryl_value::LOCALES;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::files::{self, Named};
use crate::features::options::locales_after;
use crate::ui::{Bind, Icon, IconButton, Row, count, picking};
use crate::workspace::doc::{Buttons, Doc, Modal};

/// The file as the dialog has changed it so far.
#[derive(Clone, Copy)]
struct Draft {
    report: RwSignal<Report>,
    texts: StoredValue<Vec<Text>>,
    /// The language in the table.
    shown: RwSignal<Option<LanguageTag>>,
}

/// What came of an import.
#[derive(Clone)]
enum Remark {
    Done(Imported),
    Refused(String),
}

impl Draft {
    fn languages(self) -> Bind<Languages> {
        Bind {
            value: Signal::derive(move || Some(self.report.read().languages.clone())),
            set: Callback::new(move |new| self.report.write().languages = new),
        }
    }

    /// A report's first translation is taken as leave to show it to the readers that it is for.
    fn add(self, language: LanguageTag) {
        self.report.update(|report| {
            report.languages.follow_reader |= report.languages.translations.is_empty();
            report.languages.translations.entry(language.clone()).or_default();
        });
        self.shown.set(Some(language));
    }

    fn remove(self, language: &LanguageTag) {
        self.report.update(|report| {
            let languages = &mut report.languages;
            languages.translations.remove(language);
            languages.follow_reader &= !languages.translations.is_empty();
        });
        self.shown.set(self.report.read_untracked().languages.translations.keys().next().cloned());
    }

    /// Each language, followed by its locales if it has several.
    fn addable(self) -> Vec<(LanguageTag, String)> {
        let locales = || LOCALES.iter().map(ReportLocale);
        let is_one_of_several = |locale: &ReportLocale| {
            locales().filter(|it| it.language() == locale.language()).count() > 1
        };
        let regional = locales().filter(is_one_of_several).map(LanguageTag::only);
        let mut all: Vec<_> = locales().map(LanguageTag::language_of).chain(regional).collect();
        all.sort_by_key(LanguageTag::name);
        all.dedup();
        all.retain(|language| !self.report.read().languages.translations.contains_key(language));
        all.into_iter().map(|language| (language.clone(), language.name().to_owned())).collect()
    }

    async fn import(self, file: Named) -> Remark {
        let Some(bytes) = files::bytes(&file.blob).await else {
            return Remark::Refused(format!("{} cannot be read.", file.name));
        };
        let import = |report: &mut Report| {
            let is_first = report.languages.translations.is_empty();
            let imported = beryl_translation::import(report, &bytes)?;
            report.languages.follow_reader |= is_first;
            Ok::<_, beryl_translation::ImportError>(imported)
        };
        match self.report.try_update(import) {
            Some(Ok(imported)) => {
                self.shown.set(Some(imported.language.clone()));
                Remark::Done(imported)
            }
            Some(Err(cause)) => Remark::Refused(format!("{}: {cause}.", file.name)),
            None => Remark::Refused("The dialog was closed.".to_owned()),
        }
    }
}

fn language_row(draft: Draft, language: LanguageTag) -> impl IntoView {
    let name = language.name();
    let language = StoredValue::new(language);
    let left = Memo::new(move |_| {
        let all = statuses(&draft.report.read(), &language.read_value(), &draft.texts.read_value());
        all.iter().filter(|status| status.needs_work()).count()
    });
    let is_shown = move || draft.shown.read().as_ref() == Some(&*language.read_value());
    view! {
        <li>
            <button
                type="button"
                class="language"
                aria-pressed=move || is_shown().to_string()
                on:click=move |_| draft.shown.set(Some(language.get_value()))
            >
                <span>{name}</span>
                <small class:lacking=move || {
                    left.get() != 0
                }>
                    {move || match left.get() {
                        0 => "Complete".to_owned(),
                        left => format!("{left} to do"),
                    }}
                </small>
            </button>
            <IconButton
                icon="trash-2"
                label=format!("Remove {name}")
                on_press=move || draft.remove(&language.get_value())
            />
        </li>
    }
}

fn remark_view(remark: Remark) -> AnyView {
    match remark {
        Remark::Refused(cause) => view! {
            <p class="refusal" role="alert">
                <Icon name="circle-alert" />
                {cause}
            </p>
        }
        .into_any(),
        Remark::Done(Imported { language, count: taken, warnings }) => {
            let warnings = warnings.into_iter().map(|text| view! { <li>{text}</li> });
            view! {
                <div class="imported" role="status">
                    {format!(
                        "Took {} into {}.",
                        count(taken as u32, "translation"),
                        language.name(),
                    )}
                    <ul>{warnings.collect_view()}</ul>
                </div>
            }
            .into_any()
        }
    }
}

#[component]
pub fn LanguagesDialog(doc: Doc) -> impl IntoView {
    let whole = Arc::unwrap_or_clone(doc.whole().get_untracked());
    let draft = Draft {
        texts: StoredValue::new(texts(&whole)),
        shown: RwSignal::new(whole.languages.translations.keys().next().cloned()),
        report: RwSignal::new(whole),
    };
    let own = draft.report.read_untracked().options.locale.0.name;
    let local_words = RwSignal::new(draft.report.read_untracked().options.local_words);
    let remark = RwSignal::new(None::<Remark>);

    let on_ok = Callback::new(move |()| {
        let languages = draft.report.read_untracked().languages.clone();
        doc.act(|editor| editor.set_languages(languages, local_words.get_untracked()))
    });
    let import = move |_| {
        files::choose(".po", false, move |mut chosen| {
            if let Some(file) = chosen.pop() {
                spawn_local(async move { drop(remark.try_set(Some(draft.import(file).await))) });
            }
        })
    };
    let export = move |_| {
        let Some(language) = draft.shown.get_untracked() else { return };
        let file = beryl_translation::export(&draft.report.read_untracked(), &language);
        let name = format!("{}.{}.po", doc.name().get_untracked(), language.as_str());
        let parts = js_sys::Array::of1(&file.into());
        if let Err(cause) = files::download(&name, "text/x-gettext-translation", &parts) {
            remark.set(Some(Remark::Refused(cause.to_string())));
        }
    };
    let added =
        move || draft.report.read().languages.translations.keys().cloned().collect::<Vec<_>>();
    let languages = draft.languages();
    let locales = locales_after(&format!("Its own: {own}"));
    let table = move || {
        match draft.shown.get() {
        Some(language) => untrack(|| table::table(draft, language)),
        None => view! {
            <div class="empty-state">
                <p>
                    "Add a language to translate this report's texts into it, or import a translator's PO file."
                </p>
            </div>
        }
        .into_any(),
    }
    };
    view! {
        <Modal doc title="Languages" icon="languages" class="languages">
            <div class="modal-body languages-columns">
                <div class="languages-settings">
                    <h3>"Translations"</h3>
                    <ul class="language-list" aria-label="Translations">
                        <For
                            each=added
                            key=Clone::clone
                            children=move |it| language_row(draft, it)
                        />
                    </ul>
                    {picking("Add a language", move || draft.addable(), move |it| draft.add(it))}
                    <h3>"Printing"</h3>
                    <Row label="Print in">
                        {languages.part(|it| &mut it.print_in).choose("Print in", locales)}
                    </Row>
                    {Bind::from(local_words)
                        .checkbox("Beryl's own words follow the report's locale")}
                    {languages
                        .part(|it| &mut it.follow_reader)
                        .checkbox("The viewer follows the reader's browser")}
                    <p class="hint">
                        "To print each customer in their own language, give their group a locale formula in the Group Expert."
                    </p>
                </div>
                {table}
            </div>
            {move || remark.get().map(remark_view)}
            <Buttons doc on_ok>
                <button type="button" class="button" on:click=import>
                    <Icon name="file-up" />
                    "Import…"
                </button>
                <button
                    type="button"
                    class="button"
                    disabled=move || draft.shown.read().is_none()
                    on:click=export
                >
                    <Icon name="file-down" />
                    "Export for a translator"
                </button>
            </Buttons>
        </Modal>
    }
}

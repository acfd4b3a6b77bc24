//! The report's texts, side by side with one language's translations.

use std::collections::HashSet;
use std::sync::Arc;

use beryl_model::{LanguageTag, Translation, Translations};
use beryl_translation::{Status, Text, statuses};
use leptos::prelude::*;

use super::Draft;
use crate::ui::{Bind, count};

/// One language of the draft.
#[derive(Clone, Copy)]
struct Column {
    draft: Draft,
    language: StoredValue<LanguageTag>,
    statuses: Memo<Vec<Status>>,
}

impl Column {
    fn read<T: Default>(self, read: impl FnOnce(&Translations) -> T) -> T {
        let report = self.draft.report.read();
        let found = report.languages.translations.get(&*self.language.read_value());
        found.map(|all| read(all)).unwrap_or_default()
    }

    fn change(self, change: impl FnOnce(&mut Translations)) {
        let mut report = self.draft.report.write();
        let all = report.languages.translations.entry(self.language.get_value()).or_default();
        change(Arc::make_mut(all));
    }

    /// Translations of texts that the report no longer has.
    fn unused(self) -> Vec<String> {
        let texts = self.draft.texts.read_value();
        let used: HashSet<&String> = texts.iter().map(|text| &text.source).collect();
        self.read(|all| all.keys().filter(|source| !used.contains(source)).cloned().collect())
    }
}

fn row(column: Column, index: usize) -> impl IntoView {
    let Text { source, role, places } = column.draft.texts.read_value()[index].clone();
    let key = StoredValue::new(source.clone());
    let status = Memo::new(move |_| column.statuses.read()[index].clone());
    let saved = Memo::new(move |_| {
        column.read(|all| all.get(&*key.read_value()).map(|it| it.text.clone()).unwrap_or_default())
    });
    // The box keeps the blanks at its ends while they are typed, though a translation has none.
    let typed = RwSignal::new(saved.get_untracked());
    Effect::new(move || {
        if *saved.read() != typed.read_untracked().trim() {
            typed.set(saved.get());
        }
    });
    let set = move |text: String| {
        column.change(|all| match text.trim() {
            "" => drop(all.remove(&*key.read_value())),
            text => drop(all.insert(key.get_value(), Translation::new(text))),
        });
        typed.set(text);
    };
    let usual =
        move || if let Status::Provided(text) = status.get() { text } else { String::new() };
    let note = move || match status.get() {
        Status::Translated | Status::Provided(_) => None,
        Status::Missing => Some(view! { <small>"Missing"</small> }.into_any()),
        Status::Faulty(mismatch) => Some(
            view! { <small class="faulty">{format!("It cannot print: {mismatch}.")}</small> }
                .into_any(),
        ),
        Status::Outdated(earlier) => {
            let why = match earlier == *key.read_value() {
                true => "Its translator was not sure of it.".to_owned(),
                false => format!("It was made for “{earlier}”."),
            };
            let accept = move |_| set(typed.get_untracked());
            let note = view! {
                <small>
                    {why} " " <button type="button" class="link" on:click=accept>
                        "It is right"
                    </button>
                </small>
            };
            Some(note.into_any())
        }
    };
    view! {
        <tr class:lacking=move || status.read().needs_work()>
            <th scope="row">
                <span>{source.clone()}</span>
                <small>{format!("{role} · {}", places.join(", "))}</small>
            </th>
            <td>
                <textarea
                    aria-label=source
                    lang=column.language.read_value().as_str().replace('_', "-")
                    rows=move || {
                        typed.read().split('\n').count().max(key.read_value().lines().count())
                    }
                    placeholder=usual
                    prop:value=typed
                    on:input=move |event| set(event_target_value(&event))
                />
                {note}
            </td>
        </tr>
    }
}

pub(super) fn table(draft: Draft, language: LanguageTag) -> AnyView {
    let name = language.name();
    let language = StoredValue::new(language);
    let statuses = Memo::new(move |_| {
        statuses(&draft.report.read(), &language.read_value(), &draft.texts.read_value())
    });
    let column = Column { draft, language, statuses };
    let is_narrowed = RwSignal::new(false);
    // A row stays while it is being filled in.
    let shown = move || {
        let is_narrowed = is_narrowed.get();
        let all = statuses.get_untracked().into_iter().enumerate();
        all.filter(|(_, status)| !is_narrowed || status.needs_work())
            .map(|(index, _)| index)
            .collect::<Vec<_>>()
    };
    let unused = Memo::new(move |_| column.unused());
    let drop_unused = move |_| {
        let unused = unused.get_untracked();
        column.change(|all| all.retain(|source, _| !unused.contains(source)));
    };
    view! {
        <div class="translations">
            <div class="translations-bar">
                {Bind::from(is_narrowed).checkbox("Only what is to do")} <span class="spacer" />
                <Show when=move || !unused.read().is_empty()>
                    <button type="button" class="link" on:click=drop_unused>
                        {move || {
                            format!(
                                "Remove {}",
                                count(unused.read().len() as u32, "unused translation"),
                            )
                        }}
                    </button>
                </Show> <span class="hint">"Names in braces can move, and must all stay."</span>
            </div>
            <div class="translations-table">
                <table aria-label=format!("Translations into {name}")>
                    <thead>
                        <tr>
                            <th scope="col">"As written"</th>
                            <th scope="col">{name}</th>
                        </tr>
                    </thead>
                    <tbody>
                        <For
                            each=shown
                            key=|index| *index
                            children=move |index| row(column, index)
                        />
                    </tbody>
                </table>
            </div>
        </div>
    }
    .into_any()
}

//! Inputs whose texts have placeholders, and what those come to on the saved rows.

use beryl_model::FieldRef;
use beryl_protocol::Named;
use beryl_protocol::request::{Naming, TryNaming};
use gloo_timers::future::TimeoutFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::worker::Failure;
use crate::ui::{Bind, Icon, count, picking};
use crate::workspace::doc::{Doc, data_fields};

/// After the last keystroke.
const PAUSE_MILLISECONDS: u32 = 250;
const WORDS: [(&str, &str); 6] = [
    ("{report}", "The report's name"),
    ("{group}", "The group's name"),
    ("{number}", "The file's number"),
    ("{date}", "The date of the run"),
    ("{date:yyyy-MM}", "Its year and month"),
    ("{time}", "The time of the run"),
];

fn placeholders(doc: Doc) -> Vec<(String, String)> {
    let whole = doc.whole().get_untracked();
    let words =
        WORDS.into_iter().filter(|(word, _)| *word != "{group}" || !whole.groups.is_empty());
    let alert = (!whole.alerts.is_empty()).then_some(("{alert}", "The alert's message"));
    let words = words.chain(alert).map(|(word, label)| (word.to_owned(), label.to_owned()));
    let parameters = whole.parameters.iter().map(|it| FieldRef::Parameter(it.name.clone()));
    let fields = data_fields(&whole).into_iter().chain(parameters);
    words
        .chain(fields.map(|field| (field.to_string(), beryl_editor::full_label(&whole, &field))))
        .collect()
}

/// A control, with a list beside it that adds a placeholder to the end of its text.
pub fn with_placeholders(
    doc: Doc,
    label: &'static str,
    text: Bind<String>,
    control: AnyView,
) -> AnyView {
    let add = move |placeholder: String| text.update(|text| text.push_str(&placeholder));
    view! {
        <div class="with-placeholders" role="group" aria-label=label>
            {control}
            {picking("Insert", move || placeholders(doc), add)}
        </div>
    }
    .into_any()
}

pub fn file_name_input(doc: Doc, text: Bind<String>, bursts: Signal<bool>) -> AnyView {
    let input = move || {
        let usual = if bursts.get() { "{report} - {group}" } else { "{report}" };
        untrack(|| text.input("File name", usual))
    };
    with_placeholders(doc, "With placeholders", text, input.into_any())
}

/// `None` until the first answer. The error is why the naming is refused.
pub type Tried = Signal<Option<Result<Named, Failure>>>;

pub fn tried(doc: Doc, naming: impl Fn() -> Naming + Send + Sync + 'static) -> Tried {
    let naming = Memo::new(move |_| naming());
    let answer = RwSignal::new(None);
    Effect::new(move || {
        let asked = naming.get();
        spawn_local(async move {
            let is_wanted = || naming.try_get_untracked().as_ref() == Some(&asked);
            TimeoutFuture::new(PAUSE_MILLISECONDS).await;
            if is_wanted() {
                let ask = async { doc.worker()?.call(TryNaming(asked.clone()), None).await };
                let outcome = ask.await.map(|answer| answer.reply);
                if is_wanted() && !matches!(outcome, Err(Failure::Cancelled)) {
                    answer.try_set(Some(outcome));
                }
            }
        });
    });
    answer.into()
}

/// The first names, and the first message if `shows_message`.
pub fn preview(tried: Tried, shows_message: Signal<bool>) -> AnyView {
    let line = |class: &'static str, icon: &'static str, text: String| {
        view! {
            <p class=class>
                <Icon name=icon />
                <span>{text}</span>
            </p>
        }
    };
    let shown = move || {
        match tried.get()? {
        Ok(Named { lacks_rows: true, .. }) => Some(view! { <p class="hint">"Refresh the report's data to see the names of its files."</p> }.into_any()),
Ok(Named { files, names, subject, message, warnings, .. }) => {
            let more = files - names.len() as u32;
            let more = (more > 0).then(
                || view! { <p class="hint">{format!("and {}", count(more, "more file"))}</p> },
            );
            let none =
                (files == 0).then(|| view! { <p class="hint">"The saved rows give no file."</p> });
            let letter = (shows_message.get() && files > 0).then(|| {
                view! {
                    <p class="letter">
                        <Icon name="mail" />
                        <span>
                            <strong>{subject}</strong>
                            {message}
                        </span>
                    </p>
                }
            });
            let names = names.into_iter().map(|name| line("", "file", name)).collect_view();
            let warnings = warnings
                .into_iter()
                .map(|text| line("warning", "triangle-alert", text))
                .collect_view();
            Some(
                view! {
                    {names}
                    {more}
                    {none}
                    {letter}
                    {warnings}
                }
                .into_any(),
            )
        }
        Err(Failure::Failed(cause)) => Some(line("error", "circle-alert", cause).into_any()),
        Err(Failure::Cancelled) => None,
    }
    };
    view! {
        <div class="naming-preview" role="status" aria-label="Preview of the files">
            {shown}
        </div>
    }
    .into_any()
}

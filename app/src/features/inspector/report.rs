//! The inspector with nothing selected: the document's properties, its page and its options.

use beryl_model::{DocumentProperties, NoRecords, Options};
use leptos::prelude::*;

use super::{Group, PageFields, Subject};
use crate::ui::{Checkbox, Choose, Row, TextInput};
use crate::workspace::dialogs::Dialog;
use crate::workspace::doc::Doc;

type Text = fn(&mut DocumentProperties) -> &mut String;
type Flag = fn(&mut Options) -> &mut bool;

const TEXTS: [(&str, Text); 6] = [
    ("Title", |properties| &mut properties.title),
    ("Author", |properties| &mut properties.author),
    ("Subject", |properties| &mut properties.subject),
    ("Keywords", |properties| &mut properties.keywords),
    ("Comments", |properties| &mut properties.comments),
    ("Language", |properties| &mut properties.language),
];

const FLAGS: [(&str, Flag); 5] = [
    ("Text comparisons are case-sensitive", |options| &mut options.case_sensitive),
    ("Convert database nulls to defaults", |options| &mut options.convert_database_nulls),
    ("Convert other nulls to defaults", |options| &mut options.convert_other_nulls),
    ("Fit and grow text as Crystal does", |options| &mut options.crystal_layout),
    ("Print despite formulas with errors", |options| &mut options.print_despite_errors),
];

#[component]
pub fn ReportPanel(doc: Doc) -> impl IntoView {
    let text = move |(label, text): (&'static str, Text)| {
        let value =
            Signal::derive(move || text(&mut doc.report().read().properties.clone()).clone());
        let on_change = Callback::new(move |new| {
            doc.edit(|editor| editor.change(label, |report| *text(&mut report.properties) = new))
        });
        view! {
            <Row label>
                <TextInput
                    label
                    value
                    on_change
                    placeholder=if label == "Language" { "As the locale" } else { "" }
                />
            </Row>
        }
    };
    let flag = move |(label, flag): (&'static str, Flag)| {
        let checked = Signal::derive(move || Some(*flag(&mut doc.report().read().options.clone())));
        let on_change = Callback::new(move |on| {
            doc.edit(|editor| {
                editor.change("Report Options", |report| *flag(&mut report.options) = on)
            })
        });
        view! {
            <div class="property toggle">
                <Checkbox label checked on_change />
            </div>
        }
    };
    let locales = crate::features::options::locales();
    let set_locale = Callback::new(move |locale| {
        doc.edit(|editor| editor.change("Locale", |report| report.options.locale = locale))
    });
    let no_records: Vec<_> =
        NoRecords::ALL.iter().map(|&choice| (choice, choice.label().to_owned())).collect();
    let set_no_records = Callback::new(move |choice| {
        doc.edit(|editor| {
            editor.change("Report Options", |report| report.options.no_records = choice)
        })
    });
    let page = Signal::derive(move || doc.report().read().page);
    let set_page = Callback::new(move |page| {
        doc.edit(|editor| editor.change("Page Setup", |report| report.page = page))
    });
    view! {
        <Subject icon="file-text" title="Report".to_owned() note="Select an object to format it" />
        <Group title="Document">{TEXTS.map(text)}</Group>
        {move || {
            doc.tabs()
                .path
                .read()
                .is_empty()
                .then(|| {
                    view! {
                        <Group title="Page">
                            <PageFields doc page on_change=set_page />
                        </Group>
                        <super::copies::CopyOptions doc />
                    }
                })
        }}
        <Group title="Options">
            <Row label="Locale">
                <Choose
                    label="Locale"
                    options=locales
                    value=Signal::derive(move || Some(doc.report().read().options.locale))
                    on_change=set_locale
                />
            </Row>
            <Row label="">
                <button type="button" class="button" on:click=move |_| doc.open(Dialog::Languages)>
                    "Languages…"
                </button>
            </Row>
            <Row label="If no records">
                <Choose
                    label="What prints with no records"
                    options=no_records
                    value=Signal::derive(move || Some(doc.report().read().options.no_records))
                    on_change=set_no_records
                />
            </Row>
            {FLAGS.map(flag)}
        </Group>
        <super::files::CarriedFiles doc />
    }
}

//! The Stationery dialog: backgrounds and the watermark. Its changes apply as they are made, and each
//! can be undone.

use beryl_model::{
    Background, BackgroundPages, FormulaPlace, PictureFit, Properties, Watermark, WatermarkProperty,
};
use leptos::prelude::*;

use crate::browser::files::{self, Named};
use crate::browser::worker::Failure;
use crate::features::commands::CommandButton;
use crate::features::commands::edit::UNDO;
use crate::features::inspector::{Bound, property_row};
use crate::features::preview::page_view;
use crate::ui::{Bind, Icon, Row, labelled, options};
use crate::workspace::doc::{Doc, DoneFooter, Modal};

const LABEL: &str = "Stationery";
/// A longer list would be slow to open.
const MOST_PAGES_OFFERED: u32 = 1000;

#[component]
pub fn StationeryDialog(doc: Doc) -> impl IntoView {
    let all = Memo::new(move |_| doc.report().read().stationery.backgrounds.clone());
    let backgrounds = Bind {
        value: Signal::derive(move || Some(all.get())),
        set: Callback::new(move |new| {
            doc.edit(|editor| editor.change(LABEL, |report| report.stationery.backgrounds = new))
        }),
    };
    let refusal = RwSignal::new(None::<String>);
    let choose = move |replaced: Option<usize>| {
        files::choose(files::PICTURES, false, move |mut chosen| {
            chosen.pop().into_iter().for_each(|file| take_file(doc, file, replaced, refusal))
        })
    };
    let card = move |index, background| {
        card(doc, index, background, backgrounds, Callback::new(move |()| choose(Some(index))))
    };
    let property = move |&property| watermark_row(doc, property);
    let page = page_view(doc, 1);
    view! {
        <Modal doc title="Stationery" icon="stamp" class="live stationery-dialog">
            <div class="modal-body stationery-columns">
                <section class="form" aria-label="Backgrounds">
                    <h3>"Backgrounds"</h3>
                    {backgrounds.each(card)}
                    <Show when=move || all.read().is_empty()>
                        <p class="hint">
                            "Put a letterhead or a form behind the pages. It can be a PDF, an SVG or a picture."
                        </p>
                    </Show>
                    <button type="button" class="button" on:click=move |_| choose(None)>
                        <Icon name="plus" />
                        "Add background…"
                    </button>
                    <p class="stationery-refusal" role="alert">
                        {refusal}
                    </p>
                </section>
                <section class="form" aria-label="Watermark">
                    <h3>"Watermark"</h3>
                    {Watermark::ALL.iter().map(property).collect_view()}
                </section>
                <section aria-label="First page">
                    <h3>"First page"</h3>
                    <div
                        class="stationery-page"
                        inert
                        inner_html=move || page.get().map(|page| page.svg).unwrap_or_default()
                    />
                </section>
            </div>
            <DoneFooter doc>
                <CommandButton doc command=&UNDO text="Undo" />
            </DoneFooter>
        </Modal>
    }
}

/// Makes a file a new background, or puts it in the place of one.
fn take_file(doc: Doc, file: Named, replaced: Option<usize>, refusal: RwSignal<Option<String>>) {
    refusal.try_set(None);
    doc.app.attempt(async move {
        let picture = match doc.read_picture(&file).await {
            Ok((picture, _)) => picture,
            // It is told in the dialog, if that is still open.
            Err(Failure::Failed(cause)) if !refusal.is_disposed() => {
                refusal.set(Some(cause));
                return Ok(());
            }
            Err(failure) => return Err(failure),
        };
        doc.edit(|editor| editor.set_background(replaced, &file.name, picture));
        Ok(())
    });
}

fn card(
    doc: Doc,
    index: usize,
    background: Bind<Background>,
    all: Bind<Vec<Background>>,
    replace: Callback<()>,
) -> AnyView {
    let shown = doc.background_view(index);
    let page = background.part(|it| &mut it.page);
    let page_count = Memo::new(move |_| {
        // Where the file has no such page, the first can still be chosen.
        shown.read().as_ref().map_or(page.value.get().unwrap_or(1), |view| view.pages)
    });
    let pages = Signal::derive(move || {
        let numbers = 1..=page_count.get().min(MOST_PAGES_OFFERED);
        numbers.map(|number| (number, format!("Page {number}"))).collect::<Vec<_>>()
    });
    let has_pages = move || page_count.get() > 1;
    let fits = options([
        (PictureFit::Fit, "Fit inside"),
        (PictureFit::Fill, "Fill and trim"),
        (PictureFit::Stretch, "Stretch"),
    ]);
    let kinds = labelled(BackgroundPages::ALL, BackgroundPages::label);
    view! {
        <div class="background-card" role="group" aria-label=format!("Background {}", index + 1)>
            <button
                type="button"
                title="Replace the file"
                aria-label="Replace the file"
                on:click=move |_| replace.run(())
            >
                <img alt="" src=move || shown.get().map(|view| view.address) />
            </button>
            <div class="form">
                <header>
                    <b>{background.map(|it| it.picture.clone())}</b>
                    {all.remove_button(index, "Remove background")}
                </header>
                <Show when=has_pages>
                    <Row label="PDF page">{page.choose("PDF page", pages)}</Row>
                </Show>
                <Row label="Behind">{background.part(|it| &mut it.on).choose("Behind", kinds)}</Row>
                <Row label="Scaling">
                    {background.part(|it| &mut it.fit).choose("Scaling", fits)}
                </Row>
                {background.part(|it| &mut it.preprinted).checkbox("Show without printing")}
            </div>
        </div>
    }
    .into_any()
}

fn watermark_row(doc: Doc, property: WatermarkProperty) -> AnyView {
    let bound = Bound {
        info: property.info(),
        value: Memo::new(move |_| Some(doc.report().read().stationery.watermark.get(property))),
        set: Callback::new(move |value| {
            doc.edit(|editor| {
                editor.change(LABEL, |report| _ = report.stationery.watermark.set(property, &value))
            })
        }),
    };
    property_row(doc, bound, Signal::stored(Some(FormulaPlace::Watermark(property))))
}

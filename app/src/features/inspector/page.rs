//! The controls for paper, orientation and margins.

use beryl_model::{FormulaPlace, Margin, PAPERS, PageSetup, Paper, Twips};
use leptos::prelude::*;

use super::formula_button;
use crate::ui::{Choose, LengthInput, Row};
use crate::workspace::doc::Doc;

type Length = fn(&mut PageSetup) -> &mut Twips;

const LENGTHS: [(&str, Length, Option<Margin>); 6] = [
    ("Page width", |page| &mut page.width, None),
    ("Page height", |page| &mut page.height, None),
    ("Top margin", |page| &mut page.margins.top, Some(Margin::Top)),
    ("Bottom margin", |page| &mut page.margins.bottom, Some(Margin::Bottom)),
    ("Left margin", |page| &mut page.margins.left, Some(Margin::Left)),
    ("Right margin", |page| &mut page.margins.right, Some(Margin::Right)),
];

fn sized(page: PageSetup, sides: [Twips; 2], landscape: bool) -> PageSetup {
    let short = sides[0].min(sides[1]);
    let long = sides[0].max(sides[1]);
    if landscape {
        PageSetup { width: long, height: short, ..page }
    } else {
        PageSetup { width: short, height: long, ..page }
    }
}

#[component]
pub fn PageFields(
    doc: Doc,
    page: Signal<PageSetup>,
    on_change: Callback<PageSetup>,
) -> impl IntoView {
    let papers = Signal::derive(move || {
        let custom = page.read().paper().is_none().then(|| (None, "Custom".to_owned()));
        PAPERS
            .into_iter()
            .map(|paper| (Some(paper), paper.name.to_owned()))
            .chain(custom)
            .collect::<Vec<_>>()
    });
    let set_paper = Callback::new(move |paper: Option<Paper>| {
        let page = page.get_untracked();
        paper.into_iter().for_each(|paper| {
            on_change.run(sized(page, [paper.width, paper.height], page.is_landscape()))
        });
    });
    let orientations = vec![(false, "Portrait".to_owned()), (true, "Landscape".to_owned())];
    let orient = Callback::new(move |landscape| {
        let page = page.get_untracked();
        on_change.run(sized(page, [page.width, page.height], landscape));
    });
    let unit = Signal::derive(move || doc.app.options.read().unit_on(&page.get()));
    let length = move |(label, length, margin): (&'static str, Length, Option<Margin>)| {
        let set = Callback::new(move |new| {
            let mut page = page.get_untracked();
            *length(&mut page) = new;
            on_change.run(page);
        });
        let value = Signal::derive(move || Some(*length(&mut page.get())));
        let formula = margin.map(|margin| {
            formula_button(doc, label, Signal::stored(Some(FormulaPlace::Margin(margin))))
        });
        view! {
            <Row label>
                <LengthInput label unit value on_change=set />
                {formula}
            </Row>
        }
    };
    view! {
        <Row label="Paper">
            <Choose
                label="Paper"
                options=papers
                value=Signal::derive(move || Some(page.read().paper()))
                on_change=set_paper
            />
        </Row>
        <Row label="Orientation">
            <Choose
                label="Orientation"
                options=orientations
                value=Signal::derive(move || Some(page.read().is_landscape()))
                on_change=orient
            />
        </Row>
        {LENGTHS.map(length)}
    }
}

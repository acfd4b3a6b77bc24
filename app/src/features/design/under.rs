//! What lies under the objects: the stationery's backgrounds, and the paper of underlaid sections.

use beryl_editor::{Band, designed_backgrounds};
use beryl_model::{PictureFit, Rect, SectionId, Twips};
use beryl_protocol::PictureView;
use leptos::prelude::*;

use super::{Canvas, placed};
use crate::ui::css::length;

/// A strip of the sheet that shows a strip of the paper.
#[derive(Clone, Copy, PartialEq)]
struct Slice {
    on_sheet: Rect,
    top_on_paper: Twips,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum SliceKey {
    TopMargin,
    Section(SectionId),
    BottomMargin,
}

impl Canvas {
    /// A subreport has none of its own.
    fn backgrounds(self) -> Vec<usize> {
        let is_main = self.doc.tabs().path.read().is_empty();
        if is_main { designed_backgrounds(&self.doc.report().read()) } else { Vec::new() }
    }

    /// How much of the top and bottom margins shows around the sheet. A letterhead is mostly there.
    pub(super) fn shown_margins(self) -> [Twips; 2] {
        let margins = self.doc.report().read().page.margins;
        let with_edge = [margins.top + Band::EDGE, margins.bottom];
        if self.backgrounds().is_empty() { [Twips::ZERO; 2] } else { with_edge }
    }

    fn slices(self) -> Vec<(SliceKey, Slice)> {
        let report = self.doc.report().get();
        let sheet = self.sheet.read();
        let page = report.page;
        let slice = |top, height, top_on_paper| Slice {
            on_sheet: Rect { left: Twips::ZERO, top, width: sheet.width, height },
            top_on_paper,
        };
        let above = slice(-page.margins.top - Band::EDGE, page.margins.top, Twips::ZERO);
        let below = slice(sheet.height(), page.margins.bottom, page.body().bottom());
        let mut slices = vec![(SliceKey::TopMargin, above), (SliceKey::BottomMargin, below)];
        for ((id, top), band) in sheet.tops_on_paper(&report).into_iter().zip(&sheet.bands) {
            let format = report.section(id).map(|section| &section.format);
            let shows =
                format.is_some_and(|it| it.background.is_none() && !it.suppress && !it.hide);
            if shows && band.tab.is_none() {
                slices.push((SliceKey::Section(id), slice(band.top, band.height, top)));
            }
        }
        slices
    }
}

#[component]
pub(super) fn Backgrounds(canvas: Canvas) -> impl IntoView {
    let indexes = Memo::new(move |_| canvas.backgrounds());
    move || {
        let views: Vec<_> = indexes
            .get()
            .into_iter()
            .map(|index| (index, canvas.doc.background_view(index)))
            .collect();
        (!views.is_empty()).then(|| sliced(canvas, views))
    }
}

fn sliced(canvas: Canvas, views: Vec<(usize, Memo<Option<PictureView>>)>) -> AnyView {
    let slices = Memo::new(move |_| canvas.slices());
    let keys = move || slices.read().iter().map(|(key, _)| *key).collect::<Vec<_>>();
    let show = move |key: SliceKey| {
        let slice = Memo::new(move |_| Some(slices.read().iter().find(|it| it.0 == key)?.1));
        let picture = |&(index, view): &(usize, Memo<Option<PictureView>>)| {
            let style = move || {
                let report = canvas.doc.report().get();
                let fit = match report.stationery.backgrounds.get(index)?.fit {
                    PictureFit::Stretch => "fill",
                    PictureFit::Fit => "contain",
                    PictureFit::Fill => "cover",
                };
                let page = report.page;
                let paper = Rect { width: page.width, height: page.height, ..Rect::default() };
                let paper = paper.moved(-page.margins.left, -slice.get()?.top_on_paper);
                Some(format!("{}object-fit:{fit}", placed(paper)))
            };
            let address = move || view.get().map(|view| view.address);
            view! { <img alt="" draggable="false" src=address style=style /> }
        };
        view! {
            <div
                class="background"
                class:margin=!matches!(key, SliceKey::Section(_))
                style=move || slice.get().map(|slice| placed(slice.on_sheet))
            >
                {views.iter().map(picture).collect_view()}
            </div>
        }
    };
    view! { <For each=keys key=|key| *key children=show /> }.into_any()
}

/// Each underlaid section's extent: as paper behind the bands, or as an outline over them.
#[component]
pub(super) fn Underlays(canvas: Canvas, class: &'static str) -> impl IntoView {
    let underlays = Memo::new(move |_| {
        let report = canvas.doc.report().get();
        let style = |band: &Band| {
            let color = report.section(band.id)?.format.background;
            let color = color.map_or("transparent".to_owned(), String::from);
            let [top, width, height] = [band.top, band.width, band.height].map(length);
            Some(format!("top:{top};width:{width};height:{height};--color:{color}"))
        };
        let sheet = canvas.sheet.read();
        sheet.bands.iter().filter(|band| band.tab.is_some()).filter_map(style).collect::<Vec<_>>()
    });
    move || {
        underlays
            .get()
            .into_iter()
            .map(|style| view! { <div class=class style=style /> })
            .collect_view()
    }
}

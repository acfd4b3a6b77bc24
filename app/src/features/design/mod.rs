//! The Design tab: rulers, section labels, and the sheet with its objects.

mod crosstab;
mod figures;
mod input;
mod object;
mod overlay;
mod rulers;
mod sections;
mod text_keys;
mod typing;
mod under;

use std::collections::HashMap;

use beryl_editor::{Guide, Sheet, cell_rects};
use beryl_model::{ObjectId, Rect};
pub use figures::is_figure;
use leptos::html::Div;
use leptos::prelude::*;

use crate::browser::dom::size_of;
use crate::ui::css::{TWIPS_A_PIXEL, length};
use crate::workspace::doc::{Doc, View, Zoom};

/// What the parts of the Design tab share.
#[derive(Clone, Copy)]
struct Canvas {
    doc: Doc,
    sheet: Memo<Sheet>,
    /// Where each object is on the sheet, or is being dragged to.
    rects: Memo<HashMap<ObjectId, Rect>>,
    guidelines: Memo<Vec<Guide>>,
    scale: Memo<f64>,
    paper: NodeRef<Div>,
    figures: Signal<HashMap<ObjectId, std::sync::Arc<str>>>,
}

fn placed(rect: Rect) -> String {
    format!(
        "left:{};top:{};width:{};height:{};",
        length(rect.left),
        length(rect.top),
        length(rect.width),
        length(rect.height)
    )
}

#[component]
pub fn Design(doc: Doc) -> impl IntoView {
    let scroller = NodeRef::<Div>::new();
    let size = size_of(scroller);
    let resized = Memo::new(move |_| doc.feedback().with(|feedback| feedback.section_height));
    let sheet =
        Memo::new(move |_| doc.report().with(|report| Sheet::resized(report, resized.get())));
    let rects = Memo::new(move |_| {
        let mut rects: HashMap<_, _> =
            sheet.with(|sheet| sheet.rects(&doc.report().get())).into_iter().collect();
        let moved = doc.feedback().with(|feedback| feedback.moved.clone());
        rects.extend(moved.iter().copied());
        let cells = cell_rects(&doc.report().read(), |id| rects.get(&id).copied());
        rects.extend(cells.into_iter().chain(moved));
        rects
    });
    let narrow = Memo::new(move |_| size.get().0 < 700.0);
    let gutter = move || if narrow.get() { 66.0 } else { 156.0 };
    let scale = Memo::new(move |_| match doc.zoom().get() {
        Zoom::Scale(scale) => scale,
        Zoom::FitWidth | Zoom::WholePage => ((size.get().0 - gutter() - 24.0) * TWIPS_A_PIXEL
            / f64::from(sheet.with(|sheet| sheet.width.0)))
        .clamp(0.25, 1.5),
    });
    Effect::new(move || {
        if doc.view().get() == View::Design {
            doc.scale().set(scale.get());
        }
    });
    let dragged = Memo::new(move |_| doc.feedback().with(|feedback| feedback.guideline));
    let guidelines = Memo::new(move |_| {
        let (from, to) = dragged.get().unzip();
        sheet
            .read()
            .guidelines(&doc.report().read())
            .into_iter()
            .filter(|line| Some(*line) != from)
            .chain(to.flatten())
            .collect()
    });
    let canvas = Canvas {
        doc,
        sheet,
        rects,
        guidelines,
        scale,
        paper: NodeRef::new(),
        figures: figures::figures(doc),
    };
    let input = input::Input::new(canvas);
    let style = move || {
        let (width, height) = sheet.with(|sheet| (length(sheet.width), length(sheet.height())));
        let unit = doc.unit().get();
        let ticks = if unit == crate::ui::Unit::Inch { 8 } else { 2 };
        // Dots closer than six points would be a grey wash.
        let grid = doc.app.options.read().grid.0.max(1);
        let dots = grid * ((120 + grid - 1) / grid);
        let ruler =
            format!("--unit:calc({} * var(--twip));--ticks:{ticks};--dots:{dots};", unit.twips());
        let [above, below] = canvas.shown_margins().map(length);
        ruler
            + &format!("--above:{above};--below:{below};")
            + &format!(
                "--twip:{}px;--gutter:{}px;--sheet-width:{width};--sheet-height:{height}",
                scale.get() / TWIPS_A_PIXEL,
                gutter()
            )
    };

    view! {
        <div
            node_ref=scroller
            class="design"
            class:narrow=narrow
            tabindex="0"
            role="application"
            aria-label="Design"
            on:keydown=move |event| input.key(&event)
        >
            <div class="design-grid" style=style>
                <div class="ruler-corner" />
                <rulers::TopRuler canvas input />
                <div class="left-edge">
                    <sections::Labels canvas />
                    <rulers::SideRuler canvas input />
                </div>
                <div
                    node_ref=canvas.paper
                    class="sheet"
                    class:grid=doc.app.grid
                    style:cursor=move || input.cursor.get()
                    on:pointerdown=move |event| input.press(&event)
                    on:dblclick=move |event| input.double_click(&event)
                    on:contextmenu=move |event| input.context_menu(&event)
                >
                    <under::Underlays canvas class="underlay-paper" />
                    <sections::Bands canvas />
                    <under::Backgrounds canvas />
                    <under::Underlays canvas class="underlay" />
                    <object::Objects canvas />
                    <overlay::Overlay canvas />
                    <typing::TextEditor canvas />
                </div>
            </div>
        </div>
    }
}

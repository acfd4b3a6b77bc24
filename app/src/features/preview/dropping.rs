//! Dropping a field between the printed columns, and the line that shows where a column would land.

use beryl_editor::{Editor, Tool};
use beryl_model::{FieldRef, Twips};
use leptos::prelude::*;
use web_sys::PointerEvent;

use super::handling::shows_designed;
use crate::browser::dom::{closest, listen};
use crate::ui::css::TWIPS_A_PIXEL;
use crate::workspace::doc::{Doc, View};

#[derive(Clone, Copy)]
pub struct Dropping {
    doc: Doc,
    scale: Memo<f64>,
    /// A field that is over a page, and how far it is from the left margin.
    over_page: StoredValue<Option<(FieldRef, Twips)>>,
    /// The line's left, top and height, in the window.
    line: RwSignal<Option<[f64; 3]>>,
}

impl Dropping {
    pub fn new(doc: Doc, scale: Memo<f64>) -> Dropping {
        let dropping =
            Dropping { doc, scale, over_page: StoredValue::new(None), line: RwSignal::new(None) };
        listen(&window(), "pointermove", move |event: &PointerEvent| dropping.carry(event));
        listen(&window(), "pointerup", move |_: &PointerEvent| dropping.release());
        dropping
    }

    fn pixels_a_twip(self) -> f64 {
        self.scale.get_untracked() / TWIPS_A_PIXEL
    }

    /// Where in the window the left margin of the page under the pointer is.
    fn margin(self, event: &PointerEvent) -> Option<f64> {
        let page = closest(event, ".preview .page")?.get_bounding_client_rect();
        let margin = self.doc.whole().read_untracked().page.margins.left;
        Some(page.left() + f64::from(margin.0) * self.pixels_a_twip())
    }

    /// How far the pointer is from that margin.
    pub fn across_page(self, event: &PointerEvent) -> Option<Twips> {
        let pixels = f64::from(event.client_x()) - self.margin(event)?;
        Some(Twips((pixels / self.pixels_a_twip()) as i32))
    }

    /// Draws the line at a distance from the left margin, or takes it away.
    pub fn mark_edge(self, event: &PointerEvent, edge: Option<Twips>) {
        let line = || {
            let left = self.margin(event)? + f64::from(edge?.0) * self.pixels_a_twip();
            let page = closest(event, ".page")?.get_bounding_client_rect();
            let view = closest(event, ".preview")?.get_bounding_client_rect();
            let top = page.top().max(view.top());
            Some([left, top, page.bottom().min(view.bottom()) - top])
        };
        let line = line();
        if line != self.line.get_untracked() {
            self.line.set(line);
        }
    }

    fn carry(self, event: &PointerEvent) {
        let Some(field) = self.doc.peek(|editor| editor.carried().cloned()) else { return };
        let x = self.across_page(event).filter(|_| untrack(|| shows_designed(self.doc)));
        let table = self.doc.peek(Editor::table);
        self.mark_edge(event, x.zip(table).map(|(x, table)| table.edge(table.place_at(x))));
        self.over_page.set_value(x.map(|x| (field, x)));
    }

    fn release(self) {
        let doc = self.doc;
        let dropped = self.over_page.try_update_value(Option::take).flatten();
        let is_carrying = doc.peek(|editor| editor.carried().is_some());
        // Without the Design tab, nothing else ends the drag.
        if is_carrying && (dropped.is_some() || doc.view().get_untracked() == View::Preview) {
            doc.act(|editor| editor.set_tool(Tool::Select));
        }
        if let Some((field, x)) = dropped {
            self.line.set(None);
            doc.edit(|editor| editor.insert_column(field, x));
        }
    }

    pub fn marker(self) -> Option<impl IntoView> {
        let [left, top, height] = self.line.get()?;
        let style = format!("left:{left}px;top:{top}px;height:{height}px");
        Some(view! { <div class="landing" style=style /> })
    }
}

//! Selecting and moving objects by what they printed.

use beryl_editor::{Pull, Selection};
use beryl_model::{ObjectId, Twips};
use leptos::prelude::*;
use web_sys::{MouseEvent, PointerEvent};

use super::dropping::Dropping;
use crate::browser::dom::{focus, listen};
use crate::ui::css::TWIPS_A_PIXEL;
use crate::workspace::doc::{Doc, View, printed_by};

/// How many pixels a press may slip and still be a click.
const SLIP: f64 = 4.0;

#[derive(Clone, Copy)]
struct Drag {
    object: ObjectId,
    /// The left, top, width and height of the mark that was pressed, in the window.
    mark: [f64; 4],
    from: [f64; 2],
    /// How far from the left margin the press was.
    x: Twips,
    travel: [f64; 2],
}

/// A selected object can be dragged within its section, and a column by its heading. Dragging
/// anywhere else selects text.
#[derive(Clone, Copy)]
pub struct Handling {
    doc: Doc,
    scale: Memo<f64>,
    drag: RwSignal<Option<Drag>>,
    dropping: Dropping,
    /// The click that ends a drag selects nothing.
    has_moved: StoredValue<bool>,
}

fn place_of(event: &MouseEvent) -> [f64; 2] {
    [event.client_x().into(), event.client_y().into()]
}

impl Handling {
    pub fn new(doc: Doc, scale: Memo<f64>) -> Handling {
        let handling = Handling {
            doc,
            scale,
            drag: RwSignal::new(None),
            dropping: Dropping::new(doc, scale),
            has_moved: StoredValue::new(false),
        };
        listen(&window(), "pointermove", move |event: &PointerEvent| handling.move_to(event));
        listen(&window(), "pointerup", move |event: &PointerEvent| handling.release(event));
        handling
    }

    fn pull(self, drag: Drag) -> Pull {
        let twips =
            |pixels: f64| Twips((pixels * TWIPS_A_PIXEL / self.scale.get_untracked()) as i32);
        Pull { from: drag.x, across: twips(drag.travel[0]), down: twips(drag.travel[1]) }
    }

    pub fn press(self, event: &PointerEvent) {
        self.has_moved.set_value(false);
        let is_heading = |id: &ObjectId| {
            let table = self.doc.peek(|editor| editor.table());
            table.is_some_and(|table| table.columns.iter().any(|it| it.headings.contains(id)))
        };
        let held = printed_by(event).filter(|(_, id)| {
            self.doc.selection().read_untracked().objects().contains(id) || is_heading(id)
        });
        if let Some((mark, object)) =
            held.filter(|_| event.button() == 0 && untrack(|| shows_designed(self.doc)))
        {
            focus(".preview");
            let rect = mark.get_bounding_client_rect();
            self.drag.set(Some(Drag {
                object,
                mark: [rect.left(), rect.top(), rect.width(), rect.height()],
                from: place_of(event),
                x: self.dropping.across_page(event).unwrap_or_default(),
                travel: [0.0; 2],
            }));
        }
    }

    fn move_to(self, event: &PointerEvent) {
        let Some(drag) = self.drag.get_untracked() else { return };
        let travel = [0, 1].map(|axis| {
            Some(place_of(event)[axis] - drag.from[axis])
                .filter(|far| far.abs() > SLIP)
                .unwrap_or_default()
        });
        self.drag.set(Some(Drag { travel, ..drag }));

        let is_selected = self.doc.selection().read_untracked().objects().contains(&drag.object);
        if travel != [0.0; 2] && !is_selected {
            self.doc.select(Selection::Objects(vec![drag.object]));
        }
        let pull = self.pull(Drag { travel, ..drag });
        let edge = self.doc.peek(|editor| editor.landing_edge(pull));
        self.dropping.mark_edge(event, edge.filter(|_| !event.alt_key()));
    }

    fn release(self, event: &PointerEvent) {
        let Some(drag @ Drag { travel, .. }) = self.drag.get_untracked() else { return };
        self.drag.set(None);
        self.dropping.mark_edge(event, None);
        self.has_moved.set_value(travel != [0.0; 2]);
        if travel == [0.0; 2] {
            return;
        }
        let pull = self.pull(drag);
        let snaps = self.doc.app.snap.get_untracked() != event.alt_key();
        self.doc.edit(|editor| match event.alt_key() {
            true => editor.shift(pull.across, pull.down, snaps),
            false => editor.pull(pull, snaps),
        });
    }

    pub fn click(self, event: &MouseEvent) {
        if !self.has_moved.get_value() {
            pick(self.doc, event);
        }
    }

    pub fn ghost(self) -> impl IntoView {
        let dragged =
            self.drag.get().map(|Drag { mark: [left, top, width, height], travel, .. }| {
                let left = left + travel[0];
                let top = top + travel[1];
                let style = format!("left:{left}px;top:{top}px;width:{width}px;height:{height}px");
                view! { <div class="ghost" style=style /> }
            });
        (dragged, self.dropping.marker())
    }
}

pub fn has_selected_text() -> bool {
    window().get_selection().ok().flatten().is_some_and(|selection| !selection.is_collapsed())
}

/// Whether the pages are those of the report being designed, so that their objects are its own.
pub(super) fn shows_designed(doc: Doc) -> bool {
    *doc.tabs().path.read() == doc.tabs().viewed()
}

/// Selects the object that was clicked, unless the click ended a selection of text. Returns whether
/// there was one.
pub fn pick(doc: Doc, event: &MouseEvent) -> bool {
    if doc.view().get_untracked() == View::Preview {
        doc.act(|editor| editor.enter(&untrack(|| doc.tabs().viewed())));
    }
    if has_selected_text() || !untrack(|| shows_designed(doc)) {
        return false;
    }
    let id = printed_by(event).map(|(_, id)| id);
    match id {
        Some(id) if event.ctrl_key() || event.meta_key() => doc.act(|editor| editor.toggle(id)),
        _ => doc.select(Selection::of(id.into_iter().collect())),
    }
    id.is_some()
}

/// A rule that outlines every printing of the selected objects.
pub fn highlight(doc: Doc) -> String {
    let selector = |id: &ObjectId| {
        let is_table =
            doc.report().read_untracked().object(*id).is_some_and(|it| it.cross_tab().is_some());
        let plain = if is_table { ".figure,tspan" } else { ".figure" };
        format!(".page [data-object='{0}']:not({plain}),.page [data-object='{0}']>.extent", id.0)
    };
    let selectors: Vec<_> =
        doc.selection().with(|selection| selection.objects().iter().map(selector).collect());
    if selectors.is_empty() || !shows_designed(doc) {
        String::new()
    } else {
        format!("{}{{outline:var(--printed-outline);cursor:move}}", selectors.join(","))
    }
}

//! The ruler above the sheet, which also shows the span of the selection.

use beryl_model::Rect;
use leptos::prelude::*;

use super::{Canvas, length};
use crate::ui::Unit;

#[component]
pub(super) fn Ruler(canvas: Canvas) -> impl IntoView {
    let doc = canvas.doc;
    let marks = Memo::new(move |_| doc.report.with(|report| (Unit::of(&report.page), report.page.body().width)));
    let numbers = move || {
        let (unit, width) = marks.get();
        let number = |at: u32| view! { <span style=format!("left:calc({at} * var(--unit))")>{at}</span> };
        (0..(f64::from(width.0) / unit.twips() - 0.15).ceil() as u32).map(number).collect_view()
    };
    let span = move || {
        let selected = doc.selection.with(|selection| {
            canvas
                .rects
                .with(|rects| selection.objects().iter().filter_map(|id| rects.get(id).copied()).reduce(Rect::union))
        });
        let span = doc.feedback.with(|feedback| feedback.outline).or(selected);
        span.map(|rect| view! { <i style=format!("left:{};width:{}", length(rect.left), length(rect.width)) /> })
    };
    let style = move || {
        let unit = marks.get().0;
        format!("--unit:calc({} * var(--twip));--ticks:{}", unit.twips(), if unit == Unit::Inch { 8 } else { 2 })
    };
    view! { <div class="ruler" aria-hidden="true" style=style>{span}{numbers}</div> }
}

//! The Preview tab: a scrolling column of pages, of which only those in sight are asked for and
//! drawn.

mod breadcrumb;
mod dropping;
mod explain;
mod find;
mod groups;
mod handling;
mod language;
mod pager;
mod reading;
mod zooming;

use std::ops::RangeInclusive;

use beryl_model::{Section, SectionProperty, Twips};
use beryl_protocol::{PageView, TextMatch};
pub use breadcrumb::Breadcrumb;
pub use explain::Explain;
pub use find::Find;
pub use groups::GroupTree;
use handling::{Handling, has_selected_text, highlight, pick};
pub use language::LanguagePicker;
use leptos::html::Div;
use leptos::prelude::*;
use leptos::task::spawn_local;
pub use pager::Pager;
pub use reading::spot;
use zooming::Zooming;
pub use zooming::zoom_figure;

use crate::browser::dom::size_of;
use crate::browser::language::{t, t_with};
use crate::ui::css::TWIPS_A_PIXEL;
use crate::ui::{MenuKind, use_context_menu};
use crate::workspace::doc::{Doc, Pointed, Zoom};

const FRAME_MS: u32 = 30;
const GAP: f64 = 20.0;
/// Browsers cannot scroll much further than this, so a longer report is shown a stretch at a time.
const LONGEST_COLUMN: f64 = 8e6;

/// Where pages are in the scrolling column, in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Column {
    page_width: f64,
    page_height: f64,
    /// How many pages the column holds.
    length: u32,
}

impl Column {
    fn pitch(self) -> f64 {
        self.page_height + GAP
    }
}

#[component]
pub fn Preview(doc: Doc) -> impl IntoView {
    pages::<true>(doc)
}

/// Without `EDITS`, objects cannot be selected or moved, and the code for that is left out.
pub fn pages<const EDITS: bool>(doc: Doc) -> impl IntoView {
    let scroller = NodeRef::<Div>::new();
    let size = size_of(scroller);
    // Where some pages may be turned, each has room for either way up.
    let paper = Memo::new(move |_| {
        let report = doc.whole().get();
        let turns = |section: &Section| {
            report.page.turned(section.format.orientation) != report.page
                || section.conditions.contains_key(&SectionProperty::Orientation)
        };
        let (width, height) = (report.page.width, report.page.height);
        let sides = if report.sections().any(|(_, section)| turns(section)) {
            [width.max(height); 2]
        } else {
            [width, height]
        };
        sides.map(|side| f64::from(side.0) / TWIPS_A_PIXEL)
    });
    let scale = Memo::new(move |_| {
        let [width, height] = paper.get();
        let (room_across, room_down) = size.get();
        let fit_width = ((room_across - GAP * 2.0) / width).clamp(0.1, 1.5);
        match doc.zoom().get() {
            Zoom::Scale(scale) => scale,
            Zoom::FitWidth => fit_width,
            Zoom::WholePage => ((room_down - GAP * 2.0) / height).clamp(0.1, fit_width),
        }
    });
    Effect::new(move || doc.scale().set(scale.get()));
    let total = doc.known_pages();
    let column = Memo::new(move |_| {
        let [page_width, page_height] = paper.get().map(|side| (side * scale.get()).round());
        Column {
            page_width,
            page_height,
            length: total.get().min((LONGEST_COLUMN / (page_height + GAP)) as u32),
        }
    });
    // The number of pages before the column's first, and how many pages' height the column is
    // scrolled down.
    let skipped = RwSignal::new(0u32);
    let scrolled = RwSignal::new(0.0f64);

    // While a move waits for its frame, the scroll events that come are of an earlier one.
    let moves_due = StoredValue::new(0u32);
    // The last move, until the user scrolls: where it was meant to go, and how far the browser let
    // it.
    let last_move = StoredValue::new(None::<(f64, i32)>);
    // Shows `position`, in pages from the top of the report, at the top of the pane.
    let scroll_to = move |position: f64| {
        let column = column.get_untracked();
        let total = total.get_untracked();
        let before = (position as u32).saturating_sub(column.length / 2).min(total - column.length);
        skipped.set(before);
        scrolled.set((position - f64::from(before)).min(f64::from(column.length - 1) + 0.99));
        *moves_due.write_value() += 1;
        last_move.set_value(Some((position, -1)));
        request_animation_frame(move || {
            moves_due.try_update_value(|due| *due -= 1);
            if let (Some(Some(scroller)), Some(scrolled)) =
                (scroller.try_get_untracked(), scrolled.try_get_untracked())
            {
                scroller.set_scroll_top((scrolled * column.pitch()).round() as i32);
                last_move.set_value(Some((position, scroller.scroll_top())));
            }
        });
    };
    let position = move || f64::from(skipped.get_untracked()) + scrolled.get_untracked();
    doc.jump().set(doc.page().get_untracked());
    Effect::new(move || {
        let page = doc.jump().get().clamp(1, total.get_untracked());
        doc.page().set(page);
        scroll_to(f64::from(page - 1));
    });
    Effect::new(move |before: Option<Column>| {
        let now = column.get();
        let meant = last_move.get_value().map(|(position, _)| position);
        if before.is_some_and(|before| {
            before.page_height != now.page_height
                || meant.is_some_and(|_| before.length < now.length)
        }) || skipped.get_untracked() + now.length > total.get()
        {
            scroll_to(meant.unwrap_or_else(position));
        }
        doc.page().set(doc.page().get_untracked().min(total.get()));
        now
    });
    let found = Memo::new(move |_| doc.found());
    Effect::watch(
        move || found.get(),
        move |found, _, _| {
            let Some(TextMatch { page, place, .. }) = *found else { return };
            let down = f64::from(place.top.0) / TWIPS_A_PIXEL * scale.get_untracked()
                - size.get_untracked().1 / 3.0;
            doc.page().set(page);
            scroll_to(f64::from(page - 1) + down.max(0.0) / column.get_untracked().pitch());
            request_animation_frame(|| crate::browser::dom::reveal(".found"));
        },
        false,
    );
    let mark = move || {
        let TextMatch { page, place, paper: [paper, _], .. } = found.get()?;
        let [left, top, width, height] =
            [place.left - paper / 2, place.top, place.width, place.height]
                .map(|it| f64::from(it.0) / TWIPS_A_PIXEL * scale.get());
        let top =
            top + GAP + f64::from((page - 1).checked_sub(skipped.get())?) * column.get().pitch();
        let style =
            format!("left:calc(50% + {left}px);top:{top}px;width:{width}px;height:{height}px");
        Some(view! { <mark class="found" style=style /> })
    };
    let on_scroll = move |_| {
        let Some(scroller) = scroller.get_untracked().filter(|_| moves_due.get_value() == 0) else {
            return;
        };
        let column = column.get_untracked();
        let top = f64::from(scroller.scroll_top());
        let was = scrolled.get_untracked();
        let now = top / column.pitch();
        scrolled.set(now);
        // A jump to one of the last few pages cannot bring it to the top, yet it is the page that
        // was asked for.
        let at_end =
            top + f64::from(scroller.client_height()) >= f64::from(scroller.scroll_height()) - 1.0;
        last_move.update_value(|last| _ = last.take_if(|(_, reached)| f64::from(*reached) != top));
        if last_move.read_value().is_none()
            && (was - now).abs() * column.pitch() > 1.0
            && !(at_end && was > now)
        {
            let lead = (size.get_untracked().1 / 3.0 / column.pitch()).min(0.5);
            let page = if at_end && top > 0.0 { column.length } else { (now + lead) as u32 + 1 };
            doc.page().set(skipped.get_untracked() + page.min(column.length));
        }
        let more_after = skipped.get_untracked() + column.length < total.get_untracked();
        if (at_end && more_after) || (top == 0.0 && skipped.get_untracked() > 0) {
            scroll_to(position());
        }
    };
    let in_sight = Memo::new(move |_| -> RangeInclusive<u32> {
        let column = column.get();
        let top = scrolled.get();
        let last = ((top + size.get().1 / column.pitch()) as u32 + 2).min(column.length);
        skipped.get() + (top as u32).max(1)..=skipped.get() + last
    });
    let page = move |number: u32| {
        let top = move || {
            format!(
                "{}px",
                GAP + f64::from((number - 1).saturating_sub(skipped.get())) * column.get().pitch()
            )
        };
        let page = page_view(doc, number);
        let side = move |side: fn(&PageView) -> Twips| {
            move || {
                page.read().as_ref().map(|page| {
                    format!("{}px", (f64::from(side(page).0) / TWIPS_A_PIXEL * scale.get()).round())
                })
            }
        };
        let svg = Memo::new(move |_| {
            page.read().as_ref().map(|page| page.svg.clone()).unwrap_or_default()
        });
        view! {
            <div
                class="page"
                role="group"
                aria-label=t_with("Page {number}", &[("number", &number)])
                lang=move || page.read().as_ref().map(|page| page.language.clone())
                data-page=number
                data-width=move || page.read().as_ref().map(|page| page.width.0)
                style:top=top
                style:width=side(|page| page.width)
                style:height=side(|page| page.height)
                inner_html=svg
            />
        }
    };
    let column_style = move || {
        let column = column.get();
        let height = f64::from(column.length) * column.pitch() + GAP;
        format!(
            "width:{}px;height:{height}px;--page-width:{}px;--page-height:{}px",
            column.page_width + GAP * 2.0,
            column.page_width,
            column.page_height
        )
    };
    let open_menu = use_context_menu();
    let zooming = Zooming::new(doc);
    let handling = EDITS.then(|| Handling::new(doc, scale));

    view! {
        <div
            node_ref=scroller
            class="preview"
            tabindex="0"
            role="region"
            aria-label=t("Preview")
            on:scroll=on_scroll
            on:pointerdown=move |event| {
                if !zooming.press(&event) && EDITS && let Some(handling) = handling {
                    handling.press(&event);
                }
            }
            on:wheel=move |event| zooming.wheel(&event)
            on:click=move |event| {
                if !reading::click(doc, &event) && EDITS && let Some(handling) = handling {
                    handling.click(&event);
                }
            }
            on:dblclick=move |event| match EDITS.then(|| Pointed::at(doc, &event)).flatten() {
                Some(label) => label.toggle(doc),
                None => reading::double_click(doc, &event),
            }
            on:contextmenu=move |event| {
                doc.tabs().spot.set(reading::spot(&event));
                if EDITS
                    && (pick(doc, &event)
                        || doc.tabs().spot.read_untracked().is_some() && !has_selected_text())
                {
                    let is_figure = doc
                        .peek(|editor| {
                            matches!(
                                editor.selected()[..],
                                [only,
                                ]
                                if only.content.plotted().is_some()
                            )
                        });
                    doc.tabs().label.set(Pointed::at(doc, &event));
                    let is_label = doc.tabs().label.read_untracked().is_some();
                    open_menu(
                        &event,
                        if is_label {
                            MenuKind::Grid
                        } else if is_figure {
                            MenuKind::Figure
                        } else {
                            MenuKind::Printed
                        },
                    );
                }
            }
        >
            <style>{move || reading::cursors(doc) + &highlight(doc)}</style>
            {move || handling.map(Handling::ghost)}
            <div class="page-column" style=column_style>
                <For each=move || in_sight.get() key=|number| *number children=page />
                {mark}
            </div>
        </div>
    }
}

/// A page's drawing. The old one stays until the new one comes, and only one request is out at a
/// time.
pub fn page_view(doc: Doc, number: u32) -> ReadSignal<Option<PageView>> {
    let (view, set_view) = signal(None);
    let asking = RwSignal::new(false);
    let shown = StoredValue::new(None);
    // An edit asks at once, without waiting to hear that the pages are out of date.
    let edits = Memo::new(move |before: Option<&u32>| {
        doc.whole().with(|_| before.map_or(0, |count| count + 1))
    });
    Effect::new(move || {
        let edition = (doc.edition().get(), edits.get());
        if asking.get() || shown.get_value() == Some(edition) {
            return;
        }
        shown.set_value(Some(edition));
        asking.set(true);
        spawn_local(async move {
            // The page that is being read comes first, and each of the others in a frame of its
            // own.
            let distance = number.abs_diff(doc.page().get_untracked());
            if distance > 0 {
                gloo_timers::future::TimeoutFuture::new(distance.min(8) * FRAME_MS).await;
            }
            if asking.is_disposed() {
                return;
            }
            if let Ok(page) = doc.page_view(number).await {
                set_view.try_set(Some(page));
            }
            asking.try_set(false);
        });
    });
    view
}

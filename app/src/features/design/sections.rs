//! The sections: their strips of the sheet, and their labels down the left edge.

use beryl_editor::{Band, Selection};
use beryl_model::{AreaKind, Section, SectionId};
use leptos::prelude::*;

use super::Canvas;
use crate::features::commands::report;
use crate::ui::css::length;
use crate::ui::{MenuKind, use_context_menu};

impl Canvas {
    fn section_ids(self) -> Vec<SectionId> {
        self.sheet.with(|sheet| sheet.bands.iter().map(|band| band.id).collect())
    }

    fn band(self, id: SectionId) -> Memo<Option<Band>> {
        Memo::new(move |_| self.sheet.with(|sheet| sheet.band(id)))
    }

    fn section<T: Default>(self, id: SectionId, read: impl Fn(&Section) -> T) -> T {
        self.doc.report().with(|report| report.section(id).map(read).unwrap_or_default())
    }
}

fn extent(band: Band) -> String {
    let height = band.end() - band.start();
    let own = band.tab.map_or(band.height, |_| height - Band::EDGE);
    let [gap, height, own, width, edge] =
        [band.gap, height, own, band.width, Band::EDGE].map(length);
    format!("margin-top:{gap};height:{height};--own:{own};--own-width:{width};--edge:{edge}")
}

#[component]
pub(super) fn Bands(canvas: Canvas) -> impl IntoView {
    let doc = canvas.doc;
    let band = move |id: SectionId| {
        let band = canvas.band(id);
        let background = move || {
            canvas.section(id, |section| section.format.background).map(|color| color.to_string())
        };
        let is_tab = move || band.get().is_some_and(|band| band.tab.is_some());
        let invitation = move || {
            if is_tab() {
                return Some("Underlaid: its objects lie under the sections below");
            }
            let empty = doc.report().with(|report| {
                report.details.sections.iter().all(|section| section.objects.is_empty())
            });
            (empty && doc.with(|editor| editor.details() == id))
                .then_some("Drag fields here from the Field Explorer")
        };
        view! {
            <div
                class="band"
                data-section=move || doc.report().with(|report| report.section_name(id))
                style=move || band.get().map(extent)
            >
                <div
                    class="paper"
                    class:underlay-tab=is_tab
                    class:suppressed=move || canvas.section(id, |section| section.format.suppress)
                    class:hidden-section=move || canvas.section(id, |section| section.format.hide)
                    style:background-color=move || background().filter(|_| !is_tab())
                >
                    {invitation}
                </div>
            </div>
        }
    };
    view! { <For each=move || canvas.section_ids() key=|id| *id children=band /> }
}

#[component]
pub(super) fn Labels(canvas: Canvas) -> impl IntoView {
    let doc = canvas.doc;
    let open_menu = use_context_menu();
    let label = move |id: SectionId| {
        let band = canvas.band(id);
        let area = move || band.get().map_or(AreaKind::Details, |band| band.area);
        let name = move || doc.report().with(|report| report.section_name(id));
        let group = move || {
            doc.report().with(|report| {
                report.groups.get(area().group_level()? - 1).map(|group| group.field.label())
            })
        };
        let initials =
            move || area().initials() + &doc.report().with(|report| report.section_letter(id));
        let caption = move || group().unwrap_or_else(|| area().name());
        view! {
            <button
                type="button"
                class="section-label"
                class:grouped=move || area().group_level().is_some()
                class:current=move || doc.with(|editor| editor.current_section() == Some(id))
                aria-label=move || format!("{} {}", initials(), caption())
                aria-pressed=move || (doc.selection().get() == Selection::Section(id)).to_string()
                title=move || group().map_or_else(name, |field| format!("{}: {field}", name()))
                style=move || band.get().map(extent)
                on:click=move |_| doc.select(Selection::Section(id))
                on:dblclick=move |_| report::SECTION_EXPERT.perform(doc)
                on:contextmenu=move |event| {
                    doc.select(Selection::Section(id));
                    open_menu(&event, MenuKind::Section);
                }
            >
                <b>{initials}</b>
                " "
                <span>{caption}</span>
            </button>
        }
    };
    view! {
        <div class="section-labels">
            <For each=move || canvas.section_ids() key=|id| *id children=label />
        </div>
    }
}

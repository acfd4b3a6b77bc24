//! What several views work out from an open report.

use beryl_editor::subreport_at;
use beryl_model::{Content, FieldRef, Report};
use beryl_protocol::{Spot, TextMatch};
use leptos::prelude::*;

use super::Doc;
use crate::ui::Unit;

impl Doc {
    pub fn unit(self) -> Signal<Unit> {
        Signal::derive(move || {
            self.whole().with(|report| self.app.options.read().unit_on(&report.page))
        })
    }

    /// The labels of the parameters that lack a value, if any do.
    pub fn unanswered(self) -> Option<String> {
        let whole = self.whole().get();
        let lacking =
            whole.prompts().into_iter().filter(|(_, parameter)| parameter.value().is_err());
        let labels: Vec<_> = lacking
            .map(|(_, parameter)| format!("“{}”", whole.in_printing_language(parameter.label())))
            .collect();
        (!labels.is_empty()).then(|| labels.join(", "))
    }

    /// The field that the main selected object shows, which an expert starts from.
    pub fn selected_field(self) -> Option<FieldRef> {
        self.peek(|editor| match &editor.selected().last()?.content {
            Content::Field(
                field @ (FieldRef::Database { .. } | FieldRef::Formula(_) | FieldRef::Summary(_)),
            ) => Some(field.clone()),
            _ => None,
        })
    }

    /// What was last found, unless the pages have changed since.
    pub fn found(self) -> Option<TextMatch> {
        self.tabs()
            .found
            .get()
            .filter(|(_, edition)| *edition == self.edition().get())
            .map(|(found, _)| found)
    }

    /// Reads the report whose pages the preview shows.
    pub fn with_viewed<T>(self, read: impl FnOnce(&Report) -> T) -> T {
        let whole = self.whole().get();
        read(
            subreport_at(&whole, &self.tabs().viewed())
                .map_or(&whole, |subreport| &subreport.report),
        )
    }

    /// Whether an object of the preview belongs to a group, may show groups, or is a subreport.
    pub fn can_drill(self, spot: Spot) -> bool {
        self.with_viewed(|report| {
            let area = report
                .section_of(spot.object)
                .and_then(|section| report.locate_section(section.id));
            let is_figure =
                report.object(spot.object).is_some_and(|object| object.content.plotted().is_some());
            is_figure && !report.groups.is_empty()
                || report.subreport(spot.object).is_some()
                || area.is_some_and(|(area, _)| area.group_level().is_some())
        })
    }

    /// The page count. While an edit's pages are being counted it does not shrink, so the reader
    /// keeps their place.
    pub fn known_pages(self) -> Memo<u32> {
        Memo::new(move |before| {
            let (pages, counted) = self.status().with(|status| (status.pages, status.counted));
            let before = before.copied().unwrap_or_else(|| self.page().get_untracked());
            if counted { pages.max(1) } else { pages.max(before) }
        })
    }
}

//! Objects that are placed with a tool, and then set up in an expert of their own.

use beryl_model::{AreaKind, Content, CrossTab, Format, Object, Rect, SectionId, Twips};

use crate::{EditError, Editor, Outcome, Selection};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placing {
    CrossTab,
    Chart,
    Map,
}

impl Placing {
    /// The width and height that a click gives it.
    pub fn size(self) -> (Twips, Twips) {
        match self {
            Placing::CrossTab => (Twips(2520), Twips(600)),
            Placing::Chart => (Twips(7200), Twips(4080)),
            Placing::Map => (Twips(8640), Twips(5040)),
        }
    }
}

impl Editor {
    /// Inserts it and selects it. A cross-tab is empty, and a chart or a map shows the likeliest
    /// figures.
    pub fn insert_placed(&mut self, placing: Placing, section: SectionId, bounds: Rect) -> Outcome {
        let area = self.report().locate_section(section).ok_or_else(EditError::gone)?.0;
        let figure = |content| {
            let Format { font, color, .. } = self.text_format(section);
            Object {
                format: Format { font, color, size: 8.0, decimals: 0, ..Format::default() },
                ..Object::new(content, bounds)
            }
        };
        let object = match placing {
            Placing::Chart => figure(crate::plots::usual_chart(self.report(), area)),
            Placing::Map => figure(crate::plots::usual_map(self.report(), area)),
            Placing::CrossTab => {
                let tab = CrossTab { titles: true, ..CrossTab::default() };
                let format = Format {
                    line_color: tab.style.line_color(),
                    line_width: Twips(10),
                    ..Format::default()
                };
                Object { format, ..Object::new(Content::CrossTab(Box::new(tab)), bounds) }
            }
        };
        let label = ["Cross-Tab", "Chart", "Map"][placing as usize];
        if area.is_page_area() || area == AreaKind::Details {
            return Err(EditError(format!(
                "{label} sums records up. Put it in a header or footer of the report or of a group."
            )));
        }
        self.edit(&format!("Insert {label}"), |draft| {
            draft.selection = Selection::Objects(vec![draft.add(section, object)?]);
            Ok(())
        })
    }

    /// Without a pointer: in the current section if it can hold it, or else in the report header.
    pub fn insert_placed_below(&mut self, placing: Placing) -> Outcome {
        let report = self.report();
        let can_hold = |id: &SectionId| {
            report
                .locate_section(*id)
                .is_some_and(|(area, _)| !area.is_page_area() && area != AreaKind::Details)
        };
        let current = self.current_section().filter(can_hold).and_then(|id| report.section(id));
        let section =
            current.or(report.report_header.sections.last()).ok_or_else(EditError::gone)?;
        let (width, height) = placing.size();
        let gap = Twips(if section.objects.is_empty() { 0 } else { 120 });
        self.insert_placed(
            placing,
            section.id,
            Rect { left: Twips::ZERO, top: section.content_height() + gap, width, height },
        )
    }
}

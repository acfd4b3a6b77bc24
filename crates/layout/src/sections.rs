//! The sections in order, without pages, for the formats that keep values or flow as they please.

use std::sync::Arc;

use beryl_engine::{Cursor, PageNumbers, Position, Results, Step};
use beryl_model::PrintLocale;
use beryl_model::{AreaKind, Format, ObjectId, Problem, Rect, SectionFormat, Styling, Twips};
use beryl_page::{Drawing, FaceId, Image};
use beryl_value::Value;

use crate::band::Band;
use crate::cell::{Cell, Located, Shape};
use crate::compose::{Composer, Halt};
use crate::crosstab::Table;
use crate::sheet::{Purpose, Sheet};

/// All of it counts as page 1 of 1. The page header follows the report header, and the page footer
/// comes last.
#[derive(Clone)]
pub struct Sections {
    composer: Composer,
    cursor: Cursor,
    sheet: Sheet,
    /// The page areas' sections that are still to come, the next one last.
    page_steps: Vec<Step>,
    last: Option<(Step, Box<Band>)>,
}

/// One printing of one section.
pub struct Printed<'a> {
    pub position: Position,
    pub format: &'a SectionFormat,
    /// One that is not shown has no objects.
    pub is_shown: bool,
    pub height: Twips,
    /// How far hierarchies move its objects to the right.
    pub indent: Twips,
    pub locale: &'a PrintLocale,
    cells: &'a [Cell],
}

/// One printing of one object, with its conditional formulas applied.
pub struct Shown<'a> {
    pub id: ObjectId,
    /// From the section's top left corner.
    pub bounds: Rect,
    pub format: &'a Format,
    /// All of it, even where the object has no room.
    pub text: &'a str,
    /// Where each style of the text begins.
    pub styles: &'a [(usize, Styling)],
    /// A field object's, before it is rounded to its decimals. Null where the text is all that
    /// there is.
    pub value: &'a Value,
    pub link: Option<&'a str>,
    pub locale: &'a PrintLocale,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    Text,
    HorizontalLine,
    VerticalLine,
    Box,
    Picture(&'a Arc<Image>),
    Drawing(&'a Drawing),
    CrossTab(&'a Arc<Table>),
    /// Its sections, each with its top.
    Subreport(Vec<(Twips, Printed<'a>)>),
}

impl Sections {
    pub(crate) fn new(
        mut composer: Composer,
        purpose: Purpose,
        problems: Vec<Problem>,
    ) -> Sections {
        composer.begin_page(PageNumbers { number: 1, across: 0, total: Some(1), copy: 0 });
        let results = composer.results();
        let records = results.tree().span(results.drill().unwrap_or(beryl_engine::Node::ROOT));
        let steps = |area, record| {
            let count = results.report().area(area).map_or(0, |area| area.sections.len());
            (0..count)
                .rev()
                .map(move |section| Step { position: Position { area, record }, section })
        };
        let footer = steps(AreaKind::PageFooter, records.end.saturating_sub(1));
        let page_steps = footer.chain(steps(AreaKind::PageHeader, records.start)).collect();
        let cursor = match purpose {
            Purpose::Data => Cursor::start(results),
            Purpose::Pages | Purpose::Document => Cursor::start(results).for_reading(results),
        };
        let mut sheet = Sheet::new(false);
        (sheet.is_drawn, sheet.purpose, sheet.problems) = (true, purpose, problems);
        sheet.has_right_edge = false;
        Sections { composer, cursor, sheet, page_steps, last: None }
    }

    /// Columns of a cross-tab that pass the right margin go on below, for a format that has pages.
    pub fn within_margins(mut self, is_bound: bool) -> Sections {
        self.sheet.has_right_edge = is_bound;
        self
    }

    pub fn results(&self) -> &Arc<Results> {
        self.composer.evaluator.results()
    }

    /// Those of pass 1, and those met so far.
    pub fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.results().problems().iter().chain(&self.sheet.problems)
    }

    /// From 0 to 1.
    pub fn fraction(&self) -> f32 {
        let records = self.results().tree().records().max(1) as f32;
        self.cursor.step().map_or(1.0, |step| step.position.record as f32 / records)
    }

    /// The next section; `None` at the end. After an `Err`, supply the face and call again.
    pub fn advance(&mut self) -> Result<Option<Printed<'_>>, FaceId> {
        if let Some((step, band)) = self.last.take() {
            self.composer.recycle(step, band);
        }
        let flowing = self.cursor.step();
        let is_due = |page: &Step| {
            flowing.is_none_or(|next| {
                page.position.area == AreaKind::PageHeader
                    && next.position.area != AreaKind::ReportHeader
            })
        };
        let of_page = self.page_steps.last().copied().filter(is_due);
        let Some(step) = of_page.or(flowing) else { return Ok(None) };
        // Only measuring needs faces, and so may have to be done again.
        let before = (self.sheet.purpose == Purpose::Document)
            .then(|| (self.cursor.clone(), self.composer.last_values.clone()));
        let band = match self.composer.compose(
            step,
            &mut self.cursor,
            &mut self.sheet,
            Composer::ANY_ROOM,
        ) {
            Ok(band) => band,
            Err(Halt::Needs(face)) => {
                before
                    .into_iter()
                    .for_each(|before| (self.cursor, self.composer.last_values) = before);
                return Err(face);
            }
            Err(Halt::Failed(problem)) => {
                self.sheet.report(*problem);
                return Ok(None);
            }
        };
        match of_page {
            Some(_) => drop(self.page_steps.pop()),
            None => self.cursor.advance(self.composer.results()),
        }
        Ok(Some(Printed::new(step, &self.last.insert((step, band)).1)))
    }
}

impl<'a> Printed<'a> {
    fn new(step: Step, band: &'a Band) -> Printed<'a> {
        let Band { format, is_shown, height, indent, cells, .. } = band;
        let cells = if *is_shown { &cells[..] } else { &[] };
        Printed {
            position: step.position,
            format,
            is_shown: *is_shown,
            height: *height,
            indent: *indent,
            locale: &band.locale,
            cells,
        }
    }

    /// In the order in which they are drawn. Lines and boxes that run on to other sections are not
    /// among them.
    pub fn objects(&self) -> impl Iterator<Item = Shown<'a>> + use<'a> {
        let locale = self.locale;
        self.cells.iter().filter(|cell| !cell.format.suppress).filter_map(move |cell| {
            let body = match (&cell.shape, &cell.located) {
                (Shape::Text, _) => Body::Text,
                (Shape::HorizontalLine, _) => Body::HorizontalLine,
                (Shape::VerticalLine, _) => Body::VerticalLine,
                (Shape::Box, _) => Body::Box,
                (Shape::Picture(Some(image)), None) | (_, Some(Located::Picture(Some(image)))) => {
                    Body::Picture(image)
                }
                (Shape::Drawing(Some(drawing)), _) => Body::Drawing(drawing),
                (Shape::Subreport(Some(stack)), _) => Body::Subreport(
                    stack
                        .bands
                        .iter()
                        .map(|(step, top, band)| (*top, Printed::new(*step, band)))
                        .collect(),
                ),
                (Shape::CrossTab(table), _) => Body::CrossTab(table.as_ref()?),
                (
                    Shape::Picture(_) | Shape::Drawing(None) | Shape::Subreport(None) | Shape::Span,
                    _,
                ) => return None,
            };
            let Cell { id, bounds, format, whole, value, link, .. } = cell;
            let text = &*whole.0;
            let styles = &*whole.1;
            let link = link.as_deref();
            Some(Shown {
                id: *id,
                bounds: *bounds,
                format,
                text,
                styles,
                value,
                link,
                locale,
                body,
            })
        })
    }
}

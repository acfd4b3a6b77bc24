//! Prints a subreport: its sections, stacked inside one object of the holding section.

use std::ops::Range;
use std::sync::Arc;

use beryl_engine::{Cursor, Nested, PageNumbers, Position, Shared, Step};
use beryl_model::PrintLocale;
use beryl_model::{AreaKind, NoRecords, ObjectId, Place, Problem, Rect, Twips};
use beryl_page::{Origin, Page};
use beryl_value::Value;

use crate::band::Band;
use crate::breaks::strands;
use crate::cell::{Cell, Shape};
use crate::compose::{Composer, Halt};
use crate::plan::Plan;
use crate::sheet::{Purpose, Sheet};
use crate::split::{Part, Split};

/// One printing is held in memory whole.
const MOST_SECTIONS: usize = 100_000;
/// A section that may split is cut this often, so that a page can end near any of its lines.
const CUT: Twips = Twips(720);
/// A section taller than this may split even if it is to be kept together.
const TALLEST_WHOLE: Twips = Twips(4 * 1440);

/// Prints one subreport object, each time that its section prints.
#[derive(Clone)]
pub(crate) struct Printer {
    pub nested: Arc<Nested>,
    pub composer: Composer,
    /// Where it is printing.
    pub holder_locale: Option<Arc<PrintLocale>>,
    /// Only gathers problems.
    sheet: Sheet,
}

/// What one printing came to.
pub(crate) struct Stack {
    plan: Arc<Plan>,
    pub bands: Vec<(Step, Twips, Box<Band>)>,
    pub pieces: Vec<Piece>,
    /// For Suppress Blank Section.
    pub is_blank: bool,
    /// What it was printed from, so that it can be printed again in full.
    given: (Vec<Value>, Shared),
}

/// What a page break cannot cut: a section, or part of a tall one.
pub(crate) struct Piece {
    /// It reaches to the end of any later piece that must stay with it.
    pub extent: Range<Twips>,
    band: usize,
    part: Option<Part>,
}

/// It is Crystal's rule that the variable keeps its value, but seldom what was meant.
fn left_over(subreport: ObjectId, name: &str, has_records: bool) -> Problem {
    let cause = if has_records { "its formula stops at a null" } else { "it has no records" };
    let message = format!(
        "Where {cause}, the Shared variable {name} keeps its value from the subreport's last \
         printing."
    );
    Problem::warning(Place::Object(subreport), message)
        .with_hint(format!("Reset {name} with a formula in a section above the subreport."))
}

impl Printer {
    pub fn new(nested: Arc<Nested>, composer: Composer) -> Printer {
        Printer { nested, composer, holder_locale: None, sheet: Sheet::new(false) }
    }

    /// Fills the cell, and gives the Shared variables as the subreport leaves them.
    /// Unless `is_drawn`, only what matters to its height is worked out.
    pub fn print(
        &mut self,
        cell: &mut Cell,
        given: (Vec<Value>, Shared),
        holder: &mut Sheet,
        page: PageNumbers,
        is_drawn: bool,
    ) -> Result<Shared, Halt> {
        self.recycle(cell);
        let mut instance = self.nested.instance(&given.0);
        if let Some(locale) = &self.holder_locale {
            instance.results = instance.results.inside(locale);
        }
        let results = instance.results.clone();
        let records = instance.results.tree().span(instance.root);
        let mut cursor = self.composer.evaluator.turn_to(instance);
        if holder.purpose != Purpose::Data {
            cursor = cursor.for_reading(&results);
        }
        cursor.take_shared(&results, given.1.clone());
        self.composer.begin_page(page);
        (self.sheet.is_drawn, self.sheet.purpose) = (is_drawn, holder.purpose);
        self.sheet.has_right_edge = holder.has_right_edge;
        let plan = self.composer.plan.clone();
        let has_records = !records.is_empty();
        let mut stack =
            Stack { plan, bands: Vec::new(), pieces: Vec::new(), is_blank: false, given };

        // Having no pages of its own, it prints its page header and footer once, next to the
        // report's.
        let mut page_areas = vec![
            Position { area: AreaKind::PageFooter, record: records.end.saturating_sub(1) },
            Position { area: AreaKind::PageHeader, record: records.start },
        ];
        while let Some(step) = cursor.step() {
            if page_areas.len() == 2 && step.position.area != AreaKind::ReportHeader {
                self.area(page_areas.pop(), &mut cursor, &mut stack)?;
            }
            self.section(step, &mut cursor, &mut stack)?;
            cursor.advance(&results);
        }
        self.area(page_areas.pop(), &mut cursor, &mut stack)?;

        stack.is_blank = match results.report().options.no_records {
            NoRecords::Frame => !has_records,
            NoRecords::EmptyRecord | NoRecords::Nothing => stack.bands.is_empty(),
        };

        let own = results.problems().iter().filter(|_| self.nested.runs_each_time());
        for problem in own.chain(&std::mem::take(&mut self.sheet.problems)) {
            holder.report(self.nested.problem(problem));
        }
        cell.height = cell.design.height;
        if cell.format.can_grow {
            cell.height = cell.height.max(stack.height());
        } else if stack.height() > cell.height {
            stack.pieces.retain(|piece| piece.extent.end <= cell.height);
            let problem = Problem::warning(
                Place::Object(cell.id),
                "The subreport does not fit, so its end is cut off.",
            );
            holder.report(problem.with_hint("Turn on Can grow."));
        }
        for index in (1..stack.pieces.len()).rev() {
            let [above, below] =
                [index - 1, index].map(|index| stack.bands[stack.pieces[index].band].0.position);
            let heads = matches!(above.area, AreaKind::ReportHeader | AreaKind::PageHeader);
            let end = stack.pieces[index].extent.end;
            let is_tied = if above == below {
                let [upper, lower] = [index - 1, index].map(|index| stack.pieces[index].band);
                upper != lower && stack.bands[upper].2.format.keep_with_next
            } else {
                heads || strands(&results, above, below) != (false, false)
            };
            if is_tied && end - stack.pieces[index - 1].extent.start <= TALLEST_WHOLE / 2 {
                stack.pieces[index - 1].extent.end = end;
            }
        }
        cell.shape = Shape::Subreport(Some(Arc::new(stack)));
        if let Some(name) = cursor.left_over(&results, cell.id, has_records) {
            holder.report(left_over(cell.id, name, has_records));
        }
        Ok(cursor.shared(&results, Some(cell.id)))
    }

    /// Works out the rest of a printing that was only measured.
    pub fn complete(
        &mut self,
        cell: &mut Cell,
        holder: &mut Sheet,
        page: PageNumbers,
    ) -> Result<(), Halt> {
        let Shape::Subreport(Some(stack)) = &cell.shape else { return Ok(()) };
        let given = stack.given.clone();
        self.print(cell, given, holder, page, true).map(drop)
    }

    /// Takes the cell's last printing out of it.
    pub fn recycle(&mut self, cell: &mut Cell) {
        let Shape::Subreport(stack) = &mut cell.shape else { return };
        for (step, _, band) in
            stack.take().and_then(Arc::into_inner).map(|stack| stack.bands).unwrap_or_default()
        {
            self.composer.recycle(step, band);
        }
        cell.height = cell.design.height;
    }

    /// Whether anything has read the total page count since this was last asked.
    pub fn read_total(&mut self) -> bool {
        std::mem::take(&mut self.composer.evaluator.read_total)
    }

    fn area(
        &mut self,
        position: Option<Position>,
        cursor: &mut Cursor,
        stack: &mut Stack,
    ) -> Result<(), Halt> {
        let Some(position) = position else { return Ok(()) };
        let sections =
            self.composer.report().area(position.area).map_or(0, |area| area.sections.len());
        (0..sections)
            .try_for_each(|section| self.section(Step { position, section }, cursor, stack))
    }

    fn section(&mut self, step: Step, cursor: &mut Cursor, stack: &mut Stack) -> Result<(), Halt> {
        // A section that may be cut needs all of its lines, even while pages are only counted.
        let splits = !self.composer.plan.section(step).blank.format.keep_together;
        let band = self.composer.compose(
            step,
            cursor,
            &mut self.sheet,
            if splits { CUT } else { TALLEST_WHOLE },
        )?;
        if band.height == Twips::ZERO {
            self.composer.recycle(step, band);
            return Ok(());
        }
        let top = stack.height();
        let index = stack.bands.len();
        if index == MOST_SECTIONS || top > Twips(i32::MAX / 4) {
            let message =
                format!("A subreport can print at most {MOST_SECTIONS} sections at a time.");
            let problem = Problem::error(Place::Object(self.nested.object), message);
            return Err(Halt::Failed(Box::new(
                problem.with_hint("Link it, or make it a report of its own."),
            )));
        }
        if band.height > if splits { CUT } else { TALLEST_WHOLE } {
            let pieces = band
                .cells
                .iter()
                .flat_map(|cell| (0..cell.pieces()).map(|index| cell.piece(index)));
            let room = pieces.map(|piece| piece.end - piece.start).fold(CUT, Twips::max);
            let mut split = Split::new(&band);
            loop {
                let part = split.take(&band, room, true);
                let start = top + part.from;
                let is_last = part.is_last;
                stack.pieces.push(Piece {
                    extent: start..start + part.height,
                    band: index,
                    part: Some(part),
                });
                if is_last {
                    break;
                }
            }
        } else {
            stack.pieces.push(Piece { extent: top..top + band.height, band: index, part: None });
        }
        stack.bands.push((step, top, band));
        Ok(())
    }
}

impl Stack {
    fn height(&self) -> Twips {
        self.bands.last().map_or(Twips::ZERO, |(_, top, band)| *top + band.height)
    }

    /// Every mark belongs to the subreport's object, which is what the holding report knows.
    pub fn draw(&self, page: &mut Page, origin: Origin, bounds: Rect, pieces: Range<usize>) {
        let first = page.items.len();
        let mut sheet = Sheet::new(!self.plan.spans.is_empty());
        (sheet.is_drawn, sheet.lane) = (true, bounds);
        std::mem::swap(page, &mut sheet.page);
        for run in self.pieces[pieces].chunk_by(|a, b| a.band == b.band) {
            let band = &self.bands[run[0].band].2;
            let top = bounds.top + run[0].extent.start;
            match run.iter().filter_map(|piece| piece.part.clone()).reduce(Part::joined) {
                Some(part) => sheet.draw_part(band, top, &part),
                None => sheet.draw(band, top),
            }
        }
        sheet.draw_spans(&self.plan.spans);
        std::mem::swap(page, &mut sheet.page);
        page.enclose(first, origin);
    }
}

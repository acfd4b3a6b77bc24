//! Makes the page that follows a checkpoint: its margins, its body, and then its footer.

use std::sync::Arc;

use beryl_engine::PageRecords;
use beryl_engine::{Cursor, PageNumbers, Position, Step};
use beryl_model::{AreaKind, Orientation, PageSetup, Place, Problem, Twips};
use beryl_page::FaceId;

use crate::compose::{Composer, Halt};
use crate::flow::{Filled, Filler, Flow, Guess};
use crate::sheet::Sheet;

/// How often a page is filled again, because a total above its end depends on where it ends.
const MOST_REFILLS: u32 = 6;

/// The state of printing between two pages.
#[derive(Clone)]
pub(crate) struct Checkpoint {
    /// How many pages come before it.
    pub pages: u32,
    /// How often page numbers have been reset before it, and how many pages have come since.
    pub run: usize,
    pub pages_in_run: u32,
    /// The last section that printed before it.
    pub last: Position,
    /// `None` after the last page.
    pub flow: Option<Flow>,
    /// Set when the next page is to the right of the last one, and so is filled from the same flow.
    across: Option<Box<Across>>,
    /// Which copy the next page is part of, from 0.
    pub copy: usize,
    /// The page before it was left blank.
    pub follows_blank: bool,
    /// The next page begins a copy, in a report that is printed on both sides.
    needs_front: bool,
    /// In a report with copies, where each copy of the present document begins.
    original: Option<Arc<Flow>>,
}

#[derive(Clone)]
struct Across {
    /// The next page's place in its row, from 0.
    index: u32,
    count: u32,
    /// What follows the row of pages, as the first of them found it.
    below: Checkpoint,
}

#[derive(Clone)]
pub(crate) struct Pager {
    pub composer: Composer,
    pub sheet: Sheet,
}

impl Checkpoint {
    /// At the end of a copy: goes back for the next one or, after the last, on to the next document.
    fn begin_copy(&mut self, report: &beryl_model::Report) {
        self.needs_front = report.sections().any(|(_, section)| {
            section.format.right_hand_page
                || section.conditions.contains_key(&beryl_model::SectionProperty::RightHandPage)
        });
        self.copy = (self.copy + 1) % report.copies.labels.len();
        match self.copy {
            0 => self.original = self.flow.clone().map(Arc::new),
            _ => self.flow = self.original.as_deref().cloned(),
        }
    }
}

impl Pager {
    pub fn start(&self) -> Checkpoint {
        let flow = Flow {
            cursor: Cursor::start(self.composer.results()).for_reading(self.composer.results()),
            rest: None,
            resets_number: false,
            ended: Default::default(),
        };
        let has_copies = self.composer.report().copies.labels.len() > 1;
        Checkpoint {
            pages: 0,
            run: 0,
            pages_in_run: 0,
            last: Position::FIRST,
            original: has_copies.then(|| Arc::new(flow.clone())),
            flow: Some(flow),
            across: None,
            copy: 0,
            follows_blank: false,
            needs_front: false,
        }
    }

    /// Puts the next page on the sheet, and gives the checkpoint after it. `totals` has the pages
    /// in each run.
    pub fn turn(
        &mut self,
        from: &Checkpoint,
        totals: Option<&[u32]>,
        is_drawn: bool,
    ) -> Result<Checkpoint, FaceId> {
        let Some(flow) = &from.flow else { return Ok(from.clone()) };
        let number = from.pages_in_run + 1;
        let pages = from.pages + 1;
        let run = from.run;
        let across = from.across.as_ref().map_or(0, |across| across.index);
        let mut next = Checkpoint {
            pages,
            run,
            pages_in_run: number,
            last: from.last,
            flow: None,
            across: None,
            copy: from.copy,
            follows_blank: false,
            needs_front: false,
            original: from.original.clone(),
        };
        self.sheet.is_left_hand = pages.is_multiple_of(2) && across == 0;
        (self.sheet.is_drawn, self.sheet.can_go_across, self.sheet.across) =
            (is_drawn, true, across);
        let filled = match from.needs_front && self.sheet.is_left_hand {
            true => Ok(None),
            false => self.fill(
                flow,
                PageNumbers {
                    number,
                    across,
                    total: totals.and_then(|totals| totals.get(run).copied()),
                    copy: from.copy,
                },
            ),
        };
        match filled {
            Ok(Some((mut flow, last))) => {
                let ends_run = std::mem::take(&mut flow.resets_number);
                next.last = last;
                next.flow = Some(flow).filter(|flow| !flow.is_finished());
                let by_document = self.composer.report().copies.by_document;
                let ends_copy =
                    next.original.is_some() && (next.flow.is_none() || ends_run && by_document);
                if ends_copy {
                    next.begin_copy(self.composer.report());
                }
                if ends_run || ends_copy {
                    next.run += 1;
                    next.pages_in_run = 0;
                }
            }
            Ok(None) => {
                self.sheet.clear();
                next.flow = from.flow.clone();
                next.follows_blank = true;
                // Between two runs of page numbers it belongs to neither.
                if from.pages_in_run == 0 {
                    next.pages_in_run = 0;
                }
            }
            Err(Halt::Needs(face)) => return Err(face),
            Err(Halt::Failed(problem)) => self.sheet.report(*problem),
        }
        let (count, below) = from
            .across
            .as_ref()
            .map_or((self.sheet.pages_across, next), |it| (it.count, it.below.clone()));
        if across + 1 >= count {
            return Ok(Checkpoint { pages, ..below });
        }
        let last = below.last;
        let flow = from.flow.clone();
        let across = Some(Box::new(Across { index: across + 1, count, below }));
        Ok(Checkpoint {
            pages,
            run,
            pages_in_run: from.pages_in_run,
            last,
            flow,
            across,
            copy: from.copy,
            follows_blank: false,
            needs_front: false,
            original: from.original.clone(),
        })
    }

    /// The footer depends on the last record of the page, and that record on the footer's height.
    /// So the page is filled again whenever its footer does not fit. The room that is reserved only
    /// rises, so this ends. `None` for a page that is left blank.
    fn fill(
        &mut self,
        from: &Flow,
        numbers: PageNumbers,
    ) -> Result<Option<(Flow, Position)>, Halt> {
        let least = self.composer.plan.least_footer();
        let mut guess = Guess { footer_height: least, first: None, orientation: None };
        let mut records = PageRecords { start: from.ended, ..PageRecords::default() };
        let mut refills = 0;
        loop {
            let mut flow = from.clone();
            self.sheet.clear();
            self.composer.begin_page(numbers);
            self.composer.evaluator.page_records = records;
            self.composer.evaluator.read_page_end = false;
            let setup = self.setup(&mut flow, guess.orientation.unwrap_or_default());
            self.sheet.set_up(setup);
            match Filler::new(&mut self.composer, &mut self.sheet, &mut flow, guess).fill()? {
                Filled::Again(better) => guess = better,
                Filled::Blank => return Ok(None),
                Filled::Page(last, y) => {
                    if self.composer.plan.has_page_totals {
                        let end = flow.page_end(last, &self.composer);
                        let was_wrong = self.composer.evaluator.read_page_end && end != records.end;
                        records.end = end;
                        if was_wrong && refills < MOST_REFILLS {
                            refills += 1;
                            continue;
                        } else if was_wrong {
                            self.sheet.report(unsettled_page_total());
                        }
                        self.composer.evaluator.page_records = records;
                        flow.ended = end;
                    }
                    // An entry of a table of contents is not at its record yet.
                    let record = if last.area == AreaKind::ReportHeader { 0 } else { last.record };
                    let height = self.footer(&mut flow.cursor, record, y)?;
                    let room = setup.body().bottom() - y;
                    if height <= room.max(guess.footer_height) {
                        self.sheet.draw_spans(&self.composer.plan.spans);
                        self.composer
                            .add_stationery(&mut self.sheet, &flow, record)
                            .map_err(Halt::Needs)?;
                        return Ok(Some((flow, last)));
                    }
                    // Often the footer is tall only for the last section, and moving that overleaf
                    // is enough.
                    guess.footer_height = if guess.footer_height == least {
                        room.max(least) + Twips(1)
                    } else {
                        height
                    };
                }
            }
        }
    }

    fn setup(&mut self, flow: &mut Flow, orientation: Orientation) -> PageSetup {
        let fixed = self.composer.report().page.turned(orientation);
        let mut setup = fixed;
        let Composer { plan, evaluator, .. } = &mut self.composer;
        let position = Position { area: AreaKind::PageHeader, record: flow.next().record };
        for condition in &plan.margins {
            condition.apply(
                &mut setup.margins,
                &mut evaluator.scope(position, &mut flow.cursor),
                &mut self.sheet,
            );
        }
        if setup.has_room() || setup == fixed {
            return setup;
        }
        self.sheet.report(Problem::warning(
            Place::Report,
            "The margins' formulas leave no room, so the fixed margins are used.",
        ));
        fixed
    }

    /// Prints the page footer against the bottom margin or, if it is clamped, at `y`. Gives its
    /// height.
    fn footer(&mut self, cursor: &mut Cursor, record: u32, y: Twips) -> Result<Twips, Halt> {
        let position = Position { area: AreaKind::PageFooter, record };
        let mut bands = Vec::new();
        for section in 0..self.composer.report().page_footer.sections.len() {
            let step = Step { position, section };
            bands.push((
                step,
                self.composer.compose(step, cursor, &mut self.sheet, Composer::ANY_ROOM)?,
            ));
        }
        let height = bands.iter().fold(Twips::ZERO, |sum, (_, band)| sum + band.height);
        self.sheet.lane = self.sheet.setup.body();
        let is_clamped = bands.iter().any(|(_, band)| band.is_shown && band.format.clamp);
        let mut top = if is_clamped { y } else { self.sheet.lane.bottom() - height };
        for (step, band) in bands {
            self.sheet.draw(&band, top);
            top += band.height;
            self.composer.recycle(step, band);
        }
        Ok(height)
    }
}

fn unsettled_page_total() -> Problem {
    let message = "A page total is wrong, because it changes where its own page ends.";
    Problem::error(Place::Report, message)
        .with_hint("Keep page totals out of formulas that suppress or break sections.")
}

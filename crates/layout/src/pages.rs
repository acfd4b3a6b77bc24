//! A report's pages on demand. Counting them leaves checkpoints, from which any page is drawn.

use std::collections::BTreeSet;
use std::sync::Arc;

use beryl_engine::{Cursor, Evaluator, Node, Position, Results, Step};
use beryl_model::{AreaKind, Content, ObjectId, Place, Problem, Report};
use beryl_page::{FaceId, Fonts, Owner, Page};

use crate::Pictures;
use crate::compose::Composer;
use crate::contents::{GroupPage, GroupPages, listed_groups};
use crate::pager::{Checkpoint, Pager};
use crate::plan::Plan;
use crate::sections::Sections;
use crate::sheet::{Purpose, Sheet, list_once};

pub const MAX_PAGES: u32 = 2_000_000;
const PAGES_A_CHECKPOINT: u32 = 8;
/// How often pages are counted again when the total page count changes the layout.
const MAX_RECOUNTS: u32 = 4;

/// A clone shares the data and draws on its own, so threads can each draw a range of pages.
#[derive(Clone)]
pub struct Pages {
    pager: Pager,
    /// One for every [`PAGES_A_CHECKPOINT`] pages.
    checkpoints: Vec<Checkpoint>,
    /// After the last page that was counted.
    frontier: Checkpoint,
    /// After the last page that was drawn.
    recent: Checkpoint,
    /// For each copy, its pages that are not blank, with the last section on each.
    ends: Vec<Vec<(Position, GroupPage)>>,
    /// How many pages each run of page numbers has had so far.
    runs: Vec<u32>,
    /// The same from the last complete count, which is what the pages print.
    totals: Option<Arc<[u32]>>,
    layout_reads_total: bool,
    recounts: u32,
    is_counted: bool,
    problems: Vec<Problem>,
    /// Kept apart, since the report without pages does not have it.
    overhang: Option<Problem>,
}

/// The state of printing as one section began.
#[derive(Clone)]
pub struct Probe {
    pub object: ObjectId,
    pub step: Step,
    pub cursor: Cursor,
    pub evaluator: Evaluator,
}

/// The faces that a report is sure to use, so that a host can fetch them together. Formulas may ask
/// for more.
pub fn wanted_faces(report: &Report) -> BTreeSet<FaceId> {
    let texts =
        report.with_subreports().into_iter().flat_map(Report::objects_and_cells).filter(|object| {
            matches!(object.content, Content::Field(_) | Content::Text(_) | Content::Cell(_))
        });
    texts.map(|object| FaceId::of(&object.format.font, object.format.style)).collect()
}

impl Pages {
    pub fn new(results: Arc<Results>, fonts: Arc<Fonts>, pictures: &mut Pictures) -> Pages {
        let plan = Arc::new(Plan::new(&results, fonts, pictures));
        let sheet = Sheet::new(!plan.spans.is_empty());
        let problems = plan.problems.clone();
        let overhang = results.report().overhang();
        let pager = Pager { composer: Composer::new(results, plan), sheet };
        let start = pager.start();
        Pages {
            pager,
            checkpoints: vec![start.clone()],
            frontier: start.clone(),
            recent: start,
            ends: Vec::new(),

            runs: Vec::new(),
            totals: None,
            layout_reads_total: false,
            recounts: 0,
            is_counted: false,
            problems,
            overhang,
        }
    }

    pub fn results(&self) -> &Arc<Results> {
        self.pager.composer.evaluator.results()
    }

    /// The same report without pages. Unless `is_measured`, objects do not grow and no face is
    /// needed.
    pub fn sections(&self, is_measured: bool) -> Sections {
        let plan = &self.pager.composer.plan;
        let purpose = if is_measured { Purpose::Document } else { Purpose::Data };
        Sections::new(
            Composer::new(self.results().clone(), plan.clone()),
            purpose,
            plan.problems.clone(),
        )
    }

    /// The pages found so far.
    pub fn found(&self) -> u32 {
        self.frontier.pages
    }

    /// Until then a page prints no total page count.
    pub fn is_counted(&self) -> bool {
        self.is_counted
    }

    /// How far counting has come, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        self.frontier.last.record as f32 / self.results().tree().records().max(1) as f32
    }

    /// Those of pass 1, and those met on the pages that have been counted or drawn.
    pub fn problems(&self) -> impl Iterator<Item = &Problem> {
        self.results().problems().iter().chain(&self.overhang).chain(&self.problems)
    }

    /// Takes in the problems that a clone has met.
    pub fn merge_problems(&mut self, other: &Pages) {
        other.problems.iter().for_each(|problem| list_once(&mut self.problems, problem.clone()));
    }

    /// Counts one more page, without drawing it. After an `Err`, supply the face and call again.
    pub fn count_next(&mut self) -> Result<(), FaceId> {
        if self.is_counted {
            return Ok(());
        }
        self.pager.composer.evaluator.read_total = false;
        let run = self.frontier.run;
        let before = self.frontier.pages_in_run;
        let copy = self.frontier.copy;
        self.frontier = self.pager.turn(&self.frontier, self.totals.as_deref(), false)?;
        self.runs.truncate(run);
        self.runs.push(before + 1);
        self.layout_reads_total |= self.pager.composer.evaluator.read_total;
        self.keep_problems();
        if !self.frontier.follows_blank {
            let page = GroupPage { sheet: self.found(), number: before + 1 };
            self.ends.resize_with(self.ends.len().max(copy + 1), Vec::new);
            self.ends[copy].push((self.frontier.last, page));
        }
        if self.found().is_multiple_of(PAGES_A_CHECKPOINT) {
            self.checkpoints.push(self.frontier.clone());
        }
        if self.found() == MAX_PAGES && self.frontier.flow.take().is_some() {
            self.problems.push(Problem::error(
                Place::Report,
                format!("The report stops at {MAX_PAGES} pages, the limit."),
            ));
        }
        if self.frontier.flow.is_none() {
            self.end_count();
        }
        Ok(())
    }

    fn end_count(&mut self) {
        let found = Some(std::mem::take(&mut self.runs).into());
        let group_pages = self.group_pages();
        let is_same = self.totals == found && *self.pager.composer.group_pages == group_pages;
        let has_settled = !self.layout_reads_total || is_same;
        self.pager.composer.group_pages = Arc::new(group_pages);
        self.recent = self.pager.start();
        if has_settled {
            (self.totals, self.is_counted) = (found, true);
        } else if self.recounts == MAX_RECOUNTS {
            let problem = Problem::error(
                Place::Report,
                "The total page count is wrong, because it changes the number of pages.",
            );
            self.problems.push(
                problem.with_hint(
                    "Keep TotalPageCount out of formulas that suppress or break sections.",
                ),
            );
            self.is_counted = true;
        } else {
            (self.totals, self.recounts, self.frontier) =
                (found, self.recounts + 1, self.pager.start());
            self.problems.clone_from(&self.pager.composer.plan.problems);
            self.checkpoints.truncate(1);
            self.ends.clear();
        }
    }

    /// Where the groups of a table of contents begin.
    fn group_pages(&self) -> GroupPages {
        let of_copy = |copy: usize| {
            let found = move |group| Some(((copy, group), self.first_page(copy, group)?));
            listed_groups(self.results()).filter_map(found)
        };
        (0..self.ends.len()).flat_map(of_copy).collect()
    }

    pub(crate) fn typefaces(&self) -> &crate::typefaces::Typefaces {
        &self.pager.composer.plan.typefaces
    }

    /// Draws a page, from 1 up to [`Pages::found`]. After an `Err`, supply the face and call again.
    pub fn draw(&mut self, number: u32) -> Result<&Page, FaceId> {
        let before = number.min(self.found()).saturating_sub(1);
        let checkpoint = &self.checkpoints[(before / PAGES_A_CHECKPOINT) as usize];
        if !(checkpoint.pages..=before).contains(&self.recent.pages) {
            self.recent = checkpoint.clone();
        }
        for page in self.recent.pages..=before {
            self.recent = self.pager.turn(&self.recent, self.totals.as_deref(), page == before)?;
        }
        self.keep_problems();
        for (origin, letter) in self.pager.sheet.page.missing_glyphs() {
            let message = format!(
                "The font has no “{letter}” (U+{:04X}), which prints as a box.",
                u32::from(letter)
            );
            list_once(
                &mut self.problems,
                Problem::warning(origin.object.map_or(Place::Report, Place::Object), message),
            );
        }
        Ok(&self.pager.sheet.page)
    }

    /// Lays a page out again, to catch the printing of an object that it shows. `None` if the
    /// object is not there.
    pub fn probe(
        &mut self,
        number: u32,
        trail: Vec<(ObjectId, Owner)>,
    ) -> Result<Option<Probe>, FaceId> {
        self.pager.composer.watched = trail;
        self.pager.composer.seen = None;
        // Its section may have begun on the page before.
        let drawn = (number.saturating_sub(1).max(1)..=number)
            .try_for_each(|number| self.draw(number).map(drop));
        self.pager.composer.watched.clear();
        drawn.map(|()| self.pager.composer.seen.take())
    }

    /// The page where a group begins; `None` until counting has reached it.
    pub fn page_of(&self, group: Node) -> Option<u32> {
        let found = self.first_page(0, group).map(|page| page.sheet);
        found.or(self.is_counted.then(|| self.found()))
    }

    fn first_page(&self, copy: usize, group: Node) -> Option<GroupPage> {
        let first = self.results().tree().span(group).start;
        let is_before = |end: &Position| match end.area {
            AreaKind::ReportHeader => group.level > 0,
            AreaKind::GroupHeader(level) if end.record == first => level < group.level,
            AreaKind::GroupFooter(level) => {
                let tree = self.results().tree();
                tree.node_of(level, end.record)
                    .is_some_and(|ended| tree.span_with_descendants(ended).end <= first)
                    || level > group.level && end.record < first
            }
            _ => end.record < first,
        };
        let ends = self.ends.get(copy)?;
        ends.get(ends.partition_point(|(end, _)| is_before(end))).map(|(_, page)| *page)
    }

    fn keep_problems(&mut self) {
        self.pager
            .sheet
            .problems
            .drain(..)
            .for_each(|problem| list_once(&mut self.problems, problem));
    }
}

//! The pages of the report as it now stands, and the questions that wait for them.

use beryl_engine::{Engine, Node};
use beryl_layout::Pages;
use beryl_model::Files;
use beryl_page::Image;
use beryl_protocol::{GroupList, GroupNode, Place, Problem, Reply, Spot, Status, request};

use crate::error::{CallError, Outcome};
use crate::run::{Resources, Run, Stall};
use crate::seeking::{self, Seeking};
use crate::{drilling, explain};

/// A page waits this long for the total page count, so that a quick report never shows itself
/// without.
const SLICES_TO_WAIT: u32 = 24 / crate::SLICE_MS;

pub(crate) enum Question {
    Page(request::Page),
    Groups(request::Groups),
    GroupPage(Vec<u32>),
    GroupNamed(Vec<String>),
    DrillAt(Spot),
    Explain(Spot),
    PointAt(Spot),
    Widths(Vec<beryl_model::ObjectId>),
}

pub(crate) struct Preview {
    pub run: Run,
    pub questions: Vec<(u32, Question)>,
    /// Counting was cancelled. It goes on only as far as questions need.
    pub is_paused: bool,
    pub edition: u32,
    /// A page was sent before its total page count was known.
    sent_early: bool,
    slices_counting: u32,
    /// The last count took longer than a page waits, so this one is not waited for.
    is_slow: bool,
    failure: Option<CallError>,
}

impl Preview {
    pub fn new(engine: Engine) -> Preview {
        Preview {
            run: Run::new(engine, Vec::new()),
            questions: Default::default(),
            is_paused: Default::default(),
            edition: Default::default(),
            sent_early: Default::default(),
            slices_counting: Default::default(),
            is_slow: false,
            failure: Default::default(),
        }
    }

    /// Drops the pages, after the engine has been given something new.
    pub fn restart(&mut self) {
        self.edition += 1;
        let was_quick = self.run.is_counted() && self.slices_counting < SLICES_TO_WAIT;
        self.is_slow = !was_quick && (self.is_slow || self.slices_counting >= SLICES_TO_WAIT);
        (self.run.pages, self.failure) = (None, None);
        (self.is_paused, self.sent_early, self.slices_counting) = (false, false, 0);
    }

    fn has_work(&self) -> bool {
        !self.run.is_counted()
            && self.failure.is_none()
            && !(self.is_paused && self.questions.is_empty())
    }

    /// Says whether it did anything.
    pub fn step(&mut self, resources: &mut Resources) -> bool {
        if !self.has_work() {
            return false;
        }
        match self.run.step(resources) {
            Ok(()) => self.edition += u32::from(self.run.is_counted() && self.sent_early),
            Err(Stall::Waiting) => return false,
            Err(Stall::Failed(error)) => self.failure = Some(error),
        }
        true
    }

    /// Takes a search a step further, which may be to count a page first.
    pub fn seek(
        &mut self,
        seeking: &mut Seeking,
        resources: &mut Resources,
    ) -> Result<Option<Reply>, Stall> {
        if let Some(pages) = self.run.pages.as_mut().filter(|pages| pages.is_counted()) {
            let outcome =
                seeking.step(pages, self.edition).map_err(|face| resources.stall(face))?;
            return outcome.transpose().map_err(Stall::Failed);
        }
        self.is_paused = false;
        if self.step(resources) {
            Ok(None)
        } else {
            Err(self.failure.clone().map_or(Stall::Waiting, Stall::Failed))
        }
    }

    pub fn end_slice(&mut self) {
        self.slices_counting += u32::from(
            self.run.pages.as_ref().is_some_and(|pages| pages.found() > 0 && !pages.is_counted()),
        );
    }

    /// Takes out the first question that can be answered now.
    pub fn answer(
        &mut self,
        resources: &mut Resources,
        files: &Files,
    ) -> Option<(u32, Outcome<Reply>)> {
        let is_due = self.is_paused || self.is_slow || self.slices_counting >= SLICES_TO_WAIT;
        let pages = self.run.pages.as_mut()?;
        let edition = self.edition;
        let (index, answer) =
            self.questions.iter().enumerate().find_map(|(index, (_, question))| {
                let answer = match question {
                    Question::Page(asked)
                        if pages.is_counted() || is_due && asked.number.max(1) <= pages.found() =>
                    {
                        page(pages, asked, edition, resources, files)
                    }
                    Question::Page(_) => None,
                    Question::DrillAt(spot)
                        if spot.page <= pages.found() && is_figure(pages, spot) =>
                    {
                        let drill = drilling::drill_into_figure(pages, *spot);
                        settled(drill.map(Reply::Drill).map_err(|face| resources.stall(face)))
                    }
                    Question::DrillAt(spot) | Question::Explain(spot) | Question::PointAt(spot)
                        if pages.is_counted() || spot.page <= pages.found() =>
                    {
                        match (
                            drilling::probe(
                                pages,
                                *spot,
                                !matches!(question, Question::DrillAt(_)),
                            )
                            .map_err(|face| resources.stall(face)),
                            question,
                        ) {
                            (Err(Stall::Waiting), _) => None,
                            (Err(Stall::Failed(error)), _) => Some(Err(error)),
                            (Ok(probe), Question::PointAt(_)) => {
                                let pointed = probe.map(crate::embedding::point);
                                Some(Ok(Reply::Pointed(pointed.unwrap_or_default())))
                            }
                            (Ok(probe), Question::DrillAt(_)) => {
                                Some(Ok(Reply::Drill(probe.and_then(drilling::drill_at))))
                            }
                            (Ok(probe), _) => Some(Ok(Reply::Explanations(
                                probe.map(explain::explain).unwrap_or_default(),
                            ))),
                        }
                    }
                    Question::DrillAt(_) | Question::Explain(_) | Question::PointAt(_) => None,
                    Question::Groups(request::Groups { path, start, count }) => {
                        Some(find(pages, path).map(|node| groups(pages, node, *start, *count)))
                    }
                    Question::Widths(path) => settled(
                        pages.widths(path).map(Reply::Widths).map_err(|face| resources.stall(face)),
                    ),
                    Question::GroupNamed(names) => {
                        Some(Ok(Reply::Drill(drilling::named(pages.results(), names))))
                    }
                    Question::GroupPage(path) => find(pages, path)
                        .map(|node| pages.page_of(node).map(Reply::PageNumber))
                        .transpose(),
                };
                Some((index, answer.or_else(|| self.failure.clone().map(Err))?))
            })?;
        self.sent_early |= !pages.is_counted() && matches!(answer, Ok(Reply::Page(_)));
        Some((self.questions.remove(index).0, answer))
    }

    /// The part of the status that is about the pages.
    pub fn status(&self) -> Status {
        let progress = self.has_work().then(|| self.run.progress());
        let status = Status {
            edition: self.edition,
            progress,
            alerts: self.run.alerts.clone(),
            ..Status::default()
        };
        let Some(pages) = &self.run.pages else { return status };
        let hint = "Go online, or choose a font that you have used before.";
        let failure = self
            .failure
            .iter()
            .map(|error| Problem::error(Place::Report, error.to_string()).with_hint(hint));
        Status {
            records_read: pages.results().records_read(),
            records_selected: pages.results().records_selected(),
            pages: pages.found(),
            counted: pages.is_counted(),
            problems: pages.problems().cloned().chain(failure).collect(),
            lost: self.run.lost.clone(),
            ..status
        }
    }
}

/// `None` while a font is on its way.
fn page(
    pages: &mut Pages,
    asked: &request::Page,
    edition: u32,
    resources: &mut Resources,
    files: &Files,
) -> Option<Outcome<Reply>> {
    let number = asked.number.min(pages.found()).max(1);
    let address_of = |image: &Image| {
        let digest = files.digest_of(&image.bytes)?;
        let (_, address) = asked.picture_addresses.iter().find(|(known, _)| known == digest)?;
        Some(address.clone())
    };
    let results = pages.results().clone();
    let view =
        pages.draw(number).map(|page| seeking::view(page, &results, number, edition, &address_of));
    settled(view.map_err(|face| resources.stall(face)))
}

fn settled(outcome: Result<Reply, Stall>) -> Option<Outcome<Reply>> {
    match outcome {
        Ok(reply) => Some(Ok(reply)),
        Err(Stall::Waiting) => None,
        Err(Stall::Failed(error)) => Some(Err(error)),
    }
}

fn is_figure(pages: &Pages, spot: &Spot) -> bool {
    pages
        .results()
        .report()
        .object(spot.object)
        .is_some_and(|object| object.content.plotted().is_some())
}

fn find(pages: &Pages, path: &[u32]) -> Outcome<Node> {
    let tree = pages.results().tree();
    let top = pages.results().drill().unwrap_or(Node::ROOT);
    (path.iter().try_fold(top, |node, &child| tree.children(node).nth(child as usize)))
        .ok_or(CallError::GroupGone)
}

fn groups(pages: &Pages, parent: Node, start: u32, count: u32) -> Reply {
    let results = pages.results();
    let tree = pages.results().tree();
    let describe = |node: Node| GroupNode {
        name: results.group_name_in(node, results.locale_of(node)),
        records: if results.holds_subtotals() { 0 } else { tree.span(node).len() as u32 },
        has_children: node.level < tree.depth(),
        depth: tree.depth_in_hierarchy(node),
        drill: drilling::into_group(results, node),
    };
    let children = tree.children(parent);
    Reply::Groups(GroupList {
        total: children.len() as u32,
        nodes: children.skip(start as usize).take(count as usize).map(describe).collect(),
    })
}

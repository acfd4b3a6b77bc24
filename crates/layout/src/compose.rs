//! Evaluates a section into a band: its formulas, its objects' text, and its height.

use std::sync::Arc;

use beryl_engine::{Cursor, Evaluator, Nested, PageNumbers, Position, Results, Step};
use beryl_model::{AreaKind, NoRecords, ObjectId, Place, Problem, Report, SectionProperty, Twips};
use beryl_page::{FaceId, Owner};

use crate::band::Band;
use crate::cell::Cell;
use crate::contents::{Entry, GroupPages};
use crate::pages::Probe;
use crate::plan::{Plan, area_index};
use crate::printing::{LastValue, Printing};
use crate::sheet::Purpose;
use crate::sheet::Sheet;
use crate::subreport::Printer;
use crate::translated::TranslatedPlans;

/// Why a page was not finished.
pub(crate) enum Halt {
    /// The host must supply this face first.
    Needs(FaceId),
    /// No page can follow.
    Failed(Box<Problem>),
}

#[derive(Clone)]
pub(crate) struct Composer {
    pub plan: Arc<Plan>,
    pub evaluator: Evaluator,
    /// Each section's used bands, to fill in again.
    #[expect(clippy::vec_box, reason = "bands are large, and are handed out and back")]
    spare: Vec<Vec<Vec<Box<Band>>>>,
    pub last_values: Vec<LastValue>,
    translated: TranslatedPlans,
    printers: Vec<Printer>,
    /// A printing of an object to look out for; then, if that is a subreport, of one inside it.
    pub watched: Vec<(ObjectId, Owner)>,
    pub seen: Option<Probe>,
    /// From the last complete count, for a table of contents.
    pub group_pages: Arc<GroupPages>,
    /// The groups that are being printed ahead, the innermost last.
    pub seeking: Vec<crate::endings::Seeking>,
}

impl Composer {
    /// For a section that is never split.
    pub const ANY_ROOM: Twips = Twips(i32::MAX);

    pub fn new(results: Arc<Results>, plan: Arc<Plan>) -> Composer {
        let spare = plan.areas.iter().map(|sections| vec![Vec::new(); sections.len()]).collect();
        let printer = |(nested, plan): &(Arc<Nested>, Arc<Plan>)| {
            Some(Printer::new(nested.clone(), Composer::new(nested.usual.clone()?, plan.clone())))
        };
        let printers = plan.subreports.iter().filter_map(printer).collect();
        Composer {
            plan,
            evaluator: Evaluator::new(results),
            spare,
            last_values: Vec::new(),
            translated: TranslatedPlans::default(),
            printers,
            watched: Vec::new(),
            seen: None,
            group_pages: Arc::default(),
            seeking: Vec::new(),
        }
    }

    pub fn results(&self) -> &Results {
        self.evaluator.results()
    }

    pub fn report(&self) -> &Report {
        self.results().report()
    }

    /// Whether anything can print between the header and the footer of a group at a level.
    pub fn prints_inside(&self, level: usize) -> bool {
        let is_inside = |area: AreaKind| {
            area == AreaKind::Details || area.group_level().is_some_and(|other| other > level)
        };
        self.report().sections().filter(|(area, _)| is_inside(*area)).any(|(area, section)| {
            let is_hidden = section.format.hide && !self.results().reveals(area);
            let is_off = section.format.suppress || is_hidden || section.height == Twips::ZERO;
            !is_off || !section.conditions.is_empty()
        })
    }

    pub fn begin_page(&mut self, page: PageNumbers) {
        self.evaluator.page = page;
        self.last_values.clear();
    }

    /// While pages are only counted, a band that fits in `room` has just the cells that matter to
    /// the count.
    pub fn compose(
        &mut self,
        step: Step,
        cursor: &mut Cursor,
        sheet: &mut Sheet,
        room: Twips,
    ) -> Result<Box<Band>, Halt> {
        let has_endings = !self.plan.endings.is_empty();
        if has_endings {
            self.look_ahead(step, cursor)?;
        }
        let Step { position, section } = step;
        let area = area_index(position.area);
        let written = &self.plan.areas[area][section];
        let results = self.evaluator.results();
        let translated = self.translated.get(written, results, results.locale_at(position));
        let plan = translated.as_deref().unwrap_or(written);
        let spare = &mut self.spare[area][section];
        let mut band = match spare.iter().rposition(|it| it.translation == plan.blank.translation) {
            Some(index) => spare.swap_remove(index),
            None => Box::new(plan.blank.clone()),
        };
        let entry = Entry::at(self.results(), step);
        let listed = if let Entry::Of(group) = entry { Some(group) } else { None };
        let target =
            listed.and_then(|group| self.group_pages.get(&(self.evaluator.page.copy, group)));
        let target = target.filter(|_| sheet.purpose == Purpose::Pages);
        self.evaluator.contents_page = target.map(|page| page.number);
        band.leads_to = target.map(|page| page.sheet);
        band.owner = listed.map_or_else(|| self.owner(position), group_owner);
        band.indent = self.results().indent(position);
        let is_here = |&&(object, owner): &&(ObjectId, Owner)| {
            owner == band.owner && band.cells.iter().any(|cell| cell.id == object)
        };
        let watched = self.watched.first().filter(is_here).map(|(object, _)| *object);
        if let Some(object) = watched {
            self.seen = Some(Probe {
                object,
                step,
                cursor: cursor.clone(),
                evaluator: self.evaluator.clone(),
            });
        }
        let page = self.evaluator.page;
        let scope = self.evaluator.scope(position, cursor);
        let locale = scope.locale();
        let mut printing = Printing {
            scope,
            sheet,
            plan: &self.plan,
            locale,
            last_values: &mut self.last_values,
            position,
        };

        // New Page After is asked last, when the section's own formulas have run.
        let conditions = |last| {
            plan.conditions
                .iter()
                .filter(move |each| (each.key == SectionProperty::NewPageAfter) == last)
        };
        conditions(false).for_each(|condition| {
            condition.apply(&mut band.format, &mut printing.scope, printing.sheet)
        });
        let results = printing.scope.results();
        let prints_nothing = results.tree().records() == 0
            && results.report().options.no_records == NoRecords::Nothing;
        let is_idle =
            entry == Entry::Idle || listed.is_some() && printing.sheet.purpose == Purpose::Data;
        band.is_shown = !band.format.suppress
            && !prints_nothing
            && !is_idle
            && (!band.format.hide || printing.scope.results().reveals(position.area));
        let is_drawn = printing.sheet.is_drawn;
        for (object, cell) in plan.objects.iter().zip(&mut band.cells) {
            if band.is_shown && (is_drawn || object.matters) {
                printing.fill(object, cell)?;
            } else if object.uses_variables && entry != Entry::Idle {
                printing.run_unseen(object, cell);
            }
        }
        conditions(true).for_each(|condition| {
            condition.apply(&mut band.format, &mut printing.scope, printing.sheet)
        });

        // Subreports print after the section's other objects, and so see the variables that those
        // set.
        let mut linked = Vec::new();
        for &(index, printer) in &plan.subreports {
            let cell = &mut band.cells[index];
            let printer = &mut self.printers[printer];
            printer.recycle(cell);
            let values = (band.is_shown && !cell.format.suppress)
                .then(|| printer.nested.link_values(&mut printing.scope));
            if let Some(problem) = values.as_ref().and_then(|values| {
                printing.scope.problem(values.as_ref().err()?, Place::Object(cell.id))
            }) {
                printing.sheet.report(problem);
            }
            linked.push(values.and_then(Result::ok));
        }
        for (&(index, printer), values) in plan.subreports.iter().zip(linked) {
            let (Some(values), results, printer) =
                (values, self.evaluator.results(), &mut self.printers[printer])
            else {
                continue;
            };
            printer.composer.evaluator.copy_labels.clone_from(&self.evaluator.copy_labels);
            printer.holder_locale = Some(results.locale_at(position).clone());
            if watched == Some(band.cells[index].id) {
                printer.composer.watched = self.watched[1..].to_vec();
            }
            let shared = printer.print(
                &mut band.cells[index],
                (values, cursor.shared(results, None)),
                sheet,
                page,
                is_drawn,
            );
            printer.composer.watched.clear();
            if let Some(inside) = printer.composer.seen.take() {
                self.seen = Some(inside);
            }
            let shared = shared?;
            cursor.take_shared(results, shared);
            self.evaluator.read_total |= printer.read_total();
        }

        band.is_shown &= !(band.format.suppress_if_blank && band.cells.iter().all(Cell::is_blank));
        band.height = if band.is_shown { plan.height } else { Twips::ZERO };
        if band.is_shown && band.indent > Twips::ZERO {
            let room = self.report().page.body().width - band.indent;
            if let Some(cell) =
                band.cells.iter().find(|cell| cell.design.right() > room && !cell.format.suppress)
            {
                let problem = Problem::warning(
                    Place::Object(cell.id),
                    "The hierarchy's indent moves this past the right margin.",
                );
                sheet
                    .report(problem.with_hint(
                        "Move it left, or make the indent smaller in the Group Expert.",
                    ));
            }
        }
        band.pages_across = 0;
        if band.is_shown && plan.can_grow {
            band.pages_across = band
                .cells
                .iter()
                .filter_map(|it| Some(it.table()?.pages_across()))
                .max()
                .unwrap_or(0);
            band.grow(plan.height, self.report().options.crystal_layout);
        }
        if has_endings {
            self.reach_endings(step, cursor, sheet);
        }
        if band.is_shown && !is_drawn && band.height > room {
            let plan = translated.as_deref().unwrap_or(&self.plan.areas[area][section]);
            for &(index, printer) in &plan.subreports {
                self.printers[printer].complete(&mut band.cells[index], sheet, page)?;
            }
            let scope = self.evaluator.scope(position, cursor);
            let locale = scope.locale();
            let mut printing = Printing {
                scope,
                sheet,
                plan: &self.plan,
                locale,
                last_values: &mut self.last_values,
                position,
            };
            for (object, cell) in
                plan.objects.iter().zip(&mut band.cells).filter(|(object, _)| !object.matters)
            {
                printing.fill(object, cell)?;
            }
        }
        Ok(band)
    }

    pub fn recycle(&mut self, step: Step, band: Box<Band>) {
        self.spare[area_index(step.position.area)][step.section].push(band);
    }

    fn owner(&self, position: Position) -> Owner {
        let group = || self.results().tree().node_of(position.area.group_level()?, position.record);
        match position.area {
            AreaKind::Details => Owner::Record(position.record),
            _ => group().map_or(Owner::Report, group_owner),
        }
    }
}

fn group_owner(group: beryl_engine::Node) -> Owner {
    Owner::Group { level: group.level as u16, index: group.index as u32 }
}

//! Evaluates a section into a band: its formulas, its objects' text, and its height.

use std::sync::Arc;

use beryl_engine::{Cursor, Evaluator, PageNumbers, Position, Results, Step};
use beryl_model::{AreaKind, Problem, Report, SectionProperty, Twips};
use beryl_page::{FaceId, Owner};

use crate::band::Band;
use crate::cell::Cell;
use crate::plan::{Plan, area_index};
use crate::printing::{LastValue, Printing};
use crate::sheet::Sheet;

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
    /// Each section's last band, to fill in again.
    spare: Vec<Vec<Option<Box<Band>>>>,
    last_values: Vec<LastValue>,
}

impl Composer {
    /// For a section that is never split.
    pub const ANY_ROOM: Twips = Twips(i32::MAX);

    pub fn new(results: Arc<Results>, plan: Arc<Plan>) -> Composer {
        let spare = plan.areas.iter().map(|sections| vec![None; sections.len()]).collect();
        Composer { plan, evaluator: Evaluator::new(results), spare, last_values: Vec::new() }
    }

    pub fn results(&self) -> &Results {
        self.evaluator.results()
    }

    pub fn report(&self) -> &Report {
        self.results().report()
    }

    pub fn begin_page(&mut self, page: PageNumbers) {
        self.evaluator.page = page;
        self.last_values.clear();
    }

    /// While pages are only counted, a band that fits in `room` has just the cells that matter to the count.
    pub fn compose(
        &mut self,
        step: Step,
        cursor: &mut Cursor,
        sheet: &mut Sheet,
        room: Twips,
    ) -> Result<Box<Band>, Halt> {
        let Step { position, section } = step;
        let area = area_index(position.area);
        let plan = &self.plan.areas[area][section];
        let mut band = self.spare[area][section].take().unwrap_or_else(|| Box::new(plan.blank.clone()));
        band.owner = self.owner(position);
        let locale = self.results().surroundings().locale;
        let scope = self.evaluator.scope(position, cursor);
        let mut printing =
            Printing { scope, sheet, plan: &self.plan, locale, last_values: &mut self.last_values, position };

        // New Page After is asked last, when the section's own formulas have run.
        let conditions =
            |last| plan.conditions.iter().filter(move |each| (each.key == SectionProperty::NewPageAfter) == last);
        conditions(false).for_each(|condition| condition.apply(&mut band.format, &mut printing.scope, printing.sheet));
        band.is_shown = !band.format.suppress;
        let is_drawn = printing.sheet.is_drawn;
        for (object, cell) in plan.objects.iter().zip(&mut band.cells) {
            if band.is_shown && (is_drawn || object.matters) {
                printing.fill(object, cell)?;
            } else if object.uses_variables {
                printing.run_unseen(object, cell);
            }
        }
        conditions(true).for_each(|condition| condition.apply(&mut band.format, &mut printing.scope, printing.sheet));

        band.is_shown &= !(band.format.suppress_if_blank && band.cells.iter().all(Cell::is_blank));
        band.height = if band.is_shown { plan.height } else { Twips::ZERO };
        if band.is_shown && plan.can_grow {
            band.grow(plan.height);
        }
        if band.is_shown && !is_drawn && band.height > room {
            for (object, cell) in plan.objects.iter().zip(&mut band.cells).filter(|(object, _)| !object.matters) {
                printing.fill(object, cell)?;
            }
        }
        Ok(band)
    }

    pub fn recycle(&mut self, step: Step, band: Box<Band>) {
        self.spare[area_index(step.position.area)][step.section] = Some(band);
    }

    fn owner(&self, position: Position) -> Owner {
        let group = || self.results().tree().node_of(position.area.group_level()?, position.record);
        match position.area {
            AreaKind::Details => Owner::Record(position.record),
            _ => group()
                .map_or(Owner::Report, |node| Owner::Group { level: node.level as u16, index: node.index as u32 }),
        }
    }
}

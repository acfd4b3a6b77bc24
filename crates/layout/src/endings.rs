//! Finds the value that a field will have when a group ends, by printing the group ahead, unseen.
//!
//! No pages are made on the way. So each value is checked when its group really ends.

use beryl_engine::{Cursor, Ending, Node, Results, Slot, Step};
use beryl_formula::RunError;
use beryl_model::{AreaKind, Place, Problem};
use beryl_value::Value;

use crate::compose::{Composer, Halt};
use crate::sheet::{Purpose, Sheet};

/// How often a group is printed ahead while its values at the end change one another.
const MOST_ROUNDS: usize = 6;

type Outcome = Result<Value, RunError>;

pub(crate) struct EndingPlan {
    ending: Ending,
    area: AreaKind,
    /// The footer's section after which the value is taken: the last that shows the field, or else
    /// the last of all.
    section: usize,
    is_shown: bool,
}

/// A group that is being printed ahead, with the values that it has come to.
#[derive(Clone)]
pub(crate) struct Seeking {
    group: Node,
    found: Vec<(Slot, Outcome)>,
}

impl EndingPlan {
    pub fn all(results: &Results) -> Vec<EndingPlan> {
        let plan = |ending: Ending| {
            let area = match ending.level {
                0 => AreaKind::ReportFooter,
                level => AreaKind::GroupFooter(level),
            };
            let sections = &results.report().area(area)?.sections;
            let shown_in = sections.iter().rposition(|section| {
                let mut fields = section.objects.iter().flat_map(|object| object.fields());
                fields.any(|field| results.slot(field) == Some(ending.slot))
            });
            let section = shown_in.or(sections.len().checked_sub(1))?;
            Some(EndingPlan { ending, area, section, is_shown: shown_in.is_some() })
        };
        results.endings().into_iter().filter_map(plan).collect()
    }

    fn mismatch(&self) -> Problem {
        let field = &self.ending.field;
        let message = format!(
            "The value of {field} at the end cannot be known beforehand. It depends on itself, or \
             on the pages."
        );
        let hint = format!(
            "Keep AtEnd({field}), page numbers, and the variables of the page header and footer \
             out of what {field} is made from."
        );
        Problem::error(Place::Report, message).with_hint(hint)
    }
}

fn is_same(a: &Outcome, b: &Outcome) -> bool {
    a.as_ref().ok() == b.as_ref().ok()
}

impl Composer {
    /// Makes sure that the values are known for the groups of a section that is about to print.
    pub(crate) fn look_ahead(&mut self, step: Step, cursor: &Cursor) -> Result<(), Halt> {
        let plan = self.plan.clone();
        for EndingPlan { ending, .. } in &plan.endings {
            if let Some(group) = self.results().tree().node_of(ending.level, step.position.record)
                && self.evaluator.foreseen.of(group).is_none()
            {
                let known = self.evaluator.foreseen.count();
                let last_values = self.last_values.clone();
                let watched = std::mem::take(&mut self.watched);
                let is_repeating = std::mem::take(&mut self.evaluator.is_repeating);

                let outcome = self.foresee(group, cursor);

                self.last_values = last_values;
                self.watched = watched;
                self.evaluator.is_repeating = is_repeating;
                if outcome.is_err() {
                    self.evaluator.foreseen.truncate(known);
                }
                outcome?;
            }
        }
        if self.seeking.is_empty() {
            self.evaluator.foreseen.read.clear();
        }
        Ok(())
    }

    fn foresee(&mut self, group: Node, cursor: &Cursor) -> Result<(), Halt> {
        self.evaluator.foreseen.set(group, Vec::new());
        let known = self.evaluator.foreseen.count();
        for _ in 0..MOST_ROUNDS {
            let reads = self.evaluator.foreseen.read.len();
            self.seeking.push(Seeking { group, found: Vec::new() });
            let printed = self.print_ahead(group, cursor.clone());
            let found = self.seeking.pop().map(|seeking| seeking.found).unwrap_or_default();
            printed?;

            let foreseen = &mut self.evaluator.foreseen;
            let was_read =
                foreseen.read.iter().skip(reads.saturating_sub(1)).any(|it| *it == group);
            let before = foreseen.of(group).unwrap_or_default();
            let is_settled = before.len() == found.len()
                && before.iter().zip(&found).all(|(old, new)| is_same(&old.1, &new.1));
            foreseen.set(group, found);
            if is_settled || !was_read {
                break;
            }
            // The groups inside were printed with values that have changed since.
            foreseen.truncate(known);
        }
        Ok(())
    }

    /// Goes on to the end of a group's footer.
    fn print_ahead(&mut self, group: Node, mut cursor: Cursor) -> Result<(), Halt> {
        let plan = self.plan.clone();
        let wanted = || plan.endings.iter().filter(|each| each.ending.level == group.level);
        let is_done = |seeking: &Seeking| seeking.found.len() == wanted().count();
        let mut sheet = Sheet::new(false);
        sheet.purpose = Purpose::Data;

        let mut last = None;
        while let Some(step) = cursor.step().filter(|_| !self.seeking.last().is_some_and(is_done)) {
            let band = self.compose(step, &mut cursor, &mut sheet, Composer::ANY_ROOM)?;
            self.recycle(step, band);
            cursor.advance(self.results());
            last = Some(step);
        }

        // A drill-down ends before the footers of the groups around it.
        if let Some(step) =
            last.filter(|_| self.seeking.last().is_some_and(|it| it.found.is_empty()))
        {
            for EndingPlan { ending, .. } in wanted() {
                let value =
                    self.evaluator.scope(step.position, &mut cursor.clone()).value(ending.slot);
                self.seeking
                    .last_mut()
                    .into_iter()
                    .for_each(|it| it.found.push((ending.slot, value.clone())));
            }
        }
        Ok(())
    }

    /// After a section has printed: takes the values that are due there, or checks them.
    pub(crate) fn reach_endings(&mut self, step: Step, cursor: &Cursor, sheet: &mut Sheet) {
        let plan = self.plan.clone();
        let due = plan
            .endings
            .iter()
            .filter(|it| it.area == step.position.area && it.section == step.section);
        let printed: Vec<_> = due
            .map(|it| (it, self.evaluator.remembered(it.ending.slot).filter(|_| it.is_shown)))
            .collect();

        for (due, printed) in printed {
            let Ending { slot, level, .. } = due.ending;
            let Some(group) = self.results().tree().node_of(level, step.position.record) else {
                continue;
            };
            let value = printed.unwrap_or_else(|| {
                self.evaluator.scope(step.position, &mut cursor.clone()).value(slot)
            });

            if let Some(seeking) = self.seeking.last_mut() {
                if seeking.group == group {
                    seeking.found.push((slot, value));
                }
            } else if let Some(foreseen) = self.evaluator.foreseen.of(group)
                && foreseen.iter().any(|(known, shown)| *known == slot && !is_same(shown, &value))
            {
                sheet.report(due.mismatch());
            }
        }
    }
}

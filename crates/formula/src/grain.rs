//! How often a formula's value can change, which decides how often a summary of it counts it.

use beryl_model::{FieldRef, FormulaPlace, Mend, Operation, Place, Problem, Report, Summary};

use crate::resolve::special_time;
use crate::run::program::Op;
use crate::syntax::Scope;
use crate::{EvalTime, Program, ReportFormulas};

/// What a value belongs to. A later one is finer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grain {
    /// The same throughout a run.
    Constant,
    /// One value for each group at a level, where 0 is the whole report.
    Group(usize),
    Record,
}

impl ReportFormulas {
    /// `None` for a formula whose value depends on what has printed.
    pub(crate) fn find_grain(&self, program: &Program) -> Option<Grain> {
        match program.time {
            EvalTime::BeforeReading => return Some(Grain::Constant),
            EvalTime::WhileReading => return Some(Grain::Record),
            EvalTime::WhilePrinting => {}
        }
        let follows_printing = |op: &Op| matches!(op, Op::Neighbour(..) | Op::State(_));
        if program.needs_layout
            || program.ops.iter().any(follows_printing)
            || self.has_own_memory(program)
        {
            return None;
        }
        let grains: Option<Vec<_>> = self.reads(program).map(|it| self.grain_of(it)).collect();
        let finest = grains?.into_iter().max().filter(|grain| *grain > Grain::Constant);
        Some(finest.unwrap_or(Grain::Record))
    }

    /// Whether it has variables or random numbers, other than those of the formulas that it uses.
    fn has_own_memory(&self, program: &Program) -> bool {
        let mut used = program.slots.iter().filter_map(|&it| self.program_of(&self.slots()[it]));
        program.named.iter().any(|named| named.scope != Scope::Local)
            || program.uses_variables && !used.any(|other| other.uses_variables)
    }

    /// The fields whose values a formula reads. One that only names a summary or a group is not
    /// among them.
    fn reads<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = &'a FieldRef> {
        program.ops.iter().filter_map(|op| match op {
            Op::Field(slot, _) | Op::Peek(slot) => Some(&self.slots()[*slot]),
            _ => None,
        })
    }

    fn program_of(&self, field: &FieldRef) -> Option<&Program> {
        let FieldRef::Formula(name) = field else { return None };
        self.program(&FormulaPlace::Field(name.clone())).map(|program| &**program)
    }

    /// `None` for a field that is broken, or whose value depends on what has printed.
    pub fn grain_of(&self, field: &FieldRef) -> Option<Grain> {
        match field {
            FieldRef::Database { .. } => Some(Grain::Record),
            FieldRef::Formula(_) => self.program_of(field)?.grain,
            FieldRef::Parameter(_) => Some(Grain::Constant),
            FieldRef::RunningTotal(_) => None,
            FieldRef::Special(special) => {
                (special_time(*special) == EvalTime::BeforeReading).then_some(Grain::Constant)
            }
            FieldRef::GroupName(level) => Some(Grain::Group(*level)),
            FieldRef::Summary(summary) => {
                (!summary.needs_layout()).then_some(Grain::Group(summary.group.unwrap_or(0)))
            }
        }
    }

    /// Whether a field is a formula that waits for the summaries, and for nothing else.
    pub fn is_on_totals(&self, field: &FieldRef) -> bool {
        self.program_of(field).is_some_and(|program| {
            program.time == EvalTime::WhilePrinting && program.grain.is_some()
        })
    }

    /// For a summary of formulas on subtotals alone, the level whose groups each count once.
    pub fn counted_level(&self, summary: &Summary) -> Option<usize> {
        let finest = summary.operands().filter_map(|field| self.grain_of(field)).max();
        match finest {
            Some(Grain::Group(level)) if summary.once_for.is_empty() => Some(level),
            _ => None,
        }
    }

    /// Warns of a sum that counts a group's figure on each of its records, only because the formula
    /// reads the group's own field.
    pub(crate) fn repeated_subtotals(&self, report: &Report) -> Vec<Problem> {
        let placed = report.field_uses().into_iter().map(|(_, field)| field);
        let mut problems = Vec::new();
        for field in placed.chain(self.slots()) {
            if let FieldRef::Summary(summary) = field
                && let Some(problem) = self.repeated_subtotal(report, summary)
                && !problems.contains(&problem)
            {
                problems.push(problem);
            }
        }
        problems
    }

    fn repeated_subtotal(&self, report: &Report, summary: &Summary) -> Option<Problem> {
        let adds = matches!(summary.operation, Operation::Sum | Operation::Average);
        if !adds || !summary.once_for.is_empty() || !self.is_on_totals(&summary.field) {
            return None;
        }
        let program = self.program_of(&summary.field)?;
        let level_of = |field: &FieldRef| {
            let index = report.groups.iter().position(|group| group.field == *field)?;
            report.groups[index].period.is_none().then_some(index + 1)
        };

        let mut group_field = None;
        let mut finest = None;
        for field in self.reads(program) {
            match self.grain_of(field)? {
                Grain::Constant => {}
                Grain::Group(level) => finest = finest.max(Some(level)),
                Grain::Record => group_field = Some((field, level_of(field)?)),
            }
        }
        let (group_field, level) = group_field?;
        let groups = report.groups.get(..finest.filter(|finest| *finest >= level)?)?;

        let message = format!(
            "{} of {} counts it once for each record, because it reads {group_field}.",
            summary.operation.name(),
            summary.field
        );
        let hint = format!("To count it once for each group, read GroupName({group_field}).");
        let mend = groups.iter().all(|group| group.period.is_none()).then(|| Mend::CountOnce {
            field: summary.field.clone(),
            key: groups.iter().map(|group| group.field.clone()).collect(),
        });
        let place = Place::Formula(program.place.clone(), None);
        Some(Problem::warning(place, message).with_hint(hint).with_mend(mend))
    }
}

//! What pass 1 put into words, again in the locale that is printing. Pass 1 itself never changes.

use beryl_formula::{EvalTime, Host, Program, RunError, Surroundings, Variables};
use beryl_model::{FormulaPlace, Group, ObjectId, PrintLocale, Special, Translator};
use beryl_value::Value;

use crate::catalog::{Slot, Source};
use crate::evaluator::special_value;
use crate::memo::{Memo, Outcome};
use crate::reading::unavailable;
use crate::results::Binding;
use crate::{Member, Node, Results, period};

/// How much of a value is in the printing locale. A later one has less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Coverage {
    All,
    /// Numbers and dates are written in the report's own, since a formula looks into their text.
    Words,
    /// The value selects records, or a machine reads it.
    Nothing,
}

/// A locale, and how far it applies to the formula that is running.
#[derive(Clone, Copy)]
pub(crate) struct Wording<'a> {
    pub locale: &'a PrintLocale,
    pub coverage: Coverage,
}

impl<'a> Wording<'a> {
    pub fn new(locale: &'a PrintLocale) -> Wording<'a> {
        Wording {
            locale,
            coverage: if locale.is_plain() { Coverage::Nothing } else { Coverage::All },
        }
    }

    pub fn words(self) -> Option<&'a PrintLocale> {
        (self.coverage != Coverage::Nothing).then_some(self.locale)
    }

    pub fn figures(self) -> Option<&'a PrintLocale> {
        (self.coverage == Coverage::All).then_some(self.locale)
    }

    /// For running a formula.
    pub fn inside(self, program: &Program) -> Wording<'a> {
        let most = if program.locale_use.follows { Coverage::All } else { Coverage::Words };
        Wording { coverage: self.coverage.max(most), ..self }
    }

    /// Whether a record formula must run again. One with variables cannot.
    pub fn rewords(self, program: &Program) -> bool {
        let differs = match self.coverage {
            Coverage::All => program.locale_use.follows || program.locale_use.has_words,
            Coverage::Words => program.locale_use.has_words,
            Coverage::Nothing => false,
        };
        differs
            && self.locale.rewords_formulas()
            && program.time < EvalTime::WhilePrinting
            && !program.uses_variables
    }

    /// Where a formula's value is remembered, apart from those that it has at another coverage.
    pub fn memo_index(self, slot: usize, results: &Results) -> usize {
        match self.locale.is_plain() {
            true => slot,
            false => slot + self.coverage as usize * results.bindings.len(),
        }
    }

    /// The special fields that stay the same throughout a report.
    pub fn special(self, special: Special, results: &Results) -> Value {
        match (special, self.words(), self.figures()) {
            (Special::ContentLocale, Some(locale), _) => locale.tag.into(),
            (Special::ReportTitle, _, Some(locale)) => {
                locale.translate(&results.report().properties.title, "Report title").into()
            }
            _ => special_value(special, &results.inputs),
        }
    }
}

/// Runs record formulas again on one row.
struct RowHost<'a> {
    results: &'a Results,
    row: u32,
    wording: Wording<'a>,
    memo: Memo,
}

impl Host for RowHost<'_> {
    fn field(&mut self, slot: usize, variables: &mut Variables) -> Outcome {
        let results = self.results;
        match (&results.bindings[slot], results.inputs.catalog.source(Slot(slot))) {
            (_, Source::Formula(program)) if self.wording.rewords(program) => {
                let outer = self.wording;
                let index = outer.memo_index(slot, results);
                self.memo.get(index).unwrap_or_else(|| {
                    self.wording = outer.inside(program);
                    let result = program.run(self, variables);
                    self.wording = outer;
                    self.memo.keep(index, result)
                })
            }
            (Binding::Stored(stored, _), _) => stored.checked(self.row),
            (_, Source::Parameter(Ok(value))) => Ok(value.clone()),
            (_, Source::Special(special)) => Ok(self.wording.special(*special, results)),
            _ => Err(unavailable(results.inputs.catalog.field(Slot(slot)))),
        }
    }

    #[expect(clippy::misnamed_getters, reason = "pass 1 has surroundings of its own")]
    fn surroundings(&self) -> &Surroundings {
        &self.results.inputs.while_reading
    }

    fn words_locale(&self) -> Option<&PrintLocale> {
        self.wording.words()
    }

    fn figures_locale(&self) -> Option<&PrintLocale> {
        self.wording.figures()
    }
}

impl Results {
    /// `None` where the value that pass 1 stored holds.
    pub(crate) fn reworded(
        &self,
        slot: Slot,
        row: u32,
        wording: Wording,
    ) -> Option<Result<Value, RunError>> {
        let Source::Formula(program) = self.inputs.catalog.source(slot) else { return None };
        let mut host = RowHost { results: self, row, wording, memo: Memo::default() };
        wording.rewords(program).then(|| host.field(slot.0, &mut Variables::default()))
    }

    /// A group's name as it prints. A blank one stays blank.
    pub fn group_name_in(&self, node: Node, locale: &PrintLocale) -> String {
        let first = self.order.rows_of(node).first().filter(|_| !locale.is_plain());
        let Some((group, &row)) = self.group(node).zip(first) else { return self.group_name(node) };
        match self.order.names.get(&node) {
            Some(given) => locale.translate(given, "Group's name"),
            None => self.name_on_row(group, FormulaPlace::GroupName(node.level), row, locale),
        }
    }

    /// The same for a member of an object's cross-tabulation.
    pub fn member_name_in(
        &self,
        object: ObjectId,
        member: &Member,
        locale: &PrintLocale,
    ) -> String {
        let named = || {
            let (level, row) = member.origin.filter(|_| !locale.is_plain())?;
            let tabulation = self.report().object(object)?.tabulation()?;
            let group = tabulation.levels().nth(level - 1).filter(|_| !tabulation.is_outlined)?;
            if member.is_named && group.given_names().any(|name| *name == member.name) {
                return Some(locale.translate(&member.name, "Group's name"));
            }
            let place = FormulaPlace::Level(object, FormulaPlace::GroupName(level).into());
            Some(self.name_on_row(group, place, row, locale))
        };
        named().unwrap_or_else(|| member.name.clone())
    }

    /// `place` is that of the group's name formula, if it has one.
    fn name_on_row(
        &self,
        group: &Group,
        place: FormulaPlace,
        row: u32,
        locale: &PrintLocale,
    ) -> String {
        let by_formula = group.name.as_ref().and_then(|_| self.inputs.catalog.unnamed(&place));
        let period = group.period.filter(|_| by_formula.is_none());
        let value = by_formula.or(self.slot(&group.field)).and_then(|slot| {
            let reworded = self.reworded(slot, row, Wording::new(locale)).and_then(Result::ok);
            reworded.or_else(|| self.value_on_row(slot, row))
        });
        let value = period::start_of(period, value.unwrap_or_default());
        period::name_in(period, value, locale, locale.words())
    }
}

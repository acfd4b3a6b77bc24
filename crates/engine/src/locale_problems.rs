//! What is amiss in the locales that a report prints in.

use std::collections::BTreeMap;

use beryl_formula::EvalTime;
use beryl_model::{FieldRef, FormulaPlace, LanguageTag, Place, Problem, ReportLocale};
use beryl_value::Kind;
use beryl_words::Language;

use crate::catalog::{Slot, Source};
use crate::{Node, Results};

impl Results {
    pub(crate) fn with_locale_problems(mut self) -> Results {
        let mut problems = self.unknown_locales();
        if self.inputs.catalog.context.compiled.is_of_main_report() {
            problems.extend(self.untranslated());
        }
        self.problems.extend(problems);
        self
    }

    /// One error for each formula, since an invoice must not go out in the wrong language.
    fn unknown_locales(&self) -> Vec<Problem> {
        let first_unknown = |&(level, slot): &(usize, Slot)| {
            (0..self.tree().count(level)).find_map(|index| {
                let group = Node { level, index };
                let value = self.value_on_row(slot, *self.order.rows_of(group).first()?)?;
                let is_unknown =
                    |tag: &&str| !tag.trim().is_empty() && self.locales.index_of(tag).is_none();
                let tag = value.as_str().filter(is_unknown)?;
                let cause = tag.parse::<ReportLocale>().err()?;
                let message = format!("For the group “{}”, {cause}.", self.group_name(group));
                let place = Place::Formula(FormulaPlace::GroupLocale(level), None);
                let hint = "Give a locale such as de_DE, a language such as de, or an empty text.";
                Some(Problem::error(place, message).with_hint(hint))
            })
        };
        self.locales.formulas.iter().filter_map(first_unknown).collect()
    }

    /// Those that may print, here or in a subreport, by their tags.
    fn reworded_locales(&self) -> BTreeMap<&'static str, ReportLocale> {
        let around = self.locales.formulas.iter().flat_map(|&(level, _)| {
            (0..self.tree().count(level)).map(move |index| self.locale_of(Node { level, index }))
        });
        let own = around.chain([&self.locales.outer]).filter(|locale| locale.rewords_formulas());
        let mut all: BTreeMap<_, _> = own.map(|it| (it.locale.0.tag, it.locale)).collect();
        for inner in self.subreports.iter().filter_map(|nested| nested.usual.as_ref()) {
            all.extend(inner.reworded_locales());
        }
        all
    }

    fn untranslated(&self) -> Vec<Problem> {
        let report = self.report();
        let locales = self.reworded_locales();
        if locales.is_empty() {
            return Vec::new();
        }
        let texts = beryl_translation::texts(report);
        let mut problems = Vec::new();
        for &locale in locales.values() {
            let lacks_words = Language::of(locale.0.tag).is_none().then(|| {
                let name = LanguageTag::language_of(locale).name();
                let message = format!(
                    "Beryl has no words of its own in {name}, so those such as “Page 1 of 3” and \
                     those of ToWords are in English."
                );
                Problem::warning(Place::Report, message)
            });
            let is_foreign = locale != report.options.locale;
            let lacks_texts = beryl_translation::warning(report, locale, &texts);
            for problem in lacks_texts.into_iter().chain(lacks_words.filter(|_| is_foreign)) {
                if !problems.contains(&problem) {
                    problems.push(problem);
                }
            }
        }
        if locales.values().any(|locale| *locale != report.options.locale) {
            problems.extend(self.formulas_left_behind());
        }
        problems
    }

    /// Warns of each formula that is printed, and cannot follow the locale.
    fn formulas_left_behind(&self) -> Vec<Problem> {
        let report = self.report();
        let printed = report.objects().filter(|it| {
            !it.may_be_barcode() && !it.format.link_to_value && it.tabulation().is_none()
        });
        let printed = printed.filter(|it| report.subreport(it.id).is_none());
        let mut problems = Vec::new();
        for field in printed.flat_map(|object| object.fields()) {
            let problem = self.left_behind(field);
            problems.extend(problem.filter(|problem| !problems.contains(problem)));
        }
        for nested in &self.subreports {
            let inner = nested.usual.iter().flat_map(|inner| inner.formulas_left_behind());
            problems.extend(inner.map(|problem| nested.problem(&problem)));
        }
        problems
    }

    fn left_behind(&self, field: &FieldRef) -> Option<Problem> {
        let Source::Formula(program) = self.inputs.catalog.source(self.slot(field)?) else {
            return None;
        };
        let uses = program.locale_use;
        let runs_once = program.uses_variables && program.time < EvalTime::WhilePrinting;
        let (message, hint) = if program.kind != Kind::String {
            return None;
        } else if runs_once && (uses.follows || uses.has_words) {
            (
                "This keeps the report's own locale, because it has Global or Shared variables and \
                 runs while records are read.",
                "Declare its variables Local, or begin it with WhilePrintingRecords.",
            )
        } else if uses.examines {
            (
                "This writes numbers and dates in the report's own locale, because it compares, cuts \
                 or reads back their text.",
                "Work on the values themselves, and turn them into text last.",
            )
        } else {
            return None;
        };
        Some(Problem::warning(Place::Formula(program.place.clone(), None), message).with_hint(hint))
    }
}

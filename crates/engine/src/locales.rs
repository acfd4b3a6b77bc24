//! Which locale each part of a report prints in, and what is amiss in those locales.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use beryl_formula::EvalTime;
use beryl_model::{
    AreaKind, FieldRef, FormulaPlace, LanguageTag, Languages, Place, PrintLocale, Problem,
    ReportLocale,
};
use beryl_value::{Kind, LOCALES};
use beryl_words::Language;

use crate::catalog::{Catalog, Slot, Source};
use crate::{Node, Position, Results};

pub(crate) struct Locales {
    /// Outside the groups that have their own.
    outer: Arc<PrintLocale>,
    /// The report's own, with no translations.
    own: Arc<PrintLocale>,
    /// The levels that have a locale formula, innermost first.
    formulas: Vec<(usize, Slot)>,
    /// For those formulas, in the order of [`LOCALES`].
    asked: Vec<OnceLock<Arc<PrintLocale>>>,
}

impl Locales {
    pub fn of(catalog: &Catalog) -> Locales {
        let languages = &catalog.report.languages;
        Locales::new(catalog, languages.print_in, Arc::new(languages.clone()))
    }

    fn new(catalog: &Catalog, asked: Option<ReportLocale>, languages: Arc<Languages>) -> Locales {
        let report = &catalog.report;
        let with_slot = |level| Some((level, catalog.unnamed(&FormulaPlace::GroupLocale(level))?));
        let levels = (1..=report.groups.len()).rev();
        let levels = levels.filter(|level| report.groups[level - 1].locale.is_some());
        let formulas: Vec<_> = levels.filter_map(with_slot).collect();
        Locales {
            outer: Arc::new(PrintLocale::new(report, asked, languages)),
            own: Arc::new(PrintLocale::new(report, None, Arc::default())),
            asked: vec![OnceLock::new(); if formulas.is_empty() { 0 } else { LOCALES.len() }],
            formulas,
        }
    }
}

impl Results {
    /// The report's own, for what programs read, such as a barcode.
    pub fn own_locale(&self) -> &Arc<PrintLocale> {
        &self.locales.own
    }

    /// A page's header and footer have the locale of the page's first and last record.
    #[inline]
    pub fn locale_at(&self, Position { area, record }: Position) -> &Arc<PrintLocale> {
        if self.locales.formulas.is_empty() {
            return &self.locales.outer;
        }
        match area {
            AreaKind::ReportHeader | AreaKind::ReportFooter => self.outermost_locale(),
            AreaKind::GroupHeader(level) | AreaKind::GroupFooter(level) => {
                self.locale_within(level, record)
            }
            AreaKind::PageHeader | AreaKind::Details | AreaKind::PageFooter => {
                self.locale_within(self.tree().depth(), record)
            }
        }
    }

    /// `None` where no group's formula has given one.
    pub fn locale_from_formula(&self, position: Position) -> Option<ReportLocale> {
        let locale = self.locale_at(position);
        (!Arc::ptr_eq(locale, &self.locales.outer)).then_some(locale.locale)
    }

    /// For what [`Results::locale_from_formula`] gave.
    pub fn locale_or_outer(&self, named: Option<ReportLocale>) -> Arc<PrintLocale> {
        let outer = &self.locales.outer;
        let new = |_| Arc::new(PrintLocale::new(self.report(), named, outer.languages.clone()));
        named.map_or_else(|| outer.clone(), new)
    }

    pub fn locale_of(&self, group: Node) -> &Arc<PrintLocale> {
        self.locale_within(group.level, self.tree().span(group).start)
    }

    /// A drill-down and a burst's file are all in their group's locale.
    fn outermost_locale(&self) -> &Arc<PrintLocale> {
        match self.drill {
            Some(group) => self.locale_of(group),
            None if self.whole.is_some() => self.locale_within(1, 0),
            None => &self.locales.outer,
        }
    }

    /// The locales of the records that print, each once.
    pub fn record_locales(&self) -> Vec<&Arc<PrintLocale>> {
        let mut all: Vec<&Arc<PrintLocale>> = Vec::new();
        let Some(&(level, _)) = self.locales.formulas.first() else {
            return vec![&self.locales.outer];
        };
        let records = self.tree().span(self.drill.unwrap_or(Node::ROOT));
        let starts =
            (0..self.tree().count(level)).map(|index| self.tree().span(Node { level, index }));
        for group in starts.filter(|group| group.start < records.end && records.start < group.end) {
            let locale = self.locale_within(level, group.start);
            if all.iter().all(|known| known.key() != locale.key()) {
                all.push(locale);
            }
        }
        all
    }

    /// For what a file says of itself: the locale that its records share, if they do.
    pub fn document_locale(&self) -> &Arc<PrintLocale> {
        match self.record_locales()[..] {
            [only] => only,
            _ => self.outermost_locale(),
        }
    }

    /// That of the innermost group around a record, down to a level, that names one.
    fn locale_within(&self, deepest: usize, record: u32) -> &Arc<PrintLocale> {
        let Locales { outer, formulas, asked, .. } = &*self.locales;
        let named = |&(level, slot): &(usize, Slot)| {
            let group = self.tree().node_of(level, record).filter(|_| level <= deepest)?;
            let value = self.value_on_row(slot, *self.order.rows_of(group).first()?)?;
            let locale: ReportLocale = value.as_str()?.parse().ok()?;
            let index = LOCALES.iter().position(|known| known.tag == locale.0.tag)?;
            let new = || PrintLocale::new(self.report(), Some(locale), outer.languages.clone());
            Some(asked[index].get_or_init(|| Arc::new(new())))
        };
        formulas.iter().find_map(named).unwrap_or(outer)
    }

    /// A subreport's results, for printing where its holder has a locale.
    pub fn inside(self: Arc<Results>, holder: &PrintLocale) -> Arc<Results> {
        if !holder.is_asked && holder.languages.translations.is_empty() {
            return self;
        }
        let asked = holder.is_asked.then_some(holder.locale);
        let locales = Locales::new(&self.inputs.catalog, asked, holder.languages.clone());
        Arc::new(Results { locales: Arc::new(locales), ..Arc::unwrap_or_clone(self) })
    }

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
                let tag = value.as_str().filter(|tag| !tag.trim().is_empty())?;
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
        let printed =
            report.objects().filter(|it| !it.may_be_barcode() && it.tabulation().is_none());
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

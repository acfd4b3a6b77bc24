//! Which locale each part of a report prints in.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use beryl_model::{AreaKind, FormulaPlace, Languages, PrintLocale, ReportLocale};
use beryl_value::LOCALES;

use crate::catalog::{Catalog, Slot};
use crate::{Node, Position, Results};

pub(crate) struct Locales {
    /// Outside the groups that have their own.
    pub outer: Arc<PrintLocale>,
    /// The report's own, with no translations.
    own: Arc<PrintLocale>,
    /// The levels that have a locale formula, innermost first.
    pub formulas: Vec<(usize, Slot)>,
    /// For those formulas, in the order of [`LOCALES`].
    asked: Vec<OnceLock<Arc<PrintLocale>>>,
    /// What each text that they have given means, since every section asks.
    indexes: RwLock<HashMap<String, Option<usize>>>,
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
            indexes: RwLock::default(),
        }
    }

    /// Among [`LOCALES`]. `None` for a text that names no locale.
    pub fn index_of(&self, tag: &str) -> Option<usize> {
        if let Some(known) = self.indexes.read().unwrap_or_else(PoisonError::into_inner).get(tag) {
            return *known;
        }
        let locale = tag.parse::<ReportLocale>().ok();
        let index = locale.and_then(|it| LOCALES.iter().position(|known| known.tag == it.0.tag));
        self.indexes.write().unwrap_or_else(PoisonError::into_inner).insert(tag.to_owned(), index);
        index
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
            let index = self.locales.index_of(value.as_str()?)?;
            let locale = ReportLocale(&LOCALES[index]);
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
}

//! A section's plan again, with its words in the locale that it prints in; and the locale of a mark.

use std::collections::HashMap;
use std::sync::Arc;

use beryl_engine::{Node, Position, Results};
use beryl_model::{AreaKind, FormulaPlace, LocaleKey, Object, PrintLocale, SectionId};
use beryl_page::{Origin, Owner, Page};

use crate::band::Band;
use crate::conditions::Condition;
use crate::plan::{ObjectPlan, RunPlan, SectionPlan};

/// Each is made when it first prints, since a subreport's locales are not known before.
#[derive(Clone, Default)]
pub(crate) struct TranslatedPlans(HashMap<(SectionId, LocaleKey), Arc<SectionPlan>>);

impl TranslatedPlans {
    /// `None` where the section prints as it is written.
    #[inline]
    pub fn get(
        &mut self,
        written: &SectionPlan,
        results: &Results,
        locale: &Arc<PrintLocale>,
    ) -> Option<Arc<SectionPlan>> {
        if locale.is_plain() {
            return None;
        }
        let plan = self.0.entry((written.blank.section, locale.key()));
        Some(plan.or_insert_with(|| Arc::new(written.translated(results, locale))).clone())
    }
}

impl SectionPlan {
    fn translated(&self, results: &Results, locale: &Arc<PrintLocale>) -> SectionPlan {
        let report = results.report();
        let mut blank =
            Band { translation: Some(locale.key()), locale: locale.clone(), ..self.blank.clone() };
        let designed = report.section(blank.section).map_or(&[][..], |section| &section.objects);
        let mut objects = Vec::new();
        for ((object, plan), cell) in designed.iter().zip(&self.objects).zip(&mut blank.cells) {
            let mut object = object.clone();
            object.translate(report, &**locale);
            objects.push(plan.with_words_of(&object, results));
            cell.format = object.format;
        }
        let section = report.section(blank.section);
        let conditions = section.map(|section| {
            let place = |key| FormulaPlace::Section(section.id, key);
            Condition::all(results, &section.conditions, &section.format, place)
        });
        SectionPlan {
            conditions: conditions.unwrap_or_default(),
            objects,
            subreports: self.subreports.clone(),
            blank,
            ..*self
        }
    }
}

impl ObjectPlan {
    fn with_words_of(&self, object: &Object, results: &Results) -> ObjectPlan {
        let place = |key| FormulaPlace::Object(object.id, key);
        ObjectPlan {
            runs: RunPlan::all(results, object),
            conditions: Condition::all(results, &object.conditions, &object.format, place),
            metafile: self.metafile.clone(),
            artwork: self.artwork.clone(),
            cross_tab: self.cross_tab.as_ref().and_then(|plan| plan.with_words_of(object, results)),
            plot: self.plot.as_ref().map(|plan| plan.with_words_of(object)),
            ..*self
        }
    }
}

/// `None` for a mark that belongs to no record or group.
pub fn locale_of_mark(results: &Results, origin: Origin) -> Option<&PrintLocale> {
    Some(match origin.owner {
        Owner::Record(record) => results.locale_at(Position { area: AreaKind::Details, record }),
        Owner::Group { level, index } => {
            results.locale_of(Node { level: level.into(), index: index as usize })
        }
        Owner::Report | Owner::Cell { .. } | Owner::Stationery { .. } => return None,
    })
}

/// That of its first record or group.
pub fn locale_of_page<'a>(results: &'a Results, page: &Page) -> &'a PrintLocale {
    let first = page.items.iter().find_map(|item| locale_of_mark(results, item.origin));
    first.unwrap_or(results.locale_at(Position::FIRST))
}

//! Where a report names fields outside its formulas.

use crate::{FieldRef, Place, Report, Trigger, ValueList};

/// Walks the uses by shared or by mutable reference.
macro_rules! uses {
    ($report:ident, $iter:ident, $fields:ident $(, $mut:tt)?) => {{
        let mut all = Vec::new();
        for parameter in $report.parameters.$iter() {
            if let Some(ValueList::Dynamic { field, description, .. }) = &$($mut)? parameter.list {
                let place = Place::Parameter(parameter.name.clone());
                all.extend([field].into_iter().chain(description).map(|field| (place.clone(), field)));
            }
        }
        for total in $report.running_totals.$iter() {
            let place = Place::RunningTotal(total.name.clone());
            all.push((place.clone(), &$($mut)? total.summary));
            for trigger in total.evaluate.$iter().chain(total.reset.$iter()) {
                if let Trigger::Field(field) = trigger {
                    all.push((place.clone(), field));
                }
            }
        }
        all.extend($report.sorts.$iter().map(|sort| (Place::Sorts, &$($mut)? sort.field)));
        all.extend($report.e_invoice.$fields().map(|field| (Place::EInvoice, field)));
        let mut areas = vec![&$($mut)? $report.report_header, &$($mut)? $report.page_header];
        for (level, group) in (1..).zip($report.groups.$iter()) {
            let fields = [&$($mut)? group.field].into_iter();
            let fields = fields.chain(group.sorts.$iter().map(|sort| &$($mut)? sort.field));
            let fields = fields.chain(group.hierarchy.$iter().map(|hierarchy| &$($mut)? hierarchy.parent));
            all.extend(fields.map(|field| (Place::Group(level), field)));
            areas.extend([&$($mut)? group.header, &$($mut)? group.footer]);
        }
        areas.extend([&$($mut)? $report.details, &$($mut)? $report.report_footer, &$($mut)? $report.page_footer]);
        let sections = areas.into_iter().flat_map(|area| area.sections.$iter());
        for object in sections.flat_map(|section| section.objects.$iter()) {
            let place = Place::Object(object.id);
            all.extend(object.$fields().into_iter().map(|field| (place.clone(), field)));
        }
        all
    }};
}

impl Report {
    /// Every field that a list of values, running total, sort, group, object or e-invoice names,
    /// with its place.
    pub fn field_uses(&self) -> Vec<(Place, &FieldRef)> {
        uses!(self, iter, fields)
    }

    pub fn field_uses_mut(&mut self) -> Vec<(Place, &mut FieldRef)> {
        uses!(self, iter_mut, fields_mut, mut)
    }
}

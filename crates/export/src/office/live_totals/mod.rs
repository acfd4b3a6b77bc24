//! Writes a total as a formula, where the cells above it hold exactly the records that it counts.
//!
//! This is judged from the cells as they are written, and not from the design. So anything that
//! hides or alters a value, even on one record, leaves the totals over that record as plain values.

mod function;
mod listing;

use std::collections::HashMap;
use std::sync::Arc;

use beryl_engine::Results;
use beryl_model::{Content, Extent, FieldRef, Object, ObjectId, Rounding, Summary};
use beryl_value::Value;

use super::Workbook;
use super::workbook::number_in_cell;
use function::Function;
use listing::{Holds, Listing};

/// The printing of one of the report's own objects that a cell is for.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    pub object: ObjectId,
    pub record: u32,
    /// The level of the group whose totals the cell is among.
    pub total: Option<usize>,
}

/// It must be given every cell of the sheet that holds something.
pub(crate) struct LiveTotals {
    results: Arc<Results>,
    /// Those that could be formulas.
    summaries: HashMap<ObjectId, Summary>,
    listings: Vec<Listing>,
}

/// The object's summary, if it shows it unaltered, and it is of all the records in a group.
fn plain_summary(results: &Results, object: &Object) -> Option<Summary> {
    let Content::Field(FieldRef::Summary(summary)) = &object.content else { return None };
    let is_altered = object.format.reverse_sign || object.format.rounding != Rounding::Decimals;
    // Only whole groups are left out, so an innermost group has all of its records.
    let may_count_hidden = results.hides_records()
        && summary.extent != Extent::Shown
        && (summary.group != Some(results.tree().depth()) || summary.extent == Extent::Hierarchy);
    let is_plain = Function::of(summary.operation, true).is_some()
        && summary.percent_of.is_none()
        && !summary.is_narrowed()
        && !summary.needs_layout()
        && results.counted_level(summary).is_none();
    (is_plain && !is_altered && !may_count_hidden).then(|| Summary::clone(summary))
}

impl LiveTotals {
    pub fn new(results: &Arc<Results>) -> LiveTotals {
        let report = results.report();
        let summaries: HashMap<ObjectId, Summary> = report
            .objects()
            .filter_map(|object| Some((object.id, plain_summary(results, object)?)))
            .collect();
        let listing = |object: &Object| match &object.content {
            Content::Field(field) if summaries.values().any(|it| it.field == *field) => {
                Some(Listing::new(object.id, field.clone(), results.slot(field)?))
            }
            _ => None,
        };
        let details = report.details.sections.iter().flat_map(|section| &section.objects);
        let listings = details.filter_map(listing).collect();
        LiveTotals { results: results.clone(), summaries, listings }
    }

    /// Formulas do not reach back to the sheets before.
    pub fn begin_sheet(&mut self) {
        self.listings.iter_mut().for_each(Listing::clear);
    }

    /// As [`Workbook::value`], or as a formula with that value.
    pub fn value(
        &mut self,
        book: &mut Workbook,
        column: usize,
        style: usize,
        value: &Value,
        source: Option<Source>,
    ) {
        let number = number_in_cell(value);
        if let Some((figure, source)) = number.zip(source)
            && let Some(formula) = self.formula(source, figure)
        {
            return book.formula(column, style, &formula, figure);
        }
        book.value(column, style, value);
        // Spreadsheets differ on whether True is a number.
        let is_text = number.is_none() && !matches!(value, Value::Boolean(_));
        let holds = if is_text { Holds::Text } else { Holds::Number };
        // Empty text and an empty date make no cell, though the report counts them.
        let is_blank = number.is_none() && {
            let mut text = String::new();
            crate::values::write_plain(&mut text, value);
            text.is_empty()
        };
        if is_blank {
            return;
        }
        for listing in &mut self.listings {
            let is_own = |source: &Source| {
                source.object == listing.object
                    && listing.is_next(&self.results, source.record, value)
            };
            match source.filter(is_own) {
                Some(source) => listing.add(source.record, book.row_number(), column, number),
                None => listing.pass(column, holds),
            }
        }
    }

    pub fn text(
        &mut self,
        book: &mut Workbook,
        column: usize,
        style: usize,
        text: &str,
        source: Option<Source>,
    ) {
        self.value(book, column, style, &text.into(), source);
    }

    fn formula(&self, source: Source, figure: f64) -> Option<String> {
        let level = source.total?;
        let summary = self.summaries.get(&source.object)?;
        if summary.group.unwrap_or(0) != level {
            return None;
        }
        let tree = self.results.tree();
        let group = tree.node_of(level, source.record)?;
        let records = match summary.extent {
            Extent::Hierarchy => tree.span_with_descendants(group),
            _ => tree.span(group),
        };
        let mut listings = self.listings.iter().filter(|listing| listing.field == summary.field);
        listings
            .find_map(|it| it.formula(&self.results, summary.operation, records.clone(), figure))
    }
}

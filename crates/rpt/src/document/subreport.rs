//! Subreports: their links, and their saved rows.

use beryl_data::{Column, Table};
use beryl_model::{FieldRef, Report, Source, Subreport, SubreportLink};

use super::{Document, Importer};
use crate::definition::pools::Pools;
use crate::file::{Fields, Record};
use crate::notes::{Note, Notes};
use crate::{Result, RptError, limits};

impl Importer<'_> {
    /// `fields` are those of the object, and `pools` and `notes` those of the report that holds it.
    pub fn subreport(
        &mut self,
        records: &[Record],
        mut fields: Fields,
        holder: &str,
        pools: &Pools,
        notes: &mut Notes,
    ) -> Result<Option<Subreport>> {
        let folder = format!("/Subdocument {}", fields.long());
        // Crystal's subreports hold none of their own.
        if !holder.is_empty() || self.archive.find(&folder, "Contents").is_none() {
            return Ok(None);
        }
        self.subreports += 1;
        if self.subreports > limits::SUBREPORTS {
            return Err(RptError::TooLarge(format!("more than {} subreports", limits::SUBREPORTS)));
        }
        let on_demand = fields.skip(2).flag();
        if let Some(caption) = pools.formula(&mut fields).filter(|_| on_demand) {
            notes.left_out(format!(
                "Its name prints in place of its caption formula, which was: {}",
                caption.text
            ));
        }
        let mut inner = self.document(&folder)?;
        let mut links = Vec::new();
        for mut fields in records.iter().filter(|record| record.kind == 0x106).map(Record::fields) {
            let number = u32::from(fields.word());
            let parameter = inner
                .numbers
                .iter()
                .position(|&own| own == number)
                .map(|index| &mut inner.report.parameters[index]);
            match pools.field(&mut fields).zip(parameter) {
                Some((field, parameter)) => {
                    parameter.values = None;
                    links.push(SubreportLink { field, parameter: parameter.name.clone() });
                }
                None => notes.left_out("One of its links has lost its field or its parameter."),
            }
        }
        self.subreport_rows(&folder, &mut inner, &links);

        let Document { name, report, notes: own, .. } = inner;
        notes.all.extend(
            own.all
                .into_iter()
                .map(|note| Note { place: format!("Subreport {name}, {}", note.place), ..note }),
        );
        Ok(Some(Subreport { name, links, on_demand, imported_from: String::new(), report }))
    }

    /// Crystal saves rows for each printing of a linked subreport, and Beryl one set that the links
    /// pick from.
    fn subreport_rows(&mut self, folder: &str, inner: &mut Document, links: &[SubreportLink]) {
        let printings = inner.catalogue.printings().count();
        let varying: Vec<_> =
            links.iter().filter(|link| !matches!(link.field, FieldRef::Parameter(_))).collect();
        let notes = inner.notes.at("Saved data");
        match printings {
            _ if inner.report.tables.is_empty() || !self.has_rows => return,
            0 => notes.left_out(
                "Crystal saved no rows for it, so it is empty until the data is refreshed.",
            ),
            1 if varying.is_empty() => return self.rows(folder, inner),
            _ if !varying.is_empty()
                && varying.iter().all(|link| only_picks(&inner.report, &link.parameter)) =>
            {
                notes.approximated(format!(
                    "It has rows only where Crystal had previewed it, which is {printings} of \
                     its printings. Any other is empty until the data is refreshed."
                ));
                return self.rows(folder, inner);
            }
            _ => notes.left_out(
                "Crystal saved other rows for each printing, and its links cannot tell them apart. \
                 It is empty until the data is refreshed.",
            ),
        }
        let report = &inner.report;
        let own = report
            .tables
            .iter()
            .flat_map(|table| table.fields.iter().map(|field| (&*table.name, field)));
        let fields = own.chain(
            report.sql_expressions.iter().map(|expression| (FieldRef::SQL, &expression.field)),
        );
        let columns = fields.map(|(table, field)| {
            (FieldRef::database(table, &field.name).to_string(), Column::nulls(field.kind, 0))
        });
        self.data
            .insert_imported(report.tables.iter().map(|table| &*table.name), Table::new(columns));
    }
}

/// Whether a parameter picks a report's rows by being equal to a field, so that no two values share
/// a row.
fn only_picks(report: &Report, parameter: &str) -> bool {
    let squeezed = |text: &str| text.replace(char::is_whitespace, "").to_lowercase();
    let name = squeezed(&format!("{{?{parameter}}}"));
    let selection = report
        .record_selection
        .as_ref()
        .map(|formula| formula.text.to_lowercase())
        .unwrap_or_default();
    let has_choice = selection
        .split(|letter: char| !letter.is_alphanumeric())
        .any(|word| ["or", "if", "not"].contains(&word));
    let is_in_source = report.tables.iter().any(|table| match &table.source {
        Source::Command { sql, .. } => squeezed(sql).contains(&name),
        Source::Procedure { arguments, .. } => squeezed(&arguments.concat()).contains(&name),
        _ => false,
    });
    let selection = squeezed(&selection);
    !has_choice
        && !is_in_source
        && (selection.contains(&format!("}}={name}")) || selection.contains(&format!("{name}={{")))
}

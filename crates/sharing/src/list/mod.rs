//! A parameter's dynamic list as a reader gets it: the values that the report's own records have.
//!
//! The report is run with its selection as it is, but for the comparisons that the reader's choice
//! decides. A list that comes from another table keeps only the values that would select some of
//! those records.

mod relaxing;

use std::collections::HashSet;

use beryl_data::SavedData;
use beryl_engine::{RequiredRows, used_fields, values};
use beryl_formula::ReportFormulas;
use beryl_http_types::sharing::{Answers, Choices, ExposedList};
use beryl_model::{
    Content, Direction, Enforce, FieldRef, Object, ObjectId, Parameter, Rect, Report, Sort,
    Subreport, ValueList, as_typed, same_name,
};

use crate::answers::{is_fixed, lacks_answers};
use crate::excerpt::{detach, result_name};
use crate::fields::{columns_behind, has_name, is_column, joined_tables, plain_name, table_of};
use crate::selecting::{has_memory, takes};
use crate::{Error, RunContext};

/// The most rows that a database is asked for.
const MOST_ROWS: u32 = 100_000;

#[derive(Default)]
pub struct List {
    /// Each with its description.
    values: Vec<(String, String)>,
    /// What the values and their descriptions are read from.
    fields: Vec<FieldRef>,
    /// Its values come from a table that the report's selection has no say in.
    pub is_unchecked: bool,
}

/// The parameters whose lists a reader may ask for: those that the viewer shows.
pub fn offered_lists(report: &Report, fixed: &Answers) -> Vec<String> {
    let is_shown =
        |it: &&Parameter| !is_fixed(fixed, &it.name) && (!it.hidden || it.value().is_err());
    let shown = report.prompts().into_iter().map(|(_, parameter)| parameter).filter(is_shown);
    shown
        .filter(|it| matches!(it.list, Some(ValueList::Dynamic { .. })))
        .map(|it| it.name.clone())
        .collect()
}

/// Those that a parameter's list cascades from, nearest first.
fn parents<'a>(home: &'a Report, parameter: &'a Parameter) -> impl Iterator<Item = &'a Parameter> {
    let parent = |it: &&'a Parameter| match &it.list {
        Some(ValueList::Dynamic { within: Some(name), .. }) => home.parameter(name),
        _ => None,
    };
    // Counted, so that parameters that cascade from each other end.
    std::iter::successors(parent(&parameter), parent).take(home.parameters.len())
}

/// One list to be made, and all that it is made from.
struct Source<'a> {
    report: &'a Report,
    /// The report or subreport that defines the parameter.
    home: &'a Report,
    parameter: &'a Parameter,
    fixed: &'a Answers,
    offered: &'a [String],
    saved: &'a SavedData,
    context: RunContext<'a>,
}

impl List {
    /// `report` has its values already. The list is empty unless it is `offered`.
    pub fn new(
        report: &Report,
        name: &str,
        fixed: &Answers,
        offered: &[String],
        saved: &SavedData,
        context: RunContext,
    ) -> Result<List, Error> {
        let prompt = report
            .prompts()
            .into_iter()
            .find(|(_, it)| same_name(&it.name, name) && has_name(offered, name));
        let (Some((home, parameter)), Ok(mut listing)) =
            (prompt, values::report_for_list(report, name))
        else {
            return Ok(List::default());
        };
        let source = Source { report, home, parameter, fixed, offered, saved, context };
        let mut list = match source.list(listing.clone()) {
            // Saved rows have only the fields that the report uses.
            Err(Error::Confidential(_)) if context.fetcher.is_none() => {
                listing.sorts.clear();
                source.list(listing).unwrap_or_default()
            }
            outcome => outcome?,
        };
        list.values.retain(|(value, _)| parameter.read(std::slice::from_ref(value)).is_ok());
        Ok(list)
    }

    /// The first `count` values that contain `search`, in themselves or in their descriptions.
    pub fn choices(self, search: &str, count: usize) -> Choices {
        let search = search.to_lowercase();
        let mut values = self.values;
        values.retain(|(value, description)| {
            [value, description].iter().any(|it| it.to_lowercase().contains(&search))
        });
        let total = values.len() as u32;
        values.truncate(count);
        Choices { values, total }
    }

    /// `None` if it gives nothing away.
    pub fn exposed(&self, parameter: &str) -> Option<ExposedList> {
        (!self.values.is_empty()).then(|| ExposedList {
            parameter: parameter.to_owned(),
            count: self.values.len() as u32,
            fields: self.fields.iter().map(plain_name).collect(),
        })
    }
}

impl Source<'_> {
    /// `listing` is grouped on the values, and sorted on their descriptions.
    fn list(&self, mut listing: Report) -> Result<List, Error> {
        let formulas = ReportFormulas::compile(self.home);
        let own_tables = joined_tables(self.home, &[]).len();
        let is_own = |column: &FieldRef| {
            joined_tables(self.home, std::slice::from_ref(column)).len() == own_tables
        };
        let has_own =
            |field: &FieldRef| columns_behind(self.home, &formulas, field).iter().any(is_own);
        let Some(value) = listing.groups.first().map(|group| group.field.clone()) else {
            return Ok(List::default());
        };
        let columns = |listing: &Report| {
            used_fields(listing).into_iter().filter(is_column).collect::<Vec<_>>()
        };
        if !columns(&listing).iter().all(is_own) {
            // It could be read from a record that the selection leaves out.
            listing.sorts.retain(|description| !has_own(&description.field) && !has_own(&value));
        }
        let mut fields = columns_behind(self.home, &formulas, &value);
        for column in
            listing.sorts.iter().flat_map(|it| columns_behind(self.home, &formulas, &it.field))
        {
            fields.extend((!fields.contains(&column)).then_some(column));
        }

        let needed = columns(&listing);
        if needed.iter().all(is_own) {
            let Some(data) = self.records(&needed)? else { return Ok(List::default()) };
            detach(&mut listing);
            return Ok(List { values: self.values(&listing, &data)?, fields, is_unchecked: false });
        }
        let is_wholly_own =
            |field: &FieldRef| columns_behind(self.home, &formulas, field).iter().all(is_own);
        let compared = Some(value)
            .filter(is_wholly_own)
            .or_else(|| relaxing::compared_with(self.home, self.parameter));
        if compared.is_none() && !self.may_go_unchecked(&needed) {
            return Ok(List::default());
        }
        let Some(data) = self.read(&listing)? else { return Ok(List::default()) };
        let mut values = self.values(&listing, &data)?;
        if let Some(compared) = &compared {
            let selecting = self.distinct(compared, &formulas)?;
            values.retain(|(value, _)| selecting.contains(&self.folded(value)));
        }
        Ok(List { values, fields, is_unchecked: compared.is_none() })
    }

    /// Whether a list that the selection has no say in stays within the fixed parameters, if there
    /// are any.
    fn may_go_unchecked(&self, columns: &[FieldRef]) -> bool {
        let takes_fixed = |column: &FieldRef| {
            let table = table_of(column).and_then(|name| self.home.table(name));
            table.is_some_and(|table| self.fixed.keys().any(|name| takes(table, name)))
        };
        let narrows = |parent: &Parameter| {
            is_fixed(self.fixed, &parent.name)
                && matches!(parent.list, Some(ValueList::Dynamic { .. }))
                && parent.value().is_ok_and(|value| !value.is_null())
        };
        self.fixed.is_empty()
            || columns.iter().all(takes_fixed)
            || parents(self.home, self.parameter).any(narrows)
    }

    fn folded(&self, text: &str) -> String {
        if self.home.options.case_sensitive { text.to_owned() } else { text.to_lowercase() }
    }

    fn values(&self, listing: &Report, data: &SavedData) -> Result<Vec<(String, String)>, Error> {
        let results = self.context.run_on(listing, data)?;
        let (found, _) =
            values::found(&results, "", u32::MAX, false).map_err(Error::confidential)?;
        Ok(found.into_iter().map(|it| (it.text, it.description)).collect())
    }

    /// The values that a field has in the records that the reader can select.
    fn distinct(
        &self,
        field: &FieldRef,
        formulas: &ReportFormulas,
    ) -> Result<HashSet<String>, Error> {
        let Some(data) = self.records(&columns_behind(self.home, formulas, field))? else {
            return Ok(HashSet::new());
        };
        let mut listing = values::report_for(self.home, field.clone());
        detach(&mut listing);
        let results = self.context.run_on(&listing, &data)?;
        let groups = results.tree().children(beryl_engine::Node::ROOT);
        Ok(groups
            .filter_map(|group| as_typed(&results.group_value(group)))
            .map(|text| self.folded(&text))
            .collect())
    }

    /// `None` where the rows cannot be trusted to be the right ones.
    fn read(&self, report: &Report) -> Result<Option<SavedData>, Error> {
        if lacks_answers(report).is_some() {
            return Ok(None);
        }
        let mut plan = self.context.plan(report)?;
        if self.context.fetcher.is_none() && beryl_query::has_other_rows(&plan, self.saved) {
            return Ok(None);
        }
        for fetch in &mut plan.fetches {
            fetch.query.distinct = true;
            fetch.query.limit = Some(MOST_ROWS);
        }
        self.context.read(report, &plan, self.saved).map(Some)
    }

    /// Some columns of the records of `home` that the reader can select, as the data of a detached
    /// report.
    fn records(&self, columns: &[FieldRef]) -> Result<Option<SavedData>, Error> {
        let path = path_to(self.report, self.home).unwrap_or_default();
        let Some(outline) = self.outline(self.report, None, &path, columns) else {
            return Ok(None);
        };
        let Some(data) = self.read(&outline)? else { return Ok(None) };
        let whole = self.context.required(&outline, &data)?;
        let inner = |holder: &'_ RequiredRows, id: &ObjectId| {
            holder.subreports.iter().position(|(other, _)| other == id)
        };
        let required = path
            .iter()
            .try_fold(&whole, |holder, id| Some(&holder.subreports[inner(holder, id)?].1));
        Ok(required.filter(|required| !required.is_unbounded || self.fixed.is_empty()).map(
            |required| {
                let mut kept = SavedData::default();
                kept.insert(
                    &result_name(self.home.tables.iter().map(|table| &*table.name)),
                    required.table(),
                );
                kept
            },
        ))
    }

    /// A report with its joins and its relaxed selection, and with only the subreport that leads to
    /// the list's columns. `None` if a selection carries variables, since it then needs records
    /// that a list does not read.
    fn outline(
        &self,
        report: &Report,
        held_as: Option<&Subreport>,
        path: &[ObjectId],
        columns: &[FieldRef],
    ) -> Option<Report> {
        if has_memory(report) {
            return None;
        }
        let own_tables = joined_tables(report, &[]);
        let mut outline = values::report_for(report, FieldRef::GroupName(1));
        outline.groups.clear();
        outline
            .links
            .retain(|link| has_name(&own_tables, &link.from) && has_name(&own_tables, &link.to));
        outline.links.iter_mut().for_each(|link| link.enforce = Enforce::Both);
        outline.record_selection.clone_from(&report.record_selection);
        outline.saved_data_selection.clone_from(&report.saved_data_selection);
        relaxing::relax(&mut outline, &|it| {
            !held_as.is_some_and(|held| held.is_linked(&it.name)) && self.is_free(it)
        });

        match path.split_first() {
            None => {
                let joins_no_more = |field| {
                    joined_tables(
                        report,
                        &columns_behind(report, &ReportFormulas::compile(report), field),
                    ) == own_tables
                };
                if matches!(&self.parameter.list, Some(ValueList::Dynamic { field, .. }) if joins_no_more(field))
                {
                    relaxing::choose_own_values(&mut outline, self.parameter);
                }
                let sort = |field: &FieldRef| Sort {
                    field: field.clone(),
                    direction: Direction::Ascending,
                };
                outline.sorts = columns.iter().map(sort).collect();
            }
            Some((&id, rest)) => {
                let held = report.subreport(id)?;
                let inner = self.outline(&held.report, Some(held), rest, columns)?;
                let content = Content::Subreport(
                    Subreport { on_demand: false, report: inner, ..held.clone() }.into(),
                );
                outline.details.sections[0]
                    .objects
                    .push(Object { id, ..Object::new(content, Rect::default()) });
            }
        }
        Some(outline)
    }

    /// Whether the list is for any value of a parameter, and not only for the one that it has.
    fn is_free(&self, other: &Parameter) -> bool {
        let is_parent =
            parents(self.home, self.parameter).any(|parent| same_name(&parent.name, &other.name));
        let is_limited = other.only_listed
            || [&other.min, &other.max, &other.mask].iter().any(|it| !it.is_empty());
        let is_open = has_name(self.offered, &other.name) && !is_parent || other.value().is_err();
        same_name(&other.name, &self.parameter.name)
            || is_open && !is_limited && !is_fixed(self.fixed, &other.name)
    }
}

/// The ids of the subreports that lead from a report to one inside it.
fn path_to(report: &Report, inner: &Report) -> Option<Vec<ObjectId>> {
    if std::ptr::eq(report, inner) {
        return Some(Vec::new());
    }
    report
        .subreports()
        .find_map(|(id, held)| Some([vec![id], path_to(&held.report, inner)?].concat()))
}

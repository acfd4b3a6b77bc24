//! How fixed parameters hold a report's records back, so that a later version can be held to the
//! same.

use beryl_formula::ReportFormulas;
use beryl_model::{FieldRef, Link, ObjectId, Report, Subreport, same_name};

use crate::conditions::{Conjunct, conjuncts};
use crate::fields::{
    has_name, joined_tables, linked_tables, parameter_name, table_of, with_inputs,
};
use crate::selecting::takes;

/// For the main report, and for each subreport.
pub struct Restraints(Vec<Part>);

struct Part {
    /// The ids of the subreports that lead to it.
    path: Vec<ObjectId>,
    /// Such as `the subreport Orders`.
    name: String,
    conditions: Vec<Condition>,
    /// Those that it joins, and the links between them.
    tables: Vec<String>,
    links: Vec<Link>,
    /// The tables that no condition narrows, by itself or through a link.
    open_tables: Vec<String>,
}

#[derive(PartialEq)]
struct Condition {
    /// The fixed parameter that it goes back to, in lower case.
    fixed: String,
    /// All that says what it does, without blanks.
    text: String,
}

/// A parameter of a report or subreport that brings a fixed one's value there, or a value from
/// records that it selects.
struct Carrier {
    parameter: String,
    fixed: String,
    /// The field of the link that fills it.
    filled_from: String,
    /// It has a record's value, which holds other records back only where they must equal it.
    is_of_records: bool,
}

impl Restraints {
    pub fn of<'a>(report: &Report, fixed: impl IntoIterator<Item = &'a String>) -> Restraints {
        let fixed: Vec<String> = fixed.into_iter().map(|name| name.to_lowercase()).collect();
        let mut restraints = Restraints(Vec::new());
        if !fixed.is_empty() {
            restraints.add(report, None, Vec::new(), &fixed, Vec::new());
        }
        restraints
    }

    fn add(
        &mut self,
        report: &Report,
        held_as: Option<&Subreport>,
        path: Vec<ObjectId>,
        fixed: &[String],
        mut carriers: Vec<Carrier>,
    ) {
        let unlinked =
            fixed.iter().filter(|name| !held_as.is_some_and(|held| held.is_linked(name)));
        carriers.extend(unlinked.map(|name| Carrier {
            parameter: name.clone(),
            fixed: name.clone(),
            filled_from: String::new(),
            is_of_records: false,
        }));
        let formulas = ReportFormulas::compile(report);
        let mut conditions = Vec::new();
        let mut narrowed: Vec<&str> = Vec::new();
        for Conjunct { text, fields, key } in conjuncts(report, &formulas) {
            let narrows = |it: &Carrier| {
                !it.is_of_records || key.as_ref().is_some_and(|key| same_name(key, &it.parameter))
            };
            for carrier in carriers.iter().filter(|carrier| reads(&fields, carrier)) {
                conditions.push(carrier.condition(&text));
                let tables = fields
                    .iter()
                    .filter(|_| narrows(carrier))
                    .filter_map(table_of)
                    .filter_map(|name| report.table(name));
                narrowed.extend(tables.map(|table| &*table.name));
            }
        }
        let own_tables = joined_tables(report, &[]);
        for table in report.tables.iter().filter(|table| has_name(&own_tables, &table.name)) {
            for carrier in carriers.iter().filter(|carrier| takes(table, &carrier.parameter)) {
                conditions.push(carrier.condition("its source"));
                narrowed.push(&table.name);
            }
        }
        let narrowed = linked_tables(report, &narrowed, &own_tables);

        for (id, held) in report.subreports() {
            let mut passed = Vec::new();
            for link in &held.links {
                let fields = with_inputs(report, &formulas, &link.field);
                let is_of_records = fields.iter().any(|field| parameter_name(field).is_none());
                let carrier = |fixed: &String, is_of_records| Carrier {
                    parameter: link.parameter.clone(),
                    fixed: fixed.clone(),
                    filled_from: link.field.to_string(),
                    is_of_records,
                };
                let by_value = carriers.iter().filter(|it| reads(&fields, it));
                passed.extend(by_value.map(|it| carrier(&it.fixed, it.is_of_records)));
                passed.extend(
                    conditions.iter().filter(|_| is_of_records).map(|it| carrier(&it.fixed, true)),
                );
            }
            self.add(&held.report, Some(held), [&path[..], &[id]].concat(), fixed, passed);
        }
        let name = held_as
            .map_or("the main report".to_owned(), |held| format!("the subreport {}", held.name));
        let tables: Vec<String> = own_tables.into_iter().map(str::to_owned).collect();
        let links = links_among(&report.links, &tables).cloned().collect();
        let open_tables =
            tables.iter().filter(|table| !has_name(&narrowed, table)).cloned().collect();
        self.0.insert(0, Part { path, name, conditions, tables, links, open_tables });
    }

    /// A warning for each report or subreport that has records which no fixed parameter holds back.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = String> {
        let open = self.0.iter().filter(|part| !part.open_tables.is_empty());
        open.map(|part| {
            format!("No fixed parameter narrows {} in {}.", part.open_tables.join(", "), part.name)
        })
    }

    /// Each condition of an earlier version that this one lacks, with the part that lacks it.
    fn lost<'a>(
        &'a self,
        earlier: &'a Restraints,
    ) -> impl Iterator<Item = (&'a Part, &'a Condition)> {
        let pairs = self.0.iter().filter_map(|part| Some((part, earlier.part(&part.path)?)));
        pairs.flat_map(|(part, old)| {
            old.conditions
                .iter()
                .filter(|it| !part.conditions.contains(it))
                .map(move |it| (part, it))
        })
    }

    fn part(&self, path: &[ObjectId]) -> Option<&Part> {
        self.0.iter().find(|part| part.path == path)
    }

    /// Names a parameter that selected records in an earlier version, and does not there in this
    /// one.
    pub fn dropped_since(&self, earlier: &Restraints, report: &Report) -> Option<String> {
        let mut lost = self.lost(earlier);
        let (part, old) =
            lost.find(|(part, old)| part.conditions.iter().all(|it| it.fixed != old.fixed))?;
        Some(format!(
            "{} no longer selects the records of {}.",
            spelt(report, &old.fixed),
            part.name
        ))
    }

    /// Says how this version may give away records that an earlier one held back, if it may.
    pub fn loosened_since(&self, earlier: &Restraints, report: &Report) -> Option<String> {
        let changed = || {
            let (part, old) = self.lost(earlier).next()?;
            Some(format!(
                "The way that {} selects the records of {} has changed.",
                spelt(report, &old.fixed),
                part.name
            ))
        };
        let opened = |part: &Part| {
            let was_open = |table: &&String| {
                earlier.part(&part.path).is_some_and(|old| has_name(&old.open_tables, table))
            };
            let table = part.open_tables.iter().find(|table| !was_open(table))?;
            Some(format!("No fixed parameter narrows {table} in {}.", part.name))
        };
        let joined_otherwise = |part: &Part| {
            let old = earlier.part(&part.path);
            let is_new = |table: &&String| !old.is_some_and(|old| has_name(&old.tables, table));
            if let Some(table) = part.tables.iter().find(is_new) {
                return Some(format!("The table {table} is new in {}.", part.name));
            }
            let is_same = links_among(&old?.links, &part.tables).eq(&part.links);
            (!is_same)
                .then(|| format!("The links between the tables of {} have changed.", part.name))
        };
        self.dropped_since(earlier, report)
            .or_else(changed)
            .or_else(|| self.0.iter().find_map(opened))
            .or_else(|| self.0.iter().find_map(joined_otherwise))
    }
}

fn links_among<'a>(links: &'a [Link], tables: &'a [String]) -> impl Iterator<Item = &'a Link> {
    links.iter().filter(|link| has_name(tables, &link.from) && has_name(tables, &link.to))
}

impl Carrier {
    fn condition(&self, text: &str) -> Condition {
        let text = format!("{text};{}", self.filled_from).split_whitespace().collect();
        Condition { fixed: self.fixed.clone(), text }
    }
}

fn reads(fields: &[FieldRef], carrier: &Carrier) -> bool {
    fields.iter().filter_map(parameter_name).any(|name| same_name(name, &carrier.parameter))
}

fn spelt(report: &Report, name: &str) -> String {
    let found = report.prompts().into_iter().find(|(_, it)| same_name(&it.name, name));
    format!("{{?{}}}", found.map_or(name, |(_, it)| &it.name))
}

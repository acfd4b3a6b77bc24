//! How fixed parameters hold a report's records back, so that a later version can be held to the
//! same.

use beryl_formula::ReportFormulas;
use beryl_formula::syntax::{Expr, Node, Operator, parse};
use beryl_model::{FieldRef, FormulaPlace, ObjectId, Report, Subreport, same_name};

use crate::fields::{
    has_name, joined_tables, linked_tables, parameter_name, read_by, table_of, with_inputs,
};
use crate::selecting::{OF_RECORDS, takes};

/// For the main report, and for each subreport.
pub struct Restraints(Vec<Part>);

struct Part {
    /// The ids of the subreports that lead to it.
    path: Vec<ObjectId>,
    /// Such as `the subreport Orders`.
    name: String,
    conditions: Vec<Condition>,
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
        }));
        let formulas = ReportFormulas::compile(report);
        let mut conditions = Vec::new();
        let mut narrowed: Vec<&str> = Vec::new();
        for (text, fields) in conjuncts(report, &formulas) {
            for carrier in carriers.iter().filter(|carrier| reads(&fields, carrier)) {
                conditions.push(carrier.condition(&text));
                let tables =
                    fields.iter().filter_map(table_of).filter_map(|name| report.table(name));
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
                let by_value =
                    carriers.iter().filter(|carrier| reads(&fields, carrier)).map(|it| &it.fixed);
                let by_records = conditions.iter().filter(|_| is_of_records).map(|it| &it.fixed);
                passed.extend(by_value.chain(by_records).map(|fixed| Carrier {
                    parameter: link.parameter.clone(),
                    fixed: fixed.clone(),
                    filled_from: link.field.to_string(),
                }));
            }
            self.add(&held.report, Some(held), [&path[..], &[id]].concat(), fixed, passed);
        }
        let name = held_as
            .map_or("the main report".to_owned(), |held| format!("the subreport {}", held.name));
        let open_tables =
            own_tables.into_iter().filter(|table| !has_name(&narrowed, table)).map(str::to_owned);
        self.0.insert(0, Part { path, name, conditions, open_tables: open_tables.collect() });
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
        self.dropped_since(earlier, report)
            .or_else(changed)
            .or_else(|| self.0.iter().find_map(opened))
    }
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

/// Each condition that every record must meet: its text with that of the formulas behind it, and
/// all that it reads.
fn conjuncts(report: &Report, formulas: &ReportFormulas) -> Vec<(String, Vec<FieldRef>)> {
    let mut all = Vec::new();
    for formula in OF_RECORDS.iter().filter_map(|place| report.formula_at(place)) {
        let Ok(tree) = parse(&formula.text, formula.syntax) else { continue };
        let mut add = |exprs: &[&Expr]| {
            let fields: Vec<FieldRef> =
                exprs.iter().flat_map(|expr| read_by(report, formulas, expr)).collect();
            let behind = fields.iter().filter_map(|field| match field {
                FieldRef::Formula(name) => {
                    Some(&*report.formula_at(&FormulaPlace::Field(name.clone()))?.text)
                }
                _ => None,
            });
            let own = exprs.iter().filter_map(|expr| formula.text.get(expr.span.clone()));
            all.push((own.chain(behind).collect::<Vec<_>>().join(";"), fields));
        };
        let [whole] = &tree.statements[..] else {
            add(&tree.statements.iter().collect::<Vec<_>>());
            continue;
        };
        let mut waiting = vec![whole];
        while let Some(expr) = waiting.pop().map(Expr::bare) {
            match &*expr.node {
                Node::Chain(_, rest) if rest.iter().all(|(it, _)| *it == Operator::And) => {
                    waiting.extend(expr.children())
                }
                Node::Assign { value, index: None, .. } => waiting.push(value),
                _ => add(&[expr]),
            }
        }
    }
    all
}

//! Explains a printed value: a formula by its inputs, and a total by its records.

use beryl_engine::{Results, Scope, Slot};
use beryl_formula::spelling;
use beryl_formula::syntax::{self, Expr, Node, parse};
use beryl_layout::Probe;
use beryl_model::{Extent, FieldRef, Formula, FormulaPlace, as_typed, same_name};
use beryl_protocol::{Explanation, RecordsBehind};
use beryl_value::Value;

const ROWS: usize = 200;
const COLUMNS: usize = 6;
/// Formulas can share inputs, so the tree of them can be far larger than the report.
const MOST_PARTS: usize = 200;

struct Explainer<'a> {
    results: &'a Results,
    scope: Scope<'a>,
    record: u32,
    parts: usize,
}

pub(crate) fn explain(
    Probe { step, mut cursor, mut evaluator, object }: Probe,
) -> Vec<Explanation> {
    let results = evaluator.results().clone();
    let mut scope = evaluator.scope(step.position, &mut cursor);
    let objects = results.report().section_of(object).map_or(&[][..], |section| &section.objects);
    // The objects before it set the variables that it reads.
    for field in
        objects.iter().take_while(|other| other.id != object).flat_map(|other| other.fields())
    {
        results
            .slot(field)
            .into_iter()
            .filter(|&slot| results.uses_variables(slot))
            .for_each(|slot| drop(scope.value(slot)));
    }
    let mut explainer =
        Explainer { results: &results, scope, record: step.position.record, parts: 0 };
    let object = results.report().object(object);
    if let Some(all) = object.and_then(|object| object.tabulation()) {
        let by: Vec<_> = all.levels().map(|group| group.field.label()).collect();
        let note = match step
            .position
            .area
            .group_level()
            .and_then(|it| results.tree().node_of(it, step.position.record))
        {
            Some(group) => format!("Over the group “{}”.", results.group_name(group)),
            None => "Over all the selected records.".to_owned(),
        };
        let value =
            if by.is_empty() { "in total".to_owned() } else { format!("by {}", by.join(", ")) };
        let whole = |field: &&FieldRef| Explanation {
            label: field.label(),
            value: value.clone(),
            note: note.clone(),
            ..Explanation::default()
        };
        return all.summaries.iter().map(whole).collect();
    }
    let fields = object.map(|object| object.fields()).unwrap_or_default();
    fields.into_iter().map(|field| explainer.field(field)).collect()
}

impl Explainer<'_> {
    fn field(&mut self, field: &FieldRef) -> Explanation {
        let report = self.results.report();
        let slot = self.results.slot(field);
        let formula = if let FieldRef::Formula(name) = field {
            report.formula_at(&FormulaPlace::Field(name.clone()))
        } else {
            None
        };
        let variables = formula.map(|formula| self.variables(formula)).unwrap_or_default();
        let value = match slot.map(|slot| self.scope.value(slot)) {
            Some(Ok(value)) => spelt(&value),
            Some(Err(error)) => error.to_string(),
            None => "no value, because of a problem in the report".to_owned(),
        };
        self.parts += 1;
        let mut explanation = Explanation {
            label: field.label(),
            value,
            note: self.note(field),
            ..Explanation::default()
        };
        explanation.records = slot
            .filter(|_| !self.results.holds_subtotals())
            .and_then(|slot| self.records(field, slot));
        if let FieldRef::Formula(name) = field
            && let place = FormulaPlace::Field(name.clone())
            && let (Some(formula), Some(program)) =
                (report.formula_at(&place), self.results.program(&place))
        {
            let mut fields = self.results.inputs_of(program);
            fields.truncate(MOST_PARTS.saturating_sub(self.parts));
            let mut inputs: Vec<_> = fields
                .iter()
                .map(|input| (spelling::field(report, input), self.field(input)))
                .collect();
            let constants = variables.iter().filter(|(_, is_set)| !is_set);
            inputs
                .extend(constants.map(|(variable, _)| (variable.label.clone(), variable.clone())));
            let (text, used) = filled_in(formula, &inputs);
            // A field that only names a total, or its group, is no input of its own.
            let is_hidden = |field: &FieldRef| {
                matches!(field, FieldRef::Database { .. } | FieldRef::Formula(_))
            };
            inputs = inputs
                .into_iter()
                .zip(&fields)
                .zip(used)
                .filter(|((_, field), used)| *used || !is_hidden(field))
                .map(|all| all.0.0)
                .collect();
            explanation.formula = Some([formula.text.clone(), text]);
            explanation.inputs = inputs.into_iter().map(|(_, input)| input).collect();
            explanation.inputs.extend(variables.into_iter().map(|(variable, _)| variable));
        }
        if let FieldRef::Summary(summary) = field {
            explanation.inputs = summary
                .part_and_whole()
                .into_iter()
                .flatten()
                .map(|it| self.field(&it.into()))
                .collect();
            explanation.records.take_if(|_| summary.percent_of.is_some());
        }
        explanation
    }

    /// The Global and Shared variables that a formula declares, before it runs, and whether it sets
    /// each.
    fn variables(&self, formula: &Formula) -> Vec<(Explanation, bool)> {
        let Ok(tree) = parse(&formula.text, formula.syntax) else { return Vec::new() };
        let sets = |name: &str| {
            tree.walk().any(|expr| match &*expr.node {
                Node::Declare(declared) => {
                    declared.value.is_some() && same_name(&declared.name.text, name)
                }
                Node::Assign { name: target, .. } => same_name(&target.text, name),
                _ => false,
            })
        };
        let explain = |expr: &Expr| {
            let Node::Declare(declared) = &*expr.node else { return None };
            let label = declared.name.text.to_string();
            let value = self
                .scope
                .variable(&label)
                .filter(|_| declared.scope != Some(syntax::Scope::Local))?;
            let note = "A variable, as it stood before this formula.".to_owned();
            let is_set = sets(&label);
            Some((
                Explanation { label, value: spelt(&value), note, ..Explanation::default() },
                is_set,
            ))
        };
        tree.walk().filter_map(explain).collect()
    }

    fn note(&self, field: &FieldRef) -> String {
        let results = self.results;
        let tree = self.results.tree();
        let scope = |level: usize| match tree.node_of(level, self.record).filter(|_| level > 0) {
            Some(group) => format!("the group “{}”", results.group_name(group)),
            None => "all the selected records".to_owned(),
        };
        match field {
            FieldRef::Database { table, .. } => results
                .row(self.record)
                .map_or(String::new(), |row| format!("From row {} of {table}.", row + 1)),
            FieldRef::Parameter(_) => "A parameter.".to_owned(),
            FieldRef::RunningTotal(name) => (results.report().running_total(name))
                .map_or(String::new(), |total| {
                    format!("{} so far, over the records below.", total.summary.label())
                }),
            FieldRef::Summary(summary) if summary.operation == beryl_model::Operation::AtEnd => {
                format!(
                    "Its value once {} has printed.",
                    match summary.group {
                        Some(level) => scope(level),
                        None => "the whole report".to_owned(),
                    }
                )
            }
            FieldRef::Summary(summary) => {
                let pages = match summary.extent {
                    Extent::Page => ", on this page",
                    Extent::BroughtForward => ", on earlier pages",
                    Extent::CarriedForward => ", up to the end of this page",
                    Extent::All | Extent::Shown | Extent::Hierarchy => "",
                };
                let share = summary.percent_of.map_or(String::new(), |outer| {
                    format!(", as a percentage of {}", scope(outer))
                });
                let counts_hidden = matches!(summary.extent, Extent::All | Extent::Hierarchy);
                let hidden = match counts_hidden && results.hides_records() {
                    true => {
                        " It also counts any records that group selection or a top N hides, \
                         which are not listed."
                    }
                    false => "",
                };
                let over = scope(summary.group.unwrap_or(0));
                format!("Over {over}{pages}{share}.{}{hidden}", counting(results, summary))
            }
            FieldRef::Formula(_) | FieldRef::Special(_) | FieldRef::GroupName(_) => String::new(),
        }
    }

    /// With the fields of the Details area, and then those that are summarised.
    fn records(&mut self, field: &FieldRef, slot: Slot) -> Option<RecordsBehind> {
        let results = self.results;
        let report = self.results.report();
        let rows = self.scope.rows_behind(slot)?;
        let summary = if let FieldRef::RunningTotal(name) = field {
            &report.running_total(name)?.summary
        } else {
            field
        };
        let listed = report
            .details
            .sections
            .iter()
            .flat_map(|section| &section.objects)
            .flat_map(|object| object.fields());
        let others =
            listed.filter(|listed| summary.parts().all(|part| part != *listed)).take(COLUMNS);
        let is_stored = |(_, slot): &(&FieldRef, Slot)| {
            rows.first().is_some_and(|&row| results.value_on_row(*slot, row).is_some())
        };
        let columns: Vec<_> = others
            .chain(summary.parts())
            .filter_map(|field| Some((field, results.slot(field)?)))
            .filter(is_stored)
            .collect();
        let cells = |&row: &u32| {
            let cell = |(_, slot): &(&FieldRef, Slot)| {
                results.value_on_row(*slot, row).as_ref().and_then(as_typed).unwrap_or_default()
            };
            [(row + 1).to_string()].into_iter().chain(columns.iter().map(cell)).collect()
        };
        Some(RecordsBehind {
            headings: ["Row".to_owned()]
                .into_iter()
                .chain(columns.iter().map(|(field, _)| field.label()))
                .collect(),
            rows: rows.iter().take(ROWS).map(cells).collect(),
            count: rows.len() as u32,
        })
    }
}

/// Sentences that say which records a summary counts, and how often. Each begins with a space.
fn counting(results: &Results, summary: &beryl_model::Summary) -> String {
    let field = &summary.field;
    let condition = summary.condition.iter().map(|it| format!(" Only where {it} is true."));
    let keys: Vec<_> = summary.once_for.iter().map(FieldRef::label).collect();
    let often = match results.counted_level(summary) {
        Some(0) => format!(" {field} counts once, since it uses only grand totals."),
        Some(level) => {
            let group = results.report().groups[level - 1].field.label();
            format!(" {field} counts once for each {group}, since it uses only subtotals.")
        }
        None if !keys.is_empty() => {
            format!(" {field} counts once for each {}.", keys.join(" and "))
        }
        None if results.is_on_totals(field) => {
            format!(" {field} counts once for each record, since it uses a record's field.")
        }
        None => String::new(),
    };
    condition.chain([often]).collect()
}

/// As a formula would spell it, with money to at least the cent.
fn spelt(value: &Value) -> String {
    match value {
        Value::Currency(amount) if amount.normalize().scale() < 2 => {
            format!("${amount:.2}").replace("$-", "-$")
        }
        _ => spelling::abridged(value),
    }
}

/// The formula's text with each input's value in place of its name, and which of the inputs it
/// named.
fn filled_in(formula: &Formula, inputs: &[(String, Explanation)]) -> (String, Vec<bool>) {
    let mut text = formula.text.clone();
    let mut used = vec![false; inputs.len()];
    let Ok(tree) = parse(&formula.text, formula.syntax) else { return (text, used) };
    let squeezed = |text: &str| text.replace(char::is_whitespace, "");
    let mut waiting: Vec<&Expr> = tree.statements.iter().collect();
    let mut found = Vec::new();
    while let Some(expr) = waiting.pop() {
        let is_name = matches!(&*expr.node, Node::Field(_) | Node::Name(_) | Node::Call(..));
        let spelt = formula.text.get(expr.span.clone()).filter(|_| is_name).map(squeezed);
        match spelt.and_then(|spelt| {
            inputs.iter().position(|(name, _)| same_name(&squeezed(name), &spelt))
        }) {
            Some(index) => found.push((expr.span.clone(), index)),
            None => waiting.extend(expr.children()),
        }
    }
    found.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    for (span, index) in found {
        text.replace_range(span, &inputs[index].1.value);
        used[index] = true;
    }
    (text, used)
}

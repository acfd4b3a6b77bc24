//! Pass 1 for a subreport.
//!
//! Where its links only pick records by equality, it runs once, with the records parted by the
//! linked fields, and each printing looks its part up. Otherwise it runs afresh for each printing, as it
//! does where its rows were saved apart for each.

use std::collections::HashMap;
use std::sync::Arc;

use beryl_data::SavedData;
use beryl_formula::syntax::{Expr, Node as Syntax, Operator, parse};
use beryl_formula::{RunError, Surroundings};
use beryl_model::{FieldRef, Nulls, ObjectId, Problem, Report, Severity, Subreport, same_name};
use beryl_query::PlanError;
use beryl_value::Value;

use crate::catalog::{Context, Slot, Source};
use crate::collation::identity;
use crate::printing::unsaved;
use crate::reading::Inputs;
use crate::results::Binding;
use crate::{Compiled, Engine, Node, Progress, Results, Scope};

/// A subreport, ready to print for any values of its links.
#[derive(Clone)]
pub struct Nested {
    pub object: ObjectId,
    name: String,
    /// The holding report's slot for each link, and the parameter that it fills.
    pub(crate) links: Vec<(Option<Slot>, String)>,
    /// The links that its record selection holds equal to a field, and that so pick a part of its
    /// records.
    keys: Vec<usize>,
    pub(crate) report: Arc<Report>,
    pub(crate) data: SavedData,
    surroundings: Surroundings,
    compiled: Compiled,
    /// Its slots are those of every printing. `None` for a subreport that runs only on demand.
    pub usual: Option<Arc<Results>>,
    /// `None` when it runs for each printing.
    parts: Option<Parts>,
}

#[derive(Clone)]
struct Parts {
    by_values: HashMap<Vec<String>, usize>,
    /// For values that no record has.
    empty: Arc<Results>,
    /// The subreport's slot for each link's parameter.
    slots: Vec<Option<Slot>>,
}

/// One printing of a subreport.
#[derive(Clone)]
pub struct Instance {
    pub results: Arc<Results>,
    /// The records that it prints.
    pub root: Node,
    /// For [`Evaluator::turn_to`](crate::Evaluator::turn_to).
    pub linked: Vec<(Slot, Value)>,
}

pub(crate) struct Preparing {
    nested: Nested,
    pub engine: Option<Engine>,
    done: Option<Arc<Nested>>,
}

impl Preparing {
    pub fn all(holder: &Inputs, data: &SavedData) -> Vec<Preparing> {
        holder
            .catalog
            .report
            .subreports()
            .map(|(id, subreport)| Preparing::new(holder, id, subreport, data))
            .collect()
    }

    fn new(
        holder: &Inputs,
        object: ObjectId,
        subreport: &Subreport,
        data: &SavedData,
    ) -> Preparing {
        let data = &beryl_query::within(data, object);
        let links: Vec<_> = subreport
            .links
            .iter()
            .map(|link| (holder.catalog.slot(&link.field), link.parameter.clone()))
            .collect();
        let constant = |slot: Option<Slot>| match holder.catalog.source(slot?) {
            Source::Parameter(value) => value.clone().ok(),
            _ => None,
        };
        let given: Vec<_> =
            links.iter().map(|(slot, name)| (name.clone(), constant(*slot))).collect();
        let report = Arc::new(subreport.report.clone());
        let surroundings = holder.surroundings.clone();
        let compiled = holder.catalog.context.compiled.within(object);
        let (unlinked, keys) = without_links(&report, &given, &compiled);
        let (partition, keys) = keys.into_iter().unzip();
        let engine = (!subreport.on_demand).then(|| {
            Engine::within(
                Context { given, partition, compiled: compiled.clone() },
                Arc::new(unlinked),
                data,
                surroundings.clone(),
            )
        });
        let name = subreport.name.clone();
        let data = data.clone();
        Preparing {
            nested: Nested {
                object,
                name,
                links,
                keys,
                report,
                data,
                surroundings,
                compiled,
                usual: None,
                parts: None,
            },
            engine,
            done: None,
        }
    }

    pub fn object(&self) -> ObjectId {
        self.nested.object
    }

    /// Does a little work, and returns `Err` until there is none left.
    pub fn step(&mut self) -> Result<Arc<Nested>, Progress> {
        if let Some(done) = &self.done {
            return Ok(done.clone());
        }
        let mut nested = None;
        if let Some(engine) = &mut self.engine {
            let all = engine
                .step()
                .ok_or(Progress { task: "Running subreports", ..engine.progress() })?;
            nested = engine.without_records().map(|empty| self.nested.prepared(all, empty));
        }
        Ok(self.done.insert(Arc::new(nested.unwrap_or_else(|| self.nested.clone()))).clone())
    }
}

/// The compiler's own count too, since a report that prints despite them lists them as warnings.
fn errors(results: &Results) -> usize {
    let all = results.problems().iter().chain(results.inputs.catalog.formulas.problems());
    all.filter(|problem| problem.severity == Severity::Error).count()
}

impl Nested {
    fn prepared(&self, all: Arc<Results>, empty: Results) -> Nested {
        let catalog = &all.inputs.catalog;
        let varies = catalog.context.given.iter().any(|(_, value)| value.is_none());
        // A link that is used in another way is an error here, and variables would run on from one
        // part to the next.
        let counts = catalog.record_formulas().any(|(_, program)| program.uses_variables)
            && !self.keys.is_empty();
        let is_saved_apart = all.inputs.joined.is_unsaved();
        if is_saved_apart || varies && (counts || errors(&all) > 0) {
            let known: Vec<_> = catalog
                .context
                .given
                .iter()
                .map(|(_, value)| value.clone().unwrap_or_default())
                .collect();
            let alone = self.run(&known);
            if is_saved_apart || counts || errors(&alone) < errors(&all) {
                return Nested { usual: Some(alone), ..self.clone() };
            }
        }
        let values = |index| {
            let row = *all.order.rows_of(Node { level: 0, index }).first()?;
            let value = |field| match &all.bindings[all.slot(field)?.0] {
                Binding::Stored(stored, _) => {
                    identity(&stored.value(row), self.report.options.case_sensitive)
                }
                _ => None,
            };
            Some((catalog.context.partition.iter().map(value).collect::<Option<_>>()?, index))
        };
        let slot = |(_, name): &(_, String)| {
            all.slot(&FieldRef::Parameter(self.report.parameter(name)?.name.clone()))
        };
        let parts = Parts {
            by_values: (0..all.tree().count(0)).filter_map(values).collect(),
            empty: Arc::new(Results { subreports: all.subreports.clone(), ..empty }),
            slots: self.links.iter().map(slot).collect(),
        };
        Nested { usual: Some(all), parts: Some(parts), ..self.clone() }
    }

    /// What the links pass where a section of the holding report prints.
    pub fn link_values(&self, scope: &mut Scope) -> Result<Vec<Value>, RunError> {
        let was_kept = scope.keep_own_locale(true);
        let value = |(slot, _): &(Option<Slot>, String)| {
            slot.map_or(Ok(Value::Null), |slot| scope.value(slot))
        };
        let values = self.links.iter().map(value).collect();
        scope.keep_own_locale(was_kept);
        values
    }

    /// The subreport as a report of its own.
    pub fn alone(&self, values: &[Value]) -> Arc<Results> {
        let mut results = self.run(values);
        if results.inputs.joined.is_unsaved() {
            Arc::make_mut(&mut results).problems.extend(unsaved(&self.report, &self.data));
        }
        results
    }

    fn run(&self, values: &[Value]) -> Arc<Results> {
        let given = self
            .links
            .iter()
            .zip(values)
            .map(|((_, name), value)| (name.clone(), Some(value.clone())));
        let compiled = self.compiled.clone();
        let context = Context { given: given.collect(), partition: Vec::new(), compiled };
        Engine::within(context, self.report.clone(), &self.data, self.surroundings.clone()).finish()
    }

    pub fn instance(&self, values: &[Value]) -> Instance {
        let (Some(parts), Some(all)) = (&self.parts, &self.usual) else {
            return Instance { results: self.alone(values), root: Node::ROOT, linked: Vec::new() };
        };
        let key = self
            .keys
            .iter()
            .map(|&link| identity(&values[link], self.report.options.case_sensitive));
        let (results, index) =
            match key.collect::<Option<Vec<_>>>().and_then(|key| parts.by_values.get(&key)) {
                Some(&index) => (all, index),
                None if self.keys.is_empty() => (all, 0),
                None => (&parts.empty, 0),
            };
        let linked = parts
            .slots
            .iter()
            .zip(values)
            .filter_map(|(slot, value)| Some(((*slot)?, value.clone())));
        Instance {
            results: results.clone(),
            root: Node { level: 0, index },
            linked: linked.collect(),
        }
    }

    /// Whether each printing has results, and so problems, of its own.
    pub fn runs_each_time(&self) -> bool {
        self.parts.is_none()
    }

    pub(crate) fn placed(&self, cause: PlanError) -> PlanError {
        PlanError::InSubreport { name: self.name.clone(), cause: Box::new(cause) }
    }

    /// One of the subreport's problems, as the holding report lists it.
    pub fn problem(&self, problem: &Problem) -> Problem {
        let message = format!(
            "In {}, {}: {}",
            self.name,
            problem.place.describe(&self.report),
            problem.message
        );
        problem.clone().held_by(self.object, message)
    }
}

/// Takes each `{field} = {?link}` that the whole selection depends on out of it. Gives those fields
/// and links.
fn without_links(
    report: &Report,
    given: &[(String, Option<Value>)],
    compiled: &Compiled,
) -> (Report, Vec<(FieldRef, usize)>) {
    let mut unlinked = report.clone();
    let mut keys = Vec::new();
    let Some(selection) =
        unlinked.record_selection.as_mut().filter(|formula| formula.nulls == Nulls::Exceptions)
    else {
        return (unlinked, keys);
    };
    let tree = parse(&selection.text, selection.syntax).ok();
    let Some([whole]) = tree.as_ref().map(|tree| &tree.statements[..]) else {
        return (unlinked, keys);
    };
    let formulas = compiled.formulas(report, Vec::new());
    let field = |expr: &Expr| match &*expr.bare().node {
        Syntax::Field(text) => formulas.resolve(report, &text.parse().ok()?).ok(),
        _ => None,
    };
    let key = |own: &Expr, other: &Expr| {
        let (own, FieldRef::Parameter(name)) = (field(own)?, field(other)?.field) else {
            return None;
        };
        let link =
            given.iter().position(|(linked, value)| value.is_none() && same_name(linked, &name))?;
        let is_stored = matches!(own.field, FieldRef::Database { .. } | FieldRef::Formula(_));
        (is_stored && report.parameter(&name)?.ty() == own.kind.into()).then_some((own.field, link))
    };
    // From the last condition to the first, so that the spans before each stay true.
    let mut waiting = vec![whole];
    while let Some(expr) = waiting.pop() {
        let Syntax::Chain(left, rest) = &*expr.bare().node else { continue };
        match &rest[..] {
            [(Operator::Equal, right)] => {
                if let Some(found) = key(left, right).or_else(|| key(right, left)) {
                    selection.text.replace_range(expr.bare().span.clone(), " True ");
                    keys.push(found);
                }
            }
            _ if rest.iter().all(|(operator, _)| *operator == Operator::And) => {
                waiting.extend(expr.bare().children())
            }
            _ => {}
        }
    }
    (unlinked, keys)
}

//! Finds what a reference to a field means in a report: its spelling, its type and its evaluation
//! time.

use beryl_model::{DataLayout, Extent, ObjectId, RunningTotal, Trigger};
use beryl_model::{
    FieldRef, FormulaPlace, Operation, Place, Problem, Report, Special, Summary, Takes, same_name,
};
use beryl_value::Kind;

use crate::diagnostic::nearest;
use crate::report::key;
use crate::{EvalTime, Program, ReportFormulas, ResolveError};

use crate::limits::MOST_KEYS;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resolved {
    /// Spelt as the report defines it.
    pub field: FieldRef,
    pub kind: Kind,
    pub time: EvalTime,
}

/// The type that a place's formula must give, where it is not free.
pub fn wanted_kind(place: &FormulaPlace) -> Option<Kind> {
    match place {
        FormulaPlace::Field(_) | FormulaPlace::Function(_) => None,
        FormulaPlace::RecordSelection
        | FormulaPlace::SavedDataSelection
        | FormulaPlace::GroupSelection
        | FormulaPlace::NamedGroup(..)
        | FormulaPlace::Evaluate(_)
        | FormulaPlace::Reset(_)
        | FormulaPlace::Alert(_) => Some(Kind::Boolean),
        FormulaPlace::GroupDirection(_) | FormulaPlace::TopN(_) => Some(Kind::Number),
        FormulaPlace::AlertMessage(_) | FormulaPlace::GroupLocale(_) => Some(Kind::String),
        FormulaPlace::Level(_, place) => wanted_kind(place),
        FormulaPlace::Grid(_, beryl_model::GridFormula::Header(_)) => Some(Kind::String),
        FormulaPlace::Grid(_, beryl_model::GridFormula::Insertion(_)) => Some(Kind::Boolean),
        FormulaPlace::GroupName(_) | FormulaPlace::Grid(..) => None,
        FormulaPlace::Margin(_) => Some(Kind::Number),
        FormulaPlace::Watermark(property) => Some(property.info().control.kind()),
        FormulaPlace::Object(_, property) => Some(property.info().control.kind()),
        FormulaPlace::Section(_, property) => Some(property.info().control.kind()),
    }
}

pub(crate) fn special_time(special: Special) -> EvalTime {
    use Special::*;
    match special {
        PageNofM | PageNumber | HorizontalPageNumber | TotalPageCount | RecordNumber
        | GroupNumber | CopyLabel | CopyNumber | ContentsPage => EvalTime::WhilePrinting,
        _ => EvalTime::BeforeReading,
    }
}

impl ReportFormulas {
    pub fn resolve(&self, report: &Report, field: &FieldRef) -> Result<Resolved, ResolveError> {
        let has_group = |level: usize| {
            if (1..=report.groups.len()).contains(&level) {
                Ok(())
            } else {
                Err(ResolveError::UnknownGroup(level))
            }
        };
        let (field, kind, time) = match field {
            FieldRef::Database { table, .. } if table == FieldRef::SQL => {
                let found = report
                    .field_def(field)
                    .ok_or_else(|| ResolveError::UnknownSqlExpression(field.clone()))?;
                (FieldRef::database(table, &found.name), found.kind, EvalTime::WhileReading)
            }
            FieldRef::Database { table, name } => {
                let table = report.tables.iter().find(|other| same_name(&other.name, table));
                let found = table.and_then(|table| Some((table, table.field(name)?)));
                let (table, found) =
                    found.ok_or_else(|| ResolveError::UnknownField(field.clone()))?;
                (FieldRef::database(&table.name, &found.name), found.kind, EvalTime::WhileReading)
            }
            FieldRef::Formula(name) => {
                let found = self.compiled.get(&key(&FormulaPlace::Field(name.clone())));
                let found = found.ok_or_else(|| ResolveError::UnknownFormula(field.clone()))?;
                let program =
                    found.as_ref().ok_or_else(|| ResolveError::BrokenFormula(field.clone()))?;
                let name =
                    if let FormulaPlace::Field(spelt) = &program.place { spelt } else { name };
                (FieldRef::Formula(name.clone()), program.kind, program.time)
            }
            FieldRef::Parameter(name) => {
                let found = report
                    .parameter(name)
                    .ok_or_else(|| ResolveError::UnknownParameter(field.clone()))?;
                let is_linked = self.linked.iter().any(|linked| same_name(linked, name));
                let time =
                    if is_linked { EvalTime::WhilePrinting } else { EvalTime::BeforeReading };
                (FieldRef::Parameter(found.name.clone()), found.kind, time)
            }
            FieldRef::RunningTotal(name) => {
                let found = report
                    .running_total(name)
                    .ok_or_else(|| ResolveError::UnknownRunningTotal(field.clone()))?;
                (
                    FieldRef::RunningTotal(found.name.clone()),
                    self.running_kind(report, found)?,
                    EvalTime::WhilePrinting,
                )
            }
            FieldRef::Special(special) => (field.clone(), special.kind(), special_time(*special)),
            FieldRef::GroupName(level) => {
                has_group(*level)?;
                (field.clone(), Kind::String, EvalTime::WhilePrinting)
            }
            FieldRef::Summary(summary) => {
                summary.group.map_or(Ok(()), has_group)?;
                let (summary, mut kind) = self.resolve_summary(report, summary)?;
                if let Some(outer) = summary.percent_of {
                    if !kind.is_numeric() || summary.group.is_none_or(|level| level <= outer) {
                        return Err(ResolveError::InvalidPercentage);
                    }
                    kind = Kind::Number;
                }
                (FieldRef::Summary(Box::new(summary)), kind, EvalTime::WhilePrinting)
            }
        };
        Ok(Resolved { field, kind, time })
    }

    /// `None` when the field is missing or has an error.
    pub fn kind_of(&self, report: &Report, field: &FieldRef) -> Option<Kind> {
        self.resolve(report, field).ok().map(|resolved| resolved.kind)
    }

    /// A chart's or a map's own summary of a formula that reads the records around its own, with
    /// that formula. Nothing else can summarise one.
    pub fn print_time_summary<'a>(
        &'a self,
        report: &Report,
        object: ObjectId,
        field: &'a FieldRef,
    ) -> Option<(&'a Summary, &'a Program)> {
        let FieldRef::Summary(summary) = field else { return None };
        let FieldRef::Formula(name) = &summary.field else { return None };
        let program = self.program(&FormulaPlace::Field(name.clone()))?;
        let is_plain = **summary == Summary::new(summary.operation, summary.field.clone(), None)
            && summary.operation.takes() == Takes::Nothing
            && summary.operation.result(program.kind).is_some();
        let is_ready = !program.needs_layout && !program.uses_variables;
        if program.grain.is_some() || !is_plain || !is_ready {
            return None;
        }
        let (plotted, _) = report.object(object)?.content.plotted()?;
        let is_value = plotted.values.iter().any(|value| value.field == *field);
        let has_levels = matches!(plotted.layout, DataLayout::OnChangeOf(_));
        (is_value && has_levels).then_some((&**summary, &**program))
    }

    fn running_kind(&self, report: &Report, total: &RunningTotal) -> Result<Kind, ResolveError> {
        for trigger in total.evaluate.iter().chain(&total.reset) {
            match trigger {
                Trigger::Field(field) => {
                    drop(self.record_field(report, field, "watched for changes")?)
                }
                Trigger::Group(level) => drop(self.resolve(report, &FieldRef::GroupName(*level))?),
                Trigger::Formula(_) => {}
            }
        }
        match &total.summary {
            FieldRef::Summary(summary)
                if summary.group.is_none()
                    && summary.extent == Extent::All
                    && !summary.needs_layout()
                    && summary.percent_of.is_none() =>
            {
                Ok(self.resolve_summary(report, summary)?.1)
            }
            other => Err(ResolveError::InvalidRunningTotal {
                name: total.name.clone(),
                summary: other.clone(),
            }),
        }
    }

    fn resolve_summary(
        &self,
        report: &Report,
        summary: &Summary,
    ) -> Result<(Summary, Kind), ResolveError> {
        if summary.operation == Operation::AtEnd {
            return self.resolve_ending(report, summary);
        }
        let inner = self.summable_field(report, &summary.field)?;
        let kind =
            summary.operation.result(inner.kind).ok_or_else(|| ResolveError::NotNumeric {
                operation: summary.operation,
                field: inner.field.clone(),
                kind: inner.kind,
            })?;
        let takes = summary.operation.takes();
        let with =
            summary.with.as_ref().map(|with| self.summable_field(report, with)).transpose()?;
        let allowed =
            if summary.operation == Operation::PthPercentile { 0..=100 } else { 1..=u32::MAX };
        if takes == Takes::Number && !summary.n.is_some_and(|n| allowed.contains(&n)) {
            return Err(ResolveError::InvalidN(summary.operation));
        }
        if takes == Takes::Field && !with.as_ref().is_some_and(|with| with.kind.is_numeric()) {
            return Err(ResolveError::NoSecondField(summary.operation));
        }
        let condition =
            summary.condition.as_ref().map(|it| self.condition(report, it)).transpose()?;
        if summary.once_for.len() > MOST_KEYS {
            return Err(ResolveError::TooManyKeys(MOST_KEYS));
        }
        let keys = summary.once_for.iter().map(|key| self.record_field(report, key, "a key"));
        let once_for = keys.map(|key| Ok(key?.field)).collect::<Result<_, ResolveError>>()?;
        let with = with.map(|with| with.field);
        Ok((Summary { field: inner.field, with, condition, once_for, ..*summary }, kind))
    }

    fn resolve_ending(
        &self,
        report: &Report,
        summary: &Summary,
    ) -> Result<(Summary, Kind), ResolveError> {
        let plain = |field| Summary::new(Operation::AtEnd, field, summary.group);
        let is_named = matches!(
            summary.field,
            FieldRef::Database { .. } | FieldRef::Formula(_) | FieldRef::RunningTotal(_)
        );
        if !is_named || *summary != plain(summary.field.clone()) {
            return Err(ResolveError::InvalidEnding);
        }
        let inner = self.resolve(report, &summary.field)?;
        Ok((plain(inner.field), inner.kind))
    }

    fn condition(&self, report: &Report, field: &FieldRef) -> Result<FieldRef, ResolveError> {
        match self.summable_field(report, field)? {
            Resolved { field, kind: Kind::Boolean, .. } => Ok(field),
            Resolved { field, kind, .. } => Err(ResolveError::InvalidCondition { field, kind }),
        }
    }

    /// A field of a record, or a formula on such fields and on summaries.
    fn summable_field(&self, report: &Report, field: &FieldRef) -> Result<Resolved, ResolveError> {
        if self.is_on_totals(field) {
            return self.resolve(report, field);
        }
        self.record_field(report, field, "summarised").map_err(|cause| match cause {
            ResolveError::PrintTime { field, .. } => ResolveError::FollowsPrinting(field),
            cause => cause,
        })
    }

    /// A field that has its value as each record is read.
    pub fn record_field(
        &self,
        report: &Report,
        field: &FieldRef,
        used: &'static str,
    ) -> Result<Resolved, ResolveError> {
        if !matches!(field, FieldRef::Database { .. } | FieldRef::Formula(_)) {
            return Err(ResolveError::NotOfARecord { field: field.clone(), used });
        }
        let resolved = self.resolve(report, field)?;
        if resolved.time == EvalTime::WhilePrinting {
            return Err(ResolveError::PrintTime { field: field.clone(), used });
        }
        Ok(resolved)
    }

    /// What to do about a field that does not resolve.
    pub(crate) fn hint_for(&self, report: &Report, field: &FieldRef) -> String {
        let field = field
            .parts()
            .find(|part| self.resolve(report, part).is_err())
            .or(field.parts().next())
            .unwrap_or(field);
        match field {
            FieldRef::Formula(name)
                if self
                    .compiled
                    .get(&key(&FormulaPlace::Field(name.clone())))
                    .is_some_and(Option::is_none) =>
            {
                format!("Mend {field} first.")
            }
            _ if self.resolve(report, field).is_ok() => "Choose another field.".to_owned(),
            _ => suggestion(report, &field.to_string()),
        }
    }

    /// Problems with the fields that groups, sorts and objects use.
    pub(crate) fn check_uses(&self, report: &Report) -> Vec<Problem> {
        let groups = report.groups.iter().enumerate();
        let groups = groups
            .map(|(index, group)| (Place::Group(index + 1), &group.field, Some("grouped on")));
        let ranking = (1..).zip(&report.groups).flat_map(|(level, group)| {
            let parent = group
                .hierarchy
                .iter()
                .map(|hierarchy| (&hierarchy.parent, Some("a group's parent")));
            let fields = group.sorts.iter().map(|sort| (&sort.field, None)).chain(parent);
            fields.map(move |(field, used)| (Place::Group(level), field, used))
        });
        let sorts = report.sorts.iter().map(|sort| (Place::Sorts, &sort.field, Some("sorted on")));
        let objects = report.objects().flat_map(|object| {
            let is_level = |field| {
                object.tabulation().is_some_and(|all| all.levels().any(|it| it.field == field))
            };
            let used = move |field: &FieldRef| is_level(field.clone()).then_some("grouped on");
            object
                .fields()
                .into_iter()
                .filter(move |field| self.print_time_summary(report, object.id, field).is_none())
                .map(move |field| (Place::Object(object.id), field, used(field)))
        });
        let problem = |(place, field, used): (Place, &FieldRef, Option<&'static str>)| {
            let outcome = used.map_or_else(
                || self.resolve(report, field),
                |used| self.record_field(report, field, used),
            );
            outcome.err().map(|cause| {
                Problem::error(place, cause.to_string()).with_hint(self.hint_for(report, field))
            })
        };
        let uses = groups.chain(sorts).chain(objects).chain(ranking).filter_map(problem);
        let uses = uses.chain(self.invoice_problems(report));
        let running = report.running_totals.iter().filter_map(|total| {
            Some(Problem::error(
                Place::RunningTotal(total.name.clone()),
                self.running_kind(report, total).err()?.to_string(),
            ))
        });
        let parameters = (report.parameters.iter()).filter_map(|parameter| {
            Some(Problem::error(
                Place::Parameter(parameter.name.clone()),
                parameter.fault()?.to_string(),
            ))
        });
        uses.chain(running)
            .chain(parameters)
            .chain(self.check_links(report))
            .chain(untested_parameters(report))
            .chain(self.repeated_subtotals(report))
            .collect()
    }

    fn check_links(&self, report: &Report) -> Vec<Problem> {
        let mut problems = Vec::new();
        for (id, subreport) in report.subreports() {
            for link in &subreport.links {
                let given = match &link.field {
                    FieldRef::Parameter(name) => {
                        report.parameter(name).map(|parameter| parameter.ty())
                    }
                    field => self.kind_of(report, field).map(Into::into),
                };
                let message = match (subreport.report.parameter(&link.parameter), given) {
                    (None, _) => format!(
                        "The subreport has no parameter {{?{}}} for {}.",
                        link.parameter, link.field
                    ),
                    (Some(taker), Some(given)) if taker.ty() != given => {
                        format!(
                            "{} is a {given}, but the subreport's {{?{}}} is a {}.",
                            link.field,
                            taker.name,
                            taker.ty()
                        )
                    }
                    _ => continue,
                };
                problems.push(
                    Problem::error(Place::Object(id), message)
                        .with_hint("Change the subreport's links."),
                );
            }
        }
        problems
    }
}

/// The formulas that use an optional parameter and test nothing for a value.
fn untested_parameters(report: &Report) -> Vec<Problem> {
    let is_careless = |formula: &beryl_model::Formula| {
        let text = formula.text.to_lowercase();
        formula.nulls == beryl_model::Nulls::Exceptions
            && !text.contains("hasvalue")
            && !text.contains("isnull")
    };
    let mut problems = Vec::new();
    for parameter in report.parameters.iter().filter(|parameter| parameter.optional) {
        let spelt = FieldRef::Parameter(parameter.name.clone()).to_string();
        for place in crate::edit::uses_of(report, &spelt) {
            if matches!(&place, Place::Formula(at, _) if report.formula_at(at).is_some_and(is_careless))
            {
                let message =
                    format!("{spelt} is optional, and this formula stops while it has no value.");
                problems.push(
                    Problem::warning(place, message)
                        .with_hint(format!("Test HasValue({spelt}) first.")),
                );
            }
        }
    }
    problems
}

/// Names the field that `{text}` most likely meant.
pub(crate) fn suggestion(report: &Report, text: &str) -> String {
    let columns = || {
        report
            .tables
            .iter()
            .flat_map(|table| table.fields.iter().map(move |field| (&table.name, &field.name)))
    };
    let bare = text.trim_matches(['{', '}']);
    let bare = bare.split_once('.').map_or(bare, |(_, name)| name);
    let same = columns()
        .find(|(_, name)| same_name(name, bare))
        .map(|(table, name)| format!("{{{table}.{name}}}"));
    let formulas = report.formulas.iter().map(|field| format!("{{@{}}}", field.name));
    let formulas = formulas
        .chain(report.parameters.iter().map(|parameter| format!("{{?{}}}", parameter.name)));
    let formulas =
        formulas.chain(report.running_totals.iter().map(|total| format!("{{#{}}}", total.name)));
    match same.or_else(|| {
        nearest(text, columns().map(|(table, name)| format!("{{{table}.{name}}}")).chain(formulas))
    }) {
        Some(found) => format!("Did you mean {found}?"),
        None => {
            "Choose one of the report's fields, written {Table.Field} or {@Formula}.".to_owned()
        }
    }
}

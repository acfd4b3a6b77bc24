//! The rows of the summary dialog that say which records count: a condition, and each key once.

use beryl_editor::{Comparison, Outcome, Rule, full_label};
use beryl_model::{FieldRef, FormulaField, Summary};
use leptos::prelude::*;

use super::rule::{new_rule, rule_fields};
use crate::ui::{Bind, Row};
use crate::workspace::doc::{Doc, data_fields};

#[derive(Clone, Copy)]
pub struct Narrowing {
    doc: Doc,
    rule: RwSignal<Option<Rule>>,
    key: RwSignal<Vec<FieldRef>>,
}

impl Narrowing {
    pub fn new(doc: Doc, old: Option<&Summary>) -> Narrowing {
        let is_true =
            |field| Rule { field: Some(field), comparison: Comparison::IsTrue, values: Vec::new() };
        let rule = old.and_then(|old| old.condition.clone()).map(is_true);
        let key = old.map(|old| old.once_for.clone()).unwrap_or_default();
        Narrowing { doc, rule: RwSignal::new(rule), key: RwSignal::new(key) }
    }

    /// With the formula field that the condition needs, if that is new.
    pub fn applied_to(self, summary: Summary) -> Outcome<(Summary, Option<FormulaField>)> {
        let rule = self.rule.get_untracked();
        let found = rule.map(|rule| self.doc.peek(|editor| editor.condition_field(&rule)));
        let (condition, formula) = found.transpose()?.unzip();
        let once_for = self.key.get_untracked();
        Ok((Summary { condition, once_for, ..summary }, formula.flatten()))
    }

    pub fn rows(self) -> AnyView {
        let Narrowing { doc, rule, key } = self;
        let report = doc.report().get_untracked();
        let fields = data_fields(&report);

        let first = fields.first().cloned();
        let has_rule = Bind::from(rule).view(
            |rule| Some(rule.is_some()),
            move |rule, is_on| *rule = first.clone().filter(|_| is_on).map(|it| new_rule(doc, it)),
        );
        let condition = Bind::from(rule).case(Option::as_mut).when(move |rule| {
            view! { <div class="sentence">{rule_fields(doc, rule, data_fields)}</div> }.into_any()
        });

        let once = |key: &[FieldRef]| {
            let names: Vec<_> = key.iter().map(|field| full_label(&report, field)).collect();
            (key.to_vec(), format!("Once for each {}", names.join(" and ")))
        };
        let mut keys = vec![(Vec::new(), "Every record".to_owned())];
        keys.extend(fields.chunks(1).map(once));
        keys.extend(Some(key.get_untracked()).filter(|old| old.len() > 1).map(|old| once(&old)));

        view! {
            <Row label="Counts">{Bind::from(key).choose("Counts", keys)}</Row>
            {has_rule.checkbox("Only the records that meet a condition")}
            {condition}
        }
        .into_any()
    }
}

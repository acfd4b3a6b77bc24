//! Formulas as a report stores them, and the places that hold one.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Margin, ObjectId, Property, Report, SectionId, SectionProperty, is_default, same_name};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Formula {
    pub text: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub syntax: Syntax,
    #[serde(default, skip_serializing_if = "is_default")]
    pub nulls: Nulls,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Syntax {
    #[default]
    Crystal,
    Basic,
}

/// What a formula does on reading a null field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Nulls {
    /// It stops, and has no value.
    #[default]
    Exceptions,
    /// It reads the default of the field's type.
    DefaultValues,
}

/// A formula that is used as `{@name}`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FormulaField {
    pub name: String,
    pub formula: Formula,
}

/// A function that the report's formulas can call by name.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CustomFunction {
    pub name: String,
    pub formula: Formula,
}

/// A place in a report that holds a formula, or could.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum FormulaPlace {
    Field(String),
    Function(String),
    RecordSelection,
    Object(ObjectId, Property),
    Section(SectionId, SectionProperty),
    Margin(Margin),
}

impl Formula {
    /// In Crystal syntax, with exceptions for nulls.
    pub fn new(text: impl Into<String>) -> Formula {
        Formula { text: text.into(), ..Formula::default() }
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }
}

impl Report {
    /// Every formula in the report, with its place.
    pub fn all_formulas(&self) -> Vec<(FormulaPlace, &Formula)> {
        let fields = self.formulas.iter().map(|field| (FormulaPlace::Field(field.name.clone()), &field.formula));
        let functions = self.functions.iter().map(|item| (FormulaPlace::Function(item.name.clone()), &item.formula));
        let selection = self.record_selection.iter().map(|formula| (FormulaPlace::RecordSelection, formula));
        let mut all: Vec<_> = fields.chain(functions).chain(selection).collect();
        all.extend(self.margin_conditions.iter().map(|(&key, text)| (FormulaPlace::Margin(key), text)));
        for (_, section) in self.sections() {
            all.extend(section.conditions.iter().map(|(&key, text)| (FormulaPlace::Section(section.id, key), text)));
            for object in &section.objects {
                all.extend(object.conditions.iter().map(|(&key, text)| (FormulaPlace::Object(object.id, key), text)));
            }
        }
        all
    }

    pub fn formula_at(&self, place: &FormulaPlace) -> Option<&Formula> {
        match place {
            FormulaPlace::Field(name) => {
                self.formulas.iter().find(|field| same_name(&field.name, name)).map(|field| &field.formula)
            }
            FormulaPlace::Function(name) => {
                self.functions.iter().find(|item| same_name(&item.name, name)).map(|item| &item.formula)
            }
            FormulaPlace::RecordSelection => self.record_selection.as_ref(),
            FormulaPlace::Margin(key) => self.margin_conditions.get(key),
            FormulaPlace::Object(id, key) => self.object(*id)?.conditions.get(key),
            FormulaPlace::Section(id, key) => self.section(*id)?.conditions.get(key),
        }
    }

    /// Puts a formula in its place, adding a formula field or function that is new.
    /// A blank selection or condition is removed.
    pub fn set_formula(&mut self, place: &FormulaPlace, formula: Formula) {
        fn put<K: Ord>(conditions: &mut std::collections::BTreeMap<K, Formula>, key: K, formula: Formula) {
            if formula.is_blank() {
                conditions.remove(&key)
            } else {
                conditions.insert(key, formula)
            };
        }
        match place {
            FormulaPlace::Field(name) => match self.formulas.iter_mut().find(|field| same_name(&field.name, name)) {
                Some(field) => field.formula = formula,
                None => self.formulas.push(FormulaField { name: name.clone(), formula }),
            },
            FormulaPlace::Function(name) => match self.functions.iter_mut().find(|item| same_name(&item.name, name)) {
                Some(function) => function.formula = formula,
                None => self.functions.push(CustomFunction { name: name.clone(), formula }),
            },
            FormulaPlace::RecordSelection => self.record_selection = Some(formula).filter(|new| !new.is_blank()),
            FormulaPlace::Margin(key) => put(&mut self.margin_conditions, *key, formula),
            FormulaPlace::Object(id, key) => {
                if let Some(object) = self.object_mut(*id) {
                    put(&mut object.conditions, *key, formula);
                }
            }
            FormulaPlace::Section(id, key) => {
                if let Some(section) = self.section_mut(*id) {
                    put(&mut section.conditions, *key, formula);
                }
            }
        }
    }

    /// Names a formula's place for a message: `{@Amount}`, or `Details, city, Colour formula`.
    pub fn place_name(&self, place: &FormulaPlace) -> String {
        match place {
            FormulaPlace::Field(name) => format!("{{@{name}}}"),
            FormulaPlace::Function(name) => format!("Function {name}"),
            FormulaPlace::Margin(key) => format!("{} formula", key.info().label),
            FormulaPlace::RecordSelection => "Record selection".to_owned(),
            FormulaPlace::Object(id, key) => format!("{}, {} formula", self.object_name(*id), key.info().label),
            FormulaPlace::Section(id, key) => format!("{}, {} formula", self.section_name(*id), key.info().label),
        }
    }
}

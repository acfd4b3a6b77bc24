//! Formulas as a report stores them, and the places that hold one.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Group, GroupOrder, Margin, ObjectId, Property, Report, SectionId, SectionProperty, Trigger,
    is_default, same_name,
};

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
    SavedDataSelection,
    GroupSelection,
    /// These four have a group's level, from 1.
    GroupDirection(usize),
    GroupName(usize),
    TopN(usize),
    /// With an index among the groups in specified order.
    NamedGroup(usize, usize),
    /// With the level of one of the report's own groups.
    GroupLocale(usize),
    /// These two have a running total's name.
    Evaluate(String),
    Reset(String),
    Alert(String),
    AlertMessage(String),
    Object(ObjectId, Property),
    Section(SectionId, SectionProperty),
    Margin(Margin),
    Watermark(crate::WatermarkProperty),
    /// One of the four places of a group, among the levels of a cross-tab, chart or map.
    Level(ObjectId, Box<FormulaPlace>),
    Grid(ObjectId, crate::GridFormula),
}

impl FormulaPlace {
    /// The place as it would be if the level were one of the report's groups.
    pub fn bare(&self) -> &FormulaPlace {
        if let FormulaPlace::Level(_, place) = self { place } else { self }
    }

    /// The object that the formula belongs to.
    pub fn object(&self) -> Option<ObjectId> {
        match self {
            FormulaPlace::Object(id, _)
            | FormulaPlace::Level(id, _)
            | FormulaPlace::Grid(id, _) => Some(*id),
            _ => None,
        }
    }

    /// The index of the group that the formula belongs to.
    fn group_index(&self) -> Option<usize> {
        use FormulaPlace::*;
        let (GroupDirection(level)
        | GroupName(level)
        | GroupLocale(level)
        | TopN(level)
        | NamedGroup(level, _)) = self
        else {
            return None;
        };
        level.checked_sub(1)
    }
}

impl Group {
    fn places(&self, level: usize) -> impl Iterator<Item = FormulaPlace> + use<> {
        use FormulaPlace::*;
        let named = (0..self.named().len()).map(move |index| NamedGroup(level, index));
        [GroupDirection(level), GroupName(level), TopN(level)].into_iter().chain(named)
    }

    fn formula(&self, place: &FormulaPlace) -> Option<&Formula> {
        match place {
            FormulaPlace::GroupDirection(_) => self.direction_formula.as_ref(),
            FormulaPlace::GroupName(_) => self.name.as_ref(),
            FormulaPlace::GroupLocale(_) => self.locale.as_ref(),
            FormulaPlace::TopN(_) => self.top.as_ref()?.formula.as_ref(),
            FormulaPlace::NamedGroup(_, index) => Some(&self.named().get(*index)?.condition),
            _ => None,
        }
    }

    fn set_formula(&mut self, place: &FormulaPlace, formula: Formula) -> Option<()> {
        let filled = Some(formula.clone()).filter(|new| !new.is_blank());
        match (place, &mut self.order) {
            (FormulaPlace::GroupDirection(_), _) => self.direction_formula = filled,
            (FormulaPlace::GroupName(_), _) => self.name = filled,
            (FormulaPlace::GroupLocale(_), _) => self.locale = filled,
            (FormulaPlace::TopN(_), _) => self.top.as_mut()?.formula = filled,
            (FormulaPlace::NamedGroup(_, index), GroupOrder::Specified { groups, .. }) => {
                groups.get_mut(*index)?.condition = formula
            }
            _ => return None,
        }
        Some(())
    }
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
        let fields = self
            .formulas
            .iter()
            .map(|field| (FormulaPlace::Field(field.name.clone()), &field.formula));
        let functions = self
            .functions
            .iter()
            .map(|item| (FormulaPlace::Function(item.name.clone()), &item.formula));
        let selection =
            self.record_selection.iter().map(|formula| (FormulaPlace::RecordSelection, formula));
        let mut all: Vec<_> = fields.chain(functions).chain(selection).collect();
        all.extend(
            self.shaping_places()
                .into_iter()
                .filter_map(|place| Some((place.clone(), self.formula_at(&place)?))),
        );
        all.extend(
            self.margin_conditions.iter().map(|(&key, text)| (FormulaPlace::Margin(key), text)),
        );
        let watermark = self.stationery.watermark_conditions.iter();
        all.extend(watermark.map(|(&key, text)| (FormulaPlace::Watermark(key), text)));
        for (_, section) in self.sections() {
            all.extend(
                section
                    .conditions
                    .iter()
                    .map(|(&key, text)| (FormulaPlace::Section(section.id, key), text)),
            );
            for object in
                section.objects.iter().flat_map(|object| [object].into_iter().chain(object.cells()))
            {
                for (level, group) in
                    (1..).zip(object.tabulation().iter().flat_map(|all| all.levels()))
                {
                    let written = group
                        .places(level)
                        .filter_map(|place| Some((group.formula(&place)?, place)));
                    all.extend(
                        written.map(|(text, place)| {
                            (FormulaPlace::Level(object.id, place.into()), text)
                        }),
                    );
                }
                let own = object.cross_tab().into_iter().flat_map(|tab| tab.formulas());
                all.extend(own.map(|(which, text)| (FormulaPlace::Grid(object.id, which), text)));
                all.extend(
                    object
                        .conditions
                        .iter()
                        .map(|(&key, text)| (FormulaPlace::Object(object.id, key), text)),
                );
            }
        }
        all
    }

    /// The places in selections, groups, running totals and alerts that may hold a formula.
    fn shaping_places(&self) -> Vec<FormulaPlace> {
        use FormulaPlace::*;
        let mut places = vec![SavedDataSelection, GroupSelection];
        places.extend((1..).zip(&self.groups).flat_map(|(level, group)| group.places(level)));
        places.extend((1..=self.groups.len()).map(GroupLocale));
        places.extend(
            self.running_totals
                .iter()
                .flat_map(|total| [Evaluate, Reset].map(|at| at(total.name.clone()))),
        );
        places.extend(
            self.alerts
                .iter()
                .flat_map(|alert| [Alert, AlertMessage].map(|at| at(alert.name.clone()))),
        );
        places
    }

    pub fn formula_at(&self, place: &FormulaPlace) -> Option<&Formula> {
        let alert = |name: &str| self.alerts.iter().find(|alert| same_name(&alert.name, name));
        match place {
            FormulaPlace::SavedDataSelection => self.saved_data_selection.as_ref(),
            FormulaPlace::GroupSelection => self.group_selection.as_ref(),
            FormulaPlace::GroupDirection(_)
            | FormulaPlace::GroupName(_)
            | FormulaPlace::GroupLocale(_)
            | FormulaPlace::TopN(_)
            | FormulaPlace::NamedGroup(..) => self.groups.get(place.group_index()?)?.formula(place),
            FormulaPlace::Level(id, place) => {
                self.object(*id)?.tabulation()?.levels().nth(place.group_index()?)?.formula(place)
            }
            FormulaPlace::Grid(id, which) => self.object(*id)?.cross_tab()?.formula(*which),
            FormulaPlace::Evaluate(name) => self.running_total(name)?.evaluate.as_ref()?.formula(),
            FormulaPlace::Reset(name) => self.running_total(name)?.reset.as_ref()?.formula(),
            FormulaPlace::Alert(name) => Some(&alert(name)?.condition),
            FormulaPlace::AlertMessage(name) => alert(name)?.message_formula.as_ref(),
            FormulaPlace::Field(name) => self
                .formulas
                .iter()
                .find(|field| same_name(&field.name, name))
                .map(|field| &field.formula),
            FormulaPlace::Function(name) => self
                .functions
                .iter()
                .find(|item| same_name(&item.name, name))
                .map(|item| &item.formula),
            FormulaPlace::RecordSelection => self.record_selection.as_ref(),
            FormulaPlace::Margin(key) => self.margin_conditions.get(key),
            FormulaPlace::Watermark(key) => self.stationery.watermark_conditions.get(key),
            FormulaPlace::Object(id, key) => self.object(*id)?.conditions.get(key),
            FormulaPlace::Section(id, key) => self.section(*id)?.conditions.get(key),
        }
    }

    /// Puts a formula in its place, adding a formula field or function that is new.
    /// A blank selection or condition is removed.
    pub fn set_formula(&mut self, place: &FormulaPlace, formula: Formula) {
        fn put<K: Ord>(
            conditions: &mut std::collections::BTreeMap<K, Formula>,
            key: K,
            formula: Formula,
        ) {
            if formula.is_blank() {
                conditions.remove(&key)
            } else {
                conditions.insert(key, formula)
            };
        }
        match place {
            FormulaPlace::Field(name) => {
                match self.formulas.iter_mut().find(|field| same_name(&field.name, name)) {
                    Some(field) => field.formula = formula,
                    None => self.formulas.push(FormulaField { name: name.clone(), formula }),
                }
            }
            FormulaPlace::Function(name) => {
                match self.functions.iter_mut().find(|item| same_name(&item.name, name)) {
                    Some(function) => function.formula = formula,
                    None => self.functions.push(CustomFunction { name: name.clone(), formula }),
                }
            }
            FormulaPlace::RecordSelection => {
                self.record_selection = Some(formula).filter(|new| !new.is_blank())
            }
            FormulaPlace::Margin(key) => put(&mut self.margin_conditions, *key, formula),
            FormulaPlace::Watermark(key) => {
                put(&mut self.stationery.watermark_conditions, *key, formula)
            }
            FormulaPlace::SavedDataSelection
            | FormulaPlace::GroupSelection
            | FormulaPlace::GroupDirection(_)
            | FormulaPlace::GroupName(_)
            | FormulaPlace::GroupLocale(_)
            | FormulaPlace::TopN(_)
            | FormulaPlace::NamedGroup(..)
            | FormulaPlace::Evaluate(_)
            | FormulaPlace::Reset(_)
            | FormulaPlace::Alert(_)
            | FormulaPlace::Level(..)
            | FormulaPlace::Grid(..)
            | FormulaPlace::AlertMessage(_) => _ = self.set_shaping_formula(place, formula),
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

    /// `None` when the report has no such place.
    fn set_shaping_formula(&mut self, place: &FormulaPlace, formula: Formula) -> Option<()> {
        use FormulaPlace::*;
        let filled = Some(formula.clone()).filter(|new| !new.is_blank());
        match place {
            SavedDataSelection => self.saved_data_selection = filled,
            GroupSelection => self.group_selection = filled,
            GroupDirection(_) | GroupName(_) | GroupLocale(_) | TopN(_) | NamedGroup(..) => {
                self.groups.get_mut(place.group_index()?)?.set_formula(place, formula)?
            }
            Level(id, place) => self
                .object_mut(*id)?
                .levels_mut()
                .get_mut(place.group_index()?)?
                .set_formula(place, formula)?,
            Grid(id, which) => {
                *self.object_mut(*id)?.cross_tab_mut()?.formula_mut(*which)? = formula
            }
            Evaluate(name) | Reset(name) => {
                let total =
                    self.running_totals.iter_mut().find(|total| same_name(&total.name, name))?;
                *(if let Reset(_) = place { &mut total.reset } else { &mut total.evaluate }) =
                    filled.map(Trigger::Formula);
            }
            Alert(name) | AlertMessage(name) => {
                let alert = self.alerts.iter_mut().find(|alert| same_name(&alert.name, name))?;
                if let Alert(_) = place {
                    alert.condition = formula
                } else {
                    alert.message_formula = filled
                }
            }
            _ => return None,
        }
        Some(())
    }

    /// Names a formula's place for a message: `{@Amount}`, or `Details, city, Colour formula`.
    pub fn place_name(&self, place: &FormulaPlace) -> String {
        match place {
            FormulaPlace::Field(name) => format!("{{@{name}}}"),
            FormulaPlace::Function(name) => format!("Function {name}"),
            FormulaPlace::Margin(key) => format!("{} formula", key.info().label),
            FormulaPlace::Watermark(key) => format!("Watermark, {} formula", key.info().label),
            FormulaPlace::RecordSelection => "Record selection".to_owned(),
            FormulaPlace::SavedDataSelection => "Saved data selection".to_owned(),
            FormulaPlace::GroupSelection => "Group selection".to_owned(),
            FormulaPlace::GroupDirection(level) => format!("Group #{level}, order formula"),
            FormulaPlace::GroupName(level) => format!("Group #{level}, name formula"),
            FormulaPlace::GroupLocale(level) => format!("Group #{level}, locale formula"),
            FormulaPlace::TopN(level) => format!("Group #{level}, N formula"),
            FormulaPlace::NamedGroup(level, index) => {
                format!("Group #{level}, named group {}", index + 1)
            }
            FormulaPlace::Level(id, place) => {
                format!("{}, {}", self.object_name(*id), self.place_name(place))
            }
            FormulaPlace::Grid(id, which) => {
                format!("{}, {} formula", self.object_name(*id), which.label())
            }
            FormulaPlace::Evaluate(name) => format!("{{#{name}}}, evaluate formula"),
            FormulaPlace::Reset(name) => format!("{{#{name}}}, reset formula"),
            FormulaPlace::Alert(name) => format!("Alert {name}"),
            FormulaPlace::AlertMessage(name) => format!("Alert {name}, message formula"),
            FormulaPlace::Object(id, key) => {
                format!("{}, {} formula", self.object_name(*id), key.info().label)
            }
            FormulaPlace::Section(id, key) => {
                format!("{}, {} formula", self.section_name(*id), key.info().label)
            }
        }
    }
}

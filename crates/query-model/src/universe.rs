//! A universe: a database described once, in the words of those who ask it questions.

use beryl_model::{CubeMeasure, FieldDef, Filters, JoinPath, PanelFilter, TableDef, same_name};
use beryl_value::Kind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::query::Reduce;

const MOST_TABLES: usize = 200;
const MOST_OBJECTS: usize = 5000;
/// PostgreSQL cuts longer names of columns short.
const LONGEST_NAME: usize = 60;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Universe {
    pub connection: String,
    pub tables: Vec<TableDef>,
    pub joins: Vec<UniverseJoin>,
    pub classes: Vec<Class>,
    pub hierarchies: Vec<Hierarchy>,
    pub filters: Vec<ReadyMade>,
    pub row_rules: Vec<RowRule>,
    pub column_rules: Vec<ColumnRule>,
}

/// Many rows of one table refer to a row of another.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UniverseJoin {
    pub from: String,
    pub to: String,
    /// A field of each.
    pub on: Vec<(String, String)>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Class {
    pub name: String,
    pub objects: Vec<UniverseObject>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct UniverseObject {
    /// Its name, and the type of what its SQL gives.
    pub field: FieldDef,
    #[serde(default)]
    pub role: Role,
    /// In which `{Table.Field}` stands for a column. A measure's is its value in one row.
    pub sql: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub description: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    #[default]
    Dimension,
    /// It describes the dimension of this name.
    Detail(String),
    Measure(Reduce),
}

/// Dimensions, widest first. With the measures, the hierarchies make the universe's cube.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Hierarchy {
    pub name: String,
    pub levels: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ReadyMade {
    pub name: String,
    pub filters: Filters,
}

/// A group's members see only some rows of a table, and only the rows of other tables that refer to
/// those.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct RowRule {
    /// The group's id.
    pub group: String,
    pub table: String,
    /// A condition on that table's `{Table.Field}`, in which `{?User}` is the user's name.
    pub sql: String,
}

/// A group's members cannot use an object.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ColumnRule {
    pub group: String,
    pub object: String,
}

/// There is more than one way between two tables.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct PathQuestion {
    pub text: String,
    /// Each in words, and as it is to be added to the query's paths.
    pub choices: Vec<(String, JoinPath)>,
}

/// What a cube has.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct CubeOutline {
    pub dimensions: Vec<String>,
    pub measures: Vec<CubeMeasure>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct CubePart {
    pub cube: String,
    pub dimension: String,
    /// The path of the member whose own are wanted. Blank gives those at the top.
    pub member: String,
    pub paths: Vec<JoinPath>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub struct CubeMember {
    pub path: String,
    pub has_children: bool,
}

impl UniverseJoin {
    /// What a [`JoinPath`] calls it.
    pub fn name(&self) -> String {
        let fields: Vec<&str> = self.on.iter().map(|(from, _)| from.as_str()).collect();
        format!("{} ({}) → {}", self.from, fields.join(", "), self.to)
    }
}

impl UniverseObject {
    pub fn is_measure(&self) -> bool {
        matches!(self.role, Role::Measure(_))
    }

    /// The field that a query gives for it.
    pub fn result(&self) -> FieldDef {
        let field = self.field.clone();
        match self.role {
            Role::Measure(Reduce::Count | Reduce::DistinctCount) => {
                FieldDef { kind: Kind::Number, length: 7, decimals: 0, binary: false, ..field }
            }
            Role::Measure(Reduce::Average) => FieldDef { decimals: field.decimals.max(2), ..field },
            Role::Measure(Reduce::Sum) => FieldDef { length: field.length.max(8), ..field },
            _ => field,
        }
    }
}

fn twin<'a>(names: impl Iterator<Item = &'a String>) -> Option<&'a String> {
    let mut seen = std::collections::BTreeSet::new();
    names.into_iter().find(|name| !seen.insert(name.to_lowercase()))
}

impl Universe {
    pub fn objects(&self) -> impl Iterator<Item = &UniverseObject> {
        self.classes.iter().flat_map(|class| &class.objects)
    }

    pub fn object(&self, name: &str) -> Option<&UniverseObject> {
        self.objects().find(|object| same_name(&object.field.name, name))
    }

    pub fn table(&self, name: &str) -> Option<&TableDef> {
        self.tables.iter().find(|table| same_name(&table.name, name))
    }

    /// Gives an object another name, here and wherever the universe uses it.
    pub fn rename_object(&mut self, old: &str, new: &str) {
        let rename = &mut |name: &mut String| {
            if same_name(name, old) {
                new.clone_into(name);
            }
        };
        for object in self.classes.iter_mut().flat_map(|class| &mut class.objects) {
            rename(&mut object.field.name);
            if let Role::Detail(of) = &mut object.role {
                rename(of);
            }
        }
        self.hierarchies.iter_mut().flat_map(|it| &mut it.levels).for_each(&mut *rename);
        self.column_rules.iter_mut().for_each(|rule| rename(&mut rule.object));
        self.filters.iter_mut().for_each(|it| {
            it.filters.visit(&mut |filter| filter.objects_mut().for_each(&mut *rename))
        });
    }

    /// What is wrong with it, as a sentence. Whether its SQL runs is for its database to say.
    pub fn check(&self) -> Result<(), String> {
        if self.tables.len() > MOST_TABLES || self.objects().count() > MOST_OBJECTS {
            return Err(format!(
                "A universe can have up to {MOST_TABLES} tables and {MOST_OBJECTS} objects."
            ));
        } else if self.connection.is_empty() || self.connection.starts_with(beryl_model::UNIVERSE) {
            return Err("Choose the database that it describes.".to_owned());
        }
        let tables = self.tables.iter().map(|it| &it.name);
        let objects = self
            .objects()
            .map(|it| &it.field.name)
            .chain(self.hierarchies.iter().map(|it| &it.name));
        let objects: Vec<&String> = objects.collect();
        let is_bad = |name: &&String| {
            name.trim().is_empty() || name.len() > LONGEST_NAME || name.contains(['{', '}'])
        };
        if let Some(name) = tables.clone().chain(objects.iter().copied()).find(is_bad) {
            return Err(format!(
                "“{name}” cannot be a name: one needs from 1 to {LONGEST_NAME} bytes, and no \
                 braces."
            ));
        } else if let Some(name) = tables.clone().find(|name| name.contains('.')) {
            return Err(format!("The table {name} needs an alias with no dot in it."));
        } else if let Some(name) = twin(tables)
            .or(twin(objects.into_iter()))
            .or(twin(self.filters.iter().map(|it| &it.name)))
        {
            return Err(format!("Two things are called {name}. Rename one."));
        }
        for join in &self.joins {
            let has = |table: &str, field: &str| {
                self.table(table).is_some_and(|it| it.field(field).is_some())
            };
            if same_name(&join.from, &join.to) {
                return Err(format!(
                    "To join {} to itself, add it again under an alias.",
                    join.from
                ));
            } else if join.on.is_empty()
                || !join.on.iter().all(|(from, to)| has(&join.from, from) && has(&join.to, to))
            {
                return Err(format!("The join {} needs a field of each table.", join.name()));
            }
        }
        for object in self.objects() {
            let name = &object.field.name;
            if object.is_measure()
                && (!object.result().kind.is_numeric() || object.role == Role::Measure(Reduce::Day))
            {
                return Err(format!("The measure {name} must be of numbers, or a count."));
            }
        }
        let mut used: Vec<String> =
            self.column_rules.iter().map(|rule| rule.object.clone()).collect();
        used.extend(self.objects().filter_map(|it| {
            if let Role::Detail(of) = &it.role { Some(of.clone()) } else { None }
        }));
        for ReadyMade { name, mut filters } in self.filters.clone() {
            let mut is_plain = !name.trim().is_empty();
            filters.visit_prompts(&mut |_| is_plain = false);
            filters.visit(&mut |filter| {
                is_plain &= !matches!(filter, PanelFilter::ReadyMade(_));
                used.extend(filter.objects_mut().map(|name| name.clone()));
            });
            if !is_plain {
                return Err(format!(
                    "The filter “{name}” needs a name, and cannot use a prompt or a ready-made \
                     filter."
                ));
            }
        }
        for Hierarchy { name, levels } in &self.hierarchies {
            if levels.is_empty()
                || levels
                    .iter()
                    .any(|level| self.object(level).is_none_or(UniverseObject::is_measure))
            {
                return Err(format!(
                    "The hierarchy {name} needs levels, each of them a dimension."
                ));
            }
        }
        if let Some(rule) = self
            .row_rules
            .iter()
            .find(|it| self.table(&it.table).is_none() || it.sql.trim().is_empty())
        {
            return Err(format!(
                "The rule for the rows of “{}” needs a table and a condition.",
                rule.table
            ));
        }
        let missing = used.iter().find(|name| self.object(name).is_none());
        missing.map_or(Ok(()), |name| {
            Err(format!("A detail, filter or rule uses “{name}”, which is no object."))
        })
    }
}

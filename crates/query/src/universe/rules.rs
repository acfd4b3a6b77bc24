//! A universe as some people may see it. Every table and object of a query comes through here.

use beryl_model::{PanelFilter, Source, TableDef, same_name};
use beryl_query_model::query::{Constant, QueryTable};
use beryl_query_model::universe::{Role, Universe, UniverseObject};

use super::{Built, UniverseError};
use crate::sql::{Dialect, Nested, Token, parameters, tokens};

/// Of the SQL that keeps one table's rows back.
const LONGEST_RULE: usize = 100_000;

/// Someone to whom rules apply.
#[derive(Clone, Debug)]
pub struct Clearance {
    pub user: String,
    /// The ids of their groups.
    pub groups: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Lens {
    pub universe: Universe,
    /// It shows only what all of them may see.
    pub clearances: Vec<Clearance>,
}

impl Lens {
    fn applies(&self, group: &String) -> bool {
        self.clearances.iter().any(|it| it.groups.contains(group))
    }

    pub fn holds_back(&self) -> bool {
        let Universe { row_rules, column_rules, .. } = &self.universe;
        row_rules
            .iter()
            .map(|it| &it.group)
            .chain(column_rules.iter().map(|it| &it.group))
            .any(|it| self.applies(it))
    }

    /// Whether the rules may keep a row from these people that they let `other` see. Without one,
    /// that is any row.
    pub fn hides_rows_from(&self, other: Option<&Clearance>) -> bool {
        let rules = &self.universe.row_rules;
        let covers = |own: &Clearance, table: &str| {
            let of_table = rules.iter().filter(|rule| same_name(&rule.table, table));
            let mut theirs = of_table
                .filter(|rule| other.is_some_and(|it| it.groups.contains(&rule.group)))
                .peekable();
            let is_same_user = other.is_some_and(|it| it.user == own.user);
            // Passing any rule of a table is enough, so each of theirs must let the same rows
            // through for both.
            theirs.peek().is_some()
                && theirs.all(|rule| {
                    own.groups.contains(&rule.group)
                        && (is_same_user || parameters(&rule.sql).is_empty())
                })
        };
        self.clearances.iter().any(|own| {
            rules.iter().any(|rule| own.groups.contains(&rule.group) && !covers(own, &rule.table))
        })
    }

    pub fn object(&self, name: &str) -> Built<&UniverseObject> {
        let is_hidden = |object: &UniverseObject| {
            let mut rules = self.universe.column_rules.iter().filter(|it| self.applies(&it.group));
            rules.any(|rule| self.universe.object(&rule.object) == Some(object))
        };
        let found = self.universe.object(name).filter(|object| !is_hidden(object));
        found.ok_or_else(|| UniverseError::UnknownObject(name.to_owned()))
    }

    /// What authors are shown: the objects, hierarchies and filters that they may use, and no table
    /// or SQL.
    pub fn outline(&self) -> Universe {
        let Universe { mut classes, mut hierarchies, mut filters, .. } = self.universe.clone();
        let is_seen = |name: &String| self.object(name).is_ok();
        for class in &mut classes {
            class.objects.retain(|object| is_seen(&object.field.name));
            for object in &mut class.objects {
                object.sql.clear();
                if matches!(&object.role, Role::Detail(of) if !is_seen(of)) {
                    object.role = Role::Dimension;
                }
            }
        }
        classes.retain(|class| !class.objects.is_empty());
        for hierarchy in &mut hierarchies {
            hierarchy
                .levels
                .truncate(hierarchy.levels.iter().take_while(|level| is_seen(level)).count());
        }
        hierarchies.retain(|hierarchy| !hierarchy.levels.is_empty());
        filters.retain_mut(|ready| {
            let mut is_usable = true;
            std::mem::take(&mut ready.filters).visit(&mut |filter: &mut PanelFilter| {
                is_usable &= filter.objects_mut().all(|name| is_seen(name));
            });
            is_usable
        });
        Universe { classes, hierarchies, filters, ..Universe::default() }
    }

    /// A table with only the rows that may be seen.
    pub(super) fn table(&self, name: &str, dialect: Dialect) -> Built<QueryTable> {
        let def = self
            .universe
            .table(name)
            .ok_or_else(|| UniverseError::UnknownTable(name.to_owned()))?;
        let mut tests = Vec::new();
        let mut rows = Nested::default();
        for (number, clearance) in self.clearances.iter().enumerate() {
            let user = format!("user{number}");
            tests.extend(self.test(
                def,
                &Reading { clearance, user: &user, dialect },
                &mut Vec::new(),
            )?);
            rows.values.insert(user, vec![Constant::Text(clearance.user.clone())]);
        }
        if tests.is_empty() {
            return Ok(QueryTable::new(&def.name, def.source.clone()));
        }
        rows.sql = format!("SELECT * FROM {}\nWHERE {}", from(def, dialect)?, tests.join(" AND "));
        Ok(rows.table(&def.name))
    }

    /// A row passes if any of the table's rules that apply lets it, and if all the rows that it
    /// refers to pass.
    fn test<'a>(
        &'a self,
        def: &'a TableDef,
        by: &Reading,
        within: &mut Vec<&'a str>,
    ) -> Built<Option<String>> {
        let column = |table: &str, field: &str| {
            let found = self
                .universe
                .table(table)
                .and_then(|table| Some((&table.name, &table.field(field)?.name)));
            let (table, field) = found.ok_or_else(|| UniverseError::UnknownRuleField {
                table: table.to_owned(),
                field: field.to_owned(),
            })?;
            Built::Ok(format!("{}.{}", by.dialect.quote(table), by.dialect.quote(field)))
        };
        let mut tests = Vec::new();
        let mut own = Vec::new();
        let rules = self.universe.row_rules.iter().filter(|it| same_name(&it.table, &def.name));
        for rule in rules.filter(|it| by.clearance.groups.contains(&it.group)) {
            let invalid = |cause| UniverseError::InvalidRuleSql { table: def.name.clone(), cause };
            let written = tokens(&rule.sql, by.dialect).map_err(invalid)?.into_iter().map(
                |token| match token {
                    Token::Sql(sql) => Ok(sql.to_owned()),
                    Token::Field(table, field) if same_name(table, &def.name) => {
                        column(table, field)
                    }
                    Token::Parameter(name) if same_name(name, "User") => {
                        Ok(format!("{{?{}}}", by.user))
                    }
                    _ => Err(UniverseError::RuleBeyondTable { table: def.name.clone() }),
                },
            );
            own.push(format!("({})", written.collect::<Result<String, _>>()?));
        }
        tests.extend((!own.is_empty()).then(|| format!("({})", own.join(" OR "))));

        within.push(&def.name);
        for join in self.universe.joins.iter().filter(|join| same_name(&join.from, &def.name)) {
            let is_new = |table: &&TableDef| !within.contains(&table.name.as_str());
            let Some(other) = self.universe.table(&join.to).filter(is_new) else { continue };
            let Some(test) = self.test(other, by, within)? else { continue };
            let pair = |(from, to): &(String, String)| {
                Ok(format!("{} = {}", column(&join.to, to)?, column(&join.from, from)?))
            };
            let on = join.on.iter().map(pair).collect::<Built<Vec<_>>>()?.join(" AND ");
            tests.push(format!(
                "EXISTS (SELECT 1 FROM {} WHERE {on} AND {test})",
                from(other, by.dialect)?
            ));
        }
        within.pop();
        match tests.join(" AND ") {
            sql if sql.len() > LONGEST_RULE => Err(UniverseError::RulesTooLong),
            sql => Ok(Some(sql).filter(|sql| !sql.is_empty())),
        }
    }
}

struct Reading<'a> {
    clearance: &'a Clearance,
    /// The parameter that holds the user's name.
    user: &'a str,
    dialect: Dialect,
}

fn from(def: &TableDef, dialect: Dialect) -> Built<String> {
    let Source::Table { database, schema, name, .. } = &def.source else {
        return Err(UniverseError::NotATable(def.name.clone()));
    };
    let path = dialect.path(database.as_deref(), schema.as_deref(), name);
    Ok(format!("{path} {}", dialect.quote(&def.name)))
}

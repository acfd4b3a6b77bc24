//! Gives a table another source, or the fields that its source has now, throughout the file.

use beryl_formula::edit::named_fields;
use beryl_model::{FieldRef, ObjectId, ReadOptions, Report, Source, TableDef, same_name};
use beryl_value::Kind;

use crate::nesting::{holder, part_mut};
use crate::tables::{repoint, squeezed};

/// A table of the report or of one of its subreports.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PlacedTable {
    /// The subreport objects that lead to the report that has it.
    pub path: Vec<ObjectId>,
    /// Such as `Orders`, or `Orders, in Balance`.
    pub label: String,
    pub table: TableDef,
}

/// The report's tables, and then those of its subreports at any depth.
pub fn placed_tables(report: &Report) -> Vec<PlacedTable> {
    let own = report.tables.iter().map(|table| PlacedTable {
        path: Vec::new(),
        label: table.name.clone(),
        table: table.clone(),
    });
    let nested = report.subreports().flat_map(|(id, subreport)| {
        placed_tables(&subreport.report).into_iter().map(move |mut placed| {
            if placed.path.is_empty() {
                placed.label = format!("{}, in {}", placed.label, subreport.name);
            }
            placed.path.insert(0, id);
            placed
        })
    });
    own.chain(nested).collect()
}

/// A field that the report uses and the source lacks.
#[derive(Clone, Debug, PartialEq)]
pub struct Mapping {
    pub old: String,
    /// `None` if the report has already forgotten the field.
    pub kind: Option<Kind>,
    /// The field that is to take its place.
    pub new: Option<String>,
}

/// A table's new source and fields, on their way into a report.
#[derive(Clone, Debug, PartialEq)]
pub struct Relocation {
    pub old: PlacedTable,
    /// It has the old one's name.
    pub table: TableDef,
    pub mapping: Vec<Mapping>,
}

impl Relocation {
    /// A field is mapped at once only to its own name spelt otherwise.
    pub fn new(report: &Report, old: PlacedTable, table: TableDef) -> Relocation {
        let table = TableDef { name: old.table.name.clone(), ..table };
        let used = holder(report, &old.path).map(|home| used_fields(home, &old.table));
        let gone = used.into_iter().flatten().filter(|name| table.field(name).is_none());
        let mapping = gone.map(|name| {
            let alike = table.fields.iter().find(|new| squeezed(&new.name) == squeezed(&name));
            Mapping {
                kind: old.table.field(&name).map(|field| field.kind),
                new: alike.map(|new| new.name.clone()),
                old: name,
            }
        });
        Relocation { mapping: mapping.collect(), old, table }
    }

    /// For one table, and for each in another report of the file that must go with it.
    pub fn with_twins(report: &Report, old: &PlacedTable, table: &TableDef) -> Vec<Relocation> {
        let is_twin = |other: &PlacedTable| match old.table.source {
            // The rows of a file go by their table's name, in every report.
            Source::File { .. } | Source::DataSet { .. } => {
                same_name(&other.table.name, &old.table.name) && other.table.source.is_local()
            }
            // Changing one report's SQL is no move.
            Source::Table { .. } | Source::Resource { .. } => {
                other.path != old.path && other.table.source == old.table.source
            }
            _ => false,
        };
        let moving = placed_tables(report).into_iter().filter(|it| it == old || is_twin(it));
        moving.map(|placed| Relocation::new(report, placed, table.clone())).collect()
    }

    /// How the fields differ from those that the report knows, as sentences.
    pub fn differences(&self) -> Vec<String> {
        let old = &self.old.table;
        let only_in = |of: &TableDef, other: &TableDef| -> Vec<String> {
            let own = of.fields.iter().filter(|field| other.field(&field.name).is_none());
            own.map(|field| field.name.clone()).collect()
        };
        let mut gone = only_in(old, &self.table);
        gone.extend(self.mapping.iter().filter(|it| it.kind.is_none()).map(|it| it.old.clone()));
        let lists = [("New", only_in(&self.table, old)), ("Gone", gone)];
        let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
        let retyped = old.fields.iter().filter_map(|field| {
            let new = self.table.field(&field.name).filter(|new| new.kind != field.kind)?;
            Some(format!("{} was a {} and is now a {}.", field.name, field.kind, new.kind))
        });
        lists
            .map(|(label, names)| format!("{label}: {}.", names.join(", ")))
            .chain(retyped)
            .collect()
    }

    /// Each field that is mapped, and the one that takes its place.
    pub fn renames(&self) -> impl Iterator<Item = (FieldRef, FieldRef)> {
        let field = |name| FieldRef::database(&self.table.name, name);
        self.mapping.iter().filter_map(move |it| Some((field(&it.old), field(it.new.as_ref()?))))
    }

    /// A field that is not mapped stays in the report, as an error.
    pub fn apply(&self, report: &mut Report) {
        let Some(report) = part_mut(report, &self.old.path) else { return };
        let name = &self.table.name;
        for (old, new) in self.renames() {
            repoint(report, &old, &new);
        }
        for link in &mut report.links {
            let is_from = same_name(&link.from, name);
            let is_to = same_name(&link.to, name);
            let pairs = link.on.iter_mut();
            let ends = pairs.flat_map(|pair| [(is_from, &mut pair.from), (is_to, &mut pair.to)]);
            for (_, end) in ends.filter(|(is_own, _)| *is_own) {
                let mapped = self.mapping.iter().find(|it| same_name(&it.old, end));
                if let Some(new) = mapped.and_then(|it| it.new.as_ref()) {
                    end.clone_from(new);
                }
            }
        }
        for table in report.tables.iter_mut().filter(|it| same_name(&it.name, name)) {
            table.clone_from(&self.table);
        }
    }
}

/// The names of a table's fields that a report uses, whether or not the table has them.
fn used_fields(report: &Report, table: &TableDef) -> Vec<String> {
    let in_sql = report.sql_expressions.iter().flat_map(|it| it.sql.split_inclusive('}'));
    let in_sql = in_sql.filter_map(|piece| piece[piece.rfind('{')?..].parse().ok());
    let in_links = report.links.iter().flat_map(|link| {
        link.on.iter().flat_map(|pair| {
            [FieldRef::database(&link.from, &pair.from), FieldRef::database(&link.to, &pair.to)]
        })
    });
    let mut names: Vec<String> = Vec::new();
    for field in named_fields(report).into_iter().chain(in_sql).chain(in_links) {
        if let FieldRef::Database { table: owner, name } = field
            && same_name(&owner, &table.name)
            && !names.iter().any(|known| same_name(known, &name))
        {
            names.push(table.field(&name).map_or(name, |field| field.name.clone()));
        }
    }
    names.sort_by_key(|name| table.fields.iter().position(|field| field.name == *name));
    names
}

/// The same table in a file that has tables of these names, such as the Access file that a Crystal
/// report was made on. A name that the file lacks is left for its reader to refuse.
pub fn moved_to_file(source: &Source, path: &str, offered: &[String]) -> Option<Source> {
    let Source::Table { name, .. } = source else { return None };
    let exact = offered.iter().find(|other| same_name(other, name));
    let found = exact.or_else(|| offered.iter().find(|other| squeezed(other) == squeezed(name)));
    let options = ReadOptions { table: Some(found.unwrap_or(name).clone()), ..Default::default() };
    Some(Source::File { path: path.to_owned(), options })
}

/// Whether a source names its database, and another of its connection is in a different one. A table
/// of the same name in a new connection's own database is then not the same table.
pub fn is_in_second_database(report: &Report, source: &Source) -> bool {
    let database = |source: &Source| match source {
        Source::Table { database, .. } | Source::Procedure { database, .. } => {
            Some(database.as_ref().map(|name| name.to_lowercase()))
        }
        _ => None,
    };
    let Some(own @ Some(_)) = database(source) else { return false };
    let sources = report.all_tables().into_iter().map(|table| &table.source);
    let beside = sources.filter(|other| other.connection() == source.connection());
    beside.filter_map(database).any(|other| other != own)
}

/// The same table, Command or procedure on another connection. `offered` has the schema and the
/// name of each thing there, among which a name may be spelt otherwise.
pub fn moved(source: &Source, to: &str, offered: &[(Option<String>, String)]) -> Source {
    let mut source = source.clone();
    source.connection_mut().into_iter().for_each(|connection| to.clone_into(connection));
    if let Source::Table { database, schema, name, .. }
    | Source::Procedure { database, schema, name, .. } = &mut source
    {
        let distance = |(its_schema, its_name): &&(Option<String>, String)| {
            (its_schema != schema, its_name != name, !same_name(its_name, name))
        };
        let alike: Vec<_> = offered.iter().filter(|it| squeezed(&it.1) == squeezed(name)).collect();
        let least = alike.iter().map(distance).min();
        let nearest: Vec<_> = alike.iter().filter(|it| Some(distance(it)) == least).collect();
        // Between two that are equally near, the database decides or refuses.
        if let [(its_schema, its_name)] = nearest[..] {
            *database = None;
            schema.clone_from(its_schema);
            name.clone_from(its_name);
        }
    }
    source
}

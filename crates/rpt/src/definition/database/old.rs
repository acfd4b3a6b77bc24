//! Tables, procedures, links and options, as versions 7 and 8 store them.
//!
//! The items of user names, passwords and connection strings are never looked at.

use std::collections::HashMap;

use beryl_model::{
    Comparison, Enforce, Join, Link, LinkFields, Options, Parameter, Report, Source, TableDef,
    limits, same_name,
};
use beryl_value::Kind;

use super::{Database, StoredField, TakenNames, free_name, note_lost_link, owners, plain_name};
use crate::file::Fields;
use crate::file::tags::{Item, runs, tagged, text};
use crate::file::value::ValueType;
use crate::notes::Notes;
use crate::{Result, damaged};

const TABLE_COUNT: u16 = 0x2003;
const LOCATION: u16 = 0x2004;
/// A table begins with the name of its driver's library.
const DRIVER: u16 = 0x2006;
const FIELD: u16 = 0x2008;
const FIELD_TYPE: u16 = 0x2009;
const INDEX: u16 = 0x200b;
const INDEX_FIELDS: u16 = 0x200c;
const LINK_COUNT: u16 = 0x200d;
const LINK_TABLE: u16 = 0x200e;
const LINK_FIELD: u16 = 0x200f;
/// A link ends with it.
const LINK_OPTIONS: u16 = 0x2010;
const ALIAS: u16 = 0x2011;
const SERVER: u16 = 0x201a;
const DATABASE: u16 = 0x201b;
const DATABASE_FILE: u16 = 0x201f;
const EDITED_SQL: u16 = 0x2024;
const ARGUMENT: u16 = 0x202b;
const ARGUMENT_TYPE: u16 = 0x202c;
const ARGUMENT_VALUE: u16 = 0x202d;
const OPTIONS: u16 = 0x2036;
/// It has a table's alias, and the items after it are about that table.
const ABOUT_TABLE: u16 = 0x2045;
const RECORDSET: u16 = 0x2047;

#[derive(Default)]
pub struct Extras {
    /// Each field's number, by `alias.field` in lower case.
    numbers: HashMap<String, u32>,
    /// For each table.
    tables: Vec<OldTable>,
}

struct OldTable {
    /// Crystal reads it by itself, with no SQL: Access through DAO, dBase, Paradox or Btrieve.
    is_file: bool,
    /// As the table has them, with any that Beryl leaves out.
    fields: Vec<String>,
    /// The places of the fields of each index. A table of a SQL server has one for each field.
    indexes: Vec<Vec<usize>>,
    /// A procedure's, each with the value that it was last given.
    arguments: Vec<(Kind, String)>,
}

impl Extras {
    /// A field of the pool ends in a tag and its full name.
    pub fn number_of(&self, mut pointer: Fields) -> Option<u32> {
        self.numbers.get(&pointer.skip(2).narrow_string().to_lowercase()).copied()
    }
}

impl Database {
    /// Like [`Database::read`]. These versions keep the report's options with its tables.
    pub fn read_old(
        items: &[Item],
        taken: &mut TakenNames,
        options: &mut Options,
        notes: &mut Notes,
    ) -> Result<Database> {
        let mut database = Database { old: Some(Extras::default()), ..Database::default() };
        let end = items.iter().position(|item| item.tag == LINK_COUNT);
        let (tables, rest) = items.split_at(end.ok_or_else(|| damaged("its links are missing"))?);
        let commands = commands(rest);
        for table in runs(tables, DRIVER) {
            database.check_room()?;
            database.read_old_table(table, &commands, taken, notes);
        }
        let stated = tagged(tables, TABLE_COUNT).next().map(|count| count.word(0));
        if stated != Some(database.tables.len()) {
            notes
                .at("Tables")
                .figures_left_out("Some of them are stored in a way that is not read.");
        }

        let mut links = rest.split_inclusive(|item| item.tag == LINK_OPTIONS);
        for _ in 0..rest[0].word(0).min(limits::TABLES * 4) {
            if links.next().and_then(|link| database.read_old_link(link, notes)).is_none() {
                note_lost_link(notes);
            }
        }
        database.read_edited_sql(tables, notes);
        if let Some(stored) = tagged(rest, OPTIONS).next() {
            database.read_options(stored, options, notes);
        }
        Ok(database)
    }

    fn read_old_table(
        &mut self,
        items: &[Item],
        commands: &HashMap<String, String>,
        taken: &mut TakenNames,
        notes: &mut Notes,
    ) {
        let alias = text(items, ALIAS);
        let name = free_name(&alias, taken);
        let first = (self.tables.len() as u32) << 16;
        // They are stored from the last to the first.
        let mut columns: Vec<_> = runs(items, FIELD).take(limits::FIELDS_IN_A_TABLE + 1).collect();
        columns.reverse();
        let stored = (first..).zip(&columns).map(|(number, items)| {
            let word = |index| tagged(items, FIELD_TYPE).next().map_or(0, |item| item.word(index));
            StoredField {
                number,
                name: items[0].text(),
                value_type: ValueType(word(0) as u16),
                characters: word(1) as u32,
            }
        });
        let fields = self.define_fields(&name, stored, notes);

        let driver = items[0].text().to_lowercase();
        let index = |items| tagged(items, INDEX_FIELDS).flat_map(Item::words).collect();
        let argument = |items| {
            let value_type = tagged(items, ARGUMENT_TYPE).next().map_or(0, |item| item.word(5));
            (ValueType(value_type as u16).kind(), text(items, ARGUMENT_VALUE))
        };
        let table = OldTable {
            is_file: driver.starts_with("pdb") || driver.starts_with("p2b"),
            fields: columns.iter().map(|items| items[0].text()).collect(),
            indexes: runs(items, INDEX).map(index).collect(),
            arguments: runs(items, ARGUMENT).take(limits::NAMED_PARTS).map(argument).collect(),
        };
        let source = source(items, table.is_file, commands.get(&alias));
        let extras = self.old.get_or_insert_default();
        for (number, field) in (first..).zip(&table.fields) {
            extras.numbers.entry(format!("{alias}.{field}").to_lowercase()).or_insert(number);
        }
        extras.tables.push(table);
        self.aliases.push(alias);
        self.tables.push(TableDef { name, source, fields });
    }

    /// A link goes from some fields of one table to some indexes of another.
    fn read_old_link(&mut self, items: &[Item], notes: &mut Notes) -> Option<()> {
        const MOST_INDEXES: usize = 10;
        let place = |item: &Item| {
            let alias = item.text();
            self.aliases.iter().position(|other| same_name(other, &alias))
        };
        let mut ends = tagged(items, LINK_TABLE).map(place);
        let from = ends.next()??;
        let to = ends.next()?.filter(|&to| to != from)?;
        let options = tagged(items, LINK_OPTIONS).next()?;
        let indexes: Vec<_> = match options.word(3 + MOST_INDEXES) {
            count @ 1..=MOST_INDEXES => options.words().skip(3).take(count).collect(),
            _ => vec![options.word(1)],
        };

        let old = &self.old.as_ref()?.tables;
        let indexes: Vec<_> =
            indexes.iter().map(|&at| old[to].indexes.get(at)).collect::<Option<_>>()?;
        let mut targets = indexes.into_iter().flatten();
        let is_lookup = old[from].is_file || old[to].is_file;
        let (join, comparison) = join(options.word(4 + MOST_INDEXES), is_lookup)?;
        let pair = |field: &Item| {
            let target = old[to].fields.get(*targets.next()?)?;
            Some(LinkFields {
                from: self.tables[from].field(&field.text())?.name.clone(),
                comparison,
                to: self.tables[to].field(target)?.name.clone(),
            })
        };
        let on: Vec<_> =
            tagged(items, LINK_FIELD).take(MOST_INDEXES * 4).map(pair).collect::<Option<_>>()?;
        on.first()?;
        if is_lookup {
            notes.at("Links").figures_approximated(
                "A link between database files has no type of join in this version, and is taken \
                 as a left outer join. Check it before you refresh.",
            );
        }
        let from = self.tables[from].name.clone();
        let to = self.tables[to].name.clone();
        match self.links.iter_mut().find(|link| link.from == from && link.to == to) {
            Some(link) => link.on.extend(on),
            None => self.links.push(Link { from, to, on, join, enforce: Enforce::default() }),
        }
        Some(())
    }

    /// An author could rewrite the query's FROM and WHERE, which then come before the tables.
    fn read_edited_sql(&mut self, items: &[Item], notes: &mut Notes) {
        let mut clauses = tagged(items, EDITED_SQL).map(|item| item.text().replace("\r\n", "\n"));
        let Some(from) = clauses.next() else { return };
        let condition = clauses.next().filter(|text| !text.trim().is_empty());
        let condition =
            condition.map(|text| format!("\nWHERE {}", text.trim())).unwrap_or_default();
        let edited = format!("FROM {}{condition}", from.trim());
        if let [TableDef { source, .. }] = &mut self.tables[..]
            && let Source::Table { connection, .. } = source
        {
            let connection = connection.clone();
            *source = Source::Command { connection, sql: format!("SELECT *\n{edited}") };
            return;
        }
        notes.at("SQL query").figures_left_out(format!(
            "It was edited by hand, but a refresh uses only the report's tables, links and \
             selection. It had: {}",
            edited.split_whitespace().collect::<Vec<_>>().join(" ")
        ));
    }

    fn read_options(&self, stored: &Item, options: &mut Options, notes: &mut Notes) {
        const DATE_TIMES_AS_TEXT: usize = 0;
        /// Of `2001/04/24 10:30:00.00`.
        const DATE_TIME_LENGTH: u32 = 22;
        options.convert_database_nulls = stored.word(4) != 0;
        options.select_distinct = stored.word(54) != 0;
        if options.select_distinct {
            notes.at("Report options").figures_approximated(
                "One that is on is taken to be Select Distinct Records. Check that in the Database \
                 menu before you refresh.",
            );
        }
        let mut fields = self.tables.iter().flat_map(|table| &table.fields);
        if stored.word(3) == DATE_TIMES_AS_TEXT
            && fields.any(|field| field.length == DATE_TIME_LENGTH)
        {
            notes.at("Report options").figures_approximated(
                "Crystal read dates with a time as text, such as 2001/04/24 10:30:00.00. A refresh \
                 may write them otherwise.",
            );
        }
    }

    /// Gives the report each parameter of a procedure that it lacks, and the values that these had.
    pub fn complete_parameters(&self, report: &mut Report) {
        const NULL: &str = "CRWNull";
        let tables = report.tables.iter().zip(self.old.iter().flat_map(|old| &old.tables));
        let parameters = &mut report.parameters;
        for (table, old) in tables {
            let Source::Procedure { arguments, .. } = &table.source else { continue };
            for (argument, (kind, value)) in arguments.iter().zip(&old.arguments) {
                let name = argument.trim_start_matches("{?").trim_end_matches('}');
                let known = parameters.iter().position(|other| same_name(&other.name, name));
                let parameter = match known {
                    Some(index) => &mut parameters[index],
                    None if parameters.len() > limits::NAMED_PARTS => return,
                    None => parameters.push_mut(Parameter::new(name, *kind)),
                };
                let entries = vec![value.clone()];
                if parameter.values.is_some() || value.is_empty() {
                    continue;
                } else if value == NULL {
                    parameter.optional = true;
                } else if parameter.read(&entries).is_ok() {
                    parameter.values = Some(entries);
                }
            }
        }
    }
}

/// The SQL that gave an Active Data table its fields, by the table's alias.
fn commands(items: &[Item]) -> HashMap<String, String> {
    let command = |items: &[Item]| {
        let sql = text(items, RECORDSET).strip_prefix("(C)")?.replace("\r\n", "\n");
        (!sql.trim().is_empty()).then(|| (items[0].text(), sql))
    };
    runs(items, ABOUT_TABLE).filter_map(command).collect()
}

/// A location is a file's path, `Shop.dbo.Orders` or `Shop.dbo.Proc(Late;1)`.
fn source(items: &[Item], is_file: bool, command: Option<&String>) -> Source {
    let location = text(items, LOCATION);
    let server = text(items, SERVER);
    let file = text(items, DATABASE_FILE);
    let is_path = |text: &str| text.contains(":\\") || text.starts_with("\\\\");
    // Where the server is a file, the database is only its brand.
    let database = if is_path(&server) { String::new() } else { text(items, DATABASE) };
    let holder = [database, server, file.clone()].into_iter().find(|name| !name.is_empty());
    let connection = plain_name(holder.as_deref().unwrap_or_default());
    let owners = |qualifiers: &str| owners(&qualifiers.split('.').collect::<Vec<_>>(), &connection);

    if let Some(sql) = command {
        return Source::Command { connection, sql: sql.clone() };
    }
    let call = location.strip_suffix(')').and_then(|start| start.split_once("Proc("));
    if let Some((qualifiers, name)) = call {
        let argument = |item: &Item| format!("{{?{}}}", item.text());
        let (database, schema) = owners(qualifiers.strip_suffix('.').unwrap_or(qualifiers));
        return Source::Procedure {
            connection,
            database,
            schema,
            name: name.strip_suffix(";1").unwrap_or(name).to_owned(),
            arguments: tagged(items, ARGUMENT).take(limits::NAMED_PARTS).map(argument).collect(),
        };
    }
    if location.contains('\\')
        || is_file && file.is_empty()
        || location.to_lowercase().ends_with(".ttx")
    {
        let (folder, file) = location.rsplit_once('\\').unwrap_or(("", &location));
        let name = file.rsplit_once('.').map_or(file, |(stem, _)| stem).to_owned();
        let connection = if holder.is_some() { connection } else { plain_name(folder) };
        return Source::table(connection, None, name);
    }
    let (qualifiers, name) =
        location.rsplit_once('.').filter(|_| !is_file).unwrap_or(("", &location));
    let (database, schema) = owners(qualifiers);
    Source::Table { connection, database, schema, name: name.to_owned(), key: Vec::new() }
}

/// By Crystal's number for it. The first three are ways to look records up in files.
fn join(number: usize, is_lookup: bool) -> Option<(Join, Comparison)> {
    Some(match number {
        0..=3 if is_lookup => (Join::Left, Comparison::Equal),
        3 => (Join::Inner, Comparison::Equal),
        4 => (Join::Left, Comparison::Equal),
        5 => (Join::Right, Comparison::Equal),
        6 => (Join::Full, Comparison::Equal),
        7 => (Join::Inner, Comparison::Greater),
        8 => (Join::Inner, Comparison::Less),
        9 => (Join::Inner, Comparison::GreaterOrEqual),
        10 => (Join::Inner, Comparison::LessOrEqual),
        11 => (Join::Inner, Comparison::NotEqual),
        _ => return None,
    })
}

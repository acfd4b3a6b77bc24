//! Tables, Commands, procedures and links, from the query engine's stream.

mod old;

use std::collections::{HashMap, HashSet};

use beryl_model::{
    Comparison, Enforce, FieldDef, FieldRef, Join, Link, LinkFields, Source, TableDef, limits,
    same_name,
};
use beryl_value::Kind;

use crate::file::value::ValueType;
use crate::file::{Fields, Record, find};
use crate::notes::Notes;
use crate::{Result, RptError, damaged};

const SESSION: u16 = 1;
const CONNECTION: u16 = 2;
const LINK: u16 = 10;
const PROCEDURE: u32 = 5;
/// The directions of a procedure's parameters that take a value.
const INPUTS: [u32; 2] = [1, 3];

/// The names of a file's tables in lower case, each with the last number that was put after it.
pub type TakenNames = HashMap<String, usize>;

#[derive(Default)]
pub struct Database {
    pub tables: Vec<TableDef>,
    pub links: Vec<Link>,
    /// Each table's name in Crystal.
    aliases: Vec<String>,
    /// The index of a table and of its field, by the field's number.
    columns: HashMap<u32, (usize, usize)>,
    /// What only a report of version 7 or 8 has.
    old: Option<old::Extras>,
}

/// A field as its table describes it.
struct StoredField {
    number: u32,
    name: String,
    value_type: ValueType,
    /// With the zero that ends a string.
    characters: u32,
}

impl Database {
    /// `taken` has the names of the tables elsewhere in the file, and gains these.
    pub fn read(records: &[Record], taken: &mut TakenNames, notes: &mut Notes) -> Result<Database> {
        let mut database = Database::default();
        let mut session = find(records, SESSION);
        if session.is_done() && !records.is_empty() {
            return Err(damaged("a report's tables are missing"));
        }
        // A number, and then one list after another.
        session.skip(4);
        let parts: Vec<_> = session.list(3, Fields::children).into_iter().flatten().collect();
        for connection in parts.iter().filter(|part| part.kind == CONNECTION) {
            let mut fields = connection.fields();
            let _driver = fields.skip(4).string();
            let _kind = fields.string();
            let server = fields.string();
            let name = connection_name(&server, &fields.children());
            fields.children();
            for table in fields.children() {
                database.check_room()?;
                database.read_table(&table, &name, taken, notes);
            }
        }
        for link in parts.iter().filter(|part| part.kind == LINK) {
            if database.read_link(link.fields()).is_none() {
                note_lost_link(notes);
            }
        }
        Ok(database)
    }

    fn check_room(&self) -> Result<()> {
        if self.tables.len() < limits::TABLES {
            return Ok(());
        }
        Err(RptError::TooLarge(format!("more than {} tables in one report", limits::TABLES)))
    }

    /// The fields of the table that comes next, which has this name.
    fn define_fields(
        &mut self,
        table: &str,
        stored: impl Iterator<Item = StoredField>,
        notes: &mut Notes,
    ) -> Vec<FieldDef> {
        let mut defs: Vec<FieldDef> = Vec::new();
        let mut names = HashSet::new();
        for StoredField { number, name, value_type, characters } in
            stored.take(limits::FIELDS_IN_A_TABLE + 1)
        {
            if name.trim().is_empty()
                || name.contains(['{', '}'])
                || !names.insert(name.to_lowercase())
            {
                // Before version 9 a report finds its fields by name, so it cannot use such a one.
                if self.old.is_none() {
                    notes
                        .at(format!("Table {table}"))
                        .left_out(format!("The field “{name}” has no name of its own."));
                }
                continue;
            }
            self.columns.insert(number, (self.tables.len(), defs.len()));
            let kind = value_type.kind();
            let length =
                if kind == Kind::String { characters.saturating_sub(1).min(255) } else { 0 };
            defs.push(FieldDef {
                name,
                kind,
                length,
                decimals: 0,
                binary: value_type == ValueType::BLOB,
                unit: None,
            });
        }
        defs
    }

    fn read_table(
        &mut self,
        record: &Record,
        connection: &str,
        taken: &mut TakenNames,
        notes: &mut Notes,
    ) {
        let mut fields = record.fields();
        let name = fields.skip(4).string();
        let _description = fields.string();
        let _qualified = fields.string();
        let qualifiers = fields.long() as usize;
        let (database, schema) = owners(&fields.list(qualifiers, Fields::string), connection);
        let sort = fields.long();
        let alias = fields.string();
        let columns = fields.skip(4).children();
        let parameters = fields.children();
        let indexes = fields.children();
        let sql = fields.string();

        let own = free_name(&alias, taken);
        let stored = columns.iter().map(|column| {
            let mut fields = column.fields();
            let number = fields.long();
            let name = fields.string();
            let _description = fields.string();
            let value_type = ValueType(fields.long() as u16);
            StoredField { number, name, value_type, characters: fields.long() / 2 }
        });
        let defs = self.define_fields(&own, stored, notes);

        let connection = connection.to_owned();
        let source = if !sql.trim().is_empty() {
            Source::Command { connection, sql: sql.replace("\r\n", "\n") }
        } else if sort == PROCEDURE {
            let argument = |parameter: &Record| {
                let mut fields = parameter.fields();
                let name = fields.skip(4).string();
                let _description = fields.string();
                INPUTS.contains(&fields.long()).then(|| format!("{{?{name}}}"))
            };
            let name = name.strip_suffix(";1").unwrap_or(&name).to_owned();
            Source::Procedure {
                connection,
                database,
                schema,
                name,
                arguments: parameters.iter().filter_map(argument).collect(),
            }
        } else {
            let key = indexes.iter().find_map(|index| {
                let mut fields = index.fields();
                fields.skip(4).string();
                let is_primary = fields.flag();
                let count = fields.skip(2).long() as usize;
                let name = |id: &u32| Some(defs.get(self.columns.get(id)?.1)?.name.clone());
                is_primary.then(|| fields.list(count, Fields::long).iter().map(name).collect())?
            });
            Source::Table { connection, database, schema, name, key: key.unwrap_or_default() }
        };
        self.aliases.push(alias);
        self.tables.push(TableDef { name: own, source, fields: defs });
    }

    /// Each record is one pair of fields.
    fn read_link(&mut self, mut fields: Fields) -> Option<()> {
        let mut end = || {
            let &(table, field) = self.columns.get(&fields.long())?;
            Some((self.tables[table].name.clone(), self.tables[table].fields[field].name.clone()))
        };
        let _number = end();
        let (from, from_field) = end()?;
        let (to, to_field) = end()?;
        let comparison = match fields.long() {
            0x04 => Comparison::Equal,
            0x08 => Comparison::NotEqual,
            0x10 => Comparison::Less,
            0x20 => Comparison::LessOrEqual,
            0x40 => Comparison::Greater,
            0x80 => Comparison::GreaterOrEqual,
            _ => return None,
        };
        // Both are one bit of four.
        let join = *Join::ALL.get(fields.long().trailing_zeros() as usize)?;
        let enforce =
            Enforce::ALL.get(fields.long().trailing_zeros() as usize).copied().unwrap_or_default();
        let pair = LinkFields { from: from_field, comparison, to: to_field };
        match self.links.iter_mut().find(|link| link.from == from && link.to == to) {
            Some(link) => link.on.push(pair),
            None => self.links.push(Link { from, to, on: vec![pair], join, enforce }),
        }
        Some(())
    }

    /// Finds the field that the rest of its record in the pool points to, or else the only one of
    /// its name. It takes the type that the report gives it.
    pub fn field(&mut self, mut pointer: Fields, name: &str, kind: Kind) -> Option<FieldRef> {
        let number = match &self.old {
            Some(old) => old.number_of(pointer),
            None => Some(pointer.long()),
        };
        let by_name = || {
            let index = |table: &TableDef| {
                table.fields.iter().position(|field| same_name(&field.name, name))
            };
            let mut found =
                self.tables.iter().enumerate().filter_map(|(at, table)| Some((at, index(table)?)));
            found.next().filter(|_| found.next().is_none())
        };
        let (table, field) =
            number.and_then(|number| self.columns.get(&number).copied()).or_else(by_name)?;
        let table = &mut self.tables[table];
        table.fields[field].kind = kind;
        Some(FieldRef::database(&table.name, &table.fields[field].name))
    }

    /// The tables whose names are not those that they had in Crystal, as the old name and the new.
    pub fn renamed(&self) -> impl Iterator<Item = (&str, &str)> {
        let names =
            self.aliases.iter().zip(&self.tables).map(|(alias, table)| (&**alias, &*table.name));
        names.filter(|(old, new)| old != new)
    }

    /// A formula's text, with the tables under their new names.
    pub fn formula(&self, text: &str) -> String {
        let rename = |(index, piece): (usize, &str)| {
            let found = self.renamed().find_map(|(old, new)| {
                let (start, rest) = piece.split_at_checked(old.len())?;
                (index > 0 && same_name(start, old) && rest.starts_with('.'))
                    .then(|| format!("{new}{rest}"))
            });
            found.unwrap_or_else(|| piece.to_owned())
        };
        text.replace("\r\n", "\n").split('{').enumerate().map(rename).collect::<Vec<_>>().join("{")
    }

    /// A SQL Expression's text, with `"Table"."Field"` as `{Table.Field}`.
    pub fn expression(&self, sql: &str) -> String {
        let column = |text: &'_ str| {
            let (alias, rest) = quoted(text)?;
            let (name, rest) = quoted(rest.strip_prefix('.')?)?;
            let table =
                &self.tables[self.aliases.iter().position(|other| same_name(other, alias))?];
            Some((
                FieldRef::database(&table.name, &table.field(name)?.name),
                text.len() - rest.len(),
            ))
        };
        let mut out = String::new();
        let mut rest = sql;
        let mut is_in_string = false;
        while let Some(letter) = rest.chars().next() {
            is_in_string ^= letter == '\'';
            let found = column(rest).filter(|_| !is_in_string);
            let (text, length) = found
                .map_or((letter.to_string(), letter.len_utf8()), |(field, n)| {
                    (field.to_string(), n)
                });
            out += &text;
            rest = &rest[length..];
        }
        out
    }
}

fn note_lost_link(notes: &mut Notes) {
    notes.at("Links").figures_left_out(
        "A link has a field or a comparison that cannot be read. Link its tables again before you \
         refresh.",
    );
}

/// The quoted identifier that some SQL begins with, and what follows it.
fn quoted(sql: &str) -> Option<(&str, &str)> {
    const LONGEST: usize = 512;
    let close =
        *b"\"`]".get(b"\"`[".iter().position(|open| sql.as_bytes().first() == Some(open))?)?;
    let end = sql.bytes().skip(1).take(LONGEST).position(|byte| byte == close)? + 1;
    Some((&sql[1..end], &sql[end + 1..]))
}

/// In a Beryl file a table's name stands for the same rows everywhere; in Crystal each subreport
/// has its own.
fn free_name(alias: &str, taken: &mut TakenNames) -> String {
    let base = alias.replace(['.', '{', '}'], "_");
    let base = Some(base.trim_start_matches(['%', '@', '?', '#']))
        .filter(|base| !base.trim().is_empty())
        .unwrap_or("Table");
    let mut name = base.to_owned();
    while taken.contains_key(&name.to_lowercase()) {
        let last = taken.entry(base.to_lowercase()).or_default();
        *last += 1;
        name = format!("{base}_{last}");
    }
    taken.insert(name.to_lowercase(), 1);
    name
}

/// The name of the database, or else the last part of the server's or file's. Nothing else of the
/// log-on is read.
fn connection_name(server: &str, logon: &[Record]) -> String {
    const STRING: u16 = 8;
    let database = logon.iter().find_map(|property| {
        let mut fields = property.fields();
        let key = fields.skip(4).string();
        let _label = fields.string();
        let _help = fields.string();
        ["Database", "Initial Catalog"].contains(&&*key).then_some(())?;
        let variant = fields.child().fields().skip(4).child();
        let mut value = variant.fields();
        (value.skip(4).word() == STRING).then(|| value.string()).filter(|name| !name.is_empty())
    });
    plain_name(database.as_deref().unwrap_or(server))
}

/// A database's name, from its path or its connection string.
fn plain_name(whole: &str) -> String {
    // A connection string may hold a password: before an `@`, or among the settings at its end.
    let address = whole.split([';', '?', '!']).next().unwrap_or_default();
    let last = address.rsplit(['@', '/', '\\']).next().unwrap_or_default();
    let stem = last.rsplit_once('.').filter(|(_, extension)| {
        extension.starts_with(char::is_alphabetic) && address.contains('\\')
    });
    let name = stem.map_or(last, |(stem, _)| stem).trim();
    if name.is_empty() || name.contains('=') { "Database" } else { name }.to_owned()
}

/// A table's database and schema, from the names before its own. A connection is called after its
/// database where the file says which that is, and its own tables then follow it anywhere.
fn owners(qualifiers: &[impl AsRef<str>], connection: &str) -> (Option<String>, Option<String>) {
    let mut names = qualifiers.iter().rev().map(AsRef::as_ref);
    let [schema, database] = [names.next(), names.next()]
        .map(|name| name.filter(|name| !name.is_empty()).map(str::to_owned));
    (database.filter(|database| !same_name(&plain_name(database), connection)), schema)
}

//! Against real PostgreSQL, MySQL, MariaDB and SQLite, directly and through ODBC; against a stand-in
//! for SQL Server; and against Mondrian and SAP's OData server. The servers end with this process.
#![cfg(test)]

mod analysis_services;
mod chinook;
mod commands;
mod cubes;
mod guards;
mod json;
mod odata;
mod other_products;
mod parameters;
mod printings;
mod procedures;
mod pushdown;
mod reports;
mod sql_server;
mod targets;
mod types;
mod universes;
mod writing;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, LazyLock};

use beryl_data::SavedData;
use beryl_database::{Database, Outcome, Stop};
use beryl_engine::{Cursor, Engine, Evaluator, Position};
use beryl_formula::Surroundings;
use beryl_http_types::server::{Driver, Settings};
use beryl_model::*;
use beryl_query::Plan;
use beryl_query::universe::UniverseError;
use beryl_query_model::frames::{Frame, Tag};
use beryl_query_model::query::{Query, QueryTable, Term};
use beryl_value::{Date, Value};
use targets::{MARIADB, POSTGRES, SQL_SERVER, Target};

fn open(settings: &Settings, password: &str) -> Outcome<Database> {
    beryl_database::Connection::from((settings.clone(), password.to_owned()))
        .open(None, Stop::default())
}

/// What PostgreSQL's own client prints, as [`every_row`] has it. It runs in the checkout.
fn psql(url: &str, arguments: &[&str]) -> Vec<String> {
    let mut command = Command::new("psql");
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."));
    let output = command
        .args(["-qXtA", "-P", "null=-", "-v", "ON_ERROR_STOP=1", url])
        .args(arguments)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(plain).collect()
}

/// With no zeros at the ends of fractions.
fn plain(line: &str) -> String {
    let cell = |cell: &str| {
        cell.parse::<f64>()
            .map_or(cell.to_owned(), |number| ((number * 1e6).round() / 1e6).to_string())
    };
    line.split('|').map(cell).collect::<Vec<_>>().join("|")
}

/// Every column of a source, in the order that its rows come.
fn every_row(database: &mut Database, table: QueryTable) -> Outcome<Vec<String>> {
    let description = database.describe(&table)?;
    description.question.map_or(Ok(()), |question| Err(UniverseError::Ambiguous(question)))?;
    let columns =
        description.fields.iter().map(|it| Term::column(&table.alias, it).into()).collect();
    let mut lines = Vec::new();
    database.fetch(&Query { tables: vec![table], columns, ..Query::default() }, &mut |batch| {
        let texts = |row| {
            batch.columns().iter().map(move |column| column.plain_text(row).unwrap_or("-".into()))
        };
        lines.extend((0..batch.rows()).map(|row| plain(&texts(row).collect::<Vec<_>>().join("|"))));
        Ok(())
    })?;
    Ok(lines)
}

fn sorted(mut lines: Vec<String>) -> Vec<String> {
    lines.sort();
    lines
}

fn parsed<T: serde::de::DeserializeOwned>(json: serde_json::Value) -> T {
    serde_json::from_value(json).unwrap()
}

/// Starts one of `tests/servers`, gives it a line, and reads its address.
fn start_service(command: &mut Command, input: &str) -> (String, Child) {
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/servers"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    writeln!(child.stdin.as_mut().unwrap(), "{input}").unwrap();
    let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines().map(Result::unwrap);
    (lines.find(|line| line.starts_with("http")).expect("run `make setup-test`"), child)
}

fn table(name: &str) -> Source {
    Source::table("db".into(), None, name.into())
}

fn command(sql: &str) -> Source {
    Source::Command { connection: "db".into(), sql: sql.into() }
}

fn procedure(name: &str, arguments: &[&str]) -> Source {
    parsed(serde_json::json!({
        "procedure": { "connection": "db", "name": name, "arguments": arguments },
    }))
}

fn parameter(name: &str, kind: beryl_value::Kind, entries: &[&str]) -> Parameter {
    Parameter {
        default: entries.iter().map(|entry| (*entry).to_owned()).collect(),
        ..Parameter::new(name, kind)
    }
}

/// A report that shows every field of a source with parameters, which it calls `t`.
fn with_parameters(target: &Target, source: Source, parameters: Vec<Parameter>) -> Outcome<Report> {
    let def = TableDef { name: "t".into(), source, fields: Vec::new() };
    let mut report = Report { tables: vec![def], parameters, ..Report::default() };
    let table = &plan(&report).fetches[0].query.tables[0];
    report.tables[0].fields = target.open()?.describe(table)?.fields;
    for field in report.tables[0].fields.clone() {
        show(&mut report, AreaKind::Details, &format!("{{t.{}}}", field.name));
    }
    Ok(report)
}

/// The rows of such a report, in the order that they come.
fn answer(target: &Target, source: Source, parameters: Vec<Parameter>) -> Outcome<Vec<String>> {
    Ok(saved_lines(&fetch(&mut target.open()?, &with_parameters(target, source, parameters)?)?))
}

fn show(report: &mut Report, area: AreaKind, field: &str) {
    let object = Object::new(Content::Field(field.parse().unwrap()), Rect::default());
    report.area_mut(area).unwrap().sections[0].objects.push(object);
    report.assign_ids();
}

fn engine(report: &Report, data: &SavedData) -> Engine {
    Engine::new(Arc::new(report.clone()), data, today())
}

fn today() -> Surroundings {
    Surroundings::at(Date::from_ymd(2024, 3, 1).unwrap().into())
}

fn plan(report: &Report) -> Plan {
    beryl_engine::plan(&Arc::new(report.clone()), &today()).unwrap()
}

/// A query's rows as the server sends them.
fn stream(database: &mut Database, query: &Query) -> Outcome<Vec<u8>> {
    let mut frames = Vec::new();
    database.fetch(query, &mut |batch| {
        frames.extend(beryl_query::encode_batch(batch));
        Ok(())
    })?;
    frames.extend(Frame { tag: Tag::End, rows: 0, body: &[] }.encode());
    Ok(frames)
}

fn fetch(database: &mut Database, report: &Report) -> Outcome<SavedData> {
    let database = std::cell::RefCell::new(database);
    let failure = std::cell::Cell::new(None);
    let answers = |fetches: &[beryl_query::Fetch]| {
        let streams = fetches.iter().map(|it| stream(&mut database.borrow_mut(), &it.query));
        let streams = streams.collect::<Outcome<Vec<_>>>().map_err(|why| failure.set(Some(why)));
        streams.map(|streams| streams.concat()).map_err(|()| String::new())
    };
    let mut data = SavedData::default();
    let plan = plan(report);
    let report = Arc::new(report.clone());
    let read = beryl_engine::read_databases(&report, &plan, &mut data, &today(), answers);
    failure.take().map_or(Ok(()), Err)?;
    read.unwrap();
    Ok(data)
}

/// The rows as they arrived.
fn saved_lines(data: &SavedData) -> Vec<String> {
    let (_, table) = data.tables().next().unwrap();
    let texts = |row| {
        table.columns().iter().map(move |column| column.plain_text(row).unwrap_or("-".into()))
    };
    (0..table.rows()).map(|row| texts(row).collect::<Vec<_>>().join("|")).collect()
}

/// What an area shows each time that it prints, sorted.
fn printed(report: &Report, data: &SavedData, area: AreaKind) -> Vec<String> {
    let results = engine(report, data).finish();
    assert!(
        results.problems().iter().all(|it| it.severity != Severity::Error),
        "{:?}",
        results.problems()
    );
    let mut evaluator = Evaluator::new(results.clone());
    let mut cursor = Cursor::start(&results);
    let fields: Vec<_> =
        report.area(area).unwrap().sections[0].objects.iter().flat_map(Object::fields).collect();
    let stream =
        std::iter::successors(Some(Position::FIRST), |position| position.next(results.tree()));
    let line = |position| {
        let mut scope = evaluator.scope(position, &mut cursor);
        let texts =
            fields.iter().map(|field| match scope.value(results.slot(field).unwrap()).unwrap() {
                Value::Null => "-".to_owned(),
                Value::Number(number) => number.to_string(),
                Value::Date(date) => date.to_string(),
                value => value.as_str().map_or(format!("{value:?}"), str::to_owned),
            });
        texts.collect::<Vec<_>>().join("|")
    };
    let mut lines: Vec<String> =
        stream.filter(|position| position.area == area).map(line).collect();
    lines.sort();
    lines
}

//! What is written for an ODBC source. Oracle, DB2 and Access are not at hand, so their statements
//! are parsed by sqlglot, or run on SQLite.

use beryl_query::sql::{Dialect, Native, Odbc, Product, Shape, Statement, Storage};
use beryl_value::Kind;

use crate::reports::{linked, shop};
use crate::*;

fn written(product: Product, report: &Report, limit: Option<u32>) -> Statement {
    let query = Query { limit, ..plan(report).fetches.remove(0).query };
    let shape = |table: &QueryTable| {
        let native = |field: &FieldDef| {
            let storage = match (&*field.name, field.kind) {
                ("land", _) => Storage::Padded,
                (_, Kind::String) => Storage::Text,
                _ => Storage::Integer,
            };
            Native::new(&field.name, storage, "")
        };
        let columns = report.table(&table.alias).unwrap().fields.iter().map(native).collect();
        Shape { columns, ..Shape::default() }
    };
    let shapes: Vec<_> = query.tables.iter().map(shape).collect();
    let quote = if matches!(product, Product::Access) { '`' } else { '"' };
    Dialect::Odbc(Odbc { quote, product }).write(&query, &shapes).unwrap()
}

/// The first column, from SQLite with the statement's values in it.
fn run(target: &Target, statement: &Statement) -> Vec<i64> {
    let database = rusqlite::Connection::open(&target.settings.database).unwrap();
    let values = statement.values.iter().flatten().map(|value| value.text());
    let mut prepared = database.prepare(&statement.sql).unwrap();
    let rows = prepared.query_map(rusqlite::params_from_iter(values), |row| row.get("id")).unwrap();
    let mut found: Vec<i64> = rows.map(Result::unwrap).collect();
    found.sort();
    found
}

fn selecting(target: &Target, selection: &str) -> Report {
    let mut report = linked(target, "any", &["{c.id}"]);
    report.record_selection = Some(Formula::new(selection));
    report
}

fn sqlite() -> Target {
    let target = Target::new(Driver::Sqlite);
    shop(&target, "any");
    target.execute("INSERT INTO any_c VALUES (5, 'Érable', 'CA   ')");
    target
}

#[test]
fn any_source_is_sent_padded_and_accented_text() {
    let target = sqlite();
    for selection in ["{c.land} = 'ca'", "{c.name} = 'érable'", "{c.name} StartsWith 'ÉRAB'"] {
        let statement = written(Product::Other, &selecting(&target, selection), Some(100));
        assert_eq!(
            (run(&target, &statement), statement.limit),
            (vec![5], Some(100)),
            "{selection}"
        );
    }
}

#[test]
fn access_has_brackets_around_its_joins() {
    let target = sqlite();
    let mut report = linked(&target, "any", &["{p.id}", "{c.id}"]);
    report.tables.push(target.define("p", table("any_o")).unwrap());
    report.links.push(Link::new(("o", "id"), ("p", "id")));
    let statement = written(Product::Access, &report, None);
    let from =
        "FROM (`any_c` `c`\n  INNER JOIN `any_o` `o` ON (`c`.`id` = `o`.`customer`))\n  INNER";
    assert!(statement.sql.contains(from), "{}", statement.sql);
    assert_eq!(run(&target, &statement).len(), 5);

    let sql = written(Product::Access, &selecting(&target, "{c.name} <> 'Ash'"), Some(9)).sql;
    assert!(
        sql.starts_with("SELECT TOP 9") && sql.ends_with("(StrComp(LCASE(`c`.`name`), ?, 0) <> 0)")
    );
}

#[test]
fn oracle_has_no_list_of_more_than_a_thousand() {
    let target = sqlite();
    let ids: Vec<String> = (2..2600).filter(|id| *id != 4).map(|id| id.to_string()).collect();
    for (test, expected) in [("{c.id} = {?Ids}", &[2, 3, 5][..]), ("{c.id} <> {?Ids}", &[1, 4])] {
        let mut report = selecting(&target, &format!("{test} And {{c.name}} >= 'A'"));
        let default = ids.clone();
        report.parameters =
            vec![Parameter { multiple: true, default, ..Parameter::new("Ids", Kind::Number) }];
        let statement = written(Product::Oracle, &report, None);
        assert_eq!((run(&target, &statement), &statement.notes[..]), (expected.to_vec(), &[][..]));
        let longest = "import sys, sqlglot
lists = sqlglot.parse_one(sys.argv[1], read='oracle').find_all(sqlglot.exp.In)
print(max(len(it.expressions) for it in lists))";
        let mut python = Command::new(targets::cache().join("python/bin/python"));
        let output = python.args(["-c", longest, &statement.sql]).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), "1000");
    }
}

#[test]
fn browsing_asks_the_database_for_the_first_rows_alone() {
    for direct in Target::direct() {
        shop(&direct, "first");
        for target in direct.routes() {
            let report = target.listing(table("first_o")).unwrap();
            let query = Query { limit: Some(2), ..plan(&report).fetches.remove(0).query };
            let mut database = target.open().unwrap();
            let sql = database.explain(&query).unwrap().sql;
            assert!(sql.ends_with("LIMIT 2") || sql.starts_with("SELECT TOP 2"), "{sql}");
            let frames = stream(&mut database, &query).unwrap();
            assert_eq!(beryl_query::read_stream(&query, &mut &frames[..]).unwrap().rows(), 2);
        }
    }
}

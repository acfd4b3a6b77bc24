//! Exports to tables. What was written is read back by the database's own SQL.

use beryl_data::{Column, Table};
use beryl_database::{Destination, write_table};
use beryl_http_types::writing::Existing;
use beryl_value::{DateTime, Decimal, Kind, Time};

use crate::*;

const AWKWARD: &str = "O'Neil \"&\" Søn \\ ? $1 --; 日本";

fn write(target: &Target, table: &str, existing: Existing, rows: &Table) -> Outcome<()> {
    let settings = &Settings { writable: true, ..target.settings.clone() };
    let to =
        Destination { settings, password: &target.password, sqlite_folder: None, table, existing };
    write_table(&to, rows, Stop::default())
}

fn numbers(values: impl IntoIterator<Item = u32>) -> Table {
    Table::new([(
        "N".to_owned(),
        Column::from_values(Kind::Number, values.into_iter().map(|n| Value::Number(n.into()))),
    )])
}

/// Each database with each route to it, and a table's name for that route.
fn routes(stem: &str) -> Vec<(Target, Target, String)> {
    let each = |direct: Target| {
        let named = |(index, route)| (direct.clone(), route, format!("{stem}_{index}"));
        direct.routes().into_iter().enumerate().map(named).collect::<Vec<_>>()
    };
    Target::direct().into_iter().flat_map(each).collect()
}

fn quoted(target: &Target, sql: &str) -> String {
    if target.product == Driver::MySql { sql.replace('~', "`") } else { sql.replace('~', "\"") }
}

fn holds(target: &Target, sql: &str) -> bool {
    let found = target.ask(&quoted(
        target,
        &format!("SELECT CASE WHEN {sql} THEN 'yes' ELSE 'no' END AS answer"),
    ));
    found.unwrap_or_else(|why| panic!("{}: {why}", target.name())).concat().contains("yes")
}

#[test]
fn columns_are_typed_and_text_stays_text() {
    let date = Date::from_ymd(2024, 2, 29).unwrap();
    let time = Time::from_hms(13, 5, 9).unwrap();
    let column = |name: &str, kind, value: Value| {
        (name.to_owned(), Column::from_values(kind, [value, Value::Null]))
    };
    let rows = Table::new([
        column("Customer's \"name\"`", Kind::String, AWKWARD.into()),
        column("code", Kind::String, "00123".into()),
        column("Code", Kind::Number, Value::Number(-2.5)),
        column("amount", Kind::Currency, Value::Currency(Decimal::new(123_456_789_012, 4))),
        column("paid", Kind::Boolean, Value::Boolean(true)),
        column("day", Kind::Date, Value::Date(date)),
        column("clock", Kind::Time, Value::Time(time)),
        column("moment", Kind::DateTime, Value::DateTime(DateTime { date, time })),
    ]);
    for (direct, route, name) in routes("typed") {
        write(&route, &name, Existing::Refuse, &rows)
            .unwrap_or_else(|why| panic!("{}: {why}", route.name()));
        let defined = direct.define("t", table(&name)).unwrap();
        let names: Vec<_> = defined.fields.iter().map(|field| &*field.name).collect();
        assert_eq!(names[..3], ["Customer's \"name\"`", "code", "Code 2"], "{}", route.name());
        let kinds: Vec<_> = defined
            .fields
            .iter()
            .map(|it| if it.kind.is_numeric() { Kind::Number } else { it.kind })
            .collect();
        use Kind::*;
        assert_eq!(
            kinds,
            [String, String, Number, Number, Boolean, Date, Time, DateTime],
            "{}",
            route.name()
        );
        let full = "code = '00123' AND ~Code 2~ = -2.5 AND amount = 12345678.9012 AND paid = '1' AND day = '2024-02-29'
            AND clock = '13:05:09' AND moment >= '2024-02-29 13:05:09' AND moment < '2024-02-29 13:05:10'";
        for test in [full, "code IS NULL AND amount IS NULL AND paid IS NULL AND moment IS NULL"] {
            assert!(
                holds(&direct, &format!("(SELECT count(*) FROM {name} WHERE {test}) = 1")),
                "{}",
                route.name()
            );
        }
        let first =
            direct.ask(&format!("SELECT * FROM {name} WHERE code = '00123'")).unwrap().concat();
        assert!(first.contains(AWKWARD), "{}: {first}", route.name());
    }
}

#[test]
fn a_table_that_is_there_is_refused_added_to_or_refilled() {
    for (direct, route, name) in routes("refilled") {
        let sums_to = |sum: u32| holds(&direct, &format!("(SELECT sum(~N~) FROM {name}) = {sum}"));
        write(&route, &name, Existing::Append, &numbers(1..=2500)).unwrap();
        assert!(
            write(&route, &name, Existing::Refuse, &numbers([1]))
                .unwrap_err()
                .to_string()
                .contains("is there already")
        );
        write(&route, &name, Existing::Append, &numbers([7])).unwrap();
        assert!(sums_to(2500 * 2501 / 2 + 7), "{}", route.name());
        write(&route, &name, Existing::Replace, &numbers([4, 5])).unwrap();
        assert!(sums_to(9), "{}", route.name());
    }
}

#[test]
fn an_export_that_fails_changes_nothing() {
    for (direct, route, name) in routes("undone") {
        direct.execute(&format!(
            "CREATE TABLE {name} (n int CHECK (n < 2400)); INSERT INTO {name} VALUES (42)"
        ));
        for existing in [Existing::Append, Existing::Replace] {
            assert!(
                write(&route, &name, existing, &numbers(1..=2500)).is_err(),
                "{}",
                route.name()
            );
            assert!(
                holds(&direct, &format!("(SELECT sum(n) FROM {name}) = 42")),
                "{}",
                route.name()
            );
        }
        let other = Table::new([("total".to_owned(), Column::nulls(Kind::Number, 1))]);
        assert!(
            write(&route, &name, Existing::Replace, &other)
                .unwrap_err()
                .to_string()
                .contains("has no column total")
        );
    }
}

#[test]
fn a_new_table_is_not_left_half_made() {
    let postgres = Target::new(Driver::Postgres);
    let texts =
        (0..2500).map(|row| Value::from(if row < 2499 { "fine" } else { "a null \0 in text" }));
    let rows = Table::new([("t".to_owned(), Column::from_values(Kind::String, texts))]);
    assert!(write(&postgres, "public.half_made", Existing::Refuse, &rows).is_err());
    assert!(holds(&postgres, "to_regclass('half_made') IS NULL"));

    // Larger than the server's largest packet.
    let mariadb = Target::new(Driver::MySql);
    let texts = ["fine".to_owned(), "x".repeat(20 << 20)].map(|text| Value::from(text.as_str()));
    let rows = Table::new([("t".to_owned(), Column::from_values(Kind::String, texts))]);
    assert!(write(&mariadb, "half_made", Existing::Refuse, &rows).is_err());
    let left = "SELECT 1 FROM information_schema.columns WHERE column_name = 't' AND table_name RLIKE \
         'half_made|beryl_export'";
    assert!(holds(&mariadb, &format!("NOT EXISTS ({left})")));

    mariadb.execute("CREATE TABLE no_undo (n int) ENGINE = MyISAM");
    assert!(
        write(&mariadb, "no_undo", Existing::Append, &numbers([1]))
            .unwrap_err()
            .to_string()
            .contains("cannot undo")
    );
}

#[test]
fn only_a_writable_connection_is_written_to() {
    let target = Target::new(Driver::Sqlite);
    let to = Destination {
        settings: &target.settings,
        password: "",
        sqlite_folder: None,
        table: "t",
        existing: Existing::Refuse,
    };
    assert!(
        write_table(&to, &numbers([1]), Stop::default())
            .unwrap_err()
            .to_string()
            .contains("not writable")
    );
    assert!(
        write(&target, &"x".repeat(64), Existing::Refuse, &numbers([1]))
            .unwrap_err()
            .to_string()
            .contains("63 bytes")
    );
    assert!(holds(&target, "NOT EXISTS (SELECT 1 FROM sqlite_schema)"));
}

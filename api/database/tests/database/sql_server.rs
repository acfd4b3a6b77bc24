//! SQL Server, directly and through Microsoft's ODBC driver. It is a stand-in, unless
//! `BERYL_TEST_SQL_SERVER` names a real one.

use std::time::Duration;

use beryl_data::{Column, Table};
use beryl_database::{Destination, write_table};
use beryl_http_types::server::{ObjectKind, Tls};
use beryl_http_types::writing::Existing;
use beryl_value::Kind;

use crate::reports::{details, linked, shop};
use crate::*;

fn server() -> Target {
    Target::new(Driver::SqlServer)
}

/// For what only the stand-in is known to have: its logins, its certificate and its log.
fn stand_in() -> Option<Target> {
    SQL_SERVER.script.as_ref().map(|_| server())
}

#[test]
fn each_type_is_read_from_a_table_and_from_a_command() {
    let columns = [
        ("tinyint", "200", "Number 200"),
        ("bigint", "-9007199254740993", "Number -9007199254740993"),
        ("decimal(20, 2)", "1234567890123456.91", "Number 1234567890123456.91"),
        ("money", "-1234.5678", "Currency -1234.5678"),
        ("float", "0.1", "Number 0.1"),
        ("real", "0.1", "Number 0.1"),
        ("bit", "1", "Boolean true"),
        ("date", "'0101-02-03'", "Date 0101-02-03"),
        ("time", "'23:59:58.9'", "Time 23:59:58"),
        ("datetime", "'1753-01-01 12:30:59.997'", "DateTime 1753-01-01T12:30:59"),
        ("datetime2", "'9999-12-31 23:59:59'", "DateTime 9999-12-31T23:59:59"),
        ("datetimeoffset", "'2024-03-01 00:30:00 +02:00'", "DateTime 2024-03-01T00:30:00"),
        ("char(5)", "'ab'", "String ab"),
        ("varchar(9)", "N'é '", "String é "),
        ("nvarchar(max)", "N'日本 🙂'", "String 日本 🙂"),
        (
            "uniqueidentifier",
            "'6F9619FF-8B86-D011-B42D-00C04FC964FF'",
            "String 6F9619FF-8B86-D011-B42D-00C04FC964FF",
        ),
        ("varbinary(max)", "0x00FF", "String 0x00FF"),
    ];
    let defined: Vec<_> = (0..).zip(columns).map(|(at, it)| format!("c{at} {}", it.0)).collect();
    server().execute(&format!(
        "CREATE TABLE kinds (id int, {}); INSERT INTO kinds VALUES (1, {});
        INSERT INTO kinds (id) VALUES (2)",
        defined.join(", "),
        columns.map(|it| it.1).join(", ")
    ));
    for target in server().routes() {
        for source in [table("kinds"), command("SELECT * FROM kinds ORDER BY id")] {
            let report = target.listing(source).unwrap();
            let lines = sorted(saved_lines(&fetch(&mut target.open().unwrap(), &report).unwrap()));
            let read = report.tables[0].fields.iter().zip(lines[0].split('|')).skip(1);
            let read: Vec<_> = read.map(|(field, text)| format!("{} {text}", field.kind)).collect();
            assert_eq!(read, columns.map(|it| it.2), "{}", target.name());
            assert_eq!(lines[1], format!("2{}", "|-".repeat(columns.len())));
        }
        // As a report of 0.1.0 has them.
        let mut report = target.listing(table("kinds")).unwrap();
        report.tables[0].fields[4].kind = Kind::Number;
        report.tables[0].fields[12].kind = Kind::String;
        let lines = sorted(saved_lines(&fetch(&mut target.open().unwrap(), &report).unwrap()));
        assert!(lines[0].contains("|-1234.5678|") && lines[0].contains(" +02:00|"), "{lines:?}");
    }
}

#[test]
fn large_money_is_exact_or_refused() {
    let target = server();
    target
        .execute("CREATE TABLE wealth (m money); INSERT INTO wealth VALUES (922337203685477.5807)");
    assert_eq!(answer(&target, table("wealth"), vec![]).unwrap(), ["922337203685477.5807"]);
    let refusal = target.ask("SELECT m FROM wealth").unwrap_err().to_string();
    assert!(refusal.contains("A value of m is money of 100 billion or more"), "{refusal}");
}

#[test]
fn counts_and_messages_hide_no_rows_and_a_late_error_fails() {
    let rows = "SELECT @n AS n";
    let bodies = [
        ("counts", format!("CREATE TABLE #t (n int); INSERT INTO #t VALUES (1); {rows}")),
        ("prints", format!("SET NOCOUNT ON; PRINT 'starting'; {rows}")),
        ("warns", format!("RAISERROR('mind the nulls', 10, 1); {rows}; SELECT 'more' AS other")),
        ("raises", format!("{rows}; RAISERROR('totals do not balance', 16, 1)")),
    ];
    for (name, body) in &bodies {
        server().execute(&format!("CREATE PROCEDURE {name} @n int AS {body}"));
    }
    for target in server().routes() {
        for (name, _) in &bodies {
            let written = ["EXEC {} {?N}", "{} {?N}", "{call dbo.{}({?N})}"];
            let written = written.map(|sql| command(&sql.replace("{}", name)));
            for source in written.into_iter().chain([procedure(name, &["{?N}"])]) {
                let context = format!("{}: {source:?}", target.name());
                let found = answer(&target, source, vec![parameter("N", Kind::Number, &["7"])]);
                match *name {
                    "raises" => assert!(found.unwrap_err().to_string().contains("do not balance")),
                    _ => assert_eq!(found.expect(&context), ["7"], "{context}"),
                }
            }
        }
    }
}

#[test]
fn the_catalogue_has_procedures_and_functions_with_their_arguments() {
    shop(&server(), "listed");
    server().execute(
        "CREATE FUNCTION listed_since (@first date) RETURNS TABLE AS RETURN
        (SELECT id FROM listed_o WHERE day >= @first)",
    );
    for target in server().routes() {
        let mut database = target.open().unwrap();
        let found = database.objects().unwrap().into_iter().find(|it| it.name == "listed_since");
        assert_eq!(found.map(|it| it.kind), Some(ObjectKind::Procedure));
        let bare = database.describe(&QueryTable::new("t", procedure("listed_since", &[])));
        assert_eq!(bare.unwrap().arguments, [("@first".to_owned(), Kind::Date)]);
        let source = procedure("listed_since", &["Date(2024, 2, 2)"]);
        assert_eq!(sorted(answer(&target, source, vec![]).unwrap()), ["4", "5"]);
    }
    let fields = server().define("c", table("listed_c")).unwrap().fields;
    assert_eq!(fields[1].length, 20);
}

#[test]
fn a_procedure_that_commits_keeps_nothing() {
    server().execute("CREATE TABLE guarded (n int); INSERT INTO guarded VALUES (1)");
    server().execute("CREATE PROCEDURE wipes AS DELETE FROM guarded; COMMIT; SELECT 1 AS n");
    for target in server().routes() {
        let refusal = answer(&target, procedure("wipes", &[]), vec![]).unwrap_err().to_string();
        assert!(refusal.contains("Transaction count"), "{refusal}");
        assert_eq!(target.ask("SELECT n FROM guarded").unwrap(), ["1"]);
    }
}

#[test]
fn a_sum_of_whole_numbers_does_not_overflow() {
    server().execute(
        "CREATE TABLE large (k varchar(9), n int);
        INSERT INTO large VALUES ('a', 2000000000), ('a', 2000000000), ('a ', 1)",
    );
    for target in server().routes() {
        assert!(
            target
                .ask("SELECT SUM(n) AS n FROM large")
                .unwrap_err()
                .to_string()
                .contains("overflow")
        );
        let mut report = target.listing(table("large")).unwrap();
        report.groups = vec![Group::new("{t.k}".parse().unwrap())];
        report.details.sections[0].format.suppress = true;
        report.options.group_on_server = true;
        show(&mut report, AreaKind::GroupFooter(1), "Sum({t.n}, group 1)");
        let data = fetch(&mut target.open().unwrap(), &report).unwrap();
        assert_eq!(sorted(saved_lines(&data)), ["a |1", "a|4000000000"]);
    }
}

#[test]
fn a_table_may_be_in_another_database() {
    let target = server();
    shop(&target, "here");
    target.execute("CREATE DATABASE beryl_archive");
    target.execute(
        "CREATE TABLE beryl_archive.dbo.here_o (id int, customer int);
        INSERT INTO beryl_archive.dbo.here_o VALUES (77, 2)",
    );
    let archived = parsed(serde_json::json!({
        "table": { "connection": "db", "database": "beryl_archive", "schema": "dbo", "name": "here_o" },
    }));
    let mut report = linked(&target, "here", &["{c.name}", "{o.id}"]);
    report.tables[1] = target.define("o", archived).unwrap();
    for target in target.routes() {
        assert_eq!(details(&target, &report), ["Birch|77"]);
    }
}

#[test]
fn an_export_has_long_texts_and_more_rows_than_one_insert_takes() {
    let long = "é".repeat(9000);
    let texts = (0..1100).map(|row| Value::from(if row == 0 { &*long } else { "short" }));
    let rows = Table::new([("note".to_owned(), Column::from_values(Kind::String, texts))]);
    for (number, target) in server().routes().into_iter().enumerate() {
        let name = format!("notes_{number}");
        let settings = &Settings { writable: true, ..target.settings.clone() };
        let password = &target.password;
        let existing = Existing::Refuse;
        let to = Destination { settings, password, sqlite_folder: None, table: &name, existing };
        write_table(&to, &rows, Stop::default()).unwrap();
        let read = sorted(answer(&target, table(&name), vec![]).unwrap());
        assert_eq!((read.len(), read.last()), (1100, Some(&long)));
    }
}

fn logged(target: &Target, text: &str) -> usize {
    let sql = format!("SELECT text FROM standin.requests WHERE text LIKE '%{text}%'");
    target.ask(&sql).unwrap().len()
}

fn wait_for(target: &Target, text: &str, count: usize) {
    let is_so = |_| {
        std::thread::sleep(Duration::from_millis(50));
        logged(target, text) == count
    };
    assert!((0..400).any(is_so), "{text} was never logged {count} times");
}

#[test]
fn a_command_is_sent_once_and_cancel_reaches_the_server() {
    let Some(direct) = stand_in() else { return };
    for (number, target) in direct.routes().into_iter().enumerate() {
        let mut report = target.listing(command("SELECT 1 AS n")).unwrap();
        let marker = format!("logged_{number}");
        report.tables[0].source =
            command(&format!("WAITFOR DELAY '00:11:00'; SELECT 1 AS n, 2 AS {marker}"));
        let stop = Stop::default();
        let canceller = stop.canceller();
        let connection = beryl_database::Connection::from((target.settings, target.password));
        let running =
            std::thread::spawn(move || fetch(&mut connection.open(None, stop).unwrap(), &report));
        wait_for(&direct, &marker, 1);
        drop(canceller);
        assert!(running.join().unwrap().unwrap_err().to_string().contains("Cancelled"));
        assert_eq!(logged(&direct, &marker), 1);
        wait_for(&direct, "ATTENTION in 00:11:00", number + 1);
    }
}

fn refusal(target: &Target, change: impl FnOnce(&mut Settings)) -> Option<String> {
    let mut target = target.clone();
    change(&mut target.settings);
    target.ask("SELECT 1 AS n").err().map(|why| why.to_string())
}

#[test]
fn a_wrong_instance_certificate_or_login_is_named() {
    let Some(target) = stand_in() else { return };
    let [high, low] = target.settings.port.unwrap().to_be_bytes();
    let host = format!("127.1.{high}.{low}");
    let instance = |name: &str, tls| {
        refusal(&target, |it| (it.host, it.port, it.tls) = (format!("{host}\\{name}"), None, tls))
    };
    assert_eq!(instance("sales", Tls::Prefer), None);
    assert_eq!(instance("sales", Tls::Off), None);
    assert!(instance("sales", Tls::Require).unwrap().contains("does not offer encryption"));
    assert!(instance("STOCK", Tls::Off).unwrap().contains("does not name an instance STOCK"));
    let by_odbc = format!("Server={host}\\SALES;Encrypt=no;");
    let odbc = target.routes().pop().unwrap();
    let named =
        |it: &mut Settings| it.database = it.database.replace("Server=", &format!("{by_odbc}Was="));
    assert_eq!(refusal(&odbc, named), None);

    let verified = |host: &str, authority: &str| {
        refusal(&target, |it| {
            (it.host, it.tls, it.certificate) = (host.into(), Tls::Verify, authority.into())
        })
    };
    assert_eq!(verified("localhost", &SQL_SERVER.authority), None);
    assert!(verified("localhost", "").unwrap().starts_with("The certificate of localhost:"));
    assert!(verified("127.0.0.1", &SQL_SERVER.authority).unwrap().contains("is not accepted"));

    assert_eq!(refusal(&target, |it| it.user = "CORP\\ann".into()), None);
    let wrong = Target { password: "not-this".into(), ..target.clone() };
    assert!(refusal(&wrong, |it| it.user = "CORP\\ann".into()).unwrap().contains("Login failed"));
    assert!(refusal(&wrong, |_| ()).unwrap().contains("Login failed for user 'beryl'"));
    assert!(refusal(&target, |it| it.database = "gone".into()).unwrap().contains("\"gone\""));
}

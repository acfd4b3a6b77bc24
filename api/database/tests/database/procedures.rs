//! Procedures that give no rows, that fill temporary tables, and that would write.

use beryl_value::Kind;

use crate::*;

/// Each has a database to itself, since a MyISAM table anywhere in one rules temporary tables out.
fn mysql_and_mariadb(name: &str) -> Vec<Target> {
    let own = |target: Target| {
        target.execute(&format!("CREATE DATABASE {name}"));
        Target::at(Driver::MySql, format!("{}/{name}", target.url.rsplit_once('/').unwrap().0))
    };
    [Target::new(Driver::MySql)].into_iter().chain(Target::mysql()).map(own).collect()
}

#[test]
fn a_mysql_procedure_may_give_no_rows() {
    for target in mysql_and_mariadb("no_rows") {
        target.execute("CREATE PROCEDURE above(low int) SELECT 5 AS n FROM DUAL WHERE 5 > low");
        for source in [procedure("above", &["{?Low}"]), command("{call above({?Low})}")] {
            let low = vec![parameter("Low", Kind::Number, &["1"])];
            let mut report = with_parameters(&target, source, low).unwrap();
            assert_eq!(saved_lines(&fetch(&mut target.open().unwrap(), &report).unwrap()), ["5"]);
            report.set_parameter("Low", &["9".to_owned()]).unwrap();
            assert_eq!(fetch(&mut target.open().unwrap(), &report).unwrap().rows(), 0);
        }
    }
}

#[test]
fn a_procedure_may_fill_a_temporary_table_and_keeps_no_change() {
    let work =
        "CREATE TEMPORARY TABLE doubled AS SELECT n * 2 AS n FROM ledger; DELETE FROM ledger;";
    let mut targets = mysql_and_mariadb("scratch");
    targets.push(Target::new(Driver::Postgres));
    for target in targets {
        target.execute("CREATE TABLE ledger (n int); INSERT INTO ledger VALUES (21)");
        target.execute(&match target.product {
            Driver::Postgres => format!(
                "CREATE FUNCTION twice() RETURNS TABLE (m int) LANGUAGE plpgsql
                AS 'BEGIN {work} RETURN QUERY SELECT n FROM doubled; END'"
            ),
            _ => format!("CREATE PROCEDURE twice() BEGIN {work} SELECT n FROM doubled; END"),
        });
        let report = with_parameters(&target, procedure("twice", &[]), vec![]).unwrap();
        let mut database = target.open().unwrap();
        for _ in 0..2 {
            let data = fetch(&mut database, &report).unwrap();
            assert_eq!(saved_lines(&data), ["42"], "{}", target.name());
        }
        if target.product == Driver::MySql {
            target.execute(
                "CREATE PROCEDURE keeps() BEGIN DELETE FROM ledger; COMMIT; SELECT 1; END",
            );
            let refusal = answer(&target, procedure("keeps", &[]), vec![]).unwrap_err();
            assert!(refusal.to_string().contains("XAER_RMFAIL"), "{refusal}");
            target.execute("CREATE TABLE fragile (n int) ENGINE = MyISAM");
            let refusal = fetch(&mut database, &report).unwrap_err();
            assert!(refusal.to_string().contains("fragile could not be rolled back"), "{refusal}");
        }
        assert_eq!(target.ask("SELECT n FROM ledger").unwrap(), ["21"]);
    }
}

#[test]
fn a_postgres_function_that_makes_no_table_stays_read_only() {
    let target = Target::new(Driver::Postgres);
    target.execute("CREATE SEQUENCE tickets");
    let mut source = procedure("nextval", &["'tickets'"]);
    if let Source::Procedure { schema, .. } = &mut source {
        *schema = Some("pg_catalog".into());
    }
    assert!(answer(&target, source, vec![]).unwrap_err().to_string().contains("read-only"));
    assert_eq!(target.ask("SELECT is_called FROM tickets").unwrap(), ["false"]);
}

#[test]
fn an_administrator_is_told_of_a_login_that_can_write() {
    for target in Target::direct().into_iter().filter(|it| it.product != Driver::Sqlite) {
        target.execute("CREATE TABLE changeable (n int)");
        let password = &target.password;
        match target.product {
            Driver::Postgres => target.execute(&format!(
                "CREATE USER reader PASSWORD '{password}'; GRANT SELECT ON changeable TO reader"
            )),
            Driver::MySql => target.execute(&format!(
                "CREATE USER reader@localhost IDENTIFIED BY '{password}';
                GRANT SELECT ON beryl.* TO reader@localhost"
            )),
            _ if SQL_SERVER.script.is_none() => continue,
            _ => {}
        }
        for mut target in target.routes() {
            let warning = target.open().unwrap().write_warning().unwrap().unwrap();
            assert!(warning.starts_with("This login can change data, such as the table "));
            assert_eq!(
                warning.contains("no read-only session"),
                target.product == Driver::SqlServer
            );
            target.settings.user = "reader".into();
            assert_eq!(target.open().unwrap().write_warning().unwrap(), None);
        }
    }
}

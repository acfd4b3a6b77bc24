//! Reading only, limits, Cancel, TLS, and failures that name their cause.

use std::time::Duration;

use beryl_http_types::server::Tls;

use crate::*;

fn slow(target: &Target) -> &'static str {
    match target.product {
        Driver::Postgres => "SELECT 1 AS n FROM pg_sleep(600)",
        Driver::MySql => "SELECT SLEEP(600) AS n",
        Driver::SqlServer => "WAITFOR DELAY '00:10:00'; SELECT 1 AS n",
        _ => {
            "WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT max(n) AS n \
             FROM r"
        }
    }
}

/// A report on a Command with one numeric column, `n`, which is not run to describe it.
fn on_command(sql: &str) -> Report {
    let mut report = Target::new(Driver::Sqlite).listing(command("SELECT 1 AS n")).unwrap();
    report.tables[0].source = command(sql);
    report
}

#[test]
fn nothing_can_be_written() {
    // SQL Server has no read-only session, and tests of its own.
    for target in Target::direct().into_iter().filter(|it| it.product != Driver::SqlServer) {
        target.execute("CREATE TABLE kept (n int); INSERT INTO kept VALUES (1)");
        let body = "BEGIN DELETE FROM kept; RETURN 1; END";
        match target.product {
            Driver::Postgres => target.execute(&format!(
                "CREATE FUNCTION wipe() RETURNS int AS '{body}' LANGUAGE plpgsql"
            )),
            Driver::MySql => target.execute(&format!("CREATE FUNCTION wipe() RETURNS int {body}")),
            _ => {}
        }
        for target in target.routes() {
            let refusal = |sql| target.ask(sql).expect_err(&target.name()).to_string();
            assert!(refusal("DROP TABLE kept").contains("must be a query"));
            assert!(refusal("SELECT 1; DELETE FROM kept").contains("must be one statement"));
            assert!(refusal("SELECT * INTO copy FROM kept").contains("cannot use INTO"));
            let written = refusal(match target.product {
                Driver::Sqlite => "WITH a AS (SELECT 1) DELETE FROM kept RETURNING n",
                _ => "SELECT wipe() AS n",
            });
            let says = |word: &str| written.to_lowercase().replace([' ', '-'], "").contains(word);
            assert!(says("readonly") || says("syntaxerror"), "{}: {written}", target.name());
            assert_eq!(target.ask("-- All of it\nSELECT n FROM kept;").unwrap(), ["1"]);
        }
    }
}

#[test]
fn limits_end_a_query() {
    for mut target in Target::direct() {
        target.settings.row_limit = 2;
        assert_eq!(target.ask("SELECT 1 AS n UNION ALL SELECT 2").unwrap().len(), 2);
        assert!(
            target
                .ask("SELECT 1 AS n UNION ALL SELECT 2 UNION ALL SELECT 3")
                .unwrap_err()
                .to_string()
                .contains("more than 2 rows")
        );
        target.settings.time_limit_seconds = 1;
        let outcome =
            target.open().and_then(|mut database| fetch(&mut database, &on_command(slow(&target))));
        assert!(outcome.unwrap_err().to_string().contains("longer than 1 s"));
    }
}

fn wait_for(target: &Target, marker: &str, count: &str) {
    let sql = match target.product {
        Driver::Postgres => {
            "SELECT count(*) AS n FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND query LIKE"
        }
        _ => {
            "SELECT count(*) AS n FROM information_schema.processlist WHERE state = 'User \
             sleep' AND info LIKE"
        }
    };
    let is_so = |_| {
        std::thread::sleep(Duration::from_millis(50));
        target.ask(&format!("{sql} '%{marker}%'")).unwrap() == [count]
    };
    assert!((0..400).any(is_so), "{}: {marker} never came to {count}", target.name());
}

#[test]
fn cancel_stops_the_query_in_the_database() {
    for direct in [Driver::Postgres, Driver::MySql].map(Target::new) {
        for target in direct.routes() {
            let stop = Stop::default();
            let report = on_command(&slow(&target).replace("600", "611"));
            let canceller = stop.canceller();
            let running = std::thread::spawn(move || {
                fetch(
                    &mut beryl_database::Connection::from((
                        target.settings.clone(),
                        target.password.clone(),
                    ))
                    .open(None, stop)
                    .unwrap(),
                    &report,
                )
            });
            wait_for(&direct, "611", "1");
            drop(canceller);
            assert!(running.join().unwrap().unwrap_err().to_string().contains("Cancelled"));
            wait_for(&direct, "611", "0");
        }
    }
}

#[test]
fn tls_is_used_and_checked() {
    let asks = [
        (
            Driver::Postgres,
            &POSTGRES,
            "SELECT version FROM pg_stat_ssl WHERE pid = pg_backend_pid()",
        ),
        (
            Driver::MySql,
            &MARIADB,
            "SELECT variable_value FROM information_schema.session_status WHERE variable_name = \
             'ssl_version'",
        ),
    ];
    for (product, server, sql) in asks {
        let mut target = Target::new(product);
        for (tls, is_encrypted) in [(Tls::Off, false), (Tls::Require, true)] {
            target.settings.tls = tls;
            assert_eq!(target.ask(sql).unwrap()[0].starts_with("TLS"), is_encrypted);
        }
        (target.settings.tls, target.settings.host) = (Tls::Verify, "localhost".into());
        assert!(
            target.ask(sql).unwrap_err().to_string().contains("certificate"),
            "an unknown authority"
        );
        target.settings.certificate.clone_from(&server.authority);
        assert!(target.ask(sql).unwrap()[0].starts_with("TLS"));
        target.settings.host = "127.0.0.1".into();
        assert!(target.ask(sql).unwrap_err().to_string().contains("certificate"), "another name");
    }
}

#[test]
fn failures_name_their_cause() {
    for (product, words) in
        [(Driver::Postgres, "password authentication failed"), (Driver::MySql, "Access denied")]
    {
        for target in Target::new(product).routes() {
            let refusal =
                Target { password: "not-this".into(), ..target }.open().err().unwrap().to_string();
            assert!(refusal.contains(words) && !refusal.contains("not-this"), "{refusal}");
        }
    }
    let dropped = "SELECT n FROM generate_series(1, 90000) n WHERE n < 50000 OR \
         pg_terminate_backend(pg_backend_pid())";
    assert!(
        Target::new(Driver::Postgres).ask(dropped).unwrap_err().to_string().contains("connection")
    );

    for target in Target::direct() {
        target.execute("CREATE TABLE shifting (a int, b int)");
        let report = target.listing(table("shifting")).unwrap();
        let failure = || fetch(&mut target.open().unwrap(), &report).unwrap_err().to_string();
        target.execute("ALTER TABLE shifting DROP COLUMN b");
        assert!(failure().contains("no column for {t.b}"));
        target.execute("ALTER TABLE shifting ADD COLUMN b text");
        assert!(failure().contains("{t.b} is a Number in the report but a String in the database"));
    }
}

#[test]
fn an_sqlite_source_stays_in_its_folder() {
    let outside = Target::new(Driver::Sqlite);
    let folder = tempfile::tempdir().unwrap();
    let path = std::path::Path::new(&outside.settings.database);
    std::os::unix::fs::symlink(path, folder.path().join("link.db")).unwrap();
    std::fs::write(folder.path().join("words.db"), "These are words, and not a database.").unwrap();
    let open = |file: &str| {
        let settings = Settings { database: file.into(), ..outside.settings.clone() };
        beryl_database::Connection::from((settings, String::new()))
            .open(Some(folder.path()), Stop::default())
            .err()
            .unwrap()
            .to_string()
    };
    let beside = format!("../{}/test.db", path.parent().unwrap().file_name().unwrap().display());
    for file in [&outside.settings.database, "link.db", &beside] {
        assert!(open(file).contains("There is no file"));
    }
    assert!(open("words.db").contains("not a database"));
}

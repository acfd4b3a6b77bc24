//! Commands as Crystal's users write them, with their values bound.

use beryl_query::command_problems;
use beryl_value::Kind;

use crate::reports::{details, linked, shop};
use crate::*;

fn text(name: &str, value: &str) -> Parameter {
    parameter(name, Kind::String, &[value])
}

fn several(name: &str, kind: Kind, entries: &[&str]) -> Parameter {
    Parameter { multiple: true, ..parameter(name, kind, entries) }
}

fn listed(name: &str, value: &str, list: &[&str]) -> Parameter {
    let item = |value: &&str| ListedValue { value: (*value).into(), ..ListedValue::default() };
    Parameter {
        list: Some(ValueList::Static(list.iter().map(item).collect())),
        ..text(name, value)
    }
}

fn every_route(prefix: &str) -> Vec<Target> {
    let direct = Target::direct();
    direct.iter().for_each(|target| shop(target, prefix));
    direct.iter().flat_map(Target::routes).collect()
}

#[test]
fn a_parameter_is_bound_wherever_crystal_would_paste_a_value() {
    let hostile = "%' OR 1 = 1 --";
    let cases = [
        ("name LIKE '%{?P}%'", text("P", "irc"), "2"),
        ("name LIKE '%{?P}%'", text("P", hostile), ""),
        ("name LIKE '{?P}''%' OR name LIKE '{?P}%{?P}'", text("P", "A"), ""),
        ("name = N'{?P}'", text("P", "Cedar"), "3"),
        ("id IN {?P}", several("P", Kind::Number, &["1", "4"]), "1 4"),
        ("name NOT IN{?P}AND id < 4", several("P", Kind::String, &["Ash", "x')"]), "2 3"),
        // Crystal adds no quotes to a text, so its users type them.
        ("name = {?P}", text("P", "'Birch'"), "2"),
        ("name = {?P}", text("P", "Birch"), "2"),
        ("name = {?P}", text("P", "'Birch' OR 1 = 1"), ""),
        ("id IN ({?P})", text("P", "1, 3"), "1 3"),
        ("id IN ({?P}, 4)", text("P", "1, 2"), "1 2 4"),
        ("name IN ('{?P}')", text("P", "Ash','Date"), "1 4"),
        ("id = '{?P}'", text("P", "3"), "3"),
        ("id = '{?P}'", parameter("P", Kind::Number, &["3"]), "3"),
        ("'{?P}' = 'all' OR id = 2", text("P", "one"), "2"),
        ("{?P} = 'All' OR name = {?P}", listed("P", "Ash", &["All", "Ash"]), "1"),
        ("name IN {?P}", text("P", "('Ash', 'Date')"), "1 4"),
        ("id BETWEEN 2 AND {?P} /* {?Gone} */", parameter("P", Kind::Number, &["3"]), "2 3"),
    ];
    for target in every_route("pasted") {
        for (condition, value, expected) in &cases {
            let sql = format!(";SELECT id FROM pasted_c WHERE {condition} ORDER BY id;");
            let found = answer(&target, command(&sql), vec![value.clone()]);
            let found = found.unwrap_or_else(|why| panic!("{}: {sql}: {why}", target.name()));
            assert_eq!(found.join(" "), *expected, "{}: {sql}", target.name());
        }
    }
}

#[test]
fn a_typed_text_takes_a_parameter() {
    for target in every_route("dated").into_iter().filter(|it| it.product != Driver::Sqlite) {
        let mut conditions = vec!["day = {d '{?Year}-02-01'}", "day = '{?Year}-02-01'"];
        match target.product {
            Driver::Postgres => conditions.extend([
                "day = DATE '{?Year}-02-01'",
                "day = DATE '2018-07-18' + INTERVAL '{?Year} days'",
                "day = DATE '2018-07-18' + INTERVAL '{?Year}' DAY",
            ]),
            Driver::MySql => conditions.push("day = DATE '{?Year}-02-01'"),
            _ => {}
        }
        for condition in conditions {
            let sql = format!("SELECT id FROM dated_o WHERE {condition}");
            let year = parameter("Year", Kind::Number, &["2024"]);
            let found = answer(&target, command(&sql), vec![year]);
            assert_eq!(found.unwrap(), ["3"], "{}: {sql}", target.name());
        }
    }
}

#[test]
fn a_number_in_quotes_is_a_text_and_a_fraction_keeps_its_places() {
    let target = Target::new(Driver::MySql);
    target.execute(
        "CREATE TABLE codes (c varchar(9)); INSERT INTO codes VALUES ('7'), ('007'), ('7b')",
    );
    let sql = "SELECT concat(c, '/', {?Rate}) AS c FROM codes WHERE c = '{?Code}' LIMIT {?Most}";
    let numbers =
        [("Rate", "12.5"), ("Code", "7")].map(|it| parameter(it.0, Kind::Number, &[it.1]));
    let values = [&numbers[..], &[text("Most", "5")]].concat();
    assert_eq!(answer(&target, command(sql), values).unwrap(), ["7/12.5"]);
}

#[test]
fn postgres_groups_on_a_text_whose_type_nothing_settles() {
    let sql = "SELECT concat(n % 2, '{?P}') AS k, count(*) AS n FROM generate_series(1, 3) n
        GROUP BY concat(n % 2, '{?P}') ORDER BY 1";
    let found = answer(&Target::new(Driver::Postgres), command(sql), vec![text("P", "x")]);
    assert_eq!(found.unwrap(), ["0x|1", "1x|2"]);
}

#[test]
fn an_imported_parameter_that_may_name_a_column_is_pointed_out() {
    let sql = "SELECT 1 FROM a WHERE {?Column} = {?Quoted} AND b = '{?Plain}'";
    let table = TableDef { name: "t".into(), source: command(sql), fields: Vec::new() };
    let values = [("Column", "name"), ("Quoted", "'Ann'"), ("Plain", "Ann")];
    let parameters = values.map(|(name, value)| listed(name, value, &[value])).into();
    let report = Report { parameters, ..Report::default() };
    assert_eq!(beryl_query::doubtful_parameters(&report, &table), ["Column"]);
}

#[test]
fn a_name_or_a_piece_of_sql_comes_only_from_a_static_list() {
    let cases = [
        ("SELECT id FROM {?P} WHERE id > 4", "named_o", "5 6"),
        ("SELECT id FROM named_{?P} WHERE id > 3", "c", "4"),
        ("SELECT id FROM named_c ORDER BY {?P}", "name DESC", "4 3 2 1"),
        ("SELECT id FROM named_c ORDER BY name {?P}", "DESC", "4 3 2 1"),
        ("SELECT c.id FROM named_c c WHERE c.{?P} = 'Peru'", "land", "3"),
        ("SELECT id FROM named_c WHERE id > 1 AND {?P}", "id < 3", "2"),
        ("SELECT id FROM named_c WHERE NOT {?P}", "id < 4", "4"),
    ];
    let doubtful = [
        ("SELECT id FROM named_c WHERE ({?P})", "id = 2", "2"),
        ("SELECT id FROM named_c WHERE id > 1 {?P}", "AND id < 3", "2"),
        ("SELECT id FROM named_c WHERE id {?P} 3", ">", "4"),
        ("SELECT SUM({?P}) AS n FROM named_c", "id", "10"),
    ];
    for target in every_route("named") {
        for (sql, value, expected) in cases.into_iter().chain(doubtful) {
            let found = answer(&target, command(sql), vec![listed("P", value, &["x", value])]);
            assert_eq!(found.unwrap().join(" "), expected, "{}: {sql}", target.name());
        }
        for (sql, value, _) in cases {
            for unlisted in [text("P", value), listed("P", value, &["x"])] {
                let refusal = answer(&target, command(sql), vec![unlisted]).unwrap_err();
                assert!(refusal.to_string().contains("static list"), "{sql}: {refusal}");
            }
        }
    }
}

#[test]
fn a_linked_command_that_sorts_is_joined_here_and_keeps_its_order() {
    for target in every_route("apart") {
        let mut report = linked(&target, "apart", &["{c.name}", "{o.id}"]);
        for sql in [
            "SELECT id, name FROM apart_c ORDER BY id DESC",
            ";WITH a AS (SELECT id, name FROM apart_c) SELECT * FROM a ORDER BY id DESC",
        ] {
            report.tables[0] = target.define("c", command(sql)).unwrap();
            let plan = plan(&report);
            assert!(plan.notes[0].starts_with("o is joined here: a Command that sorts"));
            let data = fetch(&mut target.open().unwrap(), &report).unwrap();
            assert_eq!(saved_lines(&data), ["Date|4", "Cedar|3", "Birch|2", "Ash|1"]);
            assert_eq!(
                details(&target, &report),
                ["Ash|1", "Ash|2", "Ash|6", "Birch|3", "Cedar|4"]
            );
        }
        report.tables[0].source = command("SELECT id, name FROM apart_c");
        assert_eq!(plan(&report).fetches.len(), 1);
        assert_eq!(details(&target, &report).len(), 5);
    }
}

#[test]
fn rows_that_were_saved_when_the_database_joined_such_a_command_still_serve() {
    let target = Target::new(Driver::Sqlite);
    shop(&target, "old");
    let mut report = linked(&target, "old", &["{c.name}", "{o.id}"]);
    let plain = "SELECT id, name FROM old_c";
    report.tables[0] = target.define("c", command(plain)).unwrap();
    let mut data = fetch(&mut target.open().unwrap(), &report).unwrap();
    let sorted = format!("{plain} ORDER BY id");
    let origin = data.origin("{c}{o}").unwrap().replace(plain, &sorted);
    data.insert_fetched("{c}{o}", data.table("{c}{o}").unwrap().clone(), origin);

    report.tables[0].source = command(&sorted);
    assert_eq!(beryl_query::staleness(&plan(&report), &data), None);
    assert_eq!(printed(&report, &data, AreaKind::Details).len(), 5);
    report.tables[0].source = command(&format!("{sorted} DESC"));
    assert!(beryl_query::staleness(&plan(&report), &data).is_some());
}

#[test]
fn a_script_has_variables_settings_and_temporary_tables() {
    let target = Target::new(Driver::SqlServer);
    shop(&target, "script");
    let sql = "SET NOCOUNT ON; DECLARE @end datetime = {?Day} + 1;
        SELECT TOP {?Most} id, customer INTO #kept FROM script_o WHERE day < @end ORDER BY id DESC;
        DELETE FROM #kept WHERE id = 2;
        SELECT customer, id FROM #kept ORDER BY id;";
    let values = || {
        vec![
            parameter("Day", Kind::DateTime, &["2024-01-31 00:00:00"]),
            parameter("Most", Kind::Number, &["3"]),
        ]
    };
    for target in target.routes() {
        let mut report = with_parameters(&target, command(sql), values()).unwrap();
        let mut database = target.open().unwrap();
        for _ in 0..2 {
            assert_eq!(saved_lines(&fetch(&mut database, &report).unwrap()), ["1|1", "1|6"]);
        }
        report.details.sections[0].objects.truncate(1);
        report.options.select_distinct = true;
        assert_eq!(details(&target, &report), ["1"]);

        let ids: Vec<String> = (3..2600).map(|id| id.to_string()).collect();
        let ids = several("Ids", Kind::Number, &ids.iter().map(|it| &**it).collect::<Vec<_>>());
        let sql = "SELECT id FROM script_c WHERE id IN {?Ids} ORDER BY id";
        assert_eq!(answer(&target, command(sql), vec![ids]).unwrap(), ["3", "4"]);
    }
}

/// What `beryl check` says of a Command.
fn problem(sql: &str, parameters: Vec<Parameter>) -> Option<String> {
    let tables = vec![TableDef { name: "t".into(), source: command(sql), fields: Vec::new() }];
    let report = Report { tables, parameters, ..Report::default() };
    command_problems(&report).pop().map(|problem| problem.message)
}

const WRITING: [&str; 26] = [
    "SELECT id FROM a DELETE FROM a COMMIT",
    "SELECT 1DELETE FROM a",
    "SELECT 1.e2UPDATE a SET id = 2",
    "SELECT 1 AS a$$ DELETE FROM a SELECT 1 AS b$$",
    "SELECT 1 AS E'\\' DELETE FROM a --'",
    "SELECT 1 AS [a]]'] DELETE FROM a --']",
    "SELECT 1 /* /* */ ' */ DELETE FROM a --'",
    "SELECT 1 --\rDELETE FROM a",
    "SELECT id INTO copy FROM a",
    "SELECT 1 INSERT a VALUES (1)",
    "SELECT 1 UPDATE a SET id = 1 SELECT 1 FROM #t a",
    "SELECT 1 UPDATE t SET id = 1 FROM a t JOIN #t u ON 1 = 1",
    "SELECT 1 DELETE FROM #t OUTPUT deleted.id INTO a",
    "SELECT 1 DROP TABLE #t, a",
    "SELECT 1 DROP TABLE #t.dbo.a",
    "SELECT 1 AS n INTO [ #t]",
    "SELECT 1; WITH #t AS (SELECT * FROM a) DELETE FROM #t",
    "SELECT 1; WITH t AS (SELECT * FROM a) DELETE FROM t",
    "SELECT 1 DROP INDEX a.i SELECT 1 FROM a JOIN #t ON #t.id = 1",
    "SELECT 1 TRUNCATE TABLE a",
    "WITH b AS (SELECT 1 AS id) MERGE a USING b ON 1 = 1 WHEN MATCHED THEN DELETE; SELECT 1",
    "SELECT NEXT VALUE FOR numbers",
    "SELECT 1 EXEC ('DELETE FROM a')",
    "SELECT 1 EXEC master..[sp_executesql] N'DELETE FROM a'",
    "sp_executesql N'DELETE FROM a'",
    "SELECT 1; DISABLE TRIGGER ALL ON a",
];

#[test]
fn a_script_that_would_write_is_never_sent() {
    for target in Target::new(Driver::SqlServer).routes() {
        for sql in WRITING {
            let refusal = target.ask(sql).unwrap_err().to_string();
            let is_ours = refusal.contains("may only read") || refusal.contains("as it runs");
            assert!(is_ours, "{sql}: {refusal}");
        }
    }
}

#[test]
fn the_check_finds_what_will_not_run_and_passes_what_will() {
    let range = Parameter { ranges: true, ..Parameter::new("P", Kind::Date) };
    let failing = [
        (WRITING[0], vec![], "has DELETE FROM a, but it may only read, and fill temporary tables."),
        ("EXEC (@sql)", vec![], "puts SQL together as it runs"),
        ("SELECT (1", vec![], "not closed"),
        ("SELECT 1\nGO\nSELECT 2", vec![], "has GO"),
        ("SELECT * FROM OPENQUERY(far, 'SELECT {?P}')", vec![text("P", "a")], "static list"),
        ("SELECT DATEADD({?P}, 1, day) FROM a", vec![text("P", "a")], "static list"),
        ("", vec![], "must be a query"),
        ("SELECT * FROM {?P}.orders", vec![text("P", "a")], "static list"),
        ("{?P}", vec![listed("P", "", &["DROP TABLE a"])], "has DROP TABLE a"),
        ("SELECT {?P}", vec![], "{?P}, which is not a parameter"),
        ("SELECT {?P}", vec![range], "is a range"),
    ];
    for (sql, parameters, words) in failing {
        let found = problem(sql, parameters).unwrap_or_default();
        assert!(found.contains(words), "{sql}: {found}");
    }
    for sql in [
        "USE sales; SET TRANSACTION ISOLATION LEVEL READ UNCOMMITTED SELECT [delete], 'drop' FROM a",
        "IF OBJECT_ID('tempdb..#t') IS NOT NULL DROP TABLE #t CREATE TABLE #t (id int)
            CREATE UNIQUE INDEX i ON #t (id) INSERT #t EXEC dbo.totals {?P} SELECT * FROM #t",
        "DECLARE @t TABLE (id int) INSERT INTO @t SELECT 1 FROM a INNER MERGE JOIN b ON 1 = 1
            UPDATE t SET id = CASE WHEN 1 = 1 THEN 2 END FROM a JOIN @t AS t ON 1 = 1 SELECT 1",
        "SELECT id INTO #t FROM a UPDATE STATISTICS #t DROP INDEX i ON #t;
            WITH c AS (SELECT ROW_NUMBER() OVER (ORDER BY id) AS n FROM #t) DELETE FROM c WHERE n > 1",
        "dbo.totals {?P}, 2",
        "{call dbo.totals({?P})}",
        "SELECT EXTRACT(YEAR FROM {?P}), a IS DISTINCT FROM {?P}, backup FROM a LIMIT {?P}",
        "SELECT a FROM b ORDER BY CASE WHEN {?P} = 1 THEN a END, a = {?P} LIMIT {?P}",
        "SELECT 'it\\'s' # {?Gone}",
    ] {
        assert_eq!(problem(sql, vec![text("P", "1")]), None, "{sql}");
    }
}

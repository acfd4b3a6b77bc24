//! Whole reports: joins in the database, Commands, procedures, SQL Expressions, and grouping on the
//! server.

use beryl_http_types::server::ObjectKind;
use beryl_query_model::query::Term;
use beryl_value::Kind;

use crate::*;

/// Customers `c` and their orders `o`, in tables whose names begin with `prefix`.
pub fn shop(target: &Target, prefix: &str) {
    target.execute(&format!(
        "CREATE TABLE {prefix}_c (id int PRIMARY KEY, name varchar(20), land varchar(9));
        CREATE TABLE {prefix}_o (id int PRIMARY KEY, customer int, amount decimal(9, 2), day date,
            FOREIGN KEY (customer) REFERENCES {prefix}_c (id));
        INSERT INTO {prefix}_c VALUES (1, 'Ash', 'UK'), (2, 'Birch', 'uk'), (3, 'Cedar', 'Peru'), (4, 'Date', 'UK');
        INSERT INTO {prefix}_o VALUES (1, 1, 0.1, '2024-01-05'), (2, 1, 0.2, '2024-01-05'), (3, 2, 30, '2024-02-01'),
            (4, 3, NULL, '2024-02-02'), (5, NULL, 5, '2024-02-02'), (6, 1, 0.3, '2024-01-31')"
    ));
}

pub fn linked(target: &Target, prefix: &str, fields: &[&str]) -> Report {
    let tables = ["c", "o"]
        .map(|name| target.define(name, table(&format!("{prefix}_{name}"))).unwrap())
        .into();
    let mut report = Report {
        tables,
        links: vec![Link::new(("c", "id"), ("o", "customer"))],
        ..Report::default()
    };
    fields.iter().for_each(|field| show(&mut report, AreaKind::Details, field));
    report
}

pub fn details(target: &Target, report: &Report) -> Vec<String> {
    printed(report, &fetch(&mut target.open().unwrap(), report).unwrap(), AreaKind::Details)
}

#[test]
fn tables_are_listed_described_and_joined() {
    for target in Target::direct() {
        shop(&target, "joined");
        target.execute("CREATE VIEW joined_v AS SELECT id FROM joined_c");
        for target in target.routes() {
            let objects = target.open().unwrap().objects().unwrap();
            let kinds: Vec<_> = objects
                .iter()
                .filter(|it| it.name.starts_with("joined"))
                .map(|it| it.kind)
                .collect();
            assert_eq!(
                kinds,
                [ObjectKind::Table, ObjectKind::Table, ObjectKind::View],
                "{}",
                target.name()
            );
            let orders =
                target.open().unwrap().describe(&QueryTable::new("o", table("joined_o"))).unwrap();
            let key = &orders.foreign_keys[0];
            assert_eq!(
                (&*orders.key[0], &*key.table, &*key.columns[0].0, &*key.columns[0].1),
                ("id", "joined_c", "customer", "id")
            );

            let mut report = linked(&target, "joined", &["{c.name}", "{o.id}"]);
            report.record_selection = Some(Formula::new("IsNull({o.id}) Or {o.id} In 3 To 5"));
            let extras = [&[][..], &["Date|-"], &["-|5"], &["-|5", "Date|-"]];
            for (join, extra) in Join::ALL.into_iter().zip(extras) {
                report.links[0].join = join;
                let mut expected = [&["Birch|3", "Cedar|4"], extra].concat();
                expected.sort();
                assert_eq!(details(&target, &report), expected, "{join:?} in {}", target.name());
                assert_eq!(plan(&report).fetches.len(), if join == Join::Full { 2 } else { 1 });
            }
        }
    }
}

#[test]
fn a_file_joins_a_database_and_a_filter_cannot_change_an_outer_join() {
    let target = Target::new(Driver::Sqlite);
    shop(&target, "mix");
    let loaded = beryl_data::Reader::new(
        "f.csv",
        "id,word\n1,one\n9,nine\n".into(),
        &ReadOptions::default(),
    );
    let loaded = loaded.unwrap().finish().unwrap();
    let mut report = linked(&target, "mix", &["{f.word}", "{c.name}"]);
    report.tables.push(loaded.def);
    report.links = vec![Link { join: Join::Left, ..Link::new(("f", "id"), ("c", "id")) }];
    for (selection, expected, rows) in
        [("IsNull({c.name})", "nine|-", 4), ("{c.name} = 'ash'", "one|Ash", 1)]
    {
        report.record_selection = Some(Formula::new(selection));
        let mut data = fetch(&mut target.open().unwrap(), &report).unwrap();
        assert_eq!(data.rows(), rows);
        data.insert("f", loaded.table.clone());
        assert_eq!(printed(&report, &data, AreaKind::Details), [expected]);
    }
}

#[test]
fn saved_data_serves_until_the_report_needs_more() {
    let target = Target::new(Driver::Sqlite);
    shop(&target, "s");
    let mut report = linked(&target, "s", &["{o.id}"]);
    report.record_selection = Some(Formula::new("{o.amount} > 1"));
    let data =
        SavedData::decode(&fetch(&mut target.open().unwrap(), &report).unwrap().encode()).unwrap();
    assert_eq!(saved_lines(&data), ["30|3", "5|5"]);
    let stale = |selection: &str| {
        let report = Report { record_selection: Some(Formula::new(selection)), ..report.clone() };
        beryl_query::staleness(&plan(&report), &data)
    };
    assert_eq!(stale("{o.amount} > 1 And {o.id} = 3"), None);
    assert!(stale("{o.amount} > 0").unwrap().contains("another record selection"));
    assert!(
        stale("{o.amount} > 1 And {o.day} > Date(2020, 1, 1)").unwrap().contains("lacks fields")
    );
    assert!(stale("{o.amount} > 1 And {c.id} = 1").unwrap().contains("tables"));
}

#[test]
fn sql_expressions_distinct_and_inflated_totals() {
    for target in Target::direct() {
        shop(&target, "expr");
        let mut report = linked(&target, "expr", &["{%Twice}"]);
        let term = Term {
            table: "%".into(),
            name: "Twice".into(),
            kind: Kind::String,
            sql: Some("{o.amount} * 2".into()),
        };
        let tables = vec![QueryTable::new("o", table("expr_o"))];
        let query = Query { tables, columns: vec![term.clone().into()], ..Query::default() };
        let field = target.open().unwrap().describe_expression(&query).unwrap();
        report.sql_expressions.push(SqlExpression { field, sql: term.sql.unwrap() });
        report.record_selection = Some(Formula::new("{%Twice} >= 10"));
        assert_eq!(
            saved_lines(&fetch(&mut target.open().unwrap(), &report).unwrap()),
            ["60", "10"].map(|it| {
                if target.product == Driver::Sqlite { it.to_owned() } else { format!("{it}.00") }
            })
        );

        let mut report = linked(&target, "expr", &["{c.land}"]);
        report.options.select_distinct = true;
        assert_eq!(details(&target, &report), ["Peru", "UK", "uk"]);

        let report = linked(&target, "expr", &["Sum({c.id})", "Sum({o.amount})"]);
        let results =
            engine(&report, &fetch(&mut target.open().unwrap(), &report).unwrap()).finish();
        let messages: Vec<_> = results.problems().iter().map(|problem| &problem.message).collect();
        assert_eq!(
            messages,
            ["Sum of {c.id} counts rows of c more than once, because a link repeats them."]
        );
    }
}

#[test]
fn a_procedure_takes_arguments() {
    for target in [Driver::Postgres, Driver::MySql].map(Target::new) {
        shop(&target, "proc");
        target.execute(match target.product {
            Driver::Postgres => {
                "CREATE FUNCTION since(first date, low smallint) RETURNS TABLE (id int) LANGUAGE sql
                AS 'SELECT id FROM proc_o WHERE day >= first AND id >= low'"
            }
            _ => {
                "CREATE PROCEDURE since(first date, low smallint) SELECT id FROM proc_o WHERE \
                 day >= first AND id >= low"
            }
        });
        let source = procedure("since", &["Date(2024, 2, 1)", "2 + 2"]);
        let mut database = target.open().unwrap();
        assert!(
            database
                .objects()
                .unwrap()
                .iter()
                .any(|it| it.name == "since" && it.kind == ObjectKind::Procedure)
        );
        let bare = database.describe(&QueryTable::new("t", source.clone())).unwrap();
        assert_eq!(
            bare.arguments,
            [("first".to_owned(), Kind::Date), ("low".to_owned(), Kind::Number)]
        );

        let mut report = Report {
            tables: vec![TableDef { name: "t".into(), source, fields: vec![] }],
            ..Report::default()
        };
        report.tables[0].fields =
            database.describe(&plan(&report).fetches[0].query.tables[0]).unwrap().fields;
        show(&mut report, AreaKind::Details, "{t.id}");
        assert_eq!(details(&target, &report), ["4", "5"]);
    }
}

#[test]
fn the_database_can_do_the_grouping() {
    for target in Target::direct() {
        shop(&target, "sums");
        let mut report = linked(&target, "sums", &["{o.id}"]);
        report.groups =
            vec![Group::new("{c.land}".parse().unwrap()), Group::new("{o.day}".parse().unwrap())];
        report.groups[1].period = Some(Period::Month);
        report.record_selection = Some(Formula::new("{o.id} <> 6"));
        for total in [
            "Sum({o.amount}",
            "Count({o.amount}",
            "Average({o.amount}",
            "Maximum({o.day}",
            "Minimum({o.amount}",
        ] {
            show(&mut report, AreaKind::GroupFooter(1), &format!("{total}, group 1)"));
        }
        report.options.group_on_server = true;
        assert_eq!(
            plan(&report).notes,
            ["Grouping is not done on the server: the Details are shown."]
        );

        report.details.sections[0].format.suppress = true;
        let data = fetch(&mut target.open().unwrap(), &report).unwrap();
        let expected = ["-|0|-|2024-02-02|-", "30.3|3|10.1|2024-02-01|0.1"];
        assert_eq!(
            (data.rows(), printed(&report, &data, AreaKind::GroupFooter(1))),
            (3, expected.map(str::to_owned).into())
        );

        show(&mut report, AreaKind::ReportFooter, "Median({o.amount})");
        assert!(plan(&report).notes[0].contains("Median of {o.amount} needs the records"));
    }
}

#[test]
fn a_drill_down_fetches_its_records_and_keeps_the_grand_total() {
    for target in Target::direct() {
        shop(&target, "drill");
        let mut report =
            linked(&target, "drill", &["{o.id}", "Sum({o.amount}, group 2)", "Count({o.amount})"]);
        report.groups =
            vec![Group::new("{c.land}".parse().unwrap()), Group::new("{o.day}".parse().unwrap())];
        report.groups[1].period = Some(Period::Month);
        report.record_selection = Some(Formula::new("{o.id} <> 2"));
        (report.options.group_on_server, report.details.sections[0].format.hide) = (true, true);
        let mut database = target.open().unwrap();
        let data = fetch(&mut database, &report).unwrap();
        assert!(plan(&report).fetches[0].query.grouped);

        // Peru's February, and then the United Kingdom's January.
        let january =
            engine(&report, &data).finish().drilled(beryl_engine::Node { level: 2, index: 1 });
        let wanted = january.wanted_details(&data).unwrap();
        let frames = stream(&mut database, &wanted.fetch.query).unwrap();
        assert_eq!(
            beryl_query::read_stream(&wanted.fetch.query, &mut &frames[..]).unwrap().rows(),
            2
        );
        let merged = wanted.merge(&data, &frames).unwrap();
        assert_eq!(
            printed(&report, &merged, AreaKind::Details),
            ["-|-|3", "-|30|3", "1|0.4|3", "6|0.4|3"]
        );
    }
}

//! A subreport whose Command or procedure takes a parameter that is linked to a field.

use beryl_engine::Results;
use beryl_value::Kind;

use crate::reports::{linked, shop};
use crate::*;

fn holding(mut report: Report, inner: Report, field: &str) -> Report {
    let link = SubreportLink { field: field.parse().unwrap(), parameter: "Key".into() };
    let subreport =
        Subreport { name: "Inner".into(), links: vec![link], report: inner, ..Default::default() };
    let object = Object::new(Content::Subreport(Box::new(subreport)), Rect::default());
    report.details.sections[0].objects.push(object);
    report.assign_ids();
    report
}

fn keyed(target: &Target, sql: &str) -> Report {
    with_parameters(target, command(sql), vec![parameter("Key", Kind::Number, &["1"])]).unwrap()
}

/// The values of a field in the first subreport's printing for a key.
fn printing(holder: &Results, key: Value, field: &str) -> String {
    let id = holder.report().subreports().next().unwrap().0;
    let results = holder.subreport(id).unwrap().alone(&[key]);
    if let Some(problem) = results.problems().first() {
        return problem.message.clone();
    }
    let all: Vec<u32> = (0..results.records_selected()).collect();
    let table = results.extract(&[field.parse().unwrap()], &all);
    let texts =
        (0..table.rows()).map(|row| table.columns()[0].plain_text(row).unwrap_or("-".into()));
    texts.collect::<Vec<_>>().join(" ")
}

#[test]
fn each_printing_has_the_rows_that_its_value_gives() {
    for target in Target::direct() {
        shop(&target, "each");
        for target in target.routes() {
            let inner =
                keyed(&target, "SELECT id FROM each_o WHERE customer = {?Key} ORDER BY id DESC");
            let mut outer = linked(&target, "each", &["{c.name}"]);
            outer.record_selection = Some(Formula::new("{c.id} <> 3"));
            let report = holding(outer, inner, "{c.id}");
            assert!(plan(&report).notes[0].contains("t is run once for each value of {?Key}"));
            let data = fetch(&mut target.open().unwrap(), &report).unwrap();
            let data = SavedData::decode(&data.encode()).unwrap();
            let results = engine(&report, &data).finish();
            let printed =
                [1.0, 2.0, 4.0, 3.0].map(|it| printing(&results, Value::Number(it), "{t.id}"));
            let unsaved = "The saved data has no rows for some values of the links.";
            assert_eq!(printed, ["6 2 1", "3", "", unsaved], "{}", target.name());
        }
    }
}

#[test]
fn saved_data_is_stale_once_a_link_passes_other_values() {
    let target = Target::new(Driver::Sqlite);
    shop(&target, "stale");
    let inner = keyed(&target, "SELECT id FROM stale_o WHERE id = {?Key}");
    let mut outer = linked(&target, "stale", &["{c.id}"]);
    let next = FormulaPlace::Field("Next".into());
    outer.set_formula(&next, Formula::new("{c.id} + 1"));
    let mut report = holding(outer, inner, "{@Next}");
    let data = fetch(&mut target.open().unwrap(), &report).unwrap();
    let mut stale = |formula: &str| {
        report.set_formula(&next, Formula::new(formula));
        beryl_engine::staleness(&Arc::new(report.clone()), &plan(&report), &data, &today())
    };
    assert_eq!(stale("6 - {c.id}"), None);
    assert!(stale("{c.id} + 2").unwrap().contains("lacks a subreport's rows"));
    assert!(stale("PageNumber + {c.id}").unwrap().contains("known only as the pages are laid out"));
}

#[test]
fn an_outer_join_and_a_null_are_each_printings_own() {
    let target = Target::new(Driver::Postgres);
    shop(&target, "own");
    let sql =
        "SELECT id, customer FROM own_o WHERE customer IS NOT DISTINCT FROM {?Key} ORDER BY id";
    let mut inner = keyed(&target, sql);
    inner.tables.insert(0, target.define("c", table("own_c")).unwrap());
    inner.links = vec![Link { join: Join::Full, ..Link::new(("c", "id"), ("t", "customer")) }];
    show(&mut inner, AreaKind::Details, "{c.name}");
    let report = holding(target.listing(table("own_o")).unwrap(), inner, "{t.customer}");
    let data = fetch(&mut target.open().unwrap(), &report).unwrap();
    let results = engine(&report, &data).finish();
    assert_eq!(printing(&results, Value::Number(2.0), "{t.id}"), "- 3 - -");
    assert_eq!(printing(&results, Value::Null, "{t.id}"), "- - - - 5");
}

#[test]
fn texts_that_differ_in_case_or_spaces_are_different_printings() {
    let target = Target::new(Driver::Sqlite);
    let key = vec![parameter("Key", Kind::String, &["a"])];
    let inner = with_parameters(&target, command("SELECT '<{?Key}>' AS n"), key).unwrap();
    let outer = target.listing(command("SELECT 'a' AS k UNION ALL VALUES ('a '), ('A')")).unwrap();
    let report = holding(outer, inner, "{t.k}");
    let results = engine(&report, &fetch(&mut target.open().unwrap(), &report).unwrap()).finish();
    let printed = ["a", "a ", "A"].map(|key| printing(&results, key.into(), "{t.n}"));
    assert_eq!(printed, ["<a>", "<a >", "<A>"]);
}

#[test]
fn a_linked_field_is_one_value_however_it_is_spelt() {
    let target = Target::new(Driver::Sqlite);
    let sql = "SELECT 'private' AS n WHERE 'b' IN ('{?Key}') OR 'b' = {?Key}";
    let key = vec![parameter("Key", Kind::String, &["b"])];
    let inner = with_parameters(&target, command(sql), key).unwrap();
    let names = "SELECT 'b' AS k UNION ALL VALUES ('a'',''b'), ('''b''')";
    let report = holding(target.listing(command(names)).unwrap(), inner, "{t.k}");
    let results = engine(&report, &fetch(&mut target.open().unwrap(), &report).unwrap()).finish();
    let printed = ["b", "a','b", "'b'"].map(|key| printing(&results, key.into(), "{t.n}"));
    assert_eq!(printed, ["private", "", ""]);
}

#[test]
fn a_subreport_within_one_is_fetched_after_it_and_many_values_go_in_parts() {
    let target = Target::new(Driver::Sqlite);
    let innermost = keyed(&target, "SELECT {?Key} + 1 AS n");
    let middle = holding(keyed(&target, "SELECT {?Key} * 10 AS n"), innermost, "{t.n}");
    let count = "WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 1200)
        SELECT n FROM r";
    let report = holding(target.listing(command(count)).unwrap(), middle, "{t.n}");
    let data = fetch(&mut target.open().unwrap(), &report).unwrap();
    assert_eq!(data.tables().map(|(_, table)| table.rows()).collect::<Vec<_>>(), [1200; 3]);
    let results = engine(&report, &data).finish();
    let id = report.subreports().next().unwrap().0;
    let middle = results.subreport(id).unwrap().alone(&[Value::Number(1111.0)]);
    assert_eq!(printing(&middle, Value::Number(11110.0), "{t.n}"), "11111");
}

#[test]
fn a_drill_down_has_its_printings_though_the_database_could_group() {
    let target = Target::new(Driver::Sqlite);
    shop(&target, "deep");
    let inner = keyed(&target, "SELECT customer FROM deep_o WHERE id = {?Key}");
    let mut outer = linked(&target, "deep", &[]);
    outer.groups = vec![Group::new("{c.name}".parse().unwrap())];
    show(&mut outer, AreaKind::GroupFooter(1), "Count({o.id}, group 1)");
    outer.options.group_on_server = true;
    outer.details.sections[0].format.hide = true;
    let report = holding(outer, inner, "{o.id}");
    let data = fetch(&mut target.open().unwrap(), &report).unwrap();
    let birch = engine(&report, &data).finish().drilled(beryl_engine::Node { level: 1, index: 1 });
    assert_eq!(printing(&birch, Value::Number(3.0), "{t.customer}"), "2");
}

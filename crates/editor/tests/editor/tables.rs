//! Aliases, links, and tables that move or change.

use beryl_editor::linking::{self, Likeness};
use beryl_editor::relocation::{Relocation, moved, placed_tables};
use beryl_editor::tables;
use beryl_http_types::server::ForeignKey;

use crate::*;

/// A field whose name ends in `id` is a number.
fn table(name: &str, fields: &[&str]) -> TableDef {
    let field = |name: &&str| {
        let kind = if name.to_lowercase().ends_with("id") { Kind::Number } else { Kind::String };
        FieldDef { name: (*name).into(), kind, length: 0, decimals: 0, binary: false, unit: None }
    };
    let source = Source::table("db".into(), None, name.into());
    TableDef { name: name.into(), source, fields: fields.iter().map(field).collect() }
}

fn links(report: &Report) -> Vec<String> {
    let pairs = report.links.iter().flat_map(|link| link.on.iter().map(move |pair| (link, pair)));
    pairs
        .map(|(link, pair)| format!("{}.{} {}.{}", link.from, pair.from, link.to, pair.to))
        .collect()
}

fn shop() -> Report {
    let tables = vec![
        table("companies", &["id", "city"]),
        table("orders", &["id", "company_id", "city", "seller_id"]),
        table("lines", &["id", "Order ID"]),
        table("staff", &["id", "city"]),
    ];
    Report { tables, ..blank_report() }
}

#[test]
fn names_link_codes_before_words_and_never_two_ids() {
    let mut report = shop();
    linking::by_names(&mut report, Likeness::SameCode);
    assert_eq!(links(&report), ["companies.id orders.company_id", "orders.id lines.Order ID"]);
    linking::by_names(&mut report, Likeness::SameName);
    assert_eq!(links(&report)[2..], ["companies.city staff.city"]);
}

#[test]
fn keys_link_whole_and_by_hand_types_must_agree() {
    let mut report = shop();
    let columns = vec![("seller_id".into(), "id".into()), ("city".into(), "city".into())];
    let keys =
        [("orders".to_owned(), vec![ForeignKey { schema: None, table: "staff".into(), columns }])];
    (0..2).for_each(|_| linking::by_keys(&mut report, &keys));
    assert_eq!(links(&report), ["orders.seller_id staff.id", "orders.city staff.city"]);

    assert_eq!(linking::link(&mut report, ("staff", "id"), ("orders", "id")), Ok(0));
    assert_eq!(links(&report)[2], "orders.id staff.id");
    let refusal = linking::link(&mut report, ("staff", "city"), ("lines", "id")).unwrap_err();
    assert_eq!(
        refusal.0,
        "{staff.city} is a String and {lines.id} is a Number, so they cannot be linked."
    );
}

fn in_use() -> Report {
    let mut report = shop();
    linking::by_names(&mut report, Likeness::SameCode);
    report.record_selection = Some(Formula::new("{ORDERS.city} <> '{orders.city}'"));
    let field = table("", &["Twice id"]).fields.remove(0);
    tables::set_expression(
        &mut report,
        None,
        SqlExpression { field, sql: "{fn abs({orders.seller_id})} * 2".into() },
    );
    report
}

#[test]
fn an_alias_reaches_every_use_and_a_used_table_stays() {
    let mut report = in_use();
    tables::rename(&mut report, "orders", "Sales");
    assert_eq!(report.record_selection.as_ref().unwrap().text, "{Sales.city} <> '{orders.city}'");
    assert_eq!(report.sql_expressions[0].sql, "{fn abs({Sales.seller_id})} * 2");
    assert!(
        tables::remove(&mut report, "Sales")
            .unwrap_err()
            .0
            .starts_with("The report uses {Sales.city}")
    );
    tables::remove(&mut report, "lines").unwrap();
    assert_eq!(links(&report), ["companies.id Sales.company_id"]);
    assert_eq!(tables::unused_name("#dbo.Sales", |name| name == "dbo_Sales"), "dbo_Sales_2");
}

/// The table that `label` names has these fields now.
fn verified(report: &Report, label: &str, fields: &[&str]) -> Relocation {
    let old = placed_tables(report).into_iter().find(|it| it.label == label).unwrap();
    Relocation::new(report, old, table("orders", fields))
}

#[test]
fn used_fields_are_mapped_when_a_table_changes() {
    let mut report = in_use();
    let mut moved = verified(&report, "orders", &["id", "CompanyID", "town", "clerk_id"]);
    let offered: Vec<_> = moved.mapping.iter().map(|it| (&*it.old, it.new.as_deref())).collect();
    assert_eq!(offered, [("company_id", Some("CompanyID")), ("city", None), ("seller_id", None)]);
    assert_eq!(
        moved.differences(),
        ["New: CompanyID, town, clerk_id.", "Gone: company_id, city, seller_id."]
    );
    moved.mapping[1].new = Some("town".into());
    moved.apply(&mut report);
    assert_eq!(links(&report)[0], "companies.id orders.CompanyID");
    assert!(report.record_selection.unwrap().text.starts_with("{orders.town}"));
}

#[test]
fn a_link_that_was_left_unmapped_is_offered_again() {
    let mut report = in_use();
    let now = ["id", "firm_id", "city", "seller_id"];
    verified(&report, "orders", &now).apply(&mut report);
    let mut again = verified(&report, "orders", &now);
    assert_eq!(again.differences(), ["Gone: company_id."]);
    again.mapping[0].new = Some("firm_id".into());
    again.apply(&mut report);
    assert_eq!(links(&report)[0], "companies.id orders.firm_id");
    assert!(verified(&report, "orders", &now).differences().is_empty());
}

#[test]
fn a_subreports_table_is_verified_and_moves_with_its_twin() {
    let mut editor = Editor::new(in_use());
    let subreport = Subreport { name: "France".into(), report: in_use(), ..Subreport::default() };
    editor.insert_subreport(SubreportChoice { subreport, links: Vec::new() }).unwrap();
    let mut report = Report::clone(editor.report());
    let renamed = ["id", "company_id", "CITY_", "seller_id"];
    assert_eq!(
        verified(&report, "orders, in France", &renamed).differences(),
        ["New: CITY_.", "Gone: city."]
    );

    let own = verified(&report, "orders", &renamed).old;
    let file = TableDef { source: Source::file("orders.csv"), ..table("any", &renamed) };
    Relocation::with_twins(&report, &own, &file).iter().for_each(|it| it.apply(&mut report));
    for part in report.with_subreports() {
        assert_eq!(part.table("orders").unwrap().source, file.source);
        assert!(part.record_selection.as_ref().unwrap().text.starts_with("{orders.CITY_}"));
    }
}

#[test]
fn a_table_is_found_on_another_connection_however_it_is_spelt() {
    let found = |name: &str, offered: &[(&str, &str)]| {
        let offered: Vec<_> =
            offered.iter().map(|(schema, name)| (Some((*schema).into()), (*name).into())).collect();
        let Source::Table { schema, name, .. } = moved(&table(name, &[]).source, "new", &offered)
        else {
            panic!("no table")
        };
        format!("{}.{name}", schema.unwrap_or_default())
    };
    assert_eq!(found("Customer", &[("public", "customer")]), "public.customer");
    assert_eq!(
        found("Orders Detail", &[("dbo", "orders_detail"), ("dbo", "orders")]),
        "dbo.orders_detail"
    );
    assert_eq!(found("Customer", &[("a", "customer"), ("a", "Customer")]), "a.Customer");
    assert_eq!(found("Customer", &[("a", "customer"), ("b", "customer")]), ".Customer");
}

#[test]
fn names_link_every_part_of_a_shared_key() {
    let linked = |first: TableDef, second: TableDef| {
        let mut report = Report { tables: vec![first, second], ..blank_report() };
        linking::by_names(&mut report, Likeness::SameCode);
        Vec::from_iter(report.links[0].on.iter().map(|pair| pair.to.clone()))
    };
    let shared = ["store_id", "item_id", "month", "note"];
    assert_eq!(linked(table("sales", &shared), table("targets", &shared)), shared[..3]);
    // An order's seller need not be its customer's.
    let own = ["customer_id", "seller_id"];
    assert_eq!(linked(table("orders", &own), table("customers", &own)), ["customer_id"]);
    let mut keyed = table("customers", &own);
    keyed.source.set_key(own.map(String::from).into());
    assert_eq!(linked(table("orders", &own), keyed), own);
}

#[test]
fn a_table_is_in_a_second_database_only_beside_one_that_is_not() {
    let archived = |name: &str| {
        let mut table = table(name, &[]);
        if let Source::Table { database, .. } = &mut table.source {
            *database = Some("Archive".into());
        }
        table
    };
    let is_second = |other: TableDef| {
        let report = Report { tables: vec![archived("orders"), other], ..Report::default() };
        beryl_editor::relocation::is_in_second_database(&report, &report.tables[0].source)
    };
    assert!(is_second(table("customers", &[])));
    assert!(!is_second(archived("customers")));
}

//! Whose rights a run has after someone else saves its report, and who is told why it fails.

use serde_json::{Value, json};

use crate::harness::*;
use crate::office::*;

on_both_stores!(
    a_save_by_someone_whom_a_rule_binds_narrows_nobody_elses_run,
    a_save_by_someone_without_the_connection_stops_links_only_if_it_reads_more,
    a_cause_that_quotes_values_is_for_those_who_may_read_them,
);

const ALL: [&str; 5] = ["Alder", "Birch", "Cedar", "Dogwood", "Elm"];

fn retitled(report: &Value) -> Value {
    with(report, json!({ "properties": { "title": "Autumn" } }))
}

/// Gives a report on a universe that shows `user` only France.
fn on_universe(office: &Office, user: &Client) -> Value {
    let french = office.ada.post("groups", json!({ "name": "French", "members": [user.id] }));
    let fields =
        json!([{ "name": "customer", "type": "string" }, { "name": "amount", "type": "number" }]);
    let object = |field: &Value| json!({ "field": field, "sql": format!("{{orders.{}}}", text(&field["name"])) });
    let universe = json!({
        "connection": "Shop",
        "tables": [table("orders")],
        "classes": [{ "name": "Orders", "objects": [object(&fields[0]), object(&fields[1])] }],
        "row_rules": [{ "group": french["id"], "table": "orders", "sql": "{orders.country} = 'France'" }],
    });
    office
        .ada
        .post("items?folder=repository&name=Sales&kind=universe", json!({ "universe": universe }));
    let query = json!({ "parts": [{ "results": ["customer", "amount"] }] });
    let source = json!({ "universe": { "connection": "universe:Sales", "query": query } });
    let tables = json!([{ "name": "orders", "source": source, "fields": fields }]);
    orders(json!({ "tables": tables, "links": [], "details": line(&["{orders.amount}"]) }))
}

/// Saves the report with the rows that the universe gives `by`, as the designer does. Gives its
/// plan.
fn save_with_rows(by: &Client, item: &str, report: &Value) -> (beryl_query::Plan, Value) {
    let report = beryl_model::Report::from_json(report.to_string().as_bytes()).unwrap();
    let now =
        beryl_formula::Surroundings::at(beryl_value::Date::from_ymd(2024, 3, 1).unwrap().into());
    let plan = beryl_engine::plan(&report.clone().into(), &now).unwrap();
    let rows = by.call("POST", "connections/universe:Sales/rows", json!(plan.fetches[0].query));
    let mut data = Default::default();
    beryl_query::load(&mut data, &plan.fetches, &rows.body).unwrap();
    let path = format!("{item}/content?base={}", by.get(item)["version"]);
    (plan, by.try_send("PUT", &path, &beryl_data::pack(&report, &data).unwrap()).unwrap().json())
}

fn a_save_by_someone_whom_a_rule_binds_narrows_nobody_elses_run(store: Store) {
    let office = Office::new(store);
    let ada = &office.ada;
    let bo = office.add_user("Bo", "edit");
    let vi = office.add_user("Vi", "view");
    let report = on_universe(&office, &bo);
    let item = office.add(&report);
    let hers = add_schedule(ada, &item, json!({ "mail_to": ["ada@example.com"] }));
    let his = add_schedule(&bo, &item, json!({ "name": "France" }));
    let visitor = office.share(&item, json!({ "is_live": true }));
    let printed = |by: &Client, schedule: &str| {
        customers_in(&office.run_now(by, schedule).files.concat().concat())
    };

    let (plan, saved) = save_with_rows(&bo, &item, &retitled(&report));
    assert_eq!(saved["warnings"], json!([]));
    assert_eq!(printed(ada, &hers), ALL);
    assert_eq!(printed(&bo, &his), ["Elm"]);
    assert_eq!(customers_in(&saved_text(&visitor.excerpt(json!({})))), ALL);

    // His saved rows are not passed off as all, even from a version that Ada restores.
    for _ in 0..2 {
        let (_, data) =
            beryl_data::unpack(&ada.ask("GET", &format!("{item}/content")).body).unwrap();
        assert!(beryl_query::staleness(&plan, &data).unwrap().contains("fewer rows"));
        assert_eq!(ada.get(&format!("{item}/admission"))["is_live"], true);
        assert!(
            text(&vi.get(&format!("{item}/admission"))["notice"]).contains("only some of its rows")
        );
        assert!(
            ada.post(&format!("{item}/exposure"), json!({}))["warnings"]
                .to_string()
                .contains("only some of its rows")
        );
        ada.post(&format!("{item}/versions/2/restore"), Value::Null);
    }

    let selecting = with(&report, json!({ "record_selection": { "text": "{orders.amount} > 0" } }));
    let warning = text(&save(&bo, &item, &selecting)["warnings"][0]);
    assert!(
        warning.starts_with("This version stops Ada's live links and Ada's schedule “Monthly”."),
        "{warning}"
    );
    assert!(
        ada.get(&format!("{item}/versions"))[0]["changes"]
            .as_array()
            .unwrap()
            .contains(&warning.into())
    );
    let run = office.run_now(ada, &hers);
    assert!(
        run.state == "failed"
            && run.mail.is_empty()
            && run.note.contains("shows Bo fewer rows than Ada"),
        "{}",
        run.note
    );
    visitor.excerpt(json!({})).refusal(424);
    assert_eq!(printed(&bo, &his), ["Elm"]);
    assert_eq!(
        customers_in(&saved_text(&ada.call(
            "POST",
            &format!("{item}/excerpt"),
            json!({ "is_live": true })
        ))),
        ALL
    );

    save(ada, &item, &selecting);
    assert_eq!(printed(ada, &hers), ALL);
}

fn a_save_by_someone_without_the_connection_stops_links_only_if_it_reads_more(store: Store) {
    let office = Office::new(store);
    let ada = &office.ada;
    let ed = office.add_user("Ed", "edit");
    let formula = |text: &str| json!([{ "name": "To", "formula": { "text": text } }]);
    let report = orders(
        json!({ "formulas": formula("{orders.mail}"), "record_selection": { "text": "{orders.amount} > 25" } }),
    );
    let item = office.add(&report);
    let visitor = office.share(&item, json!({ "is_live": true }));

    let restyled = with(
        &retitled(&report),
        json!({ "page_header": line(&["Statement", "{orders.customer}"]) }),
    );
    assert_eq!(save(&ed, &item, &restyled)["warnings"], json!([]));
    assert_eq!(customers_in(&saved_text(&visitor.excerpt(json!({})))), ALL[..4]);

    let command = json!({ "command": { "connection": "Shop", "sql": "SELECT * FROM orders" } });
    for change in [
        json!({ "page_header": line(&["{orders.note}"]) }),
        json!({ "record_selection": null }),
        json!({ "formulas": formula("{orders.note}") }),
        json!({ "page_footer": subreport("contacts", &["{contacts.email}"], None) }),
        json!({ "tables": [with(&table("orders"), json!({ "source": command })), table("contacts")] }),
    ] {
        let warning = text(&save(&ed, &item, &with(&report, change))["warnings"][0]);
        assert!(
            warning.contains("stops Ada's live links")
                && warning.contains("Ed may not use the connection Shop")
        );
        visitor.excerpt(json!({})).refusal(424);
        save(&ed, &item, &report);
        visitor.excerpt(json!({})).refusal(424);
        save(ada, &item, &report);
        visitor.excerpt(json!({})).json();
    }

    ada.call("PUT", "connections/Shop/holders", json!([ed.id])).json();
    let warnings =
        save(&ed, &item, &with(&report, json!({ "record_selection": null })))["warnings"].take();
    assert_eq!(warnings, json!(["This version may change the rows of Ada's live links."]));
}

fn a_cause_that_quotes_values_is_for_those_who_may_read_them(store: Store) {
    let office = Office::new(store);
    let ada = &office.ada;
    let ed = office.add_user("Ed", "edit");
    let re = office.add_user("Re", "refresh");
    office.sql("UPDATE orders SET note = '1'");
    let item = office
        .add(&orders(json!({ "record_selection": { "text": "ToNumber({orders.note}) = 1" } })));
    let live = json!({ "is_live": true });
    let visitor = office.share(&item, live.clone());
    let schedule = add_schedule(&ed, &item, json!({ "bursts": true }));
    office.sql("UPDATE orders SET note = 'is suing' WHERE customer = 'Birch'");
    assert!(!visitor.excerpt(json!({})).refusal(424).contains("suing"));
    office.run_now(&ed, &schedule);

    let refresh =
        |by: &Client| by.call("POST", &format!("{item}/excerpt"), live.clone()).refusal(424);
    let causes = |by: &Client| {
        [
            refresh(by),
            by.call("POST", &format!("{item}/exposure"), json!({ "terms": live })).refusal(422),
            by.call("POST", &format!("{item}/burst"), json!({})).refusal(422),
            text(&by.get(&format!("{item}/links"))[0]["failure"]),
            text(&by.get(&format!("{schedule}/instances"))[0]["note"]),
        ]
    };
    assert!(causes(ada).iter().all(|cause| cause.contains("is suing")), "{:?}", causes(ada));
    for cause in causes(&ed).into_iter().chain([refresh(&re)]) {
        assert!(
            !cause.contains("suing") && cause.contains("may use the report's connections"),
            "{cause}"
        );
    }
    // A version that needs no connection does not unlock what an earlier one read.
    save(&ed, &item, &report("Empty"));
    assert!(!ed.get(&format!("{schedule}/instances")).to_string().contains("suing"));
}

#[test]
fn the_rows_of_a_saved_file_are_part_of_what_a_report_reads() {
    let office = Office::new(Store::sqlite());
    let ed = office.add_user("Ed", "edit");
    let item = office.add(&with_contacts_file());
    let schedule = add_schedule(&office.ada, &item, burst_to("{contacts.email}"));
    let obstacle =
        || text(&office.ada.get(&format!("{item}/schedules"))["schedules"][0]["obstacle"]);
    assert!(obstacle().contains("saved without the rows of contacts"));

    let contacts = [("Alder", "ann@example.com")];
    save_with_contacts(&office.ada, &item, &contacts);
    assert_eq!(save_with_contacts(&ed, &item, &contacts)["warnings"], json!([]));
    assert_eq!(office.run_now(&office.ada, &schedule).mail[0].to, ["ann@example.com"]);

    let saved = save_with_contacts(&ed, &item, &[("Alder", "ed@example.com")]);
    assert!(text(&saved["warnings"][0]).starts_with("This version stops Ada's schedule"));
    assert_eq!(office.run_now(&office.ada, &schedule).mail, []);

    save_with_contacts(&office.ada, &item, &contacts);
    let restored = ed.post(&format!("{item}/versions/4/restore"), Value::Null);
    assert_eq!((&restored["version"], &restored["warnings"]), (&json!(6), &saved["warnings"]));
}

#[test]
fn wording_is_looks_unless_it_selects_records() {
    let office = Office::new(Store::sqlite());
    let ed = office.add_user("Ed", "edit");
    let parameters = |prompt: &str| json!([{ "name": "P", "type": "string", "optional": true, "prompt": prompt }]);
    let heading = json!([{ "name": "Heading", "formula": { "text": "UpperCase(ReportTitle) & {orders.customer}" } }]);
    for (selection, warnings) in [("", 0), ("{orders.country} <> ReportTitle", 1)] {
        let report = orders(json!({
            "parameters": parameters("Which?"),
            "formulas": heading,
            "page_header": line(&["{@Heading}"]),
            "record_selection": { "text": selection },
        }));
        let item = office.add(&report);
        office.share(&item, json!({ "is_live": true }));
        let saved = save(
            &ed,
            &item,
            &with(&retitled(&report), json!({ "parameters": parameters("Which one?") })),
        );
        assert_eq!(saved["warnings"].as_array().unwrap().len(), warnings);
    }
}

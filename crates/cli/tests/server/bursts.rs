//! Who gets which file of a burst, and what is in it.

use serde_json::{Value, json};

use crate::harness::*;
use crate::office::*;

const ALDER: &str = "Alder 150.00 / Saddle 100.00 / Bell 50.00 / All 150.00";
const BIRCH: &str = "Birch 900.00 / Tandem 900.00 / All 900.00";
const CEDAR: &str = "Cedar 400.00 / Frame 400.00 / All 400.00";
const DOGWOOD: &str = "Dogwood 30.00 / Pump 30.00 / All 30.00";
const ELM: &str = "Elm 20.00 / Lamp 20.00 / All 20.00";

fn to(address: &str, file: &str) -> String {
    format!("{address}: {file}")
}

fn each_their_own() -> [String; 5] {
    [
        to("alder", ALDER),
        to("birch", BIRCH),
        to("cedar", CEDAR),
        to("dogwood", DOGWOOD),
        to("elm", ELM),
    ]
}

fn accepting(office: &Office, item: &str, settings: &Value) -> Value {
    let plan = office.ada.post(&format!("{item}/burst"), settings.clone());
    with(settings, json!({ "accepted_risks": each(&plan["risks"], "id") }))
}

#[test]
fn a_group_of_several_customers_goes_to_none_of_them() {
    let office = Office::new(Store::sqlite());
    let sorts = json!([{ "field": "Sum({orders.amount}, group 1)", "direction": "descending" }]);
    let top = json!({ "sorts": sorts, "top": { "n": 2, "others": "Others" } });
    let named = |name: &str| json!({ "name": name, "condition": { "text": format!("{{orders.customer}} = '{name}'") } });
    let specified =
        json!({ "groups": [named("Birch"), named("Cedar")], "others": { "together": "Others" } });
    for order in [top, json!({ "order": { "specified": specified } })] {
        let item = office.add(&orders(json!({ "groups": group("{orders.customer}", order) })));
        let run = office.run(&item, accepting(&office, &item, &burst_to("{orders.mail}")));
        assert_eq!(run.sent(), [to("birch", BIRCH), to("cedar", CEDAR)]);
        assert_eq!(run.state, "failed");
        assert!(
            run.note.starts_with("Sent 2 of 3 messages.\nOthers holds records with different"),
            "{}",
            run.note
        );
        assert_eq!(
            run.files[2],
            [
                "Others 200.00",
                "Saddle 100.00",
                "Bell 50.00",
                "Pump 30.00",
                "Lamp 20.00",
                "All 200.00"
            ]
        );
    }
}

#[test]
fn a_group_whose_records_have_different_addresses_waits_for_its_owner() {
    let office = Office::new(Store::sqlite());
    let item = office.add(&orders(json!({ "groups": group("{orders.country}", json!({})) })));
    let settings = burst_to("{orders.mail}");
    let run = office.run(&item, settings.clone());
    assert_eq!(run.sent(), ["elm: France 20.00 / Lamp 20.00 / All 20.00"]);
    assert!(run.note.contains("Chile holds") && run.note.contains("Peru holds"), "{}", run.note);

    let run = office.run(&item, accepting(&office, &item, &settings));
    assert_eq!(run.state, "done");
    assert_eq!(
        run.sent()[1],
        "birch, dogwood: Chile 930.00 / Tandem 900.00 / Pump 30.00 / All 930.00"
    );
}

#[test]
fn a_subreport_with_other_groups_records_stops_the_mail_until_it_is_accepted() {
    let office = Office::new(Store::sqlite());
    let footer = |fields: &[&str], link| {
        orders(json!({ "report_footer": subreport("orders", fields, link) }))
    };
    let settings = burst_to("{orders.mail}");
    let linked =
        office.run(&office.add(&footer(&["{orders.note}"], Some("customer"))), settings.clone());
    assert_eq!(
        (&*linked.state, &*linked.sent()[1]),
        ("done", "birch: Birch 900.00 / Tandem 900.00 / is suing")
    );

    for (link, cause) in
        [(Some("country"), "has no link that keeps it to one group"), (None, "is not linked")]
    {
        let item = office.add(&footer(&["{orders.amount}"], link));
        let run = office.run(&item, with(&settings, json!({ "mail_to": ["boss@example.com"] })));
        assert_eq!((&*run.state, run.mail.len(), run.files.len()), ("failed", 0, 5));
        assert!(
            run.note.starts_with("Nothing was sent.") && run.note.contains(cause),
            "{}",
            run.note
        );

        let schedule = add_schedule(&office.ada, &item, accepting(&office, &item, &settings));
        assert_eq!(office.run_now(&office.ada, &schedule).note, "Sent 5 messages.");
        save(&office.ada, &item, &footer(&["{orders.amount}", "{orders.note}"], link));
        assert_eq!(
            office.run_now(&office.ada, &schedule).mail,
            [],
            "what was accepted was another subreport"
        );
    }
}

#[test]
fn a_subreport_may_share_records_among_the_groups_of_one_recipient() {
    let office = Office::new(Store::sqlite());
    let footer = subreport("contacts", &["{contacts.remark}"], Some("customer"));
    let item = office.add(&orders(
        json!({ "groups": group("{orders.item}", json!({})), "report_footer": footer }),
    ));
    let run = office.run(&item, burst_to("{orders.mail}"));
    assert_eq!(run.note, "Sent 6 messages.");
    assert_eq!(run.sent()[0], "alder: Bell 50.00 / Bell 50.00 / buyer / clerk");
}

#[test]
fn addresses_from_another_table_change_no_figure() {
    let office = Office::new(Store::sqlite());
    let expected = [to("al, ann", ALDER), to("bea", BIRCH), to("cy", CEDAR), to("di", DOGWOOD)];
    let formulas = json!([{ "name": "To", "formula": { "text": "Trim({contacts.email})" } }]);
    let mirrored = json!([{ "from": "contacts", "to": "orders", "on": [{ "from": "customer", "to": "customer" }] }]);
    for (links, field) in [(by_customer(), "{contacts.email}"), (mirrored, "{@To}")] {
        let run = office.run(
            &office.add(&orders(json!({ "links": links, "formulas": formulas }))),
            burst_to(field),
        );
        assert_eq!(run.sent(), expected);
        assert_eq!(
            (&*run.state, &*run.note),
            ("failed", "Sent 4 of 5 messages.\nElm has no address.")
        );
        assert_eq!(run.files[4].join(" / "), ELM);
    }

    let item = office.add(&orders(json!({})));
    let schedule = add_schedule(&office.ada, &item, burst_to("{contacts.email}"));
    save(&office.ada, &item, &orders(json!({ "links": [] })));
    let run = office.run_now(&office.ada, &schedule);
    assert!(run.mail.is_empty() && run.note.contains("contacts is not linked"), "{}", run.note);
    let refusal = office
        .ada
        .call("POST", &format!("{item}/schedules"), burst_to("{contacts.email}"))
        .refusal(422);
    assert!(refusal.contains("contacts is not linked"));
}

#[test]
fn addresses_are_found_in_saved_files_too() {
    use beryl_data::{Column, SavedData, Table};
    let office = Office::new(Store::sqlite());
    let texts = |name: &str, all: &[&str]| {
        (
            name.to_owned(),
            Column::from_values(beryl_value::Kind::String, all.iter().map(|it| (*it).into())),
        )
    };
    let amounts =
        Column::from_values(beryl_value::Kind::Number, [100.0, 50.0, 20.0].map(Into::into));
    let mut data = SavedData::default();
    let items = texts("item", &["Saddle", "Bell", "Lamp"]);
    data.insert(
        "orders",
        Table::new([
            texts("customer", &["Alder", "Alder", "Elm"]),
            items,
            ("amount".into(), amounts),
        ]),
    );
    let emails =
        texts("email", &["ann@example.com; \"Al, Jr\" <al@example.com>", "ann@example.com"]);
    data.insert("contacts", Table::new([texts("customer", &["Alder", "ALDER"]), emails]));
    let file = |name: &str| {
        with(&table(name), json!({ "source": { "file": { "path": format!("{name}.csv") } } }))
    };
    let report = orders(json!({ "tables": [file("orders"), file("contacts")] }));
    let package = beryl_data::pack(
        &beryl_model::Report::from_json(report.to_string().as_bytes()).unwrap(),
        &data,
    );
    let item = office
        .ada
        .try_send("POST", "items?folder=public&name=Files", &package.unwrap())
        .unwrap()
        .json();

    let run = office.run(&format!("items/{}", text(&item["id"])), burst_to("{contacts.email}"));
    assert_eq!(
        (run.sent(), &*run.note),
        (vec![to("al, ann", ALDER)], "Sent 1 of 2 messages.\nElm has no address.")
    );
}

#[test]
fn an_address_splits_no_distinct_record_and_needs_no_subtotal() {
    let office = Office::new(Store::sqlite());
    office.sql("INSERT INTO orders SELECT * FROM orders WHERE item = 'Bell'");
    let item = office.add(&orders(json!({ "options": { "select_distinct": true } })));
    assert_eq!(office.run(&item, burst_to("{orders.mail}")).sent(), each_their_own());
    office.sql("UPDATE orders SET mail = 'other@example.com' WHERE rowid = 7");
    let run = office.run(&item, burst_to("{orders.mail}"));
    assert!(run.mail.is_empty() && run.note.contains("selects distinct records"), "{}", run.note);

    office.sql("DELETE FROM orders WHERE rowid = 7");
    let details = json!({ "sections": [{ "height": 0, "format": { "suppress": true } }] });
    let item =
        office.add(&orders(json!({ "options": { "group_on_server": true }, "details": details })));
    assert_eq!(
        office.run(&item, burst_to("{orders.mail}")).sent()[0],
        "alder: Alder 150.00 / All 150.00"
    );
    assert_eq!(
        office.run(&item, json!({ "bursts": true })).files[0],
        ["Alder 150.00", "All 150.00"]
    );
}

#[test]
fn the_whole_run_decides_a_group_selection() {
    let office = Office::new(Store::sqlite());
    let small = "Sum({orders.amount}, {orders.customer}) < 0.2 * Sum({orders.amount})";
    let run = office.run(
        &office.add(&orders(json!({ "group_selection": { "text": small } }))),
        burst_to("{orders.mail}"),
    );
    assert_eq!(run.sent(), [to("alder", ALDER), to("dogwood", DOGWOOD), to("elm", ELM)]);
    assert_eq!(run.state, "done");

    let large =
        json!({ "group_selection": { "text": "{orders.amount} > 0.05 * Sum({orders.amount})" } });
    let run = office.run(&office.add(&orders(large)), burst_to("{orders.mail}"));
    assert_eq!(run.sent()[0], "alder: Alder 150.00 / Saddle 100.00 / All 150.00");
}

#[test]
fn cross_tabs_running_totals_and_variables_are_each_files_own() {
    let office = Office::new(Store::sqlite());
    let summaries = json!([{ "value": { "field": "Sum({orders.amount})" } }]);
    let header = holding(
        json!({ "cross_tab": { "rows": [{ "field": "{orders.item}" }], "summaries": summaries } }),
    );
    let formula = |name: &str, text: &str| json!({ "name": name, "formula": { "text": text } });
    let report = orders(json!({
        "report_header": header,
        "formulas": [
            formula("Keep", "StringVar last := {orders.item}; last"),
            formula("Last", "WhilePrintingRecords; StringVar last; last"),
        ],
        "running_totals": [{ "name": "So far", "summary": "Sum({orders.amount})" }],
        "details": line(&["{@Keep}", "{#So far}"]),
        "report_footer": line(&["{@Last}"]),
    }));
    let run = office.run(&office.add(&report), burst_to("{orders.mail}"));
    assert_eq!(run.note, "Sent 5 messages.");
    let cedar = run.files[2].join(" / ");
    assert!(cedar.ends_with("Cedar 400.00 / Frame 400.00 / Frame"), "{cedar}");
    assert_eq!(cedar.matches("Frame").count(), 3, "{cedar}");
    assert!(
        !["Saddle", "Bell", "Tandem", "Pump", "Lamp"].iter().any(|other| cedar.contains(other)),
        "{cedar}"
    );
}

#[test]
fn figures_that_other_groups_take_part_in_are_the_previews_and_need_accepting() {
    let office = Office::new(Store::sqlite());
    let counter = json!([{ "name": "N", "formula": { "text": "WhileReadingRecords; NumberVar n := n + 1; n" } }]);
    let numbered =
        orders(json!({ "formulas": counter, "details": line(&["{orders.item}", "{@N}"]) }));
    let header = line(&["{orders.customer}", "Sum({orders.amount}, group 1, hierarchy)"]);
    let nested = group(
        "{orders.customer}",
        json!({ "hierarchy": { "parent": "{orders.boss}" }, "header": header }),
    );
    for (report, risk, alder) in [
        (
            numbered,
            "{@N} carries variables",
            "alder: Alder 150.00 / Saddle 1.00 / Bell 3.00 / All 150.00",
        ),
        (
            orders(json!({ "groups": nested })),
            "across the hierarchy",
            "alder: Alder 1,450.00 / Saddle 100.00 / Bell 50.00 / All 150.00",
        ),
    ] {
        let item = office.add(&report);
        let run = office.run(&item, burst_to("{orders.mail}"));
        assert!(run.mail.is_empty() && run.note.contains(risk), "{}", run.note);
        assert_eq!(
            office.run(&item, accepting(&office, &item, &burst_to("{orders.mail}"))).sent()[0],
            alder
        );
    }

    let share = line(&["Sum({orders.amount}, group 1, percent of total)"]);
    let item = office
        .add(&orders(json!({ "groups": group("{orders.customer}", json!({ "footer": share })) })));
    assert!(
        office
            .run(&item, burst_to("{orders.mail}"))
            .note
            .contains("% Sum of amount comes from a grand total")
    );
}

#[test]
fn an_editor_without_the_connection_reads_no_further_field() {
    let office = Office::new(Store::sqlite());
    let ed = office.add_user("Ed", "edit");
    let item = office.add(&orders(json!({
        "sql_expressions": [{ "field": { "name": "Secret", "type": "string" }, "sql": "{orders.note}" }],
        "formulas": [{ "name": "Sly", "formula": { "text": "{orders.margin} & '@example.com'" } }],
    })));
    for field in ["{orders.note}", "{orders.margin}", "{%Secret}", "{@Sly}", "{contacts.email}"] {
        for route in ["schedules", "burst"] {
            let refusal = ed.call("POST", &format!("{item}/{route}"), burst_to(field)).refusal(422);
            assert!(refusal.contains("Ed may not use its connections"), "{refusal}");
        }
        let paused = add_schedule(&ed, &item, with(&burst_to(field), json!({ "is_paused": true })));
        let run = office.run_now(&ed, &paused);
        assert!(
            run.mail.is_empty() && run.files.is_empty() && run.note.contains("Ed may not use"),
            "{}",
            run.note
        );
    }

    // Nor does he read it in the note of someone who may.
    for field in ["{orders.note}", "{%Secret}"] {
        let run = office.run_now(&ed, &add_schedule(&office.ada, &item, burst_to(field)));
        assert!(
            run.note.contains("Birch has a value that is no e-mail address.")
                && !run.note.contains("suing")
        );
    }
    office.sql("UPDATE orders SET mail = 'nobody@example.com' WHERE customer = 'Elm'");
    let schedule = add_schedule(&office.ada, &item, burst_to("{orders.mail}"));
    assert!(!office.run_now(&ed, &schedule).note.contains("nobody"));
    assert!(
        text(&office.ada.get(&format!("{schedule}/instances"))[0]["note"])
            .contains("No such user as nobody")
    );
}

#[test]
fn the_plan_says_who_gets_what_and_gives_any_file_without_sending_it() {
    let office = Office::new(Store::sqlite());
    let item = office.add(&orders(json!({})));
    let settings = burst_to("{contacts.email}");
    let plan = office.ada.post(&format!("{item}/burst"), settings.clone());
    let alder = json!({ "group": "Alder", "records": 2, "addresses": ["al@example.com", "ann@example.com"], "obstacle": "" });
    let elm =
        json!({ "group": "Elm", "records": 1, "addresses": [], "obstacle": "Elm has no address." });
    assert_eq!([&plan["files"][0], &plan["files"][4], &plan["risks"]], [&alder, &elm, &json!([])]);

    let sample = json!({ "schedule": settings, "number": 1, "group": "Birch" });
    let open = || office.ada.call("POST", &format!("{item}/burst/file"), sample.clone());
    assert_eq!(lines(&open().body).join(" / "), BIRCH);
    office.sql("DELETE FROM orders WHERE customer = 'Alder'");
    open().refusal(409);
    assert_eq!(office.ada.get(&format!("{item}/schedules"))["schedules"], json!([]));
    assert_eq!(office.run(&item, json!({})).mail, []);
}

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
    let named = |name: &str| {
        json!({
            "name": name, "condition": { "text": format!("{{orders.customer}} = '{name}'") },
        })
    };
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
fn addresses_are_found_in_a_saved_file_too() {
    let office = Office::new(Store::sqlite());
    let item = office.add(&with_contacts_file());
    let contacts =
        [("Alder", "ann@example.com; \"Al, Jr\" <al@example.com>"), ("ALDER", "ann@example.com")];
    save_with_contacts(&office.ada, &item, &contacts);
    let run = office.run(&item, burst_to("{contacts.email}"));
    assert_eq!(run.sent(), [to("al, ann", ALDER)]);
    assert!(run.note.starts_with("Sent 1 of 5 messages.\nBirch has no address."), "{}", run.note);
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
    assert!(run.note.starts_with("Sent 5 messages.\n#So far starts afresh"), "{}", run.note);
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
    let mut label = line(&["Key account"]);
    let is_small = "Sum({orders.amount}, {orders.customer}) < 0.5 * Sum({orders.amount})";
    label["sections"][0]["conditions"] = json!({ "suppress": { "text": is_small } });
    for (footer, alder, birch) in [(share, "10.00 / ", "60.00 / "), (label, "", "Key account / ")] {
        let item = office.add(&orders(
            json!({ "groups": group("{orders.customer}", json!({ "footer": footer })) }),
        ));
        let run = office.run(&item, burst_to("{orders.mail}"));
        assert!(run.mail.is_empty() && run.note.contains("use a grand total"), "{}", run.note);
        let sent = office.run(&item, accepting(&office, &item, &burst_to("{orders.mail}"))).sent();
        assert!(sent[0].ends_with(&format!("Bell 50.00 / {alder}All 150.00")), "{sent:?}");
        assert!(sent[1].ends_with(&format!("Tandem 900.00 / {birch}All 900.00")), "{sent:?}");
    }
}

#[test]
fn a_group_keeps_its_number_and_what_starts_afresh_is_named() {
    let office = Office::new(Store::sqlite());
    let formula = |name: &str, text: &str| json!({ "name": name, "formula": { "text": text } });
    let report = orders(json!({
        "formulas": [
            formula("Number", "GroupNumber"),
            formula("Count", "WhilePrintingRecords; NumberVar n := n + 1; n"),
            formula("Reset", "WhilePrintingRecords; NumberVar own := 0; own"),
            formula("Own", "WhilePrintingRecords; NumberVar own := own + {orders.amount}; own"),
        ],
        "groups": group("{orders.customer}", json!({ "header": line(&["{@Number}", "{@Count}", "{@Reset}"]) })),
        "details": line(&["{@Own}"]),
        "page_header": line(&["Sum({orders.amount}, group 1, percent of total)"]),
    }));
    let run = office.run(&office.add(&report), burst_to("{orders.mail}"));
    assert_eq!(run.files[2][1..3], ["3.00 1.00 0.00", "400.00"]);
    let afresh = "starts afresh in each file, so it differs from the preview.";
    assert_eq!(run.note, format!("Sent 5 messages.\n% Sum of amount {afresh}\n@Count {afresh}"));
}

#[test]
fn a_key_that_two_customers_share_in_part_does_not_make_them_one() {
    let office = Office::new(Store::sqlite());
    office.sql(
        "UPDATE contacts SET remark = 'Peru'; UPDATE contacts SET remark = 'Chile' WHERE \
         customer IN ('Birch', 'Dogwood')",
    );
    let on =
        json!([{ "from": "country", "to": "remark" }, { "from": "customer", "to": "customer" }]);
    let links = json!([{ "from": "orders", "to": "contacts", "on": on }]);
    let joined = json!({ "text": "{contacts.remark} <> ''" });
    for selection in [Value::Null, joined.clone()] {
        let groups = group("{orders.country}", json!({}));
        let item = office.add(&orders(
            json!({ "links": links, "groups": groups, "record_selection": selection }),
        ));
        assert_eq!(office.run(&item, burst_to("{contacts.email}")).mail, []);
    }

    // One customer's two contacts are one party, even where the selection brings their table into
    // the run.
    let run = office.run(
        &office.add(&orders(json!({ "record_selection": joined }))),
        burst_to("{contacts.email}"),
    );
    assert_eq!(run.note, "Sent 4 messages.");
    assert_eq!(run.mail[0].to, ["al@example.com", "ann@example.com"]);
}

#[test]
fn a_subreport_is_judged_by_all_that_it_reads_however_its_link_is_written() {
    let office = Office::new(Store::sqlite());
    let sent = |changes: Value| {
        let mut footer = subreport("contacts", &["{contacts.remark}"], Some("customer"));
        let inner = &mut footer["sections"][0]["objects"][0]["content"]["subreport"]["report"];
        *inner = with(inner, changes);
        office
            .run(
                &office.add(&orders(json!({ "report_footer": footer }))),
                burst_to("{orders.mail}"),
            )
            .mail
            .len()
    };
    let selecting = |text: &str| json!({ "record_selection": { "text": text } });
    assert_eq!(
        sent(
            json!({ "record_selection": { "text": "formula = {contacts.customer} = {?Key}", "syntax": "basic" } })
        ),
        5
    );
    assert_eq!(sent(selecting("UpperCase({contacts.customer}) = UpperCase(Trim({?Key}))")), 5);
    assert_eq!(sent(selecting("Left({contacts.customer}, 0) = Left({?Key}, 0)")), 0);
    assert_eq!(sent(selecting("{contacts.customer} = {?Key} Or True")), 0);

    let both = json!({ "tables": [table("contacts"), table("orders")], "details": line(&["{orders.note}"]) });
    assert_eq!(sent(with(&both, json!({ "links": by_customer() }))), 5);
    assert_eq!(sent(both), 0);
    let twins = json!({
        "tables": [table("contacts"), with(&table("contacts"), json!({ "name": "peers" }))],
        "links": [{ "from": "contacts", "to": "peers", "on": [{ "from": "remark", "to": "remark" }] }],
        "details": line(&["{peers.email}"]),
    });
    assert_eq!(sent(twins), 0);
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
    let alder = json!({
        "group": "Alder",
        "records": 2,
        "name": "Report0 - Alder.txt",
        "subject": "Monthly: Alder",
        "addresses": ["al@example.com", "ann@example.com"],
        "obstacle": "",
    });
    let elm = json!({
        "group": "Elm",
        "records": 1,
        "name": "Report0 - Elm.txt",
        "subject": "Monthly: Elm",
        "addresses": [],
        "obstacle": "Elm has no address.",
    });
    assert_eq!([&plan["files"][0], &plan["files"][4], &plan["risks"]], [&alder, &elm, &json!([])]);

    let sample = json!({ "schedule": settings, "number": 1, "group": "Birch" });
    let open = || office.ada.call("POST", &format!("{item}/burst/file"), sample.clone());
    assert_eq!(lines(&open().body).join(" / "), BIRCH);
    office.sql("DELETE FROM orders WHERE customer = 'Alder'");
    open().refusal(409);
    assert_eq!(office.ada.get(&format!("{item}/schedules"))["schedules"], json!([]));
    assert_eq!(office.run(&item, json!({})).mail, []);
}

#[test]
fn a_subreport_whose_command_takes_the_link_gives_each_reader_its_own_rows() {
    let office = Office::new(Store::sqlite());
    let mut footer = subreport("contacts", &["{contacts.remark}"], Some("customer"));
    let inner = &mut footer["sections"][0]["objects"][0]["content"]["subreport"]["report"];
    let sql = "SELECT * FROM contacts WHERE customer LIKE '{?Key}%' ORDER BY remark DESC";
    inner["tables"][0]["source"] = json!({ "command": { "connection": "Shop", "sql": sql } });
    inner["record_selection"].take();
    let item = office.add(&orders(json!({
        "report_footer": footer,
        "parameters": [{ "name": "Country", "type": "string", "default": ["Peru"] }],
        "record_selection": { "text": "{orders.country} = {?Country}" },
    })));

    // Beryl cannot tell what the SQL does with the value, so the owner must accept that.
    let settings = burst_to("{orders.mail}");
    assert_eq!(office.run(&item, settings.clone()).mail, []);
    let sent = office.run(&item, accepting(&office, &item, &settings)).sent();
    let own = [
        "alder: Alder 150.00 / Saddle 100.00 / Bell 50.00 / clerk / buyer",
        "cedar: Cedar 400.00 / Frame 400.00 / agent",
    ];
    assert_eq!(sent, own);

    let terms = json!({ "is_live": true, "fixed": { "Country": ["Chile"] } });
    let link = office.ada.post(&format!("{item}/links"), json!({ "terms": terms }));
    let seen = saved_text(&office.visit(&link).excerpt(json!({})));
    assert!(seen.contains("owner") && seen.contains("heir"), "{seen}");
    assert!(!seen.contains("clerk") && !seen.contains("Alder") && !seen.contains("LIKE"));
}

//! Fields, parameters and dates in file names, subjects and messages, and runs that are skipped.

use serde_json::{Value, json};

use crate::harness::*;
use crate::office::*;

fn formula(name: &str, text: &str) -> Value {
    json!({ "name": name, "formula": { "text": text } })
}

fn billing() -> Value {
    let formulas = [
        formula("Due", "DateAdd('d', 30, {?Day})"),
        formula("Gross", "Sum({orders.amount}, {orders.customer}) * 1.2"),
        formula("Share", "Sum({orders.amount}, {orders.customer}) / Sum({orders.amount})"),
        formula("Page", "PageNumber"),
        formula("Lines", "Count({orders.item}, {orders.customer})"),
        formula("Remarks", "Count({contacts.remark}, {orders.customer})"),
    ];
    orders(json!({
        "parameters": [{ "name": "Day", "type": "date", "default": ["2025-03-01"] }],
        "formulas": formulas,
        "details": line(&["{orders.item}", "{@Gross}"]),
        "alerts": [{ "name": "Large", "condition": { "text": "{orders.amount} > 300" }, "message": "A large order" }],
    }))
}

#[test]
fn each_message_has_its_own_groups_values_and_no_value_adds_a_header() {
    let office = Office::new(Store::sqlite());
    office.sql(
        "DELETE FROM orders WHERE customer > 'C';
        UPDATE orders SET note = 'x' || char(13, 10) || 'Bcc: spy@example.com {orders.margin}' WHERE customer = 'Birch'",
    );
    let item = office.add(&billing());
    let settings = with(
        &burst_to("{orders.mail}"),
        json!({
            "parameters": { "Day": ["2025-12-15"] },
            "file_name": "{?Day} {number:000} {ORDERS.Customer}.TXT",
            "subject": "Rechnung {orders.note}",
            "message": "Dear {contacts.remark},\n{{net}} {Sum({orders.amount}, group 1)}, gross {@Gross:0.00}, due {@Due:d MMMM yyyy}.",
        }),
    );
    let plan = office.ada.post(&format!("{item}/burst"), settings.clone());
    let run = office.run(&item, settings);
    let told: Vec<[&str; 3]> =
        run.mail.iter().map(|it| [&*it.names[0], &it.subject, &it.text]).collect();
    let expected = [
        [
            "2025-12-15 001 Alder.txt",
            "Rechnung pays late",
            "Dear buyer,\n{net} 150, gross 180.00, due 14 January 2026.",
        ],
        [
            "2025-12-15 002 Birch.txt",
            "Rechnung x  Bcc: spy@example.com {orders.margin}",
            "Dear owner,\n{net} 900, gross 1080.00, due 14 January 2026.",
        ],
    ];
    assert_eq!(told, expected);
    assert_eq!(run.mail[1].to, ["birch@example.com"]);
    assert_eq!(run.mail[1].headers["Bcc"], Value::Null);
    assert_eq!(
        run.note,
        "Sent 2 messages.\n{contacts.remark} has several values in Alder. The first record's is used."
    );
    let first = &plan["files"][0];
    assert_eq!([&first["name"], &first["subject"], &plan["message"]], expected[0]);
}

#[test]
fn a_placeholder_that_cannot_be_filled_is_refused() {
    let office = Office::new(Store::sqlite());
    let schedules = format!("{}/schedules", office.add(&billing()));
    for (settings, cause) in [
        (json!({ "subject": "Rechnung {inv.Invoice}" }), "The subject: {inv.Invoice} is no field"),
        (json!({ "message": "Hello {orders.customer" }), "The message: A { is not closed"),
        (json!({ "subject": "{orders.customer:00}" }), "takes no format"),
        (json!({ "subject": "{@Page}" }), "only known as the pages print"),
        (json!({ "subject": "{@Share}" }), "uses a grand total"),
        (json!({ "subject": "{@Remarks}" }), "{contacts.remark}, which the report does not read"),
        (json!({ "file_name": "../{group}" }), "files stay in their folder"),
        (json!({ "file_name": "/etc/{group}" }), "files stay in their folder"),
        (
            json!({ "subject": "{group}", "mail_field": null, "mail_to": ["a@example.com"] }),
            "one message",
        ),
        (
            json!({ "file_name": "{group}", "mail_field": null, "bursts": false }),
            "needs a file for each group",
        ),
        (json!({ "only_if": { "alert": "Small" } }), "no alert Small"),
    ] {
        let refusal = office
            .ada
            .call("POST", &schedules, with(&burst_to("{orders.mail}"), settings))
            .refusal(422);
        assert!(refusal.contains(cause), "{refusal}");
    }
    let ed = office.add_user("Ed", "edit");
    let prying = schedule(json!({ "bursts": true, "file_name": "{orders.margin}" }));
    assert!(
        ed.call("POST", &schedules, prying).refusal(422).contains("does not read {orders.margin}")
    );
}

#[test]
fn a_run_can_wait_for_an_alert_or_for_records() {
    let office = Office::new(Store::sqlite());
    let item = office.add(&billing());
    let on_alert = with(
        &burst_to("{orders.mail}"),
        json!({ "only_if": { "alert": "Large" }, "subject": "{alert} from {group}" }),
    );
    let subjects = |run: Run| run.mail.into_iter().map(|it| it.subject).collect::<Vec<_>>();
    assert_eq!(
        subjects(office.run(&item, on_alert.clone())),
        ["A large order from Birch", "A large order from Cedar"]
    );
    let whole = json!({ "mail_to": ["boss@example.com"], "subject": "{Sum({orders.amount})} by {@Due:yyyy-MM-dd}" });
    assert_eq!(
        subjects(office.run(&item, with(&whole, json!({ "only_if": "any_alert" })))),
        ["1500 by 2025-03-31"]
    );

    office.sql("DELETE FROM orders");
    let run = office.run(&item, on_alert);
    assert_eq!(
        (&*run.state, &*run.note),
        ("done", "The alert Large was not triggered, so there is no file.")
    );
    let run = office.run(&item, with(&whole, json!({ "only_if": "records" })));
    assert_eq!((run.files.len(), run.mail.len(), &*run.state), (0, 0, "done"));
    assert_eq!(subjects(office.run(&item, whole)), ["by 2025-03-31"]);
}

#[test]
fn a_message_is_in_the_language_that_its_file_prints_in() {
    let office = Office::new(Store::sqlite());
    office.sql("DELETE FROM orders WHERE customer > 'C'");
    let mut report = with(
        &billing(),
        json!({
            "groups": group("{orders.customer}", json!({ "locale": { "text": "If {orders.country} = 'Peru' Then 'es' Else ''" } })),
            "languages": { "translations": { "es": { "Invoice": { "text": "Factura" } }, "de": { "Invoice": { "text": "Rechnung" } } } },
        }),
    );
    report["formulas"].as_array_mut().unwrap().push(formula("Title", "Translate('Invoice')"));
    let settings =
        json!({ "locale": "de_DE", "subject": "{@Title} {?Day:MMMM} {@Gross:#,##0.00} {@Lines}" });
    let run = office.run(&office.add(&report), with(&burst_to("{orders.mail}"), settings));
    let subjects: Vec<&str> = run.mail.iter().map(|it| &*it.subject).collect();
    assert_eq!(subjects, ["Factura marzo 180,00 2", "Rechnung März 1.080,00 1"], "{}", run.note);
    assert_eq!(run.mail[1].files[0][0], "Birch 900,00");
}

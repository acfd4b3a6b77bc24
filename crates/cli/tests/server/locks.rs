//! Passwords on the PDFs of schedules and renders, as Poppler opens them.

use std::process::Command;

use serde_json::{Value, json};

use crate::harness::*;
use crate::office::*;

const SECRET: &str = "quince-medlar-77";

/// `None` if the password does not open it.
fn opened(reply: &Reply, password: &str) -> Option<Vec<String>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, &reply.body).unwrap();
    let mut command = Command::new("pdftotext");
    let output = command.args(["-upw", password]).arg(file.path()).arg("-").output().unwrap();
    output.status.success().then(|| lines(&output.stdout))
}

fn locked_by(password: Value) -> Value {
    json!({ "export": { "format": "pdf" }, "lock": { "password": password } })
}

fn items() -> Value {
    orders(json!({ "details": line(&["{orders.item}"]) }))
}

#[test]
fn each_payslip_has_its_own_password_and_one_without_is_not_sent() {
    let office = Office::new(Store::sqlite());
    office.sql(
        "DELETE FROM orders WHERE customer > 'D'; DELETE FROM contacts WHERE customer = 'Cedar'",
    );
    let item = office.add(&items());
    let settings =
        with(&burst_to("{orders.mail}"), locked_by(json!({ "formula": "{contacts.remark}" })));
    let plan = office.ada.post(&format!("{item}/burst"), settings.clone());
    let warnings = plan["warnings"].to_string();
    assert!(
        warnings.contains("no password for") && warnings.contains("more than one"),
        "{warnings}"
    );

    let run = office.run(&item, settings);
    assert_eq!((&*run.state, run.names.len()), ("failed", 1), "{}", run.note);
    assert_eq!(run.mail.iter().map(|it| &it.to[0]).collect::<Vec<_>>(), ["birch@example.com"]);
    let file = office.ada.ask("GET", &format!("{}/files/0", run.instance));
    assert!(opened(&file, "owner").unwrap().contains(&"Tandem".to_owned()));
    assert_eq!(opened(&file, ""), None);
}

#[test]
fn a_fixed_password_is_in_no_answer_and_nowhere_in_the_store() {
    let office = Office::new(Store::sqlite());
    let item = office.add(&items());
    let route = add_schedule(&office.ada, &item, locked_by(json!({ "fixed": SECRET })));
    let listed = office.ada.get(&format!("{item}/schedules"));
    let again = office.ada.call("PUT", &route, listed["schedules"][0]["schedule"].clone()).json();
    assert!(!format!("{listed}{again}").contains(SECRET));

    let run = office.run_now(&office.ada, &route);
    let file = office.ada.ask("GET", &format!("{}/files/0", run.instance));
    assert!(opened(&file, SECRET).is_some() && opened(&file, "").is_none());
    let stored = ["schedules", "instances", "events"]
        .map(|table| office.store.sql(&format!("SELECT * FROM {table}")))
        .concat();
    assert!(stored.contains("sealed") && !stored.contains(SECRET));

    let refusal = |settings: Value| {
        office.ada.call("POST", &format!("{item}/schedules"), schedule(settings)).refusal(422)
    };
    let refusals = [
        (locked_by(json!({ "formula": format!("'{SECRET}'") })), "names no field"),
        (locked_by(json!({ "formula": SECRET })), "not a formula"),
        (locked_by(json!({ "sealed": SECRET })), "Give it again"),
        (json!({ "lock": { "password": { "fixed": SECRET } } }), "only a PDF"),
    ];
    for (settings, cause) in refusals {
        let said = refusal(settings);
        assert!(said.contains(cause) && !said.contains(SECRET), "{said}");
    }
}

#[test]
fn an_application_locks_what_it_renders() {
    let office = Office::new(Store::sqlite());
    let route = format!("{}/render", office.add(&items()));
    let render = |format: &str, password: &str| {
        let export = json!({ "format": format, "lock": { "password": password } });
        office.ada.call("POST", &route, json!({ "export": export }))
    };
    let file = render("pdf", SECRET);
    assert!(opened(&file, SECRET).is_some() && opened(&file, "").is_none());
    assert!(render("xlsx", SECRET).refusal(422).contains("only a PDF"));
    assert!(render("pdf", "").refusal(422).contains("no password"));
}

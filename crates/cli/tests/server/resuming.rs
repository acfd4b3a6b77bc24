//! Runs that are cut off, that meet faults, and that go on.

use std::collections::BTreeMap;
use std::fs;

use serde_json::{Value, json};

use crate::destinations::files_in;
use crate::harness::*;
use crate::mail_server::Message;
use crate::office::*;

on_both_stores!(
    a_burst_goes_on_after_its_server_is_killed_and_sends_nothing_twice,
    one_bad_group_costs_the_others_nothing_and_can_be_mended
);

const CUSTOMERS: usize = 50;

fn resume(office: &Office, schedule: &str, run: &Run, resumption: Value) -> Run {
    office.ada.post(&format!("{}/resume", run.instance), resumption);
    office.newest_run(&office.ada, schedule)
}

fn subjects(mail: &[Message]) -> Vec<&str> {
    mail.iter().map(|message| &*message.subject).collect()
}

/// The mail server hangs on the twentieth. Gives the schedule, and the messages up to that one.
fn begin_long_burst(office: &Office, settings: Value) -> (String, Vec<Message>) {
    // The thirtieth takes so long to print that the run is sure to be making it.
    office.sql(&format!(
        "DELETE FROM orders;
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {CUSTOMERS})
        INSERT INTO orders (customer, item, amount, mail) SELECT printf('C%03d', i), 'Bell', i, printf('c%03d@example.com', i) FROM n;
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000)
        INSERT INTO orders (customer, item, amount, mail) SELECT 'C030', 'Slow', 0, 'c030@example.com' FROM n;
        UPDATE orders SET mail = 'hung@example.com' WHERE customer = 'C020'"
    ));
    let slow = "WhilePrintingRecords; Local NumberVar i; If {orders.item} = 'Slow' Then For i := 1 To 90000 Do i; ''";
    let report = orders(
        json!({ "formulas": [{ "name": "Slow", "formula": { "text": slow } }], "details": line(&["{@Slow}"]) }),
    );
    let settings = with(
        &with(&burst_to("{orders.mail}"), json!({ "subject": "{group}", "file_name": "{group}" })),
        settings,
    );
    let schedule = add_schedule(&office.ada, &office.add(&report), settings);
    office.ada.post(&format!("{schedule}/instances"), Value::Null);
    (schedule, (0..20).map(|_| office.mail.next()).collect())
}

fn a_burst_goes_on_after_its_server_is_killed_and_sends_nothing_twice(store: Store) {
    let office = Office::new(store);
    let destination = office.ada.post("destinations", json!({ "name": "Archive" }));
    let (schedule, mut mail) =
        begin_long_burst(&office, json!({ "destination": destination["id"] }));
    let Office { store, server, mail: mail_server, ada } = office;
    drop(server);
    let made: usize = store.sql("SELECT count(*) FROM instance_files").parse().unwrap();
    assert!((20..30).contains(&made), "{made}");

    let changes = "DELETE FROM orders WHERE item = 'Slow' OR customer = 'C040';
        INSERT INTO orders (customer, amount, mail) VALUES ('C000', 1, 'new@example.com')";
    sqlite(&store.folder.path().join("sqlite/shop.db"), changes);
    store.sql("UPDATE instances SET lease = 1");
    let server = serve_with_mail(&store, &mail_server, &[]);
    let office = Office { ada: ada.at(&server), store, server, mail: mail_server };
    let mut run = office.newest_run(&office.ada, &schedule);
    mail.append(&mut run.mail);

    let expected: BTreeMap<String, String> = (1..=CUSTOMERS)
        .filter(|it| *it != 40)
        .map(|it| (format!("C{it:03}"), format!("C{it:03} {it}.00")))
        .collect();
    assert_eq!(mail.len(), expected.len());
    assert_eq!(
        BTreeMap::from_iter(mail.iter().map(|it| (it.subject.clone(), it.files[0][0].clone()))),
        expected
    );
    let mut kept = files_in(&office.store.folder.path().join("deliveries"));
    kept.retain(|file| !file.starts_with('.'));
    assert_eq!(
        kept,
        expected.iter().map(|(name, line)| format!("{name}.txt: {line}")).collect::<Vec<_>>()
    );
    assert_eq!(run.state, "failed");
    for line in [
        "Made 49 of 50 files. Sent 48 of 49 messages. Put 49 files in Archive.",
        "C020: The run stopped as it was being sent. It may have gone, so it was not sent again.",
        "C040: The report no longer has this group.",
        "The report by then had 1 more group, which this run leaves out.",
    ] {
        assert!(run.note.lines().any(|it| it == line), "{}", run.note);
    }

    assert_eq!(resume(&office, &schedule, &run, json!({})).mail, []);
    let again = resume(&office, &schedule, &run, json!({ "repeats_uncertain": true }));
    assert_eq!(subjects(&again.mail), ["C020"]);
    assert_eq!(again.mail[0].headers["Message-ID"], mail[19].headers["Message-ID"]);
    assert!(again.note.contains("C020: It was sent again as asked"), "{}", again.note);
}

#[test]
fn a_run_can_be_stopped_and_one_in_a_backup_is_never_resumed() {
    let office = Office::new(Store::sqlite());
    let (schedule, _) = begin_long_burst(&office, json!({}));
    let backup = office.store.folder.path().join("backup.zip").display().to_string();
    assert!(office.store.run(&["backup", "-o", &backup]).status.success());
    let id = text(&office.ada.get(&format!("{schedule}/instances"))[0]["id"]);
    let instance = format!("{}/instances/{id}", schedule.split("/schedules").next().unwrap());
    office.ada.post(&format!("{instance}/stop"), Value::Null);
    let stopped = office.newest_run(&office.ada, &schedule);
    assert_eq!((&*stopped.state, &*stopped.note), ("failed", "Ada stopped this run."));

    office.sql("DELETE FROM orders WHERE item = 'Slow'");
    let rest = resume(&office, &schedule, &stopped, json!({}));
    assert_eq!(stopped.mail.len() + rest.mail.len(), CUSTOMERS - 20);

    let other = Store::sqlite();
    assert!(other.run(&["restore", &backup]).status.success());
    let server = serve_with_mail(&other, &office.mail, &[]);
    let ada = server.administrator();
    let restored = office.newest_run(&ada, &schedule);
    assert!(
        restored.note.contains("under way when the backup was made") && restored.mail.is_empty()
    );
    ada.call("POST", &format!("{instance}/resume"), json!({})).refusal(409);
}

fn one_bad_group_costs_the_others_nothing_and_can_be_mended(store: Store) {
    let office = Office::new(store);
    let ada = &office.ada;
    office.sql("UPDATE orders SET amount = 0 WHERE customer = 'Cedar'; UPDATE orders SET mail = NULL WHERE customer = 'Elm'");
    let rate = json!({ "name": "Rate", "formula": { "text": "WhilePrintingRecords; 1 / {orders.amount}" } });
    let item = office.add(&orders(json!({ "formulas": [rate], "details": line(&["{@Rate}"]) })));
    let settings = with(
        &burst_to("{orders.mail}"),
        json!({ "subject": "{group}", "failure_to": ["zoe@example.com"] }),
    );
    let schedule = add_schedule(ada, &item, settings);
    let run = office.run_now(ada, &schedule);
    assert_eq!(subjects(&run.mail), ["Alder", "Birch", "Dogwood", "Failed: Monthly"]);
    assert!(
        run.note.starts_with("Made 4 of 5 files. Sent 3 of 4 messages.\nCedar: "),
        "{}",
        run.note
    );
    assert!(run.note.contains("zero") && !run.mail[3].text.contains("zero"));
    assert!(run.mail[3].text.contains("Elm has no address."));
    assert_eq!(each(&ada.get("failed-runs"), "schedule"), ["Monthly"]);

    let ed = office.add_user("Ed", "edit");
    let files = format!("{}/files", run.instance);
    assert_eq!(
        ada.get(&files)[0]["deliveries"],
        json!([{ "to": "alder@example.com", "state": "done", "cause": "" }])
    );
    assert!(!["alder@", "zero"].iter().any(|word| ed.get(&files).to_string().contains(word)));
    assert_eq!(
        each(&ada.get(&format!("{files}?troubled=true&search=elm")), "name"),
        ["Report0 - Elm.txt"]
    );
    assert_eq!(ed.get("failed-runs"), json!([]));

    office.sql("UPDATE orders SET amount = 4 WHERE customer = 'Cedar'; UPDATE orders SET mail = 'elm@example.com' WHERE customer = 'Elm'");
    let mended = resume(&office, &schedule, &run, json!({}));
    assert_eq!(subjects(&mended.mail), ["Cedar", "Elm"]);
    assert_eq!((&*mended.state, mended.names.len()), ("done", 5));
    assert!(mended.note.starts_with("Sent 5 messages.\nThe run was resumed"), "{}", mended.note);
    assert_eq!(ada.get("failed-runs"), json!([]));
}

#[test]
fn a_destination_that_is_away_is_tried_again_and_then_waits_for_resume() {
    let office = Office::served_with(Store::sqlite(), &["--retry-after", "1,1"]);
    // It hangs up on whoever calls.
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    let (called, calls) = std::sync::mpsc::channel();
    std::thread::spawn(move || listener.incoming().try_for_each(|_| called.send(())));
    let away = json!({ "name": "Bank", "settings": { "kind": "sftp", "address": address, "user": "a", "host_key": "SHA256:a" } });
    let id = text(&office.ada.post("destinations", away)["id"]);
    let settings = with(&burst_to("{orders.mail}"), json!({ "destination": id }));
    let schedule = add_schedule(&office.ada, &office.add(&orders(json!({}))), settings);
    let run = office.run_now(&office.ada, &schedule);
    assert!(run.note.starts_with("Sent 5 messages. Put 0 of 5 files in Bank.\n"), "{}", run.note);
    assert_eq!(calls.try_iter().count(), 3);

    office.sql("DELETE FROM orders");
    office.ada.call("PUT", &format!("destinations/{id}"), json!({ "name": "Bank" })).json();
    let mended = resume(&office, &schedule, &run, json!({}));
    assert_eq!((&*mended.note, mended.mail.len()), ("Sent 5 messages. Put 5 files in Bank.", 0));
    assert_eq!(fs::read_dir(office.store.folder.path().join("deliveries")).unwrap().count(), 5);
}

//! Files delivered to a folder, OpenSSH, rclone's SFTP and WebDAV, and SeaweedFS.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::harness::*;
use crate::office::*;

on_both_stores!(a_folder_gets_each_file_and_nothing_leaves_it);

struct FileServer {
    script: Child,
    answers: BufReader<ChildStdout>,
    folder: PathBuf,
    destination: Value,
}

impl FileServer {
    fn start(kind: &str) -> FileServer {
        let mut command =
            Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/destination.sh"));
        let mut script =
            command.arg(kind).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut answers = BufReader::new(script.stdout.take().unwrap());
        let mut line = String::new();
        answers.read_line(&mut line).unwrap();
        let told: Value = serde_json::from_str(&line).expect("run `make setup-test`");
        FileServer {
            script,
            answers,
            folder: text(&told["files"]).into(),
            destination: told["destination"].clone(),
        }
    }

    fn files(&mut self) -> Vec<String> {
        self.script.stdin.as_ref().unwrap().write_all(b"\n").unwrap();
        self.answers.read_line(&mut String::new()).unwrap();
        files_in(&self.folder)
    }

    fn with(&self, settings: Value) -> Value {
        with(
            &self.destination,
            json!({ "settings": with(&self.destination["settings"], settings) }),
        )
    }
}

impl Drop for FileServer {
    fn drop(&mut self) {
        drop(self.script.stdin.take());
        self.script.wait().unwrap();
    }
}

/// Each as its path and its first line, in order.
pub fn files_in(folder: &Path) -> Vec<String> {
    let mut found = Vec::new();
    let mut waiting = vec![folder.to_owned()];
    while let Some(path) = waiting.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => waiting.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => {
                let name = path.strip_prefix(folder).unwrap().display();
                found.push(format!("{name}: {}", lines(&fs::read(&path).unwrap())[0]));
            }
        }
    }
    found.sort();
    found
}

fn burst_into(destination: &Value) -> Value {
    schedule(
        json!({ "bursts": true, "destination": destination["id"], "file_name": "{orders.country}/{group}" }),
    )
}

/// Gives why a wrong secret is refused.
fn deliver_twice(server: &mut FileServer) -> (Office, String) {
    let office = Office::new(Store::sqlite());
    let ada = &office.ada;
    office.sql("DELETE FROM orders WHERE customer > 'C'; UPDATE orders SET customer = 'Åse & Co #1+%20' WHERE customer = 'Birch'");
    ada.post("destination-test", server.destination.clone());
    let destination = ada.post("destinations", server.destination.clone());
    assert!(!ada.get("destinations").to_string().contains("secret"));
    let schedule = add_schedule(ada, &office.add(&orders(json!({}))), burst_into(&destination));
    for total in [900, 901] {
        office.sql(&format!("UPDATE orders SET amount = {total} WHERE item = 'Tandem'"));
        assert_eq!(office.run_now(ada, &schedule).note, "Put 2 files in Archive.");
        let expected = [
            format!("out/March 2025/Chile/Åse & Co #1+%20.txt: Åse & Co #1+%20 {total}.00"),
            "out/March 2025/Peru/Alder.txt: Alder 150.00".to_owned(),
        ];
        assert_eq!(server.files(), expected);
    }

    let elsewhere = with(
        &destination,
        json!({ "settings": server.with(json!({ "user": "other" }))["settings"] }),
    );
    assert!(
        ada.call("POST", "destination-test", elsewhere)
            .refusal(422)
            .starts_with("Enter the password")
    );
    let wrong = with(&server.destination, json!({ "secret": "a wrong one" }));
    let refusal = ada.call("POST", "destination-test", wrong).refusal(422);
    (office, refusal)
}

#[test]
fn openssh_takes_files_once_its_key_is_known() {
    let mut server = FileServer::start("openssh");
    let (office, refusal) = deliver_twice(&mut server);
    assert_eq!(refusal, "The SFTP server does not take that user with that password or key.");

    let fingerprint = text(&server.destination["settings"]["host_key"]);
    let unknown = server.with(json!({ "host_key": "" }));
    assert!(
        office
            .ada
            .call("POST", "destination-test", unknown.clone())
            .refusal(422)
            .contains(&fingerprint)
    );
    assert!(office.ada.call("POST", "destinations", unknown).refusal(422).contains("host key"));
    let impostor = with(
        &server.with(json!({ "host_key": "SHA256:another", "folder": server.folder })),
        json!({ "name": "Other" }),
    );
    let destination = office.ada.post("destinations", impostor);
    let run = office.run(&office.add(&orders(json!({}))), burst_into(&destination));
    assert!(
        run.note.starts_with("Put 0 of 2 files") && run.note.contains("not the one"),
        "{}",
        run.note
    );
    assert_eq!(server.files().len(), 2);
}

#[test]
fn an_sftp_server_takes_files_by_a_password() {
    let (_, refusal) = deliver_twice(&mut FileServer::start("sftp"));
    assert!(refusal.contains("does not take that user"), "{refusal}");
}

#[test]
fn a_webdav_server_takes_files_under_a_private_authority() {
    let mut server = FileServer::start("webdav");
    let (office, refusal) = deliver_twice(&mut server);
    assert!(refusal.contains("401"), "{refusal}");
    let untrusted =
        office.ada.call("POST", "destination-test", server.with(json!({ "certificate": "" })));
    assert!(untrusted.refusal(422).contains("certificate"));
}

#[test]
fn an_s3_bucket_takes_files() {
    let cache = std::env::var_os("XDG_CACHE_HOME")
        .map_or(std::env::home_dir().unwrap().join(".cache"), PathBuf::from);
    if !cache.join("beryl/seaweedfs").exists() {
        // The test harness would hide what a macro prints.
        writeln!(std::io::stderr(), "Skipped on S3: install micromamba.").unwrap();
        return;
    }
    let (_, refusal) = deliver_twice(&mut FileServer::start("s3"));
    assert!(refusal.contains("SignatureDoesNotMatch"), "{refusal}");
}

fn a_folder_gets_each_file_and_nothing_leaves_it(store: Store) {
    let office = Office::new(store);
    let ada = &office.ada;
    let at = |folder: &str| json!({ "name": "Print shop", "settings": { "kind": "folder", "folder": folder } });
    for folder in ["../outside", "a/../../b", "/tmp", "C:\\Windows"] {
        ada.call("POST", "destinations", at(folder)).refusal(422);
    }
    let destination = ada.post("destinations", at("print"));
    office.sql(
        "UPDATE orders SET country = '..' WHERE customer = 'Alder';
        UPDATE orders SET customer = '../../etc/x' WHERE customer = 'Birch';
        UPDATE orders SET customer = 'a:b', country = 'Peru' WHERE customer = 'Cedar';
        UPDATE orders SET customer = 'A?B', country = 'Peru' WHERE customer = 'Dogwood';
        UPDATE orders SET customer = 'nul' WHERE customer = 'Elm'",
    );
    let item = office.add(&orders(json!({})));
    let run = office.run(&item, burst_into(&destination));
    let numbered = "Some files would share a name, so they are numbered: Peru/A_B (2).txt.";
    assert_eq!(run.note, format!("Put 5 files in Print shop.\n{numbered}"));
    let expected = [
        "print/Chile/_.._etc_x.txt: ../../etc/x 900.00",
        "print/France/_nul.txt: nul 20.00",
        "print/Peru/A_B (2).txt: A?B 30.00",
        "print/Peru/a_b.txt: a:b 400.00",
        "print/_/Alder.txt: Alder 150.00",
    ];
    assert_eq!(files_in(&office.store.folder.path().join("deliveries")), expected);

    let ed = office.add_user("Ed", "edit");
    let schedules = format!("{item}/schedules");
    let settings = schedule(json!({ "destination": destination["id"] }));
    assert_eq!(ed.get(&schedules)["destinations"], json!([]));
    assert!(
        ed.call("POST", &schedules, settings.clone())
            .refusal(422)
            .starts_with("Ed may not deliver")
    );
    let route = format!("destinations/{}", text(&destination["id"]));
    ada.call("PUT", &route, with(&destination, json!({ "holders": [ed.id] }))).json();
    let schedule = add_schedule(&ed, &item, settings);
    assert_eq!(office.run_now(&ed, &schedule).note, "Put 1 file in Print shop.");
    ada.ask("DELETE", &route).json();
    assert!(office.run_now(&ed, &schedule).note.starts_with("The server has no such destination"));
}

#[test]
fn a_risk_holds_the_files_back_from_a_destination() {
    let office = Office::new(Store::sqlite());
    let destination = office.ada.post("destinations", json!({ "name": "Print shop" }));
    let item =
        office.add(&orders(json!({ "details": line(&["{orders.item}", "Sum({orders.amount})"]) })));
    let run = office.run(&item, burst_into(&destination));
    assert!(run.note.starts_with("Nothing was sent.") && run.files.len() == 5, "{}", run.note);
    assert!(!office.store.folder.path().join("deliveries").exists());
}

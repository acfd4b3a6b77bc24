//! Nothing that was acknowledged is lost: to a kill, to an upgrade, or on the way through a backup.

use std::sync::Mutex;
use std::time::Duration;

use serde_json::json;

use crate::harness::*;

on_both_stores!(
    killing_the_server_during_saves_loses_none_that_it_acknowledged,
    a_running_servers_backup_restores_into_a_running_server_of_the_other_kind,
    an_older_store_and_its_backup_are_brought_up_to_date,
);

/// Saves version after version, each titled with its number, until the server is gone or `heard`
/// says to stop.
fn stream_saves(by: &Client, id: &str, heard: impl Fn(i64) -> bool) {
    for base in by.get(&format!("items/{id}"))["version"].as_i64().unwrap().. {
        let body = report(&(base + 1).to_string()).to_string();
        let Some(reply) =
            by.try_send("PUT", &format!("items/{id}/content?base={base}"), body.as_bytes())
        else {
            return;
        };
        if !heard(reply.json()["item"]["version"].as_i64().unwrap()) {
            return;
        }
    }
}

/// Checks that each version is whole, and gives the newest.
fn newest_whole(by: &Client, id: &str) -> i64 {
    let newest = by.get(&format!("items/{id}"))["version"].as_i64().unwrap();
    assert_eq!(by.get(&format!("items/{id}/versions")).as_array().unwrap().len() as i64, newest);
    (1..=newest).for_each(|version| assert_eq!(by.title(id, version), version.to_string()));
    newest
}

fn killing_the_server_during_saves_loses_none_that_it_acknowledged(store: Store) {
    let mut server = store.serve(&[]);
    let ada = server.administrator();
    let ids = ["A", "B", "C", "D"].map(|name| ada.add_report("public", name, report("1")));
    let acknowledged = Mutex::new([1; 4]);
    for round in 0..5 {
        let by = ada.at(&server);
        let start = *acknowledged.lock().unwrap();
        std::thread::scope(|scope| {
            let savers = [0, 1, 2, 3].map(|index| {
                let by = &by;
                let id = &ids[index];
                let acknowledged = &acknowledged;
                let heard = move |version| {
                    acknowledged.lock().unwrap()[index] = version;
                    true
                };
                scope.spawn(move || stream_saves(by, id, heard))
            });
            let is_under_way =
                || acknowledged.lock().unwrap().iter().zip(start).all(|(now, was)| *now >= was + 3);
            while !is_under_way() && savers.iter().all(|saver| !saver.is_finished()) {
                std::thread::sleep(Duration::from_millis(1));
            }
            std::thread::sleep(Duration::from_millis(3 * round));
            drop(server);
        });
        server = store.serve(&[]);
        for (id, acknowledged) in ids.iter().zip(*acknowledged.lock().unwrap()) {
            // The save that was on its way may have been kept too.
            let newest = newest_whole(&ada.at(&server), id);
            assert!(
                newest == acknowledged || newest == acknowledged + 1,
                "{newest} of {acknowledged}"
            );
        }
    }
    assert!(acknowledged.lock().unwrap().iter().all(|version| *version > 15));
}

#[track_caller]
fn succeeds(store: &Store, arguments: &[&str]) {
    let output = store.run(arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[track_caller]
fn fails(store: &Store, arguments: &[&str], cause: &str) {
    let output = store.run(arguments);
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && said.contains(cause), "{said}");
}

fn a_running_servers_backup_restores_into_a_running_server_of_the_other_kind(store: Store) {
    let path = store.folder.path().join("backup.zip");
    let file = path.to_str().unwrap();
    fails(&store, &["backup", "-o", file], "--data-dir");
    assert!(!path.exists());

    let server = store.serve(&[]);
    let ada = server.administrator();
    let bo = ada.add_user("Bo");
    ada.add_shop(&store);
    ada.call("PUT", "connections/Shop/holders", json!([bo.id])).json();
    // The outer folder is made later than what it holds.
    let inner = ada.add_folder("public", "Inner");
    let outer = ada.add_folder("public", "Outer");
    ada.call("PATCH", &format!("items/{inner}"), json!({ "folder": outer })).json();
    ada.grant(&outer, false, &[(&bo.id, "edit")]);
    let id = bo.add_report(&inner, "Sales", report("1"));
    stream_saves(&bo, &id, |version| version < 3);
    std::thread::scope(|scope| {
        let backup = scope.spawn(|| succeeds(&store, &["backup", "-o", file]));
        stream_saves(&bo, &id, |_| !backup.is_finished());
    });
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o077, 0);

    let other = if store.url.is_some() { Store::sqlite() } else { Store::postgres() };
    let second = other.serve(&[]);
    let theirs = second.administrator();
    theirs.add_shop(&other);
    theirs.add_folder("public", "Theirs");
    fails(&other, &["restore", file], "--replace");
    let mut bytes = std::fs::read(&path).unwrap();
    let rows = bytes.windows(14).position(|it| it == b"versions.jsonl").unwrap() + 60;
    bytes[rows] ^= 0xff;
    let damaged = format!("{file}.damaged");
    std::fs::write(&damaged, bytes).unwrap();
    fails(&other, &["restore", &damaged, "--replace"], "cannot restore");
    assert_eq!(each(&theirs.get("items?folder=public"), "name"), ["Theirs"]);

    succeeds(&other, &["restore", file, "--replace"]);
    bo.at(&second).ask("GET", "items").refusal(401);
    let bo = second.stranger().sign_in("Bo", PASSWORD);
    assert_eq!(bo.get(&format!("items/{id}"))["path"], json!(["Public", "Outer", "Inner"]));
    assert!(newest_whole(&bo, &id) >= 3);
    assert_eq!(
        each(&bo.get("connections/Shop/objects"), "name"),
        ["fruit"],
        "its password opens with the backup's key"
    );
    let ahead = bo
        .call("PUT", &format!("items/{id}/content?base=9999&keep_both=true"), report("Later"))
        .json();
    assert_eq!(ahead["item"]["name"], "Sales (Bo's changes)");
}

fn an_older_store_and_its_backup_are_brought_up_to_date(store: Store) {
    let accounts = include_str!("../../../../api/src/store/migrations/01-accounts.sql");
    // The Argon2 reference implementation's published hash of "password".
    let hash =
        "$argon2id$v=19$m=256,t=2,p=1$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4";
    store.sql(&format!(
        "{accounts} CREATE TABLE migrations (version BIGINT PRIMARY KEY); INSERT INTO migrations VALUES (1);
        INSERT INTO users VALUES ('u1', 'Old', 'old', '{hash}', TRUE)"
    ));
    std::fs::write(store.folder.path().join("secret.key"), "A".repeat(43)).unwrap();
    let file = store.folder.path().join("old.zip");
    succeeds(&store, &["backup", "-o", file.to_str().unwrap()]);
    assert_eq!(store.sql("SELECT count(*) FROM migrations"), "1");

    let server = store.serve(&[]);
    for _ in 0..2 {
        let old = server.stranger().sign_in("Old", "password");
        assert_eq!(old.get("items?folder=home-u1"), json!([]));
        old.add_report("home-u1", "Mine", report(""));
        succeeds(&store, &["restore", file.to_str().unwrap(), "--replace"]);
    }
    store.sql("INSERT INTO migrations VALUES (1000)");
    fails(&store, &["serve", "--addr", "127.0.0.1:0"], "newer Beryl");
}

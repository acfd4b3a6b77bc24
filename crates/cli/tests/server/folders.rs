//! Rights, versions, conflicts, the bin, search and the repository.

use serde_json::{Value, json};

use crate::harness::*;

on_both_stores!(
    rights_are_inherited_until_a_folder_says_not,
    every_save_is_a_version_and_a_conflict_keeps_both,
    a_first_save_can_be_sent_again_under_its_key,
    things_are_moved_found_binned_and_restored,
    bad_requests_are_refused_by_name_and_change_nothing,
);

fn names(by: &Client, query: &str) -> Vec<String> {
    each(&by.get(&format!("items?{query}")), "name")
}

fn rights_are_inherited_until_a_folder_says_not(store: Store) {
    let server = store.serve(&[]);
    let ada = server.administrator();
    let bo = ada.add_user("Bo");
    let cy = ada.add_user("Cy");
    let group = text(&ada.post("groups", json!({ "name": "Finance", "members": [bo.id] }))["id"]);
    let books = ada.add_folder("public", "Books");
    let pay = ada.add_folder(&books, "Pay");
    let [ledger, wages] = [(&books, "Ledger"), (&pay, "Wages")]
        .map(|(folder, name)| ada.add_report(folder, name, report(name)));
    let right = |by: &Client, id: &str| {
        Some(by.ask("GET", &format!("items/{id}")))
            .filter(|it| it.status != 404)
            .map(|it| text(&it.json()["right"]))
    };
    let rights = |id: &str| [&bo, &cy].map(|by| right(by, id).unwrap_or_default());

    assert_eq!(rights(&wages), ["view", "view"]);
    ada.grant(&books, true, &[(&group, "edit")]);
    assert_eq!(rights(&wages), ["edit", "view"]);
    ada.grant(&pay, false, &[]);
    assert_eq!(
        (rights(&ledger), rights(&wages)),
        (["edit".into(), "view".into()], [String::new(), String::new()])
    );
    cy.ask("GET", &format!("items/{wages}/content")).refusal(404);
    assert!(names(&cy, "search=wages").is_empty());
    assert!(bo.ask("DELETE", &format!("items/{books}")).refusal(403).contains("holds something"));

    // What is shared from a hidden folder is found, and does not give that folder away.
    ada.grant(&wages, true, &[(&cy.id, "refresh")]);
    let loose = cy.get("items?loose=true");
    assert_eq!(
        (each(&loose, "name"), &loose[0]["path"], &loose[0]["folder"]),
        (vec!["Wages".into()], &json!([]), &Value::Null)
    );

    // Nobody gains a right by moving a report to their own folder, which nobody else sees.
    let home = format!("home-{}", bo.id);
    bo.call("PATCH", &format!("items/{ledger}"), json!({ "folder": home })).refusal(403);
    assert_eq!(rights(&bo.add_report(&home, "Mine", report(""))), ["manage", ""]);

    ada.call("PUT", &format!("groups/{group}"), json!({ "name": "Finance" })).json();
    assert_eq!(rights(&ledger), ["view", "view"]);
}

fn every_save_is_a_version_and_a_conflict_keeps_both(store: Store) {
    let server = store.serve(&[]);
    let ada = server.administrator();
    let bo = ada.add_user("Bo");
    let cy = ada.add_user("Cy");
    ada.grant("public", true, &[(&bo.id, "edit"), (&cy.id, "view")]);
    let id = ada.add_report("public", "Sales", report("First"));
    let save = |by: &Client, query: &str, title: &str| {
        by.call("PUT", &format!("items/{id}/content?{query}"), report(title))
    };

    assert_eq!(save(&ada, "base=1", "Second").json()["item"]["version"], 2);
    assert_eq!(
        save(&ada, "base=1", "Second").json()["item"]["version"],
        2,
        "a save can be sent again"
    );
    assert!(save(&bo, "base=1", "Other").refusal(409).contains("Ada has since saved version 2"));
    let both = save(&bo, "base=1&keep_both=true", "Other").json();
    assert_eq!(
        (&both["item"]["name"], &both["conflict"]["id"]),
        (&json!("Sales (Bo's changes)"), &json!(id))
    );
    assert_eq!([bo.title(&id, 2), bo.title(&text(&both["item"]["id"]), 1)], ["Second", "Other"]);

    assert_eq!(bo.post(&format!("items/{id}/versions/1/restore"), Value::Null)["version"], 3);
    assert_eq!([1, 2, 3].map(|version| bo.title(&id, version)), ["First", "Second", "First"]);
    let versions = bo.get(&format!("items/{id}/versions"));
    assert_eq!(each(&versions, "author"), ["Bo", "Ada", "Ada"]);
    assert_eq!(versions[0]["changes"], json!(["Restored version 1."]));
    assert_eq!(versions[1]["changes"], json!(["Changed the title from “First” to “Second”."]));
    cy.ask("GET", &format!("items/{id}/content?version=2")).refusal(403);

    // Of saves that race from one version, one wins, and each is kept.
    let racers: Vec<Value> = std::thread::scope(|scope| {
        let racers = ["a", "b", "c", "d", "e"]
            .map(|title| scope.spawn(|| save(&bo, "base=3&keep_both=true", title).json()));
        racers.map(|racer| racer.join().unwrap()).into()
    });
    assert_eq!(racers.iter().filter(|saved| saved["conflict"].is_null()).count(), 1);
    let kept = racers.iter().map(|saved| {
        bo.title(&text(&saved["item"]["id"]), saved["item"]["version"].as_i64().unwrap())
    });
    assert_eq!(kept.collect::<String>(), "abcde");
}

fn things_are_moved_found_binned_and_restored(store: Store) {
    let server = store.serve(&[]);
    let ada = server.administrator();
    let bo = ada.add_user("Bo");
    let [north, south] = ["North", "South"].map(|name| ada.add_folder("public", name));
    let id = ada.add_report(&north, "Draft", report("Überfällige Rechnungen"));
    let change = |by: &Client, change: Value| by.call("PATCH", &format!("items/{id}"), change);
    let moved =
        change(&ada, json!({ "name": "Debtors", "folder": south, "description": "Monthly" }))
            .json();
    assert_eq!(moved["path"], json!(["Public", "South"]));
    assert_eq!(names(&bo, "search=%C3%BCberf%C3%A4llige+MONTH"), ["Debtors"]);
    assert!(names(&bo, "search=%25").is_empty());

    let shared = text(&ada.post("categories", json!({ "name": "Month end" }))["id"]);
    let own =
        text(&bo.post("categories", json!({ "name": "Favourites", "is_personal": true }))["id"]);
    change(&bo, json!({ "categories": [shared] })).refusal(403);
    change(&bo, json!({ "categories": [own] })).json();
    assert_eq!(
        change(&ada, json!({ "categories": [shared] })).json()["categories"],
        json!([shared])
    );
    assert_eq!(
        [&shared, &own].map(|it| names(&bo, &format!("category={it}"))),
        [["Debtors"], ["Debtors"]]
    );

    ada.ask("DELETE", &format!("items/{south}")).json();
    bo.ask("GET", &format!("items/{id}/content")).refusal(404);
    assert_eq!(
        (names(&ada, "bin=true"), names(&ada, "search=debtors")),
        (vec!["South".into()], vec![])
    );
    ada.add_folder("public", "south");
    assert_eq!(ada.post(&format!("bin/{south}/restore"), Value::Null)["name"], "South (restored)");
    assert_eq!(bo.title(&id, 1), "Überfällige Rechnungen");

    ada.ask("DELETE", &format!("bin/{south}")).refusal(404);
    ada.ask("DELETE", &format!("items/{south}")).json();
    ada.ask("DELETE", &format!("bin/{south}")).json();
    assert_eq!(store.sql("SELECT count(*) FROM contents"), "0");
}

fn bad_requests_are_refused_by_name_and_change_nothing(store: Store) {
    let server = store.serve(&[]);
    let ada = server.administrator();
    let outer = ada.add_folder("public", "Outer");
    let inner = ada.add_folder(&outer, "Inner");
    let id = ada.add_report("public", "Sales", report("First"));
    let before = ada.get("items");
    let content = format!("items/{id}/content?base=1");
    let folder = |name: &str| json!({ "folder": "public", "name": name });
    let words = |run: Value| json!({ "text": { "runs": [run], "format": {}, "width": 100, "height": 100 } });
    let piece = |kind: &str| format!("items?folder=repository&name=Piece&kind={kind}");
    for (method, path, body, status, cause) in [
        ("POST", "folders".to_owned(), folder("SALES"), 409, "already has"),
        ("POST", "folders".to_owned(), folder(" "), 422, "A name needs"),
        ("POST", "folders".to_owned(), folder("a/b"), 422, "cannot have a /"),
        ("POST", "folders".to_owned(), json!({ "folder": "public" }), 422, "name"),
        ("POST", "folders".to_owned(), json!({ "folder": id, "name": "In" }), 422, "not a folder"),
        ("POST", "folders".to_owned(), folder(&"long ".repeat(500_000)), 413, "limit"),
        ("PATCH", format!("items/{outer}"), json!({ "folder": inner }), 422, "into itself"),
        ("PATCH", format!("items/{id}"), json!({ "folder": "repository" }), 422, "another folder"),
        ("PATCH", format!("items/{id}"), json!({ "description": "\0" }), 422, "null character"),
        ("DELETE", "items/public".to_owned(), Value::Null, 422, "top folder"),
        ("PUT", content.clone(), Value::Null, 422, "empty"),
        ("PUT", content.clone(), json!({ "format": 99 }), 422, "newer Beryl"),
        ("PUT", format!("items/{id}/content"), report(""), 400, "base"),
        ("PUT", format!("items/{outer}/content?base=1"), report(""), 422, "folder"),
        ("POST", format!("items/{id}/versions/one/restore"), Value::Null, 400, "one"),
        ("POST", format!("items/{id}/versions/7/restore"), Value::Null, 404, "no version 7"),
        ("POST", piece("picture"), words(json!({ "text": "Terms" })), 422, "Text object"),
        ("POST", piece("text"), words(json!({ "field": "{t.name}" })), 422, "{t.name}"),
        ("PUT", "health".to_owned(), Value::Null, 405, "no such method"),
        ("GET", "nothing".to_owned(), Value::Null, 404, "no such route"),
    ] {
        println!("{method} {path}");
        let detail = ada.call(method, &path, body).refusal(status);
        assert!(detail.contains(cause), "{detail}");
    }
    let huge = ada.with(&format!("{}Content-Length: 300000000", ada.headers));
    assert!(huge.try_send("PUT", &content, b"{").unwrap().refusal(413).contains("256 MB"));
    ada.try_send("PUT", &content, b"PK\x03\x04 and no more").unwrap().refusal(422);
    assert_eq!(ada.get("items"), before);

    let deepest = (4..=30).fold(inner, |folder, _| ada.add_folder(&folder, "Deeper"));
    assert!(
        ada.call("POST", "folders", json!({ "folder": deepest, "name": "Deeper" }))
            .refusal(422)
            .contains("30 deep")
    );
}

fn a_first_save_can_be_sent_again_under_its_key(store: Store) {
    let server = store.serve(&[]);
    let ada = server.administrator();
    let bo = ada.add_user("Bo");
    ada.grant("public", true, &[(&bo.id, "edit")]);
    let save = |by: &Client, title: &str| {
        let keyed = by.with(&format!("{}Idempotency-Key: first", by.headers));
        keyed.call("POST", "items?folder=public&name=Sales", report(title))
    };

    let first = save(&ada, "Sales").json();
    assert_eq!(save(&ada, "Sales").json(), first);
    let edited = save(&ada, "Sales, edited").json();
    assert_eq!((&edited["id"], &edited["version"]), (&first["id"], &json!(2)));
    save(&bo, "Bo's").refusal(409);
    assert_eq!(names(&ada, "folder=public"), ["Sales"]);
}

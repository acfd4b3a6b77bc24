//! Passwords, sessions, tokens, limits on guessing, and the audit log.

use serde_json::{Value, json};

use crate::harness::*;

on_both_stores!(
    passwords_are_changed_and_reset_and_end_what_they_should,
    a_token_acts_for_its_user_and_is_not_stored,
    guessing_is_slowed_on_every_server_of_a_store,
    a_deleted_users_reports_are_kept,
);

fn is_in(client: &Client) -> bool {
    client.ask("GET", "items").status == 200
}

fn bearer(client: &Client, token: &Value) -> Client {
    client.with(&format!("Authorization: Bearer {}", text(&token["secret"])))
}

fn passwords_are_changed_and_reset_and_end_what_they_should(store: Store) {
    let server = store.serve(&[]);
    let ada = server.administrator();
    let bo = ada.add_user("Bo");
    let program = bearer(&bo, &bo.post("tokens", json!({ "name": "Nightly" })));
    let elsewhere = bo.sign_in("bo", PASSWORD);
    bo.call("PUT", "password", json!({ "old": "not the password", "new": "a newer password" }))
        .refusal(403);
    bo.call("PUT", "password", json!({ "old": PASSWORD, "new": "short" })).refusal(422);
    bo.call("PUT", "password", json!({ "old": PASSWORD, "new": "a newer password" })).json();
    assert_eq!([&elsewhere, &program].map(is_in), [false, true]);
    bo.call("POST", "session", json!({ "name": "Bo", "password": PASSWORD })).refusal(401);

    let bo = bo.sign_in("Bo", "a newer password");
    let change = |id: &str, change: Value| ada.call("PATCH", &format!("users/{id}"), change);
    change(&bo.id, json!({ "is_disabled": true })).json();
    assert_eq!([&bo, &program].map(is_in), [false, false]);
    change(&bo.id, json!({ "is_disabled": false })).json();
    assert_eq!([&bo, &program].map(is_in), [false, false], "enabling a user brings nothing back");
    change(&bo.id, json!({ "is_disabled": true })).json();
    change(&bo.id, json!({ "is_disabled": false, "password": "one from Ada" })).json();
    assert_eq!([&bo, &program, &bo.sign_in("Bo", "one from Ada")].map(is_in), [false, false, true]);
    assert!(
        store
            .sql("SELECT password_hash FROM users")
            .lines()
            .all(|hash| hash.starts_with("$argon2id$"))
    );

    change(&ada.id, json!({ "is_administrator": false })).refusal(409);
    ada.ask("DELETE", &format!("users/{}", ada.id)).refusal(409);
    let log = ada.get("audit?search=user.");
    assert_eq!(
        each(&log, "action"),
        [
            "user.change",
            "user.change",
            "user.change",
            "user.change",
            "user.password",
            "user.create",
            "user.create"
        ]
    );
    assert_eq!(
        ["who", "address", "subject", "detail"].map(|part| text(&log[0][part])),
        ["Ada", "127.0.0.1", "Bo", "password set; enabled"]
    );
}

fn a_token_acts_for_its_user_and_is_not_stored(store: Store) {
    let server = store.serve(&[]);
    let ada = server.administrator();
    let [lasting, brief] =
        [None, Some(1)].map(|days| ada.post("tokens", json!({ "name": "Nightly", "days": days })));
    bearer(&ada, &lasting).add_report("public", "Sent", report(""));
    bearer(&ada, &lasting).call("POST", "tokens", json!({ "name": "Another" })).refusal(403);
    let stored = store.sql("SELECT * FROM api_tokens")
        + &store.sql("SELECT * FROM sessions")
        + &ada.get("tokens").to_string();
    let cookie = ada.headers.rsplit('=').next().unwrap().trim();
    assert!(!stored.contains(&text(&lasting["secret"])[6..]) && !stored.contains(cookie));

    assert!(is_in(&bearer(&ada, &brief)));
    store.sql("UPDATE api_tokens SET expires = expires - 86401");
    assert_eq!([&lasting, &brief].map(|token| is_in(&bearer(&ada, token))), [true, false]);
    ada.ask("DELETE", &format!("tokens/{}", text(&lasting["id"]))).json();
    bearer(&ada, &lasting).ask("GET", "items").refusal(401);
}

fn guessing_is_slowed_on_every_server_of_a_store(store: Store) {
    let direct = store.serve(&[]);
    let proxied = store.serve(&["--proxy", "127.0.0.1"]);
    direct.administrator();
    let guess = |server: &Server, header: &str, password: &str| {
        let client = server.stranger().with(&format!("X-Requested-With: test\n{header}"));
        client.call("POST", "session", json!({ "name": "Ada", "password": password })).status
    };
    for server in [&direct, &proxied].repeat(5) {
        assert_eq!(guess(server, "", "a wrong password"), 401);
    }
    const ANOTHER: &str = "X-Forwarded-For: 192.0.2.7";
    assert_eq!(
        [
            guess(&proxied, "", PASSWORD),
            guess(&direct, ANOTHER, PASSWORD),
            guess(&proxied, ANOTHER, PASSWORD)
        ],
        [429, 429, 204]
    );
    store.sql("UPDATE attempts SET began = began - 300");
    assert_eq!(guess(&direct, "", PASSWORD), 204);
}

fn a_deleted_users_reports_are_kept(store: Store) {
    let server = store.serve(&[]);
    let ada = server.administrator();
    let bo = ada.add_user("Bo");
    let cy = ada.add_user("Cy");
    let id = bo.add_report(&format!("home-{}", bo.id), "Notes", report("Private"));
    ada.ask("DELETE", &format!("users/{}", bo.id)).json();
    assert!(!is_in(&bo));
    assert_eq!(ada.get(&format!("items/{id}"))["path"], json!(["Public", "Bo (deleted user)"]));
    assert_eq!(ada.title(&id, 1), "Private");
    cy.ask("GET", &format!("items/{id}")).refusal(404);
}

#[test]
fn the_command_line_gives_a_locked_out_administrator_a_password() {
    let store = Store::sqlite();
    let server = store.serve(&[]);
    let ada = server.administrator();
    let typed = store.folder.path().join("typed");
    for (name, line, code) in
        [("Bo", "from the shell\n", 1), ("ada", "short\n", 1), ("ada", "from the shell\n", 0)]
    {
        std::fs::write(&typed, line).unwrap();
        let run = store
            .command(&["password", name])
            .stdin(std::fs::File::open(&typed).unwrap())
            .output()
            .unwrap();
        assert_eq!((run.status.code(), is_in(&ada)), (Some(code), code == 1));
    }
    assert!(is_in(&ada.sign_in("Ada", "from the shell")));
}

#[test]
fn a_cookie_is_no_use_to_another_site() {
    let store = Store::sqlite();
    let server = store.serve(&["--public-url", "https://reports.example"]);
    let ada = server.administrator();
    let reply =
        server.stranger().call("POST", "session", json!({ "name": "Ada", "password": PASSWORD }));
    let cookie = reply.header("set-cookie").unwrap();
    assert!(
        ["; HttpOnly", "; SameSite=Strict", "; Secure"].iter().all(|part| cookie.contains(part)),
        "{cookie}"
    );
    assert!(
        reply
            .header("content-security-policy")
            .unwrap()
            .contains("script-src 'self' 'wasm-unsafe-eval';")
    );

    let cookie = format!("Cookie: {}", cookie.split(';').next().unwrap());
    for headers in
        [cookie.clone(), format!("{cookie}\nX-Requested-With: x\nSec-Fetch-Site: same-site")]
    {
        ada.with(&headers)
            .call("POST", "folders", json!({ "folder": "public", "name": "Forged" }))
            .refusal(403);
    }
    assert_eq!(ada.get("items?folder=public"), json!([]));
    let asking = ada
        .with("Origin: https://other.example\nAccess-Control-Request-Method: POST")
        .ask("OPTIONS", "folders");
    assert_eq!(asking.header("access-control-allow-origin"), None);
}

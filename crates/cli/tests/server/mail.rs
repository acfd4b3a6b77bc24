//! Mail over TLS, signed in by a password or by OAuth, and the headers of a message.

use std::process::{Command, Stdio};

use serde_json::json;

use crate::harness::*;
use crate::mail_server::MailServer;
use crate::office::*;

const SECRET: (&str, &str) = ("BERYL_SMTP_OAUTH_SECRET", "the client's secret");

/// Gives a run's note, and how many messages came. In the options, `PORT`, `CA` and `TOKENS` stand
/// for the mail server's.
fn send(mode: &str, options: &str, variables: &[(&str, &str)]) -> (String, usize) {
    let store = Store::sqlite();
    let mut script =
        Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/certificates.sh"));
    assert!(
        script.current_dir(store.folder.path()).stderr(Stdio::null()).status().unwrap().success()
    );
    let file = |name: &str| store.folder.path().join(name).display().to_string();
    let mail = MailServer::start(&[mode, &file("certificate.pem"), &file("key.pem")]);
    let tokens = mail.token_url();
    let options = options
        .replace("PORT", &mail.port.to_string())
        .replace("TOKENS", &tokens)
        .replace("CA", &file("ca.pem"));
    let mut options: Vec<&str> = options.split(' ').collect();
    options.extend(["--mail-from", "beryl@example.com"]);
    let server = store.serve_with(&options, variables);
    let office = Office::on(store, server, mail);
    let run = office.run(&office.add(&orders(json!({}))), burst_to("{orders.mail}"));
    (run.note, run.mail.len())
}

#[test]
fn mail_goes_over_tls_with_a_password_to_a_private_authoritys_server() {
    let sent = ("Sent 5 messages.".to_owned(), 5);
    let account = "beryl%40example.com:p%40ss%20word@localhost:PORT";
    assert_eq!(
        send("starttls", &format!("--smtp-url smtp://{account}?tls=required --smtp-ca CA"), &[]),
        sent
    );
    assert_eq!(send("implicit", &format!("--smtp-url smtps://{account} --smtp-ca CA"), &[]), sent);

    let (note, count) = send("starttls", &format!("--smtp-url smtp://{account}?tls=required"), &[]);
    assert!(count == 0 && note.contains("certificate"), "{note}");
    let (note, count) =
        send("implicit", "--smtp-url smtps://beryl:hunter2@localhost:PORT --smtp-ca CA", &[]);
    assert!(
        note.starts_with(
            "Sent 0 of 5 messages.\nAlder, Birch, Cedar and 2 more: Signing in failed."
        ),
        "{note}"
    );
    assert!(count == 0 && !note.contains("hunter2"));
}

#[test]
fn mail_goes_with_a_token_from_oauth() {
    let sent = ("Sent 5 messages.".to_owned(), 5);
    let options = "--smtp-url smtp://localhost:PORT?tls=required --smtp-ca CA --smtp-oauth-url TOKENS --smtp-oauth-client reports";
    assert_eq!(send("starttls", &format!("{options} --smtp-oauth-scope mail"), &[SECRET]), sent);
    assert_eq!(
        send("starttls", options, &[SECRET, ("BERYL_SMTP_OAUTH_REFRESH_TOKEN", "renew")]),
        sent
    );
    let (note, count) = send("starttls", options, &[(SECRET.0, "expired")]);
    assert!(count == 0 && note.ends_with("401 Unauthorized: invalid_client."), "{note}");

    let in_the_open = "serve --addr 127.0.0.1:0 --mail-from a@example.com --smtp-url smtp://localhost --smtp-oauth-url https://localhost --smtp-oauth-client a";
    let store = Store::sqlite();
    let refused =
        store.command(&in_the_open.split(' ').collect::<Vec<_>>()).envs([SECRET]).output().unwrap();
    assert!(String::from_utf8_lossy(&refused.stderr).contains("a token is only sent over TLS"));
}

#[test]
fn a_copy_goes_with_each_message_that_goes() {
    let office = Office::new(Store::sqlite());
    office.sql(
        "DELETE FROM orders WHERE customer > 'D'; UPDATE orders SET mail = 'nobody@example.com' WHERE customer = 'Birch';
        UPDATE orders SET mail = 'later@example.com' WHERE customer = 'Cedar'",
    );
    let copies = json!({ "mail_cc": ["sales@example.com"], "mail_bcc": ["audit@example.com"], "reply_to": "Billing <billing@example.com>" });
    let run = office.run(&office.add(&orders(json!({}))), with(&burst_to("{orders.mail}"), copies));
    let reached: Vec<String> =
        run.mail.iter().map(|it| it.to.join(" ").replace("@example.com", "")).collect();
    assert_eq!(reached, ["alder audit sales", "audit later sales"]);
    let headers = &run.mail[0].headers;
    assert_eq!(
        [&headers["To"], &headers["Cc"], &headers["Reply-To"]],
        ["alder@example.com", "sales@example.com", "Billing <billing@example.com>"]
    );
    assert!(!headers.to_string().contains("audit"));
}

//! aiosmtpd, and the messages that it has taken.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::Value;

use crate::harness::text;
use crate::office::lines;

pub struct MailServer {
    process: Child,
    printed: Receiver<Value>,
    pub port: Value,
}

#[derive(Debug, PartialEq)]
pub struct Message {
    /// All whom it was delivered to.
    pub to: Vec<String>,
    pub subject: String,
    pub text: String,
    pub headers: Value,
    pub names: Vec<String>,
    /// The lines of each attached text file.
    pub files: Vec<Vec<String>>,
}

fn message(told: Value) -> Message {
    let files = told["files"].as_object().unwrap();
    let mut to: Vec<String> = serde_json::from_value(told["to"].clone()).unwrap();
    to.sort();
    Message {
        to,
        subject: text(&told["subject"]),
        text: text(&told["text"]).replace("\r\n", "\n"),
        headers: told["headers"].clone(),
        names: files.keys().cloned().collect(),
        files: files
            .values()
            .map(|file| lines(&BASE64_STANDARD.decode(text(file)).unwrap()))
            .collect(),
    }
}

impl MailServer {
    pub fn start(arguments: &[&str]) -> MailServer {
        let mut command = Command::new("/usr/bin/python3");
        command.args([
            "-W",
            "ignore",
            concat!(env!("CARGO_MANIFEST_DIR"), "/../../e2e/support/smtp.py"),
        ]);
        let mut process =
            command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(process.stdout.take().unwrap()).lines().map_while(Result::ok);
        let (sender, printed) = channel::<Value>();
        std::thread::spawn(move || {
            lines
                .map(|line| serde_json::from_str(&line).unwrap())
                .try_for_each(|it| sender.send(it))
        });
        MailServer { process, port: printed.recv().expect("run `make setup-test`"), printed }
    }

    /// Once, of a server with TLS.
    pub fn token_url(&self) -> String {
        format!("http://127.0.0.1:{}/token", self.printed.recv().unwrap())
    }

    /// Waits for one.
    pub fn next(&self) -> Message {
        message(self.printed.recv_timeout(Duration::from_secs(300)).expect("no message came"))
    }

    /// All that have come since the last call, in the order of their addresses.
    pub fn take(&self) -> Vec<Message> {
        self.process.stdin.as_ref().unwrap().write_all(b"\n").unwrap();
        let mut messages: Vec<_> =
            self.printed.iter().take_while(|told| !told.is_null()).map(message).collect();
        messages.sort_by_key(|it| (it.to.clone(), it.subject.clone()));
        messages
    }
}

impl Drop for MailServer {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

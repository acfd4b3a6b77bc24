//! Stores, servers on them, and their users. All end with the test.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Output, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

use serde_json::{Value, json};

pub const PASSWORD: &str = "a long password";

static POSTGRES: LazyLock<(String, Child)> = LazyLock::new(|| {
    let mut command =
        Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/database.sh"));
    let mut script =
        command.arg("postgres").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(script.stdout.take().unwrap())
        .lines()
        .next()
        .expect("run `make setup-test`")
        .unwrap();
    (line.split(' ').next().unwrap().to_owned(), script)
});

fn printed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

fn psql(url: &str, sql: &str) -> String {
    printed(Command::new("psql").args(["-qXtA", "-v", "ON_ERROR_STOP=1", "-c", sql, url]))
}

/// Runs SQL on an SQLite file with Python's library, and gives the last statement's rows.
pub fn sqlite(file: &std::path::Path, sql: &str) -> String {
    let script = "import sqlite3, sys
db = sqlite3.connect(sys.argv[1], timeout=60, isolation_level=None)
for statement in sys.argv[2].strip().rstrip(';').split(';'): rows = db.execute(statement).fetchall()
for row in rows: print(*row, sep='|')";
    printed(Command::new("python3").args(["-c", script]).arg(file).arg(sql))
}

pub struct Store {
    pub folder: tempfile::TempDir,
    pub url: Option<String>,
}

impl Store {
    pub fn sqlite() -> Store {
        Store { folder: tempfile::tempdir().unwrap(), url: None }
    }

    pub fn postgres() -> Store {
        static MADE: AtomicU32 = AtomicU32::new(0);
        let name = format!("store{}", MADE.fetch_add(1, Ordering::Relaxed));
        psql(&POSTGRES.0, &format!("CREATE DATABASE {name}"));
        Store {
            url: Some(format!("{}/{name}", POSTGRES.0.rsplit_once('/').unwrap().0)),
            ..Store::sqlite()
        }
    }

    /// Goes behind the server's back.
    pub fn sql(&self, sql: &str) -> String {
        self.url.as_ref().map_or_else(
            || sqlite(&self.folder.path().join("beryl.sqlite"), sql),
            |url| psql(url, sql),
        )
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_beryl"));
        command
            .args(arguments)
            .arg("--data-dir")
            .arg(self.folder.path())
            .env_remove("BERYL_DATABASE_URL");
        command.args(self.url.iter().flat_map(|url| ["--database-url", url]));
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        self.command(arguments).output().unwrap()
    }

    pub fn serve(&self, options: &[&str]) -> Server {
        self.serve_with(options, &[])
    }

    pub fn serve_with(&self, options: &[&str], variables: &[(&str, &str)]) -> Server {
        let mut command = self.command(&["serve", "--addr", "127.0.0.1:0"]);
        command.envs(variables.iter().copied());
        let mut process =
            command.args(options).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        // The greeting is one write.
        let mut greeting = [0; 4096];
        let length = process.stdout.as_mut().unwrap().read(&mut greeting).unwrap();
        let greeting = String::from_utf8_lossy(&greeting[..length]);
        let address = greeting.split('/').nth(2).expect("the server did not start").to_owned();
        let setup_token = greeting
            .split_once("#/setup/")
            .map(|(_, rest)| rest.lines().next().unwrap().to_owned());
        Server { process, address, setup_token }
    }
}

pub struct Server {
    process: Child,
    pub address: String,
    pub setup_token: Option<String>,
}

/// It is killed, with no chance to finish anything.
impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

impl Server {
    pub fn stranger(&self) -> Client {
        Client {
            address: self.address.clone(),
            headers: "X-Requested-With: test\r\n".to_owned(),
            id: String::new(),
        }
    }

    /// Ada, who is made if the server has nobody yet.
    pub fn administrator(&self) -> Client {
        if let Some(token) = &self.setup_token {
            self.stranger().call(
                "POST",
                "setup",
                json!({ "name": "Ada", "password": PASSWORD, "token": token }),
            );
        }
        self.stranger().sign_in("Ada", PASSWORD)
    }
}

#[derive(Clone)]
pub struct Client {
    pub address: String,
    /// Sent with each request.
    pub headers: String,
    /// The user's.
    pub id: String,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
    }

    /// Of a request that must have succeeded. Null if there is no body.
    #[track_caller]
    pub fn json(&self) -> Value {
        assert!(self.status < 300, "{}: {}", self.status, String::from_utf8_lossy(&self.body));
        serde_json::from_slice(&self.body).unwrap_or_default()
    }

    /// Checks that it is problem details with this status, and gives the detail.
    #[track_caller]
    pub fn refusal(&self, status: u16) -> String {
        assert_eq!(self.status, status, "{}", String::from_utf8_lossy(&self.body));
        assert_eq!(self.header("content-type"), Some("application/problem+json"));
        let problem: Value = serde_json::from_slice(&self.body).unwrap();
        assert_eq!(problem["status"], status);
        text(&problem["detail"])
    }
}

#[track_caller]
pub fn text(value: &Value) -> String {
    value.as_str().unwrap().to_owned()
}

/// One field of each member of an array.
pub fn each(array: &Value, field: &str) -> Vec<String> {
    array.as_array().unwrap().iter().map(|member| text(&member[field])).collect()
}

/// A `.beryl` file.
pub fn report(title: &str) -> Value {
    json!({ "format": 1, "properties": { "title": title } })
}

impl Client {
    /// `None` if no whole answer came. The path is under `/api/`.
    pub fn try_send(&self, method: &str, path: &str, body: &[u8]) -> Option<Reply> {
        let Client { address, headers, .. } = self;
        let usual = |name: &str, value: &str| match headers.contains(name) {
            true => String::new(),
            false => format!("{name}: {value}\r\n"),
        };
        let kind = usual("Content-Type", "application/json");
        let length = usual("Content-Length", &body.len().to_string());
        let head = format!(
            "{method} /api/{path} HTTP/1.0\r\nHost: {address}\r\n{kind}{length}{headers}\r\n"
        );
        let mut stream = TcpStream::connect(address).ok()?;
        let mut answer = Vec::new();
        // A server that refuses early can hang up before it has read everything.
        stream.write_all(&[head.as_bytes(), body].concat()).ok();
        stream.read_to_end(&mut answer).ok();
        let body = answer.split_off(answer.windows(4).position(|it| it == b"\r\n\r\n")? + 4);
        let head = String::from_utf8(answer).unwrap();
        let reply = Reply { status: head[9..12].parse().unwrap(), head, body };
        reply
            .header("content-length")
            .is_none_or(|length| length == reply.body.len().to_string())
            .then_some(reply)
    }

    /// Null is no body.
    #[track_caller]
    pub fn call(&self, method: &str, path: &str, body: Value) -> Reply {
        self.try_send(
            method,
            path,
            if body.is_null() { String::new() } else { body.to_string() }.as_bytes(),
        )
        .unwrap()
    }

    #[track_caller]
    pub fn ask(&self, method: &str, path: &str) -> Reply {
        self.call(method, path, Value::Null)
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> Value {
        self.ask("GET", path).json()
    }

    #[track_caller]
    pub fn post(&self, path: &str, body: Value) -> Value {
        self.call("POST", path, body).json()
    }

    /// The same user, at another server of the store.
    pub fn at(&self, server: &Server) -> Client {
        Client { address: server.address.clone(), ..self.clone() }
    }

    /// With these header lines, and no others.
    pub fn with(&self, headers: &str) -> Client {
        Client {
            headers: headers.lines().map(|line| format!("{line}\r\n")).collect(),
            ..self.clone()
        }
    }

    #[track_caller]
    pub fn sign_in(&self, name: &str, password: &str) -> Client {
        let reply = self.call("POST", "session", json!({ "name": name, "password": password }));
        reply.json();
        let cookie = reply.header("set-cookie").unwrap().split(';').next().unwrap();
        let client = self.with(&format!("X-Requested-With: test\nCookie: {cookie}"));
        Client { id: text(&client.get("session")["user"]["id"]), ..client }
    }

    /// Adds a user, and signs them in.
    pub fn add_user(&self, name: &str) -> Client {
        self.post("users", json!({ "name": name, "password": PASSWORD }));
        self.sign_in(name, PASSWORD)
    }

    /// Gives its id.
    #[track_caller]
    pub fn add_folder(&self, folder: &str, name: &str) -> String {
        text(&self.post("folders", json!({ "folder": folder, "name": name }))["id"])
    }

    /// Gives its id.
    #[track_caller]
    pub fn add_report(&self, folder: &str, name: &str, report: Value) -> String {
        text(&self.post(&format!("items?folder={folder}&name={name}"), report)["id"])
    }

    /// Each grant is a holder's id and a right.
    #[track_caller]
    pub fn grant(&self, item: &str, inherits: bool, grants: &[(&str, &str)]) {
        let grants: Vec<Value> = grants
            .iter()
            .map(|(holder, right)| json!({ "holder": holder, "right": right }))
            .collect();
        self.call(
            "PUT",
            &format!("items/{item}/rights"),
            json!({ "inherits": inherits, "grants": grants }),
        )
        .json();
    }

    /// The title of a version of a report.
    #[track_caller]
    pub fn title(&self, item: &str, version: i64) -> String {
        let reply = self.ask("GET", &format!("items/{item}/content?version={version}"));
        reply.json();
        beryl_data::unpack(&reply.body).unwrap().0.properties.title
    }

    /// Defines the connection Shop, to an SQLite file with a table `fruit`.
    pub fn add_shop(&self, store: &Store) {
        let fruit = "CREATE TABLE IF NOT EXISTS fruit (name TEXT); DELETE FROM fruit; INSERT INTO fruit \
             VALUES ('Quince'), ('Medlar')";
        sqlite(&store.folder.path().join("sqlite/shop.db"), fruit);
        self.call("PUT", "connections/Shop", shop()).json();
    }

    /// Adds the universe Fruit, of the shop, and gives its id.
    pub fn add_fruit_universe(&self, store: &Store, row_rules: Value) -> String {
        self.add_shop(store);
        let field = |name: &str| json!({ "name": name, "type": "string" });
        let objects = json!([
            { "field": field("Name"), "sql": "{f.name}" },
            { "field": field("Kinds"), "sql": "{f.name}", "role": { "measure": "count" } },
        ]);
        let universe = json!({
            "connection": "Shop",
            "tables": [
                {
                    "name": "f",
                    "source": { "table": { "connection": "Shop", "name": "fruit" } },
                    "fields": [field("name")],
                }
            ],
            "classes": [{ "name": "Fruit", "objects": objects }],
            "hierarchies": [{ "name": "Place", "levels": ["Name"] }],
            "row_rules": row_rules,
        });
        text(
            &self.post(
                "items?folder=repository&name=Fruit&kind=universe",
                json!({ "universe": universe }),
            )["id"],
        )
    }
}

pub fn shop() -> Value {
    json!({ "settings": { "driver": "sqlite", "database": "shop.db" }, "password": "the shop's password" })
}

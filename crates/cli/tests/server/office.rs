//! A server that sends to a real mail server, with a database of orders, and the reports that tests
//! make on it.

use std::time::Duration;

use beryl_data::{Column, SavedData, Table};
use beryl_model::Report;
use beryl_value::Kind;
use serde_json::{Value, json};

use crate::harness::*;
use crate::mail_server::{MailServer, Message};

/// Alder has two contacts, and Elm has none.
const ORDERS: &str = "
    CREATE TABLE orders (customer TEXT, country TEXT, item TEXT, amount REAL, mail TEXT, margin \
    TEXT, note TEXT, boss TEXT);
    INSERT INTO orders VALUES
        ('Alder', 'Peru', 'Saddle', 100, 'alder@example.com', 'm11', 'pays late', NULL),
        ('Birch', 'Chile', 'Tandem', 900, 'birch@example.com', 'm22', 'is suing', 'Alder'),
        ('Alder', 'Peru', 'Bell', 50, 'alder@example.com', 'm33', 'pays late', NULL),
        ('Cedar', 'Peru', 'Frame', 400, 'cedar@example.com', 'm44', 'for sale', 'Alder'),
        ('Dogwood', 'Chile', 'Pump', 30, 'dogwood@example.com', 'm55', 'is new', NULL),
        ('Elm', 'France', 'Lamp', 20, 'elm@example.com', 'm66', 'is leaving', NULL);
    CREATE TABLE contacts (customer TEXT, email TEXT, remark TEXT);
    INSERT INTO contacts VALUES
        ('Alder', 'ann@example.com', 'buyer'), ('Alder', 'al@example.com', 'clerk'), ('Birch', \
        'bea@example.com', 'owner'),
        ('Cedar', 'cy@example.com', 'agent'), ('Dogwood', 'di@example.com', 'heir');
    CREATE TABLE notices (country TEXT, notice TEXT)";

pub struct Office {
    pub store: Store,
    pub server: Server,
    pub ada: Client,
    pub mail: MailServer,
}

/// One finished run of a schedule.
pub struct Run {
    /// Its route.
    pub instance: String,
    pub names: Vec<String>,
    pub state: String,
    pub note: String,
    pub files: Vec<Vec<String>>,
    /// In the order of their addresses.
    pub mail: Vec<Message>,
}

/// Those that are not blank, with single blanks between their words.
pub fn lines(file: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(file);
    let lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    lines.filter(|line| !line.is_empty()).collect()
}

pub fn serve_with_mail(store: &Store, mail: &MailServer, options: &[&str]) -> Server {
    let url = format!("smtp://127.0.0.1:{}", mail.port);
    let mailing = ["--smtp-url", &url, "--mail-from", "beryl@example.com", "--smtp-timeout", "5"];
    store.serve(&[&mailing, options].concat())
}

impl Office {
    pub fn new(store: Store) -> Office {
        Office::served_with(store, &[])
    }

    /// With more options for `beryl serve`.
    pub fn served_with(store: Store, options: &[&str]) -> Office {
        let mail = MailServer::start(&[]);
        let server = serve_with_mail(&store, &mail, options);
        Office::on(store, server, mail)
    }

    pub fn on(store: Store, server: Server, mail: MailServer) -> Office {
        let office = Office { ada: server.administrator(), server, store, mail };
        office.sql(ORDERS);
        office.ada.call("PUT", "connections/Shop", shop()).json();
        office
    }

    /// Changes the shop's database.
    pub fn sql(&self, sql: &str) -> String {
        sqlite(&self.store.folder.path().join("sqlite/shop.db"), sql)
    }

    /// Saves a report as Ada, and gives its route.
    pub fn add(&self, report: &Value) -> String {
        let name =
            format!("Report{}", self.ada.get("items?folder=public").as_array().unwrap().len());
        format!("items/{}", self.ada.add_report("public", &name, report.clone()))
    }

    /// Someone who has a right on all reports, and may use no connection.
    pub fn add_user(&self, name: &str, right: &str) -> Client {
        let user = self.ada.add_user(name);
        let mut rights = self.ada.get("items/public/rights")["grants"].as_array().unwrap().clone();
        rights.push(json!({ "holder": user.id, "right": right }));
        self.ada
            .call("PUT", "items/public/rights", json!({ "inherits": true, "grants": rights }))
            .json();
        user
    }

    /// Adds a schedule as Ada, and runs it.
    pub fn run(&self, item: &str, settings: Value) -> Run {
        self.run_now(&self.ada, &add_schedule(&self.ada, item, settings))
    }

    pub fn run_now(&self, by: &Client, schedule: &str) -> Run {
        by.post(&format!("{schedule}/instances"), Value::Null);
        self.newest_run(by, schedule)
    }

    /// Waits for it to end.
    pub fn newest_run(&self, by: &Client, schedule: &str) -> Run {
        let instances = format!("{schedule}/instances");
        let instance = loop {
            let newest = by.get(&instances)[0].take();
            if matches!(newest["state"].as_str(), Some("done" | "failed")) {
                break newest;
            }
            std::thread::sleep(Duration::from_millis(15));
        };
        let item = schedule.split("/schedules").next().unwrap();
        let route = format!("{item}/instances/{}", text(&instance["id"]));
        let names: Vec<String> =
            instance["files"].as_array().unwrap().iter().map(|it| text(&it[0])).collect();
        let file = |number| lines(&by.ask("GET", &format!("{route}/files/{number}")).body);
        Run {
            state: text(&instance["state"]),
            note: text(&instance["note"]),
            files: (0..names.len()).map(file).collect(),
            names,
            instance: route,
            mail: self.mail.take(),
        }
    }

    /// Makes a link as Ada, and opens it.
    pub fn share(&self, item: &str, terms: Value) -> Visitor {
        self.visit(&self.ada.post(&format!("{item}/links"), json!({ "terms": terms })))
    }

    pub fn visit(&self, link: &Value) -> Visitor {
        let client = self.server.stranger();
        let pass = client.post("link/admission", json!({ "token": link["token"] }))["pass"].take();
        Visitor { client, pass }
    }
}

impl Run {
    /// Each message as `ann, al: line / line`, without the addresses' domain.
    pub fn sent(&self) -> Vec<String> {
        let told =
            |it: &Message| format!("{}: {}", it.to.join(", "), it.files.concat().join(" / "));
        self.mail.iter().map(|message| told(message).replace("@example.com", "")).collect()
    }
}

/// A stranger who has a link open.
pub struct Visitor {
    client: Client,
    pass: Value,
}

impl Visitor {
    pub fn excerpt(&self, parameters: Value) -> Reply {
        self.client.call(
            "POST",
            "link/excerpt",
            json!({ "pass": self.pass, "parameters": parameters }),
        )
    }

    pub fn choices(&self, parameter: &str, parameters: Value) -> Reply {
        let asking = json!({ "pass": self.pass, "parameters": parameters });
        self.client.call(
            "POST",
            "link/choices",
            json!({ "asking": asking, "parameter": parameter }),
        )
    }
}

/// Everything in the data of a package, as text.
#[track_caller]
pub fn saved_text(reply: &Reply) -> String {
    reply.json();
    String::from_utf8_lossy(&beryl_data::unpack(&reply.body).unwrap().1.encode()).into_owned()
}

pub fn customers_in(text: &str) -> Vec<&'static str> {
    ["Alder", "Birch", "Cedar", "Dogwood", "Elm"]
        .into_iter()
        .filter(|name| text.contains(name))
        .collect()
}

/// A JSON object with some of its members replaced.
pub fn with(base: &Value, changes: Value) -> Value {
    let mut changed = base.clone();
    changed.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    changed
}

/// One that makes text files, and never comes due by itself during a test.
pub fn schedule(settings: Value) -> Value {
    let timing = json!({ "cron": "0 0 29 2 *", "time_zone": "UTC" });
    with(&json!({ "name": "Monthly", "timing": timing, "export": { "format": "text" } }), settings)
}

pub fn burst_to(field: &str) -> Value {
    schedule(json!({ "bursts": true, "mail_field": field }))
}

/// Gives its route.
#[track_caller]
pub fn add_schedule(by: &Client, item: &str, settings: Value) -> String {
    format!(
        "{item}/schedules/{}",
        text(&by.post(&format!("{item}/schedules"), schedule(settings))["id"])
    )
}

/// Saves the next version of a report.
#[track_caller]
pub fn save(by: &Client, item: &str, report: &Value) -> Value {
    by.call("PUT", &format!("{item}/content?base={}", by.get(item)["version"]), report.clone())
        .json()
}

pub fn table(name: &str) -> Value {
    let names: &[&str] = match name {
        "orders" => &["customer", "country", "item", "amount", "mail", "margin", "note", "boss"],
        "contacts" => &["customer", "email", "remark"],
        _ => &["country", "notice"],
    };
    let field = |name: &&str| json!({ "name": name, "type": if *name == "amount" { "number" } else { "string" } });
    let fields: Vec<Value> = names.iter().map(field).collect();
    json!({ "name": name, "source": { "table": { "connection": "Shop", "name": name } }, "fields": fields })
}

pub fn by_customer() -> Value {
    json!([{ "from": "orders", "to": "contacts", "on": [{ "from": "customer", "to": "customer" }] }])
}

/// An area with one line of fields. What does not look like a field is text.
pub fn line(fields: &[&str]) -> Value {
    let object = |(at, field): (usize, &&str)| {
        let content = if field.contains(['{', '(']) {
            json!({ "field": field })
        } else {
            json!({ "text": [{ "text": field }] })
        };
        json!({ "content": content, "bounds": { "left": at * 2400, "top": 0, "width": 2300, "height": 270 } })
    };
    json!({ "sections": [{ "height": 270, "objects": fields.iter().enumerate().map(object).collect::<Vec<_>>() }] })
}

/// A group whose header has its name and its total.
pub fn group(field: &str, options: Value) -> Value {
    let header = line(&["GroupName(group 1)", "Sum({orders.amount}, group 1)"]);
    json!([with(&json!({ "field": field, "header": header }), options)])
}

/// The orders by customer, with some of the report's members replaced.
pub fn orders(changes: Value) -> Value {
    let report = json!({
        "format": 1,
        "tables": [table("orders"), table("contacts")],
        "links": by_customer(),
        "groups": group("{orders.customer}", json!({})),
        "details": line(&["{orders.item}", "{orders.amount}"]),
        "report_footer": line(&["All", "Sum({orders.amount})"]),
    });
    with(&report, changes)
}

/// The orders, with the contacts read from a file.
pub fn with_contacts_file() -> Value {
    let file = json!({ "source": { "file": { "path": "contacts.csv" } } });
    orders(json!({ "tables": [table("orders"), with(&table("contacts"), file)] }))
}

/// Saves that report's next version, with a customer and an address in each of the file's rows.
pub fn save_with_contacts(by: &Client, item: &str, rows: &[(&str, &str)]) -> Value {
    let customers = Column::from_values(Kind::String, rows.iter().map(|row| row.0.into()));
    let emails = Column::from_values(Kind::String, rows.iter().map(|row| row.1.into()));
    let mut data = SavedData::default();
    data.insert(
        "contacts",
        Table::new([("customer".to_owned(), customers), ("email".to_owned(), emails)]),
    );
    let report = Report::from_json(with_contacts_file().to_string().as_bytes()).unwrap();
    let path = format!("{item}/content?base={}", by.get(item)["version"]);
    by.try_send("PUT", &path, &beryl_data::pack(&report, &data).unwrap()).unwrap().json()
}

/// An area with a subreport that lists some fields of a table. `link` is a column that it shares
/// with the orders.
pub fn subreport(name: &str, fields: &[&str], link: Option<&str>) -> Value {
    let mut report = json!({ "tables": [table(name)], "details": line(fields) });
    let mut links = Vec::new();
    if let Some(column) = link {
        report["parameters"] = json!([{ "name": "Key", "type": "string" }]);
        report["record_selection"] = json!({ "text": format!("{{{name}.{column}}} = {{?Key}}") });
        links.push(json!({ "field": format!("{{orders.{column}}}"), "parameter": "Key" }));
    }
    holding(json!({ "subreport": { "name": "Extra", "links": links, "report": report } }))
}

/// An area with one wide object.
pub fn holding(content: Value) -> Value {
    let bounds = json!({ "left": 0, "top": 0, "width": 9000, "height": 270 });
    let object =
        json!({ "id": 900, "content": content, "bounds": bounds, "format": { "can_grow": true } });
    json!({ "sections": [{ "height": 270, "objects": [object] }] })
}

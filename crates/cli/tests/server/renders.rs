//! Rendering for applications: on their data, or on the rows that their rights reach.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};

use crate::harness::*;
use crate::office::*;

/// A listing of the orders, with a parameter for the least amount.
fn listing() -> Value {
    json!({
        "format": 1,
        "tables": [table("orders")],
        "parameters": [{ "name": "Least", "type": "number", "default": ["0"] }],
        "record_selection": { "text": "{orders.amount} >= {?Least}" },
        "details": line(&["{orders.item}", "{orders.amount}"]),
    })
}

fn rows() -> Value {
    json!({ "orders": [{ "item": "Kite", "amount": 5 }, { "item": "Drum", "amount": 70 }] })
}

fn render(by: &Client, route: &str, request: Value) -> Reply {
    by.call("POST", route, with(&json!({ "export": "text" }), request))
}

#[track_caller]
fn printed(reply: &Reply) -> Vec<String> {
    reply.json();
    lines(&reply.body)
}

fn warnings(reply: &Reply) -> Vec<String> {
    reply.header("beryl-warnings").map_or(Vec::new(), |list| serde_json::from_str(list).unwrap())
}

#[test]
fn each_request_has_its_own_data_and_parameters() {
    let office = Office::new(Store::sqlite());
    let item = office.add(&listing());
    let route = format!("{item}/render");
    let viewer = office.add_user("Vi", "view");

    let large = render(&viewer, &route, json!({ "data": rows(), "parameters": { "Least": 10 } }));
    assert_eq!(printed(&large), ["Drum 70.00"]);
    assert_eq!(large.header("content-type"), Some("text/plain; charset=utf-8"));
    assert_eq!(large.header("content-length"), Some(&*large.body.len().to_string()));
    assert_eq!(
        printed(&render(&viewer, &route, json!({ "data": rows() }))),
        ["Kite 5.00", "Drum 70.00"]
    );
    assert!(printed(&render(&viewer, &route, json!({ "data": {} }))).is_empty());

    let xml = "<Shop><orders><item>Kite</item><amount>5</amount></orders></Shop>";
    let ask = |query| viewer.try_send("POST", &format!("{route}?{query}"), xml.as_bytes()).unwrap();
    assert_eq!(printed(&ask("format=text")), ["Kite 5.00"]);
    assert!(printed(&ask("format=text&p.Least=6")).is_empty());
    assert!(ask("").body.starts_with(b"%PDF"));
    assert!(ask("Least=6").refusal(422).contains("p.NAME"));
    assert_eq!(printed(&render(&viewer, &route, json!({ "data": xml }))), ["Kite 5.00"]);

    save(&office.ada, &item, &with(&listing(), json!({ "details": line(&["{orders.item}"]) })));
    assert_eq!(printed(&render(&viewer, &route, json!({ "data": rows() }))), ["Kite", "Drum"]);
}

#[test]
fn a_kept_report_does_not_keep_a_description_of_its_last_value() {
    let office = Office::new(Store::sqlite());
    let list =
        json!([{ "value": "E", "description": "East" }, { "value": "W", "description": "West" }]);
    let item = office.add(&json!({
        "format": 1,
        "parameters": [{ "name": "Side", "type": "string", "list": { "static": list } }],
        "formulas": [{ "name": "f", "formula": { "text": "GetValueDescriptions({?Side})" } }],
        "report_header": line(&["{@f}"]),
    }));
    for (value, description) in [("E", "East"), ("W", "West")] {
        let request = json!({ "parameters": { "Side": value } });
        assert_eq!(
            printed(&render(&office.ada, &format!("{item}/render"), request)),
            [description]
        );
    }
}

#[test]
fn faults_in_the_request_are_named() {
    let office = Office::new(Store::sqlite());
    let route = format!("{}/render", office.add(&listing()));
    let ask = |request| render(&office.ada, &route, request);

    let wrong = ask(json!({ "data": { "orders": [{ "amount": 1 }, { "amount": "many" }] } }));
    assert!(wrong.refusal(422).contains("“many” is not a number"));
    let problem: Value = serde_json::from_slice(&wrong.body).unwrap();
    let place = [&problem["table"], &problem["row"], &problem["column"]];
    assert_eq!(place, [&json!("orders"), &json!(2), &json!("amount")]);

    for (request, cause) in [
        (json!({ "parameters": { "Least": "few" } }), "Least"),
        (json!({ "parameters": { "Most": 1 } }), "Most"),
        (json!({ "export": "gif" }), "gif"),
        (json!({ "export": { "format": "csv", "pages": "2" } }), "no pages"),
        (json!({ "time_zone": "Mars/Olympus" }), "not a time zone"),
        (json!({ "dataset": {} }), "dataset"),
        (json!({ "data": {}, "refresh": true }), "not both"),
        (json!({ "data": null }), "“data” is null"),
    ] {
        assert!(ask(request).refusal(422).contains(cause), "{cause}");
    }
    let unrewound = office.ada.with(&format!("{}Content-Type: text/xml", office.ada.headers));
    assert!(unrewound.ask("POST", &route).refusal(422).contains("The body is empty"));
    let huge = office.ada.with(&format!("{}Content-Length: 70000000", office.ada.headers));
    assert!(huge.ask("POST", &route).refusal(413).contains("64 MB"));

    let misspelt = ask(json!({ "data": { "Aufträge": [], "orders": [{ "amount": 1 }] } }));
    let told = warnings(&misspelt);
    assert!(told[0].contains("the column “item”") && told[1].contains("“Aufträge” matches none"));
}

#[test]
fn the_next_render_of_a_run_sees_a_new_version_a_lost_right_and_a_revoked_token() {
    let office = Office::new(Store::sqlite());
    let item = office.add(&listing());
    let user = office.add_user("Vi", "view");
    let token = user.call("POST", "tokens", json!({ "name": "Billing" })).json();
    let authorization = format!("Authorization: Bearer {}", text(&token["secret"]));
    let program = office.server.stranger().with(&authorization);
    let ask = || render(&program, &format!("{item}/render"), json!({ "data": rows() }));
    let prints = |expected: &[&str]| (0..3).for_each(|_| assert_eq!(printed(&ask()), expected));

    prints(&["Kite 5.00", "Drum 70.00"]);
    save(&office.ada, &item, &with(&listing(), json!({ "details": line(&["{orders.item}"]) })));
    prints(&["Kite", "Drum"]);
    office.ada.grant("public", false, &[]);
    ask().refusal(404);
    office.ada.grant("public", true, &[(&user.id, "view")]);
    prints(&["Kite", "Drum"]);
    user.ask("DELETE", &format!("tokens/{}", text(&token["id"]))).json();
    ask().refusal(401);
}

#[test]
fn a_failure_on_a_late_page_gives_no_file() {
    let office = Office::new(Store::sqlite());
    let formula = "WhilePrintingRecords; 1 / ({orders.amount} - 5999)";
    let item = office.add(&with(
        &listing(),
        json!({
            "formulas": [{ "name": "f", "formula": { "text": formula } }],
            "details": line(&["{orders.item}", "{@f}"]),
        }),
    ));
    let rows = |count| {
        let row = |amount| json!({ "item": "x".repeat(1000), "amount": amount });
        json!({ "data": { "orders": (0..count).map(row).collect::<Vec<_>>() }, "export": "csv" })
    };
    let route = format!("{item}/render");
    // More than is held in memory.
    let whole = render(&office.ada, &route, rows(5999));
    assert!(whole.body.len() > 5 << 20 && printed(&whole).len() == 6000);
    assert!(render(&office.ada, &route, rows(6000)).refusal(424).contains("zero"));
}

#[test]
fn a_render_that_takes_too_much_memory_stops_and_the_server_goes_on() {
    let office = Office::served_with(Store::sqlite(), &["--render-memory", "32"]);
    let formula = "ReplicateString('x', 50000) & ToText({orders.amount})";
    let item = office.add(&with(
        &listing(),
        json!({
            "formulas": [{ "name": "f", "formula": { "text": formula } }],
            "sorts": [{ "field": "{@f}" }],
        }),
    ));
    let route = format!("{item}/render");
    let amounts: Vec<Value> = (0..5000).map(|amount| json!({ "amount": amount })).collect();
    let greedy = render(&office.ada, &route, json!({ "data": { "orders": amounts } }));
    assert!(greedy.refusal(424).contains("up to 32 MB of memory"));
    let blank =
        render(&office.ada, &route, json!({ "data": { "orders": vec![json!({}); 200_000] } }));
    assert!(blank.refusal(413).contains("values, the limit"));
    assert_eq!(printed(&render(&office.ada, &route, json!({ "data": rows() }))).len(), 2);
}

#[test]
fn without_data_the_rows_follow_the_callers_rights() {
    let office = Office::new(Store::sqlite());
    let route = format!("{}/render", office.add(&listing()));
    let [viewer, refresher] =
        [("Vi", "view"), ("Re", "refresh")].map(|it| office.add_user(it.0, it.1));
    let large = json!({ "parameters": { "Least": 400 } });

    assert!(render(&viewer, &route, large.clone()).refusal(403).contains("no saved data"));
    assert_eq!(printed(&render(&refresher, &route, large)), ["Tandem 900.00", "Frame 400.00"]);
    render(&refresher, &route, json!({ "refresh": false })).refusal(422);

    let rpt = include_bytes!("../../../../e2e/files/plain.rpt");
    let import = beryl_rpt::import(rpt).unwrap();
    let file = beryl_data::pack(&import.report, &import.data).unwrap();
    let saved =
        office.ada.try_send("POST", "items?folder=public&name=Saved", &file).unwrap().json();
    let route = format!("items/{}/render", text(&saved["id"]));
    assert!(printed(&render(&viewer, &route, json!({})))[1].starts_with("Århus"));
    render(&viewer, &route, json!({ "refresh": true })).refusal(403);
}

#[test]
fn a_sent_report_reads_nothing_beyond_its_callers_rights() {
    let office = Office::new(Store::sqlite());
    let viewer = office.add_user("Vi", "view");
    let sent = json!({ "report": listing() });
    assert_eq!(printed(&render(&office.ada, "render", sent.clone())).len(), 6);
    // The report is kept by now, and its rights are not.
    render(&viewer, "render", sent.clone()).refusal(403);
    assert_eq!(
        printed(&render(&viewer, "render", with(&sent, json!({ "data": rows() })))).len(),
        2
    );

    let path = office.store.folder.path().join("private.csv");
    std::fs::write(&path, "item,amount\nSecret,1\n").unwrap();
    let file = with(&table("orders"), json!({ "source": { "file": { "path": path } } }));
    let reading = json!({ "report": with(&listing(), json!({ "tables": [file] })) });
    assert!(render(&office.ada, "render", reading).refusal(422).contains("reads no file"));

    let rpt = BASE64_STANDARD.encode(include_bytes!("../../../../e2e/files/statement.rpt"));
    let data: Value =
        serde_json::from_str(include_str!("../../../../e2e/files/statement.json")).unwrap();
    let statement = render(&viewer, "render", json!({ "report": rpt, "data": data }));
    assert_eq!(printed(&statement)[3], "$121.55");
    render(&viewer, "render", json!({ "report": "invoice.rpt" })).refusal(422);
}

#[test]
fn a_live_failure_quotes_its_rows_only_to_those_who_could_query_them() {
    let office = Office::new(Store::sqlite());
    let item = office.add(&with(
        &listing(),
        json!({
            "formulas": [{ "name": "f", "formula": { "text": "ToNumber({orders.note})" } }],
            "details": line(&["{@f}"]),
        }),
    ));
    let route = format!("{item}/render");
    assert!(render(&office.ada, &route, json!({})).refusal(424).contains("pays late"));
    let refresher = office.add_user("Re", "refresh");
    assert!(!render(&refresher, &route, json!({})).refusal(424).contains("pays late"));
}

#[test]
fn a_burst_and_a_link_give_each_reader_only_their_own_rows_of_a_saved_data_set() {
    let office = Office::new(Store::sqlite());
    let source = json!({ "source": { "data_set": { "name": "orders" } } });
    let definition = orders(json!({
        "tables": [with(&table("orders"), source)],
        "links": [],
        "parameters": [{ "name": "Who", "type": "string", "optional": true }],
        "record_selection": { "text": "Not HasValue({?Who}) Or {orders.customer} = {?Who}" },
    }));
    let given = json!({ "orders": [
        { "customer": "Alder", "item": "Kite", "amount": 5, "mail": "alder@example.com" },
        { "customer": "Birch", "item": "Drum", "amount": 70, "mail": "birch@example.com" },
    ] });
    let report = beryl_model::Report::from_json(definition.to_string().as_bytes()).unwrap();
    let set = beryl_data::DataSet::parse(&given.to_string()).unwrap();
    let filled = beryl_engine::Intake::of(&report).fill(&set, beryl::host::now()).unwrap();
    let file = beryl_data::pack(&report, &filled.data).unwrap();
    let stored = office.ada.try_send("POST", "items?folder=public&name=Given", &file).unwrap();
    let item = format!("items/{}", text(&stored.json()["id"]));

    let sent = office.run(&item, burst_to("{orders.mail}")).sent();
    let own =
        ["alder: Alder 5.00 / Kite 5.00 / All 5.00", "birch: Birch 70.00 / Drum 70.00 / All 70.00"];
    assert_eq!(sent, own);

    let terms = json!({ "parameters": { "Who": "Birch" } });
    let pass = office.ada.post(&format!("{item}/passes"), terms)["pass"].take();
    let seen = saved_text(&office.visit(&json!({ "token": pass })).excerpt(json!({})));
    assert!(seen.contains("Drum") && !seen.contains("Kite") && !seen.contains("alder@"));
}

#[test]
fn a_request_names_the_locale_to_print_in_and_the_next_does_not_inherit_it() {
    let office = Office::new(Store::sqlite());
    let route = format!("{}/render", office.add(&listing()));
    let ask = |route: &str, request| {
        render(&office.ada, route, with(&json!({ "data": rows() }), request))
    };
    assert_eq!(printed(&ask(&route, json!({ "locale": "de-DE" }))), ["Kite 5,00", "Drum 70,00"]);
    assert_eq!(printed(&ask(&route, json!({}))), ["Kite 5.00", "Drum 70.00"]);
    assert_eq!(
        printed(&ask(&format!("{route}?locale=fr"), json!({}))),
        ["Kite 5,00", "Drum 70,00"]
    );
    assert!(ask(&route, json!({ "locale": "tlh" })).refusal(422).contains("`tlh` is not a locale"));
}

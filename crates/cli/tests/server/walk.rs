//! Every route that the API describes, as a stranger, a viewer, two kinds of editor and an
//! administrator.

use std::collections::BTreeSet;

use beryl_data::{Column, SavedData, Table};
use beryl_value::Kind;
use serde_json::{Value, json};

use crate::harness::*;

on_both_stores!(every_route_answers_each_person_as_it_should);

/// The least of the five people for whom a route works. The rest get 401 if they are strangers, and
/// otherwise 403.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Who {
    Stranger,
    /// Has View on the folder.
    Viewer,
    /// Has Edit on it, and may use no connection.
    Editor,
    /// Has Edit on it, and may use the connection.
    Author,
    Administrator,
}

use Who::*;

/// The method and path as they are described, what the path is for this request, and the body.
type Step = (&'static str, Who, String, Value);

/// In order, on things that are made afresh for each person.
fn steps(
    store: &Store,
    ada: &Client,
    caller: &Client,
    who: Who,
    [viewer, editor, author]: [&str; 3],
) -> Vec<Step> {
    let folder = ada.add_folder("public", &format!("{who:?}"));
    ada.grant(&folder, false, &[(viewer, "view"), (editor, "edit"), (author, "edit")]);
    ada.add_shop(store);
    let mut writable = shop();
    writable["settings"]["writable"] = true.into();
    ada.call("PUT", "connections/Shop", writable).json();
    ada.call("PUT", "connections/Shop/holders", json!([author])).json();
    let [item, binned, doomed] =
        ["Item", "Binned", "Doomed"].map(|name| ada.add_report(&folder, name, report(name)));
    let fields = json!([{ "name": "name", "type": "string" }]);
    let fruit = json!({
        "name": "f",
        "source": { "table": { "connection": "Shop", "name": "fruit" } },
        "fields": fields,
    });
    let grouped = json!({ "format": 1, "tables": [fruit], "groups": [{ "field": "{f.name}" }] });
    let grouped = ada.add_report(&folder, "Grouped", grouped);
    for id in [&binned, &doomed] {
        ada.ask("DELETE", &format!("items/{id}")).json();
    }
    let made = |by: &Client, path: &str, body: Value| text(&by.post(path, body)["id"]);
    let named = |name: &str| json!({ "name": format!("{name} of {who:?}") });
    let account =
        |name: &str| json!({ "name": format!("{name} of {who:?}"), "password": PASSWORD });
    let user = made(ada, "users", account("User"));
    let group = made(ada, "groups", named("Group"));
    let category = made(ada, "categories", named("Category"));
    let token = made(if who == Stranger { ada } else { caller }, "tokens", named("Token"));
    let owner = if who >= Editor { caller } else { ada };
    let link = owner.post(&format!("items/{item}/links"), json!({ "terms": { "is_live": true } }));
    let knock = json!({ "token": link["token"] });
    let pass = json!({ "pass": ada.post("link/admission", knock.clone())["pass"] });
    let schedules = format!("items/{item}/schedules");
    let schedule = made(ada, &schedules, named("Schedule"));
    let instances = format!("{schedules}/{schedule}/instances");
    let instance = text(&ada.post(&instances, Value::Null));
    while matches!(&*text(&ada.get(&instances)[0]["state"]), "waiting" | "running") {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    let running = text(&ada.post(&instances, Value::Null));
    while matches!(&*text(&ada.get(&instances)[0]["state"]), "waiting" | "running") {
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    store.sql(&format!(
        "UPDATE instances SET state = 'running', lease = 9000000000 WHERE id = '{running}'"
    ));
    let destination = made(ada, "destinations", named("Destination"));
    let table =
        json!({ "alias": "f", "source": { "table": { "connection": "Shop", "name": "fruit" } } });
    let query = json!({
        "tables": [table],
        "columns": [{ "term": { "table": "f", "name": "name", "type": "string" } }],
    });

    let step = |route: &'static str, who: Who, id: &str, body: Value| {
        let path = route
            .split_once(" /")
            .unwrap()
            .1
            .replace("files/{number}", "files/0")
            .replace("{table}", "t")
            .replace("{instance}/stop", &format!("{running}/stop"))
            .replace("{instance}/resume", &format!("{running}/resume"));
        let path = path
            .replace("{link}", &text(&link["id"]))
            .replace("{schedule}", &schedule)
            .replace("{instance}", &instance);
        (
            route,
            who,
            path.replace("{id}", id).replace("{name}", "Shop").replace("{number}", "1"),
            body,
        )
    };
    let asking =
        |(route, who, path, body): Step, query: &str| (route, who, format!("{path}?{query}"), body);
    let of_universe =
        |(route, who, path, body): Step| (route, who, path.replace("Shop", "universe:Fruit"), body);
    let none = || Value::Null;
    vec![
        step("GET /health", Stranger, "", none()),
        step("GET /openapi.json", Stranger, "", none()),
        step("GET /session", Stranger, "", none()),
        step("POST /session", Stranger, "", account("User")),
        step("GET /holders", Viewer, "", none()),
        step("GET /tokens", Viewer, "", none()),
        step("POST /tokens", Viewer, "", named("Another")),
        step("DELETE /tokens/{id}", Viewer, &token, none()),
        step("GET /users", Administrator, "", none()),
        step("POST /users", Administrator, "", account("New user")),
        step("PATCH /users/{id}", Administrator, &user, json!({ "is_administrator": true })),
        step("DELETE /users/{id}", Administrator, &user, none()),
        step("GET /groups", Administrator, "", none()),
        step("POST /groups", Administrator, "", named("New group")),
        step("PUT /groups/{id}", Administrator, &group, named("Renamed group")),
        step("DELETE /groups/{id}", Administrator, &group, none()),
        step("GET /audit", Administrator, "", none()),
        step("GET /categories", Viewer, "", none()),
        step("POST /categories", Administrator, "", named("New category")),
        step("PATCH /categories/{id}", Administrator, &category, named("Renamed category")),
        step("DELETE /categories/{id}", Administrator, &category, none()),
        step("GET /items", Viewer, "", none()),
        step("GET /items/{id}", Viewer, &item, none()),
        step("GET /items/{id}/content", Viewer, &item, none()),
        step("POST /link/admission", Stranger, "", knock),
        step("POST /link/excerpt", Stranger, "", pass.clone()),
        step("POST /link/choices", Stranger, "", json!({ "asking": pass })),
        step("GET /items/{id}/admission", Viewer, &item, none()),
        step("POST /items/{id}/excerpt", Viewer, &item, json!({})),
        step("POST /items/{id}/excerpt", Editor, &item, json!({ "is_live": true })),
        step("POST /items/{id}/choices", Viewer, &item, json!({})),
        step("POST /items/{id}/choices", Editor, &item, json!({ "asking": { "is_live": true } })),
        step("POST /items/{id}/render", Viewer, &grouped, json!({ "data": {} })),
        step("POST /items/{id}/render", Editor, &grouped, json!({})),
        step("POST /render", Viewer, "", json!({ "report": report("Sent") })),
        step("POST /items/{id}/passes", Viewer, &item, json!({})),
        step("POST /items/{id}/passes", Editor, &item, json!({ "is_live": true })),
        step("POST /items/{id}/exposure", Editor, &item, json!({})),
        step("POST /items/{id}/links", Editor, &item, json!({})),
        step("GET /items/{id}/links", Editor, &item, none()),
        step("POST /items/{id}/links/{link}/approval", Editor, &item, json!({ "version": 1 })),
        step("POST /items/{id}/burst", Editor, &grouped, json!({ "bursts": true })),
        step(
            "POST /items/{id}/burst/file",
            Editor,
            &grouped,
            json!({ "schedule": { "bursts": true }, "number": 0, "group": "Medlar" }),
        ),
        step("DELETE /items/{id}/links/{link}", Editor, &item, none()),
        step("POST /times", Viewer, "", json!({ "cron": "0 7 * * *", "time_zone": "UTC" })),
        step("GET /items/{id}/schedules", Editor, &item, none()),
        step("POST /items/{id}/schedules", Editor, &item, named("New schedule")),
        step("PUT /items/{id}/schedules/{schedule}", Editor, &item, named("Renamed schedule")),
        step("GET /items/{id}/schedules/{schedule}/instances", Editor, &item, none()),
        step("GET /items/{id}/instances/{instance}/files/{number}", Editor, &item, none()),
        step("GET /items/{id}/instances/{instance}/files", Editor, &item, none()),
        step("POST /items/{id}/instances/{instance}/stop", Editor, &item, none()),
        step("POST /items/{id}/instances/{instance}/resume", Editor, &item, json!({})),
        step("GET /failed-runs", Viewer, "", none()),
        step("DELETE /failed-runs", Viewer, "", none()),
        step("GET /destinations", Administrator, "", none()),
        step("POST /destinations", Administrator, "", named("New destination")),
        step("PUT /destinations/{id}", Administrator, &destination, named("Renamed destination")),
        step("POST /destination-test", Administrator, "", json!({})),
        step("DELETE /destinations/{id}", Administrator, &destination, none()),
        step("POST /items/{id}/schedules/{schedule}/instances", Editor, &item, none()),
        step("DELETE /items/{id}/schedules/{schedule}", Editor, &item, none()),
        step("POST /folders", Editor, "", json!({ "folder": folder, "name": "Inner" })),
        asking(
            step("POST /items", Editor, "", report("New")),
            &format!("folder={folder}&name=New"),
        ),
        asking(step("PUT /items/{id}/content", Editor, &item, report("Second")), "base=1"),
        step("GET /items/{id}/versions", Editor, &item, none()),
        step("POST /items/{id}/versions/{number}/restore", Editor, &item, none()),
        step("PATCH /items/{id}", Editor, &item, json!({ "name": "Renamed" })),
        step("GET /items/{id}/rights", Administrator, &item, none()),
        step(
            "PUT /items/{id}/rights",
            Administrator,
            &item,
            json!({ "inherits": true, "grants": [] }),
        ),
        step("DELETE /items/{id}", Editor, &item, none()),
        step("POST /bin/{id}/restore", Editor, &binned, none()),
        step("DELETE /bin/{id}", Administrator, &doomed, none()),
        step("GET /connections", Viewer, "", none()),
        step("GET /connections/{name}/objects", Author, "", none()),
        step("POST /connections/{name}/describe", Author, "", table.clone()),
        step("POST /connections/{name}/expression", Author, "", query.clone()),
        step("POST /connections/{name}/sql", Author, "", query.clone()),
        step("POST /connections/{name}/rows", Author, "", query),
        asking(
            step("POST /connections/{name}/tables/{table}", Author, "", none()),
            "existing=append",
        ),
        step("POST /sample-company", Administrator, "", none()),
        of_universe(step("GET /connections/{name}/universe", Viewer, "", none())),
        of_universe(step("POST /connections/{name}/cube", Viewer, "", json!({}))),
        of_universe(step(
            "POST /connections/{name}/members",
            Viewer,
            "",
            json!({ "dimension": "Place" }),
        )),
        step("GET /sqlite-files", Administrator, "", none()),
        step("GET /connections/{name}/holders", Administrator, "", none()),
        step("PUT /connections/{name}/holders", Administrator, "", json!([])),
        step("POST /connections/{name}/test", Administrator, "", shop()),
        step("POST /connections/{name}/login-rights", Administrator, "", shop()),
        step("PUT /connections/{name}", Administrator, "", shop()),
        step("DELETE /connections/{name}", Administrator, "", none()),
        // These two end the session.
        step("PUT /password", Viewer, "", json!({ "old": PASSWORD, "new": PASSWORD })),
        step("DELETE /session", Stranger, "", none()),
    ]
}

fn every_route_answers_each_person_as_it_should(store: Store) {
    let server = store.serve(&[]);
    let ada = server.administrator();
    let [viewer, editor, author] = ["Vi", "Ed", "Au"].map(|name| ada.add_user(name));
    let universe = ada.add_fruit_universe(&store, json!([]));
    ada.grant(&universe, true, &[("everyone", "view")]);
    let api = ada.get("openapi.json");
    let routes = api["paths"].as_object().unwrap().iter().flat_map(|(path, methods)| {
        methods
            .as_object()
            .unwrap()
            .keys()
            .map(move |method| format!("{} {}", method.to_uppercase(), &path[4..]))
    });
    let described: BTreeSet<String> = routes.collect();
    let mut rows = SavedData::default();
    rows.insert("", Table::new([("n".to_owned(), Column::nulls(Kind::Number, 1))]));

    let stranger = server.stranger();
    let people = [
        (Stranger, &stranger),
        (Viewer, &viewer),
        (Editor, &editor),
        (Author, &author),
        (Administrator, &ada),
    ];
    for (who, caller) in people {
        let again = json!({ "name": "Eve", "password": PASSWORD, "token": server.setup_token });
        caller.call("POST", "setup", again).refusal(403);
        let mut walked = BTreeSet::from(["POST /setup".to_owned()]);
        for (route, least, path, body) in
            steps(&store, &ada, caller, who, [&viewer.id, &editor.id, &author.id])
        {
            println!("{route} as {who:?}");
            let (method, template) = route.split_once(' ').unwrap();
            let reply = match template.ends_with("{table}") {
                true => caller.try_send(method, &path, &rows.encode()).unwrap(),
                false => caller.call(method, &path, body),
            };
            if who >= least {
                reply.json();
                let promised =
                    &api["paths"][format!("/api{template}")][method.to_lowercase()]["responses"];
                assert!(
                    promised[reply.status.to_string()].is_object(),
                    "{} is not described",
                    reply.status
                );
            } else {
                assert!(!reply.refusal(if who == Stranger { 401 } else { 403 }).is_empty());
            }
            walked.insert(route.to_owned());
        }
        assert_eq!(
            described.symmetric_difference(&walked).collect::<Vec<_>>(),
            Vec::<&String>::new()
        );
    }
}

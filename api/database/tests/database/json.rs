//! JSON services, played by a server of the test's own: paging, signing in, and failures that must
//! not pass for data.

use std::io::Read;
use std::net::TcpListener;
use std::sync::Mutex;

use serde_json::{Value as Json, json};

use crate::*;

/// `answer` takes a request's path and its whole text, and gives a status with any headers, and a
/// body.
pub fn serve(answer: impl Fn(&str, &str) -> (String, String) + Send + 'static) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let mut request = String::new();
            let mut buffer = [0; 4096];
            while !request.contains("\r\n\r\n")
                || request.starts_with("POST")
                    && !request.contains("grant_type")
                    && !request.ends_with("</Envelope>")
            {
                let length = stream.read(&mut buffer).unwrap();
                request += &String::from_utf8_lossy(&buffer[..length]);
            }
            let (head, body) = answer(request.split(' ').nth(1).unwrap(), &request);
            let length = if head.contains("Content-Length") {
                String::new()
            } else {
                format!("Content-Length: {}\r\n", body.len())
            };
            write!(stream, "HTTP/1.1 {head}\r\nConnection: close\r\n{length}\r\n{body}").ok();
        }
    });
    address
}

fn ok(body: Json) -> (String, String) {
    ("200 OK".into(), body.to_string())
}

fn read(address: &str, list: Json, service: Json) -> Outcome<Vec<String>> {
    read_with(address, list, service, "s3cret")
}

fn read_with(
    address: &str,
    mut list: Json,
    mut service: Json,
    secret: &str,
) -> Outcome<Vec<String>> {
    (list["name"], list["path"]) = ("things".into(), "things".into());
    service["lists"] = json!([list]);
    let settings = json!({
        "driver": "json", "database": address, "user": "client", "time_limit_seconds": 5,
        "service": service,
    });
    let source =
        Source::Resource { connection: "db".into(), name: "things".into(), key: Vec::new() };
    every_row(&mut open(&parsed(settings), secret)?, QueryTable::new("t", source))
}

#[test]
fn each_way_of_paging_gives_every_record() {
    let records = |page: usize| {
        (1..=5)
            .skip(page * 2)
            .take(2)
            .map(|id| json!({ "id": id, "at": { "city": "Zoë" } }))
            .collect::<Vec<_>>()
    };
    let address = serve(move |path, _| {
        let (name, number) =
            path.split_once('?').and_then(|it| it.1.split_once('=')).unwrap_or(("p", "0"));
        let number: usize = number.parse().unwrap();
        let page = match name {
            "page" => number - 1,
            "skip" => number.div_ceil(2),
            _ => number,
        };
        let cursor = (page < 2).then_some(page + 1);
        let link = (page < 2).then(|| format!("things?p={}", page + 1));
        let header = link
            .as_ref()
            .map(|link| format!("\r\nLink: <things>; rel=\"first\", <{link}>; rel=\"next\""));
        let body = json!({ "data": { "items": records(page) }, "link": link, "cursor": cursor });
        (format!("200 OK{}", header.unwrap_or_default()), body.to_string())
    });
    for (paging, next, parameter) in [
        ("link_header", "", ""),
        ("next_link", "link", ""),
        ("cursor", "cursor", "p"),
        ("page_number", "", "page"),
        ("offset", "", "skip"),
    ] {
        let list = json!({ "records": "data.items", "paging": paging, "next": next, "parameter": parameter });
        assert_eq!(
            read(&address, list, json!({})).unwrap(),
            ["Zoë|1", "Zoë|2", "Zoë|3", "Zoë|4", "Zoë|5"],
            "{paging}"
        );
    }
}

#[test]
fn pages_and_offsets_may_count_from_0_or_from_1() {
    for (paging, step, start) in
        [("page_number", 2, 0), ("page_number", 2, 1), ("offset", 1, 0), ("offset", 1, 1)]
    {
        let address = serve(move |path, _| {
            let place = path.split_once("?p=").map_or(start, |it| it.1.parse().unwrap());
            ok((1..=5).skip((place - start) * step).take(2).map(|id| json!({ "id": id })).collect())
        });
        let read = read(&address, json!({ "paging": paging, "parameter": "p" }), json!({}));
        assert_eq!(read.unwrap(), ["1", "2", "3", "4", "5"], "{paging} from {start}");
    }
}

#[test]
fn paging_that_might_lose_records_is_refused() {
    let requests = std::sync::atomic::AtomicU32::new(0);
    let address = serve(move |_, _| {
        let count = requests.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        ok(json!({ "items": [{ "count": count }], "meta": { "next": "abc" } }))
    });
    for (paging, cause) in [("page_number", "put p=0 or p=1"), ("cursor", "but has “meta.next”")]
    {
        let list =
            json!({ "records": "items", "paging": paging, "next": "meta.nxt", "parameter": "p" });
        let failure = read(&address, list, json!({})).unwrap_err().to_string();
        assert!(failure.contains(cause), "{failure}");
    }
}

#[test]
fn each_way_of_signing_in_is_sent_and_a_token_is_renewed() {
    // The client's id and secret, in Base64.
    const BASIC: &str = "Basic Y2xpZW50OnMzY3JldA==";
    let tokens = Mutex::new(0);
    let address = serve(move |path, request| {
        let mut count = tokens.lock().unwrap();
        let is_fresh = request.contains(&format!("Bearer token{count}\r"));
        match path {
            "/token"
                if request.contains(BASIC)
                    && request.ends_with("grant_type=client_credentials&scope=read") =>
            {
                *count += 1;
                ok(json!({ "access_token": format!("token{count}") }))
            }
            "/things"
                if is_fresh || request.contains(BASIC) || request.contains("Bearer s3cret") =>
            {
                *count += 1;
                ok(json!([{ "id": 1 }]))
            }
            _ => ("401 Unauthorized".into(), json!({ "message": "Who is s3cret?" }).to_string()),
        }
    });
    let ask = |sign_in: &str| {
        read(
            &address,
            json!({}),
            json!({ "sign_in": sign_in, "token_url": format!("{address}/token"), "scope": "read" }),
        )
    };
    for sign_in in ["basic", "bearer", "client_credentials"] {
        assert_eq!(ask(sign_in).unwrap(), ["1"], "{sign_in}");
    }
    assert_eq!(ask("none").unwrap_err().to_string(), "The service needs a sign-in: Who is …?.");
}

#[test]
fn a_list_that_breaks_off_or_leads_elsewhere_is_a_failure() {
    let visits = Arc::new(Mutex::new(0));
    let counted = visits.clone();
    let elsewhere = serve(move |_, _| {
        *counted.lock().unwrap() += 1;
        ok(json!([]))
    });
    let leading = |link: &str| format!("200 OK\r\nLink: <{link}>; rel=next");
    for (head, body, cause) in [
        (
            "503 Service Unavailable".to_owned(),
            r#"{"error":{"message":"Back at noon"}}"#,
            "503 Service Unavailable: Back at noon",
        ),
        ("200 OK\r\nContent-Length: 99".to_owned(), "[]", "was lost"),
        ("200 OK".to_owned(), r#"[{"id":"#, "not JSON"),
        (leading(&format!("{elsewhere}/things")), r#"[{"id":2}]"#, "another site"),
        (format!("302 Found\r\nLocation: {elsewhere}/things"), "", "another site"),
        (leading("things"), r#"[{"id":2}]"#, "leads back"),
        ("slow".to_owned(), "", "longer than 5 s"),
    ] {
        let address = serve(move |path, _| {
            if path == "/things" {
                return (leading("things?p=2"), r#"[{"id":1}]"#.into());
            } else if head == "slow" {
                std::thread::sleep(std::time::Duration::from_secs(60));
            }
            (head.clone(), body.into())
        });
        let failure =
            read(&address, json!({}), json!({ "sign_in": "bearer" })).unwrap_err().to_string();
        assert!(failure.contains("page 2") && failure.contains(cause), "{failure}");
    }
    assert_eq!(*visits.lock().unwrap(), 0);
}

#[test]
fn a_busy_service_is_asked_again_after_the_wait_that_it_names() {
    let read_after = |wait: &'static str| {
        let is_first = Mutex::new(true);
        let address = serve(move |_, _| match std::mem::take(&mut *is_first.lock().unwrap()) {
            true => (format!("429 Too Many Requests\r\nRetry-After: {wait}"), String::new()),
            false => ok(json!([{ "id": 1 }])),
        });
        read(&address, json!({}), json!({}))
    };
    assert_eq!(read_after("0").unwrap(), ["1"]);
    assert_eq!(read_after("Sun, 06 Nov 1994 08:49:37 GMT").unwrap(), ["1"]);
    assert!(read_after("3600").unwrap_err().to_string().contains("a wait of 3600 s"));
}

#[test]
fn a_refusal_just_past_the_last_numbered_page_ends_the_list() {
    let read_pages = |status: &'static str, total: u32| {
        let address = serve(move |path, _| match path.split("page=").nth(1).unwrap_or("1") {
            page @ ("1" | "2") => ok(json!({ "total": total, "items": [{ "id": page }] })),
            _ => (status.into(), String::new()),
        });
        let list = json!({ "paging": "page_number", "parameter": "page", "records": "items" });
        read(&address, list, json!({}))
    };
    assert_eq!(read_pages("404 Not Found", 2).unwrap(), ["1", "2"]);
    assert_eq!(read_pages("400 Bad Request", 2).unwrap(), ["1", "2"]);
    for (status, total) in [("400 Bad Request", 3), ("500 Internal Server Error", 2)] {
        assert!(read_pages(status, total).unwrap_err().to_string().contains("broke off at page 3"));
    }
}

#[test]
fn a_client_secret_is_form_encoded() {
    // `client:a%2Bb+c%3A` as RFC 6749 has it, and `client:a+b c:` for a server that does not decode.
    for expected in ["Y2xpZW50OmElMkJiK2MlM0E=", "Y2xpZW50OmErYiBjOg=="] {
        let address = serve(move |path, request| match path {
            "/token" if request.contains(expected) => ok(json!({ "access_token": "pass" })),
            "/things" if request.contains("Bearer pass") => ok(json!([{ "id": 1 }])),
            _ => ("401 Unauthorized".into(), String::new()),
        });
        let service =
            json!({ "sign_in": "client_credentials", "token_url": format!("{address}/token") });
        assert_eq!(read_with(&address, json!({}), service, "a+b c:").unwrap(), ["1"]);
    }
}

#[test]
fn odata_keeps_the_client_in_a_next_link() {
    let metadata = r#"<Edmx Version="1.0"><DataServices><Schema Namespace="S">
        <EntityType Name="T"><Property Name="Client" Type="Edm.String"/></EntityType>
        <EntityContainer Name="C"><EntitySet Name="Things" EntityType="S.T"/></EntityContainer>
        </Schema></DataServices></Edmx>"#;
    let address = serve(move |path, _| {
        let client = path.split("sap-client=").skip(1).collect::<Vec<_>>().join(" and ");
        let next = (!path.contains("skiptoken")).then_some("Things?$skiptoken='a%20b'");
        match path.contains("$metadata") {
            true => ("200 OK".into(), metadata.into()),
            false => ok(json!({ "d": { "results": [{ "Client": client }], "__next": next } })),
        }
    });
    let (settings, _) =
        beryl_database::from_url(&format!("odata+{address}/?sap-client=100")).unwrap();
    let source = Source::Resource { connection: "db".into(), name: "Things".into(), key: vec![] };
    let rows = every_row(&mut open(&settings, "").unwrap(), QueryTable::new("t", source));
    assert_eq!(rows.unwrap(), ["100", "100"]);
}

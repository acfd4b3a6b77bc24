//! The table of routes as an OpenAPI 3.1 document.

use axum::Json;
use beryl_protocol::server::ProblemDetails;
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use super::{Reply, table};
use crate::access::{Access, COOKIE};

pub(super) async fn describe() -> Json<Value> {
    let settings =
        SchemaSettings::draft2020_12().with(|settings| settings.definitions_path = "/components/schemas".into());
    let (mut schemas, mut paths) = (settings.into_generator(), json!({}));
    let problem = json!({ "application/problem+json": { "schema": schemas.subschema_for::<ProblemDetails>() } });
    let required = |name, place| json!({ "name": name, "in": place, "required": true, "schema": { "type": "string" } });
    for route in table() {
        let (status, content) = match route.reply {
            Reply::Nothing => ("204", json!({})),
            Reply::Json(schema) => ("200", json!({ "application/json": { "schema": schema(&mut schemas) } })),
            Reply::Bytes => ("200", json!({ "application/octet-stream": {} })),
        };
        let names = route.path.split('/').filter_map(|part| part.strip_prefix('{')?.strip_suffix('}'));
        let header = (!route.method.is_safe()).then(|| required("X-Requested-With", "header"));
        let mut operation = json!({
            "summary": route.summary,
            "parameters": names.map(|name| required(name, "path")).chain(header).collect::<Vec<_>>(),
            "security": match route.access {
                Access::Anyone => json!([]),
                Access::SignedIn => json!([{ "session": [] }]),
                Access::Administrator => json!([{ "session": ["administrator"] }]),
            },
            "responses": {
                status: { "description": "Done", "content": content },
                "default": { "description": "Refused, or failed", "content": problem },
            },
        });
        if let Some(schema) = route.body {
            operation["requestBody"] =
                json!({ "required": true, "content": { "application/json": { "schema": schema(&mut schemas) } } });
        }
        paths[format!("/api{}", route.path)][route.method.as_str().to_lowercase()] = operation;
    }
    Json(json!({
        "openapi": "3.1.0",
        "info": { "title": "Beryl", "version": env!("CARGO_PKG_VERSION") },
        "paths": paths,
        "components": {
            "schemas": schemas.take_definitions(true),
            "securitySchemes": { "session": { "type": "apiKey", "in": "cookie", "name": COOKIE } },
        },
    }))
}

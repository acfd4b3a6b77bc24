//! The one table of the routes under `/api`. The router, its guards and the OpenAPI description are made from it.

mod connections;
mod openapi;
mod queries;
mod sessions;

use std::sync::Arc;

use axum::extract::State;
use axum::handler::Handler;
use axum::http::{Method, StatusCode};
use axum::routing::{MethodFilter, MethodRouter, on};
use axum::{Json, Router, middleware};
use beryl_protocol::query::{Explanation, Query, QueryTable};
use beryl_protocol::server::{ConnectionChange, ConnectionInfo, Credentials, DatabaseObject, Description, Standing};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Serialize;

use crate::Shared;
use crate::access::{Access, guard};
use crate::failure::Failure;

type Describe = fn(&mut SchemaGenerator) -> Schema;

struct Route {
    method: Method,
    path: &'static str,
    access: Access,
    summary: &'static str,
    body: Option<Describe>,
    reply: Reply,
    handler: MethodRouter<Arc<Shared>>,
}

enum Reply {
    Nothing,
    Json(Describe),
    Bytes,
}

fn table() -> Vec<Route> {
    use Access::{Administrator, Anyone, SignedIn};
    let [get, post, put, delete] = &[Method::GET, Method::POST, Method::PUT, Method::DELETE];
    vec![
        route(get, "/health", Anyone, health, "Says that the server is up, and its version").gives::<Health>(),
        route(get, "/openapi.json", Anyone, openapi::describe, "Describes this API").gives::<serde_json::Value>(),
        route(post, "/setup", Anyone, sessions::set_up, "Creates the administrator, and signs in")
            .takes::<Credentials>(),
        route(get, "/session", Anyone, sessions::standing, "Says who is signed in").gives::<Standing>(),
        route(post, "/session", Anyone, sessions::sign_in, "Signs in, by a cookie").takes::<Credentials>(),
        route(delete, "/session", Anyone, sessions::sign_out, "Signs out"),
        route(get, "/sqlite-files", Administrator, connections::sqlite_files, "Lists the SQLite folder")
            .gives::<Vec<String>>(),
        route(get, "/connections", SignedIn, connections::list, "Lists the connections").gives::<Vec<ConnectionInfo>>(),
        route(put, "/connections/{name}", Administrator, connections::put, "Defines a connection")
            .takes::<ConnectionChange>(),
        route(delete, "/connections/{name}", Administrator, connections::delete, "Deletes a connection"),
        route(post, "/connections/{name}/test", Administrator, connections::test, "Tries settings, and stores nothing")
            .takes::<ConnectionChange>(),
        route(get, "/connections/{name}/objects", SignedIn, queries::objects, "Lists tables, views and procedures")
            .gives::<Vec<DatabaseObject>>(),
        route(post, "/connections/{name}/describe", SignedIn, queries::describe, "Gives a table's fields and keys")
            .takes::<QueryTable>()
            .gives::<Description>(),
        route(post, "/connections/{name}/expression", SignedIn, queries::expression, "Gives an SQL Expression's type")
            .takes::<Query>()
            .gives::<beryl_model::FieldDef>(),
        route(post, "/connections/{name}/sql", SignedIn, queries::sql, "Gives a query's SQL")
            .takes::<Query>()
            .gives::<Explanation>(),
        Route {
            reply: Reply::Bytes,
            ..route(
                post,
                "/connections/{name}/rows",
                SignedIn,
                queries::rows,
                "Streams a query's rows; hanging up cancels it",
            )
            .takes::<Query>()
        },
    ]
}

fn route<T: 'static>(
    method: &Method,
    path: &'static str,
    access: Access,
    handler: impl Handler<T, Arc<Shared>>,
    summary: &'static str,
) -> Route {
    let handler = on(method.clone().try_into().unwrap_or(MethodFilter::GET), handler);
    Route { method: method.clone(), path, access, summary, body: None, reply: Reply::Nothing, handler }
}

impl Route {
    fn takes<T: JsonSchema>(self) -> Route {
        Route { body: Some(SchemaGenerator::subschema_for::<T>), ..self }
    }

    fn gives<T: JsonSchema>(self) -> Route {
        Route { reply: Reply::Json(SchemaGenerator::subschema_for::<T>), ..self }
    }
}

pub(crate) fn router(shared: Arc<Shared>) -> Router {
    let add = |router: Router<Arc<Shared>>, route: Route| {
        let guard = middleware::from_fn_with_state((State(shared.clone()), route.access), guard);
        router.route(route.path, route.handler.route_layer(guard))
    };
    let refusal = |status, what| async move || Failure(status, format!("{what}; /api/openapi.json lists the routes."));
    (table().into_iter().fold(Router::new(), add))
        .method_not_allowed_fallback(refusal(StatusCode::METHOD_NOT_ALLOWED, "This route has no such method"))
        .fallback(refusal(StatusCode::NOT_FOUND, "There is no such route"))
        .with_state(shared)
}

#[derive(Serialize, JsonSchema)]
struct Health {
    /// Always `ok`.
    status: &'static str,
    version: &'static str,
}

async fn health() -> Json<Health> {
    Json(Health { status: "ok", version: env!("CARGO_PKG_VERSION") })
}

//! The table of the routes under `/api`, to which some modules add their own rows.
//! The router, its guards and the OpenAPI description are made from it.

mod bursts;
mod connections;
mod destinations;
mod instances;
mod items;
mod links;
mod openapi;
mod passes;
mod people;
mod queries;
mod reading;
mod renders;
mod sample;
mod schedules;
pub(crate) mod sessions;
mod tables;
pub(crate) mod versions;

use std::sync::Arc;

use axum::extract::State;
use axum::handler::Handler;
use axum::http::{Method, StatusCode};
use axum::routing::{MethodFilter, MethodRouter, on};
use axum::{Json, Router, middleware};
use beryl_http_types::server::{
    ConnectionChange, ConnectionInfo, Credentials, DatabaseObject, Description, LoginRights,
    SessionInfo,
};
use beryl_query_model::query::{Explanation, Query, QueryTable};
use beryl_query_model::universe::{CubeMember, CubeOutline, CubePart, Universe};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Serialize;

use crate::Shared;
use crate::access::{Access, guard};
use crate::problem::problem;

type Describe = fn(&mut SchemaGenerator) -> Schema;

const GET: &Method = &Method::GET;
const POST: &Method = &Method::POST;
const PUT: &Method = &Method::PUT;
const PATCH: &Method = &Method::PATCH;
const DELETE: &Method = &Method::DELETE;

struct Route {
    method: Method,
    path: &'static str,
    access: Access,
    summary: &'static str,
    query: Option<Describe>,
    body: Payload,
    reply: Payload,
    handler: MethodRouter<Arc<Shared>>,
}

enum Payload {
    Nothing,
    Json(Describe),
    /// That, or a DataSet's XML.
    JsonOrXml(Describe),
    Bytes,
}

fn table() -> Vec<Route> {
    [
        own_routes(),
        people::routes(),
        items::routes(),
        versions::routes(),
        tables::routes(),
        links::routes(),
        reading::routes(),
        renders::routes(),
        passes::routes(),
        schedules::routes(),
        bursts::routes(),
        instances::routes(),
        destinations::routes(),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn own_routes() -> Vec<Route> {
    use Access::{Administrator, Anyone, SignedIn};
    vec![
        route(GET, "/health", Anyone, health, "Says that the server is up, and its version")
            .gives::<Health>(),
        route(GET, "/openapi.json", Anyone, openapi::describe, "Describes this API")
            .gives::<serde_json::Value>(),
        route(POST, "/setup", Anyone, sessions::set_up, "Creates the administrator, and signs in")
            .takes::<Credentials>(),
        route(GET, "/session", Anyone, sessions::standing, "Says who is signed in")
            .gives::<SessionInfo>(),
        route(POST, "/session", Anyone, sessions::sign_in, "Signs in, by a cookie")
            .takes::<Credentials>(),
        route(DELETE, "/session", Anyone, sessions::sign_out, "Signs out"),
        route(
            GET,
            "/sqlite-files",
            Administrator,
            connections::sqlite_files,
            "Lists the SQLite folder",
        )
        .gives::<Vec<String>>(),
        route(GET, "/connections", SignedIn, connections::list, "Lists the connections")
            .gives::<Vec<ConnectionInfo>>(),
        route(PUT, "/connections/{name}", Administrator, connections::put, "Defines a connection")
            .takes::<ConnectionChange>(),
        route(
            DELETE,
            "/connections/{name}",
            Administrator,
            connections::delete,
            "Deletes a connection",
        ),
        route(
            POST,
            "/connections/{name}/test",
            Administrator,
            connections::test,
            "Tries settings, and stores nothing",
        )
        .takes::<ConnectionChange>(),
        route(
            POST,
            "/connections/{name}/login-rights",
            Administrator,
            connections::login_rights,
            "Says whether the login of some settings can change data, and stores nothing",
        )
        .takes::<ConnectionChange>()
        .gives::<LoginRights>(),
        route(
            GET,
            "/connections/{name}/objects",
            SignedIn,
            queries::objects,
            "Lists tables, views and procedures",
        )
        .gives::<Vec<DatabaseObject>>(),
        route(
            POST,
            "/connections/{name}/describe",
            SignedIn,
            queries::describe,
            "Gives a table's fields and keys",
        )
        .takes::<QueryTable>()
        .gives::<Description>(),
        route(
            GET,
            "/connections/{name}/universe",
            SignedIn,
            queries::universe,
            "Gives the objects of universe:NAME",
        )
        .gives::<Universe>(),
        route(
            POST,
            "/connections/{name}/cube",
            SignedIn,
            queries::cube,
            "Gives a cube's dimensions and measures",
        )
        .takes::<CubePart>()
        .gives::<CubeOutline>(),
        route(
            POST,
            "/connections/{name}/members",
            SignedIn,
            queries::members,
            "Lists the members under one of a cube's",
        )
        .takes::<CubePart>()
        .gives::<Vec<CubeMember>>(),
        route(
            POST,
            "/sample-company",
            Administrator,
            sample::add,
            "Adds the sample company's database and universe",
        )
        .gives::<beryl_folders::Item>(),
        route(
            POST,
            "/connections/{name}/expression",
            SignedIn,
            queries::expression,
            "Gives an SQL Expression's type",
        )
        .takes::<Query>()
        .gives::<beryl_model::FieldDef>(),
        route(POST, "/connections/{name}/sql", SignedIn, queries::sql, "Gives a query's SQL")
            .takes::<Query>()
            .gives::<Explanation>(),
        route(
            POST,
            "/connections/{name}/rows",
            SignedIn,
            queries::rows,
            "Streams a query's rows; hanging up cancels it",
        )
        .takes::<Query>()
        .gives_bytes(),
        route(
            GET,
            "/connections/{name}/holders",
            Administrator,
            connections::holders,
            "Lists who may use a connection",
        )
        .gives::<Vec<String>>(),
        route(
            PUT,
            "/connections/{name}/holders",
            Administrator,
            connections::set_holders,
            "Sets who may use it",
        )
        .takes::<Vec<String>>(),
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
    Route {
        method: method.clone(),
        path,
        access,
        summary,
        query: None,
        body: Payload::Nothing,
        reply: Payload::Nothing,
        handler,
    }
}

/// The status of a route that gives nothing.
fn done((): ()) -> StatusCode {
    StatusCode::NO_CONTENT
}

impl Route {
    /// The fields of `T` are the query string's.
    fn asks<T: JsonSchema>(self) -> Route {
        Route { query: Some(T::json_schema), ..self }
    }

    fn takes_bytes(self) -> Route {
        Route { body: Payload::Bytes, ..self }
    }

    fn gives_bytes(self) -> Route {
        Route { reply: Payload::Bytes, ..self }
    }

    fn takes<T: JsonSchema>(self) -> Route {
        Route { body: Payload::Json(SchemaGenerator::subschema_for::<T>), ..self }
    }

    fn takes_xml_or<T: JsonSchema>(self) -> Route {
        Route { body: Payload::JsonOrXml(SchemaGenerator::subschema_for::<T>), ..self }
    }

    fn gives<T: JsonSchema>(self) -> Route {
        Route { reply: Payload::Json(SchemaGenerator::subschema_for::<T>), ..self }
    }
}

pub(crate) fn router(shared: Arc<Shared>) -> Router {
    let add = |router: Router<Arc<Shared>>, route: Route| {
        let guard = middleware::from_fn_with_state((State(shared.clone()), route.access), guard);
        router.route(route.path, route.handler.route_layer(guard))
    };
    let refusal = |status, what| {
        async move || problem(status, format!("{what}; /api/openapi.json lists the routes."))
    };
    (table().into_iter().fold(Router::new(), add))
        .method_not_allowed_fallback(refusal(
            StatusCode::METHOD_NOT_ALLOWED,
            "This route has no such method",
        ))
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

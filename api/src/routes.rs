//! The routes under `/api`, and their OpenAPI description.

use axum::http::StatusCode;
use axum::routing::get;
use axum::{Json, Router};
use serde::Serialize;
use utoipa::{OpenApi, ToSchema};

#[derive(OpenApi)]
#[openapi(info(title = "Beryl"), paths(health, openapi))]
struct Description;

#[derive(Serialize, ToSchema)]
struct Health {
    /// Always `ok`.
    status: &'static str,
    version: &'static str,
}

#[derive(Serialize)]
struct Failure {
    error: &'static str,
}

pub(crate) fn router() -> Router {
    Router::new().route("/health", get(health)).route("/openapi.json", get(openapi)).fallback(async || {
        (StatusCode::NOT_FOUND, Json(Failure { error: "There is no such route; /api/openapi.json lists them." }))
    })
}

/// Says that the server is up, and its version.
#[utoipa::path(get, path = "/api/health", responses((status = OK, description = "The server is up", body = Health)))]
async fn health() -> Json<Health> {
    Json(Health { status: "ok", version: env!("CARGO_PKG_VERSION") })
}

/// Describes this API.
#[utoipa::path(get, path = "/api/openapi.json", responses((status = OK, description = "An OpenAPI 3.1 document")))]
async fn openapi() -> Json<utoipa::openapi::OpenApi> {
    Json(Description::openapi())
}

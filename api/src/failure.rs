//! A refusal or a fault, sent as problem details; and the parts of a request, which are refused in
//! the same way.

use std::io;

use axum::Json;
use axum::extract::{FromRequest, FromRequestParts, Query, Request};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use beryl_http_types::server::ProblemDetails;
use serde::de::DeserializeOwned;

#[derive(Clone, Debug)]
pub(crate) struct Failure(pub StatusCode, pub String);

pub(crate) type Outcome<T> = Result<T, Failure>;

pub(crate) fn refuse<T>(status: StatusCode, detail: impl Into<String>) -> Outcome<T> {
    Err(Failure(status, detail.into()))
}

impl Failure {
    /// The request was well formed, but cannot be done.
    pub fn invalid(detail: impl Into<String>) -> Failure {
        Failure(StatusCode::UNPROCESSABLE_ENTITY, detail.into())
    }

    pub fn fault(cause: impl std::fmt::Display) -> Failure {
        Failure(StatusCode::INTERNAL_SERVER_ERROR, format!("The server failed: {cause}."))
    }
}

impl From<sqlx::Error> for Failure {
    fn from(error: sqlx::Error) -> Failure {
        Failure::fault(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::fault(error)
    }
}

impl From<Failure> for io::Error {
    fn from(failure: Failure) -> io::Error {
        io::Error::other(failure.1)
    }
}

impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let Failure(status, detail) = self;
        let title = status.canonical_reason().unwrap_or_default().to_owned();
        let details = ProblemDetails { status: status.as_u16(), title, detail };
        (status, [(header::CONTENT_TYPE, "application/problem+json")], Json(details))
            .into_response()
    }
}

/// A JSON body of at most 2 MB.
pub(crate) struct Body<T>(pub T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Body<T> {
    type Rejection = Failure;

    async fn from_request(request: Request, state: &S) -> Outcome<Body<T>> {
        let json = Json::from_request(request, state).await;
        json.map(|Json(value)| Body(value))
            .map_err(|refusal| Failure(refusal.status(), refusal.body_text()))
    }
}

/// What the query string asks for.
pub(crate) struct Asked<T>(pub T);

impl<T: DeserializeOwned, S: Sync> FromRequestParts<S> for Asked<T> {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Outcome<Asked<T>> {
        let query = Query::try_from_uri(&parts.uri);
        query
            .map(|Query(value)| Asked(value))
            .map_err(|refusal| Failure(refusal.status(), refusal.body_text()))
    }
}

/// Rewrites the plain refusals of the framework, such as of a number in a path.
pub(crate) async fn as_problem(response: Response) -> Response {
    let is_plain = response
        .headers()
        .get(header::CONTENT_TYPE)
        .is_some_and(|it| it.as_bytes().starts_with(b"text/plain"));
    let status = response.status();
    if !is_plain || !status.is_client_error() {
        return response;
    }
    let text = axum::body::to_bytes(response.into_body(), 1 << 16).await.unwrap_or_default();
    Failure(status, String::from_utf8_lossy(&text).into_owned()).into_response()
}

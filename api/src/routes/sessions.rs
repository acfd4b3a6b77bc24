//! The first administrator, and signing in and out.

use std::net::SocketAddr;

use axum::extract::ConnectInfo;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use beryl_protocol::server::{Credentials, Standing, User};

use crate::App;
use crate::access::{COOKIE, session_token, text};
use crate::failure::{Body, Failure, Outcome, refuse};
use crate::secrets::{digest, hash_password, is_password};
use crate::store::{SESSION_SECONDS, folded};

const SHORTEST_PASSWORD: usize = 10;
const LONGEST_NAME: usize = 100;

pub(super) async fn standing(app: App, Extension(user): Extension<Option<User>>) -> Outcome<Json<Standing>> {
    Ok(Json(Standing { needs_setup: user.is_none() && !app.store.has_users().await?, user }))
}

pub(super) async fn set_up(app: App, headers: HeaderMap, Body(given): Body<Credentials>) -> Outcome<Response> {
    let used = "This link has been used, or the server has been started again since it printed it.";
    if digest(&given.token) != digest(&app.setup_token) {
        return refuse(StatusCode::FORBIDDEN, used);
    }
    if given.password.chars().count() < SHORTEST_PASSWORD {
        return Err(Failure::invalid(format!("A password needs at least {SHORTEST_PASSWORD} characters.")));
    }
    let name = checked_name(&given.name)?;
    let hash = hashing(&app, move || hash_password(&given.password)).await??;
    match app.store.add_first_user(&name, &hash).await? {
        Some(id) => Ok(cookie(&headers, &app.store.begin_session(&id).await?, SESSION_SECONDS)),
        None => refuse(StatusCode::FORBIDDEN, used),
    }
}

pub(super) async fn sign_in(
    app: App,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Body(given): Body<Credentials>,
) -> Outcome<Response> {
    let name = folded(&given.name);
    app.throttle.attempt(peer.ip(), &name)?;
    let (id, hash) = app.store.credentials(&name).await?.unzip();
    let is_right = hashing(&app, move || is_password(&given.password, hash.as_deref())).await?;
    let Some(id) = id.filter(|_| is_right) else {
        return refuse(StatusCode::UNAUTHORIZED, "The name or the password is wrong.");
    };
    app.throttle.succeeded(peer.ip(), &name);
    Ok(cookie(&headers, &app.store.begin_session(&id).await?, SESSION_SECONDS))
}

pub(super) async fn sign_out(app: App, headers: HeaderMap) -> Outcome<Response> {
    app.store.end_session(session_token(&headers).unwrap_or_default()).await?;
    Ok(cookie(&headers, "", 0))
}

/// The name of a user or a connection.
pub(super) fn checked_name(name: &str) -> Outcome<String> {
    let name = name.trim();
    if name.trim_matches('.').is_empty() || name.chars().count() > LONGEST_NAME || name.contains(char::is_control) {
        return Err(Failure::invalid(format!("A name needs from 1 to {LONGEST_NAME} characters, on one line.")));
    }
    Ok(name.to_owned())
}

async fn hashing<T: Send + 'static>(app: &App, work: impl FnOnce() -> T + Send + 'static) -> Outcome<T> {
    let turn = app.hashes.clone().acquire_owned().await.map_err(Failure::fault)?;
    tokio::task::spawn_blocking(move || (work(), turn).0).await.map_err(Failure::fault)
}

/// With no path, it goes only to the API, wherever a proxy has put that.
fn cookie(request: &HeaderMap, token: &str, seconds: i64) -> Response {
    let is_secure = text(request, "origin").is_some_and(|origin| origin.starts_with("https:"));
    let secure = if is_secure { "; Secure" } else { "" };
    let cookie = format!("{COOKIE}={token}; Max-Age={seconds}; HttpOnly; SameSite=Strict{secure}");
    (StatusCode::NO_CONTENT, [(header::SET_COOKIE, cookie)]).into_response()
}

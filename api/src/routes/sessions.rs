//! The first administrator, signing in and out, and changing one's password.

use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use beryl_folders::PasswordChange;
use beryl_http_types::server::{Credentials, SessionInfo, User};

use crate::App;
use crate::access::{Address, COOKIE, session_token, text};
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome, refuse};
use crate::problem::Body;
use crate::secrets::{hash_password, is_password};
use crate::store::{SESSION_SECONDS, folded};

const SHORTEST_PASSWORD: usize = 10;
const LONGEST_PASSWORD: usize = 1000;

pub(super) async fn standing(
    app: App,
    Extension(caller): Extension<Option<Caller>>,
) -> Outcome<Json<SessionInfo>> {
    let user =
        caller.map(|Caller { id, name, is_administrator, .. }| User { id, name, is_administrator });
    Ok(Json(SessionInfo { needs_setup: user.is_none() && !app.store.has_users().await?, user }))
}

pub(super) async fn set_up(
    app: App,
    Address(address): Address,
    headers: HeaderMap,
    Body(given): Body<Credentials>,
) -> Outcome<Response> {
    let used = "This link has been used, or is over a week old. A server with no users prints a new \
         one as it starts.";
    if !app.store.is_setup_token(&given.token).await? {
        return refuse(Cause::Forbidden, used);
    }
    let Some(id) =
        app.store.add_first_user(&given.name, &hashed(&app, given.password).await?).await?
    else {
        return refuse(Cause::Forbidden, used);
    };
    app.store
        .audit(&given.name, Some(address), "user.create", &given.name, "the first administrator")
        .await?;
    Ok(cookie(&app, &headers, &app.store.begin_session(&id).await?, SESSION_SECONDS))
}

pub(super) async fn sign_in(
    app: App,
    address: Address,
    headers: HeaderMap,
    Body(given): Body<Credentials>,
) -> Outcome<Response> {
    let Some(caller) = prove(&app, address, &given.name, given.password).await? else {
        return refuse(Cause::Unauthorized, "The name or the password is wrong.");
    };
    app.store.record(&caller, "session.begin", "", "").await?;
    Ok(cookie(&app, &headers, &app.store.begin_session(&caller.id).await?, SESSION_SECONDS))
}

pub(super) async fn sign_out(
    app: App,
    Extension(caller): Extension<Option<Caller>>,
    headers: HeaderMap,
) -> Outcome<Response> {
    if let Some((caller, token)) = caller.zip(session_token(&headers)) {
        app.store.end_session(token).await?;
        app.store.record(&caller, "session.end", "", "").await?;
    }
    Ok(cookie(&app, &headers, "", 0))
}

pub(super) async fn change_password(
    app: App,
    caller: Caller,
    address: Address,
    headers: HeaderMap,
    Body(change): Body<PasswordChange>,
) -> Outcome<Response> {
    if prove(&app, address, &caller.name, change.old).await?.is_none() {
        return refuse(Cause::Forbidden, "The current password is wrong.");
    }
    app.store.change_password(&caller, &hashed(&app, change.new).await?).await?;
    Ok(cookie(&app, &headers, &app.store.begin_session(&caller.id).await?, SESSION_SECONDS))
}

/// The user, if the password is theirs.
async fn prove(
    app: &App,
    Address(address): Address,
    name: &str,
    password: String,
) -> Outcome<Option<Caller>> {
    let name = folded(name);
    app.store.attempt(address, &name).await?;
    let (id, hash) = app.store.credentials(&name).await?.unzip();
    let is_right = hashing(app, move || is_password(&password, hash.as_deref())).await?;
    // An unknown name is not logged: it is often a password, typed in the wrong box.
    let who = if id.is_some() { &name } else { "" };
    let Some(id) = id.filter(|_| is_right) else {
        app.store.audit(who, Some(address), "session.refuse", "", "wrong name or password").await?;
        return Ok(None);
    };
    app.store.succeeded(address, &name).await?;
    Ok(app.store.caller(&id).await?.map(|caller| Caller { address: Some(address), ..caller }))
}

/// Checks a user's new password, and gives what is stored for it.
pub(crate) async fn hashed(app: &crate::Shared, password: String) -> Outcome<String> {
    match password.chars().count() {
        ..SHORTEST_PASSWORD => Err(Failure::invalid(format!(
            "A password needs at least {SHORTEST_PASSWORD} characters."
        ))),
        SHORTEST_PASSWORD..=LONGEST_PASSWORD => {
            Ok(hashing(app, move || hash_password(&password)).await??)
        }
        _ => Err(Failure::invalid(format!(
            "A password can have up to {LONGEST_PASSWORD} characters."
        ))),
    }
}

pub(super) async fn hashing<T: Send + 'static>(
    app: &crate::Shared,
    work: impl FnOnce() -> T + Send + 'static,
) -> Outcome<T> {
    let turn = app.hashes.clone().acquire_owned().await.map_err(Failure::fault)?;
    tokio::task::spawn_blocking(move || (work(), turn).0).await.map_err(Failure::fault)
}

/// With no path, it goes only to the API, wherever a proxy has put that.
fn cookie(app: &App, request: &HeaderMap, token: &str, seconds: i64) -> Response {
    let is_secure = app.config.is_behind_tls
        || text(request, "origin").is_some_and(|origin| origin.starts_with("https:"));
    let secure = if is_secure { "; Secure" } else { "" };
    let cookie = format!("{COOKIE}={token}; Max-Age={seconds}; HttpOnly; SameSite=Strict{secure}");
    (StatusCode::NO_CONTENT, [(header::SET_COOKIE, cookie)]).into_response()
}

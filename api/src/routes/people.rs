//! Users, groups, API tokens and the audit log.

use axum::Json;
use axum::extract::Path;
use axum::http::{HeaderMap, StatusCode};
use beryl_folders::{
    Account, AccountChange, Event, EventFilter, Holder, NewToken, PasswordChange, Token, UserGroup,
};

use super::sessions::{change_password, hashed};
use super::{DELETE, GET, PATCH, POST, PUT, Route, done, route};
use crate::App;
use crate::access::Access::{Administrator, SignedIn};
use crate::access::api_token;
use crate::caller::Caller;
use crate::failure::{Cause, Outcome, refuse};
use crate::problem::{Asked, Body};

pub(super) fn routes() -> Vec<Route> {
    vec![
        route(
            PUT,
            "/password",
            SignedIn,
            change_password,
            "Changes the caller's password, and ends their other sessions",
        )
        .takes::<PasswordChange>(),
        route(GET, "/tokens", SignedIn, tokens, "Lists the caller's API tokens")
            .gives::<Vec<Token>>(),
        route(POST, "/tokens", SignedIn, add_token, "Makes an API token; a token cannot")
            .takes::<NewToken>()
            .gives::<Token>(),
        route(DELETE, "/tokens/{id}", SignedIn, revoke_token, "Revokes one of the caller's tokens"),
        route(GET, "/holders", SignedIn, holders, "Names the users and groups")
            .gives::<Vec<Holder>>(),
        route(GET, "/users", Administrator, accounts, "Lists the users").gives::<Vec<Account>>(),
        route(POST, "/users", Administrator, put_account, "Adds a user")
            .takes::<AccountChange>()
            .gives::<Account>(),
        route(
            PATCH,
            "/users/{id}",
            Administrator,
            put_account,
            "Changes a user, or resets their password",
        )
        .takes::<AccountChange>()
        .gives::<Account>(),
        route(
            DELETE,
            "/users/{id}",
            Administrator,
            delete_account,
            "Deletes a user, and keeps their reports",
        ),
        route(GET, "/groups", Administrator, groups, "Lists the groups").gives::<Vec<UserGroup>>(),
        route(POST, "/groups", Administrator, put_group, "Adds a group")
            .takes::<UserGroup>()
            .gives::<UserGroup>(),
        route(PUT, "/groups/{id}", Administrator, put_group, "Sets a group's name and members")
            .takes::<UserGroup>()
            .gives::<UserGroup>(),
        route(
            DELETE,
            "/groups/{id}",
            Administrator,
            delete_group,
            "Deletes a group, and its rights",
        ),
        route(GET, "/audit", Administrator, events, "Gives a page of the audit log, newest first")
            .asks::<EventFilter>()
            .gives::<Vec<Event>>(),
    ]
}

async fn tokens(app: App, caller: Caller) -> Outcome<Json<Vec<Token>>> {
    app.store.tokens(&caller).await.map(Json)
}

async fn add_token(
    app: App,
    caller: Caller,
    headers: HeaderMap,
    Body(new): Body<NewToken>,
) -> Outcome<Json<Token>> {
    if api_token(&headers).is_some() {
        return refuse(
            Cause::Forbidden,
            "A token cannot make another that might outlive it. Sign in to make one.",
        );
    }
    app.store.add_token(&caller, new).await.map(Json)
}

async fn revoke_token(app: App, caller: Caller, Path(id): Path<String>) -> Outcome<StatusCode> {
    app.store.revoke_token(&caller, &id).await.map(done)
}

async fn holders(app: App) -> Outcome<Json<Vec<Holder>>> {
    app.store.holders().await.map(Json)
}

async fn accounts(app: App) -> Outcome<Json<Vec<Account>>> {
    app.store.accounts().await.map(Json)
}

async fn put_account(
    app: App,
    caller: Caller,
    id: Option<Path<String>>,
    Body(mut change): Body<AccountChange>,
) -> Outcome<Json<Account>> {
    let hash = match change.password.take() {
        Some(password) => Some(hashed(&app, password).await?),
        None => None,
    };
    app.store.put_account(&caller, id.as_ref().map(|id| id.as_str()), change, hash).await.map(Json)
}

async fn delete_account(app: App, caller: Caller, Path(id): Path<String>) -> Outcome<StatusCode> {
    app.store.delete_account(&caller, &id).await.map(done)
}

async fn groups(app: App) -> Outcome<Json<Vec<UserGroup>>> {
    app.store.groups().await.map(Json)
}

async fn put_group(
    app: App,
    caller: Caller,
    id: Option<Path<String>>,
    Body(group): Body<UserGroup>,
) -> Outcome<Json<UserGroup>> {
    app.store.put_group(&caller, id.as_ref().map(|id| id.as_str()), group).await.map(Json)
}

async fn delete_group(app: App, caller: Caller, Path(id): Path<String>) -> Outcome<StatusCode> {
    app.store.delete_group(&caller, &id).await.map(done)
}

async fn events(app: App, Asked(filter): Asked<EventFilter>) -> Outcome<Json<Vec<Event>>> {
    app.store.events(filter).await.map(Json)
}

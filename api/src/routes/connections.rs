//! Defining connections. A password comes in, and never goes out.

use axum::Json;
use axum::extract::Path;
use axum::http::StatusCode;
use beryl_database::Database;
use beryl_http_types::server::{
    ConnectionChange, ConnectionInfo, Driver, LoginRights, Settings, Tls,
};
use beryl_model::{Source, UNIVERSE};
use beryl_query_model::query::QueryTable;

use super::queries::with_database;
use crate::App;
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome};
use crate::problem::Body;
use crate::store::checked_name;

pub(super) async fn list(app: App, caller: Caller) -> Outcome<Json<Vec<ConnectionInfo>>> {
    let info = |(name, settings): (String, Settings)| ConnectionInfo {
        name,
        driver: settings.driver,
        writable: settings.writable,
        settings: caller.is_administrator.then_some(settings),
    };
    Ok(Json(app.store.connections(&caller).await?.into_iter().map(info).collect()))
}

pub(super) async fn put(
    app: App,
    caller: Caller,
    Path(name): Path<String>,
    Body(change): Body<ConnectionChange>,
) -> Outcome<StatusCode> {
    let (settings, password) = complete(&app, &name, change).await?;
    app.store.put_connection(&caller, &checked_name(&name)?, &settings, &password).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub(super) async fn test(
    app: App,
    Path(name): Path<String>,
    Body(change): Body<ConnectionChange>,
) -> Outcome<StatusCode> {
    let (settings, password) = complete(&app, &name, change).await?;
    // Nothing is asked of a JSON service until a list is read.
    let lists =
        if settings.driver == Driver::Json { settings.service.lists.clone() } else { Vec::new() };
    let read = move |database: &mut Database| {
        for name in lists.into_iter().map(|list| list.name) {
            let source =
                Source::Resource { connection: String::new(), name: name.clone(), key: Vec::new() };
            database
                .describe(&QueryTable::new(&name, source))
                .map_err(|cause| cause.describing(&name))?;
        }
        Ok(StatusCode::NO_CONTENT)
    };
    with_database(&app, (settings, password).into(), read).await
}

pub(super) async fn login_rights(
    app: App,
    Path(name): Path<String>,
    Body(change): Body<ConnectionChange>,
) -> Outcome<Json<LoginRights>> {
    let connection = complete(&app, &name, change).await?.into();
    let read = |database: &mut Database| Ok(LoginRights { warning: database.write_warning()? });
    with_database(&app, connection, read).await.map(Json)
}

pub(super) async fn delete(
    app: App,
    caller: Caller,
    Path(name): Path<String>,
) -> Outcome<StatusCode> {
    app.store.delete_connection(&caller, &name).await.map(|()| StatusCode::NO_CONTENT)
}

pub(super) async fn holders(app: App, Path(name): Path<String>) -> Outcome<Json<Vec<String>>> {
    app.store.connection_holders(&name).await.map(Json)
}

pub(super) async fn set_holders(
    app: App,
    caller: Caller,
    Path(name): Path<String>,
    Body(holders): Body<Vec<String>>,
) -> Outcome<StatusCode> {
    app.store
        .set_connection_holders(&caller, &name, &holders)
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

pub(super) async fn sqlite_files(app: App) -> Json<Vec<String>> {
    let folder = &app.config.sqlite_dir;
    let names = std::fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .flat_map(|it| it.file_name().into_string());
    let is_companion =
        |name: &str| ["-wal", "-shm", "-journal"].iter().any(|end| name.ends_with(end));
    let mut names: Vec<String> = names
        .filter(|name| !is_companion(name) && beryl_database::confine(folder, name).is_ok())
        .collect();
    names.sort();
    Json(names)
}

/// Checks the settings, and finds the password that goes with them.
async fn complete(app: &App, name: &str, change: ConnectionChange) -> Outcome<(Settings, String)> {
    let ConnectionChange { settings, password } = change;
    if name.trim().to_lowercase().starts_with(UNIVERSE) {
        return Err(Failure::invalid(format!(
            "A connection's name cannot begin with “{UNIVERSE}”."
        )));
    }
    check(app, &settings)?;
    let password = match password {
        Some(password) => password,
        None => match app.store.connection(name).await {
            Ok((old, password)) if password.is_empty() || is_same_account(&old, &settings) => {
                password
            }
            Ok(_) => {
                return Err(Failure::invalid(
                    "Enter the password again, since it will now be sent elsewhere.",
                ));
            }
            Err(Failure { cause: Cause::NotFound, .. }) => String::new(),
            Err(failure) => return Err(failure),
        },
    };
    Ok((settings, password))
}

fn is_same_account(old: &Settings, new: &Settings) -> bool {
    (old.driver, &old.host, old.port, &old.user) == (new.driver, &new.host, new.port, &new.user)
        && (old.driver != Driver::Odbc && !old.driver.is_service() || old.database == new.database)
        && (old.service.sign_in, &old.service.token_url)
            == (new.service.sign_in, &new.service.token_url)
        && (old.tls == new.tls || new.tls == Tls::Verify)
}

fn check(app: &App, settings: &Settings) -> Outcome<()> {
    let keys = || {
        settings
            .database
            .split(';')
            .filter_map(|pair| Some(pair.split_once('=')?.0.trim().to_lowercase()))
    };
    let refusal = match settings.driver {
        _ if settings.time_limit_seconds == 0 || settings.row_limit == 0 => {
            "A limit must be 1 or more."
        }
        driver if driver.is_service() => {
            return beryl_database::check_service(settings).map_err(Failure::invalid);
        }
        _ if settings.database.trim().is_empty() => "Say which database it is.",
        Driver::Postgres | Driver::MySql | Driver::SqlServer
            if settings.host.trim().is_empty() || settings.user.is_empty() =>
        {
            "A connection needs a host and a user."
        }
        Driver::Odbc if keys().any(|key| key == "pwd" || key == "password") => {
            "Put the password in its own box, where it is encrypted, not in the connection string."
        }
        Driver::Sqlite => {
            return beryl_database::confine(&app.config.sqlite_dir, &settings.database)
                .map(drop)
                .map_err(Failure::invalid);
        }
        _ => return Ok(()),
    };
    Err(Failure::invalid(refusal))
}

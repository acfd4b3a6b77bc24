//! Defining destinations. A secret comes in, and never goes out.

use axum::Json;
use axum::extract::Path;
use axum::http::StatusCode;
use beryl_delivery::{Depot, check_destination};
use beryl_http_types::destinations::{Destination, DestinationKind, DestinationSettings};

use super::{DELETE, GET, POST, PUT, Route, done, route};
use crate::App;
use crate::access::Access::Administrator;
use crate::caller::Caller;
use crate::failure::{Failure, Outcome};
use crate::problem::Body;

pub(super) fn routes() -> Vec<Route> {
    vec![
        route(GET, "/destinations", Administrator, list, "Lists the destinations")
            .gives::<Vec<Destination>>(),
        route(POST, "/destinations", Administrator, put, "Adds a destination")
            .takes::<Destination>()
            .gives::<Destination>(),
        route(PUT, "/destinations/{id}", Administrator, put, "Replaces a destination")
            .takes::<Destination>()
            .gives::<Destination>(),
        route(DELETE, "/destinations/{id}", Administrator, delete, "Deletes a destination"),
        route(
            POST,
            "/destination-test",
            Administrator,
            test,
            "Writes a small file with some settings, and stores nothing",
        )
        .takes::<Destination>(),
    ]
}

async fn list(app: App) -> Outcome<Json<Vec<Destination>>> {
    app.store.destinations().await.map(Json)
}

fn is_same_account(old: &DestinationSettings, new: &DestinationSettings) -> bool {
    (old.kind, &old.address, &old.user, &old.host_key)
        == (new.kind, &new.address, &new.user, &new.host_key)
}

/// Checks the settings, and finds the secret that goes with them.
async fn secret(app: &App, caller: &Caller, new: &Destination) -> Outcome<String> {
    check_destination(&new.settings).map_err(Failure::invalid)?;
    let old = match new.id.is_empty() {
        true => None,
        false => Some(app.store.destination(caller, &new.id).await?),
    };
    match (&new.secret, old) {
        _ if new.settings.kind == DestinationKind::Folder => Ok(String::new()),
        (Some(secret), _) => Ok(secret.clone()),
        (None, None) => Ok(String::new()),
        (None, Some(old)) => match app.store.destination_secret(&old).await? {
            secret if secret.is_empty() || is_same_account(&old.settings, &new.settings) => {
                Ok(secret)
            }
            _ => Err(Failure::invalid(
                "Enter the password or key again, since it will now be sent elsewhere.",
            )),
        },
    }
}

async fn put(
    app: App,
    caller: Caller,
    id: Option<Path<String>>,
    Body(new): Body<Destination>,
) -> Outcome<Json<Destination>> {
    let new = Destination { id: id.map(|id| id.0).unwrap_or_default(), ..new };
    let secret = secret(&app, &caller, &new).await?;
    if new.settings.kind == DestinationKind::Sftp && !new.settings.host_key.contains("SHA256:") {
        return Err(Failure::invalid(
            "SFTP needs the host key's fingerprint, which begins SHA256:. Test shows it.",
        ));
    }
    app.store.put_destination(&caller, new, &secret).await.map(Json)
}

async fn delete(app: App, caller: Caller, Path(id): Path<String>) -> Outcome<StatusCode> {
    app.store.delete_destination(&caller, &id).await.map(done)
}

async fn test(app: App, caller: Caller, Body(new): Body<Destination>) -> Outcome<StatusCode> {
    let secret = secret(&app, &caller, &new).await?;
    let depot = Depot::open(&new.settings, &secret, &app.config.delivery_dir).await;
    depot.map_err(Failure::invalid)?.try_out().await.map(done).map_err(Failure::invalid)
}

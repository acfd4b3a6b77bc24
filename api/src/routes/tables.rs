//! Exports to the tables of a writable connection.

use axum::Json;
use axum::extract::{Path, Request};
use beryl_data::SavedData;
use beryl_database::{Destination, Stop};
use beryl_http_types::writing::{Existing, Written};
use schemars::JsonSchema;
use serde::Deserialize;

use super::versions::{blocking, upload};
use super::{POST, Route, route};
use crate::App;
use crate::access::Access::SignedIn;
use crate::caller::Caller;
use crate::failure::{Failure, Outcome};
use crate::problem::Asked;

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
struct Writing {
    existing: Existing,
}

pub(super) fn routes() -> Vec<Route> {
    let summary = "Writes one table of saved data to a writable connection: all of it, or none";
    let write = route(POST, "/connections/{name}/tables/{table}", SignedIn, write, summary);
    vec![write.asks::<Writing>().takes_bytes().gives::<Written>()]
}

async fn write(
    app: App,
    caller: Caller,
    Path((name, table)): Path<(String, String)>,
    Asked(Writing { existing }): Asked<Writing>,
    request: Request,
) -> Outcome<Json<Written>> {
    app.store.check_connection(&caller, &name).await?;
    let (settings, password) = app.store.connection(&name).await?;
    let (bytes, turn) = upload(&app, request).await?;
    let stop = Stop::default();
    let folder = app.config.sqlite_dir.clone();
    let subject = format!("{name}: {table}");
    let _canceller = stop.canceller();
    let rows = blocking(move || {
        let _turn = turn;
        let data = SavedData::decode(&bytes)
            .map_err(|_| Failure::invalid("The body is not a table of saved data."))?;
        let (_, rows) =
            data.tables().next().ok_or_else(|| Failure::invalid("The body holds no table."))?;
        let to = Destination {
            settings: &settings,
            password: &password,
            sqlite_folder: Some(&folder),
            table: &table,
            existing,
        };
        beryl_database::write_table(&to, rows, stop)
            .map(|()| rows.rows() as u32)
            .map_err(Failure::invalid)
    });
    let rows = rows.await?;
    app.store
        .record(
            &caller,
            "connection.export",
            &subject,
            &format!("{rows} rows, {}", existing.name()),
        )
        .await?;
    Ok(Json(Written { rows }))
}

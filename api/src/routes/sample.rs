//! Sets up the sample company on a server: an SQLite file, a connection to it, and its universe.

use axum::Json;
use beryl_data::Reader;
use beryl_database::{Destination, Stop};
use beryl_folders::{Item, ItemKind, NewItem, REPOSITORY};
use beryl_http_types::server::{Driver, Settings};
use beryl_http_types::writing::Existing;

use super::versions::blocking;
use crate::App;
use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome, refuse};
use crate::store::Content;

/// Of both the connection and the universe.
const NAME: &str = "Sample company";
const FILE: &str = "sample-company.sqlite";
const UNIVERSE: &[u8] = include_bytes!("../../../samples/company.universe.json");
const TABLES: [(&str, &[u8]); 6] = [
    ("customers", include_bytes!("../../../samples/data/customers.csv")),
    ("employees", include_bytes!("../../../samples/data/employees.csv")),
    ("order_lines", include_bytes!("../../../samples/data/order_lines.csv")),
    ("orders", include_bytes!("../../../samples/data/orders.csv")),
    ("products", include_bytes!("../../../samples/data/products.csv")),
    ("regions", include_bytes!("../../../samples/data/regions.csv")),
];

pub(super) async fn add(app: App, caller: Caller) -> Outcome<Json<Item>> {
    let settings =
        Settings { driver: Driver::Sqlite, database: FILE.to_owned(), ..Settings::default() };
    if app.store.connection(NAME).await.is_ok_and(|(other, _)| other.database != FILE) {
        return refuse(
            Cause::Conflict,
            format!("A connection to another database is called {NAME}."),
        );
    }
    let folder = app.config.sqlite_dir.clone();
    let writable = Settings { writable: true, ..settings.clone() };
    let content = blocking(move || {
        let new = std::fs::OpenOptions::new().append(true).create(true).open(folder.join(FILE));
        new.map_err(|why| {
            Failure::invalid(format!("{FILE} cannot be made in the server's SQLite folder: {why}."))
        })?;
        for (table, bytes) in TABLES {
            let read = Reader::new("table.csv", bytes.to_vec(), &Default::default())
                .and_then(Reader::finish);
            let sqlite_folder = Some(&*folder);
            let existing = Existing::Replace;
            let to =
                Destination { settings: &writable, password: "", sqlite_folder, table, existing };
            beryl_database::write_table(&to, &read.map_err(Failure::fault)?.table, Stop::default())
                .map_err(Failure::invalid)?;
        }
        Content::check(ItemKind::Universe, UNIVERSE)
    });
    let content = content.await?;
    app.store.put_connection(&caller, NAME, &settings, "").await?;
    let description = "Larkspur Outfitters, an invented wholesaler of outdoor gear".to_owned();
    let new = NewItem {
        folder: REPOSITORY.to_owned(),
        name: NAME.to_owned(),
        kind: ItemKind::Universe,
        description,
    };
    app.store.add_item(&caller, crate::secrets::id()?, &new, &content).await.map(Json)
}

//! Folders, the bin, rights and categories.

use axum::Json;
use axum::extract::Path;
use axum::http::StatusCode;
use beryl_folders::{
    Category, Filter, Item, ItemChange, NewCategory, NewItem, Renaming, Right, Rights,
};

use super::{DELETE, GET, PATCH, POST, PUT, Route, done, route};
use crate::App;
use crate::access::Access::SignedIn;
use crate::caller::Caller;
use crate::failure::Outcome;
use crate::problem::{Asked, Body};

pub(super) fn routes() -> Vec<Route> {
    vec![
        route(GET, "/items", SignedIn, list, "Lists or searches what the caller can view")
            .asks::<Filter>()
            .gives::<Vec<Item>>(),
        route(POST, "/folders", SignedIn, add_folder, "Makes a folder; needs Edit")
            .takes::<NewItem>()
            .gives::<Item>(),
        route(GET, "/items/{id}", SignedIn, get, "Describes an item; needs View").gives::<Item>(),
        route(
            PATCH,
            "/items/{id}",
            SignedIn,
            change,
            "Renames, moves, describes or categorises; needs Edit",
        )
        .takes::<ItemChange>()
        .gives::<Item>(),
        route(DELETE, "/items/{id}", SignedIn, bin, "Puts an item in the bin; needs Edit"),
        route(
            POST,
            "/bin/{id}/restore",
            SignedIn,
            unbin,
            "Takes an item out of the bin; needs Edit",
        )
        .gives::<Item>(),
        route(
            DELETE,
            "/bin/{id}",
            SignedIn,
            purge,
            "Deletes an item in the bin for good; needs Manage",
        ),
        route(GET, "/items/{id}/rights", SignedIn, rights, "Says who may do what; needs Manage")
            .gives::<Rights>(),
        route(
            PUT,
            "/items/{id}/rights",
            SignedIn,
            set_rights,
            "Sets who may do what; needs Manage",
        )
        .takes::<Rights>(),
        route(
            GET,
            "/categories",
            SignedIn,
            categories,
            "Lists the shared categories and the caller's",
        )
        .gives::<Vec<Category>>(),
        route(POST, "/categories", SignedIn, add_category, "Adds a category")
            .takes::<NewCategory>()
            .gives::<Category>(),
        route(PATCH, "/categories/{id}", SignedIn, rename_category, "Renames a category")
            .takes::<Renaming>(),
        route(
            DELETE,
            "/categories/{id}",
            SignedIn,
            delete_category,
            "Deletes a category, and none of its items",
        ),
    ]
}

async fn list(app: App, caller: Caller, Asked(filter): Asked<Filter>) -> Outcome<Json<Vec<Item>>> {
    app.store.items(&caller, &filter).await.map(Json)
}

async fn add_folder(app: App, caller: Caller, Body(new): Body<NewItem>) -> Outcome<Json<Item>> {
    app.store.add_folder(&caller, new).await.map(Json)
}

async fn get(app: App, caller: Caller, Path(id): Path<String>) -> Outcome<Json<Item>> {
    app.store.item(&caller, &id, Right::View).await.map(Json)
}

async fn change(
    app: App,
    caller: Caller,
    Path(id): Path<String>,
    Body(change): Body<ItemChange>,
) -> Outcome<Json<Item>> {
    app.store.change_item(&caller, &id, change).await.map(Json)
}

async fn bin(app: App, caller: Caller, Path(id): Path<String>) -> Outcome<StatusCode> {
    app.store.bin(&caller, &id).await.map(done)
}

async fn unbin(app: App, caller: Caller, Path(id): Path<String>) -> Outcome<Json<Item>> {
    app.store.unbin(&caller, &id).await.map(Json)
}

async fn purge(app: App, caller: Caller, Path(id): Path<String>) -> Outcome<StatusCode> {
    app.store.purge(&caller, &id).await.map(done)
}

async fn rights(app: App, caller: Caller, Path(id): Path<String>) -> Outcome<Json<Rights>> {
    app.store.rights(&caller, &id).await.map(Json)
}

async fn set_rights(
    app: App,
    caller: Caller,
    Path(id): Path<String>,
    Body(rights): Body<Rights>,
) -> Outcome<StatusCode> {
    app.store.set_rights(&caller, &id, rights).await.map(done)
}

async fn categories(app: App, caller: Caller) -> Outcome<Json<Vec<Category>>> {
    app.store.categories(&caller).await.map(Json)
}

async fn add_category(
    app: App,
    caller: Caller,
    Body(new): Body<NewCategory>,
) -> Outcome<Json<Category>> {
    app.store.add_category(&caller, new).await.map(Json)
}

async fn rename_category(
    app: App,
    caller: Caller,
    Path(id): Path<String>,
    Body(to): Body<Renaming>,
) -> Outcome<StatusCode> {
    app.store.rename_category(&caller, &id, &to.name).await.map(done)
}

async fn delete_category(app: App, caller: Caller, Path(id): Path<String>) -> Outcome<StatusCode> {
    app.store.delete_category(&caller, &id).await.map(done)
}

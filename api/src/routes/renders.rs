//! Rendering a stored report, or one that is sent, with the caller's data and parameters.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Path, Request};
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use beryl::host::Prepared;
use beryl_http_types::sharing::Answers;
use beryl_model::{ExportFormat, Report};
use serde_json::value::RawValue;
use tokio::sync::OwnedSemaphorePermit;

use super::versions::blocking;
use super::{POST, Route, route};
use crate::App;
use crate::access::Access::SignedIn;
use crate::access::{Address, text};
use crate::caller::Caller;
use crate::failure::{Failure, Outcome};
use crate::problem::Asked;
use crate::rendering::{Document, Order, Render, RenderQuery, RenderRequest, Rows};
use crate::secrets::digest;
use crate::sharing::StoredReport;
use crate::uploads::UploadLimits;

const REQUESTS: UploadLimits = UploadLimits {
    bytes: 64 << 20,
    time: Duration::from_secs(5 * 60),
    advice: "Send fewer rows, or only the columns that the report uses.",
};
/// A larger request is not read on a thread that others wait for.
const QUICK_BYTES: usize = 64 << 10;

type Pairs = Vec<(String, String)>;

pub(super) fn routes() -> Vec<Route> {
    vec![
        route(
            POST,
            "/items/{id}/render",
            SignedIn,
            render_item,
            "Renders a report on a DataSet, or on its own rows; needs View, or Refresh for live rows",
        )
        .asks::<RenderQuery>()
        .takes_xml_or::<RenderRequest>()
        .gives_bytes(),
        route(POST, "/render", SignedIn, render_sent, "Renders a report that comes with the request")
            .asks::<RenderQuery>()
            .takes::<RenderRequest>()
            .gives_bytes(),
    ]
}

/// With the room that its data holds.
async fn receive(
    app: &App,
    pairs: Pairs,
    request: Request,
) -> Outcome<(Order, Vec<OwnedSemaphorePermit>)> {
    let query = RenderQuery::new(pairs)?;
    REQUESTS.admit(&request)?;
    let promises_xml = text(request.headers(), "content-type").is_some_and(|it| it.contains("xml"));
    let mut room = Vec::new();
    let body = REQUESTS.read(request, |bytes| app.renders.make_room(&mut room, bytes)).await?;
    if promises_xml && body.trim_ascii().is_empty() {
        return Err(Failure::invalid("The body is empty, though it is said to be XML."));
    }
    let order = match body.len() < QUICK_BYTES {
        true => Order::new(query, body)?,
        false => blocking(move || Order::new(query, body)).await?,
    };
    Ok((order, room))
}

fn answered(prepared: &Prepared, order: &Order) -> Outcome<Arc<Report>> {
    let mut report = beryl_sharing::answered(&prepared.report, &order.parameters, &Answers::new())
        .map_err(Failure::invalid)?;
    report.languages.print_in = order.locale.or(report.languages.print_in);
    let missing = match order.data {
        _ if order.choice.format == ExportFormat::Definition => None,
        // No source is asked, so none needs a value.
        Some(_) => beryl_engine::missing_answer(&report, |_, _| false),
        None => beryl_sharing::lacks_answers(&report),
    };
    missing.map_or(Ok(Arc::new(report)), |why| Err(Failure::invalid(why)))
}

async fn render_item(
    app: App,
    caller: Caller,
    Address(address): Address,
    Path(id): Path<String>,
    Asked(pairs): Asked<Pairs>,
    request: Request,
) -> Outcome<Document> {
    let item = app.store.item_to_render(&caller, &id).await?;
    let (mut order, _room) = receive(&app, pairs, request).await?;
    if order.report.is_some() {
        return Err(Failure::invalid("Only /api/render takes “report”."));
    }
    let turn = app.renders.turns.take().await?;
    // After a restore from a backup, a version's number can stand for another report.
    let key = format!("{id} {} {} {}", item.version, item.changed, item.size);
    let prepare = async {
        let stored = StoredReport::definition(&app, &id, Some(item.version)).await?;
        blocking(move || Ok(Prepared::new(stored.report, stored.data))).await
    };
    let prepared = app.renders.kept.get(key, prepare).await?;
    let report = answered(&prepared, &order)?;
    let rows = match Rows::without_reading(&mut order) {
        Some(rows) => rows,
        None => Rows::of_item(&app, &caller, &item, &report, &order).await?,
    };
    if app.readers.is_first_this_hour(&format!("{} renders {id}", caller.id), address) {
        app.store.record(&caller, "item.render", &item.full_name(), "").await?;
    }
    Render { name: item.name, prepared, report, rows, order, turn }.make(&app, &caller).await
}

async fn render_sent(
    app: App,
    caller: Caller,
    Asked(pairs): Asked<Pairs>,
    request: Request,
) -> Outcome<Document> {
    let (mut order, _room) = receive(&app, pairs, request).await?;
    let sent = order.report.take().ok_or_else(|| {
        Failure::invalid("The request needs “report”: a definition, or a report's file in base64.")
    })?;
    let turn = app.renders.turns.take().await?;
    let key = digest(sent.get());
    let prepared = app.renders.kept.get(key, async { blocking(move || open(&sent)).await }).await?;
    let report = answered(&prepared, &order)?;
    let rows = match Rows::without_reading(&mut order) {
        Some(rows) => rows,
        None => Rows::of_sent(&app, &caller, &prepared.data, &report, &order).await?,
    };
    let title = report.properties.title.trim();
    let name = if title.is_empty() { "Report" } else { title }.to_owned();
    Render { name, prepared, report, rows, order, turn }.make(&app, &caller).await
}

fn open(sent: &RawValue) -> Outcome<Prepared> {
    let bytes = match serde_json::from_str::<String>(sent.get()) {
        Ok(text) if text.trim_start().starts_with('{') => text.into_bytes(),
        Ok(text) => BASE64_STANDARD
            .decode(text.split_ascii_whitespace().collect::<String>())
            .map_err(|_| Failure::invalid("“report” is a text, but not a file in base64."))?,
        Err(_) => sent.get().as_bytes().to_vec(),
    };
    Prepared::open("", &bytes)
        .map_err(|cause| Failure::invalid(format!("The report cannot be opened: {cause}.")))
}

//! The first page of a report that is not yet the open one.

use beryl_editor::Outcome;
use beryl_model::Report;
use beryl_protocol::{Reply, Request, Sketch};
use beryl_query_model::query::Fetch;
use leptos::prelude::*;

use crate::browser::reading::unexpected;
use crate::browser::server::answers;
use crate::browser::worker::Worker;
use crate::features::experts::sketch::Sketcher;
use crate::ui::Tasks;
use crate::workspace::doc::{Doc, has_connection};

/// The most that a preview asks of each query.
pub const ROWS: u32 = 2000;

/// It has a worker to itself, with a copy of the saved data. With `fetches`, it also asks the
/// databases.
pub fn first_page(doc: Doc, draft: Memo<Outcome<Report>>, fetches: bool) -> AnyView {
    let worker = StoredValue::new_local(Worker::start(drop));
    let tasks = Tasks::new(doc.app.server);
    let loaded = StoredValue::new_local(None);
    let fetched = StoredValue::new(Vec::<Fetch>::new());
    let sketcher = Sketcher::asking(draft, async move |report: Report| {
        let worker = worker.get_value();
        let client = tasks.client();
        let data = doc.saved_data();
        if loaded.get_value() != data {
            drop(worker.call(Request::LoadData, data.as_ref()));
            loaded.set_value(data);
            fetched.set_value(Vec::new());
        }
        let asks = has_connection(&report) && (fetches || doc.saved_data().is_none());
        worker.call(Request::SetReport { revision: 1, report: Box::new(report) }, None).await?;
        if asks
            && let Reply::Plan(plan) = worker.call(Request::Plan, None).await?.reply
            && fetched.try_get_value().is_some_and(|last| last != plan.fetches)
        {
            let mut few = plan.fetches.clone();
            few.iter_mut().for_each(|fetch| fetch.query.limit = Some(ROWS));
            let rows = answers(&client, &few, &drop).await?;
            fetched.try_set_value(plan.fetches.clone());
            worker.call(Request::LoadRows(plan.fetches), Some(&rows)).await?;
        }
        let Reply::Page(page) = worker.call(Request::Page { number: 1 }, None).await?.reply else {
            return Err(unexpected());
        };
        Ok(Reply::Sketch(Sketch { page: Some(page), ..Sketch::default() }))
    });
    sketcher.view()
}

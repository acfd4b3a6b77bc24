//! Browse Data: the first rows of a table, a view or a Command.

use beryl_model::{FieldDef, Source};
use beryl_protocol::query::{Query, Term};
use beryl_protocol::{Reply, Request};
use leptos::prelude::*;

use super::draft::{Draft, describe, own_name, query_table};
use super::work::{Footer, Work};
use crate::opening::unexpected;
use crate::ui::{ModalFrame, count};

const ROWS: u32 = 100;
/// More would take the page too long to draw.
const CELLS: usize = 4000;

fn table(fields: &[FieldDef], rows: &[Vec<Option<String>>]) -> AnyView {
    let cell = |(text, field): (&Option<String>, &FieldDef)| match text {
        None => view! { <td class="hint">"null"</td> }.into_any(),
        Some(text) if field.binary && text.starts_with("data:") => view! { <td class="hint">"picture"</td> }.into_any(),
        Some(text) => {
            let text = if field.kind.is_temporal() { text.replace('T', " ") } else { text.clone() };
            view! { <td class:number=field.kind.is_numeric()>{text}</td> }.into_any()
        }
    };
    let heading = |field: &FieldDef| view! { <th scope="col"><span>{field.name.clone()}</span><small>{field.kind.name()}</small></th> };
    let row = |row: &Vec<Option<String>>| view! { <tr>{row.iter().zip(fields).map(cell).collect_view()}</tr> };
    view! {
        <table>
            <thead><tr>{fields.iter().map(heading).collect_view()}</tr></thead>
            <tbody>{rows.iter().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}

#[component]
pub fn Browse(draft: Draft, source: Source) -> impl IntoView {
    let (doc, work, seen) = (draft.doc, Work::new(draft.doc.app.server), RwSignal::new(None));
    let place = source.describe();
    work.run(async move {
        let (name, parameters, line) = (own_name(&source), draft.current().parameters, work.line());
        let fields = describe(doc, &line, name, &source, &parameters).await?.table.fields;
        let limit = ROWS.min((CELLS / fields.len()).max(5) as u32);
        let query = Query {
            tables: vec![query_table(doc, name, &source, &parameters).await?],
            columns: fields.iter().map(|field| Term::column(name, field).into()).collect(),
            limit: Some(limit),
            ..Query::default()
        };
        let rows = line.rows(&[(source.connection().unwrap_or_default(), &query)], &drop).await?;
        let answer = doc.worker()?.call(Request::ShowRows(query), Some(&rows));
        let Reply::Rows(rows) = answer.await?.reply else { return Err(unexpected()) };
        let extent = if rows.len() as u32 == limit { "The first " } else { "" };
        seen.set(Some((format!("{extent}{} of {place}", count(rows.len() as u32, "row")), fields, rows)));
        Ok(())
    });
    let on_close = Callback::new(move |()| draft.inner.set(None));
    view! {
        <ModalFrame title="Browse Data" icon="table" class="browse" on_close>
            <div class="import-rows" tabindex="0" role="group" aria-label="First rows">
                {move || seen.read().as_ref().map(|(_, fields, rows)| table(fields, rows))}
            </div>
            <Footer work on_close><span class="hint">{move || seen.read().as_ref().map(|seen| seen.0.clone())}</span></Footer>
        </ModalFrame>
    }
}

//! Rows that came from a database: showing them as they are, and knowing when they are out of date.

use beryl_data::SavedData;
use beryl_protocol::Reply;
use beryl_protocol::query::Query;
use beryl_query::Needs;

/// Characters of one value that Browse Data shows.
const SHOWN: usize = 200;

pub(crate) fn show(query: &Query, mut stream: &[u8]) -> Result<Reply, String> {
    let table = beryl_query::read_stream(query, &mut stream)?;
    let row = |row| {
        let texts = table.columns().iter().map(|column| column.plain_text(row));
        texts.map(|text| Some(text?.chars().take(SHOWN).collect())).collect()
    };
    Ok(Reply::Rows((0..table.rows()).map(row).collect()))
}

pub(crate) fn staleness(needs: Needs, data: &SavedData) -> Option<String> {
    beryl_query::plan(needs).map_or_else(Some, |plan| beryl_query::staleness(&plan, data).map(str::to_owned))
}

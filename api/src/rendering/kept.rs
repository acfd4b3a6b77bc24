//! The reports that were rendered last, opened and compiled.

use std::sync::{Arc, Mutex, PoisonError};

use beryl::host::Prepared;

use crate::failure::Outcome;

const MOST_REPORTS: usize = 64;
/// Of their pictures, fonts and saved rows, roughly.
const MOST_BYTES: usize = 128 << 20;

struct Entry {
    key: String,
    prepared: Arc<Prepared>,
    bytes: usize,
}

/// The most recently used first.
#[derive(Default)]
pub(crate) struct Kept(Mutex<Vec<Entry>>);

impl Kept {
    /// The key must change whenever the report does. This checks no rights.
    pub async fn get(
        &self,
        key: String,
        prepare: impl Future<Output = Outcome<Prepared>>,
    ) -> Outcome<Arc<Prepared>> {
        if let Some(prepared) = self.find(&key) {
            return Ok(prepared);
        }
        let prepared = Arc::new(prepare.await?);
        self.keep(Entry { key, bytes: size(&prepared), prepared: prepared.clone() });
        Ok(prepared)
    }

    fn find(&self, key: &str) -> Option<Arc<Prepared>> {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let index = entries.iter().position(|entry| entry.key == key)?;
        entries[..=index].rotate_right(1);
        Some(entries[0].prepared.clone())
    }

    fn keep(&self, new: Entry) {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        entries.retain(|entry| entry.key != new.key);
        entries.insert(0, new);
        entries.truncate(MOST_REPORTS);
        let mut room = MOST_BYTES;
        entries.retain(|entry| room.checked_sub(entry.bytes).map(|left| room = left).is_some());
    }
}

fn size(prepared: &Prepared) -> usize {
    const BYTES_A_VALUE: usize = 32;
    const BYTES_AN_OBJECT: usize = 2000;
    let tables = prepared.data.tables();
    let values: usize = tables.map(|(_, table)| table.rows() * table.columns().len()).sum();
    let of_report = |report: &beryl_model::Report| {
        let files = report.pictures.values().chain(report.fonts.iter().map(|font| &font.file));
        let files =
            files.chain(report.attachments.iter().filter_map(beryl_model::Attachment::file));
        files.map(|file| file.0.len()).sum::<usize>() + report.objects().count() * BYTES_AN_OBJECT
    };
    values * BYTES_A_VALUE
        + prepared.report.with_subreports().into_iter().map(of_report).sum::<usize>()
}

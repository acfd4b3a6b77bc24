//! Answers a call to open a report's file.

use beryl::host::{self, OpenError, Opened};
use beryl_data::SavedData;
use beryl_protocol::{ImportNote, Reply};
use beryl_rpt::{Loss, Note};

pub(crate) fn open(file_name: &str, bytes: &[u8]) -> Result<(Reply, SavedData), OpenError> {
    let Opened { report, data, notes } = host::open(file_name, bytes)?;
    let Some(notes) = notes else { return Ok((Reply::Report(Box::new(report)), data)) };
    let note = |Note { loss, place, message }| ImportNote {
        is_left_out: loss == Loss::LeftOut,
        place,
        message,
    };
    Ok((Reply::Imported(Box::new(report), notes.into_iter().map(note).collect()), data))
}

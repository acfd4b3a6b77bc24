//! Opens a report's file, whether it is Beryl's or Crystal's.

use beryl_data::SavedData;
use beryl_protocol::{ImportNote, Reply};
use beryl_rpt::{Import, Loss, Note};

pub(crate) fn open(file_name: &str, bytes: &[u8]) -> Result<(Reply, SavedData), String> {
    if !beryl_rpt::is_rpt(file_name, bytes) {
        let (report, data) = beryl_data::unpack(bytes).map_err(|error| error.to_string())?;
        return Ok((Reply::Report(Box::new(report)), data));
    }
    let Import { report, data, notes } =
        beryl_rpt::import(bytes).map_err(|error| error.to_string())?;
    let note = |Note { loss, place, message }| ImportNote {
        is_left_out: loss == Loss::LeftOut,
        place,
        message,
    };
    Ok((Reply::Imported(Box::new(report), notes.into_iter().map(note).collect()), data))
}

//! The commands of the Arrange menu.

use beryl_editor::{Alignment, Axis};

use super::Command;
use super::selection::{any, selected, several};

macro_rules! align {
    ($label:literal, $icon:literal, $axis:ident, $alignment:ident) => {
        Command::new($label, $icon, |doc| {
            doc.edit(|editor| editor.align(Axis::$axis, Alignment::$alignment))
        })
        .when(several)
    };
}

pub static ALIGN_LEFTS: Command = align!("Align Lefts", "align-start-vertical", Across, Start);
pub static ALIGN_CENTRES: Command =
    align!("Align Centres", "align-center-vertical", Across, Middle);
pub static ALIGN_RIGHTS: Command = align!("Align Rights", "align-end-vertical", Across, End);
pub static ALIGN_TOPS: Command = align!("Align Tops", "align-start-horizontal", Down, Start);
pub static ALIGN_MIDDLES: Command =
    align!("Align Middles", "align-center-horizontal", Down, Middle);
pub static ALIGN_BOTTOMS: Command = align!("Align Bottoms", "align-end-horizontal", Down, End);
pub static SAME_WIDTH: Command = Command::new("Same Width", "move-horizontal", |doc| {
    doc.edit(|editor| editor.match_size(Axis::Across))
})
.when(several);
pub static SAME_HEIGHT: Command = Command::new("Same Height", "move-vertical", |doc| {
    doc.edit(|editor| editor.match_size(Axis::Down))
})
.when(several);
pub static SPACE_ACROSS: Command =
    Command::new("Space Evenly Across", "align-horizontal-space-between", |doc| {
        doc.edit(|editor| editor.distribute(Axis::Across))
    })
    .when(|doc| selected(doc) > 2);
pub static SPACE_DOWN: Command =
    Command::new("Space Evenly Down", "align-vertical-space-between", |doc| {
        doc.edit(|editor| editor.distribute(Axis::Down))
    })
    .when(|doc| selected(doc) > 2);
pub static TO_FRONT: Command =
    Command::new("Bring to Front", "bring-to-front", |doc| doc.edit(|editor| editor.restack(true)))
        .keys(&["Ctrl+]"])
        .when(any);
pub static TO_BACK: Command =
    Command::new("Send to Back", "send-to-back", |doc| doc.edit(|editor| editor.restack(false)))
        .keys(&["Ctrl+["])
        .when(any);

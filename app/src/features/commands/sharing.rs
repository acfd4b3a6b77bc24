//! The commands that hand a report to other people.

use super::Command;
use crate::workspace::dialogs::Dialog;

pub static SHARE: Command = Command::new("Share…", "share-2", |doc| doc.open(Dialog::Share));
pub static SCHEDULES: Command =
    Command::new("Schedules…", "calendar-clock", |doc| doc.open(Dialog::Schedules));

//! The commands of the File menu.

use beryl_editor::Selection;
use leptos::prelude::*;

use super::Command;
use crate::workspace::dialogs::Dialog;
use crate::workspace::doc::Doc;

pub static HOME: Command = Command::new("Start Page", "house", |doc| doc.app.go_home());
pub static NEW: Command = Command::new("New Blank Report", "file-plus", |doc| doc.app.open_blank());
pub static OPEN: Command =
    Command::new("Open…", "folder-open", |doc| doc.app.choose_files()).keys(&["Ctrl+O"]);
pub static DOWNLOAD_WITH_DATA: Command =
    Command::new("Download with Data (.berylz)", "download", Doc::download_with_data);
pub static DOWNLOAD: Command =
    Command::new("Download Definition (.beryl)", "file-code", Doc::download_definition)
        .keys(&["Ctrl+Shift+S"]);
pub static EXPORT_PDF: Command =
    Command::new("Export PDF", "file-down", Doc::export_pdf).keys(&["Ctrl+E"]);
pub static EXPORT: Command =
    Command::new("Export…", "file-output", |doc| doc.open(Dialog::Export)).keys(&["Ctrl+Shift+E"]);
pub static PRINT: Command = Command::new("Print…", "printer", Doc::print).keys(&["Ctrl+P"]);
pub static PAGE_SETUP: Command =
    Command::new("Page Setup…", "ruler", |doc| doc.open(Dialog::PageSetup))
        .when(|doc| doc.tabs().path.read().is_empty());
pub static STATIONERY: Command =
    Command::new("Stationery…", "stamp", |doc| doc.open(Dialog::Stationery))
        .when(|doc| doc.tabs().path.read().is_empty());
pub static ATTACHMENTS: Command =
    Command::new("PDF Attachments…", "paperclip", |doc| doc.open(Dialog::Attachments))
        .when(|doc| doc.tabs().path.read().is_empty());
pub static E_INVOICE: Command =
    Command::new("E-Invoice Expert…", "receipt-euro", |doc| doc.open(Dialog::EInvoice))
        .when(|doc| doc.tabs().path.read().is_empty());
pub static PROPERTIES: Command = Command::new("Report Properties", "info", |doc| {
    doc.select(Selection::Nothing);
    doc.app.show_inspector.set(true);
    request_animation_frame(|| crate::browser::dom::focus(".inspector input"));
});

//! Asks the user about a file that is being imported, and says what did not carry over.

use std::rc::Rc;

use beryl_model::{Link, TableDef};
use beryl_protocol::Inspection;
use leptos::prelude::*;

use super::App;
use super::dialogs::AppDialog;
use crate::browser::files::Named;

/// A file that waits for the user's word.
#[derive(Clone)]
pub struct Import {
    pub file: Named,
    /// The table whose options and types to begin with.
    pub start: Option<TableDef>,
    pub accept: Rc<dyn Fn(Named, TableDef)>,
}

/// A file of several tables or sheets.
#[derive(Clone)]
pub struct DataFile {
    pub file: Named,
    pub tables: Vec<String>,
    /// The relationships among them.
    pub links: Vec<Link>,
}

impl App {
    /// Keeps a file at hand for the Database Expert, if it has more tables to offer.
    pub fn remember_tables(self, file: &Named, Inspection { tables, links, .. }: Inspection) {
        self.data_files.update(|known| {
            known.retain(|other| other.file.name != file.name);
            known.extend((tables.len() > 1).then(|| DataFile {
                file: file.clone(),
                tables,
                links,
            }));
        });
    }

    /// Opens the dialog. `accept` is given the table by which to read the file, unless the user
    /// cancels.
    pub fn ask_how_to_read(
        self,
        file: Named,
        start: Option<TableDef>,
        accept: impl Fn(Named, TableDef) + 'static,
    ) {
        self.import.set(Some(Import { file, start, accept: Rc::new(accept) }));
        self.dialogs.open(AppDialog::Import);
    }

    pub fn show_import_notes(self, notes: Vec<beryl_protocol::ImportNote>) {
        if !notes.is_empty() {
            self.dialogs.open(AppDialog::ImportNotes(notes));
        }
    }
}

//! Files into and out of an open report: data, PDF and the report's own files.

use beryl_model::{Source, TableDef};
use beryl_protocol::Request;
use js_sys::Array;
use leptos::prelude::*;

use super::Doc;
use crate::browser::files::{self, Named, base_name};
use crate::opening::{read_data, source_path};
use crate::ui::count;

impl Doc {
    fn table(self) -> Option<TableDef> {
        self.report.with_untracked(|report| report.tables.first().cloned())
    }

    /// Whether a dropped data file is meant for this report rather than for a new one.
    pub fn wants(self, file: &Named) -> bool {
        let is_its_source = |table: TableDef| base_name(source_path(&table)).eq_ignore_ascii_case(&file.name);
        !untrack(|| self.has_data()) || self.table().is_none_or(is_its_source)
    }

    pub fn choose_data(self) {
        files::choose(files::DATA, false, move |chosen| chosen.into_iter().for_each(|file| self.use_data(file)));
    }

    /// Asks for a file, then lets the user say how it is to be read.
    pub fn choose_data_with_options(self) {
        files::choose(files::DATA, false, move |chosen| chosen.into_iter().for_each(|file| self.ask_about_data(file)));
    }

    fn ask_about_data(self, file: Named) {
        let start = self.table().filter(|old| base_name(source_path(old)) == file.name);
        self.app.ask_how_to_read(file, start, move |file, table| {
            // Formulas and objects refer to the table by its name, so that stays.
            let name = self.table().map_or(table.name, |old| old.name);
            self.read_into_report(file, Some(TableDef { name, ..table }));
        });
    }

    /// Gives the report its table or, if it has one, fresh rows for it.
    pub fn use_data(self, file: Named) {
        self.read_into_report(file, None);
    }

    /// With `chosen`, the user has already said how the file is to be read, and has seen its notes.
    fn read_into_report(self, file: Named, chosen: Option<TableDef>) {
        self.app.attempt(async move {
            let (worker, old) = (self.worker()?, self.table());
            let mut read = read_data(&worker, &file, chosen.clone().or(old.clone())).await?;
            if read.doubtful && chosen.is_none() && old.is_none() {
                worker.call(Request::LoadData, None).await?;
                self.ask_about_data(file);
                return Ok(());
            }
            // A browser knows no paths, so a file of the same name is taken to be the one that the report points to.
            if let Some(old) = old.filter(|old| base_name(source_path(old)) == file.name) {
                let options = read.table.source.read_options();
                read.table.source = Source::File { path: source_path(&old).to_owned(), options };
            }
            self.keep_data(worker.call(Request::SaveData, None).await?.blob());
            self.edit(|editor| editor.change("Set Data Source", |report| report.tables = vec![read.table]));
            self.app.notices.info(format!("Read {} from {}.", count(read.rows, "record"), file.name));
            read.notes.into_iter().filter(|_| chosen.is_none()).for_each(|note| self.app.notices.warn(note));
            Ok(())
        });
    }

    fn file_name(self, extension: &str) -> String {
        format!("{}.{extension}", self.name.get_untracked())
    }

    pub fn export_pdf(self) {
        self.app.attempt(async move {
            let (name, export) = (self.file_name("pdf"), self.worker()?.call(Request::ExportPdf, None));
            Ok(files::download(&name, "application/pdf", &export.await?.blobs)?)
        });
    }

    /// Needs neither the worker nor storage, so it works when they do not.
    pub fn download_definition(self) {
        let text = self.whole.get_untracked().to_json();
        match files::download(&self.file_name("beryl"), "application/octet-stream", &Array::of1(&text.into())) {
            Ok(()) => self.note_download(),
            Err(message) => self.app.notices.error(message),
        }
    }

    pub fn download_with_data(self) {
        self.app.attempt(async move {
            let packed = self.worker()?.call(Request::Pack, None);
            files::download(&self.file_name("berylz"), "application/octet-stream", &packed.await?.blobs)?;
            self.note_download();
            Ok(())
        });
    }
}

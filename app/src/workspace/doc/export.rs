//! Exports of the tab in sight, and printing.

use beryl_model::{ExportFormat, ExportOptions, ObjectId, PageRange};
use beryl_protocol::{Ask, Exported, request};
use js_sys::Array;
use leptos::prelude::*;

use super::{Doc, Until};
use crate::browser::language::{t, t_count, t_with};
use crate::browser::worker::Failure;
use crate::browser::{files, printing};
use crate::ui::Question;
use crate::workspace::dialogs::Dialog;

impl Doc {
    /// The parts of the file. The status bar shows the progress, and has Cancel.
    async fn exported(self, options: ExportOptions, range: PageRange) -> Result<Array, Failure> {
        self.prepare_export(options.format != ExportFormat::Definition).await?;
        self.parts_of(request::Export(options, range)).await
    }

    async fn parts_of(self, export: impl Ask<Reply = Exported>) -> Result<Array, Failure> {
        match self.worker()?.call(export, None).await {
            Ok(export) => {
                self.warn_of_export(export.reply);
                Ok(export.blobs)
            }
            Err(Failure::Failed(message)) => {
                self.error(Until::NextExport, message);
                Err(Failure::Cancelled)
            }
            Err(Failure::Cancelled) => Err(Failure::Cancelled),
        }
    }

    pub fn warn_of_export(self, Exported { warnings }: Exported) {
        const MOST_TOLD: usize = 3;
        if warnings.is_empty() {
            return;
        }
        let told = warnings[..warnings.len().min(MOST_TOLD)].join(" ");
        let all = t_count(
            "The export has {count} warning.",
            "The export has {count} warnings.",
            warnings.len(),
        );
        self.warn(Until::NextExport, format!("{all} {told}"));
    }

    /// Makes sure that what leaves is what the user takes it for.
    pub async fn prepare_export(self, needs_rows: bool) -> Result<(), Failure> {
        self.withdraw_remarks(Until::NextExport);
        self.confirm_if_outdated().await?;
        if needs_rows {
            if let Some(label) = self.refused_prompts().get_value().pop() {
                let text = t_with(
                    "The value of “{name}” was refused. Correct it, then export.",
                    &[("name", &label)],
                );
                self.error(Until::NextExport, text);
                return Err(Failure::Cancelled);
            }
            self.freshen().await;
        }
        Ok(())
    }

    pub(super) async fn confirm_if_outdated(self) -> Result<(), Failure> {
        if self.app.reader.is_some() || !self.look_for_newer().await {
            return Ok(());
        }
        let text = format!(
            "“{}” was changed in another tab. Export the older version that this tab shows?",
            self.name().get_untracked()
        );
        let question = Question { title: "Older Version", text, action: "Export" };
        if self.app.dialogs.confirm(question).await { Ok(()) } else { Err(Failure::Cancelled) }
    }

    pub fn export(self, options: ExportOptions, range: PageRange) {
        let info = options.format.info();
        let name = self.file_name(info.extension);
        self.app.attempt(async move {
            Ok(files::download(&name, info.media_type, &self.exported(options, range).await?)?)
        });
    }

    pub fn export_locked(self, naming: request::Naming, range: PageRange) {
        let info = ExportFormat::Pdf.info();
        let name = self.file_name(info.extension);
        self.app.attempt(async move {
            self.prepare_export(true).await?;
            let parts = self.parts_of(request::ExportLocked(naming, range)).await?;
            Ok(files::download(&name, info.media_type, &parts)?)
        });
    }

    /// Of the whole report, whatever tab is in sight.
    pub fn export_zip(self, naming: request::Naming) {
        let name = self.file_name("zip");
        self.app.attempt(async move {
            self.prepare_export(true).await?;
            Ok(files::download(
                &name,
                "application/zip",
                &self.parts_of(request::ExportZip(naming)).await?,
            )?)
        });
    }

    /// The one selected object, if it is of the report whose pages are in sight.
    pub fn selected_printed(self) -> Option<ObjectId> {
        let [id] = *self.selection().read().objects() else { return None };
        (*self.tabs().path.read() == self.tabs().viewed()).then_some(id)
    }

    /// A report whose PDFs had passwords does not leave without a look at them.
    pub fn export_pdf(self) {
        if self.app.reader.is_none() && !self.whole().read_untracked().password_formula.is_empty() {
            return self.open(Dialog::Export);
        }
        let remembered = self.whole().with_untracked(|report| report.export);
        self.export(
            ExportOptions { format: ExportFormat::Pdf, ..remembered },
            PageRange::default(),
        );
    }

    /// Prints the PDF, so that paper has the same pages.
    pub fn print(self) {
        self.app.attempt(async move {
            let parts = self.exported(ExportOptions::for_paper(), PageRange::default()).await?;
            if printing::print_pdf(&parts).is_err() {
                self.app.notices.info(t(
                    "This browser cannot print a PDF itself. Open the download, and print that.",
                ));
                files::download(&self.file_name("pdf"), "application/pdf", &parts)?;
            }
            Ok(())
        });
    }
}

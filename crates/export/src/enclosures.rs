//! Makes the files that a PDF carries, a step at a time: an e-invoice's XML, and the attachments.

use std::sync::Arc;

use beryl_layout::Pages;
use beryl_model::{AttachedContent, Attachment, EInvoice, ExportOptions, PageRange};
use beryl_model::{Place, Problem, Report, Severity};

use crate::pdf::{AttachedFile, Relation};
use crate::{Exporter, Stop, invoice, leaves_out_subreports};

#[derive(Default)]
pub(crate) struct Enclosures {
    /// The next one last.
    waiting: Vec<Attachment>,
    /// Of the next one.
    exporter: Option<Box<Exporter>>,
    pub files: Vec<AttachedFile>,
    pub has_invoice: bool,
    pub problems: Vec<Problem>,
}

/// Whether a PDF with these options carries any file.
pub fn has_enclosures(report: &Report, options: ExportOptions) -> bool {
    !options.no_e_invoice && !report.e_invoice.is_empty()
        || !options.no_attachments && !report.attachments.is_empty()
}

/// One that PDF/A takes.
fn media_type_or_unknown(given: &str) -> &str {
    let is_word = |word: &str| {
        !word.is_empty() && word.chars().all(|it| it.is_ascii_alphanumeric() || "-+._".contains(it))
    };
    match given.split_once('/') {
        Some((kind, subtype)) if is_word(kind) && is_word(subtype) && given.len() < 128 => given,
        _ => "application/octet-stream",
    }
}

impl Enclosures {
    /// Of a report whose pages have been counted.
    pub fn new(pages: &Pages, options: ExportOptions, has_all_pages: bool) -> Enclosures {
        let report = pages.results().report();
        let mut enclosures = Enclosures::default();
        if !options.no_e_invoice && !report.e_invoice.is_empty() {
            enclosures.add_invoice(pages, has_all_pages);
        }
        if !options.no_attachments {
            enclosures.list_attachments(report, has_all_pages);
        }
        enclosures
    }

    fn add_invoice(&mut self, pages: &Pages, has_all_pages: bool) {
        match invoice::make(pages, has_all_pages) {
            Ok(xml) => self.files.push(AttachedFile {
                name: EInvoice::FILE_NAME.to_owned(),
                description: "Factur-X".to_owned(),
                media_type: "text/xml".to_owned(),
                relation: Relation::Alternative,
                bytes: xml.into_bytes().into(),
            }),
            Err(problem) => self.problems.push(*problem),
        }
        self.has_invoice = !self.files.is_empty();
    }

    fn list_attachments(&mut self, report: &Report, has_all_pages: bool) {
        if let Err(cause) = report.check_attachments() {
            return self.problems.push(Problem::error(Place::Report, cause.to_string()));
        }
        for attachment in report.attachments.iter().rev() {
            let name = &attachment.name;
            let warning = match attachment.content {
                AttachedContent::Export(_) if !has_all_pages => {
                    let why =
                        format!("{name} is left out, because it has the other pages' records too.");
                    self.problems.push(Problem::warning(Place::Report, why));
                    continue;
                }
                AttachedContent::Export(format) if leaves_out_subreports(report, format) => Some(
                    format!("{name} leaves subreports out. Excel as laid out, and XML, keep them."),
                ),
                _ => None,
            };
            self.problems.extend(warning.map(|text| Problem::warning(Place::Report, text)));
            self.waiting.push(attachment.clone());
        }
    }

    pub fn has_failed(&self) -> bool {
        self.problems.iter().any(|problem| problem.severity == Severity::Error)
    }

    pub fn is_finished(&self) -> bool {
        self.waiting.is_empty() || self.has_failed()
    }

    /// For when the PDF's pages have been drawn.
    pub fn check_pages(&mut self, pages: &Pages) {
        if self.has_invoice {
            self.problems.extend(invoice::illegible_total(pages));
        }
    }

    pub fn step(&mut self, pages: &Pages, options: ExportOptions) -> Result<(), Stop> {
        let Some(Attachment { name, description, content }) = self.waiting.last().cloned() else {
            return Ok(());
        };
        let (media_type, relation, bytes) = match &content {
            AttachedContent::File { media_type, bytes } => {
                (media_type.as_str(), Relation::Supplement, bytes.0.clone())
            }
            &AttachedContent::Export(format) => {
                let Some(bytes) = self.export(pages, ExportOptions { format, ..options })? else {
                    return Ok(());
                };
                (format.info().media_type, Relation::Data, bytes)
            }
        };
        let media_type = media_type_or_unknown(media_type).to_owned();
        self.files.push(AttachedFile { name, description, media_type, relation, bytes });
        self.waiting.pop();
        Ok(())
    }

    /// Gives the file once it is whole.
    fn export(&mut self, pages: &Pages, options: ExportOptions) -> Result<Option<Arc<[u8]>>, Stop> {
        let exporter = match &mut self.exporter {
            Some(exporter) => exporter,
            none => none
                .insert(Exporter::new(pages.clone(), options, PageRange::default(), None)?.into()),
        };
        exporter.step()?;
        let Some(mut done) = self.exporter.take_if(|it| it.is_finished()) else { return Ok(None) };
        // The PDF has the run's warnings already.
        self.problems.extend(done.problems().filter(|it| it.severity == Severity::Error).cloned());
        Ok(Some(done.take(0).unwrap_or_default().into()))
    }
}

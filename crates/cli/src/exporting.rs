//! The options of `beryl render` that shape its file.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use beryl_model::{
    AttachedContent, Attachment, ExportFormat, ExportKind, ExportOptions, ObjectId, PageRange,
    Picture, Report, Separator, same_name,
};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;

#[derive(clap::Args)]
pub struct Exporting {
    /// The format, where OUT's extension does not give it
    #[arg(long, value_name = "F", ignore_case = true, value_parser = names())]
    format: Option<String>,
    /// The pages, such as 1-3,7,10- (PDF and text; one page for a picture)
    #[arg(long, value_name = "RANGE")]
    pages: Option<PageRange>,
    /// SVG and PNG: only the object with this id or label, where it first prints
    #[arg(long, value_name = "OBJECT")]
    object: Option<String>,
    /// PDF: bookmarks from the group tree
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    bookmarks: Option<bool>,
    /// PDF: tags for screen readers
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    tagged: Option<bool>,
    /// PDF: as PDF/A-2b or, with attachments, PDF/A-3b
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    archival: Option<bool>,
    /// PDF: the report's attachments
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    attachments: Option<bool>,
    /// PDF: a further file to attach
    #[arg(long, value_name = "FILE")]
    attach: Vec<PathBuf>,
    /// PDF: the Factur-X XML of a report that is an e-invoice
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    e_invoice: Option<bool>,
    /// Excel, data only: rows of totals
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    totals: Option<bool>,
    /// Excel: totals as formulas, where the sheet holds what they count
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    formulas: Option<bool>,
    /// CSV, TSV and fixed-width: a line of headings
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    headings: Option<bool>,
    /// CSV, TSV and fixed-width: numbers and dates as the report prints them
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    formatted: Option<bool>,
    /// CSV: what parts the values
    #[arg(long, value_name = "S", value_parser = separators())]
    separator: Option<Separator>,
}

fn names() -> PossibleValuesParser {
    PossibleValuesParser::new(ExportFormat::ALL.iter().map(|format| format.info().name))
}

fn separators() -> impl TypedValueParser<Value = Separator> {
    PossibleValuesParser::new(["comma", "semicolon", "bar"]).map(|name| match &*name {
        "semicolon" => Separator::Semicolon,
        "bar" => Separator::Bar,
        _ => Separator::Comma,
    })
}

fn object_named(report: &Report, name: &str) -> Result<ObjectId> {
    let is_it = |id: ObjectId, label: &str| name.parse() == Ok(id.0) || same_name(label, name);
    let found: Vec<_> =
        report.objects().filter(|it| is_it(it.id, &it.content.label())).map(|it| it.id).collect();
    let (problem, listed) = match found[..] {
        [id] => return Ok(id),
        [] => ("no object is", report.objects().map(|object| object.id).collect()),
        _ => ("several objects are", found),
    };
    let line = |id: &ObjectId| {
        format!("\n{:>5}  {}", id.0, crate::files::printable(report.object_name(*id)))
    };
    Err(anyhow!(
        "{problem} called {name}; give one of these ids:{}",
        listed.iter().map(line).collect::<String>()
    ))
}

fn attachment(path: &Path) -> Result<Attachment> {
    let read = || {
        let mut bytes = Vec::new();
        // One byte too many is enough for the export to refuse it.
        File::open(path)?
            .take(Attachment::MOST_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map(|_| bytes)
    };
    let bytes = read().with_context(|| format!("cannot read {}", path.display()))?;
    let media_type = mime_guess::from_path(path).first_raw().unwrap_or_default().to_owned();
    Ok(Attachment {
        name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        description: String::new(),
        content: AttachedContent::File { media_type, bytes: Picture(bytes.into()) },
    })
}

fn misuse(message: String) -> ! {
    clap::Error::raw(ErrorKind::InvalidValue, message + "\n").exit()
}

impl Exporting {
    /// The formats that the arguments can mean, the usual one first. Exits as for any bad usage
    /// when there is none.
    pub fn formats(&self, output: &Path) -> Vec<ExportFormat> {
        let extension = if output == Path::new("-") {
            "pdf".as_ref()
        } else {
            output.extension().unwrap_or_default()
        };
        let fits = |format: &ExportFormat| match &self.format {
            Some(name) => name.eq_ignore_ascii_case(format.info().name),
            None => {
                *format != ExportFormat::Definition
                    && extension.eq_ignore_ascii_case(format.info().extension)
            }
        };
        let formats: Vec<_> = ExportFormat::ALL.iter().copied().filter(fits).collect();
        let Some(&format) = formats.first() else {
            let names = ExportFormat::ALL
                .iter()
                .map(|format| format.info().name)
                .collect::<Vec<_>>()
                .join(", ");
            misuse(format!(
                "cannot tell a format from {}; the formats are: {names}",
                output.display()
            ))
        };
        let is_pdf = format == ExportFormat::Pdf;
        let given = [
            ("pages", self.pages.is_some(), format.has_pages()),
            ("object", self.object.is_some(), format.info().kind == ExportKind::OnePage),
            ("bookmarks", self.bookmarks.is_some(), is_pdf),
            ("tagged", self.tagged.is_some(), is_pdf),
            ("archival", self.archival.is_some(), is_pdf),
            ("attachments", self.attachments.is_some(), is_pdf),
            ("attach", !self.attach.is_empty(), is_pdf),
            ("e-invoice", self.e_invoice.is_some(), is_pdf),
            ("totals", self.totals.is_some(), format == ExportFormat::XlsxData),
            ("formulas", self.formulas.is_some(), format.is_excel()),
            ("headings", self.headings.is_some(), format.has_lines()),
            ("formatted", self.formatted.is_some(), format.has_lines()),
            ("separator", self.separator.is_some(), format == ExportFormat::Csv),
        ];
        if let Some((name, ..)) = given.iter().find(|(_, is_given, applies)| *is_given && !applies)
        {
            misuse(format!("--{name} does not apply to the format {}", format.info().name));
        }
        formats
    }

    /// What the report remembers, changed by what was given.
    pub fn options(&self, formats: &[ExportFormat], saved: ExportOptions) -> ExportOptions {
        ExportOptions {
            format: if formats.contains(&saved.format) { saved.format } else { formats[0] },
            no_bookmarks: self.bookmarks.map_or(saved.no_bookmarks, |wanted| !wanted),
            tagged: self.tagged.unwrap_or(saved.tagged),
            archival: self.archival.unwrap_or(saved.archival),
            no_attachments: self.attach.is_empty() && self.lacks_own_attachments(saved),
            no_e_invoice: self.e_invoice.map_or(saved.no_e_invoice, |wanted| !wanted),
            no_totals: self.totals.map_or(saved.no_totals, |wanted| !wanted),
            formulas: self.formulas.unwrap_or(saved.formulas),
            no_headings: self.headings.map_or(saved.no_headings, |wanted| !wanted),
            formatted: self.formatted.unwrap_or(saved.formatted),
            separator: self.separator.unwrap_or(saved.separator),
        }
    }

    fn lacks_own_attachments(&self, saved: ExportOptions) -> bool {
        self.attachments.map_or(saved.no_attachments, |wanted| !wanted)
    }

    /// Gives a report the attachments that were asked for.
    pub fn enclose(&self, report: &mut Report) -> Result<()> {
        ensure!(
            self.e_invoice != Some(true) || !report.e_invoice.is_empty(),
            "the report is no e-invoice; the designer's E-Invoice Expert makes it one"
        );
        if self.lacks_own_attachments(report.export) {
            report.attachments.clear();
        }
        for path in &self.attach {
            report.attachments.push(attachment(path)?);
        }
        Ok(())
    }

    /// The pages, and the object on them, that were asked for.
    pub fn range(&self, report: &Report) -> Result<PageRange> {
        let mut range = self.pages.clone().unwrap_or_default();
        range.object = self.object.as_ref().map(|name| object_named(report, name)).transpose()?;
        Ok(range)
    }
}

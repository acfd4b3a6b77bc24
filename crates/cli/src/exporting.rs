//! The options of `beryl render` that shape its file.

use std::path::Path;

use anyhow::{Result, anyhow};
use beryl_model::{
    ExportFormat, ExportKind, ExportOptions, ObjectId, PageRange, Report, Separator, same_name,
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
    /// PDF: as PDF/A-2b
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    archival: Option<bool>,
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
            no_totals: self.totals.map_or(saved.no_totals, |wanted| !wanted),
            formulas: self.formulas.unwrap_or(saved.formulas),
            no_headings: self.headings.map_or(saved.no_headings, |wanted| !wanted),
            formatted: self.formatted.unwrap_or(saved.formatted),
            separator: self.separator.unwrap_or(saved.separator),
        }
    }

    /// The pages, and the object on them, that were asked for.
    pub fn range(&self, report: &Report) -> Result<PageRange> {
        let mut range = self.pages.clone().unwrap_or_default();
        range.object = self.object.as_ref().map(|name| object_named(report, name)).transpose()?;
        Ok(range)
    }
}

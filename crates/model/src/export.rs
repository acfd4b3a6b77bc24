//! The formats that a report is exported to, and the choices that it remembers for them.

use std::ops::RangeInclusive;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::PageRangeError;
use crate::{ObjectId, is_default};

/// What a format is made from, which decides the options that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportKind {
    Pages,
    OnePage,
    /// The sections in order, as they look.
    Document,
    /// The values that the sections print.
    Data,
    Definition,
}

pub struct FormatInfo {
    /// As the command line spells it.
    pub name: &'static str,
    pub extension: &'static str,
    pub kind: ExportKind,
    pub label: &'static str,
    pub media_type: &'static str,
    pub about: &'static str,
}

macro_rules! formats {
    ($(
        $(#[$mark:meta])*
        $member:ident = $name:literal, $extension:literal, $kind:ident,
            $label:literal, $media:literal, $about:literal;
    )*) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
        #[serde(rename_all = "kebab-case")]
        pub enum ExportFormat { $($(#[$mark])* $member,)* }

        impl ExportFormat {
            /// Of those that share an extension, the first is the one that the extension means.
            pub const ALL: &[ExportFormat] = &[$(ExportFormat::$member,)*];

            pub fn info(self) -> &'static FormatInfo {
                match self {
                    $(ExportFormat::$member => &FormatInfo {
                        name: $name,
                        extension: $extension,
                        kind: ExportKind::$kind,
                        label: $label,
                        media_type: $media,
                        about: $about,
                    },)*
                }
            }
        }
    };
}

formats! {
    #[default]
    Pdf = "pdf", "pdf", Pages, "PDF", "application/pdf", "The pages as the preview shows them.";
    Xlsx = "xlsx", "xlsx", Document, "Excel, as laid out",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "A sheet that looks like the report, with numbers and dates that Excel can work with.";
    XlsxData = "xlsx-data", "xlsx", Data, "Excel, data only",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "A row for each record under one row of headings, with filters. Subreports are left out.";
    Docx = "docx", "docx", Document, "Word",
        "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
        "Text, tables and pictures to edit. Word decides where the pages break.";
    Rtf = "rtf", "rtf", Document, "Rich text (RTF)", "application/rtf",
        "Text, tables and pictures to edit in any word processor.";
    Html = "html", "html", Document, "Web page (HTML)", "text/html", "One long page that needs no other file.";
    Svg = "svg", "svg", OnePage, "SVG picture", "image/svg+xml", "One page, with its fonts inside.";
    Png = "png", "png", OnePage, "PNG picture", "image/png", "One page, at 200 dots to the inch.";
    Csv = "csv", "csv", Data, "Separated values (CSV)", "text/csv",
        "A line for each record, with its groups. Totals and subreports are left out.";
    Tsv = "tsv", "tsv", Data, "Tab-separated values", "text/tab-separated-values",
        "A line for each record, with its groups. Totals and subreports are left out.";
    Text = "text", "txt", Pages, "Text, in pages", "text/plain", "The words of each page, lined up with spaces.";
    Fixed = "fixed", "dat", Data, "Fixed-width records", "text/plain",
        "A line for each record, with each column at one position. Totals and subreports are \
         left out.";
    Json = "json", "json", Data, "JSON", "application/json",
        "An object for each record, with its groups. Totals and subreports are left out.";
    Xml = "xml", "xml", Data, "XML", "application/xml",
        "Every field that prints, inside its section and groups, with totals and subreports.";
    Definition = "definition", "txt", Definition, "Report definition", "text/plain",
        "The report's tables, formulas, groups and objects, for people to read. It holds no data.";
}

impl ExportFormat {
    pub fn has_pages(self) -> bool {
        matches!(self.info().kind, ExportKind::Pages | ExportKind::OnePage)
    }

    pub fn is_excel(self) -> bool {
        matches!(self, ExportFormat::Xlsx | ExportFormat::XlsxData)
    }

    /// Whether it writes a line of text for each record.
    pub fn has_lines(self) -> bool {
        matches!(self, ExportFormat::Csv | ExportFormat::Tsv | ExportFormat::Fixed)
    }
}

/// What the Export dialog last used. `beryl render` starts from the same options.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ExportOptions {
    #[serde(skip_serializing_if = "is_default")]
    pub format: ExportFormat,
    /// PDF: leave out the bookmarks of the group tree.
    #[serde(skip_serializing_if = "is_default")]
    pub no_bookmarks: bool,
    /// PDF: mark the reading order, headings, tables and pictures for screen readers.
    #[serde(skip_serializing_if = "is_default")]
    pub tagged: bool,
    /// PDF: write it as PDF/A-2b or, if it has attachments, PDF/A-3b.
    #[serde(skip_serializing_if = "is_default")]
    pub archival: bool,
    /// PDF: leave out the report's attachments.
    #[serde(skip_serializing_if = "is_default")]
    pub no_attachments: bool,
    /// PDF: leave out the XML of a report that is an e-invoice.
    #[serde(skip_serializing_if = "is_default")]
    pub no_e_invoice: bool,
    /// Excel, data only: leave out the rows of totals.
    #[serde(skip_serializing_if = "is_default")]
    pub no_totals: bool,
    /// Excel: write totals as formulas, where the sheet's cells hold exactly what they count.
    #[serde(skip_serializing_if = "is_default")]
    pub formulas: bool,
    /// CSV, TSV and fixed-width: leave out the line of headings.
    #[serde(skip_serializing_if = "is_default")]
    pub no_headings: bool,
    /// CSV, TSV and fixed-width: write numbers and dates as the report prints them.
    #[serde(skip_serializing_if = "is_default")]
    pub formatted: bool,
    /// CSV: what parts the values.
    #[serde(skip_serializing_if = "is_default")]
    pub separator: Separator,
}

impl ExportOptions {
    /// A PDF of the pages and nothing else, for a printer.
    pub fn for_paper() -> ExportOptions {
        ExportOptions { no_attachments: true, no_e_invoice: true, ..ExportOptions::default() }
    }
}

/// What an application asks of an export. The format is PDF unless it says otherwise, and any other
/// option that it leaves out is the one that the report remembers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ExportChoice {
    pub format: ExportFormat,
    /// Such as `1-3,7,10-`, for PDF and text. One page for a picture.
    pub pages: Option<String>,
    pub no_bookmarks: Option<bool>,
    pub tagged: Option<bool>,
    pub archival: Option<bool>,
    pub no_attachments: Option<bool>,
    pub no_e_invoice: Option<bool>,
    /// PDF: passwords and permissions.
    pub lock: Option<crate::PdfLock>,
    pub no_totals: Option<bool>,
    pub formulas: Option<bool>,
    pub no_headings: Option<bool>,
    pub formatted: Option<bool>,
    pub separator: Option<Separator>,
}

impl ExportChoice {
    pub fn options(&self, saved: ExportOptions) -> ExportOptions {
        ExportOptions {
            format: self.format,
            no_bookmarks: self.no_bookmarks.unwrap_or(saved.no_bookmarks),
            tagged: self.tagged.unwrap_or(saved.tagged),
            archival: self.archival.unwrap_or(saved.archival),
            no_attachments: self.no_attachments.unwrap_or(saved.no_attachments),
            no_e_invoice: self.no_e_invoice.unwrap_or(saved.no_e_invoice),
            no_totals: self.no_totals.unwrap_or(saved.no_totals),
            formulas: self.formulas.unwrap_or(saved.formulas),
            no_headings: self.no_headings.unwrap_or(saved.no_headings),
            formatted: self.formatted.unwrap_or(saved.formatted),
            separator: self.separator.unwrap_or(saved.separator),
        }
    }

    /// `options` are those that it gives.
    pub fn check_lock(&self, options: ExportOptions) -> Result<(), crate::LockError> {
        self.lock.iter().try_for_each(|lock| lock.check(options))
    }

    pub fn range(&self) -> Result<PageRange, PageRangeError> {
        let range: PageRange = self.pages.as_deref().unwrap_or_default().parse()?;
        match range.is_all() || self.format.has_pages() {
            true => Ok(range),
            false => Err(PageRangeError::NoPages(self.format.info().name)),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Separator {
    #[default]
    Comma,
    Semicolon,
    Bar,
}

/// Such as `1-3, 7, 10-`. With no parts it is every page.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PageRange {
    parts: Vec<RangeInclusive<u32>>,
    /// For a picture: only this object, where it first prints on those pages.
    pub object: Option<ObjectId>,
}

impl std::str::FromStr for PageRange {
    type Err = PageRangeError;

    fn from_str(text: &str) -> Result<PageRange, PageRangeError> {
        let number = |text: &str, open: u32| {
            if text.trim().is_empty() { Some(open) } else { text.trim().parse().ok() }
        };
        let read = |part: &str| {
            let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
            Some(number(first, 1)?..=number(last, u32::MAX)?)
                .filter(|range| *range.start() > 0 && !range.is_empty())
        };
        let parts = text.split(',').map(str::trim).filter(|part| !part.is_empty());
        let refusal = |part: &str| PageRangeError::Malformed(part.to_owned());
        let parts =
            parts.map(|part| read(part).ok_or_else(|| refusal(part))).collect::<Result<_, _>>()?;
        Ok(PageRange { parts, object: None })
    }
}

impl PageRange {
    pub fn is_all(&self) -> bool {
        self.parts.is_empty()
    }

    /// The pages that it picks from so many, each once and in the report's order.
    pub fn numbers(&self, count: u32) -> Result<Vec<u32>, PageRangeError> {
        if let Some(range) = self.parts.iter().find(|range| *range.start() > count) {
            return Err(PageRangeError::PastTheEnd { page: *range.start(), last: count });
        }
        Ok((1..=count)
            .filter(|page| self.is_all() || self.parts.iter().any(|range| range.contains(page)))
            .collect())
    }
}

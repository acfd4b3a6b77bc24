//! The export options that programs write out field by field.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{ExportFormat, Separator};

/// The format of an export, and its options.
// A new field would break programs that name every one, so a new option is a method of `Report`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ExportOptions {
    /// The kind of file.
    #[serde(skip_serializing_if = "is_default")]
    pub format: ExportFormat,
    /// PDF: leave out the bookmarks of the group tree.
    #[serde(skip_serializing_if = "is_default")]
    pub no_bookmarks: bool,
    /// PDF: mark the reading order, headings, tables and pictures for screen readers.
    #[serde(skip_serializing_if = "is_default")]
    pub tagged: bool,
    /// PDF: write it as PDF/A-2b.
    #[serde(skip_serializing_if = "is_default")]
    pub archival: bool,
    /// Excel, data only: leave out the rows of totals.
    #[serde(skip_serializing_if = "is_default")]
    pub no_totals: bool,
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

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[cfg(feature = "native")]
impl ExportOptions {
    pub(crate) fn of(all: beryl_model::ExportOptions) -> ExportOptions {
        ExportOptions {
            format: all.format,
            no_bookmarks: all.no_bookmarks,
            tagged: all.tagged,
            archival: all.archival,
            no_totals: all.no_totals,
            no_headings: all.no_headings,
            formatted: all.formatted,
            separator: all.separator,
        }
    }

    /// These, and the report's own for the rest.
    pub(crate) fn over(self, saved: beryl_model::ExportOptions) -> beryl_model::ExportOptions {
        beryl_model::ExportOptions {
            format: self.format,
            no_bookmarks: self.no_bookmarks,
            tagged: self.tagged,
            archival: self.archival,
            no_totals: self.no_totals,
            no_headings: self.no_headings,
            formatted: self.formatted,
            separator: self.separator,
            ..saved
        }
    }
}

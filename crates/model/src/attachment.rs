//! Files that go inside a report's PDFs.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{EInvoice, ExportFormat, ExportKind, Picture, Report, same_name};

/// A subreport's are ignored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Attachment {
    /// With its extension.
    pub name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub description: String,
    pub content: AttachedContent,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum AttachedContent {
    /// The same in every PDF.
    File {
        /// Such as `application/pdf`.
        #[serde(default, skip_serializing_if = "String::is_empty")]
        media_type: String,
        bytes: Picture,
    },
    /// The PDF's own records, in another format.
    Export(ExportFormat),
}

#[derive(Debug, thiserror::Error)]
pub enum AttachmentError {
    #[error("A PDF can have up to {} attachments.", Attachment::MOST)]
    TooMany,
    #[error("The attached files can have up to {} MB in all.", Attachment::MOST_BYTES >> 20)]
    TooLarge,
    #[error("An attachment needs a name of up to 200 characters, with no folder in it.")]
    Unnamed,
    #[error("Two attachments are called {0}.")]
    SameName(String),
    #[error("{0} is in a format that cannot be attached.")]
    Format(String),
}

impl Attachment {
    pub const MOST: usize = 20;
    /// Of all of a report's files.
    pub const MOST_BYTES: usize = 20 << 20;

    /// A definition would give its SQL away.
    pub fn can_be(format: ExportFormat) -> bool {
        matches!(format.info().kind, ExportKind::Data | ExportKind::Document)
    }

    pub fn file(&self) -> Option<&Picture> {
        match &self.content {
            AttachedContent::File { bytes, .. } => Some(bytes),
            AttachedContent::Export(_) => None,
        }
    }

    pub fn file_mut(&mut self) -> Option<&mut Picture> {
        match &mut self.content {
            AttachedContent::File { bytes, .. } => Some(bytes),
            AttachedContent::Export(_) => None,
        }
    }

    fn has_fit_name(&self) -> bool {
        let is_unfit = |letter: char| letter.is_control() || matches!(letter, '/' | '\\');
        let name = self.name.trim_matches(['.', ' ']);
        (1..=200).contains(&name.chars().count()) && !name.contains(is_unfit)
    }
}

impl Report {
    pub fn check_attachments(&self) -> Result<(), AttachmentError> {
        let all = &self.attachments;
        let bytes: usize = all.iter().filter_map(Attachment::file).map(|file| file.0.len()).sum();
        if all.len() > Attachment::MOST {
            return Err(AttachmentError::TooMany);
        } else if bytes > Attachment::MOST_BYTES {
            return Err(AttachmentError::TooLarge);
        }
        let mut names = Vec::from_iter((!self.e_invoice.is_empty()).then_some(EInvoice::FILE_NAME));
        for attachment in all {
            let name = &attachment.name;
            if !attachment.has_fit_name() {
                return Err(AttachmentError::Unnamed);
            } else if names.iter().any(|other| same_name(other, name)) {
                return Err(AttachmentError::SameName(name.clone()));
            } else if let AttachedContent::Export(format) = attachment.content
                && !Attachment::can_be(format)
            {
                return Err(AttachmentError::Format(name.clone()));
            }
            names.push(name);
        }
        Ok(())
    }
}

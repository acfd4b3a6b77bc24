//! A PDF's passwords and permissions. No report holds these.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{ExportFormat, ExportOptions};

crate::plotted::listed! {
    /// What a PDF can ask its readers not to allow.
    PdfRight {
        Print = "Printing",
        Copy = "Copying",
        Change = "Changes",
    }
}

/// What one PDF is locked with.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct PdfLock {
    /// It opens the file. Blank lets anybody open it.
    pub password: String,
    /// It opens the file with nothing forbidden. Blank is one that nobody knows.
    pub owner_password: String,
    pub forbid: Vec<PdfRight>,
}

/// How the PDFs of a run are locked. With nothing in it, they are not.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Locking {
    /// It opens a file.
    pub password: Option<Password>,
    /// It opens a file with nothing forbidden.
    pub owner_password: Option<Password>,
    pub forbid: Vec<PdfRight>,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Password {
    /// The same for every file.
    Fixed(String),
    /// A formula that gives a text, which all of a file's records must share.
    Formula(String),
    /// A fixed one, as a server has encrypted it. Send it back to keep it.
    Sealed(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LockError {
    #[error("only a PDF can have a password or permissions")]
    NotPdf,
    #[error("PDF/A, and so an e-invoice, cannot have a password or permissions")]
    Archival,
    #[error("the lock has no password and forbids nothing")]
    Idle,
    #[error("the owner's password lifts what is forbidden, so it must differ from the other")]
    SamePasswords,
    #[error("a PDF's password can have up to {} bytes", PdfLock::LONGEST_PASSWORD)]
    TooLong,
}

impl LockError {
    /// Why no lock fits a file with these options, if none does.
    pub fn of(options: ExportOptions) -> Option<LockError> {
        match options.format {
            ExportFormat::Pdf => options.archival.then_some(LockError::Archival),
            _ => Some(LockError::NotPdf),
        }
    }
}

impl PdfLock {
    /// In bytes of UTF-8.
    pub const LONGEST_PASSWORD: usize = 127;

    pub fn check(&self, options: ExportOptions) -> Result<(), LockError> {
        let is_lifted = !self.password.is_empty() && self.password == self.owner_password;
        let longest = self.password.len().max(self.owner_password.len());
        match LockError::of(options) {
            Some(error) => Err(error),
            None if self.password.is_empty() && self.forbid.is_empty() => Err(LockError::Idle),
            None if is_lifted && !self.forbid.is_empty() => Err(LockError::SamePasswords),
            None if longest > PdfLock::LONGEST_PASSWORD => Err(LockError::TooLong),
            None => Ok(()),
        }
    }
}

impl Locking {
    pub fn is_empty(&self) -> bool {
        *self == Locking::default()
    }

    pub fn passwords_mut(&mut self) -> impl Iterator<Item = &mut Password> {
        self.password.iter_mut().chain(&mut self.owner_password)
    }
}

impl From<PdfLock> for Locking {
    fn from(PdfLock { password, owner_password, forbid }: PdfLock) -> Locking {
        let fixed = |text: String| (!text.is_empty()).then_some(Password::Fixed(text));
        Locking { password: fixed(password), owner_password: fixed(owner_password), forbid }
    }
}

impl Password {
    /// Its formula, if that names a field. Any other may be the password itself, and so is neither
    /// stored nor quoted.
    pub fn formula_on_fields(&self) -> Option<&str> {
        let Password::Formula(text) = self else { return None };
        let mut names = text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0));
        names.any(|name| name.starts_with(['@', '?', '%']) || name.contains('.')).then_some(text)
    }
}

impl fmt::Debug for PdfLock {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("PdfLock").field("forbid", &self.forbid).finish_non_exhaustive()
    }
}

impl fmt::Debug for Password {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Password").finish_non_exhaustive()
    }
}

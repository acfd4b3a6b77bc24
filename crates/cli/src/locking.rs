//! The options of `beryl render` that give a PDF passwords and permissions.

use std::env::{self, VarError};

use anyhow::{Result, bail};
use beryl_model::{Locking, Password, PdfRight};
use clap::builder::{PossibleValuesParser, TypedValueParser};

#[derive(clap::Args)]
pub struct LockOptions {
    /// PDF: a formula for the password that opens each file, such as '{Staff.PIN}'. A fixed one is safest in BERYL_PDF_PASSWORD
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, conflicts_with = "to_table")]
    pdf_password: Option<String>,
    /// PDF: the same for the password that lifts what is forbidden, or BERYL_PDF_OWNER_PASSWORD
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, conflicts_with = "to_table")]
    pdf_owner_password: Option<String>,
    /// PDF: what readers are asked not to allow, with commas
    #[arg(long, value_name = "RIGHTS", value_delimiter = ',', value_parser = rights(), conflicts_with = "to_table")]
    pdf_forbid: Vec<PdfRight>,
}

fn rights() -> impl TypedValueParser<Value = PdfRight> {
    PossibleValuesParser::new(["print", "copy", "change"]).map(|name| match &*name {
        "print" => PdfRight::Print,
        "copy" => PdfRight::Copy,
        _ => PdfRight::Change,
    })
}

impl LockOptions {
    pub fn locking(&self) -> Result<Locking> {
        let password =
            |formula: &Option<String>, variable: &str| match (formula, env::var(variable)) {
                (Some(formula), _) => Ok(Some(Password::Formula(formula.clone()))),

                (None, Ok(fixed)) => Ok(Some(Password::Fixed(fixed))),
                (None, Err(VarError::NotPresent)) => Ok(None),
                (None, Err(VarError::NotUnicode(_))) => bail!("{variable} is not valid text"),
            };
        Ok(Locking {
            password: password(&self.pdf_password, "BERYL_PDF_PASSWORD")?,
            owner_password: password(&self.pdf_owner_password, "BERYL_PDF_OWNER_PASSWORD")?,
            forbid: self.pdf_forbid.clone(),
        })
    }
}

//! `beryl password`.

use anyhow::{Context, Result};

use crate::databases::{Folders, open_server};

/// Give a user of the server the password on the first line of stdin, and end their sessions and
/// tokens
#[derive(clap::Args)]
pub struct Password {
    name: String,
    #[command(flatten)]
    folders: Folders,
}

impl Password {
    pub fn run(self) -> Result<()> {
        let password =
            std::io::stdin().lines().next().context("give the new password on stdin")??;
        Ok(open_server(self.folders.config()?)?.set_password(&self.name, password)?)
    }
}

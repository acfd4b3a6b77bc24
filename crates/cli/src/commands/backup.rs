//! `beryl backup` and `beryl restore`.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::databases::{Folders, open_server};

/// Copy a server's store, and its key, to one file. The server can be running
#[derive(clap::Args)]
pub struct Backup {
    /// The zip file to write. Only its owner can read it
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    folders: Folders,
}

/// Put a backup in a server's store. The server can be running
#[derive(clap::Args)]
pub struct Restore {
    /// A file that `beryl backup` wrote, from either kind of store
    file: PathBuf,
    /// Go on even if the store has users. All that it holds is lost
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    folders: Folders,
}

impl Backup {
    pub fn run(self) -> Result<()> {
        let cannot_write = || format!("cannot write {}", self.output.display());
        ensure!(
            !self.output.exists() || self.output.is_file(),
            "{}: it is not a plain file",
            cannot_write()
        );
        let folder = self
            .output
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let draft = tempfile::Builder::new()
            .prefix(".beryl-")
            .tempfile_in(folder)
            .with_context(cannot_write)?;
        beryl_api::backup(&self.folders.config()?, draft.as_file())
            .context("cannot back up the store")?;
        draft
            .persist(&self.output)
            .map(drop)
            .map_err(|failure| failure.error)
            .with_context(cannot_write)
    }
}

impl Restore {
    pub fn run(self) -> Result<()> {
        let name = self.file.display();
        let file = File::open(&self.file).with_context(|| format!("cannot read {name}"))?;
        let server = open_server(self.folders.config()?)?;
        ensure!(
            self.replace || !server.has_users()?,
            "the store is in use; --replace puts {name} in place of all that it holds"
        );
        server.restore(file).with_context(|| format!("cannot restore {name}"))
    }
}

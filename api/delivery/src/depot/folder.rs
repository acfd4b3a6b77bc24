//! A folder on the server.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::steps;
use crate::Fault;

pub(super) struct Folder(PathBuf);

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().ok_or(ErrorKind::InvalidFilename)?;
    fs::create_dir_all(folder)?;
    // Unlike the library's own, such a file is as readable as any other that this user makes.
    let create = |draft: &Path| File::create_new(draft);
    let mut draft =
        tempfile::Builder::new().prefix(".beryl-").suffix(".part").make_in(folder, create)?;
    draft.write_all(bytes)?;
    draft.as_file().sync_all()?;
    Ok(draft.persist(path).map(drop)?)
}

impl Folder {
    pub fn new(root: &Path, folder: &str) -> Folder {
        Folder(root.join(steps(folder).collect::<PathBuf>()))
    }

    pub async fn put(&self, name: &str, bytes: Vec<u8>) -> Result<(), Fault> {
        let path = self.0.join(name);
        let written = tokio::task::spawn_blocking(move || write(&path, &bytes)).await;
        written.unwrap_or_else(|fault| Err(fault.into())).map_err(|error| {
            let text = format!("The file cannot be written: {error}.");
            match error.kind() {
                ErrorKind::PermissionDenied
                | ErrorKind::AlreadyExists
                | ErrorKind::IsADirectory
                | ErrorKind::NotADirectory
                | ErrorKind::InvalidFilename => Fault::lasting(text),
                _ => Fault::passing(text),
            }
        })
    }

    pub fn remove(&self, name: &str) {
        drop(fs::remove_file(self.0.join(name)));
    }
}

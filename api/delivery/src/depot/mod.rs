//! An open way to a destination. A file appears there whole, and replaces one of the same name.

mod folder;
mod s3;
mod sftp;
mod webdav;

use std::path::Path;

use beryl_http_types::destinations::{DestinationKind, DestinationSettings};

use crate::{Fault, web};

const TRIAL_FILE: &str = "beryl-test.txt";

pub struct Depot(Way);

enum Way {
    Folder(folder::Folder),
    Sftp(Box<sftp::Sftp>),
    S3(Box<s3::S3>),
    WebDav(Box<webdav::WebDav>),
}

/// The folders of a path, and its file if it has one.
fn steps(path: &str) -> impl Iterator<Item = &str> {
    path.trim().split(['/', '\\']).filter(|step| !step.is_empty())
}

/// All that can be known to be wrong without trying it.
pub fn check_destination(settings: &DestinationSettings) -> Result<(), Fault> {
    let is_blank = |text: &str| text.trim().is_empty();
    if matches!(settings.kind, DestinationKind::S3 | DestinationKind::WebDav) {
        web::client(&web::address(&settings.address)?, &settings.certificate)?;
    }
    let why = match settings.kind {
        _ if steps(&settings.folder).any(|step| step.trim_matches([' ', '.']).is_empty()) => {
            "The folder cannot have . or .. in it."
        }
        DestinationKind::Folder
            if settings.folder.trim().starts_with(['/', '\\']) || settings.folder.contains(':') =>
        {
            "Name a folder inside the server's delivery folder, which --delivery-dir sets."
        }
        DestinationKind::Sftp if is_blank(&settings.user) => "SFTP needs a user.",
        DestinationKind::Sftp => return sftp::host_and_port(&settings.address).map(drop),
        DestinationKind::S3 if is_blank(&settings.bucket) || is_blank(&settings.user) => {
            "S3 needs a bucket and an access key."
        }
        _ => return Ok(()),
    };
    Err(Fault::lasting(why))
}

impl Depot {
    /// `root` holds all the destinations that are folders.
    pub async fn open(
        settings: &DestinationSettings,
        secret: &str,
        root: &Path,
    ) -> Result<Depot, Fault> {
        check_destination(settings)?;
        Ok(Depot(match settings.kind {
            DestinationKind::Folder => Way::Folder(folder::Folder::new(root, &settings.folder)),
            DestinationKind::Sftp => Way::Sftp(Box::new(sftp::Sftp::open(settings, secret).await?)),
            DestinationKind::S3 => Way::S3(Box::new(s3::S3::new(settings, secret)?)),
            DestinationKind::WebDav => {
                Way::WebDav(Box::new(webdav::WebDav::new(settings, secret)?))
            }
        }))
    }

    /// `name` has `/` after each of its folders, which are made as needed. The caller has seen to it
    /// that none leads upwards.
    pub async fn put(&self, name: &str, bytes: Vec<u8>) -> Result<(), Fault> {
        match &self.0 {
            Way::Folder(folder) => folder.put(name, bytes).await,
            Way::Sftp(sftp) => sftp.put(name, &bytes).await,
            Way::S3(s3) => s3.put(name, bytes).await,
            Way::WebDav(webdav) => webdav.put(name, bytes).await,
        }
    }

    /// Writes a small file, and removes it if the login may.
    pub async fn try_out(&self) -> Result<(), Fault> {
        self.put(TRIAL_FILE, b"Beryl can write here.\n".to_vec()).await?;
        match &self.0 {
            Way::Folder(folder) => folder.remove(TRIAL_FILE),
            Way::Sftp(sftp) => sftp.remove(TRIAL_FILE).await,
            Way::S3(s3) => s3.remove(TRIAL_FILE).await,
            Way::WebDav(webdav) => webdav.remove(TRIAL_FILE).await,
        }
        Ok(())
    }
}

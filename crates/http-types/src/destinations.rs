//! The bodies of the routes for the places that schedules put files in.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum DestinationKind {
    /// On the server.
    #[default]
    Folder,
    Sftp,
    S3,
    WebDav,
}

impl DestinationKind {
    pub const ALL: [DestinationKind; 4] = [
        DestinationKind::Folder,
        DestinationKind::Sftp,
        DestinationKind::S3,
        DestinationKind::WebDav,
    ];

    pub fn label(self) -> &'static str {
        match self {
            DestinationKind::Folder => "Folder on the server",
            DestinationKind::Sftp => "SFTP",
            DestinationKind::S3 => "S3-compatible storage",
            DestinationKind::WebDav => "WebDAV",
        }
    }
}

/// Each kind reads the parts that it has.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct DestinationSettings {
    pub kind: DestinationKind,
    /// `HOST` or `HOST:PORT` for SFTP, and a web address for S3 and WebDAV.
    pub address: String,
    /// For S3, the id of the access key.
    pub user: String,
    /// Where the files go: under the server's delivery folder, the login's home, the bucket or the
    /// address.
    pub folder: String,
    pub bucket: String,
    /// S3's. Blank is `us-east-1`.
    pub region: String,
    /// The fingerprint of the SFTP server's key, such as `SHA256:…`. There can be several.
    pub host_key: String,
    /// That of a private authority, in PEM.
    pub certificate: String,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Destination {
    /// The server gives it.
    pub id: String,
    pub name: String,
    pub settings: DestinationSettings,
    /// The password, the SSH private key or the secret access key. It is never given out, and stays
    /// as it is if it is left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub secret: Option<String>,
    /// The ids of the users and groups that may deliver to it. Administrators always may.
    pub holders: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct DestinationName {
    pub id: String,
    pub name: String,
}

//! A bucket of Amazon S3, or of a service that speaks its language.

use std::time::Duration;

use beryl_http_types::destinations::DestinationSettings;
use reqwest::Client;
use rusty_s3::{Bucket, Credentials, S3Action, UrlStyle};

use super::steps;
use crate::{Fault, web};

const USUAL_REGION: &str = "us-east-1";
/// How long a request's signature holds.
const SIGNED_FOR: Duration = Duration::from_secs(900);

pub(super) struct S3 {
    client: Client,
    bucket: Bucket,
    credentials: Credentials,
    folder: String,
}

/// The code and the message of an error's body.
fn complaint(body: &str) -> Option<String> {
    let document = roxmltree::Document::parse(body).ok()?;
    let parts =
        document.descendants().filter(|it| matches!(it.tag_name().name(), "Code" | "Message"));
    Some(parts.filter_map(|it| it.text()).collect::<Vec<_>>().join(": "))
}

impl S3 {
    pub fn new(settings: &DestinationSettings, secret: &str) -> Result<S3, Fault> {
        let endpoint = web::address(&settings.address)?;
        let name = settings.bucket.trim().to_owned();
        // Amazon prefers the bucket in the host's name, where its certificate has room for no dot.
        let is_amazon = endpoint.domain().is_some_and(|host| host.ends_with(".amazonaws.com"));
        let style =
            if is_amazon && !name.contains('.') { UrlStyle::VirtualHost } else { UrlStyle::Path };
        let region =
            Some(settings.region.trim()).filter(|it| !it.is_empty()).unwrap_or(USUAL_REGION);
        Ok(S3 {
            client: web::client(&endpoint, &settings.certificate)?,
            bucket: Bucket::new(endpoint, style, name, region.to_owned())
                .map_err(|why| Fault::lasting(format!("The bucket has no address: {why}.")))?,
            credentials: Credentials::new(settings.user.trim(), secret.trim()),
            folder: steps(&settings.folder).map(|step| format!("{step}/")).collect(),
        })
    }

    pub async fn put(&self, name: &str, bytes: Vec<u8>) -> Result<(), Fault> {
        let key = format!("{}{name}", self.folder);
        let url = self.bucket.put_object(Some(&self.credentials), &key).sign(SIGNED_FOR);
        // Without a length, an empty file would be sent in chunks, which S3 refuses.
        let request = self.client.put(url).header(reqwest::header::CONTENT_LENGTH, bytes.len());
        let response = web::send(request.body(bytes)).await?;
        match response.status() {
            status if status.is_success() => Ok(()),
            status => {
                let words = complaint(&web::text(response).await).unwrap_or_default();
                Err(web::refusal("The storage", status, &words))
            }
        }
    }

    pub async fn remove(&self, name: &str) {
        let key = format!("{}{name}", self.folder);
        let url = self.bucket.delete_object(Some(&self.credentials), &key).sign(SIGNED_FOR);
        drop(web::send(self.client.delete(url)).await);
    }
}

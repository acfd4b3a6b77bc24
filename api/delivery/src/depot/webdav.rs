//! A folder of a WebDAV server, as RFC 4918 has it.

use std::collections::HashSet;

use beryl_http_types::destinations::DestinationSettings;
use reqwest::{Client, Method, StatusCode};
use tokio::sync::Mutex;
use url::Url;

use super::steps;
use crate::{Fault, web};

const WHO: &str = "The WebDAV server";

pub(super) struct WebDav {
    client: Client,
    base: Url,
    folder: String,
    user: String,
    password: String,
    /// The folders that are known to be there.
    made: Mutex<HashSet<String>>,
}

impl WebDav {
    pub fn new(settings: &DestinationSettings, password: &str) -> Result<WebDav, Fault> {
        let base = web::address(&settings.address)?;
        Ok(WebDav {
            client: web::client(&base, &settings.certificate)?,
            base,
            folder: settings.folder.clone(),
            user: settings.user.trim().to_owned(),
            password: password.to_owned(),
            made: Mutex::default(),
        })
    }

    async fn ask(&self, method: &str, path: &[&str], body: Vec<u8>) -> Result<StatusCode, Fault> {
        let mut url = self.base.clone();
        if let Ok(mut segments) = url.path_segments_mut() {
            segments.pop_if_empty().extend(path);
        }
        let method = Method::from_bytes(method.as_bytes()).unwrap_or_default();
        let mut request = self.client.request(method, url).body(body);
        if !self.user.is_empty() {
            request = request.basic_auth(&self.user, Some(&self.password));
        }
        Ok(web::send(request).await?.status())
    }

    pub async fn put(&self, name: &str, bytes: Vec<u8>) -> Result<(), Fault> {
        let path: Vec<&str> = steps(&self.folder).chain(steps(name)).collect();
        let mut made = self.made.lock().await;
        for depth in 1..path.len() {
            let folder = [&path[..depth], &[""]].concat();
            // A folder that is there is refused, as is one that may not be made. The file's own
            // answer tells which.
            if !made.contains(&folder.join("/"))
                && !self.ask("MKCOL", &folder, Vec::new()).await?.is_server_error()
            {
                made.insert(folder.join("/"));
            }
        }
        drop(made);
        match self.ask("PUT", &path, bytes).await? {
            status if status.is_success() => Ok(()),
            status @ StatusCode::UNAUTHORIZED => {
                Err(web::refusal(WHO, status, "check the user and the password"))
            }
            status => Err(web::refusal(WHO, status, "")),
        }
    }

    pub async fn remove(&self, name: &str) {
        let path: Vec<&str> = steps(&self.folder).chain([name]).collect();
        drop(self.ask("DELETE", &path, Vec::new()).await);
    }
}

//! `beryl serve`.

use std::io::{self, Write};
use std::net::TcpListener;
use std::sync::Arc;

use anyhow::{Context, Result};
use beryl_api::{Config, Server};

use crate::databases::Folders;
use crate::{embedded, tell};

/// Serve the designer, and print its address
#[derive(clap::Args)]
pub struct Serve {
    /// Where to listen. Port 0 takes any free port
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:8080", value_parser = address)]
    addr: String,
    /// The address that people use, where a proxy stands in front
    #[arg(long, value_name = "URL", value_parser = public_url)]
    public_url: Option<String>,
    #[command(flatten)]
    folders: Folders,
}

fn public_url(text: &str) -> Result<String, &'static str> {
    let is_web = text.starts_with("https://") || text.starts_with("http://");
    is_web
        .then(|| format!("{}/", text.trim_end_matches('/')))
        .ok_or("expected an address such as https://reports.example")
}

fn address(text: &str) -> Result<String, &'static str> {
    let port = text.rsplit_once(':').and_then(|(_, port)| port.parse::<u16>().ok());
    port.map(|_| text.to_owned()).ok_or("expected a host and a port, such as 127.0.0.1:8080")
}

impl Serve {
    pub fn run(self) -> Result<()> {
        let listener = TcpListener::bind(&self.addr)
            .with_context(|| format!("cannot listen on {} (choose another address with --addr)", self.addr))?;
        if embedded::web_file("index.html").is_none() {
            tell("warning: this program was built without the web app; `make build` includes it");
        }
        let public_host = self.public_url.as_ref().and_then(|url| url.split('/').nth(2)).map(str::to_owned);
        let config = Config { public_host, ..self.folders.config()? };
        let unusable =
            format!("cannot keep the server's data in {} (--data-dir chooses another)", config.data_dir.display());
        let server =
            std::fs::create_dir_all(&config.sqlite_dir).and_then(|()| Server::open(config)).context(unusable)?;

        let own = format!("http://{}/", listener.local_addr()?);
        let mut greeting = format!("Beryl is at {own}\n");
        if let Some(token) = server.setup_token()? {
            let base = self.public_url.unwrap_or(own);
            greeting += &format!("To connect to databases, create the administrator at {base}#/setup/{token}\n");
        }
        io::stdout().write_all(greeting.as_bytes())?;
        Ok(server.serve(listener, Arc::new(embedded::web_file))?)
    }
}

//! `beryl serve`.

use std::io::{self, Write};
use std::net::{IpAddr, TcpListener};
use std::sync::Arc;

use anyhow::{Context, Result};
use beryl_api::{Config, RenderLimits};

use crate::databases::{Folders, open_server};
use crate::delivering::Delivering;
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
    /// A proxy whose X-Forwarded-For header says who a request is from. It can be given several
    /// times
    #[arg(long, value_name = "IP")]
    proxy: Vec<IpAddr>,
    #[command(flatten)]
    delivering: Delivering,
    /// How long one render for an application may run
    #[arg(long, value_name = "MINUTES", default_value_t = RenderLimits::default().minutes, value_parser = clap::value_parser!(u32).range(1..=600))]
    render_minutes: u32,
    /// How much memory it may take
    #[arg(long, value_name = "MB", default_value_t = RenderLimits::default().megabytes, value_parser = clap::value_parser!(u32).range(16..=1 << 20))]
    render_memory: u32,
    #[command(flatten)]
    folders: Folders,
    #[command(flatten)]
    fonts: crate::fonts::FontFolders,
}

fn public_url(text: &str) -> Result<String> {
    let is_web = text.starts_with("https://") || text.starts_with("http://");
    is_web
        .then(|| format!("{}/", text.trim_end_matches('/')))
        .context("expected an address such as https://reports.example")
}

fn address(text: &str) -> Result<String> {
    let port = text.rsplit_once(':').and_then(|(_, port)| port.parse::<u16>().ok());
    port.map(|_| text.to_owned()).context("expected a host and a port, such as 127.0.0.1:8080")
}

impl Serve {
    pub fn run(self) -> Result<()> {
        let listener = TcpListener::bind(&self.addr).with_context(|| {
            format!("cannot listen on {} (choose another address with --addr)", self.addr)
        })?;
        if embedded::web_file("index.html").is_none() {
            tell("warning: this program was built without the web app; `make build` includes it");
        }
        let public_host =
            self.public_url.as_ref().and_then(|url| url.split('/').nth(2)).map(str::to_owned);
        let is_behind_tls = self.public_url.as_ref().is_some_and(|url| url.starts_with("https:"));
        crate::printing::use_fonts(&self.fonts.installed()?);
        let renderer = Some(crate::printing::render as beryl_api::Renderer);
        let server = open_server(Config {
            public_host,
            is_behind_tls,
            proxies: self.proxy,
            renderer,
            render_limits: RenderLimits {
                minutes: self.render_minutes,
                megabytes: self.render_memory,
            },
            ..self.delivering.add_to(self.folders.config()?)?
        })?;

        let own = format!("http://{}/", listener.local_addr()?);
        let mut greeting = format!("Beryl is at {own}\n");
        if let Some(token) = server.setup_token()? {
            let base = self.public_url.unwrap_or(own);
            greeting += &format!(
                "To use databases and shared folders, create the administrator at \
                 {base}#/setup/{token}\n"
            );
        }
        io::stdout().write_all(greeting.as_bytes())?;
        Ok(server.serve(listener, Arc::new(embedded::web_file))?)
    }
}

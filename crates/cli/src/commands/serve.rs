//! `beryl serve`.

use std::io::{self, Write};
use std::net::TcpListener;
use std::sync::Arc;

use anyhow::{Context, Result};

use crate::{embedded, tell};

/// Serve the designer, and print its address
#[derive(clap::Args)]
pub struct Serve {
    /// Where to listen. Port 0 takes any free port
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:8080", value_parser = address)]
    addr: String,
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
        writeln!(io::stdout(), "Beryl is at http://{}/", listener.local_addr()?)?;
        Ok(beryl_api::serve(listener, Arc::new(embedded::web_file))?)
    }
}

//! Requests by HTTP. A redirect is never followed, since each request carries a secret.

use std::time::Duration;

use reqwest::{Certificate, Client, RequestBuilder, Response, StatusCode, redirect};
use url::{Host, Url};

use crate::fault::{Fault, root_cause};

const CONNECTING: Duration = Duration::from_secs(30);
/// Of one request, with its file.
const WHOLE: Duration = Duration::from_secs(600);
/// How much of an answer is read.
const MOST_BYTES: usize = 64 << 10;

pub(crate) fn address(text: &str) -> Result<Url, Fault> {
    let is_plain =
        |url: &Url| url.username().is_empty() && url.password().is_none() && url.query().is_none();
    let url = Url::parse(text.trim()).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    url.filter(is_plain).ok_or_else(|| {
        Fault::lasting(
            "The address must begin with https:// or http://, and have no password or ? in it.",
        )
    })
}

pub(crate) fn is_loopback(url: &Url) -> bool {
    let is_own = |name: &str| {
        name == "localhost" || name.parse().is_ok_and(|ip: std::net::IpAddr| ip.is_loopback())
    };
    match url.host() {
        Some(Host::Domain(name)) => is_own(name),
        Some(Host::Ipv4(ip)) => ip.is_loopback(),
        Some(Host::Ipv6(ip)) => ip.is_loopback(),
        None => false,
    }
}

/// `authorities` are certificates in PEM, to be trusted beside the public ones.
pub(crate) fn client(url: &Url, authorities: &str) -> Result<Client, Fault> {
    let mut builder = Client::builder()
        .redirect(redirect::Policy::none())
        .connect_timeout(CONNECTING)
        .timeout(WHOLE)
        .user_agent("Beryl");
    // A proxy could not reach this computer's own services.
    if is_loopback(url) {
        builder = builder.no_proxy();
    }
    let certificates = Certificate::from_pem_bundle(authorities.as_bytes()).unwrap_or_default();
    if certificates.is_empty() && !authorities.trim().is_empty() {
        return Err(Fault::lasting(
            "The certificate must be in PEM, from its BEGIN line to its END line.",
        ));
    }
    let builder =
        certificates.into_iter().fold(builder, |builder, it| builder.add_root_certificate(it));
    builder.build().map_err(|why| {
        Fault::lasting(format!("The certificate cannot be used: {}.", root_cause(&why)))
    })
}

/// Whatever the answer's status.
pub(crate) async fn send(request: RequestBuilder) -> Result<Response, Fault> {
    request.send().await.map_err(|error| {
        let site = error.url().map(|url| url.origin().ascii_serialization()).unwrap_or_default();
        // The whole address can hold a signature.
        let cause = root_cause(&error.without_url());
        let text = format!("{site} cannot be reached: {cause}.");
        if cause.contains("certificate") { Fault::lasting(text) } else { Fault::passing(text) }
    })
}

/// The beginning of an answer's body.
pub(crate) async fn text(mut response: Response) -> String {
    let mut bytes = Vec::new();
    while bytes.len() < MOST_BYTES
        && let Ok(Some(chunk)) = response.chunk().await
    {
        bytes.extend_from_slice(&chunk);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// `who` begins a sentence, and `words` are what the server said, if anything.
pub(crate) fn refusal(who: &str, status: StatusCode, words: &str) -> Fault {
    const LONGEST: usize = 300;
    let words: String = words.replace(char::is_control, " ").chars().take(LONGEST).collect();
    let text = match words.trim().trim_end_matches('.') {
        "" => format!("{who} answered {status}."),
        words => format!("{who} answered {status}: {words}."),
    };
    let is_busy = [StatusCode::REQUEST_TIMEOUT, StatusCode::LOCKED, StatusCode::TOO_MANY_REQUESTS]
        .contains(&status);
    if is_busy || status.is_server_error() { Fault::passing(text) } else { Fault::lasting(text) }
}

//! Requests to one web service. Whatever it answers, none goes to another origin.

use std::cell::RefCell;
use std::collections::HashSet;
use std::time::{Duration, SystemTime};

use beryl_http_types::server::{Settings, SignIn};
use reqwest::header::{ACCEPT, CONTENT_TYPE, LINK, RETRY_AFTER};
use reqwest::{Certificate, Client, RequestBuilder, StatusCode, redirect};
use serde_json::Value;
use tokio::runtime::Runtime;
use url::{Url, form_urlencoded};

use super::{descendants, quoted, xml};
use crate::drivers::{CONNECTING, runtime};
use crate::{Outcome, ServiceError, Stop};

const LARGEST_ANSWER: usize = 128 << 20;
const MOST_REDIRECTS: usize = 5;
const MOST_PAGES: usize = 200_000;
/// How often one request is made again, when the service says that it is busy.
const MOST_RETRIES: u32 = 6;

pub(crate) struct Http {
    pub base: Url,
    settings: Settings,
    secret: String,
    /// From client credentials.
    token: RefCell<String>,
    client: Client,
    runtime: Runtime,
    stop: Stop,
}

pub(super) struct Answer {
    pub status: StatusCode,
    /// After any redirects.
    pub url: Url,
    /// The `Link` header's.
    pub next: Option<String>,
    /// The `Retry-After` header's.
    wait: Option<Duration>,
    pub text: String,
}

impl Answer {
    /// Whether it refuses as a service does for an address that leads nowhere.
    pub fn is_absent(&self) -> bool {
        matches!(self.status, StatusCode::BAD_REQUEST | StatusCode::NOT_FOUND)
    }
}

/// The page after one that has been read.
pub(super) struct Next {
    pub link: String,
    /// Whether Beryl has counted on to it, so that a refusal can mean that the list has ended.
    pub may_be_absent: bool,
}

impl Next {
    /// One that the service has named.
    pub fn named(link: String) -> Next {
        Next { link, may_be_absent: false }
    }
}

pub(super) fn address(text: &str) -> Outcome<Url> {
    match Url::parse(text.trim()) {
        Ok(url) if !url.username().is_empty() || url.password().is_some() => {
            Err(ServiceError::PasswordInAddress.into())
        }
        Ok(url) if matches!(url.scheme(), "http" | "https") => Ok(url),
        _ => Err(ServiceError::InvalidAddress.into()),
    }
}

/// A path from the service's address, which keeps its own query string, as SAP's `sap-client`
/// needs.
pub(super) fn under(base: &Url, path: &str) -> Outcome<Url> {
    if path.trim().is_empty() {
        return Ok(base.clone());
    }
    let mut folder = base.clone();
    folder.set_path(&format!("{}/", base.path().trim_end_matches('/')));
    within(base, &folder, path.trim()).map(|url| with_query_of(base, url))
}

/// Adds each pair of the service's query string that an address lacks. The rest stays as it is spelt.
fn with_query_of(base: &Url, mut url: Url) -> Url {
    let name =
        |pair: &str| form_urlencoded::parse(pair.as_bytes()).next().map(|it| it.0.into_owned());
    let own = url.query().unwrap_or_default().to_owned();
    let is_lacking = |pair: &&str| own.split('&').all(|other| name(other) != name(pair));
    let lacking = base.query().unwrap_or_default().split('&').filter(is_lacking);
    let pairs: Vec<&str> = [&*own].into_iter().chain(lacking).filter(|it| !it.is_empty()).collect();
    url.set_query(Some(&*pairs.join("&")).filter(|query| !query.is_empty()));
    url
}

/// Seconds, or a date.
fn retry_after(header: &str) -> Option<Duration> {
    let until = |date: SystemTime| date.duration_since(SystemTime::now()).unwrap_or_default();
    let seconds = header.trim().parse().map(Duration::from_secs);
    seconds.ok().or_else(|| httpdate::parse_http_date(header).map(until).ok())
}

fn within(base: &Url, from: &Url, link: &str) -> Outcome<Url> {
    let url = from.join(link).map_err(|_| ServiceError::InvalidLink(quoted(link)))?;
    match url.origin() == base.origin() && url.username().is_empty() {
        true => Ok(url),
        false => Err(ServiceError::OtherSite(url.origin().ascii_serialization()).into()),
    }
}

fn cause(error: &dyn std::error::Error) -> String {
    error.source().map_or_else(|| error.to_string(), cause)
}

impl Http {
    pub fn open(settings: &Settings, secret: &str, stop: Stop) -> Outcome<Http> {
        let base = address(&settings.database)?;
        let runtime = runtime()?;
        let policy = redirect::Policy::custom(|attempt| {
            match within(&attempt.previous()[0], attempt.url(), "") {
                Ok(_) if attempt.previous().len() <= MOST_REDIRECTS => attempt.follow(),
                Ok(_) => attempt.error("It redirects too many times"),
                Err(why) => attempt.error(why),
            }
        });
        let mut builder = Client::builder()
            .redirect(policy)
            .referer(false)
            .connect_timeout(CONNECTING)
            .user_agent("Beryl");
        // A proxy could not reach this computer's own services.
        if matches!(base.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            builder = builder.no_proxy();
        }
        let unreadable = |_| ServiceError::InvalidAuthority;
        for authority in
            Certificate::from_pem_bundle(settings.certificate.as_bytes()).map_err(unreadable)?
        {
            builder = builder.add_root_certificate(authority);
        }
        let client = builder.build().map_err(|error| ServiceError::NoClient(cause(&error)))?;
        let settings = settings.clone();
        let secret = secret.to_owned();
        Ok(Http { base, settings, secret, token: RefCell::default(), client, runtime, stop })
    }

    /// Waits for as long as a busy service asks, within the connection's time limit.
    fn send(&self, request: RequestBuilder) -> Outcome<Answer> {
        for tries in 0..MOST_RETRIES {
            let Some(copy) = request.try_clone() else { break };
            let answer = self.send_once(copy)?;
            let wait = match (answer.status, answer.wait) {
                (StatusCode::TOO_MANY_REQUESTS, None) => Duration::from_secs(1 << tries),
                (StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE, Some(wait)) => {
                    wait
                }
                _ => return Ok(answer),
            };
            if wait >= self.stop.time_left() {
                return Err(ServiceError::Busy { seconds: wait.as_secs() }.into());
            }
            self.runtime.block_on(self.stop.watch(async {
                tokio::time::sleep(wait).await;
                Ok(())
            }))?;
        }
        self.send_once(request)
    }

    fn send_once(&self, request: RequestBuilder) -> Outcome<Answer> {
        let failure = |error: reqwest::Error| {
            let site = error.url().unwrap_or(&self.base).origin().ascii_serialization();
            let cause = cause(&error).trim_end_matches('.').to_owned();
            if error.is_connect() {
                ServiceError::Unreachable { site, cause }
            } else if error.is_redirect() {
                ServiceError::Redirect(cause)
            } else {
                ServiceError::ConnectionLost { site, cause }
            }
        };
        self.runtime.block_on(self.stop.watch(async {
            let mut response = request.send().await.map_err(failure)?;
            let header = |name| {
                response
                    .headers()
                    .get_all(name)
                    .iter()
                    .filter_map(|it| it.to_str().ok())
                    .collect::<Vec<_>>()
                    .join(",")
            };
            let next = next_link(&header(LINK));
            let wait = retry_after(&header(RETRY_AFTER));
            let media_type = header(CONTENT_TYPE).to_lowercase();
            let mut bytes = Vec::new();
            while let Some(chunk) = response.chunk().await.map_err(failure)? {
                bytes.extend_from_slice(&chunk);
                if bytes.len() > LARGEST_ANSWER {
                    return Err(ServiceError::LargeAnswer { most_bytes: LARGEST_ANSWER }.into());
                }
            }
            let label = media_type
                .split("charset=")
                .nth(1)
                .unwrap_or_default()
                .trim_matches(['"', ' ', ';']);
            let encoding =
                encoding_rs::Encoding::for_label(label.as_bytes()).unwrap_or(encoding_rs::UTF_8);
            let text = encoding.decode(&bytes).0.into_owned();
            Ok(Answer { status: response.status(), url: response.url().clone(), next, wait, text })
        }))
    }

    /// Signs in. A token that has run out is renewed once.
    fn ask(&self, request: impl Fn() -> RequestBuilder) -> Outcome<Answer> {
        let Settings { user, service, .. } = &self.settings;
        match service.sign_in {
            SignIn::None => self.send(request()),
            SignIn::Basic => self.send(request().basic_auth(user, Some(&self.secret))),
            SignIn::Bearer => self.send(request().bearer_auth(self.secret.trim())),
            SignIn::ClientCredentials => {
                let token = self.token.take();
                let tried = (!token.is_empty())
                    .then(|| self.send(request().bearer_auth(&token)))
                    .transpose()?;
                if let Some(answer) =
                    tried.filter(|answer| answer.status != StatusCode::UNAUTHORIZED)
                {
                    self.token.replace(token);
                    return Ok(answer);
                }
                self.token.replace(self.new_token()?);
                self.send(request().bearer_auth(&*self.token.borrow()))
            }
        }
    }

    /// As in RFC 6749, section 4.4.
    fn new_token(&self) -> Outcome<String> {
        let Settings { user, service, .. } = &self.settings;
        let form = [("grant_type", "client_credentials"), ("scope", service.scope.trim())];
        let form: Vec<_> = form.into_iter().filter(|(_, value)| !value.is_empty()).collect();
        let url = address(&service.token_url)?;
        let sign_in = |id: &str, secret: &str| {
            let request = self.client.post(url.clone()).header(ACCEPT, "application/json");
            self.send(request.basic_auth(id, Some(secret)).form(&form))
        };
        // Section 2.3.1 has both form-encoded. Some servers do not decode them, and get them as they are.
        let [id, secret] = [user, &self.secret]
            .map(|text| form_urlencoded::byte_serialize(text.as_bytes()).collect::<String>());
        let mut answer = sign_in(&id, &secret)?;
        if answer.status.is_client_error() && (id != *user || secret != self.secret) {
            answer = sign_in(user, &self.secret)?;
        }
        let text =
            self.accepted(answer).map_err(|why| ServiceError::TokenRefused(Box::new(why)))?.text;
        let token = serde_json::from_str::<Value>(&text)
            .ok()
            .and_then(|it| Some(it["access_token"].as_str()?.to_owned()));
        token.ok_or(ServiceError::NoToken.into())
    }

    /// Whatever its status.
    pub(super) fn get(&self, url: &Url, accept: &str) -> Outcome<Answer> {
        self.ask(|| self.client.get(url.clone()).header(ACCEPT, accept))
    }

    pub(super) fn soap(&self, action: &str, envelope: &str) -> Outcome<Answer> {
        let request =
            || self.client.post(self.base.clone()).header(CONTENT_TYPE, "text/xml; charset=utf-8");
        self.ask(|| request().header("SOAPAction", action).body(envelope.to_owned()))
    }

    /// Fails, in the service's own words, unless the status is 200.
    pub(super) fn accepted(&self, answer: Answer) -> Outcome<Answer> {
        if answer.status == StatusCode::OK {
            return Ok(answer);
        }
        let words = self.hiding_secrets(
            complaint(&answer.text).map(|it| format!(": {}", quoted(&it))).unwrap_or_default(),
        );
        let error = match answer.status {
            StatusCode::UNAUTHORIZED if self.settings.service.sign_in == SignIn::None => {
                ServiceError::SignInNeeded { words }
            }
            StatusCode::UNAUTHORIZED => ServiceError::SignInRefused { words },
            status => ServiceError::Refused { status, words },
        };
        Err(error.into())
    }

    fn hiding_secrets(&self, words: String) -> String {
        let secrets = [self.secret.clone(), self.token.borrow().clone()];
        secrets
            .iter()
            .filter(|it| it.len() >= 4)
            .fold(words, |words, secret| words.replace(secret, "…"))
    }

    /// Reads from the first page on. `read` gives the link to the next, if one is wanted.
    pub(super) fn pages(
        &self,
        first: Answer,
        accept: &str,
        mut read: impl FnMut(&Answer) -> Outcome<Option<Next>>,
    ) -> Outcome<()> {
        let mut seen = HashSet::from([first.url.clone()]);
        let mut next = Ok(first);
        let mut may_be_absent = false;
        for number in 1..=MOST_PAGES {
            let turn = || {
                let answer = next?;
                if may_be_absent && answer.is_absent() {
                    return Ok(None);
                }
                let answer = self.accepted(answer)?;
                let Some(next) = read(&answer)? else { return Ok(None) };
                may_be_absent = next.may_be_absent;
                // SAP's links leave out the client, whose default has other rows.
                let url = within(&self.base, &answer.url, &next.link)?;
                Ok(Some(with_query_of(&self.base, url)))
            };
            let failed = |why| {
                if number == 1 {
                    why
                } else {
                    ServiceError::BrokeOff { page: number, cause: Box::new(why) }.into()
                }
            };
            let Some(url) = turn().map_err(failed)? else { return Ok(()) };
            if !seen.insert(url.clone()) {
                return Err(ServiceError::PageLoop { page: number }.into());
            }
            next = self.get(&url, accept);
        }
        Err(ServiceError::TooManyPages { most: MOST_PAGES }.into())
    }
}

/// Of a header such as `<a>; rel="prev", <b>; rel="next"`.
fn next_link(header: &str) -> Option<String> {
    header.split('<').find_map(|link| {
        let (address, rest) = link.split_once('>')?;
        let relation = rest.split([';', ',']).find_map(|part| part.trim().strip_prefix("rel="))?;
        relation
            .trim_matches('"')
            .split(' ')
            .any(|it| it.eq_ignore_ascii_case("next"))
            .then(|| address.to_owned())
    })
}

/// What the body of a refusal says, in the forms of OData, OAuth and RFC 9457, or as plain text.
fn complaint(body: &str) -> Option<String> {
    if let Ok(json) = serde_json::from_str::<Value>(body) {
        let places = [
            "/error/message/value",
            "/error/message",
            "/error_description",
            "/detail",
            "/message",
            "/error",
        ];
        return places.iter().find_map(|place| json.pointer(place)?.as_str()).map(str::to_owned);
    } else if body.trim_start().starts_with('<') {
        return descendants(xml(body).ok()?.root(), "message")
            .find_map(|it| it.text())
            .map(str::to_owned);
    }
    Some(body.to_owned()).filter(|body| !body.trim().is_empty())
}

//! Who a request is from, and whether it may go on.

use std::net::{IpAddr, SocketAddr};

use axum::extract::{ConnectInfo, FromRequestParts, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, header};
use axum::middleware::Next;
use axum::response::Response;

use crate::caller::Caller;
use crate::failure::{Cause, Failure, Outcome, refuse};
use crate::{App, Shared};

pub(crate) const COOKIE: &str = "beryl_session";

/// Who may use a route.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    Anyone,
    SignedIn,
    Administrator,
}

/// Where a request comes from, seen through the proxies that the server trusts.
#[derive(Clone, Copy)]
pub(crate) struct Address(pub IpAddr);

impl<S: Sync> FromRequestParts<S> for Caller {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Outcome<Caller> {
        parts.extensions.get::<Option<Caller>>().cloned().flatten().map_or_else(stranger, Ok)
    }
}

impl<S: Sync> FromRequestParts<S> for Address {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Outcome<Address> {
        parts.extensions.get().copied().ok_or_else(|| Failure::fault("the route has no guard"))
    }
}

fn stranger<T>() -> Outcome<T> {
    refuse(Cause::Unauthorized, "Sign in first.")
}

pub(crate) fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}

pub(crate) fn session_token(headers: &HeaderMap) -> Option<&str> {
    let cookies = headers.get_all(header::COOKIE).into_iter().filter_map(|line| line.to_str().ok());
    cookies
        .flat_map(|line| line.split(';'))
        .find_map(|pair| pair.trim().strip_prefix(COOKIE)?.strip_prefix('='))
}

pub(crate) fn api_token(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = text(headers, "authorization")?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then_some(token.trim())
}

/// Each proxy adds to the end of the list whom it heard from. What a stranger put before that is
/// not believed.
fn address(app: &Shared, peer: IpAddr, headers: &HeaderMap) -> IpAddr {
    let lines =
        headers.get_all("x-forwarded-for").into_iter().filter_map(|line| line.to_str().ok());
    let mut earlier = lines
        .flat_map(|line| line.split(','))
        .rev()
        .map_while(|it| it.trim().parse::<IpAddr>().ok());
    let mut address = peer.to_canonical();
    while let Some(before) = earlier.next().filter(|_| app.config.proxies.contains(&address)) {
        address = before.to_canonical();
    }
    address
}

/// Handlers take a [`Caller`], or an `Extension<Option<Caller>>` where there need not be one.
pub(crate) async fn guard(
    State((app, access)): State<(App, Access)>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    mut request: Request,
    next: Next,
) -> Outcome<Response> {
    let headers = request.headers();
    if !is_own_host(&app, text(headers, "host").unwrap_or_default()) {
        return refuse(
            Cause::WrongHost,
            "The server does not go by this name. Start it with --public-url.",
        );
    }
    // A page of another site cannot add a header without the server's leave, which is never given.
    let is_foreign =
        text(headers, "sec-fetch-site").is_some_and(|site| !matches!(site, "same-origin" | "none"));
    let is_marked = headers.contains_key("x-requested-with") || api_token(headers).is_some();
    if !request.method().is_safe() && (is_foreign || !is_marked) {
        return refuse(
            Cause::Forbidden,
            "A request must have an API token, or come from Beryl's own pages with an \
             X-Requested-With header.",
        );
    }
    let caller = match (api_token(headers), session_token(headers)) {
        (Some(token), _) => match app.store.token_caller(token).await? {
            None => {
                return refuse(
                    Cause::Unauthorized,
                    "The API token is wrong, revoked or out of date.",
                );
            }
            caller => caller,
        },
        (None, Some(token)) => app.store.session_caller(token).await?,
        (None, None) => None,
    };
    let address = address(&app, peer.ip(), headers);
    let caller = caller.map(|caller| Caller { address: Some(address), ..caller });
    match (access, &caller) {
        (Access::SignedIn | Access::Administrator, None) => return stranger(),
        (Access::Administrator, Some(caller)) if !caller.is_administrator => {
            return refuse(Cause::Forbidden, "Only an administrator can do this.");
        }
        _ => {}
    }
    request.extensions_mut().insert(caller);
    request.extensions_mut().insert(Address(address));
    let mut response = crate::problem::as_problem(next.run(request).await).await;
    response
        .headers_mut()
        .entry(header::CACHE_CONTROL)
        .or_insert(HeaderValue::from_static("no-store"));
    Ok(response)
}

/// Keeps a site whose name has been pointed at this computer from using a server that is meant to
/// be local.
fn is_own_host(app: &Shared, host: &str) -> bool {
    let name = host
        .rsplit_once(':')
        .filter(|(_, port)| port.parse::<u16>().is_ok())
        .map_or(host, |(name, _)| name);
    !app.is_loopback
        || name.eq_ignore_ascii_case("localhost")
        || name.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback())
        || app.config.public_host.as_ref().is_some_and(|public| public.eq_ignore_ascii_case(host))
}

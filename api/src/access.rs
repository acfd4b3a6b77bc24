//! Who a request is from, and whether it may go on.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;

use crate::failure::{Outcome, refuse};
use crate::{App, Shared};

pub(crate) const COOKIE: &str = "beryl_session";

/// Who may use a route.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    Anyone,
    SignedIn,
    Administrator,
}

pub(crate) fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}

pub(crate) fn session_token(headers: &HeaderMap) -> Option<&str> {
    let cookies = headers.get_all(header::COOKIE).into_iter().filter_map(|line| line.to_str().ok());
    cookies.flat_map(|line| line.split(';')).find_map(|pair| pair.trim().strip_prefix(COOKIE)?.strip_prefix('='))
}

/// Handlers find the user, if there is one, as an `Extension<Option<User>>`.
pub(crate) async fn guard(
    State((app, access)): State<(App, Access)>,
    mut request: Request,
    next: Next,
) -> Outcome<Response> {
    let headers = request.headers();
    if !is_own_host(&app, text(headers, "host").unwrap_or_default()) {
        return refuse(
            StatusCode::MISDIRECTED_REQUEST,
            "The server does not go by this name. Start it with --public-url.",
        );
    }
    // A page of another site cannot add a header without the server's leave, which is never given.
    let is_foreign = text(headers, "sec-fetch-site").is_some_and(|site| !matches!(site, "same-origin" | "none"));
    if !request.method().is_safe() && (is_foreign || !headers.contains_key("x-requested-with")) {
        return refuse(
            StatusCode::FORBIDDEN,
            "A request must come from Beryl's own pages, with an X-Requested-With header.",
        );
    }
    let user = match session_token(headers) {
        Some(token) => app.store.session_user(token).await?,
        None => None,
    };
    match (access, &user) {
        (Access::SignedIn | Access::Administrator, None) => return refuse(StatusCode::UNAUTHORIZED, "Sign in first."),
        (Access::Administrator, Some(user)) if !user.is_administrator => {
            return refuse(StatusCode::FORBIDDEN, "Only an administrator can do this.");
        }
        _ => drop(request.extensions_mut().insert(user)),
    }
    let mut response = next.run(request).await;
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    Ok(response)
}

/// Keeps a site whose name has been pointed at this computer from using a server that is meant to be local.
fn is_own_host(app: &Shared, host: &str) -> bool {
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    !app.is_loopback
        || name.eq_ignore_ascii_case("localhost")
        || name.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback())
        || app.config.public_host.as_ref().is_some_and(|public| public.eq_ignore_ascii_case(host))
}

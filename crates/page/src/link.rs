//! Which addresses a page may link to.

use std::sync::Arc;

/// Whether a link leads to the web or to e-mail. Any other, such as a script or a local file, is
/// left out.
pub fn is_safe_link(address: &str) -> bool {
    let begins = |scheme: &&str| {
        address.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme))
    };
    ["http://", "https://", "mailto:"].iter().any(begins)
}

/// The name in a link such as `report:Price List`, which opens a report in the same browser.
pub fn linked_report(address: &str) -> Option<&str> {
    address.strip_prefix("report:").map(str::trim).filter(|name| !name.is_empty())
}

/// The address of one of the report's own sheets, from 1. [`link_to`] never gives one.
pub fn link_to_page(number: u32) -> Arc<str> {
    format!("#page={number}").into()
}

/// The number in an address that [`link_to_page`] made.
pub fn linked_page(address: &str) -> Option<u32> {
    address.strip_prefix("#page=")?.parse().ok().filter(|number| *number > 0)
}

/// The safe link that a user's text stands for: `www.example.com` and `ann@example.com` need no
/// scheme.
pub fn link_to(text: &str) -> Option<Arc<str>> {
    let text = text.trim();
    let scheme = match () {
        () if text.contains(char::is_control) => return None,
        () if is_safe_link(text) || linked_report(text).is_some() => "",
        () if text.starts_with("www.") => "https://",
        () if text.contains('@') && !text.contains([':', '/', ' ']) => "mailto:",
        () => return None,
    };
    Some(format!("{scheme}{text}").into())
}

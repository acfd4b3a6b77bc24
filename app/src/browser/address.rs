//! The viewer's address. All of it is in the fragment, which browsers send to no server.

use std::fmt::Write;

use beryl_http_types::sharing::Answers;
use beryl_model::ObjectId;
use beryl_model::{ParseError, ReportLocale};
use leptos::prelude::window;

#[derive(Clone, PartialEq)]
pub enum Target {
    /// By its token.
    Link(String),
    /// A stored report, for someone who is signed in.
    Item(String),
    /// A `.berylz` file, in base64url.
    Whole(String),
    /// A file that the page around the viewer has given it.
    Given,
}

/// What the viewer shows first.
#[derive(Clone, Default, PartialEq)]
pub struct Start {
    pub parameters: Answers,
    /// The names of a group to drill into, outermost first.
    pub group: Vec<String>,
    pub page: Option<u32>,
    /// Shown alone.
    pub object: Option<ObjectId>,
    /// For the report, and for the viewer's own words.
    pub locale: Option<ReportLocale>,
}

#[derive(Debug, thiserror::Error)]
pub enum AddressError {
    #[error("This address names no report. It may have been cut short.")]
    NoReport,
    #[error("“{0}” in the address is not encoded rightly.")]
    Encoding(String),
    #[error("In the address, {0} needs a number.")]
    NotANumber(String),
    #[error("In the address, {0}.")]
    Locale(#[from] ParseError),
}

fn decoded(text: &str) -> Result<String, AddressError> {
    let decoded = js_sys::decode_uri_component(&text.replace('+', " "));
    decoded.map(String::from).map_err(|_| AddressError::Encoding(text.to_owned()))
}

pub fn read(fragment: &str) -> Result<(Target, Start), AddressError> {
    let (path, query) = fragment.split_once('?').unwrap_or((fragment, ""));
    let place = match path.trim_start_matches(['#', '/']).split_once('/') {
        Some(("link", token)) => Target::Link(token.to_owned()),
        Some(("item", id)) if id.chars().all(|letter| letter.is_ascii_alphanumeric()) => {
            Target::Item(id.to_owned())
        }
        Some(("report", file)) => Target::Whole(file.to_owned()),
        _ => return Err(AddressError::NoReport),
    };
    let mut start = Start::default();
    for (name, value) in query
        .split('&')
        .filter(|pair| !pair.is_empty())
        .map(|it| it.split_once('=').unwrap_or((it, "")))
    {
        let name = decoded(name)?;
        let value = decoded(value)?;
        let number = || value.parse().map_err(|_| AddressError::NotANumber(name.clone()));
        match (&*name, name.strip_prefix("p.")) {
            ("page", _) => start.page = Some(number()?),
            ("object", _) => start.object = Some(ObjectId(number()?)),
            ("group", _) => start.group.push(value),
            ("locale", _) => start.locale = Some(value.parse()?),
            (_, Some(name)) => start
                .parameters
                .entry(name.to_owned())
                .or_default()
                .extend(Some(value).filter(|it| !it.is_empty())),
            // Mail programs add options of their own.
            _ => {}
        }
    }
    Ok((place, start))
}

pub fn write(place: &Target, start: &Start) -> String {
    let location = window().location();
    let path = location.pathname().unwrap_or_default();
    let mut address = format!(
        "{}{}/view.html#/",
        location.origin().unwrap_or_default(),
        path.rsplit_once('/').unwrap_or_default().0
    );
    let _ = match place {
        Target::Link(token) => write!(address, "link/{token}"),
        Target::Item(id) => write!(address, "item/{id}"),
        Target::Whole(file) => write!(address, "report/{file}"),
        Target::Given => Ok(()),
    };
    let mut options: Vec<_> =
        start.group.iter().map(|name| ("group".to_owned(), name.clone())).collect();
    options.extend(start.page.map(|page| ("page".to_owned(), page.to_string())));
    options.extend(start.object.map(|object| ("object".to_owned(), object.0.to_string())));
    options.extend(start.locale.map(|locale| ("locale".to_owned(), locale.into())));
    for (name, entries) in &start.parameters {
        let blank = entries.is_empty().then(String::new);
        options
            .extend(entries.iter().cloned().chain(blank).map(|entry| (format!("p.{name}"), entry)));
    }
    for (index, (name, value)) in options.iter().enumerate() {
        let [name, value] = [name, value].map(|text| js_sys::encode_uri_component(text));
        let _ = write!(address, "{}{name}={value}", if index == 0 { '?' } else { '&' });
    }
    address
}

/// Opens a stored report in the viewer, in a new tab.
pub fn open_item(id: &str) {
    drop(window().open_with_url(&write(&Target::Item(id.to_owned()), &Start::default())));
}

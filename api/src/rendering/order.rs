//! What a caller asks of a render: as JSON, or as a DataSet's XML with the rest in the address.

use std::collections::BTreeMap;

use beryl_formula::Surroundings;
use beryl_http_types::sharing::Answers;
use beryl_model::ReportLocale;
use beryl_model::{ExportChoice, ExportFormat, PageRange};
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use serde_json::value::RawValue;

use crate::failure::{Failure, Outcome};
use crate::sharing::{MOST_ENTRIES, surroundings};

/// For each parameter a text, a number or a Boolean, or a list of those. Null is no value.
pub(crate) type ParameterValues = BTreeMap<String, Value>;

#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct RenderRequest {
    /// For `/render` alone: a `.beryl` definition, or any report's file in base64.
    #[schemars(with = "Option<Value>")]
    report: Option<Box<RawValue>>,
    /// A DataSet: `{"Table": [{"Column": value}]}`, or its XML as a text. It fills every table.
    #[schemars(with = "Option<Value>")]
    #[serde(deserialize_with = "even_if_null")]
    data: Option<Box<RawValue>>,
    /// For each parameter a text, a number or a Boolean, or a list of those.
    parameters: ParameterValues,
    /// The options, or only a format's name.
    #[schemars(with = "Option<ExportChoice>")]
    export: Option<Value>,
    /// Without data: true reads the databases, and false the saved rows. Otherwise the saved rows
    /// serve if they can.
    refresh: Option<bool>,
    /// Such as `America/New_York`, for today's date. Otherwise it is UTC.
    time_zone: Option<String>,
    /// The locale or the language to print in, such as `de_DE` or `fr`.
    locale: Option<String>,
}

fn even_if_null<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Box<RawValue>>, D::Error> {
    Deserialize::deserialize(value).map(Some)
}

/// A parameter's value is `p.NAME=VALUE`, which can be repeated.
#[derive(Default, JsonSchema)]
pub(crate) struct RenderQuery {
    format: Option<ExportFormat>,
    /// Such as `1-3,7,10-`.
    pages: Option<String>,
    time_zone: Option<String>,
    /// The locale or the language to print in, such as `de_DE` or `fr`.
    locale: Option<String>,
    #[schemars(skip)]
    parameters: Answers,
}

/// A DataSet as it was sent.
pub(crate) enum Sent {
    Text(String),
    Bytes(Vec<u8>),
}

pub(crate) struct Order {
    /// As JSON: an object or a text.
    pub report: Option<Box<RawValue>>,
    pub data: Option<Sent>,
    pub parameters: Answers,
    pub choice: ExportChoice,
    pub range: PageRange,
    pub refresh: Option<bool>,
    pub locale: Option<ReportLocale>,
    zone: jiff::tz::TimeZone,
}

impl RenderQuery {
    pub fn new(pairs: Vec<(String, String)>) -> Outcome<RenderQuery> {
        let mut query = RenderQuery::default();
        for (name, value) in pairs {
            match (name.as_str(), name.strip_prefix("p.")) {
                ("format", _) => query.format = Some(read("format", value.into())?),
                ("pages", _) => query.pages = Some(value),
                ("time_zone", _) => query.time_zone = Some(value),
                ("locale", _) => query.locale = Some(value),
                (_, Some(name)) => query.parameters.entry(name.to_owned()).or_default().push(value),
                _ => Err(Failure::invalid(format!(
                    "The address cannot have “{name}”. It takes format, pages, locale, time_zone and \
                     p.NAME for a parameter."
                )))?,
            }
        }
        Ok(query)
    }
}

fn read<T: serde::de::DeserializeOwned>(name: &str, value: Value) -> Outcome<T> {
    serde_json::from_value(value)
        .map_err(|cause| Failure::invalid(format!("In “{name}”: {cause}.")))
}

/// Parameters' values as they would be typed.
pub(crate) fn entries(values: ParameterValues) -> Outcome<Answers> {
    let answer = |(name, value): (String, Value)| {
        let typed = |value| match value {
            Value::String(text) => Ok(text),
            Value::Number(_) | Value::Bool(_) => Ok(value.to_string()),
            _ => Err(Failure::invalid(format!(
                "{{?{name}}} takes a text, a number or a Boolean, or a list of those."
            ))),
        };
        let entries = match value {
            Value::Null => Vec::new(),
            Value::Array(values) => values.into_iter().map(typed).collect::<Outcome<_>>()?,
            one => vec![typed(one)?],
        };
        Ok((name, entries))
    };
    values.into_iter().map(answer).collect()
}

impl Order {
    /// The body is JSON, XML or empty, whatever its Content-Type says.
    pub fn new(query: RenderQuery, body: Vec<u8>) -> Outcome<Order> {
        let text = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&body).trim_ascii_start();
        let is_xml = text.starts_with(b"<") || text.starts_with(b"\xff\xfe");
        let mut request = match is_xml || text.is_empty() {
            true => RenderRequest::default(),
            false => serde_json::from_slice(text).map_err(|cause| {
                Failure::invalid(format!("The request is not XML, or JSON that fits: {cause}."))
            })?,
        };
        let data = match request.data.take() {
            _ if is_xml => Some(Sent::Bytes(body)),
            data => data.map(sent).transpose()?,
        };
        if data.is_some() && request.refresh == Some(true) {
            return Err(Failure::invalid("Give either data or “refresh”, and not both."));
        }
        let mut choice: ExportChoice = match request.export {
            Some(format @ Value::String(_)) => {
                ExportChoice { format: read("export", format)?, ..ExportChoice::default() }
            }
            Some(options) => read("export", options)?,
            None => ExportChoice::default(),
        };
        choice.format = query.format.unwrap_or(choice.format);
        choice.pages = query.pages.or(choice.pages);
        let mut parameters = entries(request.parameters)?;
        parameters.extend(query.parameters);
        if parameters.values().map(|entries| entries.len() + 1).sum::<usize>() > MOST_ENTRIES {
            let limit = format!("The parameters can have up to {MOST_ENTRIES} values in all.");
            return Err(Failure::invalid(limit));
        }
        Ok(Order {
            report: request.report,
            data,
            parameters,
            range: choice.range().map_err(Failure::invalid)?,
            choice,
            refresh: request.refresh,
            locale: query.locale.or(request.locale).map(|tag| read_locale(&tag)).transpose()?,
            zone: zone(query.time_zone.or(request.time_zone))?,
        })
    }

    pub fn surroundings(&self, report: &str) -> Surroundings {
        let minutes = self.zone.to_offset(jiff::Timestamp::now()).seconds() / 60;
        surroundings(report, minutes, self.zone.iana_name().unwrap_or_default())
    }
}

fn sent(data: Box<RawValue>) -> Outcome<Sent> {
    let text: String = Box::<str>::from(data).into();
    // Data that has gone missing must not print as the rows that the report was saved with.
    if text == "null" {
        return Err(Failure::invalid("“data” is null. For the report's own rows, leave it out."));
    }
    match text.starts_with('"') {
        true => serde_json::from_str(&text).map(Sent::Text).map_err(Failure::invalid),
        false => Ok(Sent::Text(text)),
    }
}

fn zone(name: Option<String>) -> Outcome<jiff::tz::TimeZone> {
    let Some(name) = name else { return Ok(jiff::tz::TimeZone::UTC) };
    jiff::tz::TimeZone::get(&name).map_err(|_| {
        Failure::invalid(format!("“{name}” is not a time zone. Give one such as America/New_York."))
    })
}

fn read_locale(tag: &str) -> Outcome<ReportLocale> {
    tag.parse().map_err(|cause| Failure::invalid(format!("In “locale”: {cause}.")))
}

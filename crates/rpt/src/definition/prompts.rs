//! What the prompting stream adds to parameters: their defaults, and whether the Parameter Panel
//! shows them.

use std::collections::HashMap;

use beryl_model::Parameter;
use beryl_value::Kind;

use crate::file::Archive;
use crate::notes::Notes;
use crate::{Result, limits};

/// The XML of each object, by its id.
#[derive(Default)]
pub struct Prompts(HashMap<String, String>);

impl Prompts {
    /// The stream is XML documents one after another, each deflated and scrambled by itself.
    pub fn read(archive: &mut Archive, folder: &str) -> Result<Prompts> {
        let stored = archive.bytes(folder, "PromptManager")?.unwrap_or_default();
        let mut objects = HashMap::new();
        let mut rest = &stored[..];
        while !rest.is_empty() {
            archive.spend(rest.len())?;
            let deflated = archive.cipher.decrypt([0; 16], rest);
            let Ok((xml, length @ 1..)) = archive.inflate(&deflated, limits::DEFINITION_BYTES)
            else {
                break;
            };
            for object in String::from_utf8_lossy(&xml).split("<MetaObject ") {
                objects.extend(inside(object, "ID").map(|id| (id.to_owned(), object.to_owned())));
            }
            rest = &rest[length..];
        }
        Ok(Prompts(objects))
    }

    /// Whether it has anything but prompts and their static lists, as a dynamic list would be.
    pub fn has_unknown_parts(&self) -> bool {
        let is_known = |kind: &str| {
            ["Prompt", "Parameter", "CRMetaObject"].iter().any(|it| kind.starts_with(it))
        };
        let mut kinds = self.0.values().flat_map(|object| object.split("xsi:type=\"").skip(1));
        kinds.any(|rest| {
            rest.split('"').next().is_some_and(|kind| !is_known(kind) && !kind.contains("Value"))
        })
    }

    pub fn apply(&self, id: &str, parameter: &mut Parameter, notes: &mut Notes) {
        let Some(object) = self.0.get(id) else { return };
        let shown = object
            .split_once("Int_ShowOnViewerPanel")
            .and_then(|(_, rest)| rest.split_once("</Value>"));
        parameter.hidden = shown.is_some_and(|(value, _)| value.ends_with(">0"));
        let defaults = object
            .split_once("<DefaultValues")
            .and_then(|(_, rest)| rest.split_once("</DefaultValues>"));
        for value in defaults.map_or("", |(values, _)| values).split("<Value xsi:type=").skip(1) {
            match inside(value, "Value").and_then(|text| quick_xml::escape::unescape(text).ok()) {
                Some(text) => parameter.default.push(typed(&text, parameter.kind)),
                None if value.starts_with("\"RangeValue") => {
                    notes.left_out("Its default range is not read.")
                }
                None => {}
            }
        }
    }
}

/// The text of the first element of a name that has no attributes.
fn inside<'a>(xml: &'a str, name: &str) -> Option<&'a str> {
    Some(xml.split_once(&format!("<{name}>"))?.1.split_once('<')?.0)
}

/// Dates and times are written as in a formula: `Date(2001,04,24)`.
fn typed(text: &str, kind: Kind) -> String {
    let parts: Vec<_> = text
        .split(|letter: char| !letter.is_ascii_digit())
        .filter(|part| !part.is_empty())
        .collect();
    match (kind, parts.split_at_checked(3)) {
        (Kind::Time, _) => parts.join(":"),
        (Kind::Date | Kind::DateTime, Some((day, time))) => {
            format!("{} {}", day.join("-"), time.join(":")).trim().to_owned()
        }
        _ => text.to_owned(),
    }
}

//! The things placed in a section.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::ParseError;
use crate::{Chart, Map, Plotted, Titles};
use crate::{
    FieldRef, Format, Formula, Property, Rect, Run, SectionId, Subreport, Twips, is_default,
};

/// Names an object for as long as it exists. Zero stands for none yet; `Report::assign_ids` gives
/// one.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    JsonSchema,
)]
pub struct ObjectId(pub u32);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Object {
    #[serde(default)]
    pub id: ObjectId,
    pub content: Content,
    /// From the left margin and the top of the section.
    pub bounds: Rect,
    /// Where a line or box ends, if that is in a later section. It then takes the place of the
    /// height.
    #[serde(default, skip_serializing_if = "is_default")]
    pub reach: Option<SectionSpan>,
    /// The field that this text is the heading of, and follows when it moves.
    #[serde(default, skip_serializing_if = "is_default")]
    pub heading_of: Option<ObjectId>,
    /// A click on it in the preview sorts the records by this field, and another turns the order
    /// round.
    #[serde(default, skip_serializing_if = "is_default")]
    pub sort_control: Option<FieldRef>,
    /// The theme's style that its format follows, where it has not been given its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub style: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub format: Format,
    /// The designer will not move or resize it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lock_position: bool,
    /// The designer will not change its format.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lock_format: bool,
    /// It came with a template, and goes when another is applied.
    #[serde(default, skip_serializing_if = "is_default")]
    pub from_template: bool,
    /// Formulas that override properties of the format each time the object prints.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub conditions: BTreeMap<Property, Formula>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Reach")]
pub struct SectionSpan {
    pub section: SectionId,
    /// From the top of that section.
    pub bottom: Twips,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Content {
    Field(FieldRef),
    /// Text with embedded fields, which take the object's number and date formats unless they have
    /// their own.
    Text(Vec<Run>),
    /// Horizontal along the top of its bounds, or vertical along their left if they are higher than
    /// wide.
    Line,
    Box,
    /// The name of one of the report's pictures, stretched over the bounds.
    Picture(String),
    Chart(Box<Chart>),
    Map(Box<Map>),
    /// With Can Grow it is as tall as what it prints.
    Subreport(Box<Subreport>),
    CrossTab(Box<crate::CrossTab>),
    /// One of a cross-tab's cells. It is never in a section.
    Cell(crate::Spot),
}

/// A file's bytes, in base64.
#[derive(Clone, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
pub struct Picture(pub Arc<[u8]>);

impl PartialEq for Picture {
    /// Every edit compares two copies of a report, which share their files.
    fn eq(&self, other: &Picture) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl Object {
    pub fn new(content: Content, bounds: Rect) -> Object {
        Object {
            id: ObjectId::default(),
            content,
            bounds,
            reach: None,
            heading_of: None,
            sort_control: None,
            style: None,
            format: Default::default(),
            lock_position: Default::default(),
            lock_format: Default::default(),
            from_template: false,
            conditions: Default::default(),
        }
    }

    /// Whether it is a box or a vertical line, which can run on through later sections.
    pub fn can_reach(&self) -> bool {
        self.content == Content::Box
            || self.content == Content::Line && self.bounds.height > self.bounds.width
    }

    /// The fields that the object prints, or passes to its subreport.
    pub fn fields(&self) -> Vec<&FieldRef> {
        match &self.content {
            Content::Field(field) => vec![field],
            Content::Text(runs) => runs
                .iter()
                .filter_map(|run| if let Run::Field(field) = run { Some(field) } else { None })
                .collect(),
            Content::Chart(chart) => chart.data.fields().chain(&chart.titles.title_field).collect(),
            Content::Map(map) => map.data.fields().chain(&map.titles.title_field).collect(),
            Content::Subreport(subreport) => {
                subreport.links.iter().map(|link| &link.field).collect()
            }
            Content::CrossTab(tab) => {
                let levels = tab.rows.iter().chain(&tab.columns).flat_map(crate::Group::fields);
                levels.chain(tab.summaries.iter().filter_map(crate::Summarised::field)).collect()
            }
            Content::Cell(_) | Content::Line | Content::Box | Content::Picture(_) => Vec::new(),
        }
    }

    pub fn fields_mut(&mut self) -> Vec<&mut FieldRef> {
        match &mut self.content {
            Content::Field(field) => vec![field],
            Content::Text(runs) => runs
                .iter_mut()
                .filter_map(|run| if let Run::Field(field) = run { Some(field) } else { None })
                .collect(),
            Content::Chart(chart) => {
                chart.data.fields_mut().chain(&mut chart.titles.title_field).collect()
            }
            Content::Map(map) => map.data.fields_mut().chain(&mut map.titles.title_field).collect(),
            Content::Subreport(subreport) => {
                subreport.links.iter_mut().map(|link| &mut link.field).collect()
            }
            Content::CrossTab(tab) => {
                let summaries =
                    tab.summaries.iter_mut().filter_map(|summary| match &mut summary.value {
                        crate::Summed::Field(field) => Some(field),
                        crate::Summed::Embedded(_) => None,
                    });
                tab.rows
                    .iter_mut()
                    .chain(&mut tab.columns)
                    .flat_map(crate::Group::fields_mut)
                    .chain(summaries)
                    .collect()
            }
            Content::Cell(_) | Content::Line | Content::Box | Content::Picture(_) => Vec::new(),
        }
    }
}

impl Content {
    pub fn text(text: impl Into<String>) -> Content {
        Content::Text(vec![Run::Text(text.into())])
    }

    /// What a chart or a map shows, and its titles.
    pub fn plotted(&self) -> Option<(&Plotted, &Titles)> {
        match self {
            Content::Chart(chart) => Some((&chart.data, &chart.titles)),
            Content::Map(map) => Some((&map.data, &map.titles)),
            _ => None,
        }
    }

    pub fn plotted_mut(&mut self) -> Option<(&mut Plotted, &mut Titles)> {
        match self {
            Content::Chart(chart) => Some((&mut chart.data, &mut chart.titles)),
            Content::Map(map) => Some((&mut map.data, &mut map.titles)),
            _ => None,
        }
    }

    /// A short description for people.
    pub fn label(&self) -> String {
        const LONGEST: usize = 40;
        match self {
            Content::Field(field) => field.label(),
            Content::Text(runs) => {
                let text: String = runs
                    .iter()
                    .map(|run| match run {
                        Run::Text(text) => text.replace('\n', " "),
                        Run::Field(field) => format!("{{{}}}", field.label()),
                        Run::Style(_) | Run::Format(_) => String::new(),
                    })
                    .collect();
                let more = if text.chars().count() > LONGEST { "…" } else { "" };
                format!("“{}{more}”", text.chars().take(LONGEST).collect::<String>())
            }
            Content::Chart(chart) => {
                format!("{} chart {}", chart.kind.label(), chart.titles.title).trim().to_owned()
            }
            Content::Map(map) => format!("Map {}", map.titles.title).trim().to_owned(),
            Content::Line => "Line".to_owned(),
            Content::Subreport(subreport) => format!("Subreport {}", subreport.name),
            Content::CrossTab(_) => "Cross-Tab".to_owned(),
            Content::Cell(spot) => spot.label(),
            Content::Box => "Box".to_owned(),
            Content::Picture(name) => format!("Picture {name}"),
        }
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Picture({} bytes)", self.0.len())
    }
}

impl TryFrom<String> for Picture {
    type Error = ParseError;

    fn try_from(text: String) -> Result<Picture, ParseError> {
        STANDARD.decode(text).map(|bytes| Picture(bytes.into())).map_err(ParseError::Picture)
    }
}

impl From<Picture> for String {
    fn from(picture: Picture) -> String {
        STANDARD.encode(picture.0)
    }
}

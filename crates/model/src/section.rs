//! Areas, and the sections that they hold.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Formula, Object, SectionFormat, SectionProperty, Twips, is_default};

/// Names a section for as long as it exists. Zero stands for none yet; `Report::assign_ids` gives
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
pub struct SectionId(pub u32);

/// One or more sections, which print one after another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Area {
    pub sections: Vec<Section>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Section {
    #[serde(default)]
    pub id: SectionId,
    pub height: Twips,
    /// In the report header, makes it an entry of a table of contents. It prints for each group at
    /// this level, in turn with the entries next to it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lists_group: Option<usize>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub format: SectionFormat,
    /// Formulas that override properties of the format each time the section prints.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub conditions: BTreeMap<SectionProperty, Formula>,
    /// The designer's horizontal guidelines, from the top of the section.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub guidelines: Vec<Twips>,
    /// Drawn in order, so the last is on top.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub objects: Vec<Object>,
}

/// Group levels count from 1, outermost first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum AreaKind {
    ReportHeader,
    PageHeader,
    GroupHeader(usize),
    Details,
    GroupFooter(usize),
    ReportFooter,
    PageFooter,
}

impl Default for Area {
    /// One empty section that takes no room.
    fn default() -> Area {
        Area { sections: vec![Section::new(Twips::ZERO)] }
    }
}

impl Section {
    pub fn new(height: Twips) -> Section {
        Section {
            id: Default::default(),
            height,
            lists_group: None,
            format: Default::default(),
            conditions: Default::default(),
            guidelines: Default::default(),
            objects: Default::default(),
        }
    }

    /// Orders objects by their Reading Order, then by lines, then from the left. Tops that differ
    /// by less than half a line are on one line.
    pub fn reading_place(&self, object: &Object) -> (u16, i32, i32) {
        let top = object.bounds.top.0;
        let tops = self.objects.iter().map(|other| other.bounds.top.0);
        let line = tops.filter(|other| top - other < 120).min().unwrap_or(top);
        (object.format.reading_order.wrapping_sub(1), line, object.bounds.left.0)
    }

    /// The least height that holds every object.
    pub fn content_height(&self) -> Twips {
        self.objects.iter().map(|object| object.bounds.bottom()).max().unwrap_or_default()
    }
}

impl AreaKind {
    pub fn name(self) -> String {
        match self {
            AreaKind::ReportHeader => "Report Header".to_owned(),
            AreaKind::PageHeader => "Page Header".to_owned(),
            AreaKind::GroupHeader(level) => format!("Group Header #{level}"),
            AreaKind::Details => "Details".to_owned(),
            AreaKind::GroupFooter(level) => format!("Group Footer #{level}"),
            AreaKind::ReportFooter => "Report Footer".to_owned(),
            AreaKind::PageFooter => "Page Footer".to_owned(),
        }
    }

    /// `RH`, `GH1`, `D` and so on.
    pub fn initials(self) -> String {
        self.name()
            .chars()
            .filter(|letter| letter.is_ascii_uppercase() || letter.is_ascii_digit())
            .collect()
    }

    /// Whether the area prints on every page, outside the flow of records.
    pub fn is_page_area(self) -> bool {
        matches!(self, AreaKind::PageHeader | AreaKind::PageFooter)
    }

    pub fn group_level(self) -> Option<usize> {
        match self {
            AreaKind::GroupHeader(level) | AreaKind::GroupFooter(level) => Some(level),
            _ => None,
        }
    }
}

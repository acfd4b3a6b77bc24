//! Reports inside reports. Each is held whole, so none can contain itself.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Content, FieldRef, ObjectId, Report, TableDef, is_default, same_name};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Subreport {
    pub name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub links: Vec<SubreportLink>,
    /// Only its name prints, and the reader opens it from there.
    #[serde(default, skip_serializing_if = "is_default")]
    pub on_demand: bool,
    /// The file that it was imported from.
    #[serde(default, skip_serializing_if = "is_default")]
    pub imported_from: String,
    /// A table of the same name as one elsewhere in the file has the same data.
    pub report: Report,
}

/// Passes a value to the subreport each time that it prints.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SubreportLink {
    /// In the report that holds the subreport.
    pub field: FieldRef,
    /// The subreport's parameter that takes the value.
    pub parameter: String,
}

impl Subreport {
    /// Whether a link gives this parameter its value.
    pub fn is_linked(&self, parameter: &str) -> bool {
        self.links.iter().any(|link| same_name(&link.parameter, parameter))
    }
}

impl Report {
    /// Those that it holds itself.
    pub fn subreports(&self) -> impl Iterator<Item = (ObjectId, &Subreport)> {
        self.objects().filter_map(|object| match &object.content {
            Content::Subreport(subreport) => Some((object.id, &**subreport)),
            _ => None,
        })
    }

    pub fn subreports_mut(&mut self) -> impl Iterator<Item = &mut Subreport> {
        self.objects_mut().filter_map(|object| match &mut object.content {
            Content::Subreport(subreport) => Some(&mut **subreport),
            _ => None,
        })
    }

    pub fn subreport(&self, id: ObjectId) -> Option<&Subreport> {
        self.subreports().find(|(other, _)| *other == id).map(|(_, subreport)| subreport)
    }

    pub fn subreport_mut(&mut self, id: ObjectId) -> Option<&mut Subreport> {
        if let Content::Subreport(subreport) = &mut self.object_mut(id)?.content {
            Some(subreport)
        } else {
            None
        }
    }

    /// The report, and every subreport at any depth.
    pub fn with_subreports(&self) -> Vec<&Report> {
        [self]
            .into_iter()
            .chain(self.subreports().flat_map(|(_, inner)| inner.report.with_subreports()))
            .collect()
    }

    /// The tables of the report and of its subreports, each name once.
    pub fn all_tables(&self) -> Vec<&TableDef> {
        let mut all: Vec<&TableDef> = Vec::new();
        for table in self.with_subreports().into_iter().flat_map(|report| &report.tables) {
            if !all.iter().any(|known| same_name(&known.name, &table.name)) {
                all.push(table);
            }
        }
        all
    }

    /// How deep its subreports nest; 0 with none.
    pub fn nesting(&self) -> usize {
        self.subreports().map(|(_, inner)| inner.report.nesting() + 1).max().unwrap_or(0)
    }
}

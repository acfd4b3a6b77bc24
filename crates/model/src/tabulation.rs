//! What cross-tabs, charts and maps ask of the records: groups two ways, and summaries where they
//! meet.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Content, DataLayout, FieldRef, Group, Object};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Way {
    #[default]
    Rows,
    Columns,
}

/// The groups have no sections. The summaries are grand totals in spelling, or running totals.
pub struct Tabulation<'a> {
    pub rows: &'a [Group],
    pub columns: &'a [Group],
    pub summaries: Vec<&'a FieldRef>,
    pub is_outlined: bool,
}

impl Way {
    pub const BOTH: [Way; 2] = [Way::Rows, Way::Columns];

    pub fn other(self) -> Way {
        if self == Way::Rows { Way::Columns } else { Way::Rows }
    }
}

impl<'a> Tabulation<'a> {
    /// The rows' and then the columns'. A formula's place numbers them in this order, from 1.
    pub fn levels(&self) -> impl Iterator<Item = &'a Group> + use<'a> {
        self.rows.iter().chain(self.columns)
    }
}

impl Object {
    pub fn tabulation(&self) -> Option<Tabulation<'_>> {
        match &self.content {
            Content::CrossTab(tab) => Some(Tabulation {
                rows: &tab.rows,
                columns: &tab.columns,
                summaries: tab.summaries.iter().filter_map(|summary| summary.field()).collect(),
                is_outlined: tab.outlined,
            }),
            content => {
                let (data, _) = content.plotted()?;
                let DataLayout::OnChangeOf(levels) = &data.layout else { return None };
                let (rows, columns) = levels.split_at(levels.len().min(1));
                let summaries = data.values.iter().map(|value| &value.field).collect();
                Some(Tabulation { rows, columns, summaries, is_outlined: false })
            }
        }
    }

    /// In the order of [`Tabulation::levels`].
    pub fn levels_mut(&mut self) -> Vec<&mut Group> {
        match &mut self.content {
            Content::CrossTab(tab) => tab.rows.iter_mut().chain(&mut tab.columns).collect(),
            content => match content.plotted_mut().map(|(data, _)| &mut data.layout) {
                Some(DataLayout::OnChangeOf(levels)) => levels.iter_mut().collect(),
                _ => Vec::new(),
            },
        }
    }
}

//! Finds the cross-tabs of a report and of a printed section, with those in subreports.

use std::io;
use std::sync::Arc;

use beryl_layout::{Body, Printed, Table};
use beryl_model::{AreaKind, Content, CrossTab, ObjectId, Property, Report, Twips};

/// Excel has no more.
pub(crate) const MOST_COLUMNS: usize = 16_384;

pub(crate) struct Designed<'a> {
    /// The subreports that it is in, and then itself.
    pub path: Vec<ObjectId>,
    /// Of the main report.
    pub area: AreaKind,
    pub tab: &'a CrossTab,
}

pub(crate) struct PlacedCrossTab {
    pub path: Vec<ObjectId>,
    pub left: Twips,
    pub table: Arc<Table>,
}

/// The first that can print.
pub(crate) fn first_in(report: &Report) -> Option<Designed<'_>> {
    let sections =
        report.sections().filter(|(_, it)| !it.format.suppress || !it.conditions.is_empty());
    let objects = sections
        .flat_map(|(area, section)| section.objects.iter().map(move |object| (area, object)));
    let mut seen = objects
        .filter(|(_, it)| !it.format.suppress || it.conditions.contains_key(&Property::Suppress));
    seen.find_map(|(area, object)| match &object.content {
        Content::CrossTab(tab) => Some(Designed { path: vec![object.id], area, tab }),
        Content::Subreport(subreport) if !subreport.on_demand => {
            let inner = first_in(&subreport.report)?;
            Some(Designed { path: [vec![object.id], inner.path].concat(), area, ..inner })
        }
        _ => None,
    })
}

pub(crate) fn printed_in(section: &Printed) -> Vec<PlacedCrossTab> {
    let mut all = Vec::new();
    for shown in section.objects() {
        let left = shown.bounds.left + section.indent;
        match shown.body {
            Body::CrossTab(table) => {
                all.push(PlacedCrossTab { path: vec![shown.id], left, table: table.clone() })
            }
            Body::Subreport(sections) => {
                let inside = |it: PlacedCrossTab| PlacedCrossTab {
                    path: [vec![shown.id], it.path].concat(),
                    left: left + it.left,
                    ..it
                };
                all.extend(sections.iter().flat_map(|(_, inner)| printed_in(inner)).map(inside));
            }
            _ => {}
        }
    }
    all
}

pub(crate) fn check_width(columns: usize) -> io::Result<()> {
    if columns <= MOST_COLUMNS {
        return Ok(());
    }
    Err(io::Error::other("a cross-tab has more than 16,384 columns. Pivot it, or export it as CSV"))
}

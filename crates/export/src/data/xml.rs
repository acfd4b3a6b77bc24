//! Every field that prints, inside its section, its groups and its subreport.

use std::io::{self, Write};
use std::sync::Arc;

use beryl_engine::{Position, Results};
use beryl_layout::{Body, Printed, Shown, Table, TableCell};
use beryl_model::{AreaKind, Content, Report, Spot, Way};

use crate::escape::{Escaped, put};
use crate::exporter::{SectionWriter, Spool};
use crate::headings::name_of;
use crate::values::{value_of, write_plain};

pub(super) struct Xml {
    results: Arc<Results>,
    out: Spool,
    /// The area that is printing.
    at: Option<Position>,
}

impl Xml {
    pub fn new(results: Arc<Results>, mut out: Spool) -> io::Result<Xml> {
        let title = Escaped(&results.report().properties.title);
        writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<report title=\"{title}\">")?;
        Ok(Xml { results, out, at: None })
    }

    fn end_area(&mut self) -> io::Result<()> {
        let is_footer =
            matches!(self.at.take(), Some(Position { area: AreaKind::GroupFooter(_), .. }));
        self.out.write_all(if is_footer { b"</group>\n" } else { b"" })
    }
}

fn write_value(out: &mut String, element: &str, attributes: &str, shown: &Shown) {
    let value = value_of(shown);
    let mut plain = String::new();
    let kind = value.kind().map_or("null".to_owned(), |kind| format!("{kind:?}").to_lowercase());
    write_plain(&mut plain, &value);
    let text = Escaped(shown.text);
    let plain = Escaped(&plain);
    put!(out, "  <{element} {attributes} type=\"{kind}\" text=\"{text}\">{plain}</{element}>\n");
}

/// Each cell that has something in it, with the rows and the columns that it covers, from 1.
fn write_cross_tab(out: &mut String, table: &Table) {
    put!(
        out,
        "<cross-tab rows=\"{}\" columns=\"{}\">\n",
        table.count(Way::Rows),
        table.count(Way::Columns)
    );
    for TableCell { spot, rows, columns, shown, .. } in table.cells() {
        let is_value = matches!(spot, Spot::Value { .. });
        let mut place = format!("row=\"{}\" column=\"{}\"", rows.start + 1, columns.start + 1);
        for (name, span) in
            [("rows", rows.len()), ("columns", columns.len())].into_iter().filter(|it| it.1 > 1)
        {
            put!(&mut place, " {name}=\"{span}\"");
        }
        if !shown.value.is_null() || !is_value && !shown.text.is_empty() {
            write_value(out, if is_value { "value" } else { "label" }, &place, &shown);
        }
    }
    out.push_str("</cross-tab>\n");
}

fn write_section(out: &mut String, report: &Report, section: &Printed) {
    let name = match section.position.area {
        AreaKind::ReportHeader => "report-header",
        AreaKind::PageHeader => "page-header",
        AreaKind::GroupHeader(_) => "group-header",
        AreaKind::Details => "details",
        AreaKind::GroupFooter(_) => "group-footer",
        AreaKind::ReportFooter => "report-footer",
        AreaKind::PageFooter => "page-footer",
    };
    let start = out.len();
    let level = section
        .position
        .area
        .group_level()
        .map_or(String::new(), |level| format!(" level=\"{level}\""));
    put!(out, "<{name}{level}>\n");
    let inside = out.len();
    for shown in section.objects() {
        match (report.object(shown.id).map(|object| &object.content), &shown.body) {
            (Some(Content::Subreport(subreport)), Body::Subreport(sections)) => {
                put!(out, "<subreport name=\"{}\">\n", Escaped(&subreport.name));
                sections
                    .iter()
                    .for_each(|(_, section)| write_section(out, &subreport.report, section));
                out.push_str("</subreport>\n");
            }
            (Some(Content::Field(field)), Body::Text) => {
                write_value(
                    out,
                    "field",
                    &format!("name=\"{}\"", Escaped(&name_of(field))),
                    &shown,
                );
            }
            (_, Body::CrossTab(table)) => write_cross_tab(out, table),
            (_, Body::Text) => put!(out, "  <text>{}</text>\n", Escaped(shown.text)),
            _ => {}
        }
    }
    if out.len() == inside { out.truncate(start) } else { put!(out, "</{name}>\n") }
}

impl SectionWriter for Xml {
    fn section(&mut self, section: &Printed) -> io::Result<()> {
        let position = section.position;
        let mut out = String::new();
        if self.at != Some(position) {
            self.end_area()?;
            self.at = Some(position);
            if let AreaKind::GroupHeader(level) = position.area {
                put!(&mut out, "<group level=\"{level}\">\n");
            }
        }
        write_section(&mut out, self.results.report(), section);
        self.out.write_all(out.as_bytes())
    }

    fn finish(mut self: Box<Self>) -> io::Result<Option<Box<dyn SectionWriter>>> {
        self.end_area()?;
        self.out.write_all(b"</report>\n").map(|()| None)
    }
}

//! The formats that keep a report's look and break their own pages. Each section becomes rows of
//! one table.

mod docx;
mod grid;
mod html;
mod pictures;
mod rtf;
mod sheet;
mod tiles;
mod word;

use std::collections::BTreeSet;
use std::io;
use std::sync::Arc;

use beryl_engine::Results;
use beryl_layout::Printed;
use beryl_model::{AreaKind, ExportFormat, ExportOptions, Report, Twips};

use crate::crosstabs;
use crate::exporter::{SectionWriter, Spool};
use grid::{Grid, Table};
pub(crate) use pictures::Picture;

/// Where a table goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Body,
    /// These two repeat on each page, in a format that has pages.
    Header,
    Footer,
}

trait TableWriter: 'static {
    const HAS_PAGES: bool;

    fn table(&mut self, table: &Table, part: Part) -> io::Result<()>;
    fn break_page(&mut self);
    fn finish(self) -> io::Result<()>;
}

struct Document<W> {
    report: Arc<Report>,
    grid: Grid,
    writer: W,
    /// A record or a group has printed, so that a page break leaves no page without one.
    has_begun: bool,
    is_break_due: bool,
}

/// A first pass, which finds the columns that cross-tabs print.
struct Survey {
    results: Arc<Results>,
    options: ExportOptions,
    out: Spool,
    edges: BTreeSet<Twips>,
}

impl SectionWriter for Survey {
    fn section(&mut self, section: &Printed) -> io::Result<()> {
        for found in crosstabs::printed_in(section) {
            self.edges.extend(found.table.column_edges().map(|edge| found.left + edge));
        }
        crosstabs::check_width(self.edges.len().saturating_sub(1))
    }

    fn finish(self: Box<Self>) -> io::Result<Option<Box<dyn SectionWriter>>> {
        with_edges(&self.results, self.options, self.out, &self.edges).map(Some)
    }
}

pub(crate) fn writer(
    results: &Arc<Results>,
    options: ExportOptions,
    out: Spool,
) -> io::Result<Box<dyn SectionWriter>> {
    match crosstabs::first_in(results.report()) {
        Some(_) => {
            Ok(Box::new(Survey { results: results.clone(), options, out, edges: BTreeSet::new() }))
        }
        None => with_edges(results, options, out, &BTreeSet::new()),
    }
}

/// Whether a format has a right margin to stay within.
pub(crate) fn has_margins(format: ExportFormat) -> bool {
    matches!(format, ExportFormat::Docx | ExportFormat::Rtf)
}

fn with_edges(
    results: &Arc<Results>,
    options: ExportOptions,
    out: Spool,
    edges: &BTreeSet<Twips>,
) -> io::Result<Box<dyn SectionWriter>> {
    const MOST_IN_WORD: usize = 63;
    fn boxed(report: &Arc<Report>, writer: impl TableWriter, grid: Grid) -> Box<dyn SectionWriter> {
        Box::new(Document {
            report: report.clone(),
            grid,
            writer,
            has_begun: false,
            is_break_due: false,
        })
    }
    let report = results.report();
    let format = options.format;
    let grid = Grid::new(
        report,
        edges,
        if has_margins(format) { MOST_IN_WORD } else { crosstabs::MOST_COLUMNS },
    );
    Ok(match format {
        ExportFormat::Docx => {
            boxed(report, docx::Docx::new(report, results.document_locale(), &grid, out)?, grid)
        }
        ExportFormat::Rtf => boxed(report, rtf::Rtf::new(report, &grid, out), grid),
        ExportFormat::Html => {
            boxed(report, html::Html::new(report, results.document_locale(), &grid, out)?, grid)
        }
        _ => boxed(report, sheet::LaidOut::new(results, &grid, options.formulas, out)?, grid),
    })
}

impl<W: TableWriter> SectionWriter for Document<W> {
    fn section(&mut self, section: &Printed) -> io::Result<()> {
        let area = section.position.area;
        if !section.is_shown {
            return Ok(());
        }
        if W::HAS_PAGES && area.is_page_area() {
            let part = if area == AreaKind::PageHeader { Part::Header } else { Part::Footer };
            self.writer.table(&self.grid.table(&self.report, section, part), part)?;
        }
        let table = self.grid.table(&self.report, section, Part::Body);
        if area == AreaKind::PageFooter && (W::HAS_PAGES || table.is_blank()) {
            return Ok(());
        }
        if !area.is_page_area() {
            self.is_break_due |= section.format.begins_page() && self.has_begun;
        }
        if !table.is_blank()
            && area != AreaKind::PageFooter
            && std::mem::take(&mut self.is_break_due)
        {
            self.writer.break_page();
        }
        self.has_begun |=
            !table.is_blank() && !matches!(area, AreaKind::ReportHeader | AreaKind::PageHeader);
        self.is_break_due |= section.format.new_page_after && !area.is_page_area();
        self.writer.table(&table, Part::Body)
    }

    fn finish(self: Box<Self>) -> io::Result<Option<Box<dyn SectionWriter>>> {
        self.writer.finish().map(|()| None)
    }
}

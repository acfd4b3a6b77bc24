//! Runs an export a step at a time, so that a host can send the file on as it grows, show progress,
//! and stop.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use beryl_layout::{Pages, Printed, Sections};
use beryl_model::{
    ExportFormat, ExportKind, ExportOptions, ObjectId, PageRange, PdfLock, Problem, Report,
};
use beryl_page::{FaceId, Page};

use crate::enclosures::Enclosures;
use crate::omissions::omissions;
use crate::{PdfWriter, data, definition, document, png, svg, text};

/// Why a step did nothing.
#[derive(Debug)]
pub enum Stop {
    /// Supply this face, and step again.
    Needs(FaceId),
    Failed(String),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        Stop::Failed(format!("The file cannot be written: {error}."))
    }
}

/// The bytes that have been written and not yet taken. Clones share them.
#[derive(Clone, Default)]
pub(crate) struct Spool(Rc<RefCell<Vec<u8>>>);

impl Spool {
    /// `None` unless there are at least so many.
    pub fn take(&self, least: usize) -> Option<Vec<u8>> {
        let has_enough = self.0.borrow().len() >= least;
        has_enough.then(|| self.0.take())
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) trait SectionWriter {
    fn section(&mut self, section: &Printed) -> io::Result<()>;

    /// Gives the writer that is to be shown the sections a second time, if there is one.
    fn finish(self: Box<Self>) -> io::Result<Option<Box<dyn SectionWriter>>>;
}

enum PageWriter {
    Pdf(Box<PdfWriter<Spool>>),
    /// Each page is written on its own.
    Plain(fn(&Page) -> io::Result<Vec<u8>>),
    /// Only an object's first printing is written.
    Part(fn(&Page) -> io::Result<Vec<u8>>, ObjectId),
}

enum Stage {
    Counting,
    /// A PDF's attachments come first, since they decide which standards it keeps.
    Enclosing {
        numbers: Vec<u32>,
    },
    Pages {
        writer: PageWriter,
        numbers: Vec<u32>,
        written: usize,
    },
    Sections(Box<dyn SectionWriter>),
    Finished,
}

/// The host watches [`Exporter::problems`], and throws the file away if there is an error among
/// them.
pub struct Exporter {
    pages: Pages,
    sections: Option<Sections>,
    options: ExportOptions,
    range: PageRange,
    lock: Option<PdfLock>,
    enclosures: Enclosures,
    stage: Stage,
    spool: Spool,
    /// They say what the format cannot hold.
    omissions: Vec<Problem>,
}

fn sections(pages: &Pages, format: ExportFormat) -> Sections {
    pages
        .sections(format.info().kind == ExportKind::Document)
        .within_margins(document::has_margins(format))
}

impl Exporter {
    /// The range is for the formats that have pages.
    pub fn new(
        pages: Pages,
        options: ExportOptions,
        range: PageRange,
        lock: Option<PdfLock>,
    ) -> io::Result<Exporter> {
        lock.iter().try_for_each(|lock| lock.check(options)).map_err(io::Error::other)?;
        let mut spool = Spool::default();
        let results = pages.results();
        let kind = options.format.info().kind;
        let stage = match kind {
            ExportKind::Pages | ExportKind::OnePage => Stage::Counting,
            ExportKind::Document => {
                Stage::Sections(document::writer(results, options, spool.clone())?)
            }
            ExportKind::Data => Stage::Sections(data::writer(results, options, spool.clone())?),
            ExportKind::Definition => {
                spool.write_all(definition(results.report()).as_bytes())?;
                Stage::Finished
            }
        };
        let sections =
            matches!(stage, Stage::Sections(_)).then(|| sections(&pages, options.format));
        let omissions = match kind {
            ExportKind::Document => omissions(results, options.format),
            _ => Vec::new(),
        };
        let enclosures = Enclosures::default();
        Ok(Exporter { pages, sections, options, range, lock, enclosures, stage, spool, omissions })
    }

    /// The rows that CSV would have, as one typed table in the form of saved data.
    pub fn table(pages: Pages) -> io::Result<Exporter> {
        let spool = Spool::default();
        let options = ExportOptions { format: ExportFormat::Csv, ..Default::default() };
        let stage = Stage::Sections(data::table_writer(pages.results(), spool.clone())?);
        Ok(Exporter {
            sections: Some(pages.sections(false)),
            pages,
            options,
            range: PageRange::default(),
            lock: None,
            enclosures: Enclosures::default(),
            stage,
            spool,
            omissions: Vec::new(),
        })
    }

    pub fn is_finished(&self) -> bool {
        matches!(self.stage, Stage::Finished)
    }

    /// A definition is worth most when the report is broken, so it has none.
    pub fn problems(&self) -> impl Iterator<Item = &Problem> {
        let of_pages = self.options.format.has_pages().then(|| self.pages.problems());
        let of_sections = self.sections.iter().flat_map(Sections::problems);
        let own = self.omissions.iter().chain(&self.enclosures.problems);
        of_pages.into_iter().flatten().chain(of_sections).chain(own)
    }

    pub fn report(&self) -> &Report {
        self.pages.results().report()
    }

    /// From 0 to 1.
    pub fn fraction(&self) -> f32 {
        match &self.stage {
            Stage::Counting => self.pages.fraction() / 5.0,
            Stage::Enclosing { .. } => 0.2,
            Stage::Pages { numbers, written, .. } => {
                0.2 + 0.8 * *written as f32 / numbers.len().max(1) as f32
            }
            Stage::Sections(_) | Stage::Finished => {
                self.sections.as_ref().map_or(1.0, Sections::fraction)
            }
        }
    }

    /// The next part of the file, if there are at least so many bytes of it or it is the last.
    pub fn take(&mut self, least: usize) -> Option<Vec<u8>> {
        self.spool.take(if self.is_finished() { 0 } else { least })
    }

    /// Does about a page's worth of work.
    pub fn step(&mut self) -> Result<(), Stop> {
        const SECTIONS_A_STEP: usize = 64;
        match (&mut self.stage, &mut self.sections) {
            (Stage::Counting, _) if !self.pages.is_counted() => {
                self.pages.count_next().map_err(Stop::Needs)
            }
            (Stage::Counting, _) => self.begin_pages(),
            (Stage::Enclosing { .. }, _) if !self.enclosures.is_finished() => {
                self.enclosures.step(&self.pages, self.options)
            }
            (Stage::Enclosing { numbers }, _) => {
                let numbers = std::mem::take(numbers);
                self.begin_pdf(numbers)
            }
            (Stage::Pages { writer: PageWriter::Part(write, object), numbers, written }, _) => {
                let unprinted =
                    || Stop::Failed("That object does not print on those pages.".to_owned());
                let number = *numbers.get(*written).ok_or_else(unprinted)?;
                let mut part = self.pages.draw(number).map_err(Stop::Needs)?.clone();
                *written += 1;
                if part.crop_to(*object) {
                    self.spool.write_all(&write(&part)?)?;
                    self.stage = Stage::Finished;
                }
                Ok(())
            }
            (Stage::Pages { writer, numbers, written }, _) => {
                let Some(&number) = numbers.get(*written) else { return self.finish() };
                let page = self.pages.draw(number).map_err(Stop::Needs)?;
                *written += 1;
                Ok(match writer {
                    PageWriter::Pdf(pdf) => pdf.page(page),
                    PageWriter::Plain(write) | PageWriter::Part(write, _) => {
                        self.spool.write_all(&write(page)?)
                    }
                }?)
            }
            (Stage::Sections(writer), Some(sections)) => {
                for _ in 0..SECTIONS_A_STEP {
                    match sections.advance().map_err(Stop::Needs)? {
                        Some(section) => writer.section(&section)?,
                        None => return self.finish(),
                    }
                }
                Ok(())
            }
            (Stage::Sections(_) | Stage::Finished, _) => Ok(()),
        }
    }

    fn begin_pages(&mut self) -> Result<(), Stop> {
        let mut numbers = self
            .range
            .numbers(self.pages.found())
            .map_err(|cause| Stop::Failed(cause.to_string()))?;
        let info = self.options.format.info();
        let object = self.range.object.filter(|_| info.kind == ExportKind::OnePage);
        if info.kind == ExportKind::OnePage && object.is_none() {
            if numbers.len() > 1 && !self.range.is_all() {
                return Err(Stop::Failed("A picture holds one page. Name just one.".to_owned()));
            }
            numbers.truncate(1);
        }
        let write: fn(&Page) -> io::Result<Vec<u8>> = match self.options.format {
            ExportFormat::Svg => |page| Ok(svg::svg_file(page).into_bytes()),
            ExportFormat::Png => png::page,
            ExportFormat::Text => |page| Ok(text::page(page).into_bytes()),
            _ => {
                let has_all_pages = numbers.len() == self.pages.found() as usize;
                self.enclosures = Enclosures::new(&self.pages, self.options, has_all_pages);
                self.stage = Stage::Enclosing { numbers };
                return Ok(());
            }
        };
        let writer = object.map_or(PageWriter::Plain(write), |id| PageWriter::Part(write, id));
        self.stage = Stage::Pages { writer, numbers, written: 0 };
        Ok(())
    }

    fn begin_pdf(&mut self, numbers: Vec<u32>) -> Result<(), Stop> {
        if self.enclosures.has_failed() {
            self.stage = Stage::Finished;
            return Ok(());
        }
        let archival = self.options.archival || self.enclosures.has_invoice;
        let options = ExportOptions { archival, ..self.options };
        let mut pdf = PdfWriter::for_report(
            self.spool.clone(),
            &self.pages,
            options,
            self.lock.as_ref(),
            &numbers,
        )?;
        pdf.attach(std::mem::take(&mut self.enclosures.files));
        self.stage = Stage::Pages { writer: PageWriter::Pdf(pdf.into()), numbers, written: 0 };
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Stop> {
        match std::mem::replace(&mut self.stage, Stage::Finished) {
            Stage::Pages { writer: PageWriter::Pdf(pdf), .. } => {
                self.enclosures.check_pages(&self.pages);
                pdf.finish()?;
            }
            Stage::Sections(writer) => {
                if let Some(next) = writer.finish()? {
                    (self.stage, self.sections) =
                        (Stage::Sections(next), Some(sections(&self.pages, self.options.format)));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

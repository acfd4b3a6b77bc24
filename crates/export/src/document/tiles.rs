//! Flattens a section, with its subreports, into things that need a cell and things that only
//! colour cells.

use std::borrow::Cow;

use beryl_layout::{Body, Printed, Shown, TableCell};
use beryl_model::Translator;
use beryl_model::{
    Align, AreaKind, Color, Content, FieldRef, Format, LineStyle, Object, Rect, Report, Run,
    Special, Spot, Twips, Way,
};
use beryl_page::Rule;

use super::Part;
use crate::headings::title_level;

/// These stand for the page's number and the count of pages, in a header or a footer.
pub(super) const PAGE: char = '\u{1}';
pub(super) const PAGES: char = '\u{2}';

/// Text or a picture.
pub(super) struct Tile<'a> {
    pub shown: Shown<'a>,
    pub text: Cow<'a, str>,
    pub rect: Rect,
    /// Before its text, on the left.
    pub indent: Twips,
    pub title_level: Option<usize>,
    pub is_heading: bool,
    /// It is an object of the report itself, and not of a subreport or a cross-tab.
    pub is_main: bool,
}

/// A fill, and lines along the top, right, bottom and left.
pub(super) struct Paint {
    pub rect: Rect,
    pub fill: Option<Color>,
    pub borders: [Option<Rule>; 4],
}

pub(super) struct Tiles<'a> {
    pub tiles: Vec<Tile<'a>>,
    pub paints: Vec<Paint>,
    pub part: Part,
}

impl Tile<'_> {
    /// Never [`Align::Default`].
    pub fn align(&self) -> Align {
        match self.shown.format.align {
            Align::Default if crate::values::is_number(self.shown.value) => Align::Right,
            Align::Default if super::word::is_right_to_left(&self.text) => Align::Right,
            Align::Default => Align::Left,
            align => align,
        }
    }

    /// What its picture shows, for a reader who cannot see it.
    pub fn about(&self) -> &str {
        match (self.shown.format.description(), &self.shown.body) {
            _ if self.shown.format.decorative => "",
            (None, Body::Drawing(drawing)) => &drawing.about,
            (description, _) => description.unwrap_or_default(),
        }
    }

    /// The text in parts of one style each.
    pub fn spans(&self) -> impl Iterator<Item = (&str, Cow<'_, Format>)> {
        let text = &*self.text;
        let format = self.shown.format;
        let styles = if matches!(self.text, Cow::Borrowed(_)) { self.shown.styles } else { &[] };
        let starts = [(0, None)]
            .into_iter()
            .chain(styles.iter().map(|(start, style)| (*start, Some(style))));
        let ends = styles.iter().map(|(start, _)| *start).chain([text.len()]);
        starts.zip(ends).filter_map(move |((start, style), end)| {
            let part = text.get(start..end.min(text.len())).filter(|part| !part.is_empty())?;
            Some((
                part,
                style.map_or(Cow::Borrowed(format), |style| Cow::Owned(style.over(format))),
            ))
        })
    }
}

fn rule(style: LineStyle, width: Twips, color: Color) -> Option<Rule> {
    (style != LineStyle::None).then_some(Rule { style, width, color })
}

fn borders(format: &Format) -> [Option<Rule>; 4] {
    let sides = [format.border_top, format.border_right, format.border_bottom, format.border_left];
    sides.map(|style| rule(style, format.border_width, format.border_color))
}

/// What an object of the page header or footer says, or `None` if that would be untrue of the page
/// that shows it.
fn text_on_any_page<'a>(
    report: &Report,
    object: &Object,
    shown: &Shown<'a>,
    part: Part,
) -> Option<Cow<'a, str>> {
    let text = shown.text;
    let words = shown.locale.words();
    let marks = |field: &FieldRef| match field {
        FieldRef::Special(Special::PageNumber) => Some(PAGE.to_string()),
        FieldRef::Special(Special::TotalPageCount) => Some(PAGES.to_string()),
        FieldRef::Special(Special::PageNofM) => {
            Some(words.fill("Page {page} of {pages}", &[("page", &PAGE), ("pages", &PAGES)]))
        }
        _ => None,
    };
    let is_steady = |field: &&FieldRef| match field {
        FieldRef::Special(special) => {
            !matches!(special, Special::RecordNumber | Special::GroupNumber)
        }
        FieldRef::Summary(summary) => summary.group.is_none(),
        _ => matches!(field, FieldRef::Parameter(_)),
    };
    let fields = object.fields();
    if fields.iter().all(|field| marks(field).is_none()) {
        return (part == Part::Body || fields.iter().all(is_steady)).then_some(text.into());
    }
    let run = |run: &Run| match run {
        Run::Text(text) => Some(text.clone()),
        Run::Field(field) => marks(field),
        Run::Style(_) | Run::Format(_) => Some(String::new()),
    };
    let mut object = object.clone();
    object.translate(report, shown.locale);
    match &object.content {
        _ if part == Part::Body => None,
        Content::Field(field) => marks(field).map(Cow::Owned),
        Content::Text(runs) => runs.iter().map(run).collect::<Option<String>>().map(Cow::Owned),
        _ => None,
    }
}

impl<'a> Tiles<'a> {
    /// `frame` is where the section lies. `is_main` is false inside a subreport.
    pub fn add(&mut self, report: &Report, section: &Printed<'a>, frame: Rect, is_main: bool) {
        let area = section.position.area;
        self.paint(frame, section.format.background, [None; 4]);
        for shown in section.objects() {
            let Some(object) = report.object(shown.id) else { continue };
            let mut rect = shown.bounds.moved(frame.left + section.indent, frame.top);
            let format = shown.format;
            let line = rule(format.line_style, format.line_width, format.line_color);
            let borders = borders(format);
            match (&shown.body, &object.content) {
                (Body::HorizontalLine, _) => self.paint(rect, None, [line, None, None, None]),
                (Body::VerticalLine, _) => {
                    self.paint(Rect { width: Twips::ZERO, ..rect }, None, [None, None, None, line])
                }
                (Body::Box, _) => self.paint(rect, format.background, [line; 4]),
                (Body::Subreport(sections), Content::Subreport(subreport)) => {
                    self.paint(rect, format.background, borders);
                    for (top, inner) in
                        sections.iter().filter(|(top, inner)| *top + inner.height <= rect.height)
                    {
                        self.add(
                            &subreport.report,
                            inner,
                            Rect { top: rect.top + *top, height: inner.height, ..rect },
                            false,
                        );
                    }
                }
                (Body::Subreport(_), _) => {}
                (Body::CrossTab(table), _) => {
                    table.cells().for_each(|cell| self.cell(cell, rect, table.rules()))
                }
                (Body::Text | Body::Picture(_) | Body::Drawing(_), _) => {
                    // A column cannot move from row to row, so text that has moved a little is
                    // indented instead.
                    let left = frame.left + object.bounds.left;
                    let mut indent = format.padding;
                    if rect.left > left && rect.left < left + object.bounds.width * 3 / 4 {
                        indent += rect.left - left;
                        rect = Rect { left, width: rect.right() - left, ..rect };
                    }
                    self.paint(rect, format.background, borders);
                    let text = match is_main && area.is_page_area() {
                        true => text_on_any_page(report, object, &shown, self.part),
                        false => Some(shown.text.into()),
                    };
                    let is_something = |text: &Cow<str>| {
                        !text.trim().is_empty() || !matches!(shown.body, Body::Text)
                    };
                    if let Some(text) = text.filter(is_something) {
                        let title_level = title_level(report, area, object)
                            .filter(|_| is_main && self.part == Part::Body);
                        let is_heading = object.heading_of.is_some()
                            || is_main
                                && area == AreaKind::PageHeader
                                && object.fields().is_empty();
                        self.tiles.push(Tile {
                            shown,
                            text,
                            rect,
                            indent,
                            title_level,
                            is_heading,
                            is_main,
                        });
                    }
                }
            }
        }
    }

    fn cell(
        &mut self,
        TableCell { spot, indent, shown, .. }: TableCell<'a>,
        whole: Rect,
        rules: [Option<Rule>; 4],
    ) {
        let rect = shown.bounds.moved(whole.left, whole.top);
        let format = shown.format;
        self.paint(
            rect,
            format.background,
            std::array::from_fn(|side| borders(format)[side].or(rules[side])),
        );
        let is_heading = matches!(
            spot,
            Spot::Corner(_) | Spot::Label(Way::Columns, _) | Spot::Total(Way::Columns, _)
        );
        let text = shown.text.into();
        let indent = indent + format.padding;
        self.tiles.push(Tile {
            shown,
            text,
            rect,
            indent,
            title_level: None,
            is_heading,
            is_main: false,
        });
    }

    fn paint(&mut self, rect: Rect, fill: Option<Color>, borders: [Option<Rule>; 4]) {
        if fill.is_some() || borders != [None; 4] {
            self.paints.push(Paint { rect, fill, borders });
        }
    }
}

//! What surrounds a chart or a map: its titles, its legend and its notes.

use beryl_model::{LegendPlace, Titles};
use beryl_page::FaceId;

use crate::canvas::{Canvas, Drawn, Look, Pen};
use crate::geometry::{Area, Xy, moved};
use crate::paint::Paint;
use crate::text::{Ink, LEFT, MIDDLE};

/// Why there is no picture, as a sentence that is shown in its place.
pub(crate) enum Blank {
    /// It lies in the data.
    Note(&'static str),
    /// The report's author should mend it.
    Fault(String),
}

pub(crate) const NO_DATA: Blank = Blank::Note("No data");

#[derive(Clone, Copy)]
pub(crate) enum Swatch {
    Box(Paint),
    Line(Pen),
    Marker(Paint),
    /// With its radius.
    Bubble(Paint, f64),
}

#[derive(Default)]
pub(crate) struct Legend {
    /// `Automatic` is the top.
    pub place: LegendPlace,
    pub title: String,
    pub entries: Vec<(Swatch, String)>,
}

/// Draws only the titles, and a sentence in place of the picture.
pub fn draw_note(look: &Look, titles: &Titles, title: &str, note: &str) -> Result<Drawn, FaceId> {
    let mut canvas = Canvas::new(look);
    let area = canvas.titles(titles, title, &[]);
    let ink = canvas.muted();
    if area.width().min(area.height()) > 2.0 {
        canvas.rings(&[area.corners()], Some(canvas.faint(0.035)), None);
    }
    let lines = canvas.wrap(
        note,
        ink,
        area.width() - canvas.em(),
        ((area.height() / canvas.leading(ink)) as usize).max(1),
    );
    canvas.block(&lines, area.centre(), MIDDLE, ink);
    canvas.finish(format!("{title} {note}").trim().to_owned())
}

impl Blank {
    pub fn draw(self, look: &Look, titles: &Titles, title: &str) -> Result<Drawn, FaceId> {
        match self {
            Blank::Note(note) => draw_note(look, titles, title, look.words.text(note)),
            Blank::Fault(fault) => draw_note(look, titles, title, &fault)
                .map(|drawn| Drawn { warning: Some(fault), ..drawn }),
        }
    }
}

impl Canvas<'_> {
    /// Gives the room that is left.
    pub fn titles(&mut self, titles: &Titles, title: &str, notes: &[String]) -> Area {
        let format = self.look.format;
        let is_boxed =
            format.background.is_some() || format.border_left != beryl_model::LineStyle::None;
        let mut area = self.bounds.inset(if is_boxed { self.em() } else { 1.0 });
        let top = area.top;
        for (text, ink) in [
            (title, Ink { size: 1.25, is_bold: true, ..self.plain() }),
            (&titles.subtitle, self.muted()),
        ] {
            let lines = self.wrap(
                text,
                ink,
                area.width(),
                if area.height() > self.em() * 14.0 { 2 } else { 1 },
            );
            self.block(&lines, [area.left, area.top], [0.0; 2], ink);
            area.top +=
                lines.len() as f64 * self.leading(ink) + if lines.is_empty() { 0.0 } else { 1.0 };
        }
        area.top += if area.top > top { self.em() * 0.6 } else { 0.0 };
        let ink = Ink { size: 0.85, ..self.muted() };
        let feet = notes
            .iter()
            .chain([&titles.footnote])
            .flat_map(|text| self.wrap(text, ink, area.width(), 2));
        let lines: Vec<String> = feet.collect();
        self.block(&lines, [area.left, area.bottom], [0.0, 1.0], ink);
        area.bottom -= lines.len() as f64 * self.leading(ink)
            + if lines.is_empty() { 0.0 } else { self.em() * 0.4 };
        area
    }

    /// Draws the legend in an area, and gives the rest of it.
    pub fn legend(&mut self, mut area: Area, legend: &Legend) -> Result<Area, Blank> {
        if !legend.entries.is_empty() && legend.place != LegendPlace::None {
            area = self.list(area, legend);
        }
        if area.width().min(area.height()) < self.em() * 2.5 {
            Err(self.too_small())
        } else {
            Ok(area)
        }
    }

    pub fn too_small(&self) -> Blank {
        Blank::Fault(
            "There is no room for the picture. Make it larger, or its font smaller.".to_owned(),
        )
    }

    fn list(&mut self, area: Area, Legend { place, title, entries }: &Legend) -> Area {
        let em = self.em();
        let ink = self.plain();
        let bold = Ink { is_bold: true, ..self.plain() };
        let is_column = matches!(place, LegendPlace::Left | LegendPlace::Right);
        let size = |swatch: Swatch| match swatch {
            Swatch::Line(_) => [em * 1.6, 0.0],
            Swatch::Bubble(_, radius) => [radius * 2.0; 2],
            _ => [em * 0.85, 0.0],
        };
        let [key, tall] = [0, 1]
            .map(|axis| crate::geometry::greatest(entries.iter().map(|entry| size(entry.0)[axis])));
        let pitch = self.leading(ink).max(tall) + em * 0.3;
        let key = |swatch: Swatch| if is_column { key } else { size(swatch)[0] };
        let room = if is_column { area.width() * 0.42 } else { area.width() };
        let rows = ((area.height() * if is_column { 1.0 } else { 0.3 } / pitch) as usize).max(1);

        // Each item has its swatch, its text, and its row and left edge.
        let mut items: Vec<(Option<Swatch>, String, usize, f64)> = Vec::new();
        let mut row = 0;
        let mut x = 0.0;
        let mut width = 0.0f64;
        let heading = Some((None, title)).filter(|_| !title.is_empty());
        let has_heading = heading.is_some();
        for (swatch, text) in
            heading.into_iter().chain(entries.iter().map(|(swatch, text)| (Some(*swatch), text)))
        {
            let (lead, ink) = swatch.map_or((0.0, bold), |swatch| (key(swatch) + em * 0.45, ink));
            let text = self.fit(text, ink, if is_column { room } else { room * 0.6 } - lead);
            let length = lead + self.width(&text, ink);
            if !items.is_empty() && (is_column || x + length > room) {
                (row, x) = (row + 1, 0.0);
            }
            if row >= rows {
                let more = |shown: usize| {
                    let count = entries.len() + usize::from(has_heading) - shown;
                    self.look.words.fill("+{count} more", &[("count", &count)])
                };
                let needed = self.width(&more(0), ink);
                let last = std::iter::from_fn(|| items.pop())
                    .find(|item| item.3 == 0.0 || item.3 + needed <= room);
                items.extend(last.map(|(_, _, row, x)| (None, more(items.len()), row, x)));
                (row, width) = (rows - 1, width.max(needed));
                break;
            }
            items.push((swatch, text, row, x));
            width = width.max(x + length);
            x += length + em * 1.2;
        }

        let height = (row + 1) as f64 * pitch;
        let gap = em * if is_column { 1.2 } else { 0.5 };
        let middle = area.centre()[1] - height / 2.0;
        let (corner, rest) = match place {
            LegendPlace::Left => {
                ([area.left, middle], Area { left: area.left + width + gap, ..area })
            }
            LegendPlace::Right => {
                ([area.right - width, middle], Area { right: area.right - width - gap, ..area })
            }
            LegendPlace::Bottom => (
                [area.centre()[0] - width / 2.0, area.bottom - height],
                Area { bottom: area.bottom - height - gap, ..area },
            ),
            _ => ([area.left, area.top], Area { top: area.top + height + gap, ..area }),
        };
        for (index, (swatch, text, row, x)) in items.into_iter().enumerate() {
            let at = moved(corner, x, (row as f64 + 0.5) * pitch);
            match swatch {
                Some(swatch)
                    if self.label(&text, moved(at, key(swatch) + em * 0.45, 0.0), LEFT, ink) =>
                {
                    self.swatch(swatch, moved(at, key(swatch) / 2.0, 0.0))
                }
                Some(_) => {}
                None => {
                    _ = self.label(
                        &text,
                        at,
                        LEFT,
                        if index == 0 && has_heading { bold } else { self.muted() },
                    )
                }
            }
        }
        rest
    }

    fn swatch(&mut self, swatch: Swatch, centre: Xy) {
        let em = self.em();
        match swatch {
            Swatch::Box(paint) => {
                self.shape(&Area::anchored(centre, MIDDLE, [em * 0.85; 2]).corners(), paint, None)
            }
            Swatch::Line(pen) => {
                self.line(&[-0.8, 0.8].map(|reach| moved(centre, em * reach, 0.0)), pen)
            }
            Swatch::Marker(paint) => self.marker(centre, em * 0.35, paint),
            Swatch::Bubble(paint, radius) => self.bubble(centre, radius, paint),
        }
    }
}

//! Fits a symbol, with its quiet zone and its text, to a box.

use beryl_model::{Align, Format, Rect, Symbology, Twips};
use beryl_page::{Drawing, Font, Mark, Origin, Page, Path, Pen, Point, Segment};

use crate::Symbol;
use crate::matrix::ROW_HEIGHT;

/// 0.16 mm. Office printers blur narrower modules.
const FINEST: Twips = Twips(9);
/// 0.53 mm for retail codes, and a little more for the rest: wider bars only outgrow the scanner's
/// beam.
const WIDEST_BAR: i32 = 45;

impl Symbol {
    fn is_retail(&self) -> bool {
        matches!(self.symbology, Symbology::Ean13 | Symbology::UpcA)
    }

    fn rows(&self) -> i32 {
        (self.modules.len() / self.width) as i32
    }

    /// In modules: the blank margin on each side, and the height of a row. Bars are as high as
    /// there is room for.
    fn proportions(&self) -> (i32, Option<i32>) {
        match self.symbology {
            Symbology::Qr => (4, Some(1)),
            Symbology::DataMatrix => (2, Some(1)),
            Symbology::Pdf417 => (2, Some(ROW_HEIGHT as i32)),
            Symbology::Ean13 => (11, None),
            _ => (10, None),
        }
    }

    /// Whether the bar at a module runs down between the digits.
    fn is_guard(&self, at: usize) -> bool {
        let outer = if self.symbology == Symbology::UpcA { 10 } else { 3 };
        self.is_retail() && (at < outer || (45..50).contains(&at) || at >= 95 - outer)
    }

    /// Each piece of the text, with the module that it is centred on.
    fn captions(&self) -> Vec<(String, f64)> {
        let digit = |(index, digit): (usize, char)| {
            let place = match (self.symbology, index) {
                (_, 0) => -5.0,
                (Symbology::UpcA, 11) => 100.0,
                (Symbology::UpcA, _) => index as f64 * 7.0 + if index < 6 { 6.5 } else { 11.5 },
                _ => index as f64 * 7.0 + if index < 7 { -0.5 } else { 4.5 },
            };
            (digit.to_string(), place)
        };
        match self.is_retail() {
            true => self.text.chars().enumerate().map(digit).collect(),
            false => vec![(self.text.replace(char::is_control, " "), self.width as f64 / 2.0)],
        }
    }

    /// `room` is the box before `turns` quarter turns. Also says whether it is large enough to
    /// scan.
    pub fn draw(&self, room: Rect, turns: u8, format: &Format, font: &Font) -> (Drawing, bool) {
        let (quiet, row) = self.proportions();
        let origin = Origin::default();
        let mut page = if turns % 2 == 1 {
            Page::new(room.height, room.width)
        } else {
            Page::new(room.width, room.height)
        };
        let across = self.width as i32 + quiet * 2;
        let down = row.map(|row| row * self.rows() + quiet * 2);
        let module =
            (room.width.0 / across).min(down.map_or(WIDEST_BAR, |down| room.height.0 / down));
        let module = Twips(module.max(1));
        let share = match format.align {
            Align::Left => 0,
            Align::Right => 2,
            _ => 1,
        };
        let left = (page.width - room.width) / 2
            + (room.width - module * across) * share / 2
            + module * quiet;
        let top = (page.height - room.height) / 2
            + down.map_or(Twips::ZERO, |down| (room.height - module * down) / 2 + module * quiet);

        let captions =
            if row.is_none() && format.barcode_text { self.captions() } else { Vec::new() };
        let space = if self.is_retail() { module * 6 } else { module * self.width as i32 };
        let widest =
            captions.iter().map(|(text, _)| font.width(text)).max().unwrap_or_default().max(space);
        let size =
            Twips((i64::from(font.size.0) * i64::from(space.0) / i64::from(widest.0)) as i32);
        let font = Font { face: font.face.clone(), size: size.min(room.height / 3).max(Twips(1)) };
        let line =
            if captions.is_empty() { Twips::ZERO } else { font.line_height() + font.size / 8 };

        let mut segments = Vec::new();
        for (y, modules) in (0..).zip(self.modules.chunks(self.width)) {
            let mut x = 0;
            for run in modules.chunk_by(|a, b| a == b) {
                let height = row
                    .map_or(room.height - if self.is_guard(x) { line / 2 } else { line }, |row| {
                        module * row
                    });
                let x0 = left + module * x as i32;
                let y0 = top + height * y;
                let x1 = x0 + module * run.len() as i32;
                let y1 = y0 + height;
                let [first, rest @ ..] =
                    [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(|(x, y)| Point { x, y });
                if run[0] {
                    segments.extend(
                        [Segment::Move(first)]
                            .into_iter()
                            .chain(rest.map(Segment::Line))
                            .chain([Segment::Close]),
                    );
                }
                x += run.len();
            }
        }
        let whole = Rect { width: page.width, height: page.height, ..Rect::default() };
        let centre = Point { x: whole.width / 2, y: whole.height / 2 };
        page.push(
            origin,
            if turns > 0 { Mark::Turn(centre, u16::from(turns) * 90) } else { Mark::Clip(whole) },
        );
        // One path, so that no reader shows seams between the rows.
        page.push(origin, Mark::Path(Path { segments, fill: Some(format.color), stroke: None }));
        for (text, place) in captions {
            let x = left + Twips((f64::from(module.0) * place) as i32) - font.width(&text) / 2;
            let pen = Pen { font: &font, color: format.color, underline: false, strikeout: false };
            page.text(
                origin,
                pen,
                &text,
                Point { x, y: top + room.height - font.line_height() + font.ascent() },
            );
        }
        page.push(origin, Mark::EndClip);
        (Drawing { page, about: format!("Barcode: {}", self.text).into() }, module >= FINEST)
    }
}

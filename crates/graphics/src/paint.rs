//! Colours, and the patterns that stand for them in monochrome.

use std::f64::consts::TAU;

use beryl_model::Color;

use crate::geometry::{Xy, crossings, extent};

/// Okabe and Ito's colours and three of Paul Tol's, which readers with any common colour blindness
/// can tell apart.
const PALETTE: [Color; 10] = [
    Color(0x00, 0x72, 0xb2),
    Color(0xe6, 0x9f, 0x00),
    Color(0x00, 0x9e, 0x73),
    Color(0xcc, 0x79, 0xa7),
    Color(0x56, 0xb4, 0xe9),
    Color(0xd5, 0x5e, 0x00),
    Color(0x33, 0x22, 0x88),
    Color(0xdd, 0xcc, 0x77),
    Color(0x88, 0x22, 0x55),
    Color(0x8a, 0x94, 0xa0),
];

/// A shade of grey, and the directions in turns of the lines over it.
const PATTERNS: [(u8, &[f64]); 10] = [
    (0x40, &[]),
    (0xff, &[0.375]),
    (0xc8, &[]),
    (0xff, &[0.125, 0.375]),
    (0xff, &[]),
    (0xff, &[0.0]),
    (0x88, &[]),
    (0xff, &[0.125]),
    (0xff, &[0.0, 0.25]),
    (0xff, &[0.25]),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Paint {
    pub color: Color,
    /// In monochrome, its turn among the patterns, dashes and markers.
    pub pattern: Option<usize>,
}

impl From<Color> for Paint {
    fn from(color: Color) -> Paint {
        Paint { color, pattern: None }
    }
}

impl Paint {
    pub const COUNT: usize = PALETTE.len();

    /// After the palette come lighter and darker rounds of it.
    pub fn nth(index: usize) -> Paint {
        let color = PALETTE[index % Paint::COUNT];
        [color, mix(color, Color::WHITE, 0.5), mix(color, Color::BLACK, 0.4)]
            [index / Paint::COUNT % 3]
            .into()
    }

    pub fn monochrome(index: usize) -> Paint {
        let grey = PATTERNS[index % PATTERNS.len()].0;
        Paint { color: Color(grey, grey, grey), pattern: Some(index) }
    }

    /// Of a line.
    pub fn ink(self) -> Color {
        if self.pattern.is_some() { Color::BLACK } else { self.color }
    }

    pub fn toward(self, other: Color, share: f64) -> Paint {
        Paint { color: mix(self.color, other, share), ..self }
    }

    pub fn is_hatched(self) -> bool {
        !self.directions().is_empty()
    }

    fn directions(self) -> &'static [f64] {
        self.pattern.map_or(&[], |index| PATTERNS[index % PATTERNS.len()].1)
    }

    /// The lines of its pattern, cut to a polygon.
    pub fn hatching(self, polygon: &[Xy]) -> Vec<Vec<Xy>> {
        const GAP: f64 = 3.0;
        let mut lines = Vec::new();
        for turn in self.directions() {
            let (sin, cos) = (turn * TAU).sin_cos();
            let turned: Vec<Xy> =
                polygon.iter().map(|[x, y]| [x * cos + y * sin, y * cos - x * sin]).collect();
            let [top, bottom] = extent(turned.iter().map(|point| point[1])).unwrap_or_default();
            for y in
                ((top / GAP).ceil() as i32..=(bottom / GAP) as i32).map(|row| f64::from(row) * GAP)
            {
                let back = |x: &f64| [x * cos - y * sin, x * sin + y * cos];
                lines.extend(
                    crossings([&turned[..]], y)
                        .chunks(2)
                        .map(|ends| ends.iter().map(back).collect()),
                );
            }
        }
        lines
    }
}

pub(crate) fn mix(from: Color, to: Color, share: f64) -> Color {
    let part = |from: u8, to: u8| {
        (f64::from(from) + (f64::from(to) - f64::from(from)) * share).round() as u8
    };
    Color(part(from.0, to.0), part(from.1, to.1), part(from.2, to.2))
}

/// Of text that can be read on a colour.
pub(crate) fn legible_on(Color(red, green, blue): Color) -> Color {
    let light = |part: u8| (f64::from(part) / 255.0).powf(2.2);
    let luminance = 0.2126 * light(red) + 0.7152 * light(green) + 0.0722 * light(blue);
    if luminance > 0.27 { Color(0x11, 0x18, 0x20) } else { Color::WHITE }
}

/// From pale through green to deep blue, so that it darkens steadily.
pub(crate) fn ramp(share: f64) -> Color {
    const STOPS: [Color; 4] = [
        Color(0xb4, 0xe0, 0xb0),
        Color(0x62, 0xbf, 0xc0),
        Color(0x2b, 0x8c, 0xbe),
        Color(0x0b, 0x3c, 0x7c),
    ];
    let place = share.clamp(0.0, 1.0) * 3.0;
    let index = (place as usize).min(2);
    mix(STOPS[index], STOPS[index + 1], place - index as f64)
}

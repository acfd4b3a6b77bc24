//! Lengths, rectangles and the page.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Margins, Orientation};

/// A length in twentieths of a point: 1,440 to the inch.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Hash,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    JsonSchema,
)]
pub struct Twips(pub i32);

impl Twips {
    pub const ZERO: Twips = Twips(0);
    pub const INCH: Twips = Twips(1440);

    pub fn from_points(points: f64) -> Twips {
        Twips((points * 20.0).round() as i32)
    }

    pub fn points(self) -> f64 {
        f64::from(self.0) / 20.0
    }

    pub fn abs(self) -> Twips {
        Twips(self.0.saturating_abs())
    }
}

impl Add for Twips {
    type Output = Twips;
    fn add(self, other: Twips) -> Twips {
        Twips(self.0.saturating_add(other.0))
    }
}

impl Sub for Twips {
    type Output = Twips;
    fn sub(self, other: Twips) -> Twips {
        Twips(self.0.saturating_sub(other.0))
    }
}

impl Mul<i32> for Twips {
    type Output = Twips;
    fn mul(self, times: i32) -> Twips {
        Twips(self.0.saturating_mul(times))
    }
}

impl Div<i32> for Twips {
    type Output = Twips;
    fn div(self, parts: i32) -> Twips {
        Twips(self.0 / parts)
    }
}

impl Neg for Twips {
    type Output = Twips;
    fn neg(self) -> Twips {
        Twips(self.0.saturating_neg())
    }
}

impl AddAssign for Twips {
    fn add_assign(&mut self, other: Twips) {
        *self = *self + other;
    }
}

impl SubAssign for Twips {
    fn sub_assign(&mut self, other: Twips) {
        *self = *self - other;
    }
}

/// A rectangle, with y growing downwards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Rect {
    pub left: Twips,
    pub top: Twips,
    pub width: Twips,
    pub height: Twips,
}

impl Rect {
    /// From a number of twips each.
    pub const fn new(left: i32, top: i32, width: i32, height: i32) -> Rect {
        Rect { left: Twips(left), top: Twips(top), width: Twips(width), height: Twips(height) }
    }

    pub fn right(self) -> Twips {
        self.left + self.width
    }

    pub fn bottom(self) -> Twips {
        self.top + self.height
    }

    pub fn moved(self, right: Twips, down: Twips) -> Rect {
        Rect { left: self.left + right, top: self.top + down, ..self }
    }

    pub fn union(self, other: Rect) -> Rect {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        let right = self.right().max(other.right());
        let bottom = self.bottom().max(other.bottom());
        Rect { left, top, width: right - left, height: bottom - top }
    }

    /// Rectangles that only share an edge do not overlap.
    pub fn overlaps(self, other: Rect) -> bool {
        self.left < other.right()
            && other.left < self.right()
            && self.top < other.bottom()
            && other.top < self.bottom()
    }
}

/// The sheet as it is read: a landscape page is wider than it is high.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct PageSetup {
    pub width: Twips,
    pub height: Twips,
    pub margins: Margins,
}

/// A named paper size, in portrait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paper {
    pub name: &'static str,
    pub width: Twips,
    pub height: Twips,
}

pub const PAPERS: [Paper; 6] = [
    Paper { name: "Letter", width: Twips(12_240), height: Twips(15_840) },
    Paper { name: "Legal", width: Twips(12_240), height: Twips(20_160) },
    Paper { name: "Tabloid", width: Twips(15_840), height: Twips(24_480) },
    Paper { name: "A3", width: Twips(16_838), height: Twips(23_811) },
    Paper { name: "A4", width: Twips(11_906), height: Twips(16_838) },
    Paper { name: "A5", width: Twips(8391), height: Twips(11_906) },
];

impl Default for PageSetup {
    fn default() -> PageSetup {
        PageSetup { width: PAPERS[0].width, height: PAPERS[0].height, margins: Margins::default() }
    }
}

impl PageSetup {
    /// The part of the sheet inside the margins. Objects are placed from its left edge.
    pub fn body(&self) -> Rect {
        let Margins { left, top, right, bottom } = self.margins;
        Rect { left, top, width: self.width - left - right, height: self.height - top - bottom }
    }

    pub fn is_landscape(&self) -> bool {
        self.width > self.height
    }

    /// The same paper and margins, turned if need be.
    pub fn turned(self, orientation: Orientation) -> PageSetup {
        match (orientation, self.is_landscape()) {
            (Orientation::Portrait, true) | (Orientation::Landscape, false) => {
                PageSetup { width: self.height, height: self.width, ..self }
            }
            _ => self,
        }
    }

    /// Whether the margins leave a quarter inch each way to print on.
    pub fn has_room(&self) -> bool {
        self.body().width.min(self.body().height) >= Twips::INCH / 4
    }

    pub fn paper(&self) -> Option<Paper> {
        let size = (self.width.min(self.height), self.width.max(self.height));
        PAPERS.into_iter().find(|paper| (paper.width, paper.height) == size)
    }
}
